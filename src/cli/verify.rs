//! `modecheck verify`

use std::path::PathBuf;

use modecheck_model::certificate::{CertificateFile, Entry};
use modecheck_model::format::read_certificates;

use super::input::{Input, or_stdin};
use super::{Exit, Failure, note, print};
use crate::harness::Reading;
use crate::verify;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// What `check --certificate` wrote
    certificate: PathBuf,
    #[command(flatten)]
    reading: Reading,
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
    // Else a mix-up of files would pass with nothing verified.
    if (0..input.model.checks.len()).all(|check| entry_for(&file, &input, check).is_none()) {
        let why = format!("it has no entry for any check of {}", args.file.display());
        return Err(Failure::in_file(path, why));
    }

    let mut exit = Exit::Success;
    for &check in &input.checks {
        let name = input.name(check);
        let certificate = entry_for(&file, &input, check).and_then(|e| e.certificate.as_ref());
        match certificate.map(|proof| verify(&input.model, input.formula(check), proof)) {
            None => print(format_args!("uncovered {name}\n"))?,
            Some(Ok(verdict)) => print(format_args!("valid {verdict} {name}\n"))?,
            Some(Err(why)) => {
                print(format_args!("invalid {name} {why}\n"))?;
                exit = Exit::Refuted;
            }
        }
    }
    Ok(exit)
}

/// The entry of the check's name. A lone entry for a lone check is taken whatever its name.
fn entry_for<'a>(file: &'a CertificateFile, input: &Input, check: usize) -> Option<&'a Entry> {
    match (&file.checks[..], input.model.checks.len()) {
        ([only], 1) => Some(only),
        _ => file.entry(&input.model.check_name(check)),
    }
}
