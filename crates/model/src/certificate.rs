//! Certificates as data. `docs/certificates.md` and `docs/refutations.md` say what each part means and how it is checked.

mod file;
mod fractions;
mod invariant;
mod layout;
mod program;
mod refutation;
mod spool;
mod step;
mod step_parser;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::plant::JointMode;
use crate::schedule::{JointSchedule, Schedule};
use crate::{ChoiceId, GoalId, ModeId, ModeVector, Optimum, Rational, RowId, Verdict, WaypointId};

pub use file::{CertificateFile, Entry, FileError};
pub use fractions::FractionVector;
pub use invariant::{Case, Component, Exit, Invariant, Path, PathEnding, Region, Stage, Sum};
pub use program::ProgramProof;
pub use refutation::{Refutation, Relaxed, ScriptProof};
pub use spool::{Lines, Steps};
pub use step::{Atom, ChainEvidence, Claim, ClauseId, Evidence, Rule, Step, StepWriter};
pub use step_parser::{Malformed, StepParser};

/// The proof of one verdict.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Certificate {
    /// `sat`, by a path through the waypoints.
    Witness(Witness),
    /// `sat`, by a periodic schedule that replays as true.
    Schedule(Schedule),
    /// `sat`, by a witness of the [unrolled](crate::plan::unrolled) formula, as in format 1.
    Unrolled {
        /// How often each union on the left of a `U` is gone through.
        rounds: usize,
        /// A path through the waypoints of that formula.
        witness: Witness,
    },
    /// `sat`, by a run of the formula's automaton.
    Path(Path),
    /// `sat` for any model, by a periodic schedule that replays as true.
    JointSchedule(JointSchedule),
    /// `sat` for any model, by a proof for the question that it is [lowered](crate::plant::lower) to.
    Lowered {
        /// The joint modes that the question has.
        modes: Vec<JointMode>,
        /// A `witness`, a `schedule` or a `path`.
        proof: Box<Certificate>,
    },
    /// `unsat`.
    Refutation(Refutation),
}

impl Certificate {
    /// The verdict that it claims.
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Refutation(_) => Verdict::Unsat,
            _ => Verdict::Sat,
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
    pub limit: Vec<ModeVector>,
    /// Refutes that any schedule does better. It is empty for −∞.
    #[serde(default, skip_serializing_if = "Refutation::is_empty")]
    pub lower: Refutation,
}

/// A way to meet every fact of a plan.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Witness {
    /// Each choice that comes up, with the position of the option taken.
    pub choices: Vec<(ChoiceId, usize)>,
    /// The waypoints after waypoint 0 in order of time, each with the leg that leads to it.
    pub path: Vec<(WaypointId, Leg)>,
    /// What follows the last waypoint.
    pub tail: Tail,
}

impl Witness {
    /// Every time vector: those of the path, and then those of the tail in the order of its fields.
    pub fn times_mut(&mut self) -> Vec<&mut ModeVector> {
        let mut times = Vec::from_iter(self.path.iter_mut().map(|(_, leg)| &mut leg.times));
        match &mut self.tail {
            Tail::Stay { direction, .. } => times.push(direction),
            Tail::Loop { entry, legs } => {
                times.extend([entry].into_iter().chain(legs).map(|leg| &mut leg.times));
            }
            Tail::Spiral(spiral) => {
                let legs = [&mut spiral.entry].into_iter().chain(&mut spiral.legs);
                times.extend(legs.map(|leg| &mut leg.times));
                times.extend(spiral.limits.iter_mut().chain(&mut spiral.directions));
            }
        }
        times
    }

    /// The time of each mode from the start to a waypoint of the path.
    pub fn times_up_to(&self, waypoint: WaypointId) -> ModeVector {
        let legs = self.path.iter().position(|step| step.0 == waypoint);
        let legs = &self.path[..legs.map_or(0, |last| last + 1)];
        Leg::total_times(legs.iter().map(|(_, leg)| leg))
    }
}

/// A finite run inside one zone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Leg {
    /// How long each mode runs in all.
    pub times: ModeVector,
    /// Its modes, in an order in which they become usable from its first point.
    pub forward: Vec<ModeId>,
    /// Its modes, in an order in which they become usable backward from its last point.
    pub backward: Vec<ModeId>,
}

impl Leg {
    /// How long each mode runs in all these legs together.
    pub fn total_times<'l>(legs: impl IntoIterator<Item = &'l Self>) -> ModeVector {
        ModeVector::from_iter(legs.into_iter().flat_map(|leg| &leg.times).cloned())
    }
}

/// An infinite non-Zeno run that meets the goals, which it takes by increasing number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Tail {
    /// There are no goals.
    Stay {
        /// Modes in an order in which they become usable from the last waypoint.
        order: Vec<ModeId>,
        /// A mix of those modes that uses up the slack of no row of the zone.
        direction: ModeVector,
    },
    /// A periodic visit of the goals.
    Loop {
        /// To the first goal.
        entry: Leg,
        /// From each goal to the next, and from the last to the first point plus a drift.
        legs: Vec<Leg>,
    },
    /// Visits that are not periodic: they converge, or lie ever further apart.
    Spiral(Spiral),
}

/// A first round through the goals, and what the later rounds tend to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Spiral {
    /// To the point `x₀`.
    pub entry: Leg,
    /// From `x₀` through the goals to `xₙ₊₁`, all with the same modes.
    pub legs: Vec<Leg>,
    /// The time vectors that lead on from `xₙ₊₁` to the limit point of each goal.
    pub limits: Vec<ModeVector>,
    /// For each goal, a mix of the modes whose time diverges.
    pub directions: Vec<ModeVector>,
}

/// A node of a tree of cases. Its subtrees follow it in the list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Node {
    /// One subtree for each option of this choice.
    Choice(ChoiceId),
    /// Two subtrees: the first waypoint is not later than the second, and the reverse.
    Order(WaypointId, WaypointId),
    /// Two subtrees: the row has slack at the waypoint, and its opposite holds there.
    Side(WaypointId, RowId),
    /// One subtree, in which some modes have run no longer at `first` than at `second`.
    Dominated {
        /// The waypoint with the smaller times.
        first: WaypointId,
        /// The waypoint with the larger times.
        second: WaypointId,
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
        waypoints: Vec<WaypointId>,
        /// Goals, in the order of the tail's points.
        goals: Vec<GoalId>,
        /// Deductions that end in a contradiction.
        steps: Vec<Deduction>,
    },
}

/// Multipliers of quantities that cannot be negative, over the waypoints' cumulative times.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Combination {
    /// The slacks of rows at waypoints.
    pub slacks: Vec<RowTerm<WaypointId>>,
    /// The times that modes run between waypoints.
    pub gaps: Vec<GapTerm>,
}

/// A multiple of a row's slack, or of its drift.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RowTerm<At> {
    /// Where it is measured: at a waypoint, or at a chain's point or direction of this number.
    pub at: At,
    /// The row.
    pub row: RowId,
    /// Its factor in the sum.
    pub factor: Rational,
}

/// How much longer a mode has run at the waypoint `to` than at `from`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the type's description names each field")]
pub struct Gap {
    pub from: WaypointId,
    pub to: WaypointId,
    pub mode: ModeId,
}

/// A multiple of a gap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GapTerm {
    /// The gap.
    pub gap: Gap,
    /// Its factor in the sum.
    pub factor: Rational,
}

/// Has a file store a struct as a list of its fields, without their names.
macro_rules! store_as_list {
    ($name:ty, $fields:tt as $list:tt) => {
        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let Self $fields = self;
                $list.serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                Deserialize::deserialize(deserializer).map(|$list| Self $fields)
            }
        }
    };
}

store_as_list!(RowTerm<WaypointId>, { at, row, factor } as (at, row, factor));
store_as_list!(RowTerm<usize>, { at, row, factor } as (at, row, factor));
store_as_list!(GapTerm, { gap: Gap { from, to, mode }, factor } as (from, to, mode, factor));

/// A deduction about a chain: some times or slacks are zero.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Deduction {
    /// A sum of non-negative quantities that cannot be positive.
    Linear {
        /// The slacks of rows at points.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        slacks: Vec<RowTerm<usize>>,
        /// The rates at which directions add to the slacks of rows.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        drifts: Vec<RowTerm<usize>>,
    },
    /// In this leg, the modes that are not usable forward from its first point do not run.
    Forward(usize),
    /// In this leg, the modes that are not usable backward from its last point do not run.
    Backward(usize),
    /// The modes that the tail's conditions on supports rule out do not run.
    Support,
}
