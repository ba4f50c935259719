//! Exact answers about a linear program, and the auxiliary programs that the judge builds from it.
//!
//! Every program here is [plain]: it minimises, has no constant, and has only continuous columns.

use modecheck_budget::Budget;
use modecheck_engine::solve_program;
use modecheck_lp::{Backend, Bounds, LpError, Session};
use modecheck_model::certificate::ProgramProof;
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::{Rational, Row, Vector};

/// The exact answer. `multipliers` weigh the rows, each positive one on its upper side.
#[derive(Clone)]
pub(super) enum Solution {
    Infeasible { multipliers: Vector },
    Optimal { point: Vector, multipliers: Vector },
    Unbounded,
}

/// A row or a column, by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Row(usize),
    Column(usize),
}

impl Line {
    /// The rows, and then the columns.
    pub fn all(program: &LinearProgram) -> impl Iterator<Item = Self> + use<> {
        let rows = (0..program.rows.len()).map(Self::Row);
        rows.chain((0..program.columns.len()).map(Self::Column))
    }

    pub fn terms(self, program: &LinearProgram) -> Vector {
        match self {
            Self::Row(row) => program.rows[row].terms.clone(),
            Self::Column(column) => Vector::unit(column),
        }
    }

    pub fn bounds(self, program: &LinearProgram) -> &Bounds {
        match self {
            Self::Row(row) => &program.rows[row].bounds,
            Self::Column(column) => &program.columns[column].bounds,
        }
    }
}

/// What turns a file's objective into one that is minimised, and back.
pub(super) fn sense(file: &LinearProgram) -> Rational {
    Rational::from(if file.objective.is_maximized { -1 } else { 1 })
}

/// The costs to minimise in place of a file's objective.
pub(super) fn costs(file: &LinearProgram) -> Vector {
    file.objective.terms.scaled(&sense(file))
}

/// A file's program as a minimisation with no constant.
pub(super) fn plain(file: &LinearProgram) -> LinearProgram {
    let mut program = file.clone().relaxed();
    program.objective.terms = costs(file);
    program.objective.is_maximized = false;
    program.objective.constant = Rational::ZERO;
    program
}

/// `costs − Σ multiplier · row`, for each column.
pub(super) fn reduced_costs(
    program: &LinearProgram,
    costs: &Vector,
    multipliers: &Vector,
) -> Vec<Rational> {
    let mut reduced = costs.to_dense(program.columns.len());
    for (row, multiplier) in multipliers {
        program.rows[*row].terms.add_to(&-multiplier, &mut reduced);
    }
    reduced
}

/// Each finite bound of a row or a column.
pub(super) fn half_spaces(program: &LinearProgram) -> Vec<Row> {
    let halves = Line::all(program).flat_map(|line| sides(program, line));
    halves.collect()
}

/// Each finite bound of one row or column.
pub(super) fn sides(program: &LinearProgram, line: Line) -> impl Iterator<Item = Row> + use<> {
    let Bounds { lower, upper } = line.bounds(program);
    let at_most = |bound: &Rational| Row {
        normal: line.terms(program),
        bound: bound.clone(),
    };
    let lower = lower.as_ref().map(|bound| at_most(bound).opposite());
    lower.into_iter().chain(upper.as_ref().map(at_most))
}

/// Whether it has at most this many rows and this many columns.
pub(super) fn fits(program: &LinearProgram, most: usize) -> bool {
    program.rows.len().max(program.columns.len()) <= most
}

/// The program whose solutions are the directions that keep every bound.
pub(super) fn recession_cone(mut program: LinearProgram) -> LinearProgram {
    let columns = program.columns.iter_mut().map(|column| &mut column.bounds);
    for bounds in columns.chain(program.rows.iter_mut().map(|row| &mut row.bounds)) {
        for end in bounds.lower.iter_mut().chain(&mut bounds.upper) {
            *end = Rational::ZERO;
        }
    }
    program
}

/// A program whose solutions are the directions that keep every bound and lower the objective by
/// `gain` or more.
pub(super) fn improving_directions(program: LinearProgram, gain: Rational) -> LinearProgram {
    let mut program = recession_cone(program);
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
pub(super) fn smallest_point(
    program: &LinearProgram,
    budget: &Budget,
) -> Result<Option<Vector>, LpError> {
    let mut search = program.clone();
    search.objective.terms = Vector::default();
    let size = add_penalty(&mut search, Rational::ONE);
    for column in 0..program.columns.len() {
        keep_near(&mut search, &Vector::unit(column), Rational::ZERO, &size);
    }
    Ok(best_point(&search, budget)?.map(|point| own_part(program, &point)))
}

/// Some solution, which costs less to find than the smallest.
pub(super) fn any_point(
    program: &LinearProgram,
    budget: &Budget,
) -> Result<Option<Vector>, LpError> {
    let mut search = program.clone();
    search.objective.terms = Vector::default();
    best_point(&search, budget)
}

/// Whether some direction keeps every bound and lowers the objective: the dual is infeasible.
pub(super) fn has_direction(program: &LinearProgram, budget: &Budget) -> Result<bool, LpError> {
    let directions = improving_directions(program.clone(), Rational::ONE);
    Ok(best_point(&directions, budget)?.is_some())
}

/// A point without the columns that were added to a copy of this program.
pub(super) fn own_part(program: &LinearProgram, point: &Vector) -> Vector {
    let own = point.into_iter().filter(|it| it.0 < program.columns.len());
    own.cloned().collect()
}

/// An optimal solution, if there is one.
pub(super) fn best_point(
    program: &LinearProgram,
    budget: &Budget,
) -> Result<Option<Vector>, LpError> {
    Ok(match solve(program, budget)? {
        Solution::Optimal { point, .. } => Some(point),
        _ => None,
    })
}

pub(super) fn solve(program: &LinearProgram, budget: &Budget) -> Result<Solution, LpError> {
    let session = Session::new(Backend::Certified, budget);
    Ok(match solve_program(program, true, &session)? {
        ProgramProof::Optimal { point, dual } => Solution::Optimal {
            point: point.reduced(),
            multipliers: -&dual.reduced(),
        },
        ProgramProof::Infeasible { farkas } => Solution::Infeasible {
            multipliers: -&farkas.reduced(),
        },
        ProgramProof::Unbounded { .. } | ProgramProof::Feasible { .. } => Solution::Unbounded,
    })
}
