//! The closed forms for `G !Z`, `F G !Z` and `G F !Z`: if any schedule will do, a single mode will.

use modecheck_model::Rational;
use modecheck_model::plan::{Escape, Plan};
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_planted::Fault;

use crate::geometry::Geometry;

/// When a mode's ray from the start is inside the rows seen so far.
#[derive(Clone, Default)]
struct Passage {
    enters: Rational,
    leaves: Option<Rational>,
    /// How many of the rows that the start breaks the ray gets inside of.
    mended_rows: usize,
}

pub(crate) fn ray(geometry: &Geometry, plan: &Plan, how: Escape, zone: usize) -> Option<Schedule> {
    let mut passages = vec![Passage::default(); geometry.modes()];
    let mut broken_rows = 0;
    for &row in &plan.zones[zone] {
        let slack = geometry.start_slack(row);
        broken_rows += usize::from(slack.is_negative());
        for (mode, rate) in geometry.rates(row) {
            let (passage, crossing) = (&mut passages[*mode], &slack / rate);
            if rate.is_positive() {
                passage.leaves = passage.leaves.take().into_iter().chain([crossing]).min();
            } else if slack.is_negative() {
                passage.enters = passage.enters.clone().max(crossing);
                passage.mended_rows += 1;
            }
        }
    }
    let escapes = |passage: &Passage| {
        passage.mended_rows < broken_rows
            || passage.leaves.as_ref().is_some_and(|leaves| {
                how == Escape::InTheEnd
                    || *leaves < passage.enters
                    || (Fault::GrazingEscape.is_on() && *leaves == passage.enters)
            })
    };
    let mode = passages[..plan.real_modes].iter().position(escapes)?;
    Some(Schedule {
        prefix: Vec::new(),
        ending: Ending::Loop(vec![Step::Run(mode, Rational::ONE)]),
    })
}
