//! What a caller gives the simplex, and gets back.

use std::fmt;

use modecheck_budget::Budget;

/// The bounds of a variable. One that is absent is infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Range {
    /// The least value.
    pub lower: f64,
    /// The greatest value.
    pub upper: f64,
}

impl Range {
    /// No bounds.
    pub const FREE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    /// The values from `lower` to `upper`.
    pub const fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    #[inline]
    pub(crate) fn width(self) -> f64 {
        self.upper - self.lower
    }

    /// How far a value is outside it. Inside, this is not positive.
    #[inline]
    pub(crate) fn violation(self, value: f64) -> f64 {
        let (below, above) = (self.lower - value, value - self.upper);
        if below > above { below } else { above }
    }
}

/// Whether a variable is in the basis, and if not, which value it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasisStatus {
    /// In the basis.
    Basic,
    /// At its lower bound.
    AtLower,
    /// At its upper bound.
    AtUpper,
    /// Without bounds, at 0.
    Free,
}

/// How a solve ends. Each claim holds only within the tolerances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The basis is feasible, and optimal if there is an objective.
    Solved,
    /// No non-basic variable can bring this basic one back within its bounds.
    Infeasible {
        /// The basic variable.
        var: usize,
        /// Whether it is below its lower bound, and not above its upper.
        too_low: bool,
    },
    /// The basis is feasible, and no bound stops a non-basic variable that improves the objective.
    Unbounded,
    /// Rounding errors kept it from ending.
    GaveUp,
}

/// The budget is spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timeout;

/// What a solve answers to.
#[derive(Clone, Copy)]
pub struct Control<'a> {
    /// When to give up.
    pub budget: &'a Budget,
    /// Called after each pivot.
    pub on_pivot: &'a dyn Fn(Progress),
}

impl Control<'_> {
    pub(crate) fn check_time(&self) -> Result<(), Timeout> {
        (!self.budget.is_spent()).then_some(()).ok_or(Timeout)
    }
}

/// The state of a solve, for a log.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    pub(crate) is_dual: bool,
    pub(crate) candidates: &'a crate::shortlist::Shortlist,
}

impl fmt::Display for Progress<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.candidates.count();
        match self.is_dual {
            true => write!(f, "dual simplex in doubles, {count} violated bounds"),
            false => write!(f, "primal simplex in doubles, {count} improving columns"),
        }
    }
}
