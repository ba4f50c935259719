//! How each back end fares from one campaign to the next.

use super::Section;
use crate::chart::{AxisKind, Chart, Figure, Marker, Style, duration};
use crate::statistics::Scores;
use crate::study::{Instance, Series, Study, scores};
use crate::table::{Cell, Table, cells};

/// One back end's scores in each of its campaigns, on the instances that it ran in all of them.
struct Trend<'a> {
    /// The back end or the family.
    name: &'a str,
    scores: Vec<(&'a Series<'a>, Scores)>,
}

pub(crate) fn section(study: &Study, subject: usize) -> Section {
    let mut backends = Vec::new();
    for series in &study.series {
        if !backends.contains(&series.backend) {
            backends.push(series.backend);
        }
    }
    let subject = study.series[subject].backend;
    let label = |backend| {
        let latest = study.series.iter().rfind(|it| it.backend == backend);
        latest.map_or(backend, |it| it.label)
    };
    let of_backend = |backend| trend(study, label(backend), backend, &study.instances);
    let overall = Vec::from_iter(backends.into_iter().filter_map(of_backend));
    let of_family = |(family, instances)| trend(study, family, subject, instances);
    let families = Vec::from_iter(study.families().filter_map(of_family));
    let mut figures = Vec::new();
    if !overall.is_empty() {
        figures.push(figure(study, "trend", "each back end", "backend", &overall));
    }
    if !families.is_empty() {
        let of = format!("{} on each family", label(subject));
        figures.push(figure(study, "trend-families", &of, "family", &families));
    }
    Section {
        title: "Trend",
        tables: Vec::from_iter((!overall.is_empty()).then(|| table(study, &overall))),
        figures,
    }
}

/// `None` unless the back end is in several campaigns, and ran some instance in all of them.
fn trend<'a>(
    study: &'a Study,
    name: &'a str,
    backend: &str,
    all: &[Instance],
) -> Option<Trend<'a>> {
    let is_own = |&series: &usize| study.series[series].backend == backend;
    let own = Vec::from_iter(study.all_series().filter(is_own));
    let ran_always = |it: &&Instance| own.iter().all(|&series| it.attempt(series).is_some());
    let common = || all.iter().filter(ran_always);
    let score = |&series: &usize| (&study.series[series], scores(common(), series));
    let scores = Vec::from_iter(own.iter().map(score));
    (own.len() > 1 && common().next().is_some()).then_some(Trend { name, scores })
}

fn table(study: &Study, trends: &[Trend]) -> Table {
    let title = "PAR-2 (s) from campaign to campaign";
    let mut table = Table::new("campaigns", title, "campaign");
    table.note =
        "Each back end is scored on the instances that it ran in all of its campaigns.".to_owned();
    table.rows = Vec::from_iter(study.campaigns.iter().map(|it| cells![&it.label]));
    for trend in trends {
        table.header.push(trend.name.to_owned());
        for (campaign, row) in table.rows.iter_mut().enumerate() {
            let found = trend.scores.iter().find(|it| it.0.campaign == campaign);
            let par2 = found.and_then(|(series, scores)| scores.par2(series.timeout));
            row.push(par2.into());
        }
    }
    table
}

fn figure(study: &Study, id: &str, of: &str, heading: &str, trends: &[Trend]) -> Figure {
    let header = format!("{heading} | campaign | instances | solved | par2_s");
    let mut data = Table::new(id, format!("Trend of {of}"), &header);
    let labels = AxisKind::Named(study.campaigns.iter().map(|it| it.label.clone()).collect());
    let mut chart = Chart::new("campaign", labels, "PAR-2 on the common instances");
    for (index, trend) in trends.iter().enumerate() {
        let mut points = Vec::new();
        for (series, scores) in &trend.scores {
            let label = &study.campaigns[series.campaign].label;
            let par2 = scores.par2(series.timeout);
            let row = cells![trend.name, label, scores.instances(), scores.solved(), par2];
            data.rows.push(row);
            points.extend(par2.map(|y| Marker {
                x: series.campaign as f64,
                y,
                is_timeout: false,
                instance: None,
                remark: format!("{} in {label}: {}", trend.name, duration(y)),
            }));
        }
        chart.add(trend.name, Style::Line(index), points);
    }
    Figure::new(chart, data)
}
