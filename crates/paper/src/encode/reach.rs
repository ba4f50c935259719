//! Reachability inside a zone (the paper's section IV-B).

use std::collections::BTreeSet;

use modecheck_model::{Constraint, Rational};

use super::{Encoder, Point, Times, sum};
use crate::horn::HornError;

impl Encoder<'_> {
    /// `φ_Z(from, λ, to)`: some schedule with the times `λ`, which are returned, leads from `from`
    /// to `to` inside the zone. That is so when `λ` has the right effect, and its modes can all be
    /// used forwards from `from` and backwards into `to`.
    pub(super) fn reach(
        &mut self,
        zone: &[Constraint],
        from: &Point,
        to: &Point,
    ) -> Result<Times, HornError> {
        let times = self.displace(from, to)?;
        // `θ` always holds if the zone is the whole space.
        if !zone.is_empty() {
            self.theta(zone, from, &times)?;

            let before = self.point_in(&[])?;
            let end = self.theta(zone, &before, &times)?;
            for (&end, to) in end.iter().zip(to) {
                self.define(end, sum([to]))?;
            }
        }
        Ok(times)
    }

    /// `ψ(from, λ, to)`: `to = from + M·λ`, with no zone to stay in. Returns `λ`.
    pub(super) fn displace(&mut self, from: &Point, to: &Point) -> Result<Times, HornError> {
        let times = self.times();
        let mut sums = Vec::from_iter(sum(from).map(|term| vec![term]));
        for (rates, &time) in self.modes.iter().zip(&times) {
            for (coordinate, rate) in rates {
                sums[*coordinate].push((time, rate.clone()));
            }
        }
        for (&to, terms) in to.iter().zip(sums) {
            self.define(to, terms)?;
        }
        Ok(times)
    }

    /// `θ_Z(from, support, end)`: some schedule from `from` stays in the zone and uses just the
    /// modes that are positive in `support`. Returns its `end`.
    ///
    /// The schedule has n rounds of all n modes, so the modes can start in any order. A coordinate
    /// that a step does not move keeps its variable, and is not checked again.
    fn theta(
        &mut self,
        zone: &[Constraint],
        from: &Point,
        support: &Times,
    ) -> Result<Point, HornError> {
        let modes = self.modes;
        self.usage.store_theta(modes.len())?;
        let mut mentions = vec![Vec::new(); self.dimension];
        for (index, constraint) in zone.iter().enumerate() {
            for coordinate in constraint.terms.support() {
                mentions[coordinate].push(index);
            }
        }

        let mut point = from.clone();
        self.require_in(zone, &point)?;
        let mut uses = vec![Vec::new(); modes.len()];
        for _round in modes {
            for (rates, uses) in modes.iter().zip(&mut uses) {
                let time = self.horn.non_negative();
                uses.push(time);
                let mut affected = BTreeSet::<usize>::new();
                for (coordinate, rate) in rates {
                    let moved = self.horn.real();
                    let before = std::mem::replace(&mut point[*coordinate], moved);
                    self.define(moved, [(before, Rational::ONE), (time, rate.clone())])?;
                    affected.extend(&mentions[*coordinate]);
                }
                self.require_in(affected.iter().map(|&index| &zone[index]), &point)?;
            }
        }

        let totals = self.times();
        for (&total, uses) in totals.iter().zip(&uses) {
            self.define(total, sum(uses))?;
        }
        self.same_support(support, &totals);
        Ok(point)
    }
}
