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

/// Lists the requests. Each is a type of its own, so that its reply can have one too.
macro_rules! requests {
    ($($name:ident),*) => {
        #[derive(Serialize, Deserialize)]
        pub enum AnyRequest {
            $($name($name),)*
        }

        $(impl From<$name> for AnyRequest {
            fn from(request: $name) -> Self {
                Self::$name(request)
            }
        })*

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

requests!(
    Survey,
    Classify,
    Show,
    WriteExport,
    Measure,
    Verify,
    Solve,
    Prove,
    Audit,
    Guess
);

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

/// Asks what the instance's whole file holds.
#[derive(Serialize, Deserialize)]
pub struct Survey;

#[derive(Serialize, Deserialize)]
pub struct Surveyed {
    pub profiles: Vec<Profile>,
    pub warnings: Vec<String>,
}

impl Request for Survey {
    type Reply = Surveyed;

    fn carry_out(self, Subject { file, .. }: Subject) -> Result<Surveyed, Refusal> {
        Ok(Surveyed {
            profiles: file.problems.iter().map(|it| it.profile()).collect(),
            warnings: file.warnings.clone(),
        })
    }
}

/// Asks whether the instance is in the decided class.
#[derive(Serialize, Deserialize)]
pub struct Classify;

impl Request for Classify {
    type Reply = bool;

    fn carry_out(self, subject: Subject) -> Result<bool, Refusal> {
        Ok(subject.problem.is_in_class())
    }
}

/// Asks for the instance as a file of its own, with its `expect`.
#[derive(Serialize, Deserialize)]
pub struct Show;

impl Request for Show {
    type Reply = String;

    fn carry_out(self, Subject { problem, .. }: Subject) -> Result<String, Refusal> {
        Ok(problem.to_file(problem.profile().expect))
    }
}

/// Has a file written. The reply says whether `unsat` for it means `unsat` for the instance.
#[derive(Serialize, Deserialize)]
pub struct WriteExport {
    pub form: Form,
    pub depth: Option<usize>,
    pub path: OsString,
}

impl Request for WriteExport {
    type Reply = bool;

    fn carry_out(self, subject: Subject) -> Result<bool, Refusal> {
        let export = subject.problem.export(self.form, self.depth);
        let export = export.map_err(Refusal::Unsupported)?;
        on_disk(&self.path, |path| fs::write(path, export.text))?;
        Ok(export.unsat_is_conclusive)
    }
}

/// Has the instance solved, and its certificate written. This is all that a measured process does.
#[derive(Serialize, Deserialize)]
pub struct Measure {
    pub job: Job,
    pub certificate: OsString,
}

impl Request for Measure {
    type Reply = RunResult;

    fn carry_out(self, subject: Subject) -> Result<RunResult, Refusal> {
        let options = self.job.options(&subject);
        on_disk(&self.certificate, |path| {
            subject.problem.solve_to_file(&options, path)
        })
    }
}

/// Has a result checked against its certificate.
#[derive(Serialize, Deserialize)]
pub struct Verify {
    pub result: RunResult,
    pub certificate: OsString,
}

impl Request for Verify {
    type Reply = RunResult;

    fn carry_out(self, subject: Subject) -> Result<RunResult, Refusal> {
        let bytes = on_disk(&self.certificate, |path| fs::read(path))?;
        Ok(self.result.verified_by(|| subject.problem.verify(bytes)))
    }
}

/// Has the instance solved, and the answer checked, with no file and no new process.
#[derive(Serialize, Deserialize)]
pub struct Solve(pub Job);

impl Request for Solve {
    type Reply = RunResult;

    fn carry_out(self, subject: Subject) -> Result<RunResult, Refusal> {
        Ok(subject.problem.solve_and_check(&self.0.options(&subject)))
    }
}

/// Asks for the files that prove the verdict.
#[derive(Serialize, Deserialize)]
pub struct Prove(pub Job);

impl Request for Prove {
    type Reply = ProofFiles;

    fn carry_out(self, subject: Subject) -> Result<ProofFiles, Refusal> {
        Ok(subject.problem.prove(&self.0.options(&subject)))
    }
}

/// Asks for the first LP that a floating-point back end gets wrong.
#[derive(Serialize, Deserialize)]
pub struct Audit(pub Job);

impl Request for Audit {
    type Reply = Option<WrongLp>;

    fn carry_out(self, subject: Subject) -> Result<Self::Reply, Refusal> {
        Ok(subject.problem.wrong_lp(&self.0.options(&subject)))
    }
}

/// Asks for a witness among this many guesses.
#[derive(Serialize, Deserialize)]
pub struct Guess(pub usize);

impl Request for Guess {
    type Reply = Option<String>;

    fn carry_out(self, subject: Subject) -> Result<Self::Reply, Refusal> {
        Ok(subject.problem.guess_witness(self.0))
    }
}
