//! The factors, multiplied out again in rationals.

use modecheck_rational::Rational;
use modecheck_sparse::{Elimination, Entry, Factors, Lists, NoFactors};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Dense = Vec<Vec<Rational>>;

/// By column, with a diagonal and about `others` more entries in each.
fn matrix(rng: &mut ChaCha8Rng, size: usize, others: usize) -> Dense {
    let shift = rng.random_range(0..size);
    let mut entry = |column: usize, row: usize| {
        let is_there = row == (column + shift) % size || rng.random_range(0..size) < others;
        Rational::from(i32::from(is_there) * [-2, -1, 1, 1, 3][rng.random_range(0..5)])
    };
    Vec::from_iter((0..size).map(|column| (0..size).map(|row| entry(column, row)).collect()))
}

fn factorise(
    matrix: &Dense,
    elimination: &mut Elimination<Rational>,
) -> Result<Factors<Rational>, NoFactors> {
    let mut columns = Lists::default();
    for column in matrix {
        columns.add(
            (0..)
                .zip(column.iter().cloned())
                .filter(|it| !it.1.is_zero()),
        );
    }
    let mut factors = Factors::default();
    elimination.run(
        matrix.len(),
        |at| columns.get(at),
        &Default::default(),
        &mut factors,
    )?;
    Ok(factors)
}

fn product(factors: &Factors<Rational>) -> Dense {
    let size = factors.rows.len();
    let with_diagonal = |negated: &[Entry<Rational>], step: usize, diagonal: Rational| {
        let entries = negated.iter().map(|(at, value)| (*at as usize, -value));
        Vec::from_iter(entries.chain([(step, diagonal)]))
    };
    let mut product = vec![vec![Rational::ZERO; size]; size];
    for (step, &column) in factors.columns.iter().enumerate() {
        for (middle, upper) in with_diagonal(
            factors.upper.get(step),
            step,
            factors.inverse_pivots[step].recip(),
        ) {
            assert!(middle <= step);
            for (row, lower) in with_diagonal(factors.lower.get(middle), middle, Rational::ONE) {
                assert!(row >= middle);
                product[column as usize][factors.rows[row] as usize] += lower * &upper;
            }
        }
    }
    product
}

fn rank(mut matrix: Dense) -> usize {
    let mut rank = 0;
    while let Some(line) = matrix.pop() {
        if let Some(pivot) = line.iter().position(|it| !it.is_zero()) {
            rank += 1;
            for other in &mut matrix {
                let factor = &other[pivot] / &line[pivot];
                (other.iter_mut().zip(&line)).for_each(|(it, value)| *it -= &factor * value);
            }
        }
    }
    rank
}

#[test]
fn factors_multiply_to_the_matrix_and_unit_columns_mend_a_singular_one() {
    let (mut rng, mut elimination) = (ChaCha8Rng::seed_from_u64(1), Elimination::default());
    let mut singular = 0;
    for round in 0..240 {
        let size = 1 + round % 40;
        let mut matrix = matrix(&mut rng, size, [0, 1, 2, 4, 40][round % 7 % 5]);
        if round % 3 == 0 {
            matrix[0] = matrix[size / 2]
                .iter()
                .zip(&matrix[size - 1])
                .map(|(a, b)| a - b)
                .collect();
        }
        if let Err(NoFactors::Singular(missing)) = factorise(&matrix, &mut elimination) {
            assert_eq!(missing.len(), size - rank(matrix.clone()));
            for (column, row) in missing {
                matrix[column] = (0..size).map(|at| i32::from(at == row).into()).collect();
            }
            singular += 1;
        }
        assert_eq!(
            product(&factorise(&matrix, &mut elimination).unwrap()),
            matrix
        );
    }
    assert!((80..160).contains(&singular), "{singular}");
}
