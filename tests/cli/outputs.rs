//! No command destroys a file of the user's, or leaves one of its own cut short.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use crate::support::{Ran, Sandbox, sat, unsat};

const LIAR: &str = "--backend exact --backend 'liar=echo sat'";
const HUNT: &str = "hunt --instances 3 --jobs 1 --family cvp";

/// Every file under a folder, hidden ones too.
pub fn snapshot(sandbox: &Sandbox, folder: &str) -> BTreeMap<PathBuf, String> {
    let entries = walkdir::WalkDir::new(sandbox.path(folder)).into_iter();
    let files = entries.flatten().filter(|it| it.file_type().is_file());
    let read = |path: PathBuf| (path.clone(), fs::read_to_string(path).unwrap());
    files.map(|file| read(file.into_path())).collect()
}

impl Sandbox {
    /// Runs a script that must be refused for this cause, and must leave every file as it was.
    #[track_caller]
    fn refuses_safely(&self, script: &str, cause: &str) -> Ran {
        let before = snapshot(self, ".");
        let ran = self.shell(script).exits(2).complains(cause);
        assert_eq!(snapshot(self, "."), before, "{script}");
        ran
    }
}

/// A sandbox with a finished campaign in `out`, and the folder of its one finding.
fn with_finding() -> (Sandbox, String) {
    let sandbox = Sandbox::with_model(&unsat(""));
    sandbox.fails(&format!("run m.mms {LIAR} --out out"));
    let finding = format!("out/{}", sandbox.disagreements("finding")[0]);
    (sandbox, finding)
}

#[test]
fn a_campaign_does_not_adopt_a_folder_with_the_users_files_in_its_way() {
    let both = ["run m.mms --backend exact", HUNT];
    for (name, text, commands) in [
        ("findings/notes.txt", "mine", &both[..]),
        ("findings", "mine", &both),
        ("runs.csv", "date,km\n1,5\n", &both),
        ("runs-1-of-2.csv", "date,km\n", &both),
        ("disagreements.csv", "who,why\n", &both),
        ("meta.json", "not JSON", &both),
        ("meta.json", r#"{"format": 1}"#, &both),
        ("meta.json", r#"{"format": "tar"}"#, &both),
        ("progress.json", "{}", &both[..1]),
        ("causes.csv", "cause,effect\n", &both[1..]),
    ] {
        let sandbox = Sandbox::with_model(&sat(""));
        sandbox.write(format!("a/{name}"), text);
        for (command, flag) in commands.iter().flat_map(|it| [(it, ""), (it, "--fresh")]) {
            let script = format!("modecheck {command} --out a {flag}");
            sandbox.refuses_safely(&script, name.split('/').next().unwrap());
        }
    }
}

#[test]
fn a_copy_of_a_table_is_the_users() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.succeeds(&format!("{HUNT} --backend exact --out hunt"));
    sandbox.succeeds("run m.mms --backend exact --out out");
    let copy = "mkdir a b; cp hunt/causes.csv a; cp hunt/causes.csv out; cp out/runs.csv b";
    sandbox.shell(copy).exits(0);
    sandbox.refuses_safely(&format!("modecheck {HUNT} --out a"), "causes.csv");
    sandbox.refuses_safely("modecheck run m.mms --out b --fresh", "runs.csv");
    sandbox.succeeds("run m.mms --backend exact --out out --fresh");
    assert!(sandbox.path("out/causes.csv").exists());
}

#[test]
fn a_proof_is_not_replaced_by_the_lack_of_one() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.succeeds("check m.mms --certificate proof");
    let undecided = "--depth 0 --formula '((x <= 1) | (x >= 1)) U (x >= 2)'";
    sandbox
        .gives_up(&format!("check m.mms --certificate proof {undecided}"))
        .complains("left as it is");
    sandbox.prints("verify m.mms proof", "valid sat");
}

#[test]
fn a_campaign_shares_a_folder_with_other_files() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.write("causes.csv", "mine");
    for _ in 0..2 {
        sandbox.succeeds("run m.mms --backend exact --out . --fresh");
    }
    assert_eq!(sandbox.read("causes.csv"), "mine");
}

#[test]
fn starting_afresh_deletes_only_what_modecheck_wrote() {
    for shard in ["", "--shard 1/1"] {
        let sandbox = Sandbox::with_model(&unsat(""));
        let command = format!("run m.mms {LIAR} {shard} --out out --fresh");
        sandbox.fails(&command);
        let work = "cd out/findings; f=$(ls); cp -R $f keep-this; echo mine > notes.txt
            echo mine > $f/README.md; echo '# mine' >> $f/original.mms";
        sandbox.shell(work).exits(0);
        let mut kept = snapshot(&sandbox, "out/findings");
        kept.retain(|path, text| {
            text.contains("mine\n") || path.parent().unwrap().ends_with("keep-this")
        });

        sandbox.write("m.mms", sat(""));
        sandbox.warns(&command, "is kept");
        assert_eq!(snapshot(&sandbox, "out/findings"), kept);
    }
}

#[test]
fn starting_afresh_leaves_nothing_of_an_earlier_hunt() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.fails(&format!("{HUNT} {LIAR} --out out"));
    sandbox.succeeds("run m.mms --backend exact --out out --fresh");
    assert!(!sandbox.path("out/findings").exists() && !sandbox.path("out/causes.csv").exists());
}

#[test]
fn a_new_hunt_does_not_file_a_finding_among_the_users_notes() {
    let sandbox = Sandbox::new();
    let command = format!("{HUNT} {LIAR} --out out --fresh");
    sandbox.fails(&command);
    sandbox.write("out/findings/1-liar-soundness/README.md", "mine");
    sandbox.fails(&command).prints("findings/2-liar-soundness");
    let left = snapshot(&sandbox, "out/findings/1-liar-soundness");
    assert_eq!(Vec::from_iter(left.values()), ["mine"]);
}

#[test]
fn resuming_keeps_an_edited_finding() {
    let (sandbox, finding) = with_finding();
    let script = format!("{finding}/reproduce.sh");
    sandbox.write(&script, "mine");
    sandbox
        .fails(&format!("run m.mms {LIAR} --out out"))
        .complains("is not replaced");
    assert_eq!(sandbox.read(&script), "mine");
}

#[test]
fn a_campaign_is_discarded_only_for_one_that_can_run() {
    let (sandbox, finding) = with_finding();
    sandbox.write("bad.mms", "vars x\nmode up: y' = 1");
    sandbox.write("typo.toml", "suite = 1\npaths = ['m.mms', 'typo.mms']");
    sandbox.write(
        "own.toml",
        format!("suite = 1\npaths = ['{finding}/original.mms']"),
    );
    sandbox
        .shell(&format!("ln -s {finding}/original.mms link.mms"))
        .exits(0);
    for (arguments, cause) in [
        ("typo.mms", "typo.mms"),
        ("m.mms typo.mms", "typo.mms"),
        ("typo.toml", "typo.mms"),
        ("bad.mms", "unknown variable"),
        ("m.mms --formula 'F ('", "left as it is"),
        ("m.mms --check typo", "no check `typo`"),
        ("m.mms --backend typo", "no back end"),
        ("own.toml", "would delete"),
        ("link.mms", "would delete"),
    ] {
        sandbox.refuses_safely(
            &format!("modecheck run {arguments} --out out --fresh"),
            cause,
        );
    }
    for command in ["run m.mms", HUNT] {
        let script = format!("TMPDIR=/nowhere modecheck {command} --out out --fresh");
        sandbox.refuses_safely(&script, "temporary folder");
    }
    sandbox
        .run("run m.mms bad.mms --backend exact --out out --fresh")
        .exits(2);
    assert_eq!(sandbox.runs("status"), ["ok", "refused"]);
}

#[test]
fn shrink_replaces_only_its_own_report() {
    let shrink = |file: &str, out: &str| format!("modecheck shrink {file} {LIAR} --out {out}");
    for name in ["README.md", "shrunk.mms", "certificate.json", "lp.mps"] {
        let sandbox = Sandbox::with_model(&unsat(""));
        sandbox.write(name, "mine");
        sandbox.refuses_safely(&shrink("m.mms", "."), name);
    }
    let (sandbox, finding) = with_finding();
    for _ in 0..2 {
        sandbox.shell(&shrink("m.mms", "d")).exits(0);
        sandbox
            .shell(&shrink(&format!("{finding}/original.mms"), &finding))
            .exits(0);
    }
    sandbox.refuses_safely(&shrink("m.mms", &finding), "another model");
    sandbox.refuses_safely(&shrink("d/shrunk.mms", "d"), "the input");
    sandbox.shell("echo mine >> d/README.md").exits(0);
    sandbox.refuses_safely(&shrink("m.mms", "d"), "has changed");
    sandbox.refuses_safely(&shrink("m.mms", "m.mms/d"), "is a file");
}

#[test]
fn shrink_leaves_no_proof_of_an_earlier_model() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.succeeds("shrink m.mms --backend 'liar=echo unsat' --out d");
    assert!(sandbox.path("d/witness.schedule").exists());
    sandbox.write("m.mms", unsat(""));
    sandbox.succeeds(&format!("shrink m.mms {LIAR} --out d"));
    assert!(!sandbox.path("d/witness.schedule").exists());
}

#[test]
fn a_report_replaces_only_a_report() {
    let (sandbox, _) = with_finding();
    sandbox
        .shell("mkdir e; cp out/runs.csv e/summary.csv")
        .exits(0);
    sandbox.refuses_safely("modecheck report e/summary.csv --out e", "the input");
    for name in ["cactus.svg", "findings.csv", "tables.tex"] {
        sandbox.write(format!("{name}.d/{name}"), "mine");
        sandbox.refuses_safely(
            &format!("modecheck report out --out {name}.d"),
            "did not write",
        );
    }
    sandbox
        .shell("mkdir linked; ln -s ../m.mms linked/matrix.csv")
        .exits(0);
    sandbox.refuses_safely("modecheck report out --out linked", "matrix.csv");

    for clock in ["wall", "cpu"] {
        sandbox.succeeds(&format!("report out --out out --clock {clock}"));
    }
    sandbox.has_text("out/tables.md", "CPU time");
    sandbox.shell("echo '% mine' >> out/tables.tex").exits(0);
    sandbox.refuses_safely(
        "modecheck report out --out out",
        "tables.tex: it has changed",
    );
}

#[test]
fn an_output_is_known_by_what_it_is_and_not_by_its_name() {
    let sandbox = Sandbox::with_model(&sat(""));
    let set_up = "ln m.mms hard; ln -s m.mms soft; cp m.mms other.mms; ln -s other.mms to-other
        mkdir d; ln -s o to-o; echo > one; ln one two; modecheck check m.mms --schedule plan";
    sandbox.shell(set_up).exits(0);
    for (arguments, cause) in [
        ("check m.mms --certificate o --schedule ./o", "a file each"),
        (
            "check m.mms --certificate o --schedule d/../o",
            "a file each",
        ),
        ("check m.mms --certificate o --schedule to-o", "a file each"),
        (
            "check m.mms --certificate one --schedule two",
            "a file each",
        ),
        ("check m.mms --certificate hard", "the input m.mms"),
        ("check m.mms --schedule soft", "the input m.mms"),
        ("check - --schedule hard < m.mms", "the input"),
        ("check m.mms --certificate to-other", "the model"),
        ("check m.mms --certificate d", "names a folder"),
        ("check m.mms --certificate new/", "names a folder"),
        ("check m.mms --certificate no/o", "no folder"),
        ("plot m.mms --out hard", "the input m.mms"),
        ("plot m.mms --schedule plan --out ./plan", "the input plan"),
        ("plot m.mms --out no/o.svg", "no folder"),
    ] {
        let ran = sandbox.refuses_safely(&format!("modecheck {arguments}"), cause);
        assert_eq!(ran.stdout, "", "it is refused before the work");
    }
}

#[test]
fn replacing_a_file_keeps_its_links_and_permissions() {
    let sandbox = Sandbox::with_model(&sat(""));
    let script = "umask 022; echo old > real; chmod 640 real; ln -s real link
        modecheck check m.mms --certificate link --schedule new";
    sandbox.shell(script).exits(0);
    assert!(sandbox.path("link").is_symlink());
    sandbox.succeeds("verify m.mms real");
    let mode = |name| sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!((mode("real"), mode("new")), (0o640, 0o644));
}

#[test]
fn a_stream_is_written_to_and_not_replaced() {
    let sandbox = Sandbox::with_model(&sat(""));
    let script = "echo earlier | tee log > other
        modecheck check m.mms --schedule /dev/stdout --certificate /dev/null >> log
        modecheck check m.mms --schedule /dev/fd/3 3>> other
        mkfifo pipe; cat pipe > piped & modecheck check m.mms --schedule pipe; wait";
    sandbox.shell(script).exits(0);
    assert!(
        sandbox
            .read("log")
            .starts_with("earlier\nsat m.mms:1\nschedule 1\n")
    );
    assert!(sandbox.read("other").starts_with("earlier\nschedule 1\n"));
    assert!(sandbox.read("piped").starts_with("schedule 1\n"));
}

#[test]
fn a_failed_write_leaves_the_earlier_files_whole() {
    let (sandbox, _) = with_finding();
    sandbox.write("m.mms", sat(""));
    // The report's small tables fit under its limit, and its page does not.
    for (command, flag, blocks) in [
        ("check m.mms --certificate proof", "", 0),
        ("check m.mms --schedule plan", "", 0),
        ("plot m.mms --out m.svg", "", 1),
        ("report out --out page", "--clock cpu", 40),
    ] {
        sandbox.succeeds(command);
        let script = format!("ulimit -f {blocks}; modecheck {command} {flag}");
        sandbox.refuses_safely(&script, "cannot be written");
    }
}
