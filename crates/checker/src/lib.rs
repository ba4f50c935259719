//! Certificate checking and schedule replay, apart from any solver.
//!
//! [`verify`] judges a certificate by the rules of `docs/certificates.md`. [`replay`] evaluates a
//! formula on a schedule, and [`trace`] lists the zones that the schedule passes through.
//! [`verify_program`] judges the proof of a linear program's answer, and [`verify_script`] that of
//! a query of an SMT-LIB script.

mod columns;
mod evaluate;
mod program;
mod replay;
mod verify;

pub use evaluate::{NoValue, evaluate};
pub use program::{InvalidProof, verify_program};
pub use replay::{
    Arrival, BadSchedule, Cause, Failure, Missed, Replayed, Undecided, beginning, replay,
    replay_within,
};
pub use replay::{Letter, MAX_LETTERS, Trace, TraceEnd, settling, trace, value_of};
pub use replay::{least_dwell, replay_joint, replay_joint_within, value_of_joint, with_picks_in};
pub use verify::{Invalid, Part, Site, Violation, verify, verify_optimum, verify_script};
