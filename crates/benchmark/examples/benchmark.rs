//! The program behind `scripts/benchmark`. It is no binary target, so that `cargo install` finds
//! only `modecheck` in the repository.

use std::io;
use std::process::ExitCode;

use clap::Parser;
use modecheck_benchmark::{Args, measure};

fn main() -> io::Result<ExitCode> {
    measure(&Args::parse(), &mut io::stdout(), &mut io::stderr()).map(ExitCode::from)
}
