//! How large a script is, and what it has that a fault may depend on.

use modecheck_generators::Conjunction;
use modecheck_model::script::{Op, Sort, Term, TermId};

use crate::problem::shape::weigh;
use crate::problem::{Shape, Size};

/// A number with more bits is a long one.
const SHORT_BITS: u32 = 24;

/// Its parts are its assertions, constants and applications, and the arguments of those.
pub(in crate::problem::script) fn size(script: &Conjunction) -> Size {
    let terms = &script.terms;
    let mut size = Size {
        parts: script.assertions.len(),
        references: 0,
        digits: 0,
    };
    let mut used = script.assertions.clone();
    for term in script.subterms() {
        size.parts += match terms.get(term) {
            Term::Bool(_) | Term::Number(_) => 0,
            Term::Constant(_) => 1,
            Term::Apply(_, arguments) => 1 + arguments.len(),
        };
        used.extend(terms.arguments(term));
    }
    for term in used {
        match terms.get(term) {
            Term::Bool(_) => {}
            Term::Number(value) => size.digits += weigh(&value.to_string()),
            Term::Constant(_) => size.references += 1,
            Term::Apply(..) => size.references += 2,
        }
    }
    size
}

/// Which kinds of term it has. `and`, `or` and `not` do not count, nor does a comparison's
/// direction, since one fault shows with any of those.
pub(in crate::problem::script) fn shape(script: &Conjunction) -> Shape {
    let terms = &script.terms;
    let is_real = |term: &TermId| terms.sort(*term) == Sort::Real;
    let mut has = vec![0; 12];
    for term in script.subterms() {
        let feature = match terms.get(term) {
            Term::Apply(Op::Less | Op::Greater, _) => 0,
            Term::Apply(Op::AtMost | Op::AtLeast, _) => 1,
            Term::Apply(Op::Equal, arguments) if arguments.iter().all(is_real) => 2,
            Term::Apply(Op::Equal, _) => 3,
            Term::Apply(Op::Distinct, _) => 4,
            Term::Apply(Op::Xor, _) => 5,
            Term::Apply(Op::Implies, _) => 6,
            Term::Apply(Op::Ite, _) => 7,
            Term::Apply(Op::Add | Op::Subtract, _) => 8,
            Term::Apply(Op::Multiply, _) => 9,
            Term::Apply(Op::Divide, _) => 10,
            Term::Number(value) if value.bits().0.max(value.bits().1) > SHORT_BITS => 11,
            _ => continue,
        };
        has[feature] = 1;
    }
    Shape(has)
}
