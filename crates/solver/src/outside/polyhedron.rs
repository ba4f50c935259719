//! Convex sets given by equations and by closed or strict half-spaces, and the operations without an LP.

use std::rc::Rc;

use modecheck_model::{HalfSpace, Rational, Row, Vector};

/// Of two half-spaces with the same normal, whether the first lies inside the other.
pub(super) fn is_within(inner: &HalfSpace, outer: &HalfSpace) -> bool {
    (&inner.row.bound, !inner.strict) <= (&outer.row.bound, !outer.strict)
}

/// If `cut` or `flatten` returns `false`, the set is empty and must not be used again. If it returns
/// `true`, the set may still be empty.
#[derive(Clone, Debug)]
pub(super) struct Polyhedron {
    /// By variable: an equation in which it has the factor 1. It then occurs nowhere else.
    pub equations: Vec<Option<Rc<Row>>>,
    /// With distinct normals, each of coprime integers.
    pub faces: Vec<HalfSpace>,
}

fn scaled(row: &Row, factor: &Rational) -> Row {
    Row {
        normal: row.normal.scaled(factor),
        bound: &row.bound * factor,
    }
}

/// `row − factor · other`
fn minus(row: &Row, factor: &Rational, other: &Row) -> Row {
    Row {
        normal: row.normal.plus(&other.normal.scaled(&-factor)),
        bound: &row.bound - factor * &other.bound,
    }
}

fn are_opposite(one: &Vector, other: &Vector) -> bool {
    one.support().eq(other.support()) && one.into_iter().zip(other).all(|(a, b)| a.1 == -&b.1)
}

impl Polyhedron {
    pub fn everything(dimension: usize) -> Self {
        Self {
            equations: vec![None; dimension],
            faces: Vec::new(),
        }
    }

    /// Its faces, and each equation as two more.
    pub fn half_spaces(&self) -> Vec<HalfSpace> {
        let equations = self
            .equations
            .iter()
            .flatten()
            .filter_map(|it| it.primitive());
        let sides = equations.flat_map(|row| [row.opposite(), row]);
        let sides = sides.map(|row| HalfSpace::new(row, false));
        sides.chain(self.faces.iter().cloned()).collect()
    }

    /// Whether the variable occurs in it.
    pub fn mentions(&self, var: usize) -> bool {
        let rows = self.equations.iter().flatten().map(|it| &**it);
        (rows.chain(self.faces.iter().map(|it| &it.row))).any(|row| !row.normal.get(var).is_zero())
    }

    /// The work that it takes to read it.
    pub fn size(&self) -> usize {
        let entries = self.faces.iter().map(|it| it.row.normal.entries().len());
        1 + self.equations.len() + entries.sum::<usize>()
    }

    /// The row as it reads in the variables that have no equation.
    pub fn reduce(&self, row: &Row) -> Row {
        if row
            .normal
            .support()
            .all(|var| self.equations[var].is_none())
        {
            return row.clone();
        }
        let (mut terms, mut bound) = (Vec::new(), row.bound.clone());
        for (var, factor) in &row.normal {
            let Some(equation) = &self.equations[*var] else {
                terms.push((*var, factor.clone()));
                continue;
            };
            bound -= factor * &equation.bound;
            let others = equation.normal.into_iter().filter(|term| term.0 != *var);
            terms.extend(others.map(|(other, weight)| (*other, -(weight * factor))));
        }
        Row {
            normal: terms.into(),
            bound,
        }
    }

    /// Whether the equations leave the row no slack.
    pub fn is_tight(&self, row: &Row) -> bool {
        let reduced = self.reduce(row);
        reduced.normal.is_zero() && reduced.bound.is_zero()
    }

    /// Whether the equations fix each of the row's variables, at values that break it.
    pub fn excludes(&self, row: &Row) -> bool {
        let fixed = |(var, factor): &(usize, Rational)| {
            let equation = self.equations[*var].as_ref();
            let equation = equation.filter(|it| it.normal.entries().len() == 1)?;
            Some(factor * &equation.bound)
        };
        let value: Option<Rational> = row.normal.into_iter().map(fixed).sum();
        value.is_some_and(|value| value > row.bound)
    }

    pub fn contains(&self, point: &[Rational]) -> bool {
        let mut equations = self.equations.iter().flatten();
        equations.all(|equation| equation.slack(point).is_zero())
            && (self.faces.iter()).all(|face| face.admits(&face.row.slack(point)))
    }

    /// Intersects it with a half-space.
    #[must_use]
    pub fn cut(&mut self, row: &Row, strict: bool) -> bool {
        let mut displaced = Vec::new();
        let mut may_have_points = self.cut_once(row, strict, &mut displaced);
        while may_have_points && let Some(face) = displaced.pop() {
            may_have_points = self.cut_once(&face.row, face.strict, &mut displaced);
        }
        may_have_points
    }

    fn cut_once(&mut self, row: &Row, strict: bool, displaced: &mut Vec<HalfSpace>) -> bool {
        let reduced = HalfSpace::new(self.reduce(row), strict);
        let Some(row) = reduced.row.primitive() else {
            return reduced.admits(&reduced.row.bound);
        };
        let new = HalfSpace::new(row, strict);
        let normal = &new.row.normal;
        let same = (self.faces.iter()).position(|face| face.row.normal == *normal);
        if same.is_some_and(|same| is_within(&self.faces[same], &new)) {
            return true;
        }
        let facing = (self.faces.iter()).find(|face| are_opposite(&face.row.normal, normal));
        if let Some(facing) = facing {
            let width = &facing.row.bound + &new.row.bound;
            if !facing.admits(&width) || !new.admits(&width) {
                return false;
            }
            if width.is_zero() {
                self.solve_for_first(&new.row, displaced);
                return true;
            }
        }
        match same {
            Some(same) => self.faces[same] = new,
            None => self.faces.push(new),
        }
        true
    }

    /// Adds a reduced row as an equation, and takes out the faces that need reducing again.
    fn solve_for_first(&mut self, row: &Row, displaced: &mut Vec<HalfSpace>) {
        let (var, factor) = &row.normal.entries()[0];
        let equation = scaled(row, &factor.recip());
        for other in self.equations.iter_mut().flatten() {
            if !other.normal.get(*var).is_zero() {
                *other = Rc::new(minus(other, other.normal.get(*var), &equation));
            }
        }
        let mentions = |face: &mut HalfSpace| !face.row.normal.get(*var).is_zero();
        displaced.extend(self.faces.extract_if(.., mentions));
        self.equations[*var] = Some(Rc::new(equation));
    }

    /// Intersects it with a row's plane.
    #[must_use]
    pub fn flatten(&mut self, row: &Row) -> bool {
        let reduced = self.reduce(row);
        if reduced.normal.is_zero() {
            return reduced.bound.is_zero();
        }
        let mut displaced = Vec::new();
        self.solve_for_first(&reduced, &mut displaced);
        (displaced.iter()).all(|face| self.cut(&face.row, face.strict))
    }

    /// The intersection, unless it is plainly empty.
    pub fn meet(&self, other: &Self) -> Option<Self> {
        // Most intersections are empty because of one equation, which shows without a copy.
        let mut pairs = (self.equations.iter().zip(&other.equations))
            .filter_map(|(a, b)| a.as_ref().zip(b.as_ref()));
        if pairs.any(|(a, b)| a.bound != b.bound && a.normal == b.normal) {
            return None;
        }
        let mut both = self.clone();
        let may_have_points = (other.equations.iter().flatten())
            .all(|equation| both.flatten(equation))
            && (other.faces.iter()).all(|face| both.cut(&face.row, face.strict));
        may_have_points.then_some(both)
    }

    /// Extends a set that is not empty by the ray along `direction` from each of its points.
    /// Returns how many faces come before those that may be implied by the others.
    pub fn sweep(&mut self, direction: &Vector) -> usize {
        let rate = |row: &Row| row.normal.dot(direction);
        let mut equations = self.equations.iter_mut();
        let crossed = equations.find_map(|slot| slot.take_if(|row| !rate(row).is_zero()));
        let is_flat = crossed.is_some();
        let new = if let Some(crossed) = crossed {
            // The distance from that plane tells the time, so each row can be read at time 0.
            let clock = scaled(&crossed, &rate(&crossed).recip());
            for equation in self.equations.iter_mut().flatten() {
                if !rate(equation).is_zero() {
                    *equation = Rc::new(minus(equation, &rate(equation), &clock));
                }
            }
            let moved = self.faces.extract_if(.., |face| !rate(&face.row).is_zero());
            let moved = moved.map(|face| {
                HalfSpace::new(minus(&face.row, &rate(&face.row), &clock), face.strict)
            });
            let forward = HalfSpace::new(clock.opposite(), false);
            Vec::from_iter(moved.chain([forward]))
        } else {
            // Fourier–Motzkin elimination of the time.
            let is_ahead = |face: &mut HalfSpace| rate(&face.row).is_positive();
            let ahead = Vec::from_iter(self.faces.extract_if(.., is_ahead));
            let behind = self.faces.iter().filter(|it| rate(&it.row).is_negative());
            let pairs = behind.flat_map(|back| ahead.iter().map(move |front| (back, front)));
            let sides = pairs.map(|(back, front)| {
                let factor = rate(&front.row) / rate(&back.row);
                let row = minus(&front.row, &factor, &back.row);
                HalfSpace::new(row, front.strict || back.strict)
            });
            sides.collect()
        };
        let kept = self.faces.len();
        let has_points = new.iter().all(|face| self.cut(&face.row, face.strict));
        assert!(has_points, "a sweep loses no point");
        if is_flat { self.faces.len() } else { kept }
    }
}
