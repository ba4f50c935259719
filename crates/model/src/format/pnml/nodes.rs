//! The places, transitions and arcs of a net, gathered from all its pages.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialects;
use super::xml::Element;
use crate::format::error::{Parsed, quote};
use crate::format::names::nearest;

/// What an id stands for.
#[derive(Clone, Copy)]
pub(super) enum Node {
    Place(usize),
    Transition(usize),
    /// A transition that only stands for the page of the same id, which takes its place.
    Subprocess,
}

#[derive(Default)]
pub(super) struct Nodes<'a> {
    pub places: Vec<&'a Element>,
    pub transitions: Vec<&'a Element>,
    pub arcs: Vec<&'a Element>,
    pub final_markings: Vec<&'a Element>,
    references: Vec<&'a Element>,
    ids: FxHashMap<&'a str, Node>,
}

impl<'a> Nodes<'a> {
    pub fn of(net: &'a Element) -> Parsed<Self> {
        let mut nodes = Self::default();
        nodes.gather(net, false)?;
        nodes.resolve_references()?;
        dialects::check_priorities(&nodes.transitions)?;
        Ok(nodes)
    }

    /// WoPeD puts a subprocess in a net inside a page, and repeats there the places around it.
    fn gather(&mut self, page: &'a Element, in_subprocess: bool) -> Parsed<()> {
        let has_steps =
            |page: &&Element| page.all("net").any(|net| net.all("transition").count() > 0);
        let subprocesses = page.all("page").filter(has_steps);
        let subprocesses =
            FxHashSet::from_iter(subprocesses.filter_map(|page| page.attribute("id")));
        for part in &page.children {
            dialects::check_part(part)?;
            match part.name.as_str() {
                "place" if in_subprocess && self.is_place(part.required("id")?) => {}
                "place" => {
                    self.declare(part, Node::Place(self.places.len()))?;
                    self.places.push(part);
                }
                "transition" if subprocesses.contains(part.required("id")?) => {
                    self.declare(part, Node::Subprocess)?;
                }
                "transition" => {
                    self.declare(part, Node::Transition(self.transitions.len()))?;
                    self.transitions.push(part);
                }
                "referencePlace" | "referenceTransition" => self.references.push(part),
                "arc" | "inputArc" | "outputArc" | "inhibitorArc" => self.arcs.push(part),
                "finalmarkings" | "finalMarkings" => {
                    self.final_markings.extend(part.all("marking"))
                }
                _ => {}
            }
        }
        page.all("page")
            .try_for_each(|inner| self.gather(inner, in_subprocess))?;
        page.all("net")
            .try_for_each(|inner| self.gather(inner, true))
    }

    fn is_place(&self, id: &str) -> bool {
        matches!(self.ids.get(id), Some(Node::Place(_)))
    }

    fn declare(&mut self, element: &'a Element, node: Node) -> Parsed<()> {
        match self.ids.entry(element.required("id")?) {
            Entry::Vacant(entry) => _ = entry.insert(node),
            Entry::Occupied(entry) => {
                let id = quote(entry.key());
                return Err(
                    element.fault(format!("the id {id} is used twice; give each node its own"))
                );
            }
        }
        Ok(())
    }

    /// A reference may name another, so each node hands itself on to those that name it.
    fn resolve_references(&mut self) -> Parsed<()> {
        let references = std::mem::take(&mut self.references);
        let mut waiting = FxHashMap::<&str, Vec<&Element>>::default();
        for reference in &references {
            waiting
                .entry(reference.required("ref")?)
                .or_default()
                .push(reference);
        }
        let mut known = Vec::from_iter(references.iter().filter_map(|each| each.attribute("ref")));
        while let Some(id) = known.pop() {
            let Some(&node) = self.ids.get(id) else {
                continue;
            };
            for reference in waiting.remove(id).unwrap_or_default() {
                if matches!(node, Node::Place(_)) != (reference.name == "referencePlace") {
                    let cause = format!("this `{}` names a node of the other kind", reference.name);
                    return Err(reference.fault(cause));
                }
                self.declare(reference, node)?;
                known.push(reference.required("id")?);
            }
        }
        let unresolved = waiting
            .into_values()
            .flatten()
            .min_by_key(|reference| reference.offset);
        unresolved.map_or(Ok(()), |reference| {
            Err(reference.fault("this reference leads to no node, or round in a cycle"))
        })
    }

    /// The node that an attribute of the element names.
    pub fn find(&self, element: &Element, attribute: &str) -> Parsed<Node> {
        let id = element.required(attribute)?;
        self.ids.get(id).copied().ok_or_else(|| {
            let meant = nearest(id, self.ids.keys().copied());
            let advice = meant.map(|meant| format!("; did you mean {}?", quote(meant)));
            let advice = advice.unwrap_or_default();
            element.fault(format!("no node has the id {}{advice}", quote(id)))
        })
    }
}
