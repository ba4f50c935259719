//! Making a model smaller for as long as the same fault remains.

mod formula;
mod numbers;
mod parts;
mod search;
mod size;

use std::time::Instant;

use modecheck_model::Model;

pub(crate) use self::size::{Shape, Size};

use crate::Backend;
use crate::harness::{Contender, HarnessError, Runner};
use crate::trial::{Fault, Symptom, Trial};

/// A fault, and the smallest model so far that shows it with no `expect` to lean on.
pub(crate) struct Shrinker {
    pub fault: Fault,
    pub best: Trial,
    /// The back end at fault, and then those that it takes to show that.
    pub panel: Vec<Contender>,
}

impl Shrinker {
    /// Sees the fault again from scratch. That fails if it comes and goes, or if only a generator's
    /// answer shows it.
    pub fn start(
        trial: &Trial,
        fault: &Fault,
        runner: &mut Runner,
    ) -> Result<Option<Self>, HarnessError> {
        let mut panel = panel_for(trial, fault);
        let Some(best) = try_model(&trial.model, fault, &panel, runner)? else {
            return Ok(None);
        };
        // With other back ends in the panel, an invalid proof may become disputed or cease to be.
        let again = best
            .fault_by(&fault.backend)
            .filter(|again| matches!(again.symptom, Symptom::BadProof { .. }) || again == fault);
        let Some(fault) = again else {
            return Ok(None);
        };
        panel.retain(|member| {
            let run = best.run_of(&member.name);
            member.name == fault.backend
                || (run.is_some_and(|run| {
                    run.attempt.verdict != fault.said && run.attempt.verdict.is_some()
                }) || member.certifies())
        });
        Ok(Some(Self { fault, best, panel }))
    }

    /// Shrinks until no step helps, which gives `true`, or until the deadline. After an error too,
    /// `best` shows the fault.
    pub fn run(
        &mut self,
        deadline: Option<Instant>,
        runner: &mut Runner,
    ) -> Result<bool, HarnessError> {
        let start = self.best.model.clone();
        let ended = search::minimise(start, |candidate| {
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Err(None);
            }
            let trial = try_model(candidate, &self.fault, &self.panel, runner).map_err(Some)?;
            let smaller = trial.filter(|trial| trial.shows(&self.fault));
            Ok(smaller.map(|trial| self.best = trial).is_some())
        });
        match ended {
            Ok(()) => Ok(true),
            Err(None) => Ok(false),
            Err(Some(error)) => Err(error),
        }
    }
}

fn panel_for(trial: &Trial, fault: &Fault) -> Vec<Contender> {
    let heard = trial.runs.iter().map(|run| &run.contender);
    let mut panel = Vec::from_iter(heard.clone().filter(|c| c.name == fault.backend).cloned());
    let mut provers = heard.filter(|c| c.certifies()).cloned();
    let helpers = match fault.symptom {
        Symptom::BadProof { .. } => [Backend::Certified, Backend::Exact, Backend::Paper]
            .map(Contender::built_in)
            .to_vec(),
        Symptom::Unresolved => {
            let runs = trial.runs.iter();
            let others =
                runs.filter(|run| run.attempt.verdict.is_some_and(|v| Some(v) != fault.said));
            provers
                .chain(others.map(|run| run.contender.clone()))
                .collect()
        }
        _ => Vec::from_iter(provers.find(|prover| prover.name != fault.backend)),
    };
    for helper in helpers {
        if !panel.contains(&helper) {
            panel.push(helper);
        }
    }
    panel
}

/// Works out the truth anew, unless the back end at fault already answers differently.
fn try_model(
    model: &Model,
    fault: &Fault,
    panel: &[Contender],
    runner: &mut Runner,
) -> Result<Option<Trial>, HarnessError> {
    let mut model = model.clone();
    (model.checks[0].name, model.checks[0].expect) = (None, None);
    let mut trial = Trial::new(model);
    for member in panel {
        trial.hear(member, runner)?;
        if trial.runs[0].attempt.verdict != fault.said {
            return Ok(None);
        }
    }
    if matches!(fault.symptom, Symptom::BadProof { .. }) {
        trial.doubt_unsat(runner)?;
    }
    trial.cross_examine(runner)?;
    Ok(Some(trial))
}
