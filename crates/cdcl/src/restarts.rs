//! When to take back all decisions.
//!
//! Phases of two kinds take turns. A *focused* one restarts whenever the recent clauses span more
//! levels than usual, as Glucose does, which suits structured problems. A *stable* one never does,
//! which suits those that must be enumerated.

/// The conflicts of the first phase. Each later one lasts half as long as all before it.
const FIRST_PHASE: u64 = 2000;
/// The fewest conflicts between two restarts.
const LEAST_RUN: u64 = 20;
/// How many conflicts the two averages reach back.
const RECENT: u64 = 32;
const USUAL: u64 = 8192;
const MARGIN: f64 = 1.2;

#[derive(Default)]
pub(crate) struct Restarts {
    conflicts: u64,
    last_restart: u64,
    phase_start: u64,
    is_stable: bool,
    recent_glue: f64,
    usual_glue: f64,
}

impl Restarts {
    pub fn note_conflict(&mut self, glue: u32) {
        self.conflicts += 1;
        for (average, reach) in [
            (&mut self.recent_glue, RECENT),
            (&mut self.usual_glue, USUAL),
        ] {
            *average += (f64::from(glue) - *average) / self.conflicts.min(reach) as f64;
        }
    }

    /// Whether to restart now. The caller must then do so.
    pub fn is_due(&mut self) -> bool {
        let is_phase_over =
            self.conflicts - self.phase_start >= FIRST_PHASE.max(self.phase_start / 2);
        if is_phase_over {
            (self.phase_start, self.is_stable) = (self.conflicts, !self.is_stable);
        }
        let is_astray = self.conflicts - self.last_restart >= LEAST_RUN
            && self.recent_glue > MARGIN * self.usual_glue;
        let is_due = is_phase_over || is_astray && !self.is_stable;
        if is_due {
            self.last_restart = self.conflicts;
        }
        is_due
    }
}
