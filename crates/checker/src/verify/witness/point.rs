//! The point that follows a witness, and the zone that it must stay in.

use modecheck_model::plan::Plan;
use modecheck_model::{IndexVec, Model, Rational, RowId, SparseVector, Vector, ZoneId, index_vec};

use super::Role;
use crate::columns::Columns;
use crate::verify::{Checked, Violation, require};

/// A move costs only as much as it touches of the current zone, whose rows are called *held*.
pub(super) struct Point<'a> {
    plan: &'a Plan,
    /// A ray starts at the origin, and counts every bound as 0.
    is_ray: bool,
    coordinates: Vec<Rational>,
    /// For each row, how many facts put it in the current zone.
    held: IndexVec<RowId, usize>,
    /// The normals and slacks of the held rows.
    normals: Columns<'a, RowId>,
    slacks: IndexVec<RowId, Rational>,
}

impl<'a> Point<'a> {
    pub fn new(model: &Model, plan: &'a Plan, role: Role) -> Self {
        let (vars, is_ray) = (model.vars.len(), role == Role::Ray);
        Self {
            plan,
            is_ray,
            coordinates: match is_ray {
                true => vec![Rational::ZERO; vars],
                false => model.start.to_dense(vars),
            },
            held: index_vec![0; plan.rows.len()],
            normals: Columns::new(vars, std::iter::empty()),
            slacks: index_vec![Rational::ZERO; plan.rows.len()],
        }
    }

    pub fn slack(&self, row: RowId) -> Rational {
        match (self.held[row], self.is_ray) {
            (0, true) => -self.plan.rows[row].normal.dot_dense(&self.coordinates),
            (0, false) => self.plan.rows[row].slack(&self.coordinates),
            _ => self.slacks[row].clone(),
        }
    }

    pub fn meets(&self, row: RowId) -> Checked {
        let slack = self.slack(row);
        require(!slack.is_negative(), Violation::Violated(row, slack))
    }

    pub fn hold(&mut self, zone: ZoneId) {
        for &row in &self.plan.zones[zone] {
            if self.held[row] == 0 {
                self.slacks[row] = self.slack(row);
                self.normals.insert(row, &self.plan.rows[row].normal);
            }
            self.held[row] += 1;
        }
    }

    pub fn release(&mut self, zone: ZoneId) {
        let rows = &self.plan.zones[zone];
        rows.iter().for_each(|&row| self.held[row] -= 1);
        let vars = (rows.iter()).flat_map(|&row| self.plan.rows[row].normal.support());
        self.normals.remove(vars, |row| self.held[row] == 0);
    }

    /// Moves to a point that must lie in the current zone.
    pub fn advance(&mut self, effect: &Vector) -> Checked {
        effect.add_to(&Rational::ONE, &mut self.coordinates);
        for (row, cost) in &self.normals.dot(effect) {
            self.slacks[*row] -= cost;
            self.meets(*row)?;
        }
        Ok(())
    }

    /// How much slack a move takes from each held row that has none.
    pub fn on_tight_rows(&self, effect: &Vector) -> SparseVector<RowId> {
        (self.normals).dot_some(effect, |row| self.slacks[row].is_zero())
    }

    /// The first row that a move takes slack from, of those that are held or in these zones.
    pub fn first_row_against(&self, effect: &Vector, zones: &[ZoneId]) -> Option<RowId> {
        let held = self.normals.dot(effect);
        let listed = zones.iter().flat_map(|&zone| &self.plan.zones[zone]);
        let cost = |row: RowId| {
            let terms = self.plan.rows[row].normal.into_iter();
            terms.map(|(var, factor)| factor * effect.get(*var)).sum()
        };
        let rows = held.support().chain(listed.copied());
        rows.filter(|&row| Rational::is_positive(&cost(row))).min()
    }
}
