//! Negation normal form, with constants and redundant temporal operators folded away.

use super::rows::RowTable;
use crate::{Formula, Window, ZoneId};

/// `Inside` and `Outside` hold zones of the plan that have at least one row.
#[derive(Clone, Debug)]
pub(super) enum Normal {
    Constant(bool),
    Inside(ZoneId),
    Outside(ZoneId),
    And(Vec<Normal>),
    Or(Vec<Normal>),
    Eventually(Box<Normal>),
    Always(Box<Normal>),
    Until(Box<Normal>, Box<Normal>),
    /// A negated `U`. It is only ever weakened, to what it demands at once: this operand.
    Release(Box<Normal>),
    /// `kept U[a,b] target`, which is `F[a,b] target` if `kept` is true.
    Within(Window, Box<Normal>, Box<Normal>),
    /// `G[a,b]`
    During(Window, Box<Normal>),
    /// A negated `U[a,b]` that demands nothing at once.
    Opaque,
}

use Normal::{Always, And, Constant, During, Eventually, Inside, Opaque, Or, Outside};
use Normal::{Release, Until, Within};

/// How much of a formula may be folded away.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Folding {
    /// All that does not change its truth.
    Full,
    /// Only what keeps the instants that a witness picks: `F true` picks one, and `true` does not.
    KeepPicks,
}

impl Normal {
    /// `formula` if `positive`, else its negation. Zones are numbered from left to right.
    pub fn new(formula: &Formula, positive: bool, folding: Folding, table: &mut RowTable) -> Self {
        let mut convert = |operand: &Formula| Self::new(operand, positive, folding, table);
        let keeps_picks = folding == Folding::KeepPicks;
        match formula {
            Formula::True => Constant(positive),
            Formula::False => Constant(!positive),
            Formula::And(parts) | Formula::Or(parts) => {
                let parts = Vec::from_iter(parts.iter().map(convert));
                match matches!(formula, Formula::And(_)) == positive {
                    false if keeps_picks && parts.iter().any(Self::picks) => Or(parts),
                    all => Self::junction(parts, all),
                }
            }
            Formula::Zone(name) => Self::literal(table.named_zone(*name), positive, table),
            Formula::Constraint(it) => {
                Self::literal(table.zone_of_constraints([it]), positive, table)
            }
            Formula::Not(inner) => Self::new(inner, !positive, folding, table),
            Formula::Eventually(inner) | Formula::Always(inner) => {
                let inner = convert(inner);
                match matches!(formula, Formula::Always(_)) == positive {
                    true => inner.always(),
                    false if keeps_picks => Eventually(Box::new(inner)),
                    false => inner.eventually(),
                }
            }
            Formula::Until(left, right) => match (convert(left), convert(right)) {
                (left, right) if !positive => left.release(right),
                (Constant(false), right) => right,
                (left, right) if keeps_picks => Until(Box::new(left), Box::new(right)),
                (left, right) => left.until(right),
            },
            Formula::EventuallyWithin(window, inner) | Formula::AlwaysWithin(window, inner) => {
                match matches!(formula, Formula::AlwaysWithin(..)) == positive {
                    true => convert(inner).during(window),
                    false => Constant(true).within(window, convert(inner)),
                }
            }
            Formula::UntilWithin(window, left, right) => match (convert(left), convert(right)) {
                (left, right) if positive => left.within(window, right),
                (Constant(false), held) => held.during(window),
                (left, held) if window.opens().is_zero() => left.release(held),
                (Constant(true), _) | (_, Constant(true)) => Constant(true),
                _ => Opaque,
            },
        }
    }

    fn within(self, window: &Window, target: Self) -> Self {
        match (self, target) {
            (Constant(false), target) if window.opens().is_zero() => target,
            (Constant(false), _) | (_, Constant(false)) => Constant(false),
            (kept, target) => Within(window.clone(), Box::new(kept), Box::new(target)),
        }
    }

    fn during(self, window: &Window) -> Self {
        match self {
            Constant(_) => self,
            _ => During(window.clone(), Box::new(self)),
        }
    }

    fn literal(zone: ZoneId, positive: bool, table: &RowTable) -> Self {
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
            Eventually(inner) => {
                Vec::from_iter(inner.disjuncts().into_iter().map(Self::eventually))
            }
            Always(inner) if matches!(**inner, Eventually(_)) => {
                inner.disjuncts().into_iter().map(Self::always).collect()
            }
            _ => vec![self.clone()],
        }
    }

    /// Whether this is a conjunction of zones.
    pub fn is_convex(&self) -> bool {
        match self {
            Constant(true) | Inside(_) => true,
            And(parts) => parts.iter().all(Self::is_convex),
            _ => false,
        }
    }

    /// Whether the instants at which it holds are sure to form a closed set.
    pub fn is_closed(&self) -> bool {
        match self {
            Constant(_) | Inside(_) => true,
            Outside(_) | Release(_) | Opaque => false,
            And(parts) | Or(parts) => parts.iter().all(Self::is_closed),
            Eventually(inner) | Always(inner) | During(_, inner) => inner.is_closed(),
            Until(kept, target) | Within(_, kept, target) => kept.is_closed() && target.is_closed(),
        }
    }

    /// Whether it has an `F` or a `U` that is under no `G`.
    pub fn picks(&self) -> bool {
        match self {
            Eventually(_) | Until(..) | Within(..) => true,
            And(parts) | Or(parts) => parts.iter().any(Self::picks),
            _ => false,
        }
    }
}
