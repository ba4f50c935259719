//! Linear programs over non-negative variables: the paper's reduction, and shapes that hurt
//! floating point.

mod classic;
mod planted_lp;
mod random_rows;

pub(super) use classic::{CYCLING, KLEE_MINTY, SCALED_CHAIN};
pub(super) use random_rows::{DEGENERATE, HUGE_BOUNDS, LP, NEAR_PARALLEL, RANGED, THIN};
