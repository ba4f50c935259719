//! Certificate checking and schedule replay, apart from any solver.
//!
//! [`verify`] judges a certificate by the rules of `docs/certificates.md`. [`replay`] evaluates a
//! formula on a schedule, and [`trace`] lists the zones that the schedule passes through.

mod columns;
mod replay;
mod verify;

pub use replay::{
    BadSchedule, Cause, Failure, Replayed, Undecided, beginning, replay, replay_within,
};
pub use replay::{Letter, MAX_LETTERS, Trace, TraceEnd, trace};
pub use verify::{Invalid, Part, Site, Violation, verify, verify_optimum};
