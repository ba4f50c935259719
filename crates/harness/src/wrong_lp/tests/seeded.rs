//! Random LPs: a right answer is never blamed, and plain faults are.

use modecheck_model::Vector;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::wrong_lp::exact::{plain, sense, solve};
use crate::wrong_lp::truth::value_at;

/// Its numbers are one digit times a power of ten, up to `widest` either way.
fn random_lp(rng: &mut ChaCha8Rng, widest: i32) -> LinearProgram {
    let number = |rng: &mut ChaCha8Rng| {
        Rational::from(rng.random_range(-9..=9i64))
            * Rational::from(10).pow(rng.random_range(-widest..=widest))
    };
    let bounds = |rng: &mut ChaCha8Rng| {
        let (end, width) = (number(rng), number(rng).abs());
        match rng.random_range(0..6) {
            0 => Bounds::at_least(0),
            1 => Bounds::at_least(end),
            2 => Bounds::at_most(end),
            3 => Bounds::FREE,
            _ => Bounds::between(end.clone(), end + width),
        }
    };
    let columns = rng.random_range(1..=4);
    let terms = |rng: &mut ChaCha8Rng| (0..columns).map(|column| (column, number(rng))).collect();
    let mut program = LinearProgram::default();
    program.objective.terms = terms(rng);
    for _ in 0..columns {
        program.add_column(bounds(rng));
    }
    for _ in 0..rng.random_range(1..=3) {
        program.add_row(terms(rng), bounds(rng));
    }
    program
}

/// The exact answer, with each number passed through `print`.
fn true_answer(file: &LinearProgram, mut print: impl FnMut(&Rational) -> Printed) -> LpAnswer {
    let (program, budget) = (plain(file), Budget::default());
    let truth = Truth::new(&program, solve(&program, &budget).unwrap(), false, &budget).unwrap();
    let mut answer = LpAnswer::of(LpStatus::Optimal);
    if let Truth::Optimal { point, .. } | Truth::Feasible { point } = &truth {
        answer.objective = Some(print(&value_at(file, point)));
    }
    let mut print = |it: &Vector| {
        Some(
            it.into_iter()
                .map(|(i, x)| (Key::Position(*i), print(x)))
                .collect(),
        )
    };
    match truth {
        Truth::Feasible { point } => answer.primal = print(&point),
        Truth::Optimal { point, multipliers } => {
            answer.primal = print(&point);
            answer.dual = print(&multipliers.scaled(&-sense(file)));
        }
        Truth::Infeasible { multipliers } => {
            (answer.status, answer.farkas) = (LpStatus::Infeasible, print(&multipliers));
        }
        Truth::Unbounded { direction, .. } => {
            (answer.status, answer.ray) = (LpStatus::Unbounded, print(&direction));
        }
    }
    answer
}

fn to_digits(value: &Rational, digits: i32) -> Printed {
    let exponent = value.to_f64().abs().max(1e-30).log10().floor() as i32;
    let (unit, half) = (
        Rational::from(10).pow(exponent + 1 - digits),
        Rational::new(1, 2),
    );
    Printed {
        value: (value / &unit + &half).floor() * &unit,
        error: unit * half,
    }
}

#[test]
fn a_right_answer_is_never_blamed_for_its_printing_or_its_tolerance() {
    for seed in 0..300 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut file = random_lp(rng, [0, 1, 4][seed as usize % 3]);
        file.objective.is_maximized = rng.random();
        file.objective.constant = (rng.random_range(-1..=1i64) * 1000).into();
        let digits = [6, 8, 15][rng.random_range(0..3usize)];
        // The relative noise, in units of 1e-9, stays within each contract.
        for (contract, noise) in [(EXACT, 0), (PLAIN, 50), (SCALING, 500)] {
            let mut said = true_answer(&file, |value| {
                let noise = Rational::new(rng.random_range(-noise..=noise), 1_000_000_000);
                to_digits(&(value + value * noise), digits)
            });
            for has_point in [true, false] {
                said.primal.take_if(|_| !has_point);
                assert_eq!(
                    check_vectors(&file, &said, contract),
                    None,
                    "{seed} {noise}"
                );
                let wrong = assess(&file, &said, contract, &Budget::default()).unwrap();
                assert!(
                    wrong.class >= ErrorClass::Rounding,
                    "{seed} {noise}\n{}",
                    wrong.proof
                );
            }
        }
    }
}

#[test]
fn a_misreading_is_a_bug_even_from_a_status_and_six_digits() {
    type Misreading = fn(&mut LinearProgram);
    let misreadings: [(&str, Misreading); 3] = [
        ("bound", |it| it.columns[0].bounds.upper = None),
        ("range", |it| {
            let Bounds { lower, upper } = &mut it.rows[0].bounds;
            upper.take_if(|upper| lower.as_ref().is_some_and(|lower| lower != upper));
        }),
        ("sense", |it| it.objective.is_maximized = true),
    ];
    for (tag, misread) in misreadings {
        let (mut faults, mut bugs) = (0, 0);
        for seed in 0..300 {
            let file = random_lp(&mut ChaCha8Rng::seed_from_u64(seed), 0);
            let mut reading = file.clone();
            misread(&mut reading);
            let LpAnswer {
                status, objective, ..
            } = true_answer(&reading, |it| to_digits(it, 6));
            let said = LpAnswer {
                objective,
                ..LpAnswer::of(status)
            };
            let wrong = assess(&file, &said, SCALING, &Budget::default()).unwrap();
            assert!(
                !wrong.is_refuted || wrong.tags.iter().any(|it| it == tag),
                "{tag} {seed}"
            );
            faults += usize::from(wrong.is_refuted);
            bugs += usize::from(wrong.class == ErrorClass::Bug);
        }
        // A few may be excused, where a huge point could pass by rounding.
        assert!(
            faults >= 10 && bugs * 10 >= faults * 9,
            "{tag}: {bugs} of {faults}"
        );
    }
}
