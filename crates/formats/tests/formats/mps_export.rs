//! Writing linear programs, and checks as linear programs.

use modecheck_formats::{parse_formula, parse_mps, show_mps, write_mps};
use modecheck_model::linear_program::{Bounds, LinearProgram, ObjectiveRow};
use modecheck_model::{Formula, Model, Rational, Vector};
use proptest::prelude::*;
use proptest::{collection::vec, option};

use crate::printing::{VARS, constraint, number, vector};
use crate::{FIXED_MPS, FREE_MPS, model, read, seeded};

const MODES: usize = 2;

fn contains(model: &Model, point: &Vector) -> bool {
    let point = point.to_dense(model.vars.len());
    let mut rows = model
        .constraints(0)
        .flat_map(|constraint| constraint.rows());
    rows.all(|row| !row.slack(&point).is_negative())
}

fn interval() -> impl Strategy<Value = Bounds> {
    // From 1e30 on, MPS reads a column's bound as infinite.
    let end = || option::of(number().prop_filter("huge", |it| it.abs().to_f64() < 1e29));
    (end(), end()).prop_map(|(lower, upper)| Bounds { lower, upper })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn reading_undoes_writing(
        columns in vec((interval(), any::<[bool; 2]>()), VARS),
        rows in vec((vector(), interval()), 0..5),
        (terms, constant, is_maximized) in (vector(), number(), any::<bool>()),
    ) {
        let mut program = LinearProgram { name: "p q".into(), ..LinearProgram::default() };
        program.objective = ObjectiveRow { name: "cost".into(), is_maximized, terms, constant, is_quadratic: false };
        for (bounds, flags) in columns {
            let index = program.add_column(bounds);
            let column = &mut program.columns[index];
            [column.is_integer, column.is_semi_continuous] = flags;
        }
        for (terms, bounds) in rows {
            let is_crossed = bounds.upper.is_some() && bounds.lower > bounds.upper;
            program.add_row(terms, if is_crossed { Bounds::new(bounds.upper, bounds.lower) } else { bounds });
        }
        prop_assert_eq!(parse_mps(&show_mps(&program, &Default::default())), Ok(program));
    }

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
fn a_files_objective_is_kept() {
    let objective = |text: &str| {
        let program = parse_mps(text).unwrap();
        let it = &program.objective;
        assert!(
            it.is_quadratic
                || parse_mps(&show_mps(&program, &Default::default())).as_ref() == Ok(&program)
        );
        let (name, first, constant) = (&it.name, it.terms.get(0), &it.constant);
        format!(
            "{name} {first} {constant} {} {}",
            it.is_maximized, it.is_quadratic
        )
    };
    assert_eq!(objective(FIXED_MPS), "COST 1 -7 false false");
    assert_eq!(objective(FREE_MPS), "profit 1 0 true false");
    let with = |section| objective(&FREE_MPS.replace("ENDATA", &format!("{section}\nENDATA")));
    assert_eq!(with("OBJNAME\n spare"), "spare 0 0 true false");
    assert_eq!(with("OBJNAME demand"), "profit 1 0 true false");
    assert_eq!(with("QUADOBJ\n x x 2"), "profit 1 0 true true");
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
