//! An evaluator that unrolls every repeat, and follows the definitions literally.

use modecheck_checker::{Trace, TraceEnd};
use modecheck_model::print::{show_constraint, show_formula};
use modecheck_model::schedule::Step;
use modecheck_model::{Constraint, Formula, Model, Rational, Row, Vector};
use proptest::prelude::*;

/// The run as samples: instants at even positions, and between them the middle of each interval.
pub struct Samples {
    pub times: Vec<Rational>,
    points: Vec<Vector>,
    /// Where the round starts that recurs for ever. The last sample is its end.
    cycle: usize,
}

pub fn unroll(steps: &[Step], runs: &mut Vec<(usize, Rational)>) {
    for step in steps {
        match step {
            Step::Run(mode, time) => runs.push((*mode, time.clone())),
            Step::Repeat(count, body) => {
                (0..count.to_i64().unwrap()).for_each(|_| unroll(body, runs))
            }
        }
    }
}

pub fn atoms(formula: &Formula) -> Vec<&Formula> {
    match formula {
        Formula::Zone(_) | Formula::Constraint(_) => vec![formula],
        _ => formula.operands().into_iter().flat_map(atoms).collect(),
    }
}

pub fn rows(model: &Model, atom: &Formula) -> Vec<Row> {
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
    pub fn new(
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
    pub fn truth(&self, model: &Model, formula: &Formula) -> Vec<bool> {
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
    pub fn point(&self, time: &Rational) -> Vector {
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

pub fn inside(rows: &[Row], point: &Vector) -> bool {
    rows.iter().all(|row| row.normal.dot(point) <= row.bound)
}

/// What a trace calls an atom.
pub fn name(model: &Model, atom: &Formula) -> String {
    match atom {
        Formula::Constraint(constraint) => show_constraint(model, constraint),
        _ => show_formula(model, atom),
    }
}

/// Classical LTL at each letter of a trace that ends in a loop.
pub fn truth_on_word(model: &Model, formula: &Formula, trace: &Trace) -> Vec<bool> {
    let (TraceEnd::Loop(cycle, _), end) = (&trace.end, trace.letters.len()) else {
        panic!("the trace has no loop")
    };
    let operands = Vec::from_iter(
        formula
            .operands()
            .iter()
            .map(|it| truth_on_word(model, it, trace)),
    );
    let at = |i: usize| {
        let mut future = (i..end).chain(*cycle..end);
        match formula {
            Formula::True | Formula::And(_) => operands.iter().all(|it| it[i]),
            Formula::False | Formula::Or(_) => operands.iter().any(|it| it[i]),
            Formula::Eventually(_) => future.any(|j| operands[0][j]),
            Formula::Always(_) => future.all(|j| operands[0][j]),
            Formula::Until(..) => future
                .find(|&j| operands[1][j] || !operands[0][j])
                .is_some_and(|j| operands[1][j]),
            atom => trace.letters[i].zones.contains(&name(model, atom)),
        }
    };
    (0..end).map(at).collect()
}
