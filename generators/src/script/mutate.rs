//! Mutations of a script. Each keeps every term's sort, and none is meant to keep the verdict.

use modecheck_model::Rational;
use modecheck_model::script::{Op, Sort, Term, TermId};

use super::Conjunction;
use crate::rng::Rng;

/// A script with more conjuncts is mostly cut down to this many, so that it is quick to decide.
const MOST_CONJUNCTS: usize = 200;

/// Operators that take the same arguments.
const CONNECTIVES: [Op; 6] = [
    Op::And,
    Op::Or,
    Op::Xor,
    Op::Implies,
    Op::Equal,
    Op::Distinct,
];
const COMPARISONS: [Op; 6] = [
    Op::AtMost,
    Op::Less,
    Op::AtLeast,
    Op::Greater,
    Op::Equal,
    Op::Distinct,
];

/// `None` if it finds nothing to change, or the result is not linear.
type Mutation = fn(&Conjunction, &mut Rng) -> Option<Conjunction>;

const MUTATIONS: [Mutation; 9] = [
    change_operator,
    change_operator,
    change_number,
    change_number,
    swap_subterms,
    replace_argument,
    drop_assertion,
    negate_assertion,
    assert_subterm,
];

/// A script that resembles this one. One in five also takes some terms from `partner`.
pub fn mutate_script(script: &Conjunction, partner: &Conjunction, seed: u64) -> Conjunction {
    let rng = &mut Rng::new(seed, "mutate a script");
    let mut script = cut(script, rng);
    if rng.chance(1, 5) {
        cross(&mut script, &cut(partner, rng), rng);
    }
    let wanted = 1 << rng.below(4);
    let mut done = 0;
    for _ in 0..4 * wanted {
        if done < wanted
            && !script.assertions.is_empty()
            && let Some(mutant) = rng.pick(&MUTATIONS)(&script, rng)
        {
            (script, done) = (mutant, done + 1);
        }
    }
    script.legalised()
}

/// Its conjuncts, or a random part of them.
fn cut(script: &Conjunction, rng: &mut Rng) -> Conjunction {
    let mut conjuncts = script.conjuncts();
    let count = conjuncts.len();
    let wanted = match rng.below(8) {
        0 => count,
        1..4 => count.min(MOST_CONJUNCTS),
        _ => rng.count(count.min(1)..=count.min(MOST_CONJUNCTS)),
    };
    match rng.chance(1, 2) {
        true => rng.shuffle(&mut conjuncts),
        // Neighbours tend to speak of the same constants.
        false => conjuncts.rotate_left(rng.count(0..=count - wanted)),
    }
    conjuncts.truncate(wanted);
    let part = Conjunction {
        assertions: conjuncts,
        expect: None,
        ..script.clone()
    };
    part.compacted()
}

/// Adds some of the partner's assertions, with this script's constants in place of its own.
fn cross(script: &mut Conjunction, partner: &Conjunction, rng: &mut Rng) {
    let own = script.constants();
    let mut added = partner.copy_into(&mut script.terms, |terms, constant| {
        let alike = Vec::from_iter(own.iter().filter(|&&it| terms.sort(it) == constant.sort));
        if !alike.is_empty() {
            return **rng.pick(&alike);
        }
        let mut name = constant.name.clone();
        while terms.constants().iter().any(|it| it.name == name) {
            name.push('_');
        }
        terms.declare(name, constant.sort)
    });
    rng.shuffle(&mut added);
    added.truncate(rng.count(1..=8));
    script.assertions.extend(added);
}

fn pick_subterm(
    script: &Conjunction,
    rng: &mut Rng,
    is_wanted: impl Fn(TermId) -> bool,
) -> Option<TermId> {
    let mut all = script.subterms();
    all.retain(|&term| is_wanted(term));
    (!all.is_empty()).then(|| *rng.pick(&all))
}

fn with_application(
    script: &Conjunction,
    old: TermId,
    op: Op,
    arguments: &[TermId],
) -> Option<Conjunction> {
    let mut script = script.clone();
    let new = script.terms.apply(op, arguments).ok()?;
    script.with_replaced(old, new).filter(|_| new != old)
}

fn change_operator(script: &Conjunction, rng: &mut Rng) -> Option<Conjunction> {
    let terms = &script.terms;
    let term = pick_subterm(script, rng, |it| terms.arguments(it).len() > 1)?;
    let Term::Apply(op, arguments) = terms.get(term) else {
        return None;
    };
    let mut arguments = arguments.to_vec();
    let op = match (op, terms.sort(term), terms.sort(arguments[0])) {
        (Op::Ite, ..) => {
            arguments.swap(1, 2);
            op
        }
        (_, Sort::Real, _) => *rng.pick(&[Op::Add, Op::Subtract, Op::Multiply, Op::Divide]),
        (_, Sort::Bool, Sort::Real) => *rng.pick(&COMPARISONS),
        (_, Sort::Bool, Sort::Bool) => *rng.pick(&CONNECTIVES),
    };
    // Of many arguments, `distinct` makes a quadratic number of atoms.
    if op == Op::Distinct {
        arguments.truncate(6);
    }
    with_application(script, term, op, &arguments)
}

/// Changes a number in one place, or everywhere.
fn change_number(script: &Conjunction, rng: &mut Rng) -> Option<Conjunction> {
    let is_number = |term| script.terms.value(term).is_some();
    let old = pick_subterm(script, rng, is_number)?;
    let other = script.terms.value(pick_subterm(script, rng, is_number)?)?;
    let value = script.terms.value(old)?;
    let power = Rational::from(10).pow(*rng.pick(&[1, 9, 20]));
    let value = match rng.below(8) {
        0 => Rational::ZERO,
        1 => -value,
        2 => other.clone(),
        3 => value * power,
        4 => value / power,
        5 => value + rng.nonzero(1) / power,
        _ => value + rng.nonzero(2),
    };
    let mut script = script.clone();
    let new = script.terms.number(value);
    let uses_it = |term| script.terms.arguments(term).contains(&old);
    let parent = pick_subterm(&script, rng, uses_it)?;
    match script.terms.get(parent) {
        Term::Apply(op, arguments) if rng.chance(2, 3) => {
            let arguments = arguments.iter().map(|&it| if it == old { new } else { it });
            with_application(&script, parent, op, &Vec::from_iter(arguments))
        }
        _ => script.with_replaced(old, new),
    }
}

fn swap_subterms(script: &Conjunction, rng: &mut Rng) -> Option<Conjunction> {
    let terms = &script.terms;
    let first = pick_subterm(script, rng, |it| !terms.arguments(it).is_empty())?;
    let is_alike = |term| term != first && terms.sort(term) == terms.sort(first);
    let second = pick_subterm(script, rng, is_alike)?;
    script.rewritten(|_, term, _| {
        ((term == first).then_some(second)).or((term == second).then_some(first))
    })
}

/// Puts another subterm in an argument's place, or beside it.
fn replace_argument(script: &Conjunction, rng: &mut Rng) -> Option<Conjunction> {
    let terms = &script.terms;
    let term = pick_subterm(script, rng, |it| !terms.arguments(it).is_empty())?;
    let Term::Apply(op, arguments) = terms.get(term) else {
        return None;
    };
    let (mut arguments, position) = (arguments.to_vec(), rng.below(arguments.len()));
    let sort = terms.sort(arguments[position]);
    let other = pick_subterm(script, rng, |it| terms.sort(it) == sort)?;
    match rng.chance(1, 3) {
        true => arguments.insert(position, other),
        false => arguments[position] = other,
    }
    with_application(script, term, op, &arguments)
}

fn drop_assertion(script: &Conjunction, rng: &mut Rng) -> Option<Conjunction> {
    let mut script = script.clone();
    script.assertions.remove(rng.below(script.assertions.len()));
    (!script.assertions.is_empty()).then_some(script)
}

fn negate_assertion(script: &Conjunction, rng: &mut Rng) -> Option<Conjunction> {
    let (mut script, index) = (script.clone(), rng.below(script.assertions.len()));
    let negation = script.terms.apply(Op::Not, &[script.assertions[index]]);
    script.assertions[index] = negation.ok()?;
    Some(script)
}

/// Cutting makes most scripts `sat`, and this leads back towards `unsat`.
fn assert_subterm(script: &Conjunction, rng: &mut Rng) -> Option<Conjunction> {
    let term = pick_subterm(script, rng, |it| script.terms.sort(it) == Sort::Bool)?;
    let mut script = script.clone();
    let literal = match rng.chance(1, 2) {
        true => term,
        false => script.terms.apply(Op::Not, &[term]).ok()?,
    };
    script.assertions.push(literal);
    Some(script)
}
