//! Giving deadlines to the operators of a formula.

use modecheck_model::{Formula, Rational, Window};

use crate::rng::Rng;

/// Leaves alone what stands under `G` or `!`, or on the left of `U`, where a deadline is undecided.
pub(crate) fn add(formula: &mut Formula, percent: usize, rng: &mut Rng) {
    match formula {
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter_mut().for_each(|part| add(part, percent, rng));
        }
        Formula::Eventually(inner) | Formula::Until(_, inner) => add(inner, percent, rng),
        _ => {}
    }
    if !rng.chance(percent, 100) {
        return;
    }
    let halves = Rational::new(1, 2);
    let opens = rng.integer(-3..=4).max(Rational::ZERO) * &halves;
    let closes = &opens + rng.integer(0..=8) * &halves;
    let window = Window::new(opens, closes).expect("it closes after it opens");
    *formula = match formula.clone() {
        Formula::Eventually(inner) => inner.eventually_within(window),
        Formula::Until(kept, target) => kept.until_within(window, *target),
        Formula::Always(inner) if is_convex(&inner) => inner.always_within(window),
        other => other,
    };
}

fn is_convex(formula: &Formula) -> bool {
    match formula {
        Formula::And(parts) => parts.iter().all(is_convex),
        _ => matches!(formula, Formula::Zone(_)),
    }
}
