//! What came of one run, before it is compared with others.

use std::time::Instant;

use modecheck_budget::Counters;
use modecheck_engine::{Answer, Between, DecideError, Outcome};
use modecheck_model::{OptimalValue, Verdict};
use modecheck_process::{Captured, End, Finished, own_cpu_s};
use serde::{Deserialize, Serialize};
use signal_hook::consts::SIGABRT;

use super::lp_answer::LpAnswer;
use super::row::{ErrorClass, Proof, Status};

/// How programs say that an allocation failed: Rust, C++, C, Python, Java, Z3 and GMP.
const OUT_OF_MEMORY: [&str; 6] = [
    "memory allocation of",
    "bad_alloc",
    "cannot allocate memory",
    "memoryerror",
    "out of memory",
    "out-of-memory",
];

/// How the `reason` of a verdict starts that need not agree with the others.
pub const OTHER_QUESTION: &str = "it answers another question: ";

/// How many characters of a program's complaint go into a row.
const COMPLAINT: usize = 300;
/// An optimum of more characters is rounded in a sentence.
const LONGEST_OPTIMUM: usize = 60;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct RunResult {
    /// Never `wrong`, which only judging can tell.
    pub status: Status,
    pub verdict: Option<Verdict>,
    pub optimum: Option<OptimalValue>,
    /// Why a built-in back end's `sat` has no optimum, though one was asked for.
    pub no_optimum: Option<String>,
    /// The bounds on that optimum which it has proved. They stay in its own process.
    #[serde(skip)]
    pub between: Option<Between>,
    pub reason: String,
    pub cpu_s: Option<f64>,
    pub wall_s: Option<f64>,
    pub peak_mb: Option<f64>,
    pub instructions: Option<u64>,
    pub lp_calls: Option<u64>,
    pub pivots: Option<u64>,
    pub nodes: Option<u64>,
    pub proof: Option<Proof>,
    pub verify_s: Option<f64>,
    pub certificate_bytes: Option<u64>,
    /// What accounts for a wrong answer to a linear program or a script.
    pub class: Option<ErrorClass>,
    /// Whether an outside tool was given its objective as a minimisation with no constant.
    pub plain_objective: bool,
    /// What an outside tool said, if it answers as an LP solver does.
    pub lp_answer: Option<Box<LpAnswer>>,
    /// Whether a signal killed an outside tool, or the child of its wrapper.
    pub has_died: bool,
    /// How the process ended, and what it printed.
    pub log: String,
}

/// What a certificate proves: a verdict, and perhaps an optimum.
pub type Proved = (Verdict, Option<OptimalValue>);

impl RunResult {
    pub fn without_verdict(status: Status, reason: impl Into<String>) -> Self {
        Self {
            status,
            reason: reason.into(),
            ..Self::default()
        }
    }

    pub(crate) fn with_verdict(verdict: Verdict) -> Self {
        Self {
            verdict: Some(verdict),
            ..Self::default()
        }
    }

    /// What a built-in back end said.
    pub fn of_answer(answer: &Result<Answer, DecideError>) -> Self {
        let answer = match answer {
            Ok(answer) => answer,
            Err(error) => return Self::without_verdict(Status::Crash, error.to_string()),
        };
        Self {
            optimum: answer.optimal_value.clone(),
            between: answer.between.clone(),
            no_optimum: answer.optimum.clone().and_then(Result::err),
            ..Self::of_outcome(&answer.outcome, &answer.counters)
        }
    }

    pub fn of_outcome(outcome: &Outcome, counters: &Counters) -> Self {
        let said = match outcome {
            Outcome::Decided(verdict) => Self::with_verdict(*verdict),
            Outcome::Unknown(why) => Self::without_verdict(Status::Unknown, why),
            Outcome::Unsupported(why) => Self::without_verdict(Status::Unsupported, why),
            _ => Self::timeout(),
        };
        Self {
            lp_calls: Some(counters.lp_calls),
            pivots: Some(counters.pivots),
            nodes: Some(counters.nodes),
            ..said
        }
    }

    /// Does work in this process, and gives its wall and CPU seconds too.
    pub(crate) fn timed<T>(work: impl FnOnce() -> T) -> (T, [Option<f64>; 2]) {
        let (started, cpu_before) = (Instant::now(), own_cpu_s());
        let done = work();
        let cpu_s = own_cpu_s()
            .zip(cpu_before)
            .map(|(now, before)| now - before);
        (done, [Some(started.elapsed().as_secs_f64()), cpu_s])
    }

    pub(crate) fn with_times(self, [wall_s, cpu_s]: [Option<f64>; 2]) -> Self {
        Self {
            wall_s,
            cpu_s,
            ..self
        }
    }

    /// Marks it as having given numbers that break its contract, by making this claim.
    pub(crate) fn with_false_vector(
        self,
        claim: impl std::fmt::Display,
        class: ErrorClass,
    ) -> Self {
        Self {
            proof: Some(Proof::Invalid),
            class: Some(class),
            reason: format!("it {claim}"),
            ..self
        }
    }

    /// Takes back the verdict, and keeps the measurements.
    pub(crate) fn into_unknown(self, reason: String) -> Self {
        Self {
            status: Status::Unknown,
            verdict: None,
            optimum: None,
            lp_answer: None,
            reason,
            ..self
        }
    }

    pub fn timeout() -> Self {
        Self::without_verdict(Status::Timeout, "timeout")
    }

    /// A process that was stopped, or that ended without an answer.
    pub(crate) fn of_failure(end: &End, outputs: &[&Captured]) -> Self {
        let lines = || outputs.iter().flat_map(|output| output.text.lines());
        let no_memory = lines().find(|line| {
            let line = line.to_lowercase();
            OUT_OF_MEMORY.iter().any(|words| line.contains(words))
        });
        // A program that knows it has no memory left exits or aborts.
        let is_orderly = !matches!(end, End::Signalled(signal) if *signal != SIGABRT);
        match (end, no_memory.filter(|_| is_orderly)) {
            (End::Timeout, _) => Self::timeout(),
            (End::Memout, _) => Self::without_verdict(Status::Memout, "over the memory limit"),
            (_, Some(line)) => Self::without_verdict(Status::Memout, one_line(line)),
            (_, None) => {
                let complaint = outputs.iter().find_map(|output| complaint(&output.text));
                let complaint = complaint.map(|text| format!(": {}", one_line(&text)));
                let reason = format!("{end} with no verdict{}", complaint.unwrap_or_default());
                Self::without_verdict(Status::Crash, reason)
            }
        }
    }

    /// Adds what the process used and printed.
    pub(crate) fn measured(self, finished: &Finished) -> Self {
        let (end, stdout, stderr) = (&finished.end, &finished.stdout.text, &finished.stderr.text);
        Self {
            cpu_s: Some(finished.cpu_s),
            wall_s: Some(finished.wall_s),
            peak_mb: Some(finished.peak_mb),
            instructions: finished.instructions,
            log: format!("The process {end}.\n--- stdout\n{stdout}\n--- stderr\n{stderr}\n"),
            ..self
        }
    }

    /// The verdict or the status, and any reason.
    pub fn answer(&self) -> String {
        let said = match (self.verdict, &self.optimum) {
            (Some(verdict), Some(optimum)) => format!("{verdict}, optimum {}", in_brief(optimum)),
            (Some(verdict), None) => verdict.to_string(),
            (None, _) => self.status.to_string(),
        };
        match self.reason.is_empty() || self.reason == said {
            true => said,
            false => format!("{said} ({})", self.reason),
        }
    }

    /// Adds the checker's word on its certificate. `verify` gives what that proves.
    pub(crate) fn verified_by(self, verify: impl FnOnce() -> Result<Proved, String>) -> Self {
        let started = Instant::now();
        let objection = match verify() {
            Ok((verdict, optimum)) if self.verdict == Some(verdict) && self.optimum == optimum => {
                None
            }
            Ok((_, Some(optimum))) => Some(format!("it proves the optimum {}", in_brief(&optimum))),
            Ok((verdict, None)) => Some(format!("it proves {verdict}")),
            Err(why) => Some(why),
        };
        let (proof, reason) = match objection {
            None => (Proof::Valid, String::new()),
            Some(why) => (Proof::Invalid, format!("invalid certificate: {why}")),
        };
        Self {
            proof: Some(proof),
            reason,
            verify_s: Some(started.elapsed().as_secs_f64()),
            ..self
        }
    }
}

/// An optimum as a sentence gives it. An LP's can have thousands of digits.
pub(crate) fn in_brief(optimum: &OptimalValue) -> String {
    match (optimum.to_string(), optimum.value()) {
        (text, Some(value)) if text.len() > LONGEST_OPTIMUM => format!("about {}", value.to_f64()),
        (text, _) => text,
    }
}

/// A Rust panic's place and message, or else the last line.
fn complaint(text: &str) -> Option<String> {
    if let Some((_thread, panic)) = text.split_once("panicked at ") {
        let place_and_message = Vec::from_iter(panic.lines().take(2)).join(" ");
        return Some(format!("panicked at {place_and_message}"));
    }
    let last = text.lines().rfind(|line| !line.trim().is_empty());
    last.map(String::from)
}

/// The start of a program's words, fit for a row's `reason`.
pub(crate) fn one_line(text: &str) -> String {
    let shown = text.trim().chars().take(COMPLAINT);
    shown
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect()
}
