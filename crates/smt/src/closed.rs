//! `G !Z`, `G F !Z` and `F G !Z`, which are decided only as a top-level disjunct.

use modecheck_model::{Constraint, Row};

use crate::normal::Normal::{self, Always, Any, Eventually, Outside};
use crate::script::Script;
use crate::system::{System, dot};
use crate::term::{Linear, Prop};

/// The top-level disjuncts. `F` and `G F` are distributed over `|` only if that may bring one of
/// the closed forms to the top. Otherwise `F (a | b)` is cheaper as one waypoint.
pub fn disjuncts(formula: Normal) -> Vec<Normal> {
    match formula {
        Any(parts) => parts.into_iter().flat_map(disjuncts).collect(),
        other if negates_under_always(&other) => distribute(other),
        other => vec![other],
    }
}

fn negates_under_always(formula: &Normal) -> bool {
    let negates = |inner: &Normal| inner.subformulas().any(|it| matches!(it, Outside(_)));
    let mut subformulas = formula.subformulas();
    subformulas.any(|it| matches!(it, Always(inner) if negates(inner)))
}

fn distribute(formula: Normal) -> Vec<Normal> {
    match formula {
        Any(parts) => parts.into_iter().flat_map(distribute).collect(),
        Eventually(inner) => {
            let parts = distribute(*inner).into_iter();
            parts.map(Normal::eventually).collect()
        }
        Always(inner) if inner.is_eventual() => {
            let parts = distribute(*inner).into_iter();
            parts.map(|part| part.eventually().always()).collect()
        }
        other => vec![other],
    }
}

/// The condition for `formula` to hold from the start, if it has a closed form.
pub fn encode(script: &mut Script, system: &System, formula: &Normal) -> Option<Prop> {
    let (Always(inner) | Eventually(inner)) = formula else {
        return None;
    };
    match (formula, &**inner) {
        (Always(_), Outside(set)) => Some(never_enters(script, system, &rows(set))),
        (Always(_), Eventually(last)) | (Eventually(_), Always(last)) => match &**last {
            Outside(set) => Some(leaves_for_good(script, system, &rows(set))),
            _ => None,
        },
        _ => None,
    }
}

fn rows(set: &[&Constraint]) -> Vec<Row> {
    set.iter().flat_map(|it| it.rows()).collect()
}

/// The ray of some mode misses the zone. By Farkas' lemma, a weighted sum of the rows then fails
/// at the start, and that mode does not bring it closer to holding.
fn never_enters(script: &mut Script, system: &System, rows: &[Row]) -> Prop {
    script.comment("The weight of each row in a plane that keeps a ray from the zone.");
    let weights = script.non_negative("weight", rows.len());
    let mut excess = Linear::ZERO;
    let mut slopes = vec![Linear::ZERO; system.modes];
    for (row, weight) in rows.iter().zip(&weights) {
        excess = excess.plus(&-row.slack(&system.origin), weight);
        for (mode, slope) in &system.slopes(&row.normal) {
            slopes[*mode] = std::mem::take(&mut slopes[*mode]).plus(slope, weight);
        }
    }
    let harmless = slopes.iter().map(|slope| Linear::ZERO.at_most(slope));
    excess.is_positive().and(&Prop::any(harmless))
}

/// Some direction ends up violating a row, or keeps violating one.
fn leaves_for_good(script: &mut Script, system: &System, rows: &[Row]) -> Prop {
    script.comment("A direction that leaves the zone.");
    let direction = system.direction(script);
    Prop::any(rows.iter().map(|row| {
        let slope = dot(&system.slopes(&row.normal), &direction);
        if row.slack(&system.origin).is_negative() {
            Linear::ZERO.at_most(&slope)
        } else {
            slope.is_positive()
        }
    }))
}
