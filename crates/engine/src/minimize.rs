//! The optimum of an objective, on top of the verdict.

use std::time::Duration;

use modecheck_budget::Budget;
use modecheck_checker::{Replayed, replay, value_of, verify_optimum};
use modecheck_lp::LpError;
use modecheck_model::certificate::Certificate as Stored;
use modecheck_model::plan::Plan;
use modecheck_model::schedule::Ending;
use modecheck_model::{Check, Formula, Model, Objective, Verdict, check_indices};
use modecheck_solver::{Best, NoOptimum, SolveError, floor};

use crate::decide::{OnVerdict, decide_within, on_large_stack};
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
    minimize_watched(model, formula, objective, options, None)
}

fn minimize_watched(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    options: &Options,
    on_verdict: OnVerdict,
) -> Result<Answer, DecideError> {
    if !options.epsilon.is_positive() {
        return Err(DecideError::BadEpsilon);
    }
    let budget = options.budget();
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
    let mut answer = decide_within(model, formula, options, &budget, on_verdict)?;
    if answer.verdict() != Some(Verdict::Sat) {
        return Ok(answer);
    }
    if let Some(post) = on_verdict {
        post(answer.clone());
    }
    let Some(mut asked) = options.for_solver(&budget) else {
        answer.optimum = Some(Err(format!("`{}` gives verdicts alone", options.backend)));
        return Ok(answer);
    };
    log::info!("the verdict is sat; looking for the optimum");
    let failure = |why: String| DecideError::of(options.backend, why);
    on_large_stack(|| {
        // Outside the decided class a witness counts once it is checked.
        let must_replay = Plan::new(model, formula).weakening().is_some();
        asked.schedule |= must_replay && options.backend.certifies();
        let minimized =
            modecheck_solver::minimize(model, formula, objective, &options.epsilon, &asked);
        let best = match minimized {
            Ok(minimized) => {
                answer.counters += minimized.counters;
                if let Some(modecheck_solver::Between {
                    lower,
                    upper,
                    schedule,
                }) = minimized.between
                {
                    answer.between = Some(Between { lower, upper });
                    answer.schedule = schedule
                        .filter(|_| options.schedule)
                        .or(answer.schedule.take());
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
            answer.between = by_verdict(model, formula, objective, &answer);
        }
        if let (true, Ok(best)) = (must_replay, &best) {
            confirm(model, formula, objective, best).map_err(failure)?;
        }
        answer.optimum = Some(best.map(|best| {
            answer.schedule = best.schedule.filter(|_| options.schedule);
            if let Some(certificate) = &mut answer.certificate {
                certificate.optimum = best.proof;
            }
            best.optimum
        }));
        Ok(answer)
    })
}

/// The bounds that the verdict's own schedule gives, if it has one.
fn by_verdict(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    answer: &Answer,
) -> Option<Between> {
    let proof = answer
        .certificate
        .as_ref()
        .and_then(|it| match &it.verdict {
            Stored::Schedule(schedule) => Some(schedule),
            _ => None,
        });
    let (schedule, budget) = (
        answer.schedule.as_ref().or(proof)?,
        Budget::default().within(LAST_LOOK),
    );
    Some(Between {
        lower: floor(model, objective),
        upper: value_of(model, formula, objective, schedule, &budget)?
            .value()?
            .clone(),
    })
}

fn confirm(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    best: &Best,
) -> Result<(), String> {
    let objection = match (&best.proof, &best.schedule) {
        (Some(proof), _) => {
            let invalid = verify_optimum(model, formula, objective, proof).err();
            invalid.map(|why| why.to_string())
        }
        (None, Some(schedule)) if schedule.ending != Ending::Continues => {
            let replayed = replay(model, formula, schedule);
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
    match &check.objective {
        Some(objective) => minimize_watched(model, &check.formula, objective, options, on_verdict),
        None => decide_within(
            model,
            &check.formula,
            options,
            &options.budget(),
            on_verdict,
        ),
    }
}
