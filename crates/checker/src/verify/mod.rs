//! The rules of `docs/certificates.md`, `docs/refutations.md`, `docs/invariants.md` and `docs/plants.md`.

mod chain;
mod clauses;
mod context;
mod error;
mod instant;
mod invariant;
mod optimum;
mod order;
mod path;
mod plant;
mod refutation;
mod script;
mod system;
mod tree;
mod witness;

use modecheck_model::automaton::Automaton;
use modecheck_model::certificate::{Certificate, Refutation};
use modecheck_model::plan::{Bound, Plan, unrolled};
use modecheck_model::plant::is_plain;
use modecheck_model::schedule::{Ending, Schedule};
use modecheck_model::{Formula, Model, Objective, Verdict, check_indices};

use crate::{BadSchedule, Replayed, replay, replay_joint};
pub use error::{Invalid, Part, Site, Violation};
pub use optimum::verify_optimum;
pub use script::verify_script;
use witness::Role;

/// The verdict that `certificate` proves for `formula`, or the first rule that it breaks.
pub fn verify(
    model: &Model,
    formula: &Formula,
    certificate: &Certificate,
) -> Result<Verdict, Invalid> {
    check_question(model, formula, None)?;
    match certificate {
        Certificate::JointSchedule(schedule) => {
            is_true_for_ever(&schedule.steps, replay_joint(model, formula, schedule))
        }
        Certificate::Lowered { modes, proof } if proof.verdict() == Verdict::Sat => {
            let plain = plant::lowered(model, modes, formula, None)?;
            verify_plain(&plain.model, &plain.formula, proof)
        }
        _ if is_plain(model) => verify_plain(model, formula, certificate),
        Certificate::Refutation(proof) => plant::refute(model, formula, None, proof),
        _ => Err(Violation::WrongKind.at(Part::Plant)),
    }?;
    Ok(certificate.verdict())
}

fn verify_plain(
    model: &Model,
    formula: &Formula,
    certificate: &Certificate,
) -> Result<(), Invalid> {
    match certificate {
        Certificate::Witness(witness) => {
            witness::check(model, &Plan::new(model, formula), witness, Role::Run)
        }
        Certificate::Unrolled { rounds, witness } => {
            let stronger =
                unrolled(formula, *rounds).ok_or(Violation::TooManyRounds.at(Part::Choices))?;
            witness::check(model, &Plan::new(model, &stronger), witness, Role::Run)
        }
        Certificate::Path(path) => {
            let automaton = Automaton::new(model, formula, None, false);
            let residue = path::follow(&automaton, path, Role::Run)?.residue;
            residue.map_or(Ok(()), |(model, formula, witness)| {
                witness::check(&model, &Plan::new(&model, &formula), witness, Role::Run)
            })
        }
        Certificate::Refutation(proof) => refute_plain(model, formula, None, proof),
        Certificate::Schedule(schedule) => {
            is_true_for_ever(schedule, replay(model, formula, schedule))
        }
        Certificate::JointSchedule(_) | Certificate::Lowered { .. } => {
            Err(Violation::WrongKind.at(Part::Plant))
        }
    }
}

fn is_true_for_ever(
    schedule: &Schedule,
    replayed: Result<Replayed, BadSchedule>,
) -> Result<(), Invalid> {
    match replayed {
        // With no modes, even `true` is true of no run.
        Ok(_) if schedule.ending == Ending::Continues => Err(Violation::NoLoop),
        Ok(Replayed::True) => Ok(()),
        Ok(Replayed::False(failure)) => Err(Violation::ReplaysFalse(failure)),
        Ok(Replayed::Unknown(why)) => Err(Violation::ReplaysUnknown(why)),
        Err(why) => Err(Violation::BadSchedule(why)),
    }
    .map_err(|fault| fault.at(Part::Schedule))
}

/// No schedule satisfies the formula, or none does with a value that meets the bound.
fn refute_plain(
    model: &Model,
    formula: &Formula,
    of: Option<(&Objective, Bound)>,
    proof: &Refutation,
) -> Result<(), Invalid> {
    let plan = match (proof, of) {
        (Refutation::Invariant { invariant }, _) => {
            return invariant::check(model, formula, of, invariant);
        }
        (_, Some((objective, bound))) => Plan::bounded(model, formula, objective, bound),
        (_, None) => Plan::new(model, formula),
    };
    refutation::check(model, &plan, proof)
}

fn check_question(
    model: &Model,
    formula: &Formula,
    objective: Option<&Objective>,
) -> Result<(), Invalid> {
    check_indices(model, formula, objective).map_err(|why| Violation::BadIndex(why).at(Part::Model))
}

type Checked<T = ()> = Result<T, Violation>;

fn require(condition: bool, fault: Violation) -> Checked {
    if condition { Ok(()) } else { Err(fault) }
}

/// There must be a `noun` of this number among `count`.
fn exists(noun: &'static str, number: usize, count: usize) -> Checked {
    require(number < count, Violation::NoSuch(noun, number))
}
