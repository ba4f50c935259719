//! The run of a corridor that a person would pick.

use modecheck_model::{ModeVector, Rational, Vector};

use super::{Corridor, Layout};
use crate::chain::{self, Cost, Effort, Run};

impl Corridor<'_> {
    /// A run with simple numbers that moves little more than it must, if the budget lasts. A robot that
    /// has time to spare then waits, and does not roam. The chain must have a run.
    pub fn tidy(&mut self) -> Option<Run> {
        let speeds = self.motion.automaton.system.modes.iter().map(|mode| {
            let moved = mode
                .rates
                .into_iter()
                .filter(|it| it.0 < self.motion.automaton.own_vars());
            let speeds = Vec::from_iter(moved.map(|it| it.1.abs()));
            speeds.iter().cloned().sum::<Rational>() + speeds.into_iter().max().unwrap_or_default()
        });
        let speeds = ModeVector::from_iter(self.motion.modes.iter().copied().zip(speeds));
        // A loop inside one cell could be as short as any.
        let end = self.route.transitions.len() - usize::from(self.route.round().len() == 1);
        let Layout { chain, intervals } = self.layout();
        let (legs, session) = (intervals[..end].last()?.end, self.motion.work.session);
        let lowest =
            chain::lowest(&self.geometry(), &chain, &speeds, Cost::Legs(legs), session).ok()?;
        let least: Rational = lowest.times[..legs].iter().map(|it| speeds.dot(it)).sum();

        let distance = self.system.add_var("distance");
        for (mode, speed) in &speeds {
            let rates = &mut self.system.modes[mode.index()].rates;
            *rates = rates.plus(&Vector::unit(distance).scaled(speed));
        }
        let [row, _] = self.plane(Vector::unit(distance), least * Rational::new(9, 8));
        self.further.push((end, row));
        let short = self.run(Effort::TidyRun).ok()?;
        self.lift_limit();
        short.or_else(|| self.run(Effort::TidyRun).ok()?)
    }
}
