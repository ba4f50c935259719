//! Where a move can lead from a region.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::rc::Rc;

use modecheck_lp::{Bounds, Lp, Terms};
use modecheck_model::{ModeId, Rational, RowId, Vector};
use rustc_hash::FxHashMap;

use super::cells::Cell;
use super::polyhedron::Polyhedron;
use super::region::{Region, simplify};
use super::tableau::{Move, Passage};
use super::work::{Stop, Work};
use crate::geometry::Geometry;
use crate::usability::Usability;

/// A polyhedron with this many faces more than a box has is too costly to sweep, so all are dropped.
const SPARE_FACES: usize = 24;

/// A region that holds every point at which a leg with these modes can end.
pub(super) struct Image {
    pub modes: Rc<[ModeId]>,
    pub region: Region,
    /// Whether it is known to hold no other point.
    pub is_exact: bool,
}

pub(super) struct Mover<'a> {
    geometry: &'a Geometry<'a>,
    work: &'a Work<'a>,
    directions: FxHashMap<Vec<ModeId>, Rc<[Vector]>>,
}

impl<'a> Mover<'a> {
    pub fn new(geometry: &'a Geometry, work: &'a Work) -> Self {
        Self {
            geometry,
            work,
            directions: FxHashMap::default(),
        }
    }

    /// The part of a region from which the move can begin.
    pub fn entry(&self, from: &Region, step: &Move) -> Result<Option<Region>, Stop> {
        let first = shape_of(&step.cell, step.passage == Passage::Enter);
        match from.meet(&first, self.work)? {
            Some(inside) if !step.start.shape().is_everything() => {
                inside.meet(step.start.shape(), self.work)
            }
            inside => Ok(inside),
        }
    }

    pub fn images(&mut self, entry: &Region, step: &Move) -> Result<Vec<Image>, Stop> {
        let (cell, work) = (&*step.cell, self.work);
        work.spend(cell.closed.len() + self.geometry.mode_count())?;
        let is_tight = |&row: &RowId| entry.shape.is_tight(&self.geometry.rows[row]);
        let tight = Vec::from_iter(cell.closed.iter().copied().filter(is_tight));
        let usable = Usability::of_all(self.geometry, &tight);
        let alone = |crosses: fn(&Rational) -> bool| {
            let rates = || cell.strict.iter().map(|&row| self.geometry.rates(row));
            let modes = usable.order.iter().copied();
            let modes = modes.filter(|&mode| rates().any(|rates| crosses(rates.get(mode))));
            Vec::from_iter(modes.map(|mode| vec![mode]))
        };
        let choices = match step.passage {
            Passage::Within if usable.order.is_empty() => Vec::new(),
            Passage::Within => vec![usable.order.clone()],
            Passage::Enter if entry.is_inside(cell.shape(), work)? => Vec::new(),
            Passage::Enter => alone(Rational::is_negative),
            Passage::Leave => alone(Rational::is_positive),
        };
        let last = shape_of(cell, step.passage == Passage::Leave);
        let mut images = Vec::new();
        for modes in choices {
            images.extend(self.image(entry, modes, cell, &last)?);
        }
        Ok(images)
    }

    fn image(
        &mut self,
        entry: &Region,
        mut modes: Vec<ModeId>,
        cell: &Cell,
        last: &Polyhedron,
    ) -> Result<Option<Image>, Stop> {
        modes.sort_unstable();
        let (mut shape, mut is_exact) = (entry.shape.clone(), true);
        for direction in self.directions(&modes)?.iter() {
            let faces = shape.faces.len();
            if !shape.sweep(direction) || faces > 2 * shape.equations.len() + SPARE_FACES {
                shape.faces.clear();
                is_exact = false;
            }
            self.work.spend(2 * shape.size())?;
            if shape.faces.len() > faces + 1 {
                simplify(&mut shape, self.work)?;
            }
        }
        self.work.spend(last.size())?;
        let Some(shape) = shape.meet(last) else {
            return Ok(None);
        };
        let Some(region) = Region::new(shape, self.work)? else {
            return Ok(None);
        };
        // Only a row that some modes push against and others pull away from can forbid an order.
        for &row in &cell.closed {
            let rates = self.geometry.rates(row);
            let has = |sign: fn(&Rational) -> bool| modes.iter().any(|&mode| sign(rates.get(mode)));
            if is_exact && has(Rational::is_positive) && has(Rational::is_negative) {
                is_exact = region.entails(&self.geometry.rows[row], true, self.work)?;
            }
        }
        Ok(Some(Image {
            modes: modes.into(),
            region,
            is_exact,
        }))
    }

    /// Directions that span the cone of the modes. Its lines come first, since they take faces away.
    fn directions(&mut self, modes: &[ModeId]) -> Result<Rc<[Vector]>, Stop> {
        if !self.directions.contains_key(modes) {
            let rates = modes.iter().map(|&mode| self.geometry.velocity(mode));
            let (lines, rays) = lines_and_rays(rates.collect(), self.work)?;
            let both_ways = lines.into_iter().flat_map(|line| [line.clone(), -line]);
            let directions = both_ways.chain(rays.into_iter().cloned()).collect();
            self.directions.insert(modes.to_vec(), directions);
        }
        Ok(self.directions[modes].clone())
    }
}

fn shape_of(cell: &Cell, with_boundary: bool) -> Cow<'_, Polyhedron> {
    match with_boundary {
        true => Cow::Owned(cell.shape().closure()),
        false => Cow::Borrowed(cell.shape()),
    }
}

/// The vectors that a mix of the others can undo, and the rest.
fn lines_and_rays<'v>(
    vectors: Vec<&'v Vector>,
    work: &Work,
) -> Result<(Vec<&'v Vector>, Vec<&'v Vector>), Stop> {
    let mut lp = Lp::new(work.session);
    let (mut lines, mut rays) = (Vec::new(), Vec::new());
    let mut sums: BTreeMap<usize, Terms> = BTreeMap::new();
    let mut size = 0;
    for vector in vectors {
        let time = lp.add_var(Bounds::at_least(0));
        for (var, rate) in vector {
            sums.entry(*var).or_default().push((time, rate.clone()));
            size += 2;
        }
        rays.push((time, vector));
    }
    for terms in sums.into_values() {
        lp.add_row(terms, Bounds::exactly(0));
    }
    while lines.len() + rays.len() > 1 && !rays.is_empty() {
        work.spend(size)?;
        let total = rays.iter().map(|&(time, _)| (time, Rational::ONE));
        lp.add_row(total, Bounds::at_least(1));
        let before = rays.len();
        if lp.solve()?.is_feasible() {
            let undone = rays.extract_if(.., |(time, _)| lp.value(*time).is_positive());
            lines.extend(undone.map(|(_, vector)| vector));
        }
        if rays.len() == before {
            break;
        }
    }
    Ok((lines, rays.into_iter().map(|(_, vector)| vector).collect()))
}
