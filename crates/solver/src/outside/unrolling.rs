//! Witnesses of `(Z₁ | … | Zₙ) U φ` that the tableau cannot find: `φ` has a deadline, or goals that
//! no loop meets. Each has finitely many legs before `φ`, and so satisfies some unrolled formula.

use modecheck_model::certificate::Certificate;
use modecheck_model::plan::{Plan, unrolled};
use modecheck_model::{Formula, Model, Verdict};

use crate::{Answer, Options, Query, Solved, Unknown};

#[derive(Default)]
pub(super) struct Unrolling {
    /// The most rounds that are known to be too few.
    pub refuted: usize,
    /// Whether the depth or the size leaves no further round to try.
    pub is_over: bool,
}

impl Unrolling {
    /// `None` if unrolling would find no witness that the tableau does not.
    pub fn new(model: &Model, formula: &Formula) -> Option<Self> {
        let once = Plan::new(model, &unrolled(formula, 1)?);
        let can_help = once.goals > 0 || formula.has_deadline();
        (once.weakening().is_none() && can_help).then(Self::default)
    }

    /// Tries further rounds, until this many nodes of the search are used up.
    pub fn advance(&mut self, mut nodes: u64, query: &Query, answer: &mut Answer) -> Solved {
        log::info!("unrolling the formula from round {} on", self.refuted + 1);
        let with_proof = Options {
            certificate: true,
            ..query.options.clone()
        };
        loop {
            let rounds = self.refuted + 1;
            let is_allowed = query.options.depth.is_none_or(|depth| rounds <= depth);
            let Some(stronger) = unrolled(query.formula, rounds).filter(|_| is_allowed) else {
                self.is_over = true;
                return Ok(());
            };
            log::debug!("unrolling the formula for {rounds} rounds");
            let plan = Plan::new(query.model, &stronger);
            let mut found = Answer::unknown(Unknown::Timeout);
            let of_formula = |proof| match proof {
                Certificate::Witness(witness) => Certificate::Unrolled { rounds, witness },
                schedule => schedule,
            };
            let inner = Query {
                options: &with_proof,
                on_proof: &|proof| (query.on_proof)(&of_formula(proof.clone())),
                ..*query
            };
            inner.search_plan(&plan, nodes, &mut found)?;
            answer.counters.nodes += found.counters.nodes;
            nodes = nodes.saturating_sub(found.counters.nodes);
            match found.verdict {
                Ok(Verdict::Unsat) => self.refuted = rounds,
                Ok(Verdict::Sat) => {
                    (answer.verdict, answer.schedule) = (found.verdict, found.schedule);
                    answer.certificate = found.certificate.map(of_formula);
                    return Ok(());
                }
                Err(_) => return Ok(()),
            }
        }
    }
}
