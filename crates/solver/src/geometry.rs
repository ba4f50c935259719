//! How modes act on rows, worked out once for each row that is asked about.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::cmp::Reverse;

use modecheck_model::plan::Plan;
use modecheck_model::{IndexSlice, IndexVec, ModeId, RowId, VarId, index_vec};
use modecheck_model::{ModeVector, Model, Rational, Row, Vector};

/// A rate that many modes share gets a column of its own if that saves more than this many entries.
const SHARED_BY: usize = 4;

pub(crate) struct Geometry<'a> {
    pub model: Cow<'a, Model>,
    pub rows: &'a IndexSlice<RowId, [Row]>,
    pub opposites: &'a IndexSlice<RowId, [Option<RowId>]>,
    /// For each variable, the modes that move it, with their rates.
    pub movers: IndexVec<VarId, Vec<(ModeId, Rational)>>,
    /// Found when the first large chain asks for it.
    pub semiflow: OnceCell<Semiflow>,
    paces: OnceCell<ModeVector>,
    start: Vec<Rational>,
    rates: IndexVec<RowId, OnceCell<ModeVector>>,
}

/// A time vector that changes no row.
pub(crate) struct Semiflow {
    pub times: ModeVector,
    /// Some of its modes that span the effects of them all, in increasing order.
    pub basis: Vec<ModeId>,
}

impl<'a> Geometry<'a> {
    pub fn new(
        model: Cow<'a, Model>,
        rows: &'a IndexSlice<RowId, [Row]>,
        opposites: &'a IndexSlice<RowId, [Option<RowId>]>,
    ) -> Self {
        let mut movers = index_vec![Vec::new(); model.vars.len()];
        for (mode, it) in (0..).map(ModeId::new).zip(&model.modes) {
            for (var, rate) in &it.rates {
                movers[*var].push((mode, rate.clone()));
            }
        }
        Self {
            start: model.start.to_dense(model.vars.len()),
            model,
            rows,
            opposites,
            movers,
            semiflow: OnceCell::new(),
            paces: OnceCell::new(),
            rates: index_vec![OnceCell::new(); rows.len()],
        }
    }

    /// The plan's rows, over the model with the variables and modes that the plan adds.
    pub fn of_plan(model: &'a Model, plan: &'a Plan) -> Self {
        Self::new(plan.system(model), &plan.rows, &plan.opposites)
    }

    pub fn mode_count(&self) -> usize {
        self.model.modes.len()
    }

    pub fn modes(&self) -> impl Iterator<Item = ModeId> + use<> {
        (0..self.mode_count()).map(ModeId::new)
    }

    pub fn velocity(&self, mode: ModeId) -> &Vector {
        &self.model.modes[mode.index()].rates
    }

    pub fn start(&self) -> &[Rational] {
        &self.start
    }

    pub fn start_slack(&self, row: RowId) -> Rational {
        self.rows[row].slack(&self.start)
    }

    /// The variables that these rows mention, in increasing order.
    pub fn variables_of(&self, rows: impl Iterator<Item = RowId>) -> Vec<VarId> {
        let mut is_mentioned = index_vec![false; self.movers.len()];
        let vars = rows.flat_map(|row| self.rows[row].normal.support());
        vars.for_each(|var| is_mentioned[var] = true);
        Vec::from_iter(self.movers.indices().filter(|&var| is_mentioned[var]))
    }

    /// A variable's rates, as a *drift* times the [`Self::paces`], and what each mode adds to that.
    /// If each mode heats one room while all the others cool, the additions are sparse and the
    /// rates are not.
    pub fn drift_and_rest(&self, var: VarId) -> (Rational, ModeVector) {
        let (movers, paces) = (&self.movers[var], self.paces());
        let rates = movers.iter().map(|(mode, rate)| rate / paces.get(*mode));
        let still = self.mode_count() - movers.len();
        match commonest(rates, still + SHARED_BY) {
            Some(drift) => {
                let rest = ModeVector::from(movers.clone()).plus(&paces.scaled(&-&drift));
                (drift, rest)
            }
            None => (Rational::ZERO, movers.clone().into()),
        }
    }

    /// For each mode, the factor by which many of its rates exceed those of the densest mode, or 1.
    /// So a drift is found even if the modes have different units of time.
    pub fn paces(&self) -> &ModeVector {
        self.paces.get_or_init(|| {
            let velocities = self.modes().map(|mode| self.velocity(mode));
            let densest = velocities.min_by_key(|it| Reverse(it.entries().len()));
            let pace = |mode| {
                let (densest, rates) = (densest?, self.velocity(mode).into_iter());
                let shared = rates.filter(|(var, _)| !densest.get(*var).is_zero());
                let ratios = shared.map(|(var, rate)| rate / densest.get(*var));
                commonest(ratios, SHARED_BY + densest.entries().len() / 16)
            };
            let paces = self
                .modes()
                .map(|it| (it, pace(it).unwrap_or(Rational::ONE)));
            paces.collect()
        })
    }

    /// `a·M`: how fast each mode uses up the row's slack.
    pub fn rates(&self, row: RowId) -> &ModeVector {
        self.rates[row].get_or_init(|| {
            let terms = self.rows[row].normal.into_iter().flat_map(|(var, factor)| {
                let movers = self.movers[*var].iter();
                movers.map(move |(mode, rate)| (*mode, rate * factor))
            });
            terms.collect()
        })
    }
}

/// The value that occurs most often, if that is more than so many times.
fn commonest(values: impl Iterator<Item = Rational>, times: usize) -> Option<Rational> {
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    let longest = values.chunk_by(|a, b| a == b).max_by_key(|run| run.len())?;
    (longest.len() > times).then(|| longest[0].clone())
}

/// The members of several lists, such as the rows of zones, once each and in increasing order.
pub(crate) fn union<'z, I: Copy + Ord + 'z>(lists: impl IntoIterator<Item = &'z [I]>) -> Vec<I> {
    let mut all = Vec::from_iter(lists.into_iter().flatten().copied());
    // The stable sort merges the runs that are already in order.
    all.sort();
    all.dedup();
    all
}
