//! What the labels of a transition say. None of them may keep it from firing.

use super::labels::{Label, Labels, is_among};
use super::tool_data::{self, Owner};
use super::xml::Element;
use super::{high_level, timing};
use crate::error::{Parsed, quote};

/// The delay of a stochastic transition. Among delays of one of these kinds, any enabled
/// transition can be the next to fire.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Delay {
    Immediate,
    Unbounded,
    UniformFromZero,
}

impl Delay {
    /// The kind of a distribution that ProM or pm4py names. `None` if it can keep an enabled
    /// transition from being the next to fire.
    pub fn of(distribution: &str, parameters: &str) -> Option<Self> {
        let is_zero = |index| {
            let parameter = parameters.split(';').nth(index);
            parameter.is_some_and(|text: &str| text.trim().parse() == Ok(0.0))
        };
        match distribution.to_lowercase().as_str() {
            "immediate" => Some(Self::Immediate),
            "uniform" if is_zero(0) => Some(Self::UniformFromZero),
            "normal" if is_zero(1) => None,
            "exponential" | "normal" | "lognormal" | "gamma" | "weibull" | "student_t"
            | "gaussian_kernel" => Some(Self::Unbounded),
            _ => None,
        }
    }
}

/// A transition's priority and kind of delay. They have no effect if all transitions have the same.
#[derive(Default, PartialEq)]
pub(super) struct Precedence<'a> {
    priority: Option<&'a str>,
    pub delay: Option<Delay>,
    /// Whether its weight in a random choice is 0.
    pub is_never_chosen: bool,
}

impl<'a> Precedence<'a> {
    pub fn read(transition: &'a Element) -> Parsed<Self> {
        let (mut labels, mut read) = (Labels::of(transition), Self::default());
        for guard in labels.take("guard condition")? {
            check_guard(guard)?;
        }
        check_untimed(&mut labels)?;
        check_autonomous(&mut labels)?;
        for (label, priority) in labels.take_texts("priority")? {
            read.set_priority(priority, label.element)?;
        }
        for (label, rate) in labels.take_texts("rate weight")? {
            if !rate.parse().is_ok_and(|rate: f64| rate > 0.0) {
                return Err(label.refusal(format!(
                    "the {} {} is not supported: unless it is a positive number, it can keep the \
                     transition from firing",
                    quote(label.name),
                    quote(rate)
                )));
            }
        }
        if transition.name == "referenceTransition" {
            labels.skip("ref");
        }
        labels.skip("label status shape style invisible silent infiniteServer firingMode");
        // With no guard, the variables of a data net have no bearing on the tokens.
        labels.skip("readVariable writeVariable");
        labels.finish_object()?;
        tool_data::check(transition, &mut Owner::Transition(&mut read))?;
        Ok(read)
    }

    pub fn set_priority(&mut self, priority: &'a str, at: &Element) -> Parsed<()> {
        let priority = priority.strip_suffix(".0").unwrap_or(priority);
        match *self.priority.get_or_insert(priority) == priority {
            true => Ok(()),
            false => Err(at.refusal("the priorities of this transition disagree; keep one")),
        }
    }

    fn check_equal(&self, transition: &Element, first: &Self, name: &str) -> Parsed<()> {
        let name = quote(name);
        if self.priority != first.priority {
            let [own, other] = [self, first].map(|each| each.priority.map_or("none".into(), quote));
            return Err(transition.refusal(format!(
                "transitions with different priorities are not supported; this one has {own}, and \
                 {name} has {other}"
            )));
        }
        if self.delay != first.delay {
            return Err(transition.refusal(format!(
                "this transition and {name} have different kinds of delay, which act as \
                 priorities: immediate transitions go before timed ones. That is not supported"
            )));
        }
        if self.is_never_chosen != first.is_never_chosen {
            return Err(transition.refusal(format!(
                "one of this transition and {name} has the `weight` 0, and is never chosen. That \
                 is not supported"
            )));
        }
        Ok(())
    }
}

/// Checks the transitions, and the `stand_ins` that only refer to one or to a subprocess.
pub(super) fn check(transitions: &[&Element], stand_ins: &[&Element]) -> Parsed<()> {
    let Some((first, others)) = transitions.split_first() else {
        return Ok(());
    };
    let (common, name) = (Precedence::read(first)?, first.required("id")?);
    for transition in others {
        Precedence::read(transition)?.check_equal(transition, &common, name)?;
    }
    for stand_in in stand_ins {
        let read = Precedence::read(stand_in)?;
        if read != Precedence::default() {
            read.check_equal(stand_in, &common, name)?;
        }
    }
    Ok(())
}

/// Refuses a guard that is not the constant `true`.
pub(super) fn check_guard(guard: Label<'_>) -> Parsed<()> {
    let text = match (high_level::term(guard)?, guard.holding("expression")?) {
        (Some(term), _) if term.name == "booleanconstant" => term.required("value")?,
        (Some(term), _) => &term.name,
        (None, Some(expression)) => Label::from(expression).text()?,
        (None, None) => guard.text()?,
    };
    if text.is_empty() || text.eq_ignore_ascii_case("true") {
        return Ok(());
    }
    Err(guard.refusal(format!(
        "guards on data are not supported, and this {} is {}",
        quote(guard.name),
        quote(text)
    )))
}

fn check_untimed(labels: &mut Labels<'_>) -> Parsed<()> {
    for delay in labels.take("delay")? {
        timing::check_delay(delay)?;
    }
    // TAPAAL writes its default distribution, the constant 1, into nets that are not stochastic.
    for (names, untimed) in [
        ("timed urgent", "false 0"),
        ("distribution", "constant"),
        ("value", "1 1.0"),
    ] {
        for (label, text) in labels.take_texts(names)? {
            if !is_among(text, untimed) {
                return Err(label.timed());
            }
        }
    }
    Ok(())
}

/// Refuses a transition whose firing is up to an opponent or a partner.
fn check_autonomous(labels: &mut Labels<'_>) -> Parsed<()> {
    for (label, player) in labels.take_texts("player")? {
        if player != "0" {
            let cause = "games are not supported, and this transition is another `player`'s";
            return Err(label.refusal(cause));
        }
    }
    for name in ["send", "receive", "synchronize"] {
        if let Some(label) = labels.first(name) {
            return Err(label.refusal(format!(
                "open nets are not supported, and this `{name}` needs a partner; compose the net \
                 with its partner first"
            )));
        }
    }
    Ok(())
}
