//! A last try for deadlines outside the decided class: a witness that ignores them may meet them.

use modecheck_budget::Budget;
use modecheck_checker::{Replayed, replay_within};
use modecheck_model::certificate::Certificate as Stored;
use modecheck_model::schedule::Ending;
use modecheck_model::{Formula, Model, Verdict};

use crate::decide::decide_within;
use crate::{Answer, Certificate, DecideError, Options, Outcome};

/// Makes `answer` a `sat` if a witness of the formula without its deadlines replays as true on it.
pub(crate) fn try_witness(
    model: &Model,
    formula: &Formula,
    options: &Options,
    budget: &Budget,
    answer: &mut Answer,
) -> Result<(), DecideError> {
    log::info!("looking for a witness without the deadlines, which may meet them too");
    let mut untimed = formula.clone();
    drop_deadlines(&mut untimed);
    let for_schedule = Options {
        schedule: true,
        certificate: false,
        ..options.clone()
    };
    let periodic = decide_within(model, &untimed, &for_schedule, budget, None)?.schedule;
    if let Some(schedule) = periodic.filter(|it| it.ending != Ending::Continues)
        && replay_within(model, formula, &schedule, budget) == Ok(Some(Replayed::True))
    {
        answer.outcome = Outcome::Decided(Verdict::Sat);
        answer.schedule = options.schedule.then(|| schedule.clone());
        answer.certificate = options.certificate.then_some(Certificate {
            verdict: Stored::Schedule(schedule),
            optimum: None,
        });
    }
    Ok(())
}

fn drop_deadlines(formula: &mut Formula) {
    formula.operands_mut().into_iter().for_each(drop_deadlines);
    *formula = match std::mem::replace(formula, Formula::True) {
        Formula::EventuallyWithin(_, target) => Formula::Eventually(target),
        Formula::AlwaysWithin(_, kept) => Formula::Always(kept),
        Formula::UntilWithin(_, kept, target) => Formula::Until(kept, target),
        other => other,
    };
}
