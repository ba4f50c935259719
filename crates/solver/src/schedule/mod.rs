//! From witnesses to schedules that a person can run.

mod leg;
mod spiral;

use modecheck_lp::Session;
use modecheck_model::certificate::{Leg, Tail, Witness};
use modecheck_model::plan::Plan;
use modecheck_model::schedule::{Ending, Schedule, Step, append};
use modecheck_model::{ModeId, ModeVector, Rational, RowId};

use crate::chain::{self, ChainResult, Effort};
use crate::geometry::Geometry;
use crate::route::{Route, Visits};
use leg::LegRows;

/// Turns legs into steps, one after another from the start.
pub(crate) struct Writer<'a> {
    geometry: &'a Geometry<'a>,
    point: Vec<Rational>,
    steps: Vec<Step>,
}

impl<'a> Writer<'a> {
    pub fn new(geometry: &'a Geometry<'a>) -> Self {
        Self {
            geometry,
            point: geometry.start().to_vec(),
            steps: Vec::new(),
        }
    }

    /// Runs a leg inside `zone`, and strictly inside the rows of `open`.
    pub fn cross(&mut self, leg: &Leg, zone: &[RowId], open: &[RowId]) {
        let steps = LegRows::new(self.geometry, zone, open, &leg.forward, &self.point).cross(leg);
        self.append(steps);
        self.pass(leg);
    }

    /// Moves the point by a leg that is no part of the schedule.
    pub fn pass(&mut self, leg: &Leg) {
        let effect = self.geometry.model.effect(&leg.times.cast());
        effect.add_to(&Rational::ONE, &mut self.point);
    }

    fn append(&mut self, steps: Vec<Step>) {
        steps.into_iter().for_each(|it| append(&mut self.steps, it));
    }

    /// The steps since the last call.
    pub fn take(&mut self) -> Vec<Step> {
        std::mem::take(&mut self.steps)
    }

    /// Ends by going on along a direction for ever.
    fn stay(mut self, order: &[ModeId], direction: &ModeVector, zone: &[RowId]) -> Schedule {
        let rows = LegRows::new(self.geometry, zone, &[], order, &self.point);
        let (lead_in, round) = rows.stay(order, direction);
        self.append(lead_in);
        Schedule {
            prefix: self.steps,
            ending: Ending::Loop(round),
        }
    }
}

/// Replaces a witness by one along the same route with a simpler schedule, if the budget lasts.
pub(crate) fn tidy(geometry: &Geometry, plan: &Plan, witness: &mut Witness, session: &Session) {
    let visits = match witness.tail {
        Tail::Spiral(_) => Visits::Any,
        Tail::Stay { .. } | Tail::Loop { .. } => Visits::Periodic,
    };
    let route = Route::of(witness);
    let (chain, goals) = route.chain(plan, visits);
    if let Ok(ChainResult::Holds(run)) = chain::decide(geometry, &chain, Effort::TidyRun, session) {
        *witness = route.witness(goals, visits, run);
    }
}

/// Of a witness that is not periodic, it lists the steps up to the horizon or further.
pub(crate) fn of_witness(
    geometry: &Geometry,
    plan: &Plan,
    witness: &Witness,
    horizon: &Rational,
) -> Schedule {
    let mut zones = Route::of(witness).zones(plan);
    let mut writer = Writer::new(geometry);
    for ((_, leg), zone) in witness.path.iter().zip(&mut zones) {
        writer.cross(leg, &zone, &[]);
    }
    // Set-up modes are not the model's. No zone restricts them, so none is inside a `repeat`.
    let is_set_up = |step: &Step| matches!(step, Step::Run(mode, _) if *mode >= plan.real_modes);
    writer.steps.retain(|step| !is_set_up(step));
    let zone = zones.next().unwrap_or_default();
    let mut cross = |legs: &[Leg]| {
        legs.iter().for_each(|leg| writer.cross(leg, &zone, &[]));
        writer.take()
    };
    match &witness.tail {
        Tail::Stay { order, direction } => writer.stay(order, direction, &zone),
        Tail::Loop { entry, legs } => Schedule {
            prefix: cross(std::slice::from_ref(entry)),
            ending: Ending::Loop(cross(legs)),
        },
        Tail::Spiral(spiral) => Schedule {
            prefix: cross(&spiral::first_rounds(spiral, horizon)),
            ending: Ending::Continues,
        },
    }
}
