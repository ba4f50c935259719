//! From the search of one plan to a verdict, a certificate and a schedule.

use modecheck_lp::Session;
use modecheck_model::certificate::{Certificate, Tail};
use modecheck_model::plan::Plan;
use modecheck_model::{Formula, Model, Verdict};

use crate::geometry::Geometry;
use crate::search::{Search, SearchResult};
use crate::{Answer, OnProof, Options, Solved, schedule};

/// The arguments of one call of [`decide_watched`](crate::decide_watched), and its LP session.
pub(crate) struct Query<'a> {
    pub model: &'a Model,
    pub formula: &'a Formula,
    pub options: &'a Options,
    pub session: &'a Session,
    pub on_proof: OnProof<'a>,
}

impl Query<'_> {
    /// Fills in as much of the answer as the plan, the nodes and the budget allow. Returns
    /// whether the nodes were enough.
    pub fn search_plan(&self, plan: &Plan, max_nodes: u64, answer: &mut Answer) -> Solved<bool> {
        let (options, geometry) = (self.options, Geometry::of_plan(self.model, plan));
        let mut search = Search::new(plan, &geometry, options, self.session);
        search.max_nodes = max_nodes;
        let result = search.run();
        answer.counters.nodes += search.nodes();
        match result? {
            SearchResult::Refuted(proof) => {
                answer.verdict = Ok(Verdict::Unsat);
                answer.certificate = proof.map(Certificate::Refutation);
            }
            SearchResult::Sat(None) => answer.verdict = Ok(Verdict::Sat),
            SearchResult::Sat(Some(mut proof)) => {
                answer.verdict = Ok(Verdict::Sat);
                if options.schedule {
                    (self.on_proof)(&proof);
                    prefer_a_loop(plan, &geometry, self.session, &mut proof);
                    answer.schedule = match &mut proof {
                        Certificate::Witness(witness) => {
                            schedule::tidy(&geometry, plan, witness, self.session);
                            Some(schedule::of_witness(
                                &geometry,
                                plan,
                                witness,
                                &options.horizon,
                            ))
                        }
                        Certificate::Schedule(schedule) => Some(schedule.clone()),
                        _ => None,
                    };
                }
                let is_wanted = options.certificate || matches!(proof, Certificate::Schedule(_));
                answer.certificate = is_wanted.then_some(proof);
            }
            SearchResult::Undecided => {}
            SearchResult::Abandoned => return Ok(false),
        }
        Ok(true)
    }
}

/// Replaces a spiral by a loop, if another option or order has one and the budget lasts.
fn prefer_a_loop(plan: &Plan, geometry: &Geometry, session: &Session, proof: &mut Certificate) {
    if matches!(proof, Certificate::Witness(it) if matches!(it.tail, Tail::Spiral(_))) {
        log::info!("the witness is not periodic; searching for one that is");
        if let Ok(SearchResult::Sat(Some(periodic))) =
            Search::for_loops(plan, geometry, session).run()
        {
            *proof = periodic;
        }
    }
}
