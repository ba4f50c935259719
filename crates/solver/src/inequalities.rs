//! An LP whose inequalities have labels, so that a Farkas ray can be read as a sum of them.

use std::iter;

use modecheck_lp::{Bounds, Infeasibility, Lp, Terms, Var};
use modecheck_model::Rational;
use rustc_hash::FxHashMap;

/// `form ≤ bound`, where the form is a variable of the LP or its negation.
#[derive(Debug)]
struct Inequality<A> {
    var: Var,
    is_upper: bool,
    /// `None` while the inequality is switched off.
    bound: Option<Rational>,
    label: A,
    /// The inequality before this one at the same end of the same variable.
    older: Option<usize>,
}

/// The inequalities at one end of a variable.
#[derive(Clone, Copy, Default)]
struct End {
    newest: Option<usize>,
    /// Of those that are switched on.
    tightest: Option<usize>,
}

/// An LP whose inequalities are numbered, labelled with an `A`, and can be switched on and off.
///
/// Inequalities over one form share a row, and those over a lone column are bounds of that column.
pub(crate) struct Inequalities<'s, A> {
    pub lp: Lp<'s>,
    all: Vec<Inequality<A>>,
    /// By variable, its lower and its upper end.
    ends: Vec<[End; 2]>,
    forms: FxHashMap<Terms, Var>,
}

impl<'s, A> Inequalities<'s, A> {
    pub fn new(lp: Lp<'s>) -> Self {
        Self {
            lp,
            all: Vec::new(),
            ends: Vec::new(),
            forms: FxHashMap::default(),
        }
    }

    /// Adds `Σ terms ≤ bound`, over distinct columns, and returns its number.
    pub fn add(&mut self, mut terms: Terms, bound: Option<Rational>, label: A) -> usize {
        terms.sort_by_key(|term| term.0);
        let is_upper = terms.first().is_none_or(|term| term.1.is_positive());
        if !is_upper {
            terms.iter_mut().for_each(|term| term.1 = -&term.1);
        }
        let var = match &terms[..] {
            [(column, factor)] if *factor == Rational::ONE => *column,
            _ => {
                let row = |terms: &Terms| self.lp.add_row(terms.iter().cloned(), Bounds::FREE);
                *self.forms.entry(terms).or_insert_with_key(row)
            }
        };
        if self.ends.len() <= var.index() {
            self.ends.resize_with(var.index() + 1, Default::default);
        }
        let number = self.all.len();
        let end = &mut self.ends[var.index()][usize::from(is_upper)];
        self.all.push(Inequality {
            var,
            is_upper,
            bound: None,
            label,
            older: end.newest.replace(number),
        });
        self.set(number, bound);
        number
    }

    pub fn label(&self, number: usize) -> &A {
        &self.all[number].label
    }

    pub fn bound(&self, number: usize) -> Option<&Rational> {
        self.all[number].bound.as_ref()
    }

    pub fn set(&mut self, number: usize, bound: Option<Rational>) {
        if self.all[number].bound == bound {
            return;
        }
        self.all[number].bound = bound;
        let Inequality { var, is_upper, .. } = self.all[number];
        let side = usize::from(is_upper);
        let End { newest, tightest } = self.ends[var.index()][side];
        // Only a change to the tightest inequality calls for a look at all the others.
        self.ends[var.index()][side].tightest = if tightest == Some(number) {
            self.tightest_of(iter::successors(newest, |&other| self.all[other].older))
        } else {
            self.tightest_of(tightest.into_iter().chain([number]))
        };
        let end = |is_upper| self.bound(self.tightest(var, is_upper)?);
        let (lower, upper) = (end(false).map(|bound| -bound), end(true).cloned());
        self.lp.set_bounds(var, Bounds { lower, upper });
    }

    fn tightest(&self, var: Var, is_upper: bool) -> Option<usize> {
        self.ends.get(var.index())?[usize::from(is_upper)].tightest
    }

    /// Of equally tight inequalities, the oldest.
    fn tightest_of(&self, numbers: impl Iterator<Item = usize>) -> Option<usize> {
        let in_force = numbers.filter_map(|number| Some((self.bound(number)?, number)));
        in_force.min().map(|(_, number)| number)
    }

    /// The inequality's form, over the LP's variables.
    pub fn form(&self, number: usize) -> (Var, Rational) {
        let Inequality { var, is_upper, .. } = self.all[number];
        (var, if is_upper { 1 } else { -1 }.into())
    }

    /// The value of the inequality's form in the last solution.
    pub fn value(&self, number: usize) -> Rational {
        let (var, sign) = self.form(number);
        self.lp.value(var) * sign
    }

    /// The inequalities whose bounds a ray or a dual solution uses, each with a positive multiplier.
    pub fn multipliers(&self, terms: Terms) -> Vec<(usize, Rational)> {
        let used = |(var, factor): (Var, Rational)| {
            Some((self.tightest(var, factor.is_positive())?, factor.abs()))
        };
        terms.into_iter().filter_map(used).collect()
    }

    /// The multipliers of inequalities that cannot all hold, if the back end gives any.
    pub fn conflict(&self, why: Infeasibility) -> Option<Vec<(usize, Rational)>> {
        Some(self.multipliers(match why {
            Infeasibility::Ray(ray) => ray,
            Infeasibility::CrossedBounds(var) => vec![(var, 1.into()), (var, (-1).into())],
            Infeasibility::Claimed => return None,
        }))
    }
}
