//! Solving a proposed basis exactly, and iterative refinement where it is slightly wrong.
//!
//! Move the origin to the basis's exact point, replace the costs by its exact reduced costs, and
//! magnify both until the largest violation is 1. That LP has the same optimal bases, and doubles can
//! now see what is wrong. Each round gains about nine digits.

use modecheck_rational::{Fraction, Rational};
use modecheck_simplex::{Outcome, Range, Simplex};

use super::Proposer;
use crate::exact::Found;
use crate::lifting::{LiftedBasis, Point};
use crate::outcome::reduced;
use crate::sparse_lp::SparseLp;
use crate::{LpError, Session, Terms, Var};

const MOST_ROUNDS: usize = 12;
/// A magnified bound that is further away is left out, and a larger cost is cut to this size.
const FAR: f64 = 1e9;

impl Proposer {
    /// The exact answer, if the proposed basis or a refined one has it.
    pub fn confirm(&mut self, problem: &SparseLp<Rational>, objective: Option<&Terms>, mut outcome: Outcome, session: &Session) -> Result<Option<(Found, Option<Point>)>, LpError> {
        if let Outcome::Infeasible { var, too_low } = outcome
            && let Some(ray) = self.rounded_ray(problem, Var::new(var), too_low)
        {
            return Ok(Some((Found::Infeasible(ray), None)));
        }
        let mut magnified: Option<Simplex> = None;
        for _ in 0..MOST_ROUNDS {
            let t = std::time::Instant::now();
            let basis = match outcome {
                Outcome::GaveUp => None,
                _ => LiftedBasis::new(problem, self.statuses(), session)?,
            };
            let Some(basis) = basis else { break };
            log::debug!("{outcome:?} after {} pivots; factorised {:?}", session.pivots(), t.elapsed());
            if let Outcome::Infeasible { var, too_low } = outcome {
                let ray = basis.ray(Var::new(var), too_low)?;
                if problem.is_negative(&ray) {
                    return Ok(Some((Found::Infeasible(reduced(&ray)), None)));
                }
            }
            let point = basis.point()?;
            log::debug!("point {:?} bits {:?}", t.elapsed(), point.iter().map(|it| it.bits().1).max());
            let excesses = point.iter_enumerated().filter_map(|(var, value)| {
                Some(exponent(&problem.excess(var, value)?) - self.scaled.exponent(var))
            });
            let worst_excess = excesses.max();
            let gains = objective.map(|it| basis.reduced(it)).transpose()?;
            log::debug!("dual {:?} bits {:?}", t.elapsed(), gains.iter().flatten().map(|it| it.1.bits().1).max());
            let gainful = (gains.iter().flatten())
                .filter(|(var, gain)| problem.can_move(*var, self.statuses()[var.index()], gain.is_positive()));
            let worst_gain = gainful.map(|(var, gain)| exponent(gain) + self.scaled.exponent(*var)).max();
            log::debug!("worst {worst_excess:?} {worst_gain:?}");
            match (worst_excess, worst_gain) {
                (None, None) => return Ok(Some((gains.map_or(Found::Feasible, Found::Optimal), Some(point)))),
                (None, _) if outcome == Outcome::Unbounded => break,
                _ => {}
            }

            let simplex = magnified.get_or_insert_with(|| self.simplex.clone());
            for (var, value) in point.iter_enumerated() {
                let shift = -worst_excess.unwrap_or(0) - self.scaled.exponent(var);
                let end = |end: &Option<Rational>, infinity: f64| {
                    let distance = end.as_ref().map(|end| -value.minus(end).shifted_to_f64(shift));
                    distance.filter(|it| it.abs() <= FAR).unwrap_or(infinity)
                };
                let bounds = &problem.bounds[var];
                simplex.set_range(var.index(), Range::new(end(&bounds.lower, -f64::INFINITY), end(&bounds.upper, f64::INFINITY)));
            }
            let costs = gains.map(|gains| {
                let exponents = gains.iter().map(|(var, gain)| exponent(gain) + self.scaled.exponent(*var));
                let unit = worst_gain.or(exponents.max().map(|largest| largest - 16)).unwrap_or(0);
                let mut costs = vec![0.0; point.len()];
                for (var, gain) in &gains {
                    costs[var.index()] = -gain.shifted_to_f64(self.scaled.exponent(*var) - unit).clamp(-FAR, FAR);
                }
                costs
            });
            let earlier = outcome;
            outcome = session.control(|control| match &costs {
                Some(costs) => simplex.minimize(costs, control),
                None => simplex.find_feasible(control),
            })?;
            if outcome == Outcome::GaveUp || (outcome, simplex.statuses()) == (earlier, self.simplex.statuses()) {
                break;
            }
            // A variable that has no bound in sight stays where it is, which is no vertex of the LP.
            self.simplex.set_statuses(simplex.statuses());
        }
        log::debug!("exact pivots after {outcome:?}");
        Ok(None)
    }
}

/// The binary logarithm of a number's size, within 1.
fn exponent(value: &Fraction) -> i64 {
    i64::from(value.bits().0) - i64::from(value.bits().1)
}
