//! The files that an outside tool is given.

use std::fs;
use std::path::PathBuf;

use modecheck_output::Files;

use super::request::{WriteExport, WriteQuery};
use super::{Runner, Step};
use crate::error::{At, Result};
use crate::problem::{Caveats, Form, Instance, Origin, ProblemKind, Recipe};
use crate::record::result::RunResult;
use crate::record::row::Status;
use crate::tool::{Tool, ToolCommand, ToolKind};

impl Runner {
    /// Each run gets new files, so that no program can change what the next one reads.
    pub(super) fn write_inputs(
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

    pub(super) fn recipe(&self, form: Form, plain_objective: bool) -> Recipe {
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

pub(super) fn ending(form: Form, instance: &Instance) -> String {
    let own = || (instance.source.own_ending()).unwrap_or(instance.kind.ending().into());
    form.ending().map_or_else(own, String::from)
}

pub(super) fn scratch_name(form: Form, instance: &Instance) -> String {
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
            !reading.set.is_empty(),
            "its file does not hold the constants that are set",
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
