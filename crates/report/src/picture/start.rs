//! Where a picture starts, in a model that leaves that free.

use std::borrow::Cow;

use modecheck_formats::decimal::decimal_if_long;
use modecheck_lp::{Bounds, Lp, Session};
use modecheck_model::plant::free_vars;
use modecheck_model::print::show_decimal;
use modecheck_model::{Model, Rational, Vector};

use super::projection::bounds_of;

/// The legend lists this many picked values.
const LISTED: usize = 6;

/// The model with some start that it allows, if there is one.
pub(super) fn with_any_start<'a>(model: &'a Model, session: &Session) -> Cow<'a, Model> {
    let free = free_vars(model);
    if free.is_empty() {
        return Cow::Borrowed(model);
    }
    let mut lp = Lp::new(session);
    let columns = Vec::from_iter(free.iter().map(|_| lp.add_var(Bounds::FREE)));
    for constraint in &model.free_start {
        let column = |var: &usize| columns[free.partition_point(|it| it < var)];
        let terms = constraint.terms.into_iter();
        let terms = Vec::from_iter(terms.map(|(var, factor)| (column(var), factor.clone())));
        lp.add_row(terms, bounds_of(constraint));
    }
    let mut started = model.clone();
    if lp.solve().is_ok_and(|it| it.is_feasible()) {
        let mut start = model.start.to_dense(model.vars.len());
        for (var, column) in free.into_iter().zip(columns) {
            start[var] = lp.value(column);
        }
        started.start = start.into_iter().enumerate().collect();
    }
    Cow::Owned(started)
}

/// The variables with a free start that no mode moves, in increasing order.
pub(super) fn parameters(model: &Model) -> Vec<usize> {
    let mut is_moved = vec![false; model.vars.len()];
    for var in model.modes.iter().flat_map(|mode| mode.rates.support()) {
        is_moved[var] = true;
    }
    Vec::from_iter(free_vars(model).into_iter().filter(|&var| !is_moved[var]))
}

/// The legend's lines for the values that were picked, such as `y = 2.5`.
pub(super) fn picked(model: &Model, start: &Vector) -> Vec<String> {
    let free = free_vars(model);
    let line = |&var: &usize| format!("{} {}", model.vars[var], equals(start.get(var)));
    let mut lines = Vec::from_iter(free.iter().take(LISTED).map(line));
    lines.extend((free.len() > LISTED).then(|| format!("and {} more", free.len() - LISTED)));
    lines
}

fn equals(value: &Rational) -> String {
    let short = show_decimal(value).filter(|it| it.len() <= 10);
    match (short, decimal_if_long(value)) {
        (Some(exact), _) => format!("= {exact}"),
        (None, Some(rounded)) => format!("≈ {rounded}"),
        (None, None) => format!("= {value}"),
    }
}
