//! The rows on generated instances.

use crate::Result;
use crate::campaign::{Bench, Campaign, LIMIT_S, OURS, generated};
use crate::figure::{Estimate, Figure, geometric_mean};
use crate::runs::{Instance, worst};

const BOTH_ANSWERS: &str = "answer = ['sat', 'unsat']";
const ANSWERS: [&str; 2] = ["answer=sat", "answer=unsat"];
const DISGUISE: &str = "permute+rename+rescale";

/// What a back end used on an instance.
type Measure = fn(&Instance, &str) -> f64;

fn subset_sums(sizes: &[u32], disguise: &str) -> String {
    let params = format!("n = {sizes:?}, bits = 30, disguise = '{disguise}', {BOTH_ANSWERS}");
    generated("subset-sum", &params, 5)
}

/// The instances that were generated with all of these `key=value` parameters.
fn with_params<'a>(all: &'a [Instance], params: &[&str]) -> Vec<&'a Instance> {
    let has_all = |instance: &&Instance| params.iter().all(|param| instance.has(param));
    all.iter().filter(has_all).collect()
}

fn our_median(seeds: &[&Instance]) -> f64 {
    let times = seeds.iter().map(|seed| seed.time(OURS).into());
    Estimate::median(times.collect()).map_or(f64::NAN, |median| median.value)
}

/// For each size and answer, the faster peer's median over ours.
fn race(bench: &Bench, name: &str, sizes: &[u32], disguise: &str) -> Result<Vec<Figure>> {
    let all = bench.race(name, subset_sums(sizes, disguise))?;
    let mut figures = Vec::new();
    for (size, answer) in sizes.iter().flat_map(|n| ANSWERS.map(|a| (n, a))) {
        let seeds = with_params(&all, &[&format!("n={size}"), answer]);
        let median = |peer: &String| {
            let times = seeds.iter().map(|seed| seed.estimate(peer));
            Estimate::median(times.collect::<Option<_>>()?)
        };
        let faster = Estimate::least(bench.args.peers.iter().filter_map(median));
        let (peer, ours) = (faster.ok_or("every peer failed")?, our_median(&seeds));
        let what = format!("Speed-up at n={size}, {answer}, median of 5");
        let figure = Figure::at_least(what, peer.speedup_of(ours), 10.0, "×");
        figures.push(figure.on(format_args!("{ours:.3} s against {:.2} s", peer.value)));
    }
    Ok(figures)
}

pub fn subset_sum(bench: &Bench) -> Result<Vec<Figure>> {
    race(bench, "subset-sum", &bench.args.sizes, "none")
}

pub fn disguised(bench: &Bench) -> Result<Vec<Figure>> {
    let sizes = &bench.args.sizes;
    let mut figures = race(bench, "disguised", &[sizes[sizes.len() / 2]], DISGUISE)?;
    let instances = subset_sums(sizes, "none") + &subset_sums(sizes, DISGUISE);
    let all = bench.run_alone("disguised-alone", instances)?;
    let mean = |disguise| {
        let instances = with_params(&all, &[&format!("disguise={disguise}")]);
        geometric_mean(instances.iter().map(|instance| instance.time(OURS)))
    };
    let what = "Our time in disguise over that without, all sizes, geometric mean";
    figures.push(Figure::plain(what, mean(DISGUISE) / mean("none"), "×"));
    Ok(figures)
}

pub fn subset_sum_20(bench: &Bench) -> Result<Vec<Figure>> {
    let all = bench.run_alone("subset-sum-20", subset_sums(&[20], "none"))?;
    let figure = |answer| {
        let median = our_median(&with_params(&all, &[answer]));
        let what = format!("Time at {answer}, median of 5");
        Figure::at_most(what, median, LIMIT_S, " s")
    };
    Ok(ANSWERS.map(figure).into())
}

pub fn circuits(bench: &Bench) -> Result<Vec<Figure>> {
    let shapes = [
        ("shallow", ["'auto'", "'auto'"]),
        ("deep", ["1000", "10000"]),
    ];
    let mut figures = Vec::new();
    for (shape, depths) in shapes {
        let group = |(gates, depth)| {
            let params = format!("gates = {gates}, depth = {depth}, {BOTH_ANSWERS}");
            generated("cvp", &params, 1)
        };
        let instances = [10_000, 100_000].into_iter().zip(depths).map(group);
        let all = bench.run(&Campaign {
            repeat: 3,
            ..Campaign::alone(&format!("circuits-{shape}"), instances.collect())
        })?;
        let (small, large) = (
            with_params(&all, &["gates=10000"]),
            with_params(&all, &["gates=100000"]),
        );
        let (_, time) = worst(large.clone(), |circuit| circuit.time(OURS))?;
        let what = format!("100,000 gates, {shape}");
        figures.push(Figure::at_most(what, time, 2.0, " s"));
        let measures: [(_, Measure); 2] = [("Time", Instance::time), ("Memory", Instance::peak_mb)];
        for (name, measure) in measures {
            // Both lists are in the order of their answers.
            let pairs = small.iter().zip(&large);
            let growth = pairs.map(|(small, large)| measure(large, OURS) / measure(small, OURS));
            let what = format!("{name} for ten times the gates, {shape}");
            let growth = growth.reduce(f64::max).unwrap_or(f64::NAN);
            figures.push(Figure::at_most(what, growth, 15.0, "×"));
        }
    }
    Ok(figures)
}

pub fn heating(bench: &Bench) -> Result<Vec<Figure>> {
    let params = format!("rooms = 100, goals = 10, {BOTH_ANSWERS}");
    let all = bench.run_alone("heating", generated("heating", &params, 2))?;
    let (slowest, time) = worst(&all, |instance| instance.time(OURS))?;
    Ok(vec![
        Figure::at_most("Slowest of four", time, 5.0, " s").on(slowest),
    ])
}
