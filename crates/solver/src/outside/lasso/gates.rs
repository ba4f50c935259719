//! The times and points of a lasso, and literals that imply facts about them.

use modecheck_cdcl::{Branching, Solver};
use modecheck_model::plant::{free_vars, modes_by_component};
use modecheck_model::{BoolVar, InequalityTable, Lit, Model, Rational, Vector};
use rustc_hash::FxHashMap;

use crate::arithmetic::{Arithmetic, add_atoms};
use crate::outside::work::{Stop, Work, Worked};

/// The work of making a literal.
const LITERAL: usize = 20;
/// A lasso that takes more work than this to write down is given up, so that memory stays bounded.
const MAX_BUILT: usize = 8_000_000;

/// With more modes and variables than this the tableau is dense, so a pivot costs their square.
const NARROW: usize = 24;

/// Instant `i` is where step `i` begins. The last instant is the loop's first, one round later.
pub(super) struct Lasso<'a> {
    pub model: &'a Model,
    pub work: &'a Work<'a>,
    pub solver: Solver<Arithmetic<'a>>,
    /// The first step of the loop.
    pub first: usize,
    pub steps: usize,
    pub table: InequalityTable,
    /// The output of each conjunction or disjunction, by whether it is the former and by its inputs.
    pub gates: FxHashMap<(bool, Vec<Lit>), Lit>,
    /// The clauses that are not those of a gate.
    pub required: Vec<Vec<Lit>>,
    /// The variables whose start is picked.
    free: Vec<usize>,
    /// The variables whose columns are tied to the modes' times.
    tied: Vec<usize>,
    /// The work of writing it down that is yet to be recorded, and all that has been.
    unspent: usize,
    built: usize,
}

impl<'a> Lasso<'a> {
    pub fn new(model: &'a Model, half: usize, work: &'a Work) -> Self {
        let mut this = Self {
            model,
            work,
            solver: Solver::new(Arithmetic::exact(work.session), None),
            first: half,
            steps: 2 * half,
            table: InequalityTable::default(),
            gates: FxHashMap::default(),
            required: Vec::new(),
            free: free_vars(model),
            tied: Vec::new(),
            unspent: 0,
            built: 0,
        };
        this.solver.add_var();
        this.solver.add_clause(&[Lit::TRUE], 0);
        let components = modes_by_component(model);
        for step in 0..this.steps {
            let length = this.length(step);
            let takes_time = this.below(-&length, Rational::ZERO, true);
            this.require(takes_time);
            for modes in &components {
                this.equate(
                    &length,
                    step,
                    modes.iter().map(|&mode| (mode, Rational::ONE)),
                );
                let mut none_yet = Lit::TRUE;
                for &mode in modes {
                    let time = Vector::unit(this.duration(step, mode));
                    let is_time = this.below(-&time, Rational::ZERO, false);
                    let is_idle = this.is_idle(step, mode);
                    this.require(is_time);
                    this.require_any(vec![is_idle, none_yet]);
                    none_yet = this.all(vec![is_idle, none_yet]);
                }
            }
        }
        this
    }

    /// The work of a pivot or a check.
    pub fn size(&self) -> usize {
        let width = self.tied.len() + self.model.modes.len();
        let dense = self.steps * width.saturating_sub(NARROW);
        20 + self.steps * width + self.table.forms().len() / 4 + dense * dense / 4
    }

    fn column(&self, step: usize, offset: usize) -> usize {
        step * (1 + self.model.modes.len() + self.model.vars.len()) + offset
    }

    pub fn duration(&self, step: usize, mode: usize) -> usize {
        self.column(step, 1 + mode)
    }

    pub fn start_column(&self, var: usize) -> usize {
        self.column(self.steps, var)
    }

    /// The time that a step takes.
    pub fn length(&self, step: usize) -> Vector {
        self.time(step + 1).plus(&-&self.time(step))
    }

    pub fn is_idle(&mut self, step: usize, mode: usize) -> Lit {
        self.below(
            Vector::unit(self.duration(step, mode)),
            Rational::ZERO,
            false,
        )
    }

    /// The time of an instant, in any round of the loop.
    pub fn time(&self, instant: usize) -> Vector {
        let Some(step) = instant.checked_sub(1) else {
            return Vector::default();
        };
        if instant <= self.steps {
            return Vector::unit(self.column(step, 0));
        }
        let length = self.steps - self.first;
        let (rounds, rest) = (
            (instant - self.first) / length,
            (instant - self.first) % length,
        );
        let period = self.time(self.steps).plus(&-&self.time(self.first));
        self.time(self.first + rest)
            .plus(&period.scaled(&rounds.into()))
    }

    /// How much a sum of the variables has grown by an instant of the first round. A free start counts as growth.
    pub fn growth(&mut self, terms: &Vector, instant: usize) -> Vector {
        for var in terms.support() {
            if !self.tied.contains(&var) {
                self.tied.push(var);
                for step in 0..self.steps {
                    let [before, after] =
                        [step, step + 1].map(|it| self.growth(&Vector::unit(var), it));
                    let rates = self.model.modes.iter().map(|it| it.rates.get(var).clone());
                    self.equate(&after.plus(&-&before), step, rates.enumerate());
                }
            }
        }
        if instant == 0 {
            let free = terms
                .into_iter()
                .filter(|it| self.free.binary_search(&it.0).is_ok());
            return free
                .map(|(var, it)| (self.start_column(*var), it.clone()))
                .collect();
        }
        let offset = 1 + self.model.modes.len();
        let column = |var: usize| self.column(instant - 1, offset + var);
        terms
            .into_iter()
            .map(|(var, factor)| (column(*var), factor.clone()))
            .collect()
    }

    /// A change over a step is the sum of its modes' times, each at its rate.
    fn equate(
        &mut self,
        change: &Vector,
        step: usize,
        rates: impl Iterator<Item = (usize, Rational)>,
    ) {
        let sum = rates.map(|(mode, rate)| (self.duration(step, mode), -rate));
        let excess = change.plus(&sum.collect());
        for side in [-&excess, excess] {
            let holds = self.below(side, Rational::ZERO, false);
            self.require(holds);
        }
    }

    fn fresh(solver: &mut Solver<Arithmetic>) -> BoolVar {
        let var = solver.add_var();
        solver.branch_on(var, Branching::Always);
        var
    }

    /// `form ≤ bound`, or `form < bound`.
    pub fn below(&mut self, form: Vector, bound: Rational, is_strict: bool) -> Lit {
        self.unspent += LITERAL;
        let normal = self.table.normal(form, bound, is_strict);
        self.table.literal(normal, || Self::fresh(&mut self.solver))
    }

    pub fn require(&mut self, lit: Lit) {
        self.require_any(vec![lit]);
    }

    pub fn require_any(&mut self, lits: Vec<Lit>) {
        self.required.push(lits.clone());
        self.clause(lits);
    }

    fn clause(&mut self, mut lits: Vec<Lit>) {
        lits.retain(|&it| it != Lit::FALSE);
        lits.sort_unstable();
        lits.dedup();
        if !lits.contains(&Lit::TRUE) && lits.array_windows().all(|&[a, b]| a != !b) {
            self.solver.add_clause(&lits, 0);
        }
    }

    pub fn all(&mut self, inputs: Vec<Lit>) -> Lit {
        self.junction(true, inputs)
    }

    /// A literal that implies all the inputs, or else one of them.
    pub fn junction(&mut self, all: bool, mut inputs: Vec<Lit>) -> Lit {
        let neutral = Lit::TRUE.negated_if(!all);
        inputs.retain(|&it| it != neutral);
        inputs.sort_unstable();
        inputs.dedup();
        self.unspent += LITERAL / 4 + inputs.len();
        match inputs[..] {
            _ if inputs.contains(&!neutral) => !neutral,
            [] => neutral,
            [only] => only,
            _ => {
                let key = (all, inputs);
                if let Some(&known) = self.gates.get(&key) {
                    return known;
                }
                let output = Lit::new(Self::fresh(&mut self.solver), true);
                match all {
                    true => key.1.iter().for_each(|&it| self.clause(vec![!output, it])),
                    false => self.clause([&key.1[..], &[!output]].concat()),
                }
                *self.gates.entry(key).or_insert(output)
            }
        }
    }

    /// Counts the work since the last call.
    pub fn spend(&mut self) -> Worked {
        self.built += self.unspent;
        if self.built > MAX_BUILT {
            return Err(Stop::TooLarge);
        }
        self.work.spend(std::mem::take(&mut self.unspent))
    }

    pub fn finish(&mut self) {
        add_atoms(&mut self.solver, &self.table);
    }
}
