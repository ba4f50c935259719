//! A hunt's main loop: each lane draws an instance, tries it, and files what it shows.

use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use modecheck_generators::GenerateError;

use super::arms::Draw;
use super::causes::Sighting;
use super::ledger::{Entry, INSTANCES_PER_CAUSE};
use super::{Hunt, lock};
use crate::campaign::error::CampaignError;
use crate::campaign::row::Kind;
use crate::harness::Runner;
use crate::harness::judge::is_floating;
use crate::process::interrupt;
use crate::shrink::Shape;
use crate::trial::Trial;
use crate::trial::wrong_lp::Excuse;

impl Hunt<'_> {
    pub(super) fn run_lane(&self) -> Result<(), CampaignError> {
        let mut runner = Runner::start(self.settings.limits, self.settings.depth)?;
        while let Some((index, weights)) = self.next()? {
            let draw = legal(Draw::new(self.options.seed, index, &weights));
            let trial = self.try_instance(
                &draw,
                Trial::new(legal(draw.generate())),
                index,
                &mut runner,
            )?;
            let mut tried = vec![(draw.clone(), draw.family(), trial)];
            if tried[0]
                .2
                .ruling()
                .kind
                .is_none_or(|kind| kind == Kind::Numerical)
                && let Some((twin, model)) = legal(draw.twin(tried[0].2.ruling().truth))
                && let (Some(transform), Some(_)) = (draw.twin, model.checks[0].expect)
            {
                let trial = self.try_instance(&twin, Trial::new(model), index, &mut runner)?;
                tried.push((twin, transform.name(), trial));
            }
            let mut faults = tried.iter().flat_map(|(_, _, trial)| trial.faults());
            let is_find = faults.any(|fault| fault.excuse().is_none_or(|e| e == Excuse::Bug));
            lock(&self.mix).close(index, is_find.then_some(draw.arm));
            for (draw, origin, trial) in &tried {
                self.record(draw, origin, trial, &mut runner)?;
            }
        }
        Ok(())
    }

    fn next(&self) -> Result<Option<(u64, Vec<u64>)>, CampaignError> {
        loop {
            interrupt::check()?;
            let mut mix = lock(&self.mix);
            if self.stopped.load(Ordering::Relaxed)
                || self.started.elapsed() >= self.options.duration
                || self
                    .options
                    .instances
                    .is_some_and(|most| mix.drawn() >= most)
            {
                return Ok(None);
            }
            if let Some(next) = mix.take() {
                return Ok(Some(next));
            }
            drop(mix);
            thread::sleep(Duration::from_millis(5));
        }
    }

    fn try_instance(
        &self,
        draw: &Draw,
        mut trial: Trial,
        index: u64,
        runner: &mut Runner,
    ) -> Result<Trial, CampaignError> {
        let all = &self.settings.contenders;
        let called = lock(&self.roster).call(all, draw.arm, index);
        for contender in called {
            // Nothing could be proved against floating point where the truth is not known.
            if !is_floating(&contender.name) || trial.ruling().truth.is_some() {
                trial.hear(contender, runner)?;
            }
        }
        if trial
            .ruling()
            .kind
            .is_some_and(|kind| kind != Kind::Numerical)
        {
            for contender in all
                .iter()
                .filter(|c| c.certifies() || c.is_second_opinion())
            {
                trial.hear(contender, runner)?;
            }
        }
        trial.cross_examine(runner)?;
        let timeout_s = self.settings.limits.timeout_s;
        for run in trial.runs.iter().filter(|run| run.is_cut_short(timeout_s)) {
            lock(&self.roster).note_limit(&run.contender.name, draw.arm);
        }
        Ok(trial)
    }

    /// Files the trial's faults and writes its rows, even if Ctrl-C cuts the shrinking short.
    fn record(
        &self,
        draw: &Draw,
        origin: &str,
        trial: &Trial,
        runner: &mut Runner,
    ) -> Result<(), CampaignError> {
        if trial.runs.is_empty() {
            return Ok(());
        }
        let mut entry = Entry::new(draw, trial, &self.meta.hardware.host);
        let mut faults = trial.faults();
        // The gravest goes last, so that the row of `disagreements.csv` names its folder.
        faults.sort_by_key(|fault| (fault.kind().is_some(), std::cmp::Reverse(fault.kind())));
        let mut inquiries = Ok(());
        for fault in &faults {
            // The other lanes need not wait for the shrinking.
            if self.options.fail_fast && !is_floating(&fault.backend) {
                self.stopped.store(true, Ordering::Relaxed);
            }
            let sighting = Sighting {
                fault,
                instance: &entry.name,
                origin,
                shape: Shape::of(&trial.model),
                at_s: self.started.elapsed().as_secs_f64(),
            };
            let mut filing = lock(&self.causes).file(&sighting);
            inquiries = inquiries.and(self.inquire(trial, &sighting, &mut filing, runner));
            let cause = &lock(&self.causes).0[filing.cause];
            entry.is_notable |= cause.count <= INSTANCES_PER_CAUSE;
            if let Some(row) = &mut entry.disagreement {
                row.finding.clone_from(&cause.folder);
            }
        }
        let mut ledger = lock(&self.ledger);
        ledger.record(entry)?;
        if self.options.fail_fast && ledger.summary.fails(&self.options.fail_on) {
            self.stopped.store(true, Ordering::Relaxed);
        }
        inquiries
    }
}

/// A test draws from every arm.
fn legal<T>(generated: Result<T, GenerateError>) -> T {
    generated.expect("the arms have legal parameters")
}
