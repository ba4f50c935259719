//! One back end against its rivals.

use super::{Section, Stems};
use crate::report::plot::{Chart, Curve, Figure, Point, Scale, Style, duration};
use crate::report::statistics::geometric_mean;
use crate::report::study::{Instance, Outcome, Study};
use crate::report::table::{Cell, Table};

pub(in crate::report) const TABLE_ID: &str = "speedups";

/// Only this many rivals get a scatter plot, and this many families a colour in it.
const MOST_PLOTS: usize = 12;
const MOST_COLOURS: usize = 16;

/// Who is compared with whom.
pub(in crate::report) struct Contest {
    pub subject: usize,
    pub rivals: Vec<usize>,
    /// Instances that a rival solves in less than this are left out of the speed-ups.
    pub hard: f64,
}

pub(in crate::report) fn section(study: &Study, contest: &Contest) -> Section {
    let mut stems = Stems::default();
    let plotted = contest.rivals.iter().rev().take(MOST_PLOTS).rev();
    let figures = plotted.map(|&rival| scatter(study, contest.subject, rival, &mut stems));
    Section {
        title: "Speed-ups",
        figures: figures.collect(),
        tables: Vec::from_iter((!contest.rivals.is_empty()).then(|| table(study, contest))),
    }
}

fn table(study: &Study, contest: &Contest) -> Table {
    let subject = &study.series[contest.subject].name;
    let names = contest
        .rivals
        .iter()
        .map(|&rival| study.series[rival].name.as_str());
    let rivals = match Vec::from_iter(names).as_slice() {
        [only] => (*only).to_owned(),
        [first, second] => format!("the faster of {first} and {second}"),
        many if many.len() <= MOST_PLOTS => format!("the fastest of {}", many.join(", ")),
        many => format!("the fastest of {} others", many.len()),
    };
    let header = [
        "family",
        "both solve",
        "speed-up",
        "least",
        "most",
        "slower on",
        "only it",
        "only a rival",
        "with timeouts",
    ];
    let mut table = Table::new(
        TABLE_ID,
        format!("Speed-up of {subject} over {rivals}"),
        &header,
    );
    table.note = format!(
        "The speed-up is the geometric mean of the fastest rival's {} over that of {subject}, for \
         the whole process, on the instances that both solve. The last column is a lower bound \
         that also takes those on which the rivals timed out, each at the time limit.",
        study.clock.name()
    );
    if contest.hard > 0.0 {
        table.note += &format!(
            " Instances that a rival solves in under {} are left out.",
            duration(contest.hard)
        );
    }
    let all = [("all instances", study.instances.as_slice())];
    let families = study.families().chain(all);
    table
        .rows
        .extend(families.filter_map(|(family, instances)| row(study, contest, family, instances)));
    table
}

/// A family's row, if the subject and a rival both took on any of its instances.
fn row(
    study: &Study,
    contest: &Contest,
    family: &str,
    instances: &[Instance],
) -> Option<Vec<Cell>> {
    let (mut ratios, mut bounds) = (Vec::new(), Vec::new());
    let (mut contested, mut only_subject, mut only_rival) = (0, 0, 0);
    for instance in instances {
        let attempt = |series: usize| instance.outcomes[series].filter(Outcome::is_attempted);
        let rivals = || contest.rivals.iter().copied();
        let best = instance.best(rivals());
        let is_contested =
            attempt(contest.subject).is_some() && rivals().any(|it| attempt(it).is_some());
        if !is_contested || best.is_some_and(|time| time < contest.hard) {
            continue;
        }
        contested += 1;
        match (instance.time(contest.subject), best) {
            (Some(own), Some(best)) => ratios.push(best / own),
            (None, Some(_)) => only_rival += 1,
            (Some(own), None) => {
                only_subject += 1;
                // A skipped run was never timed, so it bounds nothing.
                let timed_out =
                    rivals().filter(|&it| attempt(it).is_some_and(|run| run.timed_out()));
                let limit = timed_out
                    .filter_map(|it| study.series[it].timeout)
                    .min_by(f64::total_cmp);
                bounds.extend(limit.map(|limit| limit / own));
            }
            (None, None) => {}
        }
    }
    let bound =
        geometric_mean(ratios.iter().chain(&bounds).copied()).filter(|_| !bounds.is_empty());
    (contested > 0).then(|| {
        vec![
            family.into(),
            ratios.len().into(),
            geometric_mean(ratios.iter().copied()).into(),
            ratios.iter().copied().min_by(f64::total_cmp).into(),
            ratios.iter().copied().max_by(f64::total_cmp).into(),
            ratios.iter().filter(|&&ratio| ratio < 1.0).count().into(),
            Cell::Count(only_subject),
            Cell::Count(only_rival),
            bound.map_or(Cell::Empty, Cell::AtLeast),
        ]
    })
}

fn scatter(study: &Study, subject: usize, rival: usize, stems: &mut Stems) -> Figure {
    let [x_name, y_name] = [subject, rival].map(|series| study.series[series].name.as_str());
    let title = format!("{x_name} against {y_name}");
    let header = [
        "instance",
        "family",
        "x_backend",
        "x_status",
        "x_time_s",
        "y_backend",
        "y_status",
        "y_time_s",
    ];
    let mut data = Table::new(
        &stems.fresh("scatter", &format!("{x_name} vs {y_name}")),
        &title,
        &header,
    );
    let limit = [subject, rival]
        .iter()
        .filter_map(|&it| study.series[it].timeout)
        .max_by(f64::total_cmp);
    let mut curves = Vec::<Curve>::new();
    for (index, (family, instances)) in study.families().enumerate() {
        let mut points = Vec::new();
        for instance in instances {
            let attempt = |series: usize| instance.outcomes[series].filter(Outcome::is_attempted);
            let Some((x, y)) = attempt(subject).zip(attempt(rival)) else {
                continue;
            };
            let mut row = vec![instance.row.instance.as_str().into(), family.into()];
            for (name, outcome) in [(x_name, x), (y_name, y)] {
                row.extend([
                    name.into(),
                    Cell::Text(outcome.row.status.to_string()),
                    outcome.time.into(),
                ]);
            }
            data.rows.push(row);
            let solved = x.time.is_some() && y.time.is_some();
            let place = x.time.or(limit).zip(y.time.or(limit));
            points.extend(place.map(|(x, y)| Point { x, y, solved }));
        }
        if let Some(rest) = curves.get_mut(MOST_COLOURS - 1) {
            rest.name = "other families".to_owned();
            rest.points.extend(points);
        } else if !points.is_empty() {
            let (name, style) = (family.to_owned(), Style::Markers(index));
            curves.push(Curve {
                name,
                style,
                points,
            });
        }
    }
    let axis = |name| (format!("{} of {name}", study.clock.name()), Scale::Time);
    let chart = Chart {
        title,
        x: axis(x_name),
        y: axis(y_name),
        curves,
        limit,
        square: true,
    };
    Figure {
        svg: chart.draw(),
        data,
    }
}
