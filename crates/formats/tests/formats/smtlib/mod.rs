//! SMT-LIB scripts.

mod errors;
mod fuzzing;
mod reading;
mod solvers;
mod writing;

use modecheck_formats::smtlib::{WriteOptions, parse_script, show_term, write_query};
use modecheck_model::script::{Script, Term, TermId};
use rustc_hash::FxHashMap;

const SAMPLE: &str = include_str!("../samples/jobs.smt2");

/// One line, so that what follows it is on line 2.
const HEAD: &str =
    "(declare-const x Real) (declare-const y Real) (declare-const p Bool) (declare-const q Bool)\n";

#[track_caller]
fn script(text: &str) -> Script {
    parse_script(text).unwrap_or_else(|error| panic!("{error}"))
}

/// Each query's assertions in full, with `; ` between them.
#[track_caller]
fn queries(text: &str) -> Vec<String> {
    let script = script(text);
    let show = |index| {
        let roots = script.query(index).roots().into_iter();
        Vec::from_iter(roots.map(|it| show_term(&script.terms, it, usize::MAX))).join("; ")
    };
    (0..script.query_count()).map(show).collect()
}

fn written(script: &Script, index: usize) -> String {
    let assertions = script.query(index).assertions;
    write_query(
        &script.terms,
        script.logic,
        &assertions,
        &WriteOptions::default(),
    )
}

/// Writes a query and reads it again. Its terms must match the old ones, one to one.
#[track_caller]
fn assert_keeps_its_shape(old: &Script, index: usize) {
    let text = written(old, index);
    let new = script(&text);
    let (old_roots, new_roots) = (old.query(index).roots(), new.query(0).roots());
    assert_eq!(old_roots.len(), new_roots.len());
    let mut partners = FxHashMap::<TermId, TermId>::default();
    let mut open = Vec::from_iter(old_roots.into_iter().zip(new_roots.iter().copied()));
    while let Some((one, other)) = open.pop() {
        if let Some(known) = partners.insert(one, other) {
            assert_eq!(known, other, "{text}");
            continue;
        }
        assert_eq!(old.terms.sort(one), new.terms.sort(other));
        match (old.terms.get(one), new.terms.get(other)) {
            (Term::Constant(_), Term::Constant(_)) => {}
            (Term::Apply(op, left), Term::Apply(same, right)) => {
                assert_eq!((op, left.len()), (same, right.len()), "{text}");
                open.extend(left.iter().copied().zip(right.iter().copied()));
            }
            (one, other) => assert_eq!(one, other, "{text}"),
        }
    }
    assert_eq!(
        partners.len(),
        new.terms.subterms(&new_roots).len(),
        "{text}"
    );
}
