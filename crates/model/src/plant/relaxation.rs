//! A plan that every joint schedule meets, and that has a mode for each mode of a component.
//!
//! Its modes run one at a time. A step of the plant, cut short enough, becomes a `tick` for half its
//! time, each of its modes for the whole time, and a `tock` for the other half. Further variables
//! count how far the components and the limits are from the ticks. They are 0 at each waypoint, where
//! the point is therefore the plant's. In between, a zone that must be kept is widened by the time
//! that has ticked and not yet tocked.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::lowering::{add_elapsed, needs_set_up, set_up, without_modes};
use super::{JointModes, free_vars};
use crate::plan::{Bound, Fact, Plan};
use crate::{BlockId, Formula, IndexVec, Measure, Model, Objective, Rational, Row, RowId};
use crate::{Constraint, Relation, Vector, WaypointId, ZoneId, index_vec};

/// A question about a plant, with its modes one by one. Of its guards it keeps only the rows that are never left.
#[derive(Clone, Debug)]
pub struct Relaxation {
    /// The plant's modes, then `tick` and `tock`, and then those of the set-up.
    pub model: Model,
    /// The formula.
    pub formula: Formula,
    /// The objective, unless there is none or it is a `peak`.
    pub objective: Option<Objective>,
    /// What may run together.
    pub joint_modes: JointModes,
    own_vars: usize,
}

impl Relaxation {
    /// The relaxation of a question.
    pub fn new(model: &Model, formula: &Formula, objective: Option<&Objective>) -> Self {
        let mut flat = without_modes(model);
        for mode in &model.modes {
            flat.add_mode(&mode.name, mode.rates.clone());
        }
        let [tick, tock] = ["tick", "tock"].map(|name| flat.add_mode(name, Vector::default()));
        let mut objective = objective.filter(|it| it.measure != Measure::Peak).cloned();
        let elapsed = add_elapsed(&mut flat, tick..tock + 1, objective.as_mut());
        let never_left = never_left(model)
            .into_iter()
            .map(|it| Formula::Constraint(it).always());
        let mut formula = Formula::all([formula.clone()].into_iter().chain(never_left));
        if needs_set_up(model, objective.as_ref()) {
            formula = set_up(model, &mut flat, elapsed, formula, objective.as_mut());
        }
        Self {
            model: flat,
            formula,
            objective,
            joint_modes: JointModes::of(model),
            own_vars: model.vars.len(),
        }
    }

    /// The number of `tick`, which is how many modes the plant has.
    pub fn tick(&self) -> usize {
        self.joint_modes.component_of.len()
    }

    /// The rate at which each of the plant's modes uses up the slack of rows, as limits that allow
    /// the joint modes that push against none of them.
    pub fn not_pushing<'r>(&self, rows: impl IntoIterator<Item = &'r Row>) -> Vec<Row> {
        let movers = movers(&self.model.modes[..self.tick()], self.own_vars);
        let own = |row: &&Row| row.normal.support().all(|var| var < self.own_vars);
        let limit = |row: &Row| Row {
            normal: rates(&movers, &row.normal),
            bound: Rational::ZERO,
        };
        rows.into_iter().filter(own).map(limit).collect()
    }

    /// The rows that block 0 keeps for ever, each with the waypoint from which it does.
    fn kept_for_ever(&self) -> Vec<(WaypointId, Row)> {
        let plan = Plan::new(&self.model, &self.formula);
        let mut kept = Vec::new();
        for fact in &plan.blocks[BlockId::ROOT] {
            if let Fact::From(first, zone) = *fact {
                kept.extend(
                    plan.zones[zone]
                        .iter()
                        .map(|&row| (first, plan.rows[row].clone())),
                );
            }
        }
        kept
    }

    /// Whether every joint mode leaves, at once, a zone that must hold from time 0 on.
    pub fn is_stuck(&self) -> bool {
        let is_tight = |row: &Row| row.normal.dot(&self.model.start) == row.bound;
        let mut kept = self.kept_for_ever();
        kept.retain(|(first, row)| *first == WaypointId::START && is_tight(row));
        let (mut usable, limits) = (
            self.joint_modes.clone(),
            self.not_pushing(kept.iter().map(|it| &it.1)),
        );
        limits.iter().for_each(|row| usable.limit(row));
        !limits.is_empty() && usable.heaviest(&Vector::default()) == Ok(None)
    }

    /// What the modes' shares of the time meet in the long run: the limits, and then that they push
    /// against no row that is kept for ever.
    pub fn rows_of_shares(&self) -> Vec<Row> {
        let kept = self.not_pushing(self.kept_for_ever().iter().map(|it| &it.1));
        self.joint_modes
            .limits
            .iter()
            .cloned()
            .chain(kept)
            .collect()
    }

    /// If the objective is an `average`: what each of the plant's modes adds to its rate, and what time does.
    pub fn average_rates(&self) -> Option<(Vector, Rational)> {
        let objective = self
            .objective
            .as_ref()
            .filter(|it| it.measure == Measure::Average)?;
        let rates = self.model.modes[..self.tick()]
            .iter()
            .map(|it| objective.rate(it));
        Some((
            rates.enumerate().collect(),
            objective.rate(&self.model.modes[self.tick()]),
        ))
    }

    /// The plan of the schedules whose value meets the bound. With no objective that must be `Any`.
    pub fn plan(&self, bound: Bound) -> Plan {
        let mut plan = match &self.objective {
            Some(objective) => Plan::bounded(&self.model, &self.formula, objective, bound),
            None => Plan::new(&self.model, &self.formula),
        };
        let (system, lead) = self.system(&plan);
        let movers = movers(&system.modes[..self.tick() + 2], system.vars.len());
        let unit = |var: usize, bound: i32| Row {
            normal: Vector::unit(var),
            bound: bound.into(),
        };
        let (mut balanced, mut near) = (Vec::new(), Vec::new());
        for var in lead..system.vars.len() {
            let sides = [unit(var, 0), unit(var, 0).opposite()].map(|it| plan.rows.push(it));
            plan.opposites.extend([Some(sides[1]), Some(sides[0])]);
            balanced.extend(sides);
            near.extend([unit(var, 1), unit(var, -1).opposite()].map(|it| add_row(&mut plan, it)));
        }
        let [balanced, near] = [balanced, near].map(|rows| plan.zones.push(rows));

        let mut wide_zones: IndexVec<ZoneId, _> = index_vec![None; plan.zones.len()];
        let mut wide_rows: IndexVec<RowId, _> = index_vec![None; plan.rows.len()];
        let mut widened = |plan: &mut Plan, zone: ZoneId| {
            *wide_zones[zone].get_or_insert_with(|| {
                let rows = plan.zones[zone].clone().into_iter();
                let mut rows = Vec::from_iter(rows.map(|row| {
                    *wide_rows[row].get_or_insert_with(|| widen(plan, row, &movers, lead))
                }));
                rows.sort_unstable();
                plan.zones.push(rows)
            })
        };
        for block in plan.blocks.indices() {
            let mut facts = Vec::new();
            for fact in std::mem::take(&mut plan.blocks[block]) {
                match fact {
                    Fact::Visit(w) => facts.extend([fact, Fact::At(w, balanced)]),
                    Fact::Goal(goal, _) => facts.extend([fact, Fact::Goal(goal, balanced)]),
                    Fact::From(w, zone) => facts.push(Fact::From(w, widened(&mut plan, zone))),
                    Fact::Keep(w, zone) => facts.push(Fact::Keep(w, widened(&mut plan, zone))),
                    Fact::Escape(..) | Fact::Weakened(_) => {}
                    _ => facts.push(fact),
                }
            }
            plan.blocks[block] = facts;
        }
        plan.blocks[BlockId::ROOT].push(Fact::From(WaypointId::START, near));
        plan.with_system(system)
    }

    /// The plan's system, in which only ticks take time, and the first of the further variables. That
    /// is the lead of the ticks over the tocks. A further mode for each limit takes up what it has to spare.
    fn system(&self, plan: &Plan) -> (Model, usize) {
        let (mut system, ticks) = (
            plan.system(&self.model).into_owned(),
            [self.tick(), self.tick() + 1],
        );
        let mut rates = Vec::from_iter(system.modes.iter().enumerate().map(|(index, mode)| {
            let own = self
                .model
                .modes
                .get(index)
                .filter(|_| !ticks.contains(&index));
            own.unwrap_or(mode).rates.entries().to_vec()
        }));
        let lead = system.add_var("lead");
        rates[ticks[0]].push((lead, Rational::ONE));
        rates[ticks[1]].push((lead, -Rational::ONE));
        let one_each = self.joint_modes.components.iter().map(|modes| Row {
            normal: modes.iter().map(|&mode| (mode, Rational::ONE)).collect(),
            bound: Rational::ONE,
        });
        let limits = self.joint_modes.limits.iter().map(|it| (it.clone(), true));
        for (row, may_spare) in one_each.map(|it| (it, false)).chain(limits) {
            let excess = system.add_var("excess");
            (row.normal.into_iter()).for_each(|(mode, it)| rates[*mode].push((excess, it.clone())));
            (ticks.iter()).for_each(|&tick| rates[tick].push((excess, -&row.bound)));
            if may_spare {
                system.add_mode("spare", Vector::unit(excess));
            }
        }
        (system.modes.iter_mut().zip(rates)).for_each(|(mode, rates)| mode.rates = rates.into());
        (system, lead)
    }
}

/// The rows of guards that hold for ever: they hold at the start, which is fixed in their variables,
/// and each mode that pushes against one has it in its guard.
fn never_left(model: &Model) -> Vec<Constraint> {
    let mut guarded = IndexMap::<Row, Vec<usize>, FxBuildHasher>::default();
    for (index, mode) in model.modes.iter().enumerate() {
        let constraints = mode
            .guard
            .into_iter()
            .flat_map(|zone| model.constraints(zone));
        (constraints.flat_map(Constraint::rows))
            .for_each(|row| guarded.entry(row).or_default().push(index));
    }
    let (movers, free) = (movers(&model.modes, model.vars.len()), free_vars(model));
    guarded.retain(|row, modes| {
        let is_kept = |(mode, rate): &(usize, Rational)| {
            rate.is_negative() || modes.binary_search(mode).is_ok()
        };
        row.normal
            .support()
            .all(|var| free.binary_search(&var).is_err())
            && row.normal.dot(&model.start) <= row.bound
            && rates(&movers, &row.normal).into_iter().all(is_kept)
    });
    Vec::from_iter(
        guarded
            .into_keys()
            .map(|it| Constraint::new(it.normal, Relation::AtMost, it.bound)),
    )
}

/// For each of the first variables, the modes that move it, with their rates.
fn movers(modes: &[crate::Mode], vars: usize) -> Vec<Vec<(usize, Rational)>> {
    let mut movers = vec![Vec::new(); vars];
    for (index, mode) in modes.iter().enumerate() {
        (mode.rates.into_iter()).for_each(|(var, rate)| movers[*var].push((index, rate.clone())));
    }
    movers
}

/// How fast each mode uses up the slack of a row with this normal.
fn rates(movers: &[Vec<(usize, Rational)>], normal: &Vector) -> Vector {
    let terms = normal.into_iter().flat_map(|(var, factor)| {
        movers[*var]
            .iter()
            .map(move |(mode, rate)| (*mode, rate * factor))
    });
    terms.collect()
}

fn add_row(plan: &mut Plan, row: Row) -> RowId {
    plan.opposites.push(None);
    plan.rows.push(row)
}

/// While the lead is at half a step's time, the modes can take the point this far beyond the row.
fn widen(plan: &mut Plan, row: RowId, movers: &[Vec<(usize, Rational)>], lead: usize) -> RowId {
    let Row { normal, bound } = plan.rows[row].clone();
    let speed: Rational = rates(movers, &normal)
        .into_iter()
        .map(|it| it.1.abs())
        .sum();
    if speed.is_zero() {
        return row;
    }
    let normal = normal.plus(&vec![(lead, speed * Rational::from(-2))].into());
    add_row(plan, Row { normal, bound })
}
