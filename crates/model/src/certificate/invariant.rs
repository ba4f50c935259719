//! Proofs that speak of a formula's [automaton](crate::automaton). `docs/invariants.md` has their rules.

use serde::{Deserialize, Serialize};

use super::{Leg, Refutation, Witness};
use crate::automaton::{Demand, Literal, Phase};
use crate::{HalfSpace, ModeId, ModeVector, NodeId, Vector};

/// Regions that no run of the automaton can leave, and in which none can go on for ever.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Invariant {
    /// Whether it speaks of the automaton of the formula's abstraction.
    #[serde(rename = "abstract")]
    pub is_abstract: bool,
    /// What can happen at time 0.
    pub start: Vec<Case>,
    /// No edge leads to an earlier one. Regions are numbered through all of them.
    pub components: Vec<Component>,
}

/// Regions that edges may lead round and round.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Component {
    /// Why no witness stays in them.
    pub exit: Exit,
    /// The regions.
    pub regions: Vec<Region>,
}

/// Why no witness stays in a component.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Exit {
    /// No edge stays in it.
    NoEdge,
    /// Each edge that stays in it postpones this `U`.
    Postponed(NodeId),
    /// A linear function rises in every mode that can run there, and is bounded in every region.
    Ranking {
        /// Its coefficients.
        function: Vector,
        /// For each region, the multipliers of its faces whose normals add up to the function.
        bounds: Vec<Vector>,
    },
}

/// A polyhedron that holds an open interval of a run, with the obligations of the instant after that.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Region {
    /// The obligations.
    pub obligations: Vec<NodeId>,
    /// The polyhedron.
    pub faces: Vec<HalfSpace>,
    /// What can happen at that instant.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<Case>,
    /// In place of the cases, a refutation of the plan that asks for the obligations from any of its points.
    #[serde(default, skip_serializing_if = "Refutation::is_empty")]
    pub residue: Refutation,
}

/// A node of a tree of cases. Its subtrees follow it in the list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Case {
    /// One subtree for each option of an open demand.
    Choice(Demand),
    /// Two subtrees: the literal holds in this phase, and it does not.
    Side(Phase, Literal),
    /// Two subtrees: the mode that leads to the instant is one of these, and it is not.
    Arriving(Vec<ModeId>),
    /// The same for the mode that leads away from the instant.
    Leaving(Vec<ModeId>),
    /// One subtree, in which the interval has begun.
    Step,
    /// A leaf: `false` is demanded.
    False,
    /// A leaf: the facts contradict one another.
    Empty(Box<Sum>),
    /// A leaf: the interval lies in this region. Each sum refutes that it lies beyond one face.
    Edge(usize, Vec<Sum>),
}

/// Multipliers of facts, by their positions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sum {
    /// The region's faces, just before the instant.
    #[serde(skip_serializing_if = "Vector::is_zero")]
    pub before: Vector,
    /// Their closures, at the instant.
    #[serde(skip_serializing_if = "Vector::is_zero")]
    pub end: Vector,
    /// The literals of the instant.
    #[serde(skip_serializing_if = "Vector::is_zero")]
    pub at: Vector,
    /// The closures of the interval's literals, at the instant.
    #[serde(skip_serializing_if = "Vector::is_zero")]
    pub start: Vector,
    /// The interval's literals, just after the instant.
    #[serde(skip_serializing_if = "Vector::is_zero")]
    pub after: Vector,
}

/// A run of the automaton, with the legs that go with it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Path {
    /// Each instant, with the interval after it.
    pub stages: Vec<Stage>,
    /// How the obligations that are left are met.
    pub ending: PathEnding,
}

/// An instant of a [`Path`], and the interval after it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stage {
    /// The options taken, as a node and a position, for the demands of the instant.
    pub instant: Vec<(NodeId, usize)>,
    /// Those for the demands of the interval.
    pub interval: Vec<(NodeId, usize)>,
    /// The legs that the interval is made of.
    pub legs: Vec<Leg>,
}

/// How a [`Path`] goes on for ever.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum PathEnding {
    /// In any way, since no obligation is left.
    Free,
    /// By repeating the stages from this one on.
    Loop(usize),
    /// By a witness of the plan of the obligations that are left, from the last point.
    Residue(Box<Witness>),
}

impl Path {
    /// The time vector of every leg of its stages.
    pub fn times_mut(&mut self) -> Vec<&mut ModeVector> {
        let legs = self.stages.iter_mut().flat_map(|stage| &mut stage.legs);
        legs.map(|leg| &mut leg.times).collect()
    }
}
