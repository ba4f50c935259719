//! A back end that misbehaves spoils only its own row, and leaves no process behind.
#![cfg(target_os = "linux")]

use std::os::unix::process::ExitStatusExt;
use std::path::Path;

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use crate::support::{Row, Sandbox, sat, wait_until};

/// Starts a child, an orphan and a daemon, which all ignore signals, and lists their ids in `pids`.
const FAMILY: &str = "trap '' TERM INT HUP
echo $$ >> pids
sleep 100 & echo $! >> pids
(sleep 100 & echo $! >> pids)
setsid sh -c 'sleep 100 & echo $! >> pids'
";

/// Holds 100 MB until it is killed: `dd` cannot write its buffer to a pipe that is never read.
const HOG: &str = "dd if=/dev/zero bs=100M count=1 | sleep 100";

fn family_is_gone(sandbox: &Sandbox) -> bool {
    let pids = sandbox.read("pids");
    assert_eq!(pids.lines().count(), 4);
    pids.lines()
        .all(|pid| !Path::new("/proc").join(pid).exists())
}

/// Runs a script as a back end and returns its row. The next back end must still get its turn.
fn row_of(sandbox: &Sandbox, script: &str, flags: &str, code: i32) -> Row {
    let mock = sandbox.mock("mock", script);
    let command = format!("run m.mms {mock} --backend 'next=echo sat' {flags} --out out --fresh");
    sandbox.run(&command).exits(code);
    let mut rows = sandbox.table("out/runs.csv");
    assert_eq!(rows.len(), 2);
    // On a busy machine even `echo` can miss a short limit.
    let is_late = rows[1]["status"] == "timeout" && number(&rows[1], "wall_s") >= 1.0;
    assert!(rows[1]["status"] == "ok" || is_late, "{rows:?}");
    rows.remove(0)
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn each_way_to_fail_has_its_status() {
    let sandbox = Sandbox::with_model(&sat(""));
    let orphan_hog = format!("({HOG} &); sleep 100");
    for (script, flags, status, reason, code) in [
        (
            "echo oops >&2; exit 3",
            "",
            "crash",
            "status 3 with no verdict: oops",
            1,
        ),
        ("kill -SEGV $$", "", "crash", "SIGSEGV", 1),
        ("true", "", "crash", "no verdict", 1),
        ("sleep 100", "--timeout 1", "timeout", "", 0),
        ("kill -STOP $$", "--timeout 1", "timeout", "", 0),
        (
            "yes | head -c 200M; sleep 100",
            "--timeout 1",
            "timeout",
            "",
            0,
        ),
        (HOG, "--memory 50", "memout", "", 0),
        (&orphan_hog, "--memory 50", "memout", "", 0),
        (
            "echo std::bad_alloc >&2; kill -ABRT $$",
            "",
            "memout",
            "bad_alloc",
            0,
        ),
    ] {
        let row = row_of(&sandbox, script, flags, code);
        assert_eq!(
            (&*row["status"], &*row["verdict"]),
            (status, ""),
            "{script}"
        );
        assert!(row["reason"].contains(reason), "{row:?}");
    }
}

#[test]
fn a_built_in_back_end_is_held_to_the_limits_too() {
    let sandbox = Sandbox::with_model(&sat(""));
    // Both limits are too low for any process to start.
    for (limit, status) in [("--timeout 1e-9", "timeout"), ("--memory 1", "memout")] {
        let command =
            format!("run m.mms --backend exact --backend minilp {limit} --out out --fresh");
        sandbox.succeeds(&command);
        assert_eq!(sandbox.runs("status"), [status; 2]);
    }
}

#[test]
fn no_descendant_outlives_its_run() {
    for (ending, status) in [("echo sat", "ok"), ("sleep 100", "timeout")] {
        let sandbox = Sandbox::with_model(&sat(""));
        // On a busy machine the timeout can come before all four have started, so it is raised.
        let is_complete = |flags: &str| {
            let row = row_of(&sandbox, &format!(": > pids\n{FAMILY}{ending}"), flags, 0);
            sandbox.lines_in("pids") == 4 && row["status"] == status
        };
        let limits = ["--timeout 1", "--timeout 8", "--timeout 64"];
        assert!(limits.into_iter().any(is_complete) && family_is_gone(&sandbox));
    }
}

#[test]
fn no_descendant_or_temporary_file_outlives_the_harness() {
    // Under `nohup` a child would inherit an ignored SIGHUP. A handler is not inherited.
    signal_hook::flag::register(Signal::SIGHUP as i32, Default::default()).unwrap();
    for signal in [
        Signal::SIGINT,
        Signal::SIGTERM,
        Signal::SIGHUP,
        Signal::SIGKILL,
    ] {
        let sandbox = Sandbox::with_model(&sat(""));
        let mock = sandbox.mock("mock", &format!("{FAMILY}sleep 100"));
        let mut campaign = sandbox.spawn(&format!(
            "run m.mms --backend 'a=echo sat' {mock} --out out"
        ));
        wait_until(|| sandbox.lines_in("pids") == 4);
        killpg(Pid::from_raw(campaign.id().cast_signed()), signal).unwrap();
        assert_eq!(campaign.wait().unwrap().signal(), Some(signal as i32));
        wait_until(|| family_is_gone(&sandbox));
        wait_until(|| sandbox.path("tmp").read_dir().unwrap().next().is_none());
        assert_eq!(sandbox.runs("backend"), ["a"]);
    }
}

#[test]
fn time_and_memory_cover_the_whole_tree() {
    let sandbox = Sandbox::with_model(&sat(""));
    // The orphan spins until the kernel has charged it 30 hundredths of a second.
    let spin = "until read s < /proc/$$/stat; set -- $s; [ $((${14} + ${15})) -ge 30 ]; do :; done";
    sandbox.write("spin.sh", spin);
    let orphan = "(sh spin.sh &) | cat; echo sat";
    assert!(number(&row_of(&sandbox, orphan, "", 0), "cpu_s") > 0.29);

    // Each is under the limit and their sum is over it. They hold the memory until they are killed.
    let row = row_of(&sandbox, &format!("{HOG} & {HOG}"), "--memory 190", 0);
    assert!(row["status"] == "memout" && number(&row, "peak_mb") > 190.0);
}

#[test]
fn peak_memory_does_not_depend_on_the_size_of_the_harness() {
    let sandbox = Sandbox::with_model(&sat(""));
    // The harness holds the descriptions of all tools, and no process that it starts does.
    let label = "x".repeat(100 << 20);
    sandbox.write(
        "ballast.toml",
        format!("[tool.unused]\ncommand = 'true'\nlabel = '{label}'"),
    );
    let mock = sandbox.mock("mock", "grep VmRSS /proc/$HARNESS/status > size; echo sat");
    let script =
        format!("HARNESS=$$ exec modecheck run m.mms {mock} --tools ballast.toml --out out");
    sandbox.shell(&script).exits(0);
    let harness_kb = sandbox.read("size").replace(|c: char| !c.is_numeric(), "");
    assert!(harness_kb.parse::<u32>().unwrap() > 100 << 10);
    assert!(number(&sandbox.table("out/runs.csv")[0], "peak_mb") < 50.0);
}

#[test]
fn pages_that_forks_share_count_once() {
    let sandbox = Sandbox::with_model(&sat(""));
    let script = "perl -e '$x = q(x); $x x= 60 << 20; for (1..5) { fork or sleep 100 } sleep 1; print qq(sat\\n)'";
    let row = row_of(&sandbox, script, "--memory 200", 0);
    assert_eq!(row["status"], "ok");
    assert!((60.0..200.0).contains(&number(&row, "peak_mb")), "{row:?}");
}
