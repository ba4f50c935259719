//! Certificates as data. `docs/certificates.md` says what each part means and how it is checked.

mod file;

use serde::{Deserialize, Serialize};

use crate::schedule::Schedule;
use crate::{Optimum, Rational, Vector, Verdict};

pub use file::{CertificateFile, Entry, FileError};

/// The proof of one verdict.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Certificate {
    /// `sat`, by a path through the waypoints.
    Witness(Witness),
    /// `sat`, by a periodic schedule that replays as true.
    Schedule(Schedule),
    /// `sat`, by a witness of the [unrolled](crate::plan::unrolled) formula.
    Unrolled {
        /// How often each union on the left of a `U` is gone through.
        rounds: usize,
        /// A path through the waypoints of that formula.
        witness: Witness,
    },
    /// `unsat`, by a tree of cases, listed in preorder.
    Refutation(Vec<Node>),
}

impl Certificate {
    /// The verdict that it claims.
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Witness(_) | Self::Schedule(_) | Self::Unrolled { .. } => Verdict::Sat,
            Self::Refutation(_) => Verdict::Unsat,
        }
    }
}

/// The proof of an optimum, from above and from below.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OptimumProof {
    /// What is claimed.
    pub value: Optimum,
    /// Shows that schedules come down to the value, with the help of `limit`.
    pub upper: Certificate,
    /// For a `total` that is not attained, a vector for each of [`Witness::times_mut`]: their limit,
    /// or a ray. For the `average` of a spiral, the limit of each direction.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub limit: Vec<Vector>,
    /// Refutes that any schedule does better. It is empty for −∞.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lower: Vec<Node>,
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

impl Witness {
    /// Every time vector: those of the path, and then those of the tail in the order of its fields.
    pub fn times_mut(&mut self) -> Vec<&mut Vector> {
        let mut times = Vec::from_iter(self.path.iter_mut().map(|(_, leg)| &mut leg.times));
        let (entry, legs, others) = match &mut self.tail {
            Tail::Stay { direction, .. } => (None, &mut [][..], vec![direction]),
            Tail::Loop { entry, legs } => (Some(entry), &mut legs[..], Vec::new()),
            Tail::Spiral {
                entry,
                legs,
                limits,
                directions,
            } => (
                Some(entry),
                &mut legs[..],
                limits.iter_mut().chain(directions).collect(),
            ),
        };
        times.extend(entry.into_iter().chain(legs).map(|leg| &mut leg.times));
        times.extend(others);
        times
    }

    /// The time of each mode from the start to a waypoint of the path.
    pub fn times_up_to(&self, waypoint: usize) -> Vector {
        let legs = self.path.iter().position(|step| step.0 == waypoint);
        let legs = &self.path[..legs.map_or(0, |last| last + 1)];
        legs.iter()
            .flat_map(|(_, leg)| &leg.times)
            .cloned()
            .collect()
    }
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
    /// `Side(waypoint, row)`, with two subtrees: the row has slack there, and its opposite holds.
    Side(usize, usize),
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
