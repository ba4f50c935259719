//! `modecheck shrink` and `modecheck keep`

use modecheck::Rational;
use serde_json::Value;

use crate::hunting::liar;
use crate::support::Sandbox;

const ROOMS: &str = "vars a, b, c
start a = 19, b = 20.5
mode one: a' = 2, b' = -1
mode two: a' = -1, b' = 3/2
mode off: a' = -1, b' = -1, c' = 1/7
zone comfort: 18 <= a <= 22, 18 <= b <= 22
zone warm: comfort, a >= 21.5
check honest: F warm
check timed: G comfort & G F warm & F[1,50] warm expect unsat
";

#[test]
fn the_lie_keeps_its_direction_and_the_truth_is_worked_out_anew() {
    let sandbox = Sandbox::with_model(&ROOMS.replace("[1,50]", ""));
    let liar = liar(&sandbox, "grep -q 'G F' \"$file\"");
    let ran = sandbox.succeeds(&format!("shrink m.mms {liar}"));
    let expected = "# soundness: liar wrongly says unsat\nmode m1:\n\ncheck G F true expect sat\n";
    assert_eq!(ran.complains("m.mms:timed").stdout, expected);
}

#[test]
fn a_deadline_is_simplified() {
    let sandbox = Sandbox::with_model(ROOMS);
    let crasher = sandbox.mock("crasher", "grep -qF 'F[' $1 || echo unknown");
    sandbox.prints(&format!("shrink m.mms {crasher}"), "\ncheck F[0,0] ");
}

#[test]
fn a_model_with_no_fault_is_refused_with_what_each_back_end_said() {
    let sandbox = Sandbox::with_model(ROOMS);
    let answers = "m.mms:honest: certified: sat; minilp: sat";
    let ran = sandbox.refuses("shrink m.mms --check honest --backend minilp", answers);
    assert_eq!(ran.stdout, "");
}

/// Shrinks a fault of minilp into `f`, and gives its `lp.json`.
fn refutation(sandbox: &Sandbox) -> Value {
    sandbox.succeeds("shrink m.mms --backend minilp --out f");
    sandbox.prints("verify f/shrunk.mms f/certificate.json", "valid");
    serde_json::from_str(&sandbox.read("f/lp.json")).unwrap()
}

/// The entries of `f/lp.mps` as column, row and value. Right-hand sides have the column `rhs`.
fn entries(sandbox: &Sandbox) -> Vec<(String, String, Rational)> {
    let entry = |line: &str| match Vec::from_iter(line.split_whitespace())[..] {
        [column, row, value] if row.starts_with('r') => {
            Some((column.into(), row.into(), value.parse().unwrap()))
        }
        _ => None,
    };
    sandbox.read("f/lp.mps").lines().filter_map(entry).collect()
}

fn number(vector: &Value, name: &str) -> Rational {
    vector[name].as_str().unwrap_or("0").parse().unwrap()
}

#[test]
fn a_feasible_lp_comes_with_its_point() {
    let sandbox = Sandbox::with_model(
        "vars x, y\nmode a: x' = 1/3000000000000\nmode b: y' = 1\ncheck F (x = 7)",
    );
    let lp = refutation(&sandbox);
    assert_eq!([&lp["claim"], &lp["class"]], ["infeasible", "tolerance"]);
    sandbox.prints("check f/lp.mps", "sat ");
    sandbox.succeeds("replay f/shrunk.mms f/witness.schedule");
    // The one row is an equation.
    let term = |(column, _, value): (String, String, Rational)| match column.as_str() {
        "rhs" => -value,
        _ => value * number(&lp["truth"]["point"], &column),
    };
    let terms = Vec::from_iter(entries(&sandbox).into_iter().map(term));
    assert!(terms.iter().any(Rational::is_positive));
    assert!(terms.into_iter().sum::<Rational>().is_zero());
}

#[test]
fn an_infeasible_lp_comes_with_its_ray() {
    let sandbox = Sandbox::with_model(
        "vars x, y\nmode a: x' = 1\nmode b: y' = 1\ncheck F (x + 3*y <= -1/7000000000000)",
    );
    let lp = refutation(&sandbox);
    assert_eq!([&lp["claim"], &lp["class"]], ["feasible", "tolerance"]);
    sandbox.prints("check f/lp.mps", "unsat ");
    // The weighted row has no negative coefficient, and yet a negative bound.
    for (column, row, value) in entries(&sandbox) {
        let weighted = value * number(&lp["truth"]["ray"], &row);
        assert_eq!(weighted.is_negative(), column == "rhs", "{column} {row}");
    }
}

#[test]
fn keep_copies_a_shrunk_model_and_overwrites_nothing() {
    let sandbox = Sandbox::with_model(ROOMS);
    let finding = "# numerical: minilp wrongly says sat\ncheck false expect unsat\n";
    sandbox.write("f/shrunk.mms", finding);
    sandbox.refuses("keep f", "--into");
    sandbox.write("corpora/regressions/taken.mms", "check true");

    let kept = sandbox
        .prints("keep f", "corpora/regressions/minilp-numerical-")
        .stdout;
    assert_eq!(sandbox.read(kept.trim()), finding);
    sandbox
        .shell("modecheck keep - < f/shrunk.mms")
        .exits(0)
        .prints(&kept);
    for (line, complaint) in [
        ("keep f --name taken", "another model has this name"),
        ("keep f --name ../escaped", "use letters"),
        ("keep m.mms", "`expect`"),
        ("keep corpora", "no shrunk.mms"),
    ] {
        sandbox.refuses(line, complaint);
    }
    assert_eq!(sandbox.read("corpora/regressions/taken.mms"), "check true");
}
