//! The paper's traces: the sets of zones that a run passes through.

use std::collections::BTreeSet;
use std::fmt;

use modecheck_budget::Budget;
use modecheck_model::schedule::Schedule;
use modecheck_model::{Formula, Model, Rational};

use super::circuit::{Circuit, GateId};
use super::motion::{self, Motion};
use super::refinement::{Demand, Refinement, Word};
use super::signal::Truth;
use super::{BadSchedule, beginning};

/// A longer trace is cut after this many letters.
pub const MAX_LETTERS: usize = 1_000;

/// Instants of a run. Between two neighbours, the run is in just the zones of one of the two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// By increasing time, from time 0.
    pub letters: Vec<Letter>,
    /// What follows them.
    pub end: TraceEnd,
}

/// One instant of a [`Trace`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Letter {
    /// When.
    pub time: Rational,
    /// The zones and constraints of the formula that hold then, in `.mms` syntax, sorted.
    pub zones: Vec<String>,
}

/// What follows the letters of a [`Trace`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TraceEnd {
    /// The letters from this position on recur for ever, with this period.
    Loop(usize, Rational),
    /// The schedule lists no more.
    Continues,
    /// More letters, which are past [`MAX_LETTERS`] or the budget of a replay.
    Cut,
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Letter { time, zones } in &self.letters {
            writeln!(f, "{time}: {{{}}}", zones.join(", "))?;
        }
        match &self.end {
            TraceEnd::Loop(from, period) => {
                let from = &self.letters[*from].time;
                writeln!(f, "loop from time {from} with period {period}")
            }
            TraceEnd::Continues => writeln!(f, "continues"),
            TraceEnd::Cut => writeln!(f, "cut after {} letters", self.letters.len()),
        }
    }
}

/// An atom of the formula takes a value at a position of the word.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Change<'a> {
    at: usize,
    name: &'a String,
    value: Truth,
}

/// The trace of the run that `schedule` makes, over the zones and constraints of `formula`.
/// It gives `None` soon after the budget is spent.
pub fn trace(
    model: &Model,
    formula: &Formula,
    schedule: &Schedule,
    budget: &Budget,
) -> Result<Option<Trace>, BadSchedule> {
    motion::check(model, schedule)?;
    let end = TraceEnd::Cut;
    Ok(match beginning(schedule, beginning::MAX_DIGITS) {
        Some(beginning) => follow(model, formula, &beginning, budget).map(|it| Trace { end, ..it }),
        None => follow(model, formula, schedule, budget),
    })
}

fn follow(model: &Model, formula: &Formula, schedule: &Schedule, budget: &Budget) -> Option<Trace> {
    let circuit = Circuit::new(model, formula);
    let motion = Motion::new(model, &circuit.rows, schedule, budget)?;
    let mut refinement = Refinement::new(&circuit, &motion, 2);
    let name = |&atom: &GateId| (circuit.gates[atom].origin.show(model), atom);
    let names = BTreeSet::from_iter(circuit.atoms.iter().map(name));
    let mut trace = Trace {
        letters: Vec::new(),
        end: TraceEnd::Cut,
    };
    while let Some(word) = refinement.word() {
        let end = match motion.cycle {
            Some(_) => word.cycle.end,
            None => word.cycle.start,
        };
        let mut changes = Vec::new();
        for (name, atom) in &names {
            let signal = word.signals[*atom].0.iter();
            changes.extend(signal.map(|&(at, value)| Change { at, name, value }));
        }
        changes.sort();
        // The word is exact up to the first unknown atom, or the first fold with a change in it.
        let unknown = changes.iter().find(|it| it.value == Truth::Unknown);
        let unknown = unknown.map_or(end, |it| it.at);
        let folds = word.outline.folds.iter().filter(|fold| {
            let later = changes.get(changes.partition_point(|it| it.at <= fold.positions.start));
            later.is_some_and(|it| it.at < fold.positions.end)
        });
        let fold = folds.rev().min_by_key(|fold| fold.positions.start);
        let exact = fold.map_or(unknown, |fold| fold.positions.start.min(unknown));
        let demands = names.iter().map(|(_, atom)| Demand::new(*atom, 0..end));
        trace = spell(&word, &changes, exact, exact == end);
        match fold {
            _ if exact == end || trace.letters.len() == MAX_LETTERS => break,
            Some(fold) if fold.positions.end <= unknown => {
                refinement.cut(fold.span, (1..=8).map(Rational::from))
            }
            _ => _ = refinement.refine(&word, demands.collect()),
        }
    }
    motion.check_budget().map(|()| trace)
}

/// The letters of the positions before `end`, which may be the `whole` word.
fn spell(word: &Word, changes: &[Change], end: usize, whole: bool) -> Trace {
    let (times, mut letters) = (&word.outline.times, Vec::<Letter>::new());
    let (mut changes, mut zones) = (changes.iter().peekable(), BTreeSet::<&String>::new());
    let listed = |zones: &BTreeSet<&String>| Vec::from_iter(zones.iter().copied().cloned());
    // An interval that differs from both of its ends needs an instant of its own.
    let bridge = |letters: &mut Vec<Letter>, zones: Vec<String>, time, next: &[String]| {
        let differs = |last: &&Letter| last.zones != zones && next != zones;
        if let Some(last) = letters.last().filter(differs) {
            let time = (&last.time + time) / Rational::from(2);
            letters.push(Letter { time, zones });
        }
    };
    let mut recurring = 0;
    for instant in (0..end).step_by(2) {
        let starts_cycle = instant / 2 == word.cycle.start / 2;
        let changing = changes.peek().is_some_and(|it| it.at <= instant + 1);
        if letters.len() > MAX_LETTERS || !(instant == 0 || starts_cycle || changing) {
            continue;
        }
        let [before, at, _] = [0, instant + 1, instant + 2].map(|limit| {
            while let Some(change) = changes.next_if(|it| it.at < limit) {
                match change.value {
                    Truth::True => zones.insert(change.name),
                    _ => zones.remove(change.name),
                };
            }
            listed(&zones)
        });
        let time = times[instant / 2].clone();
        bridge(&mut letters, before, &times[instant / 2], &at);
        if starts_cycle {
            recurring = letters.len();
        }
        letters.push(Letter { time, zones: at });
    }
    let ending = whole.then(|| {
        if end != word.cycle.end {
            return TraceEnd::Continues;
        }
        let first = letters[recurring].clone();
        bridge(&mut letters, listed(&zones), &times[end / 2], &first.zones);
        TraceEnd::Loop(recurring, &times[end / 2] - first.time)
    });
    let end = (ending.filter(|_| letters.len() <= MAX_LETTERS)).unwrap_or(TraceEnd::Cut);
    letters.truncate(MAX_LETTERS);
    Trace { letters, end }
}
