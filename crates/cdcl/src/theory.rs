//! What gives some variables a meaning.

use modecheck_model::certificate::{ClauseId, StepWriter};
use modecheck_model::{BoolVar, Lit};

/// A clause that holds in a theory, and whose literals are all false.
pub struct Conflict<'t> {
    /// Its literals.
    pub clause: &'t [Lit],
    /// Its number in the proof, if one is kept.
    pub id: ClauseId,
}

/// Judges whether the literals that are true can hold together.
pub trait Theory {
    /// Why it cannot tell, such as a timeout.
    type Error;

    /// Called whenever unit propagation finds no conflict. The trail has only grown since the last
    /// call, or since [`Self::backtrack`]. If it `is_final`, none of it will ever be taken back.
    fn check(
        &mut self,
        trail: &[Lit],
        is_final: bool,
        proof: Option<&mut StepWriter>,
    ) -> Result<Option<Conflict<'_>>, Self::Error>;

    /// Only this many literals are left of the trail.
    fn backtrack(&mut self, length: usize);

    /// The value that it would rather see for a variable that is about to be decided.
    fn phase(&mut self, var: BoolVar) -> Option<bool>;
}
