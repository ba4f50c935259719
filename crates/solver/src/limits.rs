//! Inequalities as bounds of an LP, and Farkas rays back as multipliers of those inequalities.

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
}

/// An LP whose bounds each belong to an *atom*, the caller's name for an inequality.
///
/// Inequalities over one form share a row, and those over a lone column are bounds of that column.
pub(crate) struct Limits<'s, A> {
    pub lp: Lp<'s>,
    limits: Vec<Limit<A>>,
    of_var: Vec<Vec<usize>>,
    forms: FxHashMap<Terms, Var>,
}

impl<'s, A> Limits<'s, A> {
    pub fn new(lp: Lp<'s>) -> Self {
        Self {
            lp,
            limits: Vec::new(),
            of_var: Vec::new(),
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
        if self.of_var.len() <= var.index() {
            self.of_var.resize_with(var.index() + 1, Vec::new);
        }
        let number = self.limits.len();
        self.of_var[var.index()].push(number);
        self.limits.push(Limit {
            var,
            is_upper,
            bound: None,
            atom,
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
        let var = self.limits[limit].var;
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
        let candidates = self.of_var.get(var.index())?.iter().copied();
        let in_force = candidates.filter(|&limit| {
            self.limits[limit].is_upper == is_upper && self.bound(limit).is_some()
        });
        in_force.min_by_key(|&limit| self.bound(limit))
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
