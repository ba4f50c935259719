//! The rows on the public nets and linear programs.

use std::process::Command;

use super::seconds;
use crate::Result;
use crate::campaign::{Bench, Campaign, LIMIT_S, OURS};
use crate::figure::{Estimate, Figure, geometric_mean};
use crate::runs::{Instance, worst};

/// A net counts as hard if the faster peer needs this many seconds, or reaches its limit.
const HARD_S: f64 = 0.5;

/// Our own back end on every real file, which several rows share.
fn all_files(bench: &Bench) -> Result<Vec<Instance>> {
    bench.run_alone("real", bench.real("")?)
}

pub fn nets(bench: &Bench) -> Result<Vec<Figure>> {
    let nets = bench.race("nets", bench.real("nets/")?)?;
    let speedup = |net: &Instance| {
        let peers = bench.args.peers.iter();
        let faster = Estimate::least(peers.filter_map(|peer| net.estimate(peer)))?;
        let is_hard = faster.is_lower_bound || faster.value >= HARD_S;
        is_hard.then(|| faster.speedup_of(net.time(OURS)))
    };
    let speedups = Vec::from_iter(nets.iter().filter_map(speedup));
    let least = Estimate::least(speedups.clone());
    let least = least.ok_or(format!("no net took the peers {HARD_S} s"))?;
    let closest = nets.iter().find(|net| speedup(net) == Some(least));
    let all = all_files(bench)?;
    let all_nets = all.iter().filter(|file| file.name.ends_with(".spec"));
    let (slowest, time) = worst(all_nets, |net| net.time(OURS))?;
    let mean = Estimate::geometric_mean(&speedups);
    Ok(vec![
        Figure::at_least("Speed-up on hard nets, geometric mean", mean, 10.0, "×")
            .on(format_args!("{} of {} nets", speedups.len(), nets.len())),
        Figure::at_least("Least speed-up on a hard net", least, 1.0, "×")
            .on(closest.map_or("", |net| &net.name)),
        Figure::at_most("Slowest net", time, 5.0, " s").on(slowest),
    ])
}

pub fn mps(bench: &Bench) -> Result<Vec<Figure>> {
    let wrapper = bench.args.esolver_wrapper.to_string_lossy();
    let esolver = format!("esolver={} {{mps}}", shell_words::quote(&wrapper));
    let programs = bench.run(&Campaign {
        backends: &[OURS, &esolver],
        timeout: bench.args.peer_timeout,
        ..Campaign::alone("mps", bench.real("mps/")?)
    })?;
    // The time to start the wrapper's shell is subtracted from the peer's.
    let mut shell_s = f64::INFINITY;
    for _ in 0..20 {
        shell_s = shell_s.min(seconds(Command::new("env").args(["bash", "-c", ":"]))?);
    }
    let speedup = |program: &Instance| {
        let mut peer = program.estimate("esolver")?;
        peer.value -= shell_s.min(peer.value / 2.0);
        Some(peer.speedup_of(program.time(OURS)))
    };
    let speedups = Vec::from_iter(programs.iter().filter_map(speedup));
    let mean = Estimate::geometric_mean(&speedups);
    Ok(vec![
        Figure::at_least("Speed-up over QSopt_ex, geometric mean", mean, 1.0, "×")
            .on(format_args!("{} files", speedups.len())),
        share_solved(&programs, OURS, 100.0),
    ])
}

pub fn certainty(bench: &Bench) -> Result<Vec<Figure>> {
    let files = bench.run(&Campaign {
        backends: &[OURS, "highs"],
        ..Campaign::alone("certainty", bench.real("")?)
    })?;
    let ratio = |file: &Instance| Some(file.time(OURS) / file.estimate("highs")?.value);
    let ratios = Vec::from_iter(files.iter().filter_map(ratio));
    let count = format!("{} files", ratios.len());
    let what = "Time over that of `highs`, geometric mean";
    Ok(vec![
        Figure::at_most(what, geometric_mean(ratios), 2.0, "×").on(count),
    ])
}

pub fn exact(bench: &Bench) -> Result<Vec<Figure>> {
    let files = bench.run(&Campaign {
        backends: &["exact"],
        ..Campaign::alone("exact", bench.real("")?)
    })?;
    Ok(vec![share_solved(&files, "exact", 90.0)])
}

fn share_solved(files: &[Instance], backend: &str, target: f64) -> Figure {
    let solved = files.iter().filter(|file| file.time(backend).is_finite());
    let (solved, count) = (solved.count(), files.len());
    let share = 100.0 * solved as f64 / count as f64;
    Figure::at_least("Files solved", share.into(), target, "%")
        .on(format_args!("{solved} of {count}"))
}

pub fn memory(bench: &Bench) -> Result<Vec<Figure>> {
    let files = all_files(bench)?;
    let (largest, peak_mb) = worst(&files, |file| file.peak_mb(OURS))?;
    // On a small file the program itself takes most of the memory.
    let large = files.iter().filter(|file| file.nonzeros() >= 10_000.0);
    let (densest, each) = worst(large, |file| file.peak_mb(OURS) * 1024.0 / file.nonzeros())?;
    Ok(vec![
        Figure::at_most("Largest peak", peak_mb, 500.0, " MB").on(largest),
        Figure::plain("Most for each non-zero, from 10,000 up", each, " kB").on(densest),
    ])
}

/// Times the two commands as a user would, so that both start a process and read the model.
pub fn certificates(bench: &Bench) -> Result<Vec<Figure>> {
    let scratch = tempfile::tempdir()?;
    let certificate = scratch.path().join("certificate.json");
    let solved = all_files(bench)?;
    let (mut ratios, mut largest) = (Vec::new(), (0, String::new()));
    for file in bench.files("")? {
        let is_this = |run: &&Instance| file.ends_with(&run.name) && run.time(OURS) < LIMIT_S;
        let Some(instance) = solved.iter().find(is_this) else {
            continue;
        };
        let mut check = bench.modecheck("check");
        let solve_s = seconds(check.arg(&file).arg("--certificate").arg(&certificate))?;
        let verify_s = seconds(bench.modecheck("verify").arg(&file).arg(&certificate))?;
        ratios.push(verify_s / solve_s);
        largest = largest.max((certificate.metadata()?.len(), instance.name.clone()));
    }
    let count = format!("{} files", ratios.len());
    let what = "Time of `verify` over that of `check`, geometric mean";
    Ok(vec![
        Figure::at_most(what, geometric_mean(ratios), 1.0, "×").on(count),
        Figure::plain("Largest certificate", largest.0 as f64 / 1024.0, " kB").on(largest.1),
    ])
}
