//! What each back end solved, and how fast.

use modecheck_harness::record::row::Status;

use super::Section;
use crate::chart::{AxisKind, Chart, Figure, Marker, Style};
use crate::statistics::{Scores, sorted};
use crate::study::{Instance, Study, scores};
use crate::table::{Cell, Table, cells};

const VIRTUAL_BEST: &str = "virtual best";
const COLUMNS: &str = "back end | instances | solved | wrong | timeout | skipped | other | \
    unique | median (s) | PAR-2 (s)";

pub(crate) fn section(study: &Study) -> Section {
    let mut overall = Table::new("summary", "All instances", COLUMNS);
    overall.rows = rows(study, &study.instances);
    overall.note = format!(
        "An instance's time is the median {} of its repetitions. The median is over solved \
         instances only. PAR-2 is the mean over all instances, where one that is not solved costs \
         twice the time limit. Other: unknown, unsupported, out of memory or crashed. Unique: \
         solved by no other back end. The virtual best takes the fastest right answer each time.",
        study.clock.name()
    );
    let mut families = Table::new("families", "Each family", &format!("family | {COLUMNS}"));
    families.grouped = true;
    families.note = "The columns are those of the table of all instances.".to_owned();
    for (family, instances) in study.families() {
        for row in rows(study, instances) {
            families.rows.push([cells![family], row].concat());
        }
    }
    Section {
        title: "Summary",
        tables: vec![overall, families],
        figures: vec![cactus(study)],
    }
}

/// A row for each series that ran any of `instances`, and one for the virtual best.
fn rows(study: &Study, instances: &[Instance]) -> Vec<Vec<Cell>> {
    let mut unique = vec![0; study.series.len()];
    for instance in instances {
        let mut solvers = study.all_series().filter(|&it| instance.time(it).is_some());
        if let (Some(only), None) = (solvers.next(), solvers.next()) {
            unique[only] += 1;
        }
    }
    let mut rows = Vec::<Vec<Cell>>::new();
    for (index, series) in study.series.iter().enumerate() {
        let scores = scores(instances, index);
        if scores.instances() == 0 {
            continue;
        }
        let runs = || instances.iter().filter_map(|it| it.attempt(index));
        let count = |status| runs().filter(|it| it.row.status == status).count();
        let counts = [Status::Ok, Status::Wrong, Status::Timeout, Status::Skipped].map(count);
        let other = scores.instances() - counts.iter().sum::<usize>();
        let unique = match study.series.len() {
            1 => Cell::Empty,
            _ => Cell::Count(unique[index]),
        };
        let par2 = runs().next().and(scores.par2(series.timeout));
        let mut row = cells![&series.name, scores.instances()];
        row.extend(counts.map(Cell::from));
        row.extend(cells![other, unique, scores.median(), par2]);
        rows.push(row);
    }
    if rows.len() > 1 {
        let best = instances.iter().map(|it| it.best(study.all_series()));
        let best = Scores(best.collect());
        let mut row = cells![VIRTUAL_BEST, best.instances(), best.solved()];
        row.resize(rows[0].len() - 2, Cell::Empty);
        row.extend(cells![best.median(), best.par2(study.timeout())]);
        rows.push(row);
    }
    rows
}

/// The cactus plot: each back end's times, sorted, against their rank.
fn cactus(study: &Study) -> Figure {
    let title = "Instances solved within a time";
    let mut data = Table::new("cactus", title, "backend | solved | time_s");
    let x = format!("instances solved, of {}", study.instances.len());
    let y = format!("{} for each", study.clock.name());
    let mut chart = Chart::new(x, AxisKind::Linear, y);
    chart.limit = study.timeout();
    let mut add = |name: &str, style, series: std::ops::Range<usize>| {
        let best = |instance: &Instance| instance.best(series.clone());
        let mut points = Vec::new();
        for (rank, time) in (1_usize..).zip(sorted(study.instances.iter().filter_map(best))) {
            data.rows.push(cells![name, rank, Some(time)]);
            points.extend(Marker::timed(rank, Some(time), None));
        }
        chart.add(name, style, points);
    };
    for (index, at) in study.featured().enumerate() {
        add(&study.series[at].name, Style::Line(index), at..at + 1);
    }
    if study.featured().len() > 1 {
        add(VIRTUAL_BEST, Style::Reference, study.featured());
    }
    Figure::new(&chart, data)
}
