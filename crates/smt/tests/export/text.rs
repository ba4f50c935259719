//! What the script holds, and how it grows.

use modecheck_formats::{MAX_FORMULA_DEPTH, parse_model};
use modecheck_model::{Model, Verdict};
use modecheck_smt::export;

use crate::decide;

fn script(model: &Model) -> String {
    export(model, &model.checks[0].formula, None).unwrap().text
}

#[test]
fn names_stay_in_their_comments() {
    let mut model = parse_model("vars x\nmode up: x' = 1\ncheck F (x = 1)").unwrap();
    model.vars[0] = "a\n(assert false)".into();
    model.modes[0].name = "|\r(echo \"é\")\u{2028}\0".into();
    assert!(
        script(&model)
            .chars()
            .all(|it| it == '\n' || matches!(it, ' '..='~'))
    );
    assert_eq!(decide(&model, &model.checks[0].formula), Verdict::Sat);
}

#[test]
fn the_expected_answer_leaves_no_trace() {
    let [plain, sat, unsat] = ["", "expect sat", "expect unsat"].map(|claim| {
        script(&parse_model(&format!("vars x\nmode m:\ncheck F (x = 1) {claim}")).unwrap())
    });
    assert!(plain == sat && plain == unsat);
}

#[test]
fn numbers_are_exact() {
    let text = "vars x\nstart x = -1/3\nmode down: x' = -1e-40\n\
        check F (x = -1/3)\ncheck F (x >= -0.33333333333333333333333333333)";
    let model = parse_model(text).unwrap();
    let verdicts = model
        .checks
        .iter()
        .map(|check| decide(&model, &check.formula));
    assert_eq!(Vec::from_iter(verdicts), [Verdict::Sat, Verdict::Unsat]);
}

#[test]
fn a_leg_is_linear_in_its_non_zeros() {
    // Every mode takes from `hub` or gives to it, so pairs of modes would be quadratic.
    let lines = |modes: usize| {
        let mode = |index| format!("mode m{index}: hub' = {}, x' = 1\n", [1, -1][index % 2]);
        let modes: String = (0..modes).map(mode).collect();
        let text = format!("vars hub, x\n{modes}check (hub >= 0) U (x = 1)");
        script(&parse_model(&text).unwrap()).matches('(').count()
    };
    assert!(lines(400) <= 4 * lines(100));
}

#[test]
fn disjunctions_are_linear_in_their_sides() {
    for side in [
        "F (x >= N)",
        "F (x >= N) & F (x <= -N)",
        "(x <= N) U ((x >= N) & (F (x = -N) | F (x = 0) & F G (x >= -N)))",
        "F ((x = N) & G (x >= -N)) & F[0,N] (x = -N)",
        "G (x <= N) & G F (x = N) & G F (x = -N)",
    ] {
        let size = |sides: usize| {
            let sides = (1..=sides).map(|n| side.replace('N', &n.to_string()));
            let any = Vec::from_iter(sides).join(" | ");
            let formula = format!("G (x <= 1) & F (x = -1) & ({any})");
            let text = format!("vars x\nmode up: x' = 1\nmode down: x' = -1\ncheck {formula}");
            script(&parse_model(&text).unwrap()).matches('(').count()
        };
        assert!(size(200) <= 4 * size(50), "{side}");
    }
}

#[test]
fn legs_without_a_zone_have_no_ranks() {
    let model =
        parse_model("vars x\nmode a: x' = 1\nmode b: x' = -1\ncheck F (x = 1) & F (x = -1)");
    assert!(!script(&model.unwrap()).contains("rank"));
}

#[test]
fn the_deepest_formulas_fit_the_stack() {
    let depth = MAX_FORMULA_DEPTH - 2;
    let chain = format!("{} z", "z U ".repeat(depth));
    let nest = format!(
        "{} z {}",
        "F (z & ".repeat(depth / 2),
        ")".repeat(depth / 2)
    );
    for (formula, legs) in [(chain, depth), (nest, depth / 2)] {
        let text = format!("vars x\nmode up: x' = 1\nzone z: x >= 0\ncheck {formula}");
        let script = script(&parse_model(&text).unwrap());
        assert_eq!(script.matches("The leg to waypoint").count(), legs);
    }
}
