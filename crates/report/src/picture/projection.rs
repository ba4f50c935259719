//! The projection of a zone on a plane, by linear programming.

use std::collections::{HashMap, HashSet};

use modecheck_lp::{Bounds, Lp, LpError, Optimum, Session, Var};
use modecheck_model::{Constraint, Rational, Relation};

use super::axes::Axis;
use super::geometry::{Point, edges, hull, is_beyond, outward};
use super::region::Region;
use super::scale::Scale;

/// Right, up, left and down, each as an axis and a sign.
const AXIS_DIRECTIONS: [(usize, i64); 4] = [(0, 1), (1, 1), (0, -1), (1, -1)];

/// What a constraint allows its sum to be.
pub(super) fn bounds_of(constraint: &Constraint) -> Bounds {
    let bound = constraint.bound.clone();
    match constraint.relation {
        Relation::AtMost => Bounds::at_most(bound),
        Relation::AtLeast => Bounds::at_least(bound),
        Relation::Equal => Bounds::exactly(bound),
    }
}

pub(super) struct Projection<'s> {
    lp: Lp<'s>,
    plane: [Var; 2],
}

impl<'s> Projection<'s> {
    pub fn new(session: &'s Session, region: &Region, axes: [Axis; 2]) -> Result<Self, LpError> {
        session.check_time()?;
        let mut lp = Lp::new(session);
        let plane = axes.map(|_| lp.add_var(Bounds::FREE));
        let mut columns = HashMap::new();
        for (axis, column) in axes.into_iter().zip(plane) {
            if let Axis::Var(var) = axis {
                columns.insert(var, column);
            }
        }
        for constraint in &region.constraints {
            let mut terms = Vec::new();
            for (var, factor) in &constraint.terms {
                let free = || lp.add_var(Bounds::FREE);
                terms.push((*columns.entry(*var).or_insert_with(free), factor.clone()));
            }
            lp.add_row(terms, bounds_of(constraint));
        }
        Ok(Self { lp, plane })
    }

    /// Coordinates that the view should hold, each with its axis: the zone's finite extremes, and
    /// its nearest point to `start`, so that even an unbounded zone shows some of its border.
    /// An empty zone has none.
    pub fn landmarks(&mut self, start: &Point) -> Result<Vec<(usize, Rational)>, LpError> {
        let mut landmarks = Vec::new();
        let distance = self.lp.add_var(Bounds::at_least(0));
        for (axis, sign) in AXIS_DIRECTIONS {
            let outwards = (self.plane[axis], Rational::from(sign));
            let extreme = self.furthest(std::slice::from_ref(&outwards))?;
            landmarks.extend(extreme.map(|point| (axis, point[axis].clone())));
            let bound = Bounds::at_most(&start[axis] * &outwards.1);
            self.lp
                .add_row([outwards, (distance, -Rational::ONE)], bound);
        }
        let nearest = self.furthest(&[(distance, -Rational::ONE)])?;
        landmarks.extend(nearest.into_iter().flatten().enumerate());
        Ok(landmarks)
    }

    /// The corners of the part that is in view. Each edge is pushed outwards until none moves.
    pub fn polygon(&mut self, view: &[Scale; 2]) -> Result<Vec<Point>, LpError> {
        for (column, scale) in self.plane.into_iter().zip(view) {
            let bounds = Bounds::between(scale.low.clone(), scale.high.clone());
            self.lp.set_bounds(column, bounds);
        }
        let (mut corners, mut found) = (Vec::new(), Vec::new());
        for (axis, sign) in AXIS_DIRECTIONS {
            found.extend(self.furthest(&[(self.plane[axis], sign.into())])?);
        }
        let mut tried = HashSet::new();
        while !found.is_empty() {
            corners.append(&mut found);
            corners = hull(corners);
            for (a, b) in edges(&corners).filter(|&(a, b)| tried.insert([a.clone(), b.clone()])) {
                let objective = Vec::from_iter(self.plane.into_iter().zip(outward(a, b)));
                let furthest = self.furthest(&objective)?;
                found.extend(furthest.filter(|point| is_beyond(a, b, point)));
            }
        }
        Ok(corners)
    }

    fn furthest(&mut self, objective: &[(Var, Rational)]) -> Result<Option<Point>, LpError> {
        let is_attained = matches!(self.lp.maximize(objective)?, Optimum::Attained { .. });
        Ok(is_attained.then(|| self.plane.map(|column| self.lp.value(column))))
    }
}
