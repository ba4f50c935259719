//! Certificates as data. `docs/certificates.md` says what each part means and how it is checked.

mod file;

use serde::{Deserialize, Serialize};

use crate::schedule::Schedule;
use crate::{Rational, Vector, Verdict};

pub use file::{CertificateFile, Entry, FileError};

/// The proof of one verdict.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Certificate {
    /// `sat`, by a path through the waypoints.
    Witness(Witness),
    /// `sat`, by a periodic schedule that replays as true.
    Schedule(Schedule),
    /// `unsat`, by a tree of cases, listed in preorder.
    Refutation(Vec<Node>),
}

impl Certificate {
    /// The verdict that it claims.
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Witness(_) | Self::Schedule(_) => Verdict::Sat,
            Self::Refutation(_) => Verdict::Unsat,
        }
    }
}

/// A way to meet every fact of a plan.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Witness {
    /// Each choice that comes up, with the position of the option taken.
    pub choices: Vec<(usize, usize)>,
    /// The waypoints after waypoint 0 in order of time, each with the leg that leads to it.
    pub path: Vec<(usize, Leg)>,
    /// What follows the last waypoint.
    pub tail: Tail,
}

/// A finite run inside one zone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Leg {
    /// How long each mode runs in all.
    pub times: Vector,
    /// Its modes, in an order in which they become usable from its first point.
    pub forward: Vec<usize>,
    /// Its modes, in an order in which they become usable backward from its last point.
    pub backward: Vec<usize>,
}

/// An infinite non-Zeno run that meets the goals, which it takes by increasing number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Tail {
    /// There are no goals.
    Stay {
        /// Modes in an order in which they become usable from the last waypoint.
        order: Vec<usize>,
        /// A mix of those modes that no row of the zone objects to.
        direction: Vector,
    },
    /// A periodic visit of the goals.
    Loop {
        /// To the first goal.
        entry: Leg,
        /// From each goal to the next, and from the last to the first point plus a drift.
        legs: Vec<Leg>,
    },
    /// Visits that converge or widen.
    Spiral {
        /// To the point `x₀`.
        entry: Leg,
        /// From `x₀` through the goals to `xₙ₊₁`, all with the same modes.
        legs: Vec<Leg>,
        /// The time vectors that lead on from `xₙ₊₁` to the limit point of each goal.
        limits: Vec<Vector>,
        /// For each goal, a mix of the modes whose time diverges.
        directions: Vec<Vector>,
    },
}

/// A node of a refutation. Its subtrees follow it in the list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Node {
    /// One subtree for each option of this choice.
    Choice(usize),
    /// Two subtrees: the first waypoint is not later than the second, and the reverse.
    Order(usize, usize),
    /// One subtree, in which some modes have run no longer at `first` than at `second`.
    Dominated {
        /// The waypoint with the smaller times.
        first: usize,
        /// The waypoint with the larger times.
        second: usize,
        /// Shows those times to be equal if `second` is not later than `first`.
        proof: Combination,
    },
    /// A leaf: the fact `False` is in force.
    False,
    /// A leaf: the `Escape` in force fails by its closed form.
    Escape,
    /// A leaf: the waypoints' cumulative times have no solution.
    Infeasible(Combination),
    /// A leaf: no run passes through these waypoints in order and then meets these goals.
    Chain {
        /// Waypoints after waypoint 0.
        waypoints: Vec<usize>,
        /// Goals, in the order of the tail's points.
        goals: Vec<usize>,
        /// Deductions that end in a contradiction.
        steps: Vec<Step>,
    },
}

/// Multipliers of quantities that cannot be negative, over the waypoints' cumulative times.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Combination {
    /// `(waypoint, row, multiplier)`: the row's slack at the waypoint.
    pub slacks: Vec<(usize, usize, Rational)>,
    /// `(earlier, later, mode, multiplier)`: the time that the mode runs between two waypoints.
    pub gaps: Vec<(usize, usize, usize, Rational)>,
}

/// A deduction about a chain: some times or slacks are zero.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Step {
    /// A sum of non-negative quantities that cannot be positive.
    Linear {
        /// `(point, row, multiplier)`: the row's slack at the point.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        slacks: Vec<(usize, usize, Rational)>,
        /// `(direction, row, multiplier)`: the rate at which the direction adds to the row's slack.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        drifts: Vec<(usize, usize, Rational)>,
    },
    /// This leg has no mode that is unusable forward from its first point.
    Forward(usize),
    /// This leg has no mode that is unusable backward from its last point.
    Backward(usize),
    /// The tail's conditions on supports.
    Support,
}
