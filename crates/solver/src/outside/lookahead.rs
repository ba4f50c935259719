//! What it costs at least to fulfil a `U`, if nothing stands in the way.

use std::rc::Rc;

use modecheck_model::automaton::{Automaton, Demand, Node, Phase, Unfolding};
use modecheck_model::{NodeId, Rational, Vector};
use rustc_hash::FxHashMap;

use super::motion::Motion;
use super::polyhedron::Polyhedron;
use super::region::{Infimum, infimum};
use super::work::Worked;

/// A disjunction in a target is looked into if it has at most this many options.
const MAX_OPTIONS: usize = 8;

/// The open demand, if any, whose options tell the convex parts of a target apart.
pub(super) fn split_of(automaton: &Automaton, fulfilled: &Unfolding) -> Option<Demand> {
    let is_small = |it: &Demand| {
        matches!(automaton.nodes[it.1], Node::Any(_)) && fulfilled.options(*it) <= MAX_OPTIONS
    };
    fulfilled.open.iter().copied().find(is_small)
}

#[derive(Default)]
pub(super) struct Lookahead {
    /// For each `U`, polyhedra whose union holds its target, and whether that is a picked instant.
    targets: FxHashMap<NodeId, Rc<[(Polyhedron, bool)]>>,
}

pub(super) enum Outlook {
    /// No point of the future fulfils this `U`.
    Dead(NodeId),
    /// The least that the cost will be once every `U` is fulfilled, if there is a bound.
    Alive(Option<Rational>),
}

impl Lookahead {
    fn targets(&mut self, automaton: &Automaton, until: NodeId) -> Rc<[(Polyhedron, bool)]> {
        let targets = self.targets.entry(until).or_insert_with(|| {
            let taking = |mut unfolding: Unfolding<'_>, demand, option| {
                assert!(unfolding.choose(demand, option), "the demand is open");
                let mut shape = Polyhedron::everything(automaton.system.vars.len());
                let mut literals = unfolding.at.iter();
                let has_points = literals.all(|it| shape.cut(&automaton.rows[it.row], it.strict));
                (has_points && !unfolding.is_false).then_some((shape, unfolding.is_picked))
            };
            let (pending, own) = (
                Unfolding::new(automaton, &[until]),
                Demand(Phase::Instant, until),
            );
            let mut fulfilled = pending.clone();
            assert!(fulfilled.choose(own, 0), "the demand is open");
            match split_of(automaton, &fulfilled) {
                Some(split) => (0..fulfilled.options(split))
                    .filter_map(|option| taking(fulfilled.clone(), split, option))
                    .collect(),
                None => taking(pending, own, 0).into_iter().collect(),
            }
        });
        targets.clone()
    }

    /// `cost` must not fall along a run. With `only_picks` it counts only up to the last picked instant.
    pub fn from(
        &mut self,
        future: &Polyhedron,
        obligations: &[NodeId],
        (cost, only_picks): (&Vector, bool),
        motion: &Motion,
    ) -> Worked<Outlook> {
        let (automaton, mut highest) = (motion.automaton, None);
        let is_until = |node: &&NodeId| matches!(automaton.nodes[**node], Node::Until(..));
        for &until in obligations.iter().filter(is_until) {
            let mut costs = Vec::new();
            for (target, is_picked) in self.targets(automaton, until).iter() {
                motion.work.spend(future.size() + target.size())?;
                let Some(both) = future.meet(target) else {
                    continue;
                };
                match infimum(&both, cost, motion.work)? {
                    Infimum::Empty => {}
                    Infimum::Is(least) if *is_picked || !only_picks => costs.push(Some(least)),
                    _ => costs.push(None),
                }
            }
            match costs.into_iter().min() {
                Some(least) => highest = highest.max(least),
                None => return Ok(Outlook::Dead(until)),
            }
        }
        Ok(Outlook::Alive(highest))
    }
}
