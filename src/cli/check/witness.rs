//! What `check` does with a schedule, or says for lack of one.

use std::time::Duration;

use modecheck_budget::Budget;
use modecheck_formats::decimal::with_decimal;

use super::decider::Decision;
use super::{Args, Outputs};
use crate::cli::input::Input;
use crate::cli::witness::value;
use crate::cli::{Exit, Failure, note};
use crate::{Rational, Verdict};

/// How long a schedule's value may take, once the time is up.
const LAST_LOOK: Duration = Duration::from_millis(250);

pub(super) fn deliver(
    input: &Input,
    check: usize,
    decision: &Decision,
    args: &Args,
    outputs: &Outputs,
    budget: &Budget,
) -> Result<Exit, Failure> {
    let Some(schedule) = &decision.schedule else {
        let (why, exit) = lack(decision, args, budget);
        outputs.note_no_witness(&why);
        return Ok(exit);
    };
    if args.dwell.is_some() {
        note_price(input, check, decision, args, budget);
    }
    outputs.write_witness(args, &input.model, schedule)
}

/// Why there is no schedule, and the status for that.
fn lack(decision: &Decision, args: &Args, budget: &Budget) -> (String, Exit) {
    let is_sat = decision.result.verdict == Some(Verdict::Sat);
    let why = match (&args.dwell, budget.is_spent()) {
        _ if !is_sat => return ("there is no schedule".into(), Exit::Success),
        (Some(dwell), true) => format!("the time ran out on a schedule with a dwell of {dwell}"),
        (Some(dwell), false) => format!("no schedule with a dwell of {dwell} was found"),
        (None, true) => "the time ran out on the schedule".into(),
        (None, false) if args.run.trajectory.is_some() => "there is no schedule".into(),
        (None, false) => return ("there is no schedule".into(), Exit::Success),
    };
    (why, Exit::Unknown)
}

/// Gives the value of a schedule with a dwell, unless it is within epsilon of the best that is known.
fn note_price(input: &Input, check: usize, decision: &Decision, args: &Args, budget: &Budget) {
    let (name, check) = (input.name(check), &input.model.checks[check]);
    let (Some(objective), Some(schedule)) = (&check.objective, &decision.schedule) else {
        return;
    };
    let budget = Budget::default().within(budget.left().map(|it| it.max(LAST_LOOK)));
    let Some(value) = value(&input.model, check, schedule, &budget) else {
        return note(format_args!(
            "note: {name}: the schedule with this dwell may be worse than the optimum"
        ));
    };
    let best = match (&decision.result.optimum, &decision.between) {
        (Some(optimum), _) => optimum.value(),
        (None, Some(between)) if objective.is_maximized => between.lower.as_ref(),
        (None, between) => between.as_ref().and_then(|it| it.upper.as_ref()),
    };
    let is_near = |(own, best): (&Rational, &Rational)| match objective.is_maximized {
        true => best - own <= args.epsilon,
        false => own - best <= args.epsilon,
    };
    if !value.value().zip(best).is_some_and(is_near) {
        let value = with_decimal(value.number(), value.value());
        note(format_args!(
            "note: {name}: the schedule with this dwell has the value {value}"
        ));
    }
}
