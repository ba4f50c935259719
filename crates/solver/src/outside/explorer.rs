//! One search over pairs of a tableau state and a region.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use modecheck_model::Rational;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::covers::Covers;
use super::cycles::{Graph, has_fair_cycle};
use super::image::Mover;
use super::normal::{Id, Normal};
use super::paths::{Found, Link, Path, Paths};
use super::polyhedron::Polyhedron;
use super::region::{Region, simplify};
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

/// When a new node may be left to an earlier one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Care {
    /// If its region lies in the earlier region. That is quick, but may hide a witness behind
    /// a path that cannot be run.
    Bold,
    /// The same, and nodes that owe fewer `U`s go first. That finds long tours, but not by depth.
    Eager,
    /// If the earlier path truly leads wherever the new one does.
    Careful,
}

/// A state, and in a loop the `U`s that have been put off ever since it began.
type Layer = (usize, BTreeSet<Id>);

#[derive(Clone)]
pub(super) struct Node {
    number: usize,
    layer: Layer,
    path: Path,
    depth: usize,
    region: Rc<Region>,
    /// Whether the path leads to every point of the region.
    is_exact: bool,
}

pub(super) struct Explorer {
    pub care: Care,
    /// The formula that it follows: the whole one, or its outline.
    formula: Id,
    /// In a search for a loop, the node at which it begins and ends.
    anchor: Option<Node>,
    /// By the number of `U`s owed, where that counts, and then in order of arrival.
    queue: BTreeMap<(usize, usize), Node>,
    covers: FxHashMap<Layer, Covers>,
    /// By point, the moves made from it, as a state and a position among its moves.
    departures: FxHashMap<Vec<Rational>, BTreeSet<(usize, usize)>>,
    graph: Graph,
    /// For each link made here, the node that it leads to.
    ends: FxHashMap<usize, (usize, Layer)>,
    /// Every path of at most this many legs has been tried.
    pub depth: usize,
    /// Whether the greatest depth allowed has cut off a path.
    is_cut_off: bool,
    /// Whether a region met a final state although its path does not.
    pub is_misled: bool,
    /// New nodes from which a loop may begin, for the caller to take.
    pub anchors: Vec<Node>,
}

impl Explorer {
    pub fn new(care: Care, formula: Id) -> Self {
        Self {
            care,
            formula,
            anchor: None,
            queue: BTreeMap::new(),
            covers: FxHashMap::default(),
            departures: FxHashMap::default(),
            graph: Graph::default(),
            ends: FxHashMap::default(),
            depth: 0,
            is_cut_off: false,
            is_misled: false,
            anchors: Vec::new(),
        }
    }

    pub fn around(care: Care, mut anchor: Node, world: &World) -> Self {
        let mut this = Self::new(care, world.normal.root);
        anchor.layer.1 = world.tableau.states[anchor.layer.0].demands.next.clone();
        anchor.number = this.graph.add_node(anchor.layer.0).index();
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
                let node = Node {
                    number: 0,
                    layer: (state, BTreeSet::new()),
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
        Ok(is_whole
            && !self.is_misled
            && !has_fair_cycle(
                &self.graph,
                &world.tableau.states,
                world.geometry,
                world.work,
            )?)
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
        world.nodes += 1;
        let work = world.work;
        for (index, step) in world.tableau.moves(from.layer.0)?.iter().enumerate() {
            let entry = world.mover.entry(&from.region, step)?;
            let Some(entry) = entry.filter(|entry| self.is_news(&from, index, entry, world)) else {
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
                    let node = Node {
                        number: 0,
                        layer: (state, &from.layer.1 & &target.demands.next),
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

    /// A move from a single point need be made only once. Its edges go missing from the graph,
    /// which matters only in a state that can recur.
    fn is_news(&mut self, from: &Node, step: usize, entry: &Region, world: &World) -> bool {
        let state = from.layer.0;
        if world.tableau.states[state].can_recur
            || self.anchor.is_some()
            || (self.care == Care::Careful && !from.is_exact)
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
        mut node: Node,
        world: &mut World,
    ) -> Result<Option<Found>, Stop> {
        if world.tableau.states[node.layer.0].is_final() {
            return self.finish(Some(&link), node.layer.0, &node.region, world);
        }
        let cover = self.cover(&link, &node, world)?;
        if let Some(found) = self.close_loop(&link, &node, cover.is_some(), world)? {
            return Ok(Some(found));
        }
        let edge = (link.cell.clone(), link.modes.clone());
        let to = match cover {
            Some(cover) => cover,
            None if self.care == Care::Careful
                && !node.is_exact
                && !world.paths.is_alive(&link)? =>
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

    fn add(&mut self, mut node: Node, world: &World) -> usize {
        let number = self.graph.add_node(node.layer.0).index();
        node.number = number;
        // A loop must come back to its own start, so a careful search for one needs every path.
        if self.care != Care::Careful || (node.is_exact && self.anchor.is_none()) {
            let covers = self.covers.entry(node.layer.clone()).or_default();
            covers.insert(number, node.region.clone());
        }
        if let (Care::Careful, Some(link)) = (self.care, node.path) {
            self.ends.insert(link, (number, node.layer.clone()));
        }
        if self.anchor.is_none() && world.tableau.states[node.layer.0].can_recur {
            self.anchors.push(node.clone());
        }
        let owed = match (self.care, &self.anchor) {
            (Care::Eager, None) => world.tableau.states[node.layer.0].demands.next.len(),
            (Care::Eager, Some(_)) => node.layer.1.len(),
            _ => 0,
        };
        self.queue.insert((owed, number), node);
        number
    }

    fn cover(&self, link: &Link, node: &Node, world: &World) -> Result<Option<usize>, Stop> {
        if let Some(covers) = self.covers.get(&node.layer)
            && let Some(cover) = covers.find(&node.region, world.work)?
        {
            return Ok(Some(cover));
        }
        if link.passage != Passage::Within {
            return Ok(None);
        }
        // A detour that keeps the closed rows of a cell, and comes back to it, can stay inside it.
        for number in world.paths.backwards(link.before) {
            let (earlier, closed) = (&world.paths.links[number], &link.cell.closed);
            let Some((end, layer)) = self.ends.get(&number) else {
                break;
            };
            world.work.spend(1)?;
            if Rc::ptr_eq(&earlier.cell, &link.cell)
                && earlier.passage == Passage::Within
                && *layer == node.layer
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
                self.is_misled |= self.care != Care::Careful;
            }
        }
        Ok(None)
    }

    fn close_loop(
        &self,
        link: &Link,
        node: &Node,
        is_covered: bool,
        world: &mut World,
    ) -> Result<Option<Found>, Stop> {
        let Some(anchor) = &self.anchor else {
            return Ok(None);
        };
        let length = node.depth - anchor.depth;
        if node.layer.0 != anchor.layer.0 || !node.layer.1.is_empty() || (is_covered && length > 1)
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
