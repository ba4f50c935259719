//! Bounded model checking: is there a witness with so many steps before its loop, and so many in it?
//!
//! It reads the formula as parsed, and takes deadlines in any nesting. Each step is one mode. Its
//! schedules are replayed before they count, and its failures prove nothing.

mod gates;
mod truth;

use modecheck_cdcl::Status;
use modecheck_model::schedule::Schedule;
use modecheck_model::{Formula, Model};

use super::work::{Stop, Work, Worked};
use gates::Lasso;

/// How many conflicts pass between two counts of the work.
const CONFLICTS_PER_COUNT: u64 = 8;
/// A size is given up after this many conflicts for each pair of its steps, since a larger one may be easy.
const PATIENCE: u64 = 40;
/// The tableau fills in with the square of the steps, so longer lassos would fill the memory.
const MAX_STEPS: usize = 500;

pub(super) struct Lassos<'a> {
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
            model,
            formula,
            work,
            half: 1,
            current: None,
            tried: 0,
        }
    }

    /// Goes on to ever longer lassos, up to this many steps.
    pub fn find(&mut self, max_steps: usize) -> Worked<Option<Schedule>> {
        while 2 * self.half <= max_steps {
            let (half, work) = (self.half, self.work);
            if 2 * half > MAX_STEPS {
                return Err(Stop::TooLarge);
            }
            let Some(lasso) = &mut self.current else {
                let mut lasso = Lasso::new(self.model, half, work);
                lasso.demand(self.formula)?;
                self.current = Some(lasso);
                continue;
            };
            let (limit, size) = (lasso.solver.conflicts() + CONFLICTS_PER_COUNT, lasso.size());
            let search = || work.count_pivots(size, || lasso.solver.search(limit));
            match work.uninterrupted(search)? {
                Status::Assigned => return lasso.schedule().map(Some),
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
