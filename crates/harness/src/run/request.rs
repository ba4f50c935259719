//! The requests to a helper process, each with the type of its reply.

use std::ffi::OsString;
use std::path::Path;
use std::time::Instant;
use std::{fs, io};

use modecheck_budget::Budget;
use modecheck_engine::{Backend, Options};
use modecheck_process::link;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::problem::{Form, Instance, Loaded, Problem, Profile, ProofFiles};
use crate::record::result::RunResult;
use crate::wrong_lp::WrongLp;

/// Something to do with an instance.
pub trait Request: Into<AnyRequest> {
    type Reply: Serialize + DeserializeOwned;

    fn carry_out(self, subject: Subject) -> Result<Self::Reply, Refusal>;
}

/// What a helper process is sent.
pub(super) type Message = (Instance, AnyRequest);

/// The instance of a request, loaded.
pub struct Subject<'a> {
    pub problem: &'a dyn Problem,
    pub file: &'a Loaded,
    /// When the request arrived, since loading counts against its time.
    pub received: Instant,
}

/// Why a helper process has no reply of the type that was asked for.
#[derive(Debug, Serialize, Deserialize)]
pub enum Refusal {
    Unreadable(String),
    /// The instance has no such form.
    Unsupported(String),
    /// A file cannot be written or read back, which says nothing of the instance.
    Disk(String),
}

/// The work of a built-in back end.
#[derive(Serialize, Deserialize)]
pub struct Job {
    pub backend: Backend,
    pub timeout_s: f64,
    pub depth: Option<usize>,
    pub schedule: bool,
}

impl Job {
    fn options(&self, subject: &Subject) -> Options {
        let timeout_s = (self.timeout_s - subject.received.elapsed().as_secs_f64()).max(0.0);
        let mut options = Options::default();
        options.backend = self.backend;
        options.timeout = Budget::default().within_seconds(timeout_s).left();
        options.depth = self.depth;
        options.schedule = self.schedule;
        options
    }
}

fn on_disk<T>(
    path: &OsString,
    use_file: impl FnOnce(&Path) -> io::Result<T>,
) -> Result<T, Refusal> {
    use_file(Path::new(path)).map_err(|error| Refusal::Disk(format!("{}: {error}", path.display())))
}

/// What a file holds.
#[derive(Serialize, Deserialize)]
pub struct Surveyed {
    pub profiles: Vec<Profile>,
    pub warnings: Vec<String>,
}

/// Declares each request as a struct with a reply type and a body, and [`AnyRequest`] over them.
macro_rules! requests {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty),* } -> $reply:ty = |$on:ident| $body:block)*) => {
        $($(#[$doc])*
        #[derive(Serialize, Deserialize)]
        pub struct $name { $(pub $field: $type),* }

        impl Request for $name {
            type Reply = $reply;

            fn carry_out(self, $on: Subject) -> Result<$reply, Refusal> {
                let Self { $($field),* } = self;
                Ok($body)
            }
        }

        impl From<$name> for AnyRequest {
            fn from(request: $name) -> Self {
                Self::$name(request)
            }
        })*

        #[derive(Serialize, Deserialize)]
        pub enum AnyRequest { $($name($name)),* }

        impl AnyRequest {
            /// Carries it out, and sends the reply to the parent process.
            pub(super) fn answer(self, subject: Result<Subject, Refusal>) -> io::Result<()> {
                match self {
                    $(Self::$name(it) => link::reply(&subject.and_then(|on| it.carry_out(on))),)*
                }
            }
        }
    };
}

requests! {
    /// Asks what the instance's whole file holds.
    Survey {} -> Surveyed = |on| {
        let profiles = on.file.problems.iter().map(|it| it.profile()).collect();
        Surveyed { profiles, warnings: on.file.warnings.clone() }
    }

    /// Asks whether the instance is in the decided class.
    Classify {} -> bool = |on| { on.problem.is_in_class() }

    /// Asks for the instance as a file of its own, with its `expect`.
    Show {} -> String = |on| { on.problem.to_file(on.problem.profile().expect) }

    /// Has a file written. The reply says whether `unsat` for it means `unsat` for the instance.
    WriteExport { form: Form, depth: Option<usize>, path: OsString } -> bool = |on| {
        let export = on.problem.export(form, depth).map_err(Refusal::Unsupported)?;
        on_disk(&path, |path| fs::write(path, export.text))?;
        export.unsat_is_conclusive
    }

    /// Has the instance solved, and its certificate written. A measured process does only this.
    Measure { job: Job, certificate: OsString } -> RunResult = |on| {
        on_disk(&certificate, |path| on.problem.solve_to_file(&job.options(&on), path))?
    }

    /// Has a result checked against its certificate.
    Verify { result: RunResult, certificate: OsString } -> RunResult = |on| {
        let bytes = on_disk(&certificate, |path| fs::read(path))?;
        result.verified_by(|| on.problem.verify(bytes))
    }

    /// Has the instance solved, and the answer checked, with no file and no new process.
    Solve { job: Job } -> RunResult = |on| { on.problem.solve_and_check(&job.options(&on)) }

    /// Asks for the files that prove the verdict.
    Prove { job: Job } -> ProofFiles = |on| { on.problem.prove(&job.options(&on)) }

    /// Asks for the first LP that a floating-point back end gets wrong.
    Audit { job: Job } -> Option<WrongLp> = |on| { on.problem.wrong_lp(&job.options(&on)) }

    /// Asks for a witness among this many guesses.
    Guess { guesses: usize } -> Option<String> = |on| { on.problem.guess_witness(guesses) }
}
