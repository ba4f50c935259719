//! The process of one measured run of a built-in back end: read, solve, write the certificate.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::time::{Duration, Instant};

use modecheck_model::certificate::CertificateFile;
use serde::{Deserialize, Serialize};

use super::task::{Fault, full_certificate};
use super::{Attempt, Instance};
use crate::minimize::answer_check;
use crate::process::{self, link};
use crate::{Backend, Certificate, Options};

/// The role of the process that runs [`serve`].
pub(crate) const ROLE: &str = "solve";

/// An instance for a built-in back end.
#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    pub instance: Instance,
    pub backend: Backend,
    pub timeout_s: f64,
    pub depth: Option<usize>,
}

impl Job {
    /// The options for a job on which work began at `started`.
    pub fn options(&self, started: Instant) -> Options {
        let timeout = Duration::try_from_secs_f64(self.timeout_s).ok();
        Options {
            backend: self.backend,
            timeout: timeout.map(|timeout| timeout.saturating_sub(started.elapsed())),
            depth: self.depth,
            ..Options::default()
        }
    }
}

/// The process's argument.
#[derive(Serialize, Deserialize)]
pub(super) struct Request {
    pub job: Job,
    /// Where to write the certificate, if it is wanted.
    pub certificate: Option<OsString>,
}

pub(crate) fn serve(request: &str) -> io::Result<()> {
    process::become_solver();
    link::reply(&solve(&serde_json::from_str(request)?))
}

fn solve(request: &Request) -> Result<Attempt, Fault> {
    let started = Instant::now();
    let Instance { source, check } = &request.job.instance;
    // The process is about to end, and freeing a large model would count as solving.
    let model = &*Box::leak(Box::new(source.load()?.model));
    let options = Options {
        certificate: request.certificate.is_some(),
        ..request.job.options(started)
    };
    let answer = answer_check(model, &model.checks[*check], &options);
    let mut attempt = Attempt::of_answer(&answer);
    if let (Some(path), Some(certificate)) = (&request.certificate, full_certificate(answer)) {
        let size = write(certificate, path).map_err(|error| Fault::disk(path, &error))?;
        attempt.certificate_bytes = Some(size);
    }
    Ok(attempt)
}

fn write(certificate: Certificate, path: &OsString) -> io::Result<u64> {
    let contents = Box::leak(Box::new(CertificateFile {
        fingerprint: String::new(),
        checks: vec![certificate.into_entry(String::new())],
    }));
    let file = File::create(path)?;
    contents.write(&file)?;
    Ok(file.metadata()?.len())
}
