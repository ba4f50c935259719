//! A check as a linear program for other solvers.

use std::collections::BTreeSet;

use modecheck_model::linear_program::{Bounds, LinearProgram, bounds_of};
use modecheck_model::plant::is_plain;
use modecheck_model::{Constraint, Formula, Model, Rational, Vector};

use super::show_mps;

/// Bounds below this are exact in a double, and far from what any solver takes for infinite.
const LARGEST_BOUND: i64 = 1 << 53;

/// The MPS text of [`program_of`].
pub fn write_mps(model: &Model, formula: &Formula) -> Option<String> {
    Some(show_mps(&program_of(model, formula)?, &Default::default()))
}

/// A linear program that is feasible exactly when the formula is satisfiable.
///
/// There is one if the formula is `F Z` for a conjunction `Z` of zones and constraints, and the
/// model has a mode. Column `cN` is the time for which mode `N` runs. All numbers are integers, and
/// the objective is empty.
pub fn program_of(model: &Model, formula: &Formula) -> Option<LinearProgram> {
    let Formula::Eventually(goal) = formula else {
        return None;
    };
    let constraints = convex(model, goal).filter(|_| !model.modes.is_empty() && is_plain(model))?;
    let mut modes_of = vec![Vec::new(); model.vars.len()];
    for (index, mode) in model.modes.iter().enumerate() {
        for (var, rate) in &mode.rates {
            modes_of[*var].push((index, rate));
        }
    }
    let mut program = LinearProgram {
        name: "instance".into(),
        ..LinearProgram::default()
    };
    for _ in &model.modes {
        program.add_column(Bounds::at_least(0));
    }
    for constraint in constraints {
        let terms = constraint.terms.into_iter().flat_map(|(var, factor)| {
            modes_of[*var]
                .iter()
                .map(move |&(mode, rate)| (mode, factor * rate))
        });
        let bound = &constraint.bound - constraint.terms.dot(&model.start);
        let row = Constraint::new(terms.collect(), constraint.relation, bound);
        add(&mut program, row);
    }
    // Some solvers read no file without a constraint.
    if program.rows.is_empty() {
        program.add_row(Vector::unit(0), Bounds::at_least(0));
    }
    Some(program)
}

/// The constraints of the convex set that the formula denotes, after any further `F`.
fn convex<'a>(model: &'a Model, mut goal: &'a Formula) -> Option<Vec<&'a Constraint>> {
    while let Formula::Eventually(inner) = goal {
        goal = inner;
    }
    let (mut pending, mut zones, mut constraints) = (vec![goal], BTreeSet::new(), Vec::new());
    while let Some(formula) = pending.pop() {
        match formula {
            Formula::True => {}
            Formula::Zone(zone) if zones.insert(zone) => {
                constraints.extend(model.constraints(*zone))
            }
            Formula::Zone(_) => {}
            Formula::Constraint(constraint) => constraints.push(constraint),
            Formula::And(parts) => pending.extend(parts.iter().rev()),
            _ => return None,
        }
    }
    Some(constraints)
}

/// Adds a constraint as a bound if it can be one, and otherwise as a row of integers.
fn add(program: &mut LinearProgram, row: Constraint) {
    if row.terms.is_zero() {
        // Solvers differ on a row with no entries, so a false one becomes `c1 <= -1`.
        if row.rows().any(|half| half.bound.is_negative()) {
            program.add_row(Vector::unit(0), Bounds::at_most(-1));
        }
    } else if add_as_bound(program, &row).is_none() {
        let numbers = row.terms.into_iter().map(|(_, factor)| factor);
        let scale = Rational::common_denominator(numbers.chain([&row.bound]));
        let terms = row.terms.scaled(&scale);
        program.add_row(terms, bounds_of(row.relation, row.bound * scale));
    }
}

/// Narrows a column's bounds, unless they would cross: solvers take that for an error in the file.
fn add_as_bound(program: &mut LinearProgram, row: &Constraint) -> Option<()> {
    let [(column, factor)] = row.terms.entries() else {
        return None;
    };
    let value = (&row.bound / factor).to_i64();
    let value = value.filter(|value| value.abs() < LARGEST_BOUND)?;
    let mut new = bounds_of(row.relation, value.into());
    if factor.is_negative() {
        new = Bounds::new(new.upper, new.lower);
    }
    let bounds = &mut program.columns[*column].bounds;
    let lower = new.lower.max(bounds.lower.clone());
    let upper = new.upper.into_iter().chain(bounds.upper.clone()).min();
    (upper.is_none() || lower <= upper).then(|| *bounds = Bounds { lower, upper })
}
