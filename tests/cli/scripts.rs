//! The scripts that run campaigns and fetch files, against stand-ins for what they call.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::thread;

use sha2::{Digest, Sha256};

use crate::support::{BINARY, Ran, Sandbox, cells, project, sat, unsat};

/// Runs a script with the sandbox's `bin` first on the `PATH`.
fn script(sandbox: &Sandbox, name: &str, arguments: &str) -> Ran {
    let script = project(&format!("scripts/{name}"));
    sandbox.shell(&format!(
        "chmod -R +x bin; PATH=$PWD/bin:$PATH MODECHECK=modecheck no_proxy=127.0.0.1 \
         {script} {arguments}"
    ))
}

/// Serves these files on 127.0.0.1 for as long as the tests run, and returns its address.
fn serve(files: &'static [(&str, &str)]) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let request = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
            let asked = request[0].split(' ').nth(1);
            let _ = match files.iter().find(|(path, _)| Some(*path) == asked) {
                Some((_, body)) => write!(stream, "HTTP/1.0 200 OK\r\n\r\n{body}"),
                None => write!(stream, "HTTP/1.0 404 Not Found\r\n\r\n"),
            };
        }
    });
    address
}

#[test]
fn fetch_public_keeps_only_files_with_the_listed_digest() {
    let mirror = serve(&[
        ("/a/b/c0/x%2By%20%26%20z.spec", "right"),
        ("/a/b/c0/changed.mps", "wrong"),
    ]);
    let sandbox = Sandbox::new();
    let digest = format!("{:x}", Sha256::digest("right"));
    let row = |file, path| format!("{file},a/b,c0,{path},MIT,{digest},sat\r\n");
    let good = "\u{feff}file,repository,commit,path,licence,sha256,answer\r\n".to_owned()
        + &row("nets/x.spec", "x+y & z.spec");
    let bad = row("mps/changed.mps", "changed.mps") + &row("mps/gone.mps", "gone.mps");
    let fetch = |list: &str| {
        sandbox.write("list.csv", list);
        let arguments = format!("--from {mirror} --list list.csv data");
        script(&sandbox, "fetch-public", &arguments)
    };

    fetch(&format!("{good}{bad}"))
        .exits(1)
        .prints("1 downloaded, 0 there already, 2 failed")
        .complains("changed.mps does not have the SHA-256")
        .complains("404");
    assert_eq!(sandbox.path("data/mps").read_dir().unwrap().count(), 0);
    fetch(good.trim_end()).exits(0).prints("1 there already");
    sandbox.write("data/nets/x.spec", "damaged");
    fetch(&good).exits(0).prints("1 downloaded");
    assert_eq!(sandbox.read("data/nets/x.spec"), "right");
    fetch("file;sha256\n").exits(2).complains("the columns");
}

/// A mock `sbatch` that runs an array's tasks in turn. It skips task 2 in as many submissions as
/// the file `deaths` says, as if the task had been killed.
const SBATCH: &str = r#"#!/usr/bin/env bash
for word; do [[ $word != --array=* ]] || array=${word#*=}; done
echo "$array" >> arrays
echo 1
[[ $array == *-* ]] && tasks=$(seq ${array/-/ }) || tasks=${array//,/ }
for task in $tasks; do
  [[ $task == 2 && $(wc -l < arrays) -le $(cat deaths) ]] || SLURM_ARRAY_TASK_ID=$task bash "$word"
done
"#;

fn with_sbatch(deaths: u32) -> Sandbox {
    let sandbox = Sandbox::with_model(&(sat("") + &"check F (x >= 2)\n".repeat(11)));
    sandbox.write("bin/sbatch", SBATCH);
    sandbox.write("deaths", deaths.to_string());
    sandbox
}

#[test]
fn slurm_submits_again_only_what_died_and_reports() {
    let sandbox = with_sbatch(1);
    let arguments = "--shards 3 --out 'my out' -- m.mms --backend 'a=echo sat $x'";
    script(&sandbox, "slurm", arguments).exits(0);
    assert_eq!(sandbox.read("arrays"), "1-3\n2\n");
    let rows = [1, 2, 3].map(|shard| sandbox.table(&format!("my out/runs-{shard}-of-3.csv")));
    assert_eq!(cells(&rows.concat(), "status"), ["ok"; 12]);
    assert!(sandbox.path("my out/report/report.html").exists());
}

#[test]
fn slurm_tells_a_finding_from_a_death_and_from_bad_input() {
    for (deaths, arguments, code, arrays) in [
        (0, "--backend 'liar=echo unsat' --backend exact", 1, "1-3\n"),
        (2, "--backend exact", 4, "1-3\n2\n"),
        (0, "--backend none", 2, "1-3\n1,2,3\n"),
    ] {
        let sandbox = with_sbatch(deaths);
        let arguments = format!("--shards 3 --tries 2 --out out -- m.mms {arguments}");
        script(&sandbox, "slurm", &arguments).exits(code);
        assert_eq!(sandbox.read("arrays"), arrays);
    }
    let fresh = "--shards 3 --out out -- m.mms --fresh";
    let refused = script(&with_sbatch(0), "slurm", fresh);
    refused.exits(2).complains("--fresh");
}

fn with_suite(keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    // It stands in for `cargo bench`.
    sandbox.write("bin/cargo", "#!/bin/sh\nexit $(cat \"$TMPDIR/cargo\")");
    // The script seeds its hunt with the time, so this fixes the seed.
    let date = "#!/bin/sh\n[ \"$1\" = +%s ] && echo 1 || command -p date \"$@\"";
    sandbox.write("bin/date", date);
    // The script bounds its hunt only by time, so this fixes the instances too. There are enough
    // for both verdicts to come up.
    let shorten = "[ $1 != hunt ] || set -- \"$@\" --instances 10";
    let wrapper = format!("#!/bin/sh\n{shorten}\nexec '{BINARY}' \"$@\"");
    sandbox.write("bin/modecheck", wrapper);
    sandbox.write("s.toml", format!("suite = 1\npaths = ['m.mms']\n{keys}"));
    sandbox
}

#[test]
fn a_night_is_compared_with_the_last_good_one() {
    let sandbox = with_suite("backends = ['exact']");
    let night = |model: &str, cargo: &str, flags: &str| {
        sandbox.write("m.mms", model);
        sandbox.write("tmp/cargo", cargo);
        let arguments = format!("--suite s.toml --hunt 1s {flags} home");
        script(&sandbox, "nightly", &arguments)
    };
    let last_good = || sandbox.path("home/last-good").read_link().unwrap();

    let two_checks = sat("") + "check true\n";
    let first = night(&two_checks, "0", "").exits(0);
    first
        .prints("NO BASELINE")
        .prints("hunt: ok")
        .prints("  exact: modecheck");
    let good = last_good();
    let broken = night(&sat(""), "101", "").exits(4);
    broken
        .prints("criterion: FAILED")
        .prints("compare: FAILED")
        .prints("lost instances (1)");
    let refuted = night(&sat("expect unsat"), "0", "--accept").exits(1);
    refuted.prints("campaign: FAILED").prints("compare: ok");
    assert_eq!(last_good(), good);

    night(&sat(""), "101", "--accept --no-criterion").exits(0);
    assert_ne!(last_good(), good);
    let page = sandbox.read("home/report/report.html");
    for night in [good, last_good()] {
        assert!(page.contains(night.file_name().unwrap().to_str().unwrap()));
    }
}

#[test]
fn a_lost_baseline_fails_the_night_until_that_is_accepted() {
    let sandbox = with_suite("backends = ['exact']");
    sandbox.write("m.mms", sat(""));
    sandbox.shell("mkdir home; ln -s nights/gone home/last-good");
    let night = |flags| {
        let arguments = format!("--suite s.toml --hunt 1m --no-criterion {flags} home");
        script(&sandbox, "nightly", &arguments).prints("NO BASELINE")
    };
    night("").exits(2).prints("nights/gone, is gone");
    night("--accept").exits(0);
    assert!(sandbox.path("home/last-good/campaign").exists());
}

#[test]
fn a_night_hunts_the_suites_own_solver_and_tells_each_finding_once() {
    let sandbox = with_suite("backends = ['mine']\n[tool.mine]\ncommand = 'sh mine.sh {}'");
    // The suite alone shows nothing wrong with this solver.
    sandbox.write("m.mms", unsat(""));
    sandbox.write("mine.sh", "echo unsat");
    let night = |flags| {
        let arguments = format!("--suite s.toml --hunt 1m --jobs 1 --no-criterion {flags} home");
        script(&sandbox, "nightly", &arguments)
    };
    let first = night("--accept-known").exits(1).prints("campaign: ok");
    let first = first
        .prints("hunt: FAILED")
        .prints("mine wrongly says unsat");
    let path = first
        .stdout
        .lines()
        .find(|it| it.contains("/hunt/findings/"));
    assert!(
        sandbox
            .path(path.unwrap().trim())
            .join("README.md")
            .exists()
    );

    night("")
        .exits(1)
        .prints("new findings: none\nknown findings: ");
    night("--accept-known").exits(0);
    sandbox.write("mine.sh", "echo unknown");
    night("--accept")
        .exits(2)
        .prints("NOT TESTED, for lack of any verdict: mine");
    sandbox.write("mine.sh", "exit 9");
    let crashing = night("--accept-known").exits(1);
    crashing
        .prints("m.mms:1: mine crashes")
        .prints("× mine crashes");
}

#[test]
fn slurm_spreads_a_hunt_and_merges_its_causes() {
    let sandbox = with_sbatch(1);
    let arguments = "--shards 3 --out 'my out' --hunt 1m -- --instances 2 --backend 'a=false {}'";
    let merged = || {
        let ran = script(&sandbox, "slurm", arguments).exits(1);
        ran.prints("new findings (1):");
        assert_eq!(sandbox.read("arrays"), "1-3\n2\n");
        sandbox.table("my out/causes.csv").remove(0)
    };
    let cause = merged();
    let table = |shard, name| sandbox.table(&format!("my out/hunts/{shard}-1/{name}.csv"));
    let count = |shard| table(shard, "causes")[0]["count"].parse::<u32>().unwrap();
    assert_eq!(cause["count"], (1..=3).map(count).sum::<u32>().to_string());
    assert!(sandbox.path("my out").join(&cause["finding"]).is_dir());
    assert_ne!(table(1, "runs")[0]["seed"], table(2, "runs")[0]["seed"]);
    assert_eq!(merged(), cause);
    let other = script(&sandbox, "slurm", &format!("--seed 2 {arguments}"));
    other.exits(2).complains("other arguments");
    script(
        &sandbox,
        "slurm",
        "--shards 3 --out c -- m.mms --backend exact",
    )
    .exits(0);
    let mixed = script(&sandbox, "slurm", "--shards 3 --out c --hunt 1m");
    mixed.exits(2).complains("holds a campaign");
}

#[test]
fn the_benchmark_prints_the_reports_of_its_suites() {
    let sandbox = Sandbox::new();
    sandbox.write("bin/nothing", "");
    sandbox.write("public/mps/best.mps", crate::linear::BEST);
    let arguments =
        "public --rows mps,disguised,harness --sizes 2 --peers cvc5 --harness-rows 7 --out b";
    script(&sandbox, "benchmark", arguments)
        .exits(0)
        .prints("Speed-up of certified over qsopt")
        .prints("Speed-up of certified over cvc5")
        .prints("Overhead for each of 8 runs: ");
    assert_eq!(sandbox.table("b/disguised/runs.csv").len(), 12);
    let query = "(declare-const x Real) (assert (< 0 x 1)) (check-sat)";
    sandbox.write("public/smt/a.smt2", query);
    let arguments = "public --rows smt,combinatorial --sizes 3 --peers yices,z3 --out b";
    script(&sandbox, "benchmark", arguments)
        .exits(0)
        .prints("Speed-up of certified over z3")
        .prints("on the model over that of yices on the query")
        .prints("| job-shop | 6 | ");
    let lacking = script(&sandbox, "benchmark", "--rows nets");
    lacking.exits(2).complains("scripts/fetch-public");
}
