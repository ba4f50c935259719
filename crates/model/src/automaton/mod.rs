//! A formula as an alternating automaton with clocks, which reads a run as instants and open
//! intervals in turn. `docs/invariants.md` has its rules.
//!
//! Certificates refer to the numbers of its rows and nodes, so they are part of the certificate format.

mod build;
mod deadlines;
mod metric;
mod picks;
mod residue;
mod unfolding;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{HalfSpace, IndexVec, ModeId, Model, NodeId, Row, RowId, Vector};
pub use residue::from_anywhere_in;
pub use unfolding::{Demand, Phase, Unfolding};

/// A row, or with `strict` its interior. A file stores it as twice the row's number, plus 1 if it is strict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "usize", into = "usize")]
#[allow(missing_docs, reason = "the type's description names each field")]
pub struct Literal {
    pub row: RowId,
    pub strict: bool,
}

/// Rows are numbered in pairs of opposites.
pub fn opposite(row: RowId) -> RowId {
    RowId::new(row.index() ^ 1)
}

impl Literal {
    /// The literal that holds where this one does not.
    pub fn negated(self) -> Self {
        let (row, strict) = (opposite(self.row), !self.strict);
        Self { row, strict }
    }
}

impl From<usize> for Literal {
    fn from(number: usize) -> Self {
        let (row, strict) = (RowId::new(number / 2), number % 2 == 1);
        Self { row, strict }
    }
}

impl From<Literal> for usize {
    fn from(literal: Literal) -> Self {
        2 * literal.row.index() + Self::from(literal.strict)
    }
}

/// A subformula. Its operands have lower numbers than it has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The point meets it.
    Literal(Literal),
    /// A conjunction.
    All(Vec<NodeId>),
    /// A disjunction.
    Any(Vec<NodeId>),
    /// `kept U target`
    Until(NodeId, NodeId),
    /// `end R held`, which is `!(!end U !held)`.
    Release(NodeId, NodeId),
    /// It holds throughout the interval that comes next, or that has begun.
    Soon(NodeId),
    /// It holds at the next instant.
    Next(NodeId),
    /// A deadline: what it asks of an instant, and what of an interval.
    Deadline(NodeId, NodeId),
    /// This clock starts at 0, and the node holds throughout the interval.
    Start(usize, NodeId),
    /// A witness picks this instant for a `total`, so the bound on that holds here.
    Picked,
}

impl Node {
    /// Its operands, from left to right.
    pub fn operands(&self) -> impl Iterator<Item = NodeId> + '_ {
        let (list, own) = match *self {
            Self::Literal(_) | Self::Picked => (&[][..], [None, None]),
            Self::All(ref parts) | Self::Any(ref parts) => (&parts[..], [None, None]),
            Self::Until(a, b) | Self::Release(a, b) | Self::Deadline(a, b) => {
                (&[][..], [Some(a), Some(b)])
            }
            Self::Soon(a) | Self::Next(a) | Self::Start(_, a) => (&[][..], [Some(a), None]),
        };
        list.iter().copied().chain(own.into_iter().flatten())
    }
}

/// What occurs in a node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Content {
    /// A literal that is closed.
    pub closed: bool,
    /// One that is strict.
    pub strict: bool,
    /// Anything but literals, `All` and `Any`.
    pub temporal: bool,
    /// The variable of the clock that it reads and does not start. There is at most one.
    pub clock: Option<usize>,
}

/// How a deadline shares its one clock, if it comes up again while that is running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// `U[0,b]`: the running deadline implies the new one.
    Oldest,
    /// A negated `U[0,b]`, such as `G[0,b]`: the new one implies the running one.
    Newest,
    /// The window opens later. The new deadline is ignored, which weakens the formula.
    Sampled,
}

/// A schedule that satisfies the formula has a run of this automaton.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// The start and the modes, with further variables for the time and the clocks.
    pub system: Model,
    /// Half-spaces over those variables, in pairs of opposites.
    pub rows: IndexVec<RowId, Row>,
    /// Each subformula, once.
    pub nodes: IndexVec<NodeId, Node>,
    /// What occurs in each.
    pub contents: IndexVec<NodeId, Content>,
    /// The node that holds at time 0.
    pub root: NodeId,
    /// The variable that is the time, if there is a deadline or an objective.
    pub time: Option<usize>,
    /// The variable that falls to 0 at the latest picked instant, if a `total` can fall. It has no start.
    pub countdown: Option<usize>,
    /// The clocks, which are the last variables.
    pub clocks: Vec<Clock>,
    /// What [`Node::Picked`] demands. With none it is true.
    bound: Option<Result<Literal, Unmet>>,
}

/// A bound that no point meets.
#[derive(Clone, Copy, Debug)]
struct Unmet;

impl Automaton {
    /// The empty disjunction.
    pub const FALSE: NodeId = NodeId::from_raw_unchecked(0);
    /// The empty conjunction.
    pub const TRUE: NodeId = NodeId::from_raw_unchecked(1);

    /// How many of the variables are the model's own.
    pub fn own_vars(&self) -> usize {
        self.time.unwrap_or(self.system.vars.len())
    }

    /// The variables that are clocks.
    pub fn clock_vars(&self) -> Range<usize> {
        self.system.vars.len() - self.clocks.len()..self.system.vars.len()
    }

    /// The kind of the clock that this variable is.
    pub fn clock(&self, var: usize) -> Clock {
        self.clocks[var - self.clock_vars().start]
    }

    /// Whether an interval that is not inside a face can be taken to be `beyond` it from its start on,
    /// while one of these modes runs. It can if no mode leads out of the face, or if the run may be cut
    /// wherever one does. But each cut resets clocks, so the cuts at a face that has a clock and another
    /// variable could converge.
    pub fn is_beyond_at_once(&self, beyond: &HalfSpace, modes: &[ModeId]) -> bool {
        let normal = &beyond.row.normal;
        let stays_inside = |mode: &ModeId| {
            !normal
                .dot(&self.system.modes[mode.index()].rates)
                .is_negative()
        };
        normal.entries().len() == 1
            || !normal.support().any(|var| self.clock_vars().contains(&var))
            || modes.iter().all(stays_inside)
    }

    /// The literal that this node is, if it is one.
    pub fn literal(&self, node: NodeId) -> Option<Literal> {
        match self.nodes[node] {
            Node::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// The points that meet the literal.
    pub fn half_space(&self, literal: Literal) -> HalfSpace {
        HalfSpace::new(self.rows[literal.row].clone(), literal.strict)
    }

    /// Whether the node is no more than a closed set of points.
    fn is_closed_set(&self, node: NodeId) -> bool {
        !self.contents[node].temporal && !self.contents[node].strict
    }

    /// The start, as two half-spaces for each variable that has one.
    pub fn start(&self) -> Vec<HalfSpace> {
        let vars = (0..self.system.vars.len()).filter(|&var| Some(var) != self.countdown);
        let upper = vars.map(|var| Row {
            normal: Vector::unit(var),
            bound: self.system.start.get(var).clone(),
        });
        let rows = upper.flat_map(|row| [row.clone(), row.opposite()]);
        rows.map(|row| HalfSpace::new(row, false)).collect()
    }
}
