//! Flat formulas: the normal form of `{F, G, &}` (the paper's section III-A), and their unfolding.

use std::collections::BTreeSet;
use std::sync::Arc;

use modecheck_model::Formula;

use crate::atoms::{Atoms, Props};
use crate::guess::Guess;

/// `now & G always & G F goal & … & F eventuality & …`
///
/// Repeated conjuncts and conjuncts that are always true are left out, and `F F φ` is `F φ`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Flat {
    pub now: Props,
    pub always: Props,
    pub goals: BTreeSet<Props>,
    pub eventualities: BTreeSet<Arc<Flat>>,
}

/// A formula over `{F, G, &}`, read as `props & G φ & … & F φ & …`.
#[derive(Default)]
struct Conjuncts<'a> {
    props: Props,
    under_always: Vec<&'a Formula>,
    under_eventually: Vec<&'a Formula>,
}

impl<'a> Conjuncts<'a> {
    fn of(formula: &'a Formula, atoms: &Atoms) -> Self {
        let mut parts = Self::default();
        for conjunct in conjuncts(formula) {
            match conjunct {
                Formula::Always(inner) => parts.under_always.push(inner),
                Formula::Eventually(inner) => parts.under_eventually.push(inner),
                atom => drop(parts.props.insert(atoms.number(atom))),
            }
        }
        parts
    }
}

/// The operands of a nest of `&`, without `true`.
pub(crate) fn conjuncts(formula: &Formula) -> Vec<&Formula> {
    let mut found = Vec::new();
    let mut pending = vec![formula];
    while let Some(next) = pending.pop() {
        match next {
            Formula::True => {}
            Formula::And(parts) => pending.extend(parts),
            other => found.push(other),
        }
    }
    found
}

impl Flat {
    /// The mapping `flat`, which keeps the meaning of a formula over `{F, G, &}`.
    pub fn of(formula: &Formula, atoms: &Atoms) -> Self {
        let parts = Conjuncts::of(formula, atoms);
        let mut flat = Self {
            now: parts.props,
            ..Self::default()
        };
        for inner in parts.under_always {
            flat.add_always(inner, atoms);
        }
        for inner in parts.under_eventually {
            flat.add_eventuality(Self::of(inner, atoms));
        }
        flat
    }

    /// The mapping `flat_G`: conjoins the flat form of `G formula`.
    fn add_always(&mut self, formula: &Formula, atoms: &Atoms) {
        let parts = Conjuncts::of(formula, atoms);
        self.always.extend(parts.props);
        for inner in parts.under_always {
            self.add_always(inner, atoms);
        }
        for inner in parts.under_eventually {
            self.add_infinitely_often(inner, atoms);
        }
    }

    /// The mapping `flat_GF`: conjoins the flat form of `G F formula`.
    fn add_infinitely_often(&mut self, formula: &Formula, atoms: &Atoms) {
        let goal = self.add_limits_of_operands(formula, atoms);
        if !goal.is_empty() {
            self.goals.insert(goal);
        }
    }

    /// The mapping `flat_FG`: conjoins the flat form of `F G formula`.
    fn add_eventually_always(&mut self, formula: &Formula, atoms: &Atoms) {
        let always = self.add_limits_of_operands(formula, atoms);
        self.add_eventuality(Self {
            always,
            ..Self::default()
        });
    }

    /// What `flat_GF` and `flat_FG` have in common. Returns the atoms, on which they differ.
    fn add_limits_of_operands(&mut self, formula: &Formula, atoms: &Atoms) -> Props {
        let parts = Conjuncts::of(formula, atoms);
        for inner in parts.under_always {
            self.add_eventually_always(inner, atoms);
        }
        for inner in parts.under_eventually {
            self.add_infinitely_often(inner, atoms);
        }
        parts.props
    }

    fn add_eventuality(&mut self, inner: Self) {
        let only_waits = inner.now.is_empty() && inner.always.is_empty() && inner.goals.is_empty();
        if only_waits {
            // F (F φ & F ψ) is F φ & F ψ, which keeps a nest of F polynomial.
            self.eventualities.extend(inner.eventualities);
        } else {
            self.eventualities.insert(Arc::new(inner));
        }
    }

    /// Guesses a member of the unfolding `𝔘`: each `F φ` stays, or gives way to an unfolding of `φ`.
    fn guess_unfolding(&self, guess: &mut Guess) -> Self {
        let mut unfolding = Self::default();
        let mut due = vec![self];
        while let Some(flat) = due.pop() {
            unfolding.now.extend(&flat.now);
            unfolding.always.extend(&flat.always);
            unfolding.goals.extend(flat.goals.iter().cloned());
            for eventuality in &flat.eventualities {
                if guess.whether() {
                    due.push(eventuality);
                } else {
                    unfolding.eventualities.insert(eventuality.clone());
                }
            }
        }
        unfolding
    }

    /// Guesses a transition of the automaton: the least letter that enables it, and its target `θ[A]`.
    pub fn guess_transition(&self, guess: &mut Guess) -> (Props, Self) {
        let mut target = self.guess_unfolding(guess);
        let mut guard = std::mem::take(&mut target.now);
        guard.extend(&target.always);
        (guard, target)
    }

    /// How many ways there are to unfold the formula, or `usize::MAX` if that is more.
    pub fn unfoldings(&self) -> usize {
        let ways = self.eventualities.iter();
        ways.map(|inner| inner.unfoldings().saturating_add(1))
            .fold(1, usize::saturating_mul)
    }

    /// Whether the state has a self-loop. The target of a transition always has one.
    pub fn loops(&self) -> bool {
        self.now.is_empty()
    }

    /// Whether the state is the one in which accepting runs stay.
    pub fn is_final(&self) -> bool {
        self.loops() && self.eventualities.is_empty()
    }

    pub fn to_formula(&self, atoms: &Atoms) -> Formula {
        let mut parts = Vec::from_iter(atoms.conjuncts(&self.now));
        parts.extend(atoms.forever(&self.always, &self.goals));
        // An iterator chain here would take too much stack on the deepest formulas.
        for inner in &self.eventualities {
            parts.push(inner.to_formula(atoms).eventually());
        }
        Formula::all(parts)
    }
}
