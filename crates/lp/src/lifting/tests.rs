use modecheck_rational::{Integer, Rational};
use modecheck_simplex::BasisStatus::{self, AtLower, AtUpper, Basic};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::integer::IsPrime;

use super::LiftedBasis;
use super::residue::PRIME;
use crate::sparse_lp::SparseLp;
use crate::{Bounds, Session, Var};

/// `rows · x = sides` for free columns, with the statuses that make all of those basic.
fn system(rows: &[Vec<Rational>], sides: &[Rational]) -> (SparseLp<Rational>, Vec<BasisStatus>) {
    let mut problem = SparseLp::default();
    let columns = Vec::from_iter(rows.iter().map(|_| problem.add_var(Bounds::FREE)));
    for (row, side) in rows.iter().zip(sides) {
        let terms = columns.iter().copied().zip(row.iter().cloned());
        problem.add_row(
            terms.filter(|it| !it.1.is_zero()).collect(),
            Bounds::at_least(side.clone()),
        );
    }
    (
        problem,
        [vec![Basic; rows.len()], vec![AtLower; rows.len()]].concat(),
    )
}

/// Of up to so many digits above and below the line, and often next to a multiple of the prime.
fn number(rng: &mut ChaCha8Rng, digits: usize) -> Rational {
    let mut natural = || {
        let rest = (0..rng.random_range(0..digits)).map(|_| rng.random_range('0'..='9'));
        String::from_iter(['1'].into_iter().chain(rest))
    };
    let value: Rational = format!("{}/{}", natural(), natural()).parse().unwrap();
    match rng.random_range(0..12) {
        0 if digits > 1 => value * Rational::from(PRIME),
        1 if digits > 1 => Rational::from(PRIME / 2 + rng.random_range(-1..=2)),
        2..7 => -value,
        _ => value * Rational::from(rng.random_range(1..5)),
    }
}

fn dot<'a>(a: impl IntoIterator<Item = &'a Rational>, b: &[Rational]) -> Rational {
    a.into_iter().zip(b).map(|(a, b)| a * b).sum()
}

#[test]
fn the_modulus_is_prime() {
    assert_ne!(Integer::from(PRIME).is_probably_prime(40), IsPrime::No);
}

#[test]
fn both_solutions_pass_substitution() {
    let (mut rng, session, mut solved) = (ChaCha8Rng::seed_from_u64(1), Session::default(), 0);
    for round in 0..300 {
        let (size, digits, others) = (
            1 + round % 13,
            [1, 3, 17, 60][round % 4],
            [1, 2, 13][round % 3],
        );
        let mut entry = |row, column| match row == column || rng.random_range(0..size) < others {
            true => number(&mut rng, digits),
            false => Rational::ZERO,
        };
        let rows =
            Vec::from_iter((0..size).map(|row| Vec::from_iter((0..size).map(|at| entry(row, at)))));
        let [sides, costs] = [2, 90]
            .map(|most| Vec::from_iter((0..size).map(|_| number(&mut rng, 1 + round % most))));
        let (problem, statuses) = system(&rows, &sides);
        let Some(basis) = LiftedBasis::new(&problem, &statuses, &session).unwrap() else {
            continue;
        };
        let point = Vec::from_iter(basis.point().unwrap().iter().map(|it| it.reduced()));
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| dot(row, &point))),
            sides
        );

        let objective = Vec::from_iter((0..).map(Var::new).zip(costs.iter().cloned()));
        let mut multipliers = vec![Rational::ZERO; size];
        for (var, value) in basis.reduced(&objective).unwrap() {
            multipliers[var.index() - size] = value.reduced();
        }
        let sums = (0..size).map(|at| dot(rows.iter().map(|row| &row[at]), &multipliers));
        assert_eq!(Vec::from_iter(sums), costs);
        solved += 1;
    }
    assert!(solved > 200, "{solved}");
}

/// The digits of such a solution are all 0 or ±1, so a few of them look like a whole number.
#[test]
fn a_determinant_next_to_a_power_of_the_prime_is_found() {
    for (power, offset) in [(1, 0), (1, 2), (2, 0), (9, 0), (9, 2)] {
        let factor = Rational::from(PRIME).pow(power) + Rational::from(offset);
        let rows = [vec![Rational::ONE, factor], vec![Rational::ONE; 2]];
        let sides = [1, 2].map(Rational::from);
        let ((problem, statuses), session) = (system(&rows, &sides), Session::default());
        let basis = LiftedBasis::new(&problem, &statuses, &session)
            .unwrap()
            .unwrap();
        let point = Vec::from_iter(basis.point().unwrap().iter().map(|it| it.reduced()));
        assert_eq!(rows.map(|row| dot(&row, &point)), sides);
    }
}

#[test]
fn what_is_no_basis_is_refused() {
    let is_refused = |rows: [[i64; 2]; 2], change: Option<(usize, BasisStatus)>| {
        let rows = rows.map(|row| Vec::from(row.map(Rational::from)));
        let (problem, mut statuses) = system(&rows, &[Rational::ONE, Rational::ONE]);
        change
            .into_iter()
            .for_each(|(var, status)| statuses[var] = status);
        LiftedBasis::new(&problem, &statuses, &Session::default())
            .unwrap()
            .is_none()
    };
    assert!(!is_refused([[1, 2], [3, 4]], None));
    assert!(
        is_refused([[1, 2], [3, 4]], Some((2, AtUpper))),
        "a bound that is not there"
    );
    assert!(
        is_refused([[1, 2], [3, 4]], Some((2, Basic))),
        "a variable too many"
    );
    assert!(is_refused([[1, 0], [3, 0]], None), "an empty column");
    assert!(is_refused([[1, 2], [2, 4]], None), "singular");
    assert!(
        is_refused([[1, 1], [1, PRIME + 1]], None),
        "singular modulo the prime"
    );
}
