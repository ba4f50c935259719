//! What must hold before `--fresh` may discard an earlier campaign.

use std::fs::File;
use std::path::Path;

use super::corpus::Corpus;
use crate::error::{At, HarnessError, Result};
use crate::problem::Origin;
use crate::run::Runner;
use crate::settings::Settings;
use crate::store::finding;

/// Fails if a model is missing or would be deleted, or if there is none that can be read.
pub(super) fn check(corpus: &Corpus, settings: &Settings, runner: &mut Runner) -> Result {
    let keep = |why: String| HarnessError::NotDiscarded {
        folder: settings.out.clone(),
        why,
    };
    let findings = settings.out.join(finding::FOLDER).canonicalize().ok();
    for benchmark in &corpus.benchmarks {
        let Origin::File(path) = &benchmark.source.origin else {
            continue;
        };
        let path = Path::new(path);
        File::open(path).at(path).map_err(|e| keep(e.to_string()))?;
        if let Some(findings) = &findings
            && path.canonicalize().at(path)?.starts_with(findings)
        {
            return Err(keep(format!(
                "{} lies among the findings, which --fresh would delete; choose another --out",
                path.display()
            )));
        }
    }

    let mut first_failure = None;
    for benchmark in &corpus.benchmarks {
        match runner.survey(&benchmark.source)? {
            Ok(_) => return Ok(()),
            Err(failure) => {
                first_failure.get_or_insert(format!("{}: {}", benchmark.name, failure.reason))
            }
        };
    }
    Err(keep(
        first_failure.unwrap_or("there is no model to run".into()),
    ))
}
