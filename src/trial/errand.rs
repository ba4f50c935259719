//! What a trial asks of the worker process.

use std::time::Instant;

use modecheck_checker::Replayed;
use modecheck_formats::show_schedule;
use modecheck_model::schedule::{Ending, Schedule};
use modecheck_model::{Formula, Model};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::guess::guess_witness;
use super::wrong_lp::WrongLp;
use crate::campaign::row::Proof;
use crate::harness::{Attempt, task};
use crate::minimize::answer_check;
use crate::{Backend, Options, replay};

/// Each errand's comment gives the type of its result.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Errand {
    /// `Attempt`, with its certificate verified and its schedule replayed.
    Solve(Backend),
    /// `Option<WrongLp>`
    Audit(Backend),
    /// `Option<String>`: one of this many guessed schedules that satisfies the formula.
    Guess(usize),
    /// `Evidence`
    Prove(Backend),
}

/// The text of files that `replay` and `verify` take.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Evidence {
    pub schedule: Option<String>,
    pub certificate: Option<String>,
}

impl Errand {
    /// Carries it out on the model's first check, within the limits of `options`.
    pub fn carry_out(self, model: &Model, options: Options) -> Value {
        let formula = &model.checks[0].formula;
        let with_schedule = |backend| Options {
            backend,
            schedule: true,
            ..options.clone()
        };
        match self {
            Self::Solve(backend) => json!(solve(model, &with_schedule(backend))),
            Self::Audit(backend) => json!(audit(model, formula, backend, &options)),
            Self::Guess(count) => {
                json!(guess_witness(model, formula, count).map(|s| show_schedule(model, &s)))
            }
            Self::Prove(backend) => json!(prove(model, &with_schedule(backend))),
        }
    }
}

fn solve(model: &Model, options: &Options) -> Attempt {
    let check = &model.checks[0];
    let (started, cpu_before) = (Instant::now(), cpu_s());
    let mut answer = answer_check(model, check, options);
    let cpu_used = cpu_s().zip(cpu_before).map(|(now, before)| now - before);
    let schedule = answer.as_mut().ok().and_then(|a| a.schedule.take());
    let mut attempt = task::examined(model, 0, answer, started);
    attempt.cpu_s = cpu_used;
    if attempt.proof != Some(Proof::Invalid)
        && let Some(why) = schedule.and_then(|schedule| objection(model, &check.formula, &schedule))
    {
        attempt.proof = Some(Proof::Invalid);
        attempt.reason = format!("its schedule is no witness: {why}");
    }
    attempt
}

fn cpu_s() -> Option<f64> {
    let usage = getrusage(UsageWho::RUSAGE_SELF).ok()?;
    Some((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}

fn objection(model: &Model, formula: &Formula, schedule: &Schedule) -> Option<String> {
    match replay(model, formula, schedule) {
        Ok(Replayed::False(failure)) => Some(failure.to_string()),
        Ok(Replayed::True | Replayed::Unknown(_)) => None,
        Err(why) => Some(why.to_string()),
    }
}

fn audit(model: &Model, formula: &Formula, backend: Backend, limits: &Options) -> Option<WrongLp> {
    let limits = Options {
        backend,
        ..limits.clone()
    };
    let mut options = limits.for_solver(Instant::now())?;
    options.audit = true;
    let answer = modecheck_solver::decide(model, formula, &options).ok()?;
    WrongLp::new(&answer.mistake?, backend)
}

fn prove(model: &Model, options: &Options) -> Evidence {
    let Ok(answer) = answer_check(model, &model.checks[0], options) else {
        return Evidence::default();
    };
    let certificate = answer.certificate.and_then(|certificate| {
        let mut text = Vec::new();
        (certificate.write(model, &model.check_name(0), &mut text)).ok()?;
        String::from_utf8(text).ok()
    });
    let periodic = answer.schedule.filter(|s| s.ending != Ending::Continues);
    Evidence {
        schedule: periodic.map(|schedule| show_schedule(model, &schedule)),
        certificate,
    }
}
