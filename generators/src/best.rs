//! From an optimum to a deadline that is only just met, or only just missed.

use modecheck_model::Verdict;

use crate::params::Params;
use crate::{GenerateError, Key};

/// The best solution found for a problem whose optimum is a whole number.
pub(crate) struct Best {
    pub value: i64,
    /// Whether it is proved that none is better.
    pub is_least: bool,
}

impl Best {
    /// The deadline that aims for `answer`, with its verdict where that is known.
    pub fn deadline(
        &self,
        answer: Verdict,
        params: &Params,
        size: &Key,
    ) -> Result<(i64, Option<Verdict>), GenerateError> {
        Ok(match answer {
            Verdict::Sat => (self.value, Some(answer)),
            Verdict::Unsat if self.is_least => (self.value - 1, Some(answer)),
            Verdict::Unsat => (self.value - 1, params.unproved(size)?),
        })
    }
}
