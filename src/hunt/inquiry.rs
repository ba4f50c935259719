//! What follows a fault: counting it under its cause, shrinking it, and writing its folder.

use std::time::{Duration, Instant};

use super::causes::{Filing, Shrunk, Sighting};
use super::{Hunt, ledger, lock};
use crate::campaign::error::CampaignError;
use crate::harness::Runner;
use crate::harness::finding::{self, Findings};
use crate::shrink::{Shape, Shrinker, Size};
use crate::trial::dossier::{Dossier, SHRUNK};
use crate::trial::errand::Evidence;
use crate::trial::wrong_lp::Excuse;
use crate::trial::{Fault, Trial};

/// How long a fault is shrunk, and one that floating point excuses.
const SHRINKING: (Duration, Duration) = (Duration::from_secs(60), Duration::from_secs(10));

/// How long shrinking may go on after the hunt's time is up.
const OVERTIME: Duration = Duration::from_secs(5);

impl Hunt<'_> {
    /// Follows up a sighting that is filed. After an error too, its cause has a folder.
    pub(super) fn inquire(
        &self,
        trial: &Trial,
        sighting: &Sighting,
        filing: &mut Filing,
        runner: &mut Runner,
    ) -> Result<(), CampaignError> {
        if filing.is_first {
            self.write_finding(filing.cause, trial, sighting, None, Evidence::default())?;
            self.announce(filing.cause)?;
        }
        if !filing.wants_shrinking {
            return Ok(());
        }
        let mut shrinker = Shrinker::start(trial, sighting.fault, runner)?;
        let ended = match &mut shrinker {
            Some(shrinker) => shrinker.run(Some(self.deadline_for(sighting.fault)), runner),
            None => Ok(false),
        };
        let shrunk = shrinker
            .as_ref()
            .map(|Shrinker { fault, best, .. }| Shrunk {
                fault,
                shape: Shape::of(&best.model),
                size: Size::of(&best.model),
                is_minimal: matches!(ended, Ok(true)),
            });
        let example = shrinker.as_ref().map_or(trial, |shrinker| &shrinker.best);
        let evidence = example.evidence(runner).unwrap_or_default();

        // One lane at a time, so that a folder holds the example that its cause names.
        let _turn = lock(&self.writing);
        let was_first = filing.is_first;
        if lock(&self.causes).refile(filing, sighting, shrunk.as_ref()) || was_first {
            self.write_finding(filing.cause, trial, sighting, shrinker.as_ref(), evidence)?;
        }
        if filing.is_first && !was_first {
            self.announce(filing.cause)?;
        }
        Ok(ended.map(drop)?)
    }

    fn deadline_for(&self, fault: &Fault) -> Instant {
        let is_excused = fault.excuse().is_some_and(|excuse| excuse != Excuse::Bug);
        let allowed = if is_excused { SHRINKING.1 } else { SHRINKING.0 };
        let left = self
            .options
            .duration
            .saturating_add(OVERTIME)
            .saturating_sub(self.started.elapsed());
        Instant::now() + allowed.min(left)
    }

    fn announce(&self, cause: usize) -> Result<(), CampaignError> {
        let causes = lock(&self.causes);
        let (fault, folder) = (&causes.0[cause].fault, &causes.0[cause].folder);
        let folder = self.settings.out.join(folder);
        self.progress.say(format_args!(
            "{}: {fault}: see {}",
            fault.label(),
            folder.display()
        ));
        ledger::write_causes(&self.settings.out, &causes.0)
    }

    fn write_finding(
        &self,
        cause: usize,
        trial: &Trial,
        sighting: &Sighting,
        shrinker: Option<&Shrinker>,
        evidence: Evidence,
    ) -> Result<(), CampaignError> {
        let folder = self.settings.out.join(&lock(&self.causes).0[cause].folder);
        let heard = Vec::from_iter(trial.runs.iter().map(|run| run.contender.clone()));
        let findings = Findings {
            out: &self.settings.out,
            meta: self.meta,
            contenders: shrinker.map_or(&heard, |shrinker| &shrinker.panel),
        };
        let logs = trial.runs.iter().map(|run| {
            let log = format!("{}\n{}", run.answer(), run.attempt.log);
            ((run.contender.name.clone(), 1), log)
        });
        let opinions = trial.opinions();
        let case = trial.as_case(sighting.instance, &opinions);
        let mut files = findings.describe(&case, &Vec::from_iter(logs));
        files.insert("original.mms".into(), trial.show(sighting.fault).into());
        let (trial, fault, file) = match shrinker {
            Some(shrinker) => (&shrinker.best, &shrinker.fault, SHRUNK),
            None => (trial, sighting.fault, "original.mms"),
        };
        files.extend(
            Dossier {
                trial,
                fault,
                evidence,
                file,
            }
            .files(),
        );
        finding::publish(&folder, files, |_| true)
    }
}
