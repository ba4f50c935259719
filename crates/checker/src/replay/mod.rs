//! Evaluates a formula on one schedule, by the paper's continuous semantics. It does not use the
//! plan, and so can catch the plan's bugs.
//!
//! A *row* is one half-space of the formula. The run is cut into instants and open intervals on
//! which no row changes its truth. They are the letters of a *word*, on which the formula is
//! evaluated. A repeat starts out as one letter in which some rows are unknown, and is refined
//! until the formula's value is known. Deadlines are evaluated over the times of that word.

mod beginning;
mod circuit;
mod deadlines;
mod dwell;
mod failure;
mod grid;
mod joint;
mod layout;
mod motion;
mod refinement;
mod rounds;
mod signal;
mod stretch;
mod timeline;
mod trace;
mod value;

use modecheck_budget::Budget;
use modecheck_model::plant::{is_plain, needs_joint_schedule};
use modecheck_model::schedule::{JointSchedule, MAX_REPEAT_DEPTH, Schedule};
use modecheck_model::{BadIndex, Formula, Model, Rational, check_indices};
use thiserror::Error;

pub use beginning::beginning;
use circuit::Circuit;
use deadlines::Timed;
pub use dwell::least_dwell;
use failure::Culprit;
pub use failure::{Arrival, Cause, Failure, Missed};
pub use grid::settling;
pub use joint::{replay_joint, replay_joint_within};
use motion::Motion;
use refinement::{Demand, Refinement, Word};
use signal::Truth;
pub use trace::{Letter, MAX_LETTERS, Trace, TraceEnd, trace};
pub use value::{value_of, value_of_joint, with_picks_in};

/// Whether a schedule satisfies a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Replayed {
    /// It does, however a schedule that ends in `continues` goes on.
    True,
    /// It does not, for this reason.
    False(Box<Failure>),
    /// Neither is established.
    Unknown(Undecided),
}

/// Why a replay has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message is its variant's description")]
pub enum Undecided {
    #[error("the steps before `continues` do not settle the formula")]
    Continues,
    #[error("too many rounds of the repeats differ to follow them within the budget")]
    Budget,
    #[error(
        "its nested counts multiply to numbers too long to follow, and its beginning does not settle the formula"
    )]
    TooLarge,
}

/// Why a value is no schedule of the model, or the model has a bad index.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message is its variant's description")]
pub enum BadSchedule {
    #[error("the loop takes no time (Zeno)")]
    Zeno,
    #[error("there is no mode {0}")]
    Mode(usize),
    #[error("the duration {0} is not positive")]
    Duration(Rational),
    #[error("the count {0} of a `repeat` is not a whole number from 1")]
    Count(Rational),
    #[error("a `repeat` is empty")]
    EmptyRepeat,
    #[error("`repeat` is nested past the limit of {MAX_REPEAT_DEPTH}")]
    TooDeep,
    #[error("the model has components or a free start, so it takes a joint schedule")]
    NotJoint,
    #[error("joint mode {0} does not have one mode of each component, in their order")]
    JointMode(usize),
    #[error("there is no variable {0}")]
    Variable(usize),
    #[error(transparent)]
    BadIndex(#[from] BadIndex),
}

/// Evaluates any formula, exactly, on the run that `schedule` makes from the model's start.
pub fn replay(
    model: &Model,
    formula: &Formula,
    schedule: &Schedule,
) -> Result<Replayed, BadSchedule> {
    let replayed = replay_within(model, formula, schedule, &Budget::default())?;
    Ok(replayed.expect("the default budget never runs out"))
}

/// Like [`replay`], but gives `None` soon after the budget is spent.
pub fn replay_within(
    model: &Model,
    formula: &Formula,
    schedule: &Schedule,
    budget: &Budget,
) -> Result<Option<Replayed>, BadSchedule> {
    check_indices(model, formula, None)?;
    if needs_joint_schedule(model) {
        return Err(BadSchedule::NotJoint);
    }
    motion::check(model, schedule)?;
    if !is_plain(model) {
        let joint = JointSchedule::of(model, schedule.clone());
        return replay_joint_within(model, formula, &joint, budget);
    }
    let beginning = beginning(schedule, beginning::MAX_DIGITS);
    let followed = beginning.as_ref().unwrap_or(schedule);
    Ok(match evaluate(model, formula, followed, budget) {
        Some(Replayed::Unknown(_)) if beginning.is_some() => {
            Some(Replayed::Unknown(Undecided::TooLarge))
        }
        other => other,
    })
}

/// What came of evaluating the formula on one word.
enum Progress {
    /// The formula is true.
    Holds,
    /// The next word will have fewer unknown values.
    Refined,
    /// No refinement would tell more.
    Stalled,
}

fn evaluate(
    model: &Model,
    formula: &Formula,
    schedule: &Schedule,
    budget: &Budget,
) -> Option<Replayed> {
    let circuit = Circuit::new(model, formula);
    let motion = Motion::new(model, &circuit.rows, schedule, budget)?;
    let root = &circuit.gates[circuit.root];
    let mut refinement = Refinement::new(&circuit, &motion, root.depth + 1);
    // After a failure the refinement goes on, since an unknown value may hide an earlier one.
    let mut culprit = None;
    let why = loop {
        let Some(word) = refinement.word() else {
            break Undecided::Budget;
        };
        let progress = match root.is_timed {
            true => Timed::new(&circuit, &word, &motion)?.step(&mut refinement, &mut culprit),
            false => step(&circuit, &word, &mut refinement, &mut culprit),
        };
        match progress {
            Progress::Holds => return Some(Replayed::True),
            Progress::Refined => {}
            // On a loop, only a deadline that shifts a signal over too many rounds stays unknown.
            Progress::Stalled if root.is_timed && motion.cycle.is_some() => {
                break Undecided::Budget;
            }
            Progress::Stalled => break Undecided::Continues,
        }
    };
    motion.check_budget()?;
    let failure = culprit.map(|culprit| Box::new(culprit.describe(model, &motion)));
    Some(failure.map_or(Replayed::Unknown(why), Replayed::False))
}

/// Reads the value of a formula without deadlines, and refines what the word leaves unknown.
fn step<'a>(
    circuit: &Circuit<'a>,
    word: &Word,
    refinement: &mut Refinement,
    culprit: &mut Option<Culprit<'a>>,
) -> Progress {
    let mut demands = vec![Demand::new(circuit.root, 0..1)];
    match word.signals[circuit.root].at(0) {
        Truth::True => return Progress::Holds,
        Truth::False => *culprit = Some(Culprit::find(circuit, word, &mut demands)),
        Truth::Unknown => {}
    }
    match refinement.refine(word, demands) {
        true => Progress::Refined,
        false => Progress::Stalled,
    }
}
