//! Refutations of a plan: its clauses, and the lemmas that follow from its facts.
//!
//! Take any schedule that meets the plan, with its options and waypoints. Make a block's variable
//! true if it is in force, and let no time have passed at a waypoint that is not visited. Then
//! every given clause and every lemma is true, so they cannot imply the empty clause.

use modecheck_model::certificate::{Atom, ChainEvidence, Claim, Evidence, Refutation, Steps};
use modecheck_model::plan::{Fact, Plan};
use modecheck_model::{BlockId, BoolVar, IndexVec, InequalityTable, Lit, ModeVector, Model};
use modecheck_model::{Normal, Rational, Vector, WaypointId, index_vec};
use rustc_hash::FxHashMap;

use super::chain::{ChainCheck, Memo};
use super::clauses::{Database, Lemmas};
use super::context::{NodeContext, Stretch};
use super::system::System;
use super::{Checked, Invalid, Part, Site, Violation, exists, require, tree};

pub(super) fn check(model: &Model, plan: &Plan, refutation: &Refutation) -> Result<(), Invalid> {
    match refutation {
        Refutation::Tree(nodes) => {
            let model = plan.system(model);
            tree::check(System::new(&model, plan), NodeContext::new(plan), nodes)
        }
        Refutation::Clauses { steps } => check_steps(model, plan, steps),
        Refutation::Invariant { .. } | Refutation::Relaxed { .. } => {
            Err(Violation::WrongKind.at(Part::Model))
        }
    }
}

pub(super) fn check_steps(model: &Model, plan: &Plan, steps: &Steps) -> Result<(), Invalid> {
    let model = plan.system(model);
    let (system, mut context) = (System::new(&model, plan), NodeContext::new(plan));
    let in_force = |block: BlockId| Lit::new(BoolVar::new(block.index()), true);
    let mut owners = index_vec![BlockId::ROOT; plan.choices.len()];
    for (block, facts) in plan.blocks.iter_enumerated() {
        for fact in facts {
            if let Fact::Choice(choice) = fact {
                owners[*choice] = block;
            }
        }
    }
    let mut database = Database::new(plan.blocks.len(), InequalityTable::default());
    database.add(&[in_force(BlockId::ROOT)]);
    let mut parents = index_vec![BlockId::ROOT; plan.blocks.len()];
    for (options, owner) in plan.choices.iter().zip(owners) {
        options.iter().for_each(|&option| parents[option] = owner);
        let options = options.iter().map(|&option| in_force(option));
        database.add(&Vec::from_iter(options.chain([!in_force(owner)])));
    }
    context.enter(BlockId::ROOT);
    let mut lemmas = PlanLemmas {
        system,
        context,
        parents,
        orders: FxHashMap::default(),
        memo: Memo::default(),
    };
    database.refute(steps, &mut lemmas)
}

struct PlanLemmas<'a> {
    system: System<'a>,
    /// Between lemmas, it has block 0 alone.
    context: NodeContext<'a>,
    /// For each option's block, the block that has its choice.
    parents: IndexVec<BlockId, BlockId>,
    orders: FxHashMap<BoolVar, (WaypointId, WaypointId)>,
    memo: Memo,
}

impl Lemmas for PlanLemmas<'_> {
    fn define(&mut self, atom: Atom, var: BoolVar, table: &mut InequalityTable) -> Checked {
        let normal = match atom {
            Atom::Order(v, w) => {
                self.orders.insert(var, (v, w));
                return Ok(());
            }
            Atom::Claim(claim) => self.normal(claim, table)?,
            Atom::Time {
                at,
                mode,
                time,
                is_strict,
            } => table.normal(self.times(at, &ModeVector::unit(mode))?, time, is_strict),
        };
        require(
            table.literal(normal, || var).var() == var,
            Violation::NotNew,
        )
    }

    fn check(
        &mut self,
        clause: &[Lit],
        evidence: &Evidence,
        table: &mut InequalityTable,
    ) -> Checked {
        let mark = self.context.mark();
        self.assume_false(clause)?;
        match evidence {
            Evidence::Holds(claim) => {
                let first = clause.first().copied().unwrap_or(Lit::FALSE);
                self.says(first, *claim, table)?;
                self.holds(*claim)?;
            }
            Evidence::False => require(self.context.falsehoods > 0, Violation::NotFalse)?,
            Evidence::Escape => {
                let fails = |&(how, zone): &_| self.system.cannot_escape(how, zone);
                require(self.context.escapes.iter().any(fails), Violation::Escapes)?;
            }
            Evidence::Chain(chain) => self.chain(clause, chain, table)?,
        }
        self.context.undo(mark);
        Ok(())
    }
}

impl PlanLemmas<'_> {
    /// Puts in force the blocks and the orders that hold if the clause is false.
    fn assume_false(&mut self, clause: &[Lit]) -> Checked {
        for lit in clause.iter().filter(|lit| !lit.is_positive()) {
            let block = Some(BlockId::new(lit.var().index())).filter(|&it| it < self.parents.len());
            let ancestors = std::iter::successors(block, |&it| Some(self.parents[it]));
            let new = Vec::from_iter(ancestors.take_while(|&it| !self.context.is_in_force(it)));
            new.into_iter().rev().for_each(|it| self.context.enter(it));
        }
        for lit in clause {
            if let Some(&(v, w)) = self.orders.get(&lit.var()) {
                self.context.visited(v).and(self.context.visited(w))?;
                match lit.is_positive() {
                    true => self.context.assume(w, v),
                    false => self.context.assume(v, w),
                }
            }
        }
        Ok(())
    }

    /// A weighted sum of the times at `w`. The times `u_w[m]` are ordered by `w`, and then by `m`.
    fn times(&self, w: WaypointId, weights: &ModeVector) -> Checked<Vector> {
        let modes = self.system.mode_count;
        exists("waypoint", w.index(), self.system.plan.parents.len())?;
        (weights.support()).try_for_each(|mode| exists("mode", mode.index(), modes))?;
        let weights = weights.into_iter().filter(|_| w != WaypointId::START);
        Ok(weights
            .map(|it| (w.index() * modes + it.0.index(), it.1.clone()))
            .collect())
    }

    fn normal(&self, claim: Claim, table: &mut InequalityTable) -> Checked<Normal> {
        let (form, bound) = match claim {
            Claim::Slack(w, row) | Claim::Strict(w, row) => {
                exists("row", row.index(), self.system.plan.rows.len())?;
                (
                    self.times(w, self.system.rates(row))?,
                    self.system.slacks[row].clone(),
                )
            }
            Claim::Gap(gap) => {
                let unit = ModeVector::unit(gap.mode);
                let (from, to) = (self.times(gap.from, &unit)?, self.times(gap.to, &unit)?);
                (from.plus(&-&to), Rational::ZERO)
            }
        };
        Ok(table.normal(form, bound, matches!(claim, Claim::Strict(..))))
    }

    fn says(&self, lit: Lit, claim: Claim, table: &mut InequalityTable) -> Checked {
        let normal = self.normal(claim, table)?;
        require(
            table.find(&normal) == Some(lit),
            Violation::OtherInequality(lit),
        )
    }

    fn holds(&self, claim: Claim) -> Checked {
        let context = &self.context;
        match claim {
            Claim::Gap(gap) if gap.from == WaypointId::START => Ok(()),
            Claim::Gap(gap) => {
                context.visited(gap.from).and(context.visited(gap.to))?;
                require(
                    context.is_non_negative(gap),
                    Violation::NotBefore(gap.from, gap.to),
                )
            }
            Claim::Slack(w, row) | Claim::Strict(w, row) => {
                context.visited(w)?;
                let holds = match claim {
                    Claim::Strict(..) => context.lone_rows(Stretch::At(w)).contains(&(row, true)),
                    _ => context.holds(row, Stretch::At(w)),
                };
                require(
                    holds,
                    Violation::DoesNotHold(row, Site("waypoint", w.index())),
                )
            }
        }
    }

    fn chain(
        &mut self,
        clause: &[Lit],
        evidence: &ChainEvidence,
        table: &mut InequalityTable,
    ) -> Checked {
        for &(lit, claim) in &evidence.given {
            self.says(lit, claim, table)?;
            let (Claim::Slack(w, row) | Claim::Strict(w, row)) = claim else {
                return Err(Violation::NotGiven(lit));
            };
            require(clause.contains(&!lit), Violation::NotGiven(lit))?;
            self.context.visited(w)?;
            (self.context).assume_row(w, (row, matches!(claim, Claim::Strict(..))));
        }
        let (waypoints, goals) = (&evidence.waypoints, &evidence.goals);
        let mut chain = ChainCheck::new(&self.system, &self.context, waypoints, goals)?;
        (evidence.steps.iter()).try_for_each(|step| chain.step(step, &mut self.memo))?;
        require(chain.is_refuted(), Violation::NoContradiction)
    }
}
