//! Getting a result on time, even in the middle of a long exact pivot or a blocked read.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use modecheck_model::plan::Plan;

use crate::decide::on_large_stack;
use crate::minimize::answer_check_watched;
use crate::{Answer, Check, Counters, DecideError, Model, Options, Outcome};

/// How long after its limit the solver may still say how far it got.
const GRACE: Duration = Duration::from_millis(250);
/// Outside the decided class a search uses all the time that it gets, so it gets less.
const SHARE_OUTSIDE: u32 = 5;

/// The instant by which a command must be done with something, if there is one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    /// That of a `--timeout`, from now.
    pub fn after(seconds: Option<f64>) -> Self {
        Self(seconds.map(|seconds| Instant::now() + limit(seconds)))
    }

    pub fn left(self) -> Option<Duration> {
        (self.0).map(|instant| instant.saturating_duration_since(Instant::now()))
    }

    /// What `work` returns, unless it overruns. Its thread is then left behind.
    pub fn meet<T: Send + 'static>(self, work: impl FnOnce() -> T + Send + 'static) -> Option<T> {
        best_within(self.left(), |_| work())
    }
}

/// The result of `work`, or if it overruns, the last one that it has posted on the way.
fn best_within<T: Send + 'static>(
    limit: Option<Duration>,
    work: impl FnOnce(Option<&dyn Fn(T)>) -> T + Send + 'static,
) -> Option<T> {
    let Some(end) = limit.and_then(|limit| Instant::now().checked_add(limit + GRACE)) else {
        return Some(work(None));
    };
    let (sender, results) = mpsc::channel();
    let thread = thread::spawn(move || {
        let post = |result| _ = sender.send(result);
        post(on_large_stack(|| work(Some(&post))));
    });
    let mut best = None;
    loop {
        match results.recv_timeout(end.saturating_duration_since(Instant::now())) {
            Ok(result) => best = Some(result),
            Err(RecvTimeoutError::Timeout) => return best,
            Err(RecvTimeoutError::Disconnected) => match thread.join() {
                Ok(()) => return best,
                Err(payload) => panic::resume_unwind(payload),
            },
        }
    }
}

/// Decides a check within the options' timeout.
pub(crate) fn answer(
    model: &Arc<Model>,
    check: Check,
    options: Options,
) -> Result<Answer, DecideError> {
    watched(model, check, options.timeout, |_, _| options)
}

/// Decides with the default back end, and no certificate.
pub(crate) fn decide(
    model: &Arc<Model>,
    check: Check,
    limit: Duration,
    schedule: bool,
) -> Result<Answer, DecideError> {
    watched(model, check, Some(limit), move |model, check| {
        let is_outside = Plan::new(model, &check.formula).weakening().is_some();
        Options {
            timeout: Some(limit / if is_outside { SHARE_OUTSIDE } else { 1 }),
            certificate: false,
            schedule,
            ..Options::default()
        }
    })
}

/// A verdict that is proved in time is returned, even if its schedule or its optimum is not done.
fn watched(
    model: &Arc<Model>,
    check: Check,
    limit: Option<Duration>,
    options: impl FnOnce(&Model, &Check) -> Options + Send + 'static,
) -> Result<Answer, DecideError> {
    let model = Arc::clone(model);
    let solve = move |post: Option<&dyn Fn(_)>| {
        let post = post.map(|post| |answer| post(Ok(answer)));
        let on_verdict = post.as_ref().map(|post| post as &dyn Fn(Answer));
        answer_check_watched(&model, &check, &options(&model, &check), on_verdict)
    };
    match panic::catch_unwind(panic::AssertUnwindSafe(|| best_within(limit, solve))) {
        Ok(Some(answer)) => answer,
        Ok(None) => Ok(Answer::bare(Outcome::Timeout, Counters::default())),
        Err(_) => Err(DecideError::Internal("the solver panicked".into())),
    }
}

/// A `--timeout`, cut to a year so that it can be added to an instant.
pub(crate) fn limit(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds.min(365.0 * 86_400.0))
}

/// `sat`, `unsat`, or `unknown` with its reason.
pub(crate) fn show(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Decided(verdict) => verdict.to_string(),
        Outcome::Unknown(why) | Outcome::Unsupported(why) => format!("unknown, {why}"),
        Outcome::Timeout => "unknown, as the time ran out; --timeout gives more".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_never_ends_leaves_what_it_has_posted() {
        let best = best_within(Some(Duration::from_secs(1)), |post| {
            (1..=2).for_each(post.unwrap());
            loop {
                thread::park();
            }
        });
        assert_eq!(best, Some(2));
    }
}
