//! Witnesses of `(Z₁ | … | Zₙ) U φ` where `φ` has a deadline or no periodic witness.

use modecheck_budget::Budget;
use modecheck_checker::verify;
use modecheck_formats::{parse_formula, parse_model};
use modecheck_model::certificate::Certificate;
use modecheck_model::{Model, Verdict};
use modecheck_solver::{Options, Unknown, decide};

use crate::{solve, solve_with};

/// The spiral, behind a bend that is taken against the order in which its zones are listed.
fn bend(then: &str) -> Model {
    let spiral = include_str!("../../../../corpora/examples/spiral.mms");
    let (system, _) = spiral.split_once("\ncheck").unwrap();
    let text = format!(
        "{}
         mode east: x' = 1
         mode north: y' = 1
         zone street: y = 0, x <= 1
         zone avenue: x = 1
         check (avenue | street) U ((y = 1) & {then})",
        system.replace("vars ", "vars x, y, ")
    );
    parse_model(&text).unwrap()
}

const SPIRAL: &str = "G (box & (x <= 1) & (y <= 1)) & G F home & G F away";

#[test]
fn they_are_found_under_any_limits() {
    for model in [bend(SPIRAL), bend("F[1,2] (x = 3)")] {
        let patient = Options {
            budget: Budget::default().within_seconds(3600.0),
            ..Options::default()
        };
        let formula = &model.checks[0].formula;
        assert_eq!(solve_with(&model, formula, patient), Ok(Verdict::Sat));
        assert_eq!(solve(&model, Some(2)), Ok(Verdict::Sat));
        assert_eq!(solve(&model, None), Ok(Verdict::Sat));
    }
}

#[test]
fn refuted_rounds_are_no_refutation() {
    let verdict = solve(&bend("F[1,2] (x = 3)"), Some(1));
    assert!(matches!(verdict, Err(Unknown::Outside { depth: 1, .. })));
}

#[test]
fn the_certificate_holds_for_its_own_rounds_and_formula_alone() {
    let model = bend("F[1,2] (x = 3)");
    let formula = &model.checks[0].formula;
    let proof = decide(&model, formula, &Options::default()).unwrap();
    let proof = proof.certificate.unwrap();
    let Certificate::Unrolled { rounds: 2, witness } = proof.clone() else {
        panic!("{proof:?}")
    };
    for rounds in [0, 1, 3, 501, usize::MAX] {
        let witness = witness.clone();
        assert!(verify(&model, formula, &Certificate::Unrolled { rounds, witness }).is_err());
    }
    let then = "((y = 1) & F[1,2] (x = 3))";
    for other in [
        format!("(avenue | (x <= 1/2)) U {then}"),
        format!("G ((avenue | street) U {then})"),
        format!("!((avenue | street) U {then})"),
    ] {
        let other = parse_formula(&model, &other).unwrap();
        assert!(verify(&model, &other, &proof).is_err());
    }
}
