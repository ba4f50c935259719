//! Seeded changes to an instance whose effect on the verdict is known.
//!
//! They test a solver against itself: its verdicts before and after must fit the [`Effect`].
//!
//! ```
//! use modecheck_generators::{generate, transform::{Effect, Transform}};
//!
//! let model = generate("heating", 1, &[]).unwrap();
//! let moved = Transform::Coordinates.apply(&model, 5).unwrap();
//! assert_eq!(Transform::Coordinates.effect(), Effect::KeepsVerdict);
//! assert_eq!(moved.checks[0].expect, model.checks[0].expect);
//! ```

mod geometry;
mod listing;
mod monotone;
mod order;
mod padding;
mod product;

use modecheck_model::plant::is_plain;
use modecheck_model::schedule::JointSchedule;
use modecheck_model::{Model, Verdict};
use thiserror::Error;

use crate::Key;
use crate::edit::forget_free_values;
use crate::key::items;
use crate::params::Params;
use crate::plant::{fit_to_joint_schedule, fit_to_schedule};
use crate::rng::Rng;
pub use product::product;

/// Declares [`Transform`] from a table of each variant's name, [`Effect`] and function.
macro_rules! transforms {
    ($($(#[$doc:meta])* $variant:ident = $name:literal, $effect:ident, $function:expr;)*) => {
        /// A way to change an instance.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Transform {
            $($(#[$doc])* $variant,)*
        }

        const NAMES: &[&str] = &[$($name),*];
        const EFFECTS: &[Effect] = &[$(Effect::$effect),*];
        const FUNCTIONS: &[fn(&mut Model, &mut Rng)] = &[$($function),*];

        impl Transform {
            /// Every transformation.
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}

transforms! {
    /// Reorders variables, modes, zones, constraints and the operands of `&` and `|`.
    Permute = "permute", KeepsVerdict, order::permute;
    /// Gives every variable, mode, component and zone a meaningless name.
    Rename = "rename", KeepsVerdict, order::rename;
    /// Multiplies each constraint and, unless there are deadlines or components, each mode by a factor of its own.
    Rescale = "rescale", KeepsVerdict, geometry::rescale;
    /// Changes the unit of time, by up to 2⁴⁰ either way.
    Retime = "retime", KeepsVerdict, geometry::retime;
    /// Scales, shears and shifts the variables.
    Coordinates = "coordinates", KeepsVerdict, geometry::change_coordinates;
    /// Adds rows that their zones already imply.
    ImpliedRows = "implied-rows", KeepsVerdict, padding::add_implied_rows;
    /// Adds positive multiples of modes, or plain copies if there are deadlines or components.
    CopyModes = "copy-modes", KeepsVerdict, padding::copy_modes;
    /// Adds modes that a new conjunct `G (spoilt <= 0)` forbids.
    ForbiddenModes = "forbidden-modes", KeepsVerdict, padding::add_forbidden_modes;
    /// Takes the [`product`] with a small satisfiable instance.
    Product = "product", KeepsVerdict, product::with_satisfiable;
    /// Replaces the formula by one that it implies.
    Weaken = "weaken", KeepsSat, |model, rng| monotone::shift(model, true, rng);
    /// Replaces the formula by one that implies it.
    Strengthen = "strengthen", KeepsUnsat, |model, rng| monotone::shift(model, false, rng);
    /// Moves the zones' faces until a random schedule satisfies the formula; see [`plant`].
    Plant = "plant", MakesSat, |model, rng| drop(fit(model, rng));
    /// Replaces components and limits by a mode for each joint mode, unless those are too many.
    JointModes = "joint-modes", KeepsOptimum, |model, _| listing::list_joint_modes(model);
}

/// What the verdict before a transformation says about the verdict after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// They are the same.
    KeepsVerdict,
    /// They are the same, and so are the optima.
    KeepsOptimum,
    /// `sat` stays `sat`.
    KeepsSat,
    /// `unsat` stays `unsat`.
    KeepsUnsat,
    /// The result is `sat`, whatever came before.
    MakesSat,
}

impl Effect {
    /// The verdict afterwards, where it follows from the one before.
    pub fn carry(self, before: Option<Verdict>) -> Option<Verdict> {
        match self {
            Self::KeepsVerdict | Self::KeepsOptimum => before,
            Self::KeepsSat => before.filter(|&verdict| verdict == Verdict::Sat),
            Self::KeepsUnsat => before.filter(|&verdict| verdict == Verdict::Unsat),
            Self::MakesSat => Some(Verdict::Sat),
        }
    }
}

/// A model that is not a single instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("a transformation needs a model with one check, and this one has {checks}")]
pub struct NotOneCheck {
    /// How many checks it has.
    pub checks: usize,
}

fn require_one_check(model: &Model) -> Result<(), NotOneCheck> {
    match model.checks.len() {
        1 => Ok(()),
        checks => Err(NotOneCheck { checks }),
    }
}

fn one_check_without_objective(model: &Model) -> Result<Model, NotOneCheck> {
    require_one_check(model)?;
    let mut model = model.clone();
    model.checks[0].objective = None;
    Ok(model)
}

impl Transform {
    /// Those that can change a model with no components and no limits.
    pub const FOR_PLAIN_MODELS: &[Self] = Self::ALL.split_at(Self::JointModes as usize).0;

    /// What the key `disguise` calls it.
    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    /// The transformation of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|each| each.name() == name)
    }

    /// What it does to the verdict.
    pub fn effect(self) -> Effect {
        EFFECTS[self as usize]
    }

    /// The changed instance, with the `expect` that follows from the old one. It has no
    /// objective unless the optimum is [kept](Effect::KeepsOptimum).
    pub fn apply(self, model: &Model, seed: u64) -> Result<Model, NotOneCheck> {
        let mut changed = one_check_without_objective(model)?;
        self.rewrite(&mut changed, &mut Rng::new(seed, self.name()));
        if self.effect() == Effect::KeepsOptimum {
            changed.checks[0].objective = model.checks[0].objective.clone();
        }
        Ok(changed)
    }

    pub(crate) fn rewrite(self, model: &mut Model, rng: &mut Rng) {
        let expect = self.effect().carry(model.checks[0].expect);
        FUNCTIONS[self as usize](model, rng);
        model.checks[0].expect = expect;
    }
}

/// A `sat` instance with the same shape of formula, and a schedule that satisfies it.
///
/// The schedule is random, and one new mode closes its loop. Faces move just far enough, so the
/// schedule tends to touch them.
pub fn plant(model: &Model, seed: u64) -> Result<(Model, JointSchedule), NotOneCheck> {
    let mut model = one_check_without_objective(model)?;
    let schedule = fit(&mut model, &mut Rng::new(seed, Transform::Plant.name()));
    model.checks[0].expect = Some(Verdict::Sat);
    Ok((model, schedule))
}

fn fit(model: &mut Model, rng: &mut Rng) -> JointSchedule {
    if is_plain(model) {
        let schedule = fit_to_schedule(model, rng);
        return JointSchedule::of(model, schedule);
    }
    let schedule = fit_to_joint_schedule(model, rng);
    forget_free_values(model);
    schedule
}

/// The key that all families share. Small instances keep the shape of their formula.
pub(crate) const DISGUISE: Key = Key::list(
    "disguise",
    NAMES,
    "transformations to apply to the instance, from left to right",
)
.small(0..=Transform::CopyModes as usize);

pub(crate) fn disguise(mut model: Model, seed: u64, params: &Params) -> Model {
    let mut rng = Rng::new(seed, DISGUISE.name);
    for transform in items(params.word(&DISGUISE)).filter_map(Transform::named) {
        transform.rewrite(&mut model, &mut rng);
    }
    model
}
