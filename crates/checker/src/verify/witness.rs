//! Witnesses are checked by substitution, in a walk along the path and the tail.

mod point;

use std::collections::BTreeMap;

use modecheck_model::certificate::{Leg, Spiral, Tail, Witness};
use modecheck_model::plan::{Fact, Plan};
use modecheck_model::{BlockId, ChoiceId, GoalId, IndexVec, ModeId, WaypointId, ZoneId, index_vec};
use modecheck_model::{ModeVector, Model, Rational, Vector};
use rustc_hash::FxHashSet;

use super::{Checked, Invalid, Part, Violation, exists, require};
use point::Point;

/// What the time vectors are meant to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// A real run, which must pass every check.
    Run,
    /// A solution of the linear constraints alone, with the strict ones closed.
    Limit,
    /// What can be added to a solution any number of times.
    Ray,
}

pub(super) fn check(
    model: &Model,
    plan: &Plan,
    witness: &Witness,
    role: Role,
) -> Result<(), Invalid> {
    let model = &*plan.system(model);
    let facts =
        FactsInForce::new(plan, &witness.choices).map_err(|fault| fault.at(Part::Choices))?;
    let mut walk = Walk {
        is_run: role == Role::Run,
        model,
        plan,
        point: Point::new(model, plan, role),
        moves: 0,
        reached: index_vec![None; plan.parents.len()],
    };
    let at = |w: WaypointId| move |fault: Violation| fault.at(Part::Waypoint(w));
    walk.arrive(WaypointId::START, &facts)
        .map_err(at(WaypointId::START))?;
    for (w, leg) in &witness.path {
        walk.visit(*w, leg, &facts).map_err(at(*w))?;
    }
    for &w in facts.waypoints.keys() {
        let listed = walk.reached[w].is_some();
        require(listed, Violation::Missing("waypoint", w.index())).map_err(at(w))?;
    }
    for &(v, w) in &facts.order {
        require(
            walk.reached[v] <= walk.reached[w],
            Violation::NotBefore(v, w),
        )
        .map_err(at(v))?;
    }
    let goals = Vec::from_iter(facts.goals.into_values());
    let tail = walk.tail(&witness.tail, &goals);
    tail.map_err(|fault| fault.at(Part::Tail))
}

/// The facts in force.
#[derive(Default)]
struct FactsInForce {
    /// Those about each visited waypoint. A `Keep` is also listed where it begins.
    waypoints: BTreeMap<WaypointId, Vec<Fact>>,
    /// Waypoints that are not later than others.
    order: Vec<(WaypointId, WaypointId)>,
    /// The zones of each goal.
    goals: BTreeMap<GoalId, Vec<ZoneId>>,
}

impl FactsInForce {
    fn new(plan: &Plan, choices: &[(ChoiceId, usize)]) -> Checked<Self> {
        let mut options = BTreeMap::new();
        for &(choice, option) in choices {
            let fresh = options.insert(choice, option).is_none();
            require(fresh, Violation::Repeated("choice", choice.index()))?;
        }
        let mut facts = Self::default();
        let mut pending = plan.blocks[BlockId::ROOT].clone();
        while let Some(fact) = pending.pop() {
            let mut note = |waypoint| facts.waypoints.entry(waypoint).or_default().push(fact);
            match fact {
                Fact::Visit(w) | Fact::Same(w) => note(w),
                Fact::At(w, _) | Fact::Strictly(w, _) | Fact::From(w, _) => note(w),
                Fact::Keep(w, _) => [plan.parents[w], w].into_iter().for_each(note),
                Fact::NotAfter(v, w) => facts.order.push((v, w)),
                Fact::Goal(goal, zone) => facts.goals.entry(goal).or_default().push(zone),
                Fact::Choice(choice) => {
                    let option = options.remove(&choice);
                    let option = option.ok_or(Violation::Missing("choice", choice.index()))?;
                    exists("option", option, plan.choices[choice].len())?;
                    pending.extend(&plan.blocks[plan.choices[choice][option]]);
                }
                Fact::False | Fact::Escape(..) | Fact::Weakened(_) => {
                    return Err(Violation::Unwitnessable(fact));
                }
            }
        }
        match options.into_keys().next() {
            Some(choice) => Err(Violation::NotInForce("choice", choice.index())),
            None => Ok(facts),
        }
    }
}

/// A point that follows the witness.
struct Walk<'a> {
    /// Otherwise strictness, usability, supports and the passing of time are not checked.
    is_run: bool,
    model: &'a Model,
    plan: &'a Plan,
    point: Point<'a>,
    /// How many legs have taken time.
    moves: usize,
    /// For each waypoint passed, the count of `moves` there.
    reached: IndexVec<WaypointId, Option<usize>>,
}

impl Walk<'_> {
    fn visit(&mut self, waypoint: WaypointId, leg: &Leg, facts: &FactsInForce) -> Checked {
        let visited = facts.waypoints.contains_key(&waypoint);
        require(visited, Violation::NotInForce("waypoint", waypoint.index()))?;
        let fresh = self.reached[waypoint].is_none();
        require(fresh, Violation::Repeated("waypoint", waypoint.index()))?;
        let parent = self.plan.parents[waypoint];
        self.reached[parent].ok_or(Violation::NotBefore(parent, waypoint))?;
        self.leg(leg)?;
        self.arrive(waypoint, facts)
    }

    fn arrive(&mut self, waypoint: WaypointId, facts: &FactsInForce) -> Checked {
        let plan = self.plan;
        self.reached[waypoint] = Some(self.moves);
        for &fact in facts.waypoints.get(&waypoint).into_iter().flatten() {
            match fact {
                Fact::At(_, zone) => self.lies_in(&[zone])?,
                Fact::Keep(end, zone) if end == waypoint => self.point.release(zone),
                Fact::From(_, zone) | Fact::Keep(_, zone) => {
                    self.lies_in(&[zone])?;
                    self.point.hold(zone);
                }
                Fact::Strictly(_, row) if !self.is_run => self.point.meets(row)?,
                Fact::Strictly(_, row) => {
                    require(self.point.slack(row).is_positive(), Violation::NoSlack(row))?;
                }
                Fact::Same(_) if self.reached[plan.parents[waypoint]] != Some(self.moves) => {
                    return Err(Violation::NotSameInstant);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn lies_in(&self, zones: &[ZoneId]) -> Checked {
        let mut rows = zones.iter().flat_map(|&zone| &self.plan.zones[zone]);
        rows.try_for_each(|&row| self.point.meets(row))
    }

    /// Moves to a point that must lie in the current zone.
    fn advance(&mut self, times: &ModeVector) -> Checked {
        self.moves += usize::from(!times.is_zero());
        self.point.advance(&effect(self.model, times)?)
    }

    /// A point reaches another inside a zone if the modes are usable forward from the one and
    /// backward from the other.
    fn leg(&mut self, leg: &Leg) -> Checked {
        if !self.is_run {
            return self.advance(&leg.times);
        }
        for order in [&leg.forward, &leg.backward] {
            let listed = order.iter().map(|&mode| (mode, Rational::ONE));
            same_support(&listed.collect(), &leg.times)?;
        }
        self.usable(&leg.forward, true)?;
        self.advance(&leg.times)?;
        self.usable(&leg.backward, false)
    }

    /// Each mode in turn can run briefly, after which the rows that it moves away from have slack.
    fn usable(&self, order: &[ModeId], forward: bool) -> Checked {
        let (mut used, mut freed) = (FxHashSet::default(), FxHashSet::default());
        for &mode in order {
            exists("mode", mode.index(), self.model.modes.len())?;
            require(used.insert(mode), Violation::Repeated("mode", mode.index()))?;
            for &(row, ref rate) in &self
                .point
                .on_tight_rows(&self.model.modes[mode.index()].rates)
            {
                if freed.insert(row) {
                    let pulls = rate.is_negative() == forward;
                    require(pulls, Violation::Unusable(mode, row))?;
                }
            }
        }
        Ok(())
    }

    /// `times` can be added for ever without leaving the current zone or these zones.
    fn recedes(&self, times: &ModeVector, zones: &[ZoneId]) -> Checked {
        require(!self.is_run || !times.is_zero(), Violation::Zeno)?;
        let drifting = self
            .point
            .first_row_against(&effect(self.model, times)?, zones);
        drifting.map_or(Ok(()), |row| Err(Violation::Drifts(row)))
    }

    /// Each leg ends in the goal of its position, as long as there are goals.
    fn tour<'l>(&mut self, legs: impl Iterator<Item = &'l Leg>, goals: &[Vec<ZoneId>]) -> Checked {
        for (position, leg) in legs.enumerate() {
            self.leg(leg)?;
            self.lies_in(goals.get(position).map_or(&[], Vec::as_slice))?;
        }
        Ok(())
    }

    fn tail(&mut self, tail: &Tail, goals: &[Vec<ZoneId>]) -> Checked {
        match tail {
            Tail::Stay { order, direction } => {
                require(goals.is_empty(), Violation::StayWithGoals)?;
                if self.is_run {
                    self.usable(order, true)?;
                }
                let usable = order.iter().map(|&mode| (mode, Rational::ONE));
                within(direction, &usable.collect())?;
                self.recedes(direction, &[])
            }
            // Each round is the last one moved by the drift, which takes no slack from any row.
            Tail::Loop { entry, legs } => {
                count("legs", legs.len(), goals.len())?;
                self.tour([entry].into_iter().chain(legs), goals)?;
                self.recedes(&Leg::total_times(legs), &goals.concat())
            }
            Tail::Spiral(spiral) => self.spiral(spiral, goals),
        }
    }

    /// Round k visits εᵏxᵢ + (1 − εᵏ)fᵢ + t·Mrᵢ, where no more rows are tight than at xᵢ.
    fn spiral(&mut self, spiral: &Spiral, goals: &[Vec<ZoneId>]) -> Checked {
        let (legs, limits, directions) = (&spiral.legs, &spiral.limits, &spiral.directions);
        count("legs", legs.len(), goals.len() + 1)?;
        count("limits", limits.len(), goals.len())?;
        count("directions", directions.len(), goals.len())?;
        let (recurring, divergent) = (&legs[0].times, directions.first().ok_or(Violation::Zeno)?);
        self.leg(&spiral.entry)?;
        self.tour(legs.iter(), goals)?;
        if self.is_run {
            (legs.iter()).try_for_each(|leg| same_support(&leg.times, recurring))?;
            within(divergent, recurring)?;
        }
        for (i, goal) in goals.iter().enumerate() {
            if self.is_run {
                same_support(&directions[i], divergent)?;
                within(&limits[i], if i == 0 { recurring } else { divergent })?;
            }
            self.recedes(&directions[i], goal)?;
            self.advance(&limits[i])?;
            self.lies_in(goal)?;
        }
        Ok(())
    }
}

/// How far a time vector moves a point.
pub(super) fn effect(model: &Model, times: &ModeVector) -> Checked<Vector> {
    for (mode, time) in times {
        exists("mode", mode.index(), model.modes.len())?;
        require(
            time.is_positive(),
            Violation::NegativeTime(*mode, time.clone()),
        )?;
    }
    Ok(model.effect(&times.cast()))
}

fn count(noun: &'static str, found: usize, due: usize) -> Checked {
    require(found == due, Violation::WrongCount { noun, found, due })
}

/// The support of `times` lies in that of `allowed`.
pub(super) fn within(times: &ModeVector, allowed: &ModeVector) -> Checked {
    let outside = times.support().find(|&mode| allowed.get(mode).is_zero());
    outside.map_or(Ok(()), |mode| Err(Violation::OutsideSupport(mode)))
}

pub(super) fn same_support(times: &ModeVector, due: &ModeVector) -> Checked {
    match due.support().find(|&mode| times.get(mode).is_zero()) {
        Some(mode) => Err(Violation::Missing("mode", mode.index())),
        None => within(times, due),
    }
}
