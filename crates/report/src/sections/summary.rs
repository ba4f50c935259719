//! What each back end solved, and how fast.

use modecheck_harness::record::row::Status;

use super::Section;
use crate::chart::{AxisKind, Chart, Figure, Marker, Style, duration};
use crate::statistics::Scores;
use crate::study::{Instance, Study, scores};
use crate::table::{Cell, Table, cells};

const VIRTUAL_BEST: &str = "virtual best";
const COLUMNS: &str = "back end | instances | unsupported | solved | wrong | timeout | skipped | \
    other | unique | median (s) | PAR-2 (s) | shifted geomean (s)";

/// `shift` is that of the shifted geometric mean, in seconds.
pub(crate) fn section(study: &Study, shift: f64) -> Section {
    let mut overall = table("summary", "All instances", COLUMNS);
    overall.rows = rows(study, &Vec::from_iter(&study.instances), shift);
    overall.note = format!(
        "An instance's time is the median {} of its repetitions. Unsupported instances are those \
         that a back end does not take: they are not unsolved, and are in none of its averages. \
         The median is over solved instances. PAR-2 is the mean, where an unsolved instance costs \
         twice the time limit. In the geometric mean, shifted by {}, it costs the limit. Other: \
         unknown, out of memory or crashed. Unique: solved by no other back end. The virtual best \
         takes the fastest right answer each time.",
        study.clock.name(),
        duration(shift),
    );
    let mut tables = vec![overall];
    let is_common = |it: &&Instance| {
        study
            .all_series()
            .all(|series| it.attempt(series).is_some())
    };
    let common = Vec::from_iter(study.instances.iter().filter(is_common));
    if (1..study.instances.len()).contains(&common.len()) {
        let mut table = table("common", "The instances that every back end takes", COLUMNS);
        table.rows = rows(study, &common, shift);
        table.note = "Here the averages of all back ends are over the same instances.".to_owned();
        tables.push(table);
    }
    let mut families = table("families", "Each family", &format!("family | {COLUMNS}"));
    (families.group, families.keys) = (1, 2);
    families.note = "The columns are those of the table of all instances.".to_owned();
    for (family, instances) in study.families() {
        for row in rows(study, &Vec::from_iter(instances), shift) {
            families.rows.push([cells![family], row].concat());
        }
    }
    tables.push(families);
    Section {
        title: "Summary",
        tables,
        figures: vec![cactus(study)],
    }
}

fn table(id: &str, title: &str, header: &str) -> Table {
    Table {
        added: &["unsupported", "shifted geomean (s)"],
        rare: &["unsupported", "skipped", "other", "unique"],
        ..Table::new(id, title, header)
    }
}

/// A row for each series that ran any of `instances`, and one for the virtual best.
fn rows(study: &Study, instances: &[&Instance], shift: f64) -> Vec<Vec<Cell>> {
    let mut unique = vec![0; study.series.len()];
    for instance in instances {
        let mut solvers = study.all_series().filter(|&it| instance.time(it).is_some());
        if let (Some(only), None) = (solvers.next(), solvers.next()) {
            unique[only] += 1;
        }
    }
    let averages = |scores: &Scores, limit| {
        cells![
            scores.median(),
            scores.par2(limit),
            scores.shifted_mean(shift, limit)
        ]
    };
    let mut rows = Vec::<Vec<Cell>>::new();
    for (index, series) in study.series.iter().enumerate() {
        let runs = || instances.iter().filter_map(|it| it.by_series[index]);
        let count = |status| runs().filter(|it| it.row.status == status).count();
        let named = [
            Status::Unsupported,
            Status::Ok,
            Status::Wrong,
            Status::Timeout,
            Status::Skipped,
        ];
        let (all, counts) = (runs().count(), named.map(count));
        let unique = match study.series.len() {
            1 => Cell::Empty,
            _ => Cell::Count(unique[index]),
        };
        let mut row = cells![&series.name, all];
        row.extend(counts.map(Cell::from));
        row.extend(cells![all - counts.iter().sum::<usize>(), unique]);
        row.extend(averages(
            &scores(instances.iter().copied(), index),
            series.timeout,
        ));
        rows.extend((all > 0).then_some(row));
    }
    if rows.len() > 1 {
        let is_taken = |it: &&&Instance| study.all_series().any(|at| it.attempt(at).is_some());
        let best = instances.iter().filter(is_taken);
        let best = Scores(best.map(|it| it.best(study.all_series())).collect());
        let all = instances.len();
        let mut row = cells![VIRTUAL_BEST, all, all - best.instances(), best.solved()];
        row.resize(rows[0].len() - 3, Cell::Empty);
        row.extend(averages(&best, study.timeout()));
        rows.push(row);
    }
    rows
}

/// The cactus plot: each back end's times, sorted, against their rank.
fn cactus(study: &Study) -> Figure {
    let title = "Instances solved within a time";
    let mut data = Table::new("cactus", title, "backend | solved | time_s | instance");
    let x = format!("instances solved, of {}", study.instances.len());
    let y = format!("{} for each", study.clock.name());
    let mut chart = Chart::new(x, AxisKind::Linear, y);
    chart.limit = study.timeout();
    let mut add = |name: &str, style, series: std::ops::Range<usize>| {
        let all = study.instances.iter();
        let mut solved =
            Vec::from_iter(all.filter_map(|it| Some((it.best(series.clone())?, it.row))));
        solved.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut points = Vec::new();
        for (rank, (time, row)) in (1_usize..).zip(solved) {
            data.rows
                .push(cells![name, rank, Some(time), &row.instance]);
            points.push(Marker {
                x: rank as f64,
                y: time,
                is_timeout: false,
                instance: Some(row.instance.clone()),
                remark: format!("{name}: {}", duration(time)),
            });
        }
        // A line also ends early if its back end takes fewer instances.
        let is_refused = |it: &&Instance| {
            series
                .clone()
                .all(|at| it.by_series[at].is_some() && it.attempt(at).is_none())
        };
        match study.instances.iter().filter(is_refused).count() {
            0 => chart.add(name, style, points),
            count => chart.add(
                &format!("{name} (of {})", study.instances.len() - count),
                style,
                points,
            ),
        }
    };
    for (index, at) in study.featured().enumerate() {
        add(&study.series[at].name, Style::Line(index), at..at + 1);
    }
    if study.featured().len() > 1 {
        add(VIRTUAL_BEST, Style::Reference, study.featured());
    }
    Figure::new(chart, data)
}
