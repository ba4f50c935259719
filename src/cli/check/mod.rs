//! `modecheck check`

mod decider;
mod line;
mod program;
mod script;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use modecheck_budget::Budget;
use modecheck_engine::certificate::into_entry;
use modecheck_formats::show_schedule;
use modecheck_harness::record::result::RunResult;
use modecheck_harness::record::row::Status;
use modecheck_harness::tool::Tool;
use modecheck_model::certificate::{CertificateFile, Entry};
use modecheck_output::{Inputs, OutputFile};

use self::decider::{Decider, Decision};
use self::line::Line;
pub(super) use self::line::show_optimum;
use super::flags::{ReadingFlags, ToolFlags};
use super::input::{Input, Questions, READING, is_program, or_stdin, unread_name};
use super::watchdog::time_limit;
use super::{Exit, Failure, note, parse_depth, parse_seconds};
use crate::{Rational, Verdict};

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
    /// After each `sat` of an SMT-LIB script, print values that satisfy it
    #[arg(long)]
    model: bool,
    /// How far above the optimum that schedule may be, where none has it
    #[arg(long, value_name = "E", value_parser = parse_epsilon, default_value = "1/1000")]
    epsilon: Rational,
    /// Print a JSON object for each instance, one a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadingFlags,
}

fn parse_epsilon(text: &str) -> Result<Rational, &'static str> {
    let positive = text.parse().ok().filter(Rational::is_positive);
    positive.ok_or("write a positive number, such as 1/100 or 1e-6")
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let tool = (args.described.catalog()?.find(&args.backend)).map_err(Failure::input)?;
    let outputs = Outputs::claim(args, &tool)?;
    if args.model && !tool.certifies() {
        return Err(Failure::input(format!("--model {NEEDS_PROOFS}")));
    }
    let mut decider = Decider::new(&tool, args)?;
    let statuses = args.files.iter().map(|path| {
        // A proof of mere feasibility is one about the program's model, which the library can verify.
        let is_for_model =
            !args.reading.optimize && (args.certificate.is_some() || args.schedule.is_some());
        let checked = match is_program(path, &args.reading) && !is_for_model && !args.model {
            true => program::check(path, args, &outputs, &tool, &mut decider),
            false => check_file(path, args, &outputs, &tool, &mut decider),
        };
        checked.unwrap_or_else(Failure::report)
    });
    Ok(statuses.max().unwrap_or(Exit::Success))
}

/// The files to write, checked before any work.
struct Outputs {
    certificate: Option<OutputFile>,
    schedule: Option<OutputFile>,
}

impl Outputs {
    fn claim(args: &Args, tool: &Tool) -> Result<Self, Failure> {
        let inputs = Inputs::from_iter(args.files.iter().map(|file| or_stdin(file)));
        let claim = |flag: &str, out: &Option<PathBuf>| {
            let Some(out) = out else { return Ok(None) };
            let objection = if !tool.certifies() {
                NEEDS_PROOFS.into()
            } else if args.files.len() > 1 {
                "is for one model at a time".into()
            } else {
                match OutputFile::claim(out, &inputs) {
                    Ok(file) => return Ok(Some(file)),
                    Err(error) => error.to_string(),
                }
            };
            Err(Failure::input(format!("{flag} {objection}")))
        };
        let certificate = claim("--certificate", &args.certificate)?;
        let schedule = claim("--schedule", &args.schedule)?;
        if let (Some(one), Some(other)) = (&certificate, &schedule)
            && one.collides_with(other)
        {
            return Err(Failure::input(
                "--certificate and --schedule need a file each",
            ));
        }
        Ok(Self {
            certificate,
            schedule,
        })
    }

    /// Fills an empty file with the entries and writes it, if it was asked for.
    fn write_certificates(
        &self,
        empty: impl FnOnce() -> CertificateFile,
        entries: Vec<Entry>,
    ) -> Result<(), Failure> {
        let Some(out) = &self.certificate else {
            return Ok(());
        };
        if entries.iter().all(|entry| entry.verdict.is_none()) && out.name().is_file() {
            let name = out.name().display();
            note(format_args!(
                "note: there is no verdict, so {name} is left as it is"
            ));
            return Ok(());
        }
        let mut file = empty();
        file.checks = entries;
        Ok(out.write(|out| file.write(out))?)
    }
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
    if args.schedule.is_some() {
        input.only_check("--schedule")?;
    }
    let mut exit = Exit::Success;
    let mut entries = Vec::new();
    for &check in &input.checks {
        let started = Instant::now();
        log::info!("deciding {} with {}", input.name(check), tool.name);
        let Decision {
            result,
            certificate,
            schedule,
            is_internal_error,
        } = decider.decide(input, check, args, &budget)?;
        let line = Line {
            expect: input.model.checks[check].expect,
            wants_optimum: input.model.checks[check].objective.is_some(),
            ..Line::new(input.name(check), &result)
        };
        line.print(args, tool, started)?;
        exit = exit.max(line.status(is_internal_error));
        if let Some(out) = &outputs.schedule {
            let is_late = result.verdict == Some(Verdict::Sat) && budget.is_spent();
            let name = out.name().display();
            match schedule {
                Some(it) => {
                    out.write(|out| out.write_all(show_schedule(&input.model, &it).as_bytes()))?
                }
                None if is_late => {
                    note(format_args!(
                        "note: the time ran out on the schedule, so {name} is not written"
                    ));
                    exit = exit.max(Exit::Unknown);
                }
                None => note(format_args!(
                    "note: there is no schedule, so {name} is not written"
                )),
            }
        }
        let name = input.model.check_name(check);
        entries.push(match certificate {
            Some(certificate) => into_entry(certificate, name),
            None => Entry {
                name,
                verdict: result.verdict,
                ..Entry::default()
            },
        });
        budget = time_limit(args.timeout);
    }
    outputs.write_certificates(|| CertificateFile::new(&input.model), entries)?;
    Ok(exit)
}
