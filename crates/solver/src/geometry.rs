//! How modes act on rows, worked out once for each row that is asked about.

use std::cell::OnceCell;

use modecheck_model::{Model, Rational, Row, Vector};

/// How many entries a drift must save to be worth a column.
const SHARED_BY: usize = 4;

pub(crate) struct Geometry<'a> {
    pub model: &'a Model,
    pub rows: &'a [Row],
    pub opposites: &'a [Option<usize>],
    /// For each variable, the modes that move it, with their rates.
    pub movers: Vec<Vec<(usize, Rational)>>,
    start: Vec<Rational>,
    rates: Vec<OnceCell<Vector>>,
}

impl<'a> Geometry<'a> {
    pub fn new(model: &'a Model, rows: &'a [Row], opposites: &'a [Option<usize>]) -> Self {
        let mut movers = vec![Vec::new(); model.vars.len()];
        for (index, mode) in model.modes.iter().enumerate() {
            for (var, rate) in &mode.rates {
                movers[*var].push((index, rate.clone()));
            }
        }
        let start = model.start.to_dense(model.vars.len());
        Self {
            model,
            rows,
            opposites,
            movers,
            start,
            rates: vec![OnceCell::new(); rows.len()],
        }
    }

    pub fn modes(&self) -> usize {
        self.model.modes.len()
    }

    pub fn start(&self) -> &[Rational] {
        &self.start
    }

    pub fn start_slack(&self, row: usize) -> Rational {
        self.rows[row].slack(&self.start)
    }

    /// The rate that a variable has in most modes, and what each mode adds to that. Where all
    /// rooms cool but the one that is heated, this is sparse and the rates themselves are not.
    pub fn drift_and_rest(&self, var: usize) -> (Rational, Vector) {
        let movers = &self.movers[var];
        let mut rates = Vec::from_iter(movers.iter().map(|(_, rate)| rate));
        rates.sort_unstable();
        let still = self.modes() - movers.len();
        let commonest = rates.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
        match commonest.filter(|run| run.len() > still + SHARED_BY) {
            Some(&[drift, ..]) => {
                let without = (0..self.modes()).map(|mode| (mode, -drift));
                (
                    drift.clone(),
                    movers.iter().cloned().chain(without).collect(),
                )
            }
            _ => (Rational::ZERO, movers.clone().into()),
        }
    }

    /// `a·M`: how fast each mode uses up the row's slack.
    pub fn rates(&self, row: usize) -> &Vector {
        self.rates[row].get_or_init(|| {
            let through = |(var, factor): &'a (usize, Rational)| {
                self.movers[*var]
                    .iter()
                    .map(move |(mode, rate)| (*mode, rate * factor))
            };
            self.rows[row]
                .normal
                .into_iter()
                .flat_map(through)
                .collect()
        })
    }
}

/// The rows of several zones, once each and in increasing order.
pub(crate) fn union<'z>(zones: impl IntoIterator<Item = &'z [usize]>) -> Vec<usize> {
    let mut rows: Vec<usize> = zones.into_iter().flatten().copied().collect();
    // The stable sort merges the runs that are already in order.
    rows.sort();
    rows.dedup();
    rows
}
