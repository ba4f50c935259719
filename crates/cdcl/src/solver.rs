//! The main loop: propagate, then learn from a conflict or decide.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::mem;

use modecheck_model::certificate::{ClauseId, StepWriter};
use modecheck_model::{BoolVar, Lit};
use modecheck_planted::PlantedFault;

use crate::analyze::Analysis;
use crate::assignment::Assignment;
use crate::branching::Activities;
use crate::clauses::Clauses;
use crate::propagate::propagate;
use crate::reduce::Reducer;
use crate::restarts::Restarts;
use crate::{Branching, Conflict, Theory};

/// A conflict of the theory with up to this many literals is kept as a learnt clause.
const SHORT_LEMMA: usize = 8;
/// How many deletions make one step of the proof.
const DELETIONS_PER_STEP: usize = 64;

/// Where a search stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The clauses have no solution in the theory. The proof ends in the empty clause.
    Refuted,
    /// No variable is left to branch on, and neither the clauses nor the theory object.
    Assigned,
    /// The limit on conflicts was reached.
    Paused,
}

/// Clauses, and the state of the search for a solution.
pub struct Solver<T> {
    /// What the variables mean.
    pub theory: T,
    /// Where each learnt clause goes, if a proof is kept.
    pub proof: Option<StepWriter>,
    clauses: Clauses,
    assignment: Assignment,
    activities: Activities,
    analysis: Analysis,
    restarts: Restarts,
    reducer: Reducer,
    /// Clauses that came while some literals were decided.
    waiting: VecDeque<(Vec<Lit>, ClauseId)>,
    /// The literals of the clause at hand.
    literals: Vec<Lit>,
    /// How much of level 0 the proof has as unit clauses.
    proved_units: usize,
    /// Clauses that the proof has yet to delete.
    obsolete: Vec<ClauseId>,
    conflicts: u64,
    is_refuted: bool,
}

impl<T: Theory> Solver<T> {
    /// A solver with no variables.
    pub fn new(theory: T, proof: Option<StepWriter>) -> Self {
        Self {
            theory,
            proof,
            clauses: Clauses::default(),
            assignment: Assignment::default(),
            activities: Activities::new(),
            analysis: Analysis::default(),
            restarts: Restarts::default(),
            reducer: Reducer::new(),
            waiting: VecDeque::new(),
            literals: Vec::new(),
            proved_units: 0,
            obsolete: Vec::new(),
            conflicts: 0,
            is_refuted: false,
        }
    }

    /// Adds a variable, which is not branched on.
    pub fn add_var(&mut self) -> BoolVar {
        self.clauses.add_var();
        self.activities.add_var();
        self.analysis.add_var();
        self.assignment.add_var()
    }

    /// Says when to branch on the variable.
    pub fn branch_on(&mut self, var: BoolVar, branching: Branching) {
        self.activities.allow(var, branching);
    }

    /// Makes the literal true when its variable is next decided, unless the theory has a say.
    pub fn prefer(&mut self, lit: Lit) {
        self.activities.release(lit.var(), lit.is_positive());
    }

    /// The value of a literal, if it has one.
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.assignment.value(lit)
    }

    /// Whether the literal is true whatever is decided.
    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.assignment.is_fixed(lit)
    }

    /// How many conflicts there have been.
    pub fn conflicts(&self) -> u64 {
        self.conflicts
    }

    /// How many literals are decided.
    pub fn level(&self) -> usize {
        self.assignment.level() as usize
    }

    /// Adds a clause that has this number in the proof, and no variable twice. It is never deleted,
    /// and it changes no value before the next search.
    pub fn add_clause(&mut self, clause: &[Lit], id: ClauseId) {
        let is_open = |lit: &Lit| self.assignment.value(*lit).is_none();
        if clause.len() >= 2 && clause[..2].iter().all(is_open) {
            self.clauses.add(clause, id, 0);
        } else {
            self.waiting.push_back((clause.to_vec(), id));
        }
    }

    /// Makes a literal true that has no value, right after a search that said [`Status::Assigned`].
    pub fn decide(&mut self, lit: Lit) {
        assert!(self.value(lit).is_none(), "a decision has no value yet");
        self.assignment.decide(lit);
    }

    /// Searches until [`Self::conflicts`] reaches the limit.
    pub fn search(&mut self, limit: u64) -> Result<Status, T::Error> {
        loop {
            self.settle()?;
            if self.is_refuted {
                return Ok(Status::Refuted);
            }
            if self.conflicts >= limit {
                return Ok(Status::Paused);
            }
            if self.restarts.is_due() {
                self.backtrack(0);
            }
            if self.reducer.is_due() {
                let deleted = (self.reducer).reduce(&mut self.clauses, &mut self.assignment);
                self.delete(deleted);
            }
            let is_open = |var| self.assignment.value(Lit::new(var, true)).is_none();
            let Some(var) = self.activities.next(is_open) else {
                return Ok(Status::Assigned);
            };
            let phase = self.theory.phase(var).unwrap_or(self.activities.phase(var));
            self.assignment.decide(Lit::new(var, phase));
        }
    }

    /// Takes back all decisions, makes these literals true, and learns from the conflicts that they
    /// lead to. Says whether they are all true in the end.
    pub fn probe(&mut self, literals: &[Lit]) -> Result<bool, T::Error> {
        self.backtrack(0);
        loop {
            self.settle()?;
            match literals.iter().find(|&&it| self.value(it) != Some(true)) {
                Some(&lit) if self.value(lit).is_none() && !self.is_refuted => {
                    self.assignment.decide(lit)
                }
                next => return Ok(next.is_none() && !self.is_refuted),
            }
        }
    }

    /// Propagates and learns, until neither the clauses nor the theory have a conflict.
    fn settle(&mut self) -> Result<(), T::Error> {
        let mut literals = mem::take(&mut self.literals);
        while !self.is_refuted {
            if let Some((clause, id)) = self.waiting.pop_front() {
                self.admit(clause, id);
                continue;
            }
            literals.clear();
            let conflict = propagate(&mut self.clauses, &mut self.assignment);
            self.prove_units();
            if let Some(clause) = conflict {
                self.reducer.bump(clause, &mut self.clauses.arena);
                literals.extend_from_slice(self.clauses.arena.literals(clause));
                self.learn(&literals, self.clauses.arena.id(clause));
                continue;
            }
            let (trail, is_final) = (&self.assignment.trail, self.assignment.level() == 0);
            let Some(Conflict { clause, id }) =
                self.theory.check(trail, is_final, self.proof.as_mut())?
            else {
                break;
            };
            literals.extend(clause.iter().filter(|&&it| !self.assignment.is_fixed(!it)));
            self.learn(&literals, id);
            if !self.keep_lemma(&mut literals, id) {
                self.delete([id]);
            }
        }
        self.literals = literals;
        Ok(())
    }

    /// Stores a conflict of the theory that was just learnt from, if it is short, says more than
    /// the learnt clause does, and is over variables that are branched on.
    fn keep_lemma(&mut self, lemma: &mut [Lit], id: ClauseId) -> bool {
        let is_auxiliary = |lit: &Lit| self.activities.is_auxiliary(lit.var());
        let is_short = (2..=SHORT_LEMMA).contains(&lemma.len());
        if !is_short || self.analysis.resolved.is_empty() || lemma.iter().any(is_auxiliary) {
            return false;
        }
        lemma.sort_by_key(|&it| Reverse(self.rank(it)));
        let can_watch = !self.assignment.is_false(lemma[1]);
        if can_watch {
            let clause = self.clauses.add(lemma, id, lemma.len() as u32);
            self.reducer.note_learnt(clause, &mut self.clauses.arena);
        }
        can_watch
    }

    /// The literals that became false last are the ones to watch, after those that are not false.
    fn rank(&self, lit: Lit) -> u32 {
        match self.assignment.is_false(lit) {
            true => self.assignment.level_of(lit),
            false => u32::MAX,
        }
    }

    /// Stores a clause, and backtracks to the level at which it implies a literal or is false.
    fn admit(&mut self, mut clause: Vec<Lit>, id: ClauseId) {
        if clause.iter().any(|&it| self.is_fixed(it)) {
            return;
        }
        let length = clause.len();
        clause.retain(|&it| !self.assignment.is_fixed(!it));
        clause.sort_by_key(|&it| Reverse(self.rank(it)));
        match clause[..] {
            [] => self.learn(&[], id),
            [unit] => {
                self.backtrack(0);
                if let Some(proof) = self.proof.as_mut().filter(|_| length > 1) {
                    proof.derive(&clause, &[id]);
                }
                self.assignment.assign(unit, None);
            }
            [first, second, ..] => {
                let (stored, level) = (self.clauses.add(&clause, id, 0), self.rank(second));
                let is_met =
                    self.value(first) == Some(true) && self.assignment.level_of(first) <= level;
                if level == u32::MAX || is_met {
                    return;
                }
                if self.rank(first) == level {
                    return self.learn(&clause, id);
                }
                self.backtrack(level);
                self.assignment.assign(first, Some(stored));
            }
        }
    }

    /// Learns from a clause that is false, and backtracks to where the learnt clause is unit.
    fn learn(&mut self, conflict: &[Lit], id: ClauseId) {
        self.conflicts += 1;
        let levels = conflict.iter().map(|&it| self.assignment.level_of(it));
        let Some(level) = levels.max().filter(|&level| level > 0) else {
            self.is_refuted = true;
            self.proof
                .iter_mut()
                .for_each(|it| _ = it.derive(&[], &[id]));
            return;
        };
        self.backtrack(level);
        let (analysis, arena) = (&mut self.analysis, &mut self.clauses.arena);
        analysis.learn(conflict, arena, &self.assignment, &mut self.activities);
        (analysis.resolved.iter()).for_each(|&it| self.reducer.bump(it, arena));
        let id = self.proof.as_mut().map_or(0, |proof| {
            analysis.cite(id, arena, &self.assignment);
            proof.derive(&analysis.clause, &analysis.hints)
        });
        let glue = analysis.glue(&self.assignment);
        self.restarts.note_conflict(glue);
        self.activities.decay();

        let second = analysis.clause.get(1);
        let level = second.map_or(0, |&it| self.assignment.level_of(it));
        self.backtrack(level);
        let clause = &self.analysis.clause;
        let reason = (clause.len() > 1).then(|| self.clauses.add(clause, id, glue));
        self.assignment.assign(clause[0], reason);
        if let Some(reason) = reason {
            self.reducer.note_learnt(reason, &mut self.clauses.arena);
            if let Some(proof) = self
                .proof
                .as_mut()
                .filter(|_| PlantedFault::UseAfterDeletion.is_on())
            {
                proof.delete(&[id]);
            }
        }
    }

    fn backtrack(&mut self, level: u32) {
        let release = |lit: Lit| self.activities.release(lit.var(), lit.is_positive());
        self.assignment.backtrack(level, release);
        self.theory.backtrack(self.assignment.trail.len());
    }

    /// Derives a unit clause for each literal that is implied at level 0. Later steps then need
    /// not mention it.
    fn prove_units(&mut self) {
        let Assignment { trail, origins, .. } = &self.assignment;
        if let Some(proof) = self.proof.as_mut().filter(|_| self.assignment.level() == 0) {
            for &lit in &trail[mem::replace(&mut self.proved_units, trail.len())..] {
                if let Some(reason) = origins[lit.var()].reason {
                    proof.derive(&[lit], &[self.clauses.arena.id(reason)]);
                }
            }
        }
    }

    fn delete(&mut self, clauses: impl IntoIterator<Item = ClauseId>) {
        if let Some(proof) = self.proof.as_mut().filter(|_| !self.is_refuted) {
            self.obsolete.extend(clauses);
            if self.obsolete.len() >= DELETIONS_PER_STEP {
                proof.delete(&self.obsolete);
                self.obsolete.clear();
            }
        }
    }
}
