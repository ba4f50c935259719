//! Small linear programs that resemble a given one.

use modecheck_model::linear_program::{LinearProgram, RangedRow};
use modecheck_model::{Rational, Vector};

use super::cut::Part;
use super::edit::{ends, nearest, negate_objective, scale_column, scale_row, set_entry, shift};
use super::status::end_towards;
use super::{Draft, Numbers, PLAIN_COLUMN, PLAIN_ROW, STRUCTURES};
use crate::rng::Rng;

/// The most rows that are cut out. They get at most twice as many columns.
const MAX_ROWS: usize = 40;

const MUTATIONS: [fn(&mut Draft); 10] = [
    redraw_bounds,
    drop_bound,
    change_sides,
    move_sides,
    change_entry,
    change_cost,
    negate_row,
    negate_column,
    |draft| _ = (PLAIN_ROW.add)(draft),
    |draft| _ = (PLAIN_COLUMN.add)(draft),
];

/// A connected part of the program's relaxation, or all of a small one, with a few random changes.
///
/// The result has a row and a column, no constant, no crossed bounds and no row without sides. Its
/// names are unique, and its numbers are finite decimals if the program's are.
pub fn mutate_program(program: &LinearProgram, seed: u64) -> LinearProgram {
    let rng = &mut Rng::new(seed, "mutate program");
    let is_small = program.rows.len() <= MAX_ROWS && program.columns.len() <= 2 * MAX_ROWS;
    let is_whole = is_small && rng.chance(1, 2);
    let mut part = match is_whole {
        true => Part::whole(program),
        false => Part::connected(program, rng.count(2..=MAX_ROWS), rng),
    }
    .of(program);
    let is_maximized = part.objective.is_maximized;
    if is_maximized {
        negate_objective(&mut part);
    }
    let numbers = numbers_like(&part);
    let mut draft = Draft::new(part, numbers, rng);
    choose_point(&mut draft);
    // A part has lost what made its rows feasible, and the rows that held its columns back.
    let repairs = if is_whole { 2 } else { 7 };
    if draft.rng.chance(repairs, 8) {
        move_sides_to_point(&mut draft);
    }
    if draft.rng.chance(repairs, 8) {
        bound_objective(&mut draft);
    }
    if draft.program.columns.is_empty() {
        (PLAIN_COLUMN.add)(&mut draft);
    }
    if draft.program.rows.is_empty() {
        (PLAIN_ROW.add)(&mut draft);
    }
    for _ in 0..draft.rng.count(1..=5) {
        match draft.rng.chance(1, 2) {
            true => draft.rng.pick(&MUTATIONS)(&mut draft),
            false => _ = (draft.rng.pick(&STRUCTURES).add)(&mut draft),
        }
    }
    match draft.rng.below(20) {
        0 => _ = draft.plant_ray(),
        1 => draft.plant_contradiction(&Vector::default()),
        _ => {}
    }
    if is_maximized != draft.rng.chance(1, 10) {
        negate_objective(&mut draft.program);
    }
    let is_shuffled = draft.rng.chance(1, 4);
    draft.finish(is_shuffled)
}

/// A matrix of integers stays one.
fn numbers_like(program: &LinearProgram) -> Numbers {
    let mut entries = program.rows.iter().flat_map(|row| &row.terms);
    match entries.all(|(_, entry)| entry.is_integer()) {
        true => Numbers::Small,
        false => Numbers::Decimal,
    }
}

fn choose_point(draft: &mut Draft) {
    for column in 0..draft.point.len() {
        let step = draft.slack();
        let bounds = &draft.program.columns[column].bounds;
        draft.point[column] = nearest(bounds, nearest(bounds, Rational::ZERO) + step);
    }
}

fn move_sides_to_point(draft: &mut Draft) {
    for row in &mut draft.program.rows {
        let value = row.terms.dot_dense(&draft.point);
        let excess = &value - nearest(&row.bounds, value.clone());
        shift(&mut row.bounds, &excess);
    }
}

/// Bounds each column on the side to which its cost pulls it.
fn bound_objective(draft: &mut Draft) {
    for (column, cost) in &draft.program.objective.terms.clone() {
        let room = draft.step();
        let end = &draft.point[*column] + if cost.is_negative() { room } else { -room };
        end_towards(&mut draft.program.columns[*column].bounds, &-cost).get_or_insert(end);
    }
}

fn any_row<'a>(draft: &'a mut Draft) -> &'a mut RangedRow {
    let row = draft.rng.below(draft.program.rows.len());
    &mut draft.program.rows[row]
}

fn any_column(draft: &mut Draft) -> usize {
    draft.rng.below(draft.point.len())
}

fn redraw_bounds(draft: &mut Draft) {
    let column = any_column(draft);
    draft.program.columns[column].bounds = draft.sides_around(&draft.point[column].clone());
}

fn drop_bound(draft: &mut Draft) {
    let (column, side) = (any_column(draft), draft.rng.nonzero(1));
    *end_towards(&mut draft.program.columns[column].bounds, &side) = None;
}

/// Makes a row an equality, an inequality or a range, near one of its sides.
fn change_sides(draft: &mut Draft) {
    let row = draft.rng.below(draft.program.rows.len());
    let sides = Vec::from_iter(ends(&draft.program.rows[row].bounds).cloned());
    let side = draft.rng.pick(&sides);
    draft.program.rows[row].bounds = draft.sides_around(side);
}

fn move_sides(draft: &mut Draft) {
    let step = draft.step() * draft.rng.nonzero(1);
    shift(&mut any_row(draft).bounds, &step);
}

/// The opposite of a number, 0, or a new one.
fn other_than(old: &Rational, draft: &mut Draft) -> Rational {
    match draft.rng.below(3) {
        0 if !old.is_zero() => -old,
        1 if !old.is_zero() => Rational::ZERO,
        _ => draft.coefficient(),
    }
}

/// The row's sides move so that the point keeps its slack.
fn change_entry(draft: &mut Draft) {
    let row = draft.rng.below(draft.program.rows.len());
    let mut columns = Vec::from_iter(draft.program.rows[row].terms.support());
    columns.push(any_column(draft));
    let column = *draft.rng.pick(&columns);
    let old = draft.program.rows[row].terms.get(column).clone();
    let new = other_than(&old, draft);
    let RangedRow { terms, bounds, .. } = &mut draft.program.rows[row];
    shift(bounds, &((&new - old) * &draft.point[column]));
    set_entry(terms, column, new);
}

fn change_cost(draft: &mut Draft) {
    let column = any_column(draft);
    let cost = other_than(&draft.program.objective.terms.get(column).clone(), draft);
    set_entry(&mut draft.program.objective.terms, column, cost);
}

fn negate_row(draft: &mut Draft) {
    scale_row(any_row(draft), &-Rational::ONE);
}

fn negate_column(draft: &mut Draft) {
    let column = any_column(draft);
    scale_column(&mut draft.program, column, &-Rational::ONE);
    draft.point[column] = -&draft.point[column];
}
