//! Printing a model and parsing the text gives the model.

use modecheck_formats::{parse_formula, parse_model};
use modecheck_model::print::show_formula;
use modecheck_model::{
    Check, Constraint, Formula, Measure, Model, Objective, Rational, Relation, Vector, Verdict,
    plant,
};
use proptest::collection::{hash_set, vec};
use proptest::option::of;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{model, seeded};

pub const VARS: usize = 3;
const ZONES: usize = 3;

fn name() -> impl Strategy<Value = String> {
    let odd = select(
        &[
            "", "X", "U", "GF", "true", "vars", "time", "e5", "t.take", "a.", "a#b", "“q”", "xʼ",
        ][..],
    );
    prop_oneof![
        odd.prop_map(String::from),
        "(a|b|X|F|A|W|in|for|all|sum|not|time|a\\.b)(\\[(0|1|-2|01|1,2)\\]){0,2}",
        "[a-cFG_.1 \"\\\\\n-]{1,4}",
        "(?s).{1,40}"
    ]
}

pub fn number() -> impl Strategy<Value = Rational> {
    prop_oneof![
        6 => (-2..3).prop_map(Rational::from),
        3 => (-9_i64..9, 1_i64..5).prop_map(|(above, below)| Rational::new(above, below)),
        1 => (-99..99).prop_map(|power| Rational::from(-3).pow(power)),
    ]
}

pub fn vector() -> impl Strategy<Value = Vector> {
    vec((0..VARS, number()), 0..4).prop_map(Vector::from)
}

pub fn constraint() -> impl Strategy<Value = Constraint> {
    let relation = select(&[Relation::AtMost, Relation::AtLeast, Relation::Equal][..]);
    let terms = prop_oneof![vector(), Just(Vector::unit(0))];
    (terms, relation, number())
        .prop_map(|(terms, relation, bound)| Constraint::new(terms, relation, bound))
}

fn formula() -> impl Strategy<Value = Formula> {
    let leaf = prop_oneof![
        select(vec![Formula::True, Formula::False]),
        (0..ZONES).prop_map(Formula::Zone),
        constraint().prop_map(Formula::Constraint),
    ];
    leaf.prop_recursive(5, 40, 3, |inner| {
        prop_oneof![
            inner.clone().prop_map(Formula::negated),
            inner.clone().prop_map(Formula::eventually),
            inner.clone().prop_map(Formula::always),
            vec(inner.clone(), 2..4).prop_map(Formula::And),
            vec(inner.clone(), 2..4).prop_map(Formula::Or),
            (inner.clone(), inner).prop_map(|(kept, target)| kept.until(target)),
        ]
    })
}

prop_compose! {
    fn any_model()(
        names in hash_set(name(), VARS + ZONES),
        start in vector(),
        modes in vec(vector(), 0..4),
        zones in vec((vec(0..ZONES, 0..3), vec(constraint(), 0..8)), ZONES),
        checks in vec((any::<bool>(), formula(), select(&[None, Some(Verdict::Sat), Some(Verdict::Unsat)][..])), 0..4),
    ) -> Model {
        let mut names = Vec::from_iter(names);
        names.sort();
        let mut model = Model::default();
        (model.vars, model.start) = (names[..VARS].to_vec(), start);
        for (name, rates) in names.iter().zip(modes) {
            model.add_mode(name, rates);
        }
        for (index, (mut includes, constraints)) in zones.into_iter().enumerate() {
            includes.retain(|&included| included < index);
            model.add_zone(&names[VARS + index], includes, constraints);
        }
        for (name, (named, formula, expect)) in names.into_iter().zip(checks) {
            let name = (named && name != "1").then_some(name);
            let mut check = Check::new(formula);
            (check.name, check.expect) = (name, expect);
            model.checks.push(check);
        }
        model
    }
}

prop_compose! {
    /// Its modes come in any order, and a component may have none.
    fn any_plant()(
        mut model in any_model(),
        names in hash_set(name(), 3),
        components in 0..4_usize,
        modes in vec((0..4_usize, 0..3_usize, of(0..ZONES), vector()), VARS..8),
        limits in vec(constraint(), 0..4),
        free_start in vec(constraint(), 0..3),
        (terms, is_maximized) in (vector(), any::<bool>()),
    ) -> Model {
        let mut names = Vec::from_iter(names);
        names.sort();
        model.components = names[..components].to_vec();
        model.modes.clear();
        for (component, name, guard, rates) in modes {
            let component = Some(component).filter(|it| *it < components);
            let is_taken = model.modes.iter().any(|it| it.component == component && it.name == names[name]);
            if !is_taken {
                let mode = model.add_mode(&names[name], rates);
                (model.modes[mode].component, model.modes[mode].guard) = (component, guard);
            }
        }
        model.limits = limits;
        model.limits.retain(|it| it.terms.support().all(|mode| mode < model.modes.len()));
        model.free_start = free_start;
        let free = plant::free_vars(&model);
        model.start = model.start.into_iter().filter(|it| !free.contains(&it.0)).cloned().collect();
        if let Some(check) = model.checks.first_mut() {
            let objective = Objective::new(Measure::Initial, terms);
            check.objective = Some(if is_maximized { objective.mirrored() } else { objective });
        }
        model
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn parsing_undoes_printing(model in any_model()) {
        for check in &model.checks {
            let text = show_formula(&model, &check.formula);
            prop_assert!(!text.contains('\n'));
            prop_assert_eq!(parse_formula(&model, &text), Ok(check.formula.clone()));
        }
        prop_assert_eq!(parse_model(&model.to_string()), Ok(model));
    }

    #[test]
    fn parsing_undoes_the_printing_of_plants(model in any_plant()) {
        prop_assert_eq!(parse_model(&model.to_string()), Ok(model));
    }
}

#[test]
fn the_empty_model_is_printed_too() {
    assert_eq!(
        parse_model(&Model::default().to_string()),
        Ok(Model::default())
    );
}

#[test]
fn the_printed_form_is_stable() {
    let text = "vars x, \"F\"\nstart x = -1/2\n\nmode idle:\nmode t.take: x' = 1, \"F\"' = 2\n\n\
                zone all: true\nzone z: all, 0 <= x <= 1, -x + 3/2*\"F\" = 0\n\n\
                check n: (z | all) U !z & G F (x < 1) expect unsat\n";
    assert_eq!(model(text).to_string(), text);
}

#[test]
fn long_lines_are_wrapped() {
    let vars = Vec::from_iter((0..200).map(|index| format!("x{index}")));
    let wide = model(&format!(
        "vars {}\nzone z: {} <= 1",
        vars.join(","),
        vars.join("+")
    ));
    assert!(wide.to_string().lines().all(|line| line.len() <= 100));
    assert_eq!(model(&wide.to_string()), wide);
}
