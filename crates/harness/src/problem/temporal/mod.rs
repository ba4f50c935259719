//! Temporal problems: does some schedule of a model satisfy a formula?

mod guess;
mod read;
mod shrink;

use std::fs::File;
use std::io;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use modecheck_checker::{Replayed, replay_joint};
use modecheck_engine::certificate::{from_entry, has_optimum, into_entry, verify_check};
use modecheck_engine::is_in_class;
use modecheck_engine::{Answer, Certificate, DecideError, Options, answer_check, first_wrong_lp};
use modecheck_formats::{program_of, show_joint_schedule, show_schedule};
use modecheck_generators::transform::Transform;
use modecheck_model::certificate::CertificateFile;
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::plant::{is_plain, listed};
use modecheck_model::schedule::{Ending, JointSchedule};
use modecheck_model::{Check, Measure, Model, Verdict};
use modecheck_paper::Fragment;

pub use self::read::{Selection, read, select};
use super::{Accept, Problem, ProblemKind, Profile, ProofFiles, Shape, Size};
use crate::record::result::{Proved, RunResult};
use crate::record::row::Proof;
use crate::wrong_lp::WrongLp;

pub(super) const NO_LP: &str =
    "it is no linear program, which takes a mode and a formula `F Z` with a convex Z";

/// One check of a model.
#[derive(Clone)]
pub struct Temporal {
    pub model: Arc<Model>,
    pub check: usize,
}

impl Selection {
    pub fn problems(&self) -> Vec<Box<dyn Problem>> {
        let problem = |&check| -> Box<dyn Problem> {
            let model = Arc::clone(&self.model);
            Box::new(Temporal { model, check })
        };
        self.checks.iter().map(problem).collect()
    }
}

/// A generator's model, whose `expect` is replaced if one is given.
pub(super) fn generate(
    source: &super::Source,
    expect: Option<Verdict>,
) -> Option<Box<dyn Problem>> {
    let mut model = Arc::unwrap_or_clone(read(source).ok()?.model);
    model.checks[0].expect = expect.or(model.checks[0].expect);
    Some(first_check(model))
}

fn first_check(model: Model) -> Box<dyn Problem> {
    let model = model.into();
    Box::new(Temporal { model, check: 0 })
}

impl Temporal {
    pub(super) fn check(&self) -> &Check {
        &self.model.checks[self.check]
    }

    /// The model with just this check, and no `expect` or another one.
    fn alone(&self, expect: Option<Verdict>) -> Model {
        let mut check = self.check().clone();
        check.expect = expect;
        self.model.with_check(check)
    }

    /// The same check of a plain model, for the exports that know no other.
    pub(super) fn over_joint_modes(&self) -> Result<Self, String> {
        if is_plain(&self.model) {
            return Ok(self.clone());
        }
        let plain = listed(&self.model, &self.check().formula).map_err(|why| why.to_string())?;
        let mut check = self.check().clone();
        check.formula = plain.formula;
        let model = plain.model.with_check(check).into();
        Ok(Self { model, check: 0 })
    }

    fn answer(&self, options: &Options) -> Result<Answer, DecideError> {
        answer_check(&self.model, self.check(), options, None)
    }

    fn proved_by(&self, certificate: &Certificate) -> Result<Proved, String> {
        let proved = verify_check(&self.model, self.check(), certificate);
        proved.map_err(|why| why.to_string())
    }

    /// Why the schedule is no witness, if replay shows that.
    fn objection(&self, schedule: &JointSchedule) -> Option<String> {
        match replay_joint(&self.model, &self.check().formula, schedule) {
            Ok(Replayed::False(failure)) => Some(failure.to_string()),
            Ok(Replayed::True | Replayed::Unknown(_)) => None,
            Err(why) => Some(why.to_string()),
        }
    }
}

/// The answer's certificate, unless that leaves out its optimum, which would then pass for proved.
fn full_certificate(answer: Result<Answer, DecideError>) -> Option<Certificate> {
    let answer = answer.ok()?;
    let needs_optimum = matches!(answer.optimum, Some(Ok(_)));
    (answer.certificate).filter(|certificate| has_optimum(certificate) == needs_optimum)
}

impl Problem for Temporal {
    fn profile(&self) -> Profile {
        let model = &self.model;
        let constraints = || model.zones.iter().flat_map(|zone| &zone.constraints);
        let rates = model.modes.iter().map(|mode| &mode.rates);
        let vectors = rates.chain(constraints().map(|constraint| &constraint.terms));
        Profile {
            name: model.check_name(self.check),
            kind: ProblemKind::Temporal,
            wants_optimum: self.check().objective.is_some(),
            constant: Default::default(),
            expect: self.check().expect,
            has_siblings: model.checks.len() > 1,
            fragment: Fragment::of(&self.check().formula).to_string(),
            vars: model.vars.len() as u64,
            modes: Some(model.modes.len() as u64),
            zones: Some(model.zones.len() as u64),
            constraints: constraints().count() as u64,
            nonzeros: vectors.map(|vector| vector.entries().len() as u64).sum(),
        }
    }

    fn is_in_class(&self) -> bool {
        is_in_class(&self.model, &self.check().formula)
    }

    fn to_file(&self, expect: Option<Verdict>) -> String {
        self.alone(expect).to_string()
    }

    fn remark(&self) -> Option<&'static str> {
        let remark = "With no mode there is no schedule, so every formula is unsat.";
        self.model.modes.is_empty().then_some(remark)
    }

    fn as_model(&self) -> Result<Temporal, String> {
        Ok(self.clone())
    }

    fn as_program(&self) -> Result<LinearProgram, String> {
        let plain = self.over_joint_modes()?;
        let (model, check) = (&plain.model, plain.check());
        let mut program = program_of(model, &check.formula).ok_or(NO_LP)?;
        if let Some(total) = check
            .objective
            .as_ref()
            .filter(|it| it.measure == Measure::Total)
        {
            program.objective.is_maximized = total.is_maximized;
            let total = if total.is_maximized {
                &total.mirrored()
            } else {
                total
            };
            program.objective.name = "total".into();
            program.objective.terms = total.rates(model);
            program.objective.constant = total.at_start(model);
        }
        Ok(program)
    }

    fn mutate(&self, _partner: &dyn Problem, seed: u64) -> Option<Box<dyn Problem>> {
        let all = match is_plain(&self.model) {
            true => Transform::FOR_PLAIN_MODELS,
            false => Transform::ALL,
        };
        let transform = all[(seed % all.len() as u64) as usize];
        Some(first_check(transform.apply(&self.alone(None), seed).ok()?))
    }

    fn solve_to_file(&self, options: &Options, path: &Path) -> io::Result<RunResult> {
        let answer = self.answer(options);
        let mut result = RunResult::of_answer(&answer);
        if let Some(certificate) = full_certificate(answer) {
            // The process is about to end, and freeing a large proof would count as solving.
            let contents = Box::leak(Box::new(CertificateFile {
                fingerprint: String::new(),
                checks: vec![into_entry(certificate, String::new())],
            }));
            let file = File::create(path)?;
            contents.write(&file)?;
            result.certificate_bytes = Some(file.metadata()?.len());
        }
        Ok(result)
    }

    fn verify(&self, file: CertificateFile) -> Result<Proved, String> {
        let certificate = file.checks.into_iter().next().and_then(from_entry);
        self.proved_by(&certificate.ok_or("it holds no proof for a model")?)
    }

    fn solve_and_check(&self, options: &Options) -> RunResult {
        let (mut answer, times) = RunResult::timed(|| self.answer(options));
        let mut result = RunResult::of_answer(&answer).with_times(times);
        let schedule = answer.as_mut().ok().and_then(|it| it.joint_schedule.take());
        if let Some(certificate) = full_certificate(answer).filter(|_| result.verdict.is_some()) {
            result = result.verified_by(|| self.proved_by(&certificate));
        }
        if result.proof != Some(Proof::Invalid)
            && let Some(why) = schedule.and_then(|schedule| self.objection(&schedule))
        {
            result.proof = Some(Proof::Invalid);
            result.reason = format!("its schedule is no witness: {why}");
        }
        result
    }

    fn prove(&self, options: &Options) -> ProofFiles {
        let (model, Ok(answer)) = (&self.model, self.answer(options)) else {
            return ProofFiles::default();
        };
        let certificate = answer.certificate.and_then(|certificate| {
            let mut text = Vec::new();
            (certificate.write(model, &model.check_name(self.check), &mut text)).ok()?;
            String::from_utf8(text).ok()
        });
        let periodic = answer.schedule.filter(|it| it.ending != Ending::Continues);
        ProofFiles {
            schedule: periodic.map(|schedule| show_schedule(model, &schedule)),
            certificate,
        }
    }

    fn wrong_lp(&self, options: &Options) -> Option<WrongLp> {
        let mistake = first_wrong_lp(&self.model, &self.check().formula, options)?;
        WrongLp::new(&mistake, options.backend)
    }

    fn guess_witness(&self, guesses: usize) -> Option<String> {
        let witness = guess::guess_witness(&self.model, &self.check().formula, guesses)?;
        Some(show_joint_schedule(&self.model, &witness))
    }

    fn size(&self) -> Size {
        shrink::size(&self.alone(None))
    }

    fn shape(&self) -> Shape {
        shrink::shape(&self.alone(None))
    }

    fn anonymous(&self) -> Box<dyn Problem> {
        let mut model = self.alone(None);
        model.checks[0].name = None;
        first_check(model)
    }

    fn shrink(&self, accept: Accept) -> ControlFlow<()> {
        shrink::minimise(self.alone(None), |model| accept(first_check(model.clone())))
    }
}
