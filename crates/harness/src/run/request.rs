//! The requests to a helper process, each with the type of its reply.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::Instant;
use std::{fs, io};

use modecheck_budget::Budget;
use modecheck_engine::{Backend, Options};
use modecheck_model::certificate::{CertificateFile, FileError};
use modecheck_process::{COPIED, link};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::problem::posed::{self, Posed};
use crate::problem::script::ScriptQuery;
use crate::problem::{Caveats, Instance, Loaded, Problem, Profile, ProofFiles, Recipe, Source};
use crate::record::result::RunResult;
use crate::wrong_lp::{Contract, WrongLp};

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
    pub source: &'a Source,
    /// When the request arrived, since loading counts against its time.
    pub received: Instant,
}

impl Subject<'_> {
    fn query(&self) -> Result<&ScriptQuery, Refusal> {
        let changed = || Refusal::Unreadable("it is no script".into());
        self.problem.as_script().ok_or_else(changed)
    }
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

/// The terms on which an outside tool is judged.
#[derive(Serialize, Deserialize)]
pub struct Terms {
    /// That of the linear program that it was given.
    pub recipe: Recipe,
    /// Its contract as TOML, since JSON has no infinity. An exact tool has none.
    contract: Option<String>,
    /// For the exact solves that judging takes.
    seconds: f64,
}

impl Terms {
    pub fn new(recipe: Recipe, contract: Option<Contract>, seconds: f64) -> Self {
        let contract =
            contract.map(|it| toml::to_string(&it).expect("a contract is plain numbers"));
        Self {
            recipe,
            contract,
            seconds,
        }
    }

    fn contract(&self) -> Option<Contract> {
        (self.contract.as_ref()).map(|it| toml::from_str(it).expect("this program wrote it"))
    }

    fn budget(&self) -> Budget {
        Budget::default().within_seconds(self.seconds)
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

    /// Asks for the instance as a model.
    ShowModel {} -> String = |on| {
        on.problem.as_model().map_err(Refusal::Unsupported)?.to_file(None)
    }

    /// Has the instance written as a file of its own, without its `expect`.
    WriteAlone { path: OsString } -> () = |on| {
        on_disk(&path, |path| fs::write(path, on.problem.to_file(None)))?
    }

    /// Has a file written for an outside tool.
    WriteExport { recipe: Recipe, path: OsString } -> Caveats = |on| {
        let export = posed::export(on.problem, on.source, recipe).map_err(Refusal::Unsupported)?;
        on_disk(&path, |path| fs::write(path, export.bytes))?;
        export.caveats
    }

    /// Has a script's query written for an outside tool, after these commands.
    WriteQuery { preamble: String, asks_for_model: bool, path: OsString } -> Caveats = |on| {
        let text = preamble + &on.query()?.for_tool(asks_for_model);
        on_disk(&path, |path| fs::write(path, text))?;
        Caveats::default()
    }

    /// Has the model evaluated that an outside tool has left in this file.
    CheckModel { result: Box<RunResult>, file: OsString, has_own_names: bool, job: Job } -> RunResult = |on| {
        // A file that is missing or cut short holds fewer values, which accuses nobody.
        let mut bytes = Vec::new();
        _ = File::open(file).and_then(|it| it.take(COPIED).read_to_end(&mut bytes));
        let output = String::from_utf8_lossy(&bytes);
        on.query()?.with_model(*result, &output, has_own_names, &job.options(&on))
    }

    /// Has an outside tool's result completed, and its vectors checked.
    Interpret { result: Box<RunResult>, terms: Terms } -> RunResult = |on| {
        match Posed::new(on.problem, on.source, terms.recipe) {
            Some(posed) => posed.interpret(*result, terms.contract().as_ref(), &terms.budget()),
            None => *result,
        }
    }

    /// Asks what accounts for an outside tool's wrong result.
    Assess { result: Box<RunResult>, terms: Terms } -> Option<WrongLp> = |on| {
        let posed = Posed::new(on.problem, on.source, terms.recipe);
        posed.and_then(|it| it.assess(&result, terms.contract().as_ref(), &terms.budget()))
    }

    /// Has the instance solved, and its certificate written. A measured process does only this.
    Measure { job: Job, certificate: OsString } -> RunResult = |on| {
        on_disk(&certificate, |path| on.problem.solve_to_file(&job.options(&on), path))?
    }

    /// Has a result checked against its certificate.
    Verify { result: Box<RunResult>, certificate: OsString } -> RunResult = |on| {
        let started = Instant::now();
        let file = on_disk(&certificate, |path| match CertificateFile::read(File::open(path)?) {
            Err(FileError::Unreadable(error)) => Err(error),
            read => Ok(read.map_err(|why| why.to_string())),
        })?;
        let mut result = result.verified_by(|| on.problem.verify(file?));
        result.verify_s = Some(started.elapsed().as_secs_f64());
        result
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
