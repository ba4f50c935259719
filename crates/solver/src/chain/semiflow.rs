//! Modes that can undo one another, and so need no signs in an LP.
//!
//! A *semiflow* is a time vector that moves nothing. A leg that may use all its modes can add any
//! multiple of it, which makes negative times of those modes positive. So the LP needs only a basis
//! of their span, with free columns, and the legs hardly constrain one another any more.

use modecheck_lp::{Bounds, Feasibility, Lp, Session};
use modecheck_model::{IndexVec, ModeId, ModeVector, Rational, SparseVector};

use super::Atom;
use super::zeros::KnownZeros;
use crate::geometry::{Geometry, Semiflow};
use crate::inequalities::Inequalities;
use crate::{SolveError, Solved};

/// The vectors of a chain that may add the semiflow.
pub(super) struct Reversible<'a> {
    semiflow: &'a Semiflow,
    vectors: Vec<bool>,
}

impl<'a> Reversible<'a> {
    /// `None` if no vector may. The back end must be exact.
    pub fn new(known: &KnownZeros<'a>, session: &Session) -> Solved<Option<Self>> {
        let cell = &known.geometry.semiflow;
        let semiflow = match cell.get() {
            Some(semiflow) => semiflow,
            None => {
                let found = greatest(known.geometry, session)?;
                cell.get_or_init(|| found)
            }
        };
        let allows = |vector| !semiflow.times.is_zero() && is_live(known, semiflow, vector);
        let vectors = Vec::from_iter((0..known.chain.vectors()).map(allows));
        Ok(vectors
            .contains(&true)
            .then_some(Self { semiflow, vectors }))
    }

    pub fn covers(&self, vector: usize) -> bool {
        self.vectors[vector]
    }

    /// Whether the semiflow makes this time positive. If so, whether the time needs a column.
    pub fn needs_column(&self, vector: usize, mode: ModeId) -> Option<bool> {
        let is_free = self.covers(vector) && !self.semiflow.times.get(mode).is_zero();
        is_free.then(|| self.semiflow.basis.binary_search(&mode).is_ok())
    }

    /// Whether one of its times has been proved zero since it was made.
    pub fn is_outdated(&self, known: &KnownZeros) -> bool {
        let mut covered = (0..self.vectors.len()).filter(|&vector| self.covers(vector));
        covered.any(|vector| !is_live(known, self.semiflow, vector))
    }

    /// Adds the least multiples of the semiflow that leave no time negative.
    pub fn lift(&self, all: &mut [ModeVector]) {
        self.add(all, |times| {
            let flow = self.semiflow.times.into_iter();
            let lacks = flow.map(|(mode, time)| -times.get(*mode) / time);
            lacks.max().unwrap_or_default()
        });
    }

    /// Adds the semiflow once more, so that all its modes run.
    pub fn widen(&self, all: &mut [ModeVector]) {
        self.add(all, |_| Rational::ONE);
    }

    fn add(&self, all: &mut [ModeVector], multiple: impl Fn(&ModeVector) -> Rational) {
        for (times, _) in all.iter_mut().zip(&self.vectors).filter(|it| *it.1) {
            *times = times.plus(&self.semiflow.times.scaled(&multiple(times)));
        }
    }
}

fn is_live(known: &KnownZeros, semiflow: &Semiflow, vector: usize) -> bool {
    (semiflow.times.support()).all(|mode| !known.is_zero(Atom::Time(vector, mode)))
}

/// The semiflow with the greatest support, over the variables that some row mentions.
fn greatest(geometry: &Geometry, session: &Session) -> Solved<Semiflow> {
    let mut system = Inequalities::new(Lp::new(session));
    let columns = IndexVec::<ModeId, _>::from_iter(geometry.modes().map(|mode| {
        let column = system.lp.add_var(Bounds::FREE);
        system.add(vec![(column, (-1).into())], Some((-1).into()), mode);
        column
    }));
    let (paces, paced) = (geometry.paces(), system.lp.add_var(Bounds::FREE));
    let mut add_equation = |rates: &ModeVector, drift: Rational| {
        let terms = rates
            .into_iter()
            .map(|(mode, rate)| (columns[*mode], rate.clone()));
        (system.lp).add_row(terms.chain([(paced, drift)]), Bounds::exactly(0));
    };
    add_equation(paces, (-1).into());

    // A mode's effect is linear in its `rest` and in its pace, which is the last entry.
    let last_entry = |(_, pace): &(_, Rational)| vec![(geometry.movers.len(), pace.clone())];
    let mut effects = IndexVec::<ModeId, _>::from_iter(paces.into_iter().map(last_entry));
    let watched = geometry.variables_of(geometry.rows.indices());
    for &var in &watched {
        let (drift, rest) = geometry.drift_and_rest(var);
        add_equation(&rest, drift);
        for (mode, rate) in &rest {
            effects[*mode].push((var.index(), rate.clone()));
        }
    }
    // Every mode is asked to run. A ray names some that never can.
    while let Feasibility::Infeasible(why) = system.lp.solve()? {
        for (number, _) in system.conflict(why).ok_or(SolveError::Inconsistent)? {
            system.set(number, Some(Rational::ZERO));
        }
    }
    let values = columns.iter_enumerated();
    let times = ModeVector::from_iter(values.map(|(mode, &it)| (mode, system.lp.value(it))));
    let mut modes = Vec::from_iter(times.support());
    modes.sort_by_key(|&mode| effects[mode].len());

    let mut echelon = Echelon(vec![None; geometry.movers.len() + 1]);
    let mut basis = Vec::new();
    for mode in modes {
        session.check_time()?;
        if basis.len() <= watched.len() && echelon.extends(effects[mode].iter().cloned().collect())
        {
            basis.push(mode);
        }
    }
    basis.sort_unstable();
    Ok(Semiflow { times, basis })
}

/// Independent vectors, each stored at the index of its first entry, which is 1.
struct Echelon(Vec<Option<SparseVector<usize>>>);

impl Echelon {
    /// Adds a vector, unless it is in the span of the others.
    fn extends(&mut self, mut vector: SparseVector<usize>) -> bool {
        while let Some((first, value)) = vector.entries().first().cloned() {
            match &self.0[first] {
                Some(other) => vector = vector.plus(&other.scaled(&-value)),
                None => {
                    self.0[first] = Some(vector.scaled(&value.recip()));
                    return true;
                }
            }
        }
        false
    }
}
