//! Explaining a formula that is false.

use std::fmt;

use modecheck_model::print::{show_constraint, show_formula, show_name};
use modecheck_model::{Formula, Model, Rational};

use super::circuit::{Circuit, Operator, Source};
use super::program::Program;
use super::search::{Demand, Word};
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
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let when = if self.just_after { "just after" } else { "at" };
        let point = self
            .point
            .iter()
            .map(|(var, value)| format!("{var} = {value}"));
        let point = Vec::from_iter(point).join(", ");
        write!(f, "{when} time {} ({point}), `{}`", self.time, self.subject)?;
        for (zone, link) in self.zones.iter().zip(["of", "in"]) {
            write!(f, " {link} zone {zone}")?;
        }
        f.write_str(match self.cause {
            Cause::Broken => " is broken",
            Cause::Forbidden => " holds, and must not",
            Cause::Never => " is awaited, and never holds",
        })
    }
}

/// The end of a descent from the formula through the gates that give it its value.
pub(super) struct Culprit<'a> {
    pub time: Rational,
    pub just_after: bool,
    pub source: Source<'a>,
    pub cause: Cause,
    pub zones: Vec<usize>,
}

impl<'a> Culprit<'a> {
    /// Adds to `skipped` the stretches that it looks past.
    pub fn find(circuit: &Circuit<'a>, word: &Word, skipped: &mut Vec<Demand>) -> Self {
        let (mut gate, mut position, mut laps) = (circuit.root, 0, 0usize);
        let mut zones = Vec::new();
        let (source, cause) = loop {
            let (inputs, source) = (&circuit.gates[gate].inputs, circuit.gates[gate].source);
            let value = word.signals[gate].at(position);
            let cause = if value == Truth::True {
                Cause::Forbidden
            } else {
                Cause::Broken
            };
            match source {
                Source::Zone(zone) if value == Truth::False => zones.push(zone),
                Source::Formula(_) if !inputs.is_empty() => {}
                _ => break (source, cause),
            }
            if circuit.gates[gate].operator != Operator::Until {
                // Of the inputs with this value, the one that took it last. Else it is a negation.
                let since = |input: &&usize| word.signals[**input].since(position)[0];
                let agreeing = inputs.iter().rev().filter(|input| since(input).1 == value);
                gate = *agreeing.max_by_key(since).unwrap_or(&inputs[0]);
                continue;
            }
            // A true `U` has a first instant of its target, a false one perhaps a first break.
            let input = inputs[usize::from(value == Truth::True)];
            let ahead = word.signals[input].find(position, value);
            skipped.push((position, ahead.unwrap_or(word.cycle.end), input));
            if let Some(found) = ahead {
                (gate, position) = (input, found);
            } else if let Some(found) = word.signals[input].find(word.cycle.start, value) {
                skipped.push((word.cycle.start, found, input));
                (gate, position, laps) = (input, found, laps + 1);
            } else if let Source::Formula(Formula::Always(_)) = source {
                break (source, Cause::Forbidden);
            } else if let Source::Formula(Formula::Always(_)) = circuit.gates[inputs[1]].source {
                (gate, position) = (inputs[1], position.max(word.cycle.start));
            } else {
                break (circuit.gates[inputs[1]].source, Cause::Never);
            }
        };
        let times = &word.outline.times;
        let period = &times[times.len() - 1] - &times[word.cycle.start / 2];
        let time = &times[position / 2] + period * Rational::from(laps);
        Self {
            time,
            just_after: position % 2 == 1,
            source,
            cause,
            zones,
        }
    }

    pub fn describe(self, model: &Model, program: &Program) -> Failure {
        let point = program.point(&self.time);
        let vars = match self.source {
            Source::Constraint(it) if model.vars.len() > MAX_SHOWN_VARS => {
                it.terms.support().collect()
            }
            _ => Vec::from_iter(0..model.vars.len().min(MAX_SHOWN_VARS)),
        };
        let value = |var: usize| (show_name(&model.vars[var]).into(), point.get(var).clone());
        let mut subject = self.source.show(model);
        if let Some((end, _)) = subject.char_indices().nth(MAX_SHOWN_CHARS) {
            subject.replace_range(end.., "…");
        }
        let zones = self.zones.last().into_iter().chain(self.zones.first());
        let zones = zones
            .take(self.zones.len())
            .map(|&zone| Source::Zone(zone).show(model));
        Failure {
            time: self.time,
            just_after: self.just_after,
            point: vars.into_iter().map(value).collect(),
            cause: self.cause,
            subject,
            zones: zones.collect(),
        }
    }
}

impl Source<'_> {
    pub(super) fn show(self, model: &Model) -> String {
        match self {
            Self::Constraint(constraint) => show_constraint(model, constraint),
            Self::Zone(zone) => show_name(&model.zones[zone].name).into(),
            Self::Formula(formula) => show_formula(model, formula),
        }
    }
}
