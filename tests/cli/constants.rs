//! `--set`, and a suite's `set`.

use std::collections::BTreeSet;

use crate::support::Sandbox;

/// It is `sat` if and only if `n <= k`.
const RACE: &str = "const n = 2, k = 3\nvars x[1..n]\nmode up[i in 1..n]: x[i]' = 1\n\
                    check done: F[0,k] all(x[i] >= 1 for i in 1..n)\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("race.mms", RACE);
    sandbox
}

#[test]
fn set_reaches_every_command_that_reads_a_model() {
    let sandbox = sandbox();
    sandbox.succeeds("check race.mms").says("sat");
    sandbox.succeeds("check race.mms --set n=4").says("unsat");
    sandbox
        .succeeds("check race.mms --set n=4 --set k=n+1")
        .says("sat");
    sandbox
        .succeeds("check race.mms --set n=4 --formula 'F (x[n] >= k)'")
        .says("sat");
    sandbox.prints("convert race.mms --to mms --set n=1", "vars x[1]\n");

    sandbox.succeeds("check race.mms --set n=3 --schedule s --certificate c");
    sandbox.succeeds("replay race.mms s --set n=3");
    sandbox.succeeds("verify race.mms c --set n=3");
    sandbox.fails("verify race.mms c --set n=3,k=2");

    sandbox.succeeds("run race.mms --set n=4 --backend certified --out out");
    assert_eq!(
        sandbox.runs("instance verdict"),
        ["race.mms[n=4]:done unsat"]
    );
    let hunt = "hunt --instances 1 --backend exact --out hunt --seeds race.mms";
    sandbox.succeeds(&format!("{hunt} --set n=1"));
    sandbox.refuses(&format!("{hunt} --set m=1 --fresh"), "no constant");
}

#[test]
fn set_needs_a_constant_to_replace() {
    let sandbox = sandbox();
    sandbox.refuses("check race.mms --set m=1", "declares `k`, `n`");
    sandbox.refuses("check race.mms --set n", "NAME=VALUE");
    sandbox.refuses("check race.mms --set n=1/0", "--set:1:5: division by zero");
    for (name, text) in [
        ("p.lp", "min\n x\nst\n x >= 1\nend\n"),
        ("n.spec", "vars p\nrules\ninit p = 1\ntarget p >= 1\n"),
        ("s.smt2", "(check-sat)"),
    ] {
        sandbox.write(name, text);
        sandbox.refuses(&format!("check {name} --set n=1"), "has none");
    }
}

#[test]
fn a_suite_sweeps_constants() {
    let sandbox = sandbox();
    sandbox.write("plain.mms", RACE);
    let paths = "paths = ['race.mms', { path = 'plain.mms', set = 'n=1' }]";
    let suite = format!("suite = 1\nset = {{ n = [2, 3, 4], k = 3 }}\n{paths}");
    sandbox.write("s.toml", suite);
    sandbox.succeeds("run s.toml --backend certified --out out");
    let mut rows = sandbox.runs("instance family params verdict");
    rows.sort();
    let expected = [
        "plain.mms[k=3,n=1]:done plain k=3,n=1 sat",
        "race.mms[k=3,n=2]:done race k=3,n=2 sat",
        "race.mms[k=3,n=3]:done race k=3,n=3 sat",
        "race.mms[k=3,n=4]:done race k=3,n=4 unsat",
    ];
    assert_eq!(rows, expected);
    assert_eq!(BTreeSet::from_iter(sandbox.runs("model_hash")).len(), 4);

    sandbox.succeeds("run s.toml --set n=5 --backend certified --out out --fresh");
    assert_eq!(sandbox.runs("params"), ["k=3,n=5"; 2]);
}
