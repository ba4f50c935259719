//! Formulas outside the decided class. `docs/outside.md` has the argument for each verdict.
//!
//! A tableau turns the formula into moves through convex cells. Searches follow those moves with
//! polyhedra that hold all the points reached, and leave out a polyhedron that they have seen
//! before. A path that looks like a witness becomes a chain, which is decided exactly.

mod cells;
mod covers;
mod cycles;
mod explorer;
mod image;
mod normal;
mod paths;
mod polyhedron;
mod region;
mod tableau;
mod team;
mod unfold;
mod word;
mod work;

use modecheck_lp::Session;
use modecheck_model::certificate::Certificate;
use modecheck_model::plan::Weakening;
use modecheck_model::{Formula, Model, Verdict};

use crate::geometry::Geometry;
use crate::{Answer, Options, SolveError, Unknown};
use explorer::World;
use image::Mover;
use normal::Normal;
use paths::{Found, Paths};
use tableau::Tableau;
use team::{Outcome, Team};
use work::{DEFAULT_WORK, Stop, Work};

/// Without a deadline or a depth, the search ends at this many legs, or after the default work.
const DEFAULT_DEPTH: usize = 1000;

/// How a formula that the plan weakens is answered, in a sentence.
pub(crate) fn method(model: &Model, formula: &Formula, why: Weakening) -> String {
    match Normal::new(model, formula) {
        Some(normal) if normal.is_reach_avoid() => {
            "decided, as reach-avoid, by a search through the convex cells of free space".into()
        }
        Some(_) => format!(
            "not decided ({why}); a search through convex cells may find a witness or show that there is none"
        ),
        None => format!("not decided ({why})"),
    }
}

/// Goes on where the search of the plan, which ended in `searched`, has left the answer open.
pub(crate) fn follow_up(
    searched: Result<(), SolveError>,
    model: &Model,
    formula: &Formula,
    options: &Options,
    session: &Session,
    answer: &mut Answer,
) -> Result<(), SolveError> {
    let is_open = matches!(answer.verdict, Err(Unknown::Outside { .. }));
    let Some(normal) = is_open.then(|| Normal::new(model, formula)).flatten() else {
        return searched;
    };
    if normal.is_reach_avoid() {
        answer.verdict = Err(Unknown::Timeout);
    }
    searched?;
    search(model, &normal, options, session, answer)
}

fn search(
    model: &Model,
    normal: &Normal,
    options: &Options,
    session: &Session,
    answer: &mut Answer,
) -> Result<(), SolveError> {
    let opposites = Vec::from_iter((0..normal.rows.len()).map(|row| Some(row ^ 1)));
    let geometry = Geometry::new(model, &normal.rows, &opposites);
    let is_decided = normal.is_reach_avoid();
    let by_default = !is_decided && options.deadline.is_none() && options.depth.is_none();
    let work = Work::new(session, by_default.then_some(DEFAULT_WORK));
    let max_depth = options.depth.filter(|_| !is_decided);
    let mut team = Team::new(World {
        normal,
        geometry: &geometry,
        work: &work,
        tableau: Tableau::new(normal, model.vars.len(), &work),
        mover: Mover::new(&geometry, &work),
        paths: Paths::new(&geometry, &work),
        max_depth: max_depth.or(by_default.then_some(DEFAULT_DEPTH)),
        nodes: 0,
    });
    let outcome = team.run();
    answer.counters.nodes += team.world.nodes;
    if let Err(Unknown::Outside { depth, .. }) = &mut answer.verdict {
        *depth = team.depth();
    }
    match outcome {
        Ok(Outcome::Sat(Found(schedule))) => {
            answer.verdict = Ok(Verdict::Sat);
            answer.schedule = schedule.clone().filter(|_| options.schedule);
            answer.certificate = schedule.map(Certificate::Schedule);
        }
        Ok(Outcome::Unsat) => answer.verdict = Ok(Verdict::Unsat),
        Ok(Outcome::Open) | Err(Stop::OutOfWork) => {}
        Err(Stop::Failed(error)) => return Err(error),
    }
    Ok(())
}
