//! Running one tool on one instance.
//!
//! A campaign's own process never holds a problem. It sends [requests](request) to helper
//! processes: a long-lived worker for whatever is not measured, and a new process for each run.

mod inputs;
mod outside;
pub mod request;
mod script;
mod serve;

use std::collections::HashMap;
use std::io;
use std::path::PathBuf;

use modecheck_budget::Budget;
use modecheck_engine::Backend;
use modecheck_process::{Captured, End, INTERNAL, Launcher, Limits, ProcessError, Worker};
use modecheck_process::{link, own_program};

use self::request::{AnyRequest, Job, Measure, Refusal, Request, Solve, Survey, Surveyed};
use self::request::{Verify, WriteAlone};
pub use self::serve::serve;
use crate::problem::{Form, Instance, Origin, Reading, Source};
use crate::record::result::RunResult;
use crate::record::row::{Proof, Status};
use crate::tool::{Tool, ToolKind};
use crate::{HarnessError, Result};

/// How long after its deadline a built-in back end may still say how far it got.
const GRACE_S: f64 = 0.25;

/// The least that a first reading, or verifying, is allowed, however tight a run's limits are.
const LEAST_GUARD: Limits = Limits {
    timeout_s: 120.0,
    memory_mb: 4096,
};

/// The least time for an export, which must also cover the start of a worker on a busy machine.
const LEAST_EXPORT_S: f64 = 2.0;

/// The scratch file for a measured run's certificate.
const CERTIFICATE: &str = "certificate.json";

/// A reply, or else the result that a row gets for the lack of one. The outer error says nothing
/// of the instance or the tool, and so must not become a row.
pub type Step<T> = Result<Result<T, Box<RunResult>>>;

/// Runs tools on instances, one at a time.
pub struct Runner {
    limits: Limits,
    depth: Option<usize>,
    /// Declared before the launcher, so that it stops writing before the scratch folder goes.
    worker: Worker,
    launcher: Launcher,
    /// The instance that was last written out for the built-in back ends.
    written: Option<Instance>,
    /// For a tool's name and some options, whether it refuses them.
    refusals: HashMap<(String, Vec<String>), bool>,
    /// If this is timed, it covers a run with its export, in place of the limit on the run alone.
    pub budget: Budget,
}

impl Runner {
    pub fn start(limits: Limits, depth: Option<usize>) -> Result<Self> {
        Ok(Self {
            limits,
            depth,
            worker: Worker::default(),
            launcher: Launcher::start()?,
            written: None,
            refusals: HashMap::new(),
            budget: Budget::default(),
        })
    }

    /// What a file holds, or else what each of its rows must say.
    pub fn survey(&mut self, source: &Source) -> Step<Surveyed> {
        self.prepare(
            "reading the model",
            &Instance::first(source.clone()),
            Survey {},
        )
    }

    /// A measured run in a process of its own. Its certificate is verified afterwards.
    pub fn measure(&mut self, tool: &Tool, instance: &Instance) -> Result<RunResult> {
        let result = match &tool.kind {
            ToolKind::BuiltIn(backend) => self.run_built_in(*backend, instance)?,
            ToolKind::Outside(command) => self.run_outside(tool, command, instance)?,
        };
        Ok(result.unwrap_or_else(|failure| *failure))
    }

    /// A run in the worker, which costs no new process. The limits cover checking its answer too.
    pub fn solve(&mut self, job: Job, instance: &Instance) -> Result<RunResult> {
        Ok(self
            .ask(instance, Solve { job })?
            .unwrap_or_else(|failure| *failure))
    }

    /// Sends a request to the worker, under the limits of a run.
    pub fn ask<R: Request>(&mut self, instance: &Instance, request: R) -> Step<R::Reply> {
        self.ask_within(self.limits_with_grace(), instance, request)
    }

    /// Sends a request that is no tool's work, and so has generous limits.
    pub fn prepare<R: Request>(
        &mut self,
        what: &str,
        instance: &Instance,
        request: R,
    ) -> Step<R::Reply> {
        let reply = self.ask_within(self.guard(), instance, request)?;
        Ok(reply.map_err(|failure| during(what, failure)))
    }

    /// The work of this back end under the runner's limits, with or without a schedule.
    pub fn job(&self, backend: Backend, schedule: bool) -> Job {
        Job {
            backend,
            timeout_s: self.limits_left().timeout_s,
            depth: self.depth,
            schedule,
        }
    }

    fn run_built_in(&mut self, backend: Backend, instance: &Instance) -> Step<RunResult> {
        let on_disk = match self.on_disk(instance)? {
            Ok(on_disk) => on_disk,
            Err(failure) => return Ok(Err(failure)),
        };
        let request = AnyRequest::from(Measure {
            job: self.job(backend, false),
            certificate: self.scratch(CERTIFICATE).into(),
        });
        let message = serde_json::to_string(&(on_disk, request)).map_err(ProcessError::from)?;
        let program = own_program().map_err(ProcessError::Spawn)?;
        let words = vec![
            program,
            INTERNAL.into(),
            serve::MEASURED.into(),
            message.into(),
        ];
        let finished = self.launcher.run(words, self.limits_with_grace(), &[])?;
        let reply = link::find(&finished.stdout.text).map(serde_json::from_str);
        let result = match (&finished.end, reply) {
            (End::Exited(0), Some(Ok(reply))) => unpack(reply)?.unwrap_or_else(|failure| *failure),
            (end, _) => own_failure(end, &finished.stderr)?,
        };
        let result = match result.verdict {
            Some(_) if finished.wall_s > self.limits.timeout_s => RunResult::timeout(),
            Some(_) if result.certificate_bytes.is_some() => self.verify(instance, result)?,
            _ => result,
        };
        Ok(Ok(result.measured(&finished)))
    }

    /// The instance as a file with this one problem, so that a measured run neither generates it
    /// nor reads all the others.
    fn on_disk(&mut self, instance: &Instance) -> Step<Instance> {
        if matches!(instance.source.origin, Origin::File(_)) && !instance.has_siblings {
            return Ok(Ok(instance.clone()));
        }
        let path = self
            .scratch(&format!("generated.{}", instance.kind.ending()))
            .into_os_string();
        let request = WriteAlone { path: path.clone() };
        if self.written.take().as_ref() != Some(instance)
            && let Err(failure) = self.export(self.limits_to_export(None), instance, request)?
        {
            return Ok(Err(failure));
        }
        self.written = Some(instance.clone());
        let reading = Reading {
            optimize: instance.source.reading.optimize,
            ..Reading::default()
        };
        let source = Source::new(Origin::File(path), &reading);
        Ok(Ok(Instance::first(source)))
    }

    fn export<R: Request>(
        &mut self,
        limits: Limits,
        instance: &Instance,
        request: R,
    ) -> Step<R::Reply> {
        let reply = self.ask_within(limits, instance, request)?;
        Ok(reply.map_err(|failure| during("exporting the instance", failure)))
    }

    fn limits_to_export(&self, form: Option<Form>) -> Limits {
        let timeout_s = match self.budget.left() {
            Some(left) => left.as_secs_f64() + GRACE_S,
            None if form == Some(Form::Smt2) => self.limits.timeout_s.max(LEAST_EXPORT_S),
            // The other forms are no larger than the model.
            None => self.guard().timeout_s,
        };
        Limits {
            timeout_s,
            ..self.guard()
        }
    }

    fn verify(&mut self, instance: &Instance, result: RunResult) -> Result<RunResult> {
        let request = Verify {
            result: result.clone().into(),
            certificate: self.scratch(CERTIFICATE).into(),
        };
        let verified = self.prepare("verifying the certificate", instance, request)?;
        Ok(verified.unwrap_or_else(|failure| RunResult {
            // A certificate that brings the checker down must not pass quietly.
            proof: Some(match failure.status {
                Status::Crash => Proof::Invalid,
                _ => Proof::Unchecked,
            }),
            reason: failure.reason,
            ..result
        }))
    }

    fn ask_within<R: Request>(
        &mut self,
        limits: Limits,
        instance: &Instance,
        request: R,
    ) -> Step<R::Reply> {
        match self.worker.ask(&(instance, request.into()), limits)? {
            Ok(reply) => unpack(reply),
            Err(death) => Ok(Err(own_failure(&death.end, &death.stderr)?.into())),
        }
    }

    fn guard(&self) -> Limits {
        Limits {
            timeout_s: LEAST_GUARD.timeout_s.max(self.limits.timeout_s * 2.0),
            memory_mb: LEAST_GUARD.memory_mb.max(self.limits.memory_mb),
        }
    }

    fn limits_left(&self) -> Limits {
        let left = self.budget.left().map(|left| left.as_secs_f64());
        Limits {
            timeout_s: left.unwrap_or(self.limits.timeout_s),
            ..self.limits
        }
    }

    fn limits_with_grace(&self) -> Limits {
        Limits {
            timeout_s: self.limits_left().timeout_s + GRACE_S,
            ..self.limits
        }
    }

    fn scratch(&self, name: &str) -> PathBuf {
        self.launcher.scratch().join(name)
    }
}

/// Says in a failure's reason that it was not the tool's.
fn during(what: &str, mut failure: Box<RunResult>) -> Box<RunResult> {
    if !matches!(failure.status, Status::Refused | Status::Unsupported) {
        failure.reason = format!("while {what}: {}", failure.reason);
    }
    failure
}

fn unpack<T>(reply: Result<T, Refusal>) -> Step<T> {
    let (status, reason) = match reply {
        Ok(reply) => return Ok(Ok(reply)),
        Err(Refusal::Disk(why)) => return Err(HarnessError::Disk(why)),
        Err(Refusal::Unreadable(why)) => (Status::Refused, why),
        Err(Refusal::Unsupported(why)) => (Status::Unsupported, why),
    };
    Ok(Err(RunResult::without_verdict(status, reason).into()))
}

/// Why one of our own processes gave no reply.
fn own_failure(end: &End, stderr: &Captured) -> Result<RunResult> {
    match end {
        End::Unstarted(why) => Err(ProcessError::Spawn(io::Error::other(why.clone())).into()),
        _ => Ok(RunResult::of_failure(end, &[stderr])),
    }
}
