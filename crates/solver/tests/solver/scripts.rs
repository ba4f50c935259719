//! Scripts whose clauses are far larger than their text, or slow to make if made naively.

use modecheck_budget::{Budget, CancelToken};
use modecheck_checker::verify_script;
use modecheck_formats::smtlib::parse_script;
use modecheck_model::Verdict;
use modecheck_model::certificate::ScriptProof;
use modecheck_model::script::{Cnf, Script, TermId};
use modecheck_solver::{ScriptResult, decide_script};

fn query(commands: impl IntoIterator<Item = String>) -> (Script, Vec<TermId>) {
    let script = parse_script(&(String::from_iter(commands) + "(check-sat)")).unwrap();
    let assertions = script
        .query(0)
        .assertions
        .iter()
        .map(|it| it.term)
        .collect();
    (script, assertions)
}

#[test]
fn a_difference_may_be_nested_very_deep() {
    let first =
        "(declare-const x Real) (declare-const y Real) (define-fun f0 ((a Real)) Real (- y a))";
    let twice = (0..16).map(|k| format!("(define-fun f{} ((a Real)) Real (f{k} (f{k} a)))", k + 1));
    let last = "(assert (< (f16 x) x))";
    let (script, assertions) = query([first.into()].into_iter().chain(twice).chain([last.into()]));
    let (result, _) = decide_script(&script.terms, &assertions, &Budget::default(), true).unwrap();
    let ScriptResult::Unsat(Some(steps)) = result else {
        panic!("{result:?}")
    };
    let proof = ScriptProof::Refutation(steps);
    assert_eq!(
        verify_script(&script.terms, &assertions, &proof),
        Ok(Verdict::Unsat)
    );
}

#[test]
fn a_chain_of_asserted_gates_has_clauses_of_linear_size() {
    let link = |k: usize| {
        format!(
            "(declare-const b{k} Bool) (define-const g{k} Bool (and b{k} g{})) (assert (not g{k}))",
            k - 1
        )
    };
    let (script, assertions) = query(
        ["(declare-const g0 Bool)".into()]
            .into_iter()
            .chain((1..=1000).map(link)),
    );
    let cnf = Cnf::new(&script.terms, &assertions);
    assert!(cnf.clauses().map(<[_]>::len).sum::<usize>() < 10_000);
}

/// Its 200 million comparisons would not fit in memory.
#[test]
fn making_the_clauses_can_be_stopped() {
    let declarations = (0..20_000).map(|k| format!("(declare-const x{k} Real)"));
    let names = String::from_iter((0..20_000).map(|k| format!(" x{k}")));
    let (script, assertions) = query(declarations.chain([format!("(assert (distinct{names}))")]));
    let polls = std::cell::Cell::new(0);
    let is_late = || polls.replace(polls.get() + 1) > 1400;
    assert!(Cnf::in_time(&script.terms, &assertions, &is_late).is_none());

    let token = CancelToken::default();
    token.cancel();
    let budget = Budget::default().cancelled_by(&token);
    let (result, _) = decide_script(&script.terms, &assertions, &budget, true).unwrap();
    assert!(matches!(result, ScriptResult::Timeout));
}
