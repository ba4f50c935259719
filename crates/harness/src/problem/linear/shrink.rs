//! The steps that make a linear program smaller.
//!
//! Each keeps a row and a column, never crosses bounds, leaves each row a side, and keeps finite
//! decimals finite.

mod bounds;
mod eliminate;
mod numbers;
mod parts;
mod size;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use modecheck_model::linear_program::LinearProgram;

pub(super) use self::size::{shape, size};
use crate::problem::minimise::Steps;

/// What a simplification gives: the candidates for one item, or `None` past the last item.
type Candidates = Option<Vec<LinearProgram>>;

/// Offers ever smaller programs, until `accept` takes none of them or breaks off.
pub(super) fn minimise(
    program: LinearProgram,
    accept: impl FnMut(&LinearProgram) -> ControlFlow<(), bool>,
) -> ControlFlow<()> {
    let steps = Steps {
        size,
        text: |program| format!("{program:?}"),
        removals: &parts::REMOVALS,
        // Each offer costs a run of a solver, so whatever removes a row or column comes first, and
        // the many offers for single numbers come when few numbers are left.
        simplifications: &[
            parts::fix_column,
            eliminate::row_into_bound,
            eliminate::substitute,
            bounds::plain_objective,
            bounds::plain_column,
            bounds::plain_row,
            eliminate::merge_rows,
            numbers::rescale,
            numbers::replace_everywhere,
            numbers::replace_one,
        ],
        with_plain_names: parts::with_plain_names,
    };
    steps.minimise(program, accept)
}
