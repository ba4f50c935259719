//! What is known at a node of a refutation.

use modecheck_model::certificate::Gap;
use modecheck_model::plan::{Escape, Fact, Plan};
use modecheck_model::{BlockId, ChoiceId, GoalId, IndexVec, RowId, WaypointId, ZoneId, index_vec};
use rustc_hash::FxHashSet;

use super::order::Order;
use super::{Checked, Violation, require};

/// A stretch of a run.
#[derive(Clone, Copy)]
pub(super) enum Stretch {
    At(WaypointId),
    /// From one waypoint to a later one, both included.
    Between(WaypointId, WaypointId),
    /// From a waypoint on.
    After(WaypointId),
    /// From the last waypoint on.
    Finally,
    /// A visit of a goal, after the last waypoint.
    Goal(GoalId),
}

/// The lengths of the context's stacks.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    blocks: usize,
    dominations: usize,
    lone_rows: usize,
    order: usize,
}

/// A row that holds at a waypoint without being in a zone there, and whether it does so strictly.
pub(super) type LoneRow = (RowId, bool);

/// The facts in force, the preorder and the dominations.
pub(super) struct NodeContext<'a> {
    plan: &'a Plan,
    pub order: Order,
    /// The blocks in force, oldest first.
    blocks: Vec<BlockId>,
    is_in_force: IndexVec<BlockId, bool>,
    /// The gaps that are proved not to be negative, as a stack and as a set.
    dominations: (Vec<Gap>, FxHashSet<Gap>),
    visited: Vec<WaypointId>,
    /// The facts in force that have a zone, with it.
    zoned: Vec<(ZoneId, Fact)>,
    facts_of_zone: IndexVec<ZoneId, Vec<Fact>>,
    /// For each row, the plan's zones that have it.
    zones_with: IndexVec<RowId, Vec<ZoneId>>,
    lone_rows: IndexVec<WaypointId, Vec<LoneRow>>,
    /// The waypoint of each lone row, oldest first.
    lone_trail: Vec<WaypointId>,
    /// How many facts in force name each choice, and each goal.
    pub choices: IndexVec<ChoiceId, usize>,
    pub goals: IndexVec<GoalId, usize>,
    pub escapes: Vec<(Escape, ZoneId)>,
    pub falsehoods: usize,
}

impl<'a> NodeContext<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let mut zones_with = index_vec![Vec::new(); plan.rows.len()];
        for (zone, rows) in plan.zones.iter_enumerated() {
            rows.iter().for_each(|&row| zones_with[row].push(zone));
        }
        Self {
            plan,
            order: Order::new(plan.parents.len()),
            blocks: Vec::new(),
            is_in_force: index_vec![false; plan.blocks.len()],
            dominations: Default::default(),
            visited: vec![WaypointId::START],
            zoned: Vec::new(),
            facts_of_zone: index_vec![Vec::new(); plan.zones.len()],
            zones_with,
            lone_rows: index_vec![Vec::new(); plan.parents.len()],
            lone_trail: Vec::new(),
            choices: index_vec![0; plan.choices.len()],
            goals: index_vec![0; plan.goals],
            escapes: Vec::new(),
            falsehoods: 0,
        }
    }

    /// Puts a block in force.
    pub fn enter(&mut self, block: BlockId) {
        if std::mem::replace(&mut self.is_in_force[block], true) {
            return;
        }
        self.blocks.push(block);
        for &fact in &self.plan.blocks[block] {
            if let Some(zone) = zone_of(fact) {
                self.zoned.push((zone, fact));
                self.facts_of_zone[zone].push(fact);
            }
            match fact {
                Fact::Visit(w) => {
                    self.visited.push(w);
                    self.order.add(self.plan.parents[w], w, &[w]);
                }
                Fact::Same(w) => self.assume(w, self.plan.parents[w]),
                Fact::NotAfter(v, w) => self.assume(v, w),
                Fact::Strictly(w, row) => self.assume_row(w, (row, true)),
                Fact::Goal(goal, _) => self.goals[goal] += 1,
                Fact::Choice(choice) => self.choices[choice] += 1,
                Fact::Escape(how, zone) => self.escapes.push((how, zone)),
                Fact::False => self.falsehoods += 1,
                Fact::At(..) | Fact::From(..) | Fact::Keep(..) | Fact::Weakened(_) => {}
            }
        }
    }

    pub fn is_in_force(&self, block: BlockId) -> bool {
        self.is_in_force[block]
    }

    /// Adds `v ≼ w`.
    pub fn assume(&mut self, v: WaypointId, w: WaypointId) {
        self.order.add(v, w, &self.visited);
    }

    pub fn assume_row(&mut self, w: WaypointId, row: LoneRow) {
        self.lone_trail.push(w);
        self.lone_rows[w].push(row);
    }

    pub fn dominate(&mut self, domination: Gap) {
        if self.dominations.1.insert(domination) {
            self.dominations.0.push(domination);
        }
    }

    pub fn mark(&self) -> Checkpoint {
        Checkpoint {
            blocks: self.blocks.len(),
            dominations: self.dominations.0.len(),
            lone_rows: self.lone_trail.len(),
            order: self.order.mark(),
        }
    }

    /// Forgets all that was added since the mark.
    pub fn undo(&mut self, mark: Checkpoint) {
        self.order.undo(mark.order);
        for w in self.lone_trail.drain(mark.lone_rows..) {
            self.lone_rows[w].pop();
        }
        for domination in self.dominations.0.drain(mark.dominations..) {
            self.dominations.1.remove(&domination);
        }
        for block in self.blocks.drain(mark.blocks..) {
            self.is_in_force[block] = false;
            for &fact in &self.plan.blocks[block] {
                if let Some(zone) = zone_of(fact) {
                    self.zoned.pop();
                    self.facts_of_zone[zone].pop();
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

    /// Fails unless the waypoint is visited, which it is exactly when `0 ≼ w`.
    pub fn visited(&self, w: WaypointId) -> Checked {
        let visited = w < self.plan.parents.len() && self.order.le(WaypointId::START, w);
        require(visited, Violation::NotInForce("waypoint", w.index()))
    }

    /// Whether the gap is known not to be negative.
    pub fn is_non_negative(&self, gap: Gap) -> bool {
        self.order.le(gap.from, gap.to) || self.dominations.1.contains(&gap)
    }

    /// Whether the fact's zone holds throughout the stretch.
    fn covers(&self, fact: Fact, stretch: Stretch) -> bool {
        let le = |v, w| self.order.le(v, w);
        match (fact, stretch) {
            (Fact::At(u, _), Stretch::At(w)) => u == w,
            (Fact::From(u, _), Stretch::At(v) | Stretch::Between(v, _) | Stretch::After(v)) => {
                le(u, v)
            }
            (Fact::From(..), Stretch::Finally | Stretch::Goal(_)) => true,
            (Fact::Keep(..), Stretch::At(w)) => self.covers(fact, Stretch::Between(w, w)),
            (Fact::Keep(u, _), Stretch::Between(v, w)) => le(self.plan.parents[u], v) && le(w, u),
            (Fact::Goal(goal, _), Stretch::Goal(visited)) => goal == visited,
            _ => false,
        }
    }

    /// The zones that hold throughout the stretch.
    pub fn zones(&self, stretch: Stretch) -> Vec<ZoneId> {
        let covering = self.zoned.iter().filter(|it| self.covers(it.1, stretch));
        covering.map(|&(zone, _)| zone).collect()
    }

    pub fn lone_rows(&self, stretch: Stretch) -> &[LoneRow] {
        match stretch {
            Stretch::At(w) => &self.lone_rows[w],
            _ => &[],
        }
    }

    /// Whether the row holds throughout the stretch. Searches the shorter of two lists.
    pub fn holds(&self, row: RowId, stretch: Stretch) -> bool {
        let in_a_zone = match self.zones_with.get(row) {
            Some(zones) if zones.len() <= self.zoned.len() => {
                let mut facts = zones.iter().flat_map(|&zone| &self.facts_of_zone[zone]);
                facts.any(|&fact| self.covers(fact, stretch))
            }
            _ => self.zoned.iter().any(|&(zone, fact)| {
                self.covers(fact, stretch) && self.plan.zones[zone].binary_search(&row).is_ok()
            }),
        };
        in_a_zone || self.lone_rows(stretch).iter().any(|lone| lone.0 == row)
    }
}

fn zone_of(fact: Fact) -> Option<ZoneId> {
    use Fact::{At, From, Goal, Keep};
    match fact {
        At(_, zone) | From(_, zone) | Keep(_, zone) | Goal(_, zone) => Some(zone),
        _ => None,
    }
}
