//! The sides of a disjunction share their waypoints and goals.
//!
//! A witness needs only one side, so waypoints of different sides need no order, and one set of
//! symbols serves them all. Each side takes the children of the current waypoint, and the goals,
//! from the same position on. If a solver switches on several sides, it only asks for more.

use std::cmp::Reverse;

use super::{Built, Guarded, TreeBuilder, Waypoint, WaypointId};
use crate::normal::Normal::{self, All, Any};
use crate::term::Prop;

/// A waypoint's children, and how many of them are taken.
#[derive(Default)]
pub(super) struct Children {
    all: Vec<WaypointId>,
    taken: usize,
}

impl<'a> TreeBuilder<'_, 'a> {
    /// Builds each operand of `&` or `|`, with the guard under which it must hold. Operands may add
    /// children to `here`, and to no other waypoint that is there already.
    pub(super) fn operands(
        &mut self,
        here: Option<WaypointId>,
        guard: &Prop,
        junction: &'a Normal<'a>,
        mut build: impl FnMut(&mut Self, &Prop, &'a Normal<'a>) -> Built,
    ) -> Built {
        match junction {
            All(parts) => {
                let mut parts = Vec::from_iter(parts);
                // The largest subtrees of all sides then fall on one another.
                if self.open_disjunctions > 0 {
                    parts.sort_by_cached_key(|part| Reverse(part.subformulas().count()));
                }
                parts
                    .into_iter()
                    .try_for_each(|part| build(self, guard, part))
            }
            Any(parts) => {
                let chosen = self.script.choice(guard, parts.len());
                let (first, mut last) = (self.taken(here), self.taken(here));
                self.open_disjunctions += 1;
                for (guard, part) in chosen.iter().zip(parts) {
                    self.set_taken(here, first);
                    build(self, guard, part)?;
                    let taken = self.taken(here);
                    last = (last.0.max(taken.0), last.1.max(taken.1));
                }
                self.open_disjunctions -= 1;
                self.set_taken(here, last);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// How many children of `here`, and how many goals, are taken.
    fn taken(&self, here: Option<WaypointId>) -> (usize, usize) {
        let children = here.map_or(0, |here| self.children[here].taken);
        (children, self.goals_taken)
    }

    fn set_taken(&mut self, here: Option<WaypointId>, (children, goals): (usize, usize)) {
        if let Some(here) = here {
            self.children[here].taken = children;
        }
        self.goals_taken = goals;
    }

    pub(super) fn new_waypoint(&mut self, parent: WaypointId) -> WaypointId {
        self.children.push(Children::default());
        self.tree.waypoints.push(Waypoint::after(parent))
    }

    /// Takes a child of `parent`. Under `guard`, time passes on the way to it only if `moves`.
    pub(super) fn waypoint(
        &mut self,
        parent: WaypointId,
        guard: &Prop,
        moves: &Prop,
        kept: impl IntoIterator<Item = Guarded<'a>>,
    ) -> WaypointId {
        let position = self.children[parent].taken;
        if position == self.children[parent].all.len() {
            let new = self.new_waypoint(parent);
            self.children[parent].all.push(new);
        }
        let child = self.children[parent].all[position];
        self.children[parent].taken += 1;
        self.children[child].taken = 0;
        let waypoint = &mut self.tree.waypoints[child];
        waypoint.uses.push((guard.clone(), moves.clone()));
        waypoint.kept.extend(kept);
        child
    }

    pub(super) fn add_goal(&mut self, sets: Vec<Guarded<'a>>) {
        match self.tree.goals.get_mut(self.goals_taken) {
            Some(shared) => shared.extend(sets),
            None => self.tree.goals.push(sets),
        }
        self.goals_taken += 1;
    }
}
