//! A campaign's step: take an instance, make the runs that are missing, and judge them.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use modecheck_budget::CancelToken;

use super::findings;
use super::timing::{Calibration, warmed_up};
use super::work::{self, Past, PastRun, Unit};
use crate::Result;
use crate::console::{self, note};
use crate::judge::Trial;
use crate::pool::{Work, lock};
use crate::problem::{Instance, Profile};
use crate::record::meta::Meta;
use crate::record::result::RunResult;
use crate::record::row::{Proof, Status};
use crate::run::Runner;
use crate::run::request::Classify;
use crate::settings::Settings;
use crate::store::finding;
use crate::store::machine::MachineTable;
use crate::store::tables::Tables;
use crate::tool::Tool;

/// What the threads share.
pub(super) struct Execution<'a> {
    settings: &'a Settings,
    meta: &'a Arc<Meta>,
    units: &'a [Unit<'a>],
    next_unit: AtomicUsize,
    tables: Mutex<&'a mut Tables>,
    samples: Mutex<MachineTable>,
    past: Mutex<Past<'a>>,
    /// For a series and a tool, the least size that has timed out.
    timeouts: Mutex<HashMap<(String, String), f64>>,
    /// One for each thread, so that none waits for another's sample.
    calibrations: Mutex<Vec<Calibration>>,
    progress: ProgressBar,
    stop: CancelToken,
}

impl Work for Execution<'_> {
    fn step(&self, runner: &mut Runner) -> Result<bool> {
        let number = self.next_unit.fetch_add(1, Ordering::Relaxed);
        let Some(unit) = self.units.get(number) else {
            return Ok(false);
        };
        let name = &unit.benchmark.name;
        log::info!("{name}: starting, {} of {}", number + 1, self.units.len());
        self.progress.set_message(name.clone());
        let problems = match &unit.problem {
            Some(problem) => Ok(vec![problem.clone()]),
            None => work::survey(&unit.benchmark.source, runner)?,
        };
        match problems {
            Ok(problems) => {
                for (index, profile) in problems {
                    self.run_instance(unit, self.trial(unit, index, Some(&profile)), runner)?;
                }
            }
            Err(failure) => {
                note(format_args!("error: {name}: {}", failure.reason));
                self.fill(unit, &mut self.trial(unit, 0, None), |_, _| {
                    Ok((*failure).clone())
                })?;
            }
        }
        self.progress.inc(1);
        Ok(true)
    }
}

impl<'a> Execution<'a> {
    pub fn new(
        settings: &'a Settings,
        meta: &'a Arc<Meta>,
        units: &'a [Unit],
        tables: &'a mut Tables,
        samples: MachineTable,
        past: Past<'a>,
        stop: &CancelToken,
    ) -> Self {
        let template = "{bar:30} {pos}/{len} {elapsed} {wide_msg}";
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::new(units.len() as u64).with_style(style);
        Self {
            settings,
            meta,
            units,
            next_unit: AtomicUsize::new(0),
            tables: Mutex::new(tables),
            samples: Mutex::new(samples),
            past: Mutex::new(past),
            timeouts: Mutex::default(),
            calibrations: Mutex::default(),
            progress: console::show(bar.with_finish(ProgressFinish::AndClear)),
            stop: stop.clone(),
        }
    }

    /// The trial of a unit's problem, with the runs that an earlier start has made.
    fn trial(&self, unit: &Unit, index: usize, profile: Option<&Profile>) -> Trial {
        let instance = Instance {
            source: unit.benchmark.source.clone(),
            index,
            has_siblings: profile.is_some_and(|it| it.has_siblings),
            kind: profile.map(|it| it.kind).unwrap_or_default(),
        };
        let mut trial =
            Trial::new(instance, profile).named(unit.benchmark, unit.hash.clone(), self.meta);
        let past = lock(&self.past).remove(trial.name());
        for PastRun { tool, rep, said } in past.unwrap_or_default() {
            trial.resume(tool, rep, said);
        }
        trial
    }

    fn run_instance(&self, unit: &Unit, mut trial: Trial, runner: &mut Runner) -> Result {
        self.fill(unit, &mut trial, |tool, instance| {
            match self.reason_to_skip(unit, tool) {
                Some(reason) => Ok(RunResult::without_verdict(Status::Skipped, reason)),
                None => runner.measure(tool, instance),
            }
        })?;
        if self.stop.is_cancelled() {
            return Ok(());
        }
        trial.arbitrate(runner)?;
        trial.classify(runner)?;
        let path = finding::path_of(trial.name());
        if let Some(label) = trial.finding_label() {
            let files = findings::files(&trial, &self.settings.tools, self.meta, runner)?;
            let folder = self.settings.out.join(&path);
            // The logs of an earlier start stay.
            finding::publish(&folder, files, |_| false)?;
            note(format_args!(
                "{label}: {}: see {}",
                trial.name(),
                folder.display()
            ));
        }
        warn_of_gaps(&trial, runner)?;
        lock(&self.tables).settle(&trial, path)
    }

    /// Adds each row that is missing. Tools take turns, so that drift in speed hits all alike.
    fn fill(
        &self,
        unit: &Unit,
        trial: &mut Trial,
        mut run: impl FnMut(&Tool, &Instance) -> Result<RunResult>,
    ) -> Result {
        let mut calibration = lock(&self.calibrations).pop().unwrap_or_default();
        for rep in 1..=self.settings.repeat {
            for tool in &self.settings.tools {
                if trial.has(tool, rep) || self.stop.is_cancelled() {
                    continue;
                }
                let machine = calibration.sample();
                let warm_ups = if rep == 1 { self.settings.warmup } else { 0 };
                let (result, other) = warmed_up(warm_ups, || run(tool, &trial.instance))?;
                if let Some(other) = other.filter(|_| !trial.has(tool, 0)) {
                    lock(&self.tables).append(&trial.add(tool, 0, other))?;
                }
                let seconds = result.wall_s.unwrap_or_default();
                log::info!(
                    "{}: {}: {} in {seconds:.3} s",
                    trial.name(),
                    tool.name,
                    result.answer()
                );
                let row = trial.add(tool, rep, result);
                lock(&self.tables).append(&row)?;
                if let Some(sample) = machine {
                    lock(&self.samples).append(row, sample)?;
                }
            }
        }
        lock(&self.calibrations).push(calibration);
        if let Some(rank) = unit.rank {
            for run in trial
                .runs
                .iter()
                .filter(|run| run.result.status == Status::Timeout)
            {
                let mut timeouts = lock(&self.timeouts);
                let least = timeouts.entry((rank.series.clone(), run.tool.name.clone()));
                let least = least.or_insert(rank.size);
                *least = least.min(rank.size);
            }
        }
        Ok(())
    }

    fn reason_to_skip(&self, unit: &Unit, tool: &Tool) -> Option<String> {
        let rank = unit.rank.filter(|_| self.settings.skip)?;
        let least = *lock(&self.timeouts).get(&(rank.series.clone(), tool.name.clone()))?;
        (least < rank.size).then(|| format!("it timed out at size {least}"))
    }
}

/// Points out what is no finding, yet should not have happened.
fn warn_of_gaps(trial: &Trial, runner: &mut Runner) -> Result {
    let mut is_in_class = || {
        let reply = runner.prepare("rewriting the formula", &trial.instance, Classify {});
        reply.map(|reply| reply.unwrap_or(false))
    };
    for run in trial.runs.iter().filter(|run| run.first_rep() <= 1) {
        let (name, said) = (&run.tool.name, &run.result);
        let lacks_proof = said.verdict.is_some() && said.proof.is_none() && run.tool.certifies();
        let gap = if said.proof == Some(Proof::Unchecked) {
            "gave a certificate that could not be verified within the limits"
        } else if said.status == Status::Unknown
            && !run.tool.is_floating()
            && !run.opinion().is_advisory
            && is_in_class()?
        {
            "said unknown inside the decided class"
        } else if lacks_proof && is_in_class()? {
            "gave no certificate inside the decided class"
        } else {
            continue;
        };
        note(format_args!("warning: {}: {name} {gap}", trial.name()));
    }
    Ok(())
}
