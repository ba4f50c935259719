//! `modecheck explain`

use std::path::PathBuf;
use std::sync::Arc;

use modecheck_paper::explain;

use super::input::Input;
use super::{Exit, Failure, parse_seconds, print};
use crate::harness::Reading;
use crate::{Formula, Model, conflict, on_time};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// What to print
    #[arg(long, visible_alias = "to", value_enum, default_value_t)]
    format: Format,
    /// The seconds to spend on each check's verdict and conflict
    #[arg(long, value_name = "S", default_value = "10", value_parser = parse_seconds)]
    timeout: f64,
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
    let input = Input::read(&args.file, &args.reading)?;
    let model = Arc::new(input.model.clone());
    let mut exit = Exit::Success;
    for &check in &input.checks {
        let (name, formula) = (input.name(check), input.formula(check));
        let automaton = match args.format {
            Format::Dot => explain(&model, formula).dot(),
            Format::Hoa => explain(&model, formula).hoa(),
            Format::Text | Format::Conflict => {
                let gap = if check == input.checks[0] { "" } else { "\n" };
                print(format_args!("{gap}{name}\n"))?;
                describe(&model, formula, args)?;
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

fn describe(model: &Arc<Model>, formula: &Formula, args: &Args) -> Result<(), Failure> {
    if args.format == Format::Text {
        print(explain(model, formula).with_method(modecheck_solver::method(model, formula)))?;
    }
    let found = conflict::find(model, formula, on_time::limit(args.timeout));
    let (outcome, conflict) = found.map_err(Failure::internal)?;
    print(format_args!("verdict: {}\n", on_time::show(&outcome)))?;
    conflict.map_or(Ok(()), print)
}
