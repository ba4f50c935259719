//! Probing: before a hard search, each pair of waypoints is tried in both orders with one LP each.
//!
//! Often a waypoint can follow another only by coinciding with it on the modes that they share.
//! Both orders then have the same consequence, and branching on the pair would double the tree.

use modecheck_model::WaypointId;
use modecheck_model::certificate::{Gap, Node};

use super::context::Reason;
use super::relaxation::Cut;
use super::{Search, SearchResult};
use crate::Solved;

/// An assumption that probing has proved: its level, and its proof.
struct Lemma {
    level: usize,
    nodes: Vec<Node>,
    reason: Reason,
}

impl Search<'_> {
    /// Searches with all that probing proves, and keeps the lemmas that a refutation uses.
    pub(super) fn search_with_lemmas(&mut self) -> Solved<SearchResult> {
        let level = self.context.level();
        let mut lemmas = Vec::new();
        log::debug!("probing {} pairs of waypoints", self.relaxation.pairs.len());
        for pair in 0..self.relaxation.pairs.len() {
            let [one, other] = self.relaxation.pairs[pair].waypoints;
            for (first, second) in [(one, other), (other, one)] {
                if self.context.is_undecided(first, second) {
                    lemmas.extend(self.probe(pair, first, second)?);
                }
            }
        }
        let mut result = self.search_orders()?;
        self.return_to(level);
        if let SearchResult::Refuted(refutation) = &mut result {
            let mut used = Vec::new();
            for lemma in lemmas.into_iter().rev() {
                if refutation.discharge(lemma.level) {
                    refutation.reason.union_with(&lemma.reason);
                    used.push(lemma.nodes);
                }
            }
            if self.keeps_proof {
                let lemmas = used.into_iter().rev().flatten();
                refutation.nodes.splice(..0, lemmas);
            }
        }
        Ok(result)
    }

    /// Tries `second` before `first`. If that is infeasible, assumes the reverse order. If it forces
    /// their shared times to be equal, assumes that `first` is dominated by `second`.
    fn probe(
        &mut self,
        pair: usize,
        first: WaypointId,
        second: WaypointId,
    ) -> Solved<Option<Lemma>> {
        let shared = &self.relaxation.pairs[pair].shared;
        let mut modes = Vec::from_iter(shared.iter().map(|shared| shared.0));
        modes.sort_unstable();
        let gaps = |from, to| {
            let gap = |&mode| Cut::Gap(Gap { from, to, mode });
            Vec::from_iter(modes.iter().map(gap))
        };

        self.context.assume_order(second, first);
        let level = self.context.level();
        let closed = (self.relaxation).close_gaps(&self.context, &gaps(second, first))?;
        self.return_to(level - 1);

        let (nodes, mut reason) = match closed {
            Ok(None) => return Ok(None),
            Ok(Some(proof)) => {
                self.admit(gaps(first, second))?;
                self.context.assume_domination(first, second, modes);
                let node = Node::Dominated {
                    first,
                    second,
                    proof: proof.combination,
                };
                (vec![node], proof.reason)
            }
            Err(proof) => {
                self.context.assume_order(first, second);
                let leaf = Node::Infeasible(proof.combination);
                (vec![Node::Order(second, first), leaf], proof.reason)
            }
        };
        self.relaxation.follow(&self.context)?;
        super::forget(&mut reason, level);
        self.context.explain_visit(first, &mut reason);
        self.context.explain_visit(second, &mut reason);
        Ok(Some(Lemma {
            level,
            nodes,
            reason,
        }))
    }
}
