//! Schedules whose times are too long to write down.
//!
//! Counts multiply as repeats nest, so a few kilobytes of text can stand for gigabytes of digits.

use modecheck_model::schedule::{Ending, Schedule, Step};

/// The most digits that a replay lets the durations of a schedule's repeats have in all.
pub(super) const MAX_DIGITS: u64 = 100_000_000;
/// Those of the beginning that is followed in place of a larger schedule.
const BEGINNING_DIGITS: u64 = 10_000;

/// If the durations of the repeats have more than `max_digits` digits in all, the first steps of
/// the schedule, ending in `continues`.
///
/// The run starts as that beginning does, so what the beginning settles holds for the run.
pub fn beginning(schedule: &Schedule, max_digits: u64) -> Option<Schedule> {
    let round = match &schedule.ending {
        Ending::Loop(round) => &round[..],
        Ending::Continues => &[],
    };
    let steps = || schedule.prefix.iter().chain(round);
    if steps().map(|step| Size::of(step).total).sum::<u64>() <= max_digits {
        return None;
    }
    let (mut prefix, mut left) = (Vec::new(), BEGINNING_DIGITS);
    let mut pending = Vec::from_iter(steps().rev());
    while let Some(step) = pending.pop() {
        match (step, left.checked_sub(Size::of(step).total)) {
            // Only its first round is entered, and nothing after that is reached.
            (Step::Repeat(_, body), None) => pending = body.iter().rev().collect(),
            (_, rest) => {
                prefix.push(step.clone());
                left = rest.unwrap_or_default();
            }
        }
    }
    Some(Schedule {
        prefix,
        ending: Ending::Continues,
    })
}

/// The digits that a step's counts add to durations.
#[derive(Default)]
struct Size {
    /// To its own.
    own: u64,
    /// To its own and to those of the repeats inside it.
    total: u64,
}

impl Size {
    fn of(step: &Step) -> Self {
        let Step::Repeat(count, body) = step else {
            return Self::default();
        };
        let inside = body
            .iter()
            .map(Self::of)
            .fold(Self::default(), |a, b| Self {
                own: a.own.max(b.own),
                total: a.total + b.total,
            });
        let own = inside.own + u64::from(count.bits().0) * 3 / 10;
        let total = inside.total + own;
        Self { own, total }
    }
}
