//! Running an outside tool: its files, and what its answer says of the instance.

use std::fs;
use std::path::PathBuf;

use modecheck_model::Verdict;
use modecheck_output::Files;

use super::request::{Assess, Interpret, Terms, WriteExport, WriteQuery};
use super::{Runner, Step};
use crate::console::note_once;
use crate::error::{At, Result};
use crate::problem::{Caveats, Form, Instance, Origin, ProblemKind, Recipe};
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

    /// Each run gets new files, so that no program can change what the next one reads.
    fn write_inputs(
        &mut self,
        tool: &Tool,
        command: &ToolCommand,
        instance: &Instance,
        plain_objective: bool,
    ) -> Step<Caveats> {
        let unsupported = |why: String| {
            Ok(Err(
                RunResult::without_verdict(Status::Unsupported, why).into()
            ))
        };
        if command.uses_target() && instance.source.reading.target.is_none() {
            return unsupported("its command has {target}, and no target is given".into());
        }
        let mut all = Caveats::default();
        for form in command.forms() {
            let ending = ending(form, instance);
            if form == Form::File && tool.reads().is_some_and(|known| !known.contains(&ending)) {
                return unsupported(format!("it does not read .{ending} files"));
            }
            let (path, limits) = (
                self.input_path(form, instance).into(),
                self.limits_to_export(Some(form)),
            );
            let is_own = form == Form::File && matches!(instance.source.origin, Origin::File(_));
            let written = if instance.kind == ProblemKind::Script && ending == "smt2" && !is_own {
                let request = WriteQuery {
                    preamble: command.preamble(&tool.options),
                    asks_for_model: command.asks_for_model(),
                    path,
                };
                self.export(self.guard(), instance, request)?
            } else {
                let recipe = self.recipe(form, plain_objective);
                self.export(limits, instance, WriteExport { recipe, path })?
            };
            let caveats = match written {
                Ok(caveats) => caveats,
                Err(failure) => return Ok(Err(failure)),
            };
            all.is_unrolled |= caveats.is_unrolled;
            all.position = all.position.or(caveats.position);
            all.has_fancy_objective |= caveats.has_fancy_objective;
            all.other_question = all.other_question.or(caveats.other_question);
            if form == Form::File {
                all.other_question = all
                    .other_question
                    .or(other_question(tool, command, instance));
            }
        }
        Ok(Ok(all))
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

    /// The very files that an outside tool got for this result, and a script that runs it on them.
    /// Their names are `input` and `alone`, with this suffix.
    pub fn files_to_run_alone(
        &mut self,
        tool: &Tool,
        instance: &Instance,
        result: &RunResult,
        suffix: &str,
    ) -> Result<Files> {
        let mut files = Files::new();
        if let ToolKind::Outside(command) = &tool.kind
            && self
                .write_inputs(tool, command, instance, result.plain_objective)?
                .is_ok()
        {
            // Two forms can have one ending, and then the later one is named after its word.
            let name = |form: Form| {
                let own = ending(form, instance);
                match command
                    .forms()
                    .find(|&other| ending(other, instance) == own)
                    == Some(form)
                {
                    true => format!("input{suffix}.{own}"),
                    false => format!(
                        "input{suffix}-{}.{own}",
                        form.placeholder().trim_matches(['{', '}'])
                    ),
                }
            };
            for form in command.forms() {
                let path = self.input_path(form, instance);
                files.insert(name(form), fs::read(&path).at(&path)?);
            }
            let target = instance.source.reading.target.as_deref();
            let run = command.alone(&tool.options, &name, target);
            let script = format!("#!/bin/sh\ncd \"$(dirname \"$0\")\" || exit\n{run}\n");
            files.insert(format!("alone{suffix}.sh"), script.into());
        }
        Ok(files)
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

    fn recipe(&self, form: Form, plain_objective: bool) -> Recipe {
        let depth = self.depth;
        Recipe {
            form,
            depth,
            plain_objective,
        }
    }

    fn input_path(&self, form: Form, instance: &Instance) -> PathBuf {
        self.scratch(&scratch_name(form, instance))
    }
}

fn ending(form: Form, instance: &Instance) -> String {
    let own = || (instance.source.own_ending()).unwrap_or(instance.kind.ending().into());
    form.ending().map_or_else(own, String::from)
}

fn scratch_name(form: Form, instance: &Instance) -> String {
    let stem = match form {
        Form::Mms | Form::Smt2 | Form::Mps => "instance",
        Form::FreeMps | Form::Lp => "program",
        Form::File => "input",
    };
    format!("{stem}.{}", ending(form, instance))
}

/// Why the user's own file, in this tool's hands, does not pose the instance's question.
fn other_question(tool: &Tool, command: &ToolCommand, instance: &Instance) -> Option<String> {
    let reading = &instance.source.reading;
    let is_net = ["spec", "pnml"].contains(&&*instance.source.own_ending()?);
    let reasons = [
        (
            reading.formula.is_some(),
            "its file does not hold the formula",
        ),
        (
            instance.has_siblings && instance.kind != ProblemKind::Script,
            "its file holds several checks",
        ),
        (
            reading.target.is_some() && !command.uses_target(),
            "its file does not hold the target",
        ),
        (
            is_net && tool.answers_for_tokens() && !reading.discrete,
            "it is for tokens, and ours is continuous",
        ),
        (
            is_net && !tool.answers_for_tokens() && reading.discrete,
            "it is continuous, and ours is for tokens",
        ),
    ];
    reasons
        .into_iter()
        .find_map(|(applies, reason)| applies.then(|| reason.into()))
}
