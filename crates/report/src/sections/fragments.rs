//! The paper's map of fragments, with measured times.

use modecheck_harness::record::row::RunRow;
use modecheck_paper::Operator::{Always, And, Eventually, Not, Or, Until};
use modecheck_paper::{Complexity, Fragment};
use svg::node::element::Rectangle;
use svg::{Document, Node};

use super::Section;
use crate::chart::{Figure, duration};
use crate::drawing::{self, FAINT, GREY, PALE, Pixel, canvas, centred, line, remark, upright};
use crate::statistics::Scores;
use crate::study::{Instance, Study, param, scores};
use crate::table::{Cell, Table, cells};

/// Each fragment of the map: its operators, column and level. Each comes before those that
/// contain it. The columns are chosen so that no edge crosses a box.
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
        let svg = draw(&data.title, scores);
        tables.push(table(study, &members));
        figures.push(Figure { svg, data });
    }
    Section {
        title: "Fragments",
        tables,
        figures,
    }
}

fn contains(outer: &str, inner: &str) -> bool {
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

fn name(operators: &str) -> String {
    let each = Vec::from_iter(operators.chars().map(String::from));
    match operators.contains('U') {
        true => "{U, …}".to_owned(),
        false => format!("{{{}}}", each.join(", ")),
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

fn table(study: &Study, members: &[Vec<&Instance>]) -> Table {
    let header = "fragment | complexity | back end | instances | solved | median (s)";
    let mut table = Table::new("fragments", "Fragments of LTL", header);
    table.grouped = true;
    table.note = "Each instance is in the least fragment that holds its formula as written. The \
        complexity is that of the whole fragment with bounded zones, so an undecidable one may \
        well hold easy instances. The median is over solved instances only."
        .to_owned();
    for ((operators, ..), instances) in MAP.iter().zip(members) {
        let names = cells![&name(operators), &complexity(operators).to_string()];
        for (index, series) in study.series.iter().enumerate() {
            let it = scores(instances.iter().copied(), index);
            if it.instances() > 0 {
                let counts = cells![&series.name, it.instances(), it.solved(), it.median()];
                table.rows.push([names.clone(), counts].concat());
            }
        }
    }
    table
}

fn centre(column: f64, level: usize) -> Pixel {
    let y = 40.0 + PITCH.1 * ((LEVELS - level) as f64 - 0.5);
    (124.0 + column * PITCH.0, y)
}

fn around((x, y): Pixel, size: Pixel) -> Rectangle {
    drawing::rectangle((x - size.0 / 2.0, y - size.1 / 2.0), size)
}

fn draw(title: &str, scores: impl Iterator<Item = Scores>) -> Document {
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
            let is_between = |it: &(&str, _, _)| below(inner, it.0) && below(it.0, outer);
            if below(inner, outer) && !MAP.iter().any(is_between) {
                let (from, to) = (centre(column, level), centre(to_column, to_level));
                let (top, bottom) = (from.1 - BOX.1 / 2.0, to.1 + BOX.1 / 2.0);
                svg.append(line((from.0, top), (to.0, bottom), GREY));
            }
        }
    }
    for ((operators, column, level), scores) in MAP.into_iter().zip(scores) {
        let (x, y) = centre(column, level);
        let solved = format!("{} of {}", scores.solved(), scores.instances());
        let (border, measured) = match scores.median() {
            Some(median) => (FAINT, format!("{solved}, {}", duration(median))),
            None if scores.instances() > 0 => (FAINT, solved),
            None => (PALE, "no instances".to_owned()),
        };
        let frame = around((x, y), BOX).set("rx", 6).set("fill", "white");
        svg.append(frame.set("stroke", border));
        svg.append(centred(x, y - 4.0, &name(operators)).set("font-weight", "bold"));
        svg.append(remark(centred(x, y + 13.0, &measured)));
    }
    let key = "Each box: solved, and their median time";
    svg.add(remark(centred(190.0, centre(0.0, LEVELS - 1).1, key)))
}
