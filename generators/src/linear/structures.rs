//! Rows and columns of the kinds that a presolver removes.

use modecheck_model::linear_program::RangedRow;
use modecheck_model::{Bounds, Rational, Vector};

use super::Draft;
use super::edit::{ends, is_fixed, scaled};

/// A way to add so many rows and columns to a draft that has a column.
#[derive(Clone, Copy)]
pub(crate) struct Structure {
    pub rows: usize,
    pub columns: usize,
    /// It gives `None`, and adds nothing, if the draft lacks what it builds on.
    pub add: fn(&mut Draft) -> Option<()>,
}

const fn adds(rows: usize, columns: usize, add: fn(&mut Draft) -> Option<()>) -> Structure {
    Structure { rows, columns, add }
}

pub(crate) const PLAIN_ROW: Structure = adds(1, 0, |draft| {
    let length = draft.length();
    row_of(draft, length)
});

pub(crate) const PLAIN_COLUMN: Structure = adds(0, 1, |draft| {
    let length = draft.length();
    column_of(draft, length)
});

pub(crate) const STRUCTURES: [Structure; 16] = [
    adds(1, 0, |draft| row_of(draft, 0)),
    adds(1, 0, |draft| row_of(draft, 1)),
    adds(1, 0, doubleton_equation),
    adds(1, 0, parallel_row),
    adds(1, 0, dominated_row),
    adds(1, 0, forcing_row),
    adds(1, 0, redundant_row),
    adds(1, 0, dependent_equality),
    adds(1, 0, row_through_vertex),
    adds(0, 1, |draft| column_of(draft, 0)),
    adds(0, 1, |draft| column_of(draft, 1)),
    adds(0, 1, slack_column),
    adds(0, 1, parallel_column),
    adds(0, 1, dominated_column),
    adds(0, 2, split_free_column),
    adds(1, 1, implied_free_column),
];

fn row_of(draft: &mut Draft, length: usize) -> Option<()> {
    let terms = draft.terms(draft.point.len(), length);
    draft.add_terms(terms);
    Some(())
}

fn column_of(draft: &mut Draft, length: usize) -> Option<()> {
    let entries = draft.terms(draft.program.rows.len(), length);
    let column = draft.bounds_and_value();
    draft.add_column(&entries, column, None);
    Some(())
}

fn one_of(draft: &mut Draft, indices: &[usize]) -> Option<usize> {
    (!indices.is_empty()).then(|| *draft.rng.pick(indices))
}

fn rows_where(draft: &Draft, keep: impl Fn(&RangedRow) -> bool) -> Vec<usize> {
    let rows = draft.program.rows.iter().enumerate();
    rows.filter(|(_, row)| !row.terms.is_zero() && keep(row))
        .map(|(at, _)| at)
        .collect()
}

fn any_row(draft: &mut Draft, keep: impl Fn(&RangedRow) -> bool) -> Option<RangedRow> {
    let row = one_of(draft, &rows_where(draft, keep))?;
    Some(draft.program.rows[row].clone())
}

/// A few terms over the columns that pass the test, if any does.
fn terms_where(draft: &mut Draft, keep: fn(&Bounds, &Rational) -> bool) -> Option<Vector> {
    let (columns, length) = (draft.columns_where(keep), draft.length());
    (!columns.is_empty()).then(|| draft.terms_among(&columns, length))
}

fn add_equality(draft: &mut Draft, terms: Vector) {
    let value = terms.dot_dense(&draft.point);
    draft.add_row(terms, Bounds::exactly(value));
}

/// Adds `terms ≥ side`, or the same row negated.
fn add_inequality(draft: &mut Draft, terms: &Vector, side: Rational) {
    let sign = draft.rng.nonzero(1);
    draft.add_row(terms.scaled(&sign), scaled(&Bounds::at_least(side), &sign));
}

/// The values that the columns' bounds leave to a sum.
fn activity(draft: &Draft, terms: &Vector) -> Bounds {
    terms
        .into_iter()
        .fold(Bounds::exactly(0), |sum, (column, factor)| {
            let term = scaled(&draft.program.columns[*column].bounds, factor);
            let add = |a: Option<Rational>, b: Option<Rational>| Some(a? + b?);
            Bounds::new(add(sum.lower, term.lower), add(sum.upper, term.upper))
        })
}

/// The same terms, each positive just if `is_positive` says so of its column.
fn signed(draft: &Draft, terms: &Vector, is_positive: fn(&Bounds, &Rational) -> bool) -> Vector {
    let sign = |(at, factor): &(usize, Rational)| match is_positive(
        &draft.program.columns[*at].bounds,
        &draft.point[*at],
    ) {
        true => (*at, factor.abs()),
        false => (*at, -factor.abs()),
    };
    terms.into_iter().map(sign).collect()
}

/// Terms whose sum has a least value within the columns' bounds, and that value.
fn bounded_below(draft: &mut Draft) -> Option<(Vector, Rational)> {
    let terms = terms_where(draft, |bounds, _| *bounds != Bounds::FREE)?;
    let terms = signed(draft, &terms, |bounds, _| bounds.lower.is_some());
    let least = activity(draft, &terms).lower?;
    Some((terms, least))
}

fn doubleton_equation(draft: &mut Draft) -> Option<()> {
    let terms = draft.terms(draft.point.len(), 2);
    (terms.entries().len() == 2).then(|| add_equality(draft, terms))
}

/// A multiple of a row, with the same sides or with its own.
fn parallel_row(draft: &mut Draft) -> Option<()> {
    let row = any_row(draft, |_| true)?;
    let factor = draft.numbers.factor(&row.terms, draft.rng);
    match draft.rng.chance(1, 3) {
        true => draft.add_row(row.terms.scaled(&factor), scaled(&row.bounds, &factor)),
        false => draft.add_terms(row.terms.scaled(&factor)),
    }
    Some(())
}

/// A row that follows from another one and the columns' bounds.
fn dominated_row(draft: &mut Draft) -> Option<()> {
    let row = any_row(draft, |_| true)?;
    let (terms, side) = match row.bounds.lower {
        Some(lower) => (row.terms, lower),
        None => (-&row.terms, -row.bounds.upper?),
    };
    let (more, least) = bounded_below(draft)?;
    let side = side + least - draft.slack();
    add_inequality(draft, &terms.plus(&more), side);
    Some(())
}

/// A row that holds only with each of its columns at a bound.
fn forcing_row(draft: &mut Draft) -> Option<()> {
    let terms = terms_where(draft, |bounds, value| ends(bounds).any(|end| end == value))?;
    let terms = signed(draft, &terms, |bounds, value| {
        bounds.upper.as_ref() == Some(value)
    });
    match draft.rng.chance(1, 3) {
        true => add_equality(draft, terms),
        false => add_inequality(draft, &terms, terms.dot_dense(&draft.point)),
    }
    Some(())
}

/// A row that follows from the columns' bounds.
fn redundant_row(draft: &mut Draft) -> Option<()> {
    let (terms, least) = bounded_below(draft)?;
    let side = least - draft.slack();
    add_inequality(draft, &terms, side);
    Some(())
}

/// A combination of two or three equalities.
fn dependent_equality(draft: &mut Draft) -> Option<()> {
    let equalities = rows_where(draft, |row| is_fixed(&row.bounds));
    if equalities.len() < 2 {
        return None;
    }
    let (count, mut terms, mut side) = (draft.rng.count(2..=3), Vector::default(), Rational::ZERO);
    for at in draft.rng.distinct(count, equalities.len()) {
        let row = &draft.program.rows[equalities[at]];
        let factor = draft.numbers.factor(&row.terms, draft.rng);
        terms = terms.plus(&row.terms.scaled(&factor));
        side += row.bounds.lower.as_ref()? * factor;
    }
    draft.add_row(terms, Bounds::exactly(side));
    Some(())
}

/// One more inequality that is tight at the point.
fn row_through_vertex(draft: &mut Draft) -> Option<()> {
    let terms = terms_where(draft, |_, _| true)?;
    add_inequality(draft, &terms, terms.dot_dense(&draft.point));
    Some(())
}

/// A singleton in an equality, which makes that an inequality in disguise.
fn slack_column(draft: &mut Draft) -> Option<()> {
    let row = one_of(draft, &rows_where(draft, |row| is_fixed(&row.bounds)))?;
    let (entries, value) = (draft.terms_among(&[row], 1), draft.slack());
    let cost = draft.rng.chance(1, 2).then_some(Rational::ZERO);
    draft.add_column(&entries, (Bounds::at_least(0), value), cost);
    Some(())
}

/// A multiple of a column, with the same multiple of its cost or with its own.
fn parallel_column(draft: &mut Draft) -> Option<()> {
    let column = draft.rng.below(draft.point.len());
    let entries = draft.entries_of(column);
    let factor = draft.numbers.factor(&entries, draft.rng);
    let cost = draft.program.objective.terms.get(column) * &factor;
    let (cost, new) = (
        draft.rng.chance(1, 2).then_some(cost),
        draft.bounds_and_value(),
    );
    (!entries.is_zero()).then(|| draft.add_column(&entries.scaled(&factor), new, cost))
}

/// A column that costs no less than one with no upper bound, and helps no row more.
fn dominated_column(draft: &mut Draft) -> Option<()> {
    let column = one_of(
        draft,
        &draft.columns_where(|bounds, _| bounds.upper.is_none()),
    )?;
    let mut entries = draft.entries_of(column).entries().to_vec();
    for (row, entry) in &mut entries {
        match &draft.program.rows[*row].bounds {
            Bounds { upper: None, .. } => *entry -= draft.slack(),
            Bounds { lower: None, .. } => *entry += draft.slack(),
            _ => {}
        }
    }
    let cost = draft.slack() + draft.program.objective.terms.get(column);
    draft.add_column(
        &entries.into(),
        (Bounds::at_least(0), Rational::ZERO),
        Some(cost),
    );
    Some(())
}

/// A free variable, written as the difference of two that are not negative.
fn split_free_column(draft: &mut Draft) -> Option<()> {
    let length = draft.length();
    let entries = draft.terms(draft.program.rows.len(), length);
    let (first, value) = (draft.point.len(), draft.slack());
    // As a free column it gets a reduced cost of 0, which suits its opposite too.
    draft.add_column(&entries, (Bounds::FREE, value), None);
    draft.program.columns[first].bounds = Bounds::at_least(0);
    let cost = -draft.program.objective.terms.get(first);
    draft.add_column(
        &-&entries,
        (Bounds::at_least(0), Rational::ZERO),
        Some(cost),
    );
    Some(())
}

/// A column that an equality defines, with bounds that follow from that equality.
fn implied_free_column(draft: &mut Draft) -> Option<()> {
    let (terms, _) = bounded_below(draft)?;
    let mut bounds = activity(draft, &terms);
    bounds.lower = bounds.lower.map(|lower| lower - draft.slack());
    bounds.upper = bounds.upper.map(|upper| upper + draft.slack());
    let (column, value) = (draft.point.len(), terms.dot_dense(&draft.point));
    let others = draft.rng.below(3);
    let entries = draft.terms(draft.program.rows.len(), others);
    draft.add_column(&entries, (bounds, value), None);
    add_equality(draft, terms.plus(&-&Vector::unit(column)));
    Some(())
}
