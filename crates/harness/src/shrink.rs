//! Making a problem smaller for as long as the same fault remains.

use std::ops::ControlFlow;

use modecheck_budget::Budget;
use modecheck_engine::Backend;

use crate::Result;
use crate::console::note;
use crate::judge::{Fault, Symptom, Trial};
use crate::problem::Problem;
use crate::record::row::{ErrorClass, Proof};
use crate::run::Runner;
use crate::store::bug_report::BugReport;
use crate::tool::Tool;

/// A fault, and the smallest problem so far that shows it without the help of an `expect`.
pub struct Shrinker {
    pub fault: Fault,
    pub problem: Box<dyn Problem>,
    pub trial: Trial,
    /// The tool at fault, and then those that it takes to show that.
    pub panel: Vec<Tool>,
}

impl Shrinker {
    /// Reproduces the fault of a trial from scratch. There is no shrinker if the fault comes and
    /// goes, or if only a generator's answer shows it.
    pub fn start(
        problem: &dyn Problem,
        report: BugReport,
        runner: &mut Runner,
    ) -> Result<Option<Self>> {
        let (fault, problem) = (report.fault, problem.anonymous());
        let mut panel = panel_for(report.trial, fault);
        let Some(trial) = retry(&*problem, fault, &panel, runner)? else {
            return Ok(None);
        };
        // With other back ends in the panel, an invalid proof may become disputed or cease to be.
        let again = trial
            .fault_by(&fault.backend)
            .filter(|again| matches!(again.symptom, Symptom::BadProof { .. }) || again == fault);
        let Some(fault) = again else {
            return Ok(None);
        };
        panel.retain(|member| {
            let run = trial.run_of(&member.name);
            member.name == fault.backend
                || (run.is_some_and(|run| {
                    run.result.verdict != fault.said && run.result.verdict.is_some()
                }) || member.certifies())
        });
        Ok(Some(Self {
            fault,
            problem,
            trial,
            panel,
        }))
    }

    /// Runs the tools on a problem, and starts on the first fault that can be reproduced: an exact
    /// tool's, or else a floating-point one's. With none, it gives the trial.
    pub fn find(
        name: &str,
        problem: &dyn Problem,
        tools: &[Tool],
        runner: &mut Runner,
    ) -> Result<Result<Self, Box<Trial>>> {
        let mut trial = Trial::of_problem(&*problem.anonymous());
        for tool in tools {
            trial.run_once(tool, runner)?;
        }
        trial.doubt_unsat(runner)?;
        trial.investigate(runner)?;
        let mut faults = trial.faults();
        faults.sort_by_key(|fault| {
            (
                fault.class().is_some_and(|it| it != ErrorClass::Bug),
                fault.is_floating,
            )
        });
        for fault in &faults {
            let trial = &trial;
            if let Some(shrinker) = Self::start(problem, BugReport { trial, fault }, runner)? {
                note(format_args!("{name}: {fault}"));
                return Ok(Ok(shrinker));
            }
            note(format_args!(
                "warning: {name}: {fault}, but not on a second run"
            ));
        }
        Ok(Err(trial.into()))
    }

    /// Shrinks until no step helps, which gives `true`, or until the budget is spent. After an
    /// error too, the problem shows the fault.
    pub fn run(&mut self, budget: &Budget, runner: &mut Runner) -> Result<bool> {
        self.drop_options(runner)?;
        loop {
            let is_minimal = self.shrink_problem(budget, runner)?;
            // Without an option, the problem may shrink further.
            if !(is_minimal && self.drop_options(runner)?) {
                return Ok(is_minimal);
            }
        }
    }

    /// Shrinks an excused fault for as long as it stays gross, and gives the first problem on which
    /// it is a bug.
    pub fn into_bug(
        self,
        budget: &Budget,
        runner: &mut Runner,
    ) -> Result<Option<Box<dyn Problem>>> {
        let mut found = Ok(None);
        _ = self.problem.anonymous().shrink(&mut |candidate| {
            if budget.is_spent() {
                return ControlFlow::Break(());
            }
            let wrong_lp = retry(&*candidate, &self.fault, &self.panel, runner)
                .map(|trial| trial?.runs.swap_remove(0).wrong_lp);
            found = match wrong_lp {
                Ok(Some(lp)) if lp.class == ErrorClass::Bug => Ok(Some(candidate)),
                Ok(lp) => return ControlFlow::Continue(lp.is_some_and(|it| it.is_gross)),
                Err(error) => Err(error),
            };
            ControlFlow::Break(())
        });
        found
    }

    /// Drops each of the tool's varied options that the fault does without. Tells if there was one.
    fn drop_options(&mut self, runner: &mut Runner) -> Result<bool> {
        let before = self.panel[0].options.len();
        for index in (0..before).rev() {
            let (mut panel, mut options) = (self.panel.clone(), self.panel[0].options.clone());
            options.remove(index);
            panel[0] = panel[0].with_options(options);
            let trial = retry(&*self.problem, &self.fault, &panel, runner)?;
            if let Some(trial) = trial.filter(|trial| trial.shows(&self.fault)) {
                (self.panel, self.trial) = (panel, trial);
            }
        }
        Ok(self.panel[0].options.len() < before)
    }

    fn shrink_problem(&mut self, budget: &Budget, runner: &mut Runner) -> Result<bool> {
        let mut failure = None;
        let ended = self.problem.anonymous().shrink(&mut |candidate| {
            if budget.is_spent() {
                return ControlFlow::Break(());
            }
            match retry(&*candidate, &self.fault, &self.panel, runner) {
                Ok(Some(trial)) if trial.shows(&self.fault) => {
                    log::info!("shrunk to {}", candidate.size());
                    (self.problem, self.trial) = (candidate, trial);
                    ControlFlow::Continue(true)
                }
                Ok(_) => ControlFlow::Continue(false),
                Err(error) => {
                    failure = Some(error);
                    ControlFlow::Break(())
                }
            }
        });
        failure.map_or(Ok(ended.is_continue()), Err)
    }

    /// The smallest problem, under a comment that says what it shows.
    pub fn problem_file(&self) -> String {
        self.report().problem_file(&*self.problem)
    }

    pub fn report(&self) -> BugReport<'_> {
        BugReport {
            trial: &self.trial,
            fault: &self.fault,
        }
    }
}

fn panel_for(trial: &Trial, fault: &Fault) -> Vec<Tool> {
    let tools = trial.runs.iter().map(|run| &run.tool);
    let mut panel = Vec::from_iter(tools.clone().filter(|c| c.name == fault.backend).cloned());
    let mut provers = tools.filter(|c| c.certifies()).cloned();
    let helpers = match fault.symptom {
        // Only another solver's model can refute a refutation that verifies.
        Symptom::BadProof { .. } if trial.known.is_script => {
            let with_model = trial
                .runs
                .iter()
                .filter(|run| run.result.proof == Some(Proof::Valid));
            let built_in = [Backend::Certified, Backend::Exact].map(Tool::built_in);
            with_model
                .map(|run| run.tool.clone())
                .chain(built_in)
                .collect()
        }
        Symptom::BadProof { .. } => [Backend::Certified, Backend::Exact, Backend::Paper]
            .map(Tool::built_in)
            .to_vec(),
        Symptom::Unresolved => {
            let runs = trial.runs.iter();
            let others =
                runs.filter(|run| run.result.verdict.is_some_and(|v| Some(v) != fault.said));
            provers.chain(others.map(|run| run.tool.clone())).collect()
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
fn retry(
    problem: &dyn Problem,
    fault: &Fault,
    panel: &[Tool],
    runner: &mut Runner,
) -> Result<Option<Trial>> {
    let mut trial = Trial::of_problem(problem);
    for member in panel {
        trial.run_once(member, runner)?;
        if trial.runs[0].result.verdict != fault.said {
            return Ok(None);
        }
    }
    if matches!(fault.symptom, Symptom::BadProof { .. }) {
        trial.doubt_unsat(runner)?;
    }
    trial.investigate(runner)?;
    Ok(Some(trial))
}
