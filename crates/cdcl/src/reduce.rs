//! Deleting the learnt clauses that have been of least use.

use modecheck_model::Lit;
use modecheck_model::certificate::ClauseId;

use crate::assignment::Assignment;
use crate::clauses::{Arena, ClauseRef, Clauses};

/// A learnt clause that spans up to this many levels is never deleted.
const KEPT_GLUE: u32 = 2;
/// How many other learnt clauses there may be at first, and how many more after each deletion.
const FIRST_LIMIT: usize = 2000;
const GROWTH: usize = 100;
/// Each learnt clause makes all earlier uses count this much less.
const DECAY: f32 = 0.999;

pub(crate) struct Reducer {
    /// How many clauses may be deleted.
    candidates: usize,
    limit: usize,
    increment: f32,
}

impl Reducer {
    pub fn new() -> Self {
        Self {
            candidates: 0,
            limit: FIRST_LIMIT,
            increment: 1.0,
        }
    }

    pub fn note_learnt(&mut self, clause: ClauseRef, arena: &mut Arena) {
        self.candidates += usize::from(arena.glue(clause) > KEPT_GLUE);
        self.bump(clause, arena);
        self.increment /= DECAY;
        if self.increment > 1e20 {
            self.increment *= 1e-20;
            for clause in Vec::from_iter(arena.all()) {
                arena.set_activity(clause, arena.activity(clause) * 1e-20);
            }
        }
    }

    #[inline]
    pub fn bump(&self, clause: ClauseRef, arena: &mut Arena) {
        arena.set_activity(clause, arena.activity(clause) + self.increment);
    }

    pub fn is_due(&self) -> bool {
        self.candidates >= self.limit
    }

    /// Deletes the less active half of the candidates, and all clauses that are true for good.
    /// Returns their numbers.
    pub fn reduce(&mut self, clauses: &mut Clauses, assignment: &mut Assignment) -> Vec<ClauseId> {
        let old = clauses.take_all();
        let is_candidate = |clause: &ClauseRef| old.glue(*clause) > KEPT_GLUE;
        let mut scores = Vec::from_iter(old.all().filter(is_candidate).map(|it| old.activity(it)));
        let middle = scores.len() / 2;
        let median = *scores.select_nth_unstable_by(middle, f32::total_cmp).1;
        let (mut deleted, mut candidates) = (Vec::new(), 0);
        let mut moved_reasons = Vec::new();
        for clause in old.all() {
            let literals = old.literals(clause);
            let is_implied = |lit: &&Lit| {
                let origin = assignment.origins[lit.var()];
                assignment.is_true(**lit) && origin.level > 0 && origin.reason == Some(clause)
            };
            let implied = literals[..2].iter().find(is_implied);
            let is_idle = is_candidate(&clause) && old.activity(clause) <= median;
            if implied.is_none() && (is_idle || literals.iter().any(|&it| assignment.is_fixed(it)))
            {
                deleted.push(old.id(clause));
                continue;
            }
            candidates += usize::from(is_candidate(&clause));
            let moved = clauses.add(literals, old.id(clause), old.glue(clause));
            clauses.arena.set_activity(moved, old.activity(clause));
            moved_reasons.extend(implied.map(|lit| (lit.var(), moved)));
        }
        for (var, reason) in moved_reasons {
            assignment.origins[var].reason = Some(reason);
        }
        self.candidates = candidates;
        self.limit = (self.limit + GROWTH).max(candidates + candidates / 2);
        deleted
    }
}
