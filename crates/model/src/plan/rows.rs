//! Numbers for rows and zones, in order of first appearance.

use rustc_hash::FxHashMap;

use super::Plan;
use crate::{Constraint, IndexVec, Model, Row, RowId, ZoneId};

pub(super) struct RowTable<'m> {
    model: &'m Model,
    numbers: FxHashMap<Row, RowId>,
    rows: IndexVec<RowId, Row>,
    pub zones: IndexVec<ZoneId, Vec<RowId>>,
    /// For each named zone of the model, its zone here once it has been used.
    named: Vec<Option<ZoneId>>,
}

impl<'m> RowTable<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self {
            model,
            numbers: FxHashMap::default(),
            rows: IndexVec::new(),
            zones: IndexVec::new(),
            named: vec![None; model.zones.len()],
        }
    }

    pub fn number(&mut self, row: Row) -> RowId {
        let entry = self.numbers.entry(row);
        *entry.or_insert_with_key(|row| self.rows.push(row.clone()))
    }

    pub fn opposite(&mut self, row: RowId) -> RowId {
        self.number(self.rows[row].opposite())
    }

    pub fn zone_of_rows(&mut self, mut rows: Vec<RowId>) -> ZoneId {
        rows.sort_unstable();
        rows.dedup();
        self.zones.push(rows)
    }

    pub fn zone_of_constraints<'c>(
        &mut self,
        constraints: impl IntoIterator<Item = &'c Constraint>,
    ) -> ZoneId {
        let rows = constraints.into_iter().flat_map(Constraint::rows);
        let rows = rows.map(|row| self.number(row)).collect();
        self.zone_of_rows(rows)
    }

    pub fn named_zone(&mut self, name: usize) -> ZoneId {
        if let Some(zone) = self.named[name] {
            return zone;
        }
        let zone = self.zone_of_constraints(self.model.constraints(name));
        *self.named[name].insert(zone)
    }

    pub fn holds_at_start(&self, zone: ZoneId) -> bool {
        let mut rows = self.zones[zone].iter().map(|&row| &self.rows[row]);
        rows.all(|row| row.normal.dot(&self.model.start) <= row.bound)
    }

    /// Gives the plan its rows, their opposites and its zones.
    pub fn finish(self, mut plan: Plan) -> Plan {
        let opposite = |row: &Row| self.numbers.get(&row.opposite()).copied();
        plan.opposites = self.rows.iter().map(opposite).collect();
        (plan.rows, plan.zones) = (self.rows, self.zones);
        plan
    }
}
