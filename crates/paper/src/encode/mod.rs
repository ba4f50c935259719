//! A semi-bounded linear formula as a convex semi-linear Horn formula (the paper's section IV).

mod reach;
mod tail;

use modecheck_model::{Constraint, Model, Rational, Relation, Vector};

use crate::atoms::Atoms;
use crate::horn::usage::Usage;
use crate::horn::{Comparison, Horn, HornError, LinearConstraint};
use crate::linear::LinearFormula;

/// The Horn variable of each coordinate.
type Point = Vec<usize>;
/// The Horn variable of each mode's time.
type Times = Vec<usize>;

/// Writes formulas about one system into a Horn formula. All variables are existential.
struct Encoder<'a> {
    horn: &'a mut Horn,
    usage: &'a mut Usage,
    dimension: usize,
    modes: &'a [Vector],
}

/// The theorem that semi-bounded linear formulas are in P: the Horn formula has a solution exactly
/// when some schedule from the start satisfies `linear`.
pub(crate) fn encode(
    model: &Model,
    atoms: &Atoms,
    linear: &LinearFormula,
    usage: &mut Usage,
) -> Result<Horn, HornError> {
    let zone = |props| atoms.zone(model, props);
    let modes = Vec::from_iter(model.modes.iter().map(|mode| mode.rates.clone()));
    let mut horn = Horn::new();
    let mut encoder = Encoder {
        horn: &mut horn,
        usage,
        dimension: model.vars.len(),
        modes: &modes,
    };

    let mut here = encoder.point_in(&zone(&linear.now))?;
    for (coordinate, &var) in here.iter().enumerate() {
        let value = model.start.get(coordinate).clone();
        encoder.require(Vector::unit(var), Comparison::Equal, value)?;
    }
    for step in &linear.steps {
        let next = encoder.point_in(&zone(&step.reached))?;
        encoder.reach(&zone(&step.kept), &here, &next)?;
        here = next;
    }
    let goals = Vec::from_iter(linear.goals.iter().map(zone));
    let kept = zone(&linear.always);
    match &goals[..] {
        [] => encoder.stay(&kept, &here)?,
        [only] => encoder.two_goals(&kept, only, only, &here)?,
        [first, second] => encoder.two_goals(&kept, first, second, &here)?,
        _ => encoder.many_goals(&kept, &goals, &here)?,
    }
    Ok(horn)
}

impl Encoder<'_> {
    fn require(
        &mut self,
        terms: Vector,
        comparison: Comparison,
        bound: impl Into<Rational>,
    ) -> Result<(), HornError> {
        self.usage.store_row(&terms)?;
        self.horn
            .require(LinearConstraint::new(terms, comparison, bound));
        Ok(())
    }

    /// `∃ point ∈ zone`
    fn point_in(&mut self, zone: &[Constraint]) -> Result<Point, HornError> {
        let point = Point::from_iter((0..self.dimension).map(|_| self.horn.real()));
        self.require_in(zone, &point)?;
        Ok(point)
    }

    /// `∃ times ≥ 0`
    fn times(&mut self) -> Times {
        let modes = self.modes.iter();
        modes.map(|_| self.horn.non_negative()).collect()
    }

    /// `point ∈ zone`
    fn require_in<'z>(
        &mut self,
        zone: impl IntoIterator<Item = &'z Constraint>,
        point: &Point,
    ) -> Result<(), HornError> {
        for constraint in zone {
            let comparison = match constraint.relation {
                Relation::AtMost => Comparison::AtMost,
                Relation::AtLeast => Comparison::AtLeast,
                Relation::Equal => Comparison::Equal,
            };
            let terms = renamed(&constraint.terms, |coordinate| point[coordinate]);
            self.require(terms, comparison, constraint.bound.clone())?;
        }
        Ok(())
    }

    /// `var = Σ terms`
    fn define(
        &mut self,
        var: usize,
        terms: impl IntoIterator<Item = (usize, Rational)>,
    ) -> Result<(), HornError> {
        let terms = terms.into_iter().chain([(var, -Rational::ONE)]);
        self.require(terms.collect(), Comparison::Equal, 0)
    }

    /// `supp smaller ⊆ supp larger`
    fn support_within(&mut self, smaller: &Times, larger: &Times) {
        for (&premise, &conclusion) in smaller.iter().zip(larger) {
            self.horn.require_implication(premise, conclusion);
        }
    }

    /// `supp first = supp second`
    fn same_support(&mut self, first: &Times, second: &Times) {
        self.support_within(first, second);
        self.support_within(second, first);
    }
}

fn renamed(vector: &Vector, rename: impl Fn(usize) -> usize) -> Vector {
    let entries = vector.into_iter();
    entries
        .map(|(index, value)| (rename(*index), value.clone()))
        .collect()
}

/// The terms of a plain sum of variables.
fn sum<'v>(vars: impl IntoIterator<Item = &'v usize>) -> impl Iterator<Item = (usize, Rational)> {
    vars.into_iter().map(|&var| (var, Rational::ONE))
}
