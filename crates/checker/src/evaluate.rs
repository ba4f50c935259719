//! The values of a script's terms, by the definitions of SMT-LIB.

use std::cmp::Ordering;

use modecheck_model::script::{ConstantId, Op, Sort, Term, TermId, Terms, Value};
use modecheck_model::{IndexVec, Rational, index_vec};
use rustc_hash::FxHashSet;

/// This constant was given no value, or one of the wrong sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoValue(pub ConstantId);

/// The value of each of the `roots`, given those of the constants that they mention.
pub fn evaluate(
    terms: &Terms,
    roots: &[TermId],
    value_of: impl Fn(ConstantId) -> Option<Value>,
) -> Result<Vec<Value>, NoValue> {
    // The terms are well sorted, so 0 and 1 can stand for false and true.
    let mut values = index_vec![Rational::ZERO; terms.len()];
    for term in terms.subterms(roots) {
        values[term] = match terms.get(term) {
            Term::Bool(value) => number(value),
            Term::Number(value) => value.clone(),
            Term::Constant(constant) => match (value_of(constant), terms.sort(term)) {
                (Some(Value::Bool(value)), Sort::Bool) => number(value),
                (Some(Value::Real(value)), Sort::Real) => value,
                _ => return Err(NoValue(constant)),
            },
            Term::Apply(op, arguments) => apply(op, arguments, &values),
        };
    }
    let value = |&root: &TermId| match terms.sort(root) {
        Sort::Bool => Value::Bool(!values[root].is_zero()),
        Sort::Real => Value::Real(values[root].clone()),
    };
    Ok(roots.iter().map(value).collect())
}

fn number(truth: bool) -> Rational {
    u32::from(truth).into()
}

fn apply(op: Op, arguments: &[TermId], values: &IndexVec<TermId, Rational>) -> Rational {
    let all = || arguments.iter().map(|&it| &values[it]);
    let mut truths = all().map(|it| !it.is_zero());
    let (first, rest) = (&values[arguments[0]], all().skip(1));
    let chained =
        |holds: fn(Ordering) -> bool| all().zip(rest.clone()).all(|(a, b)| holds(a.cmp(b)));
    number(match op {
        Op::Not => first.is_zero(),
        Op::And => truths.all(|it| it),
        Op::Or => truths.any(|it| it),
        Op::Xor => truths.fold(false, |a, b| a != b),
        Op::Implies => truths.rev().reduce(|then, given| !given || then) == Some(true),
        Op::Equal => chained(Ordering::is_eq),
        Op::Distinct => FxHashSet::from_iter(all()).len() == arguments.len(),
        Op::AtMost => chained(Ordering::is_le),
        Op::Less => chained(Ordering::is_lt),
        Op::AtLeast => chained(Ordering::is_ge),
        Op::Greater => chained(Ordering::is_gt),
        Op::Ite => return values[arguments[if first.is_zero() { 2 } else { 1 }]].clone(),
        Op::Add => return all().sum(),
        Op::Subtract if arguments.len() == 1 => return -first,
        Op::Subtract => return rest.fold(first.clone(), |a, b| a - b),
        Op::Multiply => return rest.fold(first.clone(), |a, b| a * b),
        Op::Divide => return rest.fold(first.clone(), |a, b| a / b),
    })
}
