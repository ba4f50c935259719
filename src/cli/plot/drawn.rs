//! The schedule that `plot` draws, and what it says of it.

use std::path::Path;
use std::sync::Arc;

use modecheck_budget::Budget;
use modecheck_checker::{beginning, replay_joint_within, replay_within, settling};
use modecheck_engine::share_of_time;
use modecheck_formats::decimal::{decimal_if_long, with_decimal};
use modecheck_model::print::show_objective;

use crate::cli::input::{Input, READING};
use crate::cli::witness::value;
use crate::cli::{Exit, Failure, note, watchdog};
use crate::{Answer, Check, Ending, Formula, JointSchedule, Model, Objective, Options, Outcome};
use crate::{Rational, Replayed, Schedule, Verdict};

/// The most digits in the durations of a drawn schedule's repeats. Hulls cost more than a replay.
const MAX_DIGITS: u64 = 100_000;
/// A subtitle shows a fraction with more bits than this only as a decimal.
const LONGEST_BITS: u32 = 64;

pub(super) struct Drawn {
    pub schedule: Option<JointSchedule>,
    /// The end of the subtitle.
    pub outcome: String,
    pub exit: Exit,
}

impl Drawn {
    pub fn new(schedule: Option<JointSchedule>, outcome: impl Into<String>) -> Self {
        Self {
            schedule,
            outcome: outcome.into(),
            exit: Exit::Success,
        }
    }
}

/// The beginning of the schedule that makes the formula true, if that takes some steps. A total that
/// can fall may be taken later, so then the whole prefix counts.
pub(super) fn settled(
    model: &Model,
    check: &Check,
    joint: &JointSchedule,
    budget: &Budget,
) -> Option<JointSchedule> {
    let (plain, schedule) = (&joint.realized(model), &joint.steps);
    let modes = match model.components.is_empty() {
        true => &model.modes,
        false => &plain.modes,
    };
    let can_fall = |it: &Objective| modes.iter().any(|mode| it.rate(mode).is_negative());
    let whole = (check.objective.as_ref().is_some_and(can_fall)).then(|| schedule.prefix.clone());
    let shortest = || settling(plain, &check.formula, schedule, budget);
    let beginnings = whole
        .into_iter()
        .chain(std::iter::once_with(shortest).flatten());
    let mut beginnings = beginnings.map(|prefix| Schedule {
        prefix,
        ending: Ending::Continues,
    });
    let steps = beginnings.find(|it| {
        !it.prefix.is_empty()
            && replay_within(plain, &check.formula, it, budget) == Ok(Some(Replayed::True))
    })?;
    Some(JointSchedule::new(joint.start.clone(), &joint.modes, steps))
}

/// A witness of the check if there is one, and the verdict in words.
pub(super) fn found(
    model: &Arc<Model>,
    check: usize,
    dwell: Option<&Rational>,
    budget: &Budget,
) -> Result<Drawn, Failure> {
    let (time, asked) = (budget.left().unwrap_or_default(), dwell.cloned());
    let options = move |model: &Model| {
        let mut options = Options::default();
        options.timeout = Some(share_of_time(model, &model.checks[check].formula, time));
        (options.certificate, options.schedule, options.dwell) = (false, true, asked);
        options
    };
    let Some(answer) = watchdog::answer(budget, model, check, options) else {
        return Ok(Drawn::new(None, watchdog::show(&Outcome::Timeout)));
    };
    let answer = answer.map_err(Failure::internal)?;
    let (check, mut exit) = (&model.checks[check], Exit::Success);
    let mut outcome = watchdog::show(&answer.outcome);
    if let Some((objective, best)) = check.objective.as_ref().zip(show_best(&answer)) {
        let extreme = if objective.is_maximized {
            "greatest"
        } else {
            "least"
        };
        outcome += &format!(", {extreme} {}: {best}", show_objective(model, objective));
    }
    match (dwell, &answer.joint_schedule) {
        (Some(dwell), Some(schedule)) => {
            outcome += &format!("; with a dwell of {dwell}");
            let own = value(model, check, schedule, budget);
            let own = own.filter(|it| Some(it) != answer.optimal_value.as_ref());
            outcome.extend(own.map(|it| format!(": {}", show_number(it.number(), it.value()))));
        }
        (Some(dwell), None) if answer.verdict() == Some(Verdict::Sat) => {
            outcome += &format!("; none found with a dwell of {dwell}");
            exit = Exit::Unknown;
        }
        _ => {}
    }
    Ok(Drawn {
        schedule: answer.joint_schedule,
        outcome,
        exit,
    })
}

/// The optimum, or the bounds on it.
fn show_best(answer: &Answer) -> Option<String> {
    if let Some(best) = &answer.optimal_value {
        let how = if best.is_attained() {
            "attained"
        } else {
            "approached"
        };
        return Some(format!(
            "{} {how}",
            show_number(best.number(), best.value())
        ));
    }
    let between = answer.between.as_ref()?;
    let [lower, upper] = between.ends();
    let lower = show_number(lower, between.lower.as_ref());
    let upper = show_number(upper, between.upper.as_ref());
    Some(format!("between {lower} and {upper}"))
}

fn show_number(text: String, number: Option<&Rational>) -> String {
    let huge = number.filter(|it| it.bits().0 + it.bits().1 > LONGEST_BITS);
    match huge.and_then(decimal_if_long) {
        Some(decimal) => format!("about {decimal}"),
        None => with_decimal(text, number),
    }
}

/// As much of the user's schedule as can be drawn, and what `replay` says of it.
pub(super) fn given(
    input: &Input,
    formula: Option<&Formula>,
    path: &Path,
    budget: &Budget,
) -> Result<Drawn, Failure> {
    let schedule = input.schedule(budget, path)?;
    let mut schedule = schedule.ok_or_else(|| Failure::timeout(path, READING))?;
    let formula = formula.unwrap_or(&Formula::True);
    let replayed = replay_joint_within(&input.model, formula, &schedule, budget);
    let outcome = match replayed.map_err(|why| Failure::in_file(path, why))? {
        Some(Replayed::True) => "true on this schedule",
        Some(Replayed::False(_)) => "false on this schedule",
        Some(Replayed::Unknown(_)) => "not settled by this schedule",
        None => "not replayed before the timeout",
    };
    if let Some(beginning) = beginning(&schedule.steps, MAX_DIGITS) {
        schedule.steps = beginning;
        note(format_args!(
            "note: the nested counts in {} multiply to numbers too long to follow, so only its beginning is drawn",
            path.display()
        ));
    }
    Ok(Drawn::new(Some(schedule), outcome))
}
