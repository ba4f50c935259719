//! The places, transitions and arcs of a net, gathered from all its pages.

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Document, several_nets};
use super::high_level;
use super::labels::Labels;
use super::tool_data::{self, Owner};
use super::xml::Element;
use crate::error::{Parsed, quote};
use crate::names::nearest;

/// What an id stands for.
#[derive(Clone, Copy)]
pub(super) enum Node<'a> {
    Place(usize),
    Transition(usize),
    /// A transition that only stands for the page of this id, which takes its place.
    Subprocess(&'a str),
}

/// Where a page lies. WoPeD puts a subprocess in a net inside a page, and repeats there the places
/// around it.
#[derive(Clone, Copy)]
enum Scope<'a> {
    Main,
    Subprocess(&'a str),
    /// An inner net that replaces no transition, and so may hold none.
    Unused,
}

/// A place that a subprocess shares with the net around it.
pub(super) struct Border<'a> {
    pub subprocess: &'a str,
    pub place: usize,
    pub element: &'a Element,
}

#[derive(Default)]
pub(super) struct Nodes<'a> {
    pub places: Vec<&'a Element>,
    pub transitions: Vec<&'a Element>,
    pub arcs: Vec<&'a Element>,
    /// Elements that stand for a place that is declared elsewhere.
    pub place_copies: Vec<(usize, &'a Element)>,
    /// Elements that stand for another transition, or for a subprocess.
    pub transition_copies: Vec<&'a Element>,
    pub borders: Vec<Border<'a>>,
    /// The lists of final markings.
    pub final_markings: Vec<&'a Element>,
    /// PIPE's kinds of token.
    pub colours: Vec<&'a Element>,
    references: Vec<&'a Element>,
    ids: FxHashMap<&'a str, Node<'a>>,
}

impl<'a> Nodes<'a> {
    pub fn of(net: &'a Element, document: &Document<'a>) -> Parsed<Self> {
        let mut nodes = Self::default();
        nodes.gather(net, Scope::Main)?;
        nodes.resolve_references()?;
        nodes.final_markings.extend(&document.final_markings);
        nodes.transition_copies.extend(&document.shared_transitions);
        nodes.match_shared_places(&document.shared_places)?;
        Ok(nodes)
    }

    fn gather(&mut self, page: &'a Element, scope: Scope<'a>) -> Parsed<()> {
        let has_steps =
            |page: &&Element| page.all("net").any(|net| net.all("transition").count() > 0);
        let subprocesses = page.all("page").filter(has_steps);
        let subprocesses =
            FxHashSet::from_iter(subprocesses.filter_map(|page| page.attribute("id")));
        let mut labels = Labels::attributes_of(page);
        for part in &page.children {
            match part.name.as_str() {
                "place" => self.add_place(part, scope)?,
                "transition" | "arc" if matches!(scope, Scope::Unused) => {
                    return Err(several_nets(part));
                }
                "transition" if subprocesses.contains(part.required("id")?) => {
                    self.declare(part, Node::Subprocess(part.required("id")?))?;
                    self.transition_copies.push(part);
                }
                "transition" => {
                    self.declare(part, Node::Transition(self.transitions.len()))?;
                    self.transitions.push(part);
                }
                "referencePlace" | "referenceTransition" => self.references.push(part),
                "arc" | "inputArc" | "outputArc" | "inhibitorArc" | "transportArc" => {
                    self.arcs.push(part);
                }
                "finalmarkings" | "finalMarkings" => self.final_markings.push(part),
                "token" | "tokenclass" => self.colours.push(part),
                "declaration" => high_level::check_declaration(part)?,
                "toolspecific" => tool_data::check(part, &mut Owner::Net)?,
                "net" if page.name == "net" => return Err(several_nets(part)),
                "page" | "net" => {}
                _ => labels.add(part),
            }
        }
        check_page(labels)?;
        for inner in page.all("page") {
            self.gather(inner, scope)?;
        }
        let inner_scope = match page.attribute("id").and_then(|id| self.ids.get(id)) {
            Some(Node::Subprocess(id)) => Scope::Subprocess(id),
            _ => Scope::Unused,
        };
        page.all("net")
            .try_for_each(|inner| self.gather(inner, inner_scope))
    }

    fn add_place(&mut self, element: &'a Element, scope: Scope<'a>) -> Parsed<()> {
        match (self.ids.get(element.required("id")?), scope) {
            (Some(&Node::Place(place)), Scope::Subprocess(subprocess)) => {
                self.place_copies.push((place, element));
                self.borders.push(Border {
                    subprocess,
                    place,
                    element,
                });
            }
            (Some(&Node::Place(place)), Scope::Unused) => self.place_copies.push((place, element)),
            _ => {
                self.declare(element, Node::Place(self.places.len()))?;
                self.places.push(element);
            }
        }
        Ok(())
    }

    /// TAPAAL declares a shared place once, and repeats its name in each component that uses it.
    fn match_shared_places(&mut self, shared: &[&'a Element]) -> Parsed<()> {
        let mut by_name = FxHashMap::default();
        for &element in shared {
            if by_name.insert(element.required("name")?, element).is_some() {
                return Err(element.error("this shared place is declared twice; keep one"));
            }
        }
        for (index, place) in self.places.iter().enumerate() {
            let name = place.attribute("name").or(place.attribute("id"));
            let copy = name.and_then(|name| by_name.get(name));
            self.place_copies.extend(copy.map(|&copy| (index, copy)));
        }
        Ok(())
    }

    fn declare(&mut self, element: &'a Element, node: Node<'a>) -> Parsed<()> {
        let id = element.required("id")?;
        if self.ids.insert(id, node).is_some() {
            let cause = format!("the id {} is used twice; give each node its own", quote(id));
            return Err(element.error(cause));
        }
        Ok(())
    }

    /// Gives each reference the node that it names, directly or through other references.
    fn resolve_references(&mut self) -> Parsed<()> {
        let references = std::mem::take(&mut self.references);
        let mut waiting = FxHashMap::<&str, Vec<&'a Element>>::default();
        for &reference in &references {
            let id = reference.required("ref")?;
            waiting.entry(id).or_default().push(reference);
        }
        let mut known = Vec::from_iter(references.iter().filter_map(|each| each.attribute("ref")));
        while let Some(id) = known.pop() {
            let Some(&node) = self.ids.get(id) else {
                continue;
            };
            for reference in waiting.remove(id).unwrap_or_default() {
                if matches!(node, Node::Place(_)) != (reference.name == "referencePlace") {
                    let cause = format!("this `{}` names a node of the other kind", reference.name);
                    return Err(reference.error(cause));
                }
                self.declare(reference, node)?;
                match node {
                    Node::Place(place) => self.place_copies.push((place, reference)),
                    _ => self.transition_copies.push(reference),
                }
                known.push(reference.required("id")?);
            }
        }
        let unresolved = waiting.into_values().flatten();
        let first = unresolved.min_by_key(|reference| reference.offset);
        first.map_or(Ok(()), |reference| {
            Err(reference.error("this reference leads to no node, or round in a cycle"))
        })
    }

    /// The node that an attribute of the element names.
    pub fn find(&self, element: &Element, attribute: &str) -> Parsed<Node<'a>> {
        let id = element.required(attribute)?;
        self.ids.get(id).copied().ok_or_else(|| {
            let meant = nearest(id, self.ids.keys().copied());
            let advice = meant.map(|meant| format!("; did you mean {}?", quote(meant)));
            let advice = advice.unwrap_or_default();
            element.error(format!("no node has the id {}{advice}", quote(id)))
        })
    }
}

/// Checks what a net or a page holds besides its nodes and arcs.
fn check_page(mut labels: Labels<'_>) -> Parsed<()> {
    for (label, address) in labels.take_texts("type")? {
        high_level::check_net_type(label, address)?;
    }
    // Notes, groups and questions.
    labels.skip("active label labels text annotation clusters stategroup");
    // Variables and parameters matter only in a guard or a rate, which is refused if it has one.
    labels.skip("variables definition rateparameter");
    labels.finish_page()
}
