//! The fixpoint that solves a Horn formula. The average of two solutions is a solution, so there is
//! one whose support (its set of positive variables) includes the support of every other.

use std::collections::{BTreeMap, BTreeSet};

use modecheck_lp::Session;
use modecheck_model::{Rational, Vector};

use super::interior::Interior;
use super::polyhedron::Polyhedron;
use super::substitution::{Affine, Substitution};
use super::{Clause, Comparison, Horn, HornError, LinearConstraint};
use crate::horn::usage::Usage;

/// Finds a point of maximal support under the constraints that must hold. If no disjunct of a
/// clause is true there, none is true in any solution. So the clause's constraint must hold too, and
/// the search repeats with it.
pub(super) fn solve(
    horn: &Horn,
    session: &Session,
    usage: &mut Usage,
) -> Result<Option<Vec<Rational>>, HornError> {
    let (facts, mut open): (Vec<&Clause>, _) =
        (horn.clauses.iter()).partition(|clause| clause.unless.is_empty());
    let (substitution, mut due) = substitute(horn, facts, usage)?;

    let mut polyhedron = Polyhedron::new(&horn.is_non_negative, session);
    let tested = open.iter().flat_map(|clause| clause.unless.concat());
    let mut sign_rows = BTreeMap::new();
    for var in BTreeSet::from_iter(tested) {
        let value = substitution.apply(Vector::unit(var).into());
        sign_rows.insert(var, polyhedron.add(value, false, usage)?);
    }
    let mut strict_rows = Vec::new();

    loop {
        for Clause { constraint, .. } in due {
            let slack = substitution.apply(slack(constraint));
            let row = polyhedron.add(slack, constraint.comparison == Comparison::Equal, usage)?;
            if matches!(
                constraint.comparison,
                Comparison::Less | Comparison::Greater
            ) {
                strict_rows.push(row);
            }
        }
        let wanted = Vec::from_iter(sign_rows.values().chain(&strict_rows).copied());
        let Some(interior) = Interior::find(&mut polyhedron, &wanted)? else {
            return Ok(None);
        };
        if !strict_rows.iter().all(|&row| interior.has_slack(row)) {
            return Ok(None);
        }
        sign_rows.retain(|_, row| interior.has_slack(*row));
        (open, due) = (open.into_iter())
            .partition(|clause| clause.is_excused(|var| sign_rows.contains_key(&var)));

        let mut values = interior.point(&polyhedron, usage)?;
        substitution.complete(&mut values);
        if due.iter().all(|clause| clause.constraint.holds_at(&values)) {
            return Ok(Some(values));
        }
    }
}

/// Turns what equations it can into definitions, and returns the other clauses.
fn substitute<'a>(
    horn: &'a Horn,
    facts: Vec<&'a Clause>,
    usage: &mut Usage,
) -> Result<(Substitution<'a>, Vec<&'a Clause>), HornError> {
    let mut substitution = Substitution::new(&horn.is_non_negative);
    let mut rest = Vec::new();
    for fact in facts {
        let is_equation = fact.constraint.comparison == Comparison::Equal;
        if !(is_equation && substitution.define(slack(&fact.constraint), usage)?) {
            rest.push(fact);
        }
    }
    substitution.settle(usage)?;
    Ok((substitution, rest))
}

/// The function that the constraint wants to be zero, non-negative or positive.
fn slack(constraint: &LinearConstraint) -> Affine {
    let LinearConstraint { terms, bound, .. } = constraint;
    let (terms, constant) = match constraint.comparison {
        Comparison::Less | Comparison::AtMost => (-terms, bound.clone()),
        Comparison::Equal | Comparison::AtLeast | Comparison::Greater => (terms.clone(), -bound),
    };
    Affine { terms, constant }
}
