//! An LP of doubles as MPS. Each number is the double's full decimal expansion, so that a reader of
//! doubles and a reader of fractions get the same LP.

use modecheck_lp::{FloatLp, FloatRow};
use modecheck_model::Rational;

use super::program::exact;

pub(super) fn column_name(column: usize) -> String {
    format!("c{}", column + 1)
}

pub(super) fn row_name(row: usize) -> String {
    format!("r{}", row + 1)
}

/// How MPS gives a row's bounds.
struct Sides {
    kind: char,
    side: Option<f64>,
    range: Option<Rational>,
}

impl Sides {
    /// `None` for a range whose other end a reader of doubles would get wrong, from either end.
    fn of((lower, upper): (f64, f64)) -> Option<Self> {
        let (kind, side, range) = match (lower.is_finite(), upper.is_finite()) {
            (false, false) => ('N', None, None),
            (true, false) => ('G', Some(lower), None),
            (false, true) => ('L', Some(upper), None),
            _ if lower == upper => ('E', Some(lower), None),
            _ => {
                let (width, range) = (upper - lower, Some(exact(upper) - exact(lower)));
                if lower + width == upper {
                    ('G', Some(lower), range)
                } else if upper - width == lower {
                    ('L', Some(upper), range)
                } else {
                    return None;
                }
            }
        };
        Some(Self { kind, side, range })
    }
}

/// The LP that a reader gets from its file: each row's terms are in the order of the columns, and a
/// range that MPS cannot give is two rows.
pub(super) fn as_filed(lp: &FloatLp) -> FloatLp {
    let mut rows = Vec::new();
    for row in &lp.rows {
        let mut terms = row.terms.clone();
        terms.sort_by_key(|term| term.0);
        let (lower, upper) = row.bounds;
        let parts = match Sides::of(row.bounds) {
            Some(_) => vec![row.bounds],
            None => vec![(lower, f64::INFINITY), (f64::NEG_INFINITY, upper)],
        };
        rows.extend(parts.into_iter().map(|bounds| FloatRow {
            terms: terms.clone(),
            bounds,
        }));
    }
    FloatLp {
        columns: lp.columns.clone(),
        rows,
    }
}

/// The text of an LP [as filed](as_filed).
pub(super) fn write(lp: &FloatLp) -> String {
    let entry = |kind: &str, first: &str, second: &str, value: String| {
        format!(" {kind:2} {first:8}  {second:8}  {value}\n")
    };
    let (mut rows, mut sides, mut ranges, mut bounds) =
        <(String, String, String, String)>::default();
    let mut columns = Vec::new();
    for (index, column) in lp.columns.iter().enumerate() {
        let (name, (lower, upper)) = (column_name(index), column.bounds);
        columns.push(entry("", &name, "obj", double(column.cost)));
        bounds += &match (lower.is_finite(), upper.is_finite()) {
            (true, _) => entry("LO", "bounds", &name, double(lower)),
            (false, true) => format!(" MI bounds    {name}\n"),
            (false, false) => format!(" FR bounds    {name}\n"),
        };
        if upper.is_finite() {
            bounds += &entry("UP", "bounds", &name, double(upper));
        }
    }
    let filed = lp
        .rows
        .iter()
        .filter_map(|row| Some((row, Sides::of(row.bounds)?)));
    for (index, (row, Sides { kind, side, range })) in filed.enumerate() {
        let name = row_name(index);
        rows += &format!(" {kind}  {name}\n");
        for &(column, factor) in &row.terms {
            columns[column] += &entry("", &column_name(column), &name, double(factor));
        }
        sides.extend(side.map(|side| entry("", "rhs", &name, double(side))));
        ranges.extend(range.map(|range| entry("", "range", &name, decimal(&range))));
    }
    if !ranges.is_empty() {
        ranges.insert_str(0, "RANGES\n");
    }
    let columns = columns.concat();
    format!(
        "NAME          wrong\nROWS\n N  obj\n{rows}COLUMNS\n{columns}RHS\n{sides}{ranges}BOUNDS\n{bounds}ENDATA\n"
    )
}

/// Even a zero keeps its sign.
fn double(number: f64) -> String {
    let sign = if number.is_sign_negative() { "-" } else { "" };
    format!("{sign}{}", decimal(&exact(number.abs())))
}

/// A number that is not negative, and whose denominator is a power of two.
fn decimal(number: &Rational) -> String {
    let (mut scaled, mut places) = (number.clone(), 0);
    while !scaled.is_integer() {
        scaled *= Rational::from(10);
        places += 1;
    }
    let digits = format!("{:0>1$}", scaled.to_string(), places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let point = if places == 0 { "" } else { "." };
    format!("{whole}{point}{fraction}")
}

#[cfg(test)]
mod tests {
    use modecheck_lp::FloatColumn;

    use super::*;

    #[test]
    fn a_number_reads_back_both_as_its_double_and_as_that_doubles_fraction() {
        for number in [0.0, -0.0, 0.1, -7.0 / 3.0, 1e-7, 1e23, 5e-324, f64::MAX] {
            let text = double(number);
            assert_eq!(text.parse::<f64>().unwrap().to_bits(), number.to_bits());
            assert_eq!(text.parse::<Rational>().unwrap(), exact(number));
        }
    }

    #[test]
    fn every_kind_of_row_keeps_its_bounds() {
        let inf = f64::INFINITY;
        let row = |bounds| FloatRow {
            terms: vec![(0, 0.5)],
            bounds,
        };
        // The width of the last is no double, and rounding it moves either end.
        let odd = (-1.5, 1.5f64.next_up());
        let lp = FloatLp {
            columns: vec![FloatColumn {
                cost: -1.0,
                bounds: (-inf, -2.0),
            }],
            rows: [
                (-inf, inf),
                (2.0, 2.0),
                (1.0, 4.0),
                (-1e17, 1.0),
                (1.0, 1e17),
                odd,
            ]
            .map(row)
            .into(),
        };
        let text = write(&as_filed(&lp));
        let words = Vec::from_iter(text.split_whitespace()).join(" ");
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
