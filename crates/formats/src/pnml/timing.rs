//! Timing that allows every delay, and so leaves a net untimed.

use super::labels::{Label, Labels, is_among};
use crate::error::Parsed;

/// Whether the text has the shape of an interval.
pub(super) fn is_interval(text: &str) -> bool {
    text.starts_with(['[', ']', '('])
}

/// Whether this is the interval `[0,inf)`, or the invariant `< inf`.
pub(super) fn allows_any_time(text: &str) -> bool {
    let text = String::from_iter(text.split_whitespace());
    // TAPAAL pairs the halves of a transport arc by a number after a colon.
    let text = match text.split_once(':') {
        Some((interval, pair)) if pair.parse::<u64>().is_ok() => interval,
        _ => &text,
    };
    let upper = match text.strip_prefix("[0,") {
        Some(rest) => rest.strip_suffix([')', '[', ']']),
        None => text.strip_prefix("<=").or(text.strip_prefix('<')),
    };
    upper.is_some_and(is_infinity)
}

pub(super) fn is_infinity(text: &str) -> bool {
    is_among(text, "inf infty infinity w ∞")
}

/// Checks a label that holds an interval or an invariant as text.
pub(super) fn check_text(label: Label<'_>, text: &str) -> Parsed<()> {
    match allows_any_time(text) {
        true => Ok(()),
        false => Err(label.timed()),
    }
}

/// Checks a transition's `delay`, which Tina writes as an interval in MathML.
pub(super) fn check_delay(delay: Label<'_>) -> Parsed<()> {
    let Some(interval) = delay.holding("interval")? else {
        return check_text(delay, delay.text()?);
    };
    let mut labels = Labels::attributes_of(interval);
    labels.skip("closure");
    labels.finish()?;
    let closure = interval.attribute("closure").unwrap_or("closed");
    let is_untimed = match &interval.children[..] {
        [lower, upper] if lower.children.is_empty() && upper.children.is_empty() => {
            closure.starts_with("closed")
                && matches!(lower.text(), "0" | "0.0")
                && (upper.name == "infinity" || is_infinity(upper.text()))
        }
        _ => false,
    };
    match is_untimed {
        true => Ok(()),
        false => Err(delay.timed()),
    }
}
