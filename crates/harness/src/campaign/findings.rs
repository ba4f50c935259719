//! The files of a campaign's finding.

use modecheck_output::Files;

use crate::Result;
use crate::judge::Trial;
use crate::problem::ProblemKind;
use crate::record::meta::Meta;
use crate::record::row::ErrorClass;
use crate::run::Runner;
use crate::run::request::{Show, ShowModel};
use crate::store::bug_report::BugReport;
use crate::store::finding::{self, ORIGINAL};
use crate::tool::Tool;

/// The gravest fault of an outside tool gets a bug report, and each other one its files and script.
pub(super) fn files(
    trial: &Trial,
    tools: &[Tool],
    meta: &Meta,
    runner: &mut Runner,
) -> Result<Files> {
    let (instance, mut files) = (&trial.instance, finding::files(trial, tools, meta));
    let text = match runner.prepare("writing the model", instance, Show {})? {
        Ok(text) => text,
        Err(failure) => {
            files.insert(format!("{ORIGINAL}.log"), failure.reason.into());
            return Ok(files);
        }
    };
    // A linear program's finding has its instance as a model too, which users may rely on.
    if instance.kind == ProblemKind::Linear
        && let Ok(model) = runner.prepare("writing the model", instance, ShowModel {})?
    {
        files.insert(format!("{ORIGINAL}.mms"), model.into());
    }
    let mut faults = trial.faults();
    faults.sort_by_key(|fault| fault.class().unwrap_or(ErrorClass::Bug));
    let reports = faults.iter().map(|fault| BugReport { trial, fault });
    let mut reports =
        reports.filter(|it| it.run().tool.backend().is_none() && !it.run().is_resumed);
    if let Some(report) = reports.next() {
        let run = report.run();
        let attachments = match instance.kind {
            ProblemKind::Script => report.attachments(runner)?,
            _ => runner.files_to_run_alone(&run.tool, instance, &run.result, "")?,
        };
        files.extend(report.files(ORIGINAL, text.clone(), attachments, meta));
    }
    for run in reports.map(|report| report.run()) {
        let suffix = format!("-{}", run.tool.name);
        files.extend(runner.files_to_run_alone(&run.tool, instance, &run.result, &suffix)?);
    }
    files.insert(
        format!("{ORIGINAL}.{}", instance.kind.ending()),
        text.into(),
    );
    Ok(files)
}
