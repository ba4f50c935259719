//! Rewrites any net as the paper's kind, with one initial marking, and transitions that have only
//! an effect and a test. Those are called steps here.

use super::{EncodeError, Form, NetModel};
use crate::Relation::{AtLeast, AtMost};
use crate::net::{Net, Transition};
use crate::{Constraint, Rational, Vector};

/// A transition that can fire when its test holds and its effect leaves no place negative.
pub(super) struct NetStep {
    /// The name of its main mode, which no other has.
    pub name: String,
    pub effect: Vector,
    pub test: Vec<Constraint>,
    /// Whether it is the second half of a split transition.
    pub completes: bool,
}

/// The steps over a draft's variables, from its start.
#[derive(Default)]
pub(super) struct Machine {
    pub steps: Vec<NetStep>,
    /// The places that hold a token between the halves of a split transition.
    pub halfway: Vec<usize>,
    pub targets: Vec<Vec<Constraint>>,
}

pub(super) fn lower(net: &Net, form: Form, draft: &mut NetModel) -> Result<Machine, EncodeError> {
    require_whole_tokens(net)?;
    for place in &net.places {
        draft.var(&place.name);
    }
    let amounts = net.places.iter().map(|place| place.initial_min.clone());
    draft.model.start = amounts.enumerate().collect();
    let claim = |transition: &Transition| draft.mode_names.claim(&transition.name);
    let names = Vec::from_iter(net.transitions.iter().map(claim));

    let mut machine = Machine::default();
    let has_begun = machine.add_generators(net, draft);
    for (transition, name) in net.transitions.iter().zip(names) {
        machine.add_transition(transition, name, has_begun.clone(), draft);
    }
    let has_source = net.places.iter().all(|place| {
        let max = place.initial_max.as_ref();
        max.is_none_or(|max| place.initial_min <= *max)
    });
    if has_source {
        machine.targets.clone_from(&net.targets);
    }
    if form == Form::UntilOnly && machine.targets.len() != 1 {
        machine.merge_targets(draft);
    }
    // Any schedule needs a mode, and the bounded forms need a firing to fill their unit of time.
    if machine.steps.is_empty() || (form != Form::Unbounded && machine.starts_in_target(draft)) {
        machine.add_step("stay", Vector::default(), Vec::new(), draft);
    }
    Ok(machine)
}

fn require_whole_tokens(net: &Net) -> Result<(), EncodeError> {
    let is_tokens = |amount: &Rational| amount.is_integer() && !amount.is_negative();
    for place in &net.places {
        let mut ends = [&place.initial_min].into_iter().chain(&place.initial_max);
        if let Some(amount) = ends.find(|amount| !is_tokens(amount)) {
            return Err(EncodeError::InitialAmount {
                place: place.name.clone(),
                amount: amount.clone(),
            });
        }
    }
    for transition in &net.transitions {
        let mut arcs = transition.takes.into_iter().chain(&transition.gives);
        if let Some((place, weight)) = arcs.find(|(_, weight)| !is_tokens(weight)) {
            return Err(EncodeError::Weight {
                transition: transition.name.clone(),
                place: net.places[*place].name.clone(),
                weight: weight.clone(),
            });
        }
    }
    Ok(())
}

impl Machine {
    fn add_step(
        &mut self,
        name: &str,
        effect: Vector,
        test: Vec<Constraint>,
        draft: &mut NetModel,
    ) {
        self.steps.push(NetStep {
            name: draft.mode_names.claim(name),
            effect,
            test,
            completes: false,
        });
    }

    /// For each place whose initial amount is not fixed, adds a step that puts a token there, and
    /// then a step `begin` that disables all those. Returns the test that `begin` has fired.
    fn add_generators(&mut self, net: &Net, draft: &mut NetModel) -> Option<Constraint> {
        let mut begun = None;
        for (index, place) in net.places.iter().enumerate() {
            let max = place.initial_max.as_ref();
            if max.is_some_and(|max| *max <= place.initial_min) {
                continue;
            }
            let begun = *begun.get_or_insert_with(|| draft.var("begun"));
            let mut test = vec![Constraint::on(begun, AtMost, 0)];
            test.extend(max.map(|max| Constraint::on(index, AtMost, max - Rational::ONE)));
            let name = format!("init.{}", place.name);
            self.add_step(&name, Vector::unit(index), test, draft);
        }
        let not_yet = vec![Constraint::on(begun?, AtMost, 0)];
        self.add_step("begin", Vector::unit(begun?), not_yet, draft);
        Some(Constraint::on(begun?, AtLeast, 1))
    }

    /// A transition that gives back to a place that it takes from is split as in the paper's
    /// appendix, since its effect alone would not show what it needs.
    fn add_transition(
        &mut self,
        transition: &Transition,
        name: String,
        has_begun: Option<Constraint>,
        draft: &mut NetModel,
    ) {
        let limits = transition.limits.iter();
        let test = limits.map(|(place, most)| Constraint::on(*place, AtMost, most.clone()));
        let test = test.chain(has_begun).collect();
        let effect = transition.gives.plus(&-&transition.takes);
        let gives = transition.gives.into_iter().cloned();
        let returned: Vector = gives
            .filter(|(place, _)| !transition.takes.get(*place).is_zero())
            .collect();
        if returned.is_zero() {
            self.steps.push(NetStep {
                name,
                effect,
                test,
                completes: false,
            });
            return;
        }
        let halfway = draft.var(&format!("{name}.halfway"));
        self.halfway.push(halfway);
        let second_half = returned.plus(&-&Vector::unit(halfway));
        let first_half = effect.plus(&-&second_half);
        self.add_step(&format!("{name}.take"), first_half, test, draft);
        self.steps.push(NetStep {
            name: draft.mode_names.claim(format!("{name}.give")),
            effect: second_half,
            test: Vec::new(),
            completes: true,
        });
    }

    /// Turns each target into the test of a step that marks one new place.
    fn merge_targets(&mut self, draft: &mut NetModel) {
        let accepted = draft.var("accepted");
        let merged = vec![vec![Constraint::on(accepted, AtLeast, 1)]];
        for (number, target) in (1..).zip(std::mem::replace(&mut self.targets, merged)) {
            let name = format!("accept{number}");
            self.add_step(&name, Vector::unit(accepted), target, draft);
        }
    }

    fn starts_in_target(&self, draft: &NetModel) -> bool {
        self.targets.iter().any(|target| {
            let mut rows = target.iter().flat_map(Constraint::rows);
            rows.all(|row| row.normal.dot(&draft.model.start) <= row.bound)
        })
    }
}
