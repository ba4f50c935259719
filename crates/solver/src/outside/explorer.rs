//! One search over pairs of a tableau state and a region.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use modecheck_model::Rational;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::cycles::{Graph, has_fair_cycle};
use super::image::Mover;
use super::normal::{Id, Normal};
use super::paths::{Found, Link, Path, Paths};
use super::polyhedron::Polyhedron;
use super::region::{Region, simplify};
use super::subsumption::RegionIndex;
use super::tableau::{Passage, Tableau};
use super::work::{Stop, Work};
use crate::geometry::Geometry;

/// What all the searches share.
pub(super) struct World<'a> {
    pub normal: &'a Normal,
    pub geometry: &'a Geometry<'a>,
    pub work: &'a Work<'a>,
    pub tableau: Tableau<'a>,
    pub mover: Mover<'a>,
    pub paths: Paths<'a>,
    pub max_depth: Option<usize>,
    pub nodes: u64,
}

/// When an earlier node subsumes a new one, which is then not explored.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Strategy {
    /// If its region contains the new region. That is quick, but regions are over-approximations,
    /// so a path that cannot be run may hide a witness.
    #[default]
    Approximate,
    /// The same, and nodes with fewer open `U`s go first. That finds long tours sooner, but the
    /// search is no longer breadth-first.
    Greedy,
    /// Only if the earlier path really reaches every point that the new one does.
    Exact,
}

/// The discrete part of a node. Only nodes with the same location are compared.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Location {
    /// A state of the tableau.
    state: usize,
    /// In a search for a loop, the `U`s postponed ever since it began.
    pending: BTreeSet<Id>,
}

#[derive(Clone)]
pub(super) struct SearchNode {
    number: usize,
    at: Location,
    path: Path,
    depth: usize,
    region: Rc<Region>,
    /// Whether the path leads to every point of the region.
    is_exact: bool,
}

#[derive(Default)]
pub(super) struct Explorer {
    pub strategy: Strategy,
    /// The formula that it follows: the whole one, or its abstraction.
    formula: Id,
    /// In a search for a loop, the node at which it begins and ends.
    anchor: Option<SearchNode>,
    /// By the number of open `U`s, in a greedy search, and then in order of arrival.
    queue: BTreeMap<(usize, usize), SearchNode>,
    regions: FxHashMap<Location, RegionIndex>,
    /// By point, the moves made from it, as a state and a position among its moves.
    departures: FxHashMap<Vec<Rational>, BTreeSet<(usize, usize)>>,
    graph: Graph,
    /// For each link made here, the node that it leads to.
    ends: FxHashMap<usize, (usize, Location)>,
    /// Every path of at most this many legs has been tried.
    pub depth: usize,
    /// Whether the greatest depth allowed has cut off a path.
    is_cut_off: bool,
    /// Whether a path was spurious: its region met a final state that no run of it reaches.
    pub has_spurious: bool,
    /// New nodes from which a loop may begin, for the caller to take.
    pub anchors: Vec<SearchNode>,
}

impl Explorer {
    pub fn new(strategy: Strategy, formula: Id) -> Self {
        Self {
            strategy,
            formula,
            ..Self::default()
        }
    }

    /// A search for a loop that begins and ends at this node.
    pub fn for_loop(strategy: Strategy, mut anchor: SearchNode, world: &World) -> Self {
        let mut this = Self::new(strategy, world.normal.root);
        anchor.at.pending = world.tableau.states[anchor.at.state].demands.next.clone();
        anchor.number = this.graph.add_node(anchor.at.state).index();
        this.depth = anchor.depth;
        this.queue.insert((0, anchor.number), anchor.clone());
        this.anchor = Some(anchor);
        this
    }

    /// Begins at the model's start.
    pub fn begin(&mut self, world: &mut World) -> Result<Option<Found>, Stop> {
        let start = world.geometry.start();
        let region = Region {
            shape: Polyhedron::point(start),
            sample: start.to_vec(),
        };
        for &state in world.tableau.initial_states(self.formula)?.iter() {
            if !world.tableau.states[state].hull.shape().contains(start) {
                continue;
            }
            if !world.tableau.states[state].is_final() {
                let node = SearchNode {
                    number: 0,
                    at: Location {
                        state,
                        pending: BTreeSet::new(),
                    },
                    path: None,
                    depth: 0,
                    region: Rc::new(region.clone()),
                    is_exact: true,
                };
                self.add(node, world);
            } else if let Some(found) = self.finish(None, state, &region, world)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    pub fn is_done(&self) -> bool {
        self.queue.is_empty()
    }

    /// Whether the search has ended, and shown that no schedule satisfies the formula.
    pub fn refutes(&self, world: &World) -> Result<bool, Stop> {
        let is_whole = self.anchor.is_none() && self.is_done() && !self.is_cut_off;
        let states = &world.tableau.states;
        Ok(is_whole
            && !self.has_spurious
            && !has_fair_cycle(&self.graph, states, world.geometry, world.work)?)
    }

    /// Tries every leg from the next node.
    pub fn step(&mut self, world: &mut World) -> Result<Option<Found>, Stop> {
        // The node stays in the queue meanwhile, so that an interrupted search is not done.
        let Some((&place, from)) = self.queue.first_key_value() else {
            return Ok(None);
        };
        let from = from.clone();
        self.depth = from.depth;
        if world.max_depth.is_some_and(|max| from.depth >= max) {
            self.is_cut_off = true;
            self.queue.remove(&place);
            return Ok(None);
        }
        let work = world.work;
        world.nodes += 1;
        let (nodes, depth) = (world.nodes, from.depth);
        work.session
            .log_search(format_args!("{nodes} nodes, depth {depth}"));
        for (index, step) in world.tableau.moves(from.at.state)?.iter().enumerate() {
            let entry = world.mover.entry(&from.region, step)?;
            let Some(entry) = entry.filter(|entry| self.is_new_move(&from, index, entry, world))
            else {
                continue;
            };
            for image in world.mover.images(&entry, step)? {
                for &state in step.targets.iter() {
                    let target = &world.tableau.states[state];
                    let Some(region) = image.region.meet(target.hull.shape(), work)? else {
                        continue;
                    };
                    let link = Link {
                        before: from.path,
                        start: step.start.clone(),
                        cell: step.cell.clone(),
                        end: target.hull.clone(),
                        passage: step.passage,
                        modes: image.modes.clone(),
                    };
                    let node = SearchNode {
                        number: 0,
                        at: Location {
                            state,
                            pending: &from.at.pending & &target.demands.next,
                        },
                        path: None,
                        depth: from.depth + 1,
                        region: Rc::new(region),
                        is_exact: from.is_exact && image.is_exact,
                    };
                    if let Some(found) = self.arrive(from.number, link, node, world)? {
                        return Ok(Some(found));
                    }
                }
            }
        }
        self.queue.remove(&place);
        Ok(None)
    }

    /// Whether the move has to be made: from a single point it is made only once. The graph then
    /// lacks its edges, so this is not done in a state that a loop may pass through.
    fn is_new_move(
        &mut self,
        from: &SearchNode,
        step: usize,
        entry: &Region,
        world: &World,
    ) -> bool {
        let state = from.at.state;
        if world.tableau.states[state].can_recur
            || self.anchor.is_some()
            || (self.strategy == Strategy::Exact && !from.is_exact)
            || entry.shape.equations.iter().any(Option::is_none)
        {
            return true;
        }
        let made = self.departures.entry(entry.sample.clone()).or_default();
        made.insert((state, step))
    }

    fn arrive(
        &mut self,
        from: usize,
        link: Link,
        mut node: SearchNode,
        world: &mut World,
    ) -> Result<Option<Found>, Stop> {
        if world.tableau.states[node.at.state].is_final() {
            return self.finish(Some(&link), node.at.state, &node.region, world);
        }
        let earlier = self.subsuming(&link, &node, world)?;
        if let Some(found) = self.close_loop(&link, &node, earlier.is_some(), world)? {
            return Ok(Some(found));
        }
        let edge = (link.cell.clone(), link.modes.clone());
        let to = match earlier {
            Some(earlier) => earlier,
            None if self.strategy == Strategy::Exact
                && !node.is_exact
                && !world.paths.is_feasible(&link)? =>
            {
                return Ok(None);
            }
            None => {
                simplify(&mut Rc::make_mut(&mut node.region).shape, world.work)?;
                node.path = Some(world.paths.links.len());
                world.paths.links.push(link);
                self.add(node, world)
            }
        };
        if self.anchor.is_none() {
            (self.graph).add_edge(NodeIndex::new(from), NodeIndex::new(to), edge);
        }
        Ok(None)
    }

    fn add(&mut self, mut node: SearchNode, world: &World) -> usize {
        let number = self.graph.add_node(node.at.state).index();
        node.number = number;
        // A loop must come back to its own start, so an exact search for one needs every path.
        if self.strategy != Strategy::Exact || (node.is_exact && self.anchor.is_none()) {
            let regions = self.regions.entry(node.at.clone()).or_default();
            regions.insert(number, node.region.clone());
        }
        if let (Strategy::Exact, Some(link)) = (self.strategy, node.path) {
            self.ends.insert(link, (number, node.at.clone()));
        }
        if self.anchor.is_none() && world.tableau.states[node.at.state].can_recur {
            self.anchors.push(node.clone());
        }
        let open = match (self.strategy, &self.anchor) {
            (Strategy::Greedy, None) => world.tableau.states[node.at.state].demands.next.len(),
            (Strategy::Greedy, Some(_)) => node.at.pending.len(),
            _ => 0,
        };
        self.queue.insert((open, number), node);
        number
    }

    /// An earlier node that subsumes this one.
    fn subsuming(
        &self,
        link: &Link,
        node: &SearchNode,
        world: &World,
    ) -> Result<Option<usize>, Stop> {
        if let Some(regions) = self.regions.get(&node.at)
            && let Some(earlier) = regions.find(&node.region, world.work)?
        {
            return Ok(Some(earlier));
        }
        if link.passage != Passage::Within {
            return Ok(None);
        }
        // A detour that keeps the closed rows of a cell, and comes back to it, can stay inside it.
        for number in world.paths.backwards(link.before) {
            let (earlier, closed) = (&world.paths.links[number], &link.cell.closed);
            let Some((end, at)) = self.ends.get(&number) else {
                break;
            };
            world.work.spend(1)?;
            if Rc::ptr_eq(&earlier.cell, &link.cell)
                && earlier.passage == Passage::Within
                && *at == node.at
            {
                return Ok(Some(*end));
            }
            if !(closed.iter()).all(|row| earlier.cell.closed.binary_search(row).is_ok()) {
                break;
            }
        }
        Ok(None)
    }

    fn finish(
        &mut self,
        last: Option<&Link>,
        state: usize,
        region: &Region,
        world: &mut World,
    ) -> Result<Option<Found>, Stop> {
        if self.anchor.is_some() {
            return Ok(None);
        }
        let whole = Some(world.normal).filter(|normal| normal.root != self.formula);
        for goal in world.tableau.cells_of(state)?.iter() {
            if region.meet(goal.shape(), world.work)?.is_some() {
                if let Some(found) = world.paths.finish(last, goal, whole)? {
                    return Ok(Some(found));
                }
                self.has_spurious |= self.strategy != Strategy::Exact;
            }
        }
        Ok(None)
    }

    fn close_loop(
        &self,
        link: &Link,
        node: &SearchNode,
        is_subsumed: bool,
        world: &mut World,
    ) -> Result<Option<Found>, Stop> {
        let Some(anchor) = &self.anchor else {
            return Ok(None);
        };
        let length = node.depth - anchor.depth;
        if node.at.state != anchor.at.state
            || !node.at.pending.is_empty()
            || (is_subsumed && length > 1)
        {
            return Ok(None);
        }
        // The next round begins where this one ends.
        if let Some(first) = world.paths.backwards(link.before).take(length - 1).last() {
            let first = world.paths.links[first].cell.shape().closure();
            if node.region.meet(&first, world.work)?.is_none() {
                return Ok(None);
            }
        }
        world.paths.close_loop(link, anchor.depth)
    }
}
