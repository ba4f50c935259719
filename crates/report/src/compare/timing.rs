//! Telling a slow-down from noise. `docs/reports.md` states the test.

use std::collections::BTreeMap;

use modecheck_harness::record::row::{RunRow, Status};

use super::Pair;
use super::change::{ChangeKind, representative};
use crate::statistics::{mean, median, sorted};
use crate::study::Clock;
use crate::table::three_digits;

/// Shorter times count as this long, in seconds.
const FLOOR: f64 = 0.0005;
/// An instance of this many seconds has half the weight of a long one.
const HALF_WEIGHT: f64 = 0.02;
/// A change must be this many standard errors.
const SIGNIFICANCE: f64 = 2.5;
/// The least standard error of the logarithm of a time.
const LEAST_NOISE: f64 = 0.03;
/// That error if there is only one repetition.
const ASSUMED_NOISE: f64 = 0.15;
/// If all families' CPU times change by a factor in this range, the machine is taken to be the cause.
const DRIFT: (f64, f64) = (0.85, 1.3);
/// A family that mostly waits, as on a `sleep`, is not slowed by load. It is known by spending less
/// than `WAITING` of its time on a processor, with a change of `STEADY` times the spread of its
/// repetitions. On a busy machine the share is small too, but the repetitions vary.
const WAITING: f64 = 0.2;
const STEADY: f64 = 4.0;
/// Elapsed time counts only once an instance takes this many seconds more, on average.
const WALL_MARGIN: f64 = 0.02;
/// A single instance is slower if it grew by the cube of the threshold, and by this many seconds.
const INSTANCE_MARGIN: f64 = 0.1;

pub(super) struct Timing {
    pub changes: Vec<(ChangeKind, String)>,
    pub warning: Option<String>,
}

/// The times of an instance that both campaigns solve, the fastest first.
struct Times {
    old: Vec<f64>,
    new: Vec<f64>,
}

impl Times {
    fn new(pair: &Pair, clock: Clock) -> Self {
        let times = |rows: &[RunRow]| {
            let solved = rows.iter().filter(|row| row.status == Status::Ok);
            sorted(solved.filter_map(|row| Some(clock.read(row)?.max(FLOOR))))
        };
        Self {
            old: times(pair.old),
            new: times(pair.new),
        }
    }

    fn ratio(&self) -> f64 {
        self.new[0] / self.old[0]
    }

    fn weight(&self) -> f64 {
        let time = (self.old[0] * self.new[0]).sqrt();
        time / (time + HALF_WEIGHT)
    }

    /// The logarithm of the slowest repetition over the fastest, if there are two.
    fn spread(&self) -> Option<f64> {
        let spread = |times: &[f64]| Some((times[1..].last()? / times[0]).ln());
        Some(spread(&self.old)?.midpoint(spread(&self.new)?))
    }

    /// Noise only ever adds time, so the gap to the second fastest shows how sure the fastest is.
    fn variance(&self) -> f64 {
        let noise = |times: &[f64]| match times {
            [fastest, second, ..] => (second / fastest).ln().max(LEAST_NOISE),
            _ => ASSUMED_NOISE,
        };
        noise(&self.old).powi(2) + noise(&self.new).powi(2)
    }
}

/// How the time of one family on one back end changed, on one clock.
struct Estimate {
    times: Vec<Times>,
    /// The weighted geometric mean of the instances' ratios.
    ratio: f64,
    /// The standard error of its logarithm.
    error: f64,
}

impl Estimate {
    fn new(pairs: &[&Pair], clock: Clock) -> Self {
        let times = Vec::from_iter(pairs.iter().map(|pair| Times::new(pair, clock)));
        let sum = |term: fn(&Times) -> f64| times.iter().map(term).sum::<f64>();
        let weight = sum(Times::weight);
        Self {
            ratio: (sum(|it| it.weight() * it.ratio().ln()) / weight).exp(),
            error: sum(|it| it.weight().powi(2) * it.variance()).sqrt() / weight,
            times,
        }
    }

    /// The old and the new sum of the fastest repetitions.
    fn totals(&self) -> (f64, f64) {
        let add = |(old, new), times: &Times| (old + times.old[0], new + times.new[0]);
        self.times.iter().fold((0.0, 0.0), add)
    }

    /// Whether `factor` reaches the threshold, and stands out from the noise.
    fn shows(&self, factor: f64, threshold: f64) -> bool {
        factor >= threshold && factor.ln() >= SIGNIFICANCE * self.error
    }
}

struct Group<'a> {
    family: &'a str,
    backend: &'a str,
    pairs: Vec<&'a Pair<'a>>,
    cpu: Estimate,
    wall: Estimate,
}

pub(super) fn compare(pairs: &[Pair], threshold: f64) -> Timing {
    let is_solved =
        |rows: &[RunRow]| representative(rows).is_some_and(|row| row.status == Status::Ok);
    let mut members = BTreeMap::<_, Vec<_>>::new();
    let is_timed = |pair: &&Pair| is_solved(pair.old) && is_solved(pair.new);
    for pair in pairs.iter().filter(is_timed) {
        let key = (pair.named().family.as_str(), pair.named().backend.as_str());
        members.entry(key).or_default().push(pair);
    }
    let groups = members.into_iter().map(|((family, backend), pairs)| Group {
        family,
        backend,
        cpu: Estimate::new(&pairs, Clock::Cpu),
        wall: Estimate::new(&pairs, Clock::Wall),
        pairs,
    });
    let groups = Vec::from_iter(groups);
    let overall = median(groups.iter().map(|group| group.cpu.ratio)).unwrap_or(1.0);
    let has_drifted = groups.len() > 2 && !(DRIFT.0..=DRIFT.1).contains(&overall);
    let (all_ratios, all_delays) = (ratios(&groups), delays(&groups));
    let mut changes = Vec::new();
    for family in groups.chunk_by(|a, b| a.family == b.family) {
        let (own_ratios, own_delays) = (ratios(family), delays(family));
        let ratio = |rank| nth_of_others(&all_ratios, &own_ratios, rank);
        let count = all_ratios.len() - own_ratios.len();
        let delays = all_delays.len() - own_delays.len();
        let others = (count > 0).then(|| MachineEffect {
            drift: ratio((count - 1) / 2)
                .midpoint(ratio(count / 2))
                .clamp(DRIFT.0, DRIFT.1),
            load: nth_of_others(&all_delays, &own_delays, delays * 9 / 10).max(1.0),
        });
        changes.extend(family.iter().flat_map(|it| it.judge(others, threshold)));
    }
    Timing {
        changes,
        warning: has_drifted.then(|| {
            format!("the median family takes {overall:.2} times its old CPU time: the machine or the whole program has changed speed")
        }),
    }
}

/// How much the machine changed speed, as estimated from the other families.
#[derive(Clone, Copy)]
struct MachineEffect {
    /// Their median ratio of CPU times.
    drift: f64,
    /// Load comes in bursts, so it is the delay that the worst tenth of their runs suffered.
    load: f64,
}

/// The groups' ratios of CPU time, sorted.
fn ratios(groups: &[Group]) -> Vec<f64> {
    sorted(groups.iter().map(|group| group.cpu.ratio))
}

/// Each new run's elapsed time over the fastest old one, sorted.
fn delays(groups: &[Group]) -> Vec<f64> {
    let times = groups.iter().flat_map(|group| &group.wall.times);
    sorted(times.flat_map(|it| it.new.iter().map(|time| time / it.old[0])))
}

/// The value of this rank in `all` without `own`. Both are sorted, and only `own` is walked through.
fn nth_of_others(all: &[f64], own: &[f64], rank: usize) -> f64 {
    let skip =
        |index: usize, value: &f64| index + usize::from(value.total_cmp(&all[index]).is_le());
    all[own.iter().fold(rank, skip)]
}

impl Group<'_> {
    fn judge(&self, others: Option<MachineEffect>, threshold: f64) -> Vec<(ChangeKind, String)> {
        let drift = others.map_or(1.0, |others| others.drift);
        if self.cpu.shows(self.cpu.ratio / drift, threshold) {
            return vec![(ChangeKind::Slower, self.describe(Clock::Cpu, drift))];
        }
        if let Some(load) = self.waits_longer(others, threshold) {
            return vec![(ChangeKind::Slower, self.describe(Clock::Wall, load))];
        }
        let mut changes = Vec::new();
        if self.cpu.shows(drift.min(1.0) / self.cpu.ratio, threshold) {
            changes.push((
                ChangeKind::Faster,
                self.describe(Clock::Cpu, drift.min(1.0)),
            ));
        }
        for (pair, times) in self.pairs.iter().zip(&self.cpu.times) {
            let (slowest_old, fastest_new) = (times.old[times.old.len() - 1], times.new[0]);
            if fastest_new
                >= (slowest_old + INSTANCE_MARGIN).max(times.old[0] * drift * threshold.powi(3))
            {
                let [old, new] = [times.old[0], fastest_new].map(three_digits);
                let what = format!(
                    "{:.2} times the CPU time, {old} s -> {new} s",
                    times.ratio()
                );
                changes.push((ChangeKind::Slower, pair.describe(&what)));
            }
        }
        changes
    }

    /// Whether elapsed time grew by more than the machine's load explains, and if so, that load.
    fn waits_longer(&self, others: Option<MachineEffect>, threshold: f64) -> Option<f64> {
        let (cpu, wall) = (self.cpu.totals(), self.wall.totals());
        let has_grown = wall.1 - wall.0 >= WALL_MARGIN * self.pairs.len() as f64;
        if !has_grown || !self.wall.shows(self.wall.ratio, threshold) {
            return None;
        }
        let spread = mean(self.wall.times.iter().filter_map(Times::spread));
        let is_steady = spread.map_or(others.is_none(), |spread| {
            self.wall.ratio.ln() >= STEADY * spread
        });
        let load = if is_steady && cpu.0 < WAITING * wall.0 && cpu.1 < WAITING * wall.1 {
            1.0
        } else {
            others?.load
        };
        self.wall
            .shows(self.wall.ratio / load, threshold)
            .then_some(load)
    }

    fn describe(&self, clock: Clock, drift: f64) -> String {
        let estimate = match clock {
            Clock::Cpu => &self.cpu,
            Clock::Wall => &self.wall,
        };
        let (old, new) = estimate.totals();
        let pivots = |rows: &[RunRow]| representative(rows)?.pivots.map(u128::from);
        let old_pivots: Option<u128> = self.pairs.iter().map(|pair| pivots(pair.old)).sum();
        let new_pivots: Option<u128> = self.pairs.iter().map(|pair| pivots(pair.new)).sum();
        let work = old_pivots
            .zip(new_pivots)
            .map(|(old, new)| format!(", pivots {old} -> {new}"));
        format!(
            "family {} on {}: {:.2} times the {} (error {:.0}%, drift {drift:.2}), {} s -> {} s over {} instances{}",
            self.family,
            self.backend,
            estimate.ratio,
            clock.name(),
            100.0 * estimate.error,
            three_digits(old),
            three_digits(new),
            self.pairs.len(),
            work.unwrap_or_default(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_among_the_others_are_those_of_a_list_without_the_own() {
        let all = [1.0, 1.0, 1.0, 2.0, 3.0, 3.0, 4.0];
        for subset in 0..1 << all.len() {
            let part = |bit| (0..all.len()).filter(move |index| subset >> index & 1 == bit);
            let own = Vec::from_iter(part(1).map(|index| all[index]));
            for (rank, index) in part(0).enumerate() {
                assert_eq!(nth_of_others(&all, &own, rank), all[index]);
            }
        }
    }
}
