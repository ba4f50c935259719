//! LTL model checking for constant-rate multi-mode systems.
//!
//! Build or parse a [`Model`], [`decide`] a formula, and [`verify`] the certificate with a checker
//! that has none of the solver's search or LP code. The two share the model, the arithmetic, and
//! the rewriting of a formula to a plan. [`replay`] does not use that rewriting, and so can catch
//! its faults.
//!
//! ```
//! use modecheck::{Constraint, Formula, Model, Options, Relation, Vector, Verdict};
//!
//! let mut model = Model::default();
//! let x = model.add_var("x");
//! model.add_mode("up", Vector::unit(x));
//! let low = model.add_zone("low", vec![], vec![Constraint::on(x, Relation::AtMost, 5)]);
//! let stay_low = Formula::Zone(low).always();
//!
//! let answer = modecheck::decide(&model, &stay_low, &Options::default())?;
//! assert_eq!(answer.verdict(), Some(Verdict::Unsat));
//!
//! let certificate = answer.certificate.expect("the default back end proves its verdicts");
//! assert_eq!(modecheck::verify(&model, &stay_low, &certificate)?, Verdict::Unsat);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A model can also be text, and a `sat` can come with a schedule to [`replay`]:
//!
//! ```
//! use modecheck::{Options, Replayed};
//!
//! let model = modecheck::parse_model(
//!     "vars x
//!      mode up: x' = 1
//!      mode down: x' = -2
//!      check G (0 <= x <= 1) & G F (x = 1)",
//! )?;
//! let formula = &model.checks[0].formula;
//! let mut options = Options::default();
//! options.schedule = true;
//!
//! let schedule = modecheck::decide(&model, formula, &options)?.schedule.expect("it is sat");
//! assert_eq!(modecheck::replay(&model, formula, &schedule)?, Replayed::True);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cli;

use std::path::Path;

pub use modecheck_budget::{CancelToken, Counters};
pub use modecheck_checker::{BadSchedule, Invalid, Replayed, replay, replay_joint};
pub use modecheck_engine::{Answer, Between, DecideError, Options, Outcome, decide, minimize};
pub use modecheck_engine::{Backend, UnknownBackend};
pub use modecheck_engine::{Certificate, CertificateError, verify, verify_optimum};
pub use modecheck_formats::{ReadError, ReadOptions, parse_formula, parse_model, read_model};
pub use modecheck_formats::{ReadWarning, parse_schedule, show_schedule};
pub use modecheck_formats::{parse_joint_schedule, show_joint_schedule};
pub use modecheck_model::OptimalValue;
pub use modecheck_model::schedule::{Ending, JointSchedule, Schedule, Step};
pub use modecheck_model::{BadIndex, Measure, Objective, Optimum, Rational, Vector, Verdict};
pub use modecheck_model::{Check, Constraint, Formula, Mode, Model, Relation, Window, Zone};

#[doc(hidden)]
pub use crate::cli::run_command_line;

/// [`read_model`], and the places that other programs read differently.
pub fn read_model_with_warnings(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<(Model, Vec<ReadWarning>), ReadError> {
    let input = modecheck_formats::read_input(path, options)?;
    Ok((input.model, input.warnings))
}

/// Two constructions of "Verifying linear temporal specifications of constant-rate multi-mode
/// systems" that are of use by themselves.
pub mod paper {
    pub use modecheck_paper::{Automaton, AutomatonError, PathScheme, Transition, horn};
}
