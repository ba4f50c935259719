//! `modecheck keep`

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use modecheck_formats::smtlib::{is_script_file, parse_script};
use modecheck_formats::{ReadError, is_program_file, parse_model, parse_mps, read_text};
use modecheck_harness::store::bug_report::SHRUNK;
use modecheck_output::Draft;
use modecheck_output::digest;

use super::input::or_stdin;
use super::{Exit, Failure, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A finding's folder, a model that `shrink` wrote, or `-`
    finding: PathBuf,
    /// The file's name, without `.mms` [default: from the fault and the model's hash]
    #[arg(long, value_name = "NAME", value_parser = parse_name)]
    name: Option<String>,
    /// The folder of regressions
    #[arg(long, value_name = "DIR", default_value = "corpora/regressions")]
    into: PathBuf,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let mut source = args.finding.clone();
    if source.is_dir() {
        let shrunk = ["mms", "mps", "smt2"].map(|ending| source.join(format!("{SHRUNK}.{ending}")));
        source = shrunk.into_iter().find(|it| it.exists()).unwrap_or(source);
        if source.is_dir() {
            let advice = "make one with `modecheck shrink original.mms --backend B --out .`";
            return Err(Failure::in_file(
                &args.finding,
                format!("it has no {SHRUNK}.mms: {advice}"),
            ));
        }
    }
    let text = read_text(or_stdin(&source)).map_err(Failure::input)?;
    let in_source = |why: ReadError| Failure::input(why.in_file(source.to_string_lossy()));
    // A linear program or a script need claim no answer. Its certificate is what judges the back ends.
    let ending = if is_program_file(&source) {
        parse_mps(&text).map_err(in_source)?;
        "mps"
    } else if is_script_file(&source) {
        parse_script(&text).map_err(in_source)?;
        "smt2"
    } else {
        let checks = parse_model(&text).map_err(in_source)?.checks;
        if checks.is_empty() || checks.iter().any(|check| check.expect.is_none()) {
            let why = "a regression needs a check, and an `expect` on each: add the true verdict";
            return Err(Failure::in_file(&source, why));
        }
        "mms"
    };
    if !args.into.is_dir() {
        let why = "there is no such folder: run this in the project's root, or pass --into";
        return Err(Failure::in_file(&args.into, why));
    }
    let name = args.name.clone().unwrap_or_else(|| default_name(&text));
    let target = args.into.join(format!("{name}.{ending}"));
    match fs::read(&target) {
        Ok(kept) if kept == text.as_bytes() => {}
        Ok(_) => {
            return Err(Failure::in_file(
                &target,
                "another model has this name: choose one with --name",
            ));
        }
        Err(_) => Draft::write(&target, |out| out.write_all(text.as_bytes()))
            .and_then(Draft::commit_new)
            .map_err(|why| Failure::in_file(&target, why))?,
    }
    print(format_args!("{}\n", target.display())).map(|()| Exit::Success)
}

/// A shrunk model starts with `# KIND: BACKEND …`.
fn default_name(text: &str) -> String {
    let heading = text
        .strip_prefix(['#', '*', ';'])
        .and_then(|rest| rest.trim_start().lines().next()?.split_once(": "));
    let named = heading
        .and_then(|(kind, rest)| parse_name(&format!("{}-{kind}", rest.split(' ').next()?)).ok());
    format!(
        "{}-{}",
        named.unwrap_or("fault".into()),
        &digest::of(text)[..8]
    )
}

fn parse_name(text: &str) -> Result<String, &'static str> {
    let name = text.strip_suffix(".mms").unwrap_or(text);
    let is_plain = name
        .chars()
        .all(|c| c.is_alphanumeric() || "_.+-".contains(c));
    match is_plain && name.starts_with(char::is_alphanumeric) {
        true => Ok(name.into()),
        false => Err("use letters, digits and `_.+-`, and start with a letter or a digit"),
    }
}
