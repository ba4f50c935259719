//! Exact answers about a linear program, and the auxiliary programs that the judge builds from it.
//!
//! Every program here minimises, has no constant, and has only continuous columns.

use modecheck_lp::{Backend, Bounds, Infeasibility, Lp, LpError, Optimum, Session, Terms, Var};
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::{Rational, Row, Vector};

/// The exact answer. `multipliers` weigh the rows, each positive one on its upper side.
pub(super) enum Solution {
    Infeasible { multipliers: Vector },
    Optimal { point: Vector, multipliers: Vector },
    Unbounded,
}

/// Each finite bound of a row or a column.
pub(super) fn half_spaces(program: &LinearProgram) -> Vec<Row> {
    let rows = program.rows.iter().map(|it| (it.terms.clone(), &it.bounds));
    let columns = program.columns.iter().enumerate();
    let columns = columns.map(|(index, column)| (Vector::unit(index), &column.bounds));
    let mut halves = Vec::new();
    for (terms, Bounds { lower, upper }) in rows.chain(columns) {
        let at_most = |bound: &Rational| Row {
            normal: terms.clone(),
            bound: bound.clone(),
        };
        halves.extend(lower.iter().map(|bound| at_most(bound).opposite()));
        halves.extend(upper.iter().map(at_most));
    }
    halves
}

/// A program whose solutions are the directions that keep every bound and lower the objective by
/// `gain` or more.
pub(super) fn improving_directions(mut program: LinearProgram, gain: Rational) -> LinearProgram {
    let columns = program.columns.iter_mut().map(|column| &mut column.bounds);
    for bounds in columns.chain(program.rows.iter_mut().map(|row| &mut row.bounds)) {
        for end in bounds.lower.iter_mut().chain(&mut bounds.upper) {
            *end = Rational::ZERO;
        }
    }
    let costs = std::mem::take(&mut program.objective.terms);
    program.add_row(-&costs, Bounds::at_least(gain));
    program
}

/// Adds a column that is not negative and has this cost, and returns it as a term.
pub(super) fn add_penalty(program: &mut LinearProgram, cost: Rational) -> Vector {
    let penalty = Vector::unit(program.add_column(Bounds::at_least(0)).index());
    program.objective.terms = program.objective.terms.plus(&penalty.scaled(&cost));
    penalty
}

/// Requires `|form − centre| ≤ radius`.
pub(super) fn keep_near(lp: &mut LinearProgram, form: &Vector, centre: Rational, radius: &Vector) {
    lp.add_row(form.plus(radius), Bounds::at_least(centre.clone()));
    lp.add_row(form.plus(&-radius), Bounds::at_most(centre));
}

/// A solution whose largest entry is as small as can be.
pub(super) fn smallest_point(program: &LinearProgram) -> Result<Option<Vector>, LpError> {
    let mut search = program.clone();
    search.objective.terms = Vector::default();
    let size = add_penalty(&mut search, Rational::ONE);
    for column in 0..program.columns.len() {
        keep_near(&mut search, &Vector::unit(column), Rational::ZERO, &size);
    }
    Ok(best_point(&search)?.map(|point| own_part(program, &point)))
}

/// A point without the columns that were added to a copy of this program.
pub(super) fn own_part(program: &LinearProgram, point: &Vector) -> Vector {
    let own = point.into_iter().filter(|it| it.0 < program.columns.len());
    own.cloned().collect()
}

/// An optimal solution, if there is one.
pub(super) fn best_point(program: &LinearProgram) -> Result<Option<Vector>, LpError> {
    Ok(match solve(program)? {
        Solution::Optimal { point, .. } => Some(point),
        _ => None,
    })
}

pub(super) fn solve(program: &LinearProgram) -> Result<Solution, LpError> {
    let session = Session::new(Backend::Certified, &Default::default());
    let mut lp = Lp::new(&session);
    let columns = program.columns.iter().map(|it| it.bounds.clone());
    let columns = Vec::from_iter(columns.map(|bounds| lp.add_var(bounds)));
    let terms = |vector: &Vector| -> Terms {
        let entries = vector.into_iter();
        entries.map(|(c, a)| (columns[*c], a.clone())).collect()
    };
    for row in &program.rows {
        lp.add_row(terms(&row.terms), row.bounds.clone());
    }
    let of_rows = |form: Terms| {
        let by_row = |(var, weight): (Var, Rational)| {
            Some((var.index().checked_sub(columns.len())?, weight))
        };
        form.into_iter().filter_map(by_row).collect()
    };
    Ok(match lp.maximize(&terms(&-&program.objective.terms))? {
        Optimum::Unbounded => Solution::Unbounded,
        Optimum::Attained { dual, .. } => Solution::Optimal {
            point: columns.iter().map(|&c| lp.value(c)).enumerate().collect(),
            multipliers: of_rows(dual.unwrap_or_default()),
        },
        Optimum::Infeasible(why) => Solution::Infeasible {
            multipliers: match why {
                Infeasibility::Ray(ray) => of_rows(ray),
                _ => Vector::default(),
            },
        },
    })
}
