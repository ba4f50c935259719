//! Cutting a well-formed schedule at a time.

use modecheck_model::Rational;
use modecheck_model::schedule::{Ending, Schedule, Step};

pub(super) fn duration(steps: &[Step]) -> Rational {
    let of = |step: &Step| match step {
        Step::Run(_, time) => time.clone(),
        Step::Repeat(count, body) => count * duration(body),
    };
    steps.iter().map(of).sum()
}

/// The steps up to a time, or all that are listed.
pub(super) fn until(schedule: &Schedule, time: &Rational) -> Vec<Step> {
    let mut steps = schedule.prefix.clone();
    if let Ending::Loop(round) = &schedule.ending {
        steps.extend(repeated((time / duration(round)).ceil(), round));
    }
    split(&steps, time).0
}

/// The steps from a time on.
pub(super) fn after(steps: &[Step], time: &Rational) -> Vec<Step> {
    split(steps, time).1
}

fn repeated(count: Rational, body: &[Step]) -> Option<Step> {
    (count.is_positive()).then(|| Step::Repeat(count, body.to_vec()))
}

fn split(steps: &[Step], time: &Rational) -> (Vec<Step>, Vec<Step>) {
    let (mut early, mut late, mut left) = (Vec::new(), Vec::new(), time.clone());
    for step in steps {
        let length = duration(std::slice::from_ref(step));
        match step {
            _ if !left.is_positive() => late.push(step.clone()),
            _ if length <= left => early.push(step.clone()),
            Step::Run(mode, _) => {
                early.push(Step::Run(*mode, left.clone()));
                late.push(Step::Run(*mode, &length - &left));
            }
            Step::Repeat(count, body) => {
                let round = &length / count;
                let whole = (&left / &round).floor();
                let (first, second) = split(body, &(&left - &whole * round));
                let rest = repeated(count - &whole - Rational::ONE, body);
                early.extend(repeated(whole, body).into_iter().chain(first));
                late.extend(second.into_iter().chain(rest));
            }
        }
        left -= length;
    }
    (early, late)
}
