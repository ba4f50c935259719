//! Keeping to `--timeout` even where work cannot stop by itself, as in a blocked read or one huge
//! multiplication.
//!
//! Work that overruns is left on its thread, which ends with the command. The libraries never do
//! that: they only ask their budget.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use modecheck_budget::Budget;
use modecheck_engine::{answer_check, on_large_stack};

use crate::{Answer, DecideError, Model, Options, Outcome};

/// How long after its limit the solver may still say how far it got.
const GRACE: Duration = Duration::from_millis(250);

/// The budget of a `--timeout`, from now. It is cut to a year, so that it stays a limit.
pub(super) fn time_limit(seconds: impl Into<Option<f64>>) -> Budget {
    Budget::default().within_seconds(seconds.into().map(|it| it.min(365.0 * 86_400.0)))
}

/// What `work` returns, unless it overruns.
pub(super) fn run<T: Send + 'static>(
    budget: &Budget,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    best_within(budget, |_| work())
}

/// The result of `work`, or if it overruns, the last one that it has posted on the way.
pub(super) fn best_within<T: Send + 'static>(
    budget: &Budget,
    work: impl FnOnce(Option<&dyn Fn(T)>) -> T + Send + 'static,
) -> Option<T> {
    let Some(left) = budget.left() else {
        return Some(work(None));
    };
    let with_grace = Budget::default().within(left + GRACE);
    let (sender, results) = mpsc::channel();
    let thread = thread::spawn(move || {
        let post = |result| _ = sender.send(result);
        post(on_large_stack(|| work(Some(&post))));
    });
    let mut best = None;
    loop {
        match results.recv_timeout(with_grace.left().unwrap_or_default()) {
            Ok(result) => best = Some(result),
            Err(RecvTimeoutError::Timeout) => return best,
            Err(RecvTimeoutError::Disconnected) => match thread.join() {
                Ok(()) => return best,
                Err(payload) => panic::resume_unwind(payload),
            },
        }
    }
}

/// Decides a check, or gives `None` if that overruns. A verdict that is proved in time is returned,
/// even if its schedule or its optimum is not done.
pub(super) fn answer(
    budget: &Budget,
    model: &Arc<Model>,
    check: usize,
    options: impl FnOnce(&Model) -> Options + Send + 'static,
) -> Option<Result<Answer, DecideError>> {
    let model = Arc::clone(model);
    let solve = move |post: Option<&dyn Fn(_)>| {
        let post = post.map(|post| |answer| post(Ok(answer)));
        let on_verdict = post.as_ref().map(|post| post as &dyn Fn(Answer));
        answer_check(&model, &model.checks[check], &options(&model), on_verdict)
    };
    let answered = panic::catch_unwind(panic::AssertUnwindSafe(|| best_within(budget, solve)));
    answered.unwrap_or_else(|_| Some(Err(DecideError::Internal("the solver panicked".into()))))
}

/// `sat`, `unsat`, or `unknown` with its reason.
pub(super) fn show(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Decided(verdict) => verdict.to_string(),
        Outcome::Unknown(why) | Outcome::Unsupported(why) => format!("unknown, {why}"),
        _ => "unknown, as the time ran out; --timeout gives more".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_never_ends_leaves_what_it_has_posted() {
        let attempt = |_| {
            best_within(&time_limit(0.0), |post| {
                (1..=2).for_each(post.unwrap());
                loop {
                    thread::park();
                }
            })
        };
        // On a busy machine the thread may not get to run within the grace.
        assert!((0..200).map(attempt).any(|best| best == Some(2)));
    }
}
