//! A solver's LP of doubles as `lp.mps` has it. The file holds each double's exact value, so that a
//! reader of doubles and a reader of fractions get the same LP.

use modecheck_formats::{MpsSlot, show_mps};
use modecheck_lp::{FloatColumn, FloatLp, FloatRow};
use modecheck_model::linear_program::{Bounds, ColumnId, LinearProgram, LpRowId};
use modecheck_model::{Rational, Vector};

use super::exact::costs;

/// The value of a double that is known to be finite.
pub(super) fn exact(double: f64) -> Rational {
    Rational::from_f64(double).unwrap_or_default()
}

/// The program in the nearest doubles, as a minimisation with no constant. `None` if a number is
/// too large for a double.
pub fn as_doubles(program: &LinearProgram) -> Option<FloatLp> {
    let double = |number: &Rational| Some(number.to_f64()).filter(|it| it.is_finite());
    let interval = |Bounds { lower, upper }: &Bounds| {
        let lower = lower.as_ref().map_or(Some(f64::NEG_INFINITY), double)?;
        Some((lower, upper.as_ref().map_or(Some(f64::INFINITY), double)?))
    };
    let costs = costs(program);
    let mut lp = FloatLp::default();
    for (index, column) in program.columns.iter().enumerate() {
        let (cost, bounds) = (double(costs.get(index))?, interval(&column.bounds)?);
        lp.columns.push(FloatColumn { cost, bounds });
    }
    for row in &program.rows {
        let terms = row.terms.into_iter().map(|(c, a)| Some((*c, double(a)?)));
        let (terms, bounds) = (terms.collect::<Option<_>>()?, interval(&row.bounds)?);
        lp.rows.push(FloatRow { terms, bounds });
    }
    Some(lp)
}

/// A minimising program with the nearest double in place of each number, if each has one.
pub(super) fn rounded(program: &LinearProgram) -> Option<LinearProgram> {
    let round = |number: &Rational| Rational::from_f64(number.to_f64());
    let round_all = |terms: &Vector| -> Option<Vector> {
        let terms = terms.into_iter();
        terms.map(|(c, a)| Some((*c, round(a)?))).collect()
    };
    let mut program = program.clone();
    program.objective.terms = round_all(&program.objective.terms)?;
    for row in &mut program.rows {
        row.terms = round_all(&row.terms)?;
    }
    let columns = program.columns.iter_mut().map(|column| &mut column.bounds);
    for bounds in columns.chain(program.rows.iter_mut().map(|row| &mut row.bounds)) {
        for end in bounds.lower.iter_mut().chain(&mut bounds.upper) {
            *end = round(end)?;
        }
    }
    Some(program)
}

/// The LP that a reader of doubles gets back from the file: each row's terms are in the order of
/// the columns, and a range that MPS cannot give is two rows.
pub(super) fn as_read_back(lp: &FloatLp) -> FloatLp {
    let mut rows = Vec::new();
    for row in &lp.rows {
        let mut terms = row.terms.clone();
        terms.sort_by_key(|term| term.0);
        let (lower, upper) = row.bounds;
        // MPS gives one end and the width, from which the other end may be rounded wrongly.
        let width = upper - lower;
        let is_range = lower.is_finite() && upper.is_finite();
        let parts = match is_range && lower + width != upper && upper - width != lower {
            true => vec![(lower, f64::INFINITY), (f64::NEG_INFINITY, upper)],
            false => vec![(lower, upper)],
        };
        rows.extend(parts.into_iter().map(|bounds| FloatRow {
            terms: terms.clone(),
            bounds,
        }));
    }
    let columns = lp.columns.clone();
    FloatLp { columns, rows }
}

/// The text of `lp.mps`, for an LP [as it is read back](as_read_back). Each zero keeps its sign.
pub(super) fn mps(lp: &FloatLp) -> String {
    let mut numbers = Vec::new();
    for (id, column) in (0..).map(ColumnId::new).zip(&lp.columns) {
        numbers.push((MpsSlot::Entry(id, None), column.cost));
        numbers.push((MpsSlot::Lower(id), column.bounds.0));
        numbers.push((MpsSlot::Upper(id), column.bounds.1));
    }
    for (id, row) in (0..).map(LpRowId::new).zip(&lp.rows) {
        let entry = |&(column, a): &(usize, f64)| (MpsSlot::Entry(column.into(), Some(id)), a);
        numbers.extend(row.terms.iter().map(entry));
        let (lower, upper) = row.bounds;
        numbers.push((MpsSlot::Rhs(id), if lower == 0.0 { lower } else { upper }));
    }
    let zeros = numbers.into_iter().filter(|(_, number)| *number == 0.0);
    show_mps(&exact_program(lp), &zeros.collect())
}

/// The LP with the exact value of each double. It minimises.
pub(super) fn exact_program(lp: &FloatLp) -> LinearProgram {
    let interval = |(low, high)| Bounds::new(Rational::from_f64(low), Rational::from_f64(high));
    let mut program = LinearProgram {
        name: "wrong".into(),
        ..LinearProgram::default()
    };
    let costs = lp.columns.iter().map(|column| exact(column.cost));
    program.objective.terms = costs.enumerate().collect();
    for column in &lp.columns {
        program.add_column(interval(column.bounds));
    }
    for row in &lp.rows {
        let terms = row.terms.iter().map(|&(column, a)| (column, exact(a)));
        program.add_row(terms.collect(), interval(row.bounds));
    }
    program
}

#[cfg(test)]
mod tests {
    use super::*;

    const INF: f64 = f64::INFINITY;

    /// The words of the file for one column with this cost, in a row for each range.
    fn words(cost: f64, ranges: &[(f64, f64)]) -> String {
        let (terms, bounds) = (vec![(0, 0.5)], (-INF, -2.0));
        let row = |&bounds| FloatRow {
            terms: terms.clone(),
            bounds,
        };
        let lp = FloatLp {
            columns: vec![FloatColumn { cost, bounds }],
            rows: ranges.iter().map(row).collect(),
        };
        let text = mps(&as_read_back(&lp));
        Vec::from_iter(text.split_whitespace()).join(" ")
    }

    #[test]
    fn a_number_reads_back_both_as_its_double_and_as_that_doubles_fraction() {
        for number in [0.0, -0.0, 0.1, -7.0 / 3.0, 1e-7, 1e23, 5e-324, f64::MAX] {
            let words = words(number, &[]);
            let text = words
                .split(' ')
                .skip_while(|&it| it != "c1")
                .nth(2)
                .unwrap();
            assert_eq!(text.parse().map(f64::to_bits), Ok(number.to_bits()));
            assert_eq!(text.parse::<Rational>().unwrap(), exact(number));
        }
    }

    #[test]
    fn every_kind_of_row_keeps_its_bounds() {
        // The width of `odd` is no double, and rounding it moves either end.
        let (free, odd) = ((-INF, INF), (-1.5, 1.5f64.next_up()));
        let ranges = [free, (2., 2.), (1., 4.), (-1e17, 1.), (1., 1e17), odd];
        let words = words(-1.0, &ranges);
        for part in [
            "N obj N r1 E r2 G r3 L r4 G r5 G r6 L r7 COLUMNS c1 obj -1 c1 r1 0.5",
            "RHS rhs r2 2 rhs r3 1 rhs r4 1 rhs r5 1 rhs r6 -1.5 rhs r7 1.5000000000000002",
            "RANGES range r3 3 range r4 100000000000000001 range r5 99999999999999999",
            "BOUNDS MI bounds c1 UP bounds c1 -2",
        ] {
            assert!(words.contains(part), "{words}");
        }
    }
}
