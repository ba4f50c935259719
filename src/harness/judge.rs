//! Who is right about an instance: by certificate, else by construction, and never by a vote.

use std::collections::BTreeSet;

use modecheck_model::Verdict;

use crate::Backend;
use crate::campaign::row::{Evidence, Kind, Proof, Row, Status};

/// What is known of an instance apart from its runs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Known {
    /// The `expect` of its check.
    pub expected: Option<Verdict>,
    /// Whether a generator built that answer in. A file's `expect` is only a claim.
    pub constructed: bool,
    /// The verdict of a verified certificate from outside the runs.
    pub arbitrated: Option<Verdict>,
}

/// What judging needs of a run.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Opinion {
    pub backend: String,
    pub rep: u32,
    pub status: Status,
    pub verdict: Option<Verdict>,
    pub proof: Option<Proof>,
}

impl From<&Row> for Opinion {
    fn from(row: &Row) -> Self {
        Self {
            backend: row.backend.clone(),
            rep: row.rep,
            status: row.status,
            verdict: row.verdict,
            proof: row.certificate,
        }
    }
}

/// The judgement of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ruling {
    /// The answer, where a certificate or the construction gives it.
    pub truth: Option<Verdict>,
    pub evidence: Evidence,
    /// The gravest kind of disagreement, if there is one.
    pub kind: Option<Kind>,
}

/// Whether a back end of this name trusts floating point, so that its faults are `numerical`.
pub(crate) fn is_floating(backend: &str) -> bool {
    backend.parse().is_ok_and(Backend::is_floating)
}

/// Judges an instance by its runs so far.
pub(crate) fn judge(known: Known, opinions: &[Opinion]) -> Ruling {
    let certified = opinions.iter().filter(|o| o.proof == Some(Proof::Valid));
    let proved = certified.filter_map(|o| o.verdict).chain(known.arbitrated);
    let proved = BTreeSet::from_iter(proved);
    let (truth, evidence) = match (proved.first(), known.expected) {
        // With proofs of both verdicts the checker is unsound, and nothing can be believed.
        _ if proved.len() > 1 => (None, Evidence::None),
        (Some(&verdict), _) => (Some(verdict), Evidence::Certificate),
        (None, Some(verdict)) if known.constructed => (Some(verdict), Evidence::Construction),
        _ if conflicts(known, opinions) || !has_two_voices(opinions) => (None, Evidence::None),
        _ => (None, Evidence::Agreement),
    };
    let mut ruling = Ruling {
        truth,
        evidence,
        kind: None,
    };
    let faults = opinions.iter().filter(|o| ruling.faults(o)).map(|o| {
        if is_floating(&o.backend) {
            Kind::Numerical
        } else {
            Kind::Soundness
        }
    });
    let other = match truth {
        None if proved.len() > 1 => Some(Kind::Soundness),
        None => conflicts(known, opinions).then_some(Kind::Unresolved),
        Some(truth) => (known.expected.unwrap_or(truth) != truth).then_some(Kind::Expectation),
    };
    ruling.kind = faults.chain(other).min();
    ruling
}

fn conflicts(known: Known, opinions: &[Opinion]) -> bool {
    let verdicts = opinions.iter().filter_map(|o| o.verdict);
    BTreeSet::from_iter(verdicts.chain(known.expected)).len() > 1
}

fn has_two_voices(opinions: &[Opinion]) -> bool {
    let answered = opinions.iter().filter(|o| o.verdict.is_some());
    BTreeSet::from_iter(answered.map(|o| &o.backend)).len() > 1
}

impl Ruling {
    /// Whether this run's verdict is refuted, or its certificate invalid.
    pub fn faults(&self, opinion: &Opinion) -> bool {
        self.refutes(opinion.verdict) || opinion.proof == Some(Proof::Invalid)
    }

    /// The status that this run has by this ruling.
    pub fn status(&self, opinion: &Opinion) -> Status {
        match opinion.verdict {
            None => opinion.status,
            Some(_) if self.faults(opinion) => Status::Wrong,
            Some(_) => Status::Ok,
        }
    }

    /// Whether there is a disagreement that a certificate from elsewhere could settle.
    pub fn wants_arbiter(&self) -> bool {
        self.kind.is_some() && self.truth.is_none()
    }

    /// Brings a row's `status`, `evidence` and `reason` in line. It may have been judged before.
    pub fn apply(&self, row: &mut Row) {
        if row.verdict.is_none() {
            return;
        }
        row.evidence = self.evidence;
        row.status = self.status(&Opinion::from(&*row));
        // A reason that speaks of the run's own certificate stays.
        if matches!(row.certificate, None | Some(Proof::Valid)) {
            let refuted = self.truth.filter(|_| self.refutes(row.verdict));
            let reason =
                refuted.map(|truth| format!("the answer is {truth}, by {}", self.evidence));
            row.reason = reason.unwrap_or_default();
        }
    }

    fn refutes(&self, verdict: Option<Verdict>) -> bool {
        verdict.zip(self.truth).is_some_and(|(a, b)| a != b)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each word is `BACKEND=VERDICT`, with `+` for a valid certificate or `!` for an invalid
    /// one. `expect`, `built` and `arbiter` stand for what is known.
    fn ruling(words: &str) -> String {
        let mut known = Known::default();
        let mut opinions = Vec::new();
        for (backend, said) in words.split(' ').filter_map(|word| word.split_once('=')) {
            let verdict = serde_json::from_value(said.trim_end_matches(['+', '!']).into()).ok();
            match backend {
                "expect" => known.expected = verdict,
                "built" => (known.expected, known.constructed) = (verdict, true),
                "arbiter" => known.arbitrated = verdict,
                _ => opinions.push(Opinion {
                    backend: backend.into(),
                    rep: 1,
                    status: Status::Ok,
                    verdict,
                    proof: (said.ends_with('+').then_some(Proof::Valid))
                        .or(said.ends_with('!').then_some(Proof::Invalid)),
                }),
            }
        }
        let ruling = judge(known, &opinions);
        let wrong = opinions.iter().filter(|o| ruling.faults(o));
        let mut words = vec![ruling.evidence.to_string()];
        words.extend(ruling.kind.map(|kind| kind.to_string()));
        words.extend(wrong.map(|o| o.backend.clone()));
        words.join(" ")
    }

    #[test]
    fn rulings() {
        for (runs, expected) in [
            ("exact=sat+ minilp=sat", "certificate"),
            ("z3=sat minilp=sat", "agreement"),
            ("z3=sat z3=sat", "none"),
            ("z3=sat minilp=unknown", "none"),
            ("built=sat minilp=sat", "construction"),
            (
                "exact=sat+ minilp=unsat highs=unsat",
                "certificate numerical minilp highs",
            ),
            (
                "exact=sat+ minilp=unsat z3=unsat",
                "certificate soundness minilp z3",
            ),
            ("built=sat paper=unsat", "construction soundness paper"),
            ("expect=unsat exact=sat+", "certificate expectation"),
            ("built=unsat exact=sat+", "certificate expectation"),
            (
                "expect=unsat exact=sat+ minilp=unsat",
                "certificate expectation minilp",
            ),
            ("expect=unsat z3=sat cvc5=sat", "none unresolved"),
            ("z3=sat cvc5=sat minilp=unsat", "none unresolved"),
            (
                "z3=sat minilp=unsat arbiter=sat",
                "certificate numerical minilp",
            ),
            ("exact=sat! certified=sat+", "certificate soundness exact"),
            ("exact=sat!", "none soundness exact"),
            ("exact=sat+ certified=unsat+", "none soundness"),
        ] {
            assert_eq!(ruling(runs), expected, "{runs}");
        }
    }
}
