//! What is known at a node of a refutation.

use modecheck_model::plan::{Escape, Fact, Plan};
use rustc_hash::FxHashSet;

use super::order::Order;
use super::{Checked, Fault, require};

/// A stretch of a run.
#[derive(Clone, Copy)]
pub(super) enum Place {
    At(usize),
    /// From one waypoint to a later one, both included.
    Between(usize, usize),
    /// From a waypoint on.
    After(usize),
    /// From the last waypoint on.
    Finally,
    /// A visit of a goal, after the last waypoint.
    Goal(usize),
}

/// `(v, w, mode)`: the mode has run no longer at `v` than at `w`.
pub(super) type Domination = (usize, usize, usize);

/// The lengths of the context's stacks.
#[derive(Clone, Copy)]
pub(super) struct Mark([usize; 4]);

/// A row that holds at a waypoint by itself, and whether it does so strictly.
pub(super) type LoneRow = (usize, bool);

/// The facts in force, the preorder and the dominations.
pub(super) struct Context<'a> {
    plan: &'a Plan,
    pub order: Order,
    /// The blocks in force, in turn and as flags.
    blocks: (Vec<usize>, Vec<bool>),
    dominations: (Vec<Domination>, FxHashSet<Domination>),
    visited: Vec<usize>,
    /// The facts in force that have a zone, with it, and the same facts by zone.
    zoned: (Vec<(usize, Fact)>, Vec<Vec<Fact>>),
    /// For each row, the plan's zones that have it.
    zones_with: Vec<Vec<usize>>,
    /// The waypoints of the lone rows in turn, and those rows by waypoint.
    lone: (Vec<usize>, Vec<Vec<LoneRow>>),
    /// How many facts in force name each choice, and each goal.
    pub choices: Vec<usize>,
    pub goals: Vec<usize>,
    pub escapes: Vec<(Escape, usize)>,
    pub falsehoods: usize,
}

impl<'a> Context<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let mut zones_with = vec![Vec::new(); plan.rows.len()];
        for (zone, rows) in plan.zones.iter().enumerate() {
            rows.iter().for_each(|&row| zones_with[row].push(zone));
        }
        Self {
            plan,
            order: Order::new(plan.parents.len()),
            blocks: (Vec::new(), vec![false; plan.blocks.len()]),
            dominations: Default::default(),
            visited: vec![0],
            zoned: (Vec::new(), vec![Vec::new(); plan.zones.len()]),
            zones_with,
            lone: (Vec::new(), vec![Vec::new(); plan.parents.len()]),
            choices: vec![0; plan.choices.len()],
            goals: vec![0; plan.goals],
            escapes: Vec::new(),
            falsehoods: 0,
        }
    }

    /// Puts a block in force.
    pub fn enter(&mut self, block: usize) {
        if std::mem::replace(&mut self.blocks.1[block], true) {
            return;
        }
        self.blocks.0.push(block);
        for &fact in &self.plan.blocks[block] {
            if let Some(zone) = zone_of(fact) {
                self.zoned.0.push((zone, fact));
                self.zoned.1[zone].push(fact);
            }
            match fact {
                Fact::Visit(w) => {
                    self.visited.push(w);
                    self.order.add(self.plan.parents[w], w, &[w]);
                }
                Fact::Same(w) => self.assume(w, self.plan.parents[w]),
                Fact::NotAfter(v, w) => self.assume(v, w),
                Fact::Strictly(w, row) => self.assume_row(w, (row, true)),
                Fact::Meets(w, row) => self.assume_row(w, (row, false)),
                Fact::Goal(goal, _) => self.goals[goal] += 1,
                Fact::Choice(choice) => self.choices[choice] += 1,
                Fact::Escape(how, zone) => self.escapes.push((how, zone)),
                Fact::False => self.falsehoods += 1,
                Fact::At(..) | Fact::From(..) | Fact::Keep(..) | Fact::Weakened(_) => {}
            }
        }
    }

    /// Adds `v ≼ w`.
    pub fn assume(&mut self, v: usize, w: usize) {
        self.order.add(v, w, &self.visited);
    }

    pub fn assume_row(&mut self, w: usize, row: LoneRow) {
        self.lone.0.push(w);
        self.lone.1[w].push(row);
    }

    pub fn dominate(&mut self, domination: Domination) {
        if self.dominations.1.insert(domination) {
            self.dominations.0.push(domination);
        }
    }

    pub fn mark(&self) -> Mark {
        let (blocks, dominations) = (self.blocks.0.len(), self.dominations.0.len());
        Mark([blocks, dominations, self.lone.0.len(), self.order.mark()])
    }

    /// Forgets all that was added since the mark.
    pub fn undo(&mut self, Mark([blocks, dominations, lone, order]): Mark) {
        self.order.undo(order);
        for w in self.lone.0.drain(lone..) {
            self.lone.1[w].pop();
        }
        for domination in self.dominations.0.drain(dominations..) {
            self.dominations.1.remove(&domination);
        }
        for block in self.blocks.0.drain(blocks..) {
            self.blocks.1[block] = false;
            for &fact in &self.plan.blocks[block] {
                if let Some(zone) = zone_of(fact) {
                    self.zoned.0.pop();
                    self.zoned.1[zone].pop();
                }
                match fact {
                    Fact::Visit(_) => _ = self.visited.pop(),
                    Fact::Goal(goal, _) => self.goals[goal] -= 1,
                    Fact::Choice(choice) => self.choices[choice] -= 1,
                    Fact::Escape(..) => _ = self.escapes.pop(),
                    Fact::False => self.falsehoods -= 1,
                    _ => {}
                }
            }
        }
    }

    /// The waypoint must be visited. Just those that are come after waypoint 0.
    pub fn visited(&self, w: usize) -> Checked {
        let visited = w < self.plan.parents.len() && self.order.le(0, w);
        require(visited, Fault::NotInForce("waypoint", w))
    }

    /// Whether the mode is known to have run no longer at `v` than at `w`.
    pub fn no_longer(&self, (v, w, mode): Domination) -> bool {
        self.order.le(v, w) || self.dominations.1.contains(&(v, w, mode))
    }

    /// Whether the fact's zone holds throughout the place.
    fn covers(&self, fact: Fact, place: Place) -> bool {
        let le = |v, w| self.order.le(v, w);
        match (fact, place) {
            (Fact::At(u, _), Place::At(w)) => u == w,
            (Fact::From(u, _), Place::At(v) | Place::Between(v, _) | Place::After(v)) => le(u, v),
            (Fact::From(..), Place::Finally | Place::Goal(_)) => true,
            (Fact::Keep(..), Place::At(w)) => self.covers(fact, Place::Between(w, w)),
            (Fact::Keep(u, _), Place::Between(v, w)) => le(self.plan.parents[u], v) && le(w, u),
            (Fact::Goal(goal, _), Place::Goal(visited)) => goal == visited,
            _ => false,
        }
    }

    /// The zones that hold throughout the place.
    pub fn zones(&self, place: Place) -> Vec<usize> {
        let covering = self.zoned.0.iter().filter(|it| self.covers(it.1, place));
        covering.map(|&(zone, _)| zone).collect()
    }

    pub fn lone_rows(&self, place: Place) -> &[LoneRow] {
        match place {
            Place::At(w) => &self.lone.1[w],
            _ => &[],
        }
    }

    /// Whether the row holds throughout the place. Searches the shorter of two lists.
    pub fn holds(&self, row: usize, place: Place) -> bool {
        let in_a_zone = match self.zones_with.get(row) {
            Some(zones) if zones.len() <= self.zoned.0.len() => {
                let mut facts = zones.iter().flat_map(|&zone| &self.zoned.1[zone]);
                facts.any(|&fact| self.covers(fact, place))
            }
            _ => self.zoned.0.iter().any(|&(zone, fact)| {
                self.covers(fact, place) && self.plan.zones[zone].binary_search(&row).is_ok()
            }),
        };
        in_a_zone || self.lone_rows(place).iter().any(|lone| lone.0 == row)
    }
}

fn zone_of(fact: Fact) -> Option<usize> {
    use Fact::{At, From, Goal, Keep};
    match fact {
        At(_, zone) | From(_, zone) | Keep(_, zone) | Goal(_, zone) => Some(zone),
        _ => None,
    }
}
