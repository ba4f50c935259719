//! A fixed workload, whose speed tells a change of the machine from a change of a solver.
//!
//! One half is a chain of arithmetic, which follows the processor's clock. The other half starts an
//! empty program, which follows the caches and the kernel. Loops over large tables will not do: on a
//! shared host their speed varies more than a solver's, and at other times.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use nix::time::ClockId;
use wait4::Wait4;

/// Raise this with any change of the workload, so that unlike speeds are never compared.
pub const VERSION: u32 = 1;

/// The chain is long enough to lose the processor to other programs, if there are any.
const STEPS: u32 = 1 << 22;
const STARTS: usize = 5;
const EMPTY_PROGRAMS: [&str; 2] = ["/usr/bin/true", "/bin/true"];

/// How the machine did on the workload at one moment.
#[derive(Clone, Copy, Debug)]
pub struct MachineSample {
    /// The geometric mean of the two halves' rates, in rounds for each second of CPU time.
    pub speed: f64,
    /// Elapsed time over CPU time, which is 1 on an idle machine.
    pub load: f64,
}

impl MachineSample {
    pub fn take() -> Option<Self> {
        let cpu = || {
            ClockId::CLOCK_THREAD_CPUTIME_ID
                .now()
                .ok()
                .map(Duration::from)
        };
        let (started, cpu_before) = (Instant::now(), cpu()?);
        black_box(chain(black_box(1)));
        let (used, elapsed) = (cpu()?.saturating_sub(cpu_before), started.elapsed());

        let mut starts: Vec<_> = (0..STARTS).map(|_| start()).collect::<Option<_>>()?;
        starts.sort();
        let product = used.as_secs_f64() * starts[STARTS / 2].as_secs_f64();
        (product > 0.0).then(|| Self {
            speed: product.sqrt().recip().round(),
            load: elapsed.div_duration_f64(used).max(1.0),
        })
    }
}

/// Each step needs the one before, which leaves a compiler little to change.
fn chain(start: u64) -> u64 {
    (0..STEPS).fold(start, |it, _| {
        (it ^ it >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

/// The CPU time of a program that does nothing.
fn start() -> Option<Duration> {
    let program = EMPTY_PROGRAMS.iter().find(|it| Path::new(it).exists())?;
    let usage = Command::new(program)
        .env_clear()
        .spawn()
        .ok()?
        .wait4()
        .ok()?;
    Some(usage.rusage.utime + usage.rusage.stime)
}
