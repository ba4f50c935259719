//! Zeros that need no LP: a row that starts without slack, and that no live mode pulls away from,
//! is tight, and no mode can push against it.
//!
//! This cascades in linear time, where one Farkas ray for a cascade of depth k would need k bits.

use std::ops::Range;

use modecheck_model::Rational;

use super::Atom;
use super::knowledge::Knowledge;

struct Watch {
    atom: Atom,
    row: usize,
    vectors: Range<usize>,
    /// How many times that are not known to be zero would add to the slack.
    helpers: usize,
}

pub(super) struct Forcing {
    watches: Vec<Watch>,
    /// For each mode, the watches that it helps.
    helped: Vec<Vec<usize>>,
    ripe: Vec<usize>,
    seen_news: usize,
}

impl Forcing {
    pub fn new(known: &Knowledge) -> Self {
        let geometry = known.geometry;
        let mut forcing = Self {
            watches: Vec::new(),
            helped: vec![Vec::new(); geometry.modes()],
            ripe: Vec::new(),
            seen_news: known.news.len(),
        };
        for (atom, row, vectors) in known.chain.row_atoms() {
            if vectors.is_empty()
                || (matches!(atom, Atom::Slack(..)) && !geometry.start_slack(row).is_zero())
            {
                continue;
            }
            let mut helpers = 0;
            for (mode, _) in geometry
                .rates(row)
                .into_iter()
                .filter(|(_, rate)| rate.is_negative())
            {
                let live = vectors
                    .clone()
                    .filter(|&vector| !known.is_zero(Atom::Time(vector, *mode)))
                    .count();
                forcing.helped[*mode].extend((live > 0).then_some(forcing.watches.len()));
                helpers += live;
            }
            forcing
                .ripe
                .extend((helpers == 0).then_some(forcing.watches.len()));
            forcing.watches.push(Watch {
                atom,
                row,
                vectors,
                helpers,
            });
        }
        forcing
    }

    /// Draws all the consequences, with one step for each wave of them.
    pub fn run(&mut self, known: &mut Knowledge) {
        loop {
            self.read_news(known);
            if self.ripe.is_empty() {
                return;
            }
            let mut sum = Vec::new();
            for watch in self.ripe.drain(..).map(|watch| &self.watches[watch]) {
                let before = known.news.len();
                known.set_zero(watch.atom);
                for mode in known.geometry.rates(watch.row).support() {
                    watch
                        .vectors
                        .clone()
                        .for_each(|vector| known.set_zero(Atom::Time(vector, mode)));
                }
                sum.extend((known.news.len() > before).then_some((watch.atom, Rational::ONE)));
            }
            if !sum.is_empty() {
                known.add_linear_step(sum);
            }
        }
    }

    fn read_news(&mut self, known: &Knowledge) {
        for &atom in &known.news[self.seen_news..] {
            let Atom::Time(vector, mode) = atom else {
                continue;
            };
            for &index in &self.helped[mode] {
                let watch = &mut self.watches[index];
                if watch.vectors.contains(&vector) {
                    watch.helpers -= 1;
                    self.ripe.extend((watch.helpers == 0).then_some(index));
                }
            }
        }
        self.seen_news = known.news.len();
    }
}
