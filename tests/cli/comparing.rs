//! `compare`, on made-up times with seeded noise.

use std::fmt::Write;

use crate::reports::campaign;
use crate::support::{Ran, Sandbox, sat};

const HEADER: &str = "instance,family,backend,rep,verdict,status,cpu_s,wall_s\n";
const MACHINE: &str =
    "instance,family,backend,verdict,status,cpu_s,wall_s,instructions,speed,load,rep\n";

fn compare(old: &str, new: &str) -> Ran {
    let sandbox = Sandbox::new();
    campaign(&sandbox, "old", format!("{HEADER}{old}"));
    campaign(&sandbox, "new", format!("{HEADER}{new}"));
    sandbox.run("compare old new")
}

/// Three families, where `b` takes `factor` times as long. Noise adds up to 40% to a run's CPU
/// time, and other programs make its elapsed time up to four times that.
fn noisy(seed: u64, factor: f64) -> String {
    let mut state = seed;
    let mut uniform = || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (state >> 40) as f64 / (1 << 24) as f64
    };
    let mut rows = String::new();
    for (family, factor) in [("a", 1.0), ("b", factor), ("c", 1.0)] {
        for (size, rep) in (1..=6).flat_map(|size| (1..=3).map(move |rep| (size, rep))) {
            let cpu = 0.02 * f64::from(size) * factor * (1.0 + 0.4 * uniform());
            let wall = cpu * (1.0 + 3.0 * uniform());
            writeln!(rows, "{family}/{size},{family},x,{rep},sat,ok,{cpu},{wall}").unwrap();
        }
    }
    rows
}

#[test]
fn noise_is_no_regression() {
    for seed in 0..10 {
        compare(&noisy(seed, 1.0), &noisy(seed + 100, 1.0))
            .exits(0)
            .prints("no regression");
    }
}

#[test]
fn a_family_that_takes_twice_as_long_is_caught() {
    for seed in 0..10 {
        let ran = compare(&noisy(seed, 1.0), &noisy(seed + 100, 2.0));
        ran.exits(1).prints("slower (1):\n  family b on x");
    }
}

/// Eight families of one instance, run once. The cells are those from `cpu_s` on.
fn each_family(backend: &str, cells: &str) -> String {
    String::from_iter((1..=8).map(|it| format!("{it},f{it},{backend},sat,ok,{cells},1\n")))
}

fn with_machine(old: &str, new: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (folder, rows) in [("old", old), ("new", new)] {
        // Each reader takes its own columns.
        campaign(&sandbox, folder, format!("{MACHINE}{rows}"));
        sandbox.write(format!("{folder}/machine.csv"), format!("{MACHINE}{rows}"));
    }
    sandbox
}

#[test]
fn only_the_fixed_workload_excuses_a_slow_down() {
    for (old, new, slower) in [
        ("1,1,,,", "1.6,1.6,,,", "1.60 times the CPU time"),
        ("1,1,,900,1", "1.6,1.6,,900,1", "1.60 times the CPU time"),
        ("1,1,,900,1", "1.6,1.6,,,", "1.60 times the CPU time"),
        ("1,1,,900,1", "1.6,1.6,,560,1", ""),
        ("1,1,,900,1", "2.6,2.6,,560,1", "2.60 times the CPU time"),
        ("1,1,,560,1", "1,1,,900,1", ""),
        ("1,1,,560,1", "1.2,1.2,,900,1", "1.20 times the CPU time"),
        ("1,1,,,", "1,1.6,,,", "1.60 times the wall-clock time"),
        (
            "0.02,0.02,,900,1",
            "0.02,0.032,,900,1",
            "the wall-clock time",
        ),
        ("1,1,,900,1", "1,2,,900,2", ""),
        ("0.01,1,,900,1", "0.01,2,,900,2", "the wall-clock time"),
        ("1,1,100,900,1", "1.6,1.6,100,900,1", "the CPU time"),
        (
            "1,1,100,900,1",
            "1.2,1.2,160,900,1",
            "1.60 times the instructions",
        ),
    ] {
        let sandbox = with_machine(&each_family("x", old), &each_family("x", new));
        let ran = sandbox.run("compare old new");
        ran.exits((!slower.is_empty()).into()).prints(slower);
    }
}

#[test]
fn a_workload_that_was_compiled_differently_excuses_nothing() {
    let sandbox = with_machine(
        &each_family("x", "1,1,,900,1"),
        &each_family("x", "2,2,,450,1"),
    );
    sandbox.warns("compare old new", "the machine has changed speed");
    sandbox.write("new/meta.json", r#"{"workload": "1, opt-level 0"}"#);
    sandbox.fails("compare old new").prints("excuses nothing");
}

#[test]
fn back_ends_that_get_faster_make_no_other_slower() {
    let night =
        |cells| ["y", "z"].map(|it| each_family(it, cells)).concat() + &each_family("x", "1,1,,,");
    let ran = with_machine(&night("1,1,,,"), &night("0.5,0.5,,,")).succeeds("compare old new");
    let ran = ran.prints("x: CPU time 1.00").prints("y: CPU time 0.50");
    assert!(ran.stdout.starts_with("faster") && !ran.stdout.contains("on x"));
}

#[test]
fn warm_up_runs_get_no_row_unless_they_answer_otherwise() {
    let sandbox = Sandbox::with_model(&sat(""));
    let steady = sandbox.mock("steady", "echo >> calls; echo sat");
    let cold = sandbox.mock("cold", "[ -e warm ] && echo sat || echo unsat; touch warm");
    sandbox.fails(&format!(
        "run m.mms {steady} {cold} --warmup 2 --repeat 2 --out out"
    ));
    assert_eq!(sandbox.lines_in("calls"), 4);
    assert_eq!(
        sandbox.runs("backend rep status"),
        [
            "steady 1 ok",
            "cold 0 wrong",
            "cold 1 ok",
            "steady 2 ok",
            "cold 2 ok"
        ]
    );
    assert!(
        sandbox.columns("machine", "speed")[0]
            .parse::<f64>()
            .unwrap()
            > 0.0
    );
    sandbox.refuses(
        &format!("run m.mms {steady} {cold} --repeat 2 --out out"),
        "--warmup 2",
    );
}

#[test]
fn a_users_own_machine_csv_is_left_alone() {
    let sandbox = Sandbox::with_model(&sat(""));
    let run = "run m.mms --backend exact --out out --fresh";
    sandbox.succeeds(run);
    sandbox.succeeds(run);
    assert_eq!(sandbox.lines_in("out/machine.csv"), 2);
    sandbox.write("out/machine.csv", "my,notes\n");
    sandbox.refuses(run, "machine.csv: modecheck did not write this");
    sandbox.warns("compare out out", "machine.csv");
    assert_eq!(sandbox.read("out/machine.csv"), "my,notes\n");
}

#[test]
fn a_crowded_machine_is_no_regression() {
    let rows = |walls: [f64; 3]| {
        let runs =
            (1..=6).flat_map(|size| (1..).zip(walls).map(move |(rep, wall)| (size, rep, wall)));
        String::from_iter(
            runs.map(|(size, rep, wall)| format!("{size},f,x,{rep},sat,ok,0.01,{wall}\n")),
        )
    };
    compare(&rows([0.06, 0.065, 0.09]), &rows([0.11, 0.12, 0.16])).exits(0);
}

#[test]
fn a_program_that_sleeps_longer_is_caught() {
    let rows =
        |wall| String::from_iter((1..=3).map(|rep| format!("i,f,x,{rep},sat,ok,0.002,{wall}\n")));
    compare(&rows(0.1), &rows(0.2))
        .exits(1)
        .prints("2.00 times the wall-clock time");
}

#[test]
fn each_change_of_outcome_has_its_heading_and_status() {
    let solved = "i,f,x,1,sat,ok,1,1\n";
    let timeout = "i,f,x,1,,timeout,10,10\n";
    for (old, new, heading, status) in [
        (solved, "i,f,x,1,unsat,ok,1,1\n", "changed verdicts (1)", 1),
        (
            solved,
            "i,f,x,1,,crash,1,1\n",
            "newly wrong or crashing (1)",
            1,
        ),
        (solved, timeout, "lost instances (1)", 1),
        (
            solved,
            "j,f,x,1,sat,ok,1,1\n",
            "i on x: sat in 1.00 s -> no row",
            1,
        ),
        ("i,f,x,1,sat,ok,9,9\n", timeout, "near the time limit", 0),
        (
            "i,f,x,1,sat,ok,6,6\n",
            timeout,
            "1 of 1 instances time out",
            1,
        ),
        (
            solved,
            &format!("{solved}i,f,x,2,,timeout,10,10\ni,f,x,3,,timeout,10,10\n"),
            "lost instances (1)",
            1,
        ),
        (solved, "i,f,x,1,sat,ok,1.4,1.4\n", "within the noise", 0),
        (timeout, solved, "newly solved (1)", 0),
        ("i,f,x,1,unsat,wrong,1,1\n", solved, "fixed (1)", 0),
        (
            solved,
            &format!("{solved}j,f,x,1,sat,ok,1,1\n"),
            "new instances (1)",
            0,
        ),
    ] {
        compare(old, new).exits(status).prints(heading);
    }
}

#[test]
fn other_hardware_or_limits_get_a_warning() {
    let sandbox = Sandbox::new();
    for folder in ["old", "new"] {
        campaign(&sandbox, folder, format!("{HEADER}i,f,x,1,sat,ok,1,1\n"));
    }
    let meta = r#"{"limits": {"timeout_s": 20, "memory_mb": 100}, "hardware": {"cores": 8}}"#;
    sandbox.write("new/meta.json", meta);
    let ran = sandbox.succeeds("compare old new");
    ran.complains("timeout 10 s against 20 s")
        .complains("hardware differs: cores");
}

#[test]
fn a_new_version_is_shown_and_a_floating_tool_may_round_differently() {
    let sandbox = Sandbox::new();
    let header =
        "instance,family,backend,verdict,status,wall_s,optimum,attained,tool_version,fragment";
    for (name, version, third) in [("old", "v1", "1/3"), ("new", "v2", "33333333/100000000")] {
        let rows = format!(
            "a,f,x,sat,ok,1,{third},true,{version},LP\nb,f,x,sat,ok,1,inf,false,{version},LP\n"
        );
        campaign(&sandbox, name, format!("{header}\n{rows}"));
        let meta = r#"{"backends": [{"name": "x", "label": "My Solver", "tolerance": 1e-7}]}"#;
        sandbox.write(format!("{name}/meta.json"), meta);
    }
    sandbox
        .run("compare old new")
        .exits(0)
        .prints("x: v1 -> v2");
    sandbox.succeeds("report new --subject x --out report");
    assert!(sandbox.read("report/summary.csv").contains("My Solver"));
}
