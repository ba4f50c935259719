//! What the two encodings of a net share.

use crate::{Constraint, FreshNames, Model, Vector};

/// A model under construction, whose new names never clash with those of the net.
#[derive(Default)]
pub(super) struct NetModel {
    pub model: Model,
    pub var_and_zone_names: FreshNames,
    pub mode_names: FreshNames,
}

impl NetModel {
    pub fn var(&mut self, name: &str) -> usize {
        self.model.add_var(self.var_and_zone_names.claim(name))
    }

    pub fn mode(&mut self, name: &str, rates: Vector) {
        self.model.add_mode(self.mode_names.claim(name), rates);
    }

    pub fn zone(&mut self, name: &str, includes: Vec<usize>, rows: Vec<Constraint>) -> usize {
        let name = self.var_and_zone_names.claim(name);
        self.model.add_zone(name, includes, rows)
    }

    /// Adds the constraints to each of the zones.
    pub fn constrain(&mut self, zones: &[usize], rows: &[Constraint]) {
        for &zone in zones {
            self.model.zones[zone].constraints.extend_from_slice(rows);
        }
    }
}

/// The rates that move an amount from one variable to another.
pub(super) fn transfer(from: usize, to: usize) -> Vector {
    Vector::unit(to).plus(&-&Vector::unit(from))
}
