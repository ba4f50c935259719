//! A hunt's step: draw an instance, run the tools on it, and record what it shows.

use std::cmp::Reverse;
use std::thread;
use std::time::{Duration, Instant};

use super::Hunt;
use super::arms::{ARMS, Draw, Twin};
use super::causes::Occurrence;
use super::narrow::Narrowing;
use super::supply::{takes, takes_seeds};
use super::tables::INSTANCES_PER_CAUSE;
use crate::Result;
use crate::judge::{Fault, Trial};
use crate::pool::lock;
use crate::problem::{self, Problem, ProblemKind};
use crate::record::row::{Kind, Status};
use crate::run::Runner;
use crate::store::bug_report::BugReport;
use crate::tool::Tool;
use crate::wrong_lp::ErrorClass;

/// A generated problem with its trial.
pub(super) struct Tried {
    pub problem: Box<dyn Problem>,
    pub trial: Trial,
    /// The family or the transformation that its built-in answer comes from.
    pub origin: String,
}

impl Hunt<'_> {
    /// Tries an instance, and then each twin of which its answer says what to expect.
    /// Returns `false` if the hunt is over.
    pub(super) fn explore(&self, runner: &mut Runner) -> Result<bool> {
        let Some((index, draw)) = self.draw() else {
            return Ok(false);
        };
        let mut tried = Vec::from_iter(self.try_draw(&draw, None, index, runner)?);
        let first = tried.first().filter(|it| !has_grave_finding(&it.trial));
        for twin in first.map_or(Vec::new(), |it| draw.twins(&it.trial.ruling())) {
            tried.extend(self.try_draw(&twin.draw, Some(&twin), index, runner)?);
        }
        let mut faults = tried.iter().flat_map(|tried| tried.trial.faults());
        let has_bug = faults.any(|fault| fault.class().is_none_or(|it| it == ErrorClass::Bug));
        lock(&self.mix).close(index, has_bug.then_some(draw.arm));
        (tried.iter()).try_for_each(|tried| self.record(tried, runner))?;
        Ok(true)
    }

    /// The next instance with its index, unless the hunt is over.
    fn draw(&self) -> Option<(u64, Draw)> {
        while !self.drawing.is_spent() {
            let mut mix = lock(&self.mix);
            if (self.options.instances).is_some_and(|most| mix.drawn() >= most) {
                break;
            }
            if let Some((index, weights)) = mix.take() {
                return Some((index, Draw::new(self.options.seed, index, &weights)));
            }
            drop(mix);
            thread::sleep(Duration::from_millis(5));
        }
        None
    }

    fn try_draw(
        &self,
        draw: &Draw,
        twin: Option<&Twin>,
        index: u64,
        runner: &mut Runner,
    ) -> Result<Option<Tried>> {
        let all = &self.settings.tools;
        let drawn = match draw.arm < ARMS.len() {
            true => {
                let benchmark = draw.benchmark();
                let expected = twin.map(|it| it.expected);
                problem::generate(&benchmark.source, expected).map(|problem| (benchmark, problem))
            }
            false => self.supply.mutation(draw),
        };
        // Once in a long while a generator finds no instance with the answer asked for.
        let Some((benchmark, problem)) = drawn else {
            return Ok(None);
        };
        let mut trial = Trial::of_problem(&*problem).named(&benchmark, benchmark.hash(), self.meta);
        trial.known.expected_optimum = twin.and_then(|it| it.optimum.clone());
        let kind = trial.instance.kind;
        let is_script = kind == ProblemKind::Script;
        let suits = |tool: &Tool| match tool.backend() {
            Some(_) => takes(tool, kind),
            // A family that the user has named is tried in any case, as its models may be LPs.
            None if !self.options.families.is_empty() => true,
            None if draw.arm == ARMS.len() => takes_seeds(tool, kind),
            None => takes(tool, kind),
        };
        let due = lock(&self.turns).tools_for(all, kind, draw.arm, index);
        for tool in due {
            // Where the truth is not known, nothing could be proved against the others.
            if suits(tool) && (tool.is_referee() || trial.ruling().truth.is_some()) {
                let options = draw.options(tool.variations());
                let tool = match is_script {
                    true => runner.with_known_options(tool, options)?,
                    // On the export of a model, an SMT solver is there to check us.
                    false if tool.is_peer() => tool.clone(),
                    false => tool.with_options(options),
                };
                self.run_tool(&mut trial, &tool, draw.arm, runner)?;
            }
        }
        if has_grave_finding(&trial) {
            for tool in all.iter().filter(|tool| tool.is_referee() && suits(tool)) {
                self.run_tool(&mut trial, tool, draw.arm, runner)?;
            }
        }
        trial.investigate(runner)?;
        let origin = twin.map_or(benchmark.family, |it| it.transform.name().into());
        Ok(Some(Tried {
            problem,
            trial,
            origin,
        }))
    }

    /// Runs a tool unless it has run already, and notes it if it runs into a limit.
    fn run_tool(&self, trial: &mut Trial, tool: &Tool, arm: usize, runner: &mut Runner) -> Result {
        let (started, before) = (Instant::now(), trial.runs.len());
        trial.run_once(tool, runner)?;
        if let Some(run) = trial.runs.get(before)
            && (matches!(run.result.status, Status::Timeout | Status::Memout)
                || started.elapsed().as_secs_f64() >= self.settings.limits.timeout_s)
        {
            log::info!("{}: {} ran into a limit", trial.name(), tool.name);
            lock(&self.turns).note_limit(tool, arm);
        }
        Ok(())
    }

    pub(super) fn occurrence<'a>(&self, tried: &'a Tried, fault: &'a Fault) -> Occurrence<'a> {
        let trial = &tried.trial;
        Occurrence {
            problem: &*tried.problem,
            report: BugReport { trial, fault },
            origin: &tried.origin,
            shape: tried.problem.shape(),
            at_s: self.started.elapsed().as_secs_f64(),
        }
    }

    /// Counts the trial's faults and writes its rows, even if Ctrl-C cuts the shrinking short.
    fn record(&self, tried: &Tried, runner: &mut Runner) -> Result {
        let trial = &tried.trial;
        if trial.runs.is_empty() {
            return Ok(());
        }
        let mut faults = trial.faults();
        // The gravest goes last, so that the row of `disagreements.csv` names its folder.
        faults.sort_by_key(|fault| (fault.kind().is_some(), Reverse(fault.kind())));
        let (mut triaged, mut is_notable) = (Ok(()), false);
        let mut folder = String::new();
        for fault in &faults {
            log::info!("{}: {fault}", trial.name());
            let narrowing = self.narrow(tried, fault, runner).unwrap_or_else(|error| {
                triaged = Err(error);
                Narrowing::Counted
            });
            if !matches!(narrowing, Narrowing::Counted) {
                lock(&self.causes).set_aside += 1;
                if let Narrowing::Replaced(smaller) = narrowing {
                    triaged = triaged.and(self.record(&smaller, runner));
                }
                continue;
            }
            // The other threads need not wait for the shrinking.
            if self.options.fail_fast && fails_the_hunt(fault, trial) {
                self.stop.cancel();
            }
            let occurrence = self.occurrence(tried, fault);
            let mut filing = lock(&self.causes).file(&occurrence);
            triaged = triaged.and(self.triage(&occurrence, &mut filing, runner));
            let cause = &lock(&self.causes).all[filing.cause];
            is_notable |= cause.count <= INSTANCES_PER_CAUSE;
            folder.clone_from(&cause.folder);
        }
        let mut tables = lock(&self.tables);
        tables.record(trial, folder, is_notable)?;
        if self.options.fail_fast && tables.summary.fails(&self.options.fail_on) {
            self.stop.cancel();
        }
        triaged
    }
}

fn has_grave_finding(trial: &Trial) -> bool {
    (trial.ruling().kind).is_some_and(|kind| kind != Kind::Numerical)
}

fn fails_the_hunt(fault: &Fault, trial: &Trial) -> bool {
    let is_outside = (trial.run_of(&fault.backend)).is_some_and(|run| run.tool.backend().is_none());
    (is_outside || !fault.is_floating) && fault.class().is_none_or(|it| it == ErrorClass::Bug)
}
