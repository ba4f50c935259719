//! A linear program without its objective, and the model that asks whether it is feasible.

use crate::format::Input;
use crate::fresh::FreshNames;
use crate::{Check, Constraint, Formula, Model, Rational, Relation, Vector};

/// A number of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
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
}

pub(super) struct Row {
    pub name: String,
    /// None for an `N` row, which constrains nothing.
    pub relation: Option<Relation>,
    pub terms: Vec<(usize, Rational)>,
    pub side: Option<Value>,
    pub range: Option<Value>,
}

/// A bound is `None` until the file gives it.
#[derive(Default)]
pub(super) struct Column {
    name: String,
    lower: Option<Value>,
    upper: Option<Value>,
    semicontinuous: bool,
}

#[derive(Default)]
pub(super) struct Program {
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    /// Whether the file has integer or semi-continuous columns, which are relaxed.
    pub relaxed: bool,
}

/// A lower and an upper end, each of which may be missing.
type Interval = (Option<Rational>, Option<Rational>);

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

impl Column {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    /// Applies a line of `BOUNDS`, or returns `false` if the value does not suit the type.
    pub fn bound(&mut self, kind: &str, value: Option<Value>) -> bool {
        use Value::{Finite, Infinity, MinusInfinity};
        // Writers put 10³⁰ for a bound that is not there.
        let huge = Rational::from(10_i128.pow(30));
        self.semicontinuous |= kind == "SC";
        let (lower, upper) = match (kind, value) {
            ("LO" | "LI", Some(Finite(number))) if -&number < huge => (Some(Finite(number)), None),
            ("LO" | "LI", Some(Finite(_) | MinusInfinity)) | ("MI", _) => {
                (Some(MinusInfinity), None)
            }
            ("SC", None) | ("PL", _) => (None, Some(Infinity)),
            ("SC", Some(Finite(number))) if number.is_zero() => (None, Some(Infinity)),
            ("UP" | "UI" | "SC", Some(Finite(number))) if number < huge => {
                (None, Some(Finite(number)))
            }
            ("UP" | "UI" | "SC", Some(Finite(_) | Infinity)) => (None, Some(Infinity)),
            ("FX", value @ Some(Finite(_))) => (value.clone(), value),
            ("FR", _) => (Some(MinusInfinity), Some(Infinity)),
            ("BV", _) => (Some(Finite(Rational::ZERO)), Some(Finite(Rational::ONE))),
            _ => return false,
        };
        self.lower = lower.or(self.lower.take());
        self.upper = upper.or(self.upper.take());
        true
    }

    fn interval(&self) -> Interval {
        let upper = self.upper.clone().and_then(Value::finite);
        let lower = match &self.lower {
            Some(lower) => lower.clone().finite(),
            // By the format's convention, a negative upper bound lifts the default lower one.
            None if upper.as_ref().is_some_and(Rational::is_negative) => None,
            None => Some(Rational::ZERO),
        };
        if !self.semicontinuous {
            return (lower, upper);
        }
        let lower = lower.map(|lower| lower.min(Rational::ZERO));
        (lower, upper.map(|upper| upper.max(Rational::ZERO)))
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
        model.checks.push(Check {
            name: self.relaxed.then(|| "relaxation".into()),
            formula: feasible.eventually(),
            objective: None,
            expect: None,
        });
        Input {
            row_names: Some(row_names),
            ..model.into()
        }
    }
}
