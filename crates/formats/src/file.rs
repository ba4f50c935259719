//! Reading a file by its extension.

use std::path::Path;

use super::error::{Parsed, ReadError, ReadErrorKind};
use super::input::{Input, ReadOptions};
use super::lexer::plain_spaces;
use super::mms::parse_model_with;
use super::program_file::ProgramFile;
use super::schedule::{parse_joint_schedule, parse_schedule};
use super::text::read_text;
use super::{lp, mps, pnml, smtlib, spec};
use modecheck_model::Model;
use modecheck_model::schedule::{JointSchedule, Schedule};
use modecheck_model::script::Script;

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
    if is_script(path, &text) {
        let cause = "this is an SMT-LIB script, which has no modes and no schedules, and a model is needed here";
        return Err(ReadError::new(ReadErrorKind::Refused, cause).in_file(path.display()));
    }
    parse_input(path, &text, options)
}

/// What a file of any format holds.
pub enum Contents {
    /// A model, a Petri net or a linear program.
    Model(Input),
    /// An SMT-LIB script.
    Script(Script),
}

/// Reads a file as [`read_input`] does, or else as a script. A pipe cannot be read twice to find out.
pub fn read_contents(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Contents, ReadError> {
    let path = path.as_ref();
    let text = read_text(path)?;
    if !is_script(path, &text) {
        return parse_input(path, &text, options).map(Contents::Model);
    }
    let script = options
        .refuse_set("an SMT-LIB script")
        .and_then(|()| smtlib::parse_script(&text));
    script
        .map(Contents::Script)
        .map_err(|error| error.in_file(path.display()))
}

/// No model starts with a parenthesis.
fn is_script(path: &Path, text: &str) -> bool {
    let first = || {
        smtlib::Lexer::new(text)
            .next()?
            .ok()
            .map(|token| token.kind)
    };
    smtlib::is_script_file(path)
        || format(path).is_none() && first() == Some(smtlib::TokenKind::Open)
}

fn parse_input(path: &Path, text: &str, options: &ReadOptions) -> Result<Input, ReadError> {
    let input = match format(path) {
        Some(format) => parse(format, text, options),
        None if text.trim_start().starts_with('<') => parse(Format::Pnml, text, options),
        None => parse(Format::Mms, text, options).map_err(|error| {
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
        Format::Mms => return parse_model_with(text, options),
        Format::Program(parse) => {
            options.refuse_target()?;
            options.refuse_set("a linear program")?;
            let file = parse(text).map_err(|error| error.locate(text))?;
            return Ok(file.into_input());
        }
        Format::Spec => spec::parse(text),
        Format::Pnml => pnml::parse(text),
    };
    options.refuse_set("a Petri net")?;
    net.map_err(|error| error.locate(text))?
        .encode(text, options)
        .map(Input::from)
}

/// Reads a schedule over the modes of a model.
pub fn read_schedule(model: &Model, path: impl AsRef<Path>) -> Result<Schedule, ReadError> {
    read_with(path.as_ref(), |text| parse_schedule(model, text))
}

/// Reads a schedule of any model.
pub fn read_joint_schedule(
    model: &Model,
    path: impl AsRef<Path>,
) -> Result<JointSchedule, ReadError> {
    read_with(path.as_ref(), |text| parse_joint_schedule(model, text))
}

fn read_with<T>(
    path: &Path,
    parse: impl FnOnce(&str) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    non_empty(&read_text(path)?)
        .and_then(parse)
        .map_err(|error| error.in_file(path.display()))
}

pub(super) fn non_empty(text: &str) -> Result<&str, ReadError> {
    match text.trim_start().is_empty() {
        true => Err(ReadError::new(ReadErrorKind::Invalid, "the file is empty")),
        false => Ok(text),
    }
}
