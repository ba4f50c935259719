//! Grouping faults, so that one bug is one entry with a count.

use modecheck_model::Verdict;

use crate::judge::{Fault, Symptom};
use crate::problem::{Shape, Size};
use crate::store::bug_report::BugReport;
use crate::store::finding::FOLDER;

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
    signature: String,
    verdicts: Vec<Option<Verdict>>,
    shape: Shape,
    /// Whether a thread is shrinking one of its instances.
    is_busy: bool,
}

/// A fault in one instance.
pub(super) struct Occurrence<'a> {
    pub report: BugReport<'a>,
    /// The family or the transformation that its built-in answer comes from.
    pub origin: &'a str,
    pub shape: Shape,
    pub at_s: f64,
}

/// Where an occurrence has been counted.
pub(super) struct Filing {
    pub cause: usize,
    /// Whether it is the cause's first.
    pub is_first: bool,
    /// If so, [`Causes::refile`] must follow.
    pub wants_shrinking: bool,
}

/// What came of shrinking an occurrence.
pub(super) struct Shrunk<'a> {
    pub fault: &'a Fault,
    pub shape: Shape,
    pub size: Size,
    pub is_minimal: bool,
}

pub(super) struct Causes {
    pub all: Vec<Cause>,
    /// New causes are numbered from above this, so that none gets a folder with the user's notes.
    last_number: usize,
}

impl Occurrence<'_> {
    /// Faults with different signatures have different causes. A wrong verdict with no proof says so
    /// little that the shapes of the shrunk problems must also tell its causes apart.
    fn signature(&self) -> String {
        let Fault {
            backend,
            said,
            symptom,
        } = self.report.fault;
        match symptom {
            Symptom::BadProof { .. } => format!("{backend} proof of {said:?}"),
            Symptom::Expectation => format!("answer of {}", self.origin),
            _ => format!("{backend} {symptom:?}"),
        }
    }
}

impl Causes {
    pub fn numbered_after(last_number: usize) -> Self {
        let all = Vec::new();
        Self { all, last_number }
    }

    /// Counts an occurrence under the cause that seems to explain it, or under a new one.
    pub fn file(&mut self, occurrence: &Occurrence) -> Filing {
        let (signature, by_shape) = (
            occurrence.signature(),
            occurrence.report.fault.symptom == Symptom::Wrong,
        );
        let alike = Vec::from_iter(
            (0..self.all.len()).filter(|&cause| self.all[cause].signature == signature),
        );
        let Some(&first) = alike.first() else {
            let cause = self.open(occurrence);
            self.all[cause].is_busy = true;
            return Filing {
                cause,
                is_first: true,
                wants_shrinking: true,
            };
        };
        let explaining = alike.iter().copied().find(|&index| {
            let cause = &self.all[index];
            !by_shape
                || (cause.verdicts.contains(&occurrence.report.fault.said)
                    && occurrence.shape.contains(&cause.shape))
        });
        let is_free = alike.iter().all(|&cause| !self.all[cause].is_busy);
        let index = explaining.unwrap_or(first);
        let cause = &mut self.all[index];
        cause.count += 1;
        // Occurrences are shrunk ever more rarely. One may give a smaller example, or a second bug.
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

    /// Moves an occurrence to the cause that its shrunk model points to, and tells whether that model
    /// is the cause's best example.
    pub fn refile(
        &mut self,
        filing: &mut Filing,
        occurrence: &Occurrence,
        shrunk: Option<&Shrunk>,
    ) -> bool {
        self.all[filing.cause].is_busy = false;
        let Some(shrunk) = shrunk else {
            return false;
        };
        let said = shrunk.fault.said;
        if shrunk.fault.symptom == Symptom::Wrong && shrunk.is_minimal && !filing.is_first {
            let signature = occurrence.signature();
            let is_similar = |cause: &Cause| {
                let are_nested =
                    cause.shape.contains(&shrunk.shape) || shrunk.shape.contains(&cause.shape);
                cause.signature == signature
                    && (cause.shape == shrunk.shape
                        || !cause.is_minimal
                        || (are_nested && cause.verdicts.contains(&said)))
            };
            self.all[filing.cause].count -= 1;
            match self.all.iter().position(is_similar) {
                Some(similar) => {
                    (filing.cause, self.all[similar].count) = (similar, self.all[similar].count + 1)
                }
                None => (filing.cause, filing.is_first) = (self.open(occurrence), true),
            }
        }
        let cause = &mut self.all[filing.cause];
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
            (cause.fault, cause.instance) =
                (shrunk.fault.clone(), occurrence.report.trial.name().into());
            (cause.size, cause.is_minimal) = (Some(shrunk.size), shrunk.is_minimal);
        }
        is_better
    }

    fn open(&mut self, occurrence: &Occurrence) -> usize {
        let (fault, number) = (
            occurrence.report.fault,
            self.last_number + self.all.len() + 1,
        );
        self.all.push(Cause {
            fault: fault.clone(),
            instance: occurrence.report.trial.name().into(),
            count: 1,
            folder: format!("{FOLDER}/{number}-{}-{}", fault.backend, fault.label()),
            found_s: occurrence.at_s,
            size: None,
            is_minimal: false,
            signature: occurrence.signature(),
            verdicts: vec![fault.said],
            shape: occurrence.shape.clone(),
            is_busy: false,
        });
        self.all.len() - 1
    }
}
