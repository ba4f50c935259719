//! What was run, where, and within which limits.

use std::collections::BTreeSet;

use modecheck_harness::record::meta::Meta;
use modecheck_harness::record::row::Status;

use super::Section;
use crate::read::Results;
use crate::selection::Labelled;
use crate::study::Study;
use crate::table::{Cell, Table, cells};

pub(crate) fn section(study: &Study) -> Section {
    let mut table = Table::new("setup", "Set-up", "campaign | item | value");
    (table.group, table.keys) = (1, 2);
    table.note = "Unreadable files are no instances, and are in no other table.".to_owned();
    for campaign in study.campaigns {
        let recorded = campaign
            .results
            .meta
            .iter()
            .flat_map(|meta| recorded(meta, campaign));
        let facts = counted(&campaign.results).into_iter().chain(recorded);
        for (item, value) in facts.filter(|(_, value)| !value.is_empty()) {
            table.rows.push(cells![&campaign.label, item, &value]);
        }
    }
    Section {
        title: "Set-up",
        tables: vec![table],
        figures: Vec::new(),
    }
}

fn counted(results: &Results) -> [(&'static str, String); 3] {
    let rows = results.rows.iter();
    let refused = rows.filter(|row| row.status == Status::Refused);
    let refused = BTreeSet::from_iter(refused.map(|row| &row.instance));
    let limit = results.timeout().map(|seconds| format!("{seconds} s"));
    [
        ("runs", results.rows.len().to_string()),
        ("unreadable files", refused.len().to_string()),
        ("time limit", limit.unwrap_or_else(|| "unknown".to_owned())),
    ]
}

fn recorded<'a>(meta: &Meta, campaign: &'a Labelled) -> Vec<(&'a str, String)> {
    let machine = &meta.hardware;
    let processor = format!("{}, {} cores", machine.cpu, machine.cores);
    let system = format!("{}, {} MB", machine.os, machine.memory_mb);
    let mut facts = vec![
        ("memory limit", format!("{} MB", meta.limits.memory_mb)),
        ("repetitions", meta.repeat.to_string()),
        ("warm-up runs", meta.warmup.to_string()),
        ("jobs", meta.jobs.to_string()),
        ("processor", processor),
        ("system", system),
        ("modecheck", format!("{} {}", meta.version, meta.commit)),
    ];
    for backend in &meta.backends {
        let label = campaign.label_of(&backend.name);
        facts.extend(label.map(|label| (label, backend.version.clone())));
    }
    facts.push(("command", meta.command.clone()));
    facts
}
