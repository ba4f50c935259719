//! The rewriting of a formula to a numbered tree of waypoints.
//!
//! Certificates refer to these numbers, so they are part of the certificate format.

mod deadlines;
mod normal;
mod objective;
mod rewrite;
mod rows;
mod unroll;

use std::borrow::Cow;

use crate::{BlockId, ChoiceId, GoalId, IndexVec, Model, Row, RowId, Vector, WaypointId, ZoneId};
pub use objective::{Bound, Meaningless};
pub use unroll::unrolled;

/// A formula as facts about *waypoints*, the instants that a witness picks for its `F` and `U`.
///
/// `G safe & F (a | b)` becomes block 0, `From(0, safe), Visit(1), Choice(0)`, where choice 0 is
/// between block 1, `At(1, a)`, and block 2, `At(1, b)`. A schedule satisfies the formula exactly
/// when it meets the facts of block 0 and of one option of each choice that comes up.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// The distinct half-spaces.
    pub rows: IndexVec<RowId, Row>,
    /// For each row, the number of its [`Row::opposite`], if that is a row too.
    pub opposites: IndexVec<RowId, Option<RowId>>,
    /// Sets of rows, each in increasing order.
    pub zones: IndexVec<ZoneId, Vec<RowId>>,
    /// The parent of each waypoint, which is not later than it. Waypoint 0, time 0, is its own.
    pub parents: IndexVec<WaypointId, WaypointId>,
    /// How many goals there are.
    pub goals: usize,
    /// Conjunctions of facts. Block 0 is the formula.
    pub blocks: IndexVec<BlockId, Vec<Fact>>,
    /// For each choice, the block of each option.
    pub choices: IndexVec<ChoiceId, Vec<BlockId>>,
    /// How many of the modes of [`Self::system`] are the model's own. They come first.
    pub real_modes: usize,
    /// In the plan of an objective, where its value is taken. For a `total`, no picked instant comes after it.
    pub latest: Option<WaypointId>,
    /// How many variables follow the model's own. The first is the time.
    added_vars: usize,
    /// The modes that follow the model's own. The variable `time` stands still in them.
    added_modes: Vec<Vector>,
    /// In place of those, the whole system of a [relaxation](crate::plant::Relaxation).
    own_system: Option<Box<Model>>,
}

impl Plan {
    /// How many deadlines it counts from an instant of unknown time, if it has no objective.
    pub fn parameters(&self) -> usize {
        self.added_modes.len().saturating_sub(1)
    }

    /// The same facts, about this system whatever the model.
    pub(crate) fn with_system(mut self, system: Model) -> Self {
        (self.real_modes, self.own_system) = (system.modes.len(), Some(system.into()));
        self
    }

    /// The system that the facts speak of: the model, extended for deadlines and objectives.
    pub fn system<'m>(&'m self, model: &'m Model) -> Cow<'m, Model> {
        if let Some(system) = &self.own_system {
            return Cow::Borrowed(system);
        }
        if self.added_vars == 0 {
            return Cow::Borrowed(model);
        }
        let mut system = Model {
            vars: model.vars.clone(),
            start: model.start.clone(),
            ..Model::default()
        };
        let time = Vector::unit(system.add_var("time"));
        for added in 1..self.added_vars {
            system.add_var(format!("parameter {added}"));
        }
        for mode in &model.modes {
            system.add_mode(&mode.name, mode.rates.plus(&time));
        }
        for (added, rates) in self.added_modes.iter().enumerate() {
            system.add_mode(format!("set-up {added}"), rates.clone());
        }
        Cow::Owned(system)
    }
}

/// One demand on a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// This waypoint takes part. Waypoint 0 always does.
    Visit(WaypointId),
    /// The waypoint lies in the zone.
    At(WaypointId, ZoneId),
    /// The waypoint meets the row with slack.
    Strictly(WaypointId, RowId),
    /// The zone holds at the waypoint and ever after.
    From(WaypointId, ZoneId),
    /// The zone holds from the waypoint's parent to the waypoint, both included.
    Keep(WaypointId, ZoneId),
    /// The waypoint is the same instant as its parent.
    Same(WaypointId),
    /// The first waypoint is not later than the second.
    NotAfter(WaypointId, WaypointId),
    /// At arbitrarily late instants the run lies in this zone and in the goal's other zones at once.
    Goal(GoalId, ZoneId),
    /// One option of this choice holds.
    Choice(ChoiceId),
    /// The model's own modes avoid the zone. No other demand is ever made together with this one.
    Escape(Escape, ZoneId),
    /// No schedule meets this.
    False,
    /// The other facts follow from the formula, but no longer imply it.
    Weakened(Weakening),
}

/// The two ways to avoid a zone that have a closed form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Escape {
    /// `G !Z`
    Always,
    /// `F G !Z` or `G F !Z`: the same starts satisfy the two.
    InTheEnd,
}

/// The part of a formula that puts it outside the decided class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Weakening {
    /// `G (φ | ψ)`
    #[error("a disjunction under G")]
    DisjunctionUnderAlways,
    /// `G !Z` or `G F !Z` beside other demands.
    #[error("a negated zone or strict constraint under G")]
    NegationUnderAlways,
    /// `G (φ U ψ)`
    #[error("U under G")]
    UntilUnderAlways,
    /// `φ U ψ` where `φ` is not a conjunction of zones.
    #[error("the left side of U is not a conjunction of zones")]
    NonConvexUntil,
    /// `!(φ U ψ)`
    #[error("a negated U")]
    NegatedUntil,
    /// `G F[a,b] φ`
    #[error("a deadline under G")]
    Deadline,
    /// `G[0,1000000] F[0,1] φ`
    #[error("too many instants to list")]
    TooManyInstants,
    /// `mode charge in dock`
    #[error("a mode with a guard")]
    Guard,
}
