//! A gross error that the LP's numbers happen to excuse: it may be a bug on a smaller LP.

use std::time::Duration;

use super::Hunt;
use super::explore::Tried;
use crate::Result;
use crate::judge::{Fault, Trial};
use crate::pool::lock;
use crate::problem::{Benchmark, Instance};
use crate::run::Runner;
use crate::shrink::Shrinker;
use crate::wrong_lp::ErrorClass;

/// How long the smaller LP is looked for.
const NARROWING: Duration = Duration::from_secs(20);

/// What is to become of a fault.
pub(super) enum Narrowing {
    /// It is counted under a cause.
    Counted,
    /// It is like a known bug. Another finding would only repeat that one, less clearly.
    SetAside,
    /// This smaller instance shows a bug, and is counted in its place.
    Replaced(Box<Tried>),
}

impl Hunt<'_> {
    pub(super) fn narrow(
        &self,
        tried: &Tried,
        fault: &Fault,
        runner: &mut Runner,
    ) -> Result<Narrowing> {
        let occurrence = self.occurrence(tried, fault);
        let run = occurrence.report.run();
        let Some(lp) = (run.wrong_lp.as_ref()).filter(|lp| lp.class != ErrorClass::Bug) else {
            return Ok(Narrowing::Counted);
        };
        // A slight error is like a bug only if the same misreading gives that very optimum.
        let tags = match (lp.is_gross, lp.claim.is_of_optimum()) {
            (true, _) => &lp.tags[..],
            (false, true) => &lp.tags[1..],
            (false, false) => &[],
        };
        {
            let causes = lock(&self.causes);
            if causes.has_bug_like(occurrence.report, tags) {
                return Ok(Narrowing::SetAside);
            }
            let is_excused = lp.class != ErrorClass::Unconfirmed;
            if !(lp.is_gross && is_excused) || causes.has_signature_of(&occurrence) {
                return Ok(Narrowing::Counted);
            }
        }
        let smaller = match Shrinker::start(occurrence.problem, occurrence.report, runner)? {
            Some(shrinker) => shrinker.into_bug(&self.shrinking.within(NARROWING), runner)?,
            None => None,
        };
        let Some(problem) = smaller else {
            return Ok(Narrowing::Counted);
        };
        let benchmark = Benchmark {
            name: format!("narrowed/{}/{}", run.tool.name, tried.trial.name()),
            family: "narrowed".into(),
            params: String::new(),
            seed: None,
            source: Instance::of_problem(&*problem, None).source,
        };
        let mut trial = Trial::of_problem(&*problem).named(&benchmark, benchmark.hash(), self.meta);
        let referees = self.settings.tools.iter().filter(|tool| tool.certifies());
        for tool in referees.chain([&run.tool]) {
            trial.run_once(tool, runner)?;
        }
        trial.investigate(runner)?;
        let class = trial.fault_by(&fault.backend).and_then(|it| it.class());
        Ok(match class == Some(ErrorClass::Bug) {
            true => Narrowing::Replaced(Box::new(Tried {
                problem,
                trial,
                origin: benchmark.family,
            })),
            false => Narrowing::Counted,
        })
    }
}
