//! `modecheck explain`

use std::path::PathBuf;

use modecheck_paper::explain;

use super::input::Input;
use super::{Exit, Failure, print};
use crate::harness::Reading;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// What to print
    #[arg(long, visible_alias = "to", value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// Everything, for people
    #[default]
    Text,
    /// The automaton, for Graphviz
    Dot,
    /// The automaton, in the Hanoi Omega-Automata format
    Hoa,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let input = Input::read(&args.file, &args.reading)?;
    let mut exit = Exit::Success;
    for &check in &input.checks {
        let (name, formula) = (input.name(check), input.formula(check));
        let explanation = explain(&input.model, formula);
        let text = match args.format {
            Format::Dot => explanation.dot(),
            Format::Hoa => explanation.hoa(),
            Format::Text => {
                let gap = if check == input.checks[0] { "" } else { "\n" };
                let method = modecheck_solver::method(&input.model, formula);
                Ok(format!("{gap}{name}\n{}", explanation.with_method(method)))
            }
        };
        match text {
            Ok(text) => print(text)?,
            Err(why) => exit = Failure::input(format!("{name}: {why}")).report(),
        }
    }
    Ok(exit)
}
