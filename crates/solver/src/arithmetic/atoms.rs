//! Telling the theory and the clauses about the inequalities that variables stand for.

use modecheck_cdcl::Solver;
use modecheck_lp::{Limit, Var};
use modecheck_model::{InequalityTable, Lit, Rational, Vector};

use super::{Arithmetic, Bound};

/// Takes in the forms and atoms of the table that are new. Their variables must exist.
///
/// Each bound implies the next weaker one on its form by a clause, so unit propagation finds bounds
/// that cross before the simplex sees them.
pub(crate) fn add_atoms(solver: &mut Solver<Arithmetic>, table: &InequalityTable) {
    let theory = &mut solver.theory;
    for form in &table.forms()[theory.forms.len()..] {
        let var = theory.add_form(form);
        theory.forms.push(var);
    }
    let atoms = table.atoms()[theory.atom_count..].iter();
    theory.atom_count = table.atoms().len();
    let mut new = Vec::from_iter(atoms.map(|(inequality, &var)| {
        let (form, lit) = (theory.forms[inequality.form], Lit::new(var, true));
        if theory.bounds.len() <= (!lit).index() {
            theory.bounds.resize((!lit).index() + 1, None);
        }
        for lit in [lit, !lit] {
            let nudge = i8::from(!lit.is_positive()) - i8::from(inequality.is_strict);
            let limit = Limit {
                real: inequality.bound.clone(),
                nudge,
            };
            theory.bounds[lit.index()] = Some(Bound { var: form, limit });
        }
        (form, lit)
    }));
    new.sort_by_key(|it| it.0);
    let mut implications = Vec::new();
    for group in new.chunk_by(|a, b| a.0 == b.0) {
        let (sorted, bounds) = (&mut theory.upper_bounds[group[0].0], &theory.bounds);
        sorted.extend(group.iter().map(|it| it.1));
        sorted.sort_by_key(|lit| bounds[lit.index()].as_ref().map(|it| &it.limit));
        let oldest_new = group[0].1;
        let pairs = sorted
            .array_windows()
            .filter(|[a, b]| *a.max(b) >= oldest_new);
        implications.extend(pairs.map(|&[tighter, weaker]| [!tighter, weaker]));
    }
    for clause in implications {
        let id = (solver.proof.as_mut()).map_or(0, |it| it.farkas(&clause, &[Rational::ONE; 2]));
        solver.add_clause(&clause, id);
    }
}

impl Arithmetic<'_> {
    /// The variable of a column, which is made on first use.
    pub fn column(&mut self, column: usize) -> Var {
        match self.columns.get(&column) {
            Some(&var) => var,
            None => {
                let var = self.add_var(None);
                *self.columns.entry(column).or_insert(var)
            }
        }
    }

    fn add_form(&mut self, form: &Vector) -> Var {
        match form.entries() {
            [(column, _)] => self.column(*column),
            entries => {
                let terms = entries.iter().map(|it| (self.column(it.0), it.1.clone()));
                let terms = terms.collect();
                self.add_var(Some(terms))
            }
        }
    }
}
