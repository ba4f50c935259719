//! The automaton's locations and transitions, built as they are explored.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use modecheck_model::automaton::{Demand, Literal, Node};
use modecheck_model::certificate::Case;
use modecheck_model::{NodeId, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::CaseSplitter;
use super::cells::{Cell, Cells};
use super::motion::Motion;
use super::polyhedron::Polyhedron;
use super::region::Region;
use super::work::Worked;

/// The cell of an open interval, and the obligations of the instant after it.
pub(super) struct Location {
    pub number: usize,
    pub cell: Rc<Cell>,
    pub obligations: Vec<NodeId>,
    /// The variables that its cell or its future reads. Regions leave the others free.
    pub live: FixedBitSet,
}

/// The location of time 0, whose cell is the start.
pub(super) const START: usize = 0;

/// An instant that leads from one location to another.
pub(super) struct Transition {
    pub target: Rc<Location>,
    /// The options taken, apart from those that the literals settle.
    pub choices: Vec<(Demand, usize)>,
    /// With the closure of the target's cell, they imply all that the instant must meet.
    pub at: Vec<Literal>,
    /// Where the instant can lie.
    pub guard: Polyhedron,
    /// The clocks that are not reset.
    pub running: Vec<usize>,
    pub postponed: Vec<NodeId>,
    pub is_picked: bool,
    pub is_weakened: bool,
    pub needs_time: bool,
}

/// A node of a location's tree of cases, which is listed in preorder.
pub(super) enum Branch {
    /// With the number of its subtrees.
    Inner(Case, usize),
    Empty,
    /// The transition of this number covers it.
    Leads(usize),
}

#[derive(Default)]
pub(super) struct Moves {
    pub tree: Vec<Branch>,
    pub transitions: Vec<Rc<Transition>>,
    /// For each transition, the instants of the leaves that it covers. No other instant needs it.
    pub needs: Vec<Vec<Polyhedron>>,
}

pub(super) struct Tableau<'a> {
    pub motion: &'a Motion<'a>,
    /// Whether cells are split until no closed row of theirs can forbid an order of modes.
    pub is_precise: bool,
    /// How many more cases its trees may have in all.
    pub room: usize,
    pub cells: Cells,
    pub locations: Vec<Rc<Location>>,
    moves: FxHashMap<usize, Rc<Moves>>,
    numbers: FxHashMap<(usize, Vec<NodeId>), usize>,
    /// What a picked instant reads.
    measure: &'a Vector,
    reads: FxHashMap<NodeId, FixedBitSet>,
}

impl<'a> Tableau<'a> {
    pub fn new(motion: &'a Motion, measure: &'a Vector, is_precise: bool) -> Self {
        let (automaton, dimension) = (motion.automaton, motion.dimension());
        let region = Region::start(automaton);
        let start = Location {
            number: START,
            cell: Rc::new(Cell {
                number: usize::MAX,
                literals: Vec::new(),
                region,
            }),
            obligations: vec![automaton.root],
            live: (0..dimension).collect(),
        };
        Self {
            motion,
            is_precise,
            room: usize::MAX,
            cells: Cells::default(),
            locations: vec![start.into()],
            moves: FxHashMap::default(),
            numbers: FxHashMap::default(),
            measure,
            reads: FxHashMap::default(),
        }
    }

    pub fn location(&mut self, cell: Rc<Cell>, obligations: Vec<NodeId>) -> Rc<Location> {
        let key = (cell.number, obligations);
        if let Some(&number) = self.numbers.get(&key) {
            return self.locations[number].clone();
        }
        let automaton = self.motion.automaton;
        let mut live = FixedBitSet::with_capacity(self.motion.dimension());
        for &node in &key.1 {
            live.union_with(self.read_by(node));
            live.extend(automaton.contents[node].clock);
        }
        live.extend((cell.literals.iter()).flat_map(|it| automaton.rows[it.row].normal.support()));
        let location = Rc::new(Location {
            number: self.locations.len(),
            cell,
            obligations: key.1.clone(),
            live,
        });
        self.numbers.insert(key, location.number);
        self.locations.push(location.clone());
        location
    }

    /// The variables that occur in a node, apart from clocks.
    fn read_by(&mut self, node: NodeId) -> &FixedBitSet {
        let (automaton, measure) = (self.motion.automaton, self.measure);
        self.reads.entry(node).or_insert_with(|| {
            let mut vars = FixedBitSet::with_capacity(automaton.system.vars.len());
            let (mut pending, mut seen) = (vec![node], FxHashSet::default());
            while let Some(node) = pending.pop() {
                match &automaton.nodes[node] {
                    Node::Literal(it) => vars.extend(automaton.rows[it.row].normal.support()),
                    Node::Picked => vars.extend(measure.support()),
                    other => pending.extend(other.operands().filter(|&it| seen.insert(it))),
                }
            }
            vars.remove_range(automaton.clock_vars());
            vars
        })
    }

    pub fn moves(&mut self, location: usize) -> Worked<Rc<Moves>> {
        if let Some(known) = self.moves.get(&location) {
            return Ok(known.clone());
        }
        let from = self.locations[location].clone();
        let moves = Rc::new(CaseSplitter::new(self, &from).split()?);
        self.room -= moves.tree.len();
        self.moves.insert(location, moves.clone());
        Ok(moves)
    }
}
