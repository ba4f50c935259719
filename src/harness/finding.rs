//! A folder that holds all that is needed to see a fault again.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use modecheck_model::{Optimum, Verdict};
use serde_json::json;

use super::judge::{Known, Opinion, Ruling};
use super::{Contender, Engine, Instance, Runner};
use crate::campaign::error::CampaignError;
use crate::campaign::meta::Meta;
use crate::campaign::row::{Disagreement, Proof, Status};
use crate::cli::note;
use crate::digest;
use crate::output::{Files, OutputFolder};

/// The folder of a campaign that holds its findings.
pub(crate) const FOLDER: &str = "findings";

/// Where an instance's finding is, from the campaign's folder. It is the same in every campaign.
pub(crate) fn path_of(instance: &str) -> String {
    let words = instance.split(|c: char| !c.is_ascii_alphanumeric());
    let mut id = Vec::from_iter(words.filter(|word| !word.is_empty())).join("-");
    id.truncate(60);
    format!("{FOLDER}/{id}_{}", &digest::of_text(instance)[..10])
}

/// Whether a campaign or a hunt would give this name to a finding's folder.
pub(crate) fn is_name(name: &str) -> bool {
    let is_digest = |text: &str| text.len() == 10 && text.bytes().all(|it| it.is_ascii_hexdigit());
    name.rsplit_once('_').is_some_and(|(_, end)| is_digest(end)) || number_in(name).is_some()
}

/// The `N` of a hunt's `N-BACKEND-KIND`.
pub(crate) fn number_in(name: &str) -> Option<usize> {
    let labels = [
        "soundness",
        "expectation",
        "unresolved",
        "numerical",
        "crash",
    ];
    let (number, rest) = name.split_once('-')?;
    labels
        .contains(&rest.rsplit_once('-')?.1)
        .then(|| number.parse::<u32>().ok().map(|it| it as usize))?
}

/// Writes a finding's files, and deletes its `obsolete` ones. One that the user has edited stays,
/// since that is no reason to stop a campaign.
pub(crate) fn publish(
    path: &Path,
    mut files: Files,
    obsolete: impl Fn(&str) -> bool,
) -> Result<(), CampaignError> {
    let folder = OutputFolder::open(path)?;
    for file in folder.yield_to_user(&mut files) {
        note(format_args!(
            "note: {} is your own work, and is not replaced",
            file.display()
        ));
    }
    Ok(folder.publish(&files, obsolete)?)
}

/// An instance with its runs and their ruling.
pub(crate) struct Case<'a> {
    pub name: &'a str,
    pub instance: &'a Instance,
    pub known: &'a Known,
    pub opinions: &'a [Opinion],
    pub ruling: Ruling,
}

impl Case<'_> {
    /// Whether it has a disagreement or a crash.
    pub fn is_finding(&self) -> bool {
        self.ruling.kind.is_some() || self.opinions.iter().any(|o| o.status == Status::Crash)
    }

    /// The kind of its disagreement, or else `crash`.
    pub fn label(&self) -> String {
        self.ruling
            .kind
            .map_or("crash".into(), |kind| kind.to_string())
    }

    /// Its row of `disagreements.csv`, if it needs one.
    pub fn disagreement(&self) -> Option<Disagreement> {
        let ruling = &self.ruling;
        let wrong = self.backends(|o| ruling.faults(o));
        let right = &self.backends(|o| o.verdict.is_some() && o.verdict == ruling.truth) - &wrong;
        let said = |o: &Opinion| Some(format!("{}={}", o.backend, o.verdict?));
        let verdicts = BTreeSet::from_iter(self.opinions.iter().filter_map(said));
        let gave = |o: &Opinion| Some(format!("{}={}", o.backend, o.optimum.as_ref()?));
        let optima = BTreeSet::from_iter(self.opinions.iter().filter_map(gave));
        Some(Disagreement {
            instance: self.name.into(),
            kind: ruling.kind?,
            verdicts: Vec::from_iter(verdicts).join(" "),
            expected: self.known.expected,
            truth: ruling.truth,
            evidence: ruling.evidence,
            right: Vec::from_iter(right).join(" "),
            wrong: Vec::from_iter(wrong).join(" "),
            finding: path_of(self.name),
            optima: Vec::from_iter(optima).join("; "),
            true_optimum: (ruling.optimum.as_ref().map(Optimum::to_string)).unwrap_or_default(),
        })
    }

    fn backends(&self, is_wanted: impl Fn(&Opinion) -> bool) -> BTreeSet<&str> {
        let wanted = self.opinions.iter().filter(|opinion| is_wanted(opinion));
        wanted.map(|opinion| opinion.backend.as_str()).collect()
    }
}

/// Writes the findings of one campaign.
pub(crate) struct Findings<'a> {
    /// The campaign's folder.
    pub out: &'a Path,
    pub meta: &'a Meta,
    pub contenders: &'a [Contender],
}

impl Findings<'_> {
    /// Writes or completes a finding, and returns its folder. `logs` has a log for each
    /// `(back end, repetition)` that has just run; those of earlier runs stay.
    pub fn write(
        &self,
        case: &Case,
        logs: &[((String, u32), String)],
        runner: &mut Runner,
    ) -> Result<PathBuf, CampaignError> {
        let folder = self.out.join(path_of(case.name));
        let mut files = self.describe(case, logs);
        match runner.show(case.instance)? {
            Ok(model) => files.insert("original.mms".into(), model.into()),
            Err(failure) => files.insert("original.log".into(), failure.reason.into()),
        };
        publish(&folder, files, |_| false).map(|()| folder)
    }

    /// All of a finding but its model.
    pub fn describe(&self, case: &Case, logs: &[((String, u32), String)]) -> Files {
        let logs = logs.iter();
        let logs = logs.map(|((backend, rep), log)| (format!("{backend}.{rep}.log"), log.clone()));
        let texts = logs.chain([
            (
                "finding.json".into(),
                format!("{:#}\n", self.description(case)),
            ),
            ("reproduce.sh".into(), self.script()),
        ]);
        texts.map(|(name, text)| (name, text.into())).collect()
    }

    fn description(&self, case: &Case) -> serde_json::Value {
        #[derive(serde::Serialize)]
        struct Run<'a> {
            backend: &'a str,
            rep: u32,
            verdict: Option<Verdict>,
            optimum: Option<String>,
            status: Status,
            certificate: Option<Proof>,
        }
        let runs = case.opinions.iter().map(|opinion| Run {
            backend: &opinion.backend,
            rep: opinion.rep,
            verdict: opinion.verdict,
            optimum: opinion.optimum.as_ref().map(Optimum::to_string),
            status: case.ruling.status(opinion),
            certificate: opinion.proof,
        });
        json!({
            "format": self.meta.format,
            "instance": case.name,
            "kind": case.label(),
            "expected": case.known.expected,
            "truth": case.ruling.truth,
            "true_optimum": case.ruling.optimum.as_ref().map(Optimum::to_string),
            "evidence": case.ruling.evidence,
            "arbiter": case.known.arbitrated,
            "runs": Vec::from_iter(runs),
            "version": self.meta.version,
            "commit": self.meta.commit,
            "backends": self.meta.backends,
            "limits": self.meta.limits,
            "command": self.command(),
        })
    }

    /// The command that runs `original.mms` again, in the finding's folder.
    fn command(&self) -> String {
        let limits = self.meta.limits;
        let mut flags = Vec::from_iter(
            self.contenders
                .iter()
                .map(|c| ("--backend", c.spec.clone())),
        );
        flags.push(("--timeout", limits.timeout_s.to_string()));
        flags.push(("--memory", limits.memory_mb.to_string()));
        flags.extend(self.meta.depth.map(|depth| ("--depth", depth.to_string())));
        let words = flags.iter().flat_map(|(flag, value)| [*flag, value]);
        let flags = shell_words::join(words);
        format!("modecheck run \"${{finding:-.}}/original.mms\" {flags} --out \"$(mktemp -d)\"")
    }

    fn script(&self) -> String {
        let mut script = String::from("#!/bin/sh\nfinding=$(cd \"$(dirname \"$0\")\" && pwd)\n");
        let is_custom = |c: &Contender| matches!(c.engine, Engine::Outside(_)) && !c.is_peer();
        if self.contenders.iter().any(is_custom)
            && let Ok(folder) = std::env::current_dir()
        {
            let folder = folder.to_string_lossy();
            script += "# Relative paths in the back ends' commands start here.\n";
            script += &format!("cd {} || true\n", shell_words::quote(&folder));
        }
        format!("{script}{}\n", self.command())
    }
}
