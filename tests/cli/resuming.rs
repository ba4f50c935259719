//! No row is lost, torn or repeated, and no stale row counts.

use std::time::Duration;

use crate::support::{BINARY, Ran, Row, Sandbox, sat, unsat, wait_until};

/// The liar runs first, so its rows must be corrected on disk when the other back ends refute it.
const CAMPAIGN: &str = "run s.toml --backend 'liar=sh liar.sh' --backend exact --backend minilp";
const ROWS: usize = 3 * 60;
/// Always says `sat`. If the file `stop` exists, it blocks once `out/runs.csv` has that many lines.
const LIAR: &str = "[ -e stop ] && [ $(wc -l < out/runs.csv) -ge $(cat stop) ] && sleep 100
echo sat";

fn with_suite() -> Sandbox {
    let sandbox = Sandbox::with_model(&(unsat("") + "check true\ncheck false\ncheck F true\n"));
    let group = "[[generate]]\nfamily = 'random'\nseeds = { from = 1, to = 56 }";
    sandbox.write("s.toml", format!("suite = 1\npaths = ['m.mms']\n{group}"));
    sandbox.write("liar.sh", LIAR);
    sandbox
}

/// The rows of both tables of these shards, in order and without their measurements.
fn contents(sandbox: &Sandbox, folder: &str, suffixes: &[&str]) -> Vec<Row> {
    let mut rows = Vec::new();
    for table in ["runs", "disagreements"] {
        for suffix in suffixes {
            rows.extend(sandbox.table(&format!("{folder}/{table}{suffix}.csv")));
        }
    }
    for row in &mut rows {
        let measured = ["peak_mb", "instructions"];
        row.retain(|column, _| !column.ends_with("_s") && !measured.contains(&column.as_str()));
    }
    rows.sort();
    rows
}

/// The rows of the same campaign when nothing interrupts it.
fn left_alone(sandbox: &Sandbox) -> Vec<Row> {
    sandbox.fails(&format!("{CAMPAIGN} --out alone"));
    assert_eq!(sandbox.table("alone/runs.csv").len(), ROWS);
    contents(sandbox, "alone", &[""])
}

#[test]
fn twenty_kills_change_no_row() {
    let sandbox = with_suite();
    let command = format!("{CAMPAIGN} --jobs 2 --out out");
    for kill in 0..20 {
        // The liar blocks a dozen rows later, so the campaign cannot end before it is killed.
        let rows = kill * ROWS / 25;
        sandbox.write("stop", (rows + 12).to_string());
        sandbox.kill_when(&command, || {
            std::thread::sleep(Duration::from_micros(kill as u64 * 7919 % 3000));
            sandbox.lines_in("out/runs.csv") >= rows
        });
    }
    std::fs::remove_file(sandbox.path("stop")).unwrap();
    sandbox.fails(&command);
    assert_eq!(contents(&sandbox, "out", &[""]), left_alone(&sandbox));
}

#[test]
fn a_full_disk_stops_a_campaign_that_then_resumes() {
    let sandbox = with_suite();
    let command = format!("{CAMPAIGN} --out out");
    for (signal, blocks) in [("''", 0), ("''", 5), ("-", 9), ("''", 17)] {
        let ran = sandbox.shell(&format!(
            "trap {signal} XFSZ; ulimit -f {blocks}; modecheck {command}"
        ));
        assert!(!matches!(ran.code, Some(0 | 1)), "{ran:?}");
    }
    assert!((2..ROWS).contains(&sandbox.lines_in("out/runs.csv")));
    sandbox.fails(&command);
    assert_eq!(contents(&sandbox, "out", &[""]), left_alone(&sandbox));
}

#[test]
fn three_shards_at_once_add_up_to_the_whole() {
    let sandbox = with_suite();
    let shards = [1, 2, 3].map(|i| sandbox.spawn(&format!("{CAMPAIGN} --shard {i}/3 --out out")));
    for mut shard in shards {
        assert_eq!(shard.wait().unwrap().code(), Some(1));
    }
    let whole = left_alone(&sandbox);
    let suffixes = ["-1-of-3", "-2-of-3", "-3-of-3"];
    assert_eq!(contents(&sandbox, "out", &suffixes), whole);

    sandbox.fails(&format!("{CAMPAIGN} --shard 2/3 --out out --fresh"));
    assert_eq!(contents(&sandbox, "out", &suffixes), whole);
    let tonight = format!("{CAMPAIGN} --shard 2/3 --timeout 9 --out out");
    sandbox.refuses(&tonight, "--fresh");
    sandbox.fails(&format!("{tonight} --fresh"));
    assert!(!sandbox.path("out/runs-1-of-3.csv").exists());
}

#[test]
fn a_finished_campaign_runs_nothing_again_but_can_grow() {
    let sandbox = Sandbox::with_model(&sat(""));
    let counter = sandbox.mock("counter", "echo >> calls; echo sat");
    let command = format!("run m.mms {counter} --out out");
    sandbox.succeeds(&command);
    let before = sandbox.read("out/runs.csv");
    sandbox.succeeds(&command);
    assert_eq!(
        (sandbox.lines_in("calls"), sandbox.read("out/runs.csv")),
        (1, before)
    );

    sandbox.succeeds(&format!("{command} --backend exact --repeat 2"));
    assert_eq!(sandbox.lines_in("calls"), 2);
    assert_eq!(sandbox.runs("evidence"), ["certificate"; 4]);
    sandbox.run(&command).exits(2);
}

#[test]
fn rows_count_only_for_the_same_model_back_end_and_limits() {
    for (file, text, flags, message) in [
        ("m.mms", &*unsat(""), "", "`m.mms:1` has changed"),
        ("m.mms", &sat(""), "--formula true", "`m.mms:1` has changed"),
        ("mock.sh", "echo unknown", "", "`mock` has changed"),
        ("m.mms", &sat(""), "--timeout 7", "limits"),
        ("m.mms", &sat(""), "--memory 700", "limits"),
        ("m.mms", &sat(""), "--shard 1/1", "shards"),
        ("out/runs.csv", "instance;backend\r\n", "", "columns"),
        ("out/meta.json", "", "", "meta.json"),
    ] {
        let sandbox = Sandbox::with_model(&sat(""));
        let command = format!(
            "run m.mms {} --out out",
            sandbox.mock("mock", "echo unknown;")
        );
        sandbox.succeeds(&command);
        sandbox.write("out/runs-notes.csv", "mine");
        sandbox.write(file, text);
        let rows = sandbox.read("out/runs.csv");
        sandbox
            .refuses(&format!("{command} {flags}"), message)
            .complains("--fresh");
        assert_eq!(sandbox.read("out/runs.csv"), rows);
        sandbox.succeeds(&format!("{command} {flags} --fresh"));
        assert_eq!(sandbox.read("out/runs-notes.csv"), "mine");
    }
}

#[test]
fn rows_count_only_for_the_same_binary() {
    let sandbox = Sandbox::with_model(&sat(""));
    let command = "run m.mms --backend exact --out out";
    sandbox.succeeds(command);
    // A shell makes the copy: running a file that this process wrote can fail with ETXTBSY.
    let copy = format!(
        "cp {} rebuilt && echo >> rebuilt",
        shell_words::quote(BINARY)
    );
    sandbox.shell(&copy).exits(0);
    let ran = sandbox
        .command(sandbox.path("rebuilt"), command)
        .output()
        .unwrap();
    Ran::from(ran).exits(2).complains("another binary");
}

#[test]
fn two_campaigns_cannot_write_one_shard() {
    let sandbox = Sandbox::with_model(&sat(""));
    let mock = sandbox.mock("mock", "echo > started; sleep 100");
    let command = format!("run m.mms {mock} --out out");
    let mut first = sandbox.spawn(&command);
    wait_until(|| sandbox.path("started").exists());
    for flags in ["", "--fresh", "--fresh --shard 1/2"] {
        sandbox.refuses(&format!("{command} {flags}"), "is writing");
    }
    first.kill().unwrap();
    first.wait().unwrap();
}

#[test]
fn a_script_behind_options_or_a_wrapper_is_part_of_its_back_end() {
    for start in ["sh -e mock", "env sh mock", "timeout 100 sh -u ./mock"] {
        let sandbox = Sandbox::with_model(&sat(""));
        let command = format!("run m.mms --backend 'mock={start} log' --out out");
        sandbox.write("mock", "echo sat | tee -a $1");
        sandbox.succeeds(&command);
        sandbox.succeeds(&command);
        sandbox.write("mock", "echo unsat");
        sandbox.refuses(&command, "has changed");
    }
}

#[test]
fn a_report_warns_of_a_shard_that_is_unfinished_or_outdated() {
    let sandbox = Sandbox::new();
    let write = |model: &str| (1..=6).for_each(|n| sandbox.write(format!("in/{n}.mms"), model));
    let run = |shard: u32| {
        let line = format!("run in --backend exact --shard {shard}/2 --fresh --out out");
        sandbox.succeeds(&line);
        sandbox.succeeds("report out --out page")
    };
    write(&sat(""));
    run(1);
    assert_eq!(run(2).stderr, "");
    write(&unsat(""));
    run(1).complains("different models");
    assert_eq!(run(2).stderr, "");

    let mock = sandbox.mock(
        "mock",
        "echo >> calls; [ $(wc -l < calls) = 1 ] || sleep 100; echo unsat",
    );
    let campaign = format!("run in {mock} --out part");
    sandbox.kill_when(&campaign, || sandbox.lines_in("calls") == 2);
    sandbox.warns("report part --out page", "not finished");
}

#[test]
fn starting_afresh_spares_inputs_and_other_peoples_folders() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.succeeds("run m.mms --backend exact --out out");
    sandbox.write("out/findings/mine.mms", sat(""));
    sandbox.refuses(
        "run out/findings --backend exact --out out --fresh",
        "would delete",
    );
    sandbox.write("out/meta.json", r#"{"a":1}"#);
    sandbox.refuses(
        "run m.mms --backend exact --out out --fresh",
        "not a campaign's",
    );
    assert_eq!(sandbox.read("out/findings/mine.mms"), sat(""));
}
