//! The least time between two switches of one component.

use modecheck_model::Rational;
use modecheck_model::schedule::{Ending, JointSchedule, Step};

/// What one component does in some steps.
#[derive(Clone)]
struct Stints {
    /// The mode that it begins in, and for how long.
    first: (usize, Rational),
    /// If it switches: the mode that it ends in, and for how long.
    last: Option<(usize, Rational)>,
    /// The shortest stay in a mode that has a switch at both ends.
    least: Option<Rational>,
}

impl Stints {
    fn then(mut self, next: Self) -> Self {
        let has_switched = self.last.is_some();
        let end = self.last.as_mut().unwrap_or(&mut self.first);
        let mut whole = Vec::new();
        if end.0 == next.first.0 {
            end.1 += next.first.1;
            whole.extend((has_switched && next.last.is_some()).then(|| end.1.clone()));
        } else {
            whole.extend(has_switched.then(|| end.1.clone()));
            whole.extend(next.last.is_some().then(|| next.first.1.clone()));
            self.last = Some(next.first);
        }
        Self {
            first: self.first,
            last: next.last.or(self.last),
            least: whole.into_iter().chain(self.least).chain(next.least).min(),
        }
    }

    fn repeated(mut self, count: &Rational) -> Self {
        match self.last {
            None => self.first.1 *= count,
            Some(_) if *count > Rational::ONE => return self.clone().then(self),
            Some(_) => {}
        }
        self
    }

    fn of(steps: &[Step], mode_of: &impl Fn(usize) -> usize) -> Option<Self> {
        let each = steps.iter().filter_map(|step| match step {
            Step::Run(joint, time) => Some(Self {
                first: (mode_of(*joint), time.clone()),
                last: None,
                least: None,
            }),
            Step::Repeat(count, body) => Some(Self::of(body, mode_of)?.repeated(count)),
        });
        each.reduce(Self::then)
    }
}

/// The least time between two switches of one component, unless none switches twice. Time 0 is no
/// switch. The schedule must be well formed.
pub fn least_dwell(schedule: &JointSchedule) -> Option<Rational> {
    let of_component = |component: usize| {
        let mode_of = |joint: usize| schedule.modes[joint][component];
        let round = match &schedule.steps.ending {
            Ending::Loop(round) => Stints::of(round, &mode_of),
            Ending::Continues => None,
        };
        let prefix = Stints::of(&schedule.steps.prefix, &mode_of);
        let rounds = round.map(|it| it.repeated(&Rational::from(2)));
        prefix.into_iter().chain(rounds).reduce(Stints::then)?.least
    };
    (0..schedule.modes.first()?.len())
        .filter_map(of_component)
        .min()
}
