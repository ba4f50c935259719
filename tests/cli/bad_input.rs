//! A bad file gets its cause and status 2, and stops nothing else.

use crate::support::{Sandbox, sat};

const RESET: &str = "vars a\nrules\na >= 1 -> a' = 0;\ninit a = 1\ntarget a >= 2\n";

/// Each file's name, its bytes, and a word of its cause.
const BAD: [(&str, &[u8], &str); 8] = [
    ("empty.mms", b"", "empty"),
    ("binary.mms", b"\x7fELF\x02\x01\0\0\0\0\x03\0\xff", "binary"),
    ("unfinished.mms", b"vars x\nmode up: x' =", "2:"),
    (
        "endless.mps",
        b"NAME\nROWS\n N c\nCOLUMNS\n x c 1\n",
        "ENDATA",
    ),
    ("name.mms", b"vars x, x\ncheck true\n", "`x`"),
    (
        "value.mms",
        b"vars x\nstart x = 1, x = 2\ncheck true\n",
        "`x`",
    ),
    ("checkless.mms", b"vars x\n", "no check"),
    ("reset.spec", RESET.as_bytes(), "reset"),
];

#[test]
fn check_names_the_cause_and_goes_on() {
    let sandbox = Sandbox::with_model(&sat(""));
    for (name, bytes, cause) in BAD {
        sandbox.write(name, bytes);
        let ran = sandbox.run(&format!("check {name} m.mms")).exits(2);
        assert_eq!(ran.stdout, "sat m.mms:1\n");
        let (_, after_name) = ran.stderr.split_once(name).expect(&ran.stderr);
        assert!(after_name.contains(cause), "{}", ran.stderr);
    }
}

#[test]
fn odd_but_legal_models_are_checked() {
    let model =
        b"# caf\xe9\nvars x\nmode up: x' = 1\nzone none: 2 <= x <= 1\ncheck F none expect unsat\n";
    let sandbox = Sandbox::new();
    sandbox.write("m.mms", model);
    sandbox.write(
        "crossed.mps",
        "NAME\nROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n LO b x 2\n UP b x 1\nENDATA\n",
    );
    sandbox.prints("check m.mms crossed.mps", "unsat crossed.mps:");
}

#[test]
fn a_campaign_gives_bad_files_rows_and_completes() {
    let sandbox = Sandbox::new();
    for (name, bytes, _) in BAD {
        sandbox.write(format!("in/{name}"), bytes);
    }
    sandbox.write("in/good.mms", sat(""));
    let command = "run in absent.mms --backend exact --backend minilp --out out";
    for _ in 0..2 {
        sandbox.refuses(command, "reset.spec");
        let rows = sandbox.table("out/runs.csv");
        assert_eq!(rows.len(), 2 * (BAD.len() + 2));
        for row in rows {
            let is_good = row["instance"] == "good.mms:1";
            assert_eq!(row["status"], if is_good { "ok" } else { "refused" });
            assert_eq!(row["reason"].is_empty(), is_good);
        }
    }
}

#[test]
fn a_bad_file_never_masks_a_finding() {
    let sandbox = Sandbox::with_model(&sat("expect unsat"));
    sandbox.write("empty.mms", "");
    sandbox.fails("run empty.mms m.mms --backend exact --out out");
}

#[test]
fn bad_usage_of_run_starts_nothing() {
    let sandbox = Sandbox::with_model(&sat(""));
    for (arguments, message) in [
        ("smok", "smoke"),
        ("tmp", "no model"),
        ("m.mms --backend exakt", "no back end `exakt`"),
        ("m.mms --backend x=no-such-program", "not installed"),
        ("m.mms --backend exact=true", "cannot name"),
        ("m.mms --backend ../x=true", "cannot name"),
        ("m.mms --backend x=true --backend x=false", "two different"),
        ("m.mms --backend \"x=echo '\"", "cannot be split"),
        ("m.mms --shard 0/2", "1 <= I <= N"),
        ("m.mms --shard 3/2", "1 <= I <= N"),
        ("m.mms --jobs 0", "--jobs"),
        ("m.mms --fail-on nothing", "numerical"),
    ] {
        sandbox.refuses(&format!("run {arguments} --out out"), message);
        assert!(!sandbox.path("out").exists());
    }
}
