//! A fixed workload, whose speed tells a change of the machine from a change of a solver.

use std::hint::black_box;
use std::time::{Duration, Instant};

use nix::time::ClockId;

/// Raise this with any change of [`round`], so that unlike speeds are never compared.
pub const VERSION: u32 = 1;

/// A sample is long enough to lose the processor to other programs, if there are any.
const SAMPLE: Duration = Duration::from_millis(8);
/// 8 MB, and the part of that which fits the nearest cache.
const WORDS: usize = 1 << 20;
const NEAR_WORDS: usize = 1 << 12;
const STEPS: usize = 1 << 13;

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
        let (mut table, mut lanes) = (vec![1; WORDS], [1, 2, 3, 4, 5, 6]);
        round(&mut table, &mut lanes);
        let (started, cpu_before) = (Instant::now(), Duration::from(cpu()?));
        let (mut rounds, mut used) = (0.0, Duration::ZERO);
        while used < SAMPLE {
            round(&mut table, &mut lanes);
            rounds += 1.0;
            used = Duration::from(cpu()?).saturating_sub(cpu_before);
        }
        Some(Self {
            speed: (rounds / used.as_secs_f64()).round(),
            load: started.elapsed().div_duration_f64(used).max(1.0),
        })
    }
}

/// Half of it waits for the caches, and half keeps the arithmetic units busy, as solvers do. It calls
/// no library and allocates nothing, so that only the compiler can change it.
///
/// A loop of unpredictable branches on a small table will not do: on a shared host its speed jumps by
/// a factor of 1.9 while that of a solver stays the same.
#[inline(never)]
fn round(table: &mut [u64], lanes: &mut [u64; 6]) {
    for _ in 0..STEPS {
        for lane in &mut lanes[..4] {
            *lane = lane.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
            let word = &mut table[(*lane >> 40) as usize % WORDS];
            *word = word.rotate_left(7) ^ *lane;
            *lane ^= *word >> 32;
        }
    }
    for step in 0..3 * STEPS {
        for (index, lane) in lanes.iter_mut().enumerate() {
            let word = &mut table[(step * 7 + index * 613) % NEAR_WORDS];
            *lane = (*lane ^ *word).rotate_left(5).wrapping_add(step as u64);
            *word = *lane;
        }
    }
    black_box(table);
}
