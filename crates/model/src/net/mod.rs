//! Petri nets, and their encodings as multi-mode systems.

pub mod continuous;
pub mod discrete;
mod draft;

use crate::{Constraint, Rational, Vector};

/// A Petri net with its initial markings and its targets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Net {
    /// The places. Vectors and constraints of the net are indexed by them.
    pub places: Vec<Place>,
    /// The transitions.
    pub transitions: Vec<Transition>,
    /// The question is whether some reachable marking meets all the constraints of one target.
    pub targets: Vec<Vec<Constraint>>,
}

/// A place, and the amounts that it may start with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// Its name.
    pub name: String,
    /// The least initial amount.
    pub initial_min: Rational,
    /// The greatest initial amount, if there is one.
    pub initial_max: Option<Rational>,
}

/// A transition. It may take from and give to one place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    /// Its name.
    pub name: String,
    /// What it needs and removes.
    pub takes: Vector,
    /// What it then adds.
    pub gives: Vector,
    /// Places with the most that each may hold when it fires. A limit of 0 is a zero test.
    pub limits: Vec<(usize, Rational)>,
}
