//! 3-SAT, job shops and tours, against trying everything on the generated model.

use modecheck_generators::{GenerateError, params};
use modecheck_model::{Formula, Model, Rational, Row, Vector, Verdict};

use crate::answers::agree;
use crate::instance;
use crate::oracle::holds_at;
use crate::scripts::z3;

/// What must hold at once, in a formula `F (… & …)`.
fn goal(model: &Model) -> &Formula {
    model.checks[0].formula.operands()[0]
}

#[test]
fn three_sat_agrees_with_trying_every_assignment() {
    for params in ["vars=3", "vars=6", "vars=11"] {
        agree("three-sat", params, |model| {
            let vars = model.vars.len();
            (0..1 << vars).any(|set: usize| {
                let point = (0..vars).map(|var| (var, Rational::from(set >> var & 1)));
                holds_at(model, goal(model), &point.collect())
            })
        });
    }
}

/// Whether some `x >= 0` meets rows of the forms `xᵢ − xⱼ <= c` and `xᵢ <= c`, by Bellman-Ford.
fn differences_hold(rows: &[Row], vars: usize) -> bool {
    let mut point = vec![Rational::ZERO; vars];
    (0..=vars).any(|_| {
        let mut all_hold = true;
        for row in rows {
            let slack = row.slack(&point);
            let raised = row.normal.into_iter().find(|(_, it)| it.is_negative());
            all_hold &= !slack.is_negative();
            if let Some((var, _)) = raised.filter(|_| slack.is_negative()) {
                point[*var] = &point[*var] - slack;
            }
        }
        all_hold
    })
}

fn some_choice_holds(parts: &[&Formula], rows: &[Row], vars: usize) -> bool {
    let Some((first, rest)) = parts.split_first() else {
        return true;
    };
    let mut options = first.operands().into_iter().chain([*first]);
    options.any(|option| {
        let Formula::Constraint(constraint) = option else {
            return false;
        };
        let rows = Vec::from_iter(rows.iter().cloned().chain(constraint.rows()));
        differences_hold(&rows, vars) && some_choice_holds(rest, &rows, vars)
    })
}

#[test]
fn job_shops_agree_with_trying_every_order() {
    for params in ["jobs=1 machines=3", "jobs=3 machines=1", "jobs=3", "jobs=4"] {
        agree("job-shop", params, |model| {
            some_choice_holds(&goal(model).operands(), &[], model.vars.len())
        });
    }
}

fn can_visit(here: &Vector, left: &[Vector], time: &Rational) -> bool {
    let go_first = |next: usize| {
        let mut left = left.to_vec();
        let there = left.remove(next);
        let along = |axis| (there.get(axis) - here.get(axis)).abs();
        can_visit(&there, &left, &(time - along(0) - along(1)))
    };
    !time.is_negative() && (left.is_empty() || (0..left.len()).any(go_first))
}

#[test]
fn tours_agree_with_trying_every_order() {
    for params in ["targets=2", "targets=4", "targets=7"] {
        agree("tour", params, |model| {
            let targets = Vec::from_iter(model.zones.iter().map(|zone| {
                let coordinates = zone.constraints.iter().map(|it| it.bound.clone());
                coordinates.enumerate().collect()
            }));
            let window = model.checks[0].formula.operands()[0].window().unwrap();
            can_visit(&model.start, &targets, window.closes())
        });
    }
}

#[test]
fn beyond_its_search_a_family_never_expects_unsat() {
    for (family, params) in [
        ("three-sat", "vars=301"),
        ("job-shop", "jobs=25"),
        ("tour", "targets=21"),
    ] {
        let expect = |seed| instance(family, seed, params).checks[0].expect;
        let expects = Vec::from_iter((0..8).map(expect));
        assert!(expects.contains(&None) && expects.contains(&Some(Verdict::Sat)));
        assert!(!expects.contains(&Some(Verdict::Unsat)), "{family}");
    }
}

#[test]
fn z3_gives_each_query_the_answer_of_its_model() {
    for name in ["three-sat", "job-shop", "tour"] {
        let family = modecheck_generators::family(name).unwrap();
        let query = |seed| family.script(seed, &params("form=query")).unwrap().unwrap();
        let queries = Vec::from_iter((0..20).map(query));
        let expects = Vec::from_iter((0..20).map(|seed| instance(name, seed, "").checks[0].expect));
        assert!(queries.iter().map(|it| &it.expect).eq(&expects));
        let expects = expects.iter().map(|it| it.unwrap().to_string());
        assert_eq!(z3(&queries), Vec::from_iter(expects), "{name}");
        assert!(family.script(0, &[]).is_none());
        let disguised = family.script(0, &params("form=query disguise=permute"));
        assert_eq!(
            disguised.unwrap().err(),
            Some(GenerateError::DisguisedQuery)
        );
    }
}
