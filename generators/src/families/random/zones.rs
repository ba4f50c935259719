//! Random zones, shaped for the place that they take in a formula.

use modecheck_model::{Constraint, Formula, Model, Rational, Relation, Vector};

use crate::build::{vector, within};
use crate::rng::Rng;

/// When a subformula is asked to hold.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Role {
    /// After the start, so that its zones need not contain the start point.
    pub later: bool,
    /// For some time, so that its zones should be wide enough to move in.
    pub lasting: bool,
}

impl Role {
    pub const GOAL: Self = Self {
        later: true,
        lasting: false,
    };

    pub fn lasting(self) -> Self {
        Self {
            lasting: true,
            ..self
        }
    }
}

/// Adds zones to a model as a formula asks for them.
pub(crate) struct Zones<'a> {
    pub rng: &'a mut Rng,
    pub model: &'a mut Model,
    pub bounded: bool,
    /// Whether later zones end at or before the start in the first variable.
    pub goals_behind: bool,
}

impl Zones<'_> {
    /// A new zone, or now and then an earlier one.
    pub fn atom(&mut self, role: Role) -> Formula {
        let known = self.model.zones.len();
        if known > 0 && self.rng.chance(1, 8) {
            return Formula::Zone(self.rng.below(known));
        }
        let mut anchor = self.anchor(role);
        let mut constraints = Vec::new();
        if self.goals_behind && role.later {
            let edge = self.model.start.get(0) - self.rng.integer(0..=3);
            anchor = anchor.plus(&vector([(0, &edge - anchor.get(0))]));
            constraints.push(Constraint::on(0, Relation::AtMost, edge));
        }
        constraints.extend(self.constraints_around(&anchor, if role.lasting { 3 } else { 1 }));
        Formula::Zone(self.add(constraints))
    }

    /// A zone around a point that a single mode leads to, whose ray may only graze it.
    pub fn obstacle(&mut self) -> Formula {
        let rates = &self.rng.pick(&self.model.modes).rates;
        let anchor = self
            .model
            .start
            .plus(&rates.scaled(&self.rng.integer(0..=3)));
        let constraints = self.constraints_around(&anchor, 2);
        Formula::Zone(self.add(constraints))
    }

    pub fn add(&mut self, constraints: Vec<Constraint>) -> usize {
        let name = format!("z{}", self.model.zones.len() + 1);
        self.model.add_zone(name, vec![], constraints)
    }

    /// A point for the zone to hold: the start, one that the modes lead to, or any one nearby.
    fn anchor(&mut self, role: Role) -> Vector {
        let (vars, modes) = (self.model.vars.len(), self.model.modes.len());
        let offset = if !role.later && self.rng.chance(7, 8) {
            Vector::default()
        } else if self.rng.chance(1, 4) {
            let used = self.rng.distinct(2, modes).into_iter();
            self.model
                .effect(&vector(used.map(|mode| (mode, self.rng.integer(0..=2)))))
        } else {
            self.rng.sparse(vars, 3, 4)
        };
        self.model.start.plus(&offset)
    }

    fn constraints_around(&mut self, anchor: &Vector, room: i64) -> Vec<Constraint> {
        let (vars, rng) = (self.model.vars.len(), &mut *self.rng);
        let mut constraints = Vec::new();
        for var in 0..vars {
            let [below, above] = [(); 2].map(|()| rng.integer(0..=room));
            let sides = within(var, anchor.get(var) - below, anchor.get(var) + above);
            constraints.extend(
                sides
                    .into_iter()
                    .filter(|_| self.bounded || rng.chance(1, 2)),
            );
        }
        for _ in 0..rng.count(usize::from(!self.bounded)..=2) {
            let terms = rng.sparse(vars, 3, 2);
            let (relation, slack) = match rng.below(8) {
                0 => (Relation::Equal, Rational::ZERO),
                _ => (Relation::AtMost, rng.integer(0..=room)),
            };
            let bound = terms.dot(anchor) + slack;
            constraints.push(Constraint::new(terms, relation, bound));
        }
        constraints
    }
}
