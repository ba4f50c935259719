//! A hunt's main loop: each lane draws an instance, tries it, and files what it shows.

use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use modecheck_model::Model;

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

struct Tried {
    draw: Draw,
    /// The family or the transformation that its built-in answer comes from.
    origin: &'static str,
    trial: Trial,
}

impl Hunt<'_> {
    pub(super) fn run_lane(&self) -> Result<(), CampaignError> {
        let mut runner = Runner::start(self.settings.limits, self.settings.depth)?;
        while let Some((index, weights)) = self.next()? {
            let tried = self.try_draw(index, &weights, &mut runner)?;
            let is_find = |tried: &&Tried| {
                let mut excuses = tried.trial.faults().into_iter().map(|fault| fault.excuse());
                excuses.any(|excuse| excuse.is_none_or(|excuse| excuse == Excuse::Bug))
            };
            let finder = tried.iter().find(is_find).map(|tried| tried.draw.arm);
            lock(&self.mix).close(index, finder);
            for tried in &tried {
                self.record(tried, &mut runner)?;
            }
        }
        Ok(())
    }

    /// Tries an instance, and then its twin if the first verdict says what to expect of that.
    fn try_draw(
        &self,
        index: u64,
        weights: &[u64],
        runner: &mut Runner,
    ) -> Result<Vec<Tried>, CampaignError> {
        let draw = Draw::new(self.options.seed, index, weights);
        // Once in a long while a generator finds no instance with the answer asked for.
        let Ok(model) = draw.generate() else {
            return Ok(Vec::new());
        };
        let trial = self.try_model(model, draw.arm, index, runner)?;
        let twin = draw
            .twin(trial.ruling().truth)
            .filter(|_| !has_grave_finding(&trial));
        let mut tried = vec![Tried {
            origin: draw.family(),
            draw,
            trial,
        }];
        if let Some((draw, transform, model)) = twin {
            let trial = self.try_model(model, draw.arm, index, runner)?;
            tried.push(Tried {
                origin: transform.name(),
                draw,
                trial,
            });
        }
        Ok(tried)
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

    fn try_model(
        &self,
        model: Model,
        arm: usize,
        index: u64,
        runner: &mut Runner,
    ) -> Result<Trial, CampaignError> {
        let (mut trial, all) = (Trial::new(model), &self.settings.contenders);
        let called = lock(&self.roster).call(all, arm, index);
        for contender in called {
            // Where the truth is not known, nothing could be proved against the others.
            if contender.is_referee() || trial.ruling().truth.is_some() {
                trial.hear(contender, runner)?;
            }
        }
        if has_grave_finding(&trial) {
            for contender in all.iter().filter(|each| each.is_referee()) {
                trial.hear(contender, runner)?;
            }
        }
        trial.cross_examine(runner)?;
        let timeout_s = self.settings.limits.timeout_s;
        for run in trial.runs.iter().filter(|run| run.is_cut_short(timeout_s)) {
            lock(&self.roster).note_limit(&run.contender.name, arm);
        }
        Ok(trial)
    }

    /// Files the trial's faults and writes its rows, even if Ctrl-C cuts the shrinking short.
    fn record(&self, tried: &Tried, runner: &mut Runner) -> Result<(), CampaignError> {
        let Tried {
            draw,
            origin,
            trial,
        } = tried;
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
                numbers_taken: self.numbers_taken,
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

fn has_grave_finding(trial: &Trial) -> bool {
    trial
        .ruling()
        .kind
        .is_some_and(|kind| kind != Kind::Numerical)
}
