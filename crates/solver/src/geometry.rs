//! How modes act on rows, worked out once for each row that is asked about.

use std::borrow::Cow;
use std::cell::OnceCell;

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
    start: Vec<Rational>,
    rates: IndexVec<RowId, OnceCell<ModeVector>>,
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

    /// The rate that a variable has in most modes, and what each mode adds to that. If each mode
    /// heats one room while all the others cool, the additions are sparse and the rates are not.
    pub fn drift_and_rest(&self, var: VarId) -> (Rational, ModeVector) {
        let movers = &self.movers[var];
        let mut rates = Vec::from_iter(movers.iter().map(|(_, rate)| rate));
        rates.sort_unstable();
        let still = self.mode_count() - movers.len();
        let commonest = rates.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
        match commonest.filter(|run| run.len() > still + SHARED_BY) {
            Some(&[drift, ..]) => {
                let without = self.modes().map(|mode| (mode, -drift));
                let rest = movers.iter().cloned().chain(without);
                (drift.clone(), rest.collect())
            }
            _ => (Rational::ZERO, movers.clone().into()),
        }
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

/// The members of several lists, such as the rows of zones, once each and in increasing order.
pub(crate) fn union<'z, I: Copy + Ord + 'z>(lists: impl IntoIterator<Item = &'z [I]>) -> Vec<I> {
    let mut all = Vec::from_iter(lists.into_iter().flatten().copied());
    // The stable sort merges the runs that are already in order.
    all.sort();
    all.dedup();
    all
}
