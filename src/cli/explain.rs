//! `modecheck explain`

use std::path::PathBuf;

use modecheck_paper::explain;

use super::input::Input;
use super::{Exit, Failure, parse_seconds, print};
use crate::harness::Reading;
use crate::on_time::{self, Deadline};
use crate::{Formula, conflict};

const DEFAULT_SECONDS: f64 = 10.0;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// What to print
    #[arg(long, visible_alias = "to", value_enum, default_value_t)]
    format: Format,
    /// The seconds to spend on each check's verdict and conflict [default: 10], and if given, on
    /// reading the file
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    timeout: Option<f64>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    /// Everything, for people
    #[default]
    Text,
    /// Only the verdict, and for `unsat` what conflicts
    Conflict,
    /// The automaton, for Graphviz
    Dot,
    /// The automaton, in the Hanoi Omega-Automata format
    Hoa,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let input = Input::read_by(Deadline::after(args.timeout), &args.file, &args.reading)?;
    let mut exit = Exit::Success;
    for &check in &input.checks {
        let (name, formula) = (input.name(check), input.formula(check));
        let automaton = match args.format {
            Format::Dot => explain(&input.model, formula).dot(),
            Format::Hoa => explain(&input.model, formula).hoa(),
            Format::Text | Format::Conflict => {
                let gap = if check == input.checks[0] { "" } else { "\n" };
                print(format_args!("{gap}{name}\n"))?;
                describe(&input, formula, args)?;
                continue;
            }
        };
        match automaton {
            Ok(text) => print(text)?,
            Err(why) => exit = Failure::input(format!("{name}: {why}")).report(),
        }
    }
    Ok(exit)
}

fn describe(input: &Input, formula: &Formula, args: &Args) -> Result<(), Failure> {
    let model = &input.model;
    if args.format == Format::Text {
        print(explain(model, formula).with_method(modecheck_solver::method(model, formula)))?;
    }
    let limit = on_time::limit(args.timeout.unwrap_or(DEFAULT_SECONDS));
    let found = conflict::find(model, input.row_names.as_deref(), formula, limit);
    let (outcome, conflict) = found.map_err(Failure::internal)?;
    print(format_args!("verdict: {}\n", on_time::show(&outcome)))?;
    conflict.map_or(Ok(()), print)
}
