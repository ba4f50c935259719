//! Cycles of the graph that fulfil every `U`. Their regions are too large, so each is only a candidate.

use std::collections::VecDeque;
use std::rc::Rc;

use modecheck_model::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::components::Component;
use super::corridor::Route;
use super::graph::{Edge, Graph};
use super::tableau::Transition;
use super::work::{Work, Worked};

#[derive(Default)]
pub(super) struct Loops {
    /// The cycles handed out so far, by their first vertex, and their first edge's transition and end.
    tried: FxHashSet<(usize, *const Transition, usize)>,
}

impl Loops {
    /// The first edges of cycles in the component that are yet to be tried. Each vertex comes once
    /// before any comes again.
    pub fn untried<'g>(&self, component: &Component, graph: &'g Graph) -> Vec<(usize, Edge<'g>)> {
        let mut starts = Vec::new();
        for &anchor in &component.0 {
            let mut edges = component.edges_of(anchor, graph);
            edges.sort_by_key(|edge| (edge.to == anchor, edge.transition.postponed.len()));
            starts.extend(
                edges
                    .into_iter()
                    .enumerate()
                    .map(|(rank, edge)| (rank, anchor, edge)),
            );
        }
        starts.retain(|(_, anchor, it)| {
            !self
                .tried
                .contains(&(*anchor, Rc::as_ptr(it.transition), it.to))
        });
        starts.sort_by_key(|it| it.0);
        starts
            .into_iter()
            .map(|(_, anchor, edge)| (anchor, edge))
            .collect()
    }

    /// The path to the anchor, and a cycle from there that takes the edge, fulfils the nearest `U` in
    /// turn, and comes back.
    pub fn through(
        &mut self,
        (anchor, first): (usize, Edge),
        component: &Component,
        graph: &Graph,
        work: &Work,
    ) -> Worked<Option<Route>> {
        let (mut round, mut end) = (vec![first.transition.clone()], first.to);
        let mut starved = first.transition.postponed.clone();
        while !starved.is_empty() || end != anchor {
            let fulfils = |edge: &Edge, until: &NodeId| !edge.transition.postponed.contains(until);
            let is_goal = |edge: &Edge| match starved.is_empty() {
                true => edge.to == anchor,
                false => starved.iter().any(|until| fulfils(edge, until)),
            };
            let Some(edges) = shortest(end, is_goal, component, graph, work)? else {
                return Ok(None);
            };
            for edge in edges {
                starved.retain(|until| !fulfils(&edge, until));
                round.push(edge.transition.clone());
                end = edge.to;
            }
        }
        self.tried
            .insert((anchor, Rc::as_ptr(first.transition), first.to));
        Ok(Some(Route::lasso(graph.path_to(anchor), round)))
    }
}

/// The fewest edges inside the component of which the last is a goal.
fn shortest<'g>(
    from: usize,
    is_goal: impl Fn(&Edge) -> bool,
    component: &Component,
    graph: &'g Graph,
    work: &Work,
) -> Worked<Option<Vec<Edge<'g>>>> {
    let (mut queue, mut reached) = (VecDeque::from([from]), FxHashMap::default());
    while let Some(mut vertex) = queue.pop_front() {
        for edge in component.edges_of(vertex, graph) {
            work.spend(2)?;
            if is_goal(&edge) {
                let mut edges = vec![edge];
                while let Some((before, edge)) = reached.remove(&vertex) {
                    edges.push(edge);
                    vertex = before;
                }
                edges.reverse();
                return Ok(Some(edges));
            }
            if edge.to != from && !reached.contains_key(&edge.to) {
                queue.push_back(edge.to);
                reached.insert(edge.to, (vertex, edge));
            }
        }
    }
    Ok(None)
}
