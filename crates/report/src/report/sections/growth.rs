//! How time grows with a family's size parameter.

use std::collections::{BTreeMap, BTreeSet};

use super::{Section, Stems};
use crate::report::plot::{Chart, Curve, Figure, Point, Scale, Style};
use crate::report::statistics::{censored_median, slope};
use crate::report::study::{Instance, Outcome, Study, params};
use crate::report::table::{Cell, Table};

/// Sizes that span this factor get a logarithmic axis.
const WIDE: usize = 16;

/// What a series made of the instances of one size.
struct Step {
    size: usize,
    instances: usize,
    solved: usize,
    /// The median time, if more than half are solved.
    time: Option<f64>,
}

pub(in crate::report) fn section(study: &Study) -> Section {
    let header = [
        "family",
        "back end",
        "key",
        "largest run",
        "largest solved",
        "median there (s)",
        "exponent",
    ];
    let mut table = Table::new("growth", "Growth with the size parameter", &header);
    table.grouped = true;
    table.note = "A size counts as solved if more than half of its instances are, and its median \
        ranks the others as slowest. The exponent is the slope of log time over log size through \
        the three largest solved sizes."
        .to_owned();
    let mut figures = Vec::new();
    let mut stems = Stems::default();
    for (family, instances) in study.families() {
        let Some(key) = size_key(family, instances) else {
            continue;
        };
        let steps = Vec::from_iter(
            study
                .all_series()
                .map(|series| steps(instances, key, series)),
        );
        for (series, steps) in study.series.iter().zip(&steps) {
            let names = [family, &series.name, key].map(Cell::from);
            table
                .rows
                .extend(reach(steps).map(|reach| [&names[..], &reach].concat()));
        }
        figures.push(figure(
            study,
            &stems.fresh("growth", family),
            family,
            key,
            &steps,
        ));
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
        values
            .entry(key)
            .or_default()
            .extend(value.parse::<usize>());
    }
    let named = modecheck_generators::family(family)
        .ok()
        .map(|family| family.size_key);
    let varied = values.iter().filter(|(_, values)| values.len() > 1);
    let best = varied.max_by_key(|(key, values)| (Some(**key) == named, values.len()));
    best.map(|(key, _)| *key)
}

fn steps(instances: &[Instance], key: &str, series: usize) -> Vec<Step> {
    let mut times: BTreeMap<usize, Vec<Option<f64>>> = BTreeMap::new();
    for instance in instances {
        let size = params(instance.row).find(|(name, _)| *name == key);
        let size = size.and_then(|(_, value)| value.parse().ok());
        if let Some((size, outcome)) =
            size.zip(instance.outcomes[series].filter(Outcome::is_attempted))
        {
            times.entry(size).or_default().push(outcome.time);
        }
    }
    let step = |(size, times): (usize, Vec<Option<f64>>)| Step {
        size,
        instances: times.len(),
        solved: times.iter().flatten().count(),
        time: censored_median(times),
    };
    times.into_iter().map(step).collect()
}

/// How far a series got, if it ran at all.
fn reach(steps: &[Step]) -> Option<[Cell; 4]> {
    let solved = steps
        .iter()
        .rev()
        .filter_map(|step| Some((step.size, step.time?)));
    let largest = solved.clone().next();
    let logarithms = solved
        .filter(|(size, _)| *size > 0)
        .map(|(size, time)| ((size as f64).ln(), time.ln()));
    let exponent = slope(&Vec::from_iter(logarithms.take(3)));
    Some([
        steps.last()?.size.into(),
        largest.map_or(Cell::Empty, |(size, _)| size.into()),
        largest.map(|(_, time)| time).into(),
        exponent.into(),
    ])
}

fn figure(study: &Study, id: &str, family: &str, key: &str, steps: &[Vec<Step>]) -> Figure {
    let title = format!("Growth of {family}");
    let mut data = Table::new(
        id,
        &title,
        &["backend", "key", "size", "instances", "solved", "median_s"],
    );
    let mut curves = Vec::new();
    for (index, at) in study.featured().enumerate() {
        let (series, steps) = (&study.series[at], &steps[at]);
        data.rows.extend(steps.iter().map(|step| {
            let counts = [step.size, step.instances, step.solved].map(Cell::from);
            [
                &[series.name.as_str().into(), key.into()][..],
                &counts,
                &[step.time.into()],
            ]
            .concat()
        }));
        let point = |step: &Step| {
            let y = step.time.or(series.timeout)?;
            Some(Point {
                x: step.size as f64,
                y,
                solved: step.time.is_some(),
            })
        };
        curves.extend((!steps.is_empty()).then(|| Curve {
            name: series.name.clone(),
            style: Style::Line(index),
            points: steps.iter().filter_map(point).collect(),
        }));
    }
    let sizes = || steps.iter().flatten().map(|step| step.size);
    let scale = match sizes().min().zip(sizes().max()) {
        Some((least, most)) if least > 0 && most / least >= WIDE => Scale::Log,
        _ => Scale::Linear,
    };
    let is_stopped = steps.iter().flatten().any(|step| step.time.is_none());
    let chart = Chart {
        title,
        x: (key.to_owned(), scale),
        y: (format!("median {}", study.clock.name()), Scale::Time),
        curves,
        limit: study.timeout().filter(|_| is_stopped),
        square: false,
    };
    Figure {
        svg: chart.draw(),
        data,
    }
}
