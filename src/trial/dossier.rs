//! The files that make a fault ready for a bug report.

use super::errand::Evidence;
use super::{Fault, Run, Symptom, Trial};
use crate::output::Files;

/// The name of the smallest model that shows a finding's fault.
pub(crate) const SHRUNK: &str = "shrunk.mms";

/// All the files that a shrunk model's report may have.
pub(crate) const FILES: [&str; 6] = [
    SHRUNK,
    "README.md",
    "witness.schedule",
    "certificate.json",
    "lp.mps",
    "lp.json",
];

/// A trial that shows a fault, with the proof of the true verdict.
pub(crate) struct Dossier<'a> {
    pub trial: &'a Trial,
    pub fault: &'a Fault,
    pub evidence: Evidence,
    /// The name of the model's file.
    pub file: &'a str,
}

impl Trial {
    /// The model with its true verdict, under a comment that says what it shows.
    pub fn show(&self, fault: &Fault) -> String {
        let mut model = self.model.clone();
        if fault.symptom != Symptom::Expectation {
            model.checks[0].expect = self.ruling().truth;
        }
        let remark = match model.modes.is_empty() {
            true => "# With no mode there is no schedule, so every formula is unsat.\n",
            false => "",
        };
        format!("# {}: {fault}\n{remark}{model}", fault.label())
    }
}

impl Dossier<'_> {
    /// The model, the evidence and `README.md`.
    pub fn files(&self) -> Files {
        let Self {
            trial, fault, file, ..
        } = *self;
        let mut files = Files::new();
        let mut write = |name: &str, text: &str| _ = files.insert(name.into(), text.into());
        let model = trial.show(fault);
        write(file, &model);
        let mut report = format!("# {fault}\n\n`{file}`:\n\n{}\n", indented(&model));
        report += &self.verdicts();
        if let Some(schedule) = &self.evidence.schedule {
            write("witness.schedule", schedule);
            report += &format!(
                "\nThis schedule satisfies the formula:\n\n    modecheck replay {file} witness.schedule\n"
            );
        }
        if let Some(certificate) = &self.evidence.certificate {
            write("certificate.json", certificate);
            report += &format!(
                "\nThis checks the proof of the true verdict:\n\n    modecheck verify {file} certificate.json\n"
            );
        }
        if let Some(lp) = trial
            .run_of(&fault.backend)
            .and_then(|run| run.wrong_lp.as_ref())
        {
            write("lp.mps", &lp.mps);
            write("lp.json", &lp.refutation);
            report += &format!("\n{}\n", lp.explanation);
        }
        write("README.md", &report);
        files
    }

    fn verdicts(&self) -> String {
        let ruling = self.trial.ruling();
        let line = |run: &Run| format!("{}: {}\n", run.contender.name, run.answer());
        let text = String::from_iter(self.trial.runs.iter().map(line));
        let truth = match (ruling.truth, ruling.optimum) {
            (_, Some(optimum)) => format!("The true optimum is `{optimum}`, by certificate."),
            (Some(truth), _) => format!("The true verdict is `{truth}`, by {}.", ruling.evidence),
            _ => "No proof shows the true verdict.".into(),
        };
        format!("The back ends said:\n\n{}\n{truth}\n", indented(&text))
    }
}

/// A block of code in Markdown, whatever the text holds.
fn indented(text: &str) -> String {
    let line = |line: &str| format!("{}\n", format!("    {line}").trim_end());
    text.lines().map(line).collect()
}
