//! Putting one instance before several back ends, and naming their faults.
//!
//! `hunt` and `shrink` both work by trials. Beyond what a campaign checks, a trial replays each
//! witness and guesses schedules against each `unsat`. Replay starts from the formula as parsed, so
//! it catches faults in the rewriting that the solver and the checker share.

pub(crate) mod dossier;
pub(crate) mod errand;
mod fault;
mod guess;
pub(crate) mod wrong_lp;

use std::time::Instant;

use modecheck_model::{Model, Verdict};

pub(crate) use self::fault::{Fault, Symptom};

use self::errand::{Errand, Evidence};
use self::wrong_lp::WrongLp;
use crate::Backend;
use crate::campaign::row::{Proof, Status};
use crate::harness::finding::Case;
use crate::harness::judge::{Known, Opinion, Ruling, judge};
use crate::harness::{Attempt, Contender, Engine, HarnessError, Instance, Runner};

/// How many schedules are guessed against any `unsat`, and against one that is in doubt.
const GUESSES: (usize, usize) = (16, 400);

/// A model with one check, and what the back ends have said of it.
pub(crate) struct Trial {
    pub model: Model,
    pub instance: Instance,
    pub known: Known,
    pub runs: Vec<Run>,
    /// A guessed schedule that replays as true.
    pub witness: Option<String>,
    guesses: usize,
}

pub(crate) struct Run {
    pub contender: Contender,
    pub attempt: Attempt,
    /// All the time that it cost.
    pub seconds: f64,
    /// For a refuted floating-point back end, the first LP that it got wrong.
    pub wrong_lp: Option<WrongLp>,
}

impl Contender {
    pub fn built_in(backend: Backend) -> Self {
        Self {
            name: backend.to_string(),
            spec: backend.to_string(),
            engine: Engine::BuiltIn(backend),
        }
    }

    pub fn backend(&self) -> Option<Backend> {
        match self.engine {
            Engine::BuiltIn(backend) => Some(backend),
            Engine::Outside(_) => None,
        }
    }

    pub fn certifies(&self) -> bool {
        self.backend().is_some_and(Backend::certifies)
    }

    /// Whether it can show, or call into doubt, the verdict by which others are judged.
    pub fn is_referee(&self) -> bool {
        self.certifies() || self.is_second_opinion()
    }

    /// Whether it is ours or reads our export, yet does without the solver's rewriting.
    pub fn is_second_opinion(&self) -> bool {
        self.is_peer() || self.backend() == Some(Backend::Paper)
    }
}

/// The back ends with those that prove their verdicts first, and `certified` if there is none.
pub(crate) fn with_referee(mut contenders: Vec<Contender>) -> Vec<Contender> {
    if !contenders.iter().any(Contender::certifies) {
        contenders.push(Contender::built_in(Backend::Certified));
    }
    contenders.sort_by_key(|contender| (!contender.certifies(), !contender.is_referee()));
    contenders
}

impl Trial {
    /// The model's `expect` counts as built in.
    pub fn new(model: Model) -> Self {
        Self {
            instance: Instance::of_text(model.to_string()),
            known: Known {
                expected: model.checks[0].expect,
                constructed: true,
                ..Known::default()
            },
            model,
            runs: Vec::new(),
            witness: None,
            guesses: 0,
        }
    }

    /// Runs a back end, unless it has had its turn.
    pub fn hear(&mut self, contender: &Contender, runner: &mut Runner) -> Result<(), HarnessError> {
        if self.run_of(&contender.name).is_some() {
            return Ok(());
        }
        let started = Instant::now();
        let attempt = match contender.backend() {
            Some(backend) => runner
                .errand(Errand::Solve(backend), &self.instance)?
                .unwrap_or_else(|stand_in| *stand_in),
            None => runner.run(contender, &self.instance)?,
        };
        self.runs.push(Run {
            contender: contender.clone(),
            attempt,
            seconds: started.elapsed().as_secs_f64(),
            wrong_lp: None,
        });
        Ok(())
    }

    /// Gathers the evidence that the runs so far call for.
    pub fn cross_examine(&mut self, runner: &mut Runner) -> Result<(), HarnessError> {
        let says_sat = |run: &Run| run.attempt.verdict == Some(Verdict::Sat);
        let in_doubt = self.known.expected == Some(Verdict::Sat)
            || self.ruling().wants_arbiter()
            || (self.runs.iter()).any(|run| run.contender.is_second_opinion() && says_sat(run));
        self.guess(if in_doubt { GUESSES.1 } else { GUESSES.0 }, runner)?;

        let ruling = self.ruling();
        for run in &mut self.runs {
            if let Some(backend) = run.contender.backend().filter(|b| b.is_floating())
                && ruling.refutes(run.attempt.verdict)
                && run.wrong_lp.is_none()
            {
                let audit = runner.errand(Errand::Audit(backend), &self.instance)?;
                run.wrong_lp = audit.unwrap_or_default();
            }
        }
        Ok(())
    }

    /// Looks as hard for a witness against `unsat` as if something contradicted it.
    pub fn doubt_unsat(&mut self, runner: &mut Runner) -> Result<(), HarnessError> {
        self.guess(GUESSES.1, runner)
    }

    fn guess(&mut self, guesses: usize, runner: &mut Runner) -> Result<(), HarnessError> {
        let has = |verdict, proof: fn(Option<Proof>) -> bool| {
            let mut attempts = self.runs.iter().map(|run| &run.attempt);
            attempts.any(|attempt| attempt.verdict == Some(verdict) && proof(attempt.proof))
        };
        let is_settled = has(Verdict::Sat, |proof| proof == Some(Proof::Valid))
            && !has(Verdict::Unsat, |proof| proof == Some(Proof::Valid));
        if has(Verdict::Unsat, |_| true)
            && !is_settled
            && self.witness.is_none()
            && self.guesses < guesses
        {
            self.guesses = guesses;
            let guessed = runner.errand(Errand::Guess(guesses), &self.instance)?;
            self.witness = guessed.unwrap_or_default();
        }
        if self.witness.is_some() {
            self.known.arbitrated = Some(Verdict::Sat);
            for Run { attempt, .. } in &mut self.runs {
                if (attempt.verdict, attempt.proof) == (Some(Verdict::Unsat), Some(Proof::Valid)) {
                    attempt.proof = Some(Proof::Invalid);
                    attempt.reason = "its certificate verifies, yet a schedule replays as true: \
                                      the fault is in the rewriting or in the checker"
                        .into();
                }
            }
        }
        Ok(())
    }

    /// The files that prove the true verdict, as far as a back end that was right can give them.
    pub fn evidence(&self, runner: &mut Runner) -> Result<Evidence, HarnessError> {
        let provers = self.runs.iter();
        let mut provers = provers.filter(|run| run.attempt.proof == Some(Proof::Valid));
        let evidence = match provers.find_map(|run| run.contender.backend()) {
            Some(backend) => runner.errand(Errand::Prove(backend), &self.instance)?.ok(),
            None => None,
        };
        Ok(evidence.unwrap_or_else(|| Evidence {
            schedule: self.witness.clone(),
            certificate: None,
        }))
    }

    pub fn run_of(&self, backend: &str) -> Option<&Run> {
        self.runs.iter().find(|run| run.contender.name == backend)
    }

    pub fn opinions(&self) -> Vec<Opinion> {
        self.runs.iter().map(Run::opinion).collect()
    }

    pub fn ruling(&self) -> Ruling {
        judge(&self.known, &self.opinions())
    }

    pub fn as_case<'a>(&'a self, name: &'a str, opinions: &'a [Opinion]) -> Case<'a> {
        Case {
            name,
            instance: &self.instance,
            known: &self.known,
            opinions,
            ruling: self.ruling(),
        }
    }
}

impl Run {
    fn opinion(&self) -> Opinion {
        Opinion {
            backend: self.contender.name.clone(),
            rep: 1,
            status: self.attempt.status,
            verdict: self.attempt.verdict,
            optimum: self.attempt.optimum.clone(),
            proof: self.attempt.proof,
        }
    }

    /// The verdict or the status, and any reason.
    pub fn answer(&self) -> String {
        let Attempt {
            verdict,
            optimum,
            status,
            reason,
            ..
        } = &self.attempt;
        let said = match (verdict, optimum) {
            (Some(verdict), Some(optimum)) => format!("{verdict}, optimum {optimum}"),
            (Some(verdict), None) => verdict.to_string(),
            (None, _) => status.to_string(),
        };
        match reason.is_empty() || *reason == said {
            true => said,
            false => format!("{said} ({reason})"),
        }
    }

    /// Whether it ran into a limit.
    pub fn is_cut_short(&self, timeout_s: f64) -> bool {
        matches!(self.attempt.status, Status::Timeout | Status::Memout) || self.seconds >= timeout_s
    }
}
