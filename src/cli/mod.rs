//! The command line.

mod check;
mod compare;
mod convert;
mod exit;
mod explain;
mod generate;
mod hunt;
mod input;
mod keep;
mod plot;
mod replay;
mod report;
mod run;
mod shrink;
mod verify;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

pub(crate) use self::exit::{Exit, Failure};
use crate::decide::on_large_stack;
use crate::harness::{solve, task};
use crate::process::{INTERNAL, launcher, ulimit, worker};
use crate::version;

const STATUSES: &str = "\
Exit status:
  0  All is well; `unsat` is an answer, and a campaign's timeouts are data
  1  A verdict against its `expect`, an invalid certificate, a false replay, or a finding
  2  Bad input or usage, or a back end that is not installed
  3  `check` or `replay` said `unknown`
  4  An internal error";

/// LTL model checker for constant-rate multi-mode systems, with a benchmark and
/// differential-testing harness
#[derive(Parser)]
#[command(name = "modecheck", version, after_help = STATUSES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Decide whether some schedule satisfies each check
    Check(check::Args),
    /// Check a certificate, without any solver
    Verify(verify::Args),
    /// Evaluate a formula on a schedule
    Replay(replay::Args),
    /// Show a formula's fragment, complexity and automaton, and for `unsat` what conflicts
    Explain(explain::Args),
    /// Draw the zones and a witness, as SVG
    Plot(plot::Args),
    /// Write a model in another format
    Convert(convert::Args),
    /// Write a generated model
    Gen(generate::Args),
    /// Run a campaign: many instances on many back ends, into CSV
    Run(run::Args),
    /// Turn campaigns into tables, plots and a web page
    Report(report::Args),
    /// List what became wrong, lost or slower from one campaign to the next
    Compare(compare::Args),
    /// Look for faults in back ends: generate, compare and shrink until the time is up
    Hunt(hunt::Args),
    /// Write the smallest model that still shows a back end's fault
    Shrink(shrink::Args),
    /// Add a shrunk finding to the regressions
    Keep(keep::Args),
    /// Write a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self) -> Result<Exit, Failure> {
        match self {
            Self::Check(args) => check::run(&args),
            Self::Verify(args) => verify::run(&args),
            Self::Replay(args) => replay::run(&args),
            Self::Explain(args) => explain::run(&args),
            Self::Plot(args) => plot::run(&args),
            Self::Convert(args) => convert::run(&args),
            Self::Gen(args) => generate::run(&args),
            Self::Run(args) => run::run(args),
            Self::Report(args) => report::run(args),
            Self::Compare(args) => compare::run(&args),
            Self::Hunt(args) => hunt::run(args),
            Self::Shrink(args) => shrink::run(&args),
            Self::Keep(args) => keep::run(&args),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "modecheck", &mut script);
                print(String::from_utf8_lossy(&script)).map(|()| Exit::Success)
            }
        }
    }
}

/// The `modecheck` program. It starts copies of itself, so no other program can call this.
pub fn run_command_line() -> ExitCode {
    ulimit::explain_exhaustion();
    let words = Vec::from_iter(std::env::args_os());
    if words.get(1).is_some_and(|word| word == INTERNAL) {
        return serve(&words[2..]);
    }
    // A helper's abort is judged by its parent, and must not pass for a limit.
    ulimit::explain_aborts();
    let matches = Cli::command()
        .long_version(version::in_full())
        .get_matches_from(words);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let run = std::panic::AssertUnwindSafe(|| on_large_stack(|| cli.command.run()));
    let result = std::panic::catch_unwind(run).unwrap_or_else(|_| Err(Failure::panic()));
    result.unwrap_or_else(Failure::report).into()
}

/// Takes the role of a helper process.
fn serve(words: &[OsString]) -> ExitCode {
    let words = Vec::from_iter(words.iter().filter_map(|word| word.to_str()));
    let served = match words[..] {
        [launcher::ROLE] => launcher::serve(),
        [worker::ROLE] => on_large_stack(task::serve),
        [solve::ROLE, request] => on_large_stack(|| solve::serve(request)),
        _ => {
            return Failure::input(format!("{INTERNAL} is not for use by hand"))
                .report()
                .into();
        }
    };
    match served {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Failure::internal(error).report()
        }
        _ => Exit::Success,
    }
    .into()
}

/// Writes to stdout. When the reader has gone, the program ends quietly, as `cat` would.
pub(crate) fn print(text: impl Display) -> Result<(), Failure> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    write!(out, "{text}")
        .and_then(|()| out.flush())
        .map_err(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe {
                let _ =
                    signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGPIPE);
            }
            Failure::input(format!("cannot write to stdout: {error}"))
        })
}

/// Writes a line to stderr. A diagnostic that cannot be written is no reason to stop.
pub(crate) fn note(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Reads the value of a `--timeout`.
pub(crate) fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok();
    let seconds = seconds.filter(|seconds| seconds.is_finite() && *seconds > 0.0);
    seconds.ok_or("write a positive number of seconds, such as 60 or 0.5")
}

/// The greatest `--depth`. An export grows with it, and no search gets that far.
pub(crate) const MAX_DEPTH: usize = 10_000;

/// Reads the value of a `--depth`.
pub(crate) fn parse_depth(text: &str) -> Result<usize, String> {
    let depth = text.parse().ok().filter(|depth| *depth <= MAX_DEPTH);
    depth.ok_or_else(|| format!("write a whole number up to the limit of {MAX_DEPTH}"))
}
