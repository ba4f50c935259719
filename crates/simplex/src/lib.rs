//! The revised simplex method in doubles. Nothing here is trusted: it proposes a basis, and the LP
//! layer solves that basis in rationals.
//!
//! ```
//! use modecheck_simplex::{Control, Outcome, Range, Simplex};
//!
//! let mut simplex = Simplex::default();
//! let x = simplex.add_var(Range::new(0.0, f64::INFINITY));
//! simplex.add_row([(x as u32, 4.0)], Range::new(-1.0, 1.0));
//! let control = Control { budget: &Default::default(), on_pivot: &|_| {} };
//! assert_eq!(simplex.minimize(&[-1.0, 0.0], control), Ok(Outcome::Solved));
//! assert_eq!(simplex.value(x), 0.25);
//! ```

mod basis;
mod cold;
mod dual;
mod lu;
mod matrix;
mod presolve;
mod primal;
mod ratio_test;
mod scaling;
mod shortlist;
mod simplex;
mod strategy;
mod terms;

pub use scaling::{Effort, extend_units, typical_size};
pub use simplex::Simplex;
pub use terms::{BasisStatus, Control, Outcome, Progress, Range, Timeout};
