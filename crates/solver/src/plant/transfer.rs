//! A witness of the relaxation as one of the plain question over its joint modes, with no further LP.
//!
//! The two plans number their choices and waypoints alike, and the split times have the same effect. Only
//! the usability of the joint modes is in doubt, so the result counts once the checker has taken it.

use modecheck_lp::Session;
use modecheck_model::certificate::{Leg, Tail, Witness};
use modecheck_model::plan::Plan;
use modecheck_model::plant::Lowered;
use modecheck_model::schedule::JointSchedule;
use modecheck_model::{ModeId, Rational, RowId};

use super::relaxed::{Relaxer, Split};
use crate::geometry::Geometry;
use crate::route::Route;
use crate::schedule;
use crate::usability::{Usability, Way};

/// Tidying decides the chain again, which is too slow with more times than this.
const MAX_TIDIED: usize = 3000;

pub(super) struct Transfer<'a> {
    plain: &'a Lowered,
    plan: &'a Plan,
    geometry: Geometry<'a>,
    pub witness: Witness,
}

impl<'a> Transfer<'a> {
    /// `None` if some joint mode is not usable where it must be, or the plan does not say all.
    pub fn new(
        relaxer: &Relaxer,
        plain: &'a Lowered,
        plan: &'a Plan,
        split: Split,
    ) -> Option<Self> {
        let Split { mut witness, times } = split;
        if !plan.is_by_waypoints() || matches!(witness.tail, Tail::Spiral(_)) {
            return None;
        }
        let geometry = Geometry::of_plan(&plain.model, plan);
        // The modes of the set-up and of the plan follow the ticks in one, and the joint modes in the other.
        let (first, count) = (relaxer.relaxation.tick() + 2, geometry.mode_count());
        for (vector, joint) in witness.times_mut().into_iter().zip(times) {
            let further = vector.entries().iter().filter_map(|(mode, time)| {
                let mode = mode.index().checked_sub(first)? + plain.real_modes();
                (mode < count).then(|| (ModeId::new(mode), time.clone()))
            });
            *vector = joint.cast().plus(&further.collect());
        }
        let mut zones = Route::of(&witness).zones(plan);
        let mut walk = Walk {
            geometry: &geometry,
            point: geometry.start().to_vec(),
        };
        for ((_, leg), zone) in witness.path.iter_mut().zip(&mut zones) {
            walk.order(leg, &zone)?;
        }
        let zone = zones.next().unwrap_or_default();
        match &mut witness.tail {
            Tail::Stay { order, direction } => {
                // Any multiple will do, and the shares themselves are the shortest fractions.
                *direction = direction.scaled(&direction.total().recip());
                let usability = Usability::of_all(&geometry, &walk.tight(&zone));
                *order = usability.leading_to(direction.support());
            }
            Tail::Loop { entry, legs } => {
                (std::iter::once(entry).chain(legs)).try_for_each(|leg| walk.order(leg, &zone))?;
            }
            Tail::Spiral(_) => return None,
        }
        Some(Self {
            plain,
            plan,
            geometry,
            witness,
        })
    }

    /// With `may_change`, any witness along the same route will do.
    pub fn schedule(mut self, may_change: bool, session: &Session) -> JointSchedule {
        let legs = self.witness.times_mut().len();
        if may_change && legs > 1 && legs * self.geometry.mode_count() <= MAX_TIDIED {
            schedule::tidy(&self.geometry, self.plan, &mut self.witness, session);
        }
        (self.plain).raise(&schedule::of_witness(
            &self.geometry,
            self.plan,
            &self.witness,
            &Rational::ZERO,
        ))
    }
}

struct Walk<'a> {
    geometry: &'a Geometry<'a>,
    point: Vec<Rational>,
}

impl Walk<'_> {
    fn tight(&self, zone: &[RowId]) -> Vec<RowId> {
        let rows = zone.iter().copied();
        Vec::from_iter(rows.filter(|&row| self.geometry.rows[row].slack(&self.point).is_zero()))
    }

    /// Goes along a leg, and fills in its orders.
    fn order(&mut self, leg: &mut Leg, zone: &[RowId]) -> Option<()> {
        let usable = |this: &Self, way| {
            let order =
                Usability::new(this.geometry, &this.tight(zone), way, leg.times.support()).order;
            (order.len() == leg.times.entries().len()).then_some(order)
        };
        leg.forward = usable(self, Way::Forward)?;
        let effect = self.geometry.model.effect(&leg.times.cast());
        effect.add_to(&Rational::ONE, &mut self.point);
        leg.backward = usable(self, Way::Backward)?;
        Some(())
    }
}
