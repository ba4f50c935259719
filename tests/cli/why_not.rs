//! `explain` on checks that are `unsat`.

use modecheck::{Backend, Formula, Replayed, Vector, Verdict};

use crate::support::{Ran, Sandbox, decide, project};

const LINE: &str = "vars x, y\nmode up: x' = 1\nmode slide: x' = 1, y' = 1\n";

fn explain(model: &str) -> Ran {
    Sandbox::with_model(model).succeeds("explain m.mms --to conflict --timeout 600")
}

fn conflict_of(ran: &Ran) -> &str {
    let found = ran.stdout.split_once("as one formula: ");
    found.unwrap_or_else(|| panic!("{ran:?}")).1.trim_end()
}

#[track_caller]
fn assert_conflict(statements: &str, expected: &str) -> Ran {
    let ran = explain(&format!("{LINE}{statements}")).prints("conflict: minimal");
    assert_eq!(conflict_of(&ran), expected);
    ran
}

#[test]
fn constraints_are_named_with_the_zone_that_states_them() {
    let zones = "zone box: 0 <= x <= 2, 0 <= y <= 9\nzone top: box, y >= 3\n";
    assert_conflict(
        &format!("{zones}check F (x >= 1) & F top"),
        "F ((x <= 2) & (y >= 3))",
    )
    .prints("subformulas:\n    F top\n  constraints:\n    box: x <= 2\n    top: y >= 3\n");
}

#[test]
fn a_chain_is_two_constraints() {
    assert_conflict("check G (0 <= x <= 2)", "G (x <= 2)");
}

#[test]
fn a_negated_zone_keeps_all_of_its_constraints() {
    let zones = "zone wall: 1 <= x <= 2, y <= 5\nzone pit: 3 <= x <= 4, y >= 9\n";
    assert_conflict(&format!("{zones}check G !(pit | wall)"), "G !wall")
        .prints("wall: x >= 1, x <= 2, y <= 5\n");
}

#[test]
fn a_zone_of_both_signs_is_thinned_only_where_it_is_asked_for() {
    assert_conflict("zone z: x >= 1, y >= 0\ncheck F z & G !z", "G !z");
    assert_conflict("zone z: x <= 1, y >= 0\ncheck z -> G z", "!z | G (x <= 1)");
}

#[test]
fn every_side_of_a_disjunction_stays() {
    let formula = "F ((x <= -1) & (y <= 4)) | (x <= 9) U (y <= -1)";
    assert_conflict(&format!("check {formula}"), "F (x <= -1) | F (y <= -1)");
}

#[test]
fn a_deadline_stays_only_if_it_is_needed() {
    assert_conflict("check F[0,2] (3 <= x <= 4)", "F[0,2] (x >= 3)");
    assert_conflict("check F[0,2] (x <= -1)", "F (x <= -1)");
    assert_conflict("check G[1,2] (x <= 1)", "G[1,2] (x <= 1)");
    assert_conflict("check (y <= 7) U[0,2] (x >= 3)", "F[0,2] (x >= 3)");
}

#[test]
fn other_verdicts_have_no_conflict() {
    let sat = explain(&format!("{LINE}check F (x >= 1)"));
    assert_eq!(sat.stdout, "m.mms:1\nverdict: sat\n");
    explain("vars x\ncheck F (x >= 0)").prints("with no mode there is no schedule");
}

#[test]
fn the_full_explanation_ends_with_the_conflict() {
    let heating = project("corpora/examples/heating.mms");
    let ran = Sandbox::new().succeeds(&format!("explain {heating} --check corner --timeout 600"));
    ran.prints("complexity:")
        .prints("verdict: unsat\nconflict: minimal")
        .prints("    comfort U both\n");
}

#[test]
fn two_of_three_thousand_constraints_are_found() {
    let slack = (0..3000).map(|index| match index {
        777 => "y >= 8".to_owned(),
        2345 => "x <= 7".to_owned(),
        _ => format!("x + {index}*y >= -1"),
    });
    let zone = Vec::from_iter(slack).join(",\n");
    let statements = format!("zone z: {zone}\ncheck F z");
    assert_conflict(&statements, "F ((y >= 8) & (x <= 7))");
}

#[test]
fn an_explanation_ends_at_the_timeout() {
    let sandbox = Sandbox::with_model(&format!("{LINE}check F (x <= -1)"));
    let ran = sandbox.run_too_late("explain m.mms --to conflict");
    ran.exits(0).prints("the time ran out");
}

/// Each formula that results from replacing one subformula by the constant that weakens the whole.
fn weakenings(formula: &Formula, is_positive: bool) -> Vec<Formula> {
    let mut all = vec![if is_positive {
        Formula::True
    } else {
        Formula::False
    }];
    let sign = is_positive != matches!(formula, Formula::Not(_));
    for (position, operand) in formula.operands().into_iter().enumerate() {
        for weaker in weakenings(operand, sign)
            .into_iter()
            .filter(|it| it != operand)
        {
            let mut copy = formula.clone();
            *copy.operands_mut()[position] = weaker;
            all.push(copy);
        }
    }
    all
}

#[test]
fn random_conflicts_are_unsat_minimal_and_implied() {
    let family = modecheck_generators::family("random").unwrap();
    let (mut conflicts, mut implications) = (0, 0);
    for seed in 1..=120 {
        let mut model = family.generate(seed, &[]).unwrap();
        let ran = explain(&model.to_string());
        if !ran.stdout.contains("conflict: minimal") {
            continue;
        }
        conflicts += 1;
        let conflict = modecheck::parse_formula(&model, conflict_of(&ran)).unwrap();
        let is_unsat = |it| decide(&model, &it, Backend::Exact).verdict() == Some(Verdict::Unsat);
        assert!(is_unsat(conflict.clone()), "seed {seed}");
        for weaker in weakenings(&conflict, true) {
            assert!(!is_unsat(weaker.clone()), "seed {seed}: {weaker:?}");
        }
        // With more modes the check may hold, and then its witness must satisfy the conflict too.
        for var in 0..model.vars.len() {
            model.add_mode(format!("more{var}"), Vector::unit(var));
            model.add_mode(format!("less{var}"), -&Vector::unit(var));
        }
        if let Some(witness) = decide(&model, &model.checks[0].formula, Backend::Exact).schedule {
            implications += 1;
            let replayed = modecheck::replay(&model, &conflict, &witness).unwrap();
            assert!(!matches!(replayed, Replayed::False(_)), "seed {seed}");
        }
    }
    assert!(
        conflicts >= 20 && implications >= 5,
        "{conflicts} {implications}"
    );
}
