//! Final markings, as targets.

use super::amounts::Amounts;
use super::labels::Labels;
use super::nodes::{Node, Nodes};
use super::places::PlaceLabels;
use super::tool_data::{self, Owner};
use super::xml::Element;
use crate::error::{ParseError, Parsed};
use modecheck_model::{Constraint, Rational, Relation};

/// Each final marking becomes a constraint on every place, listed or not.
const MAX_FINAL_AMOUNTS: usize = 10_000_000;

pub(super) fn targets<'a>(
    nodes: &Nodes<'a>,
    places: &[PlaceLabels<'a>],
    amounts: &mut Amounts<'a>,
) -> Parsed<Vec<Vec<Constraint>>> {
    let mut listed = Vec::new();
    for list in &nodes.final_markings {
        listed.extend(entries(list, "marking")?);
        tool_data::check(list, &mut Owner::Net)?;
    }
    if let Some(past) = listed.get(MAX_FINAL_AMOUNTS / places.len().max(1)) {
        let cause = format!("the final markings are past the limit of {MAX_FINAL_AMOUNTS} amounts");
        return Err(ParseError::past_limit(past.offset, cause));
    }
    let labelled = Vec::from_iter(places.iter().map(|place| place.last.clone()));
    let mut targets = Vec::from_iter(exactly(labelled));
    let mut blank = None;
    for marking in &listed {
        match exactly(read(marking, nodes, amounts)?) {
            Some(target) => targets.push(target),
            None => blank = Some(marking),
        }
    }
    // Tools write one empty `marking` for a net with no final marking. Beside others it is unclear.
    match blank.filter(|_| listed.len() > 1 && !targets.is_empty()) {
        Some(marking) => Err(marking.refusal(
            "this `marking` names no place, and could mean the empty marking or none; give a \
             place 0 tokens in it, or remove it",
        )),
        None => Ok(targets),
    }
}

/// The children of a list that may hold only those of this name.
fn entries<'a>(list: &'a Element, name: &str) -> Parsed<Vec<&'a Element>> {
    let mut labels = Labels::attributes_of(list);
    let others = list.children.iter().filter(|child| child.name != name);
    others.for_each(|child| labels.add(child));
    labels.finish_object()?;
    Ok(list.all(name).collect())
}

fn read<'a>(
    marking: &'a Element,
    nodes: &Nodes<'a>,
    amounts: &mut Amounts<'a>,
) -> Parsed<Vec<Option<Rational>>> {
    let mut read = vec![None; nodes.places.len()];
    for entry in entries(marking, "place")? {
        let Node::Place(place) = nodes.find(entry, "idref")? else {
            return Err(entry.error("a marking may name only places"));
        };
        let mut labels = Labels::of(entry);
        labels.skip("idref");
        let amount = amounts.number(labels.into_text()?, entry.offset)?;
        if read[place].replace(amount).is_some() {
            return Err(entry.error("the place is given twice in this marking; keep one"));
        }
    }
    Ok(read)
}

/// The target that has these amounts and 0 elsewhere, if there are any.
fn exactly(amounts: Vec<Option<Rational>>) -> Option<Vec<Constraint>> {
    let equal = |(place, amount): (usize, Option<Rational>)| {
        Constraint::on(place, Relation::Equal, amount.unwrap_or_default())
    };
    let names_a_place = amounts.iter().any(Option::is_some);
    names_a_place.then(|| amounts.into_iter().enumerate().map(equal).collect())
}
