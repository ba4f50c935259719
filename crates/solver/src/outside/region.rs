//! The questions about polyhedra that may need an LP.

use modecheck_lp::{Bounds, Lp, Var};
use modecheck_model::{Rational, Row};
use rustc_hash::FxHashMap;

use super::polyhedron::{Half, Polyhedron, normalized};
use super::work::{Stop, Work};

/// The work of a call to an LP solver, apart from the size of the LP.
const CALL: usize = 200;

/// A polyhedron that is not empty, and whose equations give its affine hull.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub shape: Polyhedron,
    /// A point at which no face is tight.
    pub sample: Vec<Rational>,
}

impl Region {
    pub fn new(mut shape: Polyhedron, work: &Work) -> Result<Option<Self>, Stop> {
        loop {
            work.spend(shape.size())?;
            if is_box(&shape) {
                let middle = middle_of_box(&shape);
                return Ok(Some(Self::around(shape, middle)));
            }
            let mut cone = Cone::new(&shape, work);
            (0..shape.faces.len()).for_each(|face| cone.keep(face, true));
            if cone.is_feasible()? {
                let inner = cone.point(shape.equations.len());
                return Ok(Some(Self::around(shape, inner)));
            }
            (shape.faces.iter().enumerate()).for_each(|(face, half)| cone.keep(face, half.strict));
            if !cone.is_feasible()? {
                return Ok(None);
            }
            let mut tight = None;
            for (face, half) in shape.faces.iter().enumerate() {
                cone.keep(face, true);
                if !half.strict && !cone.is_feasible()? {
                    tight = Some(half.row.clone());
                    break;
                }
            }
            if !shape.flatten(&tight.ok_or(crate::SolveError::Inconsistent)?) {
                return Ok(None);
            }
        }
    }

    /// Completes the values of the variables that have no equation, the others being 0.
    fn around(shape: Polyhedron, mut sample: Vec<Rational>) -> Self {
        for (var, equation) in shape.equations.iter().enumerate() {
            if let Some(equation) = equation {
                sample[var] = equation.slack(&sample);
            }
        }
        Self { shape, sample }
    }

    pub fn meet(&self, other: &Polyhedron, work: &Work) -> Result<Option<Self>, Stop> {
        if other.is_everything() {
            return Ok(Some(self.clone()));
        }
        work.spend(other.size() / 2)?;
        match self.shape.meet(other) {
            Some(both) => Self::new(both, work),
            None => Ok(None),
        }
    }

    /// Whether all of it lies in a half-space.
    pub fn entails(&self, row: &Row, strict: bool, work: &Work) -> Result<bool, Stop> {
        work.spend(2)?;
        let reduced = Half::new(self.shape.reduce(row), strict);
        if !reduced.admits(&reduced.row.slack(&self.sample)) {
            return Ok(false);
        }
        let Some(wanted) = normalized(&reduced.row).map(|row| Half::new(row, strict)) else {
            return Ok(true);
        };
        let implies = |face: &Half| face.row.normal == wanted.row.normal && face.is_within(&wanted);
        if self.shape.faces.iter().any(implies) {
            return Ok(true);
        }
        let mut beyond = self.shape.clone();
        work.spend(beyond.size())?;
        Ok(!beyond.cut(&row.opposite(), !strict)
            || (!is_box(&beyond) && !Cone::new(&beyond, work).is_feasible()?))
    }

    pub fn is_inside(&self, outer: &Polyhedron, work: &Work) -> Result<bool, Stop> {
        work.spend(1)?;
        let mut equations = outer.equations.iter().flatten();
        if !outer.contains(&self.sample) || !equations.all(|row| self.shape.is_tight(row)) {
            return Ok(false);
        }
        work.spend(outer.size())?;
        for face in &outer.faces {
            if !self.entails(&face.row, face.strict, work)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Takes out the faces that the others imply.
pub(super) fn simplify(shape: &mut Polyhedron, work: &Work) -> Result<(), Stop> {
    if is_box(shape) || shape.faces.len() <= 2 {
        return Ok(());
    }
    let mut cone = Cone::new(shape, work);
    for (face, half) in std::mem::take(&mut shape.faces).into_iter().enumerate() {
        let violated = Bounds::at_least(i32::from(!half.strict));
        cone.lp.set_bounds(cone.faces[face], violated);
        if cone.is_feasible()? {
            cone.keep(face, half.strict);
            shape.faces.push(half);
        } else {
            cone.lp.set_bounds(cone.faces[face], Bounds::FREE);
        }
    }
    Ok(())
}

/// A box needs no LP: [`Polyhedron::cut`] finds out by itself whether it is empty.
fn is_box(shape: &Polyhedron) -> bool {
    (shape.faces.iter()).all(|face| face.row.normal.entries().len() == 1)
}

fn middle_of_box(shape: &Polyhedron) -> Vec<Rational> {
    let mut middle = vec![Rational::ZERO; shape.equations.len()];
    let mut first_ends = FxHashMap::default();
    for face in &shape.faces {
        let (var, sign) = &face.row.normal.entries()[0];
        let end = &face.row.bound * sign;
        middle[*var] = match first_ends.insert(*var, end.clone()) {
            Some(other) => (end + other) / Rational::from(2),
            None => end - sign,
        };
    }
    middle
}

/// The faces with their constants times a scale of at least 1, so that "some slack" is "a slack of 1".
struct Cone<'w> {
    lp: Lp<'w>,
    work: &'w Work<'w>,
    scale: Var,
    columns: FxHashMap<usize, Var>,
    faces: Vec<Var>,
}

impl<'w> Cone<'w> {
    fn new(shape: &Polyhedron, work: &'w Work) -> Self {
        let mut lp = Lp::new(work.session);
        let scale = lp.add_var(Bounds::at_least(1));
        let (mut columns, mut faces) = (FxHashMap::default(), Vec::new());
        for Half { row, strict } in &shape.faces {
            let mut terms = vec![(scale, -&row.bound)];
            for (var, factor) in &row.normal {
                let column = columns.entry(*var);
                let column = column.or_insert_with(|| lp.add_var(Bounds::FREE));
                terms.push((*column, factor.clone()));
            }
            faces.push(lp.add_row(terms, Bounds::at_most(-i32::from(*strict))));
        }
        Self {
            lp,
            work,
            scale,
            columns,
            faces,
        }
    }

    fn keep(&mut self, face: usize, strictly: bool) {
        let bounds = Bounds::at_most(-i32::from(strictly));
        self.lp.set_bounds(self.faces[face], bounds);
    }

    fn is_feasible(&mut self) -> Result<bool, Stop> {
        let width = self.columns.len() + 1;
        self.work.spend(CALL + self.faces.len() * width * 8)?;
        Ok(self.lp.solve()?.is_feasible())
    }

    fn point(&self, dimension: usize) -> Vec<Rational> {
        let mut point = vec![Rational::ZERO; dimension];
        let scale = self.lp.value(self.scale).max(Rational::ONE);
        for (&var, &column) in &self.columns {
            point[var] = self.lp.value(column) / &scale;
        }
        point
    }
}
