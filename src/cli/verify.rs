//! `modecheck verify`

use std::collections::HashMap;
use std::path::PathBuf;

use modecheck_budget::Budget;
use modecheck_engine::certificate::{from_entry, verify_check};
use modecheck_formats::read_certificates;
use modecheck_harness::problem::script::ScriptQuery;
use modecheck_model::certificate::{CertificateFile, Entry};

use super::check::show_optimum;
use super::flags::ReadingFlags;
use super::input::{Input, Questions, instance_name, is_program, or_stdin, read_program};
use super::{Exit, Failure, note, print};
use crate::Verdict;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model or script
    file: PathBuf,
    /// What `check --certificate` wrote
    certificate: PathBuf,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let path = &args.certificate;
    let read = || read_certificates(or_stdin(path)).map_err(Failure::input);
    // A linear program's proof is about the program or about its model, and the file says which.
    let file = is_program(&args.file, &args.reading)
        .then(read)
        .transpose()?;
    let program_proof = |file: &&CertificateFile| file.checks.iter().any(|it| it.program.is_some());
    if let Some(file) = file.as_ref().filter(program_proof) {
        return verify_program(args, file);
    }
    let questions = Questions::read_by(&Budget::default(), &args.file, &args.reading)?;
    let file = file.map_or_else(read, Ok)?;
    if program_proof(&&file) {
        let why = format!(
            "it is about a linear program, and {} is not read as one",
            args.file.display()
        );
        return Err(Failure::in_file(path, why));
    }
    match questions {
        Questions::Model(input) => verify_model(args, &input, file),
        Questions::Script(queries) => verify_queries(args, &queries, file),
    }
}

fn verify_queries(
    args: &Args,
    queries: &[ScriptQuery],
    file: CertificateFile,
) -> Result<Exit, Failure> {
    let script = &queries[0].script;
    if file.checks.iter().any(|it| it.certificate.is_some()) {
        let why = format!(
            "it is about a model, and {} is an SMT-LIB script",
            args.file.display()
        );
        return Err(Failure::in_file(&args.certificate, why));
    }
    if !file.is_for_script(&script.terms) {
        warn_of_another(args, "script");
    }
    let mut entries =
        entries_by_check(args, file, script.query_count(), |it| (it + 1).to_string())?;
    let mut exit = Exit::Success;
    for query in queries {
        let name = instance_name(&args.file, &query.name());
        let proof = entries[query.index].take().and_then(|it| it.script);
        match proof.map(|proof| query.proved_by(&proof)) {
            None => print(format_args!("uncovered {name}\n"))?,
            Some(Ok((verdict, _))) => print(format_args!("valid {verdict} {name}\n"))?,
            Some(Err(why)) => {
                print(format_args!("invalid {name} {why}\n"))?;
                exit = Exit::Refuted;
            }
        }
    }
    Ok(exit)
}

fn verify_model(args: &Args, input: &Input, file: CertificateFile) -> Result<Exit, Failure> {
    let model = &input.model;
    if file.checks.iter().any(|it| it.script.is_some()) {
        let why = format!(
            "it is about an SMT-LIB script, and {} is not one",
            args.file.display()
        );
        return Err(Failure::in_file(&args.certificate, why));
    }
    if !file.is_for(model) {
        warn_of_another(args, "model");
    }
    let entries = entries_by_check(args, file, model.checks.len(), |it| model.check_name(it))?;
    let mut exit = Exit::Success;
    for (check, entry) in entries.into_iter().enumerate() {
        if input.checks.binary_search(&check).is_err() {
            continue;
        }
        let name = input.name(check);
        let certificate = entry.and_then(from_entry);
        match certificate
            .map(|proof| verify_check(&input.model, &input.model.checks[check], &proof))
        {
            None => print(format_args!("uncovered {name}\n"))?,
            Some(Ok((verdict, None))) => {
                print(format_args!("valid {verdict} {name}\n"))?;
                let is_optimized = args.reading.optimize && input.row_names.is_some();
                if verdict == Verdict::Sat
                    && (is_optimized || input.model.checks[check].objective.is_some())
                {
                    note(format_args!(
                        "note: {name}: the certificate proves no optimum"
                    ));
                }
            }
            Some(Ok((verdict, Some(optimum)))) => {
                let optimum = show_optimum(&optimum, false);
                print(format_args!("valid {verdict} {name} optimum {optimum}\n"))?;
            }
            Some(Err(why)) => {
                print(format_args!("invalid {name} {why}\n"))?;
                exit = Exit::Refuted;
            }
        }
    }
    Ok(exit)
}

fn verify_program(args: &Args, file: &CertificateFile) -> Result<Exit, Failure> {
    let linear = read_program(&Budget::default(), &args.file, &args.reading)?;
    let linear = linear.expect("there is no time limit");
    let [
        Entry {
            program: Some(proof),
            certificate: None,
            optimum: None,
            ..
        },
    ] = &file.checks[..]
    else {
        let why = "a linear program has one proof, and it holds several";
        return Err(Failure::in_file(&args.certificate, why));
    };
    if !file.is_for_program(&linear.program) {
        warn_of_another(args, "model");
    }
    let name = instance_name(&args.file, &linear.name);
    match linear.proved_by(proof) {
        Ok((verdict, Some(optimum))) => {
            print(format_args!(
                "valid {verdict} {name} optimum {}\n",
                show_optimum(&optimum, true)
            ))?;
        }
        Ok((verdict, None)) => {
            print(format_args!("valid {verdict} {name}\n"))?;
            if verdict == Verdict::Sat && linear.optimize {
                note(format_args!(
                    "note: {name}: the certificate proves no optimum"
                ));
            }
        }
        Err(why) => return print(format_args!("invalid {name} {why}\n")).map(|()| Exit::Refuted),
    }
    Ok(Exit::Success)
}

fn warn_of_another(args: &Args, kind: &str) {
    note(format_args!(
        "warning: {} was written for another {kind}; judging it by its content",
        args.certificate.display()
    ));
}

/// The entry of each check's name. A lone entry for a lone check is taken whatever its name.
fn entries_by_check(
    args: &Args,
    file: CertificateFile,
    count: usize,
    name_of: impl Fn(usize) -> String,
) -> Result<Vec<Option<Entry>>, Failure> {
    if (file.checks.len(), count) == (1, 1) {
        return Ok(file.checks.into_iter().map(Some).collect());
    }
    let entries = file.checks.into_iter();
    let mut named = HashMap::<_, _>::from_iter(entries.map(|entry| (entry.name.clone(), entry)));
    let entries = Vec::from_iter((0..count).map(|check| named.remove(&name_of(check))));
    // Else a mix-up of files would pass with nothing verified.
    if entries.iter().all(Option::is_none) {
        let why = format!("it has no entry for any check of {}", args.file.display());
        return Err(Failure::in_file(&args.certificate, why));
    }
    Ok(entries)
}
