//! Linear path schemes, and the linear formulas that they become (the paper's section III-C).

use std::collections::BTreeSet;

use modecheck_model::Formula;

use crate::atoms::{Atoms, Props};
use crate::flat::Flat;
use crate::guess::Guess;

/// `now & (kept U (reached & (… U (… & G always & G F goal & …))))`
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LinearFormula {
    pub now: Props,
    pub steps: Vec<UntilStep>,
    pub always: Props,
    pub goals: BTreeSet<Props>,
}

/// `kept U (reached & …)`, where `reached` has all the atoms of `kept`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct UntilStep {
    pub kept: Props,
    pub reached: Props,
}

/// A path of the automaton to its final state that takes no self-loop.
pub(crate) struct Scheme {
    pub states: Vec<Flat>,
    /// The least letter that leads from each state to the next.
    pub guards: Vec<Props>,
}

impl Scheme {
    /// Guesses a scheme from the given state. A run that guesses a self-loop gives none.
    pub fn guess(initial: Flat, guess: &mut Guess) -> Option<Self> {
        let (mut states, mut guards) = (Vec::new(), Vec::new());
        let mut state = initial;
        while !state.is_final() {
            let (guard, target) = state.guess_transition(guess);
            if target == state {
                return None;
            }
            guards.push(guard);
            states.push(std::mem::replace(&mut state, target));
        }
        states.push(state);
        Some(Self { states, guards })
    }
}

impl LinearFormula {
    /// Conjoins atoms at the point that the steps so far lead to.
    pub fn require(&mut self, props: &Props) {
        let last = self.steps.last_mut();
        last.map_or(&mut self.now, |step| &mut step.reached)
            .extend(props);
    }

    /// Appends `kept U (kept & …)`.
    pub fn step(&mut self, kept: &Props) {
        self.steps.push(UntilStep {
            kept: kept.clone(),
            reached: kept.clone(),
        });
    }

    /// Appends the linear formula that the paper makes of this path scheme.
    pub fn followed_by(mut self, scheme: &Scheme) -> Self {
        for (state, guard) in scheme.states.iter().zip(&scheme.guards) {
            if state.loops() {
                self.step(&state.always);
            }
            self.require(guard);
        }
        let last = &scheme.states[scheme.guards.len()];
        self.always = last.always.clone();
        self.goals = last.goals.clone();
        self
    }

    pub fn to_formula(&self, atoms: &Atoms) -> Formula {
        let mut rest = Vec::from_iter(atoms.forever(&self.always, &self.goals));
        for step in self.steps.iter().rev() {
            let target = Formula::all(atoms.conjuncts(&step.reached).chain(rest));
            rest = vec![atoms.conjunction(&step.kept).until(target)];
        }
        Formula::all(atoms.conjuncts(&self.now).chain(rest))
    }
}
