//! Hunts and shrinking on scripts, against Z3 in wrappers that plant a fault.

use modecheck_formats::smtlib::parse_script;

use crate::support::Sandbox;

/// The timeout is so long that no run reaches it, even on a busy machine.
const HUNT: &str = "hunt --out out --timeout 100 -j1 --tools tools.toml --backend mock";

const NOT_STRICT: &str = "sed 's/(< /(<= /g; s/(> /(>= /g' $1 | z3 -in";

/// `distinct` of three or four numbers compares only neighbours.
const NEIGHBOURS: &str = "{ echo '(set-logic QF_LRA)
    (define-fun d ((a Real) (b Real)) Bool (distinct a b))
    (define-fun d ((a Real) (b Real) (c Real)) Bool (and (d a b) (d b c)))
    (define-fun d ((a Real) (b Real) (c Real) (e Real)) Bool (and (d a b c) (d c e)))
    (define-fun d ((a Bool) (b Bool)) Bool (xor a b))
    (define-fun d ((a Bool) (b Bool) (c Bool)) Bool false)
    (define-fun d ((a Bool) (b Bool) (c Bool) (e Bool)) Bool false)'
    sed '/set-logic/d; s/(distinct /(d /g' $1; } | z3 -in";

fn with_mock(script: &str, keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("mock.sh", script);
    let command = "command = 'sh mock.sh {smt2} {options}'";
    sandbox.write("tools.toml", format!("[tool.mock]\n{command}\n{keys}"));
    sandbox
}

/// The one cause's kind and class, and the assertions of its `input.smt2`.
fn only_cause(sandbox: &Sandbox) -> (String, String) {
    let causes = sandbox.causes("finding");
    assert_eq!(causes.len(), 1, "{causes:?}");
    assert_eq!(sandbox.causes("shrunk"), ["yes"]);
    let input = sandbox.read(&format!("out/{}/input.smt2", causes[0]));
    let assertions = input.lines().filter(|line| line.starts_with("(assert"));
    (sandbox.causes("kind class").remove(0), assertions.collect())
}

#[test]
fn strict_read_as_non_strict_is_one_bug_with_a_proof() {
    let sandbox = with_mock(NOT_STRICT, "");
    sandbox.fails(&format!("{HUNT} --family script --instances 40"));
    let (cause, input) = only_cause(&sandbox);
    assert_eq!(cause, "soundness bug");
    assert!(
        input.replace('>', "<").contains("(< 0 0)") && input.len() < 24,
        "{input}"
    );
    assert!(sandbox.disagreements("kind").len() > 3);
    let folder = "out/findings/1-mock-soundness";
    let proved = sandbox.succeeds(&format!(
        "verify {folder}/shrunk.smt2 {folder}/certificate.json"
    ));
    let [said, truth] = [
        format!("sh {folder}/alone.sh"),
        format!("z3 {folder}/input.smt2"),
    ]
    .map(|command| sandbox.shell(&command).stdout.contains("unsat"));
    assert_eq!([!said, proved.stdout.contains("unsat")], [truth; 2]);
    sandbox.shell(&format!("sh {folder}/reproduce.sh")).exits(1);
    sandbox.write("kept/.keep", "");
    sandbox.prints(&format!("keep {folder} --into kept"), ".smt2");
}

#[test]
fn distinct_on_neighbours_alone_is_one_bug() {
    let sandbox = with_mock(NEIGHBOURS, "");
    sandbox.fails(&format!("{HUNT} --family script --instances 60"));
    let (cause, input) = only_cause(&sandbox);
    assert_eq!(cause, "soundness bug");
    assert!(input.contains("(distinct ") && input.len() < 36, "{input}");
}

#[test]
fn a_model_that_loses_its_signs_is_a_finding_of_its_own_kind() {
    let sandbox = with_mock("z3 $1 | sed 's/(- /(to_real /'", "model = 'get-model'");
    sandbox
        .fails(&format!("{HUNT} --family script --instances 20"))
        .prints("with a false model");
    let (cause, input) = only_cause(&sandbox);
    assert_eq!(cause, "model bug");
    assert!(input.len() < 36, "{input}");
    sandbox.has_text("out/findings/1-mock-model/input.smt2", "(get-model)");
}

#[test]
fn a_crash_keeps_the_one_option_that_it_needs_and_an_unknown_option_is_no_finding() {
    let script = "case \"$*\" in *--new*) echo 'no such option' >&2; exit 1 ;; esac
        grep -q ':fast true' $1 && grep -q '(ite ' $1 && kill -SEGV $$
        grep -v :fast $1 | z3 -in";
    let vary = "vary = [['--new'], ['--harmless'], ['(set-option :fast true)']]";
    let sandbox = with_mock(script, vary);
    let hunt = sandbox.fails(&format!("{HUNT} --family script --instances 40"));
    hunt.complains("mock refuses the option --new");
    let (cause, input) = only_cause(&sandbox);
    assert_eq!(cause, "crash ");
    assert!(input.len() < 36, "{input}");
    assert_eq!(sandbox.causes("options"), ["(set-option :fast true)"]);
    let folder = "out/findings/1-mock-crash";
    assert_ne!(
        sandbox.shell(&format!("sh {folder}/alone.sh")).code,
        Some(0)
    );
    sandbox.shell(&format!("sh {folder}/reproduce.sh")).exits(1);
}

#[test]
fn the_users_scripts_are_mutated_and_shrunk() {
    // Only the user's file has this number, and no generated script does.
    let sandbox = with_mock(&format!("grep -q 4711 $1 || exec z3 $1\n{NOT_STRICT}"), "");
    let script = "(declare-const |a b| Real) (declare-const y Real) (declare-const p Bool)
        (assert (let ((s (+ |a b| y))) (and (< s 4711) (or p (>= s 4711)) (not p)))) (check-sat)";
    sandbox.write("seeds/mine.smt2", script);
    sandbox.fails(&format!("{HUNT} --seeds seeds --instances 40 --fail-fast"));
    assert!(sandbox.runs("family").iter().all(|it| it == "seeds"));
    assert!(only_cause(&sandbox).1.contains("4711"));

    sandbox.write("big.smt2", script);
    let shrunk = sandbox.succeeds("shrink big.smt2 --tools tools.toml --backend mock --out small");
    let shrunk = parse_script(&shrunk.stdout).unwrap();
    assert!(shrunk.terms.len() <= 4, "{shrunk:?}");
    sandbox.prints("verify small/shrunk.smt2 small/certificate.json", "unsat");
    sandbox.shell("sh small/alone.sh").says("sat\n");
}

#[test]
fn whoever_takes_scripts_gets_them_in_a_plain_hunt() {
    for (backend, gets_scripts) in [
        ("certified", true),
        ("yices", true),
        ("'mine=z3 {smt2}'", true),
        ("minilp", false),
        ("paper", false),
    ] {
        let sandbox = Sandbox::new();
        sandbox.succeeds(&format!(
            "hunt --out out --instances 15 --backend {backend}"
        ));
        let families = sandbox.runs("family");
        assert!(families.iter().any(|it| it != "script"));
        assert_eq!(
            families.contains(&"script".into()),
            gets_scripts,
            "{backend}"
        );
    }
}
