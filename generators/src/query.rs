//! The query that a user of SMT solvers would write for an instance, with no modes and no time.

use modecheck_model::Verdict;
use modecheck_model::script::{Logic, Op, Sort, TermId};

use crate::{Conjunction, Key};

/// The key of every family that has such a query.
pub(crate) const FORM: Key = Key::word(
    "form",
    &["model", "query"],
    "`query` is the same question as an SMT-LIB script, as one would write it by hand",
)
.fixed_when_small();

/// Assertions about real constants, which are called by their positions.
pub(crate) struct Query {
    whole: Conjunction,
    constants: Vec<TermId>,
}

impl Query {
    pub fn new(names: impl Iterator<Item = String>, expect: Option<Verdict>) -> Self {
        let mut whole = Conjunction {
            logic: Logic::QfLra,
            expect,
            ..Conjunction::default()
        };
        let constants = Vec::from_iter(names.map(|name| whole.terms.declare(name, Sort::Real)));
        Self { whole, constants }
    }

    fn apply(&mut self, op: Op, arguments: &[TermId]) -> TermId {
        (self.whole.terms.apply(op, arguments)).expect("the sorts fit")
    }

    /// `constant op number`
    pub fn compare(&mut self, constant: usize, op: Op, number: i64) -> TermId {
        let number = self.whole.terms.number(number.into());
        self.apply(op, &[self.constants[constant], number])
    }

    /// `first + gap <= second`
    pub fn before(&mut self, first: usize, gap: i64, second: usize) -> TermId {
        let gap = self.whole.terms.number(gap.into());
        let end = self.apply(Op::Add, &[self.constants[first], gap]);
        self.apply(Op::AtMost, &[end, self.constants[second]])
    }

    /// Asserts that at least one of these holds.
    pub fn assert(&mut self, options: &[TermId]) {
        let term = match options {
            [only] => *only,
            _ => self.apply(Op::Or, options),
        };
        self.whole.assertions.push(term);
    }

    pub fn assert_bound(&mut self, constant: usize, op: Op, number: i64) {
        let bound = self.compare(constant, op, number);
        self.assert(&[bound]);
    }

    /// Asserts that one of two constants is at least its gap below the other.
    pub fn assert_apart(&mut self, [a, b]: [usize; 2], gaps: [i64; 2]) {
        let orders = [self.before(a, gaps[0], b), self.before(b, gaps[1], a)];
        self.assert(&orders);
    }

    pub fn finish(self) -> Conjunction {
        self.whole
    }
}
