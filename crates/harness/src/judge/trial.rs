//! One instance with its runs: the state from which its rows, its ruling and its finding come.

use std::collections::BTreeSet;
use std::sync::Arc;

use modecheck_model::{OptimalValue, Verdict};

use super::ruling::{Known, Opinion, Ruling, judge};
use crate::problem::{Benchmark, Instance, Problem, ProblemKind, Profile};
use crate::record::meta::Meta;
use crate::record::result::{OTHER_QUESTION, RunResult};
use crate::record::row::{Disagreement, Proof, RunRow, Status};
use crate::tool::Tool;
use crate::wrong_lp::WrongLp;

/// The `NAME` in the rows of a file that cannot be read.
const UNREADABLE: &str = "1";

/// An instance, and what the tools have said of it.
pub struct Trial {
    pub instance: Instance,
    pub known: Known,
    pub runs: Vec<Run>,
    /// The columns that all its rows share.
    common: RunRow,
    /// That of its campaign, if it is part of one.
    meta: Option<Arc<Meta>>,
    /// A guessed witness that refutes `unsat`.
    pub(super) witness: Option<String>,
    /// How many guesses have been made.
    pub(super) guesses: usize,
}

/// The repetitions in which a tool said one thing. So judging costs the same however many there are.
pub struct Run {
    pub tool: Tool,
    pub reps: BTreeSet<u32>,
    /// That of the first of them.
    pub result: RunResult,
    /// Whether an earlier start of the campaign made it, so that there is no log.
    pub is_resumed: bool,
    /// The `status` that its first row had when it was written.
    first_status: Status,
    /// If it is at fault: the LP that it got wrong, and what accounts for that.
    pub wrong_lp: Option<WrongLp>,
}

impl Trial {
    /// A trial with no runs. A file that cannot be read has no profile.
    pub fn new(instance: Instance, profile: Option<&Profile>) -> Self {
        let common = RunRow {
            instance: profile.map_or(UNREADABLE, |it| &it.name).into(),
            expected: profile.and_then(|it| it.expect),
            vars: profile.map(|it| it.vars),
            modes: profile.and_then(|it| it.modes),
            zones: profile.and_then(|it| it.zones),
            constraints: profile.map(|it| it.constraints),
            nonzeros: profile.map(|it| it.nonzeros),
            fragment: profile.map(|it| it.fragment.clone()).unwrap_or_default(),
            ..RunRow::default()
        };
        Self {
            known: Known {
                expected: common.expected,
                constructed: instance.source.is_constructed(),
                constant: profile.map(|it| it.constant.clone()).unwrap_or_default(),
                is_script: instance.kind == ProblemKind::Script,
                ..Known::default()
            },
            instance,
            runs: Vec::new(),
            common,
            meta: None,
            witness: None,
            guesses: 0,
        }
    }

    /// A trial of a problem that this process holds. Its `expect` counts as built in.
    pub fn of_problem(problem: &dyn Problem) -> Self {
        let profile = problem.profile();
        let mut trial = Self::new(
            Instance::of_problem(problem, profile.expect),
            Some(&profile),
        );
        trial.known.constructed = true;
        trial
    }

    /// Fills in the columns that say which benchmark it is of, and where it runs.
    pub fn named(mut self, benchmark: &Benchmark, hash: String, meta: &Arc<Meta>) -> Self {
        self.meta = Some(Arc::clone(meta));
        self.common = RunRow {
            instance: format!("{}:{}", benchmark.name, self.common.instance),
            family: benchmark.family.clone(),
            params: benchmark.params.clone(),
            seed: benchmark.seed,
            model_hash: hash,
            host: meta.hardware.host.clone(),
            ..self.common
        };
        self
    }

    fn version_of(&self, tool: &Tool) -> &str {
        self.meta
            .as_ref()
            .map_or("", |meta| meta.version_of(&tool.name))
    }

    /// `PATH:NAME`
    pub fn name(&self) -> &str {
        &self.common.instance
    }

    /// Takes in a run that an earlier start of the campaign has left.
    pub fn resume(&mut self, tool: &Tool, rep: u32, said: Opinion) {
        let result = RunResult {
            verdict: said.verdict,
            optimum: said.optimum,
            proof: said.proof,
            class: said.class,
            reason: if said.is_advisory { OTHER_QUESTION } else { "" }.into(),
            ..RunResult::without_verdict(said.verdict.map_or(said.status, |_| Status::Ok), "")
        };
        if let Some(run) = self.insert(tool, rep, result) {
            (run.is_resumed, run.first_status) = (true, said.status);
        }
    }

    /// Takes in a run, and returns its row, judged by the runs so far.
    pub fn add(&mut self, tool: &Tool, rep: u32, result: RunResult) -> RunRow {
        let mut row = self.unjudged_row(tool, rep, &result);
        let is_new = self.insert(tool, rep, result).is_some();
        self.ruling().apply(&mut row);
        if let Some(run) = self.runs.last_mut().filter(|_| is_new) {
            run.first_status = row.status;
        }
        row
    }

    /// Returns the new run, unless the tool has said the same before.
    fn insert(&mut self, tool: &Tool, rep: u32, result: RunResult) -> Option<&mut Run> {
        let new = Run {
            tool: tool.clone(),
            reps: BTreeSet::from([rep]),
            first_status: result.status,
            result,
            is_resumed: false,
            wrong_lp: None,
        };
        let said = new.opinion();
        if let Some(same) = self.runs.iter_mut().find(|run| run.opinion() == said) {
            same.reps.insert(rep);
            return None;
        }
        self.runs.push(new);
        self.prefer_models();
        self.runs.last_mut()
    }

    /// Evaluating a script's model is far simpler than checking a refutation, so it is believed first.
    fn prefer_models(&mut self) {
        let proves = |run: &Run, verdict| {
            (run.result.verdict, run.result.proof) == (Some(verdict), Some(Proof::Valid))
        };
        let finder = self.runs.iter().find(|run| proves(run, Verdict::Sat));
        let Some(finder) = finder
            .filter(|_| self.known.is_script)
            .map(|run| run.tool.name.clone())
        else {
            return;
        };
        for run in self
            .runs
            .iter_mut()
            .filter(|run| proves(run, Verdict::Unsat))
        {
            run.result.proof = Some(Proof::Invalid);
            run.result.reason = format!(
                "its certificate verifies, yet the model of {finder} makes every assertion true: \
                 the fault is in the clauses or in the checker"
            );
        }
    }

    pub fn has(&self, tool: &Tool, rep: u32) -> bool {
        let mut runs = self.runs.iter();
        runs.any(|run| run.tool.name == tool.name && run.reps.contains(&rep))
    }

    /// The first run of the tool of this name.
    pub fn run_of(&self, name: &str) -> Option<&Run> {
        self.runs.iter().find(|run| run.tool.name == name)
    }

    pub fn ruling(&self) -> Ruling {
        judge(&self.known, self.runs.iter().map(Run::opinion).collect())
    }

    /// Whether a row that [`Self::add`] returned may have another `status` or `class` by now.
    pub fn has_outdated_status(&self) -> bool {
        let ruling = self.ruling();
        let has_class = |run: &Run| {
            run.wrong_lp.is_some() || self.known.is_script && run.result.class.is_some()
        };
        (self.runs.iter())
            .any(|run| has_class(run) || ruling.status(&run.opinion()) != run.first_status)
    }

    /// The row of each run's first repetition, judged by all that is known now.
    pub fn rows(&self) -> Vec<RunRow> {
        let ruling = self.ruling();
        let row = |run: &Run| {
            let mut row = self.unjudged_row(&run.tool, run.first_rep(), &run.result);
            ruling.apply(&mut row);
            row
        };
        self.runs.iter().map(row).collect()
    }

    fn unjudged_row(&self, tool: &Tool, rep: u32, result: &RunResult) -> RunRow {
        RunRow {
            backend: tool.name.clone(),
            rep,
            status: result.status,
            verdict: result.verdict,
            reason: result.reason.clone(),
            optimum: (result.optimum.as_ref().map(OptimalValue::number)).unwrap_or_default(),
            attained: result.optimum.as_ref().map(OptimalValue::is_attained),
            optimum_float: result.optimum.as_ref().map(OptimalValue::to_f64),
            tool_version: self.version_of(tool).into(),
            class: result.class,
            cpu_s: result.cpu_s,
            wall_s: result.wall_s,
            verify_s: result.verify_s,
            peak_mb: result.peak_mb,
            instructions: result.instructions,
            lp_calls: result.lp_calls,
            pivots: result.pivots,
            nodes: result.nodes,
            certificate: result.proof,
            certificate_bytes: result.certificate_bytes,
            ..self.common.clone()
        }
    }

    /// If it is a finding: the kind of its disagreement, or else `crash`.
    pub fn finding_label(&self) -> Option<String> {
        let has_crash = || {
            self.runs
                .iter()
                .any(|run| run.result.status == Status::Crash)
        };
        let kind = self.ruling().kind.map(|kind| kind.to_string());
        kind.or_else(|| has_crash().then(|| "crash".into()))
    }

    /// Its row of `disagreements.csv`, if it needs one. `finding` is its folder.
    pub fn disagreement(&self, finding: String) -> Option<Disagreement> {
        let ruling = self.ruling();
        let kind = ruling.kind?;
        let opinions = Vec::from_iter(self.runs.iter().map(Run::opinion));
        let list = |entry: &dyn Fn(&Opinion) -> Option<String>| {
            BTreeSet::from_iter(opinions.iter().filter_map(entry))
        };
        let wrong = list(&|it| ruling.faults(it).then(|| it.backend.clone()));
        let right = list(&|it| {
            (it.verdict? == ruling.truth? && !it.is_advisory).then(|| it.backend.clone())
        });
        let verdicts = list(&|it| Some(format!("{}={}", it.backend, it.verdict?)));
        let optima = list(&|it| Some(format!("{}={}", it.backend, it.optimum.as_ref()?)));
        Some(Disagreement {
            instance: self.name().into(),
            kind,
            verdicts: Vec::from_iter(verdicts).join(" "),
            expected: self.known.expected,
            truth: ruling.truth,
            evidence: ruling.evidence,
            right: Vec::from_iter(&right - &wrong).join(" "),
            wrong: Vec::from_iter(wrong).join(" "),
            finding,
            optima: Vec::from_iter(optima).join("; "),
            true_optimum: (ruling.optimum.as_ref().map(OptimalValue::to_string))
                .unwrap_or_default(),
        })
    }
}

impl Run {
    pub fn first_rep(&self) -> u32 {
        self.reps.first().copied().unwrap_or(1)
    }

    pub fn opinion(&self) -> Opinion {
        Opinion {
            backend: self.tool.name.clone(),
            status: self.result.status,
            verdict: self.result.verdict,
            optimum: self.result.optimum.clone(),
            proof: self.result.proof,
            is_floating: self.tool.is_floating(),
            is_advisory: self.result.reason.starts_with(OTHER_QUESTION),
            class: self.result.class,
        }
    }
}

#[cfg(test)]
mod tests {
    use modecheck_engine::Backend;
    use modecheck_generators::Conjunction;

    use super::*;
    use crate::judge::Symptom;
    use crate::problem::script::ScriptQuery;
    use crate::tool::Catalog;

    #[test]
    fn a_proved_optimum_that_a_twin_contradicts_is_one_fault() {
        let mut trial = Trial::of_problem(&ScriptQuery::from(Conjunction::default()));
        trial.known.expected_optimum = Some(OptimalValue::Attained(5.into()));
        for backend in [Backend::Certified, Backend::Exact] {
            let mut result = RunResult::with_verdict(Verdict::Sat);
            result.optimum = Some(OptimalValue::Attained(6.into()));
            result.proof = Some(Proof::Valid);
            trial.add(&Tool::built_in(backend), 1, result);
        }
        let symptoms = Vec::from_iter(trial.faults().into_iter().map(|it| it.symptom));
        assert_eq!(symptoms, [Symptom::OtherOptimum]);
    }

    #[test]
    fn a_solvers_true_model_shows_our_verified_refutation_to_be_our_fault() {
        let ours = (Tool::built_in(Backend::Certified), Verdict::Unsat);
        let theirs = (
            Catalog::default().find("theirs=sh {smt2}").unwrap(),
            Verdict::Sat,
        );
        for order in [[&ours, &theirs], [&theirs, &ours]] {
            let mut trial = Trial::of_problem(&ScriptQuery::from(Conjunction::default()));
            for (tool, verdict) in order {
                let mut result = RunResult::with_verdict(*verdict);
                result.proof = Some(Proof::Valid);
                trial.add(tool, 1, result);
            }
            let found = trial.disagreement(String::new()).unwrap();
            assert_eq!(
                [found.kind.to_string(), found.wrong],
                ["soundness", "certified"]
            );
            let faults = Vec::from_iter(trial.faults().iter().map(ToString::to_string));
            assert_eq!(faults, ["certified says unsat with an invalid proof"]);
        }
    }
}
