//! The steps of a refutation by clauses, and how each is written as a line of words.

use std::io::{self, Write};

use super::spool::{Spool, Steps};
use super::{Deduction, Gap};
use crate::{GoalId, Lit, ModeId, Rational, RowId, WaypointId};

/// The number by which later steps cite a clause, from 1.
pub type ClauseId = u64;

/// An inequality over the time that each mode has run at each waypoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The row holds at the waypoint.
    Slack(WaypointId, RowId),
    /// The row holds there with slack.
    Strict(WaypointId, RowId),
    /// The gap is not negative.
    Gap(Gap),
}

/// What a new variable says about a plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Atom {
    /// If true, the first waypoint is not later than the second. If false, the reverse.
    Order(WaypointId, WaypointId),
    /// The [normal form](crate::InequalityTable::normal) of the claim.
    Claim(Claim),
    /// At the waypoint, the mode has run for at most this time, or if it `is_strict` for less.
    #[allow(missing_docs, reason = "the variant describes its fields")]
    Time {
        at: WaypointId,
        mode: ModeId,
        time: Rational,
        is_strict: bool,
    },
}

/// Why a plan implies a clause. The reasons hold where all the clause's literals are false.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// The facts in force imply this claim, which is what the clause's first literal says.
    Holds(Claim),
    /// The fact `False` is in force.
    False,
    /// An `Escape` in force fails.
    Escape,
    /// No run passes through some waypoints in order and then meets some goals.
    Chain(ChainEvidence),
}

/// The refutation of a chain.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ChainEvidence {
    /// Rows that hold because this literal, whose negation is in the clause, says so.
    pub given: Vec<(Lit, Claim)>,
    /// Waypoints after waypoint 0.
    pub waypoints: Vec<WaypointId>,
    /// Goals, in the order of the tail's points.
    pub goals: Vec<GoalId>,
    /// Deductions that end in a contradiction.
    pub steps: Vec<Deduction>,
}

/// A step, as it is read.
#[derive(Debug, PartialEq, Eq)]
pub enum Step<'s> {
    /// Defines the next variable.
    Atom(Atom),
    /// The clause of this number, and why it holds.
    Add(ClauseId, &'s [Lit], Rule<'s>),
    /// No later step cites these clauses.
    Delete(&'s [ClauseId]),
}

/// Why a clause holds.
#[derive(Debug, PartialEq, Eq)]
pub enum Rule<'s> {
    /// If it is false, each of these clauses in turn has one literal left, and the last has none.
    Propagation(&'s [ClauseId]),
    /// The negations of its literals, with these multipliers, add up to a false inequality.
    Farkas(&'s [Rational]),
    /// It follows from the plan.
    Plan(Evidence),
}

/// Writes steps, and numbers their clauses.
pub struct StepWriter {
    spool: Spool,
    last: ClauseId,
}

impl StepWriter {
    /// A refutation that starts from this many given clauses.
    pub fn new(given: usize) -> Self {
        Self {
            spool: Spool::default(),
            last: given as ClauseId,
        }
    }

    /// The steps, unless their temporary file could not be written.
    pub fn finish(self) -> io::Result<Steps> {
        self.spool.finish()
    }

    /// Defines the next variable.
    pub fn atom(&mut self, atom: &Atom) {
        self.spool.line().extend_from_slice(b"atom");
        match atom {
            Atom::Order(v, w) => self.keyed("order", [v.index(), w.index()]),
            Atom::Claim(claim) => self.claim(*claim),
            Atom::Time {
                at,
                mode,
                time,
                is_strict,
            } => {
                self.keyed("time", [at.index(), mode.index()]);
                self.word(if *is_strict { "<" } else { "<=" });
                self.rational(time);
            }
        }
        self.spool.end_line();
    }

    /// Adds a clause by [`Rule::Propagation`].
    pub fn derive(&mut self, clause: &[Lit], hints: &[ClauseId]) -> ClauseId {
        self.begin("r", clause);
        hints.iter().for_each(|&hint| self.natural(hint));
        self.end()
    }

    /// Adds a clause by [`Rule::Farkas`].
    pub fn farkas<'r>(
        &mut self,
        clause: &[Lit],
        multipliers: impl IntoIterator<Item = &'r Rational>,
    ) -> ClauseId {
        self.begin("f", clause);
        multipliers.into_iter().for_each(|it| self.rational(it));
        self.end()
    }

    /// Adds a clause by [`Rule::Plan`].
    pub fn lemma(&mut self, clause: &[Lit], evidence: &Evidence) -> ClauseId {
        self.begin("p", clause);
        match evidence {
            Evidence::Holds(claim) => self.claim(*claim),
            Evidence::False => self.word("false"),
            Evidence::Escape => self.word("escape"),
            Evidence::Chain(chain) => self.chain(chain),
        }
        self.end()
    }

    /// Says that no later step cites these clauses.
    pub fn delete(&mut self, clauses: &[ClauseId]) {
        self.spool.line().push(b'd');
        clauses.iter().for_each(|&clause| self.natural(clause));
        self.spool.end_line();
    }

    fn chain(&mut self, chain: &ChainEvidence) {
        self.keyed("chain", chain.waypoints.iter().map(|it| it.index()));
        self.keyed("goals", chain.goals.iter().map(|it| it.index()));
        for &(lit, claim) in &chain.given {
            self.word("given");
            self.literal(lit);
            self.claim(claim);
        }
        for step in &chain.steps {
            match step {
                Deduction::Forward(leg) => self.keyed("forward", [*leg]),
                Deduction::Backward(leg) => self.keyed("backward", [*leg]),
                Deduction::Support => self.word("support"),
                Deduction::Linear { slacks, drifts } => {
                    for (key, terms) in [("slacks", slacks), ("drifts", drifts)] {
                        self.word(key);
                        for term in terms {
                            self.natural(term.at as u64);
                            self.natural(term.row.index() as u64);
                            self.rational(&term.factor);
                        }
                    }
                }
            }
        }
    }

    fn claim(&mut self, claim: Claim) {
        match claim {
            Claim::Slack(w, row) => self.keyed("slack", [w.index(), row.index()]),
            Claim::Strict(w, row) => self.keyed("strict", [w.index(), row.index()]),
            Claim::Gap(Gap { from, to, mode }) => {
                self.keyed("gap", [from.index(), to.index(), mode.index()]);
            }
        }
    }

    fn begin(&mut self, rule: &str, clause: &[Lit]) {
        self.last += 1;
        let mut digits = itoa::Buffer::new();
        (self.spool.line()).extend_from_slice(digits.format(self.last).as_bytes());
        self.word(rule);
        clause.iter().for_each(|&lit| self.literal(lit));
        self.word("0");
    }

    fn end(&mut self) -> ClauseId {
        self.spool.end_line();
        self.last
    }

    #[inline]
    fn word(&mut self, word: &str) {
        self.spool.line().push(b' ');
        self.spool.line().extend_from_slice(word.as_bytes());
    }

    fn keyed(&mut self, key: &str, numbers: impl IntoIterator<Item = usize>) {
        self.word(key);
        (numbers.into_iter()).for_each(|number| self.natural(number as u64));
    }

    #[inline]
    fn natural(&mut self, number: u64) {
        self.word(itoa::Buffer::new().format(number));
    }

    #[inline]
    fn literal(&mut self, lit: Lit) {
        let number = lit.var().raw() as i32 + 1;
        self.word(itoa::Buffer::new().format(if lit.is_positive() { number } else { -number }));
    }

    #[inline]
    fn rational(&mut self, number: &Rational) {
        match number.to_i64() {
            Some(small) => self.word(itoa::Buffer::new().format(small)),
            None => write!(self.spool.line(), " {number}").expect("a vector takes any text"),
        }
    }
}
