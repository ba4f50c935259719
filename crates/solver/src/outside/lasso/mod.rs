//! Bounded model checking: is there a witness with so many steps before its loop, and so many in it?
//!
//! It reads the formula as parsed, and takes deadlines in any nesting. Each step is one joint mode. Its
//! schedules are replayed before they count, and its failures prove nothing.

mod gates;
mod plant;
mod solution;
mod truth;

use modecheck_cdcl::Status;
use modecheck_lp::Session;
use modecheck_model::schedule::JointSchedule;
use modecheck_model::{Formula, Model};

use super::work::{DEFAULT_WORK, Stop, Work, Worked};
use crate::Solved;
use gates::Lasso;
pub(crate) use plant::LassoDemands;

/// How many conflicts pass between two counts of the work.
const CONFLICTS_PER_COUNT: u64 = 8;
/// A size is given up after this many conflicts for each pair of its steps, since a larger one may be easy.
const PATIENCE: u64 = 40;
/// The tableau fills in with the square of the steps, so longer lassos would fill the memory.
const MAX_STEPS: usize = 500;

/// A lasso of any model that meets the demands too, with short durations. The search ends
/// after the default work, unless there is a limit on time and no dwell.
pub(crate) fn find_lasso(
    model: &Model,
    formula: &Formula,
    demands: &LassoDemands,
    max_steps: Option<usize>,
    session: &Session,
) -> Solved<Option<JointSchedule>> {
    let work = &Work::new(session);
    let mut lassos = Lassos::new(model, formula, work).for_people(true);
    lassos.demands = demands.clone();
    let units = if session.budget().is_timed() && demands.dwell.is_none() {
        u64::MAX
    } else {
        DEFAULT_WORK
    };
    match work.allow(units, || lassos.find(max_steps.unwrap_or(usize::MAX))) {
        Ok(found) => Ok(found),
        Err(Stop::OutOfWork | Stop::TooLarge) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}

pub(super) struct Lassos<'a> {
    demands: LassoDemands,
    is_for_people: bool,
    model: &'a Model,
    formula: &'a Formula,
    work: &'a Work<'a>,
    /// The steps before the loop, which has as many, in the lasso that is being tried.
    half: usize,
    current: Option<Lasso<'a>>,
    /// The most steps that have been tried.
    pub tried: usize,
}

impl<'a> Lassos<'a> {
    pub fn new(model: &'a Model, formula: &'a Formula, work: &'a Work) -> Self {
        Self {
            demands: LassoDemands::default(),
            is_for_people: false,
            model,
            formula,
            work,
            half: 1,
            current: None,
            tried: 0,
        }
    }

    /// Whether the durations are worth making short.
    pub fn for_people(self, is_for_people: bool) -> Self {
        Self {
            is_for_people,
            ..self
        }
    }

    /// Goes on to ever longer lassos, up to this many steps.
    pub fn find(&mut self, max_steps: usize) -> Worked<Option<JointSchedule>> {
        while 2 * self.half <= max_steps {
            let (half, work) = (self.half, self.work);
            if 2 * half > MAX_STEPS {
                return Err(Stop::TooLarge);
            }
            let Some(lasso) = &mut self.current else {
                let mut lasso = Lasso::new(self.model, half, work);
                lasso.keep_to_plant(&self.demands)?;
                lasso.demand(self.formula)?;
                self.current = Some(lasso);
                continue;
            };
            let (limit, size) = (lasso.solver.conflicts() + CONFLICTS_PER_COUNT, lasso.size());
            let search = || work.count_pivots(size, || lasso.solver.search(limit));
            match work.uninterrupted(search)? {
                Status::Assigned => return lasso.schedule(self.is_for_people).map(Some),
                Status::Paused if limit < PATIENCE * (2 * half as u64).pow(2) => {}
                _ => (self.tried, self.half, self.current) = (2 * half, half + 1 + half / 4, None),
            }
            work.spend(0)?;
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use modecheck_budget::Budget;
    use modecheck_formats::parse_model;
    use modecheck_lp::{Backend, Session};

    use super::*;

    #[test]
    fn a_lasso_that_would_fill_the_memory_is_given_up() {
        for (formula, steps) in [
            ("G[0,2] F[2,4] (x <= 1)", MAX_STEPS),
            ("G F (x <= 1)", MAX_STEPS + 2),
        ] {
            let model = parse_model(&format!("vars x\nmode m: x' = 1\ncheck {formula}")).unwrap();
            let session = Session::new(Backend::Exact, &Budget::default());
            let work = Work::new(&session);
            let mut lassos = Lassos::new(&model, &model.checks[0].formula, &work);
            lassos.half = steps / 2;
            assert!(matches!(lassos.find(usize::MAX), Err(Stop::TooLarge)));
            assert_eq!(lassos.tried, 0, "{formula}");
        }
    }
}
