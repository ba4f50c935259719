//! Sharing the work among the searches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::explorer::{Care, Explorer, World};
use super::normal::{Id, Normal};
use super::paths::Found;
use super::work::{DEFAULT_WORK, Stop};

/// The positions of two searches from the start among all the searches.
const BOLD: usize = 0;
const CAREFUL: usize = 1;

/// From this many `U`s at once, an eager search joins in.
const LONG_TOUR: usize = 3;

pub(super) enum Outcome {
    Sat(Found),
    Unsat,
    Open,
}

struct Member {
    explorer: Explorer,
    /// Its work counts this many times, so that its share of all work is the inverse.
    weight: u64,
    /// How many searches for a loop it has begun.
    loops: u64,
}

/// The searches, which take turns so that each of them goes on for ever.
pub(super) struct Team<'a> {
    pub world: World<'a>,
    members: Vec<Member>,
    /// The unfinished members, by their weighted work so far.
    turns: BinaryHeap<Reverse<(u64, usize)>>,
    /// The depth up to which the formula's outline has no witness.
    scouted: usize,
}

impl<'a> Team<'a> {
    pub fn new(world: World<'a>) -> Self {
        Self {
            world,
            members: Vec::new(),
            turns: BinaryHeap::new(),
            scouted: 0,
        }
    }

    /// Nested `U`s make a large tableau. Their outline has a small one, and often gives the answer.
    /// `None` once it has led astray.
    fn scout(&mut self, outline: Id) -> Result<Option<Outcome>, Stop> {
        let mut scout = Explorer::new(Care::Bold, outline);
        let mut found = scout.begin(&mut self.world)?;
        while found.is_none() && !scout.is_done() && !scout.is_misled {
            found = scout.step(&mut self.world)?;
            self.scouted = scout.depth;
        }
        Ok(match found {
            Some(found) => Some(Outcome::Sat(found)),
            None if scout.is_misled => None,
            None if scout.refutes(&self.world)? => Some(Outcome::Unsat),
            None => Some(Outcome::Open),
        })
    }

    fn enlist(&mut self, explorer: Explorer, weight: u64) {
        self.turns.push(Reverse((0, self.members.len())));
        self.members.push(Member {
            explorer,
            weight,
            loops: 0,
        });
    }

    pub fn run(&mut self) -> Result<Outcome, Stop> {
        let &Normal { root, outline, .. } = self.world.normal;
        if let Some(outline) = outline
            && let Some(outcome) = self.scout(outline)?
        {
            return Ok(outcome);
        }
        self.enlist(Explorer::new(Care::Bold, root), 1);
        self.enlist(Explorer::new(Care::Careful, root), 8);
        let initial = self.world.tableau.initial_states(root)?;
        let states = &self.world.tableau.states;
        if initial
            .iter()
            .any(|&state| states[state].demands.next.len() >= LONG_TOUR)
        {
            self.enlist(Explorer::new(Care::Eager, root), 1);
        }
        for member in &mut self.members {
            if let Some(found) = member.explorer.begin(&mut self.world)? {
                return Ok(Outcome::Sat(found));
            }
        }
        while let Some(Reverse((used, index))) = self.turns.pop() {
            let before = self.world.work.done();
            if self.is_spare(index) {
                continue;
            }
            let explorer = &mut self.members[index].explorer;
            if let Some(found) = explorer.step(&mut self.world)? {
                return Ok(Outcome::Sat(found));
            }
            if explorer.refutes(&self.world)? {
                return Ok(Outcome::Unsat);
            }
            let (care, is_done) = (explorer.care, explorer.is_done());
            for anchor in std::mem::take(&mut explorer.anchors) {
                let member = &mut self.members[index];
                member.loops += 1;
                let weight = 2 * member.loops * member.weight;
                self.enlist(Explorer::around(care, anchor, &self.world), weight);
            }
            if self.members[BOLD].explorer.is_misled {
                self.members[CAREFUL].weight = 1;
            }
            if !is_done {
                let cost = (self.world.work.done() - before + 1) * self.members[index].weight;
                self.turns.push(Reverse((used.saturating_add(cost), index)));
            }
        }
        Ok(Outcome::Open)
    }

    /// A depth alone bounds the paths to a target well, but loops are too many: they get the
    /// default work.
    fn is_spare(&self, index: usize) -> bool {
        let (bold, world) = (&self.members[BOLD].explorer, &self.world);
        let is_needed = index == BOLD || (index == CAREFUL && bold.is_misled);
        let is_limited = world.max_depth.is_some() && !world.work.session.budget().is_timed();
        !is_needed && is_limited && bold.is_done() && world.work.done() > DEFAULT_WORK
    }

    /// The number of legs up to which every witness has been tried.
    pub fn depth(&self) -> usize {
        let explorers = || self.members.iter().map(|member| &member.explorer);
        let Some(Member {
            explorer: bold,
            loops,
            ..
        }) = self.members.get(BOLD)
        else {
            return self.scouted;
        };
        if !bold.is_misled && *loops == 0 {
            return bold.depth.max(self.scouted);
        }
        let careful = || explorers().filter(|explorer| explorer.care == Care::Careful);
        let unfinished = careful().filter(|explorer| !explorer.is_done());
        let reached = unfinished.map(|explorer| explorer.depth).min();
        let deepest = careful().map(|explorer| explorer.depth).max();
        reached.or(self.world.max_depth).or(deepest).unwrap_or(0)
    }
}
