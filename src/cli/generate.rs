//! `modecheck gen`

use modecheck_formats::{ExplicitZeros, show_mps};
use modecheck_generators::{Family, GenerateError, families, family};

use modecheck_harness::problem::script;

use super::{Exit, Failure, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The family of instances
    #[arg(required_unless_present = "list")]
    family: Option<String>,
    /// The family's parameters
    #[arg(value_name = "KEY=VALUE", value_parser = parse_param, conflicts_with = "list")]
    params: Vec<(String, String)>,
    /// A seed means the same instance on every machine and in every version
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Show the families, or one family, with their keys
    #[arg(long)]
    list: bool,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let chosen = args.family.as_deref().map(family).transpose();
    match chosen.map_err(Failure::input)? {
        None => print(Vec::from_iter(families().iter().map(describe)).join("\n"))?,
        Some(family) if args.list => print(describe(family))?,
        Some(family) => print(instance(family, args).map_err(Failure::input)?)?,
    }
    Ok(Exit::Success)
}

fn instance(family: &Family, args: &Args) -> Result<String, GenerateError> {
    if let Some(conjunction) = family.script(args.seed, &args.params) {
        return Ok(script::show(conjunction?));
    }
    Ok(match family.program(args.seed, &args.params) {
        Some(program) => show_mps(&program?, &ExplicitZeros::new()),
        None => family.generate(args.seed, &args.params)?.to_string(),
    })
}

fn describe(family: &Family) -> String {
    let keys = family.keys().map(|key| {
        let default = format!("{}={}", key.name, key.default);
        format!("  {default:<20} {}; {}\n", key.meaning, key.values)
    });
    format!(
        "{}: {}\n{}",
        family.name,
        family.summary,
        String::from_iter(keys)
    )
}

fn parse_param(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write KEY=VALUE, such as n=8")?;
    Ok((key.into(), value.into()))
}
