//! The value that a schedule gives an objective.
//!
//! A witness may pick any instants that fit, so a `total` is the least over the times that can be the
//! latest. A replay says whether some time of an interval can. Intervals are halved, the most
//! promising first, down to a grid on which every change of the run's truth lies.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use modecheck_budget::Budget;
use modecheck_model::plant::{modes_by_component, velocity};
use modecheck_model::schedule::{Ending, JointSchedule, Schedule, Step};
use modecheck_model::{Constraint, Formula, Measure, Model, Objective, Optimum, Rational};
use modecheck_model::{Relation, Vector};

use super::grid::Grid;
use super::stretch::{duration, until};
use super::{Replayed, replay_within};

/// The search for a `total` is given up after this many replays.
const MAX_REPLAYS: usize = 5000;

/// The value of a schedule that satisfies the formula, in a plain model: for a `total`, its infimum over the instants
/// that a witness may pick. `None` if the objective has no meaning, if the value depends on how the
/// schedule continues, or if it is not found within the budget.
pub fn value_of(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    schedule: &Schedule,
    budget: &Budget,
) -> Option<Optimum> {
    objective.applies_to(formula).ok()?;
    let grid = Grid::new(model, formula, schedule, budget)?;
    let rates = objective.rates(model);
    let round = match &schedule.ending {
        Ending::Loop(round) => Some(Growth::of(round, &rates)),
        Ending::Continues => None,
    };
    match objective.measure {
        Measure::Average => round.map(|it| Optimum::Attained(it.last / it.duration)),
        Measure::Initial => Some(Optimum::Attained(objective.at_start(model))),
        Measure::AfterSetUp => {
            let growth = Growth::of(&schedule.prefix, &rates).last;
            round.map(|_| Optimum::Attained(objective.at_start(model) + growth))
        }
        Measure::Peak => {
            let steepest = round?
                .steepest
                .max(Growth::of(&schedule.prefix, &rates).steepest);
            steepest.map(Optimum::Attained)
        }
        _ => {
            let mut timed = model.clone();
            let time = timed.add_var("time");
            (timed.modes.iter_mut()).for_each(|it| it.rates = it.rates.plus(&Vector::unit(time)));
            let mut total = Total {
                timed,
                formula,
                schedule,
                budget,
                rates,
                replays: 0,
            };
            Some(match total.least(&grid, round)? {
                Optimum::Attained(it) => Optimum::Attained(it + objective.at_start(model)),
                Optimum::Approached(it) => Optimum::Approached(it + objective.at_start(model)),
                Optimum::Unbounded => Optimum::Unbounded,
            })
        }
    }
}

/// [`value_of`] a schedule of any model.
pub fn value_of_joint(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    schedule: &JointSchedule,
    budget: &Budget,
) -> Option<Optimum> {
    // A schedule that `continues` may go on in modes that it has not used, and lower a total.
    let cheapest = |modes: &Vec<usize>| {
        modes
            .iter()
            .copied()
            .min_by_key(|&it| objective.rate(&model.modes[it]))
    };
    let cheapest = Vec::from_iter(modes_by_component(model).iter().filter_map(cheapest));
    let mut plain = schedule.realized(model);
    plain.add_mode("cheapest", velocity(model, &cheapest));
    value_of(&plain, formula, objective, &schedule.steps, budget)
}

/// What some steps do to an expression that starts at 0.
#[derive(Default)]
struct Growth {
    duration: Rational,
    last: Rational,
    least: Rational,
    steepest: Option<Rational>,
}

impl Growth {
    fn of(steps: &[Step], rates: &Vector) -> Self {
        let mut whole = Self::default();
        for step in steps {
            let (part, count) = match step {
                Step::Repeat(count, body) => (Self::of(body, rates), count),
                Step::Run(mode, time) => {
                    let (rate, one) = (rates.get(*mode).clone(), Rational::ONE);
                    let (least, steepest) = (rate.clone().min(Rational::ZERO), Some(rate.clone()));
                    (
                        Self {
                            duration: one,
                            last: rate,
                            least,
                            steepest,
                        },
                        time,
                    )
                }
            };
            let all_but_last = &part.last * (count - Rational::ONE);
            let lowest = match step {
                Step::Run(..) => part.least * count,
                Step::Repeat(..) => all_but_last.min(Rational::ZERO) + part.least,
            };
            whole.least = whole.least.min(&whole.last + lowest);
            whole.last += part.last * count;
            whole.duration += part.duration * count;
            whole.steepest = whole.steepest.max(part.steepest);
        }
        whole
    }
}

/// The times from one to another, both included, or with `is_open` both left out.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Times {
    is_open: bool,
    from: Rational,
    to: Rational,
}

struct Total<'a> {
    /// The model, with the time as its last variable.
    timed: Model,
    formula: &'a Formula,
    schedule: &'a Schedule,
    budget: &'a Budget,
    rates: Vector,
    replays: usize,
}

impl Total<'_> {
    /// The least growth of the expression.
    fn least(&mut self, grid: &Grid, round: Option<Growth>) -> Option<Optimum> {
        let end = match &round {
            Some(_) => grid.periodic_from.clone(),
            None => duration(&self.schedule.prefix),
        };
        let falls = match round {
            Some(round) => round.last.is_negative(),
            None => self.rates.into_iter().any(|it| it.1.is_negative()),
        };
        if falls
            && self
                .holds(&self.picking(&self.at(Relation::AtLeast, &end, false), &Formula::True))?
        {
            return matches!(self.schedule.ending, Ending::Loop(_)).then_some(Optimum::Unbounded);
        }
        let closed = |from: &Rational, to: &Rational| Times {
            is_open: false,
            from: from.clone(),
            to: to.clone(),
        };
        let mut queue = BinaryHeap::from([self.rated(closed(&Rational::ZERO, &end))]);
        while let Some(Reverse((least, _, times))) = queue.pop() {
            let late = self.at(Relation::AtLeast, &times.from, times.is_open);
            let early = self.at(Relation::AtMost, &times.to, times.is_open);
            if !self.holds(&self.picking(&late, &early))? {
                continue;
            }
            let Times { from, to, is_open } = &times;
            let parts = match grid.between(from, to) {
                _ if *is_open && self.growth(from) != self.growth(to) => {
                    return Some(Optimum::Approached(least));
                }
                _ if *is_open || from == to => return Some(Optimum::Attained(least)),
                Some(middle) => vec![closed(from, &middle), closed(&middle, to)],
                None => vec![
                    closed(from, from),
                    closed(to, to),
                    Times {
                        is_open: true,
                        ..times
                    },
                ],
            };
            queue.extend(parts.into_iter().map(|it| self.rated(it)));
        }
        None
    }

    fn growth(&self, time: &Rational) -> Rational {
        Growth::of(&until(self.schedule, time), &self.rates).last
    }

    /// By the least growth. Of equals, those that only approach it come last, and else short ones first.
    fn rated(&self, times: Times) -> Reverse<(Rational, (bool, Rational), Times)> {
        let (first, steps) = (self.growth(&times.from), until(self.schedule, &times.to));
        let rest = Growth::of(&super::stretch::after(&steps, &times.from), &self.rates);
        let approaches = times.is_open && !rest.last.is_zero();
        Reverse((first + rest.least, (approaches, rest.duration), times))
    }

    /// A bound on the time.
    fn at(&self, relation: Relation, time: &Rational, is_strict: bool) -> Formula {
        let on_time = |relation| {
            Formula::Constraint(Constraint::on(
                self.timed.vars.len() - 1,
                relation,
                time.clone(),
            ))
        };
        match (is_strict, relation) {
            (false, _) => on_time(relation),
            (true, Relation::AtMost) => on_time(Relation::AtLeast).negated(),
            (true, _) => on_time(Relation::AtMost).negated(),
        }
    }

    /// The formula, where time 0 and every picked instant are `early`, and one of those is `late`.
    fn picking(&self, late: &Formula, early: &Formula) -> Formula {
        Formula::all([
            early.clone(),
            picking(self.formula, true, Some(late), early),
        ])
    }

    fn holds(&mut self, formula: &Formula) -> Option<bool> {
        self.replays += 1;
        let is_allowed = self.replays <= MAX_REPLAYS;
        let replayed =
            is_allowed.then(|| replay_within(&self.timed, formula, self.schedule, self.budget))?;
        match replayed.ok()?? {
            Replayed::True => Some(true),
            Replayed::False(_) => Some(false),
            Replayed::Unknown(_) => None,
        }
    }
}

/// The formula, where `condition` holds at time 0 and at every instant that a witness picks.
pub fn with_picks_in(formula: &Formula, condition: &Formula) -> Formula {
    Formula::all([condition.clone(), picking(formula, true, None, condition)])
}

/// `formula` if `positive`, and otherwise its negation, with conditions on the instants that it picks.
fn picking(formula: &Formula, positive: bool, late: Option<&Formula>, early: &Formula) -> Formula {
    let target = |inner| {
        Box::new(Formula::all([
            early.clone(),
            picking(inner, positive, late, early),
        ]))
    };
    match (formula, positive) {
        (Formula::Not(inner), _) => picking(inner, !positive, late, early),
        (Formula::Or(parts), true) | (Formula::And(parts), false) => Formula::any(
            parts
                .iter()
                .map(|part| picking(part, positive, late, early)),
        ),
        (Formula::And(parts) | Formula::Or(parts), _) => {
            let each = |late| {
                parts
                    .iter()
                    .map(move |part| picking(part, positive, late, early))
            };
            Formula::all(each(None).chain(late.map(|_| Formula::any(each(late)))))
        }
        (Formula::Eventually(inner), true) | (Formula::Always(inner), false) => {
            Formula::Eventually(target(inner))
        }
        (Formula::EventuallyWithin(window, inner), true)
        | (Formula::AlwaysWithin(window, inner), false) => {
            Formula::EventuallyWithin(window.clone(), target(inner))
        }
        (Formula::Until(kept, inner), true) => Formula::Until(kept.clone(), target(inner)),
        (Formula::UntilWithin(window, kept, inner), true) => {
            Formula::UntilWithin(window.clone(), kept.clone(), target(inner))
        }
        _ => {
            let own = if positive {
                formula.clone()
            } else {
                formula.clone().negated()
            };
            Formula::all([own].into_iter().chain(late.cloned()))
        }
    }
}
