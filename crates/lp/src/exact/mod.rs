//! The revised simplex method in rationals, with no floating point.
//!
//! The dual method finds a feasible point or a Farkas ray, from any basis, and the primal method then
//! optimises. While the numbers are short, a step updates an LU and the values. Once they are [long],
//! gcds would take all the time, and each step solves its basis afresh by lifting.

mod basis;
mod dual;
mod long;
mod lu;
mod primal;

use modecheck_rational::{Fraction, Rational};
use modecheck_simplex::BasisStatus;

use crate::lifting::Point;
use crate::sparse_lp::SparseLp;
use crate::{LpError, Session, Terms, Var};
use basis::Simplex;
use long::Long;

/// Steps without progress before Bland's rule, which cannot cycle, takes over.
const MOST_STALLED_STEPS: usize = 50;
/// Each way of stepping ends on its own, but the two in turn need not. Long steps get twice the
/// patience at each turn, so only bases that cannot be lifted bring about this many.
const MOST_HANDOVERS: usize = 24;

/// An exact answer.
pub(crate) enum Found {
    Feasible,
    /// With a Farkas ray.
    Infeasible(Terms),
    /// With the objective in terms of the non-basic variables, none of which can raise it.
    Optimal(Terms<Fraction>),
    Unbounded,
}

#[derive(Debug, Default)]
pub(crate) struct Exact {
    short: Simplex,
    is_long: bool,
}

impl Exact {
    /// Takes in the problem's new variables, and the new bounds of those in `changed`.
    pub fn sync(&mut self, problem: &SparseLp<Rational>, changed: &[Var]) {
        self.short.sync(problem, changed);
    }

    pub fn statuses(&self) -> &[BasisStatus] {
        &self.short.statuses.raw
    }

    /// Adopts a basis, whose numbers may be long.
    pub fn set_basis(&mut self, problem: &SparseLp<Rational>, statuses: &[BasisStatus]) {
        self.short.set_basis(problem, statuses);
        self.is_long = true;
    }

    /// A value of the last solution, if [`Self::solve`] did not return its point.
    pub fn value(&self, var: Var) -> &Rational {
        &self.short.values[var]
    }

    /// Finds a feasible point, and with an objective over distinct variables, one that maximises it.
    pub fn solve(
        &mut self,
        problem: &SparseLp<Rational>,
        objective: Option<&Terms>,
        session: &Session,
    ) -> Result<(Found, Option<Point>), LpError> {
        // Lifting looks at the whole matrix in each step.
        let break_even = 200 + problem.entries / 30;
        let mut is_in_dual = false;
        for handovers in 0.. {
            if self.is_long {
                let mut long = Long::new(problem, self.statuses(), break_even / 4, session);
                if is_in_dual {
                    long.resume(&self.short);
                }
                let answer = long.solve(objective, 4 << handovers)?;
                self.short.set_basis(problem, &long.statuses.raw);
                if let Some((found, point)) = answer {
                    return Ok((found, Some(point)));
                }
            }
            let mut meter = Meter::new(if handovers < MOST_HANDOVERS {
                break_even
            } else {
                usize::MAX
            });
            let mut found = self.short.dual(problem, &mut meter, session)?;
            is_in_dual = found.is_none();
            if let (Some(Found::Feasible), Some(objective)) = (&found, objective) {
                found = self.short.primal(problem, objective, &mut meter, session)?;
            }
            self.is_long = found.is_none();
            if let Some(found) = found {
                return Ok((found, None));
            }
        }
        unreachable!("short steps end once they may have any length")
    }
}

/// Tells when short steps have cost more than long ones would, by enough to trust the trend.
struct Meter {
    break_even: usize,
    /// The words beyond the break-even, over the latest steps.
    excess: usize,
}

impl Meter {
    fn new(break_even: usize) -> Self {
        Self {
            break_even,
            excess: 0,
        }
    }

    /// Takes in a step's row, and says whether it is time for long steps.
    fn says_hand_over(&mut self, row: &Terms) -> bool {
        let words = words(row.iter().map(|term| term.1.bits()));
        self.excess = (self.excess + words).saturating_sub(self.break_even);
        self.excess > self.break_even.saturating_mul(8).saturating_add(4000)
    }
}

/// The machine words in those numbers that need more than two, given the bits of their two parts.
fn words(bits: impl Iterator<Item = (u32, u32)>) -> usize {
    let words = bits.map(|(above, below)| (above as usize + below as usize) / 64);
    words.filter(|&words| words >= 2).sum()
}

/// The binary logarithm of a number's size, within 1, given the bits of its two parts.
pub(crate) fn logarithm((above, below): (u32, u32)) -> i64 {
    i64::from(above) - i64::from(below)
}

/// A cost from 64 to 127, which looks random.
fn uneven_cost(var: Var) -> i64 {
    64 + i64::from((var.index() as u32).wrapping_mul(0x9e37_79b1) >> 26)
}

/// A reduced cost that is dual feasible for the status.
fn made_up_cost(var: Var, status: BasisStatus) -> Rational {
    Rational::from(match status {
        BasisStatus::AtLower => uneven_cost(var),
        BasisStatus::AtUpper => -uneven_cost(var),
        BasisStatus::Free | BasisStatus::Basic => 0,
    })
}

/// Leaving a degenerate vertex can take many steps for each row, and Bland's rule takes far more.
fn primal_patience(problem: &SparseLp<Rational>) -> usize {
    MOST_STALLED_STEPS + 10 * problem.equations.len()
}
