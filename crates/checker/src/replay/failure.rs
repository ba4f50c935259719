//! Explaining a formula that is false.

use std::fmt;

use modecheck_model::print::{show_constraint, show_formula, show_name};
use modecheck_model::{Constraint, Formula, Model, Rational, Vector};

use super::circuit::{Circuit, GateId, GateKind, Origin};
use super::motion::Motion;
use super::refinement::{Demand, Word};
use super::signal::Truth;

/// A point with more variables than this is shown in those that the constraint names.
const MAX_SHOWN_VARS: usize = 16;
const MAX_SHOWN_CHARS: usize = 400;

/// Where and why a schedule fails a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// When.
    pub time: Rational,
    /// Whether the cause sets in right after that time, as when a closed zone is left.
    pub just_after: bool,
    /// Variables with their values at that time: all, or in a large model the constraint's own.
    pub point: Vec<(String, Rational)>,
    /// What went wrong.
    pub cause: Cause,
    /// The constraint, zone or formula that it went wrong with, in `.mms` syntax.
    pub subject: String,
    /// For a zone's constraint, that zone, and then the formula's zone if that only includes it.
    pub zones: Vec<String>,
    /// For [`Cause::Late`], the deadline that was missed.
    pub deadline: Option<Missed>,
}

/// A deadline that was missed, in times since the start.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Missed {
    /// When its window opened.
    pub opens: Rational,
    /// When its window closed.
    pub closes: Rational,
    /// When the subject came after all.
    pub came: Arrival,
}

/// When something first holds after its window.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arrival {
    /// At this time.
    At(Rational),
    /// Right after this time.
    JustAfter(Rational),
    /// At no time.
    Never,
    /// The schedule does not tell.
    Unknown,
}

impl Missed {
    fn describe(&self, now: &Rational) -> String {
        let due = match (&self.opens, &self.closes) {
            (opens, closes) if opens == closes => format!("at time {closes}"),
            (opens, closes) if opens == now => format!("by time {closes}"),
            (opens, closes) => format!("from time {opens} to {closes}"),
        };
        let again = if self.opens == *now {
            ""
        } else {
            " after that"
        };
        match &self.came {
            Arrival::At(time) => format!("{due}, and comes at time {time}"),
            Arrival::JustAfter(time) => format!("{due}, and comes just after time {time}"),
            Arrival::Never => format!("{due}, and never comes{again}"),
            Arrival::Unknown => format!("{due}, and does not come in time"),
        }
    }
}

/// What went wrong with the subject of a [`Failure`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// It must hold, and does not.
    Broken,
    /// It holds, and must not.
    Forbidden,
    /// It must hold at this time or later, and never does.
    Never,
    /// It must hold within a deadline that starts at this time, and does not.
    Late,
    /// It is a constraint of a guard, and is broken while a mode with that guard runs.
    Guard,
    /// It is a limit, and the modes that run together break it.
    Limit,
    /// It is a constraint on the start, and the schedule's start breaks it.
    Start,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let when = if self.just_after { "just after" } else { "at" };
        let point = (self.point.iter()).map(|(var, value)| format!("{var} = {value}"));
        let point = Vec::from_iter(point).join(", ");
        write!(f, "{when} time {} ({point}), `{}`", self.time, self.subject)?;
        for (zone, link) in self.zones.iter().zip(["of", "in"]) {
            write!(f, " {link} zone {zone}")?;
        }
        f.write_str(match self.cause {
            Cause::Broken => " is broken",
            Cause::Forbidden => " holds, and must not",
            Cause::Never => " is awaited, and never holds",
            Cause::Late => " is due ",
            Cause::Guard => " is broken, and a mode with that guard runs",
            Cause::Limit => " is a limit, and the modes that run break it",
            Cause::Start => " must hold at the start, and is broken",
        })?;
        (self.deadline.iter()).try_for_each(|it| f.write_str(&it.describe(&self.time)))
    }
}

impl Cause {
    /// The cause, when a gate makes the formula false by having this value.
    pub(super) fn of(value: Truth) -> Self {
        match value {
            Truth::True => Self::Forbidden,
            _ => Self::Broken,
        }
    }
}

/// The gate to blame for a false formula. It is found by going down from the formula, each time to
/// an input that gives the gate its value.
pub(super) struct Culprit<'a> {
    pub time: Rational,
    pub just_after: bool,
    pub origin: Origin<'a>,
    pub cause: Cause,
    pub zones: Vec<usize>,
    pub deadline: Option<Missed>,
}

impl<'a> Culprit<'a> {
    /// Adds to `skipped` the positions that it passes over, where an unknown value may hide an
    /// earlier failure.
    pub fn find(circuit: &Circuit<'a>, word: &Word, skipped: &mut Vec<Demand>) -> Self {
        let (mut gate, mut position, mut laps) = (circuit.root, 0, 0usize);
        let mut zones = Vec::new();
        let (origin, cause) = loop {
            let (inputs, origin) = (&circuit.gates[gate].inputs, circuit.gates[gate].origin);
            let value = word.signals[gate].at(position);

            match origin {
                Origin::Zone(zone) if value == Truth::False => zones.push(zone),
                Origin::Formula(_) if !inputs.is_empty() => {}
                _ => break (origin, Cause::of(value)),
            }
            if circuit.gates[gate].kind != GateKind::Until {
                // Take the input with this value that changed last. Only a negation has none.
                let since = |input: &&GateId| word.signals[**input].since(position)[0];
                let agreeing = inputs.iter().rev().filter(|input| since(input).1 == value);
                gate = *agreeing.max_by_key(since).unwrap_or(&inputs[0]);
                continue;
            }
            // For a true `U`, go to where its target first holds. For a false one, go to where its
            // left side first fails, if it does.
            let input = inputs[usize::from(value == Truth::True)];
            let ahead = word.signals[input].find(position, value);
            skipped.push(Demand::new(
                input,
                position..ahead.unwrap_or(word.cycle.end),
            ));
            if let Some(found) = ahead {
                (gate, position) = (input, found);
            } else if let Some(found) = word.signals[input].find(word.cycle.start, value) {
                skipped.push(Demand::new(input, word.cycle.start..found));
                (gate, position, laps) = (input, found, laps + 1);
            } else if let Origin::Formula(Formula::Always(_)) = origin {
                break (origin, Cause::Forbidden);
            } else if let Origin::Formula(Formula::Always(_)) = circuit.gates[inputs[1]].origin {
                (gate, position) = (inputs[1], position.max(word.cycle.start));
            } else {
                break (circuit.gates[inputs[1]].origin, Cause::Never);
            }
        };
        let times = &word.outline.times;
        let period = &times[times.len() - 1] - &times[word.cycle.start / 2];
        let time = &times[position / 2] + period * Rational::from(laps);
        Self {
            time,
            just_after: position % 2 == 1,
            origin,
            cause,
            zones,
            deadline: None,
        }
    }

    pub fn describe(self, model: &Model, motion: &Motion) -> Failure {
        let point = motion.point(&self.time);
        let constraint = match self.origin {
            Origin::Constraint(it) => Some(it),
            _ => None,
        };
        let zones = self.zones.last().into_iter().chain(self.zones.first());
        let zones = (zones.take(self.zones.len())).map(|&zone| Origin::Zone(zone).show(model));
        Failure {
            time: self.time,
            just_after: self.just_after,
            point: shown_point(model, &point, constraint),
            cause: self.cause,
            subject: cut(self.origin.show(model)),
            zones: zones.collect(),
            deadline: self.deadline,
        }
    }
}

pub(super) fn shown_point(
    model: &Model,
    point: &Vector,
    broken: Option<&Constraint>,
) -> Vec<(String, Rational)> {
    let vars = match broken {
        Some(it) if model.vars.len() > MAX_SHOWN_VARS => it.terms.support().collect(),
        _ => Vec::from_iter(0..model.vars.len().min(MAX_SHOWN_VARS)),
    };
    let value = |var: usize| (show_name(&model.vars[var]).into(), point.get(var).clone());
    vars.into_iter().map(value).collect()
}

pub(super) fn cut(mut subject: String) -> String {
    if let Some((end, _)) = subject.char_indices().nth(MAX_SHOWN_CHARS) {
        subject.replace_range(end.., "…");
    }
    subject
}

impl Origin<'_> {
    pub(super) fn show(self, model: &Model) -> String {
        match self {
            Self::Constraint(constraint) => show_constraint(model, constraint),
            Self::Zone(zone) => show_name(&model.zones[zone].name).into(),
            Self::Formula(formula) => show_formula(model, formula),
        }
    }
}
