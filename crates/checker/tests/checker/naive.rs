//! Replay and traces against an evaluator that unrolls everything and reads the definitions aloud.

use modecheck_checker::{Cause, Replayed, TraceEnd, replay, trace};
use modecheck_model::format::{parse_model, show_constraint, show_formula};
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{Constraint, Formula, Model, Rational, Relation, Row, Vector};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use crate::seeded;

const MODEL: &str = "vars x, y
mode e: x' = 1\nmode w: x' = -1\nmode n: y' = 1\nmode s: y' = -1
mode ne: x' = 1, y' = 1\nmode sw: x' = -1, y' = -1\nmode odd: x' = -2, y' = 1\nmode idle:
zone strip: -1 <= y <= 2\nzone square: strip, 1 <= x <= 3\nzone spot: x = 2, y = 1";

/// The run as samples: instants at even positions, and between them the middle of each interval.
struct Samples {
    times: Vec<Rational>,
    points: Vec<Vector>,
    /// Where the round starts that recurs for ever. The last sample is its end.
    cycle: usize,
}

fn unroll(steps: &[Step], runs: &mut Vec<(usize, Rational)>) {
    for step in steps {
        match step {
            Step::Run(mode, time) => runs.push((*mode, time.clone())),
            Step::Repeat(count, body) => {
                (0..count.to_i64().unwrap()).for_each(|_| unroll(body, runs))
            }
        }
    }
}

fn atoms(formula: &Formula) -> Vec<&Formula> {
    match formula {
        Formula::Zone(_) | Formula::Constraint(_) => vec![formula],
        _ => formula.operands().into_iter().flat_map(atoms).collect(),
    }
}

fn rows(model: &Model, atom: &Formula) -> Vec<Row> {
    match atom {
        Formula::Zone(zone) => model
            .constraints(*zone)
            .flat_map(Constraint::rows)
            .collect(),
        Formula::Constraint(constraint) => constraint.rows().collect(),
        _ => atoms(atom)
            .into_iter()
            .flat_map(|it| rows(model, it))
            .collect(),
    }
}

impl Samples {
    fn new(
        model: &Model,
        formula: &Formula,
        prefix: &[Step],
        cycle: &[Step],
    ) -> Result<Self, TestCaseError> {
        let rows = rows(model, formula);
        let mut samples = Self {
            times: vec![Rational::ZERO],
            points: vec![model.start.clone()],
            cycle: 0,
        };
        samples.follow(model, &rows, prefix);
        loop {
            samples.cycle = samples.points.len() - 1;
            samples.follow(model, &rows, cycle);
            let round = &samples.points[samples.cycle..];
            let drift = round[round.len() - 1].plus(&-&round[0]);
            let settled = |row: &Row| {
                let side = row.normal.dot(&drift).sign();
                side.is_eq()
                    || round
                        .iter()
                        .all(|point| row.normal.dot(point).cmp(&row.bound) == side)
            };
            if rows.iter().all(settled) {
                return Ok(samples);
            }
            prop_assume!(samples.points.len() < 2_000);
        }
    }

    fn follow(&mut self, model: &Model, rows: &[Row], steps: &[Step]) {
        let mut runs = Vec::new();
        unroll(steps, &mut runs);
        for (mode, duration) in runs {
            let rates = &model.modes[mode].rates;
            let (time, point) = (
                self.times.last().unwrap().clone(),
                self.points.last().unwrap().clone(),
            );
            let crossed = rows.iter().filter(|row| !row.normal.dot(rates).is_zero());
            let delays =
                crossed.map(|row| (&row.bound - row.normal.dot(&point)) / row.normal.dot(rates));
            let mut delays = Vec::from_iter(delays.filter(|it| it.is_positive() && *it < duration));
            delays.extend([Rational::ZERO, duration]);
            delays.sort();
            delays.dedup();
            for pair in delays.windows(2) {
                for delay in [(&pair[0] + &pair[1]) / Rational::from(2), pair[1].clone()] {
                    self.points.push(point.plus(&rates.scaled(&delay)));
                    self.times.push(&time + delay);
                }
            }
        }
    }

    /// The truth of the formula at each sample but the last.
    fn truth(&self, model: &Model, formula: &Formula) -> Vec<bool> {
        let end = self.points.len() - 1;
        let operands = Vec::from_iter(formula.operands().iter().map(|it| self.truth(model, it)));
        let rows = rows(model, formula);
        let at = |i: usize| {
            let mut future = (i..end).chain(self.cycle..end);
            match formula {
                Formula::True => true,
                Formula::False => false,
                Formula::Zone(_) | Formula::Constraint(_) => inside(&rows, &self.points[i]),
                Formula::Not(_) => !operands[0][i],
                Formula::And(_) => operands.iter().all(|it| it[i]),
                Formula::Or(_) => operands.iter().any(|it| it[i]),
                Formula::Eventually(_) => future.any(|j| operands[0][j]),
                Formula::Always(_) => future.all(|j| operands[0][j]),
                Formula::EventuallyWithin(..)
                | Formula::AlwaysWithin(..)
                | Formula::UntilWithin(..) => unreachable!("no deadline is drawn"),
                Formula::Until(..) => {
                    let (kept, target) = (&operands[0], &operands[1]);
                    let stop = future.find(|&j| target[j] || !kept[j]);
                    target[i] || stop.is_some_and(|j| target[j] && (j % 2 == 0 || kept[j]))
                }
            }
        };
        (0..end).map(at).collect()
    }

    /// The point at any time.
    fn point(&self, time: &Rational) -> Vector {
        let last = self.times.len() - 1;
        if *time > self.times[last] {
            let earlier = self.point(&(time - &self.times[last] + &self.times[self.cycle]));
            return earlier
                .plus(&self.points[last])
                .plus(&-&self.points[self.cycle]);
        }
        let i = self.times.partition_point(|it| it < time).max(1);
        let share = (time - &self.times[i - 1]) / (&self.times[i] - &self.times[i - 1]);
        self.points[i]
            .scaled(&share)
            .plus(&self.points[i - 1].scaled(&(Rational::ONE - share)))
    }
}

fn inside(rows: &[Row], point: &Vector) -> bool {
    rows.iter().all(|row| row.normal.dot(point) <= row.bound)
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

#[test]
fn replay_agrees_with_unrolling() {
    let model = parse_model(MODEL).unwrap();
    let counts = std::cell::RefCell::new([0; 4]);
    let cases = (any_formula(), any_steps(0), any_steps(1));
    let outcome = TestRunner::new(seeded(1_500)).run(&cases, |(formula, prefix, cycle)| {
        let samples = Samples::new(&model, &formula, &prefix, &cycle)?;
        let expected = samples.truth(&model, &formula)[0];
        for (first, ending) in [(0, Ending::Loop(cycle)), (2, Ending::Continues)] {
            let schedule = Schedule {
                prefix: prefix.clone(),
                ending,
            };
            match replay(&model, &formula, &schedule).unwrap() {
                Replayed::True => prop_assert!(expected),
                Replayed::False(failure) => {
                    let point = failure.point.iter().map(|it| it.1.clone()).enumerate();
                    prop_assert!(!expected);
                    prop_assert_eq!(Vector::from_iter(point), samples.point(&failure.time));
                }
                Replayed::Unknown(_) if first == 2 => continue,
                Replayed::Unknown(why) => prop_assert!(false, "{why}"),
            }
            counts.borrow_mut()[first + usize::from(expected)] += 1;
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(
        counts.borrow().iter().all(|&count| count > 150),
        "{counts:?}"
    );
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
    fn a_trace_meets_the_papers_definition(parts in vec(any_atom(), 1..4), prefix in any_steps(0), cycle in any_steps(1)) {
        let (model, formula) = (parse_model(MODEL).unwrap(), Formula::all(parts));
        let samples = Samples::new(&model, &formula, &prefix, &cycle)?;
        let zones_at = |time: &Rational| {
            let point = samples.point(time);
            let holding = atoms(&formula).into_iter().filter(|it| inside(&rows(&model, it), &point));
            let mut names = Vec::from_iter(holding.map(|atom| match atom {
                Formula::Constraint(constraint) => show_constraint(&model, constraint),
                _ => show_formula(&model, atom),
            }));
            names.sort();
            names.dedup();
            names
        };
        let mut trace = trace(&model, &formula, &Schedule { prefix, ending: Ending::Loop(cycle) }).unwrap();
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
