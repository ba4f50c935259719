//! The steps that make a script smaller. Each keeps every term's sort.

mod size;

use std::ops::{ControlFlow, Range};

use modecheck_generators::Conjunction;
use modecheck_model::Rational;
use modecheck_model::script::{Op, Sort, Term, TermId, Terms};

pub(super) use self::size::{shape, size};
use crate::problem::minimise::{Removal, Steps, changed};

/// What a simplification gives: the candidates for one item, or `None` past the last item.
type Candidates = Option<Vec<Conjunction>>;

/// How many other constants, and how many of the script's numbers, are tried for one constant.
const MOST_SUBSTITUTES: usize = 8;

/// Offers ever smaller scripts, until `accept` takes none of them or breaks off.
pub(super) fn minimise(
    script: Conjunction,
    accept: impl FnMut(&Conjunction) -> ControlFlow<(), bool>,
) -> ControlFlow<()> {
    let steps = Steps {
        size,
        text: |script| super::show(script.legalised()),
        removals: &[
            Removal {
                count: |script| script.conjuncts().len(),
                remove: |script, range| {
                    script.assertions = script.conjuncts();
                    script.assertions.drain(range);
                },
            },
            Removal {
                count: |script| script.assertions.len(),
                remove: |script, range| drop(script.assertions.drain(range)),
            },
            Removal {
                count: |script| script.constants().len(),
                remove: fix_constants,
            },
        ],
        // Each offer costs a run of a solver, so those that remove the most come first.
        simplifications: &[
            isolate,
            replace_subterm,
            replace_constant,
            replace_argument,
            simplify_number,
        ],
        with_plain_names,
    };
    steps.minimise(script, accept)
}

/// The simplest terms of a sort.
fn leaves(terms: &mut Terms, sort: Sort) -> [TermId; 2] {
    match sort {
        Sort::Bool => [false, true].map(|value| terms.boolean(value)),
        Sort::Real => [Rational::ZERO, Rational::ONE].map(|value| terms.number(value)),
    }
}

fn fix_constants(script: &mut Conjunction, range: Range<usize>) {
    let fixed = &script.constants()[range];
    let replace = |terms: &mut Terms, term, _: &[TermId]| {
        let sort = terms.sort(term);
        (fixed.binary_search(&term).ok()).map(|_| leaves(terms, sort)[0])
    };
    if let Some(smaller) = script.rewritten(replace) {
        *script = smaller;
    }
}

/// A function's application, from the outermost, with its operator and arguments.
fn application(script: &Conjunction, index: usize) -> Option<(TermId, Op, Vec<TermId>)> {
    let subterms = script.subterms().into_iter().rev();
    let mut applications = subterms.filter_map(|term| match script.terms.get(term) {
        Term::Apply(op, arguments) => Some((term, op, arguments)),
        _ => None,
    });
    let (term, op, arguments) = applications.nth(index)?;
    Some((term, op, arguments.to_vec()))
}

/// The script with each of these terms in turn in place of `old`.
fn substitutions(script: &Conjunction, old: TermId, new: &[TermId]) -> Vec<Conjunction> {
    let others = new.iter().filter(|&&it| it != old);
    (others.filter_map(|&it| script.with_replaced(old, it))).collect()
}

/// Asserts one formula or its negation, and nothing else. A comparison is also tried on zeros.
fn isolate(script: &Conjunction, index: usize) -> Candidates {
    let (term, op, arguments) = application(script, index)?;
    let mut script = script.clone();
    let terms = &mut script.terms;
    if terms.sort(term) == Sort::Real {
        return Some(Vec::new());
    }
    let mut formulas = Vec::new();
    if terms.sort(arguments[0]) == Sort::Real {
        let [zero, _] = leaves(terms, Sort::Real);
        formulas.extend(terms.apply(op, &[zero, zero]));
    }
    // In a long list of assertions, a fault that one of them shows alone has been isolated already.
    if script.assertions.len() <= MOST_SUBSTITUTES {
        formulas.push(term);
    }
    for formula in formulas.clone() {
        formulas.extend(terms.apply(Op::Not, &[formula]));
    }
    let alone = |formula| changed(&script, |it| it.assertions = vec![formula]);
    Some(formulas.into_iter().map(alone).collect())
}

/// Puts in an application's place its value, a leaf, an argument, or itself less an argument.
fn replace_subterm(script: &Conjunction, index: usize) -> Candidates {
    let (term, op, arguments) = application(script, index)?;
    let mut script = script.clone();
    let (sort, terms) = (script.terms.sort(term), &mut script.terms);
    let mut new = Vec::from_iter(terms.value(term).cloned().map(|it| terms.number(it)));
    new.extend(leaves(terms, sort));
    // Of a wide application, halves go first, and single arguments once few are left.
    let (count, is_wide) = (arguments.len(), arguments.len() > MOST_SUBSTITUTES);
    for &argument in arguments.iter().filter(|_| !is_wide) {
        if terms.sort(argument) == sort {
            new.push(argument);
            if sort == Sort::Bool && !matches!(op, Op::And | Op::Or | Op::Not) {
                new.extend(terms.apply(Op::Not, &[argument]));
            }
        }
        if let (Op::Not, Term::Apply(Op::Not, &[inner])) = (op, terms.get(argument)) {
            new.push(inner);
        }
    }
    let run = count.div_ceil(4 * MOST_SUBSTITUTES);
    let halves = [0..count / 2, count / 2..count].into_iter();
    let runs = (0..count).step_by(run).map(|at| at..count.min(at + run));
    for gone in halves.filter(|_| is_wide).chain(runs).filter(|_| count > 2) {
        let rest = [&arguments[..gone.start], &arguments[gone.end..]].concat();
        new.extend(terms.apply(op, &rest));
    }
    Some(substitutions(&script, term, &new))
}

/// Merges a constant with another one, or gives it a value.
fn replace_constant(script: &Conjunction, index: usize) -> Candidates {
    let constants = script.constants();
    let (&constant, mut script) = (constants.get(index)?, script.clone());
    let (sort, subterms) = (script.terms.sort(constant), script.subterms());
    let mut new = leaves(&mut script.terms, sort).to_vec();
    let terms = &script.terms;
    let is_number = |term: &TermId| matches!(terms.get(*term), Term::Number(_));
    let numbers = Vec::from_iter(subterms.into_iter().filter(is_number));
    for others in [&constants[..index], &numbers] {
        let alike = others.iter().rev().filter(|&&it| terms.sort(it) == sort);
        new.extend(alike.take(MOST_SUBSTITUTES));
    }
    Some(substitutions(&script, constant, &new))
}

/// Changes a term in one place only, or two arguments of one application at once.
fn replace_argument(script: &Conjunction, index: usize) -> Candidates {
    let (term, op, arguments) = application(script, index)?;
    let (mut script, mut new) = (script.clone(), Vec::new());
    let terms = &mut script.terms;
    for (position, &argument) in arguments.iter().enumerate().take(MOST_SUBSTITUTES) {
        let sort = terms.sort(argument);
        let mut simpler = leaves(terms, sort).to_vec();
        simpler.extend(terms.arguments(argument).iter().take(3));
        for replacement in simpler {
            let mut arguments = arguments.clone();
            arguments[position] = replacement;
            if terms.sort(replacement) == sort {
                new.extend(terms.apply(op, &arguments));
            }
        }
    }
    // Which arguments are equal may be all that matters, as in `(distinct 0 1 0)`.
    if (2..=4).contains(&arguments.len()) && op != Op::Ite {
        let sort = terms.sort(arguments[0]);
        let both = leaves(terms, sort);
        for bits in 0..1 << arguments.len() {
            let pattern = (0..arguments.len()).map(|position| both[bits >> position & 1]);
            new.extend(terms.apply(op, &Vec::from_iter(pattern)));
        }
    }
    Some(substitutions(&script, term, &new))
}

/// Replaces a number everywhere by a shorter or a rounder one.
fn simplify_number(script: &Conjunction, index: usize) -> Candidates {
    let mut numbers =
        (script.subterms().into_iter()).filter_map(|term| match script.terms.get(term) {
            Term::Number(value) => Some((term, value)),
            _ => None,
        });
    let (term, value) = numbers.nth(index)?;
    let (ten, two) = (Rational::from(10), Rational::from(2));
    let sign = Rational::from(if value.is_negative() { -1 } else { 1 });
    let digits = value.bits().0 as i32 - value.bits().1 as i32;
    let simpler = [
        Rational::ZERO,
        Rational::ONE,
        sign.clone(),
        &sign * &two,
        &sign / &two,
        value.floor(),
        value.ceil(),
        value.abs(),
        &sign * ten.pow(digits * 3 / 20),
        &sign * ten.pow(digits * 3 / 10),
        (value / &ten).floor(),
        (value / &two).floor(),
        value * &ten,
        value - &sign,
    ];
    let mut script = script.clone();
    let new = simpler.map(|value| script.terms.number(value));
    Some(substitutions(&script, term, &new))
}

fn with_plain_names(script: &Conjunction) -> Conjunction {
    let mut counts = [0, 0];
    script.renamed(|constant| {
        let (letter, count) = match constant.sort {
            Sort::Bool => ('p', &mut counts[0]),
            Sort::Real => ('x', &mut counts[1]),
        };
        *count += 1;
        format!("{letter}{count}")
    })
}
