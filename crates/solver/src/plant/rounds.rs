//! A dwell by going round and round in one order of switches, which comes from a witness's loop.
//!
//! Wrapping makes each mode run once a round, so a long enough period gives any dwell. What can go
//! wrong is that a component swings out of its zone. So each is put where its swing fits round its start.

use modecheck_checker::least_dwell;
use modecheck_lp::Session;
use modecheck_model::plan::{Fact, Plan};
use modecheck_model::plant::JointModes;
use modecheck_model::schedule::{Ending, JointSchedule, Schedule, Step, times_of};
use modecheck_model::{BlockId, Formula, Model, Rational, Vector};

use super::mix::{Mix, mix};
use super::stretch::Stretcher;
use super::wrap::{self, Piece, Round};
use crate::Solved;
use crate::decimals::round_up;
use crate::outside::LassoDemands;

/// How many phases are tried for the first component, and sampled for each.
const PHASES: i64 = 20;

/// The components begin at multiples of the reciprocal of the first of these that the limits have room for.
const GRIDS: [Option<i64>; 5] = [Some(20), Some(100), Some(1000), Some(10_000), None];

pub(super) struct Rounds<'a> {
    all: &'a JointModes,
    /// For each component, the rows of the zones that must be kept and that it moves.
    swings: Vec<Vec<Swing>>,
    /// The least period that gives the dwell.
    period: f64,
}

/// How one component moves one row, beyond its mean.
struct Swing {
    /// For each of its modes in turn: its share, and the rate at which it uses up slack.
    stints: Vec<(f64, f64)>,
    /// The slack at the start.
    slack: f64,
}

impl Swing {
    /// The share of the slack that a period of 1 uses up, if its first mode begins at this phase.
    fn reach(&self, phase: f64) -> f64 {
        let (mut time, mut used, mut most, mut at_start) = (0.0, 0.0, 0.0_f64, 0.0);
        let start = (1.0 - phase).fract();
        for &(share, rate) in &self.stints {
            if time <= start {
                at_start = used + rate * (start - time);
            }
            (time, used) = (time + share, used + rate * share);
            most = most.max(used);
        }
        (most - at_start) / self.slack.max(f64::MIN_POSITIVE)
    }
}

impl Rounds<'_> {
    /// A schedule that `is_good`: the round for ever, or else after some rounds with durations of their own.
    pub fn search(
        model: &Model,
        formula: &Formula,
        known: &JointSchedule,
        demands: &LassoDemands,
        session: &Session,
        is_good: &dyn Fn(&JointSchedule) -> bool,
    ) -> Solved<Option<JointSchedule>> {
        let of_loop = match &known.steps.ending {
            Ending::Loop(round) => times_of(round),
            Ending::Continues => Vector::default(),
        };
        // A loop that nothing is asked of may have none of the modes that the prefix needs.
        for times in [of_loop, times_of(&known.steps.prefix)] {
            let found =
                Self::with_times(model, formula, (known, &times), demands, session, is_good)?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn with_times(
        model: &Model,
        formula: &Formula,
        (known, times): (&JointSchedule, &Vector),
        demands: &LassoDemands,
        session: &Session,
        is_good: &dyn Fn(&JointSchedule) -> bool,
    ) -> Solved<Option<JointSchedule>> {
        let (Some(dwell), false) = (&demands.dwell, times.is_zero()) else {
            return Ok(None);
        };
        let times = times.scaled(&times.total().recip());
        let own = Vec::from_iter(
            times
                .into_iter()
                .map(|(joint, it)| (known.modes[*joint].clone(), it.clone())),
        );
        let each = |(joint, share): &(Vec<usize>, Rational)| {
            Vec::from_iter(joint.iter().map(|&it| (it, share.clone())))
        };
        let shares = Vector::from_iter(own.iter().flat_map(each));
        let least = shares.into_iter().map(|it| &it.1).min();
        let period = dwell / least.unwrap_or(&Rational::ONE);

        let (all, realized) = (&JointModes::of(model), known.realized(model));
        let plan = Plan::new(&realized, formula);
        let round = match all.components.len() {
            1 => own,
            _ => {
                let pieces = wrap::pieces(all, &shares);
                let rounds = Rounds {
                    all,
                    swings: swings(model, &plan, &known.start, &pieces),
                    period: period.to_f64(),
                };
                match rounds.best_fit(&pieces) {
                    Some(round) => round,
                    None => match mix(all, &shares, session)? {
                        Mix::Of(round) => round,
                        _ => own,
                    },
                }
            }
        };
        let period = dwell
            / least_dwell(&for_ever(&known.start, &round, &Rational::ONE)).unwrap_or(Rational::ONE);
        let mut periods = Vec::from_iter([1, 2].map(|places| round_up(&period, places)));
        periods.push(period);
        periods.dedup();
        for period in &periods {
            let schedule = for_ever(&known.start, &round, period);
            if is_good(&schedule) {
                return Ok(Some(schedule));
            }
        }
        let stretcher = Stretcher::new(model, (&realized, &plan), &round, demands, session)?;
        stretcher.map_or(Ok(None), |it| it.search(is_good))
    }

    fn reach(&self, piece: &Piece, phase: f64) -> f64 {
        let swings = self.swings[piece.component].iter();
        swings
            .map(|it| self.period * it.reach(phase))
            .fold(0.0, f64::max)
    }

    fn best_fit(&self, pieces: &[Piece]) -> Option<Round> {
        let phases = || (0..PHASES).map(|it| Rational::new(it, PHASES));
        let misfits = |piece| {
            phases()
                .filter(|it| self.reach(piece, it.to_f64()) > 1.0)
                .count()
        };
        let mut pieces = Vec::from_iter(pieces.iter().map(|it| (misfits(it), it)));
        pieces.sort_by(|a, b| a.1.kind.cmp(&b.1.kind).then(b.0.cmp(&a.0)));
        let pieces = Vec::from_iter(pieces.into_iter().map(|it| it.1));
        let mut best = None::<(f64, Round)>;
        for grid in GRIDS.map(|it| it.map(Rational::from)) {
            for first in phases() {
                let (reach, order) = self.ordered(&pieces, &first, grid.as_ref());
                if best.as_ref().is_none_or(|it| reach < it.0)
                    && let Some(round) = wrap::wrapped_from(self.all, &order, &first, grid.as_ref())
                {
                    if reach <= 1.0 {
                        return Some(round);
                    }
                    best = Some((reach, round));
                }
            }
        }
        best.map(|it| it.1)
    }

    /// At each phase takes the first piece that fits there, or else the one that comes closest. Returns the
    /// greatest reach, and the order.
    fn ordered(
        &self,
        pieces: &[&Piece],
        first: &Rational,
        grid: Option<&Rational>,
    ) -> (f64, Vec<Piece>) {
        let (mut begins, mut worst, mut order) = (first.clone(), 0.0_f64, Vec::new());
        for group in pieces.chunk_by(|a, b| a.kind == b.kind) {
            let mut left = group.to_vec();
            while !left.is_empty() {
                let next = wrap::on_grid(&begins, grid);
                let phase = (&next - next.floor()).to_f64();
                let reaches = left.iter().map(|it| self.reach(it, phase)).enumerate();
                let fitting = reaches.clone().find(|it| it.1 <= 1.0);
                let closest = || reaches.min_by(|a, b| a.1.total_cmp(&b.1));
                let (position, reach) = fitting.or_else(closest).unwrap_or_default();
                let piece = left.remove(position);
                if piece.shares.len() > 1 {
                    begins = next + &piece.counted;
                }
                worst = worst.max(reach);
                order.push(piece.clone());
            }
        }
        (worst, order)
    }
}

fn swings(model: &Model, plan: &Plan, start: &Vector, pieces: &[Piece]) -> Vec<Vec<Swing>> {
    let mut rows_of = vec![Vec::new(); model.vars.len()];
    for fact in &plan.blocks[BlockId::ROOT] {
        if let Fact::From(_, zone) | Fact::Keep(_, zone) = fact {
            for &row in &plan.zones[*zone] {
                let own = plan.rows[row]
                    .normal
                    .support()
                    .filter(|&it| it < model.vars.len());
                own.for_each(|var| rows_of[var].push(row));
            }
        }
    }
    let mut swings = Vec::from_iter(pieces.iter().map(|_| Vec::new()));
    for piece in pieces {
        let velocities = piece.shares.iter().map(|it| &model.modes[it.0].rates);
        let moved = velocities.clone().flat_map(Vector::support);
        for row in crate::geometry::union(moved.map(|var| &rows_of[var][..])) {
            let row = &plan.rows[row];
            let shares = piece.shares.iter().map(|it| it.1.to_f64());
            let stints = Vec::from_iter(
                shares.zip(velocities.clone().map(|it| row.normal.dot(it).to_f64())),
            );
            let mean: f64 = stints.iter().map(|(share, rate)| share * rate).sum();
            swings[piece.component].push(Swing {
                stints: stints
                    .into_iter()
                    .map(|(share, rate)| (share, rate - mean))
                    .collect(),
                slack: (&row.bound - row.normal.dot(start)).to_f64(),
            });
        }
    }
    swings
}

fn for_ever(start: &Vector, round: &Round, period: &Rational) -> JointSchedule {
    let steps = round
        .iter()
        .enumerate()
        .map(|(joint, it)| Step::Run(joint, &it.1 * period));
    let schedule = Schedule {
        prefix: Vec::new(),
        ending: Ending::Loop(steps.collect()),
    };
    let modes = Vec::from_iter(round.iter().map(|it| it.0.clone()));
    JointSchedule::new(start.clone(), &modes, schedule)
}
