//! The regions that a search has found, and the edges between them.

use std::rc::Rc;

use modecheck_model::certificate::Refutation;
use modecheck_model::{ModeId, NodeId, Rational};

use super::region::Region;
use super::tableau::{Location, Moves, Transition};

/// The vertex of time 0.
pub(super) const ROOT: usize = 0;

/// How many rounds of fulfilling every `U` a path has been through. Only vertices of the same round
/// are compared, so the large regions of a run's beginning do not close cycles for its later ones.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Round {
    number: usize,
    /// The `U`s that have been postponed ever since it began.
    pending: Vec<NodeId>,
}

impl Round {
    /// The round after a transition, where the round `last` never ends.
    pub fn after(&self, transition: &Transition, last: usize) -> Self {
        let mut next = self.clone();
        next.pending
            .retain(|until| transition.postponed.contains(until));
        if next.pending.is_empty() && next.number < last {
            next.number += 1;
            next.pending
                .extend(transition.postponed.iter().filter(|_| next.number < last));
        }
        next
    }
}

/// A location, and a region that holds every point at which a path's last interval can be.
pub(super) struct Vertex {
    pub location: Rc<Location>,
    pub round: Round,
    pub region: Rc<Region>,
    /// The vertex that the path comes from, and how.
    pub parent: Option<(usize, Rc<Transition>)>,
    /// How many intervals the path has.
    pub depth: usize,
    /// What a witness along this path costs at least. It only orders the search.
    pub cost: Option<Rational>,
    pub fate: Fate,
}

pub(super) enum Fate {
    Queued,
    /// For each of the location's transitions, where it leads.
    Expanded(Rc<Moves>, Vec<Successors>),
    /// A later region contains this one.
    Covered(usize),
    /// No run can leave the region, and none can fulfil this `U` in it.
    Dead(NodeId),
    /// The plan of its obligations has no witness from any of its points.
    Refuted(Refutation),
    /// It may hold a witness, and the search does not go on from it.
    Open,
}

/// The modes that run just before an instant, unless that is time 0, and just after it.
pub(super) type Switch = (Option<ModeId>, ModeId);

pub(super) enum Successors {
    Any(Option<usize>),
    BySwitch(Vec<(Switch, usize)>),
}

pub(super) struct Edge<'g> {
    pub to: usize,
    pub transition: &'g Rc<Transition>,
}

#[derive(Default)]
pub(super) struct Graph {
    pub vertices: Vec<Vertex>,
}

impl Graph {
    /// The vertex that stands for this one.
    pub fn cover(&self, mut vertex: usize) -> usize {
        while let Fate::Covered(later) = self.vertices[vertex].fate {
            vertex = later;
        }
        vertex
    }

    pub fn edges(&self, vertex: usize) -> Vec<Edge<'_>> {
        let Fate::Expanded(moves, successors) = &self.vertices[vertex].fate else {
            return Vec::new();
        };
        let mut edges = Vec::new();
        for (transition, successors) in moves.transitions.iter().zip(successors) {
            let edge = |&to: &usize| Edge {
                to: self.cover(to),
                transition,
            };
            match successors {
                Successors::Any(to) => edges.extend(to.iter().map(edge)),
                Successors::BySwitch(cases) => edges.extend(cases.iter().map(|it| edge(&it.1))),
            }
        }
        edges
    }

    /// The transitions from time 0 to a vertex.
    pub fn path_to(&self, vertex: usize) -> Vec<Rc<Transition>> {
        let parent = |vertex: usize| self.vertices[vertex].parent.as_ref();
        let links = std::iter::successors(parent(vertex), |link| parent(link.0));
        let mut path = Vec::from_iter(links.map(|link| link.1.clone()));
        path.reverse();
        path
    }
}
