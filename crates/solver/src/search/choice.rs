//! Which disjunction to split next, and in what order to try its options.

use std::cmp::Reverse;

use modecheck_model::certificate::Node;
use modecheck_model::plan::Fact;
use modecheck_planted::Fault;

use super::context::Reason;
use super::guide::{self, Demand};
use super::relaxation::Relaxation;
use super::slabs::Slabs;
use super::{Outcome, Search};
use crate::{SolveError, with_stack};

/// The relaxation starts afresh once past options have doubled it, and added this many limits.
const SPARE_LIMITS: usize = 256;

/// An open choice, with what the relaxation's solution says of each option.
pub(super) struct Split {
    choice: usize,
    /// The level that put it in force.
    level: usize,
    prospects: Vec<Prospect>,
}

/// The less, the more promising.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Prospect {
    /// Whether one of its rows clashes with a parallel one that is in force.
    is_hopeless: bool,
    broken_rows: usize,
}

impl Split {
    /// How many options have some hope, if the solution meets none as it is.
    fn ways_out(&self) -> Option<usize> {
        let hopeful = || self.prospects.iter().filter(|it| !it.is_hopeless);
        hopeful()
            .all(|prospect| prospect.broken_rows > 0)
            .then(|| hopeful().count())
    }
}

impl Search<'_> {
    /// The open choice that is likeliest to fail: one that the solution breaks, with few ways out.
    pub(super) fn next_choice(&self, is_guided: bool) -> Option<Split> {
        let unjudged = |(choice, level): (usize, usize)| Split {
            choice,
            level,
            prospects: vec![Prospect::default(); self.context.plan.choices[choice].len()],
        };
        let mut splits = Vec::from_iter(self.context.open_choices().map(unjudged));
        if is_guided && !splits.is_empty() {
            self.judge(&mut splits);
        }
        splits.into_iter().min_by_key(|split| {
            let ways_out = split.ways_out().unwrap_or(usize::MAX);
            (ways_out, Reverse(self.failures[split.choice]))
        })
    }

    fn judge(&self, splits: &mut [Split]) {
        let (context, geometry) = (&self.context, self.geometry);
        let slabs =
            (splits.len() > 1).then(|| self.slabs.get_or_init(|| Slabs::new(geometry.rows)));
        let order = guide::suggested_order(Some(&self.relaxation), context);
        guide::walk(&self.relaxation, geometry, &order, |waypoint, point| {
            let demands = |fact| Demand::all(context, fact, waypoint);
            let in_force = context.facts.iter().flat_map(|(fact, _)| demands(fact));
            let tightest = slabs.map(|slabs| slabs.tightest(in_force));
            for split in &mut *splits {
                let blocks = &context.plan.choices[split.choice];
                for (prospect, &block) in split.prospects.iter_mut().zip(blocks) {
                    let facts = context.plan.blocks[block].iter();
                    let facts = facts.filter(|it| matches!(it, Fact::At(..) | Fact::Strictly(..)));
                    for demand in facts.flat_map(demands) {
                        if demand.is_broken_at(geometry, point) {
                            prospect.broken_rows += 1;
                            prospect.is_hopeless |=
                                tightest.as_ref().is_some_and(|it| it.rules_out(demand));
                        }
                    }
                }
            }
        });
    }

    pub(super) fn split_choice(&mut self, split: Split) -> Result<Outcome, SolveError> {
        let mut options = Vec::from_iter(0..split.prospects.len());
        options.sort_by_key(|&option| split.prospects[option]);
        let side = (split.ways_out() > Some(1)).then(|| self.side(split.choice, options[0]));
        match side.flatten() {
            Some(side) => self.split_side(split.choice, options[0], side),
            None => self.split_options(&split, options),
        }
    }

    /// If the option is one strict row that is still in doubt: its waypoint, it, and its opposite.
    fn side(&self, choice: usize, option: usize) -> Option<[usize; 3]> {
        let plan = self.context.plan;
        let [Fact::Strictly(waypoint, row)] = plan.blocks[plan.choices[choice][option]][..] else {
            return None;
        };
        let opposite = plan.opposites[row]?;
        let is_in_doubt = self.context.source_of_row(waypoint, opposite).is_none();
        is_in_doubt.then_some([waypoint, row, opposite])
    }

    /// The ways to be outside a zone overlap, but the two sides of a face do not. With many zones
    /// that makes a polynomial number of cases out of an exponential one.
    fn split_side(
        &mut self,
        choice: usize,
        option: usize,
        [waypoint, row, opposite]: [usize; 3],
    ) -> Result<Outcome, SolveError> {
        let level = self.context.level() + 1;
        self.context.assume_option(choice, option);
        let outside = match self.run_and_return()? {
            Outcome::Refuted(mut refutation) => match refutation.discharge(level) {
                true => Some(refutation),
                false => return Ok(Outcome::Refuted(refutation)),
            },
            Outcome::Undecided if !self.is_weakened() => None,
            outcome => return Ok(outcome),
        };
        self.context.assume_fact(Fact::Meets(waypoint, opposite));
        let (outside, mut inside) = match (outside, self.run_and_return()?) {
            (Some(outside), Outcome::Refuted(inside)) => (outside, inside),
            (None, Outcome::Refuted(_)) => return Ok(Outcome::Undecided),
            (_, outcome) => return Ok(outcome),
        };
        if !inside.discharge(level) {
            return Ok(Outcome::Refuted(inside));
        }
        let mut both = self.join(Node::Side(waypoint, row), outside, inside);
        self.context.explain_visit(waypoint, &mut both.reason);
        Ok(Outcome::Refuted(both))
    }

    /// Searches under the last assumption, and then withdraws it.
    fn run_and_return(&mut self) -> Result<Outcome, SolveError> {
        let level = self.context.level();
        let outcome = with_stack(|| self.run())?;
        self.return_to(level - 1);
        Ok(outcome)
    }

    fn split_options(
        &mut self,
        split: &Split,
        mut options: Vec<usize>,
    ) -> Result<Outcome, SolveError> {
        let mut subtrees = vec![Vec::new(); options.len()];
        if Fault::LostOption.is_on() && options.len() > 2 {
            options.pop();
        }
        let level = self.context.level() + 1;
        let mut reason = Reason::from_iter([split.level]);
        let (mut is_undecided, mut usual_size) = (false, None);
        for option in options {
            self.context.assume_option(split.choice, option);
            match self.run_and_return()? {
                Outcome::Refuted(mut refutation) => {
                    if !refutation.discharge(level) {
                        return Ok(Outcome::Refuted(refutation));
                    }
                    reason.union_with(&refutation.reason);
                    subtrees[option] = refutation.nodes;
                }
                // Another option may yet be free of weakening.
                Outcome::Undecided if !self.is_weakened() => is_undecided = true,
                outcome => return Ok(outcome),
            }
            // Otherwise each option would pay for the rows and waypoints of all before it.
            let size = self.relaxation.limits.len();
            if size > 2 * *usual_size.get_or_insert(size) + SPARE_LIMITS {
                let waypoints = self.context.plan.parents.len();
                self.relaxation = Relaxation::new(self.geometry, waypoints, self.session);
                usual_size = None;
            }
        }
        self.failures[split.choice] += 1;
        let mut refutation = self.leaf(Node::Choice(split.choice), reason);
        refutation.nodes.extend(subtrees.into_iter().flatten());
        Ok(if is_undecided {
            Outcome::Undecided
        } else {
            Outcome::Refuted(refutation)
        })
    }
}
