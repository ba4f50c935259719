//! Campaigns side by side: the result of each back end on each instance.

use std::collections::BTreeMap;

use modecheck_harness::record::row::{RunRow, Status};
use modecheck_model::Verdict;

use crate::selection::Labelled;
use crate::statistics::{Scores, greatest, least};

/// Times below this are taken as this, so that ratios and logarithms exist.
const RESOLUTION: f64 = 1e-6;
/// With more series than this, plots and comparisons keep to the last campaign.
const MOST_FEATURED: usize = 12;

/// Which time is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Clock {
    /// Elapsed time of the whole process
    Wall,
    /// CPU time of the whole process tree
    Cpu,
}

impl Clock {
    /// A row without a CPU time falls back on its elapsed time.
    pub fn read(self, row: &RunRow) -> Option<f64> {
        let cpu = row.cpu_s.filter(|_| self == Self::Cpu);
        cpu.or(row.wall_s).map(|time| time.max(RESOLUTION))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Wall => "wall-clock time",
            Self::Cpu => "CPU time",
        }
    }
}

/// One back end in one campaign.
pub(super) struct Series<'a> {
    /// What the report calls it, and the same with the back end's name in place of its label.
    pub name: String,
    pub key: String,
    pub campaign: usize,
    pub backend: &'a str,
    pub label: &'a str,
    pub timeout: Option<f64>,
    pub is_floating: bool,
}

/// The repetitions of one series on one instance, taken together.
#[derive(Clone, Copy)]
pub(super) struct Measurement<'a> {
    /// A repetition that stands for them all.
    pub row: &'a RunRow,
    /// The median time, if it is solved.
    pub time: Option<f64>,
}

impl<'a> Measurement<'a> {
    /// The instance is solved if most repetitions succeed, and none is wrong or crashes.
    fn new(rows: &'a [RunRow], clock: Clock) -> Self {
        let with = |status| rows.iter().find(|row| row.status == status);
        if let Some(row) = with(Status::Wrong).or_else(|| with(Status::Crash)) {
            return Self { row, time: None };
        }
        let time = |row| clock.read(row).filter(|_| row.status == Status::Ok);
        let time = Scores(rows.iter().map(time).collect()).censored_median();
        let agrees = |row: &&RunRow| (row.status == Status::Ok) == time.is_some();
        let row = rows.iter().filter(agrees).min_by_key(|row| row.status);
        Self {
            row: row.unwrap_or(&rows[0]),
            time,
        }
    }
}

pub(super) struct Instance<'a> {
    /// A row that names it.
    pub row: &'a RunRow,
    pub expected: Option<Verdict>,
    /// For each series, its measurement if it has any row.
    pub by_series: Vec<Option<Measurement<'a>>>,
}

impl<'a> Instance<'a> {
    /// The measurement of a series, unless its back end does not take this kind of instance.
    pub fn attempt(&self, series: usize) -> Option<Measurement<'a>> {
        self.by_series[series].filter(|it| it.row.status != Status::Unsupported)
    }

    /// The time in which a series solved it.
    pub fn time(&self, series: usize) -> Option<f64> {
        self.by_series[series]?.time
    }

    /// The time of the fastest of some series.
    pub fn best(&self, series: impl IntoIterator<Item = usize>) -> Option<f64> {
        least(series.into_iter().filter_map(|series| self.time(series)))
    }
}

/// The times of a series on those of the instances that it was given.
pub(super) fn scores<'a>(
    instances: impl IntoIterator<Item = &'a Instance<'a>>,
    series: usize,
) -> Scores {
    let measured = instances.into_iter().filter_map(|it| it.attempt(series));
    Scores(measured.map(|it| it.time).collect())
}

/// The value of a key in a row's `params`.
pub(super) fn param<'a>(row: &'a RunRow, key: &str) -> Option<&'a str> {
    params(row).find_map(|(name, value)| (name == key).then_some(value))
}

/// The `key=value` pairs of a row's `params`.
pub(super) fn params(row: &RunRow) -> impl Iterator<Item = (&str, &str)> {
    let pairs = row.params.split([',', ';', ' ']);
    pairs.filter_map(|pair| pair.split_once('='))
}

/// All the campaigns of a report, as a table of instances against series.
pub(super) struct Study<'a> {
    pub campaigns: &'a [Labelled],
    pub clock: Clock,
    pub series: Vec<Series<'a>>,
    /// By family and name, without the files that could not be read.
    pub instances: Vec<Instance<'a>>,
}

impl<'a> Study<'a> {
    pub fn new(campaigns: &'a [Labelled], clock: Clock) -> Self {
        let each = campaigns.iter().enumerate();
        let series: Vec<_> = each
            .flat_map(|(index, campaign)| series_of(index, campaign, campaigns.len() > 1))
            .collect();
        let numbered = series.iter().enumerate();
        let positions: BTreeMap<_, _> = numbered
            .map(|(at, it)| ((it.campaign, it.backend), at))
            .collect();
        let mut instances = BTreeMap::new();
        for (index, campaign) in campaigns.iter().enumerate() {
            let repetitions = campaign.results.repetitions();
            for rows in repetitions.filter(|rows| was_read(&rows[0])) {
                let row = &rows[0];
                let instance = instances.entry(&row.instance).or_insert_with(|| Instance {
                    row,
                    expected: None,
                    by_series: vec![None; series.len()],
                });
                instance.expected = instance.expected.or(row.expected);
                if instance.row.fragment.is_empty() {
                    instance.row = row;
                }
                instance.by_series[positions[&(index, &*row.backend)]] =
                    Some(Measurement::new(rows, clock));
            }
        }
        let mut instances = Vec::from_iter(instances.into_values());
        instances.sort_by_key(|instance| &instance.row.family);
        Self {
            campaigns,
            clock,
            series,
            instances,
        }
    }

    /// Each family's name and instances.
    pub fn families(&self) -> impl Iterator<Item = (&'a str, &[Instance<'a>])> {
        let families = self.instances.chunk_by(|a, b| a.row.family == b.row.family);
        families.map(|instances| match instances[0].row.family.as_str() {
            "" => ("(none)", instances),
            name => (name, instances),
        })
    }

    pub fn all_series(&self) -> std::ops::Range<usize> {
        0..self.series.len()
    }

    /// The series that are plotted and compared: all of them, or the last campaign's if they are many.
    pub fn featured(&self) -> std::ops::Range<usize> {
        let count = self.series.len();
        let last = self.series.last().map_or(0, |series| series.campaign);
        let first = self.series.partition_point(|series| series.campaign < last);
        if count > MOST_FEATURED {
            first..count
        } else {
            0..count
        }
    }

    /// The longest time limit of any series.
    pub fn timeout(&self) -> Option<f64> {
        greatest(self.series.iter().filter_map(|series| series.timeout))
    }
}

fn was_read(row: &RunRow) -> bool {
    row.status != Status::Refused
}

fn series_of(index: usize, campaign: &Labelled, is_one_of_many: bool) -> Vec<Series<'_>> {
    let timeout = campaign.results.timeout();
    let qualified = |name: &str| match is_one_of_many {
        true => format!("{}/{name}", campaign.label),
        false => name.to_owned(),
    };
    let series = campaign.backends.iter().map(|backend| Series {
        name: qualified(&backend.label),
        key: qualified(&backend.name),
        campaign: index,
        backend: &backend.name,
        label: &backend.label,
        timeout,
        is_floating: campaign.results.is_floating(&backend.name),
    });
    series.collect()
}
