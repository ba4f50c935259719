//! The infimum of an objective over the schedules that satisfy a formula.
//!
//! For `total` and `average`, the search finds a route, an LP finds the best value along it, and
//! the search is asked for a lower one, until that is refuted.

mod average;
mod peak;
mod total;

use modecheck_budget::Counters;
use modecheck_lp::{LpError, Session};
use modecheck_model::certificate::{Certificate, OptimumProof, Refutation, Witness};
use modecheck_model::plan::{Bound, Meaningless, Plan, Weakening};
use modecheck_model::schedule::Schedule;
use modecheck_model::{Formula, Measure, ModeVector, Model, Objective, Optimum, Rational};

use crate::geometry::Geometry;
use crate::route::Route;
use crate::search::{Search, SearchResult};
use crate::{Options, SolveError, Solved, open_session, schedule};

/// A trusted back end's optimum is rounded to a simple fraction, if one is this close to it.
const TOLERANCE: f64 = 1e-9;
const MAX_DENOMINATOR: u32 = 1_000_000;

/// The result of [`minimize`].
#[derive(Clone, Debug)]
pub struct Minimized {
    /// The optimum, or why there is none.
    pub best: Result<Best, NoOptimum>,
    /// The work done.
    pub counters: Counters,
}

/// An optimum, with what shows it.
#[derive(Clone, Debug)]
pub struct Best {
    /// The infimum.
    pub optimum: Optimum,
    /// Its proof, if asked for. Outside the decided class there may be none.
    pub proof: Option<OptimumProof>,
    /// If asked for, a schedule that has the optimum or is within epsilon of it. For −∞ its value
    /// is at most −1/epsilon.
    pub schedule: Option<Schedule>,
    /// The value of that schedule, unless it depends on how the schedule continues.
    pub value: Option<Rational>,
}

/// Why no optimum is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message is its variant's description")]
pub enum NoOptimum {
    #[error(transparent)]
    Meaningless(Meaningless),
    #[error("no schedule satisfies the formula")]
    Unsat,
    #[error("not proved, since a bound on it is outside the decided class ({0})")]
    Outside(Weakening),
    #[error("not proved before the timeout")]
    Timeout,
}

/// Why the work on an optimum ends early.
enum Abort {
    Without(NoOptimum),
    Failed(SolveError),
}

impl From<SolveError> for Abort {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Lp(LpError::Timeout) => Self::Without(NoOptimum::Timeout),
            other => Self::Failed(other),
        }
    }
}

/// The infimum of the objective over the non-Zeno schedules that satisfy the formula.
///
/// `epsilon` is positive, and matters only to the schedule.
pub fn minimize(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    epsilon: &Rational,
    options: &Options,
) -> Result<Minimized, SolveError> {
    let session = open_session(options)?;
    log::info!("minimizing the {}", objective.measure);
    let mut this = Minimizer {
        model,
        formula,
        objective,
        rates: objective.rates(model).cast(),
        epsilon,
        options,
        session: &session,
        counters: Counters::default(),
    };
    let best = match (objective.applies_to(formula), objective.measure) {
        (Err(why), _) => Err(Abort::Without(NoOptimum::Meaningless(why))),
        (_, Measure::Total) => this.total(),
        (_, Measure::Average) => this.average(),
        (_, Measure::Peak) => this.peak(),
        (_, other) => unreachable!("no method minimises `{other}`"),
    };
    let mut counters = this.counters;
    counters.lp_calls += session.calls();
    counters.pivots += session.pivots();
    let best = match best {
        Ok(best) => Ok(best),
        Err(Abort::Without(why)) => Err(why),
        Err(Abort::Failed(error)) => return Err(error),
    };
    Ok(Minimized { best, counters })
}

struct Minimizer<'a> {
    model: &'a Model,
    formula: &'a Formula,
    objective: &'a Objective,
    /// The objective's rate in each mode.
    rates: ModeVector,
    epsilon: &'a Rational,
    options: &'a Options,
    session: &'a Session,
    /// The work done, apart from what the session counts.
    counters: Counters,
}

/// Whether some witness meets a bound.
enum BoundResult {
    /// With a witness from an exact back end.
    Met(Route, Option<Box<Witness>>),
    Refuted(Refutation),
}

/// The best value along one route, and a witness that comes down to it.
struct Incumbent {
    route: Route,
    /// `None` is −∞.
    value: Option<Rational>,
    witness: Witness,
    /// For each of the witness's time vectors, its limit or a ray.
    limit: Vec<ModeVector>,
}

impl Minimizer<'_> {
    fn is_exact(&self) -> bool {
        self.options.backend.is_exact()
    }

    fn plan(&self, bound: Bound) -> Plan {
        Plan::bounded(self.model, self.formula, self.objective, bound)
    }

    fn ask(&mut self, bound: Bound) -> Result<BoundResult, Abort> {
        let plan = self.plan(bound);
        let geometry = Geometry::of_plan(self.model, &plan);
        let mut search = Search::new(&plan, &geometry, self.options, self.session);
        let result = search.run();
        self.counters.nodes += search.nodes();
        match (result?, plan.weakening()) {
            (SearchResult::Refuted(refutation), _) => {
                Ok(BoundResult::Refuted(refutation.unwrap_or_default()))
            }
            (SearchResult::Sat(Some(Certificate::Witness(mut witness))), _) => {
                if self.options.schedule && matches!(bound, Bound::AtMost(_)) {
                    schedule::tidy(&geometry, &plan, &mut witness, self.session);
                }
                Ok(BoundResult::Met(search.route, Some(witness.into())))
            }
            (SearchResult::Sat(_), _) => Ok(BoundResult::Met(search.route, None)),
            (_, Some(why)) => Err(Abort::Without(NoOptimum::Outside(why))),
            (_, None) => Err(SolveError::Inconsistent.into()),
        }
    }

    /// The best of all routes, and the refutation of any lower value.
    fn descend(
        &mut self,
        improve: impl Fn(&Self, Route) -> Solved<Incumbent>,
    ) -> Result<(Incumbent, Refutation), Abort> {
        let BoundResult::Met(route, _) = self.ask(Bound::Any)? else {
            return Err(Abort::Without(NoOptimum::Unsat));
        };
        let mut best = improve(self, route)?;
        // With a trusted back end, rounding can make a route look better that is not. Only then is
        // the bound lowered by a margin, since a margin makes the LPs ill-conditioned.
        let mut needs_margin = false;
        while let Some(value) = &best.value {
            log::info!("the best value so far is {value}; searching for a lower one");
            let bound = match needs_margin {
                true => value - value.abs().max(Rational::ONE) * Rational::new(1, 2_000_000),
                false => value.clone(),
            };
            let next = match self.ask(Bound::Below(&bound))? {
                BoundResult::Met(route, _) => improve(self, route)?,
                BoundResult::Refuted(lower) => return Ok((best, lower)),
            };
            match next.value < best.value {
                true => (best, needs_margin) = (next, false),
                false if self.is_exact() => return Err(SolveError::Inconsistent.into()),
                false if needs_margin => break,
                false => needs_margin = true,
            }
        }
        Ok((best, Refutation::default()))
    }

    /// A value from the LP, without a trusted back end's rounding errors where they show.
    fn rounded(&self, value: Rational) -> Rational {
        let simple = || Rational::approximate(value.to_f64(), TOLERANCE, MAX_DENOMINATOR);
        (!self.is_exact()).then(simple).flatten().unwrap_or(value)
    }

    fn proof(
        &self,
        value: &Optimum,
        upper: Certificate,
        limit: Vec<ModeVector>,
        lower: Refutation,
    ) -> Option<OptimumProof> {
        (self.options.certificate && self.is_exact()).then(|| OptimumProof {
            value: value.clone(),
            upper,
            limit,
            lower,
        })
    }

    fn wants_schedule(&self) -> bool {
        self.options.schedule && self.is_exact()
    }
}
