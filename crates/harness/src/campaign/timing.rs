//! What makes a campaign's times comparable: warm-up runs, and samples of the machine's speed.

use std::time::{Duration, Instant};

use modecheck_process::workload::MachineSample;

use crate::Result;
use crate::record::result::RunResult;

/// A sample stands for the runs that start within this time of it.
const SAMPLE_LIFE: Duration = Duration::from_millis(150);

/// The latest sample of the machine.
#[derive(Default)]
pub(super) struct Calibration(Option<(Instant, Option<MachineSample>)>);

impl Calibration {
    /// A sample for a run that is about to start.
    pub fn sample(&mut self) -> Option<MachineSample> {
        self.0.take_if(|(taken, _)| taken.elapsed() > SAMPLE_LIFE);
        let take = || (Instant::now(), MachineSample::take());
        self.0.get_or_insert_with(take).1
    }
}

/// The run that counts after this many warm-up runs, and a warm-up run that answered otherwise.
/// A run with no verdict counts at once, so that no crash is hidden and no timeout is spent twice.
pub(super) fn warmed_up(
    warm_ups: u32,
    mut run: impl FnMut() -> Result<RunResult>,
) -> Result<(RunResult, Option<RunResult>)> {
    let mut last = run()?;
    for _ in 0..warm_ups {
        if last.verdict.is_none() {
            break;
        }
        let next = run()?;
        let warm_up = std::mem::replace(&mut last, next);
        if (warm_up.verdict, &warm_up.optimum, warm_up.proof)
            != (last.verdict, &last.optimum, last.proof)
        {
            return Ok((last, Some(warm_up)));
        }
    }
    Ok((last, None))
}
