//! `minimize` and deadlines, from the command line and in campaigns.

use crate::support::{Sandbox, cells};

const TRIP: &str = "vars x, cost\nmode fast: x' = 2, cost' = 5\nmode slow: x' = 1, cost' = 1\n";

fn trip(checks: &[&str]) -> Sandbox {
    let checks = String::from_iter(checks.iter().map(|check| format!("check {check}\n")));
    Sandbox::with_model(&format!("{TRIP}{checks}"))
}

#[test]
fn optima_are_printed_and_verified() {
    let sandbox = trip(&[
        "F (x >= 6) minimize total cost",
        "F (x >= 6) minimize total time",
        "F[0,4] (x >= 6) minimize total cost",
        "F[0,2] (x >= 6) minimize total cost",
        "F (x > 6) minimize total cost",
        "F (x >= 6) minimize total -x",
        "G F (cost <= 2*x) minimize average -x",
        "F[0,5] (x >= 6) minimize peak cost",
    ]);
    let lines = [
        "sat m.mms:1 optimum 6 attained",
        "sat m.mms:2 optimum 3 attained",
        "sat m.mms:3 optimum 12 attained",
        "unsat m.mms:4",
        "sat m.mms:5 optimum 6 approached",
        "sat m.mms:6 optimum -inf approached",
        "sat m.mms:7 optimum -3/2 attained",
        "sat m.mms:8 optimum 5 attained",
    ];
    for backend in ["exact --certificate proof.json", "certified", "minilp"] {
        let ran = sandbox.run(&format!("check m.mms --backend {backend}"));
        assert_eq!(Vec::from_iter(ran.exits(0).stdout.lines()), lines);
    }
    let ran = sandbox.succeeds("verify m.mms proof.json");
    let valid = lines.map(|line| format!("valid {line}"));
    assert_eq!(Vec::from_iter(ran.stdout.lines()), valid);
}

#[test]
fn rounding_does_not_end_the_descent_early() {
    let sandbox = Sandbox::with_model(
        "vars x\nmode up: x' = 1\ncheck F ((5*x >= 1) | (x <= 0)) minimize total 2*x + 2*time",
    );
    for backend in ["minilp", "microlp"] {
        sandbox.prints(
            &format!("check m.mms --backend {backend}"),
            "optimum 0 attained",
        );
    }
}

#[test]
fn a_short_time_of_a_fast_mode_is_not_read_as_zero() {
    let sandbox = Sandbox::with_model(
        "vars x\nmode fall: x' = -1e9\ncheck F (x >= -1) minimize total x + 4*time",
    );
    let backends = "--backend exact --backend minilp --backend microlp";
    sandbox.succeeds(&format!("run m.mms {backends} --out out"));
    assert_eq!(sandbox.runs("status"), ["ok"; 3]);
}

#[test]
fn a_certificate_proves_no_other_optimum() {
    let sandbox = trip(&["F (x >= 6) minimize total cost"]);
    sandbox.succeeds("check m.mms --certificate proof.json");
    let proof = sandbox.read("proof.json");
    for claim in [
        r#""attained":"5""#,
        r#""attained":"7""#,
        r#""approached":"6""#,
    ] {
        sandbox.write("other.json", proof.replace(r#""attained":"6""#, claim));
        sandbox
            .fails("verify m.mms other.json")
            .prints("invalid m.mms:1");
    }
    sandbox
        .fails("verify m.mms proof.json --formula 'F (x >= 6) minimize total time'")
        .prints("invalid");
}

#[test]
fn the_schedule_comes_within_epsilon() {
    let sandbox = trip(&["F (x > 6) minimize total cost"]);
    let ran = sandbox.run("check m.mms --schedule plan --epsilon 1e-9 --json");
    ran.prints(r#""optimum":"6""#).prints(r#""attained":false"#);
    sandbox.prints(
        "replay m.mms plan --formula 'F ((x > 6) & (cost <= 6.000000001))'",
        "true",
    );
    sandbox.refuses("check m.mms --epsilon 0", "positive");
}

#[test]
fn a_missing_optimum_has_its_reason() {
    let sandbox = trip(&["F (x >= 6) minimize average cost"]);
    let ran = sandbox.succeeds("check m.mms");
    ran.prints("sat m.mms:1 no optimum: `average` has no meaning");
    let ran = sandbox.succeeds("check m.mms --backend z3");
    ran.prints("sat m.mms:1 no optimum: the back end gave none");
}

#[test]
fn campaigns_settle_optima_by_certificate() {
    let sandbox = trip(&["F (x >= 6) minimize total cost"]);
    let right = sandbox.mock("right", "echo sat it optimum 6 attained");
    let wrong = sandbox.mock("wrong", "echo sat it optimum 6 approached");
    for referee in ["--backend exact", ""] {
        let line = format!("run m.mms {wrong} {right} {referee} --out out --fresh");
        // The second time it resumes, and judges by the rows alone.
        for line in [&line, line.trim_end_matches("--fresh")] {
            sandbox.fails(line);
            let runs = sandbox.table("out/runs.csv");
            assert_eq!(
                cells(&runs[..2], "backend status optimum attained reason"),
                [
                    "wrong wrong 6 false the optimum is 6 attained, by certificate",
                    "right ok 6 true "
                ]
            );
            assert_eq!(
                sandbox.disagreements("kind wrong true_optimum"),
                ["soundness wrong 6 attained"]
            );
        }
    }
}

#[test]
fn a_wrong_optimum_is_shrunk() {
    let sandbox = trip(&["F ((x >= 6) & F (cost >= 7)) minimize total cost + time"]);
    let liar = sandbox.mock("liar", "echo sat it optimum 1/7 attained");
    let ran = sandbox.succeeds(&format!("shrink m.mms {liar}"));
    let shrunk = ran.prints("liar gives a wrong optimum").stdout;
    let model = modecheck::parse_model(&shrunk).unwrap();
    assert_eq!((model.vars.len(), model.modes.len()), (0, 1), "{shrunk}");
    assert!(model.checks[0].objective.is_some());
}

#[test]
fn an_optimum_that_cannot_be_read_is_never_passed_over() {
    let sandbox = trip(&["F (x >= 3) minimize total time"]);
    let vague = sandbox.mock("vague", "echo sat optimum 5");
    sandbox.fails(&format!("run m.mms {vague} --out out"));
    assert_eq!(sandbox.runs("status"), ["crash"]);

    for folder in ["old", "new"] {
        let line = format!("run m.mms --backend exact --out {folder}");
        sandbox.succeeds(&line);
    }
    let rows = sandbox.read("old/runs.csv");
    sandbox.write("new/runs.csv", rows.replace(",3/2,", ",03-Feb,"));
    sandbox.refuses("compare old new", "dates");
    sandbox.write("new/runs.csv", rows.replace(",3/2,", ",,"));
    sandbox.fails("compare old new").prints("lost");
}

#[test]
fn a_plot_shows_the_optimal_schedule() {
    let sandbox = trip(&["F[0,4] (x >= 6) minimize total cost"]);
    let ran = sandbox.succeeds("plot m.mms --out -");
    ran.prints("least total cost: 12 attained").prints("slow");
}

#[test]
fn a_missed_deadline_names_the_constraint_that_broke() {
    let sandbox = trip(&["(x <= 4) U[3,5] (x >= 4)"]);
    sandbox.write("plan", "schedule 1\nloop {\nfast for 1\n}");
    let ran = sandbox.fails("replay m.mms plan");
    ran.prints("just after time 2 (x = 4, cost = 10), `x <= 4` is broken");
}

#[test]
fn a_recurring_deadline_is_met_or_refuted() {
    let sandbox = Sandbox::with_model(
        "vars x\nmode up: x' = 1\nmode down: x' = -1
         check often: G (0 <= x <= 1) & G F[0,50] (x = 1) & G F (x = 0)
         check never: G (0 <= x <= 1) & G F[0,1] (x = 1) & G F (x = 0)",
    );
    let ran = sandbox.succeeds("check m.mms --certificate proof.json");
    ran.prints("sat m.mms:often\nunsat m.mms:never");
    let ran = sandbox.succeeds("verify m.mms proof.json");
    ran.prints("valid sat m.mms:often\nvalid unsat m.mms:never");
}

#[test]
fn the_schedule_of_a_least_time_among_obstacles_replays_with_its_value() {
    let sandbox = Sandbox::with_model(include_str!("../../corpora/examples/delivery.mms"));
    let ran = sandbox.succeeds(
        "check m.mms --check quickest --schedule plan --epsilon 1/10 --certificate proof",
    );
    ran.prints("sat m.mms:quickest optimum 14 approached");
    let ran = sandbox.succeeds("verify m.mms proof --check quickest");
    ran.prints("valid sat m.mms:quickest optimum 14 approached");
    let said = sandbox
        .succeeds("replay m.mms plan --check quickest")
        .stdout;
    let value = said
        .strip_prefix("true m.mms:quickest value ")
        .and_then(|it| it.strip_suffix(" attained\n"));
    let value: modecheck::Rational = value.unwrap().parse().unwrap();
    assert!(
        value > 14.into() && value <= modecheck::Rational::new(141, 10),
        "{said}"
    );
    let ran = sandbox.fails("replay m.mms plan --check sharp");
    ran.prints(&format!(
        "`drop` is due by time 14, and comes at time {value}"
    ));
    sandbox.write("empty", "schedule 1\ncontinues");
    let ran = sandbox.succeeds("replay m.mms empty --formula 'F pick minimize total x'");
    ran.prints("true m.mms:1\n");
}

#[test]
fn an_optimum_that_is_not_proved_is_printed_as_its_bounds() {
    let sandbox = Sandbox::with_model(
        "vars x, y\nmode east: x' = 1\nmode north: y' = 1\nmode south: y' = -1
         check G (0 <= y <= 1) & G F[0,3] (y = 0) & G F[0,3] (y = 1) minimize average time - x",
    );
    let said = sandbox.succeeds("check m.mms --schedule plan").stdout;
    let upper = said
        .strip_prefix("sat m.mms:1 optimum between 0 and ")
        .unwrap()
        .trim();
    let ran = sandbox.succeeds("replay m.mms plan");
    ran.prints(&format!("true m.mms:1 value {upper} attained"));
    let ran = sandbox.succeeds("check m.mms --json");
    ran.prints("\"between\":[\"0\",");
}
