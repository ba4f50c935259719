//! The formulas among obstacles on which the search through regions is sure to end with a verdict.

use modecheck_model::plan::Plan;
use modecheck_model::{Constraint, Formula, Model, Relation, Vector};

/// Whether the formula is decided once its obstacles are taken away, and each of those stands under a
/// `G[a,b]` or on the left of a `U`, with no deadline that comes up again and again.
pub(crate) fn is_decided_among_obstacles(model: &Model, formula: &Formula) -> bool {
    without_obstacles(formula, true, Place::Instant)
        .is_some_and(|rest| Plan::new(model, &rest).is_by_waypoints())
}

/// Where a subformula must hold.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Instant,
    /// Under a `G[a,b]`.
    Window,
    /// On the left of a `U`.
    Kept,
}

/// Whether it has only negated zones and constraints, so that it holds on an open set.
fn is_open_set(formula: &Formula, positive: bool) -> bool {
    match formula {
        Formula::True | Formula::False => true,
        Formula::Zone(_) | Formula::Constraint(_) => !positive,
        Formula::Not(inner) => is_open_set(inner, !positive),
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter().all(|it| is_open_set(it, positive))
        }
        _ => false,
    }
}

/// Of `formula` if `positive`, and otherwise of its negation.
fn without_obstacles(formula: &Formula, positive: bool, place: Place) -> Option<Formula> {
    let inner = |operand, place| without_obstacles(operand, positive, place);
    let (window, operands) = (formula.window().cloned(), formula.operands());
    let is_punctual = window.as_ref().is_some_and(|it| it.width().is_zero());
    let is_eventually = matches!(
        formula,
        Formula::Eventually(_) | Formula::EventuallyWithin(..)
    ) == positive;
    Some(match (formula, place) {
        (_, Place::Window | Place::Kept) if is_open_set(formula, positive) => {
            Formula::Constraint(Constraint::new(Vector::default(), Relation::AtMost, 0))
        }
        (Formula::Not(operand), _) => without_obstacles(operand, !positive, place)?,
        (Formula::And(parts) | Formula::Or(parts), _) => {
            let parts = parts.iter().map(|part| inner(part, place));
            match matches!(formula, Formula::And(_)) == positive {
                true => Formula::all(parts.collect::<Option<Vec<_>>>()?),
                false if place == Place::Instant => {
                    Formula::any(parts.collect::<Option<Vec<_>>>()?)
                }
                false => return None,
            }
        }
        (Formula::Until(kept, target) | Formula::UntilWithin(_, kept, target), Place::Instant)
            if positive =>
        {
            let (kept, target) = (inner(kept, Place::Kept)?, inner(target, Place::Instant)?);
            match window {
                Some(window) => kept.until_within(window, target),
                None => kept.until(target),
            }
        }
        (Formula::Until(..) | Formula::UntilWithin(..), _) => return None,
        (_, Place::Kept) if !operands.is_empty() => return None,
        _ => match (operands.first(), window) {
            (Some(operand), Some(window)) if is_punctual => {
                inner(operand, place)?.always_within(window)
            }
            (Some(operand), Some(window)) if !is_eventually => {
                inner(operand, Place::Window)?.always_within(window)
            }
            (Some(operand), Some(window)) if place == Place::Instant => {
                inner(operand, place)?.eventually_within(window)
            }
            (Some(operand), None) if is_eventually => inner(operand, Place::Instant)?.eventually(),
            _ if formula.has_deadline() => return None,
            _ if positive => formula.clone(),
            _ => formula.clone().negated(),
        },
    })
}
