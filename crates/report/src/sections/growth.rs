//! How time grows with a family's size parameter.

use std::collections::{BTreeMap, BTreeSet};

use modecheck_harness::record::row::Status;

use super::{FileStems, Section};
use crate::chart::{AxisKind, Chart, Figure, Marker, Style, duration};
use crate::statistics::{Scores, slope};
use crate::study::{Instance, Measurement, Study, param, params};
use crate::table::{Cell, Table, cells};

/// Sizes that span this factor get a logarithmic axis.
const WIDE: usize = 16;

/// One series' runs on the instances of each size.
type BySize<'a> = BTreeMap<usize, Runs<'a>>;

/// The fastest first, and the unsolved last.
#[derive(Default)]
struct Runs<'a>(Vec<Measurement<'a>>);

impl Runs<'_> {
    fn count(&self, status: Status) -> usize {
        self.0.iter().filter(|it| it.row.status == status).count()
    }

    fn median(&self) -> Option<f64> {
        Scores(self.0.iter().map(|it| it.time).collect()).censored_median()
    }

    /// The median's run, or if there is no median, a run that failed as most did.
    fn typical(&self) -> Measurement<'_> {
        let failed = self.0.iter().filter(|it| it.time.is_none());
        let commonest =
            failed.max_by_key(|it| (self.count(it.row.status), it.row.status != Status::Timeout));
        *commonest
            .filter(|_| self.median().is_none())
            .unwrap_or(&self.0[self.0.len() / 2])
    }
}

pub(crate) fn section(study: &Study) -> Section {
    let header =
        "family | back end | key | largest run | largest solved | median there (s) | exponent";
    let mut table = Table::new("growth", "Growth with the size parameter", header);
    (table.group, table.keys) = (1, 2);
    table.note = "A size that was skipped is not run. It counts as solved if more than half of its instances are, and its median \
        ranks the others as slowest. The exponent is the slope of log time over log size through \
        the three largest solved sizes."
        .to_owned();
    let mut figures = Vec::new();
    let mut stems = FileStems::default();
    for (family, instances) in study.families() {
        let Some(key) = size_key(family, instances) else {
            continue;
        };
        let all = Vec::from_iter(study.all_series().map(|it| by_size(instances, key, it)));
        for (series, sizes) in study.series.iter().zip(&all) {
            let row = reach(sizes).map(|reach| [cells![family, &series.name, key], reach].concat());
            table.rows.extend(row);
        }
        let id = stems.fresh("growth", family);
        figures.push(figure(study, &id, family, key, &all));
    }
    Section {
        title: "Growth",
        tables: Vec::from_iter((!table.rows.is_empty()).then_some(table)),
        figures,
    }
}

/// The key that the family's generator names. If that is not varied, the key with most values.
fn size_key<'a>(family: &str, instances: &[Instance<'a>]) -> Option<&'a str> {
    let mut values: BTreeMap<&str, BTreeSet<usize>> = BTreeMap::new();
    for (key, value) in instances.iter().flat_map(|instance| params(instance.row)) {
        let sizes = values.entry(key).or_default();
        sizes.extend(value.parse::<usize>());
    }
    let generator = modecheck_generators::family(family).ok();
    let named = generator.map(|generator| generator.size_key);
    let varied = values.iter().filter(|(_, values)| values.len() > 1);
    let best = varied.max_by_key(|(key, values)| (Some(**key) == named, values.len()));
    best.map(|(key, _)| *key)
}

fn by_size<'a>(instances: &[Instance<'a>], key: &str, series: usize) -> BySize<'a> {
    let mut sizes = BySize::new();
    for instance in instances {
        let size = param(instance.row, key).and_then(|value| value.parse().ok());
        if let Some((size, run)) = size.zip(instance.attempt(series)) {
            sizes.entry(size).or_default().0.push(run);
        }
    }
    let time = |run: &Measurement| run.time.unwrap_or(f64::INFINITY);
    for runs in sizes.values_mut() {
        runs.0.sort_by(|a, b| time(a).total_cmp(&time(b)));
    }
    sizes
}

/// The largest size run, the largest solved, its time and the exponent, if the series ran at all.
fn reach(sizes: &BySize) -> Option<Vec<Cell>> {
    let time = |(&size, runs): (&usize, &Runs)| Some((size, runs.median()?));
    let solved = Vec::from_iter(sizes.iter().rev().filter_map(time));
    let positive = solved.iter().filter(|(size, _)| *size > 0);
    let logarithms = positive.map(|&(size, time)| ((size as f64).ln(), time.ln()));
    let exponent = slope(&Vec::from_iter(logarithms.take(3)));
    let (size, time) = solved.first().copied().unzip();
    let size = size.map_or(Cell::Empty, Cell::Count);
    let was_run = |(_, runs): &(_, &Runs)| runs.count(Status::Skipped) < runs.0.len();
    Some(cells![
        *sizes.iter().rfind(was_run)?.0,
        size,
        time,
        exponent
    ])
}

fn figure(study: &Study, id: &str, family: &str, key: &str, all: &[BySize]) -> Figure {
    let header = "backend | key | size | instances | solved | median_s | wrong | timeout | skipped";
    let mut data = Table::new(id, format!("Growth of {family}"), header);
    let sizes = || all.iter().flat_map(BySize::keys);
    let kind = match sizes().min().zip(sizes().max()) {
        Some((&least, &most)) if least > 0 && most / least >= WIDE => AxisKind::Log,
        _ => AxisKind::Linear,
    };
    let mut chart = Chart::new(key, kind, format!("median {}", study.clock.name()));
    for (index, at) in study.featured().enumerate() {
        let (series, mut points) = (&study.series[at], Vec::new());
        for (&size, runs) in &all[at] {
            let (time, count, typical) = (runs.median(), runs.0.len(), runs.typical().row);
            let mut row = cells![&series.name, key, size, count, runs.count(Status::Ok), time];
            row.extend(
                [Status::Wrong, Status::Timeout, Status::Skipped].map(|it| runs.count(it).into()),
            );
            data.rows.push(row);
            let limit = series.timeout.filter(|_| typical.status == Status::Timeout);
            let Some(y) = time.or(limit) else {
                chart.leave_out(typical.status);
                continue;
            };
            let said = time.map_or("timeout".to_owned(), duration);
            points.push(Marker {
                x: size as f64,
                y,
                is_timeout: time.is_none(),
                instance: Some(typical.instance.clone()),
                remark: format!(
                    "{}: {said}, the median of {count} at {key} = {size}",
                    series.name
                ),
            });
        }
        if points.iter().any(|point| point.is_timeout) {
            chart.limit = study.timeout();
        }
        if !all[at].is_empty() {
            chart.add(&series.name, Style::Line(index), points);
        }
    }
    Figure::new(chart, data)
}
