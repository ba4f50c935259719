//! The threads of a campaign or a hunt. Each has a runner, and takes one piece of work at a time.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use modecheck_budget::CancelToken;
use modecheck_process::ulimit;

use crate::Result;
use crate::run::Runner;
use crate::settings::Settings;

const TICK: Duration = Duration::from_millis(50);

/// What a pool works through.
pub(crate) trait Work: Sync {
    /// Takes the next piece and does it. Returns `false` if there is none left.
    fn step(&self, runner: &mut Runner) -> Result<bool>;

    /// Is called now and then, on the caller's thread.
    fn tick(&self) -> Result {
        Ok(())
    }
}

/// Runners that are ready. Start them before `--fresh` discards anything: they may fail to start.
pub(crate) struct Pool {
    runners: Vec<Runner>,
    /// Once this is cancelled, no thread takes another piece. An error in any thread cancels it.
    pub stop: CancelToken,
}

impl Pool {
    /// A pool of one runner.
    pub fn start(settings: &Settings) -> Result<Self> {
        Ok(Self {
            runners: vec![Runner::start(settings.limits, settings.depth)?],
            stop: CancelToken::default(),
        })
    }

    /// A runner for the preparations.
    pub fn runner(&mut self) -> &mut Runner {
        &mut self.runners[0]
    }

    pub fn grow_to(&mut self, jobs: usize, settings: &Settings) -> Result {
        ulimit::require_files(jobs)?;
        while self.runners.len() < jobs {
            (self.runners).push(Runner::start(settings.limits, settings.depth)?);
        }
        Ok(())
    }

    /// Works until nothing is left, or until the pool is stopped. Returns the first error.
    pub fn run(self, work: &impl Work) -> Result {
        let stop = &self.stop;
        let work_with = |mut runner| {
            while !stop.is_cancelled() && work.step(&mut runner)? {}
            Ok(())
        };
        let (sender, ends) = mpsc::channel();
        thread::scope(|scope| {
            for runner in self.runners {
                let sender = sender.clone();
                scope.spawn(move || {
                    sender.send(panic::catch_unwind(AssertUnwindSafe(|| work_with(runner))))
                });
            }
            drop(sender);
            let mut result = Ok(());
            loop {
                let news = match ends.recv_timeout(TICK) {
                    Err(RecvTimeoutError::Timeout) => work.tick(),
                    Err(RecvTimeoutError::Disconnected) => break,
                    Ok(Ok(ended)) => ended,
                    Ok(Err(panic)) => {
                        stop.cancel();
                        panic::resume_unwind(panic)
                    }
                };
                result = result.and(news);
                if result.is_err() {
                    stop.cancel();
                }
            }
            result
        })
    }
}

/// The pool passes a thread's panic on, so a poisoned lock adds nothing.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
