//! The optimum of an objective, on top of the verdict.

use std::time::Duration;

use modecheck_budget::Budget;
use modecheck_checker::{Replayed, replay_joint, value_of_joint, verify_optimum};
use modecheck_lp::LpError;
use modecheck_model::plan::Plan;
use modecheck_model::plant::has_guards;
use modecheck_model::schedule::{Ending, JointSchedule};
use modecheck_model::{Check, Formula, Model, Objective, Rational, Verdict, check_indices};
use modecheck_solver::{Best, NoOptimum, SolveError, with_dwell};

use crate::decide::{OnVerdict, decide_within, on_large_stack, schedule_in};
use crate::{Answer, Between, DecideError, Options};

/// How long the value of the verdict's schedule may take, once the time is up.
const LAST_LOOK: Duration = Duration::from_millis(50);

/// Like [`decide`](crate::decide), and for `sat` it goes on to the [optimum](Answer::optimum) of the objective.
///
/// The schedule then has that value, or is within [`Options::epsilon`] of it.
///
/// ```
/// # mod modecheck {
/// #     pub use {modecheck_engine::*, modecheck_formats::parse_model, modecheck_model::Optimum};
/// # }
/// use modecheck::{Optimum, Options};
///
/// let model = modecheck::parse_model(
///     "vars x, cost
///      mode fast: x' = 2, cost' = 5
///      mode slow: x' = 1, cost' = 1
///      check F[0,4] (x >= 6) minimize total cost",
/// )?;
/// let formula = &model.checks[0].formula;
/// let objective = model.checks[0].objective.as_ref().expect("the check has one");
///
/// let answer = modecheck::minimize(&model, formula, objective, &Options::default())?;
/// assert_eq!(answer.optimum, Some(Ok(Optimum::Attained(12.into()))));
///
/// let certificate = answer.certificate.expect("the default back end proves its optima");
/// let proved = modecheck::verify_optimum(&model, formula, objective, &certificate)?;
/// assert_eq!(proved, Some(Optimum::Attained(12.into())));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn minimize(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    options: &Options,
) -> Result<Answer, DecideError> {
    check_indices(model, formula, Some(objective))?;
    answer_question(model, (formula, Some(objective)), options, None)
}

/// The verdict, then any optimum, and then a schedule with any dwell.
pub(crate) fn answer_question(
    model: &Model,
    question @ (formula, objective): (&Formula, Option<&Objective>),
    options: &Options,
    on_verdict: OnVerdict,
) -> Result<Answer, DecideError> {
    let dwell = options.dwell.as_ref().filter(|_| options.schedule);
    if dwell.is_some_and(|it| !it.is_positive()) {
        return Err(DecideError::BadDwell);
    }
    let post = on_verdict.map(|post| {
        move |mut answer: Answer| {
            if dwell.is_some() {
                answer.set_schedule(model, None);
            }
            post(answer);
        }
    });
    let (budget, on_verdict) = (
        &options.budget(),
        post.as_ref().map(|post| post as &dyn Fn(Answer)),
    );
    let mut answer = match objective {
        Some(objective) => minimize_within(model, formula, objective, options, budget, on_verdict)?,
        None => decide_within(model, formula, options, budget, on_verdict)?,
    };
    if let (Some(dwell), Some(asked)) = (dwell, options.for_solver(budget))
        && let Some(known) = answer.joint_schedule.take()
    {
        on_verdict.into_iter().for_each(|post| post(answer.clone()));
        log::info!("looking for a schedule with a dwell of {dwell}");
        let found = on_large_stack(|| with_dwell(model, question, &known, dwell, &asked));
        answer.set_schedule(
            model,
            found.map_err(|why| DecideError::of_solver(options.backend, why))?,
        );
    }
    Ok(answer)
}

fn minimize_within(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    options: &Options,
    budget: &Budget,
    on_verdict: OnVerdict,
) -> Result<Answer, DecideError> {
    if !options.epsilon.is_positive() {
        return Err(DecideError::BadEpsilon);
    }
    let optimum = || Some(Err(NoOptimum::Timeout.to_string()));
    let post = on_verdict.map(|post| {
        move |answer| {
            post(Answer {
                optimum: optimum(),
                ..answer
            })
        }
    });
    let on_verdict = post.as_ref().map(|post| post as &dyn Fn(Answer));
    let mut answer = decide_within(model, formula, options, budget, on_verdict)?;
    if answer.verdict() != Some(Verdict::Sat) {
        return Ok(answer);
    }
    if let Some(post) = on_verdict {
        post(answer.clone());
    }
    let Some(mut asked) = options.for_solver(budget) else {
        answer.optimum = Some(Err(format!("`{}` gives verdicts alone", options.backend)));
        return Ok(answer);
    };
    log::info!("the verdict is sat; looking for the optimum");
    let failure = |why: String| DecideError::of(options.backend, why);
    on_large_stack(|| {
        // Outside the decided class a witness counts once it is checked.
        let must_replay = has_guards(model) || Plan::new(model, formula).weakening().is_some();
        asked.schedule |= must_replay && options.backend.certifies();
        let minimized =
            modecheck_solver::minimize(model, formula, objective, &options.epsilon, &asked);
        let mut floor = None;
        let best = match minimized {
            Ok(minimized) => {
                floor = minimized.floor;
                answer.counters += minimized.counters;
                if let Some(modecheck_solver::Between {
                    lower,
                    upper,
                    schedule,
                }) = minimized.between
                {
                    answer.between = Some(between(objective, lower, upper));
                    if schedule.is_some() && options.schedule {
                        answer.set_schedule(model, schedule);
                    }
                }
                minimized.best.map_err(|why| match why {
                    NoOptimum::Timeout if budget.is_cancelled() => "cancelled".into(),
                    _ => why.to_string(),
                })
            }
            Err(SolveError::Lp(why @ LpError::OutOfRange(_))) => Err(why.to_string()),
            Err(error) => return Err(DecideError::of_solver(options.backend, error)),
        };
        if best.is_err() && answer.between.is_none() && !budget.is_cancelled() {
            answer.between = by_verdict(model, formula, objective, &answer)
                .map(|it| between(objective, floor, it));
        }
        if let (true, Ok(best)) = (must_replay, &best) {
            confirm(model, formula, objective, best).map_err(failure)?;
        }
        answer.optimum = Some(best.map(|best| {
            answer.set_schedule(model, best.schedule.filter(|_| options.schedule));
            answer.optimal_value = Some(objective.as_written(best.optimum.clone()));
            if let Some(certificate) = &mut answer.certificate {
                certificate.optimum = best.proof;
            }
            best.optimum
        }));
        Ok(answer)
    })
}

/// The value of the verdict's own schedule, if it has one.
fn by_verdict(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    answer: &Answer,
) -> Option<Rational> {
    let proved = (answer.certificate.as_ref()).and_then(|it| schedule_in(model, &it.verdict));
    let schedule = answer.joint_schedule.as_ref().or(proved.as_ref())?;
    let budget = Budget::default().within(LAST_LOOK);
    let upper = value_of_joint(model, formula, objective, schedule, &budget)?;
    upper.value().cloned()
}

/// From bounds on the expression that is minimised.
fn between(objective: &Objective, lower: Option<Rational>, upper: Rational) -> Between {
    let (lower, upper) = match objective.is_maximized {
        true => (Some(-upper), lower.map(|it| -it)),
        false => (lower, Some(upper)),
    };
    Between { lower, upper }
}

fn confirm(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    best: &Best<JointSchedule>,
) -> Result<(), String> {
    let objection = match (&best.proof, &best.schedule) {
        (Some(proof), _) => {
            let invalid = verify_optimum(model, formula, objective, proof).err();
            invalid.map(|why| why.to_string())
        }
        (None, Some(schedule)) if schedule.steps.ending != Ending::Continues => {
            let replayed = replay_joint(model, formula, schedule);
            (replayed != Ok(Replayed::True)).then(|| "it is not replayed as true".to_owned())
        }
        _ => None,
    };
    objection.map_or(Ok(()), |why| Err(format!("the optimum's witness: {why}")))
}

/// Decides a check of a model that has been read, and minimises its objective if it has one.
pub fn answer_check(
    model: &Model,
    check: &Check,
    options: &Options,
    on_verdict: OnVerdict,
) -> Result<Answer, DecideError> {
    answer_question(
        model,
        (&check.formula, check.objective.as_ref()),
        options,
        on_verdict,
    )
}
