//! When to take back all decisions.

use crate::knob;

pub(crate) struct Restarts {
    fast: f64,
    slow: f64,
    since: u64,
    count: u64,
    mode: u32,
    unit: f64,
    margin: f64,
    total: u64,
}

impl Restarts {
    pub fn new() -> Self {
        Self {
            fast: 0.0,
            slow: 0.0,
            since: 0,
            count: 0,
            total: 0,
            mode: knob("RMODE", 0.0) as u32,
            unit: knob("RUNIT", 100.0),
            margin: knob("RMARGIN", 1.2),
        }
    }

    pub fn note_conflict(&mut self, glue: u32) {
        self.total += 1;
        self.since += 1;
        self.fast += (f64::from(glue) - self.fast) / (self.total.min(32) as f64);
        self.slow += (f64::from(glue) - self.slow) / (self.total.min(8192) as f64);
    }

    pub fn is_due(&mut self) -> bool {
        let is_due = match self.mode {
            0 => self.since as f64 >= self.unit * luby(self.count + 1) as f64,
            1 => self.since as f64 >= self.unit && self.fast > self.margin * self.slow,
            _ => self.since as f64 >= self.unit * self.margin.powi(self.count as i32),
        };
        if is_due {
            (self.since, self.count) = (0, self.count + 1);
        }
        is_due
    }
}

/// 1, 1, 2, 1, 1, 2, 4, …, from position 1.
fn luby(mut position: u64) -> u64 {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}
