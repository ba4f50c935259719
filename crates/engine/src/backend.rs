//! The back ends that are built in.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A built-in way to decide a formula. It parses from, and displays as, its name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Backend {
    /// Floating point proposes, and rationals confirm.
    #[default]
    Certified,
    /// A simplex over rationals, with no floating point.
    Exact,
    /// The same procedure, trusting HiGHS. It needs the `highs` feature.
    Highs,
    /// The same procedure, trusting minilp, which neither a timeout nor cancelling interrupts.
    Minilp,
    /// The same procedure, trusting microlp.
    Microlp,
    /// The paper's own algorithm: exact and slow, with no certificates.
    Paper,
}

/// A word that names no built-in back end.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no built-in back end `{0}`")]
pub struct UnknownBackend(String);

/// All of them, whether they are part of this build or not.
pub const ALL: [Backend; 6] = [
    Backend::Certified,
    Backend::Exact,
    Backend::Highs,
    Backend::Minilp,
    Backend::Microlp,
    Backend::Paper,
];

/// Who solves the main solver's LPs, unless the back end is another solver.
pub fn lp_of(backend: Backend) -> Option<modecheck_lp::Backend> {
    use modecheck_lp::Backend as Lp;
    match backend {
        Backend::Certified => Some(Lp::Certified),
        Backend::Exact => Some(Lp::Exact),
        Backend::Highs => Some(Lp::Highs),
        Backend::Minilp => Some(Lp::Minilp),
        Backend::Microlp => Some(Lp::Microlp),
        Backend::Paper => None,
    }
}

impl Backend {
    /// Whether it is part of this build.
    pub fn is_available(self) -> bool {
        lp_of(self).is_none_or(modecheck_lp::Backend::is_available)
    }

    /// Whether it trusts floating point, so that its verdicts can be wrong.
    pub fn is_floating(self) -> bool {
        lp_of(self).is_some_and(|lp| !lp.is_exact())
    }

    /// Whether it gives certificates and schedules.
    pub fn certifies(self) -> bool {
        lp_of(self).is_some_and(modecheck_lp::Backend::is_exact)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Certified => "certified",
            Self::Exact => "exact",
            Self::Highs => "highs",
            Self::Minilp => "minilp",
            Self::Microlp => "microlp",
            Self::Paper => "paper",
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Backend {
    type Err = UnknownBackend;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let found = ALL.into_iter().find(|backend| backend.name() == name);
        found.ok_or_else(|| UnknownBackend(name.into()))
    }
}
