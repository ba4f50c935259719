//! Gaussian elimination: first the singletons, which need no arithmetic, then what is left.

use super::NoLu;
use super::lists::Lists;
use super::nucleus::Nucleus;
use crate::Session;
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
    pub fn run(columns: &[&[(usize, T)]], session: &Session) -> Result<Self, NoLu> {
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

        eliminate_singletons(
            |position| columns[position],
            |row| rows.get(row),
            &mut in_column,
            &mut in_row,
            |position, equation, pivot, rest| {
                let upper = rest.map(|(other, value)| (*other, value.negated()));
                done.record(equation, position, pivot.clone(), [], upper);
            },
        );
        eliminate_singletons(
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
            let nucleus = Nucleus::new(&rows, left(&in_row), left(&in_column), size);
            nucleus.eliminate(&mut done, session)?;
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

/// Pivots on lines (columns, or rows) that have one entry left, until there are none. `pivot` gets
/// the line, the line that crosses it at that entry, the entry, and the rest of the crossing line.
fn eliminate_singletons<'a, T: Scalar + 'a>(
    line: impl Fn(usize) -> &'a [(usize, T)],
    crossing: impl Fn(usize) -> &'a [(usize, T)],
    in_line: &mut Counts,
    in_crossing: &mut Counts,
    mut pivot: impl FnMut(usize, usize, &T, &mut dyn Iterator<Item = &'a (usize, T)>),
) {
    let mut singles = Vec::from_iter((0..in_line.len()).filter(|&at| in_line[at] == Some(1)));
    while let Some(single) = singles.pop() {
        let entry = (line(single).iter()).find(|entry| in_crossing[entry.0].is_some());
        let Some((across, value)) = entry.filter(|entry| entry.1.is_stable_beside(&T::default()))
        else {
            continue;
        };
        (in_line[single], in_crossing[*across]) = (None, None);
        let mut rest = (crossing(*across).iter()).filter(|entry| in_line[entry.0].is_some());
        pivot(single, *across, value, &mut rest);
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
