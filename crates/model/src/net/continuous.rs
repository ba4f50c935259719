//! Continuous Petri nets, whose transitions fire by any real amount, as multi-mode systems.

use super::{Net, Place, Transition};
use crate::fresh::FreshNames;
use crate::{Check, Constraint, Formula, Model, Rational, Relation, Vector};

/// A transition needs a place to hold at most some amount, which only tokens give a meaning to.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("transition `{transition}` has a zero test or an upper bound on place `{place}`")]
pub struct LimitError {
    /// The transition's name.
    pub transition: String,
    /// The place's name.
    pub place: String,
}

/// The model whose one check is `sat` exactly when the continuous net can meet a target.
///
/// The places are the first variables, and the check is `nonneg U (target1 | target2 | …)`.
pub fn encode(net: &Net) -> Result<Model, LimitError> {
    let vars = Vec::from_iter(net.places.iter().map(|place| place.name.clone()));
    let mut encoder = Encoder {
        names: FreshNames::avoiding(&vars),
        mode_names: FreshNames::avoiding(net.transitions.iter().map(|each| &each.name)),
        model: Model {
            vars,
            ..Model::default()
        },
        start: Vec::new(),
        at_the_end: Vec::new(),
    };
    for transition in &net.transitions {
        if let Some((place, _)) = transition.limits.first() {
            return Err(LimitError {
                transition: transition.name.clone(),
                place: net.places[*place].name.clone(),
            });
        }
        encoder.transition(transition);
    }
    for (var, place) in net.places.iter().enumerate() {
        encoder.initial_amount(var, place);
    }
    Ok(encoder.finish(&net.targets))
}

struct Encoder {
    /// Of variables and zones.
    names: FreshNames,
    mode_names: FreshNames,
    model: Model,
    start: Vec<(usize, Rational)>,
    /// What every target demands besides its own constraints.
    at_the_end: Vec<Constraint>,
}

impl Encoder {
    fn add_mode(&mut self, name: String, rates: Vector) {
        self.model.add_mode(self.mode_names.claim(name), rates);
    }

    /// A mode knows only the difference of what it takes and gives, so a transition that does both
    /// to one place is split. Giving late never enables more, so the split adds no marking in
    /// which the place between the two halves is empty.
    fn transition(&mut self, transition: &Transition) {
        let (name, takes, gives) = (&transition.name, &transition.takes, &transition.gives);
        if takes.support().all(|place| gives.get(place).is_zero()) {
            self.model.add_mode(name, gives.plus(&-takes));
            return;
        }
        let between = self.model.add_var(self.names.claim(format!("{name}.busy")));
        let unit = Vector::unit(between);
        self.add_mode(format!("{name}.take"), unit.plus(&-takes));
        self.add_mode(format!("{name}.give"), gives.plus(&-&unit));
        self.at_the_end
            .push(Constraint::on(between, Relation::Equal, 0));
    }

    /// An amount that is added on the way could as well have been there from the start.
    fn initial_amount(&mut self, var: usize, place: &Place) {
        self.start.push((var, place.initial_min.clone()));
        let mut rates = Vector::unit(var);
        if let Some(most) = &place.initial_max {
            let room = most - &place.initial_min;
            if room.is_zero() {
                return;
            }
            let spare = self
                .model
                .add_var(self.names.claim(format!("{}.spare", place.name)));
            // With crossed bounds nothing is reachable, but `U` asks nothing of its left side at 0.
            if room.is_negative() {
                self.at_the_end
                    .push(Constraint::on(spare, Relation::AtLeast, 0));
            }
            self.start.push((spare, room));
            rates = rates.plus(&-&Vector::unit(spare));
        }
        self.add_mode(format!("init.{}", place.name), rates);
    }

    fn finish(mut self, targets: &[Vec<Constraint>]) -> Model {
        // Without a mode there is no schedule, even if the start meets a target.
        if self.model.modes.is_empty() {
            self.add_mode("idle".into(), Vector::default());
        }
        let mut model = self.model;
        model.start = self.start.into();
        let nonneg = (0..model.vars.len()).map(|var| Constraint::on(var, Relation::AtLeast, 0));
        let mut zone = |name: &str, constraints| {
            Formula::Zone(model.add_zone(self.names.claim(name), Vec::new(), constraints))
        };
        let nonneg = zone("nonneg", nonneg.collect());
        let settled = (!self.at_the_end.is_empty()).then(|| zone("settled", self.at_the_end));
        let numbered = (1..).zip(targets);
        let any = Formula::any(numbered.map(|(n, each)| zone(&format!("target{n}"), each.clone())));
        model.checks.push(Check {
            name: None,
            formula: nonneg.until(Formula::all(settled.into_iter().chain([any]))),
            objective: None,
            expect: None,
        });
        model
    }
}
