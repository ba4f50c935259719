//! Simpler numbers.

use std::collections::BTreeSet;

use modecheck_generators::edit::{each_constraint, each_window};
use modecheck_model::{Constraint, Model, Rational, Relation, Vector, Window};

use super::Simplification;
use super::size::cost;
use crate::problem::minimise::changed;

pub(super) const SIMPLIFICATIONS: [Simplification; 5] = [
    move_start_to_origin,
    divide_constraint,
    divide_mode,
    replace_everywhere,
    replace_one,
];

/// The constraints on variables, and then the limits.
fn each_relation(model: &mut Model, mut visit: impl FnMut(&mut Constraint)) {
    each_constraint(model, &mut visit);
    model.limits.iter_mut().for_each(visit);
}

fn each_number(model: &mut Model, mut visit: impl FnMut(&mut Rational)) {
    fn each_entry(vector: &mut Vector, visit: &mut impl FnMut(&mut Rational)) {
        let mut entries = vector.entries().to_vec();
        entries.iter_mut().for_each(|(_, value)| visit(value));
        *vector = entries.into();
    }
    each_entry(&mut model.start, &mut visit);
    for mode in &mut model.modes {
        each_entry(&mut mode.rates, &mut visit);
    }
    each_relation(model, |constraint| {
        each_entry(&mut constraint.terms, &mut visit);
        visit(&mut constraint.bound);
    });
    each_window(model, |window| {
        let mut ends = [window.opens().clone(), window.closes().clone()];
        ends.iter_mut().for_each(&mut visit);
        let [opens, closes] = ends;
        if let Some(changed) = Window::new(opens, closes) {
            *window = changed;
        }
    });
}

pub(super) fn numbers_of(model: &Model) -> Vec<Rational> {
    let mut numbers = Vec::new();
    each_number(&mut model.clone(), |number| numbers.push(number.clone()));
    numbers
}

fn move_start_to_origin(model: &Model, index: usize) -> Option<Vec<Model>> {
    let moved = changed(model, |moved| {
        moved.start = Vector::default();
        each_constraint(moved, |each| each.bound -= each.terms.dot(&model.start));
    });
    (index == 0).then(|| vec![moved])
}

/// Factors that make the first of these numbers 1, or all of them whole.
fn normalisers<'a>(numbers: impl Iterator<Item = &'a Rational> + Clone) -> Vec<Rational> {
    let first = numbers.clone().find(|number| !number.is_zero());
    let whole = Rational::common_denominator(numbers);
    first
        .map(Rational::recip)
        .into_iter()
        .chain([whole])
        .collect()
}

fn divide_constraint(model: &Model, index: usize) -> Option<Vec<Model>> {
    let mut all = Vec::new();
    each_relation(&mut model.clone(), |each| all.push(each.clone()));
    let old = all.get(index)?;
    let numbers = old.terms.into_iter().map(|(_, a)| a).chain([&old.bound]);
    let with = |factor: Rational| {
        let relation = match (old.relation, factor.is_negative()) {
            (Relation::AtMost, true) => Relation::AtLeast,
            (Relation::AtLeast, true) => Relation::AtMost,
            (relation, _) => relation,
        };
        let new = Constraint::new(old.terms.scaled(&factor), relation, &old.bound * &factor);
        changed(model, |model| {
            each_relation(model, |each| {
                if each == old {
                    *each = new.clone();
                }
            });
        })
    };
    Some(normalisers(numbers).into_iter().map(with).collect())
}

fn divide_mode(model: &Model, index: usize) -> Option<Vec<Model>> {
    let rates = &model.modes.get(index)?.rates;
    let with = |factor: Rational| {
        changed(model, |m| {
            m.modes[index].rates = rates.scaled(&factor.abs())
        })
    };
    let factors = normalisers(rates.into_iter().map(|(_, rate)| rate));
    Some(factors.into_iter().map(with).collect())
}

/// A fault often needs some numbers to be equal, or opposite.
fn replace_everywhere(model: &Model, index: usize) -> Option<Vec<Model>> {
    let sizes = BTreeSet::from_iter(numbers_of(model).iter().map(Rational::abs));
    let old = sizes.iter().nth_back(index)?;
    let with = |new: Rational| {
        changed(model, |model| {
            each_number(model, |number| {
                if number.abs() == *old {
                    *number = &*number / old * &new;
                }
            });
        })
    };
    Some(simpler(old).into_iter().map(with).collect())
}

fn replace_one(model: &Model, index: usize) -> Option<Vec<Model>> {
    let with = |new: Rational| {
        let mut positions = 0..;
        changed(model, |model| {
            each_number(model, |number| {
                if positions.next() == Some(index) {
                    *number = new.clone();
                }
            });
        })
    };
    Some(
        simpler(numbers_of(model).get(index)?)
            .into_iter()
            .map(with)
            .collect(),
    )
}

/// Numbers that cost less, the cheapest first.
fn simpler(number: &Rational) -> Vec<Rational> {
    let size = number.abs();
    let [above, below] = [size.numerator(), size.denominator()].map(Rational::from);
    let mut sizes = vec![Rational::ZERO, Rational::ONE, size.floor(), size.ceil()];
    sizes.extend(rounder(&above).map(|above| above / &below));
    sizes.extend(rounder(&below).map(|below| &above / below));
    if size.is_positive() && size < Rational::ONE {
        sizes.extend(rounder(&size.recip().floor()).map(|below| below.recip()));
    }
    let signed = |size: Rational| if number.is_negative() { -size } else { size };
    let mut all = Vec::from_iter(sizes.into_iter().map(signed).chain([size]));
    all.retain(|candidate| cost(candidate) < cost(number));
    all.sort_by_cached_key(cost);
    all.dedup();
    all
}

/// Positive whole numbers with fewer or rounder digits than this one.
fn rounder(whole: &Rational) -> impl Iterator<Item = Rational> + use<> {
    let digits = whole.to_string().len() as i32;
    let power = |exponent: i32| Rational::from(10).pow(exponent);
    let leading = |kept: i32| (whole / power(digits - kept)).floor();
    let half = (digits + 1) / 2;
    let candidates = [
        power(digits / 2),
        power(digits - 1),
        power(digits),
        leading(half),
        leading(digits - 1),
        leading(1) * power(digits - 1),
        leading(half) * power(digits - half),
        (whole / Rational::from(2)).floor(),
        if digits == 1 {
            whole - Rational::ONE
        } else {
            Rational::ZERO
        },
    ];
    candidates.into_iter().filter(Rational::is_positive)
}
