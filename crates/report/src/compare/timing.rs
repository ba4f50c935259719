//! Telling a slow-down from noise and from the machine. `docs/comparing.md` states the test.
//!
//! No back end and no family is evidence about another, since any of them may have changed.

use std::collections::BTreeMap;

use modecheck_harness::record::row::{RunRow, Status};

use super::Pair;
use super::change::{ChangeKind, representative};
use super::estimate::{Estimate, Machine, Measure};
use crate::study::Clock;
use crate::table::three_digits;

/// Elapsed time counts only once an instance takes this many seconds more, on average.
const WALL_MARGIN: f64 = 0.02;
/// The same on a machine whose load is known to be under `IDLE`.
const IDLE_WALL_MARGIN: f64 = 0.002;
const IDLE: f64 = 1.1;
/// On any other, elapsed time must also change by this many times the spread of its repetitions.
const STEADY: f64 = 2.0;
/// A single instance is slower if it grew by the cube of the threshold, and by this many seconds.
const INSTANCE_MARGIN: f64 = 0.1;

type Change = (ChangeKind, String);

pub(super) struct Timing {
    pub changes: Vec<Change>,
    /// A line for each back end, changed or not.
    pub overview: Vec<String>,
    /// What the fixed workload says, over all the runs.
    pub machine: Option<Machine>,
}

/// Some instances that one back end solves in both campaigns.
struct Group<'a> {
    /// As in `family lp on exact`.
    name: String,
    pairs: &'a [&'a Pair<'a>],
    machine: Option<Machine>,
    cpu: Estimate,
    wall: Estimate,
    instructions: Option<Estimate>,
}

pub(super) fn compare(pairs: &[Pair], threshold: f64) -> Timing {
    let is_solved =
        |rows: &[RunRow]| representative(rows).is_some_and(|row| row.status == Status::Ok);
    let is_timed = |pair: &&Pair| is_solved(pair.old) && is_solved(pair.new);
    let timed = Vec::from_iter(pairs.iter().filter(is_timed));
    let mut timing = Timing {
        changes: Vec::new(),
        overview: Vec::new(),
        machine: Machine::during(&timed),
    };
    let mut backends = BTreeMap::<_, Vec<_>>::new();
    for pair in timed {
        let backend = pair.named().backend.as_str();
        backends.entry(backend).or_default().push(pair);
    }
    for (backend, mut pairs) in backends {
        pairs.sort_by_key(|pair| &pair.named().family);
        let mut changes = Vec::new();
        for family in pairs.chunk_by(|a, b| a.named().family == b.named().family) {
            let name = format!("family {} on {backend}", family[0].named().family);
            if let Some(group) = Group::new(name, family, timing.machine) {
                let change = group.change(threshold);
                if !matches!(change, Some((ChangeKind::Slower, _))) {
                    changes.extend(group.slower_instances(threshold));
                }
                changes.extend(change);
            }
        }
        // Many small families can show together what none shows alone.
        let name = format!("all families on {backend}");
        if let Some(all) = Group::new(name, &pairs, timing.machine) {
            let is_new = |(kind, _): &Change| changes.iter().all(|it| it.0 != *kind);
            changes.extend(all.change(threshold).filter(is_new));
            timing.overview.push(all.overview(backend));
        }
        timing.changes.extend(changes);
    }
    timing
}

impl<'a> Group<'a> {
    fn new(name: String, pairs: &'a [&'a Pair<'a>], overall: Option<Machine>) -> Option<Self> {
        // A few samples are noisy, and must not convict a family that all of them together would not.
        let machine = overall
            .zip(Machine::during(pairs))
            .map(|(overall, own)| Machine {
                drift: own.drift.max(overall.drift),
                ..own
            });
        let estimate = |it| Estimate::new(pairs, it, machine.unwrap_or(Machine::UNCHANGED));
        Some(Self {
            name,
            pairs,
            machine,
            cpu: estimate(Measure::Time(Clock::Cpu))?,
            wall: estimate(Measure::Time(Clock::Wall))?,
            instructions: estimate(Measure::Instructions),
        })
    }

    /// Instructions can show a slow-down, but excuse none: the same ones may miss the cache more.
    fn change(&self, threshold: f64) -> Option<Change> {
        let waiting = Some(&self.wall).filter(|_| self.is_wall_telling());
        let all = [Some(&self.cpu), self.instructions.as_ref(), waiting];
        let mut all = all.iter().flatten();
        if let Some(slower) = all.clone().find(|it| it.has_grown(threshold)) {
            return Some((ChangeKind::Slower, self.describe(slower)));
        }
        if self.cpu.own_ratio.min(self.cpu.ratio) >= threshold {
            return Some((ChangeKind::Unsure, self.describe(&self.cpu)));
        }
        let faster = all.find(|it| it.has_fallen(threshold))?;
        Some((ChangeKind::Faster, self.describe(faster)))
    }

    /// Whether elapsed time has changed by more than other programs may account for.
    fn is_wall_telling(&self) -> bool {
        let (old, new) = self.wall.totals();
        let change = (new - old).abs() / self.pairs.len() as f64;
        if self.machine.is_some_and(|machine| machine.load < IDLE) {
            return change >= IDLE_WALL_MARGIN;
        }
        let is_steady = |spread| self.wall.ratio.ln().abs() >= STEADY * spread;
        change >= WALL_MARGIN && self.wall.spread().is_none_or(is_steady)
    }

    fn slower_instances(&self, threshold: f64) -> impl Iterator<Item = Change> {
        let each = self.pairs.iter().zip(&self.cpu.costs);
        each.filter_map(move |(pair, times)| {
            let (fastest, slowest) = (times.old[0], *times.old.last()?);
            let bar = (slowest + INSTANCE_MARGIN).max(fastest * threshold.powi(3));
            let ([old, new], ratio) = (
                [fastest, times.new[0]].map(three_digits),
                times.new[0] / fastest,
            );
            let what = format!("{ratio:.2} times the CPU time, {old} s -> {new} s");
            (times.discounted >= bar).then(|| (ChangeKind::Slower, pair.describe(&what)))
        })
    }

    fn describe(&self, estimate: &Estimate) -> String {
        let (old, new) = estimate.totals();
        let (measure, unit) = match estimate.measure {
            Measure::Time(clock) => (clock.name(), " s"),
            Measure::Instructions => ("instructions", ""),
        };
        let pivots = |rows: &[RunRow]| representative(rows)?.pivots.map(u128::from);
        let old_pivots: Option<u128> = self.pairs.iter().map(|pair| pivots(pair.old)).sum();
        let new_pivots: Option<u128> = self.pairs.iter().map(|pair| pivots(pair.new)).sum();
        let work = old_pivots
            .zip(new_pivots)
            .map(|(old, new)| format!(", pivots {old} -> {new}"));
        format!(
            "{}: {:.2} times the {measure} (error {:.0}%, drift {:.2}), {}{unit} -> {}{unit} over {} instances{}",
            self.name,
            estimate.ratio,
            100.0 * estimate.error,
            estimate.ratio / estimate.own_ratio,
            three_digits(old),
            three_digits(new),
            self.pairs.len(),
            work.unwrap_or_default(),
        )
    }

    fn overview(&self, backend: &str) -> String {
        let instructions = self.instructions.as_ref();
        let instructions = instructions.map(|it| format!(", instructions {:.2}", it.ratio));
        format!(
            "{backend}: CPU time {:.2}, wall-clock time {:.2}{}, on {} instances",
            self.cpu.ratio,
            self.wall.ratio,
            instructions.unwrap_or_default(),
            self.pairs.len()
        )
    }
}
