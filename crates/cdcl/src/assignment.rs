//! The literals that are true, in order, with their levels and reasons.

use modecheck_model::{BoolVar, IndexVec, Lit};

use crate::clauses::ClauseRef;

#[derive(Clone, Copy, Default)]
pub(crate) struct Origin {
    pub level: u32,
    /// The clause that implied the literal, or none for a decision.
    pub reason: Option<ClauseRef>,
}

#[derive(Default)]
pub(crate) struct Assignment {
    /// By literal: 1 if it is true, −1 if it is false.
    values: Vec<i8>,
    pub origins: IndexVec<BoolVar, Origin>,
    pub trail: Vec<Lit>,
    /// Where each level after level 0 starts in the trail.
    starts: Vec<usize>,
    /// How much of the trail unit propagation has seen.
    pub propagated: usize,
}

impl Assignment {
    pub fn add_var(&mut self) -> BoolVar {
        self.values.extend([0, 0]);
        self.origins.push(Origin::default())
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        let value = self.values[lit.index()];
        (value != 0).then_some(value > 0)
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> u32 {
        self.origins[lit.var()].level
    }

    /// Whether the literal is true at level 0, and so for good.
    #[inline]
    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level_of(lit) == 0
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Option<ClauseRef>) {
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        let level = self.level();
        self.origins[lit.var()] = Origin { level, reason };
        self.trail.push(lit);
    }

    pub fn decide(&mut self, lit: Lit) {
        self.starts.push(self.trail.len());
        self.assign(lit, None);
    }

    /// Takes back the levels above this one, and shows each literal to `undone`.
    #[inline]
    pub fn backtrack(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        let Some(&start) = self.starts.get(level as usize) else {
            return;
        };
        for lit in self.trail.drain(start..).rev() {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
            undone(lit);
        }
        self.starts.truncate(level as usize);
        self.propagated = self.propagated.min(start);
    }
}
