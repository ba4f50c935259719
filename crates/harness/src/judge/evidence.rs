//! Getting more evidence for a trial.
//!
//! Beyond what a campaign checks, `hunt` and `shrink` replay each witness, and guess witnesses
//! against each `unsat`. Replay starts from the formula as parsed, so it catches faults in the
//! rewriting that the solver and the checker share.

use modecheck_engine::Backend;
use modecheck_model::Verdict;

use super::{Run, Trial};
use crate::Result;
use crate::problem::{ProblemKind, ProofFiles};
use crate::record::row::{ErrorClass, Evidence, Proof};
use crate::run::Runner;
use crate::run::request::{Audit, Guess, Prove};
use crate::tool::Tool;

/// How many witnesses are guessed against any `unsat`, and against one that is in doubt.
const FEW_GUESSES: usize = 16;
const MANY_GUESSES: usize = 400;

impl Trial {
    /// Runs a tool unless it has run already, a built-in one in the worker with its witness replayed.
    pub fn run_once(&mut self, tool: &Tool, runner: &mut Runner) -> Result {
        if !self.has(tool, 1) {
            let result = match tool.backend() {
                Some(backend) => runner.solve(runner.job(backend, true), &self.instance)?,
                None => runner.measure(tool, &self.instance)?,
            };
            log::debug!("{}: {}: {}", self.name(), tool.name, result.answer());
            self.add(tool, 1, result);
        }
        Ok(())
    }

    /// Has `certified` settle a disagreement that no proof has, unless it has run already.
    pub fn arbitrate(&mut self, runner: &mut Runner) -> Result {
        let arbiter = Backend::Certified;
        let has_run = self
            .runs
            .iter()
            .any(|run| run.tool.backend() == Some(arbiter));
        if !has_run && self.ruling().wants_arbiter() {
            log::info!("{}: asking {arbiter} who is right", self.name());
            let result = runner.solve(runner.job(arbiter, false), &self.instance)?;
            if result.proof == Some(Proof::Valid) {
                self.known.arbitrated = result.verdict;
                self.known.arbitrated_optimum = result.optimum;
            }
        }
        Ok(())
    }

    /// Guesses witnesses against an `unsat`, and finds the LP behind each floating-point fault.
    pub fn investigate(&mut self, runner: &mut Runner) -> Result {
        let says_sat = |run: &Run| run.result.verdict == Some(Verdict::Sat);
        let in_doubt = self.known.expected == Some(Verdict::Sat)
            || self.ruling().wants_arbiter()
            || (self.runs.iter()).any(|run| run.tool.is_second_opinion() && says_sat(run));
        if self.instance.kind == ProblemKind::Temporal {
            self.guess(if in_doubt { MANY_GUESSES } else { FEW_GUESSES }, runner)?;
        }
        self.classify(runner)?;

        // A tool that is wrong about a plain objective too does not merely read OBJSENSE its own way.
        for index in 0..self.runs.len() {
            let Run { tool, result, .. } = &self.runs[index];
            if result.class == Some(ErrorClass::Unconfirmed)
                && !result.plain_objective
                && let Some(plain) = runner.measure_plainly(tool, &self.instance)?
            {
                let fancy = std::mem::replace(&mut self.runs[index].result, plain);
                match self.ruling().faults(&self.runs[index].opinion()) {
                    true => self.runs[index].wrong_lp = None,
                    false => self.runs[index].result = fancy,
                }
            }
        }
        self.classify(runner)
    }

    /// Finds out what accounts for each wrong answer that concerns a linear program or a script.
    pub fn classify(&mut self, runner: &mut Runner) -> Result {
        let (ruling, instance) = (self.ruling(), &self.instance);
        let is_linear = instance.kind == ProblemKind::Linear;
        for run in &mut self.runs {
            let is_classified =
                run.wrong_lp.is_some() || run.is_resumed && run.result.class.is_some();
            if is_classified || !ruling.faults(&run.opinion()) {
                continue;
            }
            let (tool, result) = (&run.tool, &mut run.result);
            let mut otherwise = tool.is_floating().then_some(ErrorClass::Unconfirmed);
            match tool.backend() {
                Some(backend) if !backend.is_floating() => {}
                Some(backend) if is_linear || ruling.refutes(result.verdict) => {
                    let job = runner.job(backend, false);
                    run.wrong_lp = runner.ask(instance, Audit { job })?.unwrap_or_default();
                    // In a search, answers that are each within tolerance can add up to a wrong one.
                    otherwise = otherwise
                        .filter(|_| is_linear)
                        .or(Some(ErrorClass::Tolerance));
                }
                Some(_) => otherwise = None,
                None if instance.kind == ProblemKind::Script => {
                    let is_proved = ruling.evidence == Evidence::Certificate;
                    otherwise = otherwise.or(is_proved.then_some(ErrorClass::Bug));
                }
                None if is_linear || tool.is_floating() || result.lp_answer.is_some() => {
                    run.wrong_lp = match run.is_resumed {
                        true => runner.assess_again(tool, instance, result)?,
                        false => runner.assess(tool, instance, result)?,
                    };
                }
                None => {}
            }
            result.class = (run.wrong_lp.as_ref().map(|it| it.class))
                .or(result.class)
                .or(otherwise);
        }
        Ok(())
    }

    /// Looks as hard for a witness against `unsat` as if something contradicted it.
    pub fn doubt_unsat(&mut self, runner: &mut Runner) -> Result {
        self.guess(MANY_GUESSES, runner)
    }

    fn guess(&mut self, guesses: usize, runner: &mut Runner) -> Result {
        let has = |verdict, proof: fn(Option<Proof>) -> bool| {
            let mut results = self.runs.iter().map(|run| &run.result);
            results.any(|result| result.verdict == Some(verdict) && proof(result.proof))
        };
        let is_settled = has(Verdict::Sat, |proof| proof == Some(Proof::Valid))
            && !has(Verdict::Unsat, |proof| proof == Some(Proof::Valid));
        if has(Verdict::Unsat, |_| true)
            && !is_settled
            && self.witness.is_none()
            && self.guesses < guesses
        {
            self.guesses = guesses;
            let guessed = runner.ask(&self.instance, Guess { guesses })?;
            self.witness = guessed.unwrap_or_default();
        }
        if self.witness.is_some() {
            self.known.arbitrated = Some(Verdict::Sat);
            for Run { result, .. } in &mut self.runs {
                if (result.verdict, result.proof) == (Some(Verdict::Unsat), Some(Proof::Valid)) {
                    result.proof = Some(Proof::Invalid);
                    result.reason = "its certificate verifies, yet a schedule replays as true: \
                                      the fault is in the rewriting or in the checker"
                        .into();
                }
            }
        }
        Ok(())
    }

    /// The files that prove the true verdict, as far as a back end that was right can give them.
    pub fn proof_files(&self, runner: &mut Runner) -> Result<ProofFiles> {
        let provers = self.runs.iter();
        let mut provers = provers.filter(|run| run.result.proof == Some(Proof::Valid));
        // A script's verdict may have been proved by a tool's model, or by the arbiter.
        let is_proved = self.known.is_script && self.ruling().evidence == Evidence::Certificate;
        let has_tried = |run: &Run| run.tool.backend() == Some(Backend::Certified);
        let stand_in =
            (is_proved && !self.runs.iter().any(has_tried)).then_some(Backend::Certified);
        let files = match provers.find_map(|run| run.tool.backend()).or(stand_in) {
            Some(backend) => runner
                .ask(
                    &self.instance,
                    Prove {
                        job: runner.job(backend, true),
                    },
                )?
                .ok(),
            None => None,
        };
        Ok(files.unwrap_or_else(|| ProofFiles {
            schedule: self.witness.clone(),
            certificate: None,
        }))
    }
}
