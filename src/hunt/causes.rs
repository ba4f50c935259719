//! Grouping faults, so that one bug is one entry with a count.

use modecheck_model::Verdict;

use crate::harness::finding::FOLDER;
use crate::shrink::{Shape, Size};
use crate::trial::{Fault, Symptom};

/// The faults that one bug seems to account for.
pub(super) struct Cause {
    /// As its example shows it.
    pub fault: Fault,
    /// The instance that its example comes from.
    pub instance: String,
    pub count: u64,
    /// From the campaign's folder.
    pub folder: String,
    /// When it was first seen.
    pub found_s: f64,
    /// Of its shrunk example, once it has one.
    pub size: Option<Size>,
    /// Whether no step of shrinking is left to take.
    pub is_minimal: bool,
    mark: String,
    verdicts: Vec<Option<Verdict>>,
    shape: Shape,
    /// Whether a lane is shrinking one of its instances.
    is_busy: bool,
}

/// A fault in one instance.
pub(super) struct Sighting<'a> {
    pub fault: &'a Fault,
    pub instance: &'a str,
    /// The family or the transformation that its built-in answer comes from.
    pub origin: &'a str,
    pub shape: Shape,
    pub at_s: f64,
    /// A new cause is numbered from above this, so that it never lands among the user's notes.
    pub numbers_taken: usize,
}

/// Where a sighting has been counted.
pub(super) struct Filing {
    pub cause: usize,
    /// Whether it is the cause's first.
    pub is_first: bool,
    /// If so, [`Causes::refile`] must follow.
    pub wants_shrinking: bool,
}

/// What came of shrinking a sighting.
pub(super) struct Shrunk<'a> {
    pub fault: &'a Fault,
    pub shape: Shape,
    pub size: Size,
    pub is_minimal: bool,
}

#[derive(Default)]
pub(super) struct Causes(pub Vec<Cause>);

impl Sighting<'_> {
    /// Faults with different marks have different causes. Only a bare wrong verdict says so little
    /// that the shapes of the shrunk models must tell its causes apart.
    fn mark(&self) -> String {
        let Fault {
            backend,
            said,
            symptom,
        } = self.fault;
        match symptom {
            Symptom::BadProof { .. } => format!("{backend} proof of {said:?}"),
            Symptom::Expectation => format!("answer of {}", self.origin),
            _ => format!("{backend} {symptom:?}"),
        }
    }
}

impl Causes {
    pub fn file(&mut self, sighting: &Sighting) -> Filing {
        let (mark, by_shape) = (sighting.mark(), sighting.fault.symptom == Symptom::Wrong);
        let alike = Vec::from_iter((0..self.0.len()).filter(|&cause| self.0[cause].mark == mark));
        let Some(&first) = alike.first() else {
            let cause = self.open(sighting);
            self.0[cause].is_busy = true;
            return Filing {
                cause,
                is_first: true,
                wants_shrinking: true,
            };
        };
        let explaining = alike.iter().copied().find(|&index| {
            let cause = &self.0[index];
            !by_shape
                || (cause.verdicts.contains(&sighting.fault.said)
                    && sighting.shape.contains(&cause.shape))
        });
        let is_free = alike.iter().all(|&cause| !self.0[cause].is_busy);
        let index = explaining.unwrap_or(first);
        let cause = &mut self.0[index];
        cause.count += 1;
        // Ever rarer samples may give a smaller example, or show a second bug behind the first.
        let step = if by_shape || !cause.is_minimal { 1 } else { 4 };
        let is_sample = cause.count.is_power_of_two() && cause.count.ilog2().is_multiple_of(step);
        let wants_shrinking = is_free && (explaining.is_none() || is_sample);
        cause.is_busy |= wants_shrinking;
        Filing {
            cause: index,
            is_first: false,
            wants_shrinking,
        }
    }

    /// Moves a sighting to the cause that its shrunk model points to, and tells whether that model
    /// is the cause's best example.
    pub fn refile(
        &mut self,
        filing: &mut Filing,
        sighting: &Sighting,
        shrunk: Option<&Shrunk>,
    ) -> bool {
        self.0[filing.cause].is_busy = false;
        let Some(shrunk) = shrunk else {
            return false;
        };
        let said = shrunk.fault.said;
        if shrunk.fault.symptom == Symptom::Wrong && shrunk.is_minimal && !filing.is_first {
            let mark = sighting.mark();
            let is_akin = |cause: &Cause| {
                let are_nested =
                    cause.shape.contains(&shrunk.shape) || shrunk.shape.contains(&cause.shape);
                cause.mark == mark
                    && (cause.shape == shrunk.shape
                        || !cause.is_minimal
                        || (are_nested && cause.verdicts.contains(&said)))
            };
            self.0[filing.cause].count -= 1;
            match self.0.iter().position(is_akin) {
                Some(akin) => (filing.cause, self.0[akin].count) = (akin, self.0[akin].count + 1),
                None => (filing.cause, filing.is_first) = (self.open(sighting), true),
            }
        }
        let cause = &mut self.0[filing.cause];
        cause.shape = cause.shape.meet(&shrunk.shape);
        if !cause.verdicts.contains(&said) {
            cause.verdicts.push(said);
        }
        // A wrong verdict makes a better example than a wrong proof of the right one.
        let is_mild = |fault: &Fault| fault.symptom == Symptom::BadProof { disputed: false };
        let is_better = cause.size.is_none_or(|size| {
            (is_mild(shrunk.fault), shrunk.size) < (is_mild(&cause.fault), size)
        });
        if is_better {
            (cause.fault, cause.instance) = (shrunk.fault.clone(), sighting.instance.into());
            (cause.size, cause.is_minimal) = (Some(shrunk.size), shrunk.is_minimal);
        }
        is_better
    }

    fn open(&mut self, sighting: &Sighting) -> usize {
        let (fault, number) = (sighting.fault, sighting.numbers_taken + self.0.len() + 1);
        self.0.push(Cause {
            fault: fault.clone(),
            instance: sighting.instance.into(),
            count: 1,
            folder: format!("{FOLDER}/{number}-{}-{}", fault.backend, fault.label()),
            found_s: sighting.at_s,
            size: None,
            is_minimal: false,
            mark: sighting.mark(),
            verdicts: vec![fault.said],
            shape: sighting.shape,
            is_busy: false,
        });
        self.0.len() - 1
    }
}
