//! Campaigns side by side: what each back end made of each instance.

use std::collections::{BTreeMap, BTreeSet};

use modecheck_model::Verdict;

use super::read::Results;
use super::statistics::censored_median;
use modecheck_harness::record::row::{Row, Status};

/// Times below this are taken as this, so that ratios and logarithms exist.
const RESOLUTION: f64 = 1e-6;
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
    pub fn read(self, row: &Row) -> Option<f64> {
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

/// A campaign with the name that the report gives it.
pub(super) struct Labelled {
    pub label: String,
    pub results: Results,
}

/// One back end in one campaign.
pub(super) struct Series<'a> {
    pub name: String,
    pub campaign: usize,
    pub backend: &'a str,
    pub timeout: Option<f64>,
}

/// The repetitions of one series on one instance, taken together.
#[derive(Clone, Copy)]
pub(super) struct Outcome<'a> {
    /// A repetition that stands for them all.
    pub row: &'a Row,
    /// The median time, if it is solved.
    pub time: Option<f64>,
}

impl<'a> Outcome<'a> {
    /// One wrong or crashed repetition spoils the rest. Otherwise most must have succeeded.
    fn new(rows: &'a [Row], clock: Clock) -> Self {
        let with = |status| rows.iter().find(|row| row.status == status);
        if let Some(row) = with(Status::Wrong).or_else(|| with(Status::Crash)) {
            return Self { row, time: None };
        }
        let time = |row| clock.read(row).filter(|_| row.status == Status::Ok);
        let time = censored_median(rows.iter().map(time));
        let agrees = |row: &&Row| (row.status == Status::Ok) == time.is_some();
        let row = rows.iter().filter(agrees).min_by_key(|row| row.status);
        Self {
            row: row.unwrap_or(&rows[0]),
            time,
        }
    }

    pub fn timed_out(&self) -> bool {
        self.row.status == Status::Timeout
    }

    /// Whether the back end takes this kind of instance at all.
    pub fn is_attempted(&self) -> bool {
        self.row.status != Status::Unsupported
    }
}

pub(super) struct Instance<'a> {
    /// A row that names it.
    pub row: &'a Row,
    pub expected: Option<Verdict>,
    /// For each series, its outcome if it has any row.
    pub outcomes: Vec<Option<Outcome<'a>>>,
}

impl Instance<'_> {
    /// The time in which a series solved it.
    pub fn time(&self, series: usize) -> Option<f64> {
        self.outcomes[series]?.time
    }

    /// The time of the fastest of some series.
    pub fn best(&self, series: impl IntoIterator<Item = usize>) -> Option<f64> {
        let times = series.into_iter().filter_map(|series| self.time(series));
        times.min_by(f64::total_cmp)
    }
}

/// The `key=value` pairs of a row's `params`.
pub(super) fn params(row: &Row) -> impl Iterator<Item = (&str, &str)> {
    let pairs = row.params.split([',', ';', ' ']);
    pairs.filter_map(|pair| pair.split_once('='))
}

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
            for rows in campaign
                .results
                .repetitions()
                .filter(|rows| was_read(&rows[0]))
            {
                let row = &rows[0];
                let instance = instances.entry(&row.instance).or_insert_with(|| Instance {
                    row,
                    expected: None,
                    outcomes: vec![None; series.len()],
                });
                instance.expected = instance.expected.or(row.expected);
                if instance.row.fragment.is_empty() {
                    instance.row = row;
                }
                instance.outcomes[positions[&(index, &*row.backend)]] =
                    Some(Outcome::new(rows, clock));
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

    /// Those that are plotted and set against one another: all, or if that would be a crowd, as
    /// after many nights, those of the last campaign.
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
        let limits = self.series.iter().filter_map(|series| series.timeout);
        limits.max_by(f64::total_cmp)
    }
}

fn was_read(row: &Row) -> bool {
    row.status != Status::Refused
}

/// A campaign's back ends, in the order of its command line.
fn series_of(index: usize, campaign: &Labelled, labelled: bool) -> Vec<Series<'_>> {
    let results = &campaign.results;
    let rows = results.rows.iter().filter(|row| was_read(row));
    let mut backends = Vec::from_iter(BTreeSet::from_iter(rows.map(|row| row.backend.as_str())));
    let listed = results.meta.as_ref().map_or(&[][..], |meta| &meta.backends);
    backends.sort_by_key(|name| {
        listed
            .iter()
            .position(|it| it.name == *name)
            .unwrap_or(usize::MAX)
    });
    let timeout = results.timeout();
    let series = backends.into_iter().map(|backend| Series {
        name: match labelled {
            true => format!("{}/{backend}", campaign.label),
            false => backend.to_owned(),
        },
        campaign: index,
        backend,
        timeout,
    });
    series.collect()
}
