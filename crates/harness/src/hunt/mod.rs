//! Hunts: generating, comparing and shrinking until the time is up.

mod arms;
mod causes;
mod explore;
mod mix;
mod narrow;
mod supply;
mod tables;
mod triage;
mod turns;

use std::fmt::Write;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use modecheck_budget::{Budget, CancelToken};
use modecheck_process::interrupt;

use self::causes::Causes;
use self::mix::Mix;
use self::supply::Supply;
use self::tables::HuntTables;
use self::turns::Turns;
use crate::Result;
use crate::console::{self, note};
use crate::pool::{Pool, Work, lock};
use crate::problem::Benchmark;
use crate::record::meta::Meta;
use crate::run::Runner;
use crate::settings::Settings;
use crate::store::folder::{Folder, Purpose};
use crate::store::summary::FailOn;

/// How often `causes.csv` is brought up to date, and a log gets the count.
const CHECKPOINT: Duration = Duration::from_secs(10);

/// How long shrinking may go on after the hunt's time is up.
const OVERTIME: Duration = Duration::from_secs(5);

/// What a hunt has beyond a campaign's settings.
pub struct HuntOptions {
    pub seed: u64,
    pub duration: Option<Duration>,
    pub instances: Option<u64>,
    /// If there are none and no seeds, those that suit the tools.
    pub families: Vec<String>,
    /// The user's own files, to mutate.
    pub seeds: Vec<Benchmark>,
    /// With a suite, its files. They are mutated beside the families, and not in their place.
    pub suite_files: Option<Vec<Benchmark>>,
    pub fail_on: Vec<FailOn>,
    pub fail_fast: bool,
}

/// What a hunt came to.
pub struct HuntSummary {
    pub report: String,
    pub fails: bool,
}

/// What the threads share.
struct Hunt<'a> {
    settings: &'a Settings,
    options: &'a HuntOptions,
    meta: &'a Arc<Meta>,
    started: Instant,
    /// For drawing instances, and for shrinking those that were drawn.
    drawing: Budget,
    shrinking: Budget,
    stop: CancelToken,
    supply: Supply,
    mix: Mutex<Mix>,
    turns: Mutex<Turns>,
    causes: Mutex<Causes>,
    tables: Mutex<HuntTables>,
    /// Held while a finding's folder is replaced.
    writing: Mutex<()>,
    progress: ProgressBar,
    checkpoint: Mutex<Instant>,
}

/// Ctrl-C ends it as its time running out would.
pub fn run(settings: &Settings, options: &HuntOptions) -> Result<HuntSummary> {
    let (supply, mix) = Supply::new(options, &settings.tools)?;
    let meta = Arc::new(Meta::describe(settings)?);
    let mut pool = Pool::start(settings)?;
    pool.grow_to(settings.jobs, settings)?;
    let folder = Folder::take(settings, &meta, Purpose::Hunt)?;
    folder.begin(&meta)?;
    let budget = Budget::default().cancelled_by(&interrupt::token());
    let hunt = Hunt {
        settings,
        options,
        meta: &meta,
        tables: Mutex::new(HuntTables::open(&folder)?),
        started: Instant::now(),
        drawing: budget.within(options.duration).cancelled_by(&pool.stop),
        shrinking: budget.within(options.duration.map(|it| it.saturating_add(OVERTIME))),
        stop: pool.stop.clone(),
        supply,
        mix: Mutex::new(mix),
        turns: Mutex::default(),
        causes: Mutex::new(Causes::numbered_after(tables::last_number(&settings.out))),
        writing: Mutex::default(),
        progress: console::show(ProgressBar::new_spinner()),
        checkpoint: Mutex::new(Instant::now()),
    };
    hunt.write_causes()?;
    let ended = pool.run(&hunt);
    hunt.write_causes()?;
    if interrupt::check().is_ok() {
        ended?;
    }
    let fails = lock(&hunt.tables).summary.fails(&options.fail_on);
    let report = hunt.report();
    Ok(HuntSummary { report, fails })
}

impl Work for Hunt<'_> {
    fn step(&self, runner: &mut Runner) -> Result<bool> {
        self.explore(runner)
    }

    /// The count is redrawn on a terminal, and is a line now and then in a log.
    fn tick(&self) -> Result {
        self.progress.set_message(self.count());
        let mut checkpoint = lock(&self.checkpoint);
        if checkpoint.elapsed() < CHECKPOINT {
            return Ok(());
        }
        *checkpoint = Instant::now();
        if self.progress.is_hidden() {
            note(self.count());
        }
        self.write_causes()
    }
}

impl Hunt<'_> {
    fn write_causes(&self) -> Result {
        let instances = lock(&self.tables).instances;
        tables::write_causes(&self.settings.out, &lock(&self.causes).all, instances)
    }

    fn count(&self) -> String {
        let (instances, seconds) = (
            lock(&self.tables).instances,
            self.started.elapsed().as_secs_f64(),
        );
        let (rate, findings) = (instances as f64 / seconds, lock(&self.causes).all.len());
        let plural = if findings == 1 { "" } else { "s" };
        format!(
            "{instances} instances in {seconds:.1} s ({rate:.0} a second), {findings} finding{plural}"
        )
    }

    fn report(&self) -> String {
        let count = self.count();
        let (tables, causes) = (lock(&self.tables), lock(&self.causes));
        let mut text = format!("{}seed {}: {count}\n", tables.summary, self.options.seed);
        let (set_aside, mut causes) = (causes.set_aside, Vec::from_iter(&causes.all));
        causes.sort_by_key(|cause| {
            let fault = &cause.fault;
            (fault.is_floating, fault.class(), &fault.backend)
        });
        for cause in causes {
            let (count, folder, fault) = (cause.count, &cause.folder, &cause.fault);
            let options = match cause.options.join(" ").as_str() {
                "" => String::new(),
                options => format!(" (with {options})"),
            };
            let _ = writeln!(text, "{count:>7} × {folder}: {fault}{options}");
        }
        let names = self.settings.tools.iter().map(|tool| tool.name.as_str());
        text += &tables.summary.warn_of_untested(names, "hunt");
        if set_aside > 0 {
            let _ = writeln!(
                text,
                "{set_aside} excused answers resemble a bug above, and have rows but no finding"
            );
        }
        if tables.unrecorded > 0 {
            let _ = writeln!(
                text,
                "{} instances are counted here, but not in runs.csv",
                tables.unrecorded
            );
        }
        format!("{text}results: {}\n", self.settings.out.display())
    }
}
