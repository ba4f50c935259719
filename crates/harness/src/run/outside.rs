//! Running an outside tool, and what its answer says of the instance.

use modecheck_model::Verdict;

use super::inputs::{ending, scratch_name};
use super::request::{Assess, Interpret, Terms};
use super::{Runner, Step};
use crate::console::note_once;
use crate::error::Result;
use crate::problem::{Caveats, Form, Instance, ProblemKind};
use crate::record::result::{OTHER_QUESTION, RunResult};
use crate::record::row::{Proof, Status};
use crate::tool::{Asked, Tool, ToolCommand, ToolKind};
use crate::wrong_lp::WrongLp;

/// The least time for the exact solves that judging an answer takes.
const LEAST_JUDGING_S: f64 = 10.0;

impl Runner {
    /// A tool that gives no answer to a maximised objective, or one with a constant, may not know
    /// how those are written. It gets a second run, with a plain objective.
    pub(super) fn run_outside(
        &mut self,
        tool: &Tool,
        command: &ToolCommand,
        instance: &Instance,
    ) -> Step<RunResult> {
        let (result, caveats) =
            match self.run_command(tool, command, instance, tool.wants_plain_objective())? {
                Ok(ran) => ran,
                Err(failure) => return Ok(Err(failure)),
            };
        // Options that it knows one by one may not go together.
        if instance.kind == ProblemKind::Script
            && result.status == Status::Crash
            && !tool.options.is_empty()
            && self.refuses_options(tool)?
        {
            let reason = format!("it refuses the options {}", tool.options.join(" "));
            return Ok(Ok(RunResult::without_verdict(Status::Unsupported, reason)));
        }
        let is_silent =
            matches!(result.status, Status::Crash | Status::Unknown) && result.lp_answer.is_none();
        if is_silent && caveats.has_fancy_objective {
            log::info!("{}: {}; trying a plain objective", tool.name, result.reason);
            return Ok(self
                .run_command(tool, command, instance, true)?
                .map(|ran| ran.0));
        }
        Ok(Ok(result))
    }

    /// A run with a plain objective, if the tool takes the instance as a linear program.
    pub fn measure_plainly(
        &mut self,
        tool: &Tool,
        instance: &Instance,
    ) -> Result<Option<RunResult>> {
        let ToolKind::Outside(command) = &tool.kind else {
            return Ok(None);
        };
        Ok(self
            .run_command(tool, command, instance, true)?
            .ok()
            .map(|ran| ran.0))
    }

    pub(super) fn run_command(
        &mut self,
        tool: &Tool,
        command: &ToolCommand,
        instance: &Instance,
        plain_objective: bool,
    ) -> Step<(RunResult, Caveats)> {
        let caveats = match self.write_inputs(tool, command, instance, plain_objective)? {
            Ok(caveats) => caveats,
            Err(failure) => return Ok(Err(failure)),
        };
        let (scratch, limits) = (self.launcher.scratch().to_owned(), self.limits_left());
        let inputs = |form| scratch.join(scratch_name(form, instance));
        let asked = match instance.kind {
            ProblemKind::Script => Asked::Query(caveats.position),
            _ => Asked::Other(instance.source.reading.target.as_deref()),
        };
        let mut result = command.run(&tool.options, &inputs, asked, &mut self.launcher, limits)?;
        result.plain_objective = plain_objective;

        let speaks_of_lp = result.lp_answer.is_some() || result.optimum.is_some();
        if let Some(terms) = self.terms(tool, instance, &result).filter(|_| speaks_of_lp) {
            let has_objective = terms.recipe.form != Form::Mps;
            let request = Interpret {
                result: result.clone().into(),
                terms,
            };
            result = match self.prepare("reading its answer", instance, request)? {
                Ok(interpreted) => interpreted,
                Err(failure) => result.into_unknown(failure.reason),
            };
            let is_owed = has_objective
                && instance.kind == ProblemKind::Linear
                && instance.source.reading.optimize;
            if is_owed && result.verdict == Some(Verdict::Sat) && result.optimum.is_none() {
                note_once(format!(
                    "warning: {} says sat with no optimum that `objective` reads as a number, \
                     so only its status is judged there",
                    tool.name
                ));
            }
        } else if instance.kind == ProblemKind::Linear {
            // The file that it got has no objective.
            result.optimum = None;
        } else if instance.kind == ProblemKind::Script {
            (result.optimum, result.lp_answer) = (None, None);
            result = self.check_model(tool, command, instance, &caveats, result)?;
        }
        if result.verdict == Some(Verdict::Unsat) && caveats.is_unrolled {
            let depth = self.depth.unwrap_or_default();
            result = result.into_unknown(format!(
                "no witness in the export unrolled to depth {depth}"
            ));
        }
        if let (Some(why), Some(_)) = (&caveats.other_question, result.verdict) {
            result.reason = format!("{OTHER_QUESTION}{why}");
            result.proof.take_if(|proof| *proof == Proof::Invalid);
            result.class = None;
        }
        Ok(Ok((result, caveats)))
    }

    /// What accounts for an outside tool's wrong result, if that can be found out in time.
    pub fn assess(
        &mut self,
        tool: &Tool,
        instance: &Instance,
        result: &RunResult,
    ) -> Result<Option<WrongLp>> {
        let Some(terms) = self.terms(tool, instance, result) else {
            return Ok(None);
        };
        let request = Assess {
            result: result.clone().into(),
            terms,
        };
        Ok(self
            .prepare("judging its answer", instance, request)?
            .unwrap_or_default())
    }

    /// The same for a row of an earlier start. That lacks the numbers as they were printed, so the
    /// tool runs again, and is judged if it says the same.
    pub fn assess_again(
        &mut self,
        tool: &Tool,
        instance: &Instance,
        row: &RunResult,
    ) -> Result<Option<WrongLp>> {
        if self.terms(tool, instance, row).is_none() {
            return Ok(None);
        }
        let again = self.measure(tool, instance)?;
        match (again.verdict, &again.optimum) == (row.verdict, &row.optimum) {
            true => self.assess(tool, instance, &again),
            false => Ok(None),
        }
    }

    /// `None` if the tool is given no linear program.
    fn terms(&self, tool: &Tool, instance: &Instance, result: &RunResult) -> Option<Terms> {
        let ToolKind::Outside(command) = &tool.kind else {
            return None;
        };
        let is_program = |form: &Form| ["mps", "lp"].contains(&&*ending(*form, instance));
        let recipe = self.recipe(command.forms().find(is_program)?, result.plain_objective);
        Some(Terms::new(recipe, tool.contract(), self.judging_s()))
    }

    pub(super) fn judging_s(&self) -> f64 {
        self.limits.timeout_s.max(LEAST_JUDGING_S)
    }
}
