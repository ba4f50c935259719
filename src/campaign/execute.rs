//! The campaign's main loop: each lane takes an instance, runs what is missing, and judges it.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use indicatif::{ProgressBar, ProgressStyle};

use super::error::CampaignError;
use super::meta::Meta;
use super::plan::Entry;
use super::row::{Proof, Row, Status};
use super::settings::Settings;
use super::store::Store;
use super::tally::Tally;
use super::work::{Past, UNREADABLE_CHECK, Unit};
use crate::Backend;
use crate::cli::note;
use crate::harness::finding::{Case, Findings};
use crate::harness::judge::{Known, Opinion, is_floating};
use crate::harness::task::Profile;
use crate::harness::{Attempt, Contender, Engine, Instance, Runner};

/// What the lanes share.
pub(super) struct Execution<'a> {
    settings: &'a Settings,
    meta: &'a Meta,
    store: Mutex<&'a mut Store>,
    past: Mutex<Past>,
    /// For a series and a back end, the least size that has timed out.
    timeouts: Mutex<HashMap<(String, String), f64>>,
    progress: ProgressBar,
    stopped: AtomicBool,
}

impl<'a> Execution<'a> {
    pub fn new(settings: &'a Settings, meta: &'a Meta, store: &'a mut Store, past: Past) -> Self {
        let template = "{bar:30} {pos}/{len} {elapsed} {wide_msg}";
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        Self {
            settings,
            meta,
            store: Mutex::new(store),
            past: Mutex::new(past),
            timeouts: Mutex::default(),
            progress: ProgressBar::no_length().with_style(style),
            stopped: AtomicBool::new(false),
        }
    }

    /// Works through the units. After an error in one lane, the others end with their run.
    pub fn run(&self, units: &[Unit]) -> Result<(), CampaignError> {
        self.progress.set_length(units.len() as u64);
        let next = AtomicUsize::new(0);
        let lane = || {
            let mut runner = Runner::start(self.settings.limits, self.settings.depth)?;
            while let Some(unit) = units.get(next.fetch_add(1, Ordering::Relaxed))
                && !self.stopped.load(Ordering::Relaxed)
            {
                self.run_unit(unit, &mut runner)?;
                self.progress.inc(1);
            }
            Ok(())
        };
        let stop = |_: &CampaignError| self.stopped.store(true, Ordering::Relaxed);
        let result = thread::scope(|scope| {
            let count = self.settings.jobs.min(units.len());
            let lanes =
                Vec::from_iter((0..count).map(|_| scope.spawn(|| lane().inspect_err(stop))));
            lanes.into_iter().try_for_each(|lane| {
                lane.join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        });
        self.progress.finish_and_clear();
        result
    }

    fn run_unit(&self, unit: &Unit, runner: &mut Runner) -> Result<(), CampaignError> {
        self.progress.set_message(unit.entry.name.clone());
        let profiles = match &unit.profile {
            Some(profile) => Ok(vec![profile.clone()]),
            None => runner.survey(&unit.entry.source)?,
        };
        match profiles {
            Ok(profiles) => (profiles.iter()).try_for_each(|p| self.run_instance(unit, p, runner)),
            Err(failure) => {
                self.say(format_args!(
                    "error: {}: {}",
                    unit.entry.name, failure.reason
                ));
                let mut tally = self.tally(unit, None);
                self.fill(unit.entry, &mut tally, |_| Ok((*failure).clone()))
            }
        }
    }

    fn run_instance(
        &self,
        unit: &Unit,
        profile: &Profile,
        runner: &mut Runner,
    ) -> Result<(), CampaignError> {
        for warning in &profile.warnings {
            self.say(format_args!("warning: {warning}"));
        }
        let instance = Instance {
            source: unit.entry.source.clone(),
            check: profile.check,
        };
        let mut tally = self.tally(unit, Some(profile));
        self.fill(unit.entry, &mut tally, |contender| {
            match self.reason_to_skip(unit.entry, contender) {
                Some(reason) => Ok(Attempt::without_verdict(Status::Skipped, reason)),
                None => Ok(runner.run(contender, &instance)?),
            }
        })?;
        if self.stopped.load(Ordering::Relaxed) {
            return Ok(());
        }
        if tally.ruling().wants_arbiter()
            && let Some(proved) = self.arbitrate(&instance, runner)?
        {
            tally.known.arbitrated = proved.verdict;
            tally.known.arbitrated_optimum = proved.optimum;
        }
        let case = Case {
            name: &tally.common.instance,
            instance: &instance,
            known: &tally.known,
            opinions: &tally.opinions,
            ruling: tally.ruling(),
        };
        if case.is_finding() {
            let findings = Findings {
                out: &self.settings.out,
                meta: self.meta,
                contenders: &self.settings.contenders,
            };
            let folder = findings.write(&case, &tally.logs, runner)?;
            let kind = case.label();
            self.say(format_args!(
                "{kind}: {}: see {}",
                case.name,
                folder.display()
            ));
        }
        self.warn_of_gaps(&case, runner)?;
        let disagreement = case.disagreement();
        lock(&self.store).settle(case.name, case.opinions, case.ruling, disagreement)
    }

    /// Adds each row that is missing. Back ends take turns, so that drift in speed hits all alike.
    fn fill(
        &self,
        entry: &Entry,
        tally: &mut Tally,
        mut attempt: impl FnMut(&Contender) -> Result<Attempt, CampaignError>,
    ) -> Result<(), CampaignError> {
        for rep in 1..=self.settings.repeat {
            for contender in &self.settings.contenders {
                if tally.has(&contender.name, rep) || self.stopped.load(Ordering::Relaxed) {
                    continue;
                }
                let row = tally.add(&contender.name, rep, attempt(contender)?);
                lock(&self.store).append(&row)?;
            }
        }
        self.note_timeouts(entry, &tally.opinions);
        Ok(())
    }

    fn tally(&self, unit: &Unit, profile: Option<&Profile>) -> Tally {
        let entry = unit.entry;
        let check = profile.map_or(UNREADABLE_CHECK, |profile| &profile.name);
        let sizes = profile.map(|profile| profile.sizes);
        let common = Row {
            instance: format!("{}:{check}", entry.name),
            family: entry.family.clone(),
            params: entry.params.clone(),
            seed: entry.seed,
            expected: profile.and_then(|profile| profile.expect),
            host: self.meta.hardware.host.clone(),
            vars: sizes.map(|sizes| sizes.vars),
            modes: sizes.map(|sizes| sizes.modes),
            zones: sizes.map(|sizes| sizes.zones),
            constraints: sizes.map(|sizes| sizes.constraints),
            nonzeros: sizes.map(|sizes| sizes.nonzeros),
            fragment: profile.map(|p| p.fragment.clone()).unwrap_or_default(),
            model_hash: unit.hash.clone(),
            ..Row::default()
        };
        let known = Known {
            expected: common.expected,
            constructed: entry.source.is_constructed(),
            ..Known::default()
        };
        let past = lock(&self.past).remove(&common.instance);
        Tally::new(common, known, past.unwrap_or_default())
    }

    /// What `certified` can prove, unless it has had its turn already.
    fn arbitrate(
        &self,
        instance: &Instance,
        runner: &mut Runner,
    ) -> Result<Option<Attempt>, CampaignError> {
        let arbiter = Engine::BuiltIn(Backend::Certified);
        if self.settings.contenders.iter().any(|c| c.engine == arbiter) {
            return Ok(None);
        }
        let attempt = runner.run_in_worker(Backend::Certified, instance)?;
        Ok(Some(attempt).filter(|attempt| attempt.proof == Some(Proof::Valid)))
    }

    /// Points out what is no finding, yet should not have happened.
    fn warn_of_gaps(&self, case: &Case, runner: &mut Runner) -> Result<(), CampaignError> {
        for opinion in case.opinions.iter().filter(|opinion| opinion.rep == 1) {
            let gap = if opinion.proof == Some(Proof::Unchecked) {
                "gave a certificate that could not be verified within the limits"
            } else if opinion.status == Status::Unknown
                && !is_floating(&opinion.backend)
                && runner.is_in_class(case.instance)?
            {
                "said unknown inside the decided class"
            } else if (opinion.verdict.is_some() && opinion.proof.is_none())
                && opinion.backend.parse().is_ok_and(Backend::certifies)
                && runner.is_in_class(case.instance)?
            {
                "gave no certificate inside the decided class"
            } else {
                continue;
            };
            self.say(format_args!(
                "warning: {}: {} {gap}",
                case.name, opinion.backend
            ));
        }
        Ok(())
    }

    fn note_timeouts(&self, entry: &Entry, opinions: &[Opinion]) {
        let Some((series, size)) = &entry.rank else {
            return;
        };
        for opinion in opinions.iter().filter(|o| o.status == Status::Timeout) {
            let mut timeouts = lock(&self.timeouts);
            let least = timeouts.entry((series.clone(), opinion.backend.clone()));
            least
                .and_modify(|least| *least = least.min(*size))
                .or_insert(*size);
        }
    }

    fn reason_to_skip(&self, entry: &Entry, contender: &Contender) -> Option<String> {
        let (series, size) = entry.rank.as_ref().filter(|_| self.settings.skip)?;
        let least = *lock(&self.timeouts).get(&(series.clone(), contender.name.clone()))?;
        (least < *size).then(|| format!("it timed out at size {least}"))
    }

    fn say(&self, message: std::fmt::Arguments) {
        self.progress.suspend(|| note(message));
    }
}

/// A lane's panic is passed on when the lane is joined, so a poisoned lock adds nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
