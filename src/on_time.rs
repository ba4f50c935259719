//! Getting an answer on time, even in the middle of a long exact pivot.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use modecheck_model::plan::Plan;

use crate::decide::on_large_stack;
use crate::minimize::answer_check;
use crate::{Answer, Check, Counters, DecideError, Model, Options, Outcome};

/// How long after its limit the solver may still say how far it got.
const GRACE: Duration = Duration::from_millis(250);
/// Outside the decided class a search uses all the time that it gets, so it gets less.
const SHARE_OUTSIDE: u32 = 5;

/// What `solve` returns, unless it overruns `limit`. Its thread is then left behind.
pub(crate) fn within(
    limit: Duration,
    solve: impl FnOnce() -> Result<Answer, DecideError> + Send + 'static,
) -> Option<Result<Answer, DecideError>> {
    let (sender, answers) = mpsc::channel();
    thread::spawn(move || on_large_stack(move || _ = sender.send(solve())));
    match answers.recv_timeout(limit.saturating_add(GRACE)) {
        Ok(answer) => Some(answer),
        Err(RecvTimeoutError::Timeout) => None,
        Err(RecvTimeoutError::Disconnected) => {
            Some(Err(DecideError::Internal("the solver panicked".into())))
        }
    }
}

/// Decides with the default back end, and no certificate.
pub(crate) fn decide(
    model: &Arc<Model>,
    check: Check,
    limit: Duration,
    schedule: bool,
) -> Result<Answer, DecideError> {
    let model = Arc::clone(model);
    let answer = within(limit, move || {
        let is_outside = Plan::new(&model, &check.formula).weakening().is_some();
        let options = Options {
            timeout: Some(limit / if is_outside { SHARE_OUTSIDE } else { 1 }),
            certificate: false,
            schedule,
            ..Options::default()
        };
        answer_check(&model, &check, &options)
    });
    answer.unwrap_or_else(|| Ok(Answer::bare(Outcome::Timeout, Counters::default())))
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
