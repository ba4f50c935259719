//! A linear program without its objective, and the model that asks whether it is feasible.

use super::bounds::Column;
use crate::Input;
use modecheck_model::FreshNames;
use modecheck_model::{Check, Constraint, Formula, Model, Rational, Relation, Vector};

/// A number of the file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Value {
    MinusInfinity,
    Finite(Rational),
    Infinity,
}

impl Value {
    pub fn finite(self) -> Option<Rational> {
        match self {
            Self::Finite(number) => Some(number),
            _ => None,
        }
    }

    /// Whether it is finite, and its size is 10 to this power or more.
    pub fn has_size_from(&self, exponent: u32) -> bool {
        let Self::Finite(number) = self else {
            return false;
        };
        number.abs() >= Rational::from(10_i128.pow(exponent))
    }
}

pub(super) struct Row {
    pub name: String,
    /// None for an `N` row or a user cut, which constrain nothing.
    pub relation: Option<Relation>,
    pub is_cut: bool,
    pub terms: Vec<(usize, Rational)>,
    pub side: Option<Value>,
    pub range: Option<Value>,
}

#[derive(Default)]
pub(super) struct Program {
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    /// Whether the file has integer or semi-continuous columns, which are relaxed.
    pub relaxed: bool,
}

/// A lower and an upper end, each of which may be missing.
pub(super) type Interval = (Option<Rational>, Option<Rational>);

impl Row {
    fn interval(&self) -> Interval {
        let side = self
            .side
            .clone()
            .map_or(Some(Rational::ZERO), Value::finite);
        let (Some(relation), Some(side)) = (self.relation, side) else {
            return (None, None);
        };
        let (downward, width) = match &self.range {
            None => (
                false,
                (relation == Relation::Equal).then_some(Rational::ZERO),
            ),
            Some(Value::Finite(range)) => (range.is_negative(), Some(range.abs())),
            Some(infinite) => (*infinite == Value::MinusInfinity, None),
        };
        if relation == Relation::AtMost || relation == Relation::Equal && downward {
            (width.map(|width| &side - width), Some(side))
        } else {
            (Some(side.clone()), width.map(|width| side + width))
        }
    }
}

fn constrain(terms: Vector, interval: Interval, constraints: &mut Vec<Constraint>) {
    match interval {
        (Some(lower), Some(upper)) if lower == upper => {
            constraints.push(Constraint::new(terms, Relation::Equal, lower));
        }
        (lower, upper) => {
            let at_least = |lower| Constraint::new(terms.clone(), Relation::AtLeast, lower);
            constraints.extend(lower.map(at_least));
            constraints.extend(upper.map(|upper| Constraint::new(terms, Relation::AtMost, upper)));
        }
    }
}

impl Program {
    /// Each variable starts at one of its bounds, and has the modes that lead away from there.
    pub fn into_input(self) -> Input {
        let (mut model, mut start, mut constraints) = (Model::default(), Vec::new(), Vec::new());
        let mut row_names = Vec::new();
        for row in self.rows {
            let interval = row.interval();
            constrain(row.terms.into(), interval, &mut constraints);
            row_names.resize(constraints.len(), row.name);
        }
        for (var, column) in self.columns.into_iter().enumerate() {
            let ((lower, upper), unit) = (column.interval(), Vector::unit(var));
            if upper.is_none() || lower.is_some() && lower != upper {
                model.add_mode(format!("{}.up", column.name), unit.clone());
            }
            if lower.is_none() {
                model.add_mode(format!("{}.down", column.name), -&unit);
            }
            start.extend(
                lower
                    .as_ref()
                    .or(upper.as_ref())
                    .map(|bound| (var, bound.clone())),
            );
            constrain(unit, (lower, upper), &mut constraints);
            model.add_var(column.name);
        }
        // Without a mode there is no schedule, even if the start is feasible.
        if model.modes.is_empty() {
            model.add_mode("idle", Vector::default());
        }
        model.start = start.into();
        let name = FreshNames::avoiding(&model.vars).claim("feasible");
        let feasible = Formula::Zone(model.add_zone(name, Vec::new(), constraints));
        let mut check = Check::new(feasible.eventually());
        check.name = self.relaxed.then(|| "relaxation".into());
        model.checks.push(check);
        Input {
            row_names: Some(row_names),
            ..model.into()
        }
    }
}
