//! The search through pairs of a location and a region.

use std::rc::Rc;

use modecheck_model::automaton::Node;
use modecheck_model::{ModeId, NodeId, Vector};
use rustc_hash::FxHashMap;

use super::graph::{Fate, Graph, Round, Successors, Vertex};
use super::image::{entry, image};
use super::lookahead::{Lookahead, Outlook};
use super::motion::Motion;
use super::polyhedron::Polyhedron;
use super::queue::{Order, Queue};
use super::region::{Infimum, Region, infimum};
use super::subsumption::RegionIndex;
use super::tableau::{Moves, START, Tableau, Transition};
use super::work::Worked;

/// What orders the search: a sum that does not fall along any run.
pub(super) struct Cost {
    pub terms: Vector,
    /// Whether it is an objective, which counts up to the last picked instant.
    pub is_objective: bool,
}

pub(super) struct Explorer<'a> {
    pub motion: &'a Motion<'a>,
    pub tableau: Tableau<'a>,
    pub graph: Graph,
    queue: Queue,
    cost: &'a Cost,
    lookahead: Lookahead,
    /// How many rounds are told apart.
    pub rounds: usize,
    /// Whether regions also hold the points whose clocks are worse than those of their own.
    pub adds_worse: bool,
    /// By location and round.
    regions: FxHashMap<(usize, Round), RegionIndex>,
    /// By the `U` that they cannot fulfil.
    dead: FxHashMap<NodeId, RegionIndex>,
}

/// A transition out of a vertex, and the instants that need it.
struct Departure<'m> {
    from: usize,
    transition: &'m Rc<Transition>,
    needs: &'m [Polyhedron],
}

impl<'a> Explorer<'a> {
    pub fn new(tableau: Tableau<'a>, cost: &'a Cost, order: Order) -> Self {
        let location = tableau.locations[START].clone();
        let mut this = Self {
            motion: tableau.motion,
            tableau,
            graph: Graph::default(),
            queue: Queue::new(order),
            cost,
            lookahead: Lookahead::default(),
            rounds: 0,
            adds_worse: false,
            regions: FxHashMap::default(),
            dead: FxHashMap::default(),
        };
        this.add(Vertex {
            region: location.cell.region.clone().into(),
            location,
            round: Round::default(),
            parent: None,
            depth: 0,
            cost: None,
            fate: Fate::Queued,
        });
        this
    }

    fn add(&mut self, vertex: Vertex) -> usize {
        let (number, nodes) = (self.graph.vertices.len(), &self.motion.automaton.nodes);
        let index = match vertex.fate {
            Fate::Dead(until) => self.dead.entry(until).or_default(),
            _ => {
                let obligations = vertex.location.obligations.iter();
                let pending = obligations.filter(|&&it| matches!(nodes[it], Node::Until(..)));
                self.queue.push(number, &vertex.cost, pending.count());
                self.regions
                    .entry((vertex.location.number, vertex.round.clone()))
                    .or_default()
            }
        };
        index.insert(number, vertex.region.clone());
        self.graph.vertices.push(vertex);
        number
    }

    /// The next vertex that no later one covers.
    pub fn next(&mut self) -> Worked<Option<usize>> {
        while let Some(number) = self.queue.next(&self.graph) {
            let Vertex {
                location,
                round,
                region,
                ..
            } = &self.graph.vertices[number];
            match self.regions[&(location.number, round.clone())].find(
                region,
                number + 1,
                self.motion.work,
            )? {
                Some(later) => self.graph.vertices[number].fate = Fate::Covered(later),
                None => return Ok(Some(number)),
            }
        }
        Ok(None)
    }

    /// The modes that can run in a vertex's region. `None` at time 0, which has no past.
    fn arriving(&self, vertex: usize) -> Option<Vec<ModeId>> {
        let Vertex {
            location, region, ..
        } = &self.graph.vertices[vertex];
        (location.number != START).then(|| self.motion.parallel_to(&region.shape))
    }

    fn arrival(&self, vertex: usize, modes: Option<&[ModeId]>) -> Polyhedron {
        let shape = &self.graph.vertices[vertex].region.shape;
        modes.map_or_else(|| shape.clone(), |modes| self.motion.arrival(shape, modes))
    }

    /// Follows every transition of a vertex.
    pub fn expand(&mut self, from: usize) -> Worked {
        let moves: Rc<Moves> = self
            .tableau
            .moves(self.graph.vertices[from].location.number)?;
        let ends = self.arrival(from, self.arriving(from).as_deref());
        let mut successors = Vec::with_capacity(moves.transitions.len());
        for (transition, needs) in moves.transitions.iter().zip(&moves.needs) {
            let departure = Departure {
                from,
                transition,
                needs,
            };
            successors.push(self.follow(&departure, &ends, None)?);
        }
        self.graph.vertices[from].fate = Fate::Expanded(moves, successors);
        Ok(())
    }

    /// `ends` holds the instants. A precise search goes on to tell the modes on their two sides apart,
    /// and `first` is then the mode after them.
    fn follow(
        &mut self,
        departure: &Departure,
        ends: &Polyhedron,
        first: Option<ModeId>,
    ) -> Worked<Successors> {
        let (motion, work, transition) = (self.motion, self.motion.work, departure.transition);
        let (from, target) = (&self.graph.vertices[departure.from], &transition.target);
        let (nowhere, is_precise) = (Ok(Successors::Any(None)), self.tableau.is_precise);
        let Some(instant) = Region::between(ends, &transition.guard, work)? else {
            return nowhere;
        };
        let mut cost = from.cost.clone();
        let counts =
            !self.cost.terms.is_zero() && (transition.is_picked || !self.cost.is_objective);
        let spent = counts.then(|| instant.shape.clone());
        let Some(mut entry) = entry(instant, &from.location, transition, is_precise, motion)?
        else {
            return nowhere;
        };
        if let Some(mode) = first {
            let halves = target
                .cell
                .literals
                .iter()
                .map(|&it| motion.departure(it, &[mode]));
            match entry.cut(&Vec::from_iter(halves), work)? {
                Some(smaller) => entry = smaller,
                None => return nowhere,
            }
        }
        let place = (target.number, from.round.after(transition, self.rounds));
        if let Some(earlier) = self.containing(&entry, &place)? {
            return Ok(Successors::Any(Some(earlier)));
        }
        if !self.is_needed(departure, ends)? {
            return nowhere;
        }
        if is_precise && first.is_none() {
            return self.follow_each_switch(departure);
        }
        let Some(image) = image(&entry, target, first, self.adds_worse, motion)? else {
            return nowhere;
        };
        if let Some(earlier) = self.containing(&image.region, &place)? {
            return Ok(Successors::Any(Some(earlier)));
        }
        if let Some(instant) = spent
            && let Infimum::Is(least) = infimum(&instant, &self.cost.terms, work)?
        {
            cost = cost.max(Some(least));
        }
        let (mut region, mut fate) = (image.region, Fate::Queued);
        if let Some(future) = image.future {
            let by = (&self.cost.terms, self.cost.is_objective);
            match self
                .lookahead
                .from(&future, &target.obligations, by, motion)?
            {
                Outlook::Alive(least) => cost = cost.max(least.filter(|_| !by.0.is_zero())),
                Outlook::Dead(until) => {
                    (region.shape, fate) = (future, Fate::Dead(until));
                    // A dead end keeps one obligation, so the other clocks are reset in it.
                    let own = motion.automaton.contents[until].clock;
                    let mut others = motion.automaton.clock_vars().filter(|&it| Some(it) != own);
                    others.try_for_each(|var| motion.forget(&mut region.shape, var, true))?;
                }
            }
        }
        Ok(Successors::Any(Some(self.add(Vertex {
            location: target.clone(),
            round: place.1,
            region: region.into(),
            parent: Some((departure.from, transition.clone())),
            depth: self.graph.vertices[departure.from].depth + 1,
            cost,
            fate,
        }))))
    }

    fn follow_each_switch(&mut self, departure: &Departure) -> Worked<Successors> {
        let arriving = self.arriving(departure.from);
        let arriving = arriving.map_or(vec![None], |modes| modes.into_iter().map(Some).collect());
        let mut cases = Vec::new();
        for before in arriving {
            let ends = self.arrival(departure.from, before.as_ref().map(std::slice::from_ref));
            for &after in &self.motion.modes {
                if let Successors::Any(Some(to)) = self.follow(departure, &ends, Some(after))? {
                    cases.push(((before, after), to));
                }
            }
        }
        Ok(Successors::BySwitch(cases))
    }

    /// A vertex whose region contains these points, and so all that they reach within the cell.
    fn containing(&self, points: &Region, place: &(usize, Round)) -> Worked<Option<usize>> {
        let live = self.regions.get(place);
        let obligations = &self.tableau.locations[place.0].obligations;
        let dead = obligations.iter().filter_map(|until| self.dead.get(until));
        for index in live.into_iter().chain(dead) {
            if let Some(vertex) = index.find(points, 0, self.motion.work)? {
                return Ok(Some(vertex));
            }
        }
        Ok(None)
    }

    fn is_needed(&self, departure: &Departure, ends: &Polyhedron) -> Worked<bool> {
        for instants in departure.needs {
            if Region::between(ends, instants, self.motion.work)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The vertices that may still hold a witness.
    pub fn unsettled(&self) -> impl Iterator<Item = &Vertex> {
        (self.graph.vertices.iter()).filter(|it| matches!(it.fate, Fate::Queued | Fate::Open))
    }
}
