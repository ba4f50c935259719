//! What a worker process does. It keeps the last model, which the next task is likely to be about.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::io;
use std::time::Instant;

use modecheck_formats as format;
use modecheck_model::plan::Plan;
use modecheck_model::{Model, Optimum, Verdict};
use modecheck_paper::Fragment;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::attempt::Verification;
use super::solve::Job;
use super::{Attempt, Instance, LoadError, Selection, Source};
use crate::campaign::row::Proof;
use crate::certificate::verify_check;
use crate::minimize::answer_check;
use crate::process::worker;
use crate::trial::errand::Errand;
use crate::{Answer, Certificate, DecideError};

const NO_LP: &str =
    "it is no linear program, which takes a mode and a formula `F Z` with a convex Z";

/// A format in which a program can be given an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub(crate) enum Form {
    /// The model language
    Mms,
    /// SMT-LIB 2, in the logic QF_LRA
    Smt2,
    /// A linear program with integer coefficients, where the instance is one
    Mps,
}

/// An instance in some form.
pub(crate) struct Rendered {
    pub text: String,
    pub unsat_is_conclusive: bool,
}

/// What the harness knows of a check without holding its model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Profile {
    pub check: usize,
    pub name: String,
    pub expect: Option<Verdict>,
    pub fragment: String,
    pub sizes: Sizes,
    /// Those of its file, if it is the first check.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Sizes {
    pub vars: u64,
    pub modes: u64,
    pub zones: u64,
    pub constraints: u64,
    pub nonzeros: u64,
}

/// A verdict, and perhaps an optimum.
pub(super) type Claim = (Verdict, Option<Optimum>);

/// Each task's comment gives the type of its result.
#[derive(Serialize, Deserialize)]
pub(super) enum Task {
    /// `Vec<Profile>`
    Survey(Source),
    /// `bool`: whether the instance is in the decided class.
    Classify(Instance),
    /// `bool`: whether `unsat` for the file means `unsat` for the instance.
    Export {
        instance: Instance,
        form: Form,
        depth: Option<usize>,
        path: OsString,
    },
    /// `bool`: whether the instance's model has other checks.
    HasSiblings(Instance),
    /// `String`: the instance as a model of its own, with its `expect`.
    Show(Instance),
    /// `Verification`, of the claim that this certificate file proves this.
    Verify(Instance, OsString, Claim),
    /// `Attempt`, with its certificate verified.
    Solve(Job),
    /// As the errand says. It names its own back end.
    Errand(Errand, Job),
}

/// Why a helper process has no result.
#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Fault {
    /// The model cannot be read.
    Refused(String),
    /// The instance has no such form.
    Unsupported(String),
    /// A file cannot be written or read back, which says nothing of the instance.
    Disk(String),
}

impl Fault {
    pub fn disk(path: &OsStr, error: &io::Error) -> Self {
        Self::Disk(format!("{}: {error}", path.display()))
    }
}

impl From<LoadError> for Fault {
    fn from(error: LoadError) -> Self {
        Self::Refused(error.reason())
    }
}

impl Form {
    pub const ALL: [Self; 3] = [Self::Mms, Self::Smt2, Self::Mps];

    /// What stands for it in a command.
    pub fn placeholder(self) -> &'static str {
        match self {
            Self::Mms => "{}",
            Self::Smt2 => "{smt2}",
            Self::Mps => "{mps}",
        }
    }

    /// The name of its file, from whose ending programs guess the format.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Mms => "instance.mms",
            Self::Smt2 => "instance.smt2",
            Self::Mps => "instance.mps",
        }
    }

    /// One check in this form, with no trace of its `expect`, or why it has no such form.
    pub fn render(
        self,
        model: &Model,
        check: usize,
        depth: Option<usize>,
    ) -> Result<Rendered, String> {
        let formula = &model.checks[check].formula;
        let mut unsat_is_conclusive = true;
        let text = match self {
            Self::Mms => alone(model, check, None).to_string(),
            Self::Mps => format::write_mps(model, formula).ok_or(NO_LP)?,
            Self::Smt2 => {
                let export = modecheck_smt::export(model, formula, depth);
                let export = export.map_err(|why| why.to_string())?;
                unsat_is_conclusive = export.unsat_is_conclusive;
                export.text
            }
        };
        Ok(Rendered {
            text,
            unsat_is_conclusive,
        })
    }
}

/// The model with just this check.
fn alone(model: &Model, check: usize, expect: Option<Verdict>) -> Model {
    let mut check = model.checks[check].clone();
    check.expect = expect;
    model.with_check(check)
}

/// The worker process.
pub(crate) fn serve() -> io::Result<()> {
    let mut last = LastModel::default();
    worker::serve(|task| carry_out(task, &mut last))
}

#[derive(Default)]
struct LastModel(Option<(Source, Selection)>);

impl LastModel {
    fn load(&mut self, source: &Source) -> Result<&Selection, LoadError> {
        // The old model goes before the new one is read.
        let loaded = match self.0.take().filter(|(last, _)| last == source) {
            Some(loaded) => loaded,
            None => (source.clone(), source.load()?.with_checks()?),
        };
        Ok(&self.0.insert(loaded).1)
    }
}

fn carry_out(task: Task, last: &mut LastModel) -> Result<Value, Fault> {
    Ok(match task {
        Task::Survey(source) => {
            let selection = last.load(&source)?;
            let mut profiles = survey(&selection.model, &selection.checks);
            profiles[0].warnings = selection.warnings.iter().map(ToString::to_string).collect();
            result(profiles)
        }
        Task::HasSiblings(instance) => result(last.load(&instance.source)?.model.checks.len() > 1),
        Task::Classify(Instance { source, check }) => {
            let model = &last.load(&source)?.model;
            result(
                Plan::new(model, &model.checks[check].formula)
                    .weakening()
                    .is_none(),
            )
        }
        Task::Export {
            instance,
            form,
            depth,
            path,
        } => {
            let model = &last.load(&instance.source)?.model;
            let rendered = form.render(model, instance.check, depth);
            let rendered = rendered.map_err(Fault::Unsupported)?;
            fs::write(&path, rendered.text).map_err(|error| Fault::disk(&path, &error))?;
            result(rendered.unsat_is_conclusive)
        }
        Task::Show(Instance { source, check }) => {
            let model = &last.load(&source)?.model;
            result(alone(model, check, model.checks[check].expect).to_string())
        }
        Task::Verify(Instance { source, check }, path, claimed) => {
            let model = &last.load(&source)?.model;
            let started = Instant::now();
            let bytes = fs::read(&path).map_err(|error| Fault::disk(&path, &error))?;
            let certificate = Certificate::parse(&bytes, "").map_err(|why| why.to_string());
            drop(bytes);
            let proved = certificate.and_then(|proof| proved_by(model, check, &proof));
            result(verification(proved, claimed, started))
        }
        Task::Solve(job) => result(solve(&job, &last.load(&job.instance.source)?.model)),
        Task::Errand(errand, job) => {
            let options = job.options(Instant::now());
            errand.carry_out(&last.load(&job.instance.source)?.model, options)
        }
    })
}

fn result(value: impl Serialize) -> Value {
    serde_json::to_value(value).expect("a task's result is plain data")
}

pub(crate) fn survey(model: &Model, checks: &[usize]) -> Vec<Profile> {
    let constraints = || model.zones.iter().flat_map(|zone| &zone.constraints);
    let rates = model.modes.iter().map(|mode| &mode.rates);
    let vectors = rates.chain(constraints().map(|constraint| &constraint.terms));
    let sizes = Sizes {
        vars: model.vars.len() as u64,
        modes: model.modes.len() as u64,
        zones: model.zones.len() as u64,
        constraints: constraints().count() as u64,
        nonzeros: vectors.map(|vector| vector.entries().len() as u64).sum(),
    };
    let profile = |&check: &usize| Profile {
        check,
        name: model.check_name(check),
        expect: model.checks[check].expect,
        fragment: Fragment::of(&model.checks[check].formula).to_string(),
        sizes,
        warnings: Vec::new(),
    };
    checks.iter().map(profile).collect()
}

fn solve(job: &Job, model: &Model) -> Attempt {
    let (check, started) = (job.instance.check, Instant::now());
    let answer = answer_check(model, &model.checks[check], &job.options(started));
    examined(model, check, answer, started)
}

/// The attempt that an answer stands for, with its certificate verified.
pub(crate) fn examined(
    model: &Model,
    check: usize,
    answer: Result<Answer, DecideError>,
    started: Instant,
) -> Attempt {
    let attempt = Attempt {
        wall_s: Some(started.elapsed().as_secs_f64()),
        ..Attempt::of_answer(&answer)
    };
    match (attempt.verdict, full_certificate(answer)) {
        (Some(verdict), Some(certificate)) => {
            let (claimed, started) = ((verdict, attempt.optimum.clone()), Instant::now());
            let proved = proved_by(model, check, &certificate);
            attempt.verified(verification(proved, claimed, started))
        }
        _ => attempt,
    }
}

/// The answer's certificate, unless that leaves out its optimum, which would then pass for proved.
pub(super) fn full_certificate(answer: Result<Answer, DecideError>) -> Option<Certificate> {
    let answer = answer.ok()?;
    let has_optimum = matches!(answer.optimum, Some(Ok(_)));
    (answer.certificate).filter(|certificate| certificate.optimum.is_some() == has_optimum)
}

fn proved_by(model: &Model, check: usize, certificate: &Certificate) -> Result<Claim, String> {
    verify_check(model, check, certificate).map_err(|why| why.to_string())
}

fn verification(proved: Result<Claim, String>, claimed: Claim, started: Instant) -> Verification {
    let objection = match proved {
        Ok(proved) if proved == claimed => None,
        Ok((_, Some(optimum))) => Some(format!("it proves the optimum {optimum}")),
        Ok((verdict, None)) => Some(format!("it proves {verdict}")),
        Err(why) => Some(why),
    };
    let (proof, reason) = match objection {
        None => (Proof::Valid, String::new()),
        Some(why) => (Proof::Invalid, format!("invalid certificate: {why}")),
    };
    Verification {
        proof,
        reason,
        seconds: Some(started.elapsed().as_secs_f64()),
    }
}
