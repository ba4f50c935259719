//! What each floating-point solver promises, with its default options.

use modecheck_lp::Backend;

/// What a sum in doubles may lose, relative to the sizes of its terms added up. This is microlp's
/// `ROUNDOFF_FLOOR`, about a hundred units in the last place, and the others are granted it too.
pub(super) const ROUND_OFF: f64 = 1e-14;

/// HiGHS's `primal_residual_tolerance`: by how much a row's value may differ from its sum.
pub(super) const RESIDUAL: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Contract {
    /// By how much a point may break a row or a bound, and a reduced cost have the wrong sign.
    pub tolerance: f64,
    /// Whether it evaluates each row at the point that it returns. If not, a row may also be off by
    /// a residual, and by the round-off of the largest row, which elimination spreads.
    pub checks_rows: bool,
    /// Coefficients up to this size count as 0.
    pub dropped: f64,
    /// A column's bound of this size counts as absent.
    pub infinite_bound: f64,
    /// A row's bound or a cost of this size counts as infinite.
    pub infinity: f64,
    /// It may call a bounded LP unbounded if the coefficients of one row or column differ by more
    /// than this factor.
    pub widest_range: f64,
    /// Whether its tolerance applies to a scaled copy of the LP, and not to the LP itself.
    pub scales: bool,
}

impl Contract {
    /// From `HighsOptions.h` and `docs/src/guide/kkt.md` of HiGHS.
    pub const HIGHS: Self = Self {
        tolerance: 1e-7,
        checks_rows: false,
        dropped: 1e-9,
        infinite_bound: 1e20,
        infinity: 1e20,
        widest_range: f64::INFINITY,
        scales: false,
    };

    /// From the crate's documentation. Its tolerance on reduced costs is tighter than this one.
    pub const MICROLP: Self = Self {
        tolerance: 1e-7,
        checks_rows: true,
        dropped: 0.0,
        infinite_bound: (1u64 << 52) as f64,
        infinity: f64::INFINITY,
        widest_range: 1e6,
        scales: false,
    };

    /// minilp documents no tolerance. Its source holds bounds and reduced costs to `EPS`, and never
    /// pivots on a smaller entry.
    pub const MINILP: Self = Self {
        tolerance: 1e-8,
        checks_rows: false,
        dropped: 1e-8,
        infinite_bound: f64::INFINITY,
        infinity: f64::INFINITY,
        widest_range: f64::INFINITY,
        scales: false,
    };

    /// An exact solver reads every number as it is.
    pub(super) const EXACT: Self = Self {
        tolerance: 0.0,
        checks_rows: true,
        dropped: 0.0,
        infinite_bound: f64::INFINITY,
        infinity: f64::INFINITY,
        widest_range: f64::INFINITY,
        scales: false,
    };

    /// By how much a row may be off, relative to the sizes of its terms added up. A solver that does
    /// not check its rows promises only small residuals, so its tolerance counts as relative too.
    pub fn relative_error(&self) -> f64 {
        if self.checks_rows {
            ROUND_OFF
        } else {
            self.tolerance
        }
    }

    pub fn of(backend: Backend) -> Option<Self> {
        match backend {
            Backend::Highs => Some(Self::HIGHS),
            Backend::Microlp => Some(Self::MICROLP),
            Backend::Minilp => Some(Self::MINILP),
            Backend::Certified | Backend::Exact => None,
        }
    }
}
