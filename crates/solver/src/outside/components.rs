//! Strongly connected components of the graph, and why no witness stays in one.

use std::collections::BTreeMap;

use modecheck_lp::{Bounds, Lp, Terms, Var};
use modecheck_model::certificate::Exit;
use modecheck_model::{ModeId, NodeId, Vector};
use modecheck_planted::PlantedFault;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::Dfs;
use rustc_hash::FxHashMap;

use super::graph::{Edge, Fate, Graph, ROOT};
use super::motion::Motion;
use super::work::{Work, Worked};
use crate::geometry::union;

/// Vertices that edges lead round, in increasing order.
pub(super) struct Component(pub Vec<usize>);

/// The components that time 0 leads to. No edge leads to an earlier one.
pub(super) fn components(graph: &Graph, work: &Work) -> Worked<Vec<Component>> {
    let mut plain = DiGraph::<(), (), usize>::default();
    (graph.vertices.iter()).for_each(|_| _ = plain.add_node(()));
    for from in 0..graph.vertices.len() {
        for edge in graph.edges(from) {
            plain.add_edge(NodeIndex::new(from), NodeIndex::new(edge.to), ());
        }
    }
    work.spend(plain.node_count() + plain.edge_count())?;
    let mut search = Dfs::new(&plain, NodeIndex::new(ROOT));
    while search.next(&plain).is_some() {}
    let components = kosaraju_scc(&plain).into_iter().rev();
    let components = components.filter(|it| search.discovered[it[0].index()]);
    let sorted = |members: Vec<NodeIndex<usize>>| {
        let mut members = Vec::from_iter(members.into_iter().map(NodeIndex::index));
        members.sort_unstable();
        Component(members)
    };
    Ok(components.map(sorted).collect())
}

impl Component {
    /// The edges from a member to a member.
    pub fn edges_of<'g>(&self, member: usize, graph: &'g Graph) -> Vec<Edge<'g>> {
        let mut edges = graph.edges(member);
        edges.retain(|edge| self.0.binary_search(&edge.to).is_ok());
        edges
    }

    fn edges<'g>(&self, graph: &'g Graph) -> impl Iterator<Item = Edge<'g>> {
        self.0
            .iter()
            .flat_map(|&member| self.edges_of(member, graph))
    }

    /// An exit that takes no LP to find.
    pub fn plain_exit(&self, graph: &Graph) -> Option<Exit> {
        if let Fate::Dead(until) = graph.vertices[self.0[0]].fate {
            return Some(Exit::Postponed(until));
        }
        let mut edges = self.edges(graph);
        let Some(first) = edges.next() else {
            return Some(Exit::NoEdge);
        };
        let mut starved: Vec<NodeId> = first.transition.postponed.clone();
        for edge in edges.filter(|_| !PlantedFault::UnfairCycle.is_on()) {
            starved.retain(|until| edge.transition.postponed.contains(until));
        }
        starved.first().copied().map(Exit::Postponed)
    }

    /// A function that is a sum of each region's normals, and rises in each mode that can run in one.
    pub fn ranking(&self, graph: &Graph, motion: &Motion) -> Worked<Option<Exit>> {
        let regions = Vec::from_iter(self.0.iter().map(|&it| &graph.vertices[it].region.shape));
        let modes = Vec::from_iter(regions.iter().map(|shape| motion.parallel_to(shape)));
        let modes: Vec<ModeId> = union(modes.iter().map(Vec::as_slice));
        let mut vars = Vec::from_iter(0..motion.dimension());
        for edge in self.edges(graph) {
            let (clocks, running) = (motion.automaton.clock_vars(), &edge.transition.running);
            vars.retain(|var| !clocks.contains(var) || running.contains(var));
        }

        let mut lp = Lp::new(motion.work.session);
        let function =
            BTreeMap::from_iter(vars.into_iter().map(|it| (it, lp.add_var(Bounds::FREE))));
        for mode in modes {
            let rates = motion.automaton.system.modes[mode.index()]
                .rates
                .into_iter();
            let terms = rates.filter_map(|(var, rate)| Some((*function.get(var)?, rate.clone())));
            lp.add_row(Terms::from_iter(terms), Bounds::at_least(1));
        }
        let mut cones = FxHashMap::<Vec<Vector>, Vec<Var>>::default();
        let mut multipliers = Vec::new();
        for shape in regions {
            let normals = Vec::from_iter(shape.half_spaces().into_iter().map(|it| it.row.normal));
            let of_faces = cones.entry(normals).or_insert_with_key(|normals| {
                let own = function
                    .iter()
                    .map(|(&var, &it)| (var, vec![(it, (-1).into())]));
                let mut sums = BTreeMap::<usize, Terms>::from_iter(own);
                let of_faces =
                    Vec::from_iter(normals.iter().map(|_| lp.add_var(Bounds::at_least(0))));
                for (normal, &multiplier) in normals.iter().zip(&of_faces) {
                    for (var, factor) in normal {
                        sums.entry(*var)
                            .or_default()
                            .push((multiplier, factor.clone()));
                    }
                }
                sums.into_values()
                    .for_each(|it| _ = lp.add_row(it, Bounds::exactly(0)));
                of_faces
            });
            multipliers.push(of_faces.clone());
        }
        let size = 50 + 4 * cones.len() * motion.dimension();
        if !motion.work.count_pivots(size, || lp.solve())?.is_feasible() {
            return Ok(None);
        }
        let values = |of_faces: &Vec<Var>| {
            of_faces
                .iter()
                .map(|&it| lp.value(it))
                .enumerate()
                .collect()
        };
        Ok(Some(Exit::Ranking {
            function: function
                .iter()
                .map(|(&var, &it)| (var, lp.value(it)))
                .collect(),
            bounds: multipliers.iter().map(values).collect(),
        }))
    }
}
