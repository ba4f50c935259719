//! Linear expressions, and chains of comparisons between them.

use super::Parser;
use super::spellings::mode_in_formula;
use crate::error::{ParseError, Parsed, quote};
use crate::lexer::{Token, TokenKind};
use modecheck_model::{Constraint, Measure, Objective, Rational, Relation};

/// The most factors in a term. A longer product could get round the limit on exponents.
const MAX_FACTORS: usize = 16;

/// The index that stands for `time` among the variables of an objective.
const TIME: usize = usize::MAX;

/// Whether the word `time` is the time since the start.
#[derive(Clone, Copy, PartialEq)]
enum Time {
    Known,
    Unknown,
}

#[derive(Default)]
struct Sum {
    terms: Vec<(usize, Rational)>,
    constant: Rational,
}

/// One link of a chain. `x < 1` is the negation of `x >= 1`.
pub(super) struct Comparison<'a> {
    pub constraint: Constraint,
    pub negated: bool,
    operator: Token<'a>,
}

/// The relation that an operator states, and whether it negates it.
fn relation(operator: TokenKind) -> Option<(Relation, bool)> {
    Some(match operator {
        TokenKind::AtMost => (Relation::AtMost, false),
        TokenKind::AtLeast => (Relation::AtLeast, false),
        TokenKind::Equal => (Relation::Equal, false),
        TokenKind::Above => (Relation::AtMost, true),
        TokenKind::Below => (Relation::AtLeast, true),
        TokenKind::Unequal => (Relation::Equal, true),
        _ => return None,
    })
}

/// Whether a name that comes before this token is part of a constraint.
pub(super) fn continues_constraint(kind: TokenKind) -> bool {
    relation(kind).is_some()
        || matches!(
            kind,
            TokenKind::Plus | TokenKind::Minus | TokenKind::Times | TokenKind::Slash
        )
}

/// Moves the variables to the left. `1 <= x` becomes `x >= 1`, and not `-x <= -1`.
fn compare(left: Sum, relation: Relation, right: &Sum) -> Constraint {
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

fn closed(link: Comparison<'_>) -> Parsed<Constraint> {
    if !link.negated {
        return Ok(link.constraint);
    }
    let advice = match link.operator.kind {
        TokenKind::Below => {
            "write `<=`, or put a strict constraint such as `(x < 1)` in the formula"
        }
        TokenKind::Above => {
            "write `>=`, or put a strict constraint such as `(x > 1)` in the formula"
        }
        _ => "put a constraint such as `(x != 1)` in the formula",
    };
    let operator = quote(link.operator.text);
    let cause = format!("zones are closed, so {operator} cannot stand in one; {advice}");
    Err(link.operator.error(cause))
}

impl<'a> Parser<'a> {
    /// Reads a chain that has no strict link, and appends its constraints.
    pub(super) fn closed_chain(&mut self, constraints: &mut Vec<Constraint>) -> Parsed<()> {
        self.chain(|link| closed(link).map(|constraint| constraints.push(constraint)))
    }

    /// Reads `a <= b <= …`, and hands each link to `visit`.
    pub(super) fn chain(
        &mut self,
        mut visit: impl FnMut(Comparison<'a>) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut left = self.sum(Time::Unknown)?;
        if relation(self.cursor.token.kind).is_none() {
            return Err(self.cursor.expected("`<=`, `>=` or `=`"));
        }
        while let Some((relation, negated)) = relation(self.cursor.token.kind) {
            let operator = self.cursor.advance();
            let right = self.sum(Time::Unknown)?;
            // Without this check, `0 <= 1,5*x <= 3` would be read as two constraints.
            if self.cursor.at_tight_comma() && left.terms.is_empty() && right.terms.is_empty() {
                return Err(self.cursor.expected("a variable in this constraint"));
            }
            visit(Comparison {
                constraint: compare(left, relation, &right),
                negated,
                operator,
            })?;
            left = right;
        }
        Ok(())
    }

    /// Reads `minimize MEASURE EXPR`, if that comes next.
    pub(super) fn objective(&mut self) -> Parsed<Option<Objective>> {
        if !self.cursor.eat_word("minimize") {
            let token = self.cursor.token;
            let cause = match token.text {
                _ if self.cursor.starts_line() => return Ok(None),
                "maximize" | "maximise" => "there is only `minimize`; change the expression's sign",
                "minimise" | "Minimize" | "min" => "this is written `minimize`",
                _ => return Ok(None),
            };
            return Err(token.error(cause));
        }
        let mut measures = [Measure::Total, Measure::Average, Measure::Peak].into_iter();
        let Some(measure) = measures.find(|it| self.cursor.eat_word(&it.to_string())) else {
            return Err(self.cursor.expected("`total`, `average` or `peak`"));
        };
        let mut sum = self.sum(Time::Known)?;
        let times = sum.terms.extract_if(.., |term| term.0 == TIME);
        let time = times.map(|term| term.1).sum();
        let mut objective = Objective::new(measure, sum.terms.into());
        (objective.time, objective.constant) = (time, sum.constant);
        Ok(Some(objective))
    }

    fn sum(&mut self, time: Time) -> Parsed<Sum> {
        let mut sum = Sum::default();
        loop {
            match self.term(time)? {
                (Some(var), factor) => sum.terms.push((var, factor)),
                (None, constant) => sum.constant += &constant,
            }
            if !self.cursor.at(TokenKind::Plus) && !self.cursor.at(TokenKind::Minus) {
                return Ok(sum);
            }
        }
    }

    /// A product of numbers and at most one variable.
    fn term(&mut self, time: Time) -> Parsed<(Option<usize>, Rational)> {
        let (mut var, mut product) = (None, Rational::ONE);
        let mut dividing = false;
        for _ in 0..MAX_FACTORS {
            product = match dividing {
                true => self.cursor.divide(product)?,
                false if self.cursor.signs() => -self.factor(&mut var, product, time)?,
                false => self.factor(&mut var, product, time)?,
            };
            dividing = self.cursor.at(TokenKind::Slash);
            if !dividing && !self.cursor.eat(TokenKind::Times) {
                return Ok((var, product));
            }
        }
        let cause = format!("the term is past the limit of {MAX_FACTORS} factors");
        Err(ParseError::past_limit(self.cursor.token.offset, cause))
    }

    fn factor(
        &mut self,
        var: &mut Option<usize>,
        product: Rational,
        time: Time,
    ) -> Parsed<Rational> {
        if self.cursor.at(TokenKind::Number) {
            let number = self.cursor.number("a number")?;
            if self.at_variable() {
                return Err(self.cursor.expected("`*` between a number and a variable"));
            }
            return Ok(product * number);
        }
        if self.cursor.at(TokenKind::Open) {
            let cause = "a linear expression has no parentheses; multiply them out";
            return Err(self.cursor.token.error(cause));
        }
        let is_time = time == Time::Known && self.cursor.token.is_word("time");
        let name = self.name("a number or a variable")?;
        let named = match is_time {
            false if self.is_only_a_mode(&name) => return Err(mode_in_formula(&name)),
            false => self.variable(&name, if time == Time::Known { &["time"] } else { &[] })?,
            true if self.vars.get("time").is_none() => TIME,
            true => {
                let cause = "could be the time or the variable of that name; write `\"time\"` for \
                             the variable, or rename it";
                return Err(name.error(cause));
            }
        };
        if var.replace(named).is_some() {
            return Err(name.error("multiplies another variable, and constraints must be linear"));
        }
        Ok(product)
    }

    fn at_variable(&self) -> bool {
        self.cursor.at(TokenKind::Word)
            && !self.at_reserved_word()
            && self.vars.get(self.cursor.token.text).is_some()
    }
}
