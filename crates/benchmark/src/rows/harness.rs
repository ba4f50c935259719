//! What the harness itself costs, over a long campaign of runs that do next to nothing.

use std::fs;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use modecheck_report::Clock;
use serde::{Deserialize, Serialize};
use wait4::Wait4;

use crate::Result;
use crate::campaign::{Bench, Campaign, OURS, generated};
use crate::figure::Figure;
use crate::runs;

/// Each outside back end is given a file, as a real one would be.
const BACKENDS: [&str; 4] = [OURS, "a=echo sat {}", "b=echo sat {}", "c=echo sat {}"];

/// Measurements of the whole campaign. They are saved, since a resumed one cannot repeat them.
#[derive(Serialize, Deserialize)]
struct Observed {
    rows: u32,
    wall_s: f64,
    cpu_s: f64,
    peak_mb: f64,
    first_fifth_s: f64,
    last_fifth_s: f64,
}

pub fn measure(bench: &Bench) -> Result<Vec<Figure>> {
    let instances = bench.args.harness_rows.div_ceil(BACKENDS.len() as u32);
    let rows = instances * BACKENDS.len() as u32;
    let campaign = Campaign {
        backends: &BACKENDS,
        ..Campaign::alone(
            "harness",
            generated("cvp", "gates = 2, answer = 'sat'", instances),
        )
    };
    let folder = bench.folder(&campaign);
    let (record, table) = (folder.join("observed.json"), folder.join("runs.csv"));
    let earlier = serde_json::from_slice::<Observed>(&fs::read(&record).unwrap_or_default()).ok();
    let observed = match earlier.filter(|earlier| earlier.rows == rows && !bench.args.fresh) {
        // Resuming runs nothing, and fails if the binary has changed.
        Some(earlier) => bench.run(&campaign).map(|_| earlier)?,
        None => {
            let _ = (fs::remove_file(&record), fs::remove_file(&table));
            let observed = observe(bench, &campaign, &table, rows)?;
            fs::write(&record, serde_json::to_vec(&observed)?)?;
            observed
        }
    };

    let names = BACKENDS.map(|spec| spec.split('=').next().unwrap_or_default());
    let instances = runs::read(fs::File::open(&table)?, bench.args.clock, &[])?;
    let total_s = match bench.args.clock {
        Clock::Wall => observed.wall_s,
        Clock::Cpu => observed.cpu_s,
    };
    let times = instances
        .iter()
        .flat_map(|i| names.map(|name| i.time(name)));
    let in_runs_s: f64 = times.sum();
    if in_runs_s.is_infinite() {
        return Err("a run that does nothing gave no answer".into());
    }
    let each_ms = |seconds: f64| seconds * 1e3 / f64::from(rows);
    let overhead = each_ms(total_s - in_runs_s);
    let slowing = observed.last_fifth_s / observed.first_fifth_s;
    let memory = format!("Peak memory for {rows} rows");
    Ok(vec![
        Figure::at_most("Overhead for each run", overhead, 5.0, " ms").on(format_args!(
            "{:.2} ms with the run itself",
            each_ms(total_s)
        )),
        Figure::at_most(memory, observed.peak_mb, 200.0, " MB"),
        Figure::at_most("Time of the last fifth over the first", slowing, 1.1, "×")
            .on("a tenth is allowed for noise"),
    ])
}

/// Runs the campaign from its start, and follows the growth of its table.
fn observe(bench: &Bench, campaign: &Campaign, table: &Path, rows: u32) -> Result<Observed> {
    let started = Instant::now();
    let mut child = bench.command(campaign, true)?.spawn()?;
    let waiter = thread::spawn(move || (child.wait4(), started.elapsed()));
    let mut growth = Vec::new();
    while !waiter.is_finished() {
        let size = table.metadata().map_or(0, |metadata| metadata.len());
        growth.push((size, started.elapsed().as_secs_f64()));
        thread::sleep(Duration::from_millis(20));
    }
    let (usage, wall) = waiter.join().map_err(|_| "the campaign was lost")?;
    let usage = usage?;
    bench.rows(campaign, usage.status)?;

    // The first 2% and the last 4% are left out: there the campaign plans, and rewrites its table.
    let size = table.metadata()?.len();
    let time_at = |percent: u64| {
        let reached = growth.iter().find(|(now, _)| now * 100 >= size * percent);
        reached.map_or(f64::NAN, |&(_, seconds)| seconds)
    };
    Ok(Observed {
        rows,
        wall_s: wall.as_secs_f64(),
        cpu_s: (usage.rusage.utime + usage.rusage.stime).as_secs_f64(),
        peak_mb: usage.rusage.maxrss as f64 / f64::from(1 << 20),
        first_fifth_s: time_at(22) - time_at(2),
        last_fifth_s: time_at(96) - time_at(76),
    })
}
