//! What each back end solved, and how fast.

use super::Section;
use crate::report::plot::{Chart, Curve, Figure, Point, Scale, Style};
use crate::report::statistics::{mean, median, sorted};
use crate::report::study::{Instance, Study};
use crate::report::table::{Cell, Table};
use modecheck_harness::record::row::Status;

const VIRTUAL_BEST: &str = "virtual best";
const COLUMNS: [&str; 10] = [
    "back end",
    "instances",
    "solved",
    "wrong",
    "timeout",
    "skipped",
    "other",
    "unique",
    "median (s)",
    "PAR-2 (s)",
];

pub(in crate::report) fn section(study: &Study) -> Section {
    let mut overall = Table::new("summary", "All instances", &COLUMNS);
    overall.rows = rows(study, &study.instances);
    overall.note = format!(
        "An instance's time is the median {} of its repetitions. The median is over solved \
         instances only. PAR-2 is the mean over all instances, where one that is not solved costs \
         twice the time limit. Other: unknown, unsupported, out of memory or crashed. Unique: \
         solved by no other back end. The virtual best takes the fastest right answer each time.",
        study.clock.name()
    );
    let mut families = Table::new(
        "families",
        "Each family",
        &[&["family"], &COLUMNS[..]].concat(),
    );
    families.grouped = true;
    families.note = "The columns are those of the table of all instances.".to_owned();
    for (family, instances) in study.families() {
        let rows = rows(study, instances).into_iter();
        families
            .rows
            .extend(rows.map(|row| [vec![family.into()], row].concat()));
    }
    Section {
        title: "Summary",
        tables: vec![overall, families],
        figures: vec![cactus(study)],
    }
}

/// The mean time, with twice the limit for what is not solved.
pub(super) fn par2(
    times: impl IntoIterator<Item = Option<f64>>,
    timeout: Option<f64>,
) -> Option<f64> {
    let costs = times
        .into_iter()
        .map(|time| time.or(timeout.map(|limit| 2.0 * limit)));
    mean(costs.collect::<Option<Vec<_>>>()?)
}

/// A row for each series that ran any of `instances`, and one for the virtual best.
fn rows(study: &Study, instances: &[Instance]) -> Vec<Vec<Cell>> {
    let solvers = |instance: &Instance| {
        instance
            .outcomes
            .iter()
            .flatten()
            .filter(|it| it.time.is_some())
            .count()
    };
    let mut unique = vec![0; study.series.len()];
    for instance in instances.iter().filter(|instance| solvers(instance) == 1) {
        study
            .all_series()
            .for_each(|it| unique[it] += usize::from(instance.time(it).is_some()));
    }
    let mut rows = Vec::new();
    for (index, series) in study.series.iter().enumerate() {
        let outcomes = Vec::from_iter(
            instances
                .iter()
                .filter_map(|instance| instance.outcomes[index]),
        );
        if outcomes.is_empty() {
            continue;
        }
        let count = |status| outcomes.iter().filter(|it| it.row.status == status).count();
        let counts = [Status::Ok, Status::Wrong, Status::Timeout, Status::Skipped].map(count);
        let times = || outcomes.iter().map(|outcome| outcome.time);
        let is_attempted = outcomes.iter().any(|outcome| outcome.is_attempted());
        let mut row = vec![series.name.as_str().into(), outcomes.len().into()];
        row.extend(counts.map(Cell::from));
        row.extend([
            (outcomes.len() - counts.iter().sum::<usize>()).into(),
            if study.series.len() > 1 {
                unique[index].into()
            } else {
                Cell::Empty
            },
            median(times().flatten()).into(),
            par2(times(), series.timeout)
                .filter(|_| is_attempted)
                .into(),
        ]);
        rows.push(row);
    }
    if rows.len() > 1 {
        let best = || {
            instances
                .iter()
                .map(|instance| instance.best(study.all_series()))
        };
        let mut row = vec![
            VIRTUAL_BEST.into(),
            instances.len().into(),
            best().flatten().count().into(),
        ];
        row.resize(COLUMNS.len() - 2, Cell::Empty);
        row.extend([median(best().flatten()), par2(best(), study.timeout())].map(Cell::from));
        rows.push(row);
    }
    rows
}

fn cactus(study: &Study) -> Figure {
    let title = "Instances solved within a time";
    let mut data = Table::new("cactus", title, &["backend", "solved", "time_s"]);
    let mut curve = |name: &str, style, series: std::ops::Range<usize>| {
        let times = sorted(
            study
                .instances
                .iter()
                .filter_map(|it| it.best(series.clone())),
        );
        let ranked = (1..).zip(times);
        data.rows.extend(
            ranked
                .clone()
                .map(|(rank, time)| vec![name.into(), Cell::Count(rank), Cell::Number(time)]),
        );
        Curve {
            name: name.to_owned(),
            style,
            points: ranked
                .map(|(rank, y)| Point {
                    x: rank as f64,
                    y,
                    solved: true,
                })
                .collect(),
        }
    };
    let featured = study.featured();
    let line =
        |(style, at): (usize, usize)| curve(&study.series[at].name, Style::Line(style), at..at + 1);
    let mut curves = Vec::from_iter(featured.clone().enumerate().map(line));
    if curves.len() > 1 {
        curves.push(curve(VIRTUAL_BEST, Style::Reference, featured));
    }
    let chart = Chart {
        title: title.to_owned(),
        x: (
            format!("instances solved, of {}", study.instances.len()),
            Scale::Linear,
        ),
        y: (format!("{} for each", study.clock.name()), Scale::Time),
        curves,
        limit: study.timeout(),
        square: false,
    };
    Figure {
        svg: chart.draw(),
        data,
    }
}
