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

/// `low <= var <= high`, as an equation where the ends meet.
pub(crate) fn within(
    var: usize,
    low: impl Into<Rational>,
    high: impl Into<Rational>,
) -> Vec<Constraint> {
    let (low, high) = (low.into(), high.into());
    if low == high {
        return vec![Constraint::on(var, Relation::Equal, low)];
    }
    vec![
        Constraint::on(var, Relation::AtLeast, low),
        Constraint::on(var, Relation::AtMost, high),
    ]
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
