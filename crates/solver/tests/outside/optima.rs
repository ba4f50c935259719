//! Optima among obstacles, against a search on a grid and against plans.

use modecheck_budget::Budget;
use modecheck_checker::{Replayed, replay, value_of, verify_optimum};
use modecheck_formats::parse_model;
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{Constraint, Formula, Measure, Model, Optimum, Rational, Relation, Window};
use modecheck_solver::{Minimized, NoOptimum, Options, minimize_plain};

use crate::{cases, instance, solve};

const EPSILON: i64 = 1000;

/// The result for the first check, once the checker has confirmed what came with it.
fn least(model: &Model) -> Minimized {
    let (formula, objective) = (
        &model.checks[0].formula,
        model.checks[0].objective.as_ref().unwrap(),
    );
    let options = Options {
        certificate: true,
        schedule: true,
        ..Options::default()
    };
    let epsilon = Rational::new(1, EPSILON);
    let minimized = minimize_plain(model, formula, objective, &epsilon, &options).unwrap();
    if let Ok(best) = &minimized.best {
        let proved = verify_optimum(model, formula, objective, best.proof.as_ref().unwrap());
        assert_eq!(proved.as_ref(), Ok(&best.optimum), "{model}");
        let schedule = best.schedule.as_ref().unwrap();
        assert!(
            !matches!(
                replay(model, formula, schedule).unwrap(),
                Replayed::False(_)
            ),
            "{model}"
        );
        if objective.measure == Measure::Total {
            let value = value_of(model, formula, objective, schedule, &Budget::default()).unwrap();
            let most = best
                .optimum
                .value()
                .map_or((-EPSILON).into(), |it| it + &epsilon);
            assert!(
                best.optimum.value() <= value.value() && value.value() <= Some(&most),
                "{model}"
            );
            assert!(
                !best.optimum.is_attained() || value == best.optimum,
                "{model}"
            );
        }
    }
    minimized
}

fn optimum(model: &Model) -> Result<Optimum, NoOptimum> {
    least(model).best.map(|best| best.optimum)
}

#[test]
fn timed_tours_take_the_least_time_of_the_grid() {
    let mut attained = 0;
    for seed in 0..12 {
        let diagonals = ["yes", "no"][seed as usize % 2];
        let model = instance(
            "timed-tour",
            seed,
            &format!("diagonals={diagonals} minimize=time answer=sat"),
        );
        let deadline = model.checks[0].formula.operands()[0]
            .window()
            .unwrap()
            .closes();
        let optimum = optimum(&model).unwrap();
        assert_eq!(
            optimum.value(),
            Some(&(deadline - Rational::new(1, 8))),
            "{model}"
        );
        attained += usize::from(optimum.is_attained());
        let model = instance(
            "timed-tour",
            seed,
            &format!("diagonals={diagonals} answer=unsat"),
        );
        assert_eq!(solve(&model, None).ok(), model.checks[0].expect, "{model}");
    }
    assert!((1..12).contains(&attained), "{attained}");
}

/// The automaton and the plan share no rule, so each checks the other.
#[test]
fn an_obstacle_out_of_reach_changes_no_verdict_and_no_optimum() {
    for params in [
        "fragment=f-and-or deadlines=50 minimize=total",
        "fragment=decided deadlines=30 minimize=total",
        "fragment=decided minimize=average",
        "fragment=recurring bounded=no minimize=average",
        "fragment=recurring minimize=peak",
    ] {
        for seed in 0..cases() / 4 {
            let plain = instance("random", seed, &format!("{params} vars=2"));
            let far = Formula::Constraint(Constraint::on(0, Relation::AtLeast, 1000)).negated();
            let (mut model, window) = (plain.clone(), Window::new(0, 1).unwrap());
            let formula = &mut model.checks[0].formula;
            *formula = Formula::all([formula.clone(), far.always_within(window)]);
            assert_eq!(solve(&model, None), solve(&plain, None), "{model}");
            assert_eq!(optimum(&model), optimum(&plain), "{model}");
        }
    }
}

/// One mode has one run, so the value of its schedule is the optimum.
#[test]
fn a_replay_values_the_only_run_at_the_optimum() {
    let (prefix, ending) = (
        Vec::new(),
        Ending::Loop(vec![Step::Run(0, Rational::new(2, 3))]),
    );
    let (schedule, mut compared) = (Schedule { prefix, ending }, 0);
    for seed in 0..cases() {
        let model = instance(
            "random",
            seed,
            "fragment=f-and-or deadlines=60 minimize=total modes=1 bounded=no",
        );
        let (formula, objective) = (
            &model.checks[0].formula,
            model.checks[0].objective.as_ref().unwrap(),
        );
        if let (Ok(optimum), 1) = (optimum(&model), model.modes.len()) {
            let value = value_of(&model, formula, objective, &schedule, &Budget::default());
            assert_eq!(value, Some(optimum), "{model}");
            compared += 1;
        }
    }
    assert!(compared * 10 >= cases(), "{compared}");
}

const ROCK: &str = "vars x, y
    mode east: x' = 1
    mode north: y' = 1
    mode south: y' = -1
    zone rock: 1 <= x <= 2, -1 <= y <= 1";

#[test]
fn known_optima() {
    for (check, expected) in [
        ("!rock U (x = 3) minimize total time", "4 approached"),
        ("!rock U (x = 1) minimize total time", "1 attained"),
        (
            "G !rock & F (x = 3) & F (y = -2) minimize total time",
            "5 attained",
        ),
        (
            "G[0,9] !rock & F[0,6] (x = 3) minimize total y",
            "-3 attained",
        ),
        ("!rock U (x = 3) minimize total y", "-inf approached"),
        (
            "F[0,2] (G[0,3] !rock & F[1,2] (x = 2)) minimize total time",
            "3 approached",
        ),
        (
            "(!rock U (x = 3)) & F G (y = 0) minimize average x",
            "1 attained",
        ),
        (
            "(!rock U (x = 3)) & G true minimize average y",
            "-1 attained",
        ),
        ("G !rock & G F (y = 0) minimize average x", "0 attained"),
    ] {
        let model = parse_model(&format!("{ROCK}\ncheck {check}")).unwrap();
        assert_eq!(
            optimum(&model).map(|it| it.to_string()),
            Ok(expected.to_owned()),
            "{check}"
        );
    }
}

/// Of each 3 units of time, 2 go to moving up and down. So the least average is 2/3.
#[test]
fn an_optimum_that_is_not_proved_has_its_bounds_and_the_best_schedule() {
    let check = "G (0 <= y <= 1) & G F[0,3] (y = 0) & G F[0,3] (y = 1) minimize average time - x";
    let model = parse_model(&format!("{ROCK}\ncheck {check}")).unwrap();
    let Minimized { best, between, .. } = least(&model);
    assert!(matches!(best, Err(NoOptimum::Outside(_))));
    let (between, truth) = (between.unwrap(), Rational::new(2, 3));
    assert!(between.lower.is_some_and(|it| it <= truth) && truth <= between.upper);
    let (formula, objective) = (
        &model.checks[0].formula,
        model.checks[0].objective.as_ref().unwrap(),
    );
    let value = value_of(
        &model,
        formula,
        objective,
        &between.schedule.unwrap(),
        &Budget::default(),
    );
    assert_eq!(value, Some(Optimum::Attained(between.upper)));
}
