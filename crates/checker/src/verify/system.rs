//! How the modes act on the rows: sums of slacks, usability, and the closed forms.

use std::cell::OnceCell;

use modecheck_model::plan::{Escape, Plan};
use modecheck_model::{IndexVec, ModeId, ModeVector, Model, Rational, RowId, ZoneId, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::columns::Columns;

pub(super) type Modes = FxHashSet<ModeId>;

pub(super) struct System<'a> {
    pub plan: &'a Plan,
    pub mode_count: usize,
    /// The slack of each row at the start.
    pub slacks: IndexVec<RowId, Rational>,
    modes: Columns<'a, ModeId>,
    /// For each row, `a·m` for every mode.
    rates: IndexVec<RowId, OnceCell<ModeVector>>,
}

impl<'a> System<'a> {
    pub fn new(model: &'a Model, plan: &'a Plan) -> Self {
        let start = model.start.to_dense(model.vars.len());
        Self {
            plan,
            mode_count: model.modes.len(),
            slacks: plan.rows.iter().map(|row| row.slack(&start)).collect(),
            modes: Columns::new(start.len(), model.modes.iter().map(|mode| &mode.rates)),
            rates: index_vec![OnceCell::new(); plan.rows.len()],
        }
    }

    pub fn rates(&self, row: RowId) -> &ModeVector {
        self.rates[row].get_or_init(|| self.modes.dot(&self.plan.rows[row].normal))
    }

    /// The rate at which each mode adds to a sum of `(row, multiplier)` slacks.
    pub fn gains(&self, terms: &[(RowId, &Rational)]) -> ModeVector {
        let normal = terms.iter().flat_map(|&(row, multiplier)| {
            let normal = self.plan.rows[row].normal.into_iter();
            normal.map(move |(var, value)| (*var, -(value * multiplier)))
        });
        self.modes.dot(&normal.collect())
    }

    /// The modes that never become usable from a point where these rows are tight, if those that
    /// are `zero` do not run. Until a usable mode frees a row, it blocks the modes that oppose it.
    pub fn unusable(&self, tight: &[RowId], zero: &Modes, forward: bool) -> Vec<ModeId> {
        let opposes = |rate: &Rational| rate.is_positive() == forward;
        let mut blockers = FxHashMap::<ModeId, usize>::default();
        let mut frees = FxHashMap::<ModeId, Vec<RowId>>::default();
        for &row in tight {
            for (mode, rate) in self.rates(row) {
                match opposes(rate) {
                    true => *blockers.entry(*mode).or_default() += 1,
                    false if zero.contains(mode) => {}
                    false => frees.entry(*mode).or_default().push(row),
                }
            }
        }
        let unblocked = frees.keys().filter(|mode| !blockers.contains_key(mode));
        let mut usable = Vec::from_iter(unblocked.copied());
        let mut freed = FxHashSet::default();
        while let Some(mode) = usable.pop() {
            let rows = frees.remove(&mode).into_iter().flatten();
            let newly_freed = rows.filter(|&row| freed.insert(row));
            let rates = newly_freed.flat_map(|row| self.rates(row));
            for (opposed, _) in rates.filter(|(_, rate)| opposes(rate)) {
                let count = blockers.entry(*opposed).and_modify(|count| *count -= 1);
                if *count.or_default() == 0 {
                    usable.push(*opposed);
                }
            }
        }
        blockers.retain(|_, count| *count > 0);
        blockers.into_keys().collect()
    }

    /// Whether no schedule avoids the zone in this way.
    pub fn cannot_escape(&self, how: Escape, zone: ZoneId) -> bool {
        let rows = self.plan.zones[zone].iter().copied();
        let (violated, met): (Vec<_>, Vec<_>) =
            rows.partition(|&row| self.slacks[row].is_negative());
        let approached_by_all = |&row: &RowId| {
            let approaching = self.rates(row).into_iter().filter(|it| it.1.is_negative());
            approaching.count() == self.plan.real_modes
        };
        if !violated.iter().all(approached_by_all) {
            return false;
        }
        // `(mode, time)` for each ray's crossing of one of these rows, inward or outward.
        let crossings = |rows: &[RowId], outward: bool| {
            let with_row = |&row: &RowId| self.rates(row).into_iter().map(move |it| (row, it));
            let rates = rows.iter().flat_map(with_row);
            let crossing = rates.filter(|(_, (_, rate))| rate.is_positive() == outward);
            Vec::from_iter(crossing.map(|(row, (mode, rate))| (*mode, &self.slacks[row] / rate)))
        };
        let exits = crossings(&met, true);
        if how == Escape::InTheEnd {
            return exits.is_empty();
        }
        // Every schedule crosses the hull of the points where the rays enter the zone.
        let mut entries = FxHashMap::<ModeId, Rational>::default();
        for (mode, time) in crossings(&violated, false) {
            let latest = entries.entry(mode).or_default();
            *latest = time.max(latest.clone());
        }
        let enters_first = |(mode, exit): &_| entries.get(mode).is_none_or(|entry| entry <= exit);
        exits.iter().all(enters_first)
    }
}
