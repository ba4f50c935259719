//! Refutations by clauses: unit propagation, Farkas sums and deletions, one step at a time.

use modecheck_model::certificate::{Atom, ClauseId, Evidence, Rule, Step, StepParser, Steps};
use modecheck_model::{BoolVar, Inequality, InequalityTable, Lit, Rational};
use rustc_hash::FxHashMap;

use super::{Checked, Invalid, Part, Violation, exists, require};

/// The rules that only some kinds of problem have.
pub(super) trait Lemmas {
    /// Gives the next variable its meaning.
    fn define(&mut self, atom: Atom, var: BoolVar, table: &mut InequalityTable) -> Checked;

    fn check(
        &mut self,
        clause: &[Lit],
        evidence: &Evidence,
        table: &mut InequalityTable,
    ) -> Checked;
}

/// The clauses that may be cited, and what their variables mean.
#[derive(Default)]
pub(super) struct Database {
    clauses: FxHashMap<ClauseId, Box<[Lit]>>,
    last: ClauseId,
    /// By literal. Between steps, only those of unit clauses are true.
    is_true: Vec<bool>,
    assumed: Vec<Lit>,
    is_refuted: bool,
    table: InequalityTable,
    /// By variable, the inequality that it stands for.
    inequalities: Vec<Option<Inequality>>,
    indexed_atoms: usize,
    /// The table's forms, with their columns numbered densely.
    forms: Vec<Vec<(usize, Rational)>>,
    columns: FxHashMap<usize, usize>,
    /// By column, the coefficient of a Farkas sum. Between steps, all are 0.
    sum: Vec<Rational>,
}

impl Database {
    pub fn new(variables: usize, table: InequalityTable) -> Self {
        let mut database = Self {
            table,
            ..Self::default()
        };
        database.grow(variables);
        database
    }

    /// Takes in the new variables, and the table's new forms and atoms.
    fn grow(&mut self, variables: usize) {
        self.is_true.resize(2 * variables, false);
        self.inequalities.resize(variables, None);
        for form in &self.table.forms()[self.forms.len()..] {
            let dense = form.into_iter().map(|(column, factor)| {
                let fresh = self.columns.len();
                (
                    *self.columns.entry(*column).or_insert(fresh),
                    factor.clone(),
                )
            });
            self.forms.push(dense.collect());
        }
        self.sum.resize(self.columns.len(), Rational::ZERO);
        for (inequality, var) in &self.table.atoms()[self.indexed_atoms..] {
            self.inequalities[var.index()] = Some(inequality.clone());
            self.indexed_atoms += 1;
        }
    }

    /// Takes a clause to be true, and gives it the next number.
    pub fn add(&mut self, clause: &[Lit]) {
        self.last += 1;
        self.clauses.insert(self.last, clause.into());
        match clause {
            [] => self.is_refuted = true,
            [unit] if !self.is_true[(!*unit).index()] => self.is_true[unit.index()] = true,
            _ => {}
        }
    }

    /// Checks every step, and that they derive the empty clause.
    pub fn refute(mut self, steps: &Steps, lemmas: &mut impl Lemmas) -> Result<(), Invalid> {
        let (mut lines, mut parser) = (steps.lines(), StepParser::default());
        for position in 0.. {
            let at = |fault: Violation| fault.at(Part::ProofStep(position));
            let line = lines.next_line();
            let Some(line) = line.map_err(|why| at(Violation::Unreadable(why.to_string())))? else {
                return require(self.is_refuted, Violation::NoEmptyClause).map_err(at);
            };
            let step = parser.parse(line).map_err(Violation::Malformed);
            step.and_then(|step| self.step(step, lemmas)).map_err(at)?;
        }
        unreachable!("the steps end")
    }

    fn step(&mut self, step: Step, lemmas: &mut impl Lemmas) -> Checked {
        let variables = self.inequalities.len();
        match step {
            Step::Atom(atom) => {
                lemmas.define(atom, BoolVar::new(variables), &mut self.table)?;
                self.grow(variables + 1);
            }
            Step::Delete(ids) => {
                for id in ids {
                    self.clauses.remove(id).ok_or(Violation::NoClause(*id))?;
                }
            }
            Step::Add(id, clause, rule) => {
                require(id == self.last + 1, Violation::OutOfTurn(self.last + 1))?;
                if let Some(highest) = clause.iter().max() {
                    exists("variable", highest.var().index() + 1, variables + 1)?;
                }
                match rule {
                    Rule::Propagation(hints) => self.propagate(clause, hints)?,
                    Rule::Farkas(multipliers) => self.farkas(clause, multipliers)?,
                    Rule::Plan(evidence) => lemmas.check(clause, &evidence, &mut self.table)?,
                }
                (self.assumed.drain(..)).for_each(|lit| self.is_true[lit.index()] = false);
                self.add(clause);
            }
        }
        Ok(())
    }

    /// Assumes the clause to be false, and follows the hints to a conflict.
    fn propagate(&mut self, clause: &[Lit], hints: &[ClauseId]) -> Checked {
        let Self {
            is_true, assumed, ..
        } = self;
        let mut assume = |lit: Lit, is_true: &mut [bool]| {
            if !std::mem::replace(&mut is_true[lit.index()], true) {
                assumed.push(lit);
            }
        };
        for &lit in clause {
            if is_true[lit.index()] {
                return Ok(());
            }
            assume(!lit, is_true);
        }
        for &id in hints {
            let hint = self
                .clauses
                .get(&id)
                .ok_or_else(|| Violation::NoClause(id))?;
            let mut left = hint.iter().filter(|lit| !is_true[(!**lit).index()]);
            let Some(&unit) = left.next() else {
                return Ok(());
            };
            if left.any(|&other| other != unit) {
                return Err(Violation::NotUnit(id));
            }
            assume(unit, is_true);
        }
        Err(Violation::NoContradiction)
    }

    /// Adds up the inequalities that hold if the clause is false.
    fn farkas(&mut self, clause: &[Lit], multipliers: &[Rational]) -> Checked {
        let (mut bound, mut is_strict) = (Rational::ZERO, false);
        for (&lit, multiplier) in clause.iter().zip(multipliers) {
            let Some(inequality) = &self.inequalities[lit.var().index()] else {
                return Err(Violation::NoInequality(lit));
            };
            if !multiplier.is_positive() {
                return Err(Violation::Multiplier(multiplier.clone()));
            }
            let factor = if lit.is_positive() {
                -multiplier
            } else {
                multiplier.clone()
            };
            for (column, coefficient) in &self.forms[inequality.form] {
                self.sum[*column].add_product(&factor, coefficient);
            }
            bound.add_product(&factor, &inequality.bound);
            is_strict |= inequality.is_strict != lit.is_positive();
        }
        let used = clause
            .iter()
            .flat_map(|lit| &self.inequalities[lit.var().index()]);
        let mut terms = used.flat_map(|inequality| &self.forms[inequality.form]);
        require(
            terms.all(|term| self.sum[term.0].is_zero()),
            Violation::Uncancelled,
        )?;
        let is_absurd = bound.is_negative() || bound.is_zero() && is_strict;
        require(is_absurd, Violation::Constant(bound))
    }
}
