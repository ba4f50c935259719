//! A folder that holds all that is needed to see a fault again.

use std::path::Path;

use modecheck_model::{OptimalValue, Verdict};
use modecheck_output::{Files, OutputFolder, digest};
use serde_json::json;

use crate::Result;
use crate::console::note;
use crate::judge::Trial;
use crate::problem::{Instance, ProblemKind};
use crate::record::meta::Meta;
use crate::record::row::{ErrorClass, Proof, Status};
use crate::tool::{Tool, describe_all};

/// The folder of a campaign that holds its findings.
pub const FOLDER: &str = "findings";

/// The stem of the name of the file that holds a finding's instance as it was found.
pub const ORIGINAL: &str = "original";

/// Where an instance's finding is, from the campaign's folder. It is the same in every campaign.
pub fn path_of(instance: &str) -> String {
    let words = instance.split(|c: char| !c.is_ascii_alphanumeric());
    let mut id = Vec::from_iter(words.filter(|word| !word.is_empty())).join("-");
    id.truncate(60);
    format!("{FOLDER}/{id}_{}", &digest::of(instance)[..10])
}

/// Whether a campaign or a hunt would give this name to a finding's folder.
pub fn is_name(name: &str) -> bool {
    let is_digest = |text: &str| text.len() == 10 && text.bytes().all(|it| it.is_ascii_hexdigit());
    name.rsplit_once('_').is_some_and(|(_, end)| is_digest(end)) || number_in(name).is_some()
}

/// The `N` of a hunt's `N-BACKEND-KIND`.
pub fn number_in(name: &str) -> Option<usize> {
    let labels = [
        "soundness",
        "expectation",
        "unresolved",
        "model",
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
pub fn publish(path: &Path, mut files: Files, obsolete: impl Fn(&str) -> bool) -> Result {
    let folder = OutputFolder::open(path)?;
    for file in folder.yield_to_user(&mut files) {
        note(format_args!(
            "note: {} is your own work, and is not replaced",
            file.display()
        ));
    }
    Ok(folder.publish(&files, obsolete)?)
}

/// The files of a finding, but for its instance: the new runs' logs, `finding.json`, and a script
/// that runs these tools again.
pub fn files(trial: &Trial, tools: &[Tool], meta: &Meta) -> Files {
    let new_runs = trial.runs.iter().filter(|run| !run.is_resumed);
    let logs = new_runs.map(|run| {
        let log = format!("{}\n{}", run.result.answer(), run.result.log);
        (format!("{}.{}.log", run.tool.name, run.first_rep()), log)
    });
    let described = describe_all(tools);
    let command = command(&trial.instance, tools, described.is_some(), meta);
    let description = description(trial, meta, &command);
    let texts = logs.chain([
        ("finding.json".into(), format!("{description:#}\n")),
        ("reproduce.sh".into(), script(tools, &command)),
    ]);
    let texts = texts.chain(described.map(|text| ("tools.toml".into(), text)));
    texts.map(|(name, text)| (name, text.into())).collect()
}

fn description(trial: &Trial, meta: &Meta, command: &str) -> serde_json::Value {
    #[derive(serde::Serialize)]
    struct Listed<'a> {
        backend: &'a str,
        rep: u32,
        verdict: Option<Verdict>,
        optimum: Option<String>,
        status: Status,
        certificate: Option<Proof>,
        class: Option<ErrorClass>,
        options: &'a [String],
    }
    let ruling = trial.ruling();
    let mut runs = Vec::new();
    for run in &trial.runs {
        runs.extend(run.reps.iter().map(|&rep| Listed {
            backend: &run.tool.name,
            rep,
            verdict: run.result.verdict,
            optimum: run.result.optimum.as_ref().map(OptimalValue::to_string),
            status: ruling.status(&run.opinion()),
            certificate: run.result.proof,
            class: run.result.class,
            options: &run.tool.options,
        }));
    }
    runs.sort_by_key(|run| run.rep);
    json!({
        "format": meta.format,
        "instance": trial.name(),
        "kind": trial.finding_label(),
        "expected": trial.known.expected,
        "truth": ruling.truth,
        "true_optimum": ruling.optimum.as_ref().map(OptimalValue::to_string),
        "evidence": ruling.evidence,
        "arbiter": trial.known.arbitrated,
        "runs": runs,
        "version": meta.version,
        "commit": meta.commit,
        "backends": meta.backends,
        "limits": meta.limits,
        "command": command,
    })
}

/// The command that runs the original instance again, in the finding's folder.
fn command(instance: &Instance, tools: &[Tool], are_described: bool, meta: &Meta) -> String {
    let mut flags = Vec::from_iter(tools.iter().map(|tool| ("--backend", tool.spec.clone())));
    flags.push(("--timeout", meta.limits.timeout_s.to_string()));
    flags.push(("--memory", meta.limits.memory_mb.to_string()));
    flags.extend(meta.depth.map(|depth| ("--depth", depth.to_string())));
    let mut flags = shell_words::join(flags.iter().flat_map(|(flag, value)| [*flag, value]));
    if instance.kind == ProblemKind::Linear && instance.source.reading.optimize {
        flags += " --optimize";
    }
    if are_described {
        flags += " --tools \"${finding:-.}/tools.toml\"";
    }
    let file = format!("{ORIGINAL}.{}", instance.kind.ending());
    format!("modecheck run \"${{finding:-.}}/{file}\" {flags} --out \"$(mktemp -d)\"")
}

fn script(tools: &[Tool], command: &str) -> String {
    let mut script = String::from("#!/bin/sh\nfinding=$(cd \"$(dirname \"$0\")\" && pwd)\n");
    if tools
        .iter()
        .any(|tool| tool.backend().is_none() && !tool.is_peer())
        && let Ok(folder) = std::env::current_dir()
    {
        let folder = folder.to_string_lossy();
        script += "# Relative paths in the back ends' commands start here.\n";
        script += &format!("cd {} || true\n", shell_words::quote(&folder));
    }
    format!("{script}{command}\n")
}
