//! One back end against its rivals.

use modecheck_harness::record::row::Status;

use super::{FileStems, Section};
use crate::chart::{AxisKind, Chart, Figure, Marker, SHAPE_COUNT, Style, duration};
use crate::statistics::{geometric_mean, greatest, least};
use crate::study::{Instance, Measurement, Study};
use crate::table::{Cell, Table, cells};

pub(crate) const TABLE_ID: &str = "speedups";

/// Only this many rivals get a scatter plot.
const MOST_PLOTS: usize = 12;

/// The series whose speed-up is reported, and the series that it is compared with.
pub(crate) struct Contest {
    pub subject: usize,
    pub rivals: Vec<usize>,
    /// Instances that a rival solves in less than this are left out of the speed-ups.
    pub hard: f64,
}

pub(crate) fn section(study: &Study, contest: &Contest) -> Section {
    let mut stems = FileStems::default();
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
    let names = contest.rivals.iter().map(|&it| &*study.series[it].name);
    let rivals = match Vec::from_iter(names).as_slice() {
        [only] => (*only).to_owned(),
        [first, second] => format!("the faster of {first} and {second}"),
        many if many.len() <= MOST_PLOTS => format!("the fastest of {}", many.join(", ")),
        many => format!("the fastest of {} others", many.len()),
    };
    let header = "family | both solve | speed-up | least | most | slower on | only it | \
        only a rival | with timeouts";
    let title = format!("Speed-up of {subject} over {rivals}");
    let mut table = Table::new(TABLE_ID, title, header);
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
    for (family, instances) in study.families().chain(all) {
        table.rows.extend(row(study, contest, family, instances));
    }
    table
}

/// A family's row, if the subject and a rival both attempted any of its instances.
fn row(
    study: &Study,
    contest: &Contest,
    family: &str,
    instances: &[Instance],
) -> Option<Vec<Cell>> {
    let (mut ratios, mut bounds) = (Vec::new(), Vec::new());
    let (mut contested, mut only_subject, mut only_rival) = (0, 0, 0);
    for instance in instances {
        let status = |series| Some(instance.attempt(series)?.row.status);
        let rivals = || contest.rivals.iter().copied();
        let best = instance.best(rivals());
        let is_contested = status(contest.subject)
            .and(rivals().find_map(status))
            .is_some();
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
                let timed_out = rivals().filter(|&it| status(it) == Some(Status::Timeout));
                let limit = least(timed_out.filter_map(|it| study.series[it].timeout));
                bounds.extend(limit.map(|limit| limit / own));
            }
            (None, None) => {}
        }
    }
    let bound =
        geometric_mean(ratios.iter().chain(&bounds).copied()).filter(|_| !bounds.is_empty());
    (contested > 0).then(|| {
        cells![
            family,
            ratios.len(),
            geometric_mean(ratios.iter().copied()),
            least(ratios.iter().copied()),
            greatest(ratios.iter().copied()),
            ratios.iter().filter(|&&ratio| ratio < 1.0).count(),
            Cell::Count(only_subject),
            Cell::Count(only_rival),
            bound.map_or(Cell::Empty, Cell::AtLeast),
        ]
    })
}

fn scatter(study: &Study, subject: usize, rival: usize, stems: &mut FileStems) -> Figure {
    let [x_name, y_name] = [subject, rival].map(|series| study.series[series].name.as_str());
    // A paper inputs the file by its name, which a new label must not change.
    let id = stems.fresh(
        "scatter",
        &[subject, rival]
            .map(|it| &*study.series[it].key)
            .join(" vs "),
    );
    let header =
        "instance | family | x_backend | x_status | x_time_s | y_backend | y_status | y_time_s";
    let mut data = Table::new(&id, format!("{x_name} against {y_name}"), header);
    let limits = [subject, rival].map(|series| study.series[series].timeout);
    let limit = greatest(limits.into_iter().flatten());
    let axis = |name| format!("{} of {name}", study.clock.name());
    let mut chart = Chart::new(axis(x_name), AxisKind::Time, axis(y_name));
    (chart.limit, chart.square) = (limit, true);
    for (family, instances) in study.families() {
        let mut points = Vec::new();
        for instance in instances {
            let Some((x, y)) = instance.attempt(subject).zip(instance.attempt(rival)) else {
                continue;
            };
            let mut row = cells![&instance.row.instance, family];
            for (name, run) in [(x_name, x), (y_name, y)] {
                row.extend(cells![name, &run.row.status.to_string(), run.time]);
            }
            data.rows.push(row);
            let said = |run: Measurement| run.time.map_or(run.row.status.to_string(), duration);
            match (place(x, limits[0]), place(y, limits[1])) {
                (Ok(across), Ok(up)) => points.push(Marker {
                    x: across,
                    y: up,
                    is_timeout: x.time.is_none() || y.time.is_none(),
                    instance: Some(instance.row.instance.clone()),
                    remark: format!("{x_name}: {}, {y_name}: {}", said(x), said(y)),
                }),
                (Err(why), _) | (_, Err(why)) => chart.leave_out(why),
            }
        }
        if points.is_empty() {
            continue;
        }
        // In grey, only its shape tells a family.
        if let Some(rest) = chart.curves.get_mut(SHAPE_COUNT - 1) {
            rest.name = "other families".to_owned();
            rest.points.extend(points);
        } else {
            chart.add(family, Style::Markers(chart.curves.len()), points);
        }
    }
    Figure::new(chart, data)
}

/// Where a run lies on an axis of time, or else why it has no place there.
fn place(run: Measurement, limit: Option<f64>) -> Result<f64, Status> {
    let limit = limit.filter(|_| run.row.status == Status::Timeout);
    run.time.or(limit).ok_or(run.row.status)
}
