//! Changes in what a back end answers.

use super::Pair;
use crate::report::{conflict, three_digits};
use modecheck_harness::record::row::{Row, Status};

/// An instance that took more than this share of the time limit may miss it by chance.
const NEAR_LIMIT: f64 = 0.5;

/// The kinds of change, in the order in which they are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Verdict,
    Broken,
    Lost,
    Slower,
    Borderline,
    Dropped,
    Fixed,
    Gained,
    Added,
    Faster,
}

impl Kind {
    pub fn is_regression(self) -> bool {
        self <= Self::Slower
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Verdict => "changed verdicts",
            Self::Broken => "newly wrong or crashing",
            Self::Lost => "lost instances",
            Self::Slower => "slower",
            Self::Borderline => "stopped near the time limit, not counted",
            Self::Dropped => "unsolved instances that are gone, not counted",
            Self::Fixed => "fixed",
            Self::Gained => "newly solved",
            Self::Added => "new instances",
            Self::Faster => "faster",
        }
    }
}

/// The repetition that tells most: a fault in any counts, and so does a success in any.
pub(super) fn telling(rows: &[Row]) -> Option<&Row> {
    let rank = |row: &Row| match row.status {
        Status::Wrong => 0,
        Status::Crash => 1,
        Status::Ok => 2,
        Status::Skipped => 4,
        _ => 3,
    };
    let time = |row: &Row| row.wall_s.unwrap_or(f64::INFINITY);
    rows.iter()
        .min_by(|a, b| rank(a).cmp(&rank(b)).then(time(a).total_cmp(&time(b))))
}

/// How the outcome changed, if it did. `limit` is the new campaign's time limit.
pub(super) fn between(pair: &Pair, limit: Option<f64>) -> Option<(Kind, String)> {
    let (old, new) = (telling(pair.old), telling(pair.new));
    let kind = match (old, new) {
        (Some(old), Some(new)) => kind(old, new, limit)?,
        (Some(old), None) if old.status == Status::Ok => Kind::Lost,
        (Some(_), None) => Kind::Dropped,
        (None, _) => Kind::Added,
    };
    Some((
        kind,
        pair.describe(&format!("{} -> {}", show(old), show(new))),
    ))
}

fn kind(old: &Row, new: &Row, limit: Option<f64>) -> Option<Kind> {
    let was_near_limit = old
        .wall_s
        .zip(limit)
        .is_some_and(|(time, limit)| time > NEAR_LIMIT * limit);
    Some(match (old.status, new.status) {
        (Status::Wrong, Status::Ok) => Kind::Fixed,
        _ if conflict(old, new) => Kind::Verdict,
        (Status::Ok, Status::Ok) if new.optimum.is_empty() && !old.optimum.is_empty() => Kind::Lost,
        (before, after) if before == after => return None,
        (_, Status::Wrong | Status::Crash) => Kind::Broken,
        (_, Status::Ok) => Kind::Gained,
        // The timeout that caused a skip is judged by itself.
        (Status::Ok, Status::Skipped) => Kind::Borderline,
        (Status::Ok, Status::Timeout) if was_near_limit => Kind::Borderline,
        (Status::Ok, _) => Kind::Lost,
        _ => return None,
    })
}

fn show(row: Option<&Row>) -> String {
    let Some(row) = row else {
        return "no row".to_owned();
    };
    let mut words = Vec::from_iter((row.status != Status::Ok).then(|| row.status.to_string()));
    words.extend(row.verdict.map(|verdict| verdict.to_string()));
    words.extend(row.claimed_optimum().map(|it| format!("with optimum {it}")));
    let time = row.wall_s.filter(|_| row.status == Status::Ok);
    words.extend(time.map(|time| format!("in {} s", three_digits(time))));
    words.join(" ")
}
