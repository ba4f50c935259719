//! Forcing rows, as in an LP presolve. A row that starts without slack, and that no remaining mode
//! pulls away from, stays tight. So no mode that pushes against it can run.
//!
//! That can force further rows. Propagation takes linear time, while one Farkas ray for a cascade
//! of depth k would need numbers of k bits.

use modecheck_model::{IndexVec, ModeId, Rational, index_vec};

use super::zeros::KnownZeros;
use super::{Atom, RowAtom};

/// A slack or drift that starts at zero.
struct Watch {
    of: RowAtom,
    /// How many times that are not known to be zero would add to it.
    helpers: usize,
}

pub(super) struct Forcing {
    watches: Vec<Watch>,
    /// For each mode, the watches that it adds to.
    helped: IndexVec<ModeId, Vec<usize>>,
    /// The watches that have no helper left, and are yet to be propagated.
    queue: Vec<usize>,
    trail_head: usize,
}

impl Forcing {
    pub fn new(known: &KnownZeros) -> Self {
        let geometry = known.geometry;
        let mut forcing = Self {
            watches: Vec::new(),
            helped: index_vec![Vec::new(); geometry.mode_count()],
            queue: Vec::new(),
            trail_head: known.trail.len(),
        };
        for of in known.chain.row_atoms() {
            let is_slack = matches!(of.atom, Atom::Slack(..));
            if of.vectors.is_empty() || (is_slack && !geometry.start_slack(of.row).is_zero()) {
                continue;
            }
            let (index, mut helpers) = (forcing.watches.len(), 0);
            let rates = geometry.rates(of.row).into_iter();
            for &(mode, _) in rates.filter(|(_, rate)| rate.is_negative()) {
                let is_live = |&vector: &usize| !known.is_zero(Atom::Time(vector, mode));
                let live = of.vectors.clone().filter(is_live).count();
                forcing.helped[mode].extend((live > 0).then_some(index));
                helpers += live;
            }
            forcing.queue.extend((helpers == 0).then_some(index));
            forcing.watches.push(Watch { of, helpers });
        }
        forcing
    }

    /// Propagates to a fixed point, and records one proof step for each round.
    pub fn run(&mut self, known: &mut KnownZeros) {
        loop {
            self.read_trail(known);
            if self.queue.is_empty() {
                return;
            }
            let mut sum = Vec::new();
            for watch in self.queue.drain(..).map(|watch| &self.watches[watch].of) {
                let before = known.trail.len();
                known.set_zero(watch.atom);
                for mode in known.geometry.rates(watch.row).support() {
                    (watch.vectors.clone())
                        .for_each(|vector| known.set_zero(Atom::Time(vector, mode)));
                }
                sum.extend((known.trail.len() > before).then_some((watch.atom, Rational::ONE)));
            }
            if !sum.is_empty() {
                known.add_linear_step(sum);
            }
        }
    }

    fn read_trail(&mut self, known: &KnownZeros) {
        for &atom in &known.trail[self.trail_head..] {
            let Atom::Time(vector, mode) = atom else {
                continue;
            };
            for &index in &self.helped[mode] {
                let watch = &mut self.watches[index];
                if watch.of.vectors.contains(&vector) {
                    watch.helpers -= 1;
                    self.queue.extend((watch.helpers == 0).then_some(index));
                }
            }
        }
        self.trail_head = known.trail.len();
    }
}
