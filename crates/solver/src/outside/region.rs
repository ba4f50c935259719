//! The questions about polyhedra that may need an LP.

use modecheck_lp::{Contradiction, DenseLp};
use modecheck_model::automaton::Automaton;
use modecheck_model::{HalfSpace, Rational, Row, Vector};

use super::polyhedron::{Polyhedron, is_within};
use super::work::{Work, Worked};

/// Up to this many faces are simplified in one pass.
const FEW_FACES: usize = 16;

/// An LP over half-spaces, whose work is counted.
pub(super) struct System<'w> {
    lp: DenseLp<'w>,
    work: &'w Work<'w>,
}

impl<'w> System<'w> {
    pub fn new(halves: &[HalfSpace], work: &'w Work) -> Self {
        let mut system = Self::with_unit_of(halves, work);
        halves.iter().for_each(|half| system.push(half));
        system
    }

    /// One with no rows yet, in which the bounds of these are integers.
    fn with_unit_of(halves: &[HalfSpace], work: &'w Work) -> Self {
        let unit = Rational::common_denominator(halves.iter().map(|it| &it.row.bound));
        let lp = DenseLp::new(work.session, unit);
        Self { lp, work }
    }

    pub fn push(&mut self, half: &HalfSpace) {
        (self.lp).push(half.row.normal.entries(), &half.row.bound, half.strict);
    }

    pub fn pop(&mut self) {
        self.lp.pop();
    }

    pub fn refute(&mut self) -> Worked<Option<Contradiction>> {
        (self.work).count_pivots(4 + self.lp.size() / 4, || self.lp.solve())
    }

    /// Shows that no point of it meets one more half-space, which has the next number.
    pub fn refute_with(&mut self, half: &HalfSpace) -> Worked<Option<Contradiction>> {
        self.push(half);
        let contradiction = self.refute();
        self.lp.pop();
        contradiction
    }

    /// After `refute` found a point: the infimum of a sum, unless that is −∞.
    fn minimize(&mut self, terms: &Vector) -> Worked<Option<Rational>> {
        (self.work).count_pivots(4 + self.lp.size() / 2, || self.lp.minimize(terms.entries()))
    }
}

/// A polyhedron that is not empty, and whose equations give its affine hull.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub shape: Polyhedron,
    /// A point at which no face is tight.
    pub sample: Vec<Rational>,
}

impl Region {
    pub fn new(mut shape: Polyhedron, work: &Work) -> Worked<Option<Self>> {
        loop {
            work.spend(shape.size())?;
            if is_box(&shape) {
                let middle = middle_of_box(&shape);
                return Ok(Some(Self::around(shape, middle)));
            }
            let mut system = System::new(&shape.faces, work);
            (0..shape.faces.len()).for_each(|face| system.lp.set(face, Some(true)));
            let Some(sum) = system.refute()? else {
                let mut inner = vec![Rational::ZERO; shape.equations.len()];
                (system.lp.point()).for_each(|(var, value)| inner[var] = value);
                return Ok(Some(Self::around(shape, inner)));
            };
            // The slacks of these faces add up to a constant that is not positive.
            let faces = || {
                sum.iter()
                    .map(|(face, factor)| (&shape.faces[*face], factor))
            };
            let constant: Rational = faces().map(|(face, it)| &face.row.bound * it).sum();
            if constant.is_negative() || faces().any(|(face, _)| face.strict) {
                return Ok(None);
            }
            let tight = Vec::from_iter(faces().map(|(face, _)| face.row.clone()));
            if !tight.iter().all(|row| shape.flatten(row)) {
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

    pub fn everything(dimension: usize) -> Self {
        Self::around(Polyhedron::everything(dimension), vec![0.into(); dimension])
    }

    /// The point at time 0, with any countdown.
    pub fn start(automaton: &Automaton) -> Self {
        let mut start = Self::everything(automaton.system.vars.len());
        let has_point = (automaton.start().iter()).all(|it| start.shape.flatten(&it.row));
        assert!(has_point, "each variable has one value");
        Self::around(start.shape, start.sample)
    }

    /// The intersection of two polyhedra, unless it is empty.
    pub fn between(one: &Polyhedron, other: &Polyhedron, work: &Work) -> Worked<Option<Self>> {
        work.spend((one.size() + other.size()) / 2)?;
        one.meet(other)
            .map_or(Ok(None), |both| Self::new(both, work))
    }

    /// The part of it that meets these half-spaces, unless that is empty.
    pub fn cut(&self, halves: &[HalfSpace], work: &Work) -> Worked<Option<Self>> {
        work.spend(self.shape.size() + 2 * halves.len())?;
        let mut shape = self.shape.clone();
        match halves.iter().all(|it| shape.cut(&it.row, it.strict)) {
            true => Self::new(shape, work),
            false => Ok(None),
        }
    }

    /// Whether all of it lies in a half-space.
    pub fn entails(&self, row: &Row, strict: bool, work: &Work) -> Worked<bool> {
        work.spend(1)?;
        let holds_at_sample = HalfSpace::is_enough(&row.slack(&self.sample), strict);
        Ok(holds_at_sample && self.entails_beyond_sample(row, strict, &mut None, work)?)
    }

    /// The same for a half-space that holds at the sample. `system` keeps the LP for further calls.
    fn entails_beyond_sample<'w>(
        &self,
        row: &Row,
        strict: bool,
        system: &mut Option<System<'w>>,
        work: &'w Work,
    ) -> Worked<bool> {
        work.spend(3)?;
        let Some(row) = self.shape.reduce(row).primitive() else {
            return Ok(true);
        };
        let wanted = HalfSpace::new(row, strict);
        let mut faces = self.shape.faces.iter();
        let parallel = faces.find(|face| face.row.normal == wanted.row.normal);
        let is_implied = parallel.is_some_and(|face| is_within(face, &wanted));
        if is_implied || wanted.row.normal.entries().len() == 1 && is_box(&self.shape) {
            return Ok(is_implied);
        }
        let system = system.get_or_insert_with(|| System::new(&self.shape.faces, work));
        Ok(system.refute_with(&wanted.negated())?.is_some())
    }

    pub fn is_inside(&self, outer: &Polyhedron, work: &Work) -> Worked<bool> {
        work.spend(2)?;
        let mut equations = outer.equations.iter().flatten();
        if !outer.contains(&self.sample) || !equations.all(|row| self.shape.is_tight(row)) {
            return Ok(false);
        }
        work.spend(outer.size())?;
        let mut system = None;
        for face in &outer.faces {
            if !self.entails_beyond_sample(&face.row, face.strict, &mut system, work)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The infimum of a sum over a polyhedron.
pub(super) enum Infimum {
    Empty,
    Unbounded,
    Is(Rational),
}

pub(super) fn infimum(shape: &Polyhedron, terms: &Vector, work: &Work) -> Worked<Infimum> {
    let mut system = System::new(&shape.faces, work);
    if system.refute()?.is_some() {
        return Ok(Infimum::Empty);
    }
    let reduced = shape.reduce(&Row {
        normal: terms.clone(),
        bound: Rational::ZERO,
    });
    let least = system.minimize(&reduced.normal)?;
    Ok(least.map_or(Infimum::Unbounded, |it| Infimum::Is(it - reduced.bound)))
}

/// Takes out the faces that the others imply.
pub(super) fn simplify(shape: &mut Polyhedron, work: &Work) -> Worked {
    simplify_from(shape, 0, work)
}

/// The same for the faces from `first` on. Most are implied by a few, so they are added one by one.
pub(super) fn simplify_from(shape: &mut Polyhedron, first: usize, work: &Work) -> Worked {
    if is_box(shape) || shape.faces.len() <= first.max(2) {
        return Ok(());
    }
    let is_many = shape.faces.len() > first + FEW_FACES;
    let mut system = System::with_unit_of(&shape.faces, work);
    for (face, half) in std::mem::take(&mut shape.faces).into_iter().enumerate() {
        if face < first || !is_many || system.refute_with(&half.negated())?.is_none() {
            system.push(&half);
            shape.faces.push(half);
        }
    }
    for face in (first..shape.faces.len()).rev() {
        system.lp.set(face, None);
        match system.refute_with(&shape.faces[face].negated())? {
            Some(_) => _ = shape.faces.remove(face),
            None => system.lp.set(face, Some(shape.faces[face].strict)),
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
    let mut first_ends = vec![None; middle.len()];
    for face in &shape.faces {
        let (var, sign) = &face.row.normal.entries()[0];
        let end = &face.row.bound * sign;
        middle[*var] = match first_ends[*var].replace(end.clone()) {
            Some(other) => (end + other) / Rational::from(2),
            None => end - sign,
        };
    }
    middle
}
