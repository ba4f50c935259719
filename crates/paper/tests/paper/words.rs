//! Flat formulas, the automaton and its schemes against LTL's semantics on words `u·vω`.

use std::collections::BTreeSet;

use modecheck_formats::parse_formula;
use modecheck_model::Formula;
use modecheck_model::print::show_formula;
use modecheck_paper::{Automaton, AutomatonError, PathScheme, Transition};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

const ATOMS: usize = 3;

/// Each letter says which zones hold. After the last one the word goes on at `restart`.
#[derive(Clone, Debug)]
struct Word {
    letters: Vec<[bool; ATOMS]>,
    restart: usize,
}

impl Word {
    fn after(&self, position: usize) -> usize {
        let next = position + 1;
        if next == self.letters.len() {
            self.restart
        } else {
            next
        }
    }

    /// The positions from this one on, until all that will ever come have come.
    fn future(&self, position: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(position), |&at| Some(self.after(at))).take(self.letters.len())
    }

    fn satisfies(&self, formula: &Formula, at: usize) -> bool {
        match formula {
            Formula::True => true,
            Formula::False => false,
            Formula::Zone(zone) => self.letters[at][*zone],
            Formula::And(parts) => parts.iter().all(|part| self.satisfies(part, at)),
            Formula::Eventually(inner) => self.future(at).any(|at| self.satisfies(inner, at)),
            Formula::Always(inner) => self.future(at).all(|at| self.satisfies(inner, at)),
            Formula::Until(kept, target) => self
                .future(at)
                .find(|&at| self.satisfies(target, at) || !self.satisfies(kept, at))
                .is_some_and(|at| self.satisfies(target, at)),
            other => panic!("{other:?} is not expected here"),
        }
    }

    /// Whether a run that takes only these transitions accepts.
    fn is_accepted(&self, automaton: &Automaton, transitions: &[&Transition]) -> bool {
        let holds = |atoms: &[usize], at| {
            (atoms.iter()).all(|&atom| self.satisfies(&automaton.atoms()[atom], at))
        };
        let mut reached = BTreeSet::from([(0, 0)]);
        let mut pending = vec![(0, 0)];
        while let Some((state, at)) = pending.pop() {
            let enabled = (transitions.iter()).filter(|t| t.from == state && holds(&t.guard, at));
            let targets = enabled.map(|transition| (transition.to, self.after(at)));
            pending.extend(targets.filter(|&target| reached.insert(target)));
        }
        let last = automaton.final_state();
        let period = self.restart..self.letters.len();
        let loops = |at| (transitions.iter()).any(|t| t.from == last && holds(&t.guard, at));
        reached.contains(&(last, self.restart))
            && period.clone().all(loops)
            && (automaton.goals().iter()).all(|goal| period.clone().any(|at| holds(goal, at)))
    }

    fn is_accepted_by_scheme(&self, automaton: &Automaton, scheme: &PathScheme) -> bool {
        let loops = automaton.transitions().iter().filter(|t| t.from == t.to);
        self.is_accepted(automaton, &Vec::from_iter(loops.chain(&scheme.transitions)))
    }
}

fn words() -> impl Strategy<Value = Word> {
    let letter = prop::array::uniform(prop::bool::weighted(0.6));
    prop::collection::vec(letter, 1..7).prop_flat_map(|letters| {
        (0..letters.len()).prop_map(move |restart| Word {
            letters: letters.clone(),
            restart,
        })
    })
}

fn formulas() -> impl Strategy<Value = Formula> {
    let leaf = prop_oneof![
        30 => (0..ATOMS).prop_map(Formula::Zone),
        2 => Just(Formula::True),
        1 => Just(Formula::False),
    ];
    leaf.prop_recursive(6, 200, 2, |inner| {
        prop_oneof![
            3 => prop::collection::vec(inner.clone(), 2).prop_map(Formula::all),
            3 => inner.clone().prop_map(Formula::eventually),
            1 => inner.prop_map(Formula::always),
        ]
    })
}

/// Checks that `accepts` is the formula's language, and that the cases were varied enough to tell.
fn has_the_language_of_the_formula(accepts: impl Fn(&Automaton, &Word) -> bool) {
    let tally = std::cell::RefCell::new(Vec::new());
    let cases = (formulas(), prop::collection::vec(words(), 8));
    let result = TestRunner::new(crate::seeded(600)).run(&cases, |(formula, words)| {
        let Ok(automaton) = Automaton::new(&formula, 150) else {
            return Err(TestCaseError::reject("too many schemes to list"));
        };
        for word in words {
            let expected = word.satisfies(&formula, 0);
            prop_assert_eq!(accepts(&automaton, &word), expected, "on {:?}", word);
            if automaton.state_count() >= 4 {
                tally.borrow_mut().push(expected);
            }
        }
        Ok(())
    });
    result.unwrap();
    for verdict in [true, false] {
        let count = tally.borrow().iter().filter(|&&v| v == verdict).count();
        assert!(count >= 250, "only {count} hard cases are {verdict}");
    }
}

fn is_pseudo_atomic(formula: &Formula) -> bool {
    match formula {
        Formula::And(parts) => parts.iter().all(is_pseudo_atomic),
        other => other.operands().is_empty(),
    }
}

fn is_flat(formula: &Formula) -> bool {
    match formula {
        Formula::And(parts) => parts.iter().all(is_flat),
        Formula::Eventually(inner) => is_flat(inner),
        Formula::Always(inner) => match &**inner {
            Formula::Eventually(goal) => is_pseudo_atomic(goal),
            kept => is_pseudo_atomic(kept),
        },
        other => is_pseudo_atomic(other),
    }
}

fn size(formula: &Formula) -> usize {
    1 + formula.operands().into_iter().map(size).sum::<usize>()
}

#[test]
fn flattening_keeps_the_meaning() {
    has_the_language_of_the_formula(|automaton, word| word.satisfies(&automaton.state(0), 0));
}

#[test]
fn the_automaton_accepts_the_models_of_the_formula() {
    has_the_language_of_the_formula(|automaton, word| {
        word.is_accepted(automaton, &Vec::from_iter(automaton.transitions()))
    });
}

#[test]
fn the_schemes_add_up_to_the_formula() {
    has_the_language_of_the_formula(|automaton, word| {
        (automaton.path_schemes()).any(|scheme| word.is_accepted_by_scheme(automaton, &scheme))
    });
}

#[test]
fn the_linear_formulas_add_up_to_the_formula() {
    has_the_language_of_the_formula(|automaton, word| {
        (automaton.path_schemes()).any(|scheme| word.satisfies(&scheme.linear_formula, 0))
    });
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn the_automaton_is_flat_almost_acyclic_and_narrow(formula in formulas()) {
        let Ok(automaton) = Automaton::new(&formula, 2_000) else {
            return Err(TestCaseError::reject("too large"));
        };
        prop_assert!((0..automaton.state_count()).all(|state| is_flat(&automaton.state(state))));
        // On a cycle, paths without self-loops would go on for ever.
        let mut frontier = BTreeSet::from([0]);
        for _ in 0..size(&formula) + 2 {
            let moves = automaton.transitions().iter().filter(|t| t.from != t.to);
            frontier = moves.filter(|t| frontier.contains(&t.from)).map(|t| t.to).collect();
        }
        prop_assert!(frontier.is_empty());
    }
}

fn automaton_of(text: &str) -> (Automaton, impl Fn(&Formula) -> String) {
    let model = crate::model("vars x \n zone a: x = 0 \n zone b: x = 1 \n zone c: x = 2");
    let formula = parse_formula(&model, text).unwrap();
    let automaton = Automaton::new(&formula, 1_000).unwrap();
    (automaton, move |formula| show_formula(&model, formula))
}

#[test]
fn the_papers_example_has_its_four_states_and_three_linear_formulas() {
    let (automaton, show) = automaton_of("G F (a & G c) & F b");
    assert_eq!(show(&automaton.state(0)), "G F a & F G c & F b");
    assert_eq!(automaton.state_count(), 4);
    assert_eq!(automaton.transitions().len(), 9);
    let linear = (automaton.path_schemes()).map(|scheme| show(&scheme.linear_formula));
    let expected = [
        "true U (c & b & G c & G F a)",
        "true U (c & c U (c & b & G c & G F a))",
        "true U (b & true U (c & G c & G F a))",
    ];
    assert_eq!(Vec::from_iter(linear), expected);
}

#[test]
fn one_scheme_and_its_linear_formula_can_differ() {
    let (automaton, _) = automaton_of("F a & F b");
    let both_at_once = Word {
        letters: vec![[true, true, false], [false; ATOMS]],
        restart: 1,
    };
    let mut schemes = automaton.path_schemes();
    let in_turn = schemes
        .find(|scheme| scheme.transitions.len() == 2)
        .unwrap();
    assert!(both_at_once.satisfies(&in_turn.linear_formula, 0));
    assert!(!both_at_once.is_accepted_by_scheme(&automaton, &in_turn));
}

/// The paper claims that the letters between two states are all those above a single least one.
#[test]
fn two_states_can_be_joined_by_incomparable_guards() {
    let (automaton, _) =
        automaton_of("F (a & G c) & F (b & G c) & F (c & F (a & G c) & F (b & G c))");
    let transitions = automaton.transitions();
    let has_no_least_guard = |edge: &Transition| {
        let parallel = (transitions.iter()).filter(|t| (t.from, t.to) == (edge.from, edge.to));
        let guards = Vec::from_iter(parallel.map(|t| BTreeSet::from_iter(&t.guard)));
        !(guards.iter()).any(|least| guards.iter().all(|guard| least.is_subset(guard)))
    };
    assert!(transitions.iter().any(has_no_least_guard));
}

#[test]
fn other_operators_and_huge_automata_are_refused() {
    let eventualities = (0..200).map(|zone| Formula::Zone(zone).eventually());
    let wide = Automaton::new(&Formula::all(eventualities.clone()), 1_000);
    assert_eq!(wide.unwrap_err(), AutomatonError::TooLarge(1_000));
    let choice = Automaton::new(&Formula::any(eventualities), 1_000);
    assert!(choice.unwrap_err().to_string().ends_with("needs {F, |}"));
}
