//! The values of expressions, and the constraints of chains.

use super::{Elaborator, size};
use crate::error::{ParseError, Parsed};
use crate::mms::constants::Value;
use crate::mms::syntax::{Chain, Each, Expr, ExprKind, Link, Literal, Reference};
use modecheck_model::{Constraint, Rational, Relation};

/// The index that stands for `time` among the variables of an objective.
pub(super) const TIME: usize = usize::MAX;

/// What the names in an expression stand for, besides constants.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Over {
    /// Nothing. An error says that this was wanted.
    Constants(&'static str),
    Variables,
    VariablesAndTime,
    Modes,
}

type Terms = Vec<(usize, Rational)>;

/// A linear expression. An index may occur in several terms, and a factor may be 0.
pub(super) struct Linear {
    pub terms: Terms,
    pub constant: Rational,
}

/// Moves the variables to the left. `1 <= x` becomes `x >= 1`, and not `-x <= -1`.
pub(super) fn compare(left: Linear, relation: Relation, right: &Linear) -> Constraint {
    if left.terms.is_empty() && !right.terms.is_empty() {
        let turned = match relation {
            Relation::AtMost => Relation::AtLeast,
            Relation::AtLeast => Relation::AtMost,
            Relation::Equal => Relation::Equal,
        };
        let bound = left.constant - &right.constant;
        return Constraint::new(right.terms.clone().into(), turned, bound);
    }
    let mut terms = left.terms;
    terms.extend(right.terms.iter().map(|(var, factor)| (*var, -factor)));
    Constraint::new(terms.into(), relation, &right.constant - left.constant)
}

fn not_linear(factor: &Expr<'_>, over: Over) -> Box<ParseError> {
    let predicate = match over {
        Over::Modes => "multiplies another mode, and limits must be linear",
        _ => "multiplies another variable, and constraints must be linear",
    };
    match &factor.kind {
        ExprKind::Name(it) if it.suffix.is_none() => it.name.error(predicate),
        ExprKind::Scaled(_, word, offset) => Reference::word(word, *offset).name.error(predicate),
        _ => ParseError::invalid(factor.offset, format!("this {predicate}")),
    }
}

impl Elaborator<'_> {
    /// The value of an expression that may have no variable, and that an error calls `wanted`.
    pub(super) fn constant(&mut self, expr: &Expr<'_>, wanted: &'static str) -> Parsed<Rational> {
        self.add(expr, Over::Constants(wanted), &mut Vec::new())
    }

    pub(super) fn linear(&mut self, expr: &Expr<'_>, over: Over) -> Parsed<Linear> {
        let mut terms = Vec::new();
        let constant = self.add(expr, over, &mut terms)?;
        self.size.spend(size::TERM * terms.len() as u64)?;
        Ok(Linear { terms, constant })
    }

    /// Hands each link of a chain to `visit`, with its constraint.
    pub(super) fn chain(
        &mut self,
        chain: &Chain<'_>,
        over: Over,
        mut visit: impl FnMut(&mut Self, &Link<'_>, Constraint),
    ) -> Parsed<()> {
        let mut left = self.linear(&chain.first, over)?;
        for link in &chain.links {
            let right = self.linear(&link.right, over)?;
            self.size.spend(size::NODE)?;
            visit(self, link, compare(left, link.relation, &right));
            left = right;
        }
        Ok(())
    }

    pub fn value(&mut self, literal: &Literal<'_>) -> Parsed<Value> {
        let entries = match literal {
            Literal::Number(expr) => return self.constant(expr, "a number").map(Value::Number),
            Literal::List(entries) => entries,
        };
        let mut list = Vec::new();
        for Each { item, fors } in entries {
            self.each(fors, size::TERM + 1, |this| {
                list.push(this.value(item)?);
                this.size.spend(size::TERM)
            })?;
        }
        Ok(Value::List(list))
    }

    /// Appends the terms of an expression, and returns its constant.
    fn add(&mut self, expr: &Expr<'_>, over: Over, terms: &mut Terms) -> Parsed<Rational> {
        self.size.spend(1)?;
        let first = terms.len();
        let mut constant = match &expr.kind {
            ExprKind::Number(number) => number.clone(),
            ExprKind::Name(name) => self.add_named(&Rational::ONE, name, over, terms)?,
            ExprKind::Scaled(factor, word, offset) => {
                self.size.number(factor, expr.offset)?;
                self.add_named(factor, &Reference::word(word, *offset), over, terms)?
            }
            ExprKind::Running(offset) => {
                let binding = self.indices.iter().rfind(|it| it.offset == *offset);
                binding.expect("a head is within its ranges").value.into()
            }
            ExprKind::Group(inner) => {
                self.size.is_computing = true;
                self.add(inner, over, terms)?
            }
            ExprKind::Sum(parts) => {
                let mut sum = Rational::ZERO;
                for part in parts {
                    self.add_to(&mut sum, part, over, terms)?;
                }
                sum
            }
            ExprKind::Product(factors) => self.product(factors, over, terms)?,
            ExprKind::Total(total) => self.total(total, over, terms)?,
        };
        if expr.is_negated {
            constant.negate();
            terms[first..].iter_mut().for_each(|term| term.1.negate());
            self.size.spend((terms.len() - first) as u64 / 8)?;
        }
        self.size.number(&constant, expr.offset)?;
        Ok(constant)
    }

    fn add_named(
        &mut self,
        factor: &Rational,
        name: &Reference<'_>,
        over: Over,
        terms: &mut Terms,
    ) -> Parsed<Rational> {
        if let Some(number) = self.constant_named(name, over)? {
            return Ok(number * factor);
        }
        terms.push((self.term_named(name, over)?, factor.clone()));
        Ok(Rational::ZERO)
    }

    fn add_to(
        &mut self,
        sum: &mut Rational,
        part: &Expr<'_>,
        over: Over,
        terms: &mut Terms,
    ) -> Parsed<()> {
        let constant = self.add(part, over, terms)?;
        if constant.is_zero() {
            return Ok(());
        }
        *sum += &constant;
        self.size.number(sum, part.offset)
    }

    fn total(
        &mut self,
        total: &Each<'_, Expr<'_>>,
        over: Over,
        terms: &mut Terms,
    ) -> Parsed<Rational> {
        let (mut sum, mut own) = (Rational::ZERO, Vec::new());
        self.each(&total.fors, 1, |this| {
            let before = own.len();
            this.add_to(&mut sum, &total.item, over, &mut own)?;
            this.size.spend(size::TERM * (own.len() - before) as u64)
        })?;
        // Like terms are added up here, where the growth of their factor is counted.
        own.sort_by_key(|term| term.0);
        let first = terms.len();
        for (index, factor) in own {
            match terms[first..].last_mut().filter(|last| last.0 == index) {
                Some(last) => {
                    last.1 += &factor;
                    self.size.number(&last.1, total.item.offset)?;
                }
                None => terms.push((index, factor)),
            }
        }
        Ok(sum)
    }

    fn product(&mut self, factors: &[Expr<'_>], over: Over, terms: &mut Terms) -> Parsed<Rational> {
        // The constant of the one factor that has terms, and the product of the others.
        let (mut of_linear, mut scale) = (None, Rational::ONE);
        let first = terms.len();
        for factor in factors {
            let before = terms.len();
            if factor.is_divisor {
                let divisor = self.constant(factor, "a number to divide by")?;
                if divisor.is_zero() {
                    return Err(ParseError::invalid(factor.offset, "division by zero"));
                }
                scale /= divisor;
            } else {
                let constant = self.add(factor, over, terms)?;
                if terms.len() == before {
                    scale.multiply_by(&constant);
                } else if of_linear.replace(constant).is_some() {
                    return Err(not_linear(factor, over));
                }
            }
            self.size.number(&scale, factor.offset)?;
        }
        self.size.spend((terms.len() - first) as u64)?;
        for (_, factor) in &mut terms[first..] {
            factor.multiply_by(&scale);
            self.size.number(factor, factors[0].offset)?;
        }
        Ok(match of_linear {
            Some(constant) => constant * scale,
            None => scale,
        })
    }
}
