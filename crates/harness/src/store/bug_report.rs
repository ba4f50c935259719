//! The files that make a fault ready for a bug report.

use modecheck_output::Files;

use crate::judge::{Fault, Run, Symptom, Trial};
use crate::problem::{Problem, ProofFiles};

/// The name of the smallest model that shows a finding's fault.
pub const SHRUNK: &str = "shrunk.mms";

/// All the files that a shrunk model's report may have.
pub const FILES: [&str; 6] = [
    SHRUNK,
    "README.md",
    "witness.schedule",
    "certificate.json",
    "lp.mps",
    "lp.json",
];

/// A problem, and the trial in which it shows a fault.
#[derive(Clone, Copy)]
pub struct BugReport<'a> {
    pub problem: &'a dyn Problem,
    pub trial: &'a Trial,
    pub fault: &'a Fault,
}

impl BugReport<'_> {
    /// The problem with its true verdict, under a comment that says what it shows.
    pub fn problem_file(&self) -> String {
        let expect = match self.fault.symptom {
            Symptom::Expectation => self.trial.known.expected,
            _ => self.trial.ruling().truth,
        };
        let (fault, text) = (self.fault, self.problem.to_file(expect));
        let remark = self.problem.remark().map(|remark| format!("# {remark}\n"));
        format!(
            "# {}: {fault}\n{}{text}",
            fault.label(),
            remark.unwrap_or_default()
        )
    }

    /// The problem under the name `file`, the proof of its true verdict, and `README.md`.
    pub fn files(&self, file: &str, proof: &ProofFiles) -> Files {
        let Self { trial, fault, .. } = *self;
        let mut files = Files::new();
        let mut write = |name: &str, text: &str| _ = files.insert(name.into(), text.into());
        let model = self.problem_file();
        write(file, &model);
        let mut report = format!("# {fault}\n\n`{file}`:\n\n{}\n", indented(&model));
        report += &self.verdicts();
        if let Some(schedule) = &proof.schedule {
            write("witness.schedule", schedule);
            report += &format!(
                "\nThis schedule satisfies the formula:\n\n    modecheck replay {file} witness.schedule\n"
            );
        }
        if let Some(certificate) = &proof.certificate {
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
        let line = |run: &Run| format!("{}: {}\n", run.tool.name, run.result.answer());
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
