//! Numbers for rows and zones, in order of first appearance.

use rustc_hash::FxHashMap;

use crate::{Constraint, Model, Row};

pub(super) struct RowTable<'m> {
    model: &'m Model,
    numbers: FxHashMap<Row, usize>,
    rows: Vec<Row>,
    pub zones: Vec<Vec<usize>>,
    named: Vec<Option<usize>>,
}

impl<'m> RowTable<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self {
            model,
            numbers: FxHashMap::default(),
            rows: Vec::new(),
            zones: Vec::new(),
            named: vec![None; model.zones.len()],
        }
    }

    pub fn number(&mut self, row: Row) -> usize {
        *self.numbers.entry(row).or_insert_with_key(|row| {
            self.rows.push(row.clone());
            self.rows.len() - 1
        })
    }

    pub fn opposite(&mut self, row: usize) -> usize {
        self.number(self.rows[row].opposite())
    }

    pub fn zone_of_rows(&mut self, mut rows: Vec<usize>) -> usize {
        rows.sort_unstable();
        rows.dedup();
        self.zones.push(rows);
        self.zones.len() - 1
    }

    pub fn zone_of_constraints<'c>(
        &mut self,
        constraints: impl Iterator<Item = &'c Constraint>,
    ) -> usize {
        let rows = constraints
            .flat_map(Constraint::rows)
            .map(|row| self.number(row))
            .collect();
        self.zone_of_rows(rows)
    }

    pub fn named_zone(&mut self, name: usize) -> usize {
        if let Some(zone) = self.named[name] {
            return zone;
        }
        let zone = self.zone_of_constraints(self.model.constraints(name));
        *self.named[name].insert(zone)
    }

    pub fn holds_at_start(&self, zone: usize) -> bool {
        let mut rows = self.zones[zone].iter().map(|&row| &self.rows[row]);
        rows.all(|row| row.normal.dot(&self.model.start) <= row.bound)
    }

    /// The rows, their opposites' numbers, and the zones.
    pub fn finish(self) -> (Vec<Row>, Vec<Option<usize>>, Vec<Vec<usize>>) {
        let opposite = |row: &Row| self.numbers.get(&row.opposite()).copied();
        let opposites = self.rows.iter().map(opposite).collect();
        (self.rows, opposites, self.zones)
    }
}
