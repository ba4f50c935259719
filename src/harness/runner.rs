//! One lane of a campaign: a launcher for the runs, and a worker for all that surrounds them.

use std::ffi::OsString;
use std::path::PathBuf;

use modecheck_model::Verdict;
use serde::de::DeserializeOwned;

use super::attempt::Verification;
use super::contender::Program;
use super::solve::{self, Job, Request};
use super::task::{Claim, Fault, Form, Profile, Task};
use super::{Attempt, Contender, Engine, Instance, Origin, Reading, Source, transcript};
use crate::Backend;
use crate::campaign::meta::Limits;
use crate::campaign::row::{Proof, Status};
use crate::on_time::Deadline;
use crate::process::{self, End, INTERNAL, Launcher, ProcessError, Worker, link};
use crate::trial::errand::Errand;

/// How long after its deadline a built-in back end may still say how far it got.
const GRACE_S: f64 = 0.25;

/// The least that a first reading, or verifying, is allowed, however tight a run's limits are.
const LEAST_GUARD: Limits = Limits {
    timeout_s: 120.0,
    memory_mb: 4096,
};

/// The least time for an export, which must also cover the start of a worker on a busy machine.
const LEAST_EXPORT_S: f64 = 2.0;

/// A failure that says nothing of any back end, and so must not become a row.
#[derive(Debug, thiserror::Error)]
pub(crate) enum HarnessError {
    #[error(transparent)]
    Process(#[from] ProcessError),
    #[error("{0}")]
    Disk(String),
}

/// Either a result, or the attempt that stands for its absence.
type Step<T> = Result<Result<T, Box<Attempt>>, HarnessError>;

/// Runs back ends on instances, one at a time.
pub(crate) struct Runner {
    limits: Limits,
    depth: Option<usize>,
    /// Declared before the launcher, so that it stops writing before the scratch folder goes.
    worker: Worker,
    launcher: Launcher,
    /// The instance that was last written out for the built-in back ends.
    written: Option<Instance>,
    /// When the present run, with its export, must have ended.
    deadline: Deadline,
}

impl Runner {
    pub fn start(limits: Limits, depth: Option<usize>) -> Result<Self, HarnessError> {
        Ok(Self {
            limits,
            depth,
            worker: Worker::default(),
            launcher: Launcher::start()?,
            written: None,
            deadline: Deadline::default(),
        })
    }

    /// The checks of a model, or else what each of its rows must say.
    pub fn survey(&mut self, source: &Source) -> Step<Vec<Profile>> {
        self.prepare("reading the model", &Task::Survey(source.clone()))
    }

    /// Whether the instance is known to be in the decided class.
    pub fn is_in_class(&mut self, instance: &Instance) -> Result<bool, HarnessError> {
        let task = Task::Classify(instance.clone());
        Ok(self
            .prepare("rewriting the formula", &task)?
            .unwrap_or(false))
    }

    /// The instance as a model of its own, with its `expect`.
    pub fn show(&mut self, instance: &Instance) -> Step<String> {
        self.prepare("writing the model", &Task::Show(instance.clone()))
    }

    /// [`Self::run`], where the run gets only the time that its export has left.
    pub fn run_until(
        &mut self,
        deadline: Deadline,
        contender: &Contender,
        instance: &Instance,
    ) -> Result<Attempt, HarnessError> {
        self.deadline = deadline;
        let attempt = self.run(contender, instance);
        self.deadline = Deadline::default();
        attempt
    }

    /// A measured run in a process of its own. Its certificate is verified afterwards.
    pub fn run(
        &mut self,
        contender: &Contender,
        instance: &Instance,
    ) -> Result<Attempt, HarnessError> {
        let attempt = match &contender.engine {
            Engine::BuiltIn(backend) => self.run_built_in(*backend, instance)?,
            Engine::Outside(program) => self.run_outside(program, instance)?,
        };
        Ok(attempt.unwrap_or_else(|stand_in| *stand_in))
    }

    /// A run in the long-lived worker, which costs no new process and measures only wall time.
    /// The limits cover verifying its certificate too.
    pub fn run_in_worker(
        &mut self,
        backend: Backend,
        instance: &Instance,
    ) -> Result<Attempt, HarnessError> {
        let task = Task::Solve(self.job(backend, instance.clone()));
        let attempt = self.ask(&task, self.limits_with_grace())?;
        Ok(attempt.unwrap_or_else(|stand_in| *stand_in))
    }

    /// Like [`Self::run_in_worker`], for a step of a trial.
    pub fn errand<T: DeserializeOwned>(&mut self, errand: Errand, instance: &Instance) -> Step<T> {
        let task = Task::Errand(errand, self.job(Backend::default(), instance.clone()));
        self.ask(&task, self.limits_with_grace())
    }

    fn run_built_in(&mut self, backend: Backend, instance: &Instance) -> Step<Attempt> {
        let on_disk = match self.on_disk(instance)? {
            Ok(on_disk) => on_disk,
            Err(stand_in) => return Ok(Err(stand_in)),
        };
        let certificate = self.scratch("certificate.json").into_os_string();
        let request = Request {
            job: self.job(backend, on_disk),
            certificate: backend.certifies().then(|| certificate.clone()),
        };
        let words = vec![
            process::own_program().map_err(ProcessError::Spawn)?,
            INTERNAL.into(),
            solve::ROLE.into(),
            serde_json::to_string(&request)
                .map_err(ProcessError::from)?
                .into(),
        ];
        let finished = self.launcher.run(words, self.limits_with_grace(), &[])?;
        let reply = link::find(&finished.stdout.text).map(serde_json::from_str);
        let attempt = match (&finished.end, reply) {
            (End::Exited(0), Some(Ok(reply))) => unpack(reply)?.unwrap_or_else(|a| *a),
            (end, _) => own_failure(end, &finished.stderr)?,
        };
        let attempt = match attempt.verdict {
            Some(_) if finished.wall_s > self.limits.timeout_s => Attempt::timeout(),
            Some(verdict) if attempt.certificate_bytes.is_some() => {
                let claim = (verdict, attempt.optimum.clone());
                attempt.verified(self.verify(instance, certificate, claim)?)
            }
            _ => attempt,
        };
        Ok(Ok(attempt.measured(&finished)))
    }

    fn run_outside(&mut self, program: &Program, instance: &Instance) -> Step<Attempt> {
        // Each run gets new files, so that no program can change what the next one reads.
        let mut unsat_is_conclusive = true;
        for form in program.forms() {
            match self.export(instance, form, self.scratch(form.file_name()))? {
                Ok(is_conclusive) => unsat_is_conclusive &= is_conclusive,
                Err(stand_in) => return Ok(Err(stand_in)),
            }
        }
        let words = program.words(|form| self.scratch(form.file_name()));
        let finished = self
            .launcher
            .run(words, self.limits_left(), &transcript::OPENINGS)?;
        let mut attempt = transcript::attempt(&finished);
        if attempt.status == Status::Crash
            && let Some(slip) = program.suspected_slip()
        {
            attempt.reason += &format!(" ({slip})");
        }
        if attempt.verdict == Some(Verdict::Unsat) && !unsat_is_conclusive {
            let depth = self.depth.unwrap_or_default();
            let reason = format!("no witness in the export unrolled to depth {depth}");
            attempt = Attempt::without_verdict(Status::Unknown, reason);
        }
        Ok(Ok(attempt.measured(&finished)))
    }

    /// The instance as a file with this one check, so that a measured run neither generates it nor
    /// reads all the others.
    fn on_disk(&mut self, instance: &Instance) -> Step<Instance> {
        let is_file = matches!(instance.source.origin, Origin::File(_));
        if is_file && self.written.as_ref() != Some(instance) && !self.has_siblings(instance)? {
            return Ok(Ok(instance.clone()));
        }
        let path = self.scratch("generated.mms");
        if self.written.take().as_ref() != Some(instance)
            && let Err(stand_in) = self.export(instance, Form::Mms, path.clone())?
        {
            return Ok(Err(stand_in));
        }
        self.written = Some(instance.clone());
        let source = Source::new(Origin::File(path.into()), &Reading::default());
        Ok(Ok(Instance { source, check: 0 }))
    }

    fn has_siblings(&mut self, instance: &Instance) -> Result<bool, HarnessError> {
        let task = Task::HasSiblings(instance.clone());
        Ok(instance.source.may_hold_several_checks()
            && self.prepare("reading the model", &task)?.unwrap_or(false))
    }

    fn export(&mut self, instance: &Instance, form: Form, path: PathBuf) -> Step<bool> {
        let task = Task::Export {
            instance: instance.clone(),
            form,
            depth: self.depth,
            path: path.into(),
        };
        let mut limits = self.guard();
        match self.deadline.left() {
            Some(left) => limits.timeout_s = left.as_secs_f64() + GRACE_S,
            // The other forms are no larger than the model.
            None if form == Form::Smt2 => {
                limits.timeout_s = self.limits.timeout_s.max(LEAST_EXPORT_S)
            }
            None => {}
        }
        self.prepare_within(limits, "exporting the instance", &task)
    }

    fn verify(
        &mut self,
        instance: &Instance,
        certificate: OsString,
        claim: Claim,
    ) -> Result<Verification, HarnessError> {
        let task = Task::Verify(instance.clone(), certificate, claim);
        let verification = self.prepare("verifying the certificate", &task)?;
        Ok(verification.unwrap_or_else(|failure| Verification {
            // A certificate that brings the checker down must not pass quietly.
            proof: match failure.status {
                Status::Crash => Proof::Invalid,
                _ => Proof::Unchecked,
            },
            reason: failure.reason,
            seconds: None,
        }))
    }

    /// A task that is not the back end's work, and so has limits of its own.
    fn prepare<T: DeserializeOwned>(&mut self, what: &str, task: &Task) -> Step<T> {
        self.prepare_within(self.guard(), what, task)
    }

    fn guard(&self) -> Limits {
        Limits {
            timeout_s: LEAST_GUARD.timeout_s.max(self.limits.timeout_s * 2.0),
            memory_mb: LEAST_GUARD.memory_mb.max(self.limits.memory_mb),
        }
    }

    fn prepare_within<T: DeserializeOwned>(
        &mut self,
        guard: Limits,
        what: &str,
        task: &Task,
    ) -> Step<T> {
        Ok(self.ask(task, guard)?.map_err(|mut failure| {
            if !matches!(failure.status, Status::Refused | Status::Unsupported) {
                failure.reason = format!("while {what}: {}", failure.reason);
            }
            failure
        }))
    }

    fn ask<T: DeserializeOwned>(&mut self, task: &Task, limits: Limits) -> Step<T> {
        match self.worker.ask(task, limits)? {
            Ok(reply) => unpack(reply),
            Err(casualty) => Ok(Err(own_failure(&casualty.end, &casualty.stderr)?.into())),
        }
    }

    fn job(&self, backend: Backend, instance: Instance) -> Job {
        Job {
            instance,
            backend,
            timeout_s: self.limits_left().timeout_s,
            depth: self.depth,
        }
    }

    fn limits_left(&self) -> Limits {
        let left = self.deadline.left().map(|left| left.as_secs_f64());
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

fn unpack<T>(reply: Result<T, Fault>) -> Step<T> {
    let (status, reason) = match reply {
        Ok(result) => return Ok(Ok(result)),
        Err(Fault::Disk(why)) => return Err(HarnessError::Disk(why)),
        Err(Fault::Refused(why)) => (Status::Refused, why),
        Err(Fault::Unsupported(why)) => (Status::Unsupported, why),
    };
    Ok(Err(Attempt::without_verdict(status, reason).into()))
}

/// Why one of our own processes gave no reply.
fn own_failure(end: &End, stderr: &process::Output) -> Result<Attempt, HarnessError> {
    match end {
        End::Unstarted(why) => Err(ProcessError::Spawn(std::io::Error::other(why.clone())).into()),
        _ => Ok(Attempt::of_failure(end, &[stderr])),
    }
}
