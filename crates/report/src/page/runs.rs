//! Every run as JSON, for the page's script. A text that repeats is written once.

use std::collections::HashMap;
use std::ptr;

use modecheck_harness::record::row::RunRow;
use modecheck_model::print::printable;
use serde_json::{Value, json};

use super::sources::Sources;
use crate::study::{Measurement, Study};

/// A column of words, each of which is an index into its own list.
fn words(name: &str, values: impl Iterator<Item = String>) -> Value {
    let mut indices = HashMap::new();
    let mut words = Vec::new();
    let mut index = |word| {
        *indices.entry(word).or_insert_with_key(|word: &String| {
            words.push(word.clone());
            words.len() - 1
        })
    };
    let values = Vec::from_iter(values.map(&mut index));
    json!({ "name": name, "words": words, "values": values })
}

fn shown(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub(super) fn json(study: &Study, pair: Option<[usize; 2]>, corpora: &include_dir::Dir) -> String {
    let campaigns = study.campaigns.iter();
    let runs = campaigns.flat_map(|it| it.results.rows.iter().map(move |row| (it, row)));
    let runs = Vec::from_iter(runs);
    let text =
        |name, cell: fn(&RunRow) -> String| words(name, runs.iter().map(|(_, row)| cell(row)));
    let number = |name: &str, cell: fn(&RunRow) -> Option<f64>| json!({ "name": name, "values": Vec::from_iter(runs.iter().map(|(_, row)| cell(row))) });
    let backends = runs
        .iter()
        .map(|(it, row)| it.label_of(&row.backend).unwrap_or(&row.backend));
    let columns = [
        words("campaign", runs.iter().map(|(it, _)| it.label.clone())),
        text("instance", |row| printable(&row.instance).into()),
        text("family", |row| row.family.clone()),
        words("backend", backends.map(String::from)),
        number("rep", |row| Some(row.rep.into())),
        text("status", |row| row.status.to_string()),
        text("verdict", |row| shown(row.verdict)),
        text("expected", |row| shown(row.expected)),
        number("wall_s", |row| row.wall_s),
        number("cpu_s", |row| row.cpu_s),
        number("peak_mb", |row| row.peak_mb),
        number("verify_s", |row| row.verify_s),
        number("lp_calls", |row| row.lp_calls.map(|count| count as f64)),
        number("pivots", |row| row.pivots.map(|count| count as f64)),
        number("instructions", |row| {
            row.instructions.map(|count| count as f64)
        }),
        text("evidence", |row| row.evidence.to_string()),
        text("optimum", |row| row.optimum.clone()),
        text("class", |row| shown(row.class)),
        text("reason", |row| row.reason.clone()),
    ];
    let positions = runs
        .iter()
        .enumerate()
        .map(|(at, it)| (ptr::from_ref(it.1), at));
    let positions = HashMap::<_, _>::from_iter(positions);
    let series = |index: usize| {
        let measured = || study.instances.iter().map(|it| it.by_series[index]);
        let run = |it: Option<Measurement>| Some(positions[&ptr::from_ref(it?.row)]);
        let time = |it: Option<Measurement>| Some((it?.time? * 1e6).round() / 1e6);
        json!({
            "name": study.series[index].name,
            "runs": Vec::from_iter(measured().map(run)),
            "times": Vec::from_iter(measured().map(time)),
        })
    };
    let sources = Sources::gather(study, corpora);
    let attachments = sources
        .attachments
        .iter()
        .map(|(name, all)| (printable(name), all));
    json!({
        "columns": columns,
        "series": Vec::from_iter(study.all_series().map(series)),
        "pair": Vec::from_iter(pair.iter().flatten().map(|&it| &study.series[it].name)),
        "texts": sources.texts,
        "attachments": Vec::from_iter(attachments),
    })
    .to_string()
}
