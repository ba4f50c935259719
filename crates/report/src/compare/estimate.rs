//! By what factor some instances' cost has changed, and how sure that is.

use modecheck_harness::record::row::{MachineRow, RunRow, Status};

use super::Pair;
use crate::statistics::{greatest, mean, median, sorted};
use crate::study::Clock;

/// Shorter times count as this long, in seconds.
const FLOOR: f64 = 0.0005;
/// An instance of this many seconds has half the weight of a long one.
const HALF_WEIGHT: f64 = 0.02;
/// A change must be this many standard errors.
const SIGNIFICANCE: f64 = 2.5;
/// The least standard error of the logarithm of a cost.
const LEAST_NOISE: f64 = 0.03;
/// That error for a short time that has only one repetition.
const ASSUMED_NOISE: f64 = 0.15;
/// A machine has slow spells of a second or so, which hit all the repetitions of a short family. So
/// the error is at least this, and falls only once the runs last some multiple of `SPELL` seconds.
const SPELL_NOISE: f64 = 0.14;
const SPELL: f64 = 4.0;

/// What a run's cost is measured in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Time(Clock),
    Instructions,
}

/// What the fixed workload says of the machine during some instances' runs.
#[derive(Clone, Copy)]
pub(super) struct Machine {
    /// Its new time over its old one.
    pub drift: f64,
    /// Its elapsed time over its CPU time, in the new campaign.
    pub load: f64,
}

impl Machine {
    /// Without the workload, nothing is put down to the machine.
    pub const UNCHANGED: Self = Self {
        drift: 1.0,
        load: 1.0,
    };

    /// Like is compared with like: an instance's fastest run, and the fastest sample beside its runs.
    pub fn during(pairs: &[&Pair]) -> Option<Self> {
        let speed = |samples: &[MachineRow]| greatest(samples.iter().filter_map(|it| it.speed));
        let ratio = |pair: &&Pair| Some(speed(pair.samples[0])? / speed(pair.samples[1])?);
        let ratios = pairs.iter().filter_map(ratio);
        let drift = median(ratios.filter(|ratio| ratio.is_normal()))?;
        let samples = pairs.iter().flat_map(|pair| pair.samples[1]);
        let loads = sorted(samples.filter_map(|it| it.load));
        Some(Self {
            drift,
            // Load comes in bursts, which most samples miss.
            load: loads
                .get(loads.len() * 9 / 10)
                .map_or(1.0, |it| it.max(1.0)),
        })
    }

    /// What a new run would have cost on the machine as it was. The machine accounts for no part of
    /// the time in which a program sleeps.
    fn discount(self, measure: Measure, row: &RunRow, cost: f64) -> f64 {
        match measure {
            Measure::Instructions => cost,
            Measure::Time(Clock::Cpu) => cost / self.drift,
            Measure::Time(Clock::Wall) => {
                let cpu = row.cpu_s.unwrap_or(cost).min(cost);
                let busy = cost.min(cpu * self.load);
                cost - busy + cpu / self.drift
            }
        }
    }
}

fn solved(rows: &[RunRow]) -> impl Iterator<Item = &RunRow> {
    rows.iter().filter(|row| row.status == Status::Ok)
}

/// The costs of an instance that both campaigns solve, the least first.
pub(super) struct Costs {
    pub old: Vec<f64>,
    pub new: Vec<f64>,
    /// The least new one, without the machine's part.
    pub discounted: f64,
    weight: f64,
}

impl Costs {
    fn new(pair: &Pair, measure: Measure, machine: Machine) -> Option<Self> {
        let cost = |measure, row: &RunRow| match measure {
            Measure::Time(clock) => Some(clock.read(row)?.max(FLOOR)),
            Measure::Instructions => row.instructions.map(|count| count.max(1) as f64),
        };
        let costs = |measure, rows| sorted(solved(rows).filter_map(|row| cost(measure, row)));
        let discount = |row| Some(machine.discount(measure, row, cost(measure, row)?));
        let clock = match measure {
            Measure::Instructions => Measure::Time(Clock::Cpu),
            time => time,
        };
        let time = (costs(clock, pair.old).first()? * costs(clock, pair.new).first()?).sqrt();
        Some(Self {
            old: Some(costs(measure, pair.old)).filter(|old| !old.is_empty())?,
            new: costs(measure, pair.new),
            discounted: *sorted(solved(pair.new).filter_map(discount)).first()?,
            weight: time / (time + HALF_WEIGHT),
        })
    }

    /// The logarithm of the slowest repetition over the fastest, if there are two.
    fn spread(&self) -> Option<f64> {
        let spread = |costs: &[f64]| Some((costs[1..].last()? / costs[0]).ln());
        Some(spread(&self.old)?.midpoint(spread(&self.new)?))
    }

    /// Noise only ever adds time, so the gap to the second fastest shows how sure the fastest is.
    fn variance(&self, measure: Measure) -> f64 {
        let noise = |costs: &[f64]| match costs {
            [fastest, second, ..] => (second / fastest).ln().max(LEAST_NOISE),
            _ if measure == Measure::Instructions => LEAST_NOISE,
            _ => LEAST_NOISE.max(ASSUMED_NOISE / (1.0 + costs[0] / SPELL).sqrt()),
        };
        noise(&self.old).powi(2) + noise(&self.new).powi(2)
    }
}

/// How the cost of some instances changed.
pub(super) struct Estimate {
    pub measure: Measure,
    /// For each instance.
    pub costs: Vec<Costs>,
    /// The weighted geometric mean of the instances' ratios, as measured.
    pub ratio: f64,
    /// The same without the machine's part.
    pub own_ratio: f64,
    /// The standard error of their logarithms.
    pub error: f64,
}

impl Estimate {
    /// `None` unless every instance has this measure in both campaigns.
    pub fn new(pairs: &[&Pair], measure: Measure, machine: Machine) -> Option<Self> {
        let costs = pairs.iter().map(|pair| Costs::new(pair, measure, machine));
        let costs: Vec<_> = costs.collect::<Option<_>>()?;
        let sum = |term: &dyn Fn(&Costs) -> f64| costs.iter().map(term).sum::<f64>();
        let weight = sum(&|it| it.weight);
        let ratio = |new: fn(&Costs) -> f64| {
            (sum(&|it| it.weight * (new(it) / it.old[0]).ln()) / weight).exp()
        };
        let seconds = |rows| solved(rows).filter_map(|row| row.wall_s).sum::<f64>();
        let span = pairs.iter().map(|it| seconds(it.old).min(seconds(it.new)));
        let least_error = match measure {
            Measure::Time(_) => SPELL_NOISE / (1.0 + span.sum::<f64>() / SPELL).sqrt(),
            Measure::Instructions => 0.0,
        };
        let error = sum(&|it| it.weight.powi(2) * it.variance(measure)).sqrt() / weight;
        Some(Self {
            measure,
            error: error.max(least_error),
            ratio: ratio(|it| it.new[0]),
            own_ratio: ratio(|it| it.discounted.max(FLOOR)),
            costs,
        })
    }

    /// The old and the new sum of the least costs.
    pub fn totals(&self) -> (f64, f64) {
        let add = |(old, new), costs: &Costs| (old + costs.old[0], new + costs.new[0]);
        self.costs.iter().fold((0.0, 0.0), add)
    }

    /// How much an instance's repetitions differ on average, as a logarithm.
    pub fn spread(&self) -> Option<f64> {
        mean(self.costs.iter().filter_map(Costs::spread))
    }

    /// Only what was measured is called slower, however the machine has sped up.
    pub fn has_grown(&self, threshold: f64) -> bool {
        self.ratio >= threshold.cbrt() && self.shows(self.own_ratio, threshold)
    }

    /// A slower machine makes nothing faster.
    pub fn has_fallen(&self, threshold: f64) -> bool {
        self.shows(self.own_ratio.max(self.ratio).recip(), threshold)
    }

    /// Whether `factor` reaches the threshold, and stands out from the noise.
    fn shows(&self, factor: f64, threshold: f64) -> bool {
        factor >= threshold && factor.ln() >= SIGNIFICANCE * self.error
    }
}
