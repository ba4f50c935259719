//! The work and the memory that one question has used, against its limits.

use modecheck_budget::{Budget, Counters};
use modecheck_model::Vector;

use crate::horn::HornError;

/// How many coefficients one Horn formula may come to: a few hundred megabytes.
pub(crate) const MAX_COEFFICIENTS: usize = 10_000_000;
/// What a row costs besides its terms, in coefficients.
const ROW_OVERHEAD: usize = 4;

#[derive(Debug)]
pub(crate) struct Usage {
    pub budget: Budget,
    /// Its `nodes` are the linear formulas given to the Horn solver.
    pub counters: Counters,
    /// The number of modes of the largest `θ_Z` so far.
    pub theta_modes: usize,
    stored: usize,
}

impl Usage {
    pub fn new(budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            counters: Counters::default(),
            theta_modes: 0,
            stored: 0,
        }
    }

    pub fn check_time(&self) -> Result<(), HornError> {
        match self.budget.is_spent() {
            true => Err(HornError::Timeout),
            false => Ok(()),
        }
    }

    /// Counts memory against the limit, and checks the budget. If possible, call it before allocating.
    pub fn store(&mut self, coefficients: usize) -> Result<(), HornError> {
        self.stored = self.stored.saturating_add(coefficients);
        if self.stored > MAX_COEFFICIENTS {
            return Err(HornError::TooLarge(MAX_COEFFICIENTS));
        }
        self.check_time()
    }

    pub fn store_row(&mut self, terms: &Vector) -> Result<(), HornError> {
        self.store(terms.entries().len() + ROW_OVERHEAD)
    }

    /// Counts the n² time variables of a `θ_Z` in advance, to refuse one that is too large at once.
    pub fn store_theta(&mut self, modes: usize) -> Result<(), HornError> {
        self.theta_modes = self.theta_modes.max(modes);
        self.store(modes.saturating_mul(modes).saturating_mul(ROW_OVERHEAD))
    }

    /// Resets the count of memory, once all that was counted has been dropped.
    pub fn release(&mut self) {
        self.stored = 0;
    }
}
