//! Sums of products that take no gcd of a long numerator.

use std::sync::Arc;

use rug::{Assign, Complete};

use super::Form::{Reduced, Shared};
use super::Fraction;
use crate::Repr::{Big, Small};
use crate::{Integer, Rational};

/// Beyond this many denominators, looking for a term's own takes longer than it saves.
const MOST_GROUPS: usize = 16;

/// A sum of fractions times rationals. The terms over one denominator are added up as integers.
#[derive(Default)]
pub struct FractionSum {
    short: Rational,
    /// The first long term in lowest terms, with its short factor. If it stays the only long one, as
    /// along a chain of equations, the sum can be in lowest terms too, for no long gcd.
    lone: Option<(Rational, Rational)>,
    groups: Vec<Group>,
}

/// `top / (bottom · scale)`. The scale is a multiple of the denominators of the terms' factors.
struct Group {
    top: Integer,
    bottom: Arc<Integer>,
    scale: Integer,
}

impl Fraction {
    /// The sum of the products.
    pub fn dot<'a>(terms: impl IntoIterator<Item = (&'a Rational, &'a Self)>) -> Self {
        let mut sum = FractionSum::default();
        for (factor, value) in terms {
            sum.add_product(factor, value);
        }
        sum.total()
    }
}

impl FractionSum {
    /// Adds `factor · value`.
    #[inline]
    pub fn add_product(&mut self, factor: &Rational, value: &Fraction) {
        match &value.0 {
            _ if value.is_zero() || factor.is_zero() => {}
            Reduced(value @ Rational(Small(..))) => {
                self.short.add_product(factor, value);
                if matches!(self.short.0, Big(_)) {
                    self.spill();
                }
            }
            Reduced(value) if self.lone.is_none() && matches!(factor.0, Small(..)) => {
                self.lone = Some((factor.clone(), value.clone()));
            }
            Reduced(value) => self.add_to_group(factor, value),
            Shared(top, bottom) => {
                let place = self.place_of(
                    |it| Arc::ptr_eq(it, bottom) || it == bottom,
                    || bottom.clone(),
                );
                self.groups[place].add_product(factor, top);
            }
        }
    }

    fn add_to_group(&mut self, factor: &Rational, value: &Rational) {
        let Big(value) = &value.0 else {
            unreachable!("short values have a sum of their own")
        };
        let place = self.place_of(|it| **it == *value.denom(), || value.denom().clone().into());
        self.groups[place].add_product(factor, value.numer());
    }

    #[cold]
    fn spill(&mut self) {
        let long = std::mem::take(&mut self.short).into();
        self.add_product(&Rational::ONE, &long);
    }

    fn place_of(
        &mut self,
        is_it: impl Fn(&Arc<Integer>) -> bool,
        bottom: impl FnOnce() -> Arc<Integer>,
    ) -> usize {
        if let Some(place) = self.groups.iter().position(|group| is_it(&group.bottom)) {
            return place;
        }
        if self.groups.len() == MOST_GROUPS
            && let (Some(last), Some(before)) = (self.groups.pop(), self.groups.last_mut())
        {
            before.absorb(last);
        }
        let (top, bottom, scale) = (Integer::new(), bottom(), Integer::from(1));
        self.groups.push(Group { top, bottom, scale });
        self.groups.len() - 1
    }

    /// The sum.
    pub fn total(mut self) -> Fraction {
        match self.lone.take() {
            Some((factor, value)) if self.groups.is_empty() => {
                return (value * factor + self.short).into();
            }
            Some((factor, value)) => self.add_to_group(&factor, &value),
            None => {}
        }
        self.groups.retain(|group| !group.top.is_zero());
        let Some(mut all) = self.groups.pop() else {
            return self.short.into();
        };
        self.groups.into_iter().for_each(|group| all.absorb(group));
        if !self.short.is_zero() {
            all.add_product(&self.short, &all.bottom.clone());
        }
        Fraction::with_scale(all.top, all.bottom, all.scale)
    }
}

impl Group {
    /// Adds `factor · top / self.bottom`.
    fn add_product(&mut self, factor: &Rational, top: &Integer) {
        if let (Small(above, below), Some(scale)) = (&factor.0, self.scale.to_i64())
            && scale % below.get() as i64 == 0
            && let Some(multiple) = above.checked_mul(scale / below.get() as i64)
        {
            self.top += top * multiple;
        } else {
            let multiple = self.widen(&factor.denominator()) * factor.numerator();
            self.top += top * &multiple;
        }
    }

    /// Makes the scale a multiple of `divisor`, and returns the quotient.
    fn widen(&mut self, divisor: &Integer) -> Integer {
        let common = self.scale.gcd_ref(divisor).complete();
        let quotient = self.scale.div_exact_ref(&common).complete();
        if common != *divisor {
            let missing = divisor.div_exact_ref(&common).complete();
            self.top *= &missing;
            self.scale *= missing;
        }
        quotient
    }

    /// Adds another group. A gcd is quick when, as is usual here, it is nearly all of both numbers.
    fn absorb(&mut self, mut other: Self) {
        let mut common = self.bottom.gcd_ref(&other.bottom).complete();
        if common != *self.bottom {
            other.top *= self.bottom.div_exact_ref(&common).complete();
        }
        if common != *other.bottom {
            let missing = other.bottom.div_exact_ref(&common).complete();
            self.top *= &missing;
            if common == *self.bottom {
                self.bottom = other.bottom;
            } else {
                common.assign(&missing * &*self.bottom);
                self.bottom = Arc::new(common);
            }
        }
        let multiple = self.widen(&other.scale);
        self.top += &other.top * &multiple;
    }
}
