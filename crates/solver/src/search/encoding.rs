//! A plan as clauses. The variables are its blocks, the orders of pairs of waypoints, and
//! inequalities over the time that each mode has run at each waypoint.
//!
//! Those inequalities are a *relaxation*: they ignore usability. Most are added only once a solution
//! breaks them. So a waypoint has columns only for the modes that matter to it, and waypoints that
//! have nothing to do with each other are never put in order.

use std::collections::BTreeMap;

use modecheck_cdcl::{Branching, Solver};
use modecheck_lp::{Session, Var};
use modecheck_model::certificate::{Atom, Claim, ClauseId, Evidence, Gap, StepWriter};
use modecheck_model::plan::{Fact, Plan};
use modecheck_model::{BlockId, BoolVar, ChoiceId, IndexVec, InequalityTable, Lit, ModeId};
use modecheck_model::{ModeVector, Normal, Rational, WaypointId, index_vec};
use modecheck_planted::PlantedFault;

use crate::arithmetic::{Arithmetic, add_atoms};
use crate::geometry::Geometry;

/// With no more options than this, the relaxation is not worth building for their sake.
const FEW_OPTIONS: usize = 4;
/// An option's zone of up to this many rows is in the relaxation from the start.
const FEW_ROWS: usize = 4;

/// Two waypoints whose order has a variable.
pub(super) struct Pair {
    /// It is true if the waypoint with the lower number is not later than the other.
    pub var: BoolVar,
    /// The gaps that each value of the variable implies, those of `false` first.
    pub gaps: [Vec<Lit>; 2],
}

pub(super) struct Encoding<'a> {
    pub plan: &'a Plan,
    geometry: &'a Geometry<'a>,
    pub solver: Solver<Arithmetic<'a>>,
    table: InequalityTable,
    /// By choice, the literal of the block that has it.
    pub owners: IndexVec<ChoiceId, Lit>,
    /// The literal by which each block is taken. For a block of one row it is that row's, so that
    /// what is learnt about the row serves every choice that has it.
    pub options: IndexVec<BlockId, Lit>,
    /// By waypoint, the literal of the block that visits it.
    pub visits: IndexVec<WaypointId, Lit>,
    /// By waypoint, the column of each mode that has one.
    pub columns: IndexVec<WaypointId, BTreeMap<ModeId, Var>>,
    /// By its waypoints in increasing order.
    pub pairs: BTreeMap<[WaypointId; 2], Pair>,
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
            owners: index_vec![Lit::TRUE; plan.choices.len()],
            options: plan.blocks.indices().map(in_force).collect(),
            visits: index_vec![Lit::TRUE; plan.parents.len()],
            columns: index_vec![BTreeMap::new(); plan.parents.len()],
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

    pub fn has_few_options(&self) -> bool {
        self.plan.blocks.len() <= FEW_OPTIONS + 1
    }

    fn add_choice(&mut self, choice: ChoiceId) {
        let mut blocks = &self.plan.choices[choice][..];
        if PlantedFault::LostOption.is_on() && blocks.len() > 2 {
            blocks = &blocks[..blocks.len() - 1];
        }
        let mut hints = Vec::from_iter(blocks.iter().filter_map(|&it| self.add_option(it)));
        let options = blocks.iter().map(|&block| self.options[block]);
        let mut clause = Vec::from_iter(options.chain([!self.owners[choice]]));
        clause.sort_unstable();
        clause.dedup();
        let mut id = choice.index() as ClauseId + 2;
        if let Some(proof) = self.solver.proof.as_mut().filter(|_| !hints.is_empty()) {
            hints.push(id);
            id = proof.derive(&clause, &hints);
        }
        for &block in blocks {
            self.solver
                .branch_on(self.options[block].var(), Branching::OnceActive);
        }
        match clause.array_windows().find(|[a, b]| *a == !*b) {
            Some(_) => {}
            None => self.solver.add_clause(&clause, id),
        }
    }

    /// Adds the small zones of an option. If a row's literal comes to stand for the option, returns
    /// the lemma by which the block implies it.
    fn add_option(&mut self, block: BlockId) -> Option<ClauseId> {
        let (plan, facts) = (self.plan, &self.plan.blocks[block]);
        for &fact in facts {
            let count = claims(plan, fact).count();
            if self.has_few_options() || count > FEW_ROWS {
                continue;
            }
            for claim in claims(plan, fact) {
                let lit = self.literal(claim);
                if facts.len() == 1 && count == 1 && lit.var() != Lit::TRUE.var() {
                    self.options[block] = lit;
                    return Some(self.prove(&[lit, !in_force(block)], &Evidence::Holds(claim)));
                }
                self.imply(vec![in_force(block)], claim);
            }
        }
        None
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
        match claim {
            Claim::Slack(at, row) | Claim::Strict(at, row) => {
                (self.geometry.rates(row).support()).for_each(|mode| self.add_column(at, mode));
            }
            Claim::Gap(gap) => [gap.from, gap.to]
                .into_iter()
                .for_each(|at| self.add_column(at, gap.mode)),
        }
        let normal = self.normal(claim);
        (self.table).literal(normal, || new_var(&mut self.solver, Atom::Claim(claim)))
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

    fn prove(&mut self, clause: &[Lit], evidence: &Evidence) -> ClauseId {
        self.lemmas += 1;
        (self.solver.proof.as_mut()).map_or(0, |proof| proof.lemma(clause, evidence))
    }

    /// The literal by which one waypoint is not later than another. From now on it is branched on.
    pub fn order(&mut self, earlier: WaypointId, later: WaypointId) -> Lit {
        let [low, high] = [earlier.min(later), earlier.max(later)];
        let pair = self.pairs.entry([low, high]).or_insert_with(|| {
            let var = new_var(&mut self.solver, Atom::Order(low, high));
            self.solver.prefer(Lit::new(var, earlier == low));
            if PlantedFault::LostOrder.is_on() {
                self.solver.add_clause(&[Lit::new(var, earlier == low)], 1);
            }
            Pair {
                var,
                gaps: Default::default(),
            }
        });
        self.solver.branch_on(pair.var, Branching::Always);
        Lit::new(pair.var, earlier == low)
    }

    /// Adds that the mode has run no longer at whichever of the two waypoints comes first.
    pub fn compare(&mut self, one: WaypointId, other: WaypointId, mode: ModeId) {
        for (from, to) in [(one, other), (other, one)] {
            let (order, claim) = (self.order(from, to), Claim::Gap(Gap { from, to, mode }));
            let gap = self.literal(claim);
            let pair = self.pairs.get_mut(&[from.min(to), from.max(to)]);
            let gaps = &mut pair.expect("the order has a variable").gaps[usize::from(from < to)];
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
    solver.proof.iter_mut().for_each(|proof| proof.atom(atom));
    solver.add_var()
}

fn negation(mut premises: Vec<Lit>) -> Vec<Lit> {
    premises.retain(|&lit| lit != Lit::TRUE);
    premises.sort_unstable();
    premises.dedup();
    premises.into_iter().map(|lit| !lit).collect()
}
