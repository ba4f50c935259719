//! What an answer's own vectors show, with no LP solved.

use modecheck_model::Rational;

use super::{Breach, Judge, Judgement, largest, magnitude, sizes};
use crate::wrong_lp::claim::Claim;
use crate::wrong_lp::doubles::exact;
use crate::wrong_lp::exact::recession_cone;
use crate::wrong_lp::said::{PrintedEntries, Said};

impl Judge<'_> {
    /// The first vector that breaks the contract, beyond any tolerance, rounding and printing.
    pub fn false_vector(self, said: &Said) -> Option<Judgement> {
        let at_point = said.point.as_ref().map(|point| self.violation_at(point));
        (at_point.filter(Judgement::is_bug))
            .or_else(|| self.false_objective(said))
            .or_else(|| self.false_dual(said))
            .or_else(|| self.false_farkas(said.farkas.as_ref()?))
            .or_else(|| self.false_ray(said.ray.as_ref()?))
    }

    pub(super) fn false_objective(self, said: &Said) -> Option<Judgement> {
        let (value, point) = (said.value.as_ref()?, said.point.as_ref()?);
        let costs = &self.program.objective.terms;
        let at_point = point.value_of(costs);
        // The value may date from before the point was unscaled, or moved onto its bounds.
        let moved = exact(self.leeway.primal) * sizes(costs).sum::<Rational>();
        let round_off = exact(self.leeway.relative) * magnitude(costs, &point.values);
        let distance = (&value.value - at_point.value).abs();
        (distance > self.margin(value) + at_point.error + moved + round_off).then(|| {
            Judgement::of_breach(Claim::FalseObjective, distance.to_f64(), Breach::Objective)
        })
    }

    fn false_ray(self, ray: &PrintedEntries) -> Option<Judgement> {
        // A tolerance may hold for the ray as it is, or once its largest entry is 1.
        let length = largest(&ray.values).max(Rational::ONE);
        let cone = recession_cone(self.without_huge_bounds());
        let of_cone = Judge {
            program: &cone,
            ..self
        };
        let outside = of_cone.violation_at(&ray.scaled(&length.recip()));
        if outside.is_bug() {
            let violation = outside.violation * length.to_f64();
            return Some(Judgement {
                claim: Claim::FalseRay,
                violation,
                ..outside
            });
        }
        let costs = &self.program.objective.terms;
        let change = ray.value_of(costs);
        let round_off = exact(self.leeway.relative) * magnitude(costs, &ray.values);
        let least = &change.value - change.error - round_off - exact(self.leeway.dual) * length;
        (!least.is_negative()).then(|| {
            Judgement::of_breach(Claim::FalseRay, change.value.to_f64(), Breach::Objective)
        })
    }
}
