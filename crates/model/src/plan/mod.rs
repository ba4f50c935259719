//! The rewriting of a formula to a numbered tree of waypoints.
//!
//! Certificates refer to these numbers, so they are part of the certificate format.

mod aim;
mod deadlines;
mod normal;
mod rewrite;
mod rows;
mod unroll;

use std::borrow::Cow;

use crate::{Model, Row, Vector};
pub use aim::{Bound, Meaningless};
pub use unroll::unrolled;

/// A formula as facts about *waypoints*, the instants that a witness picks for its `F` and `U`.
///
/// `G safe & F (a | b)` becomes block 0, `From(0, safe), Visit(1), Choice(0)`, where choice 0 is
/// between block 1, `At(1, a)`, and block 2, `At(1, b)`. A schedule satisfies the formula exactly
/// when it meets the facts of block 0 and of one option of each choice that comes up.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// The distinct half-spaces.
    pub rows: Vec<Row>,
    /// For each row, the number of its [`Row::opposite`], if that is a row too.
    pub opposites: Vec<Option<usize>>,
    /// Sets of rows, each in increasing order.
    pub zones: Vec<Vec<usize>>,
    /// The parent of each waypoint, which is not later than it. Waypoint 0, time 0, is its own.
    pub parents: Vec<usize>,
    /// How many goals there are.
    pub goals: usize,
    /// Conjunctions of facts. Block 0 is the formula.
    pub blocks: Vec<Vec<Fact>>,
    /// For each choice, the block of each option.
    pub choices: Vec<Vec<usize>>,
    /// How many of the modes of [`Self::system`] are the model's own. They come first.
    pub real_modes: usize,
    /// In the plan of an objective, the waypoint that no picked instant comes after.
    pub latest: Option<usize>,
    /// How many variables follow the model's own. The first is the time.
    added_vars: usize,
    /// The modes that follow the model's own. They stop the time.
    added_modes: Vec<Vector>,
}

impl Plan {
    /// The system that the facts speak of: the model, extended for deadlines and objectives.
    pub fn system<'m>(&self, model: &'m Model) -> Cow<'m, Model> {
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
    Visit(usize),
    /// `At(waypoint, zone)`: the waypoint lies in the zone.
    At(usize, usize),
    /// `Strictly(waypoint, row)`: the waypoint meets the row with slack.
    Strictly(usize, usize),
    /// `Meets(waypoint, row)`, perhaps without slack. No plan has it, but a search may assume it.
    Meets(usize, usize),
    /// `From(waypoint, zone)`: the zone holds at the waypoint and ever after.
    From(usize, usize),
    /// `Keep(waypoint, zone)`: the zone holds from its parent to the waypoint, both included.
    Keep(usize, usize),
    /// The waypoint is the same instant as its parent.
    Same(usize),
    /// `NotAfter(first, second)`: the first waypoint is not later than the second.
    NotAfter(usize, usize),
    /// `Goal(goal, zone)`: there is no last instant that lies in all the zones of this goal.
    Goal(usize, usize),
    /// One option of this choice holds.
    Choice(usize),
    /// The real modes avoid the zone. No other demand is ever made together with this one.
    Escape(Escape, usize),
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
}
