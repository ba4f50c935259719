//! `modecheck check`

mod decider;
mod line;
mod outputs;
mod program;
mod script;
mod witness;

use std::path::{Path, PathBuf};
use std::time::Instant;

use modecheck_budget::Budget;
use modecheck_engine::certificate::into_entry;
use modecheck_harness::record::result::RunResult;
use modecheck_harness::record::row::Status;
use modecheck_harness::tool::Tool;
use modecheck_model::certificate::{CertificateFile, Entry};

use self::decider::Decider;
use self::line::Line;
pub(super) use self::line::show_optimum;
use self::outputs::Outputs;
use super::flags::{ReadingFlags, ToolFlags};
use super::input::{Input, Questions, READING, is_program, unread_name};
use super::watchdog::time_limit;
use super::witness::{TrajectoryFlags, parse_positive};
use super::{Exit, Failure, parse_depth, parse_seconds};
use crate::Rational;

const NEEDS_PROOFS: &str = "needs the back end `certified` or `exact`";

#[derive(clap::Args)]
pub(super) struct Args {
    /// Models (.mms), Petri nets (.spec, .pnml), linear programs (.mps, .lp) or SMT-LIB scripts
    /// (.smt2), also gzipped; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// certified, exact, highs, minilp, microlp, paper, a tool such as z3 or glpk, or NAME=COMMAND
    #[arg(long, value_name = "B", default_value = "certified")]
    backend: String,
    #[command(flatten)]
    described: ToolFlags,
    /// Say `unknown` after this many seconds on one instance, reading and exporting included
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    timeout: Option<f64>,
    /// How deep to search outside the decided class, and to unroll the SMT-LIB export
    #[arg(long, value_name = "K", value_parser = parse_depth)]
    depth: Option<usize>,
    /// Write the proofs of the model's verdicts, for `verify`
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Write a schedule that satisfies the check, for `replay`
    #[arg(long, value_name = "OUT")]
    schedule: Option<PathBuf>,
    /// Find a schedule in which at least this time passes between two switches of one component
    #[arg(long, value_name = "D", value_parser = parse_positive, allow_negative_numbers = true)]
    dwell: Option<Rational>,
    #[command(flatten)]
    run: TrajectoryFlags,
    /// After each `sat` of an SMT-LIB script, print values that satisfy it
    #[arg(long)]
    model: bool,
    /// How far from the optimum a schedule may be, where none has it
    #[arg(long, value_name = "E", value_parser = parse_positive, default_value = "1/1000")]
    epsilon: Rational,
    /// Print a JSON object for each instance, one a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Args {
    /// The first flag that asks for a schedule.
    fn witness_flag(&self) -> Option<&'static str> {
        let schedule = self.schedule.as_ref().map(|_| "--schedule");
        schedule.or(self.model_flag())
    }

    /// The first of those that a linear program's own proof cannot serve.
    fn model_flag(&self) -> Option<&'static str> {
        let dwell = self.dwell.as_ref().map(|_| "--dwell");
        dwell.or(self.run.trajectory.as_ref().map(|_| "--trajectory"))
    }
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let tool = (args.described.catalog()?.find(&args.backend)).map_err(Failure::input)?;
    let outputs = Outputs::claim(args, &tool)?;
    if args.model && !tool.certifies() {
        return Err(Failure::input(format!("--model {NEEDS_PROOFS}")));
    }
    if let Some(flag) = args.model_flag().filter(|_| args.reading.optimize) {
        let why = format!("{flag} is for models, and --optimize for linear programs");
        return Err(Failure::input(why));
    }
    let mut decider = Decider::new(&tool, args)?;
    let statuses = args.files.iter().map(|path| {
        // A proof of mere feasibility is one about the program's model, which the library can verify.
        let is_for_model =
            !args.reading.optimize && (args.certificate.is_some() || args.witness_flag().is_some());
        let checked = match is_program(path, &args.reading) && !is_for_model && !args.model {
            true => program::check(path, args, &outputs, &tool, &mut decider),
            false => check_file(path, args, &outputs, &tool, &mut decider),
        };
        checked.unwrap_or_else(Failure::report)
    });
    Ok(statuses.max().unwrap_or(Exit::Success))
}

/// Says that the time ran out while the file was read.
fn unread(path: &Path, args: &Args, tool: &Tool, started: Instant) -> Result<Exit, Failure> {
    let result = RunResult::without_verdict(Status::Timeout, format!("timeout while {READING}"));
    let line = Line::new(unread_name(path, &args.reading), &result);
    line.print(args, tool, started).map(|()| Exit::Unknown)
}

fn check_file(
    path: &Path,
    args: &Args,
    outputs: &Outputs,
    tool: &Tool,
    decider: &mut Decider,
) -> Result<Exit, Failure> {
    // The first check's time includes the reading.
    let (started, budget) = (Instant::now(), time_limit(args.timeout));
    let Some(questions) = Questions::try_read(&budget, path, &args.reading)? else {
        return unread(path, args, tool, started);
    };
    let exit = match &questions {
        Questions::Model(input) => check_model(input, budget, args, outputs, tool, decider),
        Questions::Script(queries) => {
            script::check(path, queries, budget, args, outputs, tool, decider)
        }
    };
    // Freeing a large model takes a good part of the time that reading it did.
    if args.files.len() == 1 {
        std::mem::forget(questions);
    }
    exit
}

fn check_model(
    input: &Input,
    mut budget: Budget,
    args: &Args,
    outputs: &Outputs,
    tool: &Tool,
    decider: &mut Decider,
) -> Result<Exit, Failure> {
    if args.model {
        let why = "--model is for SMT-LIB scripts; --schedule writes a witness for this file";
        return Err(Failure::in_file(&input.path, why));
    }
    if let Some(flag) = args.witness_flag() {
        input.only_check(flag)?;
    }
    let mut exit = Exit::Success;
    let mut entries = Vec::new();
    for &check in &input.checks {
        let started = Instant::now();
        log::info!("deciding {} with {}", input.name(check), tool.name);
        let decision = decider.decide(input, check, args, &budget)?;
        let line = Line {
            expect: input.model.checks[check].expect,
            wants_optimum: input.model.checks[check].objective.is_some(),
            ..Line::new(input.name(check), &decision.result)
        };
        line.print(args, tool, started)?;
        exit = exit.max(line.status(decision.is_internal_error));
        if args.witness_flag().is_some() {
            exit = exit.max(witness::deliver(
                input, check, &decision, args, outputs, &budget,
            )?);
        }
        let name = input.model.check_name(check);
        entries.push(match decision.certificate {
            Some(certificate) => into_entry(certificate, name),
            None => Entry {
                name,
                verdict: decision.result.verdict,
                ..Entry::default()
            },
        });
        budget = time_limit(args.timeout);
    }
    outputs.write_certificates(|| CertificateFile::new(&input.model), entries)?;
    Ok(exit)
}
