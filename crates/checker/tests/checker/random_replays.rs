//! Replay and traces against the naive evaluator, on random formulas and schedules.

use std::cell::RefCell;

use modecheck_checker::{Cause, Failure, Replayed, TraceEnd, Undecided, replay, trace};
use modecheck_formats::parse_model;
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{Constraint, Formula, Model, Rational, Relation, Vector};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use crate::naive::{Samples, atoms, inside, name, rows, truth_on_word};
use crate::seeded;

const MODEL: &str = "vars x, y
mode e: x' = 1\nmode w: x' = -1\nmode n: y' = 1\nmode s: y' = -1
mode ne: x' = 1, y' = 1\nmode sw: x' = -1, y' = -1\nmode odd: x' = -2, y' = 1\nmode idle:
zone strip: -1 <= y <= 2\nzone square: strip, 1 <= x <= 3\nzone spot: x = 2, y = 1";

fn without_negations(mut formula: Formula) -> Formula {
    for operand in formula.operands_mut() {
        *operand = without_negations(operand.clone());
    }
    match formula {
        Formula::Not(inner) => *inner,
        other => other,
    }
}

fn any_atom() -> impl Strategy<Value = Formula> {
    let normals = select(vec![(1, 0), (0, 1), (1, 1), (1, -1), (2, 1)]);
    let relations = select(vec![Relation::AtMost, Relation::AtLeast, Relation::Equal]);
    let constraint = (normals, relations, -4..7).prop_map(|((x, y), relation, bound)| {
        let terms = vec![(0, Rational::from(x)), (1, Rational::from(y))];
        Formula::Constraint(Constraint::new(terms.into(), relation, bound))
    });
    prop_oneof![2 => constraint, 1 => (0..3usize).prop_map(Formula::Zone)]
}

fn any_formula() -> impl Strategy<Value = Formula> {
    let leaf = prop_oneof![30 => any_atom(), 1 => Just(Formula::True), 1 => Just(Formula::False)];
    let inner = leaf.prop_recursive(4, 12, 2, |part| {
        prop_oneof![
            part.clone().prop_map(Formula::negated),
            part.clone().prop_map(Formula::eventually),
            part.clone().prop_map(Formula::always),
            vec(part.clone(), 2..4).prop_map(Formula::And),
            vec(part.clone(), 2..4).prop_map(Formula::Or),
            (part.clone(), part).prop_map(|(kept, target)| kept.until(target)),
        ]
    });
    (inner.clone(), inner, 0..4).prop_map(|(a, b, shape)| match shape {
        0 => a.until(b),
        1 => Formula::all([a, b]).eventually(),
        2 => Formula::any([a, b]).always(),
        _ => a,
    })
}

/// Repeats are nearly closed paths, so that they spend many rounds near the same rows.
fn any_steps(least: usize) -> impl Strategy<Value = Vec<Step>> {
    let run = (0..8usize, 1..7i64).prop_map(|(mode, time)| Step::Run(mode, Rational::new(time, 2)));
    let step = run.prop_recursive(2, 6, 2, |step| {
        (1..12i64, vec(step, 1..3), 0..6usize, 1..9i64, -1..2i64).prop_map(
            |(count, mut body, mode, time, gap)| {
                body.insert(0, Step::Run(mode, Rational::new(time, 2)));
                body.push(Step::Run(mode ^ 1, Rational::new(2 * time + gap, 4)));
                Step::Repeat(count.into(), body)
            },
        )
    });
    vec(step, least..3)
}

/// How many replays were false and true, for schedules with a loop and with `continues`.
#[derive(Debug, Default)]
pub struct Tally(RefCell<[[usize; 2]; 2]>);

impl Tally {
    /// Replays the prefix with the loop and with `continues`, and returns the failures.
    pub fn agree(
        &self,
        model: &Model,
        formula: &Formula,
        [prefix, cycle]: [Vec<Step>; 2],
        expected: bool,
    ) -> Result<Vec<Failure>, TestCaseError> {
        let mut failures = Vec::new();
        for (kind, ending) in [(0, Ending::Loop(cycle)), (1, Ending::Continues)] {
            let prefix = prefix.clone();
            match replay(model, formula, &Schedule { prefix, ending }).unwrap() {
                Replayed::True => prop_assert!(expected),
                Replayed::False(failure) => failures.push(*failure),
                Replayed::Unknown(Undecided::Continues) if kind == 1 => continue,
                Replayed::Unknown(why) => prop_assert!(false, "{why}"),
            }
            self.0.borrow_mut()[kind][usize::from(expected)] += 1;
        }
        prop_assert!(!expected || failures.is_empty());
        Ok(failures)
    }

    pub fn least(&self) -> usize {
        self.0.borrow().concat().into_iter().min().unwrap()
    }
}

#[test]
fn replay_agrees_with_unrolling() {
    let (model, tally) = (parse_model(MODEL).unwrap(), Tally::default());
    let cases = (any_formula(), any_steps(0), any_steps(1));
    let outcome = TestRunner::new(seeded(1_500)).run(&cases, |(formula, prefix, cycle)| {
        let samples = Samples::new(&model, &formula, &prefix, &cycle)?;
        let expected = samples.truth(&model, &formula)[0];
        for failure in tally.agree(&model, &formula, [prefix, cycle], expected)? {
            let point = failure.point.iter().map(|it| it.1.clone()).enumerate();
            prop_assert_eq!(Vector::from_iter(point), samples.point(&failure.time));
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(tally.least() > 150, "{tally:?}");
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_failure_of_always_is_the_first(atom in any_atom(), avoid: bool, prefix in any_steps(0), cycle in any_steps(1)) {
        let model = parse_model(MODEL).unwrap();
        let held = if avoid { atom.negated() } else { atom };
        let samples = Samples::new(&model, &held, &prefix, &cycle)?;
        let first = samples.truth(&model, &held).iter().position(|holds| !holds);
        let cause = if avoid { Cause::Forbidden } else { Cause::Broken };
        let schedule = Schedule { prefix, ending: Ending::Loop(cycle) };
        let found = match replay(&model, &held.always(), &schedule).unwrap() {
            Replayed::False(failure) => Some((failure.time, failure.just_after, failure.cause)),
            _ => None,
        };
        prop_assert_eq!(found, first.map(|i| (samples.times[i - i % 2].clone(), i % 2 == 1, cause)));
    }

    #[test]
    fn a_trace_decides_formulas_without_negation(formula in any_formula(), prefix in any_steps(0), cycle in any_steps(1)) {
        let (model, formula) = (parse_model(MODEL).unwrap(), without_negations(formula));
        let expected = Samples::new(&model, &formula, &prefix, &cycle)?.truth(&model, &formula)[0];
        let trace = trace(&model, &formula, &Schedule { prefix, ending: Ending::Loop(cycle) }, &Default::default()).unwrap().unwrap();
        prop_assume!(matches!(trace.end, TraceEnd::Loop(..)));
        prop_assert_eq!(truth_on_word(&model, &formula, &trace)[0], expected);
    }

    #[test]
    fn a_trace_meets_the_papers_definition(parts in vec(any_atom(), 1..4), prefix in any_steps(0), cycle in any_steps(1)) {
        let (model, formula) = (parse_model(MODEL).unwrap(), Formula::all(parts));
        let samples = Samples::new(&model, &formula, &prefix, &cycle)?;
        let zones_at = |time: &Rational| {
            let point = samples.point(time);
            let holding = atoms(&formula).into_iter().filter(|it| inside(&rows(&model, it), &point));
            let mut names = Vec::from_iter(holding.map(|atom| name(&model, atom)));
            names.sort();
            names.dedup();
            names
        };
        let mut trace = trace(&model, &formula, &Schedule { prefix, ending: Ending::Loop(cycle) }, &Default::default()).unwrap().unwrap();
        if let TraceEnd::Loop(from, period) = &trace.end {
            let mut next = trace.letters[*from..].to_vec();
            next.iter_mut().for_each(|letter| letter.time += period);
            trace.letters.extend(next);
        } else {
            prop_assert_eq!(trace.letters.len(), modecheck_checker::MAX_LETTERS);
        }
        prop_assert!(trace.letters[0].time.is_zero());
        for pair in trace.letters.windows(2) {
            let (from, to) = (&pair[0].time, &pair[1].time);
            let between = zones_at(&((from + to) / Rational::from(2)));
            prop_assert!(from < to && zones_at(from) == pair[0].zones && zones_at(to) == pair[1].zones);
            prop_assert!(between == pair[0].zones || between == pair[1].zones);
            let later = &samples.times[samples.times.partition_point(|time| time <= from)..];
            prop_assert!(later.iter().take_while(|&time| time < to).all(|time| zones_at(time) == between));
        }
    }
}
