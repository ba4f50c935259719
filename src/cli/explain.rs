//! `modecheck explain`

use std::cell::Cell;
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use modecheck_budget::Budget;
use modecheck_engine::conflict::{self, OnProgress};
use modecheck_formats::smtlib::{show_symbol, show_term};
use modecheck_harness::problem::script::ScriptQuery;
use modecheck_model::print::printable;
use modecheck_model::script::{Assertion, Terms};
use modecheck_paper::explain;

use super::flags::ReadingFlags;
use super::input::{Input, Questions, instance_name};
use super::watchdog::{self, time_limit};
use super::{Exit, Failure, parse_seconds, print};
use crate::{DecideError, Outcome, Verdict};

const DEFAULT_SECONDS: f64 = 10.0;

/// About how much of a script's assertion is shown.
const SHOWN_BYTES: usize = 100;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model or script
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
    let input = match Questions::read_by(&time_limit(args.timeout), &args.file, &args.reading)? {
        Questions::Model(input) => input,
        Questions::Script(queries) => {
            return describe_script(queries, args).map(|()| Exit::Success);
        }
    };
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
    let (model, row_names) = (Arc::clone(model), input.row_names.clone());
    print_conflict(args, move |budget, on_progress| {
        let formula = &model.checks[check].formula;
        conflict::find(&model, row_names.as_deref(), formula, budget, on_progress)
    })
}

fn describe_script(queries: Vec<ScriptQuery>, args: &Args) -> Result<(), Failure> {
    if matches!(args.format, Format::Dot | Format::Hoa) {
        let why = "an SMT-LIB script has no automaton; use --to conflict";
        return Err(Failure::in_file(&args.file, why));
    }
    for (position, query) in queries.into_iter().enumerate() {
        let gap = if position == 0 { "" } else { "\n" };
        print(format_args!(
            "{gap}{}\n",
            instance_name(&args.file, &query.name())
        ))?;
        let ScriptQuery { script, index } = query;
        print_conflict(args, move |budget, on_progress| {
            let (terms, assertions) = (&script.terms, script.query(index).assertions);
            let show = |assertion: &Assertion| show_assertion(terms, assertion);
            conflict::find_in_script(terms, &assertions, &show, budget, on_progress)
        })?;
    }
    Ok(())
}

fn show_assertion(terms: &Terms, assertion: &Assertion) -> String {
    let (line, term) = (
        assertion.line,
        show_term(terms, assertion.term, SHOWN_BYTES),
    );
    let text = match &assertion.name {
        Some(name) => format!("line {line}, {}: {term}", show_symbol(name)),
        None => format!("line {line}: {term}"),
    };
    printable(&text).to_string()
}

type Found = Result<(Outcome, Option<String>), DecideError>;

/// Prints the verdict and the conflict that `find` gives, or has got to when the time is up.
fn print_conflict(
    args: &Args,
    find: impl FnOnce(&Budget, OnProgress) -> Found + Send + 'static,
) -> Result<(), Failure> {
    let budget = time_limit(args.timeout.unwrap_or(DEFAULT_SECONDS));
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
        find(&budget, &on_progress)
    });
    let found = found.unwrap_or(Ok((Outcome::Timeout, None)));
    let (outcome, conflict) = found.map_err(Failure::internal)?;
    print(format_args!("verdict: {}\n", watchdog::show(&outcome)))?;
    conflict.map_or(Ok(()), print)
}
