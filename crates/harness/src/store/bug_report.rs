//! The files that make a fault ready for an issue tracker.

use modecheck_output::Files;

use crate::Result;
use crate::judge::{Fault, Run, Symptom, Trial};
use crate::problem::{Form, Problem, ProblemKind, ProofFiles};
use crate::record::meta::Meta;
use crate::record::result::in_brief;
use crate::run::Runner;
use crate::tool::ToolKind;

/// The stem of the name of the smallest problem that shows a finding's fault.
pub const SHRUNK: &str = "shrunk";

/// All the files that a shrunk problem's report may have.
pub const FILES: [&str; 13] = [
    "shrunk.mms",
    "shrunk.mps",
    "shrunk.smt2",
    "README.md",
    "witness.schedule",
    "certificate.json",
    "lp.mps",
    "lp.json",
    "alone.sh",
    "input.mms",
    "input.mps",
    "input.lp",
    "input.smt2",
];

/// A longer file is named in a report, and not quoted.
const MOST_QUOTED_BYTES: usize = 20_000;

/// A fault, and the trial that shows it.
#[derive(Clone, Copy)]
pub struct BugReport<'a> {
    pub trial: &'a Trial,
    pub fault: &'a Fault,
}

impl<'a> BugReport<'a> {
    /// The run that is at fault.
    pub fn run(&self) -> &'a Run {
        let ruling = self.trial.ruling();
        let mut own = self
            .trial
            .runs
            .iter()
            .filter(|run| run.tool.name == self.fault.backend);
        let faulty = own.clone().find(|run| ruling.faults(&run.opinion()));
        faulty
            .or(own.next())
            .expect("a fault is that of one of the trial's runs")
    }

    /// The trial's problem with its true verdict, under a comment that says what it shows.
    pub fn problem_file(&self, problem: &dyn Problem) -> String {
        let expect = match self.fault.symptom {
            Symptom::Expectation => self.trial.known.expected,
            _ => self.trial.ruling().truth,
        };
        let (fault, kind) = (self.fault, self.trial.instance.kind);
        let remark = problem.remark().map(|remark| kind.comment(remark));
        let heading = kind.comment(&format!("{}: {fault}", fault.label()));
        heading + &remark.unwrap_or_default() + &problem.to_file(expect)
    }

    /// What the report needs of other processes: the proof of the true verdict, and an outside
    /// tool's own files.
    pub fn attachments(&self, runner: &mut Runner) -> Result<Files> {
        let Run { tool, result, .. } = self.run();
        let mut files = runner.files_to_run_alone(tool, &self.trial.instance, result, "")?;
        let ProofFiles {
            schedule,
            certificate,
        } = self.trial.proof_files(runner)?;
        let proofs = [
            ("witness.schedule", schedule),
            ("certificate.json", certificate),
        ];
        files.extend(
            proofs
                .into_iter()
                .filter_map(|(name, text)| Some((name.into(), text?.into()))),
        );
        Ok(files)
    }

    /// The attachments with the problem's text, under a name with this stem, and `README.md`.
    pub fn files(&self, stem: &str, text: String, mut files: Files, meta: &Meta) -> Files {
        let (fault, instance, run) = (self.fault, &self.trial.instance, self.run());
        let file = format!("{stem}.{}", instance.kind.ending());
        let input = files.iter().find(|(name, _)| name.starts_with("input."));
        let mut report = format!("# {fault}\n\n");
        match input.filter(|_| run.wrong_lp.is_some() || instance.kind != ProblemKind::Temporal) {
            Some((name, bytes)) => report += &quoted(name, &String::from_utf8_lossy(bytes)),
            None => report += &quoted(&file, &text),
        }
        let summary = self.facts(meta, files.contains_key("alone.sh")) + &self.verdicts();
        report += &match instance.kind {
            ProblemKind::Temporal | ProblemKind::Script => summary,
            // Only schedules approach an infinite optimum.
            ProblemKind::Linear => summary.replace("inf approached", "inf"),
        };
        if files.contains_key("witness.schedule") {
            report += &format!(
                "\nThis schedule satisfies the formula:\n\n    modecheck replay {file} witness.schedule\n"
            );
        }
        if files.contains_key("certificate.json") {
            let is_optimized =
                instance.kind == ProblemKind::Linear && instance.source.reading.optimize;
            let flag = if is_optimized { " --optimize" } else { "" };
            report += &format!(
                "\nThis checks the proof of the true verdict:\n\n    modecheck verify {file} certificate.json{flag}\n"
            );
        }
        if let Some(lp) = &run.wrong_lp {
            if run.tool.backend().is_some() {
                files.insert("lp.mps".into(), lp.mps.clone().into());
            }
            files.insert("lp.json".into(), lp.refutation.clone().into());
            report += &format!(
                "\n{}\n\n## Proof\n\n{}\n",
                lp.explanation,
                lp.proof.trim_end()
            );
        }
        files.insert(file, text.into());
        files.insert("README.md".into(), report.into());
        files
    }

    /// What the form of a tracker asks for.
    fn facts(&self, meta: &Meta, has_script: bool) -> String {
        let (run, ruling) = (self.run(), self.trial.ruling());
        let optimum = match self.fault.symptom {
            Symptom::OtherOptimum => &self.trial.known.expected_optimum,
            _ => &ruling.optimum,
        };
        let truth = match (optimum, ruling.truth) {
            (Some(optimum), _) => format!("sat, optimum {}", in_brief(optimum)),
            (None, Some(verdict)) => verdict.to_string(),
            (None, None) => "a verdict".into(),
        };
        let (expected, got) = match &run.wrong_lp {
            Some(lp) => (lp.expected.clone(), lp.got.clone()),
            None if self.fault.symptom == Symptom::FalseModel => (
                "a model in which every assertion is true".into(),
                run.result.answer(),
            ),
            None => (truth, run.result.answer()),
        };
        let facts = [
            ("Version", meta.version_of(&run.tool.name).into()),
            ("Options", run.tool.options.join(" ")),
            (
                "To reproduce",
                if has_script { "sh alone.sh" } else { "" }.into(),
            ),
            ("Query", self.query_number().unwrap_or_default()),
            ("Expected", expected),
            ("Got", got),
        ];
        let facts = facts
            .iter()
            .filter(|(_, value): &&(_, String)| !value.is_empty());
        let lines = facts.map(|(name, value)| format!("{name}: {value}\n"));
        format!("In short:\n\n{}\n", indented(&String::from_iter(lines)))
    }

    /// Which answer is the wrong one, if the tool has got a script with several queries.
    fn query_number(&self) -> Option<String> {
        let (instance, ToolKind::Outside(command)) = (&self.trial.instance, &self.run().tool.kind)
        else {
            return None;
        };
        let has_several = instance.kind == ProblemKind::Script
            && instance.has_siblings
            && command.forms().any(|form| form == Form::File);
        let number = self
            .trial
            .name()
            .rsplit(':')
            .next()
            .filter(|_| has_several)?;
        Some(format!("number {number} of the file"))
    }

    fn verdicts(&self) -> String {
        let ruling = self.trial.ruling();
        let line = |run: &Run| format!("{}: {}\n", run.tool.name, run.result.answer());
        let text = String::from_iter(self.trial.runs.iter().map(line));
        let truth = match (ruling.truth, ruling.optimum) {
            (_, Some(optimum)) => format!(
                "The true optimum is `{}`, by certificate.",
                in_brief(&optimum)
            ),
            (Some(truth), _) => format!("The true verdict is `{truth}`, by {}.", ruling.evidence),
            _ => "No proof shows the true verdict.".into(),
        };
        format!("The back ends said:\n\n{}\n{truth}\n", indented(&text))
    }
}

fn quoted(name: &str, text: &str) -> String {
    match text.len() <= MOST_QUOTED_BYTES {
        true => format!("`{name}`:\n\n{}\n", indented(text)),
        false => format!("The input is `{name}`.\n\n"),
    }
}

/// A block of code in Markdown, whatever the text holds.
fn indented(text: &str) -> String {
    let line = |line: &str| format!("{}\n", format!("    {line}").trim_end());
    text.lines().map(line).collect()
}
