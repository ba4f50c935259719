//! Linear programs over non-negative variables: the paper's reduction, and shapes that hurt
//! floating point.

mod classic;
mod planted;
mod program;

pub(super) use classic::{CYCLING, KLEE_MINTY, SCALED_CHAIN};
pub(super) use planted::{DEGENERATE, HUGE_BOUNDS, LP, NEAR_PARALLEL, RANGED, THIN};
