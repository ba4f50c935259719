//! The infimum of an objective over the schedules that satisfy a formula.
//!
//! For `total` and `average`, the search finds a route, an LP finds the best value along it, and
//! the search is asked for a lower one, until that is refuted.

mod average;
mod outside;
mod peak;
mod steady;
mod total;

use modecheck_budget::Counters;
use modecheck_lp::{LpError, Session};
use modecheck_model::certificate::{Certificate, OptimumProof, Refutation, Tail, Witness};
use modecheck_model::plan::{Bound, Fact, Meaningless, Plan, Weakening};
use modecheck_model::plant::{Relaxation, TooMany, is_plain_question};
use modecheck_model::schedule::{JointSchedule, Schedule};
use modecheck_model::{BlockId, Formula, Measure, ModeVector, Model, Objective, Optimum, Rational};

use crate::geometry::Geometry;
use crate::route::Route;
use crate::search::{Search, SearchResult};
use crate::{Options, SolveError, Solved, open_session, schedule};

/// A trusted back end's optimum is rounded to a simple fraction, if one is this close to it.
const TOLERANCE: f64 = 1e-9;
const MAX_DENOMINATOR: u32 = 1_000_000;

/// The result of [`minimize`].
#[derive(Clone, Debug)]
pub struct Minimized<S = Schedule> {
    /// The optimum, or why there is none.
    pub best: Result<Best<S>, NoOptimum>,
    /// If there is none, what has been proved all the same. Only an exact back end proves bounds.
    pub between: Option<Between<S>>,
    /// The lower one of those bounds, which may be known without the upper one.
    pub floor: Option<Rational>,
    /// The work done.
    pub counters: Counters,
}

impl Minimized {
    /// The same, with its schedules in another form.
    pub(crate) fn map<S>(self, form: impl Fn(Schedule) -> S) -> Minimized<S> {
        Minimized {
            best: self.best.map(|it| Best {
                optimum: it.optimum,
                proof: it.proof,
                schedule: it.schedule.map(&form),
                value: it.value,
            }),
            between: self.between.map(|it| Between {
                lower: it.lower,
                upper: it.upper,
                schedule: it.schedule.map(&form),
            }),
            floor: self.floor,
            counters: self.counters,
        }
    }
}

/// Bounds on an optimum.
#[derive(Clone, Debug)]
pub struct Between<S = Schedule> {
    /// No witness has a lower value. `None` is −∞.
    pub lower: Option<Rational>,
    /// Witnesses come down to this value.
    pub upper: Rational,
    /// If asked for, the best schedule that was found.
    pub schedule: Option<S>,
}

/// An optimum, with what shows it.
#[derive(Clone, Debug)]
pub struct Best<S = Schedule> {
    /// The infimum.
    pub optimum: Optimum,
    /// Its proof, if asked for.
    pub proof: Option<OptimumProof>,
    /// If asked for, a schedule that has the optimum or is within epsilon of it. For −∞ its value
    /// is at most −1/epsilon.
    pub schedule: Option<S>,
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
    #[error("not proved, since {TooMany}")]
    TooManyJointModes,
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
) -> Result<Minimized<JointSchedule>, SolveError> {
    if is_plain_question(model, Some(objective)) || objective.applies_to(formula).is_err() {
        let minimized = minimize_plain(model, formula, objective, epsilon, options)?;
        return Ok(minimized.map(|it| JointSchedule::of(model, it)));
    }
    crate::plant::minimize(model, formula, objective, epsilon, options)
}

/// [`minimize`] for a [plain question](is_plain_question).
pub fn minimize_plain(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    epsilon: &Rational,
    options: &Options,
) -> Result<Minimized, SolveError> {
    if let Err(why) = objective.applies_to(formula) {
        return Ok(Minimized {
            best: Err(NoOptimum::Meaningless(why)),
            between: None,
            floor: None,
            counters: Counters::default(),
        });
    }
    infimum(model, formula, objective, epsilon, options)
}

/// The same for a part of a formula that the objective applies to. The part may have no `G`.
pub(crate) fn infimum(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    epsilon: &Rational,
    options: &Options,
) -> Result<Minimized, SolveError> {
    infimum_over(None, model, formula, objective, epsilon, options)
}

/// The infimum over the relaxation of a plant, which has an objective. Its proof speaks of that relaxation's plans.
pub(crate) fn relaxed_infimum(relaxation: &Relaxation, options: &Options) -> Solved<Minimized> {
    let Relaxation {
        model,
        formula,
        objective,
        ..
    } = relaxation;
    let objective = objective.as_ref().ok_or(SolveError::Inconsistent)?;
    let options = Options {
        certificate: true,
        schedule: false,
        ..options.clone()
    };
    infimum_over(
        Some(relaxation),
        model,
        formula,
        objective,
        &Rational::ONE,
        &options,
    )
}

fn infimum_over(
    relaxation: Option<&Relaxation>,
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    epsilon: &Rational,
    options: &Options,
) -> Solved<Minimized> {
    assert!(
        is_plain_question(model, Some(objective)),
        "a plant is lowered first"
    );
    let session = open_session(options)?;
    log::info!("minimizing the {}", objective.measure);
    let timed = relaxation.map_or(0..model.modes.len(), |it| it.tick()..it.tick() + 2);
    let mut this = Minimizer {
        relaxation,
        model,
        formula,
        objective,
        rates: objective.rates(model).cast(),
        paces: timed.map(|mode| (mode.into(), Rational::ONE)).collect(),
        epsilon,
        options,
        session: &session,
        counters: Counters::default(),
        relaxed_nodes: None,
        steady: None,
        lower: floor(model, objective),
        upper: None,
    };
    let best = match objective.measure {
        _ if objective.is_taken_once() => this.total(),
        Measure::Average => this.average(),
        Measure::Peak => this.peak(),
        other => unreachable!("no method minimises `{other}`"),
    };
    let best = match best {
        Err(Abort::Without(NoOptimum::Outside(why))) if objective.measure != Measure::Peak => {
            this.outside(why)
        }
        other => other,
    };
    let mut counters = this.counters;
    counters.lp_calls += session.calls();
    counters.pivots += session.pivots();
    let best = match best {
        Ok(best) => Ok(best),
        Err(Abort::Without(why)) => Err(why),
        Err(Abort::Failed(error)) => return Err(error),
    };
    let upper = this
        .upper
        .filter(|_| best.is_err() && options.backend.is_exact());
    let between = upper.map(|(upper, schedule)| Between {
        lower: this.lower.clone(),
        upper,
        schedule: schedule.filter(|_| options.schedule),
    });
    Ok(Minimized {
        best,
        between,
        floor: this.lower.filter(|_| options.backend.is_exact()),
        counters,
    })
}

/// The lower bound that the modes' rates give by themselves.
fn floor(model: &Model, objective: &Objective) -> Option<Rational> {
    let least = model.modes.iter().map(|mode| objective.rate(mode)).min()?;
    match objective.measure {
        _ if objective.is_taken_once() => (!least.is_negative()).then(|| objective.at_start(model)),
        _ => Some(least),
    }
}

struct Minimizer<'a> {
    /// If the question is that of a relaxation, its plans stand for the formula's.
    relaxation: Option<&'a Relaxation>,
    model: &'a Model,
    formula: &'a Formula,
    objective: &'a Objective,
    /// The objective's rate in each mode.
    rates: ModeVector,
    /// It is 1 for the modes that take time.
    paces: ModeVector,
    epsilon: &'a Rational,
    options: &'a Options,
    session: &'a Session,
    /// The work done, apart from what the session counts.
    counters: Counters,
    /// If plans are taken without their weakenings, the most nodes that the search of one may have.
    relaxed_nodes: Option<u64>,
    /// For a relaxation, an average with the refutation of any lower one.
    steady: Option<(Rational, Refutation)>,
    /// The greatest lower bound so far.
    lower: Option<Rational>,
    /// The least upper bound so far, with a schedule for it.
    upper: Option<(Rational, Option<Schedule>)>,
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
        match self.relaxation {
            Some(relaxation) => relaxation.plan(bound),
            None => Plan::bounded(self.model, self.formula, self.objective, bound),
        }
    }

    fn ask(&mut self, bound: Bound) -> Result<BoundResult, Abort> {
        if let (Some((least, proof)), Bound::Below(value)) = (&self.steady, bound)
            && value <= least
        {
            return Ok(BoundResult::Refuted(proof.clone()));
        }
        let mut plan = self.plan(bound);
        let weakening = plan.weakening();
        let is_weakened = |fact: &Fact| matches!(fact, Fact::Weakened(_));
        if let Some(why) = weakening.filter(|_| self.relaxed_nodes.is_none())
            && plan.blocks[BlockId::ROOT].iter().any(is_weakened)
        {
            return Err(Abort::Without(NoOptimum::Outside(why)));
        }
        if self.relaxed_nodes.is_some() {
            (plan.blocks.iter_mut()).for_each(|it| it.retain(|fact| !is_weakened(fact)));
        }
        let geometry = Geometry::of_plan(self.model, &plan);
        let mut search = Search::new(&plan, &geometry, self.options, self.session);
        search.max_nodes = self.relaxed_nodes.unwrap_or(u64::MAX);
        let result = search.run();
        self.counters.nodes += search.nodes();
        match (result?, weakening) {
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
        improve: impl Fn(&Self, &Plan, &Geometry, Route) -> Solved<Incumbent>,
    ) -> Result<(Incumbent, Refutation), Abort> {
        let plan = &self.plan(Bound::Any);
        let geometry = &Geometry::of_plan(self.model, plan);
        let improve = |this: &Self, route| improve(this, plan, geometry, route);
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
            let asked = self.ask(Bound::Below(&bound)).and_then(|it| match it {
                BoundResult::Met(route, _) => Ok(Ok(improve(self, route)?)),
                BoundResult::Refuted(lower) => Ok(Err(lower)),
            });
            let next = match asked.inspect_err(|_| self.note_incumbent(plan, geometry, &best))? {
                Ok(next) => next,
                Err(lower) => return Ok((best, lower)),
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

    /// Keeps an upper bound, if it is the least so far.
    fn note_upper(&mut self, best: &Best) {
        if let Some(value) = best.optimum.value()
            && self.upper.as_ref().is_none_or(|(least, _)| value < least)
        {
            self.upper = Some((value.clone(), best.schedule.clone()));
        }
    }

    /// The same for a route whose value is not proved to be the least. This solves no LP.
    fn note_incumbent(&mut self, plan: &Plan, geometry: &Geometry, best: &Incumbent) {
        let (Some(value), None, true) = (&best.value, self.relaxed_nodes, self.is_exact()) else {
            return;
        };
        let (optimum, mut near) = (Optimum::Approached(value.clone()), best.witness.clone());
        match (
            self.objective.is_taken_once(),
            &mut near.tail,
            best.limit.last(),
        ) {
            (true, ..) => near = self.near(plan, &optimum, &best.witness, &best.limit),
            (_, Tail::Stay { direction, .. }, Some(limit)) => direction.clone_from(limit),
            _ => {}
        }
        let schedule = (self.wants_schedule())
            .then(|| schedule::of_witness(geometry, plan, &near, &self.options.horizon));
        self.upper = Some((value.clone(), schedule));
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
