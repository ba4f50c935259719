//! Continuous Petri nets, whose transitions fire by any real amount, as multi-mode systems.

use super::draft::NetModel;
use super::{Net, Place, Transition};
use crate::Relation::{AtLeast, Equal};
use crate::{Check, Constraint, Formula, FreshNames, Model, Rational, Vector};

/// A transition has an upper bound on a place. That has a meaning for whole tokens only.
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
    let mut encoder = NetEncoder {
        draft: NetModel {
            var_and_zone_names: FreshNames::avoiding(&vars),
            mode_names: FreshNames::avoiding(net.transitions.iter().map(|each| &each.name)),
            model: Model {
                vars,
                ..Model::default()
            },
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

struct NetEncoder {
    draft: NetModel,
    start: Vec<(usize, Rational)>,
    /// What every target demands besides its own constraints.
    at_the_end: Vec<Constraint>,
}

impl NetEncoder {
    /// A mode has only the net effect of a transition, so one that takes from and gives to the same
    /// place is split in two, with a new place between the halves. Giving later never enables more,
    /// so the markings in which that place is empty are those of the original net.
    fn transition(&mut self, transition: &Transition) {
        let (name, takes, gives) = (&transition.name, &transition.takes, &transition.gives);
        if takes.support().all(|place| gives.get(place).is_zero()) {
            self.draft.model.add_mode(name, gives.plus(&-takes));
            return;
        }
        let between = self.draft.var(&format!("{name}.busy"));
        let unit = Vector::unit(between);
        self.draft.mode(&format!("{name}.take"), unit.plus(&-takes));
        self.draft
            .mode(&format!("{name}.give"), gives.plus(&-&unit));
        self.at_the_end.push(Constraint::on(between, Equal, 0));
    }

    /// Adds a mode that raises a place from its least initial amount up to its greatest. What it
    /// adds on the way could as well have been there from the start.
    fn initial_amount(&mut self, var: usize, place: &Place) {
        self.start.push((var, place.initial_min.clone()));
        let mut rates = Vector::unit(var);
        if let Some(most) = &place.initial_max {
            let room = most - &place.initial_min;
            if room.is_zero() {
                return;
            }
            let spare = self.draft.var(&format!("{}.spare", place.name));
            // With crossed bounds nothing is reachable, but `U` asks nothing of its left side at 0.
            if room.is_negative() {
                self.at_the_end.push(Constraint::on(spare, AtLeast, 0));
            }
            self.start.push((spare, room));
            rates = rates.plus(&-&Vector::unit(spare));
        }
        self.draft.mode(&format!("init.{}", place.name), rates);
    }

    fn finish(mut self, targets: &[Vec<Constraint>]) -> Model {
        // Without a mode there is no schedule, even if the start meets a target.
        if self.draft.model.modes.is_empty() {
            self.draft.mode("idle", Vector::default());
        }
        let mut draft = self.draft;
        draft.model.start = self.start.into();
        let nonneg = (0..draft.model.vars.len()).map(|var| Constraint::on(var, AtLeast, 0));
        let mut zone = |name: &str, rows| Formula::Zone(draft.zone(name, Vec::new(), rows));
        let nonneg = zone("nonneg", nonneg.collect());
        let settled = (!self.at_the_end.is_empty()).then(|| zone("settled", self.at_the_end));
        let numbered = (1..).zip(targets);
        let any = Formula::any(numbered.map(|(n, each)| zone(&format!("target{n}"), each.clone())));
        let formula = nonneg.until(Formula::all(settled.into_iter().chain([any])));
        draft.model.checks.push(Check::new(formula));
        draft.model
    }
}
