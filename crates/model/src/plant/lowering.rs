//! The plain question that asks the same as one about a plant, over some of its joint modes.
//!
//! Certificates refer to the numbers of its modes and variables, so they are part of the format.

use std::collections::BTreeMap;
use std::ops::Range;

use modecheck_planted::PlantedFault;

use super::{JointMode, free_vars, velocity};
use crate::schedule::{Ending, JointSchedule, Schedule, Step};
use crate::{Constraint, Formula, FreshNames, Measure, Model, Objective, Rational};
use crate::{Relation, Vector};

/// A plain question, and what its modes stand for.
#[derive(Clone, Debug)]
pub struct Lowered {
    /// Its modes are the joint modes, then a second copy of each that has a guard, and then those
    /// of the set-up. It has the plant's zones, and its variables begin with the plant's.
    pub model: Model,
    /// The formula.
    pub formula: Formula,
    /// The objective, unless there is none or it is a `peak`.
    pub objective: Option<Objective>,
    /// The joint modes.
    pub modes: Vec<JointMode>,
    /// For each second copy, its joint mode.
    copies: Vec<usize>,
    own_vars: usize,
}

/// Each of `modes` must be a joint mode of the model.
///
/// A guard `Z` becomes a variable `g` and the demand `G (Z | g = 0)`. A mode under that guard has a
/// copy that raises `g` and one that lowers it. Neither can run outside `Z`, and inside it a step can
/// be cut into a half of each.
pub fn lower(
    model: &Model,
    modes: Vec<JointMode>,
    formula: &Formula,
    objective: Option<&Objective>,
) -> Lowered {
    let mut plain = without_modes(model);
    let (mut guard_vars, mut copies, mut second) = (BTreeMap::new(), Vec::new(), Vec::new());
    for (index, joint) in modes.iter().enumerate() {
        let guarded = joint.iter().take(match PlantedFault::GuardDropped.is_on() {
            true => 1,
            false => joint.len(),
        });
        let guards = guarded.filter_map(|&mode| model.modes[mode].guard);
        let vars =
            guards.map(|zone| *(guard_vars.entry(zone)).or_insert_with(|| plain.add_var("guard")));
        let vars = Vector::from_iter(vars.map(|var| (var, Rational::ONE)));
        let rates = velocity(model, joint);
        if !vars.is_zero() {
            copies.push(index);
            second.push(rates.plus(&-&vars));
        }
        plain.add_mode(format!("joint {index}"), rates.plus(&vars));
    }
    for rates in second {
        plain.add_mode(format!("copy {}", plain.modes.len()), rates);
    }
    let kept = guard_vars.into_iter().map(|(zone, var)| {
        let is_idle = Formula::Constraint(Constraint::on(var, Relation::Equal, 0));
        Formula::any([Formula::Zone(zone), is_idle]).always()
    });
    let mut formula = Formula::all([formula.clone()].into_iter().chain(kept));
    let mut objective = objective.filter(|it| it.measure != Measure::Peak).cloned();
    if needs_set_up(model, objective.as_ref()) {
        let timed = 0..plain.modes.len();
        let elapsed = add_elapsed(&mut plain, timed, objective.as_mut());
        formula = set_up(model, &mut plain, elapsed, formula, objective.as_mut());
    }
    let mut names = FreshNames::avoiding(
        model
            .vars
            .iter()
            .chain(model.zones.iter().map(|it| &it.name)),
    );
    for name in &mut plain.vars[model.vars.len()..] {
        *name = names.claim(std::mem::take(name));
    }
    Lowered {
        model: plain,
        formula,
        objective,
        modes,
        copies,
        own_vars: model.vars.len(),
    }
}

/// The model's variables and zones, with the start of those that are not free.
pub(super) fn without_modes(model: &Model) -> Model {
    let free = free_vars(model);
    let fixed = (model.start.into_iter()).filter(|it| free.binary_search(&it.0).is_err());
    Model {
        vars: model.vars.clone(),
        start: fixed.cloned().collect(),
        zones: model.zones.clone(),
        ..Model::default()
    }
}

pub(super) fn needs_set_up(model: &Model, objective: Option<&Objective>) -> bool {
    !model.free_start.is_empty() || objective.is_some_and(|it| it.measure == Measure::Initial)
}

/// Adds a variable that counts the time in these modes, and takes the place of `time` in the objective.
pub(super) fn add_elapsed(
    plain: &mut Model,
    timed: Range<usize>,
    objective: Option<&mut Objective>,
) -> usize {
    let elapsed = plain.add_var("elapsed");
    let unit = Vector::unit(elapsed);
    (plain.modes[timed].iter_mut()).for_each(|mode| mode.rates = mode.rates.plus(&unit));
    if let Some(it) = objective {
        it.terms = it.terms.plus(&unit.scaled(&std::mem::take(&mut it.time)));
    }
    elapsed
}

/// Adds modes that move the free variables, and returns `(elapsed ≤ 0) U (start & G (gate = 0) & formula)`.
/// Each of them moves `gate`, so they run only before the plant does.
///
/// An `initial` becomes a variable that only those modes move.
pub(super) fn set_up(
    model: &Model,
    plain: &mut Model,
    elapsed: usize,
    formula: Formula,
    objective: Option<&mut Objective>,
) -> Formula {
    let gate = plain.add_var("gate");
    let mut measured = None;
    if let Some(it) = objective.filter(|it| it.measure == Measure::Initial) {
        let value = Vector::unit(plain.add_var("initial"));
        it.constant += it.terms.dot(&plain.start);
        it.measure = Measure::AfterSetUp;
        measured = Some((std::mem::replace(&mut it.terms, value.clone()), value));
    }
    plain.add_mode("shut", -&Vector::unit(gate));
    for var in free_vars(model) {
        let mut way = Vector::unit(var);
        if let Some((terms, value)) = &measured {
            way = way.plus(&value.scaled(terms.get(var)));
        }
        for way in [way.clone(), -&way] {
            let name = format!("set-up {}", plain.modes.len());
            plain.add_mode(name, way.plus(&Vector::unit(gate)));
        }
    }
    let on = |var, relation| Formula::Constraint(Constraint::on(var, relation, 0));
    let start = model.free_start.iter().cloned().map(Formula::Constraint);
    let begun = start.chain([on(gate, Relation::Equal).always(), formula]);
    on(elapsed, Relation::AtMost).until(Formula::all(begun))
}

impl Lowered {
    /// How many of its modes are the plant's. Those of the set-up follow.
    pub fn real_modes(&self) -> usize {
        self.modes.len() + self.copies.len()
    }

    /// The plant's schedule that a schedule of the plain question stands for.
    pub fn raise(&self, schedule: &Schedule) -> JointSchedule {
        let mut set_up = Vec::new();
        let prefix = self.raise_steps(&schedule.prefix, &Rational::ONE, &mut set_up);
        let mut ending = match &schedule.ending {
            Ending::Loop(round) => {
                Ending::Loop(self.raise_steps(round, &Rational::ONE, &mut set_up))
            }
            Ending::Continues => Ending::Continues,
        };
        if let Ending::Loop(round) = &mut ending
            && let [Step::Run(_, time)] = &mut round[..]
        {
            *time = Rational::ONE;
        }
        let start = self.model.start.plus(&self.model.effect(&set_up.into()));
        let start = start.into_iter().filter(|it| it.0 < self.own_vars);
        let schedule = Schedule { prefix, ending };
        JointSchedule::new(start.cloned().collect(), &self.modes, schedule)
    }

    fn raise_steps(
        &self,
        steps: &[Step],
        rounds: &Rational,
        set_up: &mut Vec<(usize, Rational)>,
    ) -> Vec<Step> {
        let mut raised = Vec::new();
        for step in steps {
            let step = match step {
                Step::Run(mode, time) if *mode >= self.real_modes() => {
                    set_up.push((*mode, time * rounds));
                    continue;
                }
                Step::Run(mode, time) => {
                    let copy = mode.checked_sub(self.modes.len());
                    Step::Run(copy.map_or(*mode, |it| self.copies[it]), time.clone())
                }
                Step::Repeat(count, body) => {
                    let body = self.raise_steps(body, &(count * rounds), set_up);
                    match &body[..] {
                        [] => continue,
                        [Step::Run(mode, time)] => Step::Run(*mode, time * count),
                        _ => Step::Repeat(count.clone(), body),
                    }
                }
            };
            crate::schedule::append(&mut raised, step);
        }
        raised
    }
}
