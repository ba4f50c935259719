//! What follows a fault: shrinking it, and writing the folder of its cause.

use std::time::Duration;

use modecheck_output::Files;

use super::Hunt;
use super::causes::{Filing, Occurrence, Shrunk};
use crate::Result;
use crate::console::note;
use crate::pool::lock;
use crate::run::Runner;
use crate::shrink::Shrinker;
use crate::store::bug_report::SHRUNK;
use crate::store::finding::{self, ORIGINAL};
use crate::wrong_lp::ErrorClass;

/// How long a fault is shrunk, and one that floating point accounts for.
const SHRINKING: Duration = Duration::from_secs(60);
const SHRINKING_EXCUSED: Duration = Duration::from_secs(10);

impl Hunt<'_> {
    /// Follows up an occurrence that has been counted. After an error too, its cause has a folder.
    pub(super) fn triage(
        &self,
        occurrence: &Occurrence,
        filing: &mut Filing,
        runner: &mut Runner,
    ) -> Result {
        let report = occurrence.report;
        if filing.is_first {
            self.write_finding(
                filing.cause,
                occurrence,
                None,
                report.attachments(runner).unwrap_or_default(),
            )?;
            self.announce(filing.cause)?;
        }
        if !filing.wants_shrinking {
            return Ok(());
        }
        let is_excused = report.fault.class().is_some_and(|it| it != ErrorClass::Bug);
        let time = if is_excused {
            SHRINKING_EXCUSED
        } else {
            SHRINKING
        };
        let mut shrinker = Shrinker::start(occurrence.problem, report, runner)?;
        let ended = match &mut shrinker {
            Some(shrinker) => shrinker.run(&self.shrinking.within(time), runner),
            None => Ok(false),
        };
        let example = shrinker.as_ref().map_or(report, Shrinker::report);
        let attachments = example.attachments(runner);
        // After Ctrl-C no tool's file can be written, and the folder has those of a larger example.
        if attachments.is_err() && report.run().tool.backend().is_none() {
            lock(&self.causes).refile(filing, occurrence, None);
            return attachments.map(drop);
        }
        let attachments = attachments.unwrap_or_default();
        let shrunk = shrinker.as_ref().map(|shrinker| Shrunk {
            report: shrinker.report(),
            shape: shrinker.problem.shape(),
            size: shrinker.problem.size(),
            is_minimal: matches!(ended, Ok(true)),
        });

        // One thread at a time, so that a folder holds the example that its cause names.
        let _turn = lock(&self.writing);
        let was_first = filing.is_first;
        if lock(&self.causes).refile(filing, occurrence, shrunk.as_ref()) || was_first {
            self.write_finding(filing.cause, occurrence, shrinker.as_ref(), attachments)?;
        }
        if filing.is_first && !was_first {
            self.announce(filing.cause)?;
        }
        ended.map(drop)
    }

    fn announce(&self, cause: usize) -> Result {
        let line = {
            let cause = &lock(&self.causes).all[cause];
            let (fault, folder) = (&cause.fault, self.settings.out.join(&cause.folder));
            format!("{}: {fault}: see {}", fault.label(), folder.display())
        };
        note(line);
        self.write_causes()
    }

    fn write_finding(
        &self,
        cause: usize,
        occurrence: &Occurrence,
        shrinker: Option<&Shrinker>,
        attachments: Files,
    ) -> Result {
        let folder = self
            .settings
            .out
            .join(&lock(&self.causes).all[cause].folder);
        let original = occurrence.report;
        let all_tools = Vec::from_iter(original.trial.runs.iter().map(|run| run.tool.clone()));
        let mut tools = shrinker.map_or(all_tools, |shrinker| shrinker.panel.clone());
        // The original may need options that the shrunk problem does without.
        for tool in tools
            .iter_mut()
            .filter(|tool| tool.name == original.fault.backend)
        {
            tool.clone_from(&original.run().tool);
        }
        let mut files = finding::files(original.trial, &tools, self.meta);
        let text = original.problem_file(occurrence.problem);
        files.extend(match shrinker {
            Some(shrinker) => {
                shrinker
                    .report()
                    .files(SHRUNK, shrinker.problem_file(), attachments, self.meta)
            }
            None => original.files(ORIGINAL, text.clone(), attachments, self.meta),
        });
        let ending = original.trial.instance.kind.ending();
        files.insert(format!("{ORIGINAL}.{ending}"), text.into());
        finding::publish(&folder, files, |_| true)
    }
}
