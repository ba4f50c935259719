//! What is special about running an outside tool on a script: its model, and its options.

use modecheck_engine::Backend;
use modecheck_model::Verdict;

use super::Runner;
use super::request::CheckModel;
use crate::Result;
use crate::console::note_once;
use crate::problem::{Caveats, Instance, Origin, ProblemKind, Reading, Source};
use crate::record::result::RunResult;
use crate::record::row::Status;
use crate::tool::{Tool, ToolCommand};

/// A tool that fails on this with some options, and only with them, does not know them.
const TRIVIAL: &str = "(set-logic QF_LRA) (declare-const x Real) (assert (<= x 1)) (check-sat)";

impl Runner {
    /// Evaluates the model that comes with a `sat`, where the tool's description says where that is.
    pub(super) fn check_model(
        &mut self,
        tool: &Tool,
        command: &ToolCommand,
        instance: &Instance,
        caveats: &Caveats,
        result: RunResult,
    ) -> Result<RunResult> {
        // Among the answers to several queries, a model could be taken for another's.
        let is_alone = caveats.position.is_none_or(|it| it.count == 1);
        let is_due = result.verdict == Some(Verdict::Sat) && result.reason.is_empty();
        let file = command.model_file(self.launcher.scratch());
        let Some(file) = file.filter(|_| is_due && is_alone && !tool.is_floating()) else {
            return Ok(result);
        };
        let mut job = self.job(Backend::Certified, false);
        job.timeout_s = self.judging_s();
        let request = CheckModel {
            result: result.clone().into(),
            file: file.into(),
            has_own_names: caveats.position.is_some(),
            job,
        };
        let checked = self.prepare("evaluating its model", instance, request)?;
        Ok(checked.unwrap_or(result))
    }

    /// The tool with those of these options that its version knows.
    pub fn with_known_options(&mut self, tool: &Tool, options: Vec<String>) -> Result<Tool> {
        let mut known = Vec::new();
        for option in options {
            match self.refuses_options(&tool.with_options(vec![option.clone()]))? {
                true => note_once(format!(
                    "note: {} refuses the option {option}, so it runs without",
                    tool.name
                )),
                false => known.push(option),
            }
        }
        Ok(tool.with_options(known))
    }

    /// Whether it turns down its varied options on any script. To die of them is not to refuse them.
    pub(super) fn refuses_options(&mut self, tool: &Tool) -> Result<bool> {
        let key = (tool.name.clone(), tool.options.clone());
        if let Some(&refuses) = self.refusals.get(&key) {
            return Ok(refuses);
        }
        let trivial = Instance {
            kind: ProblemKind::Script,
            ..Instance::first(Source::new(
                Origin::Script(TRIVIAL.into()),
                &Reading::default(),
            ))
        };
        let Some(command) = tool.command() else {
            return Ok(false);
        };
        let mut run = |tool: &Tool| -> Result<RunResult> {
            let ran = self.run_command(tool, command, &trivial, false)?;
            Ok(ran.map_or_else(|failure| *failure, |it| it.0))
        };
        let tried = run(tool)?;
        let refuses = tried.status == Status::Crash
            && !tried.has_died
            && run(&tool.with_options(Vec::new()))?.status != Status::Crash;
        // On a busy machine it may not have got as far as its options.
        if tried.status != Status::Timeout {
            self.refusals.insert(key, refuses);
        }
        Ok(refuses)
    }
}
