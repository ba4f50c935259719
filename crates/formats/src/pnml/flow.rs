//! What each transition takes, gives and tests, summed over its arcs.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::amounts::Amounts;
use super::arcs::{ArcKind, ArcLabels, is_whole_transport};
use super::nodes::{Border, Node, Nodes};
use super::places::PlaceLabels;
use super::xml::Element;
use crate::error::{Parsed, quote};
use crate::net_file::{NetFile, PlaceUse, transition};
use modecheck_model::Rational;

#[derive(Default)]
struct Flow<'a> {
    /// For each transition, its use of each place.
    uses: Vec<BTreeMap<usize, PlaceUse>>,
    first_inhibitor: Option<usize>,
    /// The arcs between a subprocess and a place.
    border_arcs: Vec<Border<'a>>,
    /// SNAKES's variables, by transition: those that an input binds, and those that an output uses.
    bound: FxHashSet<(usize, &'a str)>,
    used: Vec<(usize, &'a Element)>,
}

pub(super) fn add_transitions<'a>(
    nodes: &Nodes<'a>,
    places: &[PlaceLabels<'a>],
    amounts: &mut Amounts<'a>,
    file: &mut NetFile,
) -> Parsed<()> {
    let mut flow = Flow::default();
    flow.uses
        .resize_with(nodes.transitions.len(), BTreeMap::new);
    for &arc in &nodes.arcs {
        let (source, target) = (nodes.find(arc, "source")?, nodes.find(arc, "target")?);
        if is_whole_transport(arc) {
            let middle = nodes.find(arc, "transition")?;
            flow.add(arc, source, middle, amounts)?;
            flow.add(arc, middle, target, amounts)?;
        } else {
            flow.add(arc, source, target, amounts)?;
        }
    }
    flow.check_borders(nodes)?;
    flow.check_variables()?;
    if let Some(offset) = flow.first_inhibitor {
        let limit = "the net has an inhibitor arc (a zero test)";
        file.first_limit.get_or_insert((offset, limit.into()));
    }
    for (element, mut uses) in nodes.transitions.iter().zip(flow.uses) {
        // A capacity bounds the marking after a firing.
        for (place, used) in &mut uses {
            let gain = &used.adds - &used.removes;
            if let Some(capacity) = &places[*place].capacity
                && gain.is_positive()
            {
                used.at_most(capacity - gain);
            }
        }
        let transition = transition(element.required("id")?.into(), uses);
        let mut limits = transition.limits.iter();
        let can_fire = limits.all(|(_, limit)| !limit.is_negative());
        file.net.transitions.extend(can_fire.then_some(transition));
    }
    Ok(())
}

impl<'a> Flow<'a> {
    fn add(
        &mut self,
        arc: &'a Element,
        source: Node<'a>,
        target: Node<'a>,
        amounts: &mut Amounts<'a>,
    ) -> Parsed<()> {
        let (place, other, inward) = match (source, target) {
            (Node::Place(place), other) => (place, other, true),
            (other, Node::Place(place)) => (place, other, false),
            _ => {
                return Err(arc.refusal(
                    "an arc must join a place and a transition; priorities, which Tina draws as \
                     arcs between transitions, are not supported",
                ));
            }
        };
        let labels = ArcLabels::read(arc, inward, amounts)?;
        match other {
            Node::Place(_) => Err(arc.error("an arc must join a place and a transition")),
            Node::Transition(index) => self.join(arc, labels, place, index, inward),
            Node::Subprocess(id)
                if labels.kind == ArcKind::Normal && labels.weight == Rational::ONE =>
            {
                self.border_arcs.push(Border {
                    subprocess: id,
                    place,
                    element: arc,
                });
                Ok(())
            }
            Node::Subprocess(_) => Err(arc.refusal(
                "a weight or a kind on an arc of a subprocess is not supported; give it to the \
                 arcs inside",
            )),
        }
    }

    fn join(
        &mut self,
        arc: &Element,
        labels: ArcLabels<'a>,
        place: usize,
        transition: usize,
        inward: bool,
    ) -> Parsed<()> {
        let used = self.uses[transition].entry(place).or_default();
        let weight = labels.weight;
        match (labels.kind, inward) {
            (ArcKind::Normal, true) => used.removes += &weight,
            (ArcKind::Normal, false) => used.adds += &weight,
            (ArcKind::Read, _) => used.at_least(weight),
            (ArcKind::Inhibitor, true) if weight.is_positive() => {
                self.first_inhibitor.get_or_insert(arc.offset);
                used.at_most(weight - Rational::ONE);
            }
            (ArcKind::Inhibitor, _) => {
                return Err(arc.error("an inhibitor arc must leave a place, with a weight from 1"));
            }
        }
        for variable in labels.variables {
            if !inward {
                self.used.push((transition, variable));
            } else if labels.kind != ArcKind::Inhibitor {
                self.bound.insert((transition, variable.text()));
            }
        }
        Ok(())
    }

    /// The inner net can replace its transition only if both have the same places around them.
    fn check_borders(&self, nodes: &Nodes<'a>) -> Parsed<()> {
        let (outside, inside) = (&self.border_arcs, &nodes.borders);
        let pair = |border: &Border<'a>| (border.subprocess, border.place);
        for (these, those) in [(outside, inside), (inside, outside)] {
            let those = FxHashSet::from_iter(those.iter().map(pair));
            if let Some(border) = these.iter().find(|each| !those.contains(&pair(each))) {
                return Err(border.element.refusal(format!(
                    "the subprocess {} and its transition disagree on the place {}; the inner net \
                     must repeat just the places that the transition has arcs with",
                    quote(border.subprocess),
                    quote(nodes.places[border.place].required("id")?)
                )));
            }
        }
        Ok(())
    }

    fn check_variables(&self) -> Parsed<()> {
        for &(transition, variable) in &self.used {
            if !self.bound.contains(&(transition, variable.text())) {
                return Err(variable.refusal(format!(
                    "no input arc binds the variable {}, which is not supported",
                    quote(variable.text())
                )));
            }
        }
        Ok(())
    }
}
