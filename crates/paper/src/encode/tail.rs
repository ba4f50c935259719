//! The end of a linear formula, `G Z & G F goal & …` (the paper's sections IV-C to IV-E).

use modecheck_model::{Constraint, Rational, Relation, Vector};

use super::{Encoder, Point, renamed, sum};
use crate::horn::{Comparison, HornError};

impl Encoder<'_> {
    /// The formula for `G Z`: among the modes that can be used from `z`, some mix of positive
    /// duration brings no face of the zone closer.
    pub(super) fn stay(&mut self, zone: &[Constraint], z: &Point) -> Result<(), HornError> {
        let anywhere = self.point_in(&[])?;
        let usable = self.reach(zone, z, &anywhere)?;
        let deeper = self.point_in(zone)?;
        let mix = self.displace(z, &deeper)?;
        for row in zone.iter().flat_map(Constraint::rows) {
            let at = |point: &Point| renamed(&row.normal, |coordinate| point[coordinate]);
            self.require(at(&deeper).plus(&-&at(z)), Comparison::AtMost, 0)?;
        }
        self.support_within(&mix, &usable);
        self.require(sum(&mix).collect(), Comparison::AtLeast, 1)
    }

    /// The formula for `G Z & G F X & G F Y`: one real round through the goals, then a loop of
    /// positive duration between two limit points, which later rounds approach.
    ///
    /// A solution always gives a schedule. The converse needs goals that are bounded within `Z`.
    pub(super) fn two_goals(
        &mut self,
        zone: &[Constraint],
        x: &[Constraint],
        y: &[Constraint],
        z: &Point,
    ) -> Result<(), HornError> {
        let (x, y) = ([x, zone].concat(), [y, zone].concat());
        let settled = self.point_in(zone)?;
        let x_first = self.point_in(&x)?;
        let y_first = self.point_in(&y)?;
        let x_second = self.point_in(&x)?;
        let x_limit = self.point_in(&x)?;
        let y_limit = self.point_in(&y)?;

        self.reach(zone, z, &settled)?;
        let round = [
            self.reach(zone, &settled, &x_first)?,
            self.reach(zone, &x_first, &y_first)?,
            self.reach(zone, &y_first, &x_second)?,
        ];
        let to_limit = self.displace(&x_second, &x_limit)?;
        let there = self.displace(&x_limit, &y_limit)?;
        let back = self.displace(&y_limit, &x_limit)?;

        // The paper's chain of ↔ in θ_j says that all four are equivalent.
        for times in &round {
            self.same_support(times, &to_limit);
        }
        self.support_within(&there, &to_limit);
        self.support_within(&back, &to_limit);
        let duration = sum(there.iter().chain(&back)).collect();
        self.require(duration, Comparison::AtLeast, 1)
    }

    /// The lemma that reduces n goals to two: n copies of the system move independently, and
    /// alternate between each being in its own goal and all meeting at one point of the first.
    pub(super) fn many_goals(
        &mut self,
        zone: &[Constraint],
        goals: &[Vec<Constraint>],
        z: &Point,
    ) -> Result<(), HornError> {
        let (copies, dimension) = (goals.len(), self.dimension);
        let in_copy = |copy, vector: &Vector| renamed(vector, |index| copy * dimension + index);
        let (mut modes, mut all_kept, mut apart, mut together) = (vec![], vec![], vec![], vec![]);
        for (copy, goal) in goals.iter().enumerate() {
            let lift = |row: &Constraint| {
                Constraint::new(in_copy(copy, &row.terms), row.relation, row.bound.clone())
            };
            for vector in self.modes.iter().chain(zone.iter().map(|row| &row.terms)) {
                self.usage.store_row(vector)?;
            }
            modes.extend(self.modes.iter().map(|rates| in_copy(copy, rates)));
            all_kept.extend(zone.iter().map(lift));
            apart.extend(goal.iter().map(lift));
        }
        together.extend_from_slice(&goals[0]);
        for index in dimension..copies * dimension {
            let gap = vec![(index, Rational::ONE), (index % dimension, -Rational::ONE)];
            together.push(Constraint::new(gap.into(), Relation::Equal, 0));
        }

        let mut product = Encoder {
            horn: self.horn,
            usage: self.usage,
            dimension: copies * dimension,
            modes: &modes,
        };
        product.two_goals(&all_kept, &apart, &together, &z.repeat(copies))
    }
}
