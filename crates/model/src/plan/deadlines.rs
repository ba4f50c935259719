//! Deadlines, as rows over an extended system.
//!
//! The system gains the variable `time`. A deadline that is counted from an instant of unknown time
//! also gains a *parameter*, a variable that equals the time there. Set-up modes choose the
//! parameters before the time starts, and cannot be used afterwards.

use rustc_hash::FxHashMap;

use super::normal::Normal;
use super::normal::Normal::{Always, And, Constant, During, Eventually, Inside, Outside, Within};
use super::rewrite::Rewriter;
use super::{Fact, Weakening};
use crate::{Constraint, Model, Rational, Relation, VarId, Vector, WaypointId, Window, ZoneId};

/// Past these sizes a subformula is weakened rather than copied.
const MAX_PARAMETERS: usize = 400;
pub(super) const MAX_FACTS: usize = 200_000;

pub(super) fn unit(var: VarId) -> Vector {
    Vector::unit(var.index())
}

#[derive(Default)]
pub(super) struct Clocks {
    /// The variable `time`.
    time: VarId,
    /// Whether the plan begins with a set-up, in which the parameters are chosen.
    sets_up: bool,
    /// The waypoint at which the formula is evaluated: the end of the set-up, or waypoint 0.
    pub origin: WaypointId,
    /// The waypoints whose time is known, with that time.
    known: FxHashMap<WaypointId, Rational>,
    /// The waypoints that have a parameter, with its variable.
    parameters: FxHashMap<WaypointId, VarId>,
}

impl Clocks {
    pub fn new(model: &Model, sets_up: bool) -> Self {
        Self {
            time: model.vars.len().into(),
            sets_up,
            ..Self::default()
        }
    }

    pub fn has_parameters(&self) -> bool {
        !self.parameters.is_empty()
    }

    /// Every set-up mode moves this variable, so holding it at 0 ends the set-up.
    fn gate(&self) -> VarId {
        self.time + 1
    }
}

impl Rewriter<'_> {
    pub fn time(&mut self) -> Vector {
        self.plan.added_vars = self.plan.added_vars.max(1);
        unit(self.clocks.time)
    }

    pub fn add_var(&mut self) -> VarId {
        self.time();
        self.plan.added_vars += 1;
        self.clocks.time + self.plan.added_vars - 1
    }

    pub fn zone(&mut self, constraints: &[Constraint]) -> ZoneId {
        self.table.zone_of_constraints(constraints.iter())
    }

    /// Whether the plan may grow by copies of a subformula that bring this many parameters.
    pub fn has_room(&self, parameters: usize) -> bool {
        self.facts < MAX_FACTS && self.clocks.parameters.len() + parameters <= MAX_PARAMETERS
    }

    /// Lets the parameters be chosen, if there are any, and returns the origin.
    pub fn set_up(&mut self) -> WaypointId {
        if self.clocks.sets_up {
            if self.plan.added_modes.is_empty() {
                let gate = unit(self.add_var());
                self.plan.added_modes.push(-&gate);
            }
            let origin = self.waypoint_after(WaypointId::START);
            let (time, gate) = (unit(self.clocks.time), unit(self.clocks.gate()));
            let stopped = self.zone(&[Constraint::new(time, Relation::AtMost, 0)]);
            let shut = self.zone(&[Constraint::new(gate, Relation::Equal, 0)]);
            self.demand(Fact::Keep(origin, stopped));
            self.demand(Fact::From(origin, shut));
            self.clocks.origin = origin;
        }
        self.clocks.known.insert(self.clocks.origin, Rational::ZERO);
        self.clocks.origin
    }

    /// The time since a waypoint, as `terms − offset`.
    fn time_since(&mut self, waypoint: WaypointId) -> (Vector, Rational) {
        let time = self.time();
        if let Some(known) = self.clocks.known.get(&waypoint) {
            return (time, known.clone());
        }
        if !self.clocks.parameters.contains_key(&waypoint) {
            let parameter = self.add_var();
            let raise = unit(parameter).plus(&unit(self.clocks.gate()));
            self.plan.added_modes.push(raise);
            self.clocks.parameters.insert(waypoint, parameter);
        }
        let since = time.plus(&-&unit(self.clocks.parameters[&waypoint]));
        let then = self.zone(&[Constraint::new(since.clone(), Relation::Equal, 0)]);
        self.demand(Fact::At(waypoint, then));
        (since, Rational::ZERO)
    }

    /// Bounds the time from a waypoint to one that has just been made.
    pub fn delay(
        &mut self,
        from: WaypointId,
        to: WaypointId,
        least: &Rational,
        most: Option<&Rational>,
    ) {
        let (since, offset) = self.time_since(from);
        let bound = |relation, delay| Constraint::new(since.clone(), relation, &offset + delay);
        let lower = least.is_positive().then(|| bound(Relation::AtLeast, least));
        let upper = most.map(|most| bound(Relation::AtMost, most));
        let zone = self.zone(&Vec::from_iter(lower.into_iter().chain(upper)));
        self.demand(Fact::At(to, zone));
        if most == Some(least) && self.clocks.known.contains_key(&from) {
            self.clocks.known.insert(to, offset + least);
        }
    }

    /// The waypoint that comes this long after another.
    pub fn exactly_after(&mut self, waypoint: WaypointId, delay: &Rational) -> WaypointId {
        if delay.is_zero() {
            return waypoint;
        }
        let later = self.waypoint_after(waypoint);
        self.delay(waypoint, later, delay, Some(delay));
        later
    }

    /// `G[a,b] formula` holds at `waypoint`.
    pub fn during(&mut self, window: &Window, formula: &Normal, waypoint: WaypointId) {
        let opening = self.exactly_after(waypoint, window.opens());
        match window.width() {
            width if width.is_zero() => self.now(formula, opening),
            width => self.throughout(&width, formula, opening),
        }
    }

    /// `G[0,width] formula` holds at `waypoint`, for a positive width.
    fn throughout(&mut self, width: &Rational, formula: &Normal, waypoint: WaypointId) {
        match formula {
            Constant(_) | Always(_) => self.now(formula, waypoint),
            Inside(_) | And(_) if formula.is_convex() => _ = self.keep(width, formula, waypoint),
            And(parts) => parts
                .iter()
                .for_each(|part| self.throughout(width, part, waypoint)),
            Eventually(_) => {
                let end = self.exactly_after(waypoint, width);
                self.now(formula, end);
            }
            During(window, inner) => {
                let opening = self.exactly_after(waypoint, window.opens());
                self.throughout(&(width + window.width()), inner, opening);
            }
            Within(window, kept, inner) if matches!(**kept, Constant(true)) => {
                let opening = self.exactly_after(waypoint, window.opens());
                match window.width() {
                    gap if gap.is_zero() => self.throughout(width, inner, opening),
                    gap => self.revisit(width, &gap, inner, opening),
                }
            }
            _ => {
                self.demand(Fact::Weakened(match formula {
                    Normal::Or(_) => Weakening::DisjunctionUnderAlways,
                    Outside(_) => Weakening::NegationUnderAlways,
                    _ => Weakening::UntilUnderAlways,
                }));
                let end = self.keep(width, formula, waypoint);
                self.now(formula, waypoint);
                if self.has_room(1) {
                    self.now(formula, end);
                }
            }
        }
    }

    /// Keeps the formula's hull for this long, and returns the waypoint at the end.
    fn keep(&mut self, width: &Rational, formula: &Normal, waypoint: WaypointId) -> WaypointId {
        let end = self.exactly_after(waypoint, width);
        if let Some(zone) = self.hull(formula) {
            self.demand(Fact::Keep(end, zone));
        }
        end
    }

    /// `G[0,width] F[0,gap] target` holds at `waypoint`, for a positive width and gap.
    ///
    /// The time is cut into cells of length `gap`. A closed target has a first and a last visit in
    /// each cell, and it is enough to bound the delay from each last visit to the next first one.
    fn revisit(&mut self, width: &Rational, gap: &Rational, target: &Normal, waypoint: WaypointId) {
        let whole = (width / gap).floor().to_i64();
        let cells = whole.and_then(|whole| Some(usize::from(u16::try_from(whole).ok()?) + 1));
        let Some(cells) = cells.filter(|&it| target.is_closed() && self.has_room(it)) else {
            self.demand(Fact::Weakened(match target.is_closed() {
                true => Weakening::TooManyInstants,
                false => Weakening::NegationUnderAlways,
            }));
            let end = self.exactly_after(waypoint, width);
            self.visit_within(gap, target, end);
            if self.has_room(1) {
                self.visit_within(gap, target, waypoint);
            }
            return;
        };
        let mut last = self.visit_within(gap, target, waypoint);
        for cell in 1..=cells {
            // The targets' own waypoints may have filled the plan meanwhile.
            if self.facts >= MAX_FACTS {
                return self.demand(Fact::Weakened(Weakening::TooManyInstants));
            }
            let (start, end) = (gap * Rational::from(cell), gap * Rational::from(cell + 1));
            let first = self.visit_within(gap, target, last);
            if cell == cells {
                return self.delay(waypoint, first, width, None);
            }
            self.delay(waypoint, first, &start, None);
            last = self.waypoint_after(first);
            self.delay(waypoint, last, &start, Some(&end));
            self.now(target, last);
        }
    }

    fn visit_within(&mut self, gap: &Rational, target: &Normal, from: WaypointId) -> WaypointId {
        let visit = self.waypoint_after(from);
        self.delay(from, visit, &Rational::ZERO, Some(gap));
        self.now(target, visit);
        visit
    }
}
