//! Fitting an instance to a schedule, which then satisfies it.

mod joint;

use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{Constraint, Formula, FreshNames, Model, Rational, Relation, Vector};

use crate::build::range;
use crate::edit::{drop_unused_zones, names_in, without_window};
use crate::rng::Rng;
pub(crate) use joint::fit_to_joint_schedule;

/// The model must be plain.
pub(crate) fn fit_to_schedule(model: &mut Model, rng: &mut Rng) -> Schedule {
    let mut names = names_in(model);
    let modes = model.modes.len();
    let mut draw_steps = |most: usize| {
        let count = if modes == 0 { 0 } else { rng.count(1..=most) };
        Vec::from_iter((0..count).map(|_| (rng.below(modes), rng.integer(1..=2))))
    };
    let (prefix, mut round) = (draw_steps(3), draw_steps(2));
    let back = -&model.effect(&round.clone().into());
    round.push((model.add_mode(names.claim("back"), back), Rational::ONE));

    let mut corners = vec![model.start.clone()];
    for (index, (mode, time)) in prefix.iter().chain(&round).enumerate() {
        corners.push(corners[index].plus(&model.modes[*mode].rates.scaled(time)));
    }
    Fitter::new(model, rng, corners, prefix.len()).force_formula();
    lasso(prefix, round)
}

fn lasso(prefix: Vec<(usize, Rational)>, round: Vec<(usize, Rational)>) -> Schedule {
    let run = |(mode, time)| Step::Run(mode, time);
    Schedule {
        prefix: prefix.into_iter().map(run).collect(),
        ending: Ending::Loop(round.into_iter().map(run).collect()),
    }
}

/// The stretch of the run from one corner to another, both included.
type Stretch = (usize, usize);

struct Fitter<'a> {
    model: &'a mut Model,
    rng: &'a mut Rng,
    names: FreshNames,
    /// Where the run changes mode. The last corner is the one at `loop_start` again.
    corners: Vec<Vector>,
    loop_start: usize,
}

impl<'a> Fitter<'a> {
    fn new(
        model: &'a mut Model,
        rng: &'a mut Rng,
        corners: Vec<Vector>,
        loop_start: usize,
    ) -> Self {
        Self {
            names: names_in(model),
            model,
            rng,
            corners,
            loop_start,
        }
    }

    fn force_formula(mut self) {
        let mut formula = self.model.checks[0].formula.clone();
        self.force(&mut formula, true, (0, 0));
        self.model.checks[0].formula = formula;
        drop_unused_zones(self.model);
    }

    /// Changes the atoms of `formula` so that it has the truth value `value` all along `stretch`.
    fn force(&mut self, formula: &mut Formula, value: bool, stretch: Stretch) {
        let (from, to) = stretch;
        let last = self.corners.len() - 1;
        let for_ever = (from.min(self.loop_start), last);
        match (&mut *formula, value) {
            (Formula::True | Formula::False, true) => *formula = Formula::True,
            (Formula::True | Formula::False, false) => *formula = Formula::False,
            (Formula::Constraint(constraint), true) => {
                let widened = self.widened(constraint, stretch);
                *formula = Formula::all(widened.into_iter().map(Formula::Constraint));
            }
            (Formula::Constraint(constraint), false) => {
                *constraint = self.beyond(constraint.terms.clone(), stretch);
            }
            (Formula::Zone(zone), _) => *zone = self.fitted_zone(*zone, value, stretch),
            (Formula::Not(inner), _) => self.force(inner, !value, stretch),
            (Formula::And(parts), true) | (Formula::Or(parts), false) => {
                parts
                    .iter_mut()
                    .for_each(|part| self.force(part, value, stretch));
            }
            (Formula::And(parts), false) | (Formula::Or(parts), true) => {
                let chosen = self.rng.below(parts.len());
                self.force(&mut parts[chosen], value, stretch);
            }
            (Formula::Eventually(inner), true) | (Formula::Always(inner), false) => {
                let corner = self.rng.count(to.min(self.loop_start)..=last);
                self.force(inner, value, (corner, corner));
            }
            (Formula::Always(inner), true)
            | (Formula::Eventually(inner) | Formula::Until(_, inner), false) => {
                self.force(inner, value, for_ever);
            }
            // The schedule is not fitted to times, so a deadline becomes the plain operator.
            (
                Formula::EventuallyWithin(..)
                | Formula::AlwaysWithin(..)
                | Formula::UntilWithin(..),
                _,
            ) => {
                *formula = without_window(formula);
                self.force(formula, value, stretch);
            }
            (Formula::Until(kept, target), true) => {
                let corner = self.rng.count(to..=last);
                self.force(kept, true, (from, corner));
                self.force(target, true, (corner, corner));
            }
        }
    }

    /// A zone like `zone` that holds the whole stretch, or else none of it.
    fn fitted_zone(&mut self, zone: usize, holds: bool, stretch: Stretch) -> usize {
        let own = Vec::from_iter(self.model.constraints(zone).cloned());
        let fitted = if holds {
            Vec::from_iter(own.iter().flat_map(|each| self.widened(each, stretch)))
        } else {
            let normal = self.rng.sparse(self.model.vars.len(), 2, 2);
            [own.clone(), vec![self.beyond(normal, stretch)]].concat()
        };
        if fitted == own {
            return zone;
        }
        let name = self.names.claim(&self.model.zones[zone].name);
        self.model.add_zone(name, vec![], fitted)
    }

    /// The least and the greatest value of `terms` on the stretch, which are at its corners.
    fn extremes(&self, terms: &Vector, (from, to): Stretch) -> (Rational, Rational) {
        let mut values = Vec::from_iter(self.corners[from..=to].iter().map(|at| terms.dot(at)));
        values.sort();
        (values[0].clone(), values[to - from].clone())
    }

    fn widened(&self, constraint: &Constraint, stretch: Stretch) -> Vec<Constraint> {
        let (least, greatest) = self.extremes(&constraint.terms, stretch);
        widened(constraint, least, greatest)
    }

    /// A half-space that the stretch stays out of.
    fn beyond(&self, terms: Vector, stretch: Stretch) -> Constraint {
        let (_, greatest) = self.extremes(&terms, stretch);
        Constraint::new(terms, Relation::AtLeast, greatest + Rational::ONE)
    }
}

/// Constraints that allow what this one does, and these values of its terms.
fn widened(constraint: &Constraint, least: Rational, greatest: Rational) -> Vec<Constraint> {
    let (terms, bound) = (constraint.terms.clone(), &constraint.bound);
    let (low, high) = (least.min(bound.clone()), greatest.max(bound.clone()));
    match constraint.relation {
        Relation::AtMost => vec![Constraint::new(terms, Relation::AtMost, high)],
        Relation::AtLeast => vec![Constraint::new(terms, Relation::AtLeast, low)],
        Relation::Equal => range(terms, low, high),
    }
}
