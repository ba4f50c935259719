//! A chain's linear constraints as an LP, without the times that are known to be zero.

use std::ops::Range;

use modecheck_lp::{Bounds, Lp, Session, Terms, Var};
use modecheck_model::{Rational, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Atom;
use super::knowledge::Knowledge;
use crate::limits::Limits;

/// From this many segments on, points get variables of their own, so that rows stay short.
const LONG_CHAIN: usize = 4;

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
    pub limits: Limits<'a, Atom>,
    /// An atom is its limit's bound less its limit's form.
    numbers: FxHashMap<Atom, usize>,
    /// By vector and mode: the columns that add up to the time.
    times: Vec<Vec<[Option<Var>; 2]>>,
    /// By point, in a long chain: the variable for each coordinate that has moved since the start.
    displacements: Vec<Vec<Option<Var>>>,
    scale: Option<Var>,
    pub shares: Vec<(Atom, Var)>,
    seen_news: usize,
}

impl<'a> Encoding<'a> {
    pub fn new(known: &Knowledge, form: Form, session: &'a Session) -> Self {
        let mut this = Self {
            limits: Limits::new(Lp::new(session)),
            numbers: FxHashMap::default(),
            times: Vec::new(),
            displacements: Vec::new(),
            scale: None,
            shares: Vec::new(),
            seen_news: known.news.len(),
        };
        if !matches!(form, Form::Plain | Form::Rays) {
            this.scale = Some(this.non_negative_column(Atom::Scale));
            this.demand(Atom::Scale, true);
        }
        for vector in 0..known.chain.vectors() {
            let mut times = vec![[None; 2]; known.geometry.modes()];
            for mode in known.live(vector) {
                let atom = Atom::Time(vector, mode);
                times[mode] = [Some(this.non_negative_column(atom)), this.share(atom, form)];
            }
            this.times.push(times);
        }
        if known.chain.segments.len() >= LONG_CHAIN {
            this.define_displacements(known);
        }
        for (atom, row, vectors) in known.chain.row_atoms() {
            let slack = if matches!(atom, Atom::Slack(..)) && !matches!(form, Form::Rays) {
                known.geometry.start_slack(row)
            } else {
                Rational::ZERO
            };
            let terms = this.use_of_slack(known, row, vectors);
            // A constant needs a row only for an LP to find it negative, or to refute a wish for it.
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
            let time = this.duration(direction.vectors.clone()).into_iter();
            let terms = time.map(|(column, weight)| (column, -weight)).collect();
            this.add_atom(Atom::Duration(index), terms, Rational::ZERO, form);
        }
        this
    }

    fn non_negative_column(&mut self, atom: Atom) -> Var {
        let column = self.limits.lp.add_var(Bounds::FREE);
        let number = self
            .limits
            .add(vec![(column, (-1).into())], Some(Rational::ZERO), atom);
        self.numbers.insert(atom, number);
        column
    }

    fn share(&mut self, atom: Atom, form: Form) -> Option<Var> {
        matches!(form, Form::Shares(atoms) if atoms.contains(&atom)).then(|| {
            let share = self.limits.lp.add_var(Bounds::between(0, 1));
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
        let number = self.limits.add(terms, Some(constant), atom);
        self.numbers.insert(atom, number);
    }

    fn weighted_times<'r>(
        &self,
        vector: usize,
        rates: impl IntoIterator<Item = &'r (usize, Rational)>,
        terms: &mut Terms,
    ) {
        for (mode, rate) in rates {
            terms.extend(
                self.times[vector][*mode]
                    .into_iter()
                    .flatten()
                    .map(|column| (column, rate.clone())),
            );
        }
    }

    /// The time of these vectors.
    pub fn duration(&self, vectors: Range<usize>) -> Terms {
        let columns = self.times[vectors].iter().flatten().flatten().flatten();
        columns.map(|&column| (column, Rational::ONE)).collect()
    }

    /// Bounds how much of a slack's constant is used up. In a cone that constant is 0.
    pub fn limit_use(&mut self, atom: Atom, most: Rational) {
        if let Some(&number) = self.numbers.get(&atom) {
            self.limits.set(number, Some(most));
        }
    }

    /// Keeps a vector to the modes that `times` has.
    pub fn forbid_others(&mut self, vector: usize, times: &Vector) {
        for (mode, column) in self.columns(vector) {
            if times.get(mode).is_zero() {
                let (terms, atom) = (vec![(column, Rational::ONE)], Atom::Time(vector, mode));
                self.limits.add(terms, Some(Rational::ZERO), atom);
            }
        }
    }

    /// Each mode that a vector may use, with the column of its time.
    pub fn columns(&self, vector: usize) -> Vec<(usize, Var)> {
        let columns = self.times[vector].iter().enumerate();
        Vec::from_iter(columns.filter_map(|(mode, columns)| Some((mode, columns[0]?))))
    }

    /// The times of these vectors, each at the rate of its mode.
    pub fn weighted_sum(&self, vectors: Range<usize>, rates: &Vector) -> Terms {
        let mut terms = Vec::new();
        vectors.for_each(|vector| self.weighted_times(vector, rates, &mut terms));
        terms
    }

    fn define_displacements(&mut self, known: &Knowledge) {
        let geometry = known.geometry;
        let mut watched = vec![false; geometry.movers.len()];
        for (_, row, _) in known.chain.row_atoms() {
            geometry.rows[row]
                .normal
                .support()
                .for_each(|var| watched[var] = true);
        }
        let watched = (0..watched.len()).filter(|&var| watched[var]);
        let watched = Vec::from_iter(watched.map(|var| (var, geometry.drift_and_rest(var))));
        let mut current = vec![None; geometry.movers.len()];
        self.displacements.push(current.clone());
        for vector in 0..known.chain.segments.len() {
            let mut duration = None;
            for (var, (drift, rest)) in &watched {
                let mut terms = Vec::new();
                self.weighted_times(vector, rest, &mut terms);
                if !drift.is_zero() && known.live(vector).next().is_some() {
                    let duration = *duration
                        .get_or_insert_with(|| self.define(self.duration(vector..vector + 1)));
                    terms.push((duration, drift.clone()));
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
        let column = self.limits.lp.add_var(Bounds::FREE);
        terms.push((column, (-1).into()));
        self.limits.lp.add_row(terms, Bounds::exactly(0));
        column
    }

    /// How much of the row's slack these vectors use up.
    fn use_of_slack(&self, known: &Knowledge, row: usize, vectors: Range<usize>) -> Terms {
        let mut terms = Vec::new();
        if let Some(to) = self.displacements.get(vectors.end) {
            let from = &self.displacements[vectors.start];
            for (var, factor) in known.geometry.rows[row]
                .normal
                .into_iter()
                .filter(|(var, _)| from[*var] != to[*var])
            {
                terms.extend(to[*var].map(|column| (column, factor.clone())));
                terms.extend(from[*var].map(|column| (column, -factor)));
            }
        } else {
            terms = self.weighted_sum(vectors, known.geometry.rates(row));
        }
        terms
    }

    /// Asks for an atom to be at least 1, or withdraws that. Its constant must be 0.
    pub fn demand(&mut self, atom: Atom, positive: bool) {
        if let Some(&number) = self.numbers.get(&atom) {
            self.limits.set(number, Some((-i32::from(positive)).into()));
        }
    }

    /// Takes in the zeros found since the last call, in a cone.
    pub fn read_news(&mut self, known: &Knowledge) {
        for &atom in &known.news[self.seen_news..] {
            self.demand(atom, false);
            if let Atom::Time(vector, mode) = atom
                && let Some(column) = self.times[vector][mode][0]
            {
                self.limits
                    .add(vec![(column, Rational::ONE)], Some(Rational::ZERO), atom);
            }
        }
        self.seen_news = known.news.len();
    }

    /// The time vectors of the last solution.
    pub fn times(&self) -> Vec<Vector> {
        let unit = self
            .scale
            .map_or(Rational::ONE, |scale| self.limits.lp.value(scale).recip());
        let read = |vector| {
            let columns = self.columns(vector).into_iter();
            Vector::from_iter(columns.map(|(mode, it)| (mode, self.limits.lp.value(it) * &unit)))
        };
        (0..self.times.len()).map(read).collect()
    }

    /// Whether the row has no slack at the point in the last solution.
    pub fn is_tight(&self, known: &Knowledge, point: usize, row: usize) -> bool {
        let Some(&number) = self.numbers.get(&Atom::Slack(point, row)) else {
            return known.geometry.start_slack(row).is_zero();
        };
        let constant = if self.scale.is_some() {
            Rational::ZERO
        } else {
            known.geometry.start_slack(row)
        };
        self.limits.value(number) >= constant
    }
}
