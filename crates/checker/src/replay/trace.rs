//! The paper's traces: the sets of zones that a run passes through.

use std::collections::BTreeSet;
use std::fmt;

use modecheck_model::schedule::Schedule;
use modecheck_model::{Formula, Model, Rational};

use super::circuit::Circuit;
use super::program::{self, Program};
use super::search::{Search, Word};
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

/// The trace of the run that `schedule` makes, over the zones and constraints of `formula`.
pub fn trace(model: &Model, formula: &Formula, schedule: &Schedule) -> Result<Trace, BadSchedule> {
    program::check(model, schedule)?;
    if let Some(beginning) = beginning(schedule, beginning::MAX_DIGITS) {
        let (letters, end) = (trace(model, formula, &beginning)?.letters, TraceEnd::Cut);
        return Ok(Trace { letters, end });
    }
    let circuit = Circuit::new(model, formula);
    let program = Program::new(model, &circuit.rows, schedule);
    let mut search = Search::new(&circuit, &program, 2);
    let names = circuit
        .atoms
        .iter()
        .map(|&atom| (circuit.gates[atom].source.show(model), atom));
    let names = BTreeSet::from_iter(names);
    let mut trace = Trace {
        letters: Vec::new(),
        end: TraceEnd::Cut,
    };
    while let Some(word) = search.word() {
        let end = if program.cycle.is_some() {
            word.cycle.end
        } else {
            word.cycle.start
        };
        let mut changes = Vec::new();
        for (name, atom) in &names {
            changes.extend(word.signals[*atom].0.iter().map(|it| (it.0, name, it.1)));
        }
        changes.sort();
        // The word is the run's own up to the first unknown atom, or fold with a change in it.
        let unknown = changes
            .iter()
            .find(|it| it.2 == Truth::Unknown)
            .map_or(end, |it| it.0);
        let folds = word.outline.folds.iter().filter(|(fold, _)| {
            let later = &changes[changes.partition_point(|it| it.0 <= fold.start)..];
            later.first().is_some_and(|it| it.0 < fold.end)
        });
        let fold = folds.rev().min_by_key(|(fold, _)| fold.start);
        let exact = fold.map_or(unknown, |(fold, _)| fold.start.min(unknown));
        trace = spell(&word, &changes, exact, exact == end);
        match fold {
            _ if exact == end || trace.letters.len() == MAX_LETTERS => break,
            Some((fold, span)) if fold.end <= unknown => {
                search.cut(*span, (1..=8).map(Rational::from))
            }
            _ => _ = search.refine(&word, names.iter().map(|it| (0, end, it.1)).collect()),
        }
    }
    Ok(trace)
}

/// The letters of the positions before `end`, which may be the `whole` word.
fn spell(word: &Word, changes: &[(usize, &String, Truth)], end: usize, whole: bool) -> Trace {
    let (times, mut letters) = (&word.outline.times, Vec::<Letter>::new());
    let (mut changes, mut zones) = (changes.iter().peekable(), BTreeSet::<&String>::new());
    let listed = |zones: &BTreeSet<&String>| Vec::from_iter(zones.iter().copied().cloned());
    // An interval that differs from both of its ends needs an instant of its own.
    let bridge = |letters: &mut Vec<Letter>, zones: Vec<String>, time, next: &[String]| {
        if let Some(last) = letters
            .last()
            .filter(|it| it.zones != zones && next != zones)
        {
            let time = (&last.time + time) / Rational::from(2);
            letters.push(Letter { time, zones });
        }
    };
    let mut recurring = 0;
    for instant in (0..end).step_by(2) {
        let starts_cycle = instant / 2 == word.cycle.start / 2;
        let changing = changes.peek().is_some_and(|it| it.0 <= instant + 1);
        if letters.len() > MAX_LETTERS || !(instant == 0 || starts_cycle || changing) {
            continue;
        }
        let [before, at, _] = [0, instant + 1, instant + 2].map(|limit| {
            while let Some((_, name, value)) = changes.next_if(|it| it.0 < limit) {
                _ = if *value == Truth::True {
                    zones.insert(name)
                } else {
                    zones.remove(name)
                };
            }
            listed(&zones)
        });
        bridge(&mut letters, before, &times[instant / 2], &at);
        recurring = if starts_cycle {
            letters.len()
        } else {
            recurring
        };
        letters.push(Letter {
            time: times[instant / 2].clone(),
            zones: at,
        });
    }
    let mut ending = if whole {
        TraceEnd::Continues
    } else {
        TraceEnd::Cut
    };
    if whole && end == word.cycle.end {
        let first = letters[recurring].clone();
        bridge(&mut letters, listed(&zones), &times[end / 2], &first.zones);
        ending = TraceEnd::Loop(recurring, &times[end / 2] - first.time);
    }
    let end = if letters.len() > MAX_LETTERS {
        TraceEnd::Cut
    } else {
        ending
    };
    letters.truncate(MAX_LETTERS);
    Trace { letters, end }
}
