//! The paper's map of fragments, with measured times.

use modecheck_paper::Operator::{Always, And, Eventually, Not, Or, Until};
use modecheck_paper::{Complexity, Fragment};
use svg::node::element::Rectangle;
use svg::{Document, Node};

use super::Section;
use crate::drawing::{self, FAINT, Pixel, canvas, centred, line, upright};
use crate::report::plot::{Figure, duration};
use crate::report::statistics::median;
use crate::report::study::{Instance, Study, params};
use crate::report::table::{Cell, Table};
use modecheck_harness::record::row::Row;

/// Each fragment of the map: its operators, column and level. None lies inside an earlier one,
/// and the columns keep every edge clear of the boxes.
const MAP: [(&str, f64, usize); 15] = [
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
const BOX: (f64, f64) = (124.0, 40.0);
const PITCH: (f64, f64) = (146.0, 66.0);
const LEVELS: usize = 10;

/// What one series made of the instances of one fragment.
struct Tally {
    instances: usize,
    solved: usize,
    median: Option<f64>,
}

pub(in crate::report) fn section(study: &Study, subject: usize) -> Section {
    let mut members = vec![Vec::new(); MAP.len()];
    for instance in &study.instances {
        if let Some(node) = node_of(instance.row) {
            members[node].push(instance);
        }
    }
    let table = || table(study, &members);
    let mut section = Section {
        title: "Fragments",
        tables: Vec::new(),
        figures: Vec::new(),
    };
    if members.iter().any(|instances| !instances.is_empty()) {
        let title = format!(
            "The map of fragments, measured on {}",
            study.series[subject].name
        );
        let tallies = Vec::from_iter(members.iter().map(|instances| tally(instances, subject)));
        section.tables.push(table());
        section.figures.push(Figure {
            svg: draw(&title, &tallies),
            data: Table {
                id: "fragment-map".to_owned(),
                title,
                ..table()
            },
        });
    }
    section
}

fn contains(outer: &str, inner: &str) -> bool {
    inner.chars().all(|operator| outer.contains(operator))
}

/// The least fragment of the map that holds a row's formula, if that is temporal.
fn node_of(row: &Row) -> Option<usize> {
    let asked = params(row)
        .find(|(key, _)| *key == "fragment")
        .map(|(_, value)| value);
    let written = Some(row.fragment.as_str())
        .filter(|text| !text.is_empty())
        .or(asked)?;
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

fn name(operators: &str) -> String {
    match operators.contains('U') {
        true => "{U, …}".to_owned(),
        false => format!(
            "{{{}}}",
            Vec::from_iter(operators.chars().map(String::from)).join(", ")
        ),
    }
}

fn complexity(operators: &str) -> Complexity {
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

fn tally(instances: &[&Instance], series: usize) -> Tally {
    let outcomes = || {
        instances
            .iter()
            .filter_map(|instance| instance.outcomes[series])
    };
    let times = || outcomes().filter_map(|outcome| outcome.time);
    Tally {
        instances: outcomes().count(),
        solved: times().count(),
        median: median(times()),
    }
}

fn table(study: &Study, members: &[Vec<&Instance>]) -> Table {
    let header = [
        "fragment",
        "complexity",
        "back end",
        "instances",
        "solved",
        "median (s)",
    ];
    let mut table = Table::new("fragments", "Fragments of LTL", &header);
    table.grouped = true;
    table.note = "Each instance is in the least fragment that holds its formula as written. The \
        complexity is that of the whole fragment with bounded zones, so an undecidable one may \
        well hold easy instances. The median is over solved instances only."
        .to_owned();
    for ((operators, ..), instances) in MAP.iter().zip(members) {
        for (index, series) in study.series.iter().enumerate() {
            let tally = tally(instances, index);
            table.rows.extend((tally.instances > 0).then(|| {
                vec![
                    Cell::Text(name(operators)),
                    Cell::Text(complexity(operators).to_string()),
                    series.name.as_str().into(),
                    tally.instances.into(),
                    tally.solved.into(),
                    tally.median.into(),
                ]
            }));
        }
    }
    table
}

fn centre(column: f64, level: usize) -> (f64, f64) {
    (
        124.0 + column * PITCH.0,
        40.0 + PITCH.1 * ((LEVELS - level) as f64 - 0.5),
    )
}

fn around((x, y): Pixel, size: Pixel) -> Rectangle {
    drawing::rectangle((x - size.0 / 2.0, y - size.1 / 2.0), size)
}

fn draw(title: &str, tallies: &[Tally]) -> Document {
    let mut svg = canvas(800.0, 56.0 + PITCH.1 * LEVELS as f64, title);
    let bands = MAP.chunk_by(|a, b| complexity(a.0) == complexity(b.0));
    for (band, colour) in bands.zip(["#e3f3ec", "#fdf1d8", "#fbe6df"]) {
        let (low, high) = (band[0].2, band[band.len() - 1].2);
        let y = centre(0.0, low).1.midpoint(centre(0.0, high).1);
        let height = PITCH.1 * (high + 1 - low) as f64;
        svg.append(around((400.0, y), (768.0, height)).set("fill", colour));
        let label = upright(36.0, y, &complexity(band[0].0).to_string());
        svg.append(label.set("font-weight", "bold"));
    }
    let below = |inner: &str, outer: &str| inner != outer && contains(outer, inner);
    for (inner, column, level) in MAP {
        for (outer, to_column, to_level) in MAP {
            if below(inner, outer)
                && !MAP
                    .iter()
                    .any(|it| below(inner, it.0) && below(it.0, outer))
            {
                let (from, to) = (centre(column, level), centre(to_column, to_level));
                svg.append(line(
                    (from.0, from.1 - BOX.1 / 2.0),
                    (to.0, to.1 + BOX.1 / 2.0),
                    "#9aa5b1",
                ));
            }
        }
    }
    for ((operators, column, level), tally) in MAP.into_iter().zip(tallies) {
        let (x, y) = centre(column, level);
        let frame = around((x, y), BOX).set("rx", 6).set("fill", "white");
        svg.append(frame.set(
            "stroke",
            if tally.instances > 0 {
                FAINT
            } else {
                "#d5dae0"
            },
        ));
        svg.append(centred(x, y - 4.0, &name(operators)).set("font-weight", "bold"));
        let solved = format!("{} of {}", tally.solved, tally.instances);
        let measured = match tally.median {
            Some(median) => format!("{solved}, {}", duration(median)),
            None if tally.instances > 0 => solved,
            None => "no instances".to_owned(),
        };
        svg.append(
            centred(x, y + 13.0, &measured)
                .set("font-size", 11)
                .set("fill", FAINT),
        );
    }
    let key = centred(
        190.0,
        centre(0.0, LEVELS - 1).1,
        "Each box: solved, and their median time",
    );
    svg.add(key.set("font-size", 11).set("fill", FAINT))
}
