//! The paper's decision procedure, from the formula as parsed.

use modecheck_budget::Budget;
use modecheck_model::print::show_formula;
use modecheck_model::{Formula, Model, Verdict};

use crate::atoms::zone_of;
use crate::bounded::is_bounded;
use crate::closed_form::{can_avoid, can_leave, holds_at_start};
use crate::encode::encode;
use crate::fragment::Fragment;
use crate::horn::HornError;
use crate::route::Route;
use crate::usage::{Counters, Usage};

/// What [`decide`] found, and the work that it took.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict, or why there is none.
    pub outcome: Outcome,
    /// The work done, also when there is no verdict.
    pub counters: Counters,
}

/// How [`decide`] ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// With an exact verdict.
    Decided(Verdict),
    /// With a question that the paper's algorithm does not answer.
    Unsupported(Unsupported),
    /// The budget is spent.
    Timeout,
}

/// Why the paper's algorithm does not answer a question.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unsupported {
    /// The formula is in this undecidable fragment, and is not linear.
    #[error("the fragment {0} is undecidable, and the formula is not linear")]
    Fragment(Fragment),
    /// The formula has `F[a,b]`, `G[a,b]` or `U[a,b]`.
    #[error("the paper's logic has no deadlines")]
    Deadline,
    /// This goal is unbounded, even within the zones that are kept for ever.
    #[error("the goal `{0}` of a `G F` is unbounded, and the paper needs bounded goals")]
    UnboundedGoal(String),
    /// This zone is to be left, and is unbounded.
    #[error("the negated zone `{0}` is unbounded, and the paper needs it bounded")]
    UnboundedNegatedZone(String),
    /// The encoding would not fit in memory.
    #[error("the encoding has more than {limit} coefficients{}", theta_size(*.theta_modes))]
    TooLarge {
        /// How many coefficients are allowed.
        limit: usize,
        /// The number of modes of its largest `θ_Z`, or 0 if it has none.
        theta_modes: usize,
    },
}

fn theta_size(modes: usize) -> String {
    match modes.saturating_mul(modes) {
        0 => String::new(),
        points => format!(": with {modes} modes, each θ_Z has {points} points"),
    }
}

/// Decides whether some non-Zeno infinite schedule from the model's start satisfies the formula.
///
/// It answers for the fragments `{F, G, &}`, `{F, &, |}` and `{F, G, !}` and for linear formulas,
/// as long as the zones that the paper's proofs need bounded are so. An error is a bug.
///
/// ```
/// use modecheck_formats::parse_model;
/// use modecheck_model::Verdict;
/// use modecheck_paper::{Outcome, decide};
///
/// let model = parse_model("vars x \n mode up: x' = 1 \n check G (x <= 5)").unwrap();
/// let answer = decide(&model, &model.checks[0].formula, &Default::default())?;
/// assert_eq!(answer.outcome, Outcome::Decided(Verdict::Unsat));
/// # Ok::<(), modecheck_paper::horn::HornError>(())
/// ```
pub fn decide(model: &Model, formula: &Formula, budget: &Budget) -> Result<Answer, HornError> {
    let mut usage = Usage::new(budget);
    let outcome = match outcome(model, formula, &mut usage) {
        Err(HornError::Timeout) => Outcome::Timeout,
        Err(HornError::TooLarge(limit)) => Outcome::Unsupported(Unsupported::TooLarge {
            limit,
            theta_modes: usage.theta_modes,
        }),
        other => other?,
    };
    Ok(Answer {
        outcome,
        counters: usage.counters,
    })
}

fn outcome(model: &Model, formula: &Formula, usage: &mut Usage) -> Result<Outcome, HornError> {
    if formula.has_deadline() {
        return Ok(Outcome::Unsupported(Unsupported::Deadline));
    }
    let Some(route) = Route::of(formula) else {
        let reason = Unsupported::Fragment(Fragment::of(formula));
        return Ok(Outcome::Unsupported(reason));
    };
    if let Some(reason) = missing_bound(model, &route, usage)? {
        return Ok(Outcome::Unsupported(reason));
    }
    // The paper's closed forms take it for granted that there is a schedule at all.
    let holds = !model.modes.is_empty() && holds(model, formula, &route, usage)?;
    let verdict = if holds { Verdict::Sat } else { Verdict::Unsat };
    Ok(Outcome::Decided(verdict))
}

/// A zone that the route's proof needs bounded, and that is not.
pub(crate) fn missing_bound(
    model: &Model,
    route: &Route,
    usage: &mut Usage,
) -> Result<Option<Unsupported>, HornError> {
    match route {
        Route::Static | Route::Avoid(_) => Ok(None),
        Route::Leave(atom) => {
            let unbounded = !is_bounded(model, &zone_of(model, atom), usage)?;
            Ok(unbounded.then(|| Unsupported::UnboundedNegatedZone(show_formula(model, atom))))
        }
        Route::Linear(union) => {
            // Every linear formula of the union ends in the same way.
            let linear = union.linear_formulas().next().unwrap_or_default();
            for goal in &linear.goals {
                let visited = union.atoms.zone(model, &(goal | &linear.always));
                if !is_bounded(model, &visited, usage)? {
                    let goal = show_formula(model, &union.atoms.conjunction(goal));
                    return Ok(Some(Unsupported::UnboundedGoal(goal)));
                }
            }
            Ok(None)
        }
    }
}

fn holds(
    model: &Model,
    formula: &Formula,
    route: &Route,
    usage: &mut Usage,
) -> Result<bool, HornError> {
    match route {
        Route::Static => Ok(holds_at_start(model, formula)),
        Route::Avoid(atom) => Ok(can_avoid(model, &zone_of(model, atom))),
        Route::Leave(atom) => Ok(can_leave(model, &zone_of(model, atom))),
        Route::Linear(union) => {
            for linear in union.linear_formulas() {
                usage.check_time()?;
                usage.counters.linear_formulas += 1;
                let horn = encode(model, &union.atoms, &linear, usage)?;
                if horn.solve_within(usage)?.is_some() {
                    return Ok(true);
                }
            }
            Ok(false)
        }
    }
}
