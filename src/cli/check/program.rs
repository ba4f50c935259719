//! `modecheck check` on a linear program.

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use modecheck_formats::show_schedule;
use modecheck_harness::problem::linear::schedule_to;
use modecheck_harness::tool::Tool;

use super::decider::{Decider, instance};
use super::line::Line;
use super::{Args, Outputs, unread};
use crate::cli::input::{instance_name, read_program};
use crate::cli::watchdog::time_limit;
use crate::cli::{Exit, Failure, note};

pub(super) fn check(
    path: &Path,
    args: &Args,
    outputs: &Outputs,
    tool: &Tool,
    decider: &mut Decider,
) -> Result<Exit, Failure> {
    let (started, budget) = (Instant::now(), time_limit(args.timeout));
    let Some(linear) = read_program(&budget, path, &args.reading)? else {
        return unread(path, args, tool, started);
    };
    let name = instance_name(path, &linear.name);
    log::info!("deciding {name} with {}", tool.name);
    let started = Instant::now();
    let (own, apart) = (linear.clone(), || instance(&linear, path, 0, args, tool));
    let (result, proof) = decider.prove(&budget, move |options| own.solve(options), apart)?;
    let line = Line {
        wants_optimum: linear.optimize,
        is_program: true,
        ..Line::new(name, &result)
    };
    line.print(args, tool, started)?;
    let exit = line.status(decider.is_at_fault(&result));

    if let Some(out) = &outputs.schedule {
        match proof.as_ref().and_then(|proof| proof.point()) {
            Some(point) => {
                let model = linear.model().model;
                let text = show_schedule(&model, &schedule_to(&model, &point.reduced()));
                out.write(|out| out.write_all(text.as_bytes()))?;
            }
            None => note(format_args!(
                "note: there is no schedule, so {} is not written",
                out.name().display()
            )),
        }
    }
    match (&outputs.certificate, proof) {
        (Some(out), Some(proof)) => out.write(|out| linear.certificate_file(proof).write(out))?,
        (Some(out), None) => note(format_args!(
            "note: there is no verdict, so {} is not written",
            out.name().display()
        )),
        (None, _) => {}
    }
    Ok(exit)
}
