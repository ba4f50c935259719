//! `modecheck check` on an SMT-LIB script.

use std::path::Path;
use std::time::Instant;

use modecheck_budget::Budget;
use modecheck_harness::problem::script::ScriptQuery;
use modecheck_harness::tool::Tool;
use modecheck_model::certificate::{CertificateFile, Entry, ScriptProof};

use super::decider::{Decider, instance};
use super::line::Line;
use super::{Args, Outputs};
use crate::cli::input::instance_name;
use crate::cli::watchdog::time_limit;
use crate::cli::{Exit, Failure};

/// `budget` is that of the first query, whose time includes the reading.
pub(super) fn check(
    path: &Path,
    queries: &[ScriptQuery],
    mut budget: Budget,
    args: &Args,
    outputs: &Outputs,
    tool: &Tool,
    decider: &mut Decider,
) -> Result<Exit, Failure> {
    if let Some(flag) = args.witness_flag() {
        let why = format!(
            "{flag} is for models; --model shows the values that satisfy an SMT-LIB script"
        );
        return Err(Failure::in_file(path, why));
    }
    let (mut exit, mut entries) = (Exit::Success, Vec::new());
    for (index, query) in queries.iter().enumerate() {
        let (started, name) = (Instant::now(), instance_name(path, &query.name()));
        log::info!("deciding {name} with {}", tool.name);
        let own = query.clone();
        let apart = || instance(query, path, index, args, tool);
        let (result, proof) = decider.prove(&budget, move |options| own.solve(options), apart)?;
        let line = Line {
            expect: query.script.expect(query.index),
            model: match &proof {
                Some(ScriptProof::Model(values)) if args.model => Some(values),
                _ => None,
            },
            ..Line::new(name, &result)
        };
        line.print(args, tool, started)?;
        exit = exit.max(line.status(decider.is_at_fault(&result)));
        if outputs.certificate.is_some() {
            entries.push(Entry {
                name: query.name(),
                verdict: result.verdict,
                script: proof,
                ..Entry::default()
            });
        }
        budget = time_limit(args.timeout);
    }
    outputs.write_certificates(
        || CertificateFile::for_script(&queries[0].script.terms),
        entries,
    )?;
    Ok(exit)
}
