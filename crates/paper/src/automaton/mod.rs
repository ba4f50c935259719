//! The almost-acyclic automaton of a formula over `{F, G, &}` (the paper's section III-B).

mod export;

use std::collections::{BTreeMap, BTreeSet};

use modecheck_model::Formula;

use crate::atoms::Atoms;
use crate::flat::Flat;
use crate::fragment::Fragment;
use crate::fragment::Operator::{Always, And, Eventually};
use crate::guess::every_run;
use crate::linear::{LinearFormula, Scheme};
use crate::procedure::push_negations;

/// A generalized Büchi automaton whose only cycles are self-loops.
///
/// A letter is a set of [atoms](Self::atoms). A state is the flat formula that the rest of the
/// word must satisfy, and state 0 is the initial one. A run accepts if it ends in the
/// [final state](Self::final_state) and there reads each [goal](Self::goals) infinitely often.
///
/// ```
/// use modecheck_model::Formula;
/// use modecheck_paper::Automaton;
///
/// let (a, b) = (Formula::Zone(0), Formula::Zone(1));
/// let automaton = Automaton::new(&Formula::all([a, b.clone().eventually()]), 100)?;
///
/// // Reading `a` leaves `F b` to do, and reading `a` with `b` leaves nothing.
/// assert_eq!(automaton.state_count(), 3);
/// assert_eq!(automaton.state(automaton.final_state()), Formula::True);
/// let first = automaton.transitions().iter().filter(|step| step.from == 0);
/// let first = Vec::from_iter(first.map(|step| (step.guard.clone(), automaton.state(step.to))));
/// assert_eq!(first, [(vec![0, 1], Formula::True), (vec![0], b.eventually())]);
/// assert_eq!(automaton.path_schemes().count(), 2);
/// # Ok::<(), modecheck_paper::AutomatonError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    atoms: Atoms,
    states: Vec<Flat>,
    numbers: BTreeMap<Flat, usize>,
    transitions: Vec<Transition>,
    final_state: usize,
    goals: Vec<Vec<usize>>,
}

/// A move between two states, on every letter that holds the atoms of its guard.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Transition {
    /// The state that it leaves.
    pub from: usize,
    /// Positions in [`Automaton::atoms`], increasing.
    pub guard: Vec<usize>,
    /// The state that it enters.
    pub to: usize,
}

/// A path from the initial state to the final one that takes no self-loop.
///
/// A scheme reads a letter on each transition and its linear formula need not, so the two may
/// accept different words. The union over all schemes is the automaton's language in both cases.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PathScheme {
    /// The path. It is empty if the initial state is final.
    pub transitions: Vec<Transition>,
    /// The path as a chain of `U` that ends in `G` and `G F`.
    pub linear_formula: Formula,
}

/// Why a formula got no automaton.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AutomatonError {
    /// With its negations pushed inwards, the formula still uses these operators.
    #[error("the automaton is defined for {{F, G, &}} only, and the formula needs {0}")]
    Operators(Fragment),
    /// There are more transitions than this limit. Each `F` can double their number, or worse.
    #[error("the automaton has more than {0} transitions")]
    TooLarge(usize),
    /// The formula has `F[a,b]`, `G[a,b]` or `U[a,b]`.
    #[error("the paper's logic has no deadlines")]
    Deadline,
}

impl Automaton {
    /// Flattens the formula, and explores the states that unfolding it leads to.
    pub fn new(formula: &Formula, max_transitions: usize) -> Result<Self, AutomatonError> {
        let (initial, atoms) = flatten(formula)?;
        let mut states = vec![initial.clone()];
        let mut numbers = BTreeMap::from([(initial, 0)]);
        let mut transitions = Vec::new();
        let (mut from, mut allowance) = (0, max_transitions);
        while let Some(state) = states.get(from).cloned() {
            allowance = (allowance.checked_sub(state.unfoldings()))
                .ok_or(AutomatonError::TooLarge(max_transitions))?;
            let mut seen = BTreeSet::new();
            for (guard, target) in every_run(|guess| state.guess_transition(guess)) {
                let to = *numbers.entry(target).or_insert_with_key(|target| {
                    states.push(target.clone());
                    states.len() - 1
                });
                let guard = Vec::from_iter(guard);
                if seen.insert((guard.clone(), to)) {
                    transitions.push(Transition { from, guard, to });
                }
            }
            from += 1;
        }
        // Whatever the path, it ends with every `G` and `G F` of the formula in force.
        let final_state = states.iter().position(Flat::is_final);
        let final_state = final_state.expect("unfolding every F leads to a final state");
        let goals = states[final_state].goals.iter();
        Ok(Self {
            goals: goals.map(|goal| Vec::from_iter(goal.clone())).collect(),
            atoms,
            states,
            numbers,
            transitions,
            final_state,
        })
    }

    /// The distinct zones and constraints of the formula. `false` is one too, which no letter holds.
    pub fn atoms(&self) -> &[Formula] {
        self.atoms.list()
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The flat formula of a state. That of state 0 is the flat form of the whole formula.
    pub fn state(&self, state: usize) -> Formula {
        self.states[state].to_formula(&self.atoms)
    }

    /// All transitions, ordered by the state that they leave.
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// The one state with no `F` left to do.
    pub fn final_state(&self) -> usize {
        self.final_state
    }

    /// For each `G F`, the atoms that infinitely many letters must hold together.
    pub fn goals(&self) -> &[Vec<usize>] {
        &self.goals
    }

    /// The linear path schemes, lazily: there are more of them than orders of the `F`.
    pub fn path_schemes(&self) -> impl Iterator<Item = PathScheme> {
        let schemes = every_run(|guess| Scheme::guess(self.states[0].clone(), guess));
        schemes.flatten().map(|scheme| {
            let steps = scheme.states.windows(2).zip(&scheme.guards);
            let transitions = steps.map(|(ends, guard)| Transition {
                from: self.numbers[&ends[0]],
                guard: Vec::from_iter(guard.clone()),
                to: self.numbers[&ends[1]],
            });
            let linear = LinearFormula::default().followed_by(&scheme);
            PathScheme {
                transitions: transitions.collect(),
                linear_formula: linear.to_formula(&self.atoms),
            }
        })
    }
}

/// The flat form of a formula that is over `{F, G, &}` once its negations are pushed inwards.
pub(crate) fn flatten(formula: &Formula) -> Result<(Flat, Atoms), AutomatonError> {
    if formula.has_deadline() {
        return Err(AutomatonError::Deadline);
    }
    let formula = push_negations(formula, false);
    let fragment = Fragment::of(&formula);
    if !fragment.is_within(&[Eventually, Always, And]) {
        return Err(AutomatonError::Operators(fragment));
    }
    let atoms = Atoms::of(&formula);
    Ok((Flat::of(&formula, &atoms), atoms))
}
