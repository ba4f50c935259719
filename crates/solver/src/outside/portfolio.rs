//! A portfolio: several searches that take turns, by the work that each has done.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::explorer::{Explorer, Strategy, World};
use super::normal::{Id, Normal};
use super::paths::Found;
use super::work::{DEFAULT_WORK, Stop};

/// The positions among the members of the two searches that every portfolio has.
const APPROXIMATE: usize = 0;
const EXACT: usize = 1;

/// From this many `U`s at once, a greedy search is added.
const LONG_TOUR: usize = 3;

pub(super) enum PortfolioResult {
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

/// The searches, which take turns so that none is starved.
pub(super) struct Portfolio<'a> {
    pub world: World<'a>,
    members: Vec<Member>,
    /// The unfinished members, by their weighted work so far.
    turns: BinaryHeap<Reverse<(u64, usize)>>,
    /// The depth up to which the formula's abstraction has no witness.
    abstract_depth: usize,
}

impl<'a> Portfolio<'a> {
    pub fn new(world: World<'a>) -> Self {
        Self {
            world,
            members: Vec::new(),
            turns: BinaryHeap::new(),
            abstract_depth: 0,
        }
    }

    /// Searches the abstraction, whose tableau is much smaller if `U`s are nested. `None` if it
    /// found a spurious path, so that the formula itself must be searched.
    fn search_abstraction(&mut self, abstraction: Id) -> Result<Option<PortfolioResult>, Stop> {
        let mut search = Explorer::new(Strategy::Approximate, abstraction);
        let mut found = search.begin(&mut self.world)?;
        while found.is_none() && !search.is_done() && !search.has_spurious {
            found = search.step(&mut self.world)?;
            self.abstract_depth = search.depth;
        }
        Ok(match found {
            Some(found) => Some(PortfolioResult::Sat(found)),
            None if search.has_spurious => None,
            None if search.refutes(&self.world)? => Some(PortfolioResult::Unsat),
            None => Some(PortfolioResult::Open),
        })
    }

    fn add(&mut self, explorer: Explorer, weight: u64) {
        self.turns.push(Reverse((0, self.members.len())));
        self.members.push(Member {
            explorer,
            weight,
            loops: 0,
        });
    }

    pub fn run(&mut self) -> Result<PortfolioResult, Stop> {
        let &Normal {
            root, abstraction, ..
        } = self.world.normal;
        if let Some(abstraction) = abstraction
            && let Some(result) = self.search_abstraction(abstraction)?
        {
            return Ok(result);
        }
        log::debug!("starting the approximate and the exact search");
        self.add(Explorer::new(Strategy::Approximate, root), 1);
        self.add(Explorer::new(Strategy::Exact, root), 8);
        let initial = self.world.tableau.initial_states(root)?;
        let states = &self.world.tableau.states;
        if (initial.iter()).any(|&state| states[state].demands.next.len() >= LONG_TOUR) {
            self.add(Explorer::new(Strategy::Greedy, root), 1);
        }
        for member in &mut self.members {
            if let Some(found) = member.explorer.begin(&mut self.world)? {
                return Ok(PortfolioResult::Sat(found));
            }
        }
        while let Some(Reverse((used, index))) = self.turns.pop() {
            let before = self.world.work.done();
            if self.should_drop(index) {
                continue;
            }
            let explorer = &mut self.members[index].explorer;
            if let Some(found) = explorer.step(&mut self.world)? {
                return Ok(PortfolioResult::Sat(found));
            }
            if explorer.refutes(&self.world)? {
                return Ok(PortfolioResult::Unsat);
            }
            let (strategy, is_done) = (explorer.strategy, explorer.is_done());
            for anchor in std::mem::take(&mut explorer.anchors) {
                let member = &mut self.members[index];
                member.loops += 1;
                let weight = 2 * member.loops * member.weight;
                self.add(Explorer::for_loop(strategy, anchor, &self.world), weight);
            }
            if self.members[APPROXIMATE].explorer.has_spurious {
                self.members[EXACT].weight = 1;
            }
            if !is_done {
                let cost = (self.world.work.done() - before + 1) * self.members[index].weight;
                self.turns.push(Reverse((used.saturating_add(cost), index)));
            }
        }
        Ok(PortfolioResult::Open)
    }

    /// Whether to drop this search. With a limit on depth and none on time, the searches for loops
    /// would take far too long, so all that the verdict does not need end after the default work.
    fn should_drop(&self, index: usize) -> bool {
        let (approximate, world) = (&self.members[APPROXIMATE].explorer, &self.world);
        let is_needed = index == APPROXIMATE || (index == EXACT && approximate.has_spurious);
        let is_limited = world.max_depth.is_some() && !world.work.session.budget().is_timed();
        !is_needed && is_limited && approximate.is_done() && world.work.done() > DEFAULT_WORK
    }

    /// The number of legs up to which every witness has been tried.
    pub fn depth(&self) -> usize {
        let explorers = || self.members.iter().map(|member| &member.explorer);
        let Some(first) = self.members.get(APPROXIMATE) else {
            return self.abstract_depth;
        };
        if !first.explorer.has_spurious && first.loops == 0 {
            return first.explorer.depth.max(self.abstract_depth);
        }
        let exact = || explorers().filter(|explorer| explorer.strategy == Strategy::Exact);
        let unfinished = exact().filter(|explorer| !explorer.is_done());
        let reached = unfinished.map(|explorer| explorer.depth).min();
        let deepest = exact().map(|explorer| explorer.depth).max();
        reached.or(self.world.max_depth).or(deepest).unwrap_or(0)
    }
}
