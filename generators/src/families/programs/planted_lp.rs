//! A linear program with a planted answer, and the ways to ask it of a multi-mode system.

use modecheck_model::{Constraint, Formula, Model, Rational, Relation, Row, Vector, Verdict};

use crate::Key;
use crate::build::{ask, range, sum, vector, with_vars, within};
use crate::params::Params;
use crate::rng::Rng;

pub(super) const FORM: Key = Key::word(
    "form",
    &["eventually", "until", "always"],
    "ask it as `F Z`, which is a plain LP, as `box U Z`, or as `G Z`",
);

/// Constraints on non-negative variables that all hold at a known point.
pub(super) struct PlantedLp {
    point: Vec<Rational>,
    constraints: Vec<Constraint>,
}

impl PlantedLp {
    pub fn around(point: impl IntoIterator<Item = Rational>) -> Self {
        Self {
            point: point.into_iter().collect(),
            constraints: Vec::new(),
        }
    }

    /// Adds `normal · x <= bound`, with `slack` to spare at the point.
    pub fn at_most(&mut self, normal: Vector, slack: &Rational) {
        let bound = normal.dot_dense(&self.point) + slack;
        self.constraints
            .push(Constraint::new(normal, Relation::AtMost, bound));
    }

    /// Adds `normal · x <= bound`, with no slack at the point.
    pub fn tight(&mut self, normal: Vector) {
        self.at_most(normal, &Rational::ZERO);
    }

    /// Adds the range of `terms · x` that has `below` and `above` to spare at the point.
    pub fn between(&mut self, terms: Vector, below: &Rational, above: &Rational) {
        let value = terms.dot_dense(&self.point);
        self.constraints
            .extend(range(terms, &value - below, value + above));
    }

    /// A positive combination of rows that are tight at the point, among them `x >= 0`.
    /// Each of those rows is greatest at the point, so the combination is too.
    pub fn maximised_direction(&self, rng: &mut Rng) -> Vector {
        let rows = self.constraints.iter().filter_map(|constraint| {
            let tight = |row: &Row| row.slack(&self.point).is_zero();
            constraint.rows().find(tight).map(|row| row.normal)
        });
        let zeros = (0..self.point.len()).filter(|&var| self.point[var].is_zero());
        let mut normals = Vec::from_iter(rows.chain(zeros.map(|var| -&Vector::unit(var))));
        rng.shuffle(&mut normals);
        normals.truncate(self.point.len() + 1);
        sum(normals.iter().map(|row| row.scaled(&rng.integer(1..=3))))
    }

    /// Asks for the maximum of `direction`, which the point attains, or for `gap` more than that.
    pub fn demand(
        mut self,
        direction: Vector,
        gap: &Rational,
        params: &Params,
        rng: &mut Rng,
    ) -> Model {
        let answer = params.answer(rng);
        let mut level = direction.dot_dense(&self.point);
        if answer == Verdict::Unsat {
            level += gap;
        }
        let place = rng.count(0..=self.constraints.len());
        let demand = Constraint::new(direction, Relation::AtLeast, level);
        self.constraints.insert(place, demand);

        let mut model = with_vars("x", self.point.len());
        for var in 0..self.point.len() {
            model.add_mode(format!("raise{}", var + 1), Vector::unit(var));
        }
        let formula = match params.word(&FORM) {
            "eventually" => self.solutions(&mut model).eventually(),
            "until" => self
                .box_up_to_point(&mut model)
                .until(self.solutions(&mut model)),
            _ => self.cone(&mut model).always(),
        };
        ask(model, formula, Some(answer))
    }

    /// The modes lead from the origin to every point of the orthant, and so to any solution.
    fn solutions(self, model: &mut Model) -> Formula {
        let signs = (0..self.point.len()).map(|var| Constraint::on(var, Relation::AtLeast, 0));
        let constraints = signs.chain(self.constraints).collect();
        Formula::Zone(model.add_zone("Z", vec![], constraints))
    }

    /// Raising one variable after another reaches the point inside this box.
    fn box_up_to_point(&self, model: &mut Model) -> Formula {
        let ends = self.point.iter().enumerate();
        let sides = ends.flat_map(|(var, end)| within(var, 0, end.ceil()));
        Formula::Zone(model.add_zone("box", vec![], sides.collect()))
    }

    /// `A·x − b·clock <= 1` and `Σx − (Σ point)·clock <= 1`, with a mode for the clock.
    ///
    /// The origin is strictly inside, so a run can stay for ever exactly when some mix of the modes
    /// raises no row. By the last row that mix moves the clock, and divided by the clock's share
    /// it solves `A·x <= b`. The point is such a mix.
    fn cone(self, model: &mut Model) -> Formula {
        let clock = model.add_var("clock");
        model.add_mode("tick", Vector::unit(clock));
        let total = Row {
            normal: vector((0..self.point.len()).map(|var| (var, 1))),
            bound: self.point.iter().sum(),
        };
        let rows = self
            .constraints
            .iter()
            .flat_map(Constraint::rows)
            .chain([total]);
        let rows = rows.map(|row| {
            let terms = row.normal.plus(&vector([(clock, -row.bound)]));
            Constraint::new(terms, Relation::AtMost, 1)
        });
        Formula::Zone(model.add_zone("Z", vec![], rows.collect()))
    }
}
