//! Witnesses of `(Z₁ | … | Zₙ) U φ` that the tableau cannot find: `φ` has a deadline, or goals that
//! no loop meets. Each has finitely many legs before `φ`, and so satisfies some unrolled formula.

use modecheck_lp::Session;
use modecheck_model::certificate::Certificate;
use modecheck_model::plan::{Plan, unrolled};
use modecheck_model::{Formula, Model, Verdict};

use crate::{Answer, OnProof, Options, SolveError, Unknown, search_plan};

pub(super) struct Unrolling<'a> {
    model: &'a Model,
    formula: &'a Formula,
    /// The most rounds that are known to be too few.
    pub refuted: usize,
    /// Whether the depth or the size leaves no further round to try.
    pub is_over: bool,
}

impl<'a> Unrolling<'a> {
    /// There is none if it would find nothing that the tableau does not.
    pub fn new(model: &'a Model, formula: &'a Formula) -> Option<Self> {
        let once = Plan::new(model, &unrolled(formula, 1)?);
        (once.weakening().is_none() && (once.goals > 0 || formula.has_deadline())).then_some(Self {
            model,
            formula,
            refuted: 0,
            is_over: false,
        })
    }

    /// Tries further rounds, until this many nodes of the search are used up.
    pub fn advance(
        &mut self,
        mut nodes: u64,
        options: &Options,
        session: &Session,
        on_proof: OnProof,
        answer: &mut Answer,
    ) -> Result<(), SolveError> {
        let with_proof = Options {
            certificate: true,
            ..options.clone()
        };
        loop {
            let rounds = self.refuted + 1;
            let is_allowed = options.depth.is_none_or(|depth| rounds <= depth);
            let Some(stronger) = unrolled(self.formula, rounds).filter(|_| is_allowed) else {
                self.is_over = true;
                return Ok(());
            };
            let (plan, mut found) = (
                Plan::new(self.model, &stronger),
                Answer::open(Unknown::Timeout),
            );
            let of_formula = |proof| match proof {
                Certificate::Witness(witness) => Certificate::Unrolled { rounds, witness },
                schedule => schedule,
            };
            let on_proof = |proof: &Certificate| on_proof(&of_formula(proof.clone()));
            search_plan(
                self.model,
                &plan,
                nodes,
                &with_proof,
                session,
                &on_proof,
                &mut found,
            )?;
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
