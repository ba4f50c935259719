//! The Horn solver against a search through every support.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::time::Instant;

use modecheck_lp::{Backend, Bounds, Lp, Optimum, Session};
use modecheck_model::{Rational, Vector};
use modecheck_paper::horn::Comparison::{AtLeast, AtMost, Equal, Greater, Less};
use modecheck_paper::horn::{Comparison, Horn, HornError, LinearConstraint};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

/// The variables below this are non-negative, and the rest are real.
const SIGNED: usize = 5;
const VARS: usize = 7;

#[derive(Clone, Debug)]
struct Clause {
    terms: Vec<(usize, i64)>,
    comparison: Comparison,
    bound: i64,
    disjuncts: Vec<Vec<usize>>,
}

fn clauses() -> impl Strategy<Value = Vec<Clause>> {
    let terms = prop::collection::vec((0..VARS, -2..3i64), 1..4);
    let comparison = prop::sample::select(vec![Less, AtMost, Equal, Equal, AtLeast, Greater]);
    let bound = prop::sample::select(vec![-1, 0, 0, 0, 1, 2]);
    let disjuncts = prop::collection::vec(prop::collection::vec(0..SIGNED, 1..3), 0..3);
    let clause = |(terms, comparison, bound, disjuncts)| Clause {
        terms,
        comparison,
        bound,
        disjuncts,
    };
    let general = (terms, comparison, bound, disjuncts.clone()).prop_map(clause);
    let vanishing = (0..SIGNED, disjuncts)
        .prop_map(move |(var, disjuncts)| clause((vec![(var, 1)], Equal, 0, disjuncts)));
    prop::collection::vec(prop_oneof![general, vanishing], 1..14)
}

fn solve(clauses: &[Clause]) -> Option<Vec<Rational>> {
    let mut horn = Horn::new();
    for var in 0..VARS {
        let added = if var < SIGNED {
            horn.non_negative()
        } else {
            horn.real()
        };
        assert_eq!(added, var);
    }
    for clause in clauses {
        let terms = clause.terms.iter().map(|&(var, value)| (var, value.into()));
        let constraint = LinearConstraint::new(terms.collect(), clause.comparison, clause.bound);
        horn.require_unless(constraint, clause.disjuncts.clone());
    }
    horn.solve(None).unwrap()
}

/// Whether a solution has just these positive variables, and if given, just these values.
fn has_solution(clauses: &[Clause], support: &BTreeSet<usize>, at: Option<&[Rational]>) -> bool {
    let session = Session::new(Backend::Exact, &Default::default());
    let mut lp = Lp::new(&session);
    let bounds = |var| {
        at.map_or(Bounds::FREE, |values| {
            Bounds::exactly(Rational::clone(&values[var]))
        })
    };
    let vars = Vec::from_iter((0..VARS).map(|var: usize| lp.add_var(bounds(var))));
    let margin = lp.add_var(Bounds::at_most(1));
    let mut require = |terms: &[(usize, i64)], comparison, bound: i64| {
        let (weight, bounds) = match comparison {
            Less => (1, Bounds::at_most(bound)),
            AtMost => (0, Bounds::at_most(bound)),
            Equal => (0, Bounds::exactly(bound)),
            AtLeast => (0, Bounds::at_least(bound)),
            Greater => (-1, Bounds::at_least(bound)),
        };
        let terms = terms.iter().map(|&(var, value)| (vars[var], value.into()));
        lp.add_row(terms.chain([(margin, Rational::from(weight))]), bounds);
    };
    for var in 0..SIGNED {
        require(
            &[(var, 1)],
            if support.contains(&var) {
                Greater
            } else {
                Equal
            },
            0,
        );
    }
    for clause in clauses {
        let is_true = |vars: &Vec<usize>| vars.iter().all(|var| support.contains(var));
        if !clause.disjuncts.iter().any(is_true) {
            require(&clause.terms, clause.comparison, clause.bound);
        }
    }
    let best = lp.maximize(&[(margin, Rational::ONE)]).unwrap();
    matches!(best, Optimum::Attained { value, .. } if value.is_positive())
}

#[test]
fn the_solver_agrees_with_enumeration_of_supports() {
    const CASES: u32 = 1_500;
    let satisfiable = Cell::new(0);
    let result = TestRunner::new(crate::seeded(CASES)).run(&clauses(), |clauses| {
        let subset = |mask: usize| (0..SIGNED).filter(|var| mask >> var & 1 == 1).collect();
        let all = (0..1 << SIGNED).map(subset);
        let supports = Vec::from_iter(all.filter(|support| has_solution(&clauses, support, None)));
        let Some(values) = solve(&clauses) else {
            prop_assert_eq!(supports, []);
            return Ok(());
        };
        satisfiable.update(|count| count + 1);
        let support = (0..SIGNED)
            .filter(|&var| values[var].is_positive())
            .collect();
        prop_assert!(has_solution(&clauses, &support, Some(&values)));
        for var in clauses.iter().flat_map(|clause| clause.disjuncts.concat()) {
            let can_be_positive = supports.iter().any(|support| support.contains(&var));
            prop_assert_eq!(support.contains(&var), can_be_positive, "variable {}", var);
        }
        Ok(())
    });
    result.unwrap();
    assert!(
        (CASES / 4..CASES * 3 / 4).contains(&satisfiable.get()),
        "{satisfiable:?}"
    );
}

#[test]
fn misuse_and_a_passed_deadline_are_errors() {
    let mut horn = Horn::new();
    let (time, position) = (horn.non_negative(), horn.real());
    horn.require(LinearConstraint::new(Vector::unit(time), AtLeast, 1));
    assert_eq!(horn.solve(Some(Instant::now())), Err(HornError::Timeout));

    let mut unknown = horn.clone();
    unknown.require_implication(time, 7);
    assert_eq!(unknown.solve(None), Err(HornError::UnknownVariable(7)));

    horn.require_implication(time, position);
    assert_eq!(horn.solve(None), Err(HornError::RealInDisjunct(position)));
}
