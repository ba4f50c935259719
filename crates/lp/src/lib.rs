//! One interface to exact and floating-point linear programming.
//!
//! An [`Lp`] is incremental: add rows, change bounds, and solve again from the last basis.
//!
//! ```
//! use modecheck_lp::{Backend, Bounds, Lp, Optimum, Session};
//!
//! let session = Session::new(Backend::Exact, &Default::default());
//! let mut lp = Lp::new(&session);
//! let x = lp.add_var(Bounds::at_least(0));
//! let triple = lp.add_row([(x, 3.into())], Bounds::at_most(1));
//! let Ok(Optimum::Attained { value, .. }) = lp.maximize(&[(x, 1.into())]) else { panic!() };
//! assert_eq!(value.to_string(), "1/3");
//!
//! lp.set_bounds(triple, Bounds::at_most(-1));
//! assert!(!lp.solve().unwrap().is_feasible());
//! ```

mod accumulator;
mod audit;
mod certified;
mod crash;
mod dense;
mod exact;
mod float_lp;
mod lifting;
mod lp;
mod outcome;
mod session;
mod sparse_lp;
mod tableau;
mod trusted;

pub use dense::{Contradiction, DenseLp};
pub use float_lp::{Call, FloatColumn, FloatLp, FloatRow, Reply, Start};
pub use lp::Lp;
pub use modecheck_budget::Budget;
pub use modecheck_rational::Bounds;
pub use outcome::{Feasibility, Infeasibility, LpError, Mistake, Optimum, Terms};
pub use session::{Backend, Session};
pub use sparse_lp::Var;
pub use tableau::{Limit, Mended, Side, Tableau};
pub use trusted::{solve_cold, solve_to_status};
