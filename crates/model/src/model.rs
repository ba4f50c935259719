//! A system with its zones and the questions asked of it.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Constraint, Formula, Objective, Rational, Vector, Zone};

/// A denominator with more bits than this does not fit in a word.
const LONG_BITS: u32 = 63;

/// A constant-rate multi-mode system, its start, its zones and its checks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// The name of each dimension.
    pub vars: Vec<String>,
    /// The point at time 0, apart from the variables that [`Self::free_start`] mentions.
    pub start: Vector,
    /// Constraints on the point at time 0. A witness picks the start of the variables in them.
    pub free_start: Vec<Constraint>,
    /// The velocities to switch among.
    pub modes: Vec<Mode>,
    /// The name of each component, such as `room[1]`. Each is in one of its modes at any time, and
    /// their rates add up. The modes outside any component form one more.
    pub components: Vec<String>,
    /// Constraints on which modes run together. Their terms are indexed by the modes, each of which
    /// counts as 1 while it runs, and else as 0.
    pub limits: Vec<Constraint>,
    /// The named zones.
    pub zones: Vec<Zone>,
    /// The questions.
    pub checks: Vec<Check>,
}

/// A named constant velocity.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mode {
    /// Its name, without quotes.
    pub name: String,
    /// The rate of each variable.
    pub rates: Vector,
    /// The component that it belongs to.
    pub component: Option<usize>,
    /// The zone that the point must lie in while it runs, both ends included.
    pub guard: Option<usize>,
}

/// Does some non-Zeno infinite schedule from the start satisfy the formula?
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// Its name, if it was given one.
    pub name: Option<String>,
    /// What the schedule must satisfy.
    pub formula: Formula,
    /// What to optimise over the schedules that do.
    pub objective: Option<Objective>,
    /// The answer that the file claims.
    pub expect: Option<Verdict>,
}

impl Check {
    /// A check of this formula with no name, objective or `expect`.
    pub fn new(formula: Formula) -> Self {
        Self {
            name: None,
            formula,
            objective: None,
            expect: None,
        }
    }
}

/// The answer to a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Some schedule satisfies the formula.
    Sat,
    /// None does.
    Unsat,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
        })
    }
}

impl Model {
    /// What the check at `index` is called: its name, or else its position from 1.
    pub fn check_name(&self, index: usize) -> String {
        let name = self.checks[index].name.clone();
        name.unwrap_or_else(|| (index + 1).to_string())
    }

    /// The same system and zones, with this check alone.
    pub fn with_check(&self, check: Check) -> Self {
        Self {
            vars: self.vars.clone(),
            start: self.start.clone(),
            free_start: self.free_start.clone(),
            modes: self.modes.clone(),
            components: self.components.clone(),
            limits: self.limits.clone(),
            zones: self.zones.clone(),
            checks: vec![check],
        }
    }

    /// The constraints of a zone and of all that it includes, once each, in the order of the file.
    pub fn constraints(&self, zone: usize) -> impl Iterator<Item = &Constraint> {
        let mut reached = BTreeSet::from([zone]);
        let mut pending = vec![zone];
        while let Some(zone) = pending.pop() {
            let includes = self.zones[zone].includes.iter();
            pending.extend(includes.filter(|&&included| reached.insert(included)));
        }
        reached
            .into_iter()
            .flat_map(|zone| &self.zones[zone].constraints)
    }

    /// The displacement `M · times` that comes of using each mode for its time.
    pub fn effect(&self, times: &Vector) -> Vector {
        // Where the modes overlap much, adding in place saves sorting all their entries.
        let entries = times
            .support()
            .map(|mode| self.modes[mode].rates.entries().len());
        if entries.sum::<usize>() > 2 * self.vars.len() {
            // Adding long fractions costs a gcd each time, and whole numbers do not.
            let scale = match times.into_iter().any(|it| it.1.bits().1 > LONG_BITS) {
                true => Rational::common_denominator(times.into_iter().map(|it| &it.1)),
                false => Rational::ONE,
            };
            let mut sum = vec![Rational::ZERO; self.vars.len()];
            for (mode, time) in times {
                self.modes[*mode].rates.add_to(&(time * &scale), &mut sum);
            }
            return sum.into_iter().map(|it| it / &scale).enumerate().collect();
        }
        let moves = times.into_iter().flat_map(|(mode, time)| {
            let rates = self.modes[*mode].rates.into_iter();
            rates.map(move |(var, rate)| (*var, rate * time))
        });
        moves.collect()
    }

    /// Adds a variable, and returns its index.
    pub fn add_var(&mut self, name: impl Into<String>) -> usize {
        self.vars.push(name.into());
        self.vars.len() - 1
    }

    /// Adds a mode, and returns its index.
    pub fn add_mode(&mut self, name: impl Into<String>, rates: Vector) -> usize {
        self.modes.push(Mode {
            name: name.into(),
            rates,
            component: None,
            guard: None,
        });
        self.modes.len() - 1
    }

    /// Adds a zone, and returns its index.
    pub fn add_zone(
        &mut self,
        name: impl Into<String>,
        includes: Vec<usize>,
        constraints: Vec<Constraint>,
    ) -> usize {
        self.zones.push(Zone {
            name: name.into(),
            includes,
            constraints,
        });
        self.zones.len() - 1
    }
}
