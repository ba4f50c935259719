//! The one net of a file, and what stands around it.

use super::labels::Labels;
use super::tool_data::{self, Owner};
use super::xml::Element;
use super::{high_level, snakes};
use crate::error::{ParseError, Parsed};

/// The parts of a `pnml` element, and of the `module` in it.
#[derive(Default)]
pub(super) struct Document<'a> {
    nets: Vec<&'a Element>,
    pub final_markings: Vec<&'a Element>,
    pub constants: Vec<&'a Element>,
    pub shared_places: Vec<&'a Element>,
    pub shared_transitions: Vec<&'a Element>,
}

impl<'a> Document<'a> {
    /// The document, and its net.
    pub fn of(file: &'a Element) -> Parsed<(Self, &'a Element)> {
        let Some(root) = file.child("pnml")? else {
            let root = file.children.first().unwrap_or(file);
            return Err(root.error(match root.name.as_str() {
                "property-set" => {
                    "this is not PNML but a net's queries; give the net, and a query as `--target`"
                }
                _ => "this is not PNML: expected a `pnml` element",
            }));
        };
        if let Some(stray) = file.children.iter().find(|each| each.name != "pnml") {
            return Err(stray.error("this element stands outside `pnml`; move it in or remove it"));
        }
        let mut document = Self::default();
        document.gather(root)?;
        // TAPAAL leaves the components that are switched off out of its net.
        let is_active = |net: &&Element| net.attribute("active") != Some("false");
        let mut active = document.nets.iter().copied().filter(is_active);
        match (active.next(), active.next(), document.nets.first()) {
            (Some(net), None, _) => Ok((document, net)),
            (_, Some(second), _) => Err(several_nets(second)),
            (None, _, Some(net)) => Err(net.refusal("no `net` in the file is `active`")),
            (None, _, None) => Err(root.error("the file has no `net`")),
        }
    }

    fn gather(&mut self, parent: &'a Element) -> Parsed<()> {
        let mut labels = Labels::attributes_of(parent);
        for part in &parent.children {
            match part.name.as_str() {
                "net" => self.nets.push(part),
                "module" => self.gather(part)?,
                "finalmarkings" | "finalMarkings" => self.final_markings.push(part),
                "constant" => self.constants.push(part),
                "shared-place" => self.shared_places.push(part),
                "shared-transition" => self.shared_transitions.push(part),
                "declaration" => high_level::check_declaration(part)?,
                "feature" => check_features(part)?,
                "snakes" => snakes::check_plugins(part)?,
                "toolspecific" => tool_data::check(part, &mut Owner::Net)?,
                _ => labels.add(part),
            }
        }
        // TAPAAL's questions, and a module's ports, which matter only if a transition uses one.
        labels.skip("query k-bound ports");
        labels.finish_page()
    }
}

pub(super) fn several_nets(second: &Element) -> Box<ParseError> {
    second.refusal(
        "several nets or components in one file are not supported; save each alone, or export \
         them as one net",
    )
}

/// Checks TAPAAL's switches. Only `isStochastic` matters: a net that uses time, colours or games
/// is refused for those labels, but distributions are written even where they have no effect.
fn check_features(features: &Element) -> Parsed<()> {
    let mut labels = Labels::of(features);
    for (label, text) in labels.take_texts("isStochastic")? {
        if text != "false" {
            return Err(label.timed());
        }
    }
    labels.skip("isTimed isColored isGame");
    labels.finish()
}
