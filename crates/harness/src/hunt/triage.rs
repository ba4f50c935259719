//! What follows a fault: shrinking it, and writing the folder of its cause.

use std::time::Duration;

use super::Hunt;
use super::causes::{Filing, Occurrence, Shrunk};
use crate::Result;
use crate::console::note;
use crate::pool::lock;
use crate::problem::ProofFiles;
use crate::run::Runner;
use crate::shrink::Shrinker;
use crate::store::bug_report::{BugReport, SHRUNK};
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
            self.write_finding(filing.cause, report, None, &ProofFiles::default())?;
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
        let mut shrinker = Shrinker::start(report, runner)?;
        let ended = match &mut shrinker {
            Some(shrinker) => shrinker.run(&self.shrinking.within(time), runner),
            None => Ok(false),
        };
        let shrunk = shrinker.as_ref().map(|shrinker| Shrunk {
            fault: &shrinker.fault,
            shape: shrinker.problem.shape(),
            size: shrinker.problem.size(),
            is_minimal: matches!(ended, Ok(true)),
        });
        let example = shrinker.as_ref().map_or(report.trial, |it| &it.trial);
        let proof = example.proof_files(runner).unwrap_or_default();

        // One thread at a time, so that a folder holds the example that its cause names.
        let _turn = lock(&self.writing);
        let was_first = filing.is_first;
        if lock(&self.causes).refile(filing, occurrence, shrunk.as_ref()) || was_first {
            self.write_finding(filing.cause, report, shrinker.as_ref(), &proof)?;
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
        original: BugReport,
        shrinker: Option<&Shrinker>,
        proof: &ProofFiles,
    ) -> Result {
        let folder = self
            .settings
            .out
            .join(&lock(&self.causes).all[cause].folder);
        let all_tools = Vec::from_iter(original.trial.runs.iter().map(|run| run.tool.clone()));
        let tools = shrinker.map_or(&all_tools, |shrinker| &shrinker.panel);
        let mut files = finding::files(original.trial, tools, self.meta);
        files.insert(ORIGINAL.into(), original.problem_file().into());
        files.extend(match shrinker {
            Some(shrinker) => shrinker.report().files(SHRUNK, proof),
            None => original.files(ORIGINAL, proof),
        });
        finding::publish(&folder, files, |_| true)
    }
}
