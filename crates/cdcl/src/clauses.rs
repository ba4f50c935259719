//! Clauses, stored one after another in a vector of words, and the lists that watch them.

use std::num::NonZeroU32;

use modecheck_model::Lit;
use modecheck_model::certificate::ClauseId;

/// The words before a clause's literals.
const LENGTH: usize = 1;
const RESUME: usize = 2;
const ACTIVITY: usize = 3;
const GLUE: usize = 4;
const ID_LOW: usize = 5;
const ID_HIGH: usize = 6;
const HEADER: usize = 6;

/// The position of a clause's first literal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ClauseRef(NonZeroU32);

impl ClauseRef {
    #[inline]
    fn start(self) -> usize {
        self.0.get() as usize
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub clause: ClauseRef,
    /// Another literal of the clause. While it is true, the clause need not be looked at.
    pub blocker: Lit,
}

#[derive(Default)]
pub(crate) struct Arena(Vec<Lit>);

impl Arena {
    /// `glue` is how many levels a learnt clause spans, and 0 for one that must be kept.
    pub fn push(&mut self, literals: &[Lit], id: ClauseId, glue: u32) -> ClauseRef {
        let header = [
            (id >> 32) as u32,
            id as u32,
            glue,
            0,
            0,
            literals.len() as u32,
        ];
        self.0.extend(header.map(Lit::from_word));
        let start = u32::try_from(self.0.len()).ok().and_then(NonZeroU32::new);
        self.0.extend_from_slice(literals);
        ClauseRef(start.expect("the clauses take less than 16 GB"))
    }

    #[inline]
    fn word(&self, clause: ClauseRef, field: usize) -> u32 {
        self.0[clause.start().wrapping_sub(field)].to_word()
    }

    #[inline]
    fn range(&self, clause: ClauseRef) -> std::ops::Range<usize> {
        clause.start()..clause.start() + self.word(clause, LENGTH) as usize
    }

    #[inline]
    pub fn literals(&self, clause: ClauseRef) -> &[Lit] {
        &self.0[self.range(clause)]
    }

    /// A word that says where the last search for a watch ended, and the literals.
    #[inline]
    pub fn for_watching(&mut self, clause: ClauseRef) -> (&mut Lit, &mut [Lit]) {
        let range = self.range(clause);
        match &mut self.0[range.start - RESUME..range.end] {
            [resume, _, literals @ ..] => (resume, literals),
            _ => unreachable!("a clause has a header"),
        }
    }

    #[inline]
    pub fn id(&self, clause: ClauseRef) -> ClauseId {
        u64::from(self.word(clause, ID_HIGH)) << 32 | u64::from(self.word(clause, ID_LOW))
    }

    #[inline]
    pub fn glue(&self, clause: ClauseRef) -> u32 {
        self.word(clause, GLUE)
    }

    #[inline]
    pub fn activity(&self, clause: ClauseRef) -> f32 {
        f32::from_bits(self.word(clause, ACTIVITY))
    }

    #[inline]
    pub fn set_activity(&mut self, clause: ClauseRef, activity: f32) {
        self.0[clause.start() - ACTIVITY] = Lit::from_word(activity.to_bits());
    }

    /// Every clause, oldest first.
    pub fn all(&self) -> impl Iterator<Item = ClauseRef> {
        let at = |end: usize| {
            let start = NonZeroU32::new((end + HEADER) as u32);
            start.filter(|_| end < self.0.len()).map(ClauseRef)
        };
        std::iter::successors(at(0), move |&clause| at(self.range(clause).end))
    }
}

/// The clauses that watch one literal.
#[derive(Default)]
pub(crate) struct Watchers {
    /// Those of two literals, whose blocker is the other one.
    pub binary: Vec<Watch>,
    pub long: Vec<Watch>,
}

#[derive(Default)]
pub(crate) struct Clauses {
    pub arena: Arena,
    /// By literal, the clauses that have it as one of their first two.
    pub watchers: Vec<Watchers>,
}

impl Clauses {
    pub fn add_var(&mut self) {
        self.watchers.extend(<[Watchers; 2]>::default());
    }

    /// Stores a clause of at least two literals, and watches the first two.
    pub fn add(&mut self, literals: &[Lit], id: ClauseId, glue: u32) -> ClauseRef {
        let clause = self.arena.push(literals, id, glue);
        for (watched, blocker) in [(literals[0], literals[1]), (literals[1], literals[0])] {
            let watchers = &mut self.watchers[watched.index()];
            match literals.len() {
                2 => watchers.binary.push(Watch { clause, blocker }),
                _ => watchers.long.push(Watch { clause, blocker }),
            }
        }
        clause
    }

    /// Forgets every clause, and hands them over.
    pub fn take_all(&mut self) -> Arena {
        for watchers in &mut self.watchers {
            watchers.binary.clear();
            watchers.long.clear();
        }
        let room = Arena(Vec::with_capacity(self.arena.0.len()));
        std::mem::replace(&mut self.arena, room)
    }
}
