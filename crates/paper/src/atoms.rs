//! The atomic propositions of a formula, and the zones that they stand for.

use std::collections::{BTreeSet, HashMap, HashSet};

use modecheck_model::{Constraint, Formula, Model, Relation, Vector};

use crate::fragment::subformulas;

/// A conjunction of atomic propositions, by number: what the paper calls pseudo-atomic.
pub(crate) type Props = BTreeSet<usize>;

/// The distinct atoms of a formula, numbered in reading order.
///
/// The paper has no `false`, so that is one more atom, whose zone is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Atoms {
    list: Vec<Formula>,
    numbers: HashMap<Formula, usize>,
}

impl Atoms {
    pub fn of(formula: &Formula) -> Self {
        let mut atoms = Self::default();
        for atom in subformulas(formula).filter(|part| is_atom(part)) {
            if !atoms.numbers.contains_key(atom) {
                atoms.numbers.insert(atom.clone(), atoms.list.len());
                atoms.list.push(atom.clone());
            }
        }
        atoms
    }

    pub fn list(&self) -> &[Formula] {
        &self.list
    }

    /// The number of one of the atoms.
    pub fn number(&self, atom: &Formula) -> usize {
        self.numbers[atom]
    }

    /// The atoms of a conjunction, as formulas.
    pub fn conjuncts<'a>(&'a self, props: &'a Props) -> impl Iterator<Item = Formula> + 'a {
        props.iter().map(|&atom| self.list[atom].clone())
    }

    pub fn conjunction(&self, props: &Props) -> Formula {
        Formula::all(self.conjuncts(props))
    }

    /// The conjuncts of `G always & G F goal & …`, without a `G true`.
    pub fn forever<'a>(
        &'a self,
        always: &Props,
        goals: &'a BTreeSet<Props>,
    ) -> impl Iterator<Item = Formula> + 'a {
        let kept = (!always.is_empty()).then(|| self.conjunction(always));
        let visited = goals.iter().map(|goal| self.conjunction(goal).eventually());
        kept.into_iter().chain(visited).map(Formula::always)
    }

    /// The paper's `zone(A)`: the intersection of the atoms' zones.
    pub fn zone(&self, model: &Model, props: &Props) -> Vec<Constraint> {
        let mut seen = HashSet::new();
        let zones = props.iter().map(|&atom| zone_of(model, &self.list[atom]));
        let constraints = zones.flatten();
        constraints.filter(|row| seen.insert(row.clone())).collect()
    }
}

/// Whether the formula is an atom. `true` is none: it is the empty conjunction of atoms.
pub(crate) fn is_atom(formula: &Formula) -> bool {
    matches!(
        formula,
        Formula::False | Formula::Zone(_) | Formula::Constraint(_)
    )
}

/// The constraints of an atom.
pub(crate) fn zone_of(model: &Model, atom: &Formula) -> Vec<Constraint> {
    match atom {
        Formula::False => vec![Constraint::new(Vector::default(), Relation::AtLeast, 1)],
        Formula::Zone(zone) => model.constraints(*zone).cloned().collect(),
        Formula::Constraint(constraint) => vec![constraint.clone()],
        _ => unreachable!("only atoms have zones"),
    }
}

/// Whether the point meets all the constraints.
pub(crate) fn contains(zone: &[Constraint], point: &Vector) -> bool {
    let mut rows = zone.iter().flat_map(Constraint::rows);
    rows.all(|row| row.normal.dot(point) <= row.bound)
}
