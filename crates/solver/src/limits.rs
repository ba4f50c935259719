//! Inequalities as bounds of an LP, and Farkas rays back as multipliers of those inequalities.

use std::iter;

use modecheck_lp::{Bounds, Infeasibility, Lp, Terms, Var};
use modecheck_model::Rational;
use rustc_hash::FxHashMap;

/// `form ≤ bound`, where the form is a variable of the LP or its negation.
#[derive(Debug)]
struct Limit<A> {
    var: Var,
    is_upper: bool,
    /// `None` while the limit is switched off.
    bound: Option<Rational>,
    atom: A,
    /// The limit before this one at the same end of the same variable.
    older: Option<usize>,
}

/// The limits at one end of a variable.
#[derive(Clone, Copy, Default)]
struct End {
    newest: Option<usize>,
    /// Of those that are switched on.
    tightest: Option<usize>,
}

/// An LP whose bounds each belong to an *atom*, the caller's name for an inequality.
///
/// Inequalities over one form share a row, and those over a lone column are bounds of that column.
pub(crate) struct Limits<'s, A> {
    pub lp: Lp<'s>,
    limits: Vec<Limit<A>>,
    /// By variable, its lower and its upper end.
    ends: Vec<[End; 2]>,
    forms: FxHashMap<Terms, Var>,
}

impl<'s, A> Limits<'s, A> {
    pub fn new(lp: Lp<'s>) -> Self {
        Self {
            lp,
            limits: Vec::new(),
            ends: Vec::new(),
            forms: FxHashMap::default(),
        }
    }

    /// Adds `Σ terms ≤ bound`, over distinct columns, and returns its number.
    pub fn add(&mut self, mut terms: Terms, bound: Option<Rational>, atom: A) -> usize {
        terms.sort_by_key(|term| term.0);
        let is_upper = terms.first().is_none_or(|term| term.1.is_positive());
        if !is_upper {
            terms.iter_mut().for_each(|term| term.1 = -&term.1);
        }
        let var = match &terms[..] {
            [(column, factor)] if *factor == Rational::ONE => *column,
            _ => *self
                .forms
                .entry(terms)
                .or_insert_with_key(|terms| self.lp.add_row(terms.iter().cloned(), Bounds::FREE)),
        };
        if self.ends.len() <= var.index() {
            self.ends.resize_with(var.index() + 1, Default::default);
        }
        let number = self.limits.len();
        let end = &mut self.ends[var.index()][usize::from(is_upper)];
        self.limits.push(Limit {
            var,
            is_upper,
            bound: None,
            atom,
            older: end.newest.replace(number),
        });
        self.set(number, bound);
        number
    }

    pub fn len(&self) -> usize {
        self.limits.len()
    }

    pub fn atom(&self, limit: usize) -> &A {
        &self.limits[limit].atom
    }

    pub fn bound(&self, limit: usize) -> Option<&Rational> {
        self.limits[limit].bound.as_ref()
    }

    pub fn set(&mut self, limit: usize, bound: Option<Rational>) {
        if self.limits[limit].bound == bound {
            return;
        }
        self.limits[limit].bound = bound;
        let Limit { var, is_upper, .. } = self.limits[limit];
        let side = usize::from(is_upper);
        let End { newest, tightest } = self.ends[var.index()][side];
        // Only a change to the tightest limit calls for a look at all the others.
        self.ends[var.index()][side].tightest = if tightest == Some(limit) {
            self.tightest_of(iter::successors(newest, |&other| self.limits[other].older))
        } else {
            self.tightest_of(tightest.into_iter().chain([limit]))
        };
        let end = |is_upper| {
            self.tightest(var, is_upper)
                .and_then(|limit| self.bound(limit))
        };
        self.lp.set_bounds(
            var,
            Bounds {
                lower: end(false).map(|bound| -bound),
                upper: end(true).cloned(),
            },
        );
    }

    fn tightest(&self, var: Var, is_upper: bool) -> Option<usize> {
        self.ends.get(var.index())?[usize::from(is_upper)].tightest
    }

    /// Of equally tight limits, the oldest.
    fn tightest_of(&self, limits: impl Iterator<Item = usize>) -> Option<usize> {
        let in_force = limits.filter_map(|limit| Some((self.bound(limit)?, limit)));
        in_force.min().map(|(_, limit)| limit)
    }

    /// The limit's form, over the LP's variables.
    pub fn form(&self, limit: usize) -> (Var, Rational) {
        (
            self.limits[limit].var,
            if self.limits[limit].is_upper { 1 } else { -1 }.into(),
        )
    }

    /// The value of the limit's form in the last solution.
    pub fn value(&self, limit: usize) -> Rational {
        let (var, sign) = self.form(limit);
        self.lp.value(var) * sign
    }

    /// The limits whose bounds a ray or a dual solution uses, each with a positive multiplier.
    pub fn multipliers(&self, terms: Terms) -> Vec<(usize, Rational)> {
        let used = |(var, factor): (Var, Rational)| {
            Some((self.tightest(var, factor.is_positive())?, factor.abs()))
        };
        terms.into_iter().filter_map(used).collect()
    }

    /// The multipliers of limits that cannot all hold, if the back end gives any.
    pub fn conflict(&self, why: Infeasibility) -> Option<Vec<(usize, Rational)>> {
        Some(self.multipliers(match why {
            Infeasibility::Ray(ray) => ray,
            Infeasibility::CrossedBounds(var) => vec![(var, 1.into()), (var, (-1).into())],
            Infeasibility::Claimed => return None,
        }))
    }
}
