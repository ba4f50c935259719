//! Linear programs: is there a solution, and with `--optimize`, what is the best one?

mod floating;
mod shrink;

use std::fs::File;
use std::io;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use modecheck_budget::Budget;
use modecheck_checker::verify_program;
use modecheck_engine::backend::lp_of;
use modecheck_engine::{Options, answer_check, solve_program};
use modecheck_formats::{is_program_file, parse_mps, portable, read_program, show_free_mps};
use modecheck_lp::{LpError, Session};
use modecheck_model::certificate::{CertificateFile, ProgramProof};
use modecheck_model::linear_program::{LinearProgram, ObjectiveRow};
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{Model, Rational, Vector, Verdict};

use super::temporal::Temporal;
use super::{
    Accept, LoadError, Origin, Problem, ProblemKind, Profile, ProofFiles, Shape, Size, Source,
};
use crate::record::result::{Proved, RunResult};
use crate::record::row::Status;
use crate::wrong_lp::WrongLp;

/// A linear program, or the relaxation of one with integer columns.
#[derive(Clone)]
pub struct Linear {
    pub program: Arc<LinearProgram>,
    /// Whether the optimum is asked for.
    pub optimize: bool,
    /// The `NAME` of its instance.
    pub name: String,
    /// Whether the file has integer or semi-continuous columns.
    pub is_relaxed: bool,
    pub warnings: Vec<String>,
}

/// Reads or generates the source, if it asks a linear program's own question.
pub fn read(source: &Source) -> Result<Option<Linear>, LoadError> {
    let reading = &source.reading;
    // A formula is a question about the program's model, and a target or a constant is an error there too.
    if reading.formula.is_some() || reading.target.is_some() || !reading.set.is_empty() {
        return Ok(None);
    }
    let linear = match &source.origin {
        Origin::File(path) if is_program_file(path) => {
            let file = read_program(path)?;
            Linear {
                name: file.check_name,
                warnings: file.warnings.iter().map(ToString::to_string).collect(),
                ..Linear::new(file.program, reading.optimize)
            }
        }
        Origin::Program(text) => Linear::new(parse_mps(text)?, reading.optimize),
        Origin::Generated {
            family,
            seed,
            params,
        } => match modecheck_generators::program(family, *seed, params) {
            Some(program) => Linear::new(program?, reading.optimize),
            None => return Ok(None),
        },
        Origin::File(_) | Origin::Text(_) | Origin::Script(_) => return Ok(None),
    };
    match reading.check.clone() {
        Some(name) if name != linear.name => {
            let known = vec![linear.name];
            Err(LoadError::NoSuchCheck { name, known })
        }
        _ if linear.optimize && linear.program.objective.is_quadratic => Err(LoadError::Quadratic),
        _ => Ok(Some(linear)),
    }
}

impl Linear {
    fn new(program: LinearProgram, optimize: bool) -> Self {
        Self {
            is_relaxed: program.is_mixed(),
            program: program.relaxed().into(),
            optimize,
            name: "1".into(),
            warnings: Vec::new(),
        }
    }

    /// The same question about another program.
    fn about(&self, program: LinearProgram) -> Box<dyn Problem> {
        Box::new(Self::new(program, self.optimize))
    }

    /// The program, without its objective unless the optimum is asked for.
    fn asked(&self) -> LinearProgram {
        let mut program = LinearProgram::clone(&self.program);
        if !self.optimize {
            program.objective = ObjectiveRow::default();
        }
        program
    }

    /// The model that asks whether it is feasible.
    pub fn model(&self) -> Temporal {
        let model = LinearProgram::clone(&self.program).into_model().0.into();
        Temporal { model, check: 0 }
    }

    /// Runs a built-in back end. An exact one gives its proof too.
    pub fn solve(&self, options: &Options) -> (RunResult, Option<ProgramProof>) {
        let Some(backend) = lp_of(options.backend) else {
            let model = self.model();
            let mut result =
                RunResult::of_answer(&answer_check(&model.model, model.check(), options, None));
            result.no_optimum = Some(format!("`{}` gives verdicts alone", options.backend));
            return (result, None);
        };
        let budget = Budget::default().within(options.timeout);
        let session = Session::new(backend, &budget.cancelled_by(&options.cancel));
        let solved = match backend.is_exact() {
            true => solve_program(&self.program, self.optimize, &session).map(|proof| {
                let mut result = RunResult::with_verdict(proof.verdict());
                result.optimum = proof.optimum(&self.program);
                (result, Some(proof))
            }),
            false => floating::solve(&self.asked(), self.optimize, &session).map(|it| (it, None)),
        };
        let (mut result, proof) = solved.unwrap_or_else(|error| match error {
            LpError::Timeout => (RunResult::timeout(), None),
            LpError::OutOfRange(_) => (
                RunResult::without_verdict(Status::Unsupported, error.to_string()),
                None,
            ),
            _ => (
                RunResult::without_verdict(Status::Crash, error.to_string()),
                None,
            ),
        });
        (result.lp_calls, result.pivots) = (Some(session.calls().max(1)), Some(session.pivots()));
        result.nodes = Some(0);
        (result, proof)
    }

    /// What the proof shows of what is asked, or the first rule that it breaks.
    pub fn proved_by(&self, proof: &ProgramProof) -> Result<Proved, String> {
        verify_program(&self.program, proof).map_err(|why| why.to_string())?;
        Ok((
            proof.verdict(),
            proof.optimum(&self.program).filter(|_| self.optimize),
        ))
    }

    pub fn certificate_file(&self, proof: ProgramProof) -> CertificateFile {
        CertificateFile::of_program(&self.program, &self.name, proof)
    }
}

/// A schedule of a [program's model](LinearProgram::into_model) that leads to this solution.
pub fn schedule_to(model: &Model, point: &Vector) -> Schedule {
    let way = point.plus(&-&model.start);
    // Each mode moves one variable at unit speed.
    let times = model
        .modes
        .iter()
        .map(|mode| mode.rates.dot(&way))
        .enumerate();
    let runs = times.filter(|(_, time)| time.is_positive());
    Schedule {
        prefix: runs.map(|(mode, time)| Step::Run(mode, time)).collect(),
        ending: Ending::Loop(vec![Step::Run(0, Rational::ONE)]),
    }
}

impl Problem for Linear {
    fn profile(&self) -> Profile {
        let LinearProgram { rows, columns, .. } = &*self.program;
        Profile {
            name: self.name.clone(),
            kind: ProblemKind::Linear,
            wants_optimum: self.optimize,
            constant: self.program.objective.constant.clone(),
            expect: None,
            has_siblings: false,
            fragment: "{F}".into(),
            vars: columns.len() as u64,
            modes: None,
            zones: None,
            constraints: rows.len() as u64,
            nonzeros: rows
                .iter()
                .map(|row| row.terms.entries().len() as u64)
                .sum(),
        }
    }

    fn is_in_class(&self) -> bool {
        true
    }

    fn to_file(&self, _expect: Option<Verdict>) -> String {
        show_free_mps(&portable(&self.asked()))
    }

    fn remark(&self) -> Option<&'static str> {
        self.optimize
            .then_some("The question is its optimum: pass --optimize.")
    }

    fn as_model(&self) -> Result<Temporal, String> {
        Ok(self.model())
    }

    fn as_program(&self) -> Result<LinearProgram, String> {
        Ok(self.asked())
    }

    fn own_file(&self) -> Option<&Linear> {
        Some(self)
    }

    fn mutate(&self, _partner: &dyn Problem, seed: u64) -> Option<Box<dyn Problem>> {
        Some(self.about(modecheck_generators::mutate_program(&self.program, seed)))
    }

    fn solve_to_file(&self, options: &Options, path: &Path) -> io::Result<RunResult> {
        let (mut result, proof) = self.solve(options);
        // A measured process's reply must be short.
        result.lp_answer = None;
        if let Some(proof) = proof {
            let file = File::create(path)?;
            self.certificate_file(proof).write(&file)?;
            result.certificate_bytes = Some(file.metadata()?.len());
        }
        Ok(result)
    }

    fn verify(&self, file: CertificateFile) -> Result<Proved, String> {
        let proof = file.checks.first().and_then(|entry| entry.program.as_ref());
        self.proved_by(proof.ok_or("it holds no proof for a linear program")?)
    }

    fn solve_and_check(&self, options: &Options) -> RunResult {
        match RunResult::timed(|| self.solve(options)) {
            ((result, Some(proof)), times) => result
                .with_times(times)
                .verified_by(|| self.proved_by(&proof)),
            ((result, None), times) => {
                floating::checked(&self.asked(), options.backend, result.with_times(times))
            }
        }
    }

    fn prove(&self, options: &Options) -> ProofFiles {
        let certificate = self.solve(options).1.and_then(|proof| {
            let mut text = Vec::new();
            self.certificate_file(proof).write(&mut text).ok()?;
            String::from_utf8(text).ok()
        });
        ProofFiles {
            schedule: None,
            certificate,
        }
    }

    fn wrong_lp(&self, options: &Options) -> Option<WrongLp> {
        floating::audit(&self.asked(), options)
    }

    fn size(&self) -> Size {
        shrink::size(&self.program)
    }

    fn shape(&self) -> Shape {
        shrink::shape(&self.program)
    }

    fn anonymous(&self) -> Box<dyn Problem> {
        self.about(portable(&self.asked()))
    }

    fn shrink(&self, accept: Accept) -> ControlFlow<()> {
        shrink::minimise(self.asked(), |program| accept(self.about(program.clone())))
    }
}
