//! Tool-specific data, which may say anything but must not change the net.
//!
//! Each tool has its own words, so there is no list to check them against. An entry is judged by
//! the words in its name. If they concern firing, it must agree with the net's own labels.

use super::arcs::{ArcKind, ArcLabels};
use super::labels::{is_among, is_cosmetic};
use super::places::{PlaceLabels, is_no_bound};
use super::timing::allows_any_time;
use super::transitions::{Delay, Precedence};
use super::xml::Element;
use crate::error::{ParseError, Parsed, quote};
use modecheck_model::Rational;

/// Tools, with the entries of theirs that are known to leave the firing alone.
const HARMLESS: [(&str, &str); 4] = [
    ("nupn", "size structure"),
    ("ProM", "activity localNodeID logevent"),
    ("StochasticPetriNet", "distributionParameters"),
    // These serve WoPeD's cost estimates and its export to BPEL, and not its token game.
    (
        "WoPeD",
        "time trigger operator probability resources simulations variables partnerLinks assign \
         invoke receive reply wait",
    ),
];

/// The first and the last words of names that are about drawing or statistics.
const COSMETIC_STARTS: &str = "show display font line stroke avg average total";
const COSMETIC_ENDS: &str = "color colour position offset graphics diagram visible unit";

const SPECIAL_ARCS: &str = "inhibitor inhibitory inhibit inhibition reset read test stopwatch \
    flush transfer equal biflow bidirectional";

const ARC_KIND: &str = "an arc's kind";
const CAPACITY: &str = "a capacity";
const GUARD: &str = "a guard";
const MARKING: &str = "a marking";
const PRIORITIES: &str = "priorities";
const TIMING: &str = "a timed net";

const FEATURE_WORDS: [(&str, &str); 7] = [
    (SPECIAL_ARCS, ARC_KIND),
    ("priority priorities", PRIORITIES),
    ("guard", GUARD),
    ("capacity", CAPACITY),
    ("marking", MARKING),
    ("timed immediate deterministic urgent delay", TIMING),
    ("xor maximal", "another firing rule"),
];

/// What the data is attached to.
pub(super) enum Owner<'s, 'a> {
    Net,
    Place(&'s PlaceLabels<'a>),
    Transition(&'s mut Precedence<'a>),
    Arc(&'s ArcLabels<'a>),
}

/// An attribute or an element, or a pair such as `<property key="priority">2</property>`.
struct ToolEntry<'a> {
    name: &'a str,
    words: Vec<String>,
    value: &'a str,
    /// Whether it has parts that `value` does not show.
    has_parts: bool,
    element: &'a Element,
}

/// Checks all tool-specific data in the element.
pub(super) fn check<'a>(element: &'a Element, owner: &mut Owner<'_, 'a>) -> Parsed<()> {
    if element.name != "toolspecific" {
        let mut children = element.children.iter();
        return children.try_for_each(|child| check(child, owner));
    }
    let tool = element.attribute("tool").unwrap_or_default();
    let is_parameters = |each: &&Element| each.attribute("key") == Some("distributionParameters");
    let parameters = element.children.iter().find(is_parameters);
    let parameters = parameters.map_or("", Element::text);
    for entry in entries(element, tool) {
        if let Owner::Transition(precedence) = owner
            && entry.add_to(precedence, parameters)?
        {
            continue;
        }
        if let Some(feature) = entry.feature(owner) {
            return Err(entry.refusal(tool, feature));
        }
    }
    Ok(())
}

/// The entries at any depth, but for those in a part that is known to be harmless.
fn entries<'a>(data: &'a Element, tool: &str) -> Vec<ToolEntry<'a>> {
    let known = HARMLESS.iter().find(|(name, _)| *name == tool);
    let is_harmless = |name: &str| {
        let words = words(name);
        let is_in = |word: Option<&String>, list| word.is_some_and(|word| is_among(word, list));
        is_cosmetic(name)
            || known.is_some_and(|(_, names)| is_among(name, names))
            || is_in(words.first(), COSMETIC_STARTS)
            || is_in(words.last(), COSMETIC_ENDS)
    };
    let (mut entries, mut pending) = (Vec::new(), vec![data]);
    while let Some(element) = pending.pop() {
        let entry = ToolEntry::of(element);
        if is_harmless(entry.name) {
            continue;
        }
        let attribute = |(name, value)| ToolEntry {
            name,
            words: words(name),
            value,
            has_parts: false,
            element,
        };
        let attributes = element.attributes();
        let attributes =
            attributes.filter(|(name, _)| !is_among(name, "tool key") && !is_harmless(name));
        entries.extend([entry].into_iter().chain(attributes.map(attribute)));
        pending.extend(element.children.iter().rev());
    }
    entries
}

impl<'a> ToolEntry<'a> {
    fn of(element: &'a Element) -> Self {
        let part = |name| {
            let child = element.all(name).next().map(Element::text);
            element.attribute(name).map(str::trim).or(child)
        };
        let is_pair = is_among(
            &element.name,
            "property attribute entry param parameter option data meta feature flag string int boolean",
        );
        let key = part("key").or(part("name").filter(|_| is_pair));
        let own = Some(element.text()).filter(|text| !text.is_empty());
        let mut attributes = element.attributes();
        // As in `<placeCapacity capacity="0"/>`.
        let lone = match (attributes.next(), attributes.next(), key) {
            (Some((name, value)), None, None) if element.children.is_empty() => {
                Some(value).filter(|_| words(&element.name).contains(&name.to_lowercase()))
            }
            _ => None,
        };
        let value = own.or(part("value")).or(part("text")).or(lone);
        let has_attributes = element.attributes().count() > usize::from(key.is_some());
        let name = key.unwrap_or(&element.name);
        Self {
            name,
            words: words(name),
            value: value.unwrap_or_default(),
            has_parts: value.is_none() && (has_attributes || !element.children.is_empty()),
            element,
        }
    }

    /// Records a priority, weight or distribution, which is harmless if all transitions have the same.
    /// Returns whether the entry was recorded.
    fn add_to(&self, precedence: &mut Precedence<'a>, parameters: &str) -> Parsed<bool> {
        if is_among(self.name, "priority prio") && !self.value.is_empty() {
            precedence.set_priority(self.value, self.element)?;
        } else if self.name == "weight" {
            precedence.is_never_chosen |= self.value.parse() == Ok(0.0);
        } else if self.name == "distributionType" {
            let delay = Delay::of(self.value, parameters);
            return Ok(delay.is_some_and(|delay| *precedence.delay.get_or_insert(delay) == delay));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn says(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_among(word, list))
    }

    fn is_blank(&self) -> bool {
        self.value.is_empty() && !self.has_parts
    }

    fn is_off(&self) -> bool {
        is_among(self.value, "false no none 0 0.0")
    }

    fn differs_from(&self, amount: Option<&Rational>) -> bool {
        let value = self.value.strip_suffix(".0").unwrap_or(self.value);
        !self.is_blank() && value != amount.cloned().unwrap_or_default().to_string()
    }

    /// The feature that the entry would add to the net, if any.
    fn feature(&self, owner: &Owner<'_, '_>) -> Option<&'static str> {
        let name = self.words.concat();
        let (place, arc) = match owner {
            Owner::Place(place) => (Some(*place), None),
            Owner::Arc(arc) => (None, Some(*arc)),
            _ => (None, None),
        };
        let is_local = !matches!(owner, Owner::Net);
        let is_priority = name.contains("priorit") || self.says("prio");
        let is_weight = |arc: &ArcLabels<'_>| {
            self.says("weight multiplicity inscription cardinality expression")
                && self.differs_from(Some(&arc.weight))
        };
        if is_priority && !self.is_blank() && self.value != "false" {
            Some(PRIORITIES)
        } else if self.is_guard(&name, owner) {
            Some(GUARD)
        } else if self.is_other_capacity(&name, place) {
            Some(CAPACITY)
        } else if self.is_other_marking(&name, place) {
            Some(MARKING)
        } else if self.is_timing(is_local) {
            Some(TIMING)
        } else if self.is_other_arc(&name, arc) {
            Some(ARC_KIND)
        } else if arc.is_some_and(is_weight) {
            Some("an arc's weight")
        } else {
            self.feature_in_value(&name, arc)
        }
    }

    fn is_guard(&self, name: &str, owner: &Owner<'_, '_>) -> bool {
        let is_condition =
            name.contains("guard") || self.says("condition conditions precondition predicate");
        let is_switched_off = self.says("disabled blocked") && !self.is_off()
            || self.says("enabled active rate probability") && self.is_off();
        is_condition && !self.is_blank() && !is_among(self.value, "true")
            || is_switched_off && matches!(owner, Owner::Transition(_) | Owner::Arc(_))
    }

    fn is_other_capacity(&self, name: &str, place: Option<&PlaceLabels<'_>>) -> bool {
        let is_capacity =
            name.contains("capacit") || place.is_some() && self.says("bound limit max maximum");
        let is_none = self.is_off() || self.value == "-1" || is_no_bound(self.value);
        is_capacity && !is_none && self.differs_from(place.and_then(|own| own.capacity.as_ref()))
    }

    fn is_other_marking(&self, name: &str, place: Option<&PlaceLabels<'_>>) -> bool {
        let is_marking = name.contains("marking")
            || place.is_some() && is_among(name, "token tokens tokenCount initialTokens");
        let own = place.and_then(|own| match name.contains("final") {
            true => own.last.as_ref(),
            false => own.initial.as_ref(),
        });
        is_marking && self.differs_from(own)
    }

    /// On a whole net, a word such as `time` is more likely to say when it was saved.
    fn is_timing(&self, is_local: bool) -> bool {
        let is_delay = self.says("delay delays interval intervals timing deadline eft lft")
            || is_local && self.says("time duration earliest latest invariant distribution");
        let is_unset = self.is_blank() || self.value == "UNDEFINED" || allows_any_time(self.value);
        (self.says("timed urgent immediate") || is_delay && !is_unset) && !self.is_off()
    }

    fn is_other_arc(&self, name: &str, arc: Option<&ArcLabels<'_>>) -> bool {
        if let Some(arc) = arc.filter(|_| is_among(name, "type kind arcType arcKind edgeType")) {
            return !self.is_blank() && ArcKind::named(self.value) != Some(arc.kind);
        }
        let kind = name.strip_suffix("arc").or(name.strip_suffix("arcs"));
        let is_special = name.contains("inhib")
            || kind.is_some_and(|kind| is_among(kind, SPECIAL_ARCS))
            || arc.is_some() && self.says(SPECIAL_ARCS)
            || name == "arc" && self.element.attribute("source").is_some();
        // On an arc, a bare `<inhibitor/>` is a flag. Elsewhere it is an empty list.
        is_special && !self.is_off() && (arc.is_some() || !self.is_blank())
    }

    /// The feature that the value names, as in `style="inhibitor"` or `{"priority": 2}`.
    fn feature_in_value(&self, name: &str, arc: Option<&ArcLabels<'_>>) -> Option<&'static str> {
        // Other values may be the names of nodes, which can be any word.
        let is_descriptive = arc.is_some()
            || name == "toolspecific"
            || name.ends_with("type")
            || self.says("kind class mode semantics")
            || self.value.starts_with(['{', '[']);
        if !is_descriptive || arc.is_some_and(|arc| ArcKind::named(self.value) == Some(arc.kind)) {
            return None;
        }
        let words = words(self.value);
        let is_named = |list| words.iter().any(|word| is_among(word, list));
        let found = FEATURE_WORDS.into_iter().find(|(list, _)| is_named(list));
        found.map(|(_, feature)| feature)
    }

    fn refusal(&self, tool: &str, feature: &str) -> Box<ParseError> {
        let value = match self.value {
            "" => String::new(),
            value => format!(" {}", quote(value)),
        };
        self.element.refusal(format!(
            "tool-specific data about {feature} is not supported: {}{value}, for the tool {}",
            quote(self.name),
            quote(tool)
        ))
    }
}

/// The words of a name such as `isInhibitor` or `arc_kind`, in lower case.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for c in name.chars() {
        if !c.is_alphabetic() || after_lower && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase().filter(|c| c.is_alphabetic()));
        after_lower = c.is_lowercase();
    }
    spaced.split_whitespace().map(String::from).collect()
}
