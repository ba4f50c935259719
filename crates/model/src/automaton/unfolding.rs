//! What some obligations demand of one instant, and of the open interval after it.

use fixedbitset::FixedBitSet;
use modecheck_planted::PlantedFault;
use serde::{Deserialize, Serialize};

use super::{Automaton, Clock, Literal, Node};
use crate::NodeId;

/// When something holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Phase {
    /// At the instant.
    Instant,
    /// Throughout the interval after it.
    Interval,
}

use Phase::{Instant, Interval};

/// A node that must hold in a phase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Demand(pub Phase, pub NodeId);

/// The demands so far, given the choices that have been made.
#[derive(Clone)]
pub struct Unfolding<'a> {
    automaton: &'a Automaton,
    seen: FixedBitSet,
    /// The demands that have options, of which none has been chosen.
    pub open: Vec<Demand>,
    /// Before the step: the nodes that the interval must meet, and those that start a clock.
    waiting: Vec<NodeId>,
    /// The literals of the instant, in the order in which they came up. Clocks are not yet reset.
    pub at: Vec<Literal>,
    /// Those of the interval.
    pub after: Vec<Literal>,
    /// The obligations of the next instant, in increasing order.
    pub next: Vec<NodeId>,
    /// The `U`s that are not fulfilled at the instant.
    pub postponed: Vec<NodeId>,
    /// After the step, the clocks that go on running. All the others are reset to 0.
    pub running: Option<Vec<usize>>,
    /// Whether `false` is demanded.
    pub is_false: bool,
    /// Whether the instant is picked for a `total`.
    pub is_picked: bool,
    /// Whether a demand has been ignored, so that the others do not imply the obligations.
    pub is_weakened: bool,
    /// Whether an obligation is met only if the interval is not empty.
    pub needs_time: bool,
}

impl<'a> Unfolding<'a> {
    /// Demands the obligations of the instant.
    pub fn new(automaton: &'a Automaton, obligations: &[NodeId]) -> Self {
        let mut this = Self {
            automaton,
            seen: FixedBitSet::with_capacity(2 * automaton.nodes.len()),
            open: Vec::new(),
            waiting: Vec::new(),
            at: Vec::new(),
            after: Vec::new(),
            next: Vec::new(),
            postponed: Vec::new(),
            running: None,
            is_false: false,
            is_picked: false,
            is_weakened: false,
            needs_time: false,
        };
        (obligations.iter()).for_each(|&node| this.demand(Instant, node));
        this
    }

    fn has_seen(&self, phase: Phase, node: NodeId) -> bool {
        self.seen[2 * node.index() + phase as usize]
    }

    /// Takes a literal to hold. One of the interval must come after the step.
    pub fn assume(&mut self, phase: Phase, literal: Literal) {
        match phase {
            Instant => self.at.push(literal),
            Interval => self.after.push(literal),
        }
    }

    fn pass_on(&mut self, node: NodeId) {
        if let Err(position) = self.next.binary_search(&node) {
            self.next.insert(position, node);
        }
    }

    /// Takes in all that needs no choice, depth first and from left to right.
    fn demand(&mut self, phase: Phase, node: NodeId) {
        let automaton = self.automaton;
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            if self.seen.put(2 * node.index() + phase as usize) {
                continue;
            }
            match (&automaton.nodes[node], phase) {
                _ if node == Automaton::FALSE => self.is_false = true,
                (&Node::Literal(literal), _) => self.assume(phase, literal),
                (Node::All(parts), _) => pending.extend(parts.iter().rev()),
                (Node::Any(_) | Node::Until(..), _) => self.open.push(Demand(phase, node)),
                (&Node::Release(Automaton::FALSE, held), Instant) => {
                    self.waiting.push(node);
                    pending.push(held);
                }
                // `G F φ` holds at all times or at none, so the instants are enough.
                (&Node::Release(Automaton::FALSE, held), Interval) => {
                    self.pass_on(node);
                    let recurs = matches!(automaton.nodes[held], Node::Until(Automaton::TRUE, _));
                    pending.extend((!recurs).then_some(held));
                }
                (&Node::Release(_, held), _) => {
                    self.open.push(Demand(phase, node));
                    pending.push(held);
                }
                (&Node::Soon(inner), Instant) => {
                    self.needs_time = true;
                    self.waiting.push(inner);
                }
                (&Node::Soon(inner), Interval) | (&Node::Deadline(inner, _), Instant) => {
                    pending.push(inner);
                }
                (&Node::Deadline(_, inner), Interval) => {
                    self.needs_time = true;
                    pending.push(inner);
                }
                (&Node::Next(inner), _) => self.pass_on(inner),
                (Node::Start(..), Instant) => self.waiting.push(node),
                (&Node::Start(clock, body), Interval) => {
                    self.is_weakened |= automaton.clock(clock) == Clock::Sampled;
                    pending.extend((!self.is_running(clock)).then_some(body));
                }
                (Node::Picked, _) => {
                    self.is_picked = true;
                    self.at.extend(automaton.bound.and_then(Result::ok));
                    self.is_false |= automaton.bound.is_some_and(|bound| bound.is_err());
                }
            }
        }
    }

    /// Whether this variable is a clock that goes on running after the step.
    pub fn is_running(&self, var: usize) -> bool {
        self.running.as_ref().is_some_and(|it| it.contains(&var))
    }

    /// Whether the step sets this variable to 0.
    pub fn resets(&self, var: usize) -> bool {
        self.automaton.clock_vars().contains(&var) && !self.is_running(var)
    }

    /// How many options an open demand has.
    pub fn options(&self, Demand(phase, node): Demand) -> usize {
        match self.automaton.nodes[node] {
            Node::Any(ref parts) => parts.len(),
            // A closed set that holds just after an instant holds at that instant.
            Node::Release(end, _) if phase == Instant && !self.automaton.is_closed_set(end) => 3,
            _ => 2,
        }
    }

    /// Whether an option of an open demand is demanded anyway.
    pub fn is_settled(&self, Demand(phase, node): Demand) -> bool {
        match self.automaton.nodes[node] {
            Node::Any(ref parts) => parts.iter().any(|&part| self.has_seen(phase, part)),
            Node::Until(_, end) | Node::Release(end, _) => self.has_seen(phase, end),
            _ => false,
        }
    }

    /// Takes an option of a demand. Returns `false` if that is not open, or has no such option.
    #[must_use]
    pub fn choose(&mut self, demand: Demand, option: usize) -> bool {
        let position = self.open.iter().rposition(|&it| it == demand);
        let Some(position) = position.filter(|_| option < self.options(demand)) else {
            return false;
        };
        self.open.remove(position);
        let Demand(phase, node) = demand;
        match (&self.automaton.nodes[node], option, phase) {
            (Node::Any(parts), ..) => self.demand(phase, parts[option]),
            (&Node::Until(_, end) | &Node::Release(end, _), 0, _) => {
                self.needs_time |= phase == Interval;
                self.demand(phase, end);
            }
            (&Node::Until(kept, _), _, _) => {
                self.demand(phase, kept);
                self.pass_on(node);
                if phase == Instant {
                    self.waiting.push(kept);
                    self.postponed.push(node);
                }
            }
            (_, 1, Instant) => self.waiting.push(node),
            (_, 1, Interval) => self.pass_on(node),
            (&Node::Release(end, _), ..) => {
                self.needs_time = true;
                self.waiting.push(end);
            }
            _ => unreachable!("no other node has options"),
        }
        true
    }

    /// Goes on from the instant to the interval, once. Open demands that are temporal are dropped.
    pub fn step(&mut self) {
        let automaton = self.automaton;
        let is_temporal = |it: &mut Demand| automaton.contents[it.1].temporal;
        let dropped = Vec::from_iter(self.open.extract_if(.., is_temporal));
        self.is_weakened |= !dropped.into_iter().all(|it| self.is_settled(it));

        let mut waiting = std::mem::take(&mut self.waiting);
        let clock_of = |node: &NodeId| automaton.contents[*node].clock;
        let renewed = waiting
            .iter()
            .filter_map(|&node| match automaton.nodes[node] {
                Node::Start(clock, _) if automaton.clock(clock) == Clock::Newest => Some(clock),
                _ => None,
            });
        let renewed = Vec::from_iter(renewed);
        let is_stale = |node: &mut NodeId| clock_of(node).is_some_and(|it| renewed.contains(&it));
        let stale = Vec::from_iter(waiting.extract_if(.., is_stale));
        let mut running = Vec::from_iter(waiting.iter().chain(&self.next).filter_map(clock_of));
        if PlantedFault::ClockNotReset.is_on() {
            running.extend(stale.iter().filter_map(clock_of));
        }
        running.sort_unstable();
        running.dedup();
        self.running = Some(running);
        for node in waiting {
            match automaton.nodes[node] {
                Node::Start(clock, body) if renewed.contains(&clock) || !self.is_running(clock) => {
                    self.demand(Interval, body);
                }
                _ => self.demand(Interval, node),
            }
        }
    }
}
