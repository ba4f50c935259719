//! What each `check-sat` of a script asks.

use super::{TermId, Terms};
use crate::Verdict;

/// The logics that a script may be in. Every script in QF_RDL is one in QF_LRA too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Logic {
    /// Linear real arithmetic.
    #[default]
    QfLra,
    /// Real difference logic.
    QfRdl,
}

impl Logic {
    /// Its name in SMT-LIB.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::QfLra => "QF_LRA",
            Self::QfRdl => "QF_RDL",
        }
    }
}

/// The term of an `assert`, or an assumption of `check-sat-assuming`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assertion {
    /// It is of sort `Bool`.
    pub term: TermId,
    /// The `:named` attribute of the whole term.
    pub name: Option<String>,
    /// The line where it starts, from 1, or 0 if it comes from no file.
    pub line: usize,
}

impl From<TermId> for Assertion {
    fn from(term: TermId) -> Self {
        Self {
            term,
            name: None,
            line: 0,
        }
    }
}

/// One `check-sat`: can all these assertions hold at once?
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Query {
    /// In the order of the script. No two constants that they mention have the same name.
    pub assertions: Vec<Assertion>,
    /// Its `:status`.
    pub expect: Option<Verdict>,
}

impl Query {
    /// The term of each assertion.
    pub fn roots(&self) -> Vec<TermId> {
        self.assertions.iter().map(|it| it.term).collect()
    }
}

/// The assertions that are in force at some point of a [`Script`]. The default has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct AssertionStack(Option<usize>);

/// The queries of a script. They share their terms and assertions, so it is as large as its text.
#[derive(Clone, Debug, Default)]
pub struct Script {
    /// What `set-logic` says.
    pub logic: Logic,
    /// The terms of all queries.
    pub terms: Terms,
    /// Each assertion, and those that were in force before it.
    asserted: Vec<(Assertion, AssertionStack)>,
    queries: Vec<(AssertionStack, Option<Verdict>)>,
}

impl Script {
    /// A script with one query.
    pub fn of_query(logic: Logic, terms: Terms, query: Query) -> Self {
        let mut script = Self {
            logic,
            terms,
            ..Self::default()
        };
        let assertions = query.assertions.into_iter();
        let stack = assertions.fold(AssertionStack::default(), |on, it| script.assert(on, it));
        script.add_query(stack, query.expect);
        script
    }

    /// The stack with one more assertion. The old one stays valid.
    pub fn assert(&mut self, below: AssertionStack, assertion: Assertion) -> AssertionStack {
        self.asserted.push((assertion, below));
        AssertionStack(Some(self.asserted.len() - 1))
    }

    /// Adds a `check-sat` of these assertions.
    pub fn add_query(&mut self, stack: AssertionStack, expect: Option<Verdict>) {
        self.queries.push((stack, expect));
    }

    /// How many queries there are.
    pub fn query_count(&self) -> usize {
        self.queries.len()
    }

    /// The `:status` of the query at `index`, from 0.
    pub fn expect(&self, index: usize) -> Option<Verdict> {
        self.queries[index].1
    }

    /// The query at `index`, from 0. Users call it by its position from 1.
    pub fn query(&self, index: usize) -> Query {
        let (mut stack, expect) = self.queries[index];
        let mut assertions = Vec::new();
        while let AssertionStack(Some(top)) = stack {
            assertions.push(self.asserted[top].0.clone());
            stack = self.asserted[top].1;
        }
        assertions.reverse();
        Query { assertions, expect }
    }
}
