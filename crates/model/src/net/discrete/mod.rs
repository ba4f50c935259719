//! The paper's encoding of nets with inhibitor arcs, which keeps their token semantics.
//!
//! Firing `t` takes three modes, `t.request`, `t` and `t.release`, which move a unit through the
//! variables `t.a`, `t.b` and `t.c`. Each has a zone, and in the union of these zones a mode that has
//! begun must run for a whole unit of time before any other can.
//!
//! The paper puts the zero tests on a zone that lies inside another, so that the union ignores them.
//! Here they are on the zone of `t.request`.

mod bounded;
mod firing;
mod steps;
mod until;

use thiserror::Error;

use modecheck_planted::PlantedFault;

use super::Net;
use super::draft::{NetModel, transfer};
use crate::{Check, Formula, Model, Rational};

/// The most zones that [`Form::UntilOnly`] takes. Its formula then has 3,281 atoms.
pub const MAX_UNTIL_ZONES: usize = 8;

/// Which zones and operators the question is put in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// `(Z₁ | … | Zₙ) U target`
    #[default]
    Unbounded,
    /// The same with bounded zones: the run first chooses a scale for the tokens.
    Bounded,
    /// `G (Z₁ | … | Zₙ)` with bounded zones: time runs out anywhere but in a target.
    AlwaysOr,
    /// The bounded form with `U` as its only operator.
    UntilOnly,
}

/// How to encode a net.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The form of the question.
    pub form: Form,
    /// Puts the tests where the paper prints them, so that they have no effect.
    pub as_printed: bool,
}

/// A net that has no encoding.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum EncodeError {
    /// An initial amount is negative or a fraction.
    #[error("place `{place}` starts with {amount}, which is not a number of tokens")]
    InitialAmount {
        /// The place.
        place: String,
        /// The amount.
        amount: Rational,
    },
    /// An arc's weight is negative or a fraction.
    #[error(
        "the arc between `{transition}` and `{place}` weighs {weight}, which is not a number of tokens"
    )]
    Weight {
        /// The transition.
        transition: String,
        /// The place.
        place: String,
        /// The weight.
        weight: Rational,
    },
    /// [`Form::UntilOnly`] would be too large.
    #[error(
        "with `U` alone, {zones} zones make a formula of {} atoms; the limit is {MAX_UNTIL_ZONES} zones, which is two transitions",
        until::size(*zones)
    )]
    TooManyZones {
        /// The number of zones.
        zones: usize,
    },
}

/// A model whose one check is `sat` exactly when the net, firing whole tokens, can meet a target.
pub fn encode(net: &Net) -> Result<Model, EncodeError> {
    encode_with(net, Options::default())
}

/// Like [`encode`], in any form.
pub fn encode_with(net: &Net, options: Options) -> Result<Model, EncodeError> {
    let mut draft = NetModel::default();
    let machine = steps::lower(net, options.form, &mut draft)?;
    let as_printed = options.as_printed || PlantedFault::InhibitorAsPrinted.is_on();
    let mut zones = firing::encode(machine, as_printed, &mut draft);
    if options.form != Form::Unbounded {
        bounded::scale_down(&mut zones, &mut draft);
    }
    if options.form == Form::AlwaysOr {
        bounded::idle_in_targets(&zones, &mut draft);
    }
    let atoms = |zones: &[usize]| Vec::from_iter(zones.iter().copied().map(Formula::Zone));
    let (path, targets) = (atoms(&zones.path), atoms(&zones.targets));
    let formula = match options.form {
        Form::Unbounded | Form::Bounded => Formula::any(path).until(Formula::any(targets)),
        Form::AlwaysOr => Formula::any([path, targets].concat()).always(),
        Form::UntilOnly if path.len() > MAX_UNTIL_ZONES => {
            return Err(EncodeError::TooManyZones { zones: path.len() });
        }
        Form::UntilOnly => until::any_until(&path, Formula::any(targets)),
    };
    draft.model.checks.push(Check::new(formula));
    Ok(draft.model)
}

/// The zones that the formula speaks of.
struct FormulaZones {
    /// The zone that all the others include.
    marking: usize,
    /// The run stays in their union.
    path: Vec<usize>,
    targets: Vec<usize>,
}
