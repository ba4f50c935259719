//! Generating, comparing and shrinking until the time is up.

mod arms;
mod causes;
mod inquiry;
mod lane;
mod ledger;
mod mix;
mod progress;
mod roster;

use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use self::causes::Causes;
use self::ledger::Ledger;
use self::mix::Mix;
use self::progress::Progress;
use self::roster::Roster;
use crate::campaign::error::CampaignError;
use crate::campaign::folder::{Folder, Purpose};
use crate::campaign::meta::Meta;
use crate::campaign::settings::Settings;
use crate::campaign::summary::FailOn;
use crate::harness::Runner;
use crate::process::{interrupt, ulimit};

/// How often `causes.csv` is brought up to date, and a log gets the count.
const CHECKPOINT: Duration = Duration::from_secs(10);

/// What a hunt has beyond a campaign's settings.
pub(crate) struct Options {
    pub seed: u64,
    pub duration: Duration,
    pub instances: Option<u64>,
    /// All of them, if empty.
    pub families: Vec<String>,
    pub fail_on: Vec<FailOn>,
    pub fail_fast: bool,
}

/// What a hunt came to.
pub(crate) struct Bag {
    pub report: String,
    pub fails: bool,
}

/// What the lanes share.
struct Hunt<'a> {
    settings: &'a Settings,
    options: &'a Options,
    meta: &'a Meta,
    started: Instant,
    mix: Mutex<Mix>,
    roster: Mutex<Roster>,
    causes: Mutex<Causes>,
    /// The greatest number of a finding that was in the folder already.
    numbers_taken: usize,
    ledger: Mutex<Ledger>,
    writing: Mutex<()>,
    progress: Progress,
    stopped: AtomicBool,
}

/// Ctrl-C ends it as its time running out would.
pub(crate) fn run(settings: &Settings, options: &Options) -> Result<Bag, CampaignError> {
    let meta = Meta::describe(settings)?;
    ulimit::require_files(settings.jobs)?;
    let folder = Folder::take(settings, &meta, Purpose::Hunt)?;
    // A hunt that cannot start must not cost the one before it.
    Runner::start(settings.limits, settings.depth)?;
    folder.begin(&meta)?;
    let hunt = Hunt {
        settings,
        options,
        meta: &meta,
        ledger: Mutex::new(Ledger::open(&folder)?),
        started: Instant::now(),
        mix: Mutex::new(Mix::new(&options.families)),
        roster: Mutex::default(),
        causes: Mutex::default(),
        numbers_taken: ledger::numbers_taken(&settings.out),
        writing: Mutex::default(),
        progress: Progress::new(),
        stopped: AtomicBool::new(false),
    };
    hunt.write_causes()?;
    let ended = hunt.run_lanes();
    hunt.write_causes()?;
    if interrupt::check().is_ok() {
        ended?;
    }
    let fails = lock(&hunt.ledger).summary.fails(&options.fail_on);
    Ok(Bag {
        report: hunt.report(),
        fails,
    })
}

impl Hunt<'_> {
    fn run_lanes(&self) -> Result<(), CampaignError> {
        thread::scope(|scope| {
            let start = |_| scope.spawn(|| self.run_lane());
            let lanes = Vec::from_iter((0..self.settings.jobs).map(start));
            let (mut checkpoint, mut written) = (Instant::now(), Ok(()));
            while !lanes.iter().all(|lane| lane.is_finished()) {
                // A lane ends when the hunt is over, or with an error or a panic that ends it.
                if written.is_err() || lanes.iter().any(|lane| lane.is_finished()) {
                    self.stopped.store(true, Ordering::Relaxed);
                }
                let is_due = checkpoint.elapsed() >= CHECKPOINT;
                if is_due {
                    (checkpoint, written) = (Instant::now(), written.and(self.write_causes()));
                }
                self.progress.show(self.count(), is_due);
                thread::sleep(Duration::from_millis(50));
            }
            let join = |lane: thread::ScopedJoinHandle<_>| {
                lane.join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            };
            lanes.into_iter().try_for_each(join).and(written)
        })
    }

    fn write_causes(&self) -> Result<(), CampaignError> {
        ledger::write_causes(&self.settings.out, &lock(&self.causes).0)
    }

    fn count(&self) -> String {
        let (instances, seconds) = (
            lock(&self.ledger).instances,
            self.started.elapsed().as_secs_f64(),
        );
        let (rate, findings) = (instances as f64 / seconds, lock(&self.causes).0.len());
        let plural = if findings == 1 { "" } else { "s" };
        format!(
            "{instances} instances in {seconds:.1} s ({rate:.0} a second), {findings} finding{plural}"
        )
    }

    fn report(&self) -> String {
        let count = self.count();
        let (ledger, causes) = (lock(&self.ledger), lock(&self.causes));
        let mut text = format!("{}seed {}: {count}\n", ledger.summary, self.options.seed);
        let mut causes = Vec::from_iter(&causes.0);
        causes.sort_by_key(|cause| {
            let fault = &cause.fault;
            (
                crate::harness::judge::is_floating(&fault.backend),
                fault.excuse(),
                &fault.backend,
            )
        });
        for cause in causes {
            let _ = writeln!(
                text,
                "{:>7} × {}: {}",
                cause.count, cause.folder, cause.fault
            );
        }
        if ledger.unrecorded > 0 {
            let _ = writeln!(
                text,
                "{} instances are counted here, but not in runs.csv",
                ledger.unrecorded
            );
        }
        format!("{text}results: {}\n", self.settings.out.display())
    }
}

/// A lane's panic is passed on when the lane is joined, so a poisoned lock adds nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
