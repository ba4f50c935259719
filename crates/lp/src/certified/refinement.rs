//! Solving a proposed basis exactly, and iterative refinement where it is slightly wrong.
//!
//! Move the origin to the basis's exact point, replace the costs by its exact reduced costs, and
//! magnify both until the largest violation is 1. That LP has the same optimal bases, and doubles can
//! now see what is wrong. Each round gains about nine digits.

use modecheck_rational::{Fraction, Rational};
use modecheck_simplex::{Outcome, Range, Simplex};

use super::Proposer;
use crate::exact::{Found, logarithm};
use crate::lifting::{LiftedBasis, Point};
use crate::outcome::reduced;
use crate::sparse_lp::SparseLp;
use crate::{LpError, Session, Terms, Var};

type Problem = SparseLp<Rational>;

const MOST_ROUNDS: usize = 12;
/// A magnified bound that is further away is left out, and a larger cost is cut to this size.
const FAR: f64 = 1e9;

impl Proposer {
    /// The exact answer, if the proposed basis or a refined one has it.
    pub fn confirm(
        &mut self,
        problem: &Problem,
        objective: Option<&Terms>,
        mut outcome: Outcome,
        session: &Session,
    ) -> Result<Option<(Found, Option<Point>)>, LpError> {
        if let Outcome::Infeasible { var, too_low } = outcome
            && let Some(ray) = self.rounded_ray(problem, Var::new(var), too_low)
        {
            return Ok(Some((Found::Infeasible(ray), None)));
        }
        let mut magnified: Option<Simplex> = None;
        for _ in 0..MOST_ROUNDS {
            let basis = match outcome {
                Outcome::GaveUp => None,
                _ => LiftedBasis::new(problem, self.statuses(), session)?,
            };
            let Some(basis) = basis else { break };
            if let Outcome::Infeasible { var, too_low } = outcome {
                let ray = basis.ray(Var::new(var), too_low)?;
                if problem.is_negative(&ray) {
                    return Ok(Some((Found::Infeasible(reduced(&ray, session)?), None)));
                }
            }
            let point = basis.point()?;
            let gains = objective.map(|it| basis.reduced(it)).transpose()?;
            let worst_excess = self.worst_excess(problem, &point);
            let worst_gain = gains.as_ref().and_then(|it| self.worst_gain(problem, it));
            match (worst_excess, worst_gain) {
                (None, None) => {
                    return Ok(Some((
                        gains.map_or(Found::Feasible, Found::Optimal),
                        Some(point),
                    )));
                }
                (None, _) if outcome == Outcome::Unbounded => break,
                _ => {}
            }

            let simplex = magnified.get_or_insert_with(|| self.simplex.clone());
            for (var, value) in point.iter_enumerated() {
                let shift = -worst_excess.unwrap_or(0) - self.scaling.exponent(var);
                simplex.set_range(var.index(), magnified_range(problem, var, value, shift));
            }
            let costs = gains.map(|gains| self.magnified_costs(&gains, worst_gain));
            let earlier = outcome;
            outcome = session.control(|control| match &costs {
                Some(costs) => simplex.minimize(costs, control),
                None => simplex.find_feasible(control),
            })?;
            if outcome == Outcome::GaveUp
                || (outcome, simplex.statuses()) == (earlier, self.statuses())
            {
                break;
            }
            self.simplex.set_statuses(simplex.statuses());
        }
        Ok(None)
    }

    /// The binary logarithm of the largest scaled violation of a bound, if any is violated.
    fn worst_excess(&self, problem: &Problem, point: &Point) -> Option<i64> {
        let scaled = |(var, value)| {
            Some(logarithm(problem.excess(var, value)?.bits()) - self.scaling.exponent(var))
        };
        point.iter_enumerated().filter_map(scaled).max()
    }

    /// The same for the reduced costs of those variables that could improve the objective.
    fn worst_gain(&self, problem: &Problem, gains: &Terms<Fraction>) -> Option<i64> {
        let gainful = gains.iter().filter(|(var, gain)| {
            problem.can_move(*var, self.statuses()[var.index()], gain.is_positive())
        });
        gainful.map(|gain| self.scaled_exponent(gain)).max()
    }

    fn scaled_exponent(&self, (var, gain): &(Var, Fraction)) -> i64 {
        logarithm(gain.bits()) + self.scaling.exponent(*var)
    }

    /// If no cost is wrong, the small ones must still stand out from the tolerance.
    fn magnified_costs(&self, gains: &Terms<Fraction>, worst_gain: Option<i64>) -> Vec<f64> {
        let largest = || gains.iter().map(|gain| self.scaled_exponent(gain)).max();
        let unit = worst_gain.or_else(|| Some(largest()? - 16)).unwrap_or(0);
        let mut costs = vec![0.0; self.statuses().len()];
        for (var, gain) in gains {
            let gain = gain.shifted_to_f64(self.scaling.exponent(*var) - unit);
            costs[var.index()] = -gain.clamp(-FAR, FAR);
        }
        costs
    }
}

/// A variable's bounds, less its value and times `2^shift`.
fn magnified_range(problem: &Problem, var: Var, value: &Fraction, shift: i64) -> Range {
    let distance = |upper: bool| {
        let end = problem.bounds[var].end(upper)?;
        Some(-value.minus(end).shifted_to_f64(shift)).filter(|it| it.abs() <= FAR)
    };
    let lower = distance(false).unwrap_or(f64::NEG_INFINITY);
    Range::new(
        lower,
        distance(true).map_or(f64::INFINITY, |upper| upper.max(lower)),
    )
}
