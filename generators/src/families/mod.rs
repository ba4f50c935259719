//! The families, one module each.

mod building;
mod cvp;
mod heating;
mod inhibitor;
mod job_shop;
mod linear_program;
mod maze;
mod metric;
mod plant;
mod programs;
mod random;
mod script;
mod subset_sum;
mod three_sat;
mod timed_tour;
mod tour;

use crate::Family;

pub(crate) const ALL: &[Family] = &[
    subset_sum::FAMILY,
    cvp::FAMILY,
    programs::LP,
    random::FAMILY,
    heating::FAMILY,
    building::FAMILY,
    plant::FAMILY,
    inhibitor::FAMILY,
    maze::FAMILY,
    three_sat::FAMILY,
    job_shop::FAMILY,
    tour::FAMILY,
    timed_tour::FAMILY,
    metric::FAMILY,
    programs::NEAR_PARALLEL,
    programs::THIN,
    programs::HUGE_BOUNDS,
    programs::SCALED_CHAIN,
    programs::RANGED,
    programs::DEGENERATE,
    programs::CYCLING,
    programs::KLEE_MINTY,
    linear_program::FAMILY,
    script::FAMILY,
];
