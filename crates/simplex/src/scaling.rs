//! Scaling by powers of two, which leaves the digits of each number as they are.

use modecheck_sparse::Entry;

use crate::Range;

/// Conjugate gradients end once the next step could change the logarithms by less, as a mean square.
const SETTLED: f64 = 1e-3;

/// How far the columns are scaled.
#[derive(Clone, Copy, Debug, Default)]
pub enum Effort {
    /// Each against its own rows. Along a chain of equations, the caller's units are kept in step,
    /// and a search for a feasible point gains by that.
    #[default]
    Light,
    /// All against one another, so that it hardly matters how the LP was scaled before.
    Thorough,
}

/// A variable's true value is its scaled value times its unit. This appends the units of new
/// variables, given their ranges, and the terms of those that are rows.
///
/// The columns' units minimise the squared logarithms of the scaled entries, as Curtis and Reid's do.
/// Each row ends with a length near 1. That leaves one factor open for the first variables, which
/// brings their typical bound near 1.
pub fn extend_units<'a>(
    units: &mut Vec<f64>,
    ranges: &[Range],
    rows: impl Iterator<Item = (usize, &'a [Entry<f64>])> + Clone,
    effort: Effort,
) {
    let known = units.len();
    let mut squares = LeastSquares::new(units, ranges.len(), rows.clone().map(|row| row.1));
    squares.solve(match effort {
        Effort::Light => 1,
        Effort::Thorough => 20,
    });
    units.extend(
        squares
            .exponents
            .iter()
            .map(|&exponent| power_of_two(exponent.exp2())),
    );
    for (var, terms) in rows {
        let squares = terms
            .iter()
            .map(|&(var, value)| (value * units[var as usize]).powi(2));
        units[var] = power_of_two(squares.sum::<f64>().sqrt());
    }
    if known == 0 {
        let ends =
            (ranges.iter().zip(&*units)).flat_map(|(it, unit)| [it.lower / unit, it.upper / unit]);
        let typical = typical_size(ends);
        units
            .iter_mut()
            .for_each(|unit| *unit = power_of_two(*unit * typical));
    }
}

/// The normal equations for the binary logarithms of the new columns' units, with those of the rows
/// eliminated.
struct LeastSquares {
    /// Each row's new columns, one row after the other, and each row's length and number of them.
    columns: Vec<u32>,
    rows: Vec<(f64, usize)>,
    counts: Vec<f64>,
    residuals: Vec<f64>,
    exponents: Vec<f64>,
}

impl LeastSquares {
    fn new<'a>(units: &[f64], new: usize, rows: impl Iterator<Item = &'a [Entry<f64>]>) -> Self {
        let mut this = Self {
            columns: Vec::new(),
            rows: Vec::new(),
            counts: vec![0.0; new],
            residuals: vec![0.0; new],
            exponents: vec![0.0; new],
        };
        for terms in rows.filter(|terms| terms.len() > 1) {
            let size = |&(var, value): &Entry<f64>| {
                logarithm(value * units.get(var as usize).unwrap_or(&1.0))
            };
            let mean = terms.iter().map(size).sum::<f64>() / terms.len() as f64;
            let before = this.columns.len();
            for term in terms {
                if let Some(column) = (term.0 as usize).checked_sub(units.len()) {
                    this.columns.push(column as u32);
                    this.counts[column] += 1.0;
                    this.residuals[column] += mean - size(term);
                }
            }
            this.rows
                .push((terms.len() as f64, this.columns.len() - before));
        }
        this
    }

    /// By conjugate gradients, with the columns' lengths as the preconditioner.
    fn solve(&mut self, most_steps: usize) {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (mut direction, mut image) =
            (vec![0.0; self.counts.len()], vec![0.0; self.counts.len()]);
        let mut earlier = f64::INFINITY;
        for _ in 0..most_steps {
            let scaled = self
                .residuals
                .iter()
                .zip(&self.counts)
                .map(|(it, count)| it / count.max(1.0));
            let error: f64 = scaled
                .clone()
                .zip(&self.residuals)
                .map(|(a, b)| a * b)
                .sum();
            if error <= SETTLED * self.columns.len() as f64 {
                break;
            }
            (direction.iter_mut().zip(scaled))
                .for_each(|(it, step)| *it = step + error / earlier * *it);
            self.multiply(&direction, &mut image);
            let length = error / dot(&direction, &image);
            (self.exponents.iter_mut().zip(&direction)).for_each(|(it, way)| *it += length * way);
            (self.residuals.iter_mut().zip(&image)).for_each(|(it, way)| *it -= length * way);
            earlier = error;
        }
    }

    fn multiply(&self, vector: &[f64], image: &mut [f64]) {
        for ((image, value), count) in image.iter_mut().zip(vector).zip(&self.counts) {
            *image = value * count;
        }
        let mut rest = &self.columns[..];
        for &(length, new) in &self.rows {
            let columns;
            (columns, rest) = rest.split_at(new);
            let mean = columns.iter().map(|&at| vector[at as usize]).sum::<f64>() / length;
            columns.iter().for_each(|&at| image[at as usize] -= mean);
        }
    }
}

/// The binary logarithm of a number's size, within 0.09: its bits, read as one number.
fn logarithm(value: f64) -> f64 {
    value.abs().to_bits() as f64 / (1u64 << 52) as f64 - 1023.0
}

/// The nearest power of two, or 1 if there is none.
fn power_of_two(value: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    let rounded = f64::from_bits((value * std::f64::consts::SQRT_2).to_bits() & EXPONENT);
    if rounded.is_normal() { rounded } else { 1.0 }
}

/// A power of two near the geometric mean of the sizes of those numbers that are finite and not 0.
pub fn typical_size(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let sizes = numbers
        .into_iter()
        .filter(|it| it.is_normal())
        .map(logarithm);
    let (sum, count) = sizes.fold((0.0, 0.0), |(sum, count), size| (sum + size, count + 1.0));
    power_of_two((sum / count).exp2())
}
