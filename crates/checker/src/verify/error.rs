//! Why a certificate proves nothing.

use modecheck_model::certificate::{ClauseId, Malformed};
use modecheck_model::plan::{Fact, Meaningless};
use modecheck_model::{BadIndex, Lit, ModeId, NodeId, Rational, RowId, WaypointId};
use thiserror::Error;

use modecheck_model::plant::TooMany;

use crate::{BadSchedule, Failure, Undecided};

/// The first rule that a certificate breaks. All numbers are the certificate's own, from 0.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{part}: {fault}")]
#[non_exhaustive]
pub struct Invalid {
    /// Where it is broken.
    pub part: Part,
    /// What is wrong there.
    pub fault: Violation,
}

/// A place in a certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message is its variant's description")]
pub enum Part {
    #[error("the choices")]
    Choices,
    #[error("on the way to waypoint {0}")]
    Waypoint(WaypointId),
    #[error("the tail")]
    Tail,
    #[error("the schedule")]
    Schedule,
    #[error("the optimum")]
    Optimum,
    #[error("the limit")]
    Limit,
    #[error("node {0}")]
    Node(usize),
    #[error("node {0}, step {1}")]
    Step(usize, usize),
    #[error("the model")]
    Model,
    #[error("step {0}")]
    ProofStep(usize),
    #[error("the start, case {0}")]
    StartCase(usize),
    #[error("region {0}")]
    Region(usize),
    #[error("region {0}, case {1}")]
    Case(usize, usize),
    #[error("component {0}")]
    Component(usize),
    #[error("stage {0}")]
    Stage(usize),
    #[error("the plant")]
    Plant,
}

/// A waypoint, or a point, direction or time vector of a chain: the noun, and its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("{0} {1}")]
pub struct Site(pub &'static str, pub usize);

/// A broken rule, with the offending terms.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message is its variant's description")]
pub enum Violation {
    #[error(transparent)]
    BadIndex(BadIndex),
    #[error("there is no {0} {1}")]
    NoSuch(&'static str, usize),
    #[error("{0} {1} is not in force")]
    NotInForce(&'static str, usize),
    #[error("{0} {1} is listed twice")]
    Repeated(&'static str, usize),
    #[error("{0} {1} is left out")]
    Missing(&'static str, usize),
    #[error("there are {found} {noun}, and the goals call for {due}")]
    WrongCount {
        noun: &'static str,
        found: usize,
        due: usize,
    },
    #[error("no witness can meet the fact {0:?}")]
    Unwitnessable(Fact),
    #[error("waypoint {0} is not known to come before waypoint {1}")]
    NotBefore(WaypointId, WaypointId),
    #[error("time passes between the waypoint and its parent, which are the same instant")]
    NotSameInstant,
    #[error("mode {0} runs for the negative time {1}")]
    NegativeTime(ModeId, Rational),
    #[error("mode {0} is outside the set of modes allowed here")]
    OutsideSupport(ModeId),
    #[error("row {0} is violated, with slack {1}")]
    Violated(RowId, Rational),
    #[error("the strict row {0} has no slack")]
    NoSlack(RowId),
    #[error("mode {0} is not usable in its turn, since row {1} is tight")]
    Unusable(ModeId, RowId),
    #[error("the tail drifts against row {0}")]
    Drifts(RowId),
    #[error("the tail takes no time (Zeno)")]
    Zeno,
    #[error("`stay` cannot meet a goal")]
    StayWithGoals,
    #[error("the tree ends before every case is refuted")]
    Unfinished,
    #[error("the tree is complete before this node")]
    LeftOver,
    #[error("no fact `False` is in force")]
    NotFalse,
    #[error("no `Escape` in force fails")]
    Escapes,
    #[error("row {0} is not known to hold at {1}")]
    DoesNotHold(RowId, Site),
    #[error("the multiplier {0} is not positive, and its quantity is not known to be zero")]
    Multiplier(Rational),
    #[error("the sum has the positive coefficient {0} for mode {1} in {2}")]
    Coefficient(Rational, ModeId, Site),
    #[error("the constant of the sum, {0}, is too large")]
    Constant(Rational),
    #[error("the steps end in no contradiction")]
    NoContradiction,
    #[error("the formula is too large with that many rounds")]
    TooManyRounds,
    #[error("it has no loop")]
    NoLoop,
    #[error(transparent)]
    BadSchedule(BadSchedule),
    #[error("it replays as false: {0}")]
    ReplaysFalse(Box<Failure>),
    #[error("it replays as unknown: {0}")]
    ReplaysUnknown(Undecided),
    #[error(transparent)]
    Meaningless(Meaningless),
    #[error("another kind of proof is needed here")]
    WrongKind,
    #[error("it has {found} vectors, and the witness calls for {due}")]
    LimitLength { found: usize, due: usize },
    #[error("the upper bound shown is {0}, which is not the value claimed")]
    OtherValue(Rational),
    #[error("the ray does not lower the value")]
    DoesNotFall,
    #[error("the steps cannot be read: {0}")]
    Unreadable(String),
    #[error(transparent)]
    Malformed(Malformed),
    #[error("the next clause has the number {0}")]
    OutOfTurn(ClauseId),
    #[error("there is no clause {0}, or it is deleted")]
    NoClause(ClauseId),
    #[error("clause {0} has more than one literal that is not false")]
    NotUnit(ClauseId),
    #[error("literal {0} is no inequality")]
    NoInequality(Lit),
    #[error("the variables of the sum do not cancel")]
    Uncancelled,
    #[error("the inequality is constant, or has a variable already")]
    NotNew,
    #[error("literal {0} does not say what is claimed")]
    OtherInequality(Lit),
    #[error("literal {0} is no row whose negation is in the clause")]
    NotGiven(Lit),
    #[error("the steps end without the empty clause")]
    NoEmptyClause,
    #[error("a script has no plan")]
    NoPlan,
    #[error("the constant {0:?} has two values")]
    TwoValues(String),
    #[error("the constant {0:?} has no value of its sort")]
    NoValue(String),
    #[error("assertion {0} is false, counting from 1")]
    FalseAssertion(usize),
    #[error("node {0} is no open demand with such an option")]
    NotOpen(NodeId),
    #[error("this case is on the wrong side of the step to the interval")]
    OutOfStep,
    #[error("no time comes before time 0")]
    NoPast,
    #[error(
        "the face may be crossed later in the interval, so its negation is no fact of the start"
    )]
    CrossedLater,
    #[error("the sum rises in mode {0}")]
    Rises(ModeId),
    #[error("the obligation {0} of the edge's region is not passed on")]
    NotDue(NodeId),
    #[error("the edge has {found} sums, and its region {due} faces")]
    FaceCount { found: usize, due: usize },
    #[error("the edge leads to region {0}, in an earlier component")]
    Backwards(usize),
    #[error("the edge stays in its component, and the component's exit does not hold of it")]
    MayStay,
    #[error("its ranking function is not shown to be bounded in each region")]
    Unbounded,
    #[error("the obligations make no residue")]
    NoResidue,
    #[error("in its residue, {0}")]
    Residue(Box<Invalid>),
    #[error("node {0} is demanded, and not met")]
    Unmet(NodeId),
    #[error("a demand is ignored")]
    Weakened,
    #[error("joint mode {0} does not have one mode of each component, or breaks a limit")]
    NotAllowed(usize),
    #[error(transparent)]
    TooMany(TooMany),
    #[error("some joint mode can run at time 0")]
    NotStuck,
    #[error("some joint mode breaks cut {0}")]
    CutsOff(usize),
    #[error("the lower bound shown is {0}, which is below the value claimed")]
    LowerBound(Rational),
}

impl Violation {
    pub(super) fn at(self, part: Part) -> Invalid {
        Invalid { part, fault: self }
    }
}
