//! How wrong a claim about feasibility is, and whether floating point excuses it.

use modecheck_lp::{Bounds, LpError};
use modecheck_model::{Constraint, Rational, Relation, Row, Vector};

use super::Excuse;
use super::program::{Program, Solution};

/// What a sum in doubles may lose, relative to its largest term: about a hundred units in the last
/// place, which is the allowance that microlp states.
const ROUND_OFF: f64 = 1e-14;

/// HiGHS states that it reads numbers up to this size as 0, and it keeps larger ones.
const DROPPED: f64 = 1e-9;

/// A program has no solution, and the solver gave one. The violation is the least by which any
/// point breaks some constraint.
pub(super) fn of_false_point(program: &Program, tolerance: f64) -> Result<(f64, Excuse), LpError> {
    let rows = half_spaces(program);
    let (violation, point) = least_allowance(program, Vec::new(), &rows)?;
    let without = |tiny| has_point(program, &|a| unless_tiny(a, tiny));
    let excuse = if violation <= tolerance || without(tolerance)? || without(DROPPED)? {
        Excuse::Tolerance
    } else if violation <= ROUND_OFF * largest_term(&rows, &point) || has_point(program, &rounded)?
    {
        Excuse::Rounding
    } else {
        Excuse::Bug
    };
    Ok((violation, excuse))
}

/// A program has a solution, and the solver saw none. By Farkas' lemma, a ray that is off by `v`
/// exists exactly if every solution has an entry `1/v` times the size of the right-hand sides.
pub(super) fn of_false_ray(program: &Program, tolerance: f64) -> Result<(f64, Excuse), LpError> {
    let rows = half_spaces(program);
    let is_zero = (0..program.columns.len()).map(|c| Constraint::on(c, Relation::Equal, 0));
    let is_zero = Vec::from_iter(is_zero.flat_map(|constraint| constraint.rows()));
    let (distance, point) = least_allowance(program, program.constraints(), &is_zero)?;
    let sides = rows.iter().map(|row| row.bound.abs().to_f64());
    let violation = (sides.fold(1.0, f64::max) / distance).min(1.0);
    let without = |tiny| has_point(program, &|a| unless_tiny(a, tiny));
    let excuse = if violation <= tolerance || !without(tolerance)? || !without(DROPPED)? {
        Excuse::Tolerance
    } else if ROUND_OFF * largest_term(&rows, &point) > tolerance {
        Excuse::Rounding
    } else {
        Excuse::Bug
    };
    Ok((violation, excuse))
}

fn half_spaces(program: &Program) -> Vec<Row> {
    program
        .constraints()
        .iter()
        .flat_map(Constraint::rows)
        .collect()
}

/// The least amount by which all `soft` rows must give way while the `hard` ones hold, and where.
fn least_allowance(
    program: &Program,
    hard: Vec<Constraint>,
    soft: &[Row],
) -> Result<(f64, Vector), LpError> {
    let mut eased = program.asking(hard);
    let allowance = eased.columns.len();
    eased.columns.push(Bounds::at_least(0));
    eased.objective = -&Vector::unit(allowance);
    for row in soft {
        let terms = row.normal.plus(&eased.objective);
        let row = Constraint::new(terms, Relation::AtMost, row.bound.clone());
        eased.rows.push(row);
    }
    Ok(match eased.solve()? {
        Solution::Optimal { point, .. } => (point.get(allowance).to_f64(), point),
        _ => (f64::INFINITY, Vector::default()),
    })
}

/// The largest number that checking the rows at this point involves, or that a pivot spreads.
fn largest_term(rows: &[Row], point: &Vector) -> f64 {
    let sizes = rows.iter().flat_map(|row| {
        let terms = row.normal.into_iter();
        let terms = terms.map(|(column, a)| a * point.get(*column).abs().max(Rational::ONE));
        terms.chain([row.bound.clone()])
    });
    sizes.map(|size| size.abs().to_f64()).fold(0.0, f64::max)
}

/// Whether the program is feasible once each of its numbers is changed.
fn has_point(program: &Program, change: &dyn Fn(&Rational) -> Rational) -> Result<bool, LpError> {
    let rows = program.constraints().into_iter().map(|row| {
        let terms = row.terms.into_iter().map(|(c, a)| (*c, change(a)));
        Constraint::new(terms.collect(), row.relation, change(&row.bound))
    });
    Ok(program.asking(rows.collect()).any_point()?.is_some())
}

fn rounded(number: &Rational) -> Rational {
    Rational::from_f64(number.to_f64()).unwrap_or_else(|| number.clone())
}

fn unless_tiny(number: &Rational, tolerance: f64) -> Rational {
    match number.abs().to_f64() <= tolerance {
        true => Rational::ZERO,
        false => number.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The zone of a model over `x` and `y`.
    fn program(constraints: &str) -> Program {
        let model = crate::parse_model(&format!("vars x, y\nzone z: {constraints}")).unwrap();
        Program {
            columns: vec![Bounds::FREE; 2],
            rows: model.zones[0].constraints.clone(),
            ..Program::default()
        }
    }

    #[test]
    fn a_false_point_is_measured_by_the_least_violation() {
        for (constraints, expected) in [
            ("x >= 1, x <= 0", (0.5, Excuse::Bug)),
            ("x >= 2e-9, x <= 0", (1e-9, Excuse::Tolerance)),
            ("x >= 1e20 + 2, x <= 1e20", (1.0, Excuse::Rounding)),
        ] {
            assert_eq!(of_false_point(&program(constraints), 1e-7), Ok(expected));
        }
    }

    #[test]
    fn a_false_ray_is_measured_by_the_nearest_solution() {
        for (constraints, expected) in [
            ("x + y >= 1, x <= 0", (1.0, Excuse::Bug)),
            ("1e-12*x >= 1", (1e-12, Excuse::Tolerance)),
            (
                "x >= 1, 2e-9*x <= 2*y, y <= 1e-9*x",
                (1.0, Excuse::Tolerance),
            ),
            ("x + y = 1e20, x - y = 1", (1.0, Excuse::Rounding)),
        ] {
            assert_eq!(of_false_ray(&program(constraints), 1e-7), Ok(expected));
        }
    }
}
