//! The command line.

mod check;
mod compare;
mod convert;
mod exit;
mod explain;
mod flags;
mod generate;
mod hunt;
mod input;
mod keep;
mod logging;
mod plot;
mod replay;
mod report;
mod run;
mod shrink;
mod summary;
mod verify;
mod version;
mod watchdog;
mod witness;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use modecheck_engine::on_large_stack;
use modecheck_harness::console::note;
use modecheck_process::{INTERNAL, ulimit};

use self::exit::{Exit, Failure};
use self::flags::{parse_depth, parse_seconds};
use self::version::BUILD;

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
    /// Say on stderr what a search or a campaign is doing; twice for more detail
    #[arg(long, short, global = true, action = clap::ArgAction::Count, help_heading = "Logging")]
    verbose: u8,
}

#[derive(Subcommand)]
// Only the flags of the command that is run are built.
#[command(defer = true)]
enum Command {
    /// Decide whether some schedule satisfies each check, or decide an SMT-LIB script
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
    /// Sum up campaigns and hunts: versions, counts, and the findings that are new
    Summary(summary::Args),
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
            Self::Summary(args) => summary::run(&args),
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
    logging::start(cli.verbose);
    let run = std::panic::AssertUnwindSafe(|| on_large_stack(|| cli.command.run()));
    let result = std::panic::catch_unwind(run).unwrap_or_else(|_| Err(Failure::panic()));
    result.unwrap_or_else(Failure::report).end_process()
}

/// Takes the role of a helper process.
fn serve(words: &[OsString]) -> ExitCode {
    let words = Vec::from_iter(words.iter().filter_map(|word| word.to_str()));
    match modecheck_harness::run::serve(&words) {
        None => Failure::input(format!("{INTERNAL} is not for use by hand")).report(),
        Some(Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
            Failure::internal(error).report()
        }
        Some(_) => Exit::Success,
    }
    .end_process()
}

/// Writes to stdout. When the reader has gone, the program ends quietly, as `cat` would.
fn print(text: impl Display) -> Result<(), Failure> {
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
