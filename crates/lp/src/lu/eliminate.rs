//! Gaussian elimination: first the singletons, which need no arithmetic, then what is left.

use super::Singular;
use super::lists::Lists;
use super::nucleus::Nucleus;
use crate::scalar::Scalar;

/// The record of an elimination, by step.
pub(super) struct Elimination<T> {
    pub equations: Vec<usize>,
    pub positions: Vec<usize>,
    pub pivots: Vec<T>,
    /// How much of the pivot's equation is added to each later equation.
    pub lower: Lists<T>,
    /// The rest of the pivot's equation, negated, by position.
    pub upper: Lists<T>,
}

/// How many entries each line of the matrix has left, or `None` once it has had its pivot.
type Counts = Vec<Option<usize>>;

impl<T: Scalar> Elimination<T> {
    pub fn run(columns: &[&[(usize, T)]]) -> Result<Self, Singular> {
        let size = columns.len();
        let mut done = Self {
            equations: Vec::with_capacity(size),
            positions: Vec::with_capacity(size),
            pivots: Vec::with_capacity(size),
            lower: Lists::with_capacity(size),
            upper: Lists::with_capacity(size),
        };
        let rows = Lists::transpose(columns.iter().copied(), size);
        let mut in_column: Counts = columns.iter().map(|column| Some(column.len())).collect();
        let mut in_row: Counts = (0..size).map(|row| Some(rows.get(row).len())).collect();

        peel(
            |position| columns[position],
            |row| rows.get(row),
            &mut in_column,
            &mut in_row,
            |position, equation, pivot, rest| {
                done.record(
                    equation,
                    position,
                    pivot.clone(),
                    [],
                    rest.map(|(other, value)| (*other, value.negated())),
                );
            },
        );
        peel(
            |row| rows.get(row),
            |position| columns[position],
            &mut in_row,
            &mut in_column,
            |equation, position, pivot, rest| {
                let factors = rest.map(|(other, value)| (*other, value.over(pivot).negated()));
                done.record(equation, position, pivot.clone(), factors, []);
            },
        );
        if done.pivots.len() < size {
            let left = |counts: &Counts| (0..size).filter(|&line| counts[line].is_some()).collect();
            Nucleus::new(&rows, left(&in_row), left(&in_column), size).eliminate(&mut done)?;
        }
        Ok(done)
    }

    pub fn record(
        &mut self,
        equation: usize,
        position: usize,
        pivot: T,
        lower: impl IntoIterator<Item = (usize, T)>,
        upper: impl IntoIterator<Item = (usize, T)>,
    ) {
        self.equations.push(equation);
        self.positions.push(position);
        self.pivots.push(pivot);
        self.lower.push(lower);
        self.upper.push(upper);
    }
}

/// Pivots on lines that have one entry left, for as long as that makes more of them. `pivot` gets
/// the line, the line that crosses it at its entry, the entry, and the rest of the crossing line.
fn peel<'a, T: Scalar + 'a>(
    line: impl Fn(usize) -> &'a [(usize, T)],
    crossing: impl Fn(usize) -> &'a [(usize, T)],
    in_line: &mut Counts,
    in_crossing: &mut Counts,
    mut pivot: impl FnMut(usize, usize, &T, &mut dyn Iterator<Item = &'a (usize, T)>),
) {
    let mut singles: Vec<usize> = (0..in_line.len())
        .filter(|&index| in_line[index] == Some(1))
        .collect();
    while let Some(single) = singles.pop() {
        let entry = line(single)
            .iter()
            .find(|entry| in_crossing[entry.0].is_some());
        let Some((across, value)) = entry.filter(|entry| entry.1.is_stable_beside(&T::default()))
        else {
            continue;
        };
        (in_line[single], in_crossing[*across]) = (None, None);
        pivot(
            single,
            *across,
            value,
            &mut crossing(*across)
                .iter()
                .filter(|entry| in_line[entry.0].is_some()),
        );
        for (other, _) in crossing(*across) {
            if let Some(count) = &mut in_line[*other] {
                *count -= 1;
                if *count == 1 {
                    singles.push(*other);
                }
            }
        }
    }
}
