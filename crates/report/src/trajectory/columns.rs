//! Names in a trajectory, spelt so that pandas and spreadsheets keep them as text.

use std::borrow::Cow;
use std::collections::HashSet;

use modecheck_harness::record::cell::escape;
use modecheck_model::plant::modes_by_component;
use modecheck_model::{FreshNames, Model};

/// What pandas reads as missing, even in quotes, apart from the spellings of NaN that Rust reads.
const MISSING: [&str; 13] = [
    "", "#N/A", "#N/A N/A", "#NA", "1.#IND", "1.#QNAN", "<NA>", "N/A", "NA", "NULL", "None", "n/a",
    "null",
];

/// The name of each column. One that an earlier column has gets a suffix, as in `time_2`.
pub(super) fn header(model: &Model) -> Vec<String> {
    let has_outside = modes_by_component(model).len() > model.components.len();
    let mut names = vec!["time".to_owned()];
    names.extend(model.components.iter().cloned());
    names.extend(has_outside.then(|| "mode".into()));
    names.extend(model.vars.iter().cloned());
    let (mut fresh, mut seen) = (FreshNames::avoiding(&names), HashSet::new());
    let unique = names.iter().map(|name| match seen.insert(name) {
        true => escape(name).into_owned(),
        false => escape(&fresh.claim(name)).into_owned(),
    });
    unique.collect()
}

/// A mode's cell. It has a `'` in front if it would be read as anything but text.
pub(super) fn mode_cell(name: &str) -> Cow<'_, str> {
    let is_truth = ["true", "false"]
        .iter()
        .any(|it| name.eq_ignore_ascii_case(it));
    match is_truth || MISSING.contains(&name) || name.trim().parse::<f64>().is_ok() {
        true => format!("'{name}").into(),
        false => escape(name),
    }
}
