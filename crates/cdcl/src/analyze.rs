//! From a conflict to a learnt clause, and to the clauses that derive it by unit propagation.

use modecheck_model::certificate::ClauseId;
use modecheck_model::{BoolVar, IndexVec, Lit};
use modecheck_planted::PlantedFault;

use crate::assignment::Assignment;
use crate::branching::Activities;
use crate::clauses::{Arena, ClauseRef};

#[derive(Clone, Copy, Default, PartialEq)]
enum Mark {
    #[default]
    Unseen,
    /// It is in the clause, or is yet to be resolved away.
    Seen,
    /// The clause's other literals imply it.
    Implied,
    NotImplied,
    /// It is implied, and its reason is among the hints.
    Cited,
}

#[derive(Default)]
pub(crate) struct Analysis {
    /// The learnt clause. Its first literal is asserted, and its second has the next highest level.
    pub clause: Vec<Lit>,
    /// The reasons that lead from its negation to the conflict, in order.
    pub hints: Vec<ClauseId>,
    /// The reasons of the literals that were resolved away, the latest first.
    pub resolved: Vec<ClauseRef>,
    marks: IndexVec<BoolVar, Mark>,
    marked: Vec<BoolVar>,
    /// The literals of lower levels that the clause's own imply.
    dropped: Vec<Lit>,
    /// By level, the last analysis whose clause had a literal there.
    stamps: Vec<u64>,
    stamp: u64,
    /// For a depth-first search: a variable, its reason, and how much of that has been seen.
    path: Vec<(BoolVar, ClauseRef, usize)>,
}

impl Analysis {
    pub fn add_var(&mut self) {
        self.marks.push(Mark::Unseen);
    }

    /// Resolves a false clause up to the first unique implication point of the current level.
    /// Variables that are never branched on are resolved away at every level.
    pub fn learn(
        &mut self,
        conflict: &[Lit],
        arena: &Arena,
        assignment: &Assignment,
        activities: &mut Activities,
    ) {
        (self.marked.drain(..)).for_each(|var| self.marks[var] = Mark::Unseen);
        self.resolved.clear();
        self.clause.clear();
        self.clause.push(Lit::FALSE);
        self.dropped.clear();
        let (mut literals, mut open, mut unfolded) = (conflict, 0u32, 0);
        let mut trail = assignment.trail.iter().rev();
        self.clause[0] = loop {
            for &lit in literals {
                let (var, origin) = (lit.var(), assignment.origins[lit.var()]);
                if self.marks[var] != Mark::Unseen || origin.level == 0 {
                    continue;
                }
                self.mark(var, Mark::Seen);
                activities.bump(var);
                if origin.level == assignment.level() {
                    open += 1;
                } else if origin.reason.is_some() && activities.is_auxiliary(var) {
                    self.dropped.push(lit);
                } else {
                    self.clause.push(lit);
                }
            }
            if let Some(lit) = self.dropped.get(unfolded) {
                let reason = assignment.origins[lit.var()].reason;
                (literals, unfolded) = (
                    reason.map_or(&[][..], |it| arena.literals(it)),
                    unfolded + 1,
                );
                continue;
            }
            let latest = trail.find(|it| self.marks[it.var()] == Mark::Seen);
            let latest = *latest.expect("a conflict has a literal of the current level");
            open -= 1;
            let goes_on = open > 0 || activities.is_auxiliary(latest.var());
            match assignment.origins[latest.var()].reason.filter(|_| goes_on) {
                Some(reason) => {
                    self.resolved.push(reason);
                    literals = arena.literals(reason);
                }
                None => break !latest,
            }
        };
        self.minimize(arena, assignment);
        let others = 1..self.clause.len();
        if let Some(highest) = others.max_by_key(|&it| assignment.level_of(self.clause[it])) {
            self.clause.swap(1, highest);
        }
    }

    /// How many levels the clause spans.
    pub fn glue(&mut self, assignment: &Assignment) -> u32 {
        self.stamp += 1;
        self.stamps.resize(assignment.level() as usize + 1, 0);
        let is_new = |lit: &&Lit| {
            let stamp = &mut self.stamps[assignment.level_of(**lit) as usize];
            std::mem::replace(stamp, self.stamp) != self.stamp
        };
        self.clause.iter().filter(is_new).count() as u32
    }

    #[inline]
    fn mark(&mut self, var: BoolVar, mark: Mark) {
        self.marks[var] = mark;
        self.marked.push(var);
    }

    /// Drops the literals that the others imply.
    fn minimize(&mut self, arena: &Arena, assignment: &Assignment) {
        self.glue(assignment);
        let mut kept = 1;
        for index in 1..self.clause.len() {
            let lit = self.clause[index];
            if self.is_implied(lit.var(), arena, assignment) {
                self.dropped.push(lit);
            } else if !(PlantedFault::LostLiteral.is_on() && index == 2) {
                self.clause[kept] = lit;
                kept += 1;
            }
        }
        self.clause.truncate(kept);
    }

    fn is_implied(&mut self, var: BoolVar, arena: &Arena, assignment: &Assignment) -> bool {
        let Some(reason) = assignment.origins[var].reason else {
            return false;
        };
        let (mut var, mut reason, mut seen) = (var, reason, 0);
        loop {
            let Some(lit) = arena.literals(reason).get(seen) else {
                let Some(parent) = self.path.pop() else {
                    return true;
                };
                self.mark(var, Mark::Implied);
                (var, reason, seen) = parent;
                continue;
            };
            seen += 1;
            let (mark, origin) = (self.marks[lit.var()], assignment.origins[lit.var()]);
            if lit.var() == var || origin.level == 0 || matches!(mark, Mark::Seen | Mark::Implied) {
                continue;
            }
            self.path.push((var, reason, seen));
            // A level with no literal in the clause ends in a decision that is not in it either.
            let is_hopeful =
                mark == Mark::Unseen && self.stamps[origin.level as usize] == self.stamp;
            match origin.reason.filter(|_| is_hopeful) {
                Some(next) => (var, reason, seen) = (lit.var(), next, 0),
                None => break,
            }
        }
        while let Some((var, ..)) = self.path.pop() {
            if self.marks[var] == Mark::Unseen {
                self.mark(var, Mark::NotImplied);
            }
        }
        false
    }

    /// Lists the hints of the clause that was last learnt.
    pub fn cite(&mut self, conflict: ClauseId, arena: &Arena, assignment: &Assignment) {
        self.hints.clear();
        (self.dropped.iter()).for_each(|lit| self.marks[lit.var()] = Mark::Implied);
        for index in 0..self.dropped.len() {
            self.descend(self.dropped[index].var(), assignment);
            while let Some((_, reason, seen)) = self.path.last_mut() {
                *seen += 1;
                match arena.literals(*reason).get(*seen - 1) {
                    Some(lit) => self.descend(lit.var(), assignment),
                    None => {
                        self.hints.push(arena.id(*reason));
                        self.path.pop();
                    }
                }
            }
        }
        let resolved = self.resolved.iter().rev().map(|&it| arena.id(it));
        self.hints.extend(resolved.chain([conflict]));
    }

    #[inline]
    fn descend(&mut self, var: BoolVar, assignment: &Assignment) {
        if self.marks[var] == Mark::Implied
            && let Some(reason) = assignment.origins[var].reason
        {
            self.marks[var] = Mark::Cited;
            self.path.push((var, reason, 0));
        }
    }
}
