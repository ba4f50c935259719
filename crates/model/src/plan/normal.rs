//! Negation normal form, with constants and redundant temporal operators folded away.

use std::iter;

use super::rows::RowTable;
use crate::Formula;

/// `Inside` and `Outside` hold zones of the plan that have at least one row.
#[derive(Clone, Debug)]
pub(super) enum Normal {
    Constant(bool),
    Inside(usize),
    Outside(usize),
    And(Vec<Normal>),
    Or(Vec<Normal>),
    Eventually(Box<Normal>),
    Always(Box<Normal>),
    Until(Box<Normal>, Box<Normal>),
    /// A negated `U`. It is only ever weakened, to what it demands at once: this operand.
    Release(Box<Normal>),
}

use Normal::{Always, And, Constant, Eventually, Inside, Or, Outside, Release, Until};

impl Normal {
    /// `formula` if `positive`, else its negation. Zones are numbered from left to right.
    pub fn new(formula: &Formula, positive: bool, table: &mut RowTable) -> Self {
        let mut each = |parts: &[Formula]| -> Vec<Self> {
            parts
                .iter()
                .map(|part| Self::new(part, positive, table))
                .collect()
        };
        match formula {
            Formula::True => Constant(positive),
            Formula::False => Constant(!positive),
            Formula::And(parts) => Self::junction(each(parts), positive),
            Formula::Or(parts) => Self::junction(each(parts), !positive),
            Formula::Zone(name) => Self::literal(table.named_zone(*name), positive, table),
            Formula::Constraint(constraint) => Self::literal(
                table.zone_of_constraints(iter::once(constraint)),
                positive,
                table,
            ),
            Formula::EventuallyWithin(..)
            | Formula::AlwaysWithin(..)
            | Formula::UntilWithin(..) => Constant(true),
            Formula::Not(inner) => Self::new(inner, !positive, table),
            Formula::Eventually(inner) | Formula::Always(inner) => {
                let inner = Self::new(inner, positive, table);
                if matches!(formula, Formula::Always(_)) == positive {
                    inner.always()
                } else {
                    inner.eventually()
                }
            }
            Formula::Until(left, right) => {
                let left = Self::new(left, positive, table);
                let right = Self::new(right, positive, table);
                if positive {
                    left.until(right)
                } else {
                    left.release(right)
                }
            }
        }
    }

    fn literal(zone: usize, positive: bool, table: &RowTable) -> Self {
        match positive {
            _ if table.zones[zone].is_empty() => Constant(positive),
            true => Inside(zone),
            false => Outside(zone),
        }
    }

    /// A conjunction if `all`, else a disjunction.
    fn junction(parts: Vec<Self>, all: bool) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Constant(value) if value == all => {}
                Constant(_) => return part,
                And(inner) if all => flat.extend(inner),
                Or(inner) if !all => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        match flat.len() {
            0 | 1 => flat.pop().unwrap_or(Constant(all)),
            _ if all => And(flat),
            _ => Or(flat),
        }
    }

    fn eventually(self) -> Self {
        match self {
            Constant(_) | Eventually(_) => self,
            Always(ref inner) if matches!(**inner, Eventually(_)) => self,
            Until(_, target) => target.eventually(),
            _ => Eventually(Box::new(self)),
        }
    }

    fn always(self) -> Self {
        match self {
            Constant(_) | Always(_) => self,
            Eventually(ref inner) if matches!(**inner, Always(_)) => self,
            Release(held) => held.always(),
            _ => Always(Box::new(self)),
        }
    }

    fn until(self, target: Self) -> Self {
        match (self, target) {
            (Constant(false), target) | (_, target @ (Constant(_) | Eventually(_))) => target,
            (Constant(true), target) => target.eventually(),
            (kept, target) => Until(Box::new(kept), Box::new(target)),
        }
    }

    fn release(self, held: Self) -> Self {
        match (self, held) {
            (Constant(true), held) | (_, held @ (Constant(_) | Always(_))) => held,
            (Constant(false), held) => held.always(),
            (_, held) => Release(Box::new(held)),
        }
    }

    /// The top-level disjuncts, once `F` and `G F` are distributed over `|`.
    pub fn disjuncts(&self) -> Vec<Self> {
        match self {
            Or(parts) => parts.iter().flat_map(Self::disjuncts).collect(),
            Eventually(inner) => inner
                .disjuncts()
                .into_iter()
                .map(Self::eventually)
                .collect(),
            Always(inner) if matches!(**inner, Eventually(_)) => {
                inner.disjuncts().into_iter().map(Self::always).collect()
            }
            _ => vec![self.clone()],
        }
    }

    /// Whether this is a conjunction of zones.
    pub fn is_convex(&self) -> bool {
        match self {
            Inside(_) => true,
            And(parts) => parts.iter().all(Self::is_convex),
            _ => false,
        }
    }
}
