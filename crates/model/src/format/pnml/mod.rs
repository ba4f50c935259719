//! Place/transition nets in PNML, as the standard has them and as editors write them.

mod dialects;
mod nodes;
mod xml;

pub(super) use xml::straighten;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::error::{Fault, Parsed, quote};
use super::net_file::{NetFile, Use, transition};
use super::number::Numbers;
use crate::net::Place;
use crate::{Constraint, Rational, Relation};
use nodes::{Node, Nodes};
use xml::Element;

/// Each final marking becomes a constraint on every place, listed or not.
const MAX_FINAL_AMOUNTS: usize = 10_000_000;

struct Reader<'a> {
    nodes: &'a Nodes<'a>,
    numbers: Numbers,
    /// The one kind of token that a net from PIPE may use.
    colour: Option<&'a str>,
    capacities: Vec<Option<Rational>>,
    file: NetFile,
}

pub(super) fn parse(text: &str) -> Parsed<NetFile> {
    let document = xml::parse(text)?;
    let nodes = Nodes::of(only_net(&document)?)?;
    let mut reader = Reader {
        nodes: &nodes,
        numbers: Numbers::default(),
        colour: None,
        capacities: Vec::new(),
        file: NetFile::default(),
    };
    nodes
        .places
        .iter()
        .try_for_each(|place| reader.place(place))?;
    reader.transitions()?;
    reader.final_markings()?;
    reader.file.aliases = aliases(&nodes.places)?;
    Ok(reader.file)
}

fn only_net(document: &Element) -> Parsed<&Element> {
    let Some(root) = document.child("pnml")? else {
        let root = document.children.first().unwrap_or(document);
        return Err(root.fault(match root.name.as_str() {
            "property-set" => {
                "this is not PNML but a net's queries; give the net, and a query as `--target`"
            }
            _ => "this is not PNML: expected a `pnml` element",
        }));
    };
    let mut nets = root.all("net");
    let net = nets
        .next()
        .ok_or_else(|| root.fault("the file has no `net`"))?;
    if let Some(second) = nets.next() {
        return Err(second.refusal("several nets in one file are not supported; save each alone"));
    }
    dialects::check_type(net)?;
    root.children.iter().try_for_each(dialects::check_part)?;
    Ok(net)
}

/// The displayed names that belong to one place only.
fn aliases(places: &[&Element]) -> Parsed<Vec<(String, usize)>> {
    let mut owners = FxHashMap::default();
    for (index, place) in places.iter().enumerate() {
        if let Some(name) = place.label("name")? {
            owners
                .entry(name)
                .and_modify(|owner| *owner = None)
                .or_insert(Some(index));
        }
    }
    Ok(owners
        .into_iter()
        .filter_map(|(name, owner)| Some((name.into(), owner?)))
        .collect())
}

impl<'a> Reader<'a> {
    fn tokens(&mut self, text: &str, offset: usize) -> Parsed<Rational> {
        let whole = |amount: &Rational| amount.is_integer() && !amount.is_negative();
        match self.numbers.read(text.trim(), offset) {
            Ok(amount) if whole(&amount) => Ok(amount),
            Err(fault) if fault.is_past_limit() => Err(fault),
            _ => {
                let cause = format!(
                    "{} is no number of tokens; write a whole number from 0",
                    quote(text)
                );
                Err(Fault::invalid(offset, cause))
            }
        }
    }

    /// The tokens in a label. PIPE writes them with their colours, as in `Default,2`.
    fn amount(&mut self, element: &'a Element, label: &str) -> Parsed<Option<Rational>> {
        let Some(text) = element.label(label)? else {
            return Ok(None);
        };
        let offset = element.child(label)?.unwrap_or(element).offset;
        let parts = Vec::from_iter(text.split(','));
        let (pairs, []) = parts.as_chunks() else {
            return self.tokens(text, offset).map(Some);
        };
        if !text.starts_with(char::is_alphabetic) {
            return self.tokens(text, offset).map(Some);
        }
        let mut total = Rational::ZERO;
        for [colour, count] in pairs {
            let count = self.tokens(count, offset)?;
            if count.is_positive() && *self.colour.get_or_insert(colour.trim()) != colour.trim() {
                return Err(dialects::coloured(element));
            }
            total += &count;
        }
        Ok(Some(total))
    }

    fn place(&mut self, element: &'a Element) -> Parsed<()> {
        let name = element.required("id")?;
        let initial = self.amount(element, "initialMarking")?.unwrap_or_default();
        // A capacity of 0 is how editors say that there is none.
        let capacity = self
            .amount(element, "capacity")?
            .filter(Rational::is_positive);
        if let Some(capacity) = &capacity {
            let place = format!("place {}", quote(name));
            if initial > *capacity {
                return Err(element.fault(format!("{place} starts above its capacity")));
            }
            self.file
                .first_limit
                .get_or_insert((element.offset, place + " has a capacity"));
        }
        self.capacities.push(capacity);
        self.file.net.places.push(Place {
            name: name.into(),
            initial_min: initial.clone(),
            initial_max: Some(initial),
        });
        Ok(())
    }

    fn transitions(&mut self) -> Parsed<()> {
        let nodes = self.nodes;
        let mut uses = Vec::from_iter(nodes.transitions.iter().map(|_| BTreeMap::new()));
        for arc in &nodes.arcs {
            let (place, index, inward) =
                match (nodes.find(arc, "source")?, nodes.find(arc, "target")?) {
                    (Node::Subprocess, _) | (_, Node::Subprocess) => continue,
                    (Node::Place(place), Node::Transition(index)) => (place, index, true),
                    (Node::Transition(index), Node::Place(place)) => (place, index, false),
                    _ => return Err(arc.fault("an arc must join a place and a transition")),
                };
            self.arc(arc, inward, uses[index].entry(place).or_default())?;
        }
        for (element, mut uses) in nodes.transitions.iter().zip(uses) {
            // A capacity bounds the marking after a firing.
            for (place, used) in &mut uses {
                let gain = &used.adds - &used.removes;
                if let Some(capacity) = self.capacities[*place]
                    .as_ref()
                    .filter(|_| gain.is_positive())
                {
                    used.at_most(capacity - gain);
                }
            }
            let transition = transition(element.required("id")?.into(), uses);
            let can_fire = transition
                .limits
                .iter()
                .all(|(_, limit)| !limit.is_negative());
            self.file
                .net
                .transitions
                .extend(can_fire.then_some(transition));
        }
        Ok(())
    }

    fn arc(&mut self, arc: &'a Element, inward: bool, used: &mut Use) -> Parsed<()> {
        let kind = match arc.name.as_str() {
            "inhibitorArc" => Some("inhibitor"),
            _ => arc.label("type")?.or(arc.label("arctype")?),
        };
        let weight = self
            .amount(arc, "inscription")?
            .or(self.amount(arc, "weight")?);
        let weight = weight.unwrap_or(Rational::ONE);
        match (kind.unwrap_or("normal").to_lowercase().as_str(), inward) {
            ("normal" | "regular", true) => used.removes += &weight,
            ("normal" | "regular", false) => used.adds += &weight,
            ("read" | "test", _) => used.at_least(weight),
            ("inhibitor", true) if weight.is_positive() => {
                self.file.first_limit.get_or_insert_with(|| {
                    (
                        arc.offset,
                        "the net has an inhibitor arc (a zero test)".into(),
                    )
                });
                used.at_most(weight - Rational::ONE);
            }
            ("inhibitor", _) => {
                return Err(arc.fault("an inhibitor arc must leave a place, with a weight from 1"));
            }
            ("timed" | "transport" | "tapninhibitor", _) => return Err(dialects::timed(arc)),
            (other, _) => {
                return Err(arc.refusal(format!("{} arcs are not supported", quote(other))));
            }
        }
        Ok(())
    }

    fn final_markings(&mut self) -> Parsed<()> {
        let nodes = self.nodes;
        // ProM's data nets give the final marking in the places.
        let labelled = nodes
            .places
            .iter()
            .map(|place| self.amount(place, "finalMarking"));
        let mut markings = vec![labelled.collect::<Parsed<Vec<_>>>()?];
        if let Some(past) = nodes
            .final_markings
            .get(MAX_FINAL_AMOUNTS / nodes.places.len().max(1))
        {
            let cause =
                format!("the final markings are past the limit of {MAX_FINAL_AMOUNTS} amounts");
            return Err(Fault::past_limit(past.offset, cause));
        }
        for marking in &nodes.final_markings {
            let mut amounts = vec![None; nodes.places.len()];
            for entry in marking.all("place") {
                let Node::Place(place) = nodes.find(entry, "idref")? else {
                    return Err(entry.fault("a marking may name only places"));
                };
                if amounts[place]
                    .replace(self.tokens(entry.content()?, entry.offset)?)
                    .is_some()
                {
                    return Err(entry.fault("the place is given twice in this marking; keep one"));
                }
            }
            markings.push(amounts);
        }
        // A marking that names no place is how tools say that there is none.
        for amounts in markings
            .into_iter()
            .filter(|amounts| amounts.iter().any(Option::is_some))
        {
            let exactly = |(place, amount): (usize, Option<Rational>)| {
                Constraint::on(place, Relation::Equal, amount.unwrap_or_default())
            };
            self.file
                .net
                .targets
                .push(amounts.into_iter().enumerate().map(exactly).collect());
        }
        Ok(())
    }
}
