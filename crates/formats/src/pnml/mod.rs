//! Place/transition nets in PNML, as the standard has them and as editors write them.
//!
//! A label that could change how transitions fire is either understood or refused, never ignored.

mod amounts;
mod arcs;
mod document;
mod flow;
mod high_level;
mod labels;
mod markings;
mod nodes;
mod places;
mod snakes;
mod timing;
mod tool_data;
mod transitions;
mod xml;

pub(super) use xml::straighten;

use rustc_hash::FxHashMap;

use super::error::{Parsed, quote};
use super::net_file::NetFile;
use amounts::Amounts;
use document::Document;
use modecheck_model::net::Place;
use nodes::Nodes;
use places::PlaceLabels;
use xml::Element;

pub(super) fn parse(text: &str) -> Parsed<NetFile> {
    let tree = xml::parse(text)?;
    let (document, net) = Document::of(&tree)?;
    let nodes = Nodes::of(net, &document)?;
    let (mut amounts, mut file) = (Amounts::default(), NetFile::default());
    for constant in &document.constants {
        amounts.define(constant)?;
    }
    let mut places = Vec::new();
    for element in &nodes.places {
        let labels = PlaceLabels::read(element, &mut amounts)?;
        add_place(element, &labels, &mut file)?;
        places.push(labels);
    }
    for &(place, copy) in &nodes.place_copies {
        places[place].check_copy(copy, &mut amounts)?;
    }
    transitions::check(&nodes.transitions, &nodes.transition_copies)?;
    flow::add_transitions(&nodes, &places, &mut amounts, &mut file)?;
    file.net.targets = markings::targets(&nodes, &places, &mut amounts)?;
    amounts.check_enabled(&nodes.colours)?;
    file.aliases = aliases(&places);
    file.first_fraction = amounts.first_fraction;
    Ok(file)
}

fn add_place(element: &Element, labels: &PlaceLabels<'_>, file: &mut NetFile) -> Parsed<()> {
    let name = element.required("id")?;
    let initial = labels.initial.clone().unwrap_or_default();
    if let Some(capacity) = &labels.capacity {
        let place = format!("place {}", quote(name));
        if initial > *capacity {
            return Err(element.error(format!("{place} starts above its capacity")));
        }
        file.first_limit
            .get_or_insert((element.offset, place + " has a capacity"));
    }
    file.net.places.push(Place {
        name: name.into(),
        initial_min: initial.clone(),
        initial_max: Some(initial),
    });
    Ok(())
}

/// The displayed names that belong to one place only.
fn aliases(places: &[PlaceLabels<'_>]) -> Vec<(String, usize)> {
    let mut owners = FxHashMap::default();
    for (index, place) in places.iter().enumerate() {
        if let Some(name) = place.name {
            let is_first = !owners.contains_key(name);
            owners.insert(name, is_first.then_some(index));
        }
    }
    let alias = |(name, owner): (&str, Option<usize>)| Some((name.into(), owner?));
    owners.into_iter().filter_map(alias).collect()
}
