//! A conflict in the user's own words.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use modecheck_model::Formula;
use modecheck_model::print::{show_constraint, show_formula, show_name};

use super::parts::{Fate, Parts, Shape};

/// Ends the line of a part that may not be needed.
pub(super) const DOUBT: &str = "  [unproved]";
/// A conflict with more parts in doubt than this explains nothing, and is not listed.
pub(super) const MOST_DOUBTS: usize = 500;
pub(super) const TIME_RAN_OUT: &str = "the time ran out; --timeout gives more";

pub(super) fn write_doubts(f: &mut fmt::Formatter<'_>, doubts: usize, why: &str) -> fmt::Result {
    writeln!(f, "conflict: unsat, but minimality is unproved")?;
    writeln!(f, "  parts that may not be needed: {doubts}, since {why}")
}

/// A formula that the check implies, and that is `unsat` too.
pub(super) struct Conflict<'a> {
    pub parts: &'a Parts<'a>,
    pub timed_out: bool,
}

impl Conflict<'_> {
    fn write_claim(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let doubts = self.parts.open().len();
        if doubts == 0 {
            return writeln!(
                f,
                "conflict: minimal, since a schedule exists without any one of its parts"
            );
        }
        let why = match self.timed_out {
            true => TIME_RAN_OUT,
            false => "without one of them the verdict is `unknown`",
        };
        write_doubts(f, doubts, why)
    }

    fn write_subformulas(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let conjuncts = match self.parts.formula(0, false) {
            Formula::And(conjuncts) => conjuncts,
            whole => vec![whole],
        };
        writeln!(f, "  subformulas:")?;
        for conjunct in &conjuncts {
            writeln!(f, "    {}", show_formula(self.parts.model, conjunct))?;
        }
        Ok(())
    }

    fn write_zones(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = self.parts.model;
        let (mut is_needed, mut avoided) = (BTreeMap::new(), BTreeSet::new());
        for part in self
            .parts
            .remaining()
            .into_iter()
            .map(|part| &self.parts.all[part])
        {
            match part.shape {
                Shape::Limit(zone, position) => {
                    *is_needed.entry((zone, position)).or_insert(true) &= part.fate == Fate::Needed;
                }
                Shape::Written(&Formula::Zone(zone)) if !part.is_positive => {
                    avoided.insert(zone);
                }
                _ => {}
            }
        }
        if !is_needed.is_empty() {
            writeln!(f, "  constraints:")?;
        }
        for ((zone, position), is_needed) in is_needed {
            let name = show_name(&model.zones[zone].name);
            let constraint = show_constraint(model, self.parts.constraint(zone, position));
            writeln!(
                f,
                "    {name}: {constraint}{}",
                if is_needed { "" } else { DOUBT }
            )?;
        }
        if !avoided.is_empty() {
            writeln!(f, "  negated zones, each as a whole:")?;
        }
        for zone in avoided {
            let constraints =
                Vec::from_iter(model.constraints(zone).map(|it| show_constraint(model, it)));
            let constraints = if constraints.is_empty() {
                "true".to_owned()
            } else {
                constraints.join(", ")
            };
            writeln!(
                f,
                "    {}: {constraints}",
                show_name(&model.zones[zone].name)
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Conflict<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = self.parts.model;
        if model.modes.is_empty() {
            return writeln!(
                f,
                "conflict: none in the formula; with no mode there is no schedule at all"
            );
        }
        self.write_claim(f)?;
        if self.timed_out && self.parts.open().len() > MOST_DOUBTS {
            return writeln!(f, "  too much is left to list");
        }
        self.write_subformulas(f)?;
        self.write_zones(f)?;
        writeln!(
            f,
            "  as one formula: {}",
            show_formula(model, &self.parts.formula(0, true))
        )
    }
}
