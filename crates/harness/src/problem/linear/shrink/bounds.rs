//! Towards what a file need not spell out: columns from 0 up, rows with one side, and minimising.

use modecheck_generators::edit_program::{ends, negate_objective, scale_column, shift};
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::{Bounds, Rational};

use super::Candidates;
use crate::problem::minimise::changed;

pub(super) fn plain_objective(program: &LinearProgram, index: usize) -> Candidates {
    (index == 0).then(|| {
        vec![
            changed(program, |it| it.objective.constant = Rational::ZERO),
            changed(program, negate_objective),
            changed(program, |it| it.objective.is_maximized = false),
        ]
    })
}

pub(super) fn plain_column(program: &LinearProgram, column: usize) -> Candidates {
    let bounds = &program.columns.get(column)?.bounds;
    let Bounds { lower, upper } = bounds.clone();
    let plainer = [
        Bounds::at_least(0),
        Bounds::new(lower, None),
        Bounds::new(Some(Rational::ZERO), upper),
        Bounds::FREE,
    ];
    let plainer = plainer.into_iter().filter(|bounds| !bounds.is_crossed());
    let with = |bounds| changed(program, |it| it.columns[column].bounds = bounds);
    let mut candidates = Vec::from_iter(plainer.map(with));
    // These leave the program the same but for a change of variable.
    let moved = ends(bounds).map(|end| changed(program, |it| move_origin(it, column, end)));
    for moved in moved.chain([program.clone()]) {
        let mirrored = changed(&moved, |it| scale_column(it, column, &-Rational::ONE));
        let from_zero = changed(&mirrored, |it| {
            it.columns[column].bounds = Bounds::at_least(0)
        });
        candidates.extend([moved, mirrored, from_zero]);
    }
    Some(candidates)
}

fn move_origin(program: &mut LinearProgram, column: usize, origin: &Rational) {
    for row in &mut program.rows {
        shift(&mut row.bounds, &-(row.terms.get(column) * origin));
    }
    shift(&mut program.columns[column].bounds, &-origin);
}

pub(super) fn plain_row(program: &LinearProgram, row: usize) -> Candidates {
    let sides = || ends(&program.rows[row].bounds).cloned();
    program.rows.get(row)?;
    let inequalities = sides().flat_map(|it| [Bounds::at_least(it.clone()), Bounds::at_most(it)]);
    let with = |bounds| changed(program, |it| it.rows[row].bounds = bounds);
    Some(
        inequalities
            .chain(sides().map(Bounds::exactly))
            .map(with)
            .collect(),
    )
}
