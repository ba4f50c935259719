//! What must hold before `--fresh` may discard an earlier campaign.

use std::fs::File;
use std::path::Path;

use super::error::{At, CampaignError};
use super::plan::Entry;
use super::settings::Settings;
use crate::harness::{Origin, Runner, finding};

/// Fails if a model is missing or would be deleted, or if there is none that can be read.
pub(super) fn check(entries: &[Entry], settings: &Settings) -> Result<(), CampaignError> {
    let keep = |why: String| CampaignError::NotDiscarded {
        folder: settings.out.clone(),
        why,
    };
    let findings = settings.out.join(finding::FOLDER).canonicalize().ok();
    for entry in entries {
        let Origin::File(path) = &entry.source.origin else {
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

    let mut runner = Runner::start(settings.limits, settings.depth)?;
    let mut first_failure = None;
    for entry in entries {
        match runner.survey(&entry.source)? {
            Ok(_) => return Ok(()),
            Err(failure) => {
                first_failure.get_or_insert(format!("{}: {}", entry.name, failure.reason))
            }
        };
    }
    Err(keep(
        first_failure.unwrap_or("there is no model to run".into()),
    ))
}
