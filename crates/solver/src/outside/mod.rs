//! Formulas that no plan states exactly. `docs/outside.md` has the method.
//!
//! A search follows the formula's automaton with polyhedra that contain all the points reached, and
//! drops a polyhedron that lies in an earlier one. If it ends, those are an invariant. A path that
//! looks like a witness becomes a chain, which is decided exactly. Bounded model checking looks for
//! short lassos beside it.

mod cases;
mod cells;
mod class;
mod components;
mod corridor;
mod explorer;
mod graph;
mod image;
mod lasso;
mod lookahead;
mod loops;
mod motion;
mod polyhedron;
mod portfolio;
mod proof;
mod question;
mod queue;
mod region;
mod regions;
mod residue;
mod subsumption;
mod sums;
mod tableau;
mod work;

use modecheck_lp::LpError;
use modecheck_model::certificate::Certificate;
use modecheck_model::plan::{Plan, Weakening};
use modecheck_model::{Formula, Model, Rational, Verdict};

use crate::answer::{Limit, Tried};
use crate::{Answer, Query, SolveError, Solved, Unknown};
pub(crate) use class::is_decided_among_obstacles;
pub(crate) use lasso::{LassoDemands, find_lasso};
use portfolio::Limits;
pub(crate) use question::{Found, Question};
pub(crate) use regions::Conclusion;
use work::DEFAULT_WORK;

/// With no limit on time or depth, the search ends at this many legs, or after the default work.
const DEFAULT_DEPTH: usize = 1000;
/// A plan with up to this many parameters is quick, however its windows multiply.
const FEW_PARAMETERS: u64 = 10;
/// A node in the search of a larger one takes about this much work for each pair of its parameters.
const WORK_PER_PAIR: u64 = 200;
/// The automaton's first turn beside such a plan.
const FIRST_TURN: u64 = 2_000_000;

/// How a formula that the plan weakens is answered, in a sentence.
pub(crate) fn method(model: &Model, formula: &Formula, why: Weakening) -> String {
    match is_decided_among_obstacles(model, formula) {
        true => "decided, by a search through the convex cells of free space".into(),
        false => format!(
            "not decided ({why}); a search through convex cells may find a witness or show that there is none"
        ),
    }
}

fn limits(query: &Query) -> Limits {
    let is_decided = is_decided_among_obstacles(query.model, query.formula);
    let options = query.options;
    let by_default = !is_decided && !options.budget.is_timed() && options.depth.is_none();
    Limits {
        work: by_default.then_some(DEFAULT_WORK),
        depth: (options.depth.filter(|_| !is_decided)).or(by_default.then_some(DEFAULT_DEPTH)),
        is_decided,
    }
}

/// A witness that meets the bound on an objective, or the proof that there is none.
pub(crate) fn ask(question: &Question, tried: &mut Tried) -> Solved<Option<Conclusion>> {
    portfolio::run(question, limits(question.query), tried)
}

/// Searches the plan. It lists the visits of `G[a,b] F[c,d]`, so nested windows multiply in it, while
/// the automaton has one clock for each. If there are many, the two take turns, each from its beginning.
pub(crate) fn beside_plan(plan: &Plan, query: &Query, answer: &mut Answer) -> Solved {
    fn deadlines(formula: &Formula) -> u64 {
        let inner: u64 = formula.operands().into_iter().map(deadlines).sum();
        inner + u64::from(formula.window().is_some())
    }
    let parameters = plan.parameters() as u64;
    if parameters <= FEW_PARAMETERS.max(deadlines(query.formula)) {
        return query.search_plan(plan, u64::MAX, answer).map(drop);
    }
    let is_endless = query.options.budget.is_timed() || plan.weakening().is_none();
    let turns = std::iter::successors(Some(FIRST_TURN), |work| work.checked_mul(4));
    for work in turns.take_while(|&work| is_endless || work <= DEFAULT_WORK) {
        let limits = Limits {
            work: Some(work),
            depth: None,
            is_decided: false,
        };
        search(query, limits, answer)?;
        let nodes = work / (WORK_PER_PAIR * parameters.pow(2));
        if answer.verdict.is_ok() || nodes > 0 && query.search_plan(plan, nodes, answer)? {
            break;
        }
    }
    Ok(())
}

/// Takes over if the search of the plan, whose result is `searched`, has left the verdict unknown.
pub(crate) fn follow_up(searched: Solved, query: &Query, answer: &mut Answer) -> Solved {
    if !matches!(answer.verdict, Err(Unknown::Outside { .. })) {
        return searched;
    }
    let limits = limits(query);
    let result = searched.and_then(|()| search(query, limits, answer));
    if result == Err(SolveError::Lp(LpError::Timeout)) {
        match &mut answer.verdict {
            Err(unknown) if limits.is_decided => *unknown = Unknown::Timeout,
            Err(Unknown::Outside { tried, .. }) => tried.limit = Limit::Time,
            _ => {}
        }
    }
    result
}

fn search(query: &Query, limits: Limits, answer: &mut Answer) -> Solved {
    log::info!("searching through convex cells");
    let (of, epsilon, mut tried) = (None, &Rational::ONE, Tried::default());
    let conclusion = portfolio::run(&Question { query, of, epsilon }, limits, &mut tried);
    answer.counters.nodes += tried.regions as u64;
    if let Err(Unknown::Outside { tried: so_far, .. }) = &mut answer.verdict {
        *so_far = tried;
    }
    match conclusion? {
        Some(Conclusion::Found(Found::Witness(certificate, schedule))) => {
            answer.verdict = Ok(Verdict::Sat);
            answer.certificate = certificate.map(|it| *it);
            answer.schedule = schedule.filter(|_| query.options.schedule);
        }
        Some(Conclusion::Refuted(proof)) => {
            answer.verdict = Ok(Verdict::Unsat);
            answer.certificate = proof.map(Certificate::Refutation);
        }
        Some(Conclusion::Found(Found::Value(_))) | None => {}
    }
    Ok(())
}
