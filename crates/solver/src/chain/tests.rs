//! The work that large chains take, counted in pivots.

use modecheck_budget::Budget;
use modecheck_lp::{Backend, Session};
use modecheck_model::certificate::Certificate;
use modecheck_model::plan::Plan;
use modecheck_model::{Model, Verdict};

use super::{ChainResult, Effort, decide};
use crate::geometry::Geometry;
use crate::route::{Route, Visits};

/// Whether the waypoints can be visited in the order in which they are written, and the pivots.
fn in_written_order(model: &Model) -> (bool, u64) {
    let formula = &model.checks[0].formula;
    let plan = Plan::new(model, formula);
    let route = Route {
        choices: Vec::new(),
        waypoints: plan.parents.indices().skip(1).collect(),
    };
    let (chain, goals) = route.chain(&plan, Visits::Periodic);
    let session = Session::new(Backend::Certified, &Budget::default());
    let geometry = Geometry::of_plan(model, &plan);
    let ChainResult::Holds(run) = decide(&geometry, &chain, Effort::Verdict, &session).unwrap()
    else {
        return (false, session.pivots());
    };
    let witness = Certificate::Witness(route.witness(goals, Visits::Periodic, run));
    let verdict = modecheck_checker::verify(model, formula, &witness);
    assert_eq!(verdict, Ok(Verdict::Sat));
    (true, session.pivots())
}

#[test]
fn a_long_zig_zag_against_the_clock_needs_few_pivots() {
    const LEGS: i64 = 1000;
    for (deadline, can_be_met) in [(LEGS * LEGS, true), (LEGS * LEGS - 1, false)] {
        let visit = |leg: i64| format!("F ((x = {}) & (t <= {deadline}))", leg * (leg % 2 * 2 - 1));
        let visits = Vec::from_iter((1..=LEGS).map(visit)).join(" & ");
        let modes = "mode up: x' = 1, t' = 1\nmode down: x' = -1, t' = 1";
        let model = modecheck_formats::parse_model(&format!("vars x, t\n{modes}\ncheck {visits}"));
        let (holds, pivots) = in_written_order(&model.unwrap());
        assert_eq!(holds, can_be_met);
        assert!(pivots < 10, "{pivots}");
    }
}

#[test]
fn legs_of_reversible_modes_need_few_pivots() {
    for disguise in ["none", "permute,rescale"] {
        let params = format!("rooms=60 goals=20 answer=sat disguise={disguise}");
        let (holds, pivots) =
            in_written_order(&modecheck_generators::instance("heating", 1, &params));
        // Otherwise each room takes a pivot in each leg.
        assert!(holds && pivots < 60 * 20 / 2, "{disguise}: {pivots}");
    }
}
