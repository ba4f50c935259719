//! Rows as an MPS file gives them: a type, a right-hand side and a range.

use modecheck_model::linear_program::{Bounds, ObjectiveRow, RangedRow, bounds_of};
use modecheck_model::{Rational, Relation};

/// A number of the file, which may be infinite.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum MpsNumber {
    MinusInfinity,
    Finite(Rational),
    Infinity,
}

impl MpsNumber {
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

pub(super) struct MpsRow {
    pub name: String,
    /// None for an `N` row or a user cut, which constrain nothing.
    pub relation: Option<Relation>,
    /// Whether it is a constraint in `USERCUTS`.
    pub is_cut: bool,
    pub terms: Vec<(usize, Rational)>,
    pub side: Option<MpsNumber>,
    pub range: Option<MpsNumber>,
}

impl MpsRow {
    fn interval(&self) -> Bounds {
        let side = self
            .side
            .clone()
            .map_or(Some(Rational::ZERO), MpsNumber::finite);
        let (Some(relation), Some(side)) = (self.relation, side) else {
            return Bounds::default();
        };
        let (downward, width) = match &self.range {
            None => return bounds_of(relation, side),
            Some(MpsNumber::Finite(range)) => (range.is_negative(), Some(range.abs())),
            Some(infinite) => (*infinite == MpsNumber::MinusInfinity, None),
        };
        if relation == Relation::AtMost || relation == Relation::Equal && downward {
            Bounds::new(width.map(|width| &side - width), Some(side))
        } else {
            Bounds::new(Some(side.clone()), width.map(|width| side + width))
        }
    }

    pub fn into_row(self) -> RangedRow {
        RangedRow {
            bounds: self.interval(),
            name: self.name,
            terms: self.terms.into(),
        }
    }

    /// Takes an `N` row for the objective. Its right-hand side is the constant, negated.
    pub fn into_objective(self, objective: &mut ObjectiveRow) {
        objective.constant = -self.side.and_then(MpsNumber::finite).unwrap_or_default();
        (objective.name, objective.terms) = (self.name, self.terms.into());
    }
}
