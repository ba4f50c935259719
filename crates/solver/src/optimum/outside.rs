//! A `total` or an `average` whose plan is weakened. That plan still bounds it from below, and the
//! search through regions comes down from above.

use modecheck_model::certificate::{Certificate, Refutation};
use modecheck_model::plan::{Bound, Weakening};
use modecheck_model::{Optimum, Rational};

use super::{Abort, Best, Minimizer, NoOptimum};
use crate::answer::Tried;
use crate::outside::{self, Conclusion, Found, Question, is_decided_among_obstacles};
use crate::{Query, SolveError, Solved};

/// The search of the weakened plan is given up after this many nodes for one bound: few if
/// the regions are sure to prove the optimum, so that it matters only on a timeout.
const FEW_NODES: u64 = 60;
const MANY_NODES: u64 = 2000;
/// A value that rests on a replay is no infimum along its route, and could fall for ever. So the
/// search ends after this many of those, or within epsilon of the lower bound.
const MAX_REPLAYED: usize = 12;

impl Minimizer<'_> {
    pub(super) fn outside(&mut self, why: Weakening) -> Result<Best, Abort> {
        let (model, formula, objective) = (self.model, self.formula, self.objective);
        let unproved = Err(Abort::Without(NoOptimum::Outside(why)));
        if !self.is_exact() {
            return unproved;
        }
        let query = &Query {
            model,
            formula,
            options: self.options,
            session: self.session,
            on_proof: &|_| {},
        };
        let epsilon = self.epsilon;
        let verdict = Question {
            query,
            of: None,
            epsilon,
        };
        let first = match self.conclude(&verdict)? {
            Some(Conclusion::Found(Found::Witness(_, Some(schedule)))) => {
                let of = Some((objective, Bound::Any));
                Question { of, ..verdict }.value(schedule)
            }
            _ => None,
        };
        first.iter().for_each(|it| self.note_upper(it));
        let mut best = first.filter(|it| it.proof.is_some());

        let is_decided = is_decided_among_obstacles(model, formula);
        let relaxed = self.relaxed_optimum(if is_decided { FEW_NODES } else { MANY_NODES })?;
        let can_search = objective.is_taken_once() || is_decided;
        let mut replayed = 0;
        loop {
            let optimum = best.as_ref().map(|it| it.optimum.clone());
            let bound = match (&optimum, &relaxed) {
                (Some(Optimum::Unbounded), _) => {
                    return self.finish(best, Refutation::default(), why);
                }
                (Some(Optimum::Attained(value)), Some((least, proof))) if value == least => {
                    return self.finish(best, proof.clone(), why);
                }
                (Some(near), Some((least, _)))
                    if replayed > 0 && near.value() <= Some(&(least + epsilon)) =>
                {
                    return unproved;
                }
                _ if !can_search || replayed == MAX_REPLAYED => return unproved,
                (Some(Optimum::Attained(value)), _) => Bound::Below(value),
                (Some(Optimum::Approached(value)), _) => Bound::AtMost(value),
                (None, _) => Bound::Any,
            };
            let of = Some((objective, bound));
            match self.conclude(&Question { of, ..verdict })? {
                Some(Conclusion::Found(Found::Value(better))) => {
                    log::info!("the best value so far is {}", better.optimum);
                    let upper = better.proof.as_ref().map(|it| &it.upper);
                    replayed += usize::from(!matches!(upper, Some(Certificate::Path(_))));
                    self.note_upper(&better);
                    best = Some(*better);
                }
                Some(Conclusion::Refuted(lower)) => {
                    self.lower = optimum.and_then(|it| it.value().cloned());
                    return self.finish(best, lower.unwrap_or_default(), why);
                }
                Some(Conclusion::Found(Found::Witness(..))) => {
                    return Err(SolveError::Inconsistent.into());
                }
                None => return unproved,
            }
        }
    }

    fn conclude(&mut self, question: &Question) -> Solved<Option<Conclusion>> {
        let mut tried = Tried::default();
        let conclusion = outside::ask(question, &mut tried);
        self.counters.nodes += tried.regions as u64;
        conclusion
    }

    /// The infimum over the weakened plan, with the refutation of any lower value, if it has one and
    /// that is soon found.
    fn relaxed_optimum(&mut self, nodes: u64) -> Result<Option<(Rational, Refutation)>, Abort> {
        self.relaxed_nodes = Some(nodes);
        let descended = match self.objective.is_taken_once() {
            true => self.descend(Self::least_total),
            false => self.descend(Self::least_average),
        };
        self.relaxed_nodes = None;
        match descended {
            Ok((least, proof)) => {
                self.lower = self.lower.take().max(least.value.clone());
                Ok(least.value.map(|value| (value, proof)))
            }
            Err(Abort::Without(NoOptimum::Outside(_))) => Ok(None),
            Err(other) => Err(other),
        }
    }

    fn finish(&self, best: Option<Best>, lower: Refutation, why: Weakening) -> Result<Best, Abort> {
        let mut best = best.ok_or(Abort::Without(NoOptimum::Unsat))?;
        let proof = best
            .proof
            .take()
            .ok_or(Abort::Without(NoOptimum::Outside(why)))?;
        best.proof = self.proof(&best.optimum, proof.upper, proof.limit, lower);
        best.schedule.take_if(|_| !self.wants_schedule());
        Ok(best)
    }
}
