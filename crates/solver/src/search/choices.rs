//! The clause of each choice, and what its options imply from the start.

use modecheck_cdcl::Branching;
use modecheck_model::certificate::{Claim, ClauseId, Evidence, Gap};
use modecheck_model::plan::Fact;
use modecheck_model::{BlockId, ChoiceId, Lit};
use modecheck_planted::PlantedFault;

use super::encoding::{Encoding, claims, in_force};

/// With no more options than this, the relaxation is not worth building for their sake.
const FEW_OPTIONS: usize = 4;
/// An option's fact is in the relaxation from the start if it makes at most this many claims.
const FEW_CLAIMS: usize = 8;
/// The options of a wider choice are tried one by one. Deciding a row would touch too many of them.
const WIDEST_CHOICE: usize = 64;

impl Encoding<'_> {
    pub fn has_few_options(&self) -> bool {
        self.plan.blocks.len() <= FEW_OPTIONS + 1
    }

    pub fn add_choice(&mut self, choice: ChoiceId) {
        let mut blocks = &self.plan.choices[choice][..];
        if PlantedFault::LostOption.is_on() && blocks.len() > 2 {
            blocks = &blocks[..blocks.len() - 1];
        }
        let mut hints = Vec::new();
        for &block in blocks {
            if !self.has_few_options() {
                hints.extend(self.add_option(block, blocks.len() <= WIDEST_CHOICE));
            }
            (self.solver).branch_on(self.options[block].var(), Branching::OnceActive);
        }
        let options = blocks.iter().map(|&block| self.options[block]);
        let mut clause = Vec::from_iter(options.chain([!self.owners[choice]]));
        clause.sort_unstable();
        clause.dedup();
        if clause.array_windows().any(|&[a, b]| a == !b) {
            // The clause is true, but one of the two must still be decided.
            return;
        }
        let mut id = choice.index() as ClauseId + 2;
        if let Some(proof) = self.solver.proof.as_mut().filter(|_| !hints.is_empty()) {
            hints.push(id);
            id = proof.derive(&clause, &hints);
        }
        self.solver.add_clause(&clause, id);
    }

    /// Adds the small facts of an option. If a row's literal comes to stand for the option, returns
    /// the lemma by which the block implies it.
    fn add_option(&mut self, block: BlockId, branches_on_rows: bool) -> Option<ClauseId> {
        let (plan, premise) = (self.plan, in_force(block));
        if let [fact] = plan.blocks[block][..]
            && let [claim] = Vec::from_iter(claims(plan, fact).take(2))[..]
            && let lit = self.literal(claim)
            && lit.var() != Lit::TRUE.var()
        {
            self.options[block] = lit;
            return Some(self.prove(&[lit, !premise], &Evidence::Holds(claim)));
        }
        for &fact in &plan.blocks[block] {
            for claim in self.few_claims(fact) {
                let lit = self.imply(vec![premise], claim);
                if branches_on_rows && !matches!(claim, Claim::Gap(_)) {
                    self.solver.branch_on(lit.var(), Branching::OnceActive);
                }
            }
        }
        None
    }

    /// What a fact says of its waypoint and that one's parent, or nothing if it says much.
    fn few_claims(&self, fact: Fact) -> Vec<Claim> {
        let plan = self.plan;
        let first_few =
            |claims: &mut dyn Iterator<Item = Claim>| Vec::from_iter(claims.take(FEW_CLAIMS + 1));
        let claims = match fact {
            Fact::Keep(end, zone) => {
                let at_both = |&row| [plan.parents[end], end].map(|at| Claim::Slack(at, row));
                first_few(&mut plan.zones[zone].iter().flat_map(at_both))
            }
            Fact::Same(end) => {
                let ways = [(plan.parents[end], end), (end, plan.parents[end])];
                let both_ways = |mode| ways.map(|(from, to)| Claim::Gap(Gap { from, to, mode }));
                first_few(&mut self.geometry.modes().flat_map(both_ways))
            }
            _ => first_few(&mut claims(plan, fact)),
        };
        if claims.len() <= FEW_CLAIMS {
            claims
        } else {
            Vec::new()
        }
    }
}
