//! The times at which a formula's truth can change on one run.

use modecheck_budget::Budget;
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{Formula, Model, Rational};

use super::beginning::{MAX_DIGITS, beginning};
use super::circuit::{Circuit, GateKind};
use super::motion::{self, Motion};
use super::stretch::until;
use super::{Replayed, replay_within};

pub(super) struct Grid {
    /// Each switch of modes, each crossing of a row and each end of a window is a multiple of this.
    step: Rational,
    /// Instants that are picked later than this have a gap between them that is longer than any
    /// window and a round. So the later ones can move by a round, and still fit.
    pub periodic_from: Rational,
}

fn durations<'s>(steps: &'s [Step], all: &mut Vec<&'s Rational>) {
    for step in steps {
        match step {
            Step::Run(_, time) => all.push(time),
            Step::Repeat(_, body) => durations(body, all),
        }
    }
}

impl Grid {
    /// `None` if the schedule is bad or too large, or the budget is spent.
    pub fn new(
        model: &Model,
        formula: &Formula,
        schedule: &Schedule,
        budget: &Budget,
    ) -> Option<Self> {
        motion::check(model, schedule).ok()?;
        beginning(schedule, MAX_DIGITS).is_none().then_some(())?;
        let circuit = Circuit::new(model, formula);
        let motion = Motion::new(model, &circuit.rows, schedule, budget)?;
        let operators =
            Vec::from_iter(circuit.gates.iter().filter(|it| it.kind == GateKind::Until));
        let windows = || operators.iter().filter_map(|it| it.window());

        let mut times = Vec::from_iter(windows().flat_map(|it| [it.opens(), it.closes()]));
        durations(&schedule.prefix, &mut times);
        if let Ending::Loop(round) = &schedule.ending {
            durations(round, &mut times);
        }
        // A row is crossed after a multiple of `tick`, and then its slack over its rate.
        let tick = Rational::content(times.into_iter().chain([&Rational::ONE]));
        let mut units = Vec::from_iter(motion.slacks.iter().cloned());
        for (row, gain) in motion.gains.values().flatten() {
            units[*row] = units[*row].gcd(&(gain * &tick));
        }
        let crossings = motion
            .gains
            .values()
            .flatten()
            .map(|(row, gain)| &units[*row] / gain);
        let step = crossings.fold(tick, |step, time| step.gcd(&time));

        let mut periodic_from = motion.prefix.duration.clone();
        if let Some(cycle) = &motion.cycle {
            let longest = windows()
                .map(|it| it.closes().clone())
                .max()
                .unwrap_or_default();
            periodic_from += motion.rounds_to_settle(cycle) * &cycle.duration;
            periodic_from += (longest + &cycle.duration) * Rational::from(operators.len() + 2);
        }
        Some(Self {
            step,
            periodic_from,
        })
    }

    /// A time of the grid near the middle of two others, unless those are neighbours.
    pub fn between(&self, from: &Rational, to: &Rational) -> Option<Rational> {
        let half = ((to - from) / &self.step / Rational::from(2)).floor();
        half.is_positive().then(|| from + half * &self.step)
    }
}

/// The steps up to the first time of the grid at which they settle the formula, however the run goes
/// on. `None` if no beginning does, or none is found within the budget.
pub fn settling(
    model: &Model,
    formula: &Formula,
    schedule: &Schedule,
    budget: &Budget,
) -> Option<Vec<Step>> {
    let grid = Grid::new(model, formula, schedule, budget)?;
    let settles = |time: &Rational| {
        let (prefix, ending) = (until(schedule, time), Ending::Continues);
        let replayed =
            replay_within(model, formula, &Schedule { prefix, ending }, budget).ok()??;
        Some(!matches!(replayed, Replayed::Unknown(_)))
    };
    let (mut early, mut late) = (Rational::ZERO, grid.periodic_from.clone());
    if settles(&early)? {
        return Some(Vec::new());
    }
    settles(&late)?.then_some(())?;
    while let Some(middle) = grid.between(&early, &late) {
        match settles(&middle)? {
            true => late = middle,
            false => early = middle,
        }
    }
    Some(until(schedule, &late))
}
