//! Slow and simple ways to find an answer, which look only at the generated model.

use std::collections::{HashMap, HashSet, VecDeque};

use modecheck_model::{Constraint, Formula, Model, Rational, Row, Vector, Verdict};
use modecheck_paper::{PaperOutcome, decide};

/// Whether some `x >= 0` meets the rows, by Fourier-Motzkin elimination.
pub fn feasible(rows: impl IntoIterator<Item = Row>, vars: usize) -> bool {
    let signs = (0..vars).map(|var| (-&Vector::unit(var), Rational::ZERO));
    let rows = rows.into_iter().map(|row| (row.normal, row.bound));
    let mut rows = Vec::from_iter(rows.chain(signs));
    for var in 0..vars {
        let (mut tightest, mut above, mut below) = (HashMap::new(), Vec::new(), Vec::new());
        for (normal, bound) in rows {
            let factor = normal
                .entries()
                .first()
                .map_or(Rational::ONE, |(_, first)| first.abs().recip());
            let bound = bound * &factor;
            let least = tightest
                .entry(normal.scaled(&factor))
                .or_insert(bound.clone());
            *least = bound.min(least.clone());
        }
        rows = Vec::new();
        for row in tightest {
            match row.0.get(var).sign() {
                std::cmp::Ordering::Greater => above.push(row),
                std::cmp::Ordering::Less => below.push(row),
                std::cmp::Ordering::Equal => rows.push(row),
            }
        }
        for (normal, bound) in &above {
            rows.extend(
                below
                    .iter()
                    .map(|other| (normal.plus(&other.0), bound + &other.1)),
            );
        }
    }
    rows.iter().all(|(_, bound)| !bound.is_negative())
}

pub fn rows(model: &Model, zone: usize) -> impl Iterator<Item = Row> {
    model.constraints(zone).flat_map(Constraint::rows)
}

/// The row over the times of the modes that says where they lead from the start.
pub fn over_times(model: &Model, row: &Row) -> Row {
    let rates = model.modes.iter().map(|mode| row.normal.dot(&mode.rates));
    Row {
        normal: rates.enumerate().collect(),
        bound: &row.bound - row.normal.dot(&model.start),
    }
}

/// Decides a formula of `F`, `|` and zones.
pub fn reaches(model: &Model, formula: &Formula, may_move: bool) -> bool {
    match formula {
        Formula::Zone(zone) if may_move => {
            let rows = rows(model, *zone).map(|row| over_times(model, &row));
            feasible(rows, model.modes.len())
        }
        Formula::Eventually(inner) => reaches(model, inner, true),
        Formula::Or(parts) => parts.iter().any(|part| reaches(model, part, may_move)),
        _ => holds_at(model, formula, &model.start),
    }
}

pub fn meets(rows: &[Row], point: &Vector) -> bool {
    rows.iter().all(|row| row.normal.dot(point) <= row.bound)
}

/// Evaluates a formula without temporal operators.
pub fn holds_at(model: &Model, formula: &Formula, point: &Vector) -> bool {
    match formula {
        Formula::False => false,
        Formula::Constraint(constraint) => meets(&Vec::from_iter(constraint.rows()), point),
        Formula::Zone(zone) => meets(&Vec::from_iter(rows(model, *zone)), point),
        Formula::Not(inner) => !holds_at(model, inner, point),
        Formula::And(parts) => parts.iter().all(|part| holds_at(model, part, point)),
        Formula::Or(parts) => parts.iter().any(|part| holds_at(model, part, point)),
        other => panic!("no oracle for {other:?}"),
    }
}

/// The points that moves of length `step` reach while `allowed` holds of their two ends,
/// each with the least number of moves.
pub fn walk(
    model: &Model,
    step: &Rational,
    allowed: impl Fn(&Vector, &Vector) -> bool,
) -> Vec<(Vector, usize)> {
    let moves = Vec::from_iter(model.modes.iter().map(|mode| mode.rates.scaled(step)));
    let mut seen = HashSet::from([model.start.clone()]);
    let mut pending = VecDeque::from([(model.start.clone(), 0)]);
    let mut reached = Vec::new();
    while let Some((point, distance)) = pending.pop_front() {
        for next in moves.iter().map(|each| point.plus(each)) {
            if !seen.contains(&next) && allowed(&point, &next) {
                seen.insert(next.clone());
                pending.push_back((next, distance + 1));
            }
        }
        reached.push((point, distance));
    }
    reached
}

/// The verdict of the paper's own algorithm, where it has one.
pub fn paper_verdict(model: &Model) -> Option<Verdict> {
    let answer = decide(model, &model.checks[0].formula, &Default::default());
    match answer.unwrap().outcome {
        PaperOutcome::Decided(verdict) => Some(verdict),
        _ => None,
    }
}
