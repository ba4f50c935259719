//! Looking ahead on pairs of waypoints before a hard search.
//!
//! Often a waypoint can follow another only by coinciding with it on the modes that they share.
//! Both orders then have the same consequence, and branching on the pair would double the tree.

use modecheck_model::certificate::Node;

use super::context::Reason;
use super::relaxation::Atom;
use super::{Outcome, Search};
use crate::SolveError;

/// What a level of the context was proved by.
struct Lemma {
    level: usize,
    nodes: Vec<Node>,
    reason: Reason,
}

impl Search<'_> {
    /// Searches with all that probing proves, and keeps the lemmas that a refutation uses.
    pub(super) fn search_with_lemmas(&mut self) -> Result<Outcome, SolveError> {
        let level = self.context.level();
        let mut lemmas = Vec::new();
        for pair in 0..self.relaxation.pairs.len() {
            let [one, other] = self.relaxation.pairs[pair].waypoints;
            for (first, second) in [(one, other), (other, one)] {
                if self.context.is_undecided(first, second) {
                    lemmas.extend(self.probe(pair, first, second)?);
                }
            }
        }
        let mut outcome = self.search_orders()?;
        self.return_to(level);
        if let Outcome::Refuted(refutation) = &mut outcome {
            let mut used = Vec::new();
            for lemma in lemmas.into_iter().rev() {
                if refutation.discharge(lemma.level) {
                    refutation.reason.union_with(&lemma.reason);
                    used.push(lemma.nodes);
                }
            }
            if self.keeps_proof {
                refutation
                    .nodes
                    .splice(..0, used.into_iter().rev().flatten());
            }
        }
        Ok(outcome)
    }

    /// Tries `second` before `first`, and assumes what follows if that leaves no room.
    fn probe(
        &mut self,
        pair: usize,
        first: usize,
        second: usize,
    ) -> Result<Option<Lemma>, SolveError> {
        let mut modes: Vec<usize> = self.relaxation.pairs[pair]
            .shared
            .iter()
            .map(|shared| shared.0)
            .collect();
        modes.sort_unstable();
        let gaps = |earlier, later| {
            Vec::from_iter(modes.iter().map(|&mode| Atom::Gap(earlier, later, mode)))
        };

        self.context.assume_order(second, first);
        let level = self.context.level();
        let closed = self
            .relaxation
            .close_gaps(&self.context, &gaps(second, first))?;
        self.return_to(level - 1);

        let (nodes, mut reason) = match closed {
            Ok(None) => return Ok(None),
            Ok(Some(proof)) => {
                gaps(first, second)
                    .into_iter()
                    .for_each(|gap| _ = self.relaxation.admit(gap));
                self.context.assume_domination(first, second, modes);
                (
                    vec![Node::Dominated {
                        first,
                        second,
                        proof: proof.combination,
                    }],
                    proof.reason,
                )
            }
            Err(proof) => {
                self.context.assume_order(first, second);
                (
                    vec![
                        Node::Order(second, first),
                        Node::Infeasible(proof.combination),
                    ],
                    proof.reason,
                )
            }
        };
        self.relaxation.follow(&self.context);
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
