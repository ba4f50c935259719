//! What a solver said, in the terms of the [plain](super::exact::plain) program.

use std::collections::HashMap;

use modecheck_lp::Reply;
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::{Rational, Vector};

use super::contract::Contract;
use super::doubles::exact;
use super::exact::sense;
use super::judge::{equal_within, largest, magnitude};
use crate::record::lp_answer::{Key, LpAnswer, LpStatus, Printed, PrintedVector};

/// A vector, and by how much the solver's own entries may differ from it.
#[derive(Clone, Debug)]
pub(super) struct PrintedEntries {
    pub values: Vector,
    pub errors: Vector,
}

impl PrintedEntries {
    pub fn value_of(&self, form: &Vector) -> Printed {
        Printed {
            value: form.dot(&self.values),
            error: magnitude(form, &self.errors),
        }
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        Self {
            values: self.values.scaled(factor),
            errors: self.errors.scaled(&factor.abs()),
        }
    }

    /// Programs leave out an entry that is small, or print it as 0.
    fn with_zeros_up_to(mut self, small: &Rational, length: usize) -> Self {
        let zeros = (0..length).filter(|&index| self.values.get(index).is_zero());
        self.errors = self
            .errors
            .plus(&zeros.map(|index| (index, small.clone())).collect());
        self
    }
}

/// The parts of an answer that count under its status.
#[derive(Clone)]
pub(super) struct Said {
    pub status: LpStatus,
    pub value: Option<Printed>,
    pub point: Option<PrintedEntries>,
    /// Each way to read the dual, beginning with the usual one.
    pub duals: Vec<PrintedEntries>,
    pub farkas: Option<PrintedEntries>,
    pub ray: Option<PrintedEntries>,
    /// What the file's constant adds to the margin, which is relative to the whole objective.
    margin: Rational,
}

impl Said {
    fn of_status(status: LpStatus) -> Self {
        Self {
            status,
            value: None,
            point: None,
            duals: Vec::new(),
            farkas: None,
            ray: None,
            margin: Rational::ZERO,
        }
    }

    /// It has no point if a value is not finite.
    pub fn of_reply(reply: &Reply) -> Self {
        let values = match reply {
            Reply::Optimal(values) => values,
            Reply::Infeasible => return Self::of_status(LpStatus::Infeasible),
            Reply::Unbounded => return Self::of_status(LpStatus::Unbounded),
        };
        let entry = |(column, &value)| Some((column, Rational::from_f64(value)?));
        let values: Option<Vector> = values.iter().enumerate().map(entry).collect();
        let errors = Vector::default();
        Self {
            point: values.map(|values| PrintedEntries { values, errors }),
            ..Self::of_status(LpStatus::Optimal)
        }
    }

    pub fn of_answer(file: &LinearProgram, answer: &LpAnswer, contract: Option<&Contract>) -> Self {
        let [point, dual, farkas, ray] = resolve_all(file, answer);
        let (rows, columns) = (file.rows.len(), file.columns.len());
        let small = exact(contract.map_or(0.0, |it| it.tolerance));
        let direction = |vector: PrintedEntries, length| {
            let small = &small * largest(&vector.values).max(Rational::ONE);
            vector.with_zeros_up_to(&small, length)
        };
        let mut said = Self::of_status(answer.status);
        match answer.status {
            LpStatus::Optimal => {
                let constant = &file.objective.constant;
                said.margin = contract.map_or(Rational::ZERO, |_| equal_within() * constant.abs());
                said.value = answer.objective.as_ref().map(|printed| Printed {
                    value: (&printed.value - constant) * sense(file),
                    error: &printed.error + &said.margin,
                });
                said.point = point.map(|it| it.with_zeros_up_to(&small, columns));
                if let Some(dual) = dual.map(|it| it.with_zeros_up_to(&small, rows)) {
                    said.duals.extend(
                        file.objective
                            .is_maximized
                            .then(|| dual.scaled(&sense(file))),
                    );
                    said.duals.push(dual);
                }
            }
            LpStatus::Infeasible => said.farkas = farkas.map(|it| direction(it, rows)),
            LpStatus::Unbounded => said.ray = ray.map(|it| direction(it, columns)),
            LpStatus::InfeasibleOrUnbounded => {}
        }
        said
    }

    /// The objective's value at the point.
    pub fn value_at_point(&self, costs: &Vector) -> Option<Printed> {
        let mut value = self.point.as_ref()?.value_of(costs);
        value.error += &self.margin;
        Some(value)
    }

    pub fn has_vector(&self) -> bool {
        self.point.is_some()
            || !self.duals.is_empty()
            || self.farkas.is_some()
            || self.ray.is_some()
    }
}

/// The point, the dual, the Farkas vector and the ray as printed, by index, whatever the status.
/// One is `None` if a key is unknown or repeated, and so is a Farkas vector or a ray of zeros.
pub fn exact_vectors(program: &LinearProgram, answer: &LpAnswer) -> [Option<Vector>; 4] {
    resolve_all(program, answer).map(|vector| Some(vector?.values))
}

fn resolve_all(file: &LinearProgram, answer: &LpAnswer) -> [Option<PrintedEntries>; 4] {
    let rows = Vec::from_iter(file.rows.iter().map(|row| row.name.as_str()));
    let columns = Vec::from_iter(file.columns.iter().map(|column| column.name.as_str()));
    let is_given = |vector: &PrintedEntries| !vector.values.is_zero();
    [
        resolve(&answer.primal, &columns),
        resolve(&answer.dual, &rows),
        resolve(&answer.farkas, &rows).filter(is_given),
        resolve(&answer.ray, &columns).filter(is_given),
    ]
}

fn resolve(vector: &Option<PrintedVector>, names: &[&str]) -> Option<PrintedEntries> {
    let vector = vector.as_ref()?;
    let mut positions = HashMap::new();
    for (index, &name) in names.iter().enumerate() {
        // A name that occurs twice could mean either.
        positions
            .entry(name)
            .and_modify(|it| *it = None)
            .or_insert(Some(index));
    }
    let (mut values, mut errors) = (Vec::new(), Vec::new());
    let mut is_taken = vec![false; names.len()];
    for (key, Printed { value, error }) in vector {
        let index = match key {
            Key::Name(name) => (*positions.get(name.as_str())?)?,
            Key::Position(index) => *index,
        };
        if std::mem::replace(is_taken.get_mut(index)?, true) {
            return None;
        }
        values.push((index, value.clone()));
        errors.push((index, error.clone()));
    }
    Some(PrintedEntries {
        values: values.into(),
        errors: errors.into(),
    })
}
