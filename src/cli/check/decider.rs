//! Getting an answer for `check` on time, whatever the back end does.

use super::Args;
use crate::campaign::meta::Limits;
use crate::campaign::row::Status;
use crate::cli::Failure;
use crate::cli::input::Input;
use crate::harness::task::Form;
use crate::harness::{Attempt, Contender, Engine, Instance, Runner};
use crate::on_time::Deadline;
use crate::{Answer, Certificate, DecideError, Options, Schedule, on_time};

pub(super) enum Decider<'a> {
    /// Our own exact code runs in this process.
    Here(Options),
    /// Other people's solvers may hang or abort, so they get a process each.
    Apart(&'a Contender, Box<Runner>),
}

pub(super) struct Decision {
    pub attempt: Attempt,
    pub certificate: Option<Certificate>,
    pub schedule: Option<Schedule>,
    pub is_internal_error: bool,
}

impl<'a> Decider<'a> {
    pub fn new(contender: &'a Contender, args: &Args) -> Result<Self, Failure> {
        Ok(match contender.engine {
            Engine::BuiltIn(backend) if !backend.is_floating() => Self::Here(Options {
                backend,
                timeout: None,
                depth: args.depth,
                certificate: args.certificate.is_some(),
                schedule: args.schedule.is_some(),
                epsilon: args.epsilon.clone(),
            }),
            _ => {
                let limits = Limits {
                    timeout_s: args.timeout.unwrap_or(UNLIMITED_S),
                    memory_mb: u64::MAX,
                };
                Self::Apart(contender, Runner::start(limits, args.depth)?.into())
            }
        })
    }

    pub fn decide(
        &mut self,
        input: &Input,
        check: usize,
        deadline: Deadline,
    ) -> Result<Decision, Failure> {
        match self {
            Self::Here(options) => {
                let options = Options {
                    timeout: deadline.left(),
                    ..options.clone()
                };
                Ok(
                    on_time::answer(&input.model, input.model.checks[check].clone(), options)
                        .into(),
                )
            }
            Self::Apart(contender, runner) => {
                // The model may have come from a pipe, which no other process can read again.
                let model = Form::Mms.render(&input.model, check, None);
                let instance = Instance::of_text(model.map_err(Failure::internal)?.text);
                Ok(runner.run_until(deadline, contender, &instance)?.into())
            }
        }
    }
}

/// More than a `Duration` holds, which is how a built-in back end knows that there is no timeout.
const UNLIMITED_S: f64 = 1e30;

impl From<Attempt> for Decision {
    fn from(attempt: Attempt) -> Self {
        Self {
            attempt,
            certificate: None,
            schedule: None,
            is_internal_error: false,
        }
    }
}

impl From<Result<Answer, DecideError>> for Decision {
    fn from(answer: Result<Answer, DecideError>) -> Self {
        let attempt = Attempt::of_answer(&answer);
        let (certificate, schedule) = answer
            .map(|a| (a.certificate, a.schedule))
            .unwrap_or_default();
        Self {
            is_internal_error: attempt.status == Status::Crash,
            attempt,
            certificate,
            schedule,
        }
    }
}
