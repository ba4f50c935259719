//! `modecheck explain`

use std::cell::Cell;
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use modecheck_engine::conflict;
use modecheck_paper::explain;

use super::flags::ReadingFlags;
use super::input::Input;
use super::watchdog::{self, time_limit};
use super::{Exit, Failure, parse_seconds, print};
use crate::{Outcome, Verdict};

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
    reading: ReadingFlags,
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
    let input = Input::read_by(&time_limit(args.timeout), &args.file, &args.reading)?;
    let mut exit = Exit::Success;
    for &check in &input.checks {
        let (name, formula) = (input.name(check), input.formula(check));
        let automaton = match args.format {
            Format::Dot => explain(&input.model, formula).dot(),
            Format::Hoa => explain(&input.model, formula).hoa(),
            Format::Text | Format::Conflict => {
                let gap = if check == input.checks[0] { "" } else { "\n" };
                print(format_args!("{gap}{name}\n"))?;
                describe(&input, check, args)?;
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

fn describe(input: &Input, check: usize, args: &Args) -> Result<(), Failure> {
    let (model, formula) = (&input.model, input.formula(check));
    if args.format == Format::Text {
        print(explain(model, formula).with_method(modecheck_solver::method(model, formula)))?;
    }
    let budget = time_limit(args.timeout.unwrap_or(DEFAULT_SECONDS));
    let (model, row_names) = (Arc::clone(model), input.row_names.clone());
    let found = watchdog::best_within(&budget.clone(), move |post| {
        // The conflict so far is kept for the watchdog, at a tenth of the time at most.
        let rest_until = Cell::new(Instant::now());
        let on_progress = |conflict: &dyn Display| {
            let started = Instant::now();
            if let Some(post) = post.filter(|_| started >= rest_until.get()) {
                post(Ok((
                    Outcome::Decided(Verdict::Unsat),
                    Some(conflict.to_string()),
                )));
                rest_until.set(started + started.elapsed() * 10);
            }
        };
        let formula = &model.checks[check].formula;
        conflict::find(&model, row_names.as_deref(), formula, &budget, &on_progress)
    });
    let found = found.unwrap_or(Ok((Outcome::Timeout, None)));
    let (outcome, conflict) = found.map_err(Failure::internal)?;
    print(format_args!("verdict: {}\n", watchdog::show(&outcome)))?;
    conflict.map_or(Ok(()), print)
}
