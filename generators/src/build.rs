//! Small pieces that models are put together from.

use modecheck_model::{Check, Constraint, Formula, Model, Rational, Relation, Vector, Verdict};

/// Gives the model its one check.
pub(crate) fn ask(mut model: Model, formula: Formula, expect: Option<Verdict>) -> Model {
    model.checks = vec![Check::new(formula)];
    model.checks[0].expect = expect;
    model
}

/// A model with the variables `{stem}1` to `{stem}{count}` and nothing else.
pub(crate) fn with_vars(stem: &str, count: usize) -> Model {
    let mut model = Model::default();
    model.vars = (1..=count).map(|var| format!("{stem}{var}")).collect();
    model
}

/// A model with these variables, and for each a mode that raises it alone.
pub(crate) fn with_rising_vars(names: impl Iterator<Item = String>) -> Model {
    let mut model = Model::default();
    for name in names {
        model.add_mode(format!("up_{name}"), Vector::unit(model.vars.len()));
        model.vars.push(name);
    }
    model
}

/// A point in the plane of `x` and `y`, which moves along one axis at a time, at speed 1.
pub(crate) fn robot() -> Model {
    let mut model = Model::default();
    model.vars = vec!["x".into(), "y".into()];
    for (name, axis, rate) in [
        ("east", 0, 1),
        ("west", 0, -1),
        ("north", 1, 1),
        ("south", 1, -1),
    ] {
        model.add_mode(name, vector([(axis, rate)]));
    }
    model
}

/// The [`range`] of one variable.
pub(crate) fn within(
    var: usize,
    low: impl Into<Rational>,
    high: impl Into<Rational>,
) -> Vec<Constraint> {
    range(Vector::unit(var), low.into(), high.into())
}

/// `low <= terms <= high`, as an equation where the ends meet.
pub(crate) fn range(terms: Vector, low: Rational, high: Rational) -> Vec<Constraint> {
    if low == high {
        return vec![Constraint::new(terms, Relation::Equal, low)];
    }
    let at_least = Constraint::new(terms.clone(), Relation::AtLeast, low);
    vec![at_least, Constraint::new(terms, Relation::AtMost, high)]
}

pub(crate) fn sum(vectors: impl Iterator<Item = Vector>) -> Vector {
    vectors.flat_map(|part| part.entries().to_vec()).collect()
}

pub(crate) fn vector<N: Into<Rational>>(entries: impl IntoIterator<Item = (usize, N)>) -> Vector {
    let entries = entries.into_iter();
    entries
        .map(|(index, value)| (index, value.into()))
        .collect()
}

/// `2^exponent`.
pub(crate) fn power_of_two(exponent: usize) -> Rational {
    Rational::from(2).pow(exponent as i32)
}
