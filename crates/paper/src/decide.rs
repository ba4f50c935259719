//! The paper's decision procedure, from the formula as parsed.

use modecheck_budget::{Budget, Counters};
use modecheck_model::plant::{NotListed, is_plain, listed};
use modecheck_model::print::show_formula;
use modecheck_model::{Formula, Model, Verdict};

use crate::atoms::zone_of;
use crate::bounded::is_bounded;
use crate::closed_form::{can_avoid, can_leave, holds_at_start};
use crate::encode::encode;
use crate::fragment::Fragment;
use crate::horn::HornError;
use crate::horn::usage::Usage;
use crate::procedure::Procedure;

/// What [`decide`] found, and the work that it took.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PaperAnswer {
    /// The verdict, or why there is none.
    pub outcome: PaperOutcome,
    /// The work done, also when there is no verdict.
    pub counters: Counters,
}

/// How [`decide`] ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PaperOutcome {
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
    /// The model has a guard, or too many joint modes.
    #[error(transparent)]
    Plant(NotListed),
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
/// use modecheck_paper::{PaperOutcome, decide};
///
/// let model = parse_model("vars x \n mode up: x' = 1 \n check G (x <= 5)").unwrap();
/// let answer = decide(&model, &model.checks[0].formula, &Default::default())?;
/// assert_eq!(answer.outcome, PaperOutcome::Decided(Verdict::Unsat));
/// # Ok::<(), modecheck_paper::horn::HornError>(())
/// ```
pub fn decide(model: &Model, formula: &Formula, budget: &Budget) -> Result<PaperAnswer, HornError> {
    let mut usage = Usage::new(budget);
    if !is_plain(model) {
        return match listed(model, formula) {
            Ok(plain) => decide(&plain.model, &plain.formula, budget),
            Err(why) => Ok(PaperAnswer {
                outcome: PaperOutcome::Unsupported(Unsupported::Plant(why)),
                counters: usage.counters,
            }),
        };
    }
    let outcome = match outcome(model, formula, &mut usage) {
        Err(HornError::Timeout) => PaperOutcome::Timeout,
        Err(HornError::TooLarge(limit)) => PaperOutcome::Unsupported(Unsupported::TooLarge {
            limit,
            theta_modes: usage.theta_modes,
        }),
        other => other?,
    };
    Ok(PaperAnswer {
        outcome,
        counters: usage.counters,
    })
}

fn outcome(model: &Model, formula: &Formula, usage: &mut Usage) -> Result<PaperOutcome, HornError> {
    if formula.has_deadline() {
        return Ok(PaperOutcome::Unsupported(Unsupported::Deadline));
    }
    let Some(procedure) = Procedure::of(formula) else {
        let reason = Unsupported::Fragment(Fragment::of(formula));
        return Ok(PaperOutcome::Unsupported(reason));
    };
    if let Some(reason) = missing_bound(model, &procedure, usage)? {
        return Ok(PaperOutcome::Unsupported(reason));
    }
    // The paper's closed forms take it for granted that there is a schedule at all.
    let holds = !model.modes.is_empty() && holds(model, formula, &procedure, usage)?;
    let verdict = if holds { Verdict::Sat } else { Verdict::Unsat };
    Ok(PaperOutcome::Decided(verdict))
}

/// A zone that the procedure's proof needs bounded, and that is not.
pub(crate) fn missing_bound(
    model: &Model,
    procedure: &Procedure,
    usage: &mut Usage,
) -> Result<Option<Unsupported>, HornError> {
    match procedure {
        Procedure::Static | Procedure::Avoid(_) => Ok(None),
        Procedure::Leave(atom) => {
            let unbounded = !is_bounded(model, &zone_of(model, atom), usage)?;
            Ok(unbounded.then(|| Unsupported::UnboundedNegatedZone(show_formula(model, atom))))
        }
        Procedure::Linear(union) => {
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
    procedure: &Procedure,
    usage: &mut Usage,
) -> Result<bool, HornError> {
    match procedure {
        Procedure::Static => Ok(holds_at_start(model, formula)),
        Procedure::Avoid(atom) => Ok(can_avoid(model, &zone_of(model, atom))),
        Procedure::Leave(atom) => Ok(can_leave(model, &zone_of(model, atom))),
        Procedure::Linear(union) => {
            for linear in union.linear_formulas() {
                usage.check_time()?;
                usage.counters.nodes += 1;
                if usage.counters.nodes.is_power_of_two() {
                    log::debug!("paper: linear formula {}", usage.counters.nodes);
                }
                let horn = encode(model, &union.atoms, &linear, usage)?;
                if horn.solve_within(usage)?.is_some() {
                    return Ok(true);
                }
            }
            Ok(false)
        }
    }
}
