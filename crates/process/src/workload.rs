//! A fixed workload, whose speed tells a change of the machine from a change of a solver.

use std::hint::black_box;
use std::time::{Duration, Instant};

use nix::time::ClockId;

/// Raise this with any change of [`round`], so that unlike speeds are never compared.
pub const VERSION: u32 = 1;

/// A sample is long enough to lose the processor to other programs, if there are any.
const SAMPLE: Duration = Duration::from_millis(12);
const WORDS: usize = 1 << 15;
const STEPS: usize = 1 << 16;

/// How the machine did on the workload at one moment.
#[derive(Clone, Copy, Debug)]
pub struct MachineSample {
    /// Rounds for each second of CPU time.
    pub speed: f64,
    /// Elapsed time over CPU time, which is 1 on an idle machine.
    pub load: f64,
}

impl MachineSample {
    /// Runs the workload on this thread.
    pub fn take() -> Option<Self> {
        let cpu = || ClockId::CLOCK_THREAD_CPUTIME_ID.now().ok();
        let mut table = vec![1; WORDS];
        round(&mut table);
        let (started, cpu_before) = (Instant::now(), Duration::from(cpu()?));
        let (mut rounds, mut used) = (0.0, Duration::ZERO);
        while used < SAMPLE {
            round(&mut table);
            rounds += 1.0;
            used = Duration::from(cpu()?).saturating_sub(cpu_before);
        }
        Some(Self {
            speed: (rounds / used.as_secs_f64()).round(),
            load: started.elapsed().div_duration_f64(used).max(1.0),
        })
    }
}

/// Multiplications, scattered reads and writes, and branches that cannot be predicted, as in a
/// solver. It calls no library and allocates nothing, so that only the compiler can change it.
#[inline(never)]
fn round(table: &mut [u64]) {
    let mut lanes = [1_u64, 2, 3, 4];
    for _ in 0..STEPS / lanes.len() {
        for lane in &mut lanes {
            *lane = lane.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
            let word = &mut table[(*lane >> 40) as usize % WORDS];
            *word = word.rotate_left(7) ^ *lane;
            if *word >> 60 == 0 {
                *lane ^= black_box(*word >> 32);
            }
        }
    }
    black_box(lanes);
}
