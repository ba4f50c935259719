//! Schedules whose times are too long to write down.
//!
//! Counts multiply as repeats nest, so a few kilobytes of text can stand for gigabytes of digits.

use modecheck_model::schedule::{Ending, Schedule, Step};

/// The most digits that a replay lets the durations of a schedule's repeats have in all.
pub(super) const MAX_DIGITS: u64 = 100_000_000;
/// The same limit for the beginning that is replayed in place of a larger schedule.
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
    if steps().map(|step| Digits::of(step).total).sum::<u64>() <= max_digits {
        return None;
    }
    let (mut prefix, mut left) = (Vec::new(), BEGINNING_DIGITS);
    let mut pending = Vec::from_iter(steps().rev());
    while let Some(step) = pending.pop() {
        match (step, left.checked_sub(Digits::of(step).total)) {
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
struct Digits {
    /// The digits added to the step's own duration.
    own: u64,
    /// Those, and the digits added to the durations of the repeats inside it.
    total: u64,
}

impl Digits {
    fn of(step: &Step) -> Self {
        let Step::Repeat(count, body) = step else {
            return Self::default();
        };
        let (mut longest, mut inside) = (0, 0);
        for Self { own, total } in body.iter().map(Self::of) {
            longest = own.max(longest);
            inside += total;
        }
        let own = longest + u64::from(count.bits().0) * 3 / 10;
        let total = inside + own;
        Self { own, total }
    }
}
