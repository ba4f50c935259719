//! `modecheck check`

mod decider;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use modecheck_model::certificate::{CertificateFile, Entry};
use modecheck_model::format::{is_model_file, show_schedule};
use serde_json::json;

use self::decider::{Decider, Decision};
use super::input::Input;
use super::{Exit, Failure, note, parse_seconds, print};
use crate::campaign::row::Status;
use crate::harness::{Attempt, Contender, Engine, Reading};
use crate::{Optimum, Rational, Verdict};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Models (.mms), Petri nets (.spec, .pnml) or linear programs (.mps), also gzipped;
    /// `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// certified, exact, highs, minilp, microlp, paper, z3, cvc5, yices or NAME=COMMAND
    #[arg(long, value_name = "B", default_value = "certified")]
    backend: String,
    /// Say `unknown` after this many seconds on one instance
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    timeout: Option<f64>,
    /// How deep to search outside the decided class, and to unroll the SMT-LIB export
    #[arg(long, value_name = "K")]
    depth: Option<usize>,
    /// Write the proofs of the model's verdicts, for `verify`
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Write a schedule that satisfies the check, for `replay`
    #[arg(long, value_name = "OUT")]
    schedule: Option<PathBuf>,
    /// How far above the optimum that schedule may be, where none has it
    #[arg(long, value_name = "E", value_parser = parse_epsilon, default_value = "1/1000")]
    epsilon: Rational,
    /// Print a JSON object for each instance, one a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

fn parse_epsilon(text: &str) -> Result<Rational, &'static str> {
    let positive = text.parse().ok().filter(Rational::is_positive);
    positive.ok_or("write a positive number, such as 1/100 or 1e-6")
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let contender: Contender = args.backend.parse().map_err(Failure::input)?;
    args.check_outputs(&contender)?;
    let mut decider = Decider::new(&contender, args)?;
    let statuses = args.files.iter().map(|path| {
        let checked = check_file(path, args, &contender, &mut decider);
        checked.unwrap_or_else(Failure::report)
    });
    Ok(statuses.max().unwrap_or(Exit::Success))
}

impl Args {
    /// Refuses, before any work, an output that could not be written or would destroy a model.
    fn check_outputs(&self, contender: &Contender) -> Result<(), Failure> {
        let outputs = [
            ("--certificate", &self.certificate),
            ("--schedule", &self.schedule),
        ];
        for (flag, out) in outputs {
            let Some(out) = out else { continue };
            let folder = out.parent().filter(|folder| !folder.as_os_str().is_empty());
            let is_input = |file: &PathBuf| file.canonicalize().ok() == out.canonicalize().ok();
            let objection = if !matches!(contender.engine, Engine::BuiltIn(b) if b.certifies()) {
                "needs the back end `certified` or `exact`".into()
            } else if self.files.len() > 1 {
                "is for one model at a time".into()
            } else if out.is_file() && (is_model_file(out) || self.files.iter().any(is_input)) {
                format!("would overwrite the model {}", out.display())
            } else if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
                format!(
                    "cannot be written, as there is no folder {}",
                    folder.display()
                )
            } else if self.certificate == self.schedule && out.as_os_str() != "/dev/stdout" {
                "and --schedule need a file each".into()
            } else {
                continue;
            };
            return Err(Failure::input(format!("{flag} {objection}")));
        }
        Ok(())
    }
}

fn check_file(
    path: &Path,
    args: &Args,
    contender: &Contender,
    decider: &mut Decider,
) -> Result<Exit, Failure> {
    let input = Arc::new(Input::read(path, &args.reading)?);
    if args.schedule.is_some() {
        input.only_check("--schedule")?;
    }
    let mut exit = Exit::Success;
    let mut entries = Vec::new();
    for &check in &input.checks {
        let started = Instant::now();
        let Decision {
            attempt,
            certificate,
            schedule,
            is_internal_error,
        } = decider.decide(&input, check)?;
        if args.json {
            let wall_s = started.elapsed().as_secs_f64();
            print(json_line(&input, check, contender, &attempt, wall_s))?;
        } else {
            print(text_line(&input, check, &attempt))?;
        }
        exit = exit.max(status(&input, check, &attempt, is_internal_error));
        match (&args.schedule, schedule) {
            (Some(out), Some(schedule)) => fs::write(out, show_schedule(&input.model, &schedule))
                .map_err(|error| Failure::in_file(out, error))?,
            (Some(out), None) => note(format_args!(
                "note: there is no schedule, so {} is not written",
                out.display()
            )),
            (None, _) => {}
        }
        let name = input.model.check_name(check);
        entries.push(match certificate {
            Some(certificate) => certificate.into_entry(name),
            None => Entry {
                name,
                verdict: attempt.verdict,
                certificate: None,
                optimum: None,
            },
        });
    }
    if let Some(out) = &args.certificate {
        let mut file = CertificateFile::new(&input.model);
        file.checks = entries;
        let written = File::create(out).and_then(|out| file.write(out));
        written.map_err(|error| Failure::in_file(out, error))?;
    }
    // Freeing a large model takes a good part of the time that reading it did.
    if args.files.len() == 1 {
        std::mem::forget(input);
    }
    Ok(exit)
}

fn status(input: &Input, check: usize, attempt: &Attempt, is_internal_error: bool) -> Exit {
    let name = input.name(check);
    match (attempt.verdict, input.model.checks[check].expect) {
        _ if is_internal_error => Failure::internal(format!("{name}: {}", attempt.reason)).report(),
        (None, _) => Exit::Unknown,
        (Some(verdict), Some(expected)) if verdict != expected => {
            note(format_args!(
                "error: {name}: expected {expected}, but the verdict is {verdict}"
            ));
            Exit::Refuted
        }
        _ => Exit::Success,
    }
}

/// Why a `sat` has no optimum, if its check asks for one.
fn lack_of_optimum<'a>(input: &Input, check: usize, attempt: &'a Attempt) -> Option<&'a str> {
    let is_asked = input.model.checks[check].objective.is_some();
    let why = attempt.no_optimum.as_deref();
    (is_asked && attempt.verdict == Some(Verdict::Sat) && attempt.optimum.is_none())
        .then(|| why.unwrap_or("the back end gave none"))
}

fn text_line(input: &Input, check: usize, attempt: &Attempt) -> String {
    let (name, reason) = (input.name(check), &attempt.reason);
    match (attempt.verdict, attempt.status) {
        (Some(verdict), _) => match (&attempt.optimum, lack_of_optimum(input, check, attempt)) {
            (Some(optimum), _) => format!("{verdict} {name} optimum {optimum}\n"),
            (None, Some(why)) => format!("{verdict} {name} no optimum: {why}\n"),
            (None, None) => format!("{verdict} {name}\n"),
        },
        (None, Status::Unknown | Status::Timeout) => format!("unknown {name} {reason}\n"),
        (None, status) => format!("unknown {name} {status}: {reason}\n"),
    }
}

fn json_line(
    input: &Input,
    check: usize,
    contender: &Contender,
    attempt: &Attempt,
    wall_s: f64,
) -> String {
    let object = json!({
        "instance": input.name(check),
        "backend": contender.name,
        "verdict": attempt.verdict.map_or("unknown".into(), |verdict| verdict.to_string()),
        "expected": input.model.checks[check].expect,
        "reason": match attempt.verdict {
            None => Some(attempt.reason.as_str()),
            Some(_) => lack_of_optimum(input, check, attempt),
        },
        "optimum": attempt.optimum.as_ref().map(Optimum::infimum),
        "attained": attempt.optimum.as_ref().map(Optimum::is_attained),
        "wall_s": wall_s,
        "lp_calls": attempt.lp_calls,
        "pivots": attempt.pivots,
        "nodes": attempt.nodes,
    });
    format!("{object}\n")
}
