//! Closed convex sets, as lists of linear constraints.

use serde::{Deserialize, Serialize};

use crate::{Rational, Vector};

/// How a constraint's two sides compare. A strict constraint is the negation of one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `<=`
    AtMost,
    /// `>=`
    AtLeast,
    /// `=`
    Equal,
}

/// A linear constraint as the user wrote it, with the variables moved to the left.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    /// The coefficient of each variable.
    pub terms: Vector,
    /// How the terms compare with the bound.
    pub relation: Relation,
    /// The right-hand side.
    pub bound: Rational,
}

impl Constraint {
    /// The constraint `terms relation bound`.
    pub fn new(terms: Vector, relation: Relation, bound: impl Into<Rational>) -> Self {
        Self {
            terms,
            relation,
            bound: bound.into(),
        }
    }

    /// The constraint `var relation bound` on a single variable.
    pub fn on(var: usize, relation: Relation, bound: impl Into<Rational>) -> Self {
        Self::new(Vector::unit(var), relation, bound)
    }

    /// Its half-spaces: one, or for an equation the `<=` and then the `>=`.
    #[doc(hidden)]
    pub fn rows(&self) -> impl Iterator<Item = Row> + use<> {
        let row = Row {
            normal: self.terms.clone(),
            bound: self.bound.clone(),
        };
        let lower = (self.relation != Relation::AtMost).then(|| row.opposite());
        let upper = (self.relation != Relation::AtLeast).then_some(row);
        upper.into_iter().chain(lower)
    }
}

/// The half-space `normal · x ≤ bound`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    /// The coefficient of each variable.
    pub normal: Vector,
    /// The right-hand side.
    pub bound: Rational,
}

impl Row {
    /// The half-space on the other side of the same plane.
    pub fn opposite(&self) -> Self {
        Self {
            normal: -&self.normal,
            bound: -&self.bound,
        }
    }

    /// The same half-space with coprime integers for its normal, unless that is 0.
    pub fn primitive(&self) -> Option<Self> {
        let content = Rational::content(self.normal.into_iter().map(|entry| &entry.1));
        let (mut row, factor) = (
            self.clone(),
            content.is_positive().then(|| content.recip())?,
        );
        row.normal.scale(&factor);
        row.bound.multiply_by(&factor);
        Some(row)
    }

    /// `bound − normal · point`, which is negative outside the half-space.
    pub fn slack(&self, point: &[Rational]) -> Rational {
        &self.bound - self.normal.dot_dense(point)
    }
}

/// A row, or its interior. A file stores it as `[normal, bound, strict]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "(Vector, Rational, bool)", into = "(Vector, Rational, bool)")]
pub struct HalfSpace {
    /// The row.
    pub row: Row,
    /// Whether its plane is left out.
    pub strict: bool,
}

impl HalfSpace {
    /// The row, or if `strict` its interior.
    pub fn new(row: Row, strict: bool) -> Self {
        Self { row, strict }
    }

    /// Whether a point with this slack is inside.
    pub fn admits(&self, slack: &Rational) -> bool {
        Self::is_enough(slack, self.strict)
    }

    /// The same for a row that is not held as a half-space.
    pub fn is_enough(slack: &Rational, strict: bool) -> bool {
        slack.is_positive() || (slack.is_zero() && !strict)
    }

    /// The points that are not inside.
    pub fn negated(&self) -> Self {
        Self::new(self.row.opposite(), !self.strict)
    }
}

impl From<(Vector, Rational, bool)> for HalfSpace {
    fn from((normal, bound, strict): (Vector, Rational, bool)) -> Self {
        Self::new(Row { normal, bound }, strict)
    }
}

impl From<HalfSpace> for (Vector, Rational, bool) {
    fn from(half: HalfSpace) -> Self {
        (half.row.normal, half.row.bound, half.strict)
    }
}

/// A named intersection of earlier zones and constraints. With neither it is the whole space.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Zone {
    /// Its name, without quotes.
    pub name: String,
    /// The earlier zones that it lies in.
    pub includes: Vec<usize>,
    /// Its own constraints.
    pub constraints: Vec<Constraint>,
}
