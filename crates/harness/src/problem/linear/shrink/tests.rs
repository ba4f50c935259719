//! Shrinking the mistakes of simulated solvers.

use std::mem::discriminant;

use modecheck_generators::edit_program::{ends, is_fixed};
use modecheck_lp::{Backend, Lp, Optimum, Session, Terms};
use modecheck_model::{Bounds, Rational, Vector};

use super::numbers::is_decimal;
use super::size::numbers_of;
use super::*;
use crate::problem::minimise::changed;

/// The answer for the objective turned into one to maximise.
fn solve(program: &LinearProgram) -> Optimum {
    let session = Session::new(Backend::Exact, &Default::default());
    let mut lp = Lp::new(&session);
    let columns = Vec::from_iter(
        program
            .columns
            .iter()
            .map(|it| lp.add_var(it.bounds.clone())),
    );
    let terms = |vector: &Vector| -> Terms {
        vector
            .into_iter()
            .map(|(at, a)| (columns[*at], a.clone()))
            .collect()
    };
    for row in &program.rows {
        lp.add_row(terms(&row.terms), row.bounds.clone());
    }
    let sign = Rational::from(if program.objective.is_maximized {
        1
    } else {
        -1
    });
    lp.maximize(&terms(&program.objective.terms.scaled(&sign)))
        .unwrap()
}

/// The kind of wrong answer that a solver gives, if it gives one.
type Solver = fn(&LinearProgram) -> Option<String>;

/// What comes of solving the program with a change to it.
fn misread(program: &LinearProgram, change: fn(&mut LinearProgram)) -> Option<String> {
    let read = changed(program, change);
    let is_flipped = read.objective.is_maximized != program.objective.is_maximized;
    let (truth, said) = (solve(program), solve(&read));
    let is_wrong = match (&truth, &said) {
        (Optimum::Attained { value, .. }, Optimum::Attained { value: other, .. }) => {
            *value != if is_flipped { -other } else { other.clone() }
        }
        _ => discriminant(&truth) != discriminant(&said),
    };
    is_wrong.then(|| format!("{:?} {:?}", discriminant(&truth), discriminant(&said)))
}

fn ignores_an_upper_bound(program: &LinearProgram) -> Option<String> {
    misread(program, |program| {
        let mut bounds = program.columns.iter_mut().map(|column| &mut column.bounds);
        bounds.find_map(|bounds| bounds.upper.take());
    })
}

fn ignores_ranges(program: &LinearProgram) -> Option<String> {
    misread(program, |program| {
        for row in &mut program.rows {
            if row.bounds.lower.is_some() && !is_fixed(&row.bounds) {
                row.bounds.upper = None;
            }
        }
    })
}

fn flips_the_sense(program: &LinearProgram) -> Option<String> {
    misread(program, |it| it.objective.is_maximized ^= true)
}

fn says_unbounded_of_free_columns(program: &LinearProgram) -> Option<String> {
    let mut costly = program.objective.terms.support();
    let is_misled = costly.any(|at| program.columns[at].bounds == Bounds::FREE);
    (is_misled && matches!(solve(program), Optimum::Attained { .. })).then(String::new)
}

/// Wrong whenever some row's multiplier is not 0.
fn negates_the_dual(program: &LinearProgram) -> Option<String> {
    let Optimum::Attained { dual, .. } = solve(program) else {
        return None;
    };
    let is_row = |(var, _): &(modecheck_lp::Var, _)| var.index() >= program.columns.len();
    dual?.iter().any(is_row).then(String::new)
}

/// The smallest program that is kept, and the number of offers, each of which must be well formed.
fn smallest(
    start: &LinearProgram,
    keeps: impl Fn(&LinearProgram) -> bool,
) -> (LinearProgram, usize) {
    let (mut best, mut offers) = (start.clone(), 0);
    let ended = minimise(start.clone(), |offer| {
        offers += 1;
        assert!(!offer.rows.is_empty() && !offer.columns.is_empty());
        assert!(offer.columns.iter().all(|it| !it.bounds.is_crossed()));
        for row in &offer.rows {
            assert!(!row.bounds.is_crossed() && ends(&row.bounds).count() > 0);
        }
        assert!(numbers_of(offer).all(is_decimal), "{offer:?}");
        ControlFlow::Continue(keeps(offer).then(|| best = offer.clone()).is_some())
    });
    assert!(ended.is_continue());
    (best, offers)
}

fn generated(seed: u64) -> LinearProgram {
    let numbers = ["small", "small", "decimal", "wide"][seed as usize % 4];
    let params = modecheck_generators::params(&format!("rows=12 columns=12 numbers={numbers}"));
    modecheck_generators::program("linear-program", seed, &params)
        .unwrap()
        .unwrap()
}

#[test]
fn faults_shrink_to_three_rows_and_columns_in_few_runs() {
    const STARTS: usize = 30;
    let solvers: [(&str, Solver); 5] = [
        ("upper bound", ignores_an_upper_bound),
        ("ranges", ignores_ranges),
        ("sense", flips_the_sense),
        ("unbounded", says_unbounded_of_free_columns),
        ("dual", negates_the_dual),
    ];
    for (name, solver) in solvers {
        let wrong = (0..)
            .map(generated)
            .filter_map(|it| Some((solver(&it)?, it)));
        let mut all_offers = 0;
        for (kind, start) in wrong.take(STARTS) {
            let (best, offers) = smallest(&start, |it| solver(it).as_ref() == Some(&kind));
            assert!(
                best.rows.len() <= 3 && best.columns.len() <= 3,
                "{name}: {best:?}"
            );
            all_offers += offers;
        }
        assert!(all_offers < 200 * STARTS, "{name}: {all_offers}");
    }
}

#[test]
fn all_goes_that_the_fault_does_not_need() {
    let start = changed(&generated(2), |it| {
        (it.objective.is_maximized, it.objective.constant) = (true, 7.into());
    });
    let (best, _) = smallest(&start, |_| true);
    assert_eq!(shape(&best).0, [1, 1, 0, 0, 0, 0, 0, 0, 0]);
    assert_eq!((size(&best).references, size(&best).digits), (0, 0));
    assert_eq!([&best.rows[0].name, &best.columns[0].name], ["r1", "x1"]);
}

#[test]
fn a_number_that_must_be_tiny_becomes_round() {
    let [tiny, limit, round] = ["0.000012345678", "0.0002", "0.0001"].map(|it| it.parse().unwrap());
    let start = changed(&generated(0), |it| {
        it.objective.terms = Vector::unit(3).scaled(&tiny)
    });
    let is_tiny = |number: &Rational| number.is_positive() && *number < limit;
    let (best, _) = smallest(&start, |it| numbers_of(it).any(is_tiny));
    let left = Vec::from_iter(numbers_of(&best).filter(|it| !it.is_zero()));
    assert_eq!(left, [&round]);
}
