//! What is assumed at a node of the search: facts, an order of waypoints, and dominations.
//!
//! Each assumption opens a *level*. A refutation records the levels that it rests on, so the search
//! can backjump over the others.

use fixedbitset::FixedBitSet;
use modecheck_model::certificate::Gap;
use modecheck_model::plan::{Fact, Plan};
use modecheck_model::{BlockId, ChoiceId, IndexVec, ModeId, RowId, WaypointId, index_vec};

/// A set of levels.
pub(super) type Reason = FixedBitSet;

/// `from` is not later than `to`.
struct Edge {
    from: WaypointId,
    to: WaypointId,
    level: usize,
}

/// These modes have run no longer at `first` than at `second`.
struct Domination {
    first: WaypointId,
    second: WaypointId,
    modes: Vec<ModeId>,
    level: usize,
}

/// What to restore on leaving a level.
struct Mark {
    facts: usize,
    visited: usize,
    edges: usize,
    dominations: usize,
    taken: usize,
    earlier: Option<Vec<FixedBitSet>>,
}

pub(super) struct Context<'p> {
    pub plan: &'p Plan,
    /// With the level of each.
    pub facts: Vec<(Fact, usize)>,
    /// The waypoints that take part, from waypoint 0 on. A position here is a waypoint's *slot*.
    pub visited: Vec<WaypointId>,
    slots: IndexVec<WaypointId, Option<usize>>,
    visit_levels: IndexVec<WaypointId, usize>,
    edges: Vec<Edge>,
    /// By slot, the slots that are not later.
    earlier: Vec<FixedBitSet>,
    dominations: Vec<Domination>,
    /// The choices made, with their options.
    pub taken: Vec<(ChoiceId, usize)>,
    is_taken: IndexVec<ChoiceId, bool>,
    marks: Vec<Mark>,
}

impl<'p> Context<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        let mut context = Self {
            plan,
            facts: Vec::new(),
            visited: Vec::new(),
            slots: index_vec![None; plan.parents.len()],
            visit_levels: index_vec![0; plan.parents.len()],
            edges: Vec::new(),
            earlier: Vec::new(),
            dominations: Vec::new(),
            taken: Vec::new(),
            is_taken: index_vec![false; plan.choices.len()],
            marks: Vec::new(),
        };
        context.visit(WaypointId::START);
        context.enforce(BlockId::ROOT);
        context
    }

    pub fn level(&self) -> usize {
        self.marks.len()
    }

    fn open_level(&mut self) {
        self.marks.push(Mark {
            facts: self.facts.len(),
            visited: self.visited.len(),
            edges: self.edges.len(),
            dominations: self.dominations.len(),
            taken: self.taken.len(),
            earlier: None,
        });
    }

    /// Withdraws the assumptions above `level`.
    pub fn return_to(&mut self, level: usize) {
        for mark in self.marks.drain(level..).rev() {
            self.facts.truncate(mark.facts);
            (self.visited.drain(mark.visited..)).for_each(|waypoint| self.slots[waypoint] = None);
            self.edges.truncate(mark.edges);
            self.dominations.truncate(mark.dominations);
            (self.taken.drain(mark.taken..)).for_each(|(choice, _)| self.is_taken[choice] = false);
            if let Some(earlier) = mark.earlier {
                self.earlier = earlier;
            }
            self.earlier.truncate(mark.visited);
        }
    }

    pub fn assume_option(&mut self, choice: ChoiceId, option: usize) {
        self.open_level();
        self.taken.push((choice, option));
        self.is_taken[choice] = true;
        self.enforce(self.plan.choices[choice][option]);
    }

    pub fn assume_fact(&mut self, fact: Fact) {
        self.open_level();
        self.facts.push((fact, self.level()));
    }

    pub fn assume_order(&mut self, earlier: WaypointId, later: WaypointId) {
        self.open_level();
        self.add_edge(earlier, later);
    }

    /// `modes` are in increasing order.
    pub fn assume_domination(&mut self, first: WaypointId, second: WaypointId, modes: Vec<ModeId>) {
        self.open_level();
        self.dominations.push(Domination {
            first,
            second,
            modes,
            level: self.level(),
        });
    }

    fn enforce(&mut self, block: BlockId) {
        for &fact in &self.plan.blocks[block] {
            self.facts.push((fact, self.level()));
            match fact {
                Fact::Visit(waypoint) => self.visit(waypoint),
                Fact::NotAfter(earlier, later) => self.add_edge(earlier, later),
                Fact::Same(waypoint) => self.add_edge(waypoint, self.plan.parents[waypoint]),
                _ => {}
            }
        }
    }

    fn visit(&mut self, waypoint: WaypointId) {
        let (slot, parent) = (self.visited.len(), self.plan.parents[waypoint]);
        let inherited = self.slots[parent].map(|slot| self.earlier[slot].clone());
        let mut earlier = inherited.unwrap_or_default();
        earlier.grow_and_insert(slot);
        self.earlier.push(earlier);
        self.note_edge(parent, waypoint);
        self.visited.push(waypoint);
        (self.slots[waypoint], self.visit_levels[waypoint]) = (Some(slot), self.level());
    }

    fn note_edge(&mut self, from: WaypointId, to: WaypointId) {
        let level = self.level();
        self.edges.push(Edge { from, to, level });
    }

    fn add_edge(&mut self, earlier: WaypointId, later: WaypointId) {
        self.note_edge(earlier, later);
        if let Some(mark) = self.marks.last_mut() {
            mark.earlier.get_or_insert_with(|| self.earlier.clone());
        }
        let (gained, later) = (self.earlier[self.slot(earlier)].clone(), self.slot(later));
        let after = self.earlier.iter_mut().filter(|set| set.contains(later));
        after.for_each(|set| set.union_with(&gained));
    }

    pub fn slot(&self, waypoint: WaypointId) -> usize {
        self.slots[waypoint].expect("the waypoint takes part")
    }

    pub fn is_visited(&self, waypoint: WaypointId) -> bool {
        self.slots[waypoint].is_some()
    }

    /// Whether both take part and `earlier` is known to be not later than `later`.
    pub fn precedes(&self, earlier: WaypointId, later: WaypointId) -> bool {
        let slots = self.slots[earlier].zip(self.slots[later]);
        slots.is_some_and(|(earlier, later)| self.earlier[later].contains(earlier))
    }

    pub fn is_undecided(&self, one: WaypointId, other: WaypointId) -> bool {
        self.is_visited(one)
            && self.is_visited(other)
            && !self.precedes(one, other)
            && !self.precedes(other, one)
    }

    pub fn is_totally_ordered(&self) -> bool {
        let mut all = self.visited.iter().enumerate();
        !all.any(|(slot, &w)| (self.visited[..slot].iter()).any(|&v| self.is_undecided(w, v)))
    }

    /// The choices in force that are not yet made, oldest first, with their levels.
    pub fn open_choices(&self) -> impl Iterator<Item = (ChoiceId, usize)> {
        self.facts.iter().filter_map(|&(fact, level)| match fact {
            Fact::Choice(choice) if !self.is_taken[choice] => Some((choice, level)),
            _ => None,
        })
    }

    /// The zone of a fact, if it holds all the way from `from` to `to`.
    pub fn zone_between(
        &self,
        fact: Fact,
        from: WaypointId,
        to: WaypointId,
    ) -> Option<&'p [RowId]> {
        let zone = match fact {
            Fact::From(owner, zone) if self.precedes(owner, from) => zone,
            Fact::Keep(owner, zone)
                if self.precedes(self.plan.parents[owner], from) && self.precedes(to, owner) =>
            {
                zone
            }
            _ => return None,
        };
        Some(&self.plan.zones[zone])
    }

    /// The rows that a fact puts on a waypoint.
    pub fn rows_at<'f>(&'f self, fact: &'f Fact, waypoint: WaypointId) -> Option<&'f [RowId]> {
        match fact {
            Fact::At(owner, zone) if *owner == waypoint => Some(&self.plan.zones[*zone]),
            Fact::Strictly(owner, row) | Fact::Meets(owner, row) if *owner == waypoint => {
                Some(std::slice::from_ref(row))
            }
            Fact::From(..) | Fact::Keep(..) => self.zone_between(*fact, waypoint, waypoint),
            _ => None,
        }
    }

    /// The first fact by which a row holds at a waypoint.
    pub fn source_of_row(&self, waypoint: WaypointId, row: RowId) -> Option<usize> {
        let has_row = |rows: &[RowId]| rows.binary_search(&row).is_ok();
        (self.facts.iter()).position(|(fact, _)| self.rows_at(fact, waypoint).is_some_and(has_row))
    }

    /// The fact by which a row holds strictly at a waypoint.
    pub fn source_of_strict_row(&self, waypoint: WaypointId, row: RowId) -> Option<usize> {
        let strict = Fact::Strictly(waypoint, row);
        self.facts.iter().position(|(fact, _)| *fact == strict)
    }

    /// The level at which a domination showed the gap not to be negative.
    pub fn domination(&self, gap: Gap) -> Option<usize> {
        let found = self.dominations.iter().find(|it| {
            (it.first, it.second) == (gap.from, gap.to) && it.modes.binary_search(&gap.mode).is_ok()
        });
        found.map(|it| it.level)
    }

    pub fn explain_visit(&self, waypoint: WaypointId, reason: &mut Reason) {
        reason.grow_and_insert(self.visit_levels[waypoint]);
    }

    /// Adds why the fact at this index applies from `from` to `to`.
    pub fn explain_fact(
        &self,
        index: usize,
        from: WaypointId,
        to: WaypointId,
        reason: &mut Reason,
    ) {
        let (fact, level) = self.facts[index];
        reason.grow_and_insert(level);
        match fact {
            Fact::From(owner, _) => self.explain_order(owner, from, reason),
            Fact::Keep(owner, _) => {
                self.explain_order(self.plan.parents[owner], from, reason);
                self.explain_order(to, owner, reason);
            }
            _ => {}
        }
    }

    /// Adds the levels of a path of edges from `earlier` to `later`, preferring the oldest edges.
    pub fn explain_order(&self, earlier: WaypointId, later: WaypointId, reason: &mut Reason) {
        self.explain_visit(earlier, reason);
        self.explain_visit(later, reason);
        let mut reached_by: Vec<Option<&Edge>> = vec![None; self.visited.len()];
        let is_reached = |reached_by: &[Option<&Edge>], waypoint| {
            waypoint == earlier || reached_by[self.slot(waypoint)].is_some()
        };
        let on_the_way =
            |edge: &&Edge| self.precedes(earlier, edge.from) && self.precedes(edge.to, later);
        let edges: Vec<&Edge> = self.edges.iter().filter(on_the_way).collect();
        while !is_reached(&reached_by, later) {
            let outward = edges.iter().find(|edge| {
                is_reached(&reached_by, edge.from) && !is_reached(&reached_by, edge.to)
            });
            let edge = outward.expect("the order is the closure of its edges");
            reached_by[self.slot(edge.to)] = Some(edge);
        }
        let mut waypoint = later;
        while let Some(edge) = reached_by[self.slot(waypoint)] {
            reason.grow_and_insert(edge.level);
            waypoint = edge.from;
        }
    }

    /// Every level, for a refutation that comes with no multipliers.
    pub fn all_levels(&self) -> Reason {
        (0..=self.level()).collect()
    }
}
