//! Writing instances as linear programs.

use modecheck_formats::{parse_formula, write_mps};
use modecheck_model::{Formula, Model, Rational, Vector};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::printing::{VARS, constraint, vector};
use crate::{model, read, seeded};

const MODES: usize = 2;

fn contains(model: &Model, point: &Vector) -> bool {
    let point = point.to_dense(model.vars.len());
    let mut rows = model
        .constraints(0)
        .flat_map(|constraint| constraint.rows());
    rows.all(|row| !row.slack(&point).is_negative())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_solutions_are_the_times_that_lead_into_the_zone(
        start in vector(),
        modes in vec(vector(), MODES),
        constraints in vec(constraint(), 0..3),
    ) {
        let vars = (0..VARS).map(|var| format!("x {var}")).collect();
        let mut model = Model::default();
        (model.vars, model.start) = (vars, start);
        modes.into_iter().for_each(|rates| _ = model.add_mode("a mode", rates));
        let goal = Formula::Zone(model.add_zone("z", Vec::new(), constraints));
        let text = write_mps(&model, &goal.eventually()).unwrap();
        prop_assert!(!text.contains(['/', '.']));
        let program = read("p.mps", text).unwrap();
        for halves in (-1..6).flat_map(|first| (-1..6).map(move |second| [first, second])) {
            let times = Vector::from_iter(halves.map(|half| Rational::new(half, 2)).into_iter().enumerate());
            let arrives = !halves.contains(&-1) && contains(&model, &model.start.plus(&model.effect(&times)));
            prop_assert_eq!(contains(&program, &times), arrives);
        }
    }
}

#[test]
fn only_reaching_a_convex_set_is_a_linear_program() {
    let system = model("vars x\nmode m: x' = 1\nzone a: x >= 1");
    let is_program = |model, text| write_mps(model, &parse_formula(model, text).unwrap()).is_some();
    for text in ["F a", "F F (a & (x <= 2) & true)"] {
        assert!(is_program(&system, text), "{text}");
    }
    for text in [
        "a",
        "G a",
        "F !a",
        "F (x < 1)",
        "F (a | a)",
        "a U a",
        "F (a & F a)",
    ] {
        assert!(!is_program(&system, text), "{text}");
    }
    assert!(!is_program(&model("vars x"), "F true"));
}
