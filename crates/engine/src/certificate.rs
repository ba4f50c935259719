//! Proofs of verdicts and optima, and their judgement by the checker.

use std::io::{self, Write};

use modecheck_checker::Invalid;
use modecheck_model::certificate::{self as stored, CertificateFile, Entry, OptimumProof};
use modecheck_model::{
    Check, Formula, Model, Objective, OptimalValue, Optimum, Verdict, check_indices,
};

/// The proof of a verdict, and perhaps of an optimum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    pub(crate) verdict: stored::Certificate,
    pub(crate) optimum: Option<OptimumProof>,
}

/// Why some bytes hold no certificate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CertificateError(String);

impl Certificate {
    /// Writes a file that `modecheck verify` takes as the proof of the model's check of this name.
    pub fn write(&self, model: &Model, check: &str, out: impl Write) -> io::Result<()> {
        let formulas = model
            .checks
            .iter()
            .map(|it| (&it.formula, it.objective.as_ref()));
        for (formula, objective) in formulas.chain([(&Formula::True, None)]) {
            let checked = check_indices(model, formula, objective);
            checked.map_err(|why| io::Error::new(io::ErrorKind::InvalidInput, why))?;
        }
        let mut file = CertificateFile::new(model);
        file.checks.push(into_entry(self.clone(), check.into()));
        file.write(out)
    }

    /// Takes the proof of the check of this name from the bytes of a certificate file.
    pub fn parse(bytes: &[u8], check: &str) -> Result<Self, CertificateError> {
        let file = CertificateFile::parse(bytes).map_err(|e| CertificateError(e.to_string()))?;
        let entry = file.checks.into_iter().find(|entry| entry.name == check);
        entry.and_then(from_entry).ok_or_else(|| {
            CertificateError(format!("the file has no certificate for check {check:?}"))
        })
    }
}

/// The certificate in an entry of a certificate file, if it has one.
pub fn from_entry(entry: Entry) -> Option<Certificate> {
    Some(Certificate {
        verdict: entry.certificate?,
        optimum: entry.optimum,
    })
}

/// The entry of a certificate file for the check of this name.
pub fn into_entry(certificate: Certificate, name: String) -> Entry {
    Entry {
        name,
        verdict: Some(certificate.verdict.verdict()),
        certificate: Some(certificate.verdict),
        optimum: certificate.optimum,
        ..Entry::default()
    }
}

/// Whether it holds the proof of an optimum.
pub fn has_optimum(certificate: &Certificate) -> bool {
    certificate.optimum.is_some()
}

/// The verdict that the certificate proves for the formula, or the first rule that it breaks.
pub fn verify(
    model: &Model,
    formula: &Formula,
    certificate: &Certificate,
) -> Result<Verdict, Invalid> {
    modecheck_checker::verify(model, formula, &certificate.verdict)
}

/// The optimum that the certificate proves, if it claims one, or the first rule that it breaks.
pub fn verify_optimum(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    certificate: &Certificate,
) -> Result<Option<Optimum>, Invalid> {
    let verify = |proof| modecheck_checker::verify_optimum(model, formula, objective, proof);
    certificate.optimum.as_ref().map(verify).transpose()
}

/// All that the certificate proves of one of the model's checks.
pub fn verify_check(
    model: &Model,
    check: &Check,
    certificate: &Certificate,
) -> Result<(Verdict, Option<OptimalValue>), Invalid> {
    let verdict = verify(model, &check.formula, certificate)?;
    let optimum = match &check.objective {
        Some(objective) => verify_optimum(model, &check.formula, objective, certificate)?
            .map(|it| objective.as_written(it)),
        None => None,
    };
    Ok((verdict, optimum))
}
