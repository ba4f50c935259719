//! Sums of terms, in the objective and in rows.

use modecheck_model::{Rational, Vector};

use super::reader::{Ambiguity, LpReader};
use super::scanner::{Scanner, Word};
use crate::error::{ParseError, Parsed, quote};

/// Adding up fractions takes more than linear time, so one sum may repeat only so many terms.
const MAX_REPEATS: usize = 10_000;

#[derive(Default)]
pub(super) struct Expression {
    pub terms: Vector,
    pub constant: Rational,
    /// Where a quadratic part starts. Its terms are not kept.
    pub quadratic_at: Option<usize>,
}

impl<'a> LpReader<'a> {
    /// Reads terms for as long as signs join them. There may be none.
    pub fn expression(&mut self) -> Parsed<Expression> {
        let (start, mut sum) = (self.scanner.offset, Expression::default());
        if self.scanner.starts_line && self.sees_heading()
            || self.scanner.peek(Scanner::relation).is_some()
        {
            return Ok(sum);
        }
        let (mut terms, mut repeats) = (Vec::new(), 0);
        let mut sign = self.scanner.signs().or(Some(false));
        while let Some(is_negative) = sign {
            let offset = self.scanner.offset;
            if self.scanner.eat("[") {
                self.quadratic_part()?;
                sum.quadratic_at.get_or_insert(offset);
            } else {
                match self.term(is_negative)? {
                    (factor, Some(name)) => {
                        let column = self.column(name)?;
                        if self.columns[column].last_sum.replace(start) == Some(start) {
                            self.warn_of_repeat(name);
                            repeats += 1;
                        }
                        terms.push((column.index(), factor));
                    }
                    (constant, None) => {
                        (sum.constant, repeats) = (sum.constant + constant, repeats + 1)
                    }
                }
                self.refuse_product()?;
            }
            if repeats > MAX_REPEATS {
                let cause = format!(
                    "this sum is past the limit of {MAX_REPEATS} constants and repeated columns"
                );
                return Err(ParseError::past_limit(offset, cause));
            }
            sign = self.scanner.signs();
        }
        sum.terms = terms.into();
        Ok(sum)
    }

    /// A number, a column, or both.
    fn term(&mut self, is_negative: bool) -> Parsed<(Rational, Option<Word<'a>>)> {
        let Some(number) = self.scanner.number() else {
            let name = self.column_name()?;
            return Ok((Rational::from(if is_negative { -1 } else { 1 }), Some(name)));
        };
        let is_constant = self.scanner.starts_line && self.sees_heading();
        let name = if is_constant {
            None
        } else {
            self.scanner.name()
        };
        Ok((self.number(number, is_negative)?, name))
    }

    fn refuse_product(&self) -> Parsed<()> {
        if self.scanner.sees("*") || self.scanner.sees("^") {
            let cause = "`*` and `^` may stand only in a quadratic part, between `[` and `]`; write a linear term as `3 x`";
            return Err(ParseError::invalid(self.scanner.offset, cause));
        }
        Ok(())
    }

    /// Checks the shape of what follows `[`, such as `x ^ 2 - 3 x * y ] / 2`, and declares its columns.
    fn quadratic_part(&mut self) -> Parsed<()> {
        self.scanner.signs();
        while !self.scanner.eat("]") {
            if let Some(factor) = self.scanner.number() {
                self.number(factor, false)?;
            }
            self.column_name().and_then(|name| self.column(name))?;
            if self.scanner.eat("*") {
                self.column_name().and_then(|name| self.column(name))?;
            } else if !self.eat_two_after("^") {
                return Err(self.scanner.expected("`^ 2`, or `*` and a column"));
            }
            if self.scanner.signs().is_none() && !self.scanner.sees("]") {
                return Err(self.scanner.expected("`+`, `-` or `]`"));
            }
        }
        self.eat_two_after("/");
        Ok(())
    }

    fn eat_two_after(&mut self, symbol: &str) -> bool {
        let two =
            |it: &mut Scanner<'a>| it.eat(symbol).then(|| it.number())?.filter(|it| it.is("2"));
        self.scanner.attempt(two).is_some()
    }

    fn warn_of_repeat(&mut self, name: Word<'a>) {
        self.warnings.add(Ambiguity::RepeatedColumn, name.offset, || {
            format!(
                "{} comes twice in this sum, and its coefficients are added up, as in CPLEX and \
                 Gurobi; in the objective, HiGHS and SoPlex keep only one",
                quote(name.text)
            )
        });
    }
}
