//! Nets with whole tokens, and the search over their markings.

use std::collections::HashSet;

use modecheck_model::net::{Net, Place, Transition};
use modecheck_model::{Constraint, Relation};

use crate::build::vector;

/// The search gives up once it has met this many markings.
pub(super) const MOST_MARKINGS: usize = 2000;

pub(super) type Marking = Vec<usize>;

/// A place, and the most tokens that it may hold for a transition to fire.
type Limit = (usize, usize);

/// A transition. A place is listed once for each token.
pub(super) struct Rule {
    pub name: String,
    pub takes: Vec<usize>,
    pub gives: Vec<usize>,
    pub limits: Vec<Limit>,
}

#[derive(Default)]
pub(super) struct TokenNet {
    pub places: Vec<String>,
    pub source: Marking,
    pub rules: Vec<Rule>,
}

pub(super) struct Exploration {
    /// The markings by the least number of firings that reach them.
    pub layers: Vec<Vec<Marking>>,
    pub met: HashSet<Marking>,
    /// Whether these are all the reachable markings.
    pub ended: bool,
}

impl Rule {
    fn fire(&self, marking: &Marking, heed_limits: bool) -> Option<Marking> {
        let exceeded = |&(place, most): &Limit| marking[place] > most;
        if heed_limits && self.limits.iter().any(exceeded) {
            return None;
        }
        let mut next = marking.clone();
        for &place in &self.takes {
            next[place] = next[place].checked_sub(1)?;
        }
        self.gives.iter().for_each(|&place| next[place] += 1);
        Some(next)
    }
}

impl TokenNet {
    pub fn add_place(&mut self, name: impl Into<String>, tokens: usize) -> usize {
        self.places.push(name.into());
        self.source.push(tokens);
        self.places.len() - 1
    }

    pub fn add_rule(&mut self, name: String, takes: &[usize], gives: &[usize], limits: &[Limit]) {
        self.rules.push(Rule {
            name,
            takes: takes.to_vec(),
            gives: gives.to_vec(),
            limits: limits.to_vec(),
        });
    }

    /// Searches breadth first.
    pub fn explore(&self, heed_limits: bool) -> Exploration {
        let mut met = HashSet::from([self.source.clone()]);
        let mut layers = Vec::new();
        let mut next = vec![self.source.clone()];
        while !next.is_empty() {
            let layer = std::mem::take(&mut next);
            for marking in &layer {
                if met.len() < MOST_MARKINGS {
                    let successors = self
                        .rules
                        .iter()
                        .filter_map(|rule| rule.fire(marking, heed_limits));
                    next.extend(successors.filter(|successor| met.insert(successor.clone())));
                }
            }
            layers.push(layer);
        }
        let ended = met.len() < MOST_MARKINGS;
        Exploration { layers, met, ended }
    }

    pub fn asking_for(&self, target: &Marking) -> Net {
        let places = self
            .places
            .iter()
            .zip(&self.source)
            .map(|(name, &tokens)| Place {
                name: name.clone(),
                initial_min: tokens.into(),
                initial_max: Some(tokens.into()),
            });
        let arcs = |places: &[usize]| vector(places.iter().map(|&place| (place, 1)));
        let transitions = self.rules.iter().map(|rule| Transition {
            name: rule.name.clone(),
            takes: arcs(&rule.takes),
            gives: arcs(&rule.gives),
            limits: rule
                .limits
                .iter()
                .map(|&(place, most)| (place, most.into()))
                .collect(),
        });
        let target = target.iter().enumerate();
        let target = target.map(|(place, &tokens)| Constraint::on(place, Relation::Equal, tokens));
        Net {
            places: places.collect(),
            transitions: transitions.collect(),
            targets: vec![target.collect()],
        }
    }
}
