//! Changes in what a back end answers.

use std::collections::BTreeMap;

use modecheck_harness::record::row::{RunRow, Status};

use super::Pair;
use crate::sections::agreement::{conflict, optima_conflict};
use crate::statistics::geometric_mean;
use crate::table::three_digits;

/// An instance that took more than this share of the time limit may miss it by chance.
const NEAR_LIMIT: f64 = 0.5;

/// The kinds of change, in the order in which they are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ChangeKind {
    Verdict,
    Broken,
    Lost,
    Slower,
    Unsure,
    Borderline,
    Dropped,
    Fixed,
    Gained,
    Added,
    Faster,
    Version,
}

impl ChangeKind {
    pub fn is_regression(self) -> bool {
        self <= Self::Slower
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Verdict => "changed verdicts",
            Self::Broken => "newly wrong or crashing",
            Self::Lost => "lost instances",
            Self::Slower => "slower",
            Self::Unsure => "over the threshold but within the noise, not counted",
            Self::Borderline => "stopped near the time limit, not counted",
            Self::Dropped => "unsolved instances that are gone, not counted",
            Self::Fixed => "fixed",
            Self::Gained => "newly solved",
            Self::Added => "new instances",
            Self::Faster => "faster",
            Self::Version => "changed versions",
        }
    }
}

/// The repetition that stands for all: a wrong one, or else a crash, or else the fastest success
/// if most succeed, as in a report.
pub(super) fn representative(rows: &[RunRow]) -> Option<&RunRow> {
    let is_solved = 2 * rows.iter().filter(|row| row.status == Status::Ok).count() > rows.len();
    let rank = |row: &RunRow| match row.status {
        Status::Wrong => 0,
        Status::Crash => 1,
        Status::Ok if is_solved => 2,
        Status::Ok => 5,
        Status::Skipped => 4,
        _ => 3,
    };
    let time = |row: &RunRow| row.wall_s.unwrap_or(f64::INFINITY);
    rows.iter()
        .min_by(|a, b| rank(a).cmp(&rank(b)).then(time(a).total_cmp(&time(b))))
}

/// How the outcome changed, if it did. `limit` is the new campaign's time limit.
pub(super) fn between(
    pair: &Pair,
    limit: Option<f64>,
    is_rough: bool,
) -> Option<(ChangeKind, String)> {
    let (old, new) = (representative(pair.old), representative(pair.new));
    let kind = match (old, new) {
        (Some(old), Some(new)) => kind(old, new, limit, is_rough)?,
        (Some(old), None) if old.status == Status::Ok => ChangeKind::Lost,
        (Some(_), None) => ChangeKind::Dropped,
        (None, _) => ChangeKind::Added,
    };
    let what = format!("{} -> {}", show(old), show(new));
    Some((kind, pair.describe(&what)))
}

/// A timeout near the limit may be chance, but not if it befalls most of what a back end had solved.
pub(super) fn mass_timeouts(
    pairs: &[Pair],
    limit: f64,
    threshold: f64,
) -> Vec<(ChangeKind, String)> {
    let mut backends = BTreeMap::<_, (usize, Vec<f64>)>::new();
    for pair in pairs {
        let old = representative(pair.old).filter(|old| old.status == Status::Ok);
        if let Some((old, new)) = old.zip(representative(pair.new)) {
            let (solved, bounds) = backends.entry(&old.backend).or_default();
            let time = time_near_limit(old, limit).filter(|_| new.status == Status::Timeout);
            *solved += usize::from(new.status != Status::Skipped);
            bounds.extend(time.map(|time| limit / time));
        }
    }
    let change = |(backend, (solved, bounds)): (&String, (usize, Vec<f64>))| {
        let count = bounds.len();
        let bound = geometric_mean(bounds).filter(|&it| it >= threshold && 2 * count > solved)?;
        let line = format!(
            "{backend}: {count} of {solved} instances time out, at over {bound:.2} times their old time"
        );
        Some((ChangeKind::Slower, line))
    };
    backends.into_iter().filter_map(change).collect()
}

fn time_near_limit(run: &RunRow, limit: f64) -> Option<f64> {
    run.wall_s.filter(|&time| time > NEAR_LIMIT * limit)
}

fn kind(old: &RunRow, new: &RunRow, limit: Option<f64>, is_rough: bool) -> Option<ChangeKind> {
    let was_near_limit = limit.and_then(|it| time_near_limit(old, it)).is_some();
    Some(match (old.status, new.status) {
        (Status::Wrong, Status::Ok) => ChangeKind::Fixed,
        _ if conflict(old, new, is_rough) => ChangeKind::Verdict,
        // Two campaigns have two proofs, perhaps of different models, so an exact optimum may change.
        (Status::Ok, Status::Ok) if !is_rough && optima_conflict(old, new, false) => {
            ChangeKind::Verdict
        }
        (Status::Ok, Status::Ok) if new.optimum.is_empty() && !old.optimum.is_empty() => {
            ChangeKind::Lost
        }
        (before, after) if before == after => return None,
        (_, Status::Wrong | Status::Crash) => ChangeKind::Broken,
        (_, Status::Ok) => ChangeKind::Gained,
        // A run is skipped after a timeout on another instance, which is reported in its own right.
        (Status::Ok, Status::Skipped) => ChangeKind::Borderline,
        (Status::Ok, Status::Timeout) if was_near_limit => ChangeKind::Borderline,
        (Status::Ok, _) => ChangeKind::Lost,
        _ => return None,
    })
}

fn show(row: Option<&RunRow>) -> String {
    let Some(row) = row else {
        return "no row".to_owned();
    };
    let mut words = Vec::from_iter((row.status != Status::Ok).then(|| row.status.to_string()));
    words.extend(row.verdict.map(|verdict| verdict.to_string()));
    let optimum = row.claimed_optimum().map(|it| it.to_string());
    let optimum = optimum.or_else(|| (!row.optimum.is_empty()).then(|| row.optimum.clone()));
    words.extend(optimum.map(|it| format!("with optimum {it}")));
    let time = row.wall_s.filter(|_| row.status == Status::Ok);
    words.extend(time.map(|time| format!("in {} s", three_digits(time))));
    words.join(" ")
}
