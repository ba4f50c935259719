//! The rows of `runs.csv`, `machine.csv` and `disagreements.csv`.

use modecheck_model::{OptimalValue, Verdict};
use serde::{Deserialize, Serialize};

use super::cell;

/// Defines an enum whose values are words in a CSV file.
macro_rules! words {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $value:ident = $word:literal,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        pub enum $name {
            $($(#[$doc])* #[serde(rename = $word)] $value,)*
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self {
                    $(Self::$value => $word,)*
                })
            }
        }
    };
}

words! {
    /// How a run ended.
    #[derive(Default)]
    Status {
        /// It gave a verdict that nothing refutes.
        #[default]
        Ok = "ok",
        /// Its verdict or optimum is refuted, or its certificate is invalid.
        Wrong = "wrong",
        /// It said `unknown`.
        Unknown = "unknown",
        /// The back end does not take this kind of instance.
        Unsupported = "unsupported",
        Timeout = "timeout",
        Memout = "memout",
        /// It ended with no verdict.
        Crash = "crash",
        /// It was not started, since a smaller instance timed out.
        Skipped = "skipped",
        /// The file could not be read as a model.
        Refused = "refused",
    }
}

words! {
    /// What a verdict was judged by.
    #[derive(Default)]
    Evidence {
        /// A verified certificate for the instance, from any back end.
        Certificate = "certificate",
        /// The answer that the generator built in.
        Construction = "construction",
        /// Two or more back ends gave it, and nothing contradicts them.
        Agreement = "agreement",
        #[default]
        None = "none",
    }
}

words! {
    /// What the checker made of a run's own certificate.
    Proof {
        Valid = "valid",
        Invalid = "invalid",
        /// The checker ran out of time or memory.
        Unchecked = "unchecked",
    }
}

words! {
    /// The kinds of disagreement, from the gravest.
    #[derive(Default)]
    Kind {
        /// An exact back end is wrong, or gave an invalid certificate.
        Soundness = "soundness",
        /// A certificate refutes the `expect`.
        Expectation = "expectation",
        /// Nothing shows who is right.
        #[default]
        Unresolved = "unresolved",
        /// A solver's `sat` is not refuted, but its model is false.
        Model = "model",
        /// Only floating-point back ends are wrong.
        Numerical = "numerical",
    }
}

words! {
    /// What accounts for a solver's wrong claim, from the most serious to the least.
    ErrorClass {
        /// Nothing: it breaks the solver's contract, and does so again on the LP's file alone.
        Bug = "bug",
        /// It may break the contract, but that is not established.
        Unconfirmed = "unconfirmed",
        /// The numbers are too large or too long for doubles to resolve the difference.
        Rounding = "rounding",
        /// The claim is true to within the solver's tolerance.
        Tolerance = "tolerance",
    }
}

/// One run of one back end on one instance. The fields are the columns, in order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RunRow {
    /// `PATH:NAME`
    #[serde(with = "cell::text")]
    pub instance: String,
    /// The generator, or the folder that the file lies in.
    #[serde(with = "cell::text")]
    pub family: String,
    /// `key=value,key=value` by the order of the keys, and empty for a file.
    #[serde(with = "cell::text")]
    pub params: String,
    pub seed: Option<u64>,
    #[serde(with = "cell::text")]
    pub backend: String,
    /// The repetition, from 1. It is 0 for a warm-up run that answered otherwise than the next.
    pub rep: u32,
    pub verdict: Option<Verdict>,
    pub expected: Option<Verdict>,
    pub status: Status,
    #[serde(with = "cell::text")]
    pub reason: String,
    pub evidence: Evidence,
    /// A fraction or `-inf`.
    #[serde(with = "cell::text")]
    pub optimum: String,
    #[serde(serialize_with = "cell::decimal")]
    pub cpu_s: Option<f64>,
    #[serde(serialize_with = "cell::decimal")]
    pub wall_s: Option<f64>,
    #[serde(serialize_with = "cell::decimal")]
    pub verify_s: Option<f64>,
    #[serde(serialize_with = "cell::decimal")]
    pub peak_mb: Option<f64>,
    #[serde(with = "cell::text")]
    pub host: String,
    pub vars: Option<u64>,
    pub modes: Option<u64>,
    pub zones: Option<u64>,
    pub constraints: Option<u64>,
    /// In the modes and the constraints together.
    pub nonzeros: Option<u64>,
    pub lp_calls: Option<u64>,
    pub pivots: Option<u64>,
    pub nodes: Option<u64>,
    pub certificate: Option<Proof>,
    pub certificate_bytes: Option<u64>,
    /// The formula's operators, which place it in the paper's map of fragments.
    #[serde(with = "cell::text")]
    pub fragment: String,
    /// Changes whenever the instance's file, or the way in which it is read, does.
    #[serde(with = "cell::text")]
    pub model_hash: String,
    /// Whether some schedule has the optimum.
    pub attained: Option<bool>,
    /// The double nearest to the optimum, which may be `-inf` or `inf`.
    pub optimum_float: Option<f64>,
    #[serde(with = "cell::text")]
    pub tool_version: String,
    /// What accounts for a wrong answer to a linear program or a script.
    pub class: Option<ErrorClass>,
    pub instructions: Option<u64>,
}

/// How the machine did on the fixed workload just before a run: a row of `machine.csv`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct MachineRow {
    #[serde(with = "cell::text")]
    pub instance: String,
    #[serde(with = "cell::text")]
    pub backend: String,
    pub rep: u32,
    #[serde(serialize_with = "cell::decimal")]
    pub speed: Option<f64>,
    /// Elapsed time over CPU time.
    #[serde(serialize_with = "cell::decimal")]
    pub load: Option<f64>,
}

impl RunRow {
    pub fn claimed_optimum(&self) -> Option<OptimalValue> {
        let kind = match self.attained? {
            true => "attained",
            false => "approached",
        };
        OptimalValue::parse(&format!("{} {kind}", self.optimum))
    }
}

/// An instance whose verdicts or optima conflict with one another or with the known answer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Disagreement {
    #[serde(with = "cell::text")]
    pub instance: String,
    pub kind: Kind,
    /// Who said what: `exact=sat minilp=unsat`.
    #[serde(with = "cell::text")]
    pub verdicts: String,
    pub expected: Option<Verdict>,
    /// The right answer, where it is known.
    pub truth: Option<Verdict>,
    pub evidence: Evidence,
    /// The back ends that are right, with spaces between them.
    #[serde(with = "cell::text")]
    pub right: String,
    /// Those that are wrong.
    #[serde(with = "cell::text")]
    pub wrong: String,
    /// `findings/ID`, from the campaign's folder.
    #[serde(with = "cell::text")]
    pub finding: String,
    /// Who gave which optimum: `exact=6 attained; minilp=6 approached`.
    #[serde(with = "cell::text")]
    pub optima: String,
    /// The optimum that a certificate proves.
    #[serde(with = "cell::text")]
    pub true_optimum: String,
}
