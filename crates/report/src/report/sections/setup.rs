//! What was run, where, and within which limits.

use std::collections::BTreeSet;

use super::Section;
use crate::report::read::Results;
use crate::report::study::Study;
use crate::report::table::Table;
use modecheck_harness::record::meta::Meta;
use modecheck_harness::record::row::Status;

pub(in crate::report) fn section(study: &Study) -> Section {
    let mut table = Table::new("setup", "Set-up", &["campaign", "item", "value"]);
    table.grouped = true;
    table.note = "Unreadable files are no instances, and are in no other table.".to_owned();
    for campaign in study.campaigns {
        let recorded = campaign.results.meta.iter().flat_map(recorded);
        let facts = counted(&campaign.results).into_iter().chain(recorded);
        for (item, value) in facts.filter(|(_, value)| !value.is_empty()) {
            table.rows.push(vec![
                campaign.label.as_str().into(),
                item.into(),
                value.as_str().into(),
            ]);
        }
    }
    Section {
        title: "Set-up",
        tables: vec![table],
        figures: Vec::new(),
    }
}

fn counted(results: &Results) -> [(&'static str, String); 3] {
    let refused = results
        .rows
        .iter()
        .filter(|row| row.status == Status::Refused);
    let refused = BTreeSet::from_iter(refused.map(|row| &row.instance));
    let limit = results.timeout().map(|seconds| format!("{seconds} s"));
    [
        ("runs", results.rows.len().to_string()),
        ("unreadable files", refused.len().to_string()),
        ("time limit", limit.unwrap_or_else(|| "unknown".to_owned())),
    ]
}

fn recorded(meta: &Meta) -> Vec<(&str, String)> {
    let machine = &meta.hardware;
    let mut facts = vec![
        ("memory limit", format!("{} MB", meta.limits.memory_mb)),
        ("repetitions", meta.repeat.to_string()),
        ("jobs", meta.jobs.to_string()),
        (
            "processor",
            format!("{}, {} cores", machine.cpu, machine.cores),
        ),
        (
            "system",
            format!("{}, {} MB", machine.os, machine.memory_mb),
        ),
        ("modecheck", format!("{} {}", meta.version, meta.commit)),
    ];
    facts.extend(
        meta.backends
            .iter()
            .map(|it| (it.name.as_str(), it.version.clone())),
    );
    facts.push(("command", meta.command.clone()));
    facts
}
