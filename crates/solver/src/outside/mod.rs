//! Formulas outside the decided class. `docs/outside.md` has the argument for each verdict.
//!
//! A tableau turns the formula into moves through convex cells. A reachability analysis follows
//! those moves with polyhedra that contain all the points reached, and drops a polyhedron that lies
//! in an earlier one. A path that looks like a witness becomes a chain, which is decided exactly.

mod cells;
mod clock;
mod cycles;
mod explorer;
mod image;
mod normal;
mod paths;
mod polyhedron;
mod portfolio;
mod region;
mod subsumption;
mod tableau;
mod unfold;
mod unrolling;
mod word;
mod work;

use std::borrow::Cow;

use modecheck_model::certificate::Certificate;
use modecheck_model::plan::Weakening;
use modecheck_model::{Formula, IndexVec, Model, Verdict};

use crate::geometry::Geometry;
use crate::{Answer, Query, Solved, Unknown};
use clock::clocked;
use explorer::World;
use image::Mover;
use normal::{Normal, opposite};
use paths::{Found, Paths};
use portfolio::{Portfolio, PortfolioResult};
use tableau::Tableau;
use unrolling::Unrolling;
use work::{DEFAULT_WORK, Stop, Work};

/// With no limit on time or depth, the search ends at this many legs, or after the default work.
const DEFAULT_DEPTH: usize = 1000;
/// With no such limit, the search over unrolled formulas ends after this many nodes.
const DEFAULT_NODES: u64 = 1000;
/// Under a time limit the two searches take turns. The first is their default divided by this.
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

/// Takes over if the search of the plan, whose result is `searched`, has left the verdict unknown.
pub(crate) fn follow_up(searched: Solved, query: &Query, answer: &mut Answer) -> Solved {
    let (model, formula, options) = (query.model, query.formula, query.options);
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
        Some(normal) if answer.verdict.is_err() => search(&system, normal, work, query, answer),
        _ => Ok(()),
    };
    let Some(mut unrolling) = Unrolling::new(model, formula) else {
        return by_tableau(None, answer);
    };
    let mut by_unrolling = |nodes, answer: &mut Answer| {
        if answer.verdict.is_ok() {
            return Ok(true);
        }
        let advanced = unrolling.advance(nodes, query, answer);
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
        let work = (DEFAULT_WORK / FIRST_TURN).saturating_mul(length);
        by_tableau(Some(work), answer)?;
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
    query: &Query,
    answer: &mut Answer,
) -> Solved {
    log::info!("searching through convex cells");
    let (options, session, on_proof) = (query.options, query.session, query.on_proof);
    let opposites = IndexVec::from_iter(normal.rows.indices().map(|row| Some(opposite(row))));
    let geometry = Geometry::new(Cow::Borrowed(model), &normal.rows, &opposites);
    let is_decided = normal.is_reach_avoid();
    let by_default = !is_decided && !options.budget.is_timed() && options.depth.is_none();
    let work = Work::new(session, max_work.or(by_default.then_some(DEFAULT_WORK)));
    let max_depth = options.depth.filter(|_| !is_decided);
    let mut portfolio = Portfolio::new(World {
        normal,
        geometry: &geometry,
        work: &work,
        tableau: Tableau::new(normal, model.vars.len(), &work),
        mover: Mover::new(&geometry, &work),
        paths: Paths::new(&geometry, &work, options.schedule.then_some(on_proof)),
        max_depth: max_depth.or(by_default.then_some(DEFAULT_DEPTH)),
        nodes: 0,
    });
    let result = portfolio.run();
    answer.counters.nodes += portfolio.world.nodes;
    if let Err(Unknown::Outside { depth, .. }) = &mut answer.verdict {
        *depth = portfolio.depth().max(*depth);
    }
    match result {
        Ok(PortfolioResult::Sat(Found(schedule))) => {
            answer.verdict = Ok(Verdict::Sat);
            answer.schedule = schedule.clone().filter(|_| options.schedule);
            answer.certificate = schedule.map(Certificate::Schedule);
        }
        Ok(PortfolioResult::Unsat) => answer.verdict = Ok(Verdict::Unsat),
        Ok(PortfolioResult::Open) | Err(Stop::OutOfWork) => {}
        Err(Stop::Failed(error)) => return Err(error),
    }
    Ok(())
}
