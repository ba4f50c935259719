//! Bounds on `total` and `average`, as plans: is there a witness with a value below this one?

use super::deadlines::{MAX_FACTS, unit};
use super::normal::Normal;
use super::normal::Normal::{And, Eventually, Or, Until, Within};
use super::rewrite::Rewriter;
use super::{Fact, Plan, Weakening};
use crate::WaypointId;
use crate::{Constraint, Formula, Measure, Model, Objective, Rational, Relation, Row, Vector};

/// What is asked of an objective's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound<'a> {
    /// Nothing.
    Any,
    /// It is less than this.
    Below(&'a Rational),
    /// It is no more than this. An `average` cannot be asked so.
    AtMost(&'a Rational),
}

/// Why an objective gives a formula's witnesses no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message is its variant's description")]
pub enum Meaningless {
    #[error("`total` has no meaning without an F or U, whose instant it is taken at")]
    NoInstant,
    #[error("`total` has no meaning with an F or U that must hold again and again")]
    NoLatestInstant,
    #[error("`average` has no meaning without a G that lasts for ever")]
    NothingLasts,
}

/// The temporal operators of a formula whose negations are pushed inwards.
#[derive(Default)]
struct Operators {
    /// There is an `F` or `U` that is evaluated at one instant.
    picks_once: bool,
    /// There is one under a `G` or on the left of a `U`, which is evaluated at many.
    picks_repeatedly: bool,
    /// There is a `G` with no deadline.
    lasts: bool,
}

impl Operators {
    fn note(&mut self, formula: &Formula, positive: bool, repeated: bool) {
        let existential = match formula {
            Formula::Not(inner) => return self.note(inner, !positive, repeated),
            Formula::Always(_) | Formula::AlwaysWithin(..) => Some(!positive),
            Formula::Eventually(_) | Formula::EventuallyWithin(..) => Some(positive),
            Formula::Until(..) | Formula::UntilWithin(..) => Some(positive),
            _ => None,
        };
        match existential {
            Some(true) if repeated => self.picks_repeatedly = true,
            Some(true) => self.picks_once = true,
            Some(false) => self.lasts |= formula.window().is_none(),
            None => {}
        }
        let operands = formula.operands();
        for (position, operand) in operands.iter().enumerate() {
            let is_kept = position + 1 < operands.len();
            let repeats = existential.is_some_and(|picks| is_kept || !picks);
            self.note(operand, positive, repeated || repeats);
        }
    }
}

impl Objective {
    /// Whether its value is that of the expression at one instant of the witness.
    #[doc(hidden)]
    pub fn is_taken_once(&self) -> bool {
        matches!(self.measure, Measure::Total | Measure::AfterSetUp)
    }

    /// Whether it gives the witnesses of this formula a value.
    #[doc(hidden)]
    pub fn applies_to(&self, formula: &Formula) -> Result<(), Meaningless> {
        let mut found = Operators::default();
        found.note(formula, true, false);
        match self.measure {
            Measure::Total if found.picks_repeatedly => Err(Meaningless::NoLatestInstant),
            Measure::Total if !found.picks_once => Err(Meaningless::NoInstant),
            Measure::Average if !found.lasts => Err(Meaningless::NothingLasts),
            _ => Ok(()),
        }
    }
}

impl Plan {
    /// The plan of the witnesses whose `total` or `average` meets the bound. Its choices and
    /// waypoints are numbered alike for all bounds.
    ///
    /// The objective must [apply to](Objective::applies_to) the formula.
    pub fn bounded(model: &Model, formula: &Formula, objective: &Objective, bound: Bound) -> Self {
        Self::rewrite(model, formula, Some((objective, bound)))
    }
}

impl Rewriter<'_> {
    /// Rewrites the whole formula, and adds the facts by which its value meets the bound.
    pub fn whole_with_bound(&mut self, formula: &Normal, objective: &Objective, bound: Bound) {
        let origin = self.set_up();
        let terms = objective.terms.plus(&self.time().scaled(&objective.time));
        let latest = match (objective.measure, formula) {
            (Measure::AfterSetUp, Until(_, begun)) => {
                let end = self.pick(formula, origin);
                self.now(begun, end);
                *self.plan.latest.insert(end)
            }
            (measure, _) => {
                let latest = self.waypoint_after(origin);
                self.plan.latest = Some(latest);
                match measure {
                    Measure::Total => self.ends_at(latest, formula, origin),
                    _ => self.now(formula, origin),
                }
                latest
            }
        };
        if objective.measure == Measure::Average {
            if let Bound::Below(average) = bound {
                let allowance = self.time().scaled(average);
                self.falls_for_ever(&terms.plus(&-&allowance), latest);
            }
            return;
        }
        if let Bound::Below(total) | Bound::AtMost(total) = bound {
            let row = self.table.number(Row {
                normal: terms,
                bound: total - &objective.constant,
            });
            let fact = match bound {
                Bound::Below(_) => Fact::Strictly(latest, row),
                _ => Fact::At(latest, self.table.zone_of_rows(vec![row])),
            };
            self.demand(fact);
        }
    }

    /// `formula` holds at `waypoint`, and `latest` is the last of that and the instants it picks.
    fn ends_at(&mut self, latest: WaypointId, formula: &Normal, waypoint: WaypointId) {
        match formula {
            Eventually(target) | Until(_, target) | Within(_, _, target) => {
                let later = self.pick(formula, waypoint);
                self.ends_at(latest, target, later);
            }
            Or(parts) if formula.picks() => {
                self.choose(parts, |this, part| this.ends_at(latest, part, waypoint));
            }
            And(parts) if formula.picks() => {
                let (picking, others): (Vec<_>, Vec<_>) = parts.iter().partition(|it| it.picks());
                others.iter().for_each(|part| self.now(part, waypoint));
                self.choose(&Vec::from_iter(0..picking.len()), |this, &last| {
                    if this.facts >= MAX_FACTS {
                        return this.demand(Fact::Weakened(Weakening::TooManyInstants));
                    }
                    for (position, part) in picking.iter().enumerate() {
                        match position == last {
                            true => this.ends_at(latest, part, waypoint),
                            false => this.now(part, waypoint),
                        }
                    }
                });
            }
            _ => {
                self.now(formula, waypoint);
                self.demand(Fact::NotAfter(latest, waypoint));
            }
        }
    }

    /// Demands that `terms` tends to −∞, as it does if its average is negative. A new variable must
    /// swing between 0 and 1 for ever, each swing adds to a penalty, and `terms + penalty ≤ 0`.
    fn falls_for_ever(&mut self, terms: &Vector, waypoint: WaypointId) {
        let (swing, penalty) = (unit(self.add_var()), unit(self.add_var()));
        self.plan
            .added_modes
            .extend([swing.plus(&penalty), -&swing]);
        let paid = self.zone(&[Constraint::new(terms.plus(&penalty), Relation::AtMost, 0)]);
        self.demand(Fact::From(waypoint, paid));
        for (relation, end) in [(Relation::AtLeast, 1), (Relation::AtMost, 0)] {
            let zone = self.zone(&[Constraint::new(swing.clone(), relation, end)]);
            let goal = self.new_goal();
            self.demand(Fact::Goal(goal, zone));
        }
    }
}
