//! How each back end fares from one campaign to the next.

use super::Section;
use super::summary::par2;
use crate::report::plot::{Chart, Curve, Figure, Point, Scale, Style};
use crate::report::study::{Instance, Study};
use crate::report::table::{Cell, Table};

/// What one back end made, in one campaign, of the instances that it ran in all of its campaigns.
struct Score {
    campaign: usize,
    instances: usize,
    solved: usize,
    par2: Option<f64>,
}

/// A back end or a family, with its scores.
type Line<'a> = (&'a str, Vec<Score>);

pub(in crate::report) fn section(study: &Study, subject: usize) -> Section {
    let mut backends = Vec::new();
    for series in &study.series {
        if !backends.contains(&series.backend) {
            backends.push(series.backend);
        }
    }
    let subject = study.series[subject].backend;
    let overall = backends
        .into_iter()
        .map(|backend| (backend, scores(study, backend, &study.instances)));
    let families = study
        .families()
        .map(|(family, instances)| (family, scores(study, subject, instances)));
    let [overall, families] =
        [Vec::from_iter(overall), Vec::from_iter(families)].map(|mut lines| {
            lines.retain(|(_, scores)| scores.len() > 1 && scores[0].instances > 0);
            lines
        });
    let mut figures = Vec::new();
    if !overall.is_empty() {
        figures.push(figure(study, "trend", "each back end", "backend", &overall));
    }
    if !families.is_empty() {
        figures.push(figure(
            study,
            "trend-families",
            &format!("{subject} on each family"),
            "family",
            &families,
        ));
    }
    Section {
        title: "Trend",
        tables: Vec::from_iter((!overall.is_empty()).then(|| table(study, &overall))),
        figures,
    }
}

fn scores(study: &Study, backend: &str, instances: &[Instance]) -> Vec<Score> {
    let own = Vec::from_iter(
        study
            .all_series()
            .filter(|&series| study.series[series].backend == backend),
    );
    let ran_always = |instance: &&Instance| {
        own.iter()
            .all(|&series| instance.outcomes[series].is_some())
    };
    let common = Vec::from_iter(instances.iter().filter(ran_always));
    let score = |&series: &usize| {
        let times = || common.iter().map(|instance| instance.time(series));
        Score {
            campaign: study.series[series].campaign,
            instances: common.len(),
            solved: times().flatten().count(),
            par2: par2(times(), study.series[series].timeout),
        }
    };
    own.iter().map(score).collect()
}

fn table(study: &Study, lines: &[Line]) -> Table {
    let mut table = Table::new(
        "campaigns",
        "PAR-2 (s) from campaign to campaign",
        &["campaign"],
    );
    table
        .header
        .extend(lines.iter().map(|(backend, _)| (*backend).to_owned()));
    table.note =
        "Each back end is scored on the instances that it ran in all of its campaigns.".to_owned();
    for (index, campaign) in study.campaigns.iter().enumerate() {
        let score = |(_, scores): &Line| {
            Cell::from(
                scores
                    .iter()
                    .find(|it| it.campaign == index)
                    .and_then(|it| it.par2),
            )
        };
        table.rows.push(
            [campaign.label.as_str().into()]
                .into_iter()
                .chain(lines.iter().map(score))
                .collect(),
        );
    }
    table
}

fn figure(study: &Study, id: &str, of: &str, heading: &str, lines: &[Line]) -> Figure {
    let title = format!("Trend of {of}");
    let mut data = Table::new(
        id,
        &title,
        &[heading, "campaign", "instances", "solved", "par2_s"],
    );
    let labels = Vec::from_iter(
        study
            .campaigns
            .iter()
            .map(|campaign| campaign.label.clone()),
    );
    let mut curves = Vec::new();
    for (name, scores) in lines {
        data.rows.extend(scores.iter().map(|it| {
            let label = labels[it.campaign].as_str();
            vec![
                (*name).into(),
                label.into(),
                it.instances.into(),
                it.solved.into(),
                it.par2.into(),
            ]
        }));
        let point = |it: &Score| {
            Some(Point {
                x: it.campaign as f64,
                y: it.par2?,
                solved: true,
            })
        };
        curves.push(Curve {
            name: (*name).to_owned(),
            style: Style::Line(curves.len()),
            points: scores.iter().filter_map(point).collect(),
        });
    }
    let chart = Chart {
        title,
        x: ("campaign".to_owned(), Scale::Named(labels)),
        y: ("PAR-2 on the common instances".to_owned(), Scale::Time),
        curves,
        limit: None,
        square: false,
    };
    Figure {
        svg: chart.draw(),
        data,
    }
}
