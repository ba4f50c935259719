//! SMT-LIB scripts: can the assertions of one `check-sat` all hold?

mod own_file;
mod returned;
mod shrink;
mod values;

use std::fs::File;
use std::io;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use modecheck_checker::verify_script;
use modecheck_engine::Options;
use modecheck_engine::script::solve_script;
use modecheck_formats::smtlib::{self, ModelRequest, WriteOptions, write_query};
use modecheck_generators::{Conjunction, mutate_script};
use modecheck_model::Verdict;
use modecheck_model::certificate::{CertificateFile, Entry, ScriptProof};
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::script::{Assertion, Query, Script, Sort, Term, TermId};

use super::temporal::Temporal;
use super::{
    Accept, LoadError, Origin, Problem, ProblemKind, Profile, ProofFiles, Reading, Shape, Size,
    Source,
};
use crate::record::result::{Proved, RunResult};
use crate::record::row::Status;

/// One `check-sat` of a script.
#[derive(Clone)]
pub struct ScriptQuery {
    pub script: Arc<Script>,
    /// From 0.
    pub index: usize,
}

/// Reads or generates the queries that are asked for, if the source is a script. There is at least one.
pub fn read(source: &Source) -> Result<Option<Vec<ScriptQuery>>, LoadError> {
    let script = match &source.origin {
        Origin::File(path) if smtlib::is_script_file(path) => smtlib::read_script(path)?,
        Origin::Script(text) => smtlib::parse_script(text)?,
        Origin::Generated {
            family,
            seed,
            params,
        } => match modecheck_generators::family(family)?.script(*seed, params) {
            Some(conjunction) => script_of(conjunction?),
            None => return Ok(None),
        },
        Origin::File(_) | Origin::Text(_) | Origin::Program(_) => return Ok(None),
    };
    select(script, &source.reading).map(Some)
}

/// The queries of a script that are asked for. There is at least one.
pub fn select(script: Script, reading: &Reading) -> Result<Vec<ScriptQuery>, LoadError> {
    reading.refuse_set("an SMT-LIB script")?;
    if reading.target.is_some() {
        return Err(LoadError::NotANet);
    } else if reading.formula.is_some() {
        return Err(LoadError::FormulaForScript);
    }
    let (count, script) = (script.query_count(), Arc::new(script));
    let mut queries = Vec::from_iter((0..count).map(|index| ScriptQuery {
        script: Arc::clone(&script),
        index,
    }));
    queries.retain(|query| reading.check.as_ref().is_none_or(|it| *it == query.name()));
    match reading.check.clone() {
        _ if count == 0 => Err(LoadError::NoQueries),
        Some(name) if queries.is_empty() => Err(LoadError::NoSuchQuery { name, count }),
        _ => Ok(queries),
    }
}

fn script_of(conjunction: Conjunction) -> Script {
    let query = Query {
        assertions: Vec::from_iter(conjunction.assertions.into_iter().map(Assertion::from)),
        expect: conjunction.expect,
    };
    Script::of_query(conjunction.logic, conjunction.terms, query)
}

/// The text of a generated script, with its `:status` if that is known.
pub fn show(conjunction: Conjunction) -> String {
    let expect = conjunction.expect;
    ScriptQuery::from(conjunction).to_file(expect)
}

impl From<Conjunction> for ScriptQuery {
    fn from(conjunction: Conjunction) -> Self {
        let script = script_of(conjunction).into();
        Self { script, index: 0 }
    }
}

impl ScriptQuery {
    /// The `NAME` of its instance: its position, from 1.
    pub fn name(&self) -> String {
        (self.index + 1).to_string()
    }

    fn roots(&self) -> Vec<TermId> {
        self.script.query(self.index).roots()
    }

    /// The query without the rest of its script, and without an `expect`.
    fn conjunction(&self) -> Conjunction {
        let whole = Conjunction {
            logic: self.script.logic,
            terms: self.script.terms.clone(),
            assertions: self.roots(),
            expect: None,
        };
        whole.compacted()
    }

    fn written(&self, options: WriteOptions) -> String {
        let (script, query) = (&self.script, self.script.query(self.index));
        write_query(&script.terms, script.logic, &query.assertions, &options)
    }

    /// The query alone and without its `:status`, which some solvers would heed.
    pub fn for_tool(&self, asks_for_model: bool) -> String {
        let model = match asks_for_model {
            true => ModelRequest::GetModel,
            false => ModelRequest::None,
        };
        self.written(WriteOptions {
            status: None,
            model,
        })
    }

    /// Runs a built-in back end. There is a proof for each `sat`, and for `unsat` if it is asked for.
    pub fn solve(&self, options: &Options) -> (RunResult, Option<ScriptProof>) {
        match solve_script(&self.script.terms, &self.roots(), options) {
            Ok(answer) => (
                RunResult::of_outcome(&answer.outcome, &answer.counters),
                answer.proof,
            ),
            Err(error) => (
                RunResult::without_verdict(Status::Crash, error.to_string()),
                None,
            ),
        }
    }

    /// What the proof proves, or why it proves nothing.
    pub fn proved_by(&self, proof: &ScriptProof) -> Result<Proved, String> {
        let verdict = verify_script(&self.script.terms, &self.roots(), proof);
        Ok((verdict.map_err(|why| why.to_string())?, None))
    }

    fn write_proof(&self, proof: ScriptProof, out: impl io::Write) -> io::Result<()> {
        let mut file = CertificateFile::for_script(&self.script.terms);
        file.checks.push(Entry {
            name: self.name(),
            verdict: Some(proof.verdict()),
            script: Some(proof),
            ..Entry::default()
        });
        file.write(out)
    }
}

impl Problem for ScriptQuery {
    /// `vars` counts the constants of both sorts, `constraints` the comparisons of numbers, and
    /// `nonzeros` the arguments of all different subterms.
    fn profile(&self) -> Profile {
        let terms = &self.script.terms;
        let subterms = terms.subterms(&self.roots());
        let sum = |weight: &dyn Fn(TermId) -> usize| -> u64 {
            subterms.iter().map(|&term| weight(term) as u64).sum()
        };
        let is_atom = |term| {
            let first = terms.arguments(term).first();
            terms.sort(term) == Sort::Bool && first.is_some_and(|&it| terms.sort(it) == Sort::Real)
        };
        Profile {
            name: self.name(),
            kind: ProblemKind::Script,
            wants_optimum: false,
            constant: Default::default(),
            expect: self.script.expect(self.index),
            has_siblings: self.script.query_count() > 1,
            fragment: self.script.logic.symbol().into(),
            vars: sum(&|term| matches!(terms.get(term), Term::Constant(_)).into()),
            modes: None,
            zones: None,
            constraints: sum(&|term| is_atom(term).into()),
            nonzeros: sum(&|term| terms.arguments(term).len()),
        }
    }

    fn is_in_class(&self) -> bool {
        true
    }

    fn to_file(&self, status: Option<Verdict>) -> String {
        let model = ModelRequest::None;
        self.written(WriteOptions { status, model })
    }

    fn as_model(&self) -> Result<Temporal, String> {
        Err("an SMT-LIB script is no model".into())
    }

    fn as_program(&self) -> Result<LinearProgram, String> {
        Err("an SMT-LIB script is no linear program".into())
    }

    fn as_script(&self) -> Option<&ScriptQuery> {
        Some(self)
    }

    fn mutate(&self, partner: &dyn Problem, seed: u64) -> Option<Box<dyn Problem>> {
        let partner = partner.as_script().unwrap_or(self).conjunction();
        let mutant = mutate_script(&self.conjunction(), &partner, seed);
        Some(Box::new(Self::from(mutant)))
    }

    fn solve_to_file(&self, options: &Options, path: &Path) -> io::Result<RunResult> {
        let (mut result, proof) = self.solve(options);
        if let Some(proof) = proof {
            let file = File::create(path)?;
            self.write_proof(proof, &file)?;
            result.certificate_bytes = Some(file.metadata()?.len());
        }
        Ok(result)
    }

    fn verify(&self, file: CertificateFile) -> Result<Proved, String> {
        let proof = file.checks.first().and_then(|entry| entry.script.as_ref());
        self.proved_by(proof.ok_or("it holds no proof for a script")?)
    }

    fn solve_and_check(&self, options: &Options) -> RunResult {
        let ((result, proof), times) = RunResult::timed(|| self.solve(options));
        match proof {
            Some(proof) => (result.with_times(times)).verified_by(|| self.proved_by(&proof)),
            None => result.with_times(times),
        }
    }

    /// The certificate is for the query as a file of its own, which is how a finding has it.
    fn prove(&self, options: &Options) -> ProofFiles {
        let certificate = || {
            let script = smtlib::parse_script(&self.to_file(None)).ok()?.into();
            let (alone, mut text) = (Self { script, index: 0 }, Vec::new());
            (alone.write_proof(alone.solve(options).1?, &mut text)).ok()?;
            String::from_utf8(text).ok()
        };
        ProofFiles {
            schedule: None,
            certificate: certificate(),
        }
    }

    fn size(&self) -> Size {
        shrink::size(&self.conjunction())
    }

    fn shape(&self) -> Shape {
        shrink::shape(&self.conjunction())
    }

    fn anonymous(&self) -> Box<dyn Problem> {
        Box::new(Self::from(self.conjunction()))
    }

    fn shrink(&self, accept: Accept) -> ControlFlow<()> {
        shrink::minimise(self.conjunction(), |smaller| {
            accept(Box::new(Self::from(smaller.legalised())))
        })
    }
}
