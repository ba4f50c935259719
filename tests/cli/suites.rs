//! What a campaign runs, and what its instances are called.

use std::collections::BTreeSet;

use crate::support::{Sandbox, project, sat};

#[test]
fn smoke_runs_anywhere_and_finds_only_numerical_faults() {
    let sandbox = Sandbox::new();
    let ran = sandbox.prints("run smoke --timeout 100 --out out", "numerical");
    assert_eq!(
        ran.stderr.contains("`highs` is not installed"),
        !cfg!(feature = "highs")
    );
    let families = BTreeSet::from_iter(sandbox.runs("family"));
    for family in [
        "subset-sum",
        "cvp",
        "lp",
        "inhibitor",
        "random",
        "heating",
        "float",
    ] {
        assert!(families.contains(family), "{family}");
    }
    let rows = sandbox.table("out/runs.csv");
    for row in rows.iter().filter(|row| row["backend"] == "certified") {
        assert_eq!(row["status"], "ok", "{row:?}");
    }
}

#[test]
fn each_built_in_suite_is_its_file() {
    for suite in ["smoke", "nightly", "paper"] {
        let sandbox = Sandbox::new();
        let flags = "--backend 'a=echo unknown' --shard 1/100 --repeat 1 --out out";
        sandbox.succeeds(&format!("run {suite} {flags}"));
        let rows = sandbox.read("out/runs-1-of-100.csv");
        let file = project(&format!("corpora/{suite}.toml"));
        sandbox.succeeds(&format!("run {file} {flags}"));
        assert_eq!(sandbox.read("out/runs-1-of-100.csv"), rows);
    }
}

#[test]
fn a_suite_of_format_1_names_instances_back_ends_and_limits() {
    let sandbox = Sandbox::new();
    sandbox.write("suites/models/a.mms", sat(""));
    sandbox.write("suites/models/old/b.mms", sat(""));
    sandbox.write(
        "suites/s.toml",
        "suite = 1
         backends = ['exact']
         optional_backends = ['absent=no-such-program']
         timeout = 7
         memory = 900
         repeat = 1
         depth = 3
         paths = ['models']
         exclude = ['models/old']
         [[generate]]
         family = 'cvp'
         params = { gates = { from = 2, to = 4, times = 2 }, answer = 'sat' }
         seeds = 5
         skip_after_timeout = 'gates'",
    );
    sandbox.warns("run suites/s.toml --out out", "`absent` is not installed");
    assert_eq!(
        sandbox.runs("instance family params seed backend"),
        [
            "models/a.mms:1 models   exact",
            "cvp/answer=sat,gates=2/5:1 cvp answer=sat,gates=2 5 exact",
            "cvp/answer=sat,gates=4/5:1 cvp answer=sat,gates=4 5 exact",
        ]
    );
    let meta: serde_json::Value = serde_json::from_str(&sandbox.read("out/meta.json")).unwrap();
    assert_eq!([&meta["format"], &meta["depth"]], [1, 3]);
    assert_eq!(meta["limits"]["timeout_s"], 7.0);
    assert_eq!(meta["limits"]["memory_mb"], 900);
}

#[test]
fn a_mistake_in_a_suite_is_named_before_anything_runs() {
    let sandbox = Sandbox::with_model(&sat(""));
    for (suite, message) in [
        ("paths = ['m.mms']", "suite = 1"),
        ("suite = 2\nnew = true", "format 2"),
        ("suite = 1", "no instances"),
        ("suite = 1\npaths = ['m.mms']\ntimeuot = 1", "timeuot"),
        ("suite = 1\npaths = ['m.mms']\ntimeout = -1", "positive"),
        ("suite = 1\npaths = ['m.mms']\nexclude = ['n.mms']", "n.mms"),
        ("suite = 1\n[[generate]]\nfamily = 'cpv'", "no family"),
        (
            "suite = 1\n[[generate]]\nfamily = 'cvp'\nparams.gates = [1, 0]",
            "cannot be `0`",
        ),
    ] {
        sandbox.write("s.toml", suite);
        sandbox
            .refuses("run s.toml --out out", "s.toml")
            .complains(message);
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn files_of_one_name_stay_apart_and_one_file_runs_once() {
    let sandbox = Sandbox::new();
    for file in ["a/m.mms", "a/deep/n.MMS", "b/m.mms", "b/notes.txt"] {
        sandbox.write(file, sat(""));
    }
    sandbox.succeeds("run a b ./b/m.mms --backend exact --out out");
    assert_eq!(
        sandbox.runs("instance"),
        ["deep/n.MMS:1", "a/m.mms:1", "b/m.mms:1"]
    );
}

#[test]
fn a_campaign_does_not_run_its_own_findings() {
    let sandbox = Sandbox::with_model(&sat("expect unsat"));
    for _ in 0..2 {
        sandbox.fails("run . --backend exact --out out");
        assert_eq!(sandbox.runs("instance"), ["m.mms:1"]);
    }
}

#[test]
fn a_name_that_looks_like_a_formula_stays_text() {
    let sandbox = Sandbox::new();
    sandbox.write("in/=1+1 <b>&_%$#.mms", sat("expect unsat"));
    for _ in 0..2 {
        sandbox.fails("run in --backend exact --out out");
        assert_eq!(sandbox.runs("instance"), ["'=1+1 <b>&_%$#.mms:1"]);
        assert_eq!(sandbox.disagreements("instance"), sandbox.runs("instance"));
    }
}

#[test]
fn larger_instances_are_skipped_after_a_timeout_unless_that_is_off() {
    let sandbox = Sandbox::new();
    let group = "[[generate]]\nfamily = 'cvp'\nparams.gates = [3, 2]\nskip_after_timeout = 'gates'";
    sandbox.write("s.toml", format!("suite = 1\n{group}"));
    let command = "run s.toml --backend 'slow=sleep 100' --timeout 0.05 --out out --fresh";
    sandbox.succeeds(command);
    assert_eq!(
        sandbox.runs("params status"),
        ["gates=2 timeout", "gates=3 skipped"]
    );
    sandbox.warns(&format!("{command} --no-skip --jobs 9999"), "9999 jobs");
    assert_eq!(sandbox.runs("status"), ["timeout"; 2]);
}
