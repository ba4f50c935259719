//! The preorder that some edges give the visited waypoints, and the literals that it rests on.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use modecheck_model::{IndexVec, Lit, WaypointId, index_vec};
use petgraph::Direction::Incoming;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::encoding::Encoding;

/// If the literal is true, `from` is not later than `to`.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: WaypointId,
    pub to: WaypointId,
    pub lit: Lit,
}

pub(super) struct Precedence {
    graph: DiGraph<WaypointId, Lit>,
    nodes: IndexVec<WaypointId, NodeIndex>,
    /// Waypoints that are one instant, each in increasing order. No edge leads to an earlier one.
    pub instants: Vec<Vec<WaypointId>>,
    pub instant_of: IndexVec<WaypointId, usize>,
    /// By instant, those that are not later.
    earlier: Vec<FixedBitSet>,
}

impl Precedence {
    /// `visited` is in increasing order.
    pub fn new<'e>(visited: &[WaypointId], edges: impl IntoIterator<Item = &'e Edge>) -> Self {
        let count = visited.last().map_or(0, |last| last.index() + 1);
        let (mut graph, mut nodes) = (DiGraph::new(), index_vec![NodeIndex::end(); count]);
        visited
            .iter()
            .for_each(|&it| nodes[it] = graph.add_node(it));
        for edge in edges {
            graph.add_edge(nodes[edge.from], nodes[edge.to], edge.lit);
        }
        let mut instant_of = index_vec![0; count];
        let (mut instants, mut earlier) = (Vec::new(), Vec::<FixedBitSet>::new());
        for (instant, mut members) in kosaraju_scc(&graph).into_iter().rev().enumerate() {
            members.sort_unstable();
            members
                .iter()
                .for_each(|&it| instant_of[graph[it]] = instant);
            let mut set = FixedBitSet::with_capacity(instant + 1);
            set.insert(instant);
            for before in members
                .iter()
                .flat_map(|&it| graph.neighbors_directed(it, Incoming))
            {
                let before = instant_of[graph[before]];
                if !set.contains(before) {
                    set.union_with(&earlier[before]);
                }
            }
            earlier.push(set);
            instants.push(members.into_iter().map(|it| graph[it]).collect());
        }
        Self {
            graph,
            nodes,
            instants,
            instant_of,
            earlier,
        }
    }

    /// Whether the first of two visited waypoints is known to be not later than the second.
    #[inline]
    pub fn precedes(&self, earlier: WaypointId, later: WaypointId) -> bool {
        self.earlier[self.instant_of[later]].contains(self.instant_of[earlier])
    }

    pub fn is_total(&self) -> bool {
        (self.earlier.iter().skip(1).zip(0..)).all(|(set, before)| set.contains(before))
    }

    /// Adds the literals of a path from `earlier` to `later` on which few are not fixed, and those
    /// by which its waypoints are visited.
    pub fn explain(
        &self,
        [earlier, later]: [WaypointId; 2],
        encoding: &Encoding,
        premises: &mut Vec<Lit>,
    ) {
        premises.push(encoding.visits[later]);
        if earlier == WaypointId::START || earlier == later {
            return;
        }
        // The search goes backwards. Each node that it reaches has the edge that leads on from it.
        let mut onward = rustc_hash::FxHashMap::default();
        let mut open = VecDeque::from([(self.nodes[later], None)]);
        while let Some((node, edge)) = open.pop_front() {
            if onward.contains_key(&node) {
                continue;
            }
            onward.insert(node, edge);
            if node == self.nodes[earlier] {
                break;
            }
            let edges = self.graph.edges_directed(node, Incoming);
            for edge in edges.filter(|it| self.precedes(earlier, self.graph[it.source()])) {
                let step = (edge.source(), Some((node, *edge.weight())));
                match encoding.solver.is_fixed(*edge.weight()) {
                    true => open.push_front(step),
                    false => open.push_back(step),
                }
            }
        }
        let mut node = self.nodes[earlier];
        while let Some((next, lit)) = onward[&node] {
            premises.extend([lit, encoding.visits[self.graph[node]]]);
            node = next;
        }
    }
}
