//! A solver for conjunctions of convex semi-linear Horn clauses (the paper's section IV-A).
//!
//! A clause is a linear constraint, or else one of some sets of variables being all positive:
//!
//! ```text
//! a·x ~ c   |   (x₁ > 0 & x₂ > 0)   |   x₃ > 0   |   …
//! ```
//!
//! Here `x + y = 1`, with `x > 0 → z > 0`, and with `z = 0` unless `y` and `w` are positive:
//!
//! ```
//! use modecheck_model::{Rational, Vector};
//! use modecheck_paper::horn::{Comparison, Horn, LinearConstraint};
//!
//! let mut horn = Horn::new();
//! let [x, y, z, w] = [(); 4].map(|()| horn.non_negative());
//! let is = |terms, value| LinearConstraint::new(terms, Comparison::Equal, value);
//! horn.require(is(Vector::unit(x).plus(&Vector::unit(y)), 1));
//! horn.require_implication(x, z);
//! horn.require_unless(is(Vector::unit(z), 0), vec![vec![y, w]]);
//!
//! let solution = horn.solve(None)?.expect("there is a solution");
//! assert!(solution[z].is_positive());
//!
//! // Without `w` there is no `z`, and so no `x`.
//! horn.require(is(Vector::unit(w), 0));
//! let solution = horn.solve(None)?.expect("there is still a solution");
//! assert_eq!(solution[y], Rational::ONE);
//!
//! horn.require(LinearConstraint::new(Vector::unit(x), Comparison::Greater, 0));
//! assert_eq!(horn.solve(None)?, None);
//! # Ok::<(), modecheck_paper::horn::HornError>(())
//! ```

mod interior;
mod polyhedron;
mod relaxation;
mod solve;
pub(crate) mod substitution;
pub(crate) mod usage;

use std::time::Instant;

use modecheck_budget::Budget;
use modecheck_lp::{Backend, Session};
use modecheck_model::{Rational, Vector};

use crate::horn::usage::Usage;

/// How a constraint's terms compare with its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Less,
    /// `≤`
    AtMost,
    /// `=`
    Equal,
    /// `≥`
    AtLeast,
    /// `>`
    Greater,
}

/// `terms · x ~ bound`, over the variables of a [`Horn`] formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearConstraint {
    terms: Vector,
    comparison: Comparison,
    bound: Rational,
}

impl LinearConstraint {
    /// The constraint `terms comparison bound`.
    pub fn new(terms: Vector, comparison: Comparison, bound: impl Into<Rational>) -> Self {
        Self {
            terms,
            comparison,
            bound: bound.into(),
        }
    }

    fn holds_at(&self, values: &[Rational]) -> bool {
        let order = self.terms.dot_dense(values).cmp(&self.bound);
        match self.comparison {
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Equal => order.is_eq(),
            Comparison::AtLeast => order.is_ge(),
            Comparison::Greater => order.is_gt(),
        }
    }
}

#[derive(Clone, Debug)]
struct Clause {
    constraint: LinearConstraint,
    unless: Vec<Vec<usize>>,
}

impl Clause {
    /// Whether some disjunct other than the constraint holds.
    fn is_excused(&self, is_positive: impl Fn(usize) -> bool) -> bool {
        let mut disjuncts = self.unless.iter();
        disjuncts.any(|vars| vars.iter().all(|&var| is_positive(var)))
    }
}

/// Why a formula was not solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HornError {
    /// A clause mentions this variable, which the formula does not have.
    #[error("variable {0} was never added")]
    UnknownVariable(usize),
    /// A disjunct mentions this variable. Solutions would not be convex.
    #[error("variable {0} may be negative, so no disjunct can ask for it to be positive")]
    RealInDisjunct(usize),
    /// The deadline passed.
    #[error("the deadline passed")]
    Timeout,
    /// With the variables that equations define substituted, it has more coefficients than this.
    #[error("the Horn formula has more than {0} coefficients")]
    TooLarge(usize),
    /// The linear-programming solver failed. That is a bug.
    #[error("the LP solver failed: {0}")]
    Lp(String),
    /// The solution that was found does not pass substitution. That is a bug.
    #[error("the Horn solver's solution fails its own formula")]
    WrongSolution,
}

/// A conjunction of clauses. Its variables are numbered from 0, in the order that they are added.
#[derive(Clone, Debug, Default)]
pub struct Horn {
    is_non_negative: Vec<bool>,
    clauses: Vec<Clause>,
}

impl Horn {
    /// The formula with no variable and no clause.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a variable that is at least 0.
    pub fn non_negative(&mut self) -> usize {
        self.is_non_negative.push(true);
        self.is_non_negative.len() - 1
    }

    /// Adds a variable of any sign, which may appear in linear constraints only.
    pub fn real(&mut self) -> usize {
        self.is_non_negative.push(false);
        self.is_non_negative.len() - 1
    }

    /// Adds the clause `constraint`.
    pub fn require(&mut self, constraint: LinearConstraint) {
        self.require_unless(constraint, Vec::new());
    }

    /// Adds the clause `constraint`, or all the variables of one of the `disjuncts` are positive.
    pub fn require_unless(&mut self, constraint: LinearConstraint, disjuncts: Vec<Vec<usize>>) {
        self.clauses.push(Clause {
            constraint,
            unless: disjuncts,
        });
    }

    /// Adds the clause `premise ≤ 0 | conclusion > 0`: if one is positive, so is the other.
    pub fn require_implication(&mut self, premise: usize, conclusion: usize) {
        let vanishes = LinearConstraint::new(Vector::unit(premise), Comparison::AtMost, 0);
        self.require_unless(vanishes, vec![vec![conclusion]]);
    }

    /// An exact value for each variable, or `None` if there is no solution.
    ///
    /// Of the variables that disjuncts mention, it makes positive every one that any solution does.
    /// It takes a polynomial number of linear programs.
    pub fn solve(&self, deadline: Option<Instant>) -> Result<Option<Vec<Rational>>, HornError> {
        self.solve_within(&mut Usage::new(&Budget::until(deadline)))
    }

    pub(crate) fn solve_within(
        &self,
        usage: &mut Usage,
    ) -> Result<Option<Vec<Rational>>, HornError> {
        self.validate()?;
        let session = Session::new(Backend::Certified, &usage.budget);
        let solution = solve::solve(self, &session, usage);
        usage.counters.lp_calls += session.calls();
        usage.counters.pivots += session.pivots();
        usage.release();
        match solution? {
            Some(values) if !self.holds_at(&values) => Err(HornError::WrongSolution),
            solution => Ok(solution),
        }
    }

    fn validate(&self) -> Result<(), HornError> {
        let known = self.is_non_negative.len();
        for clause in &self.clauses {
            let mut tested = clause.unless.iter().flatten().copied();
            let mut mentioned = clause.constraint.terms.support().chain(tested.clone());
            if let Some(var) = mentioned.find(|&var| var >= known) {
                return Err(HornError::UnknownVariable(var));
            }
            if let Some(var) = tested.find(|&var| !self.is_non_negative[var]) {
                return Err(HornError::RealInDisjunct(var));
            }
        }
        Ok(())
    }

    fn holds_at(&self, values: &[Rational]) -> bool {
        let mut signs = values.iter().zip(&self.is_non_negative);
        signs.all(|(value, &non_negative)| !(non_negative && value.is_negative()))
            && self.clauses.iter().all(|clause| {
                clause.is_excused(|var| values[var].is_positive())
                    || clause.constraint.holds_at(values)
            })
    }
}
