//! `modecheck verify`

use std::collections::HashMap;
use std::path::PathBuf;

use modecheck_engine::certificate::{from_entry, verify_check};
use modecheck_formats::read_certificates;
use modecheck_model::certificate::{CertificateFile, Entry};

use super::flags::ReadingFlags;
use super::input::{Input, or_stdin};
use super::{Exit, Failure, note, print};
use crate::{Model, Verdict};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// What `check --certificate` wrote
    certificate: PathBuf,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let input = Input::read(&args.file, &args.reading)?;
    let path = &args.certificate;
    let file = read_certificates(or_stdin(path)).map_err(Failure::input)?;
    if !file.is_for(&input.model) {
        note(format_args!(
            "warning: {} was written for another model; judging it by its content",
            path.display()
        ));
    }
    let entries = entries_by_check(file, &input.model);
    // Else a mix-up of files would pass with nothing verified.
    if entries.iter().all(Option::is_none) {
        let why = format!("it has no entry for any check of {}", args.file.display());
        return Err(Failure::in_file(path, why));
    }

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
                if verdict == Verdict::Sat && input.model.checks[check].objective.is_some() {
                    note(format_args!(
                        "note: {name}: the certificate proves no optimum"
                    ));
                }
            }
            Some(Ok((verdict, Some(optimum)))) => {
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

/// The entry of each check's name. A lone entry for a lone check is taken whatever its name.
fn entries_by_check(file: CertificateFile, model: &Model) -> Vec<Option<Entry>> {
    if (file.checks.len(), model.checks.len()) == (1, 1) {
        return file.checks.into_iter().map(Some).collect();
    }
    let entries = file.checks.into_iter();
    let mut named = HashMap::<_, _>::from_iter(entries.map(|entry| (entry.name.clone(), entry)));
    let take = |check| named.remove(&model.check_name(check));
    (0..model.checks.len()).map(take).collect()
}
