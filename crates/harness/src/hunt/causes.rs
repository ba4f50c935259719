//! Grouping faults, so that one bug is one entry with a count.

use modecheck_model::Verdict;

use crate::judge::{Fault, Symptom};
use crate::problem::{Problem, Shape, Size};
use crate::record::cause::CauseRow;
use crate::record::row::ErrorClass;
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
    /// For a bug in solving an LP: the tags of all its examples, and the options that they need.
    tags: Vec<String>,
    pub options: Vec<String>,
    /// Whether a thread is shrinking one of its instances.
    is_busy: bool,
}

/// A fault in one instance.
pub(super) struct Occurrence<'a> {
    pub problem: &'a dyn Problem,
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
    pub report: BugReport<'a>,
    pub shape: Shape,
    pub size: Size,
    pub is_minimal: bool,
}

pub(super) struct Causes {
    pub all: Vec<Cause>,
    /// How many faults are counted under none, as a bug stands for them.
    pub set_aside: u64,
    /// New causes are numbered from above this, so that none gets a folder with the user's notes.
    last_number: usize,
}

impl Occurrence<'_> {
    /// Whether its signature says so little that shrunk examples must tell its causes apart.
    fn is_told_by_example(&self) -> bool {
        matches!(
            self.report.fault.symptom,
            Symptom::Wrong | Symptom::FalseModel
        ) || tags(self.report).is_some()
    }

    /// Faults with different signatures have different causes.
    fn signature(&self) -> String {
        let Fault {
            backend,
            said,
            symptom,
            ..
        } = self.report.fault;
        match symptom {
            _ if tags(self.report).is_some() => format!("{backend} bug"),
            // An outside tool's are all put down to how it reads the objective.
            Symptom::WrongLp(_, ErrorClass::Unconfirmed)
                if self.report.run().tool.backend().is_none() =>
            {
                format!("{backend} unconfirmed")
            }
            Symptom::BadProof { .. } => format!("{backend} proof of {said:?}"),
            Symptom::Expectation => format!("answer of {}", self.origin),
            Symptom::Wrong => format!("{backend} wrong {:?}", self.report.trial.instance.kind),
            _ => format!("{backend} {symptom:?}"),
        }
    }
}

/// The tags of an outside tool's bug in solving an LP. One such bug can show in many wrong claims,
/// so its causes are told apart by these, and by the options that it needs.
fn tags(report: BugReport<'_>) -> Option<&[String]> {
    let run = report.run();
    let lp = run
        .wrong_lp
        .as_ref()
        .filter(|_| run.tool.backend().is_none())?;
    (lp.class == ErrorClass::Bug).then_some(&lp.tags)
}

impl Cause {
    pub fn row(&self, instances: u64) -> CauseRow {
        let shape = (self.fault.symptom == Symptom::Wrong).then(|| self.shape.to_string());
        let shrunk = match (self.size, self.is_minimal) {
            (None, _) => "no",
            (_, false) => "partly",
            (_, true) => "yes",
        };
        CauseRow {
            finding: self.folder.clone(),
            kind: self.fault.label(),
            class: self.fault.class(),
            backend: self.fault.backend.clone(),
            count: self.count,
            found_s: Some(self.found_s),
            shrunk: shrunk.into(),
            description: self.fault.to_string(),
            instance: self.instance.clone(),
            options: self.options.join(" "),
            signature: self.signature.clone(),
            tags: self.tags.join(" "),
            shape: shape.unwrap_or_default(),
            instances: Some(instances),
        }
    }

    /// Whether a fault with its signature seems to be its own, before that is shrunk.
    fn explains(&self, occurrence: &Occurrence) -> bool {
        let report = occurrence.report;
        match tags(report) {
            Some(tags) => {
                tags.first().is_some_and(|claim| self.tags.contains(claim))
                    && self.has_its_options(report)
            }
            None if report.fault.symptom == Symptom::FalseModel => self.has_its_options(report),
            None if report.fault.symptom == Symptom::Wrong => {
                let is_alike = match report.trial.known.is_script {
                    true => self.has_its_options(report),
                    false => self.verdicts.contains(&report.fault.said),
                };
                is_alike && occurrence.shape.contains(&self.shape)
            }
            None => true,
        }
    }

    /// Whether a fault with its signature is its own, by the shrunk example.
    fn is_similar(&self, shrunk: &Shrunk) -> bool {
        if let Some(tags) = tags(shrunk.report) {
            return tags.iter().any(|tag| self.tags.contains(tag))
                && self.has_its_options(shrunk.report);
        }
        let are_nested = self.shape.contains(&shrunk.shape) || shrunk.shape.contains(&self.shape);
        // Under a `not`, one fault gives the other verdict. Any formula can show a false model.
        if shrunk.report.trial.known.is_script {
            let is_of_model = shrunk.report.fault.symptom == Symptom::FalseModel;
            return !self.is_minimal
                || self.options == shrunk.report.run().tool.options && (are_nested || is_of_model);
        }
        self.shape == shrunk.shape
            || !self.is_minimal
            || (are_nested && self.verdicts.contains(&shrunk.report.fault.said))
    }

    fn has_its_options(&self, report: BugReport) -> bool {
        (self.options.iter()).all(|option| report.run().tool.options.contains(option))
    }
}

impl Causes {
    pub fn numbered_after(last_number: usize) -> Self {
        Self {
            all: Vec::new(),
            set_aside: 0,
            last_number,
        }
    }

    pub fn has_signature_of(&self, occurrence: &Occurrence) -> bool {
        let signature = occurrence.signature();
        self.all.iter().any(|cause| cause.signature == signature)
    }

    /// Whether its tool has a bug that has one of these tags, and needs no other options.
    pub fn has_bug_like(&self, report: BugReport, tags: &[String]) -> bool {
        self.all.iter().any(|cause| {
            cause.fault.backend == report.fault.backend
                && tags.iter().any(|tag| cause.tags.contains(tag))
                && cause.has_its_options(report)
        })
    }

    /// Counts an occurrence under the cause that seems to explain it, or under a new one.
    pub fn file(&mut self, occurrence: &Occurrence) -> Filing {
        let (signature, by_example) = (occurrence.signature(), occurrence.is_told_by_example());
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
        let explaining =
            (alike.iter().copied()).find(|&cause| self.all[cause].explains(occurrence));
        let is_free = alike.iter().all(|&cause| !self.all[cause].is_busy);
        let index = explaining.unwrap_or(first);
        let cause = &mut self.all[index];
        cause.count += 1;
        // Occurrences are shrunk ever more rarely. One may give a smaller example, or a second bug.
        let step = if by_example || !cause.is_minimal {
            1
        } else {
            4
        };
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
        let (fault, tags) = (shrunk.report.fault, tags(shrunk.report));
        let said = fault.said;
        if occurrence.is_told_by_example()
            && (shrunk.is_minimal || tags.is_some())
            && !filing.is_first
        {
            let signature = occurrence.signature();
            let is_similar =
                |cause: &Cause| cause.signature == signature && cause.is_similar(shrunk);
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
        if cause.size.is_none() {
            cause.tags.clear();
        }
        let new_tags = Vec::from_iter(
            tags.into_iter()
                .flatten()
                .filter(|tag| !cause.tags.contains(tag))
                .cloned(),
        );
        cause.tags.extend(new_tags);
        // A wrong verdict makes a better example than a wrong proof of the right one.
        let is_mild = |fault: &Fault| fault.symptom == Symptom::BadProof { disputed: false };
        let options = shrunk.report.run().tool.options.len();
        let is_better = cause.size.is_none_or(|size| {
            (is_mild(fault), options, shrunk.size)
                < (is_mild(&cause.fault), cause.options.len(), size)
        });
        if is_better {
            (cause.fault, cause.instance) = (fault.clone(), occurrence.report.trial.name().into());
            (cause.size, cause.is_minimal) = (Some(shrunk.size), shrunk.is_minimal);
            cause.options.clone_from(&shrunk.report.run().tool.options);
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
            tags: tags(occurrence.report).unwrap_or_default().into(),
            options: occurrence.report.run().tool.options.clone(),
            is_busy: false,
        });
        self.all.len() - 1
    }
}
