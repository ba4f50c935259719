//! Which queries may be called QF_RDL. Z3 refuses one with any other kind of atom.

use modecheck_model::script::{Op, Sort, Term, TermId, Terms};

/// Whether each atom among these terms compares constants and numbers, a difference with a
/// number, or a constant with another one plus a number.
pub(super) fn is_difference_logic(terms: &Terms, subterms: &[TermId]) -> bool {
    let is_constant = |term| matches!(terms.get(term), Term::Constant(_));
    let is_number = |term| match terms.get(term) {
        Term::Apply(Op::Divide, &[above, below]) => [above, below]
            .iter()
            .all(|&it| matches!(terms.get(it), Term::Number(_))),
        other => matches!(other, Term::Number(_)),
    };
    let is_bound = |left, right| match terms.get(left) {
        Term::Apply(Op::Subtract, &[x, y]) => is_constant(x) && is_constant(y) && is_number(right),
        Term::Apply(Op::Add, &[x, c]) => is_constant(x) && is_number(c) && is_constant(right),
        _ => false,
    };
    subterms.iter().all(|&term| match terms.arguments(term) {
        &[first, ..] if terms.sort(term) == Sort::Real || terms.sort(first) == Sort::Bool => true,
        &[left, right] if is_bound(left, right) || is_bound(right, left) => true,
        sides => sides
            .iter()
            .all(|&side| is_constant(side) || is_number(side)),
    })
}
