//! The rows of the table of targets.

mod generated;
mod harness;
mod real;

use std::fmt;
use std::process::Command;
use std::time::Instant;

use clap::ValueEnum;

use crate::Result;
use crate::campaign::Bench;
use crate::figure::Figure;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Row {
    /// The real nets, against the SMT solvers
    Nets,
    /// Small SUBSET-SUM, against the SMT solvers
    SubsetSum,
    /// The same, permuted, renamed and rescaled
    Disguised,
    /// SUBSET-SUM with 20 items
    #[value(name = "subset-sum-20")]
    SubsetSum20,
    /// Monotone circuits of 10,000 and 100,000 gates
    Circuits,
    /// The real linear programs, against QSopt_ex
    Mps,
    /// The real files, against the `highs` back end
    Certainty,
    /// The real files on the `exact` back end
    Exact,
    /// 100 rooms with 10 recurring goals
    Heating,
    /// A long campaign of runs that do nothing
    Harness,
    /// Peak memory on the real files
    Memory,
    /// `verify` against `check` on the real files
    Certificates,
}

impl Row {
    pub fn measure(self, bench: &Bench) -> Result<Vec<Figure>> {
        match self {
            Self::Nets => real::nets(bench),
            Self::SubsetSum => generated::subset_sum(bench),
            Self::Disguised => generated::disguised(bench),
            Self::SubsetSum20 => generated::subset_sum_20(bench),
            Self::Circuits => generated::circuits(bench),
            Self::Mps => real::mps(bench),
            Self::Certainty => real::certainty(bench),
            Self::Exact => real::exact(bench),
            Self::Heating => generated::heating(bench),
            Self::Harness => harness::measure(bench),
            Self::Memory => real::memory(bench),
            Self::Certificates => real::certificates(bench),
        }
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

/// The wall-clock seconds of a whole process, which must succeed.
fn seconds(command: &mut Command) -> Result<f64> {
    let started = Instant::now();
    match command.status()? {
        status if status.success() => Ok(started.elapsed().as_secs_f64()),
        status => Err(format!("{command:?} ended with {status}").into()),
    }
}
