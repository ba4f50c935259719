//! Tags, and the texts of a finding.

use modecheck_lp::Start;

use super::*;

const SMALL: &str = "max -1 -2 + 10; 1 1 in 4..; 1 -1 in ..5; c1 in 0..1";

#[test]
fn tags_name_the_misreadings_that_explain_an_answer() {
    let ranged = "min -1 -1; 1 2 in 1..8; c1 in 0..2";
    for (program, said, tags) in [
        (ranged, "optimal; value -8", "better-than-optimal bound"),
        (
            ranged,
            "optimal; value -8; point 8 0; dual -1",
            "better-than-optimal bound",
        ),
        (ranged, "unbounded", "unbounded range"),
        (
            ranged,
            "optimal; value -0.5; point 0 0.5",
            "worse-than-optimal sense",
        ),
        (ranged, "optimal; value 0.5", "worse-than-optimal sense"),
        (ranged, "optimal; value -6", "better-than-optimal"),
        (ranged, "optimal; value -5; point 2 3; dual 1", "false-dual"),
        ("min 1; 1 in ..-1", "unbounded", "unbounded"),
    ] {
        assert_eq!(
            assessed(program, said, SCALING).tags.join(" "),
            tags,
            "{said}"
        );
    }
}

#[test]
fn a_proof_is_in_the_files_terms() {
    let wrong = assessed(SMALL, "optimal; value 4", SCALING);
    assert_eq!(wrong.expected, "optimal, with objective 3");
    assert_eq!(wrong.got, "optimal, with objective 4");
    assert!(wrong.refutation.contains("\"maximum\""));
    let empty = "min 1 1; 0.1 0.1 in 0.4..; 1 2 in ..3";
    let open = "min -1 0; 1 -1 in ..2";
    for (program, said, parts) in [
        (
            SMALL,
            "optimal; value 4",
            &[
                "maximise -c1 - 2 c2 + 10",
                "-2 * (r1: c1 + c2 >= 4)",
                "sum: -c1 - 2 c2 <= -7",
                "at most 3,",
            ][..],
        ),
        (SMALL, "infeasible", &["This point is within", "r1: 4 >= 4"]),
        (
            empty,
            "optimal",
            &["(r1: 0.1 c1 + 0.1 c2 >= 0.4)", "sum: 0 <= -", "absurd"],
        ),
        ("min 1; c1 in 2..1", "optimal", &["cross", "2 <= c1 <= 1"]),
        (open, "optimal; value -2", &["changes the objective by -1"]),
        (
            SMALL,
            "optimal; point 1 2.5",
            &["breaks this by 0.5", "but c1 + c2 = 3.5"],
        ),
        (
            SMALL,
            "optimal; value 5; point 1 3",
            &["is 3 there, and the solver says 5"],
        ),
        (
            SMALL,
            "optimal; dual -2.5 0",
            &["an upper bound", "reduced cost -2 - (1)(-2.5) = 0.5"],
        ),
        (
            SMALL,
            "optimal; point 1 3; dual -1 0",
            &["at a lower bound", "but c2 = 3"],
        ),
        (
            SMALL,
            "optimal; value 3; dual -1.5 0",
            &["objective is 4.5, and the solver's optimum is 3"],
        ),
        (empty, "infeasible; farkas 1 -0.2", &["no contradiction"]),
        (open, "unbounded; ray 1 0", &["but c1 - c2 changes by 1"]),
    ] {
        let WrongLp {
            proof, explanation, ..
        } = assessed(program, said, SCALING);
        assert!(
            parts.iter().all(|part| proof.contains(part)),
            "{said}\n{proof}"
        );
        assert!(!explanation.contains("warm") && !explanation.contains("first LP"));
    }
}

#[test]
fn names_stay_in_blocks_of_code() {
    let mut program = lp(SMALL);
    program.columns[0].name = "<b>\n`x".into();
    program.rows[0].name = "<b>[r](s)".into();
    for said in [
        "infeasible",
        "optimal; value 4",
        "optimal; point 1 2",
        "optimal; dual 9 9",
    ] {
        let wrong = assess(&program, &answer(said), SCALING, &Budget::default()).unwrap();
        let text = [wrong.proof, wrong.expected, wrong.got, wrong.explanation].join("\n");
        let mut prose = text.lines().filter(|line| !line.starts_with("    "));
        assert!(
            prose.all(|line| !line.contains("<b>") && !line.contains("`x")),
            "{text}"
        );
    }
}

#[test]
fn a_large_lp_is_only_summed_up() {
    let program = format!("min {0}; {0} in 1..", ["1"; 120].join(" "));
    let wrong = assessed(&program, "infeasible", SCALING);
    assert_eq!(wrong.class, ErrorClass::Bug);
    assert!(wrong.proof.contains("lp.json") && wrong.proof.len() < 200);
}

#[test]
fn one_call_of_a_built_in_solver_is_judged_alone() {
    let lp = as_doubles(&lp(SMALL)).unwrap();
    assert_eq!(lp.columns[1].cost, 2.0);
    let call = Call {
        lp,
        start: Start::Cold,
        reply: Reply::Infeasible,
    };
    let wrong = WrongLp::of_call(&call, Backend::Microlp).unwrap();
    assert_eq!(
        (wrong.claim, wrong.class),
        (Claim::Infeasible, ErrorClass::Unconfirmed)
    );
    assert_eq!(wrong.expected, "optimal, with objective 7");
    assert!(as_doubles(&super::lp("min 1; 1 in 1e400..")).is_none());
}
