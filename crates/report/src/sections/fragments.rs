//! The paper's map of fragments, with measured times.

use modecheck_harness::record::row::RunRow;
use modecheck_paper::Operator::{Always, And, Eventually, Not, Or, Until};
use modecheck_paper::{Complexity, Fragment};

use super::Section;
use super::fragment_map::FragmentMap;
use crate::chart::Figure;
use crate::study::{Instance, Study, param, scores};
use crate::table::{Cell, Table, cells};

/// Each fragment of the map: its operators, column and level. Each comes before those that
/// contain it. The columns are chosen so that no edge crosses a box.
pub(super) const MAP: [(&str, f64, usize); 15] = [
    ("F", 3.25, 0),
    ("G", 1.0, 0),
    ("F∨", 2.75, 1),
    ("FG", 1.75, 1),
    ("G∧", 0.5, 1),
    ("FG¬", 3.25, 2),
    ("F∧", 4.0, 3),
    ("F∧∨", 2.5, 4),
    ("FG∧", 3.5, 4),
    ("G∨", 1.0, 5),
    ("FG∨", 1.5, 6),
    ("G∧∨", 0.25, 6),
    ("FG∧∨", 2.0, 7),
    ("FG∧∨¬", 2.5, 8),
    ("UFG∧∨¬", 2.5, 9),
];

pub(crate) fn section(study: &Study, subject: usize) -> Section {
    let mut members = vec![Vec::new(); MAP.len()];
    for instance in &study.instances {
        if let Some(node) = node_of(instance.row) {
            members[node].push(instance);
        }
    }
    let (mut tables, mut figures) = (Vec::new(), Vec::new());
    if members.iter().any(|instances| !instances.is_empty()) {
        let mut data = table(study, &members);
        let name = &study.series[subject].name;
        data.id = "fragment-map".to_owned();
        data.title = format!("The map of fragments, measured on {name}");
        let scores = members.iter().map(|it| scores(it.iter().copied(), subject));
        tables.push(table(study, &members));
        figures.push(Figure::new(FragmentMap(scores.collect()), data));
    }
    Section {
        title: "Fragments",
        tables,
        figures,
    }
}

pub(super) fn contains(outer: &str, inner: &str) -> bool {
    inner.chars().all(|operator| outer.contains(operator))
}

/// The least fragment of the map that holds a row's formula, if that is temporal.
fn node_of(row: &RunRow) -> Option<usize> {
    let written = match row.fragment.as_str() {
        "" => param(row, "fragment")?,
        written => written,
    };
    let words = written
        .split(['{', '}', ',', ' ', '-'])
        .filter(|word| !word.is_empty());
    let operators = words.map(|word| match word {
        "U" => Some('U'),
        "F" | "f" => Some('F'),
        "G" | "g" => Some('G'),
        "&" | "and" => Some('∧'),
        "|" | "or" => Some('∨'),
        "!" | "not" => Some('¬'),
        _ => None,
    });
    let operators: String = operators.collect::<Option<_>>()?;
    let node = MAP.iter().position(|(node, ..)| contains(node, &operators));
    node.filter(|_| operators.contains(['U', 'F', 'G']))
}

pub(super) fn name(operators: &str) -> String {
    let each = Vec::from_iter(operators.chars().map(String::from));
    match operators.contains('U') {
        true => "{U, …}".to_owned(),
        false => format!("{{{}}}", each.join(", ")),
    }
}

pub(super) fn complexity(operators: &str) -> Complexity {
    let all = [
        ('U', Until),
        ('F', Eventually),
        ('G', Always),
        ('∧', And),
        ('∨', Or),
        ('¬', Not),
    ];
    let present = all
        .into_iter()
        .filter(|(symbol, _)| operators.contains(*symbol));
    Fragment::from_iter(present.map(|(_, operator)| operator)).complexity()
}

fn table(study: &Study, members: &[Vec<&Instance>]) -> Table {
    let header = "fragment | complexity | back end | instances | unsupported | solved | median (s)";
    let mut table = Table::new("fragments", "Fragments of LTL", header);
    (table.group, table.keys) = (2, 3);
    (table.added, table.rare) = (&["unsupported"], &["unsupported"]);
    table.note = "Each instance is in the least fragment that holds its formula as written. The \
        complexity is that of the whole fragment with bounded zones, so an undecidable one may \
        well hold easy instances. The median is over solved instances only."
        .to_owned();
    for ((operators, ..), instances) in MAP.iter().zip(members) {
        let names = cells![&name(operators), &complexity(operators).to_string()];
        for (index, series) in study.series.iter().enumerate() {
            let it = scores(instances.iter().copied(), index);
            let all = instances
                .iter()
                .filter_map(|it| it.by_series[index])
                .count();
            if all > 0 {
                let unsupported = all - it.instances();
                let counts = cells![&series.name, all, unsupported, it.solved(), it.median()];
                table.rows.push([names.clone(), counts].concat());
            }
        }
    }
    table
}
