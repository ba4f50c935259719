//! Which disjunction to split next, and in what order to try its options.

use std::cmp::Reverse;

use modecheck_model::certificate::Node;
use modecheck_model::plan::Fact;
use modecheck_model::{ChoiceId, RowId, WaypointId};
use modecheck_planted::PlantedFault;

use super::context::Reason;
use super::guide::{self, RequiredRow};
use super::parallel::ParallelRows;
use super::relaxation::Relaxation;
use super::{Search, SearchResult};
use crate::Solved;

/// The relaxation is rebuilt once refuted options have doubled its size, and added this much more.
const SPARE_CUTS: usize = 256;

/// An open choice, with what the relaxation's solution says of each option.
pub(super) struct Split {
    choice: ChoiceId,
    /// The level that put it in force.
    level: usize,
    scores: Vec<Score>,
}

/// How badly the solution fits an option. The least is tried first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// Whether one of its rows clashes with a parallel one that is in force.
    clashes: bool,
    broken_rows: usize,
}

impl Split {
    /// How many options do not clash, unless the solution already meets one of them.
    fn options_left(&self) -> Option<usize> {
        let viable = || self.scores.iter().filter(|it| !it.clashes);
        (viable().all(|it| it.broken_rows > 0)).then(|| viable().count())
    }
}

impl Search<'_> {
    /// The open choice that is likeliest to fail: one that the solution breaks, with few options left.
    pub(super) fn next_choice(&self, is_guided: bool) -> Option<Split> {
        let unscored = |(choice, level): (ChoiceId, usize)| Split {
            choice,
            level,
            scores: vec![Score::default(); self.context.plan.choices[choice].len()],
        };
        let mut splits = Vec::from_iter(self.context.open_choices().map(unscored));
        if is_guided && !splits.is_empty() {
            self.score(&mut splits);
        }
        splits.into_iter().min_by_key(|split| {
            let options_left = split.options_left().unwrap_or(usize::MAX);
            (options_left, Reverse(self.failures[split.choice]))
        })
    }

    fn score(&self, splits: &mut [Split]) {
        let (context, geometry) = (&self.context, self.geometry);
        let parallel = (splits.len() > 1).then(|| {
            self.parallel
                .get_or_init(|| ParallelRows::new(geometry.rows))
        });
        let order = guide::suggested_order(Some(&self.relaxation), context);
        guide::walk(&self.relaxation, geometry, &order, |waypoint, point| {
            let required_by = |fact| RequiredRow::all(context, fact, waypoint);
            let in_force = context.facts.iter().flat_map(|(fact, _)| required_by(fact));
            let tightest = parallel.map(|parallel| parallel.tightest(in_force));
            for split in &mut *splits {
                let blocks = &context.plan.choices[split.choice];
                for (score, &block) in split.scores.iter_mut().zip(blocks) {
                    let facts = context.plan.blocks[block].iter();
                    let facts = facts.filter(|it| matches!(it, Fact::At(..) | Fact::Strictly(..)));
                    for required in facts.flat_map(required_by) {
                        if required.is_broken_at(geometry, point) {
                            score.broken_rows += 1;
                            score.clashes |=
                                tightest.as_ref().is_some_and(|it| it.rules_out(required));
                        }
                    }
                }
            }
        });
    }

    pub(super) fn split_choice(&mut self, split: Split) -> Solved<SearchResult> {
        let mut options = Vec::from_iter(0..split.scores.len());
        options.sort_by_key(|&option| split.scores[option]);
        let side = (split.options_left() > Some(1)).then(|| self.side(split.choice, options[0]));
        match side.flatten() {
            Some(side) => self.split_side(split.choice, options[0], side),
            None => self.split_options(&split, options),
        }
    }

    /// If the option is one strict row whose opposite is not yet known to hold: its waypoint and row.
    fn side(&self, choice: ChoiceId, option: usize) -> Option<(WaypointId, RowId)> {
        let plan = self.context.plan;
        let [Fact::Strictly(waypoint, row)] = plan.blocks[plan.choices[choice][option]][..] else {
            return None;
        };
        let opposite = plan.opposites[row]?;
        let is_open = self.context.source_of_row(waypoint, opposite).is_none();
        is_open.then_some((waypoint, row))
    }

    /// Branches on the two sides of one face of a negated zone. Unlike the options of the choice,
    /// these do not overlap, so many zones make a polynomial number of cases, not an exponential one.
    fn split_side(
        &mut self,
        choice: ChoiceId,
        option: usize,
        (waypoint, row): (WaypointId, RowId),
    ) -> Solved<SearchResult> {
        let level = self.context.level() + 1;
        self.context.assume_option(choice, option);
        let outside = match self.search_and_backtrack(Self::run)? {
            SearchResult::Refuted(mut refutation) => match refutation.discharge(level) {
                true => Some(refutation),
                false => return Ok(SearchResult::Refuted(refutation)),
            },
            SearchResult::Undecided if !self.is_weakened() => None,
            result => return Ok(result),
        };
        let opposite = self.geometry.opposites[row].expect("a side has an opposite");
        self.context.assume_fact(Fact::Meets(waypoint, opposite));
        let (outside, mut inside) = match (outside, self.search_and_backtrack(Self::run)?) {
            (Some(outside), SearchResult::Refuted(inside)) => (outside, inside),
            (None, SearchResult::Refuted(_)) => return Ok(SearchResult::Undecided),
            (_, result) => return Ok(result),
        };
        if !inside.discharge(level) {
            return Ok(SearchResult::Refuted(inside));
        }
        let mut both = self.join(Node::Side(waypoint, row), outside, inside);
        self.context.explain_visit(waypoint, &mut both.reason);
        Ok(SearchResult::Refuted(both))
    }

    fn split_options(&mut self, split: &Split, mut options: Vec<usize>) -> Solved<SearchResult> {
        let mut subtrees = vec![Vec::new(); options.len()];
        if PlantedFault::LostOption.is_on() && options.len() > 2 {
            options.pop();
        }
        let level = self.context.level() + 1;
        let mut reason = Reason::from_iter([split.level]);
        let (mut is_undecided, mut usual_size) = (false, None);
        for option in options {
            self.context.assume_option(split.choice, option);
            match self.search_and_backtrack(Self::run)? {
                SearchResult::Refuted(mut refutation) => {
                    if !refutation.discharge(level) {
                        return Ok(SearchResult::Refuted(refutation));
                    }
                    reason.union_with(&refutation.reason);
                    subtrees[option] = refutation.nodes;
                }
                // Another option may be in the decided class, and hold.
                SearchResult::Undecided if !self.is_weakened() => is_undecided = true,
                result => return Ok(result),
            }
            // Drop the cuts of refuted options, which would slow down every later LP.
            let size = self.relaxation.cuts.len();
            if size > 2 * *usual_size.get_or_insert(size) + SPARE_CUTS {
                let waypoints = self.context.plan.parents.len();
                self.relaxation = Relaxation::new(self.geometry, waypoints, self.session);
                usual_size = None;
            }
        }
        self.failures[split.choice] += 1;
        let mut refutation = self.leaf(Node::Choice(split.choice), reason);
        refutation.nodes.extend(subtrees.into_iter().flatten());
        Ok(match is_undecided {
            true => SearchResult::Undecided,
            false => SearchResult::Refuted(refutation),
        })
    }
}
