//! The last changes to a draft, which take its optimum away.

use modecheck_model::{Bounds, Rational, Vector};

use super::Draft;
use super::edit::{scaled, set_entry, shift};

impl Draft<'_> {
    /// A gap that no tolerance covers, beside numbers of these sizes.
    fn margin<'a>(&mut self, beside: impl Iterator<Item = &'a Rational>) -> Rational {
        let largest = beside.map(Rational::abs).max().unwrap_or_default();
        self.rng.integer(1..=3) + (largest / Rational::from(10)).floor()
    }

    /// Clears the way for a direction that lowers the objective, and returns it. The point stays
    /// feasible.
    pub fn plant_ray(&mut self) -> Vector {
        let length = self.rng.count(1..=4);
        let support = self.rng.distinct(length, self.point.len());
        // Its first entry is ±1, so that the entries of that column can cancel any others.
        let (pivot, sign) = (support[0], self.rng.nonzero(1));
        let others = support[1..].iter().map(|at| (*at, self.rng.nonzero(2)));
        let ray = Vector::from_iter(others.chain([(pivot, sign.clone())]));
        for (column, rate) in &ray {
            *end_towards(&mut self.program.columns[*column].bounds, rate) = None;
        }
        for row in &mut self.program.rows {
            let rate = row.terms.dot(&ray);
            if rate.is_zero() || end_towards(&mut row.bounds, &rate).is_none() {
                continue;
            }
            if length > 1 && self.rng.chance(2, 3) {
                let change = -rate * &sign;
                shift(&mut row.bounds, &(&change * &self.point[pivot]));
                row.terms = row.terms.plus(&Vector::unit(pivot).scaled(&change));
            } else {
                *end_towards(&mut row.bounds, &rate) = None;
                let behind = end_towards(&mut row.bounds, &-rate);
                behind.get_or_insert_with(|| row.terms.dot_dense(&self.point));
            }
        }
        let mut costs = std::mem::take(&mut self.program.objective.terms);
        let gain = self.margin(ray.support().map(|column| costs.get(column)));
        let cost = costs.get(pivot) - (costs.dot(&ray) + gain) * sign;
        set_entry(&mut costs, pivot, cost);
        self.program.objective.terms = costs;
        ray
    }

    /// Adds a row that contradicts a combination of a few rows and bounds, and does not block `ray`.
    pub fn plant_contradiction(&mut self, ray: &Vector) {
        let rows = self
            .program
            .rows
            .iter()
            .map(|row| (row.terms.clone(), &row.bounds));
        let columns = self.program.columns.iter().enumerate();
        let columns = columns.map(|(at, column)| (Vector::unit(at), &column.bounds));
        let mut known = Vec::from_iter(rows.chain(columns));
        known.retain(|(terms, bounds)| **bounds != Bounds::FREE && terms.dot(ray).is_zero());
        let (count, mut sum, mut sides) = (self.rng.count(1..=5), Vector::default(), Vec::new());
        for at in self.rng.distinct(count, known.len()) {
            let (terms, bounds) = &known[at];
            let mut factor = self.numbers.factor(terms, self.rng);
            if scaled(bounds, &factor).lower.is_none() {
                factor = -factor;
            }
            sum = sum.plus(&terms.scaled(&factor));
            sides.extend(scaled(bounds, &factor).lower);
        }
        let margin = self.margin(sides.iter().chain(sum.into_iter().map(|(_, a)| a)));
        let side = sides.into_iter().sum::<Rational>() - margin;
        let bounds = match self.rng.below(6) {
            0 => Bounds::exactly(side),
            1 => Bounds::between(&side - self.step(), side),
            _ => Bounds::at_most(side),
        };
        let sign = self.rng.nonzero(1);
        self.push_row(sum.scaled(&sign), scaled(&bounds, &sign), Rational::ZERO);
    }
}

/// The end that a value meets if it changes at this rate.
pub(super) fn end_towards<'a>(bounds: &'a mut Bounds, rate: &Rational) -> &'a mut Option<Rational> {
    match rate.is_positive() {
        true => &mut bounds.upper,
        false => &mut bounds.lower,
    }
}
