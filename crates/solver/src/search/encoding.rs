//! A plan as clauses. The variables are its blocks, the orders of pairs of waypoints, and
//! inequalities over the time that each mode has run at each waypoint.
//!
//! Those inequalities are a *relaxation*: they ignore usability. Most are added only once a solution
//! breaks them. So a waypoint has columns only for the modes that matter to it, and waypoints that
//! have nothing to do with each other are never put in order.

use std::collections::{BTreeMap, BTreeSet};

use modecheck_cdcl::{Branching, Solver};
use modecheck_lp::{Session, Var};
use modecheck_model::certificate::{Atom, Claim, ClauseId, Evidence, Gap, StepWriter};
use modecheck_model::plan::{Fact, Plan};
use modecheck_model::{BlockId, BoolVar, ChoiceId, IndexVec, InequalityTable, Lit, ModeId};
use modecheck_model::{ModeVector, Normal, Rational, Vector, WaypointId, index_vec};
use modecheck_planted::PlantedFault;
use rustc_hash::FxHashMap;

use crate::arithmetic::{Arithmetic, add_atoms};
use crate::geometry::Geometry;

/// A row is long if this many modes move along it.
const MANY_MODES: usize = 8;

pub(super) struct Encoding<'a> {
    pub plan: &'a Plan,
    pub geometry: &'a Geometry<'a>,
    pub solver: Solver<Arithmetic<'a>>,
    table: InequalityTable,
    literals: FxHashMap<Claim, Lit>,
    /// By choice, the literal of the block that has it.
    pub owners: IndexVec<ChoiceId, Lit>,
    /// The literal by which each block is taken. For a block of one row it is that row's, so that
    /// what is learnt about the row serves every choice that has it.
    pub options: IndexVec<BlockId, Lit>,
    /// By waypoint, the literal of the block that visits it.
    pub visits: IndexVec<WaypointId, Lit>,
    /// By waypoint, the column of each mode that has one.
    pub columns: IndexVec<WaypointId, BTreeMap<ModeId, Var>>,
    /// The columns that some long row has.
    pub in_long_rows: BTreeSet<(ModeId, WaypointId)>,
    /// For two waypoints in increasing order, the literal by which the first is not later.
    pub pairs: BTreeMap<[WaypointId; 2], Lit>,
    /// How many lemmas there are.
    pub lemmas: usize,
}

/// The literal that says that a block is in force.
pub(super) fn in_force(block: BlockId) -> Lit {
    Lit::new(BoolVar::new(block.index()), true)
}

/// What a fact says of its own waypoint alone.
pub(super) fn claims(plan: &Plan, fact: Fact) -> impl Iterator<Item = Claim> + '_ {
    let (closed, strict) = match fact {
        Fact::At(at, zone) => (
            Some(
                plan.zones[zone]
                    .iter()
                    .map(move |&row| Claim::Slack(at, row)),
            ),
            None,
        ),
        Fact::Strictly(at, row) => (None, Some(Claim::Strict(at, row))),
        _ => (None, None),
    };
    closed.into_iter().flatten().chain(strict)
}

impl<'a> Encoding<'a> {
    pub fn new(
        plan: &'a Plan,
        geometry: &'a Geometry<'a>,
        session: &'a Session,
        keeps_proof: bool,
    ) -> Self {
        let proof = keeps_proof.then(|| StepWriter::new(1 + plan.choices.len()));
        let mut encoding = Self {
            plan,
            geometry,
            solver: Solver::new(Arithmetic::relaxed(session), proof),
            table: InequalityTable::default(),
            literals: FxHashMap::default(),
            owners: index_vec![Lit::TRUE; plan.choices.len()],
            options: plan.blocks.indices().map(in_force).collect(),
            visits: index_vec![Lit::TRUE; plan.parents.len()],
            columns: index_vec![BTreeMap::new(); plan.parents.len()],
            in_long_rows: BTreeSet::new(),
            pairs: BTreeMap::new(),
            lemmas: 0,
        };
        plan.blocks
            .iter()
            .for_each(|_| _ = encoding.solver.add_var());
        encoding.solver.add_clause(&[Lit::TRUE], 1);
        for (block, facts) in plan.blocks.iter_enumerated() {
            for fact in facts {
                match *fact {
                    Fact::Choice(choice) => encoding.owners[choice] = in_force(block),
                    Fact::Visit(waypoint) => encoding.visits[waypoint] = in_force(block),
                    Fact::False => encoding.refute(vec![in_force(block)], &Evidence::False),
                    _ => {}
                }
            }
        }
        plan.choices
            .indices()
            .for_each(|choice| encoding.add_choice(choice));
        encoding
    }

    fn normal(&mut self, claim: Claim) -> Normal {
        let modes = self.geometry.mode_count();
        let times = |at: WaypointId, weights: &ModeVector| {
            let weights = weights.into_iter().filter(|_| at != WaypointId::START);
            Vec::from_iter(weights.map(|it| (at.index() * modes + it.0.index(), it.1.clone())))
        };
        let (form, bound) = match claim {
            Claim::Slack(at, row) | Claim::Strict(at, row) => (
                times(at, self.geometry.rates(row)),
                self.geometry.start_slack(row),
            ),
            Claim::Gap(Gap { from, to, mode }) => {
                let unit = ModeVector::unit(mode);
                (
                    [times(from, &unit), times(to, &-&unit)].concat(),
                    Rational::ZERO,
                )
            }
        };
        (self.table).normal(form.into(), bound, matches!(claim, Claim::Strict(..)))
    }

    /// The literal that says what the claim does.
    pub fn literal(&mut self, claim: Claim) -> Lit {
        if let Some(&known) = self.literals.get(&claim) {
            return known;
        }
        match claim {
            Claim::Slack(at, row) | Claim::Strict(at, row) => {
                let rates = self.geometry.rates(row);
                (rates.support()).for_each(|mode| self.add_column(at, mode));
                if rates.entries().len() >= MANY_MODES && at != WaypointId::START {
                    self.in_long_rows
                        .extend(rates.support().map(|mode| (mode, at)));
                }
            }
            Claim::Gap(gap) => [gap.from, gap.to]
                .into_iter()
                .for_each(|at| self.add_column(at, gap.mode)),
        }
        let normal = self.normal(claim);
        let lit = (self.table).literal(normal, || new_var(&mut self.solver, Atom::Claim(claim)));
        *self.literals.entry(claim).or_insert(lit)
    }

    /// The literal that says that the mode has run at most this long at a waypoint, or for less.
    pub fn time_below(
        &mut self,
        at: WaypointId,
        mode: ModeId,
        time: &Rational,
        is_strict: bool,
    ) -> Lit {
        let column = Vector::unit(at.index() * self.geometry.mode_count() + mode.index());
        let normal = self.table.normal(column, time.clone(), is_strict);
        let time = time.clone();
        (self.table).literal(normal, || {
            new_var(
                &mut self.solver,
                Atom::Time {
                    at,
                    mode,
                    time,
                    is_strict,
                },
            )
        })
    }

    fn add_column(&mut self, to: WaypointId, mode: ModeId) {
        let from = WaypointId::START;
        if to != from && !self.columns[to].contains_key(&mode) {
            let column = to.index() * self.geometry.mode_count() + mode.index();
            self.columns[to].insert(mode, self.solver.theory.column(column));
            self.imply(Vec::new(), Claim::Gap(Gap { from, to, mode }));
        }
    }

    /// Adds that the premises imply the claim, and returns its literal.
    pub fn imply(&mut self, premises: Vec<Lit>, claim: Claim) -> Lit {
        let lit = self.literal(claim);
        if !self.solver.is_fixed(lit) && lit != Lit::TRUE {
            let clause = [vec![lit], negation(premises)].concat();
            let id = self.prove(&clause, &Evidence::Holds(claim));
            self.solver.add_clause(&clause, id);
        }
        lit
    }

    /// Adds that the premises cannot all hold.
    pub fn refute(&mut self, premises: Vec<Lit>, evidence: &Evidence) {
        let clause = negation(premises);
        let id = self.prove(&clause, evidence);
        self.solver.add_clause(&clause, id);
    }

    pub fn prove(&mut self, clause: &[Lit], evidence: &Evidence) -> ClauseId {
        self.lemmas += 1;
        (self.solver.proof.as_mut()).map_or(0, |proof| proof.lemma(clause, evidence))
    }

    /// The literal by which one waypoint is not later than another. From now on it is branched on.
    pub fn order(&mut self, earlier: WaypointId, later: WaypointId) -> Lit {
        let [low, high] = [earlier.min(later), earlier.max(later)];
        let is_reversed = earlier != low;
        let ascending = *self.pairs.entry([low, high]).or_insert_with(|| {
            let var = new_var(&mut self.solver, Atom::Order(low, high));
            self.solver.prefer(Lit::new(var, !is_reversed));
            if PlantedFault::LostOrder.is_on() {
                self.solver.add_clause(&[Lit::new(var, !is_reversed)], 1);
            }
            Lit::new(var, true)
        });
        self.solver.branch_on(ascending.var(), Branching::Always);
        ascending.negated_if(is_reversed)
    }

    /// Adds that the mode has run no longer at whichever of the two waypoints comes first.
    pub fn compare(&mut self, one: WaypointId, other: WaypointId, mode: ModeId) {
        for (from, to) in [(one, other), (other, one)] {
            let (order, claim) = (self.order(from, to), Claim::Gap(Gap { from, to, mode }));
            let gap = self.literal(claim);
            let gaps = self.solver.theory.consequences.entry(order).or_default();
            if !gaps.contains(&gap) {
                gaps.push(gap);
                self.imply(vec![order, self.visits[from], self.visits[to]], claim);
            }
        }
    }

    /// Hands the new inequalities to the theory.
    pub fn flush(&mut self) {
        add_atoms(&mut self.solver, &self.table);
    }
}

fn new_var(solver: &mut Solver<Arithmetic>, atom: Atom) -> BoolVar {
    solver.proof.iter_mut().for_each(|proof| proof.atom(&atom));
    solver.add_var()
}

fn negation(mut premises: Vec<Lit>) -> Vec<Lit> {
    premises.retain(|&lit| lit != Lit::TRUE);
    premises.sort_unstable();
    premises.dedup();
    premises.into_iter().map(|lit| !lit).collect()
}
