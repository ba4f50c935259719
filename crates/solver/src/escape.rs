//! The closed forms for `G !Z`, `F G !Z` and `G F !Z`: if any schedule avoids `Z`, one mode alone does.

use modecheck_model::plan::{Escape, Plan};
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{Rational, ZoneId, index_vec};
use modecheck_planted::PlantedFault;

use crate::geometry::Geometry;

/// The times between which a mode's ray from the start is inside the rows seen so far.
#[derive(Clone, Default)]
struct Crossing {
    enters: Rational,
    leaves: Option<Rational>,
    /// How many rows the start violates and the ray later satisfies.
    mended_rows: usize,
}

/// A schedule of one mode that avoids the zone in this way, if there is one.
pub(crate) fn ray(geometry: &Geometry, plan: &Plan, how: Escape, zone: ZoneId) -> Option<Schedule> {
    let mut crossings = index_vec![Crossing::default(); geometry.mode_count()];
    let mut broken_rows = 0;
    for &row in &plan.zones[zone] {
        let slack = geometry.start_slack(row);
        broken_rows += usize::from(slack.is_negative());
        for (mode, rate) in geometry.rates(row) {
            let (crossing, time) = (&mut crossings[*mode], &slack / rate);
            if rate.is_positive() {
                crossing.leaves = crossing.leaves.take().into_iter().chain([time]).min();
            } else if slack.is_negative() {
                crossing.enters = crossing.enters.clone().max(time);
                crossing.mended_rows += 1;
            }
        }
    }
    let escapes = |crossing: &Crossing| {
        crossing.mended_rows < broken_rows
            || crossing.leaves.as_ref().is_some_and(|leaves| {
                how == Escape::InTheEnd
                    || *leaves < crossing.enters
                    || (PlantedFault::GrazingEscape.is_on() && *leaves == crossing.enters)
            })
    };
    let mode = crossings.iter().take(plan.real_modes).position(escapes)?;
    Some(Schedule {
        prefix: Vec::new(),
        ending: Ending::Loop(vec![Step::Run(mode, Rational::ONE)]),
    })
}
