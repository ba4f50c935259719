//! Measures a `modecheck` binary against the project's speed targets, and prints a Markdown table.

mod campaign;
mod figure;
mod public;
mod rows;
mod runs;

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use modecheck_report::Clock;

use crate::figure::TargetStatus;
use crate::rows::Row;

/// Every failure here ends as a message to the user.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Runs modecheck and its peers side by side, and prints each target with its measured value.
/// Run again, it resumes.
#[derive(Parser)]
#[command(
    bin_name = "scripts/benchmark",
    after_help = "Exit status: 0 all targets are met, 1 some are not, 2 some row cannot be measured"
)]
pub struct Args {
    /// The folder that scripts/fetch-public has filled; only the rows on real files need it
    data: Option<PathBuf>,
    /// Measure only these rows
    #[arg(long, value_enum, value_delimiter = ',')]
    rows: Vec<Row>,
    /// Where the campaigns go
    #[arg(long, value_name = "DIR", default_value = "target/benchmark")]
    out: PathBuf,
    /// Discard what the chosen rows have measured before, as a new binary requires
    #[arg(long)]
    fresh: bool,
    /// The SMT solvers to race
    #[arg(long, value_delimiter = ',', default_value = "yices,z3")]
    peers: Vec<String>,
    /// The time limit of a race. A peer that reaches it counts with that time, as a lower bound
    #[arg(long, value_name = "S", default_value_t = 20.0)]
    peer_timeout: f64,
    /// The sizes of SUBSET-SUM to race; the middle one is raced in disguise too
    #[arg(long, value_delimiter = ',', default_value = "8,9,10,11,12")]
    sizes: Vec<u32>,
    /// The length of the campaign that measures the harness
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    harness_rows: u32,
    /// Which time of a run counts
    #[arg(long, value_enum, default_value = "wall")]
    clock: Clock,
    #[arg(long, hide = true)]
    modecheck: PathBuf,
    #[arg(long, hide = true)]
    esolver_wrapper: PathBuf,
    #[arg(long, hide = true)]
    public_list: PathBuf,
}

/// Writes the table as its rows are measured, and returns the exit status.
pub fn measure(args: &Args, table: &mut impl Write, errors: &mut impl Write) -> io::Result<u8> {
    let bench = campaign::Bench::new(args);
    let is_chosen = |row: &&Row| args.rows.is_empty() || args.rows.contains(row);
    let mut status = 0;
    writeln!(table, "| Row | Figure | Measured | Target | Outcome |")?;
    writeln!(table, "|---|---|---|---|---|")?;
    for row in Row::value_variants().iter().filter(is_chosen) {
        let figures = match row.measure(&bench) {
            Ok(figures) => figures,
            Err(error) => {
                writeln!(errors, "error: {row}: {error}")?;
                status = 2;
                continue;
            }
        };
        for figure in figures {
            writeln!(table, "| {row} {figure}")?;
            if figure.status.is_some_and(|it| it != TargetStatus::Met) {
                status = status.max(1);
            }
        }
    }
    if let Some(setting) = bench.setting() {
        writeln!(table, "\n{setting}")?;
    }
    Ok(status)
}
