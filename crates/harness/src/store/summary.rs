//! What a campaign came to: the closing table, and whether it failed.

use std::collections::BTreeMap;
use std::fmt;

use modecheck_model::Verdict;

use crate::judge::is_floating;
use crate::record::row::{ErrorClass, Kind, RunRow, Status};

/// The statuses that get a column of the table. `ok` is split by verdict.
const COLUMNS: [Status; 8] = [
    Status::Wrong,
    Status::Unknown,
    Status::Unsupported,
    Status::Timeout,
    Status::Memout,
    Status::Crash,
    Status::Skipped,
    Status::Refused,
];

/// What `--fail-on` can add to the outcomes that fail a campaign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum FailOn {
    /// A wrong verdict of a floating-point back end
    Numerical,
    /// A run that says `unknown`
    Unknown,
    /// A run that reaches the time limit
    Timeout,
    /// A run that reaches the memory limit
    Memout,
    /// A crash of a floating-point back end
    Crash,
}

/// Counts of a campaign's runs and disagreements.
#[derive(Debug, Default)]
pub struct Summary {
    backends: BTreeMap<String, Counts>,
    kinds: BTreeMap<Kind, u64>,
    /// The wrong answers of outside tools that break their own contracts.
    bugs: u64,
}

#[derive(Debug, Default)]
struct Counts {
    statuses: BTreeMap<Status, u64>,
    sat: u64,
    solved_cpu_s: f64,
}

impl Counts {
    fn count(&self, status: Status) -> u64 {
        self.statuses.get(&status).copied().unwrap_or_default()
    }
}

impl Summary {
    pub fn count_run(&mut self, row: &RunRow) {
        let counts = self.backends.entry(row.backend.clone()).or_default();
        *counts.statuses.entry(row.status).or_default() += 1;
        let is_bug = row.status == Status::Wrong && row.class == Some(ErrorClass::Bug);
        self.bugs += u64::from(is_bug && !is_floating(&row.backend));
        if row.status == Status::Ok {
            counts.sat += u64::from(row.verdict == Some(Verdict::Sat));
            counts.solved_cpu_s += row.cpu_s.unwrap_or_default();
        }
    }

    pub fn count_disagreement(&mut self, kind: Kind) {
        *self.kinds.entry(kind).or_default() += 1;
    }

    /// Whether some run has this status.
    pub fn has(&self, status: Status) -> bool {
        self.backends
            .values()
            .any(|counts| counts.count(status) > 0)
    }

    /// A line for each of these back ends that gave no verdict in this campaign or hunt.
    pub fn warn_of_untested<'a>(
        &self,
        backends: impl Iterator<Item = &'a str>,
        what: &str,
    ) -> String {
        let verdicts = |it: &Counts| it.count(Status::Ok) + it.count(Status::Wrong);
        let untested = backends.filter(|&name| self.backends.get(name).map_or(0, verdicts) == 0);
        untested
            .map(|name| format!("warning: {name} gave no verdict in the {what}\n"))
            .collect()
    }

    pub fn backends(&self) -> impl Iterator<Item = &str> {
        self.backends.keys().map(String::as_str)
    }

    /// Whether there is a finding that fails the campaign.
    pub fn fails(&self, also: &[FailOn]) -> bool {
        let exact_crash = |(name, counts): (&String, &Counts)| {
            !is_floating(name) && counts.count(Status::Crash) > 0
        };
        let occurs = |outcome: &FailOn| match outcome {
            FailOn::Numerical => self.kinds.contains_key(&Kind::Numerical),
            FailOn::Unknown => self.has(Status::Unknown),
            FailOn::Timeout => self.has(Status::Timeout),
            FailOn::Memout => self.has(Status::Memout),
            FailOn::Crash => self.has(Status::Crash),
        };
        self.kinds.keys().any(|&kind| kind != Kind::Numerical)
            || self.bugs > 0
            || self.backends.iter().any(exact_crash)
            || also.iter().any(occurs)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |&status: &Status| {
            matches!(status, Status::Wrong | Status::Timeout) || self.has(status)
        };
        let columns = Vec::from_iter(COLUMNS.into_iter().filter(shown));
        let mut header = ["backend", "runs", "sat", "unsat"]
            .map(String::from)
            .to_vec();
        header.extend(columns.iter().map(Status::to_string));
        header.push("solved cpu_s".into());
        let mut lines = vec![header];
        for (name, counts) in &self.backends {
            let unsat = counts.count(Status::Ok) - counts.sat;
            let cells = [counts.statuses.values().sum(), counts.sat, unsat].into_iter();
            let cells = cells.chain(columns.iter().map(|&status| counts.count(status)));
            let mut line = vec![name.clone()];
            line.extend(cells.map(|count| count.to_string()));
            line.push(format!("{:.2}", counts.solved_cpu_s));
            lines.push(line);
        }
        write_aligned(f, &lines)?;

        let kinds = self.kinds.iter().map(|(kind, n)| format!("{n} {kind}"));
        match Vec::from_iter(kinds).join(", ").as_str() {
            "" => writeln!(f, "disagreements: none"),
            kinds if self.bugs > 0 => writeln!(
                f,
                "disagreements: {kinds}; runs of class bug: {}",
                self.bugs
            ),
            kinds => writeln!(f, "disagreements: {kinds}"),
        }
    }
}

/// The first column to the left, and the others to the right.
fn write_aligned(f: &mut fmt::Formatter<'_>, lines: &[Vec<String>]) -> fmt::Result {
    for line in lines {
        for (column, cell) in line.iter().enumerate() {
            let widths = lines.iter().map(|line| line[column].chars().count());
            let width = widths.max().unwrap_or_default();
            match column {
                0 => write!(f, "{cell:<width$}")?,
                _ => write!(f, "  {cell:>width$}")?,
            }
        }
        writeln!(f)?;
    }
    Ok(())
}
