//! Formulas outside the decided class. `docs/outside.md` has the argument for each verdict.
//!
//! A tableau turns the formula into moves through convex cells. Searches follow those moves with
//! polyhedra that hold all the points reached, and leave out a polyhedron that they have seen
//! before. A path that looks like a witness becomes a chain, which is decided exactly.

mod cells;
mod clock;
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
mod unrolling;
mod word;
mod work;

use modecheck_lp::Session;
use modecheck_model::certificate::Certificate;
use modecheck_model::plan::Weakening;
use modecheck_model::{Formula, Model, Verdict};

use crate::geometry::Geometry;
use crate::{Answer, OnProof, Options, SolveError, Unknown};
use clock::clocked;
use explorer::World;
use image::Mover;
use normal::Normal;
use paths::{Found, Paths};
use tableau::Tableau;
use team::{Outcome, Team};
use unrolling::Unrolling;
use work::{DEFAULT_WORK, Stop, Work};

/// Without a deadline or a depth, the search ends at this many legs, or after the default work.
const DEFAULT_DEPTH: usize = 1000;
/// The nodes of the search over unrolled formulas that go with the default work.
const DEFAULT_NODES: u64 = 1000;
/// In their first turn under a deadline, the two searches get this share of their defaults.
const FIRST_TURN: u64 = 16;

/// How a formula that the plan weakens is answered, in a sentence.
pub(crate) fn method(model: &Model, formula: &Formula, why: Weakening) -> String {
    let (system, untimed) = clocked(model, formula);
    match Normal::new(&system, &untimed) {
        Some(normal) if normal.is_reach_avoid() => {
            "decided, as reach-avoid, by a search through the convex cells of free space".into()
        }
        Some(_) => format!(
            "not decided ({why}); a search through convex cells may find a witness or show that there is none"
        ),
        None if Unrolling::new(model, formula).is_some() => {
            format!("not decided ({why}); unrolling it may find a witness")
        }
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
    on_proof: OnProof,
    answer: &mut Answer,
) -> Result<(), SolveError> {
    if !matches!(answer.verdict, Err(Unknown::Outside { .. })) {
        return searched;
    }
    let (system, untimed) = clocked(model, formula);
    let normal = Normal::new(&system, &untimed);
    if normal.as_ref().is_some_and(Normal::is_reach_avoid) {
        answer.verdict = Err(Unknown::Timeout);
    }
    searched?;
    let by_tableau = |work, answer: &mut Answer| match &normal {
        Some(normal) if answer.verdict.is_err() => {
            search(&system, normal, work, options, session, on_proof, answer)
        }
        _ => Ok(()),
    };
    let Some(mut unrolling) = Unrolling::new(model, formula) else {
        return by_tableau(None, answer);
    };
    let mut by_unrolling = |nodes, answer: &mut Answer| {
        if answer.verdict.is_ok() {
            return Ok(true);
        }
        let advanced = unrolling.advance(nodes, options, session, on_proof, answer);
        if let (Err(Unknown::Outside { depth, .. }), None) = (&mut answer.verdict, &normal) {
            *depth = unrolling.refuted;
        }
        advanced.map(|()| unrolling.is_over)
    };
    if !options.budget.is_timed() {
        by_tableau(None, answer)?;
        return by_unrolling(options.depth.map_or(DEFAULT_NODES, |_| u64::MAX), answer).map(drop);
    }
    // Either search may go on for ever, so they take turns that double in length.
    for length in (0..u64::BITS).map(|turn| 1 << turn) {
        by_tableau(
            Some((DEFAULT_WORK / FIRST_TURN).saturating_mul(length)),
            answer,
        )?;
        if by_unrolling((DEFAULT_NODES / FIRST_TURN).saturating_mul(length), answer)? {
            break;
        }
    }
    by_tableau(None, answer)
}

fn search(
    model: &Model,
    normal: &Normal,
    max_work: Option<u64>,
    options: &Options,
    session: &Session,
    on_proof: OnProof,
    answer: &mut Answer,
) -> Result<(), SolveError> {
    let opposites = Vec::from_iter((0..normal.rows.len()).map(|row| Some(row ^ 1)));
    let geometry = Geometry::new(model, &normal.rows, &opposites);
    let is_decided = normal.is_reach_avoid();
    let by_default = !is_decided && !options.budget.is_timed() && options.depth.is_none();
    let work = Work::new(session, max_work.or(by_default.then_some(DEFAULT_WORK)));
    let max_depth = options.depth.filter(|_| !is_decided);
    let mut team = Team::new(World {
        normal,
        geometry: &geometry,
        work: &work,
        tableau: Tableau::new(normal, model.vars.len(), &work),
        mover: Mover::new(&geometry, &work),
        paths: Paths::new(&geometry, &work, options.schedule.then_some(on_proof)),
        max_depth: max_depth.or(by_default.then_some(DEFAULT_DEPTH)),
        nodes: 0,
    });
    let outcome = team.run();
    answer.counters.nodes += team.world.nodes;
    if let Err(Unknown::Outside { depth, .. }) = &mut answer.verdict {
        *depth = team.depth().max(*depth);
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
