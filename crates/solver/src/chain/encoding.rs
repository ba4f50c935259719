//! A chain's linear constraints as an LP, without the times that are known to be zero.

use std::ops::Range;

use modecheck_lp::{Bounds, Lp, Session, Terms, Var};
use modecheck_model::{IndexVec, ModeId, ModeVector, Rational, RowId, VarId, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::semiflow::Reversible;
use super::zeros::KnownZeros;
use super::{Atom, RowAtom};
use crate::inequalities::Inequalities;

/// From this many segments on, points get variables of their own, so that rows stay short.
const LONG_CHAIN: usize = 4;
/// From this many segments on, the first basis follows the chain from its start.
const STAIRCASE: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Form<'w> {
    /// The constraints as they are.
    Plain,
    /// Every constant as 0, which leaves the rays.
    Rays,
    /// Every constant times a scale of at least 1, so that "positive" can be asked as "at least 1".
    Cone,
    /// The cone, in which each of these atoms has a share between 0 and 1 for an objective to raise.
    Shares(&'w FxHashSet<Atom>),
}

pub(super) struct Encoding<'a> {
    pub system: Inequalities<'a, Atom>,
    /// The number of each atom's inequality. The atom is that inequality's slack.
    numbers: FxHashMap<Atom, usize>,
    /// By vector and mode: the time's column and its share's column, whose sum is the time.
    times: Vec<IndexVec<ModeId, [Option<Var>; 2]>>,
    /// By point, in a long chain: the variable for each coordinate that has moved since the start.
    displacements: Vec<IndexVec<VarId, Option<Var>>>,
    scale: Option<Var>,
    pub shares: Vec<(Atom, Var)>,
    /// The vectors in which the times of the semiflow's modes have no sign.
    pub reversible: Option<Reversible<'a>>,
    trail_head: usize,
}

impl<'a> Encoding<'a> {
    pub fn new(known: &KnownZeros, form: Form, session: &'a Session) -> Self {
        Self::with_free_times(known, form, None, session)
    }

    pub fn with_free_times(
        known: &KnownZeros,
        form: Form,
        reversible: Option<Reversible<'a>>,
        session: &'a Session,
    ) -> Self {
        let mut this = Self {
            system: Inequalities::new(Lp::new(session)),
            numbers: FxHashMap::default(),
            times: Vec::new(),
            displacements: Vec::new(),
            scale: None,
            shares: Vec::new(),
            reversible: None,
            trail_head: known.trail.len(),
        };
        if !matches!(form, Form::Plain | Form::Rays) {
            this.scale = Some(this.non_negative_column(Atom::Scale));
            this.demand(Atom::Scale, true);
        }
        for vector in 0..known.chain.vectors() {
            let mut times = index_vec![[None; 2]; known.geometry.mode_count()];
            for mode in known.live(vector) {
                let atom = Atom::Time(vector, mode);
                times[mode] = match reversible
                    .as_ref()
                    .and_then(|it| it.needs_column(vector, mode))
                {
                    None => [Some(this.non_negative_column(atom)), this.share(atom, form)],
                    Some(true) => [Some(this.system.lp.add_var(Bounds::FREE)), None],
                    Some(false) => [None; 2],
                };
            }
            this.times.push(times);
        }
        if known.chain.segments.len() >= LONG_CHAIN || reversible.is_some() {
            this.define_displacements(known);
        }
        if known.chain.segments.len() >= STAIRCASE {
            this.system.lp.mark_as_staircase();
        }
        for RowAtom { atom, row, vectors } in known.chain.row_atoms() {
            let slack = if matches!(atom, Atom::Slack(..)) && !matches!(form, Form::Rays) {
                known.geometry.start_slack(row)
            } else {
                Rational::ZERO
            };
            let terms = this.use_of_slack(known, row, vectors);
            // A constant atom needs no row, unless an LP may have to prove that it is not positive.
            let is_settled = match atom {
                Atom::Slack(0, _) => true,
                _ if !terms.is_empty() || slack.is_negative() => false,
                Atom::Slack(..) => slack.is_positive() || known.is_zero(atom),
                _ => true,
            };
            if !is_settled {
                this.add_atom(atom, terms, slack, form);
            }
        }
        for (index, direction) in known.chain.directions.iter().enumerate() {
            // The semiflow takes as long as one likes.
            let covers =
                |it: &Reversible| direction.vectors.clone().any(|vector| it.covers(vector));
            if reversible.as_ref().is_some_and(covers) {
                continue;
            }
            let time = this.duration(direction.vectors.clone()).into_iter();
            let terms = time.map(|(column, weight)| (column, -weight)).collect();
            this.add_atom(Atom::Duration(index), terms, Rational::ZERO, form);
        }
        Self { reversible, ..this }
    }

    fn non_negative_column(&mut self, atom: Atom) -> Var {
        let column = self.system.lp.add_var(Bounds::FREE);
        let terms = vec![(column, (-1).into())];
        let number = self.system.add(terms, Some(Rational::ZERO), atom);
        self.numbers.insert(atom, number);
        column
    }

    fn share(&mut self, atom: Atom, form: Form) -> Option<Var> {
        matches!(form, Form::Shares(atoms) if atoms.contains(&atom)).then(|| {
            let share = self.system.lp.add_var(Bounds::between(0, 1));
            self.shares.push((atom, share));
            share
        })
    }

    /// The atom is `constant − Σ terms`.
    fn add_atom(&mut self, atom: Atom, mut terms: Terms, mut constant: Rational, form: Form) {
        if let Some(scale) = self.scale.filter(|_| !constant.is_zero()) {
            terms.push((scale, -std::mem::take(&mut constant)));
        }
        terms.extend(self.share(atom, form).map(|share| (share, Rational::ONE)));
        let number = self.system.add(terms, Some(constant), atom);
        self.numbers.insert(atom, number);
    }

    fn weighted_times(&self, vector: usize, rates: &ModeVector, terms: &mut Terms) {
        for (mode, rate) in rates {
            let columns = self.times[vector][*mode].into_iter().flatten();
            terms.extend(columns.map(|column| (column, rate.clone())));
        }
    }

    /// The time of these vectors.
    pub fn duration(&self, vectors: Range<usize>) -> Terms {
        let columns = self.times[vectors].iter().flatten().flatten().flatten();
        columns.map(|&column| (column, Rational::ONE)).collect()
    }

    /// Lets the legs use up at most this much of a row's slack. In a cone, counts from a slack of 0.
    pub fn limit_use(&mut self, atom: Atom, most: Rational) {
        if let Some(&number) = self.numbers.get(&atom) {
            self.system.set(number, Some(most));
        }
    }

    /// Keeps a vector to the modes that `times` has.
    pub fn forbid_others(&mut self, vector: usize, times: &ModeVector) {
        for (mode, column) in self.columns(vector) {
            if times.get(mode).is_zero() {
                self.fix_at_zero(column, Atom::Time(vector, mode));
            }
        }
    }

    fn fix_at_zero(&mut self, column: Var, atom: Atom) {
        let terms = vec![(column, Rational::ONE)];
        self.system.add(terms, Some(Rational::ZERO), atom);
    }

    /// Each mode that a vector may use, with the column of its time.
    pub fn columns(&self, vector: usize) -> Vec<(ModeId, Var)> {
        let columns = self.times[vector].iter_enumerated();
        Vec::from_iter(columns.filter_map(|(mode, columns)| Some((mode, columns[0]?))))
    }

    /// The times of these vectors, each at the rate of its mode.
    pub fn weighted_sum(&self, vectors: Range<usize>, rates: &ModeVector) -> Terms {
        let mut terms = Vec::new();
        vectors.for_each(|vector| self.weighted_times(vector, rates, &mut terms));
        terms
    }

    fn define_displacements(&mut self, known: &KnownZeros) {
        let geometry = known.geometry;
        let rows = known.chain.row_atoms().map(|it| it.row);
        let watched = geometry.variables_of(rows).into_iter();
        let watched = Vec::from_iter(watched.map(|var| (var, geometry.drift_and_rest(var))));
        let mut current = index_vec![None; geometry.movers.len()];
        self.displacements.push(current.clone());
        for vector in 0..known.chain.segments.len() {
            let mut paced = None;
            for (var, (drift, rest)) in &watched {
                let mut terms = Vec::new();
                self.weighted_times(vector, rest, &mut terms);
                if !drift.is_zero() && known.live(vector).next().is_some() {
                    let paced = *paced.get_or_insert_with(|| {
                        self.define(self.weighted_sum(vector..vector + 1, geometry.paces()))
                    });
                    terms.push((paced, drift.clone()));
                }
                if !terms.is_empty() {
                    terms.extend(current[*var].map(|previous| (previous, Rational::ONE)));
                    current[*var] = Some(self.define(terms));
                }
            }
            self.displacements.push(current.clone());
        }
    }

    /// A new column that equals a sum.
    fn define(&mut self, mut terms: Terms) -> Var {
        let column = self.system.lp.add_var(Bounds::FREE);
        terms.push((column, (-1).into()));
        self.system.lp.add_row(terms, Bounds::exactly(0));
        column
    }

    /// How much of the row's slack these vectors use up.
    fn use_of_slack(&self, known: &KnownZeros, row: RowId, vectors: Range<usize>) -> Terms {
        let Some(to) = self.displacements.get(vectors.end) else {
            return self.weighted_sum(vectors, known.geometry.rates(row));
        };
        let (from, mut terms) = (&self.displacements[vectors.start], Vec::new());
        for (var, factor) in &known.geometry.rows[row].normal {
            if from[*var] != to[*var] {
                terms.extend(to[*var].map(|column| (column, factor.clone())));
                terms.extend(from[*var].map(|column| (column, -factor)));
            }
        }
        terms
    }

    /// Asks for an atom to be at least 1, or withdraws that. Its constant must be 0.
    pub fn demand(&mut self, atom: Atom, positive: bool) {
        if let Some(&number) = self.numbers.get(&atom) {
            self.system.set(number, Some((-i32::from(positive)).into()));
        }
    }

    /// Takes in the zeros found since the last call, in a cone.
    pub fn read_trail(&mut self, known: &KnownZeros) {
        for &atom in &known.trail[self.trail_head..] {
            self.demand(atom, false);
            if let Atom::Time(vector, mode) = atom
                && let Some(column) = self.times[vector][mode][0]
            {
                self.fix_at_zero(column, atom);
            }
        }
        self.trail_head = known.trail.len();
    }

    /// The time vectors of the last solution.
    pub fn times(&self) -> Vec<ModeVector> {
        let scale = self.scale.map(|scale| self.system.lp.value(scale));
        let unit = scale.map_or(Rational::ONE, |scale| scale.recip());
        let read = |vector| {
            let columns = self.columns(vector).into_iter();
            ModeVector::from_iter(
                columns.map(|(mode, it)| (mode, self.system.lp.value(it) * &unit)),
            )
        };
        let mut times = Vec::from_iter((0..self.times.len()).map(read));
        if let Some(reversible) = &self.reversible {
            reversible.lift(&mut times);
        }
        times
    }

    /// Whether the row has no slack at the point in the last solution.
    pub fn is_tight(&self, known: &KnownZeros, point: usize, row: RowId) -> bool {
        let Some(&number) = self.numbers.get(&Atom::Slack(point, row)) else {
            return known.geometry.start_slack(row).is_zero();
        };
        match self.scale {
            Some(_) => !self.system.value(number).is_negative(),
            None => self.system.value(number) >= known.geometry.start_slack(row),
        }
    }
}
