//! Reading a file by its extension.

use std::path::Path;

use super::error::{Parsed, ReadError, ReadErrorKind};
use super::input::{Input, ReadOptions};
use super::lexer::plain_spaces;
use super::mms::parse_model;
use super::program_file::ProgramFile;
use super::schedule::parse_schedule;
use super::text::{read_text, read_text_up_to};
use super::{lp, mps, pnml, spec};
use modecheck_model::Model;
use modecheck_model::certificate::CertificateFile;
use modecheck_model::schedule::Schedule;

/// A refutation can be exponentially larger than its model.
const MAX_CERTIFICATE_BYTES: usize = 2 << 30;

#[derive(Clone, Copy)]
enum Format {
    Mms,
    Spec,
    /// A linear program, with its format's reader.
    Program(fn(&str) -> Parsed<ProgramFile>),
    Pnml,
}

/// The extension before any `.gz`, in lower case.
pub(super) fn extension(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    Some(name.rsplit_once('.')?.1.to_owned())
}

fn format(path: &Path) -> Option<Format> {
    match extension(path)?.as_str() {
        "mms" => Some(Format::Mms),
        "spec" => Some(Format::Spec),
        "mps" => Some(Format::Program(mps::parse)),
        "lp" => Some(Format::Program(lp::parse)),
        "pnml" => Some(Format::Pnml),
        _ => None,
    }
}

/// Whether the path ends in `.mms`, `.spec`, `.mps`, `.lp` or `.pnml`, in any case, perhaps with `.gz`.
pub fn is_model_file(path: impl AsRef<Path>) -> bool {
    format(path.as_ref()).is_some()
}

/// Whether the path is that of a [model](is_model_file) or of an SMT-LIB script.
pub fn is_problem_file(path: impl AsRef<Path>) -> bool {
    is_model_file(&path) || crate::smtlib::is_script_file(path)
}

/// Whether the path ends in `.mps` or `.lp`, in any case, perhaps with `.gz`.
pub fn is_program_file(path: impl AsRef<Path>) -> bool {
    matches!(format(path.as_ref()), Some(Format::Program(_)))
}

/// Reads a linear program as its extension says, and builds no model of it.
pub fn read_program(path: impl AsRef<Path>) -> Result<ProgramFile, ReadError> {
    let path = path.as_ref();
    let in_file = |error: ReadError| error.in_file(path.display());
    let Some(Format::Program(parse)) = format(path) else {
        let cause = "expected a linear program, whose extension is .mps or .lp";
        return Err(in_file(ReadError::new(ReadErrorKind::Invalid, cause)));
    };
    let text = read_text(path)?;
    let text = plain_spaces(non_empty(&text).map_err(in_file)?);
    let mut file = parse(&text).map_err(|error| in_file(error.locate(&text)))?;
    let warnings = file.warnings.into_iter();
    file.warnings = warnings.map(|it| it.in_file(path.display())).collect();
    Ok(file)
}

/// Reads a model, a Petri net or a linear program, as its extension says.
///
/// With another extension or none, as for a pipe, XML is read as PNML and other text as a model.
pub fn read_model(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model, ReadError> {
    read_input(path, options).map(|input| input.model)
}

/// Reads a file as [`read_model`] does, and keeps its warnings too.
pub fn read_input(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input, ReadError> {
    let path = path.as_ref();
    let text = read_text(path)?;
    let input = match format(path) {
        Some(format) => parse(format, &text, options),
        None if text.trim_start().starts_with('<') => parse(Format::Pnml, &text, options),
        None => parse(Format::Mms, &text, options).map_err(|error| {
            error.with_note("read as a model: the extension is not .mms, .spec, .mps, .lp or .pnml")
        }),
    };
    let mut input = input.map_err(|error| error.in_file(path.display()))?;
    let warnings = input.warnings.into_iter();
    input.warnings = warnings.map(|it| it.in_file(path.display())).collect();
    Ok(input)
}

fn parse(format: Format, text: &str, options: &ReadOptions) -> Result<Input, ReadError> {
    let text = non_empty(text)?;
    let text = &*match format {
        Format::Pnml => pnml::straighten(text),
        Format::Program(_) => plain_spaces(text),
        Format::Mms | Format::Spec => text.into(),
    };
    let net = match format {
        Format::Mms | Format::Program(_) if options.target.is_some() => {
            let cause =
                "`--target` is for Petri nets; to ask this file something else, use `--formula`";
            return Err(ReadError::new(ReadErrorKind::Invalid, cause));
        }
        Format::Mms => return parse_model(text).map(Input::from),
        Format::Program(parse) => {
            let file = parse(text).map_err(|error| error.locate(text))?;
            return Ok(file.into_input());
        }
        Format::Spec => spec::parse(text),
        Format::Pnml => pnml::parse(text),
    };
    net.map_err(|error| error.locate(text))?
        .encode(text, options)
        .map(Input::from)
}

/// Reads a schedule over the modes of a model.
pub fn read_schedule(model: &Model, path: impl AsRef<Path>) -> Result<Schedule, ReadError> {
    let path = path.as_ref();
    non_empty(&read_text(path)?)
        .and_then(|text| parse_schedule(model, text))
        .map_err(|error| error.in_file(path.display()))
}

/// Reads a file of certificates, which may be packed and encoded in the same ways as a model.
pub fn read_certificates(path: impl AsRef<Path>) -> Result<CertificateFile, ReadError> {
    let path = path.as_ref();
    let parse = |text: &str| {
        CertificateFile::parse(text.as_bytes())
            .map_err(|error| ReadError::new(ReadErrorKind::Invalid, error.to_string()))
    };
    non_empty(&read_text_up_to(path, MAX_CERTIFICATE_BYTES)?)
        .and_then(parse)
        .map_err(|error| error.in_file(path.display()))
}

pub(super) fn non_empty(text: &str) -> Result<&str, ReadError> {
    match text.trim_start().is_empty() {
        true => Err(ReadError::new(ReadErrorKind::Invalid, "the file is empty")),
        false => Ok(text),
    }
}
