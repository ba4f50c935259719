//! Problems, as the rest of the harness sees them.
//!
//! To add a kind of problem, implement [`Problem`] in a module beside `temporal`, and have
//! [`load`] recognise its files.

mod assignments;
mod form;
pub mod linear;
mod minimise;
pub mod posed;
pub mod script;
mod shape;
mod source;
pub mod temporal;

use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use modecheck_engine::Options;
use modecheck_model::certificate::CertificateFile;
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::{Rational, Verdict};
use serde::{Deserialize, Serialize};

pub use self::assignments::{Assignments, parse_assignments};
pub use self::form::{Caveats, Export, Form, Position, ProblemKind, Recipe};
pub use self::shape::{Shape, Size};
pub(crate) use self::source::show_params;
pub use self::source::{Benchmark, Instance, LoadError, Origin, Params, Reading, Source};
use crate::record::result::{Proved, RunResult};
use crate::wrong_lp::WrongLp;

/// One question with a verdict, such as one check of a model.
pub trait Problem: Send + Sync {
    fn profile(&self) -> Profile;

    /// Whether an exact built-in back end always gives it a verdict, with a certificate.
    fn is_in_class(&self) -> bool;

    /// A file that holds this problem alone, and claims this verdict.
    fn to_file(&self, expect: Option<Verdict>) -> String;

    /// A comment for the head of that file, where its verdict would puzzle a reader.
    fn remark(&self) -> Option<&'static str> {
        None
    }

    /// The model that asks the same, for the forms and the back ends that know only models, or
    /// why there is none.
    fn as_model(&self) -> Result<temporal::Temporal, String>;

    /// The linear program that asks the same, or why there is none. It has an objective only if the
    /// profile says that an optimum is wanted.
    fn as_program(&self) -> Result<LinearProgram, String>;

    /// The problem with all that its file says, if that is a linear program.
    fn own_file(&self) -> Option<&linear::Linear> {
        None
    }

    /// The query with the rest of its file, if that is an SMT-LIB script.
    fn as_script(&self) -> Option<&script::ScriptQuery> {
        None
    }

    /// A similar problem, drawn by this seed. It may take parts of `partner`.
    fn mutate(&self, partner: &dyn Problem, seed: u64) -> Option<Box<dyn Problem>>;

    /// Runs a built-in back end, and writes its certificate if it has one.
    fn solve_to_file(&self, options: &Options, certificate: &Path) -> io::Result<RunResult>;

    /// What a certificate that `solve_to_file` wrote proves, or why it proves nothing.
    fn verify(&self, certificate: CertificateFile) -> Result<Proved, String>;

    /// Runs a built-in back end, and checks its certificate and any witness that was asked for.
    fn solve_and_check(&self, options: &Options) -> RunResult;

    /// The files with which a built-in back end proves its verdict.
    fn prove(&self, options: &Options) -> ProofFiles;

    /// The first LP that a floating-point back end gets wrong on the way to its verdict.
    fn wrong_lp(&self, _options: &Options) -> Option<WrongLp> {
        None
    }

    /// The file of a witness that one of this many guesses finds, with no solver at all. Only
    /// a model's certificates rest on a rewriting that a guess could catch out.
    fn guess_witness(&self, _guesses: usize) -> Option<String> {
        None
    }

    fn size(&self) -> Size;

    fn shape(&self) -> Shape;

    /// The same question, without a name or an `expect`.
    fn anonymous(&self) -> Box<dyn Problem>;

    /// Offers ever smaller problems, until `accept` takes none of them or breaks off.
    fn shrink(&self, accept: Accept) -> ControlFlow<()>;
}

/// Says whether a smaller problem still shows the fault, and so becomes the one to shrink.
pub type Accept<'a> = &'a mut dyn FnMut(Box<dyn Problem>) -> ControlFlow<(), bool>;

/// What the harness knows of a problem without holding it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Profile {
    /// The `NAME` in the instance's name.
    pub name: String,
    pub kind: ProblemKind,
    pub wants_optimum: bool,
    /// That of the objective, which a tool may not have been given.
    pub constant: Rational,
    pub expect: Option<Verdict>,
    /// Whether its file holds other problems too.
    pub has_siblings: bool,
    /// These are the columns of the same names in `runs.csv`.
    pub fragment: String,
    pub vars: u64,
    pub modes: Option<u64>,
    pub zones: Option<u64>,
    pub constraints: u64,
    pub nonzeros: u64,
}

/// The text of the files that `replay` and `verify` take.
#[derive(Default, Serialize, Deserialize)]
pub struct ProofFiles {
    pub schedule: Option<String>,
    pub certificate: Option<String>,
}

/// The problems of a source that were asked for. There is at least one.
pub struct Loaded {
    pub problems: Vec<Box<dyn Problem>>,
    /// The places that other programs read differently.
    pub warnings: Vec<String>,
}

/// Reads or generates a source.
pub fn load(source: &Source) -> Result<Loaded, LoadError> {
    if let Some(linear) = linear::read(source)? {
        let warnings = linear.warnings.clone();
        let problems: Vec<Box<dyn Problem>> = vec![Box::new(linear)];
        return Ok(Loaded { problems, warnings });
    }
    if let Some(queries) = script::read(source)? {
        let problems = queries.into_iter().map(|it| Box::new(it) as _).collect();
        let warnings = Vec::new();
        return Ok(Loaded { problems, warnings });
    }
    let selection = temporal::read(source)?.with_checks()?;
    Ok(Loaded {
        problems: selection.problems(),
        warnings: selection.warnings.iter().map(ToString::to_string).collect(),
    })
}

/// A generator's problem. A model's `expect` is replaced if one is given.
pub(crate) fn generate(source: &Source, expect: Option<Verdict>) -> Option<Box<dyn Problem>> {
    if let Some(mut queries) = script::read(source).ok()? {
        return Some(Box::new(queries.pop()?));
    }
    match linear::read(source).ok()? {
        Some(linear) => Some(Box::new(linear)),
        None => temporal::generate(source, expect),
    }
}

impl Instance {
    /// A problem that this process holds, as text.
    pub fn of_problem(problem: &dyn Problem, expect: Option<Verdict>) -> Self {
        let (profile, text) = (problem.profile(), problem.to_file(expect));
        let origin = match profile.kind {
            ProblemKind::Temporal => Origin::Text(text),
            ProblemKind::Linear => Origin::Program(text),
            ProblemKind::Script => Origin::Script(text),
        };
        let reading = Reading {
            optimize: profile.wants_optimum,
            ..Reading::default()
        };
        Self {
            kind: profile.kind,
            ..Self::first(Source::new(origin, &reading))
        }
    }
}
