//! What the modes do to half-spaces and polyhedra.

use std::borrow::Cow;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use modecheck_model::automaton::{Automaton, Literal};
use modecheck_model::{HalfSpace, IndexVec, ModeId, Rational, Row, RowId, Vector};
use rustc_hash::FxHashMap;

use super::polyhedron::Polyhedron;
use super::region::{System, simplify_from};
use super::work::{Work, Worked};
use crate::geometry::Geometry;
use crate::usability::{Usability, Way};

/// A polyhedron with this many faces more than a box has is too costly to sweep, so all are dropped.
const SPARE_FACES: usize = 150;

/// Some modes, and the variables that matter.
type ConeKey = (Vec<ModeId>, FixedBitSet);

pub(super) struct Motion<'a> {
    pub automaton: &'a Automaton,
    pub work: &'a Work<'a>,
    pub modes: Vec<ModeId>,
    geometry: Geometry<'a>,
    directions: RefCell<FxHashMap<ConeKey, Rc<[Vector]>>>,
}

impl<'a> Motion<'a> {
    pub fn new(
        automaton: &'a Automaton,
        opposites: &'a IndexVec<RowId, Option<RowId>>,
        work: &'a Work,
    ) -> Self {
        let geometry = Geometry::new(Cow::Borrowed(&automaton.system), &automaton.rows, opposites);
        Self {
            automaton,
            work,
            modes: geometry.modes().collect(),
            geometry,
            directions: RefCell::default(),
        }
    }

    pub fn dimension(&self) -> usize {
        self.automaton.system.vars.len()
    }

    /// How fast a mode uses up the slack of a row with this normal.
    pub fn rate(&self, normal: &Vector, mode: ModeId) -> Rational {
        normal.dot(self.geometry.velocity(mode))
    }

    /// Whether a half-space has slack at an instant, if it holds just after that instant, or going
    /// backward just before it, while one of these modes runs.
    pub fn keeps_slack(&self, half: &HalfSpace, modes: &[ModeId], way: Way) -> bool {
        modes
            .iter()
            .all(|&mode| match self.rate(&half.row.normal, mode) {
                rate if rate.is_zero() => half.strict,
                rate => way.pushes(&rate),
            })
    }

    /// The points at which an interval inside the polyhedron can end, in one of these modes.
    pub fn arrival(&self, shape: &Polyhedron, modes: &[ModeId]) -> Polyhedron {
        let mut ends = shape.clone();
        for face in &mut ends.faces {
            face.strict = self.keeps_slack(face, modes, Way::Backward);
        }
        ends
    }

    /// The points at which an interval inside the literal can begin, in one of these modes.
    pub fn departure(&self, literal: Literal, modes: &[ModeId]) -> HalfSpace {
        let mut half = self.automaton.half_space(literal);
        half.strict = self.keeps_slack(&half, modes, Way::Forward);
        half
    }

    /// The modes that can run inside the polyhedron's affine hull.
    pub fn parallel_to(&self, shape: &Polyhedron) -> Vec<ModeId> {
        let keeps = |mode, equation: &Rc<Row>| self.rate(&equation.normal, mode).is_zero();
        let is_parallel =
            |&mode: &ModeId| shape.equations.iter().flatten().all(|it| keeps(mode, it));
        self.modes.iter().copied().filter(is_parallel).collect()
    }

    /// Whether some mode pushes against the row and another pulls away, so that it can forbid an order.
    pub fn is_contested(&self, row: RowId) -> bool {
        let has = |sign| (self.geometry.rates(row).into_iter()).any(|it| it.1.sign() == sign);
        has(Ordering::Greater) && has(Ordering::Less)
    }

    /// The modes that become usable from the polyhedron's points inside a cell, in increasing order.
    pub fn usable(&self, from: &Polyhedron, cell: &[Literal]) -> Vec<ModeId> {
        let rows = cell.iter().map(|literal| literal.row);
        let mut tight =
            Vec::from_iter(rows.filter(|&row| from.is_tight(&self.automaton.rows[row])));
        tight.dedup();
        let mut usable = Usability::of_all(&self.geometry, &tight).order;
        usable.sort_unstable();
        usable
    }

    /// A mode's velocity in the variables that matter.
    pub fn velocity(&self, mode: ModeId, live: &FixedBitSet) -> Vector {
        let rates = self.geometry.velocity(mode).into_iter();
        rates.filter(|(var, _)| live[*var]).cloned().collect()
    }

    /// Adds the rays along a direction to a polyhedron that is not empty. Unless it must stay exact,
    /// it loses its faces if they become too many.
    pub fn sweep(&self, shape: &mut Polyhedron, direction: &Vector, is_exact: bool) -> Worked {
        let faces = shape.faces.len();
        if !is_exact && faces > 2 * shape.equations.len() + SPARE_FACES {
            shape.faces.clear();
        }
        self.work
            .spend(shape.size() * (2 + shape.faces.len() / 4))?;
        let kept = shape.sweep(direction);
        simplify_from(shape, kept, self.work)
    }

    /// Lets a variable take any value.
    pub fn forget(&self, shape: &mut Polyhedron, var: usize, is_exact: bool) -> Worked {
        let ways = [Vector::unit(var), -&Vector::unit(var)];
        ways.iter()
            .try_for_each(|way| self.sweep(shape, way, is_exact))
    }

    /// Few directions that span the cone of the modes. Its lines come first, since they take faces away.
    pub fn directions(&self, modes: &[ModeId], live: &FixedBitSet) -> Worked<Rc<[Vector]>> {
        let key = (modes.to_vec(), live.clone());
        if let Some(known) = self.directions.borrow().get(&key) {
            return Ok(known.clone());
        }
        let mut rays = Vec::from_iter(modes.iter().map(|&mode| self.velocity(mode, live)));
        for index in (0..rays.len()).rev() {
            let ray = rays.remove(index);
            if !self.is_spanned(&ray, &rays)? {
                rays.insert(index, ray);
            }
        }
        let (mut lines, mut others) = (Vec::new(), Vec::new());
        for ray in &rays {
            match self.is_spanned(&-ray, &rays)? {
                true if lines.contains(ray) => {}
                true => lines.extend([ray.clone(), -ray]),
                false => others.push(ray.clone()),
            }
        }
        let directions: Rc<[Vector]> = lines.into_iter().chain(others).collect();
        self.directions.borrow_mut().insert(key, directions.clone());
        Ok(directions)
    }

    /// By Farkas's lemma a vector lies in a cone if no normal separates them.
    fn is_spanned(&self, vector: &Vector, rays: &[Vector]) -> Worked<bool> {
        let not_above = |ray: &Vector| HalfSpace::from((ray.clone(), Rational::ZERO, false));
        let mut normals = System::new(&Vec::from_iter(rays.iter().map(not_above)), self.work);
        Ok(normals.refute_with(&not_above(vector).negated())?.is_some())
    }

    /// Whether some mix of the modes uses up no slack of rows with these normals.
    pub fn has_drift<'v>(
        &self,
        modes: &[ModeId],
        normals: impl Iterator<Item = &'v Vector>,
    ) -> Worked<bool> {
        let at_most_zero = |terms: Vector, strict| HalfSpace::from((terms, Rational::ZERO, strict));
        let over_modes = |factor: &dyn Fn(ModeId) -> Rational| {
            Vector::from_iter(modes.iter().map(|&mode| (mode.index(), factor(mode))))
        };
        let signs = modes.iter().map(|mode| -&Vector::unit(mode.index()));
        let rows = normals.map(|normal| over_modes(&|mode| self.rate(normal, mode)));
        let halves = Vec::from_iter(signs.chain(rows).map(|it| at_most_zero(it, false)));
        let some_time = at_most_zero(over_modes(&|_| -Rational::ONE), true);
        Ok(System::new(&halves, self.work)
            .refute_with(&some_time)?
            .is_none())
    }
}
