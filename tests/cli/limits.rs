//! Whatever is too slow or too large ends in a plain answer.

use std::fmt::Write;
use std::fs::File;

use crate::support::{Sandbox, sat};

const LINE: &str = "vars x\nmode up: x' = 1\nmode down: x' = -1\ncheck F (x >= 1)\n";
const UNION: &str = "vars x\nmode up: x' = 1\ncheck ((x <= 1) | (x >= 1)) U (x >= 2)\n";
const HEADER: &str = "instance,family,backend,verdict,status,wall_s\n";

#[test]
fn the_timeout_covers_a_read_that_never_ends() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.shell("mkfifo stuck").exits(0);
    for command in [
        "check stuck",
        "check stuck --backend z3",
        "replay stuck plan",
        "replay m.mms stuck",
    ] {
        sandbox
            .gives_up(&format!("{command} --timeout 0.1"))
            .prints(":1 timeout while reading");
    }
    for command in [
        "plot stuck --out m.svg",
        "plot m.mms --schedule stuck --out m.svg",
        "explain stuck",
        "convert stuck --to smt2",
    ] {
        sandbox
            .gives_up(&format!("{command} --timeout 0.1"))
            .complains("timeout while reading");
    }
}

/// The export has a row for each mode and each pair of waypoints, which is terabytes in all.
fn with_endless_export() -> Sandbox {
    let modes = (0..500).map(|mode| format!("mode m{mode}: x' = {mode}\n"));
    let visits = Vec::from_iter((0..3000).map(|point| format!("F (x = {point})")));
    let (modes, formula) = (String::from_iter(modes), visits.join(" & "));
    Sandbox::with_model(&format!("vars x\n{modes}check {formula}\n"))
}

#[test]
fn the_timeout_covers_the_export() {
    let sandbox = with_endless_export();
    sandbox
        .gives_up("check m.mms --backend z3 --timeout 0.2")
        .prints("timeout");
    sandbox
        .gives_up("convert m.mms --to smt2 --timeout 0.2")
        .complains("timeout");
    sandbox.succeeds("run m.mms --backend z3 --timeout 0.2 --memory 16000 --out out");
    assert_eq!(
        sandbox.runs("status reason"),
        ["timeout while exporting the instance: timeout"]
    );
}

#[test]
fn of_astronomical_repeats_the_beginning_is_followed() {
    let sandbox = Sandbox::with_model(LINE);
    let (open, close) = (
        "repeat 1e10000 {\nup for 1\n".repeat(999),
        "}\n".repeat(999),
    );
    sandbox.write(
        "plan",
        format!("schedule 1\n{open}down for 1\n{close}loop {{\nup for 1\n}}\n"),
    );
    let run = |line: &str| sandbox.shell(&format!("ulimit -v 1000000; modecheck {line}"));
    run("replay m.mms plan").exits(0).prints("true");
    run("replay m.mms plan --formula 'G (x <= 9)'")
        .exits(1)
        .prints("time 9");
    run("replay m.mms plan --formula 'G (x >= 0)' --trace")
        .exits(3)
        .prints("too long")
        .prints("cut after");
    run("plot m.mms --schedule plan --out m.svg")
        .exits(0)
        .complains("only its beginning");
    sandbox.has_text("m.svg", "true on this schedule");
}

#[test]
fn the_depth_has_a_limit() {
    let sandbox = Sandbox::with_model(UNION);
    for command in [
        "check m.mms --backend z3 --timeout 1",
        "convert m.mms --to smt2",
        "run m.mms --out out",
        "hunt --for 1s --out out",
        "shrink m.mms",
    ] {
        sandbox.refuses(&format!("{command} --depth 10001"), "limit of 10000");
    }
    sandbox.write("s.toml", "suite = 1\npaths = ['m.mms']\ndepth = 10001");
    sandbox.refuses("run s.toml --out out", "limit of 10000");
    sandbox.succeeds("convert m.mms --to smt2 --depth 10000");
    let forked = "--formula '(((x <= 1) | (x >= 1)) U (x >= 2)) & F (x = 7)'";
    sandbox.refuses(
        &format!("convert m.mms --to smt2 --depth 10000 {forked}"),
        "over 1000 waypoints",
    );
}

#[test]
fn a_whole_suite_has_a_limit() {
    let table = |seeds: &str| format!("[[generate]]\nfamily = 'cvp'\nseeds = {seeds}\n");
    let range = "{ from = 1, to = 900000 }";
    for (tables, cause) in [
        (table(range).repeat(2), "1000000 instances in all"),
        (table(range).repeat(9000), "1000000 instances in all"),
        (table(&format!("[{}]", [range; 9000].join(","))), "in all"),
        (
            table("{ from = -9223372036854775808, to = 9223372036854775807 }"),
            "in all",
        ),
        (table(&format!("[{}]", "1,".repeat(3_000_000))), "4 MiB"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("s.toml", format!("suite = 1\n{tables}"));
        let ran = sandbox.shell("ulimit -v 400000; modecheck run s.toml --out out");
        ran.exits(2).complains(cause);
    }
}

#[test]
fn the_input_of_a_report_has_limits() {
    let sandbox = Sandbox::new();
    let pad = |name: &str, megabytes: u64| {
        let file = File::options().write(true).open(sandbox.path(name));
        file.unwrap().set_len(megabytes << 20).unwrap();
    };
    for folder in ["huge", "line", "meta"] {
        sandbox.write(
            format!("{folder}/runs.csv"),
            format!("{HEADER}a,f,x,sat,ok,1\n"),
        );
    }
    sandbox.write("meta/meta.json", "{}");
    pad("huge/runs.csv", 513);
    pad("line/runs.csv", 200);
    pad("meta/meta.json", 200);
    let rows = (0..=200).map(|backend| format!("a,f,b{backend},sat,ok,1\n"));
    sandbox.write(
        "many/runs.csv",
        HEADER.to_owned() + &String::from_iter(rows),
    );
    sandbox.shell("mkdir pipe; mkfifo pipe/runs.csv").exits(0);
    for (input, cause) in [
        ("huge", "limit of 512 MB"),
        ("huge/runs.csv", "limit of 512 MB"),
        ("huge --max-input 2000", "a line past the limit"),
        ("line", "a line past the limit"),
        ("meta", "limit of 16 MB"),
        ("many", "limit of 200 back ends"),
        ("pipe", "not a regular file"),
    ] {
        sandbox.refuses(&format!("report {input} --out page"), cause);
        let old = input.split(' ').next().unwrap();
        sandbox.refuses(&format!("compare {old} {input}"), cause);
    }
    assert!(!sandbox.path("page").exists());
}

/// Runs some commands under each `ulimit`. Each must succeed or name the limit, and must succeed
/// under the last limit. Returns the number of refusals.
fn sweep(flag: char, limits: &[u32]) -> usize {
    let sandbox = Sandbox::with_model(&sat(""));
    let mut refusals = 0;
    for limit in limits {
        for command in [
            "check m.mms --timeout 60",
            "check m.mms --backend minilp",
            "run m.mms --backend exact --backend 'a=echo sat' --out out --fresh",
            "hunt --instances 2 --jobs 2 --family cvp --backend exact --out out --fresh",
        ] {
            let ran = sandbox.shell(&format!("ulimit -{flag} {limit}; modecheck {command}"));
            assert!(
                !ran.stderr.contains("panicked"),
                "{limit}: {command}: {ran:?}"
            );
            if ran.code != Some(0) {
                assert_ne!(Some(limit), limits.last(), "{command}: {ran:?}");
                ran.exits(2).complains(&format!("ulimit -{flag}"));
                refusals += 1;
            }
        }
    }
    refusals
}

#[cfg(target_os = "linux")]
#[test]
fn a_low_limit_on_memory_is_named() {
    sweep('v', &[50_000, 80_000, 110_000, 150_000, 200_000, 4_000_000]);
}

#[test]
fn a_low_limit_on_open_files_is_named() {
    assert!(sweep('n', &[6, 10, 14, 20, 28, 36, 128]) > 0);
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_runs_out_in_the_middle_of_the_work_is_named() {
    let script = "ulimit -v 300000; modecheck convert m.mms --to smt2 --timeout 100 > /dev/null";
    with_endless_export()
        .shell(script)
        .exits(2)
        .complains("ulimit -v");
}

#[test]
fn a_run_reads_its_own_check_and_not_the_whole_file() {
    let mut model = sat("");
    (2..=40).for_each(|bound| writeln!(model, "check F (x >= {bound})").unwrap());
    let sandbox = Sandbox::with_model(&model);
    // The mock overwrites the file, so any later run that read it again would fail.
    let spoiler = sandbox.mock("spoiler", "echo spoilt > m.mms; echo sat");
    sandbox.succeeds(&format!("run m.mms {spoiler} --backend exact --out out"));
    assert_eq!(sandbox.runs("status"), ["ok"; 80]);
}
