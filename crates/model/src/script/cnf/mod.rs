//! Assertions as clauses over Boolean variables, some of which stand for inequalities.
//!
//! Certificates refer to the numbers of these variables and clauses, so they are part of the
//! certificate format. They depend on the shape of the assertions alone.

mod circuit;
mod sum;
mod translate;
mod tseitin;

use super::{ConstantId, TermId, Terms};
use crate::{BoolVar, InequalityTable, Lit};

/// Clauses that have a solution exactly when some assertions do.
#[derive(Debug, Default)]
pub struct Cnf {
    /// How many Boolean variables there are. Some occur in no clause.
    pub variables: usize,
    /// How many real unknowns the forms range over.
    pub columns: usize,
    /// What the variables that are inequalities stand for.
    pub inequalities: InequalityTable,
    /// The variable of each Boolean constant that the assertions mention.
    pub booleans: Vec<(ConstantId, BoolVar)>,
    /// The column of each real constant that they mention.
    pub reals: Vec<(ConstantId, usize)>,
    literals: Vec<Lit>,
    /// Where each clause ends among the literals.
    ends: Vec<usize>,
}

impl Cnf {
    /// The clauses of these assertions, which must have the sort Bool.
    pub fn new(terms: &Terms, assertions: &[TermId]) -> Self {
        Self::in_time(terms, assertions, &|| false).expect("it is never too late")
    }

    /// The same, unless `is_late` comes to say so. It must then keep saying so.
    pub fn in_time(
        terms: &Terms,
        assertions: &[TermId],
        is_late: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let (mut cnf, circuit, required) = translate::translate(terms, assertions, is_late)?;
        cnf.push(&[Lit::TRUE]);
        tseitin::add_clauses(&mut cnf, &circuit, &required);
        Some(cnf)
    }

    /// The clauses, from clause 1 on. No variable occurs twice in one.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[Lit]> {
        (0..self.ends.len()).map(|index| {
            let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
            &self.literals[start..self.ends[index]]
        })
    }

    fn push(&mut self, clause: &[Lit]) {
        self.literals.extend_from_slice(clause);
        self.ends.push(self.literals.len());
    }
}
