//! Whether a zone is bounded, exactly.

use modecheck_model::{Constraint, Model, Vector};

use crate::atoms::contains;
use crate::horn::substitution::Substitution;
use crate::horn::usage::Usage;
use crate::horn::{Comparison, Horn, HornError, LinearConstraint};

/// A zone is bounded if it has no recession direction, or if it is empty.
pub(crate) fn is_bounded(
    model: &Model,
    zone: &[Constraint],
    usage: &mut Usage,
) -> Result<bool, HornError> {
    let dimension = model.vars.len();
    if !has_recession_direction(dimension, zone, usage)? {
        return Ok(true);
    }
    let rows = zone.iter().flat_map(Constraint::rows);
    let rows = rows.map(|row| LinearConstraint::new(row.normal, Comparison::AtMost, row.bound));
    Ok(!contains(zone, &model.start) && !is_feasible(dimension, rows, usage)?)
}

/// Whether some `r ≠ 0` has `A·r ≤ 0`.
fn has_recession_direction(
    dimension: usize,
    zone: &[Constraint],
    usage: &mut Usage,
) -> Result<bool, HornError> {
    // A coordinate with a bound on each side is 0 in `r`, which settles a box with no LP.
    let rows = Vec::from_iter(zone.iter().flat_map(Constraint::rows));
    let mut stopped = vec![[false; 2]; dimension];
    for row in &rows {
        if let [(coordinate, value)] = row.normal.entries() {
            stopped[*coordinate][usize::from(value.is_positive())] = true;
        }
    }
    let is_open = |coordinate: usize| stopped[coordinate] != [true; 2];
    let open = (0..dimension).filter(|&index| is_open(index)).count();
    if open == 0 {
        return Ok(false);
    }
    let mut normals = Vec::from_iter(rows.iter().map(|row| {
        let entries = row.normal.into_iter();
        Vector::from_iter(entries.filter(|entry| is_open(entry.0)).cloned())
    }));
    normals.retain(|normal| !normal.is_zero());
    // A bounded polyhedron has more faces than dimensions.
    if normals.len() <= open {
        return Ok(true);
    }

    // Either `r` moves strictly away from some face, or it is parallel to all of them.
    let total = Vector::from_iter(normals.iter().flatten().cloned());
    let inwards = normals.iter().cloned();
    let inwards = inwards.map(|normal| LinearConstraint::new(normal, Comparison::AtMost, 0));
    let strictly = LinearConstraint::new(total, Comparison::AtMost, -1);
    Ok(is_feasible(dimension, inwards.chain([strictly]), usage)?
        || rank(dimension, normals, usage)? < open)
}

fn is_feasible(
    dimension: usize,
    constraints: impl Iterator<Item = LinearConstraint>,
    usage: &mut Usage,
) -> Result<bool, HornError> {
    let mut horn = Horn::new();
    for _ in 0..dimension {
        horn.real();
    }
    constraints.for_each(|constraint| horn.require(constraint));
    Ok(horn.solve_within(usage)?.is_some())
}

fn rank(dimension: usize, mut vectors: Vec<Vector>, usage: &mut Usage) -> Result<usize, HornError> {
    // Short vectors first cause the least fill-in.
    vectors.sort_by_key(|vector| vector.entries().len());
    let is_non_negative = vec![false; dimension];
    let mut substitution = Substitution::new(&is_non_negative);
    let mut rank = 0;
    for vector in vectors {
        usage.check_time()?;
        rank += usize::from(substitution.define(vector.into(), usage)?);
    }
    usage.release();
    Ok(rank)
}
