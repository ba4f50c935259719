//! The columns of an LP file, with their bounds and types.

use modecheck_model::Rational;
use modecheck_model::linear_program::{Bounds, Column, ColumnId};

use super::reader::{Ambiguity, LpReader};
use super::rows::{Ends, left_side};
use super::scanner::{Scanner, Word};
use super::section::Section;
use crate::error::{ParseError, Parsed, quote};
use crate::warning::Warnings;

/// A column, as far as the file has described it.
#[derive(Default)]
pub(super) struct LpColumn<'a> {
    name: &'a str,
    /// Where the last sum that holds it starts.
    pub last_sum: Option<usize>,
    ends: Ends,
    /// Where its latest bound stands.
    bound_at: usize,
    /// Where it stands under `Integers`.
    integer_at: Option<usize>,
    is_integer: bool,
    is_binary: bool,
    is_semi_continuous: bool,
}

impl LpColumn<'_> {
    fn finish(self, warnings: &mut Warnings<Ambiguity>) -> Column {
        let name = || quote(self.name);
        match (&self.ends, self.integer_at) {
            ([None, Some(Some(upper))], _) if upper.is_negative() => {
                warnings.add(Ambiguity::NegativeUpperBound, self.bound_at, || {
                    format!(
                        "{} has a negative upper bound and no lower one, which stays 0, as in CPLEX, \
                         Gurobi and HiGHS, so that the bounds cross; QSopt_ex reads minus infinity, \
                         for which write `-inf <=` before it",
                        name()
                    )
                });
            }
            ([_, None], Some(offset)) if !self.is_binary => {
                warnings.add(Ambiguity::IntegerWithoutUpperBound, offset, || {
                    format!(
                        "{} is read with no upper bound, as in Gurobi and CLP; under this keyword \
                         CPLEX gives it the upper bound 1; write `Generals` or `Binaries` to say which",
                        name()
                    )
                });
            }
            _ => {}
        }
        let [lower, upper] = self.ends.clone();
        let mut bounds = Bounds::new(lower.unwrap_or(Some(Rational::ZERO)), upper.flatten());
        if self.is_binary {
            let lower = bounds.lower.unwrap_or_default().max(Rational::ZERO);
            let upper = bounds.upper.unwrap_or(Rational::ONE).min(Rational::ONE);
            bounds = Bounds::between(lower, upper);
            if self
                .ends
                .iter()
                .zip([0, 1])
                .any(|(end, usual)| matches!(end, Some(it) if *it != Some(usual.into())))
            {
                warnings.add(Ambiguity::BinaryWithBounds, self.bound_at, || {
                    format!("{} is binary and has other bounds, and both hold, as in CPLEX and Gurobi; GLPK lets the bounds replace 0 and 1", name())
                });
            }
        }
        Column {
            name: self.name.into(),
            bounds,
            is_integer: self.is_integer,
            is_semi_continuous: self.is_semi_continuous,
        }
    }
}

impl<'a> LpReader<'a> {
    pub fn column_name(&mut self) -> Parsed<Word<'a>> {
        self.scanner
            .name()
            .ok_or_else(|| self.scanner.expected("a column's name"))
    }

    /// The column of this name. Its first use declares it.
    pub fn column(&mut self, name: Word<'a>) -> Parsed<ColumnId> {
        if let Some(column) = self.column_ids.get(name.text) {
            return Ok(*column);
        }
        let is_bracketed_name = name.text.ends_with(')') && !name.text.contains(['+', '-']);
        let fault = if name.is_infinity() || name.is("nan") {
            "is neither a finite number nor a column's name"
        } else if name.text.starts_with('(') && !is_bracketed_name {
            "starts with a parenthesis, but this format does not group terms; multiply them out"
        } else if name.text.ends_with(';') {
            "ends in `;`, as a statement of lp_solve's LP format does; CPLEX's has none"
        } else {
            let column = self.columns.push(LpColumn {
                name: name.text,
                ..LpColumn::default()
            });
            self.column_ids.insert(name.text, column);
            return Ok(column);
        };
        Err(ParseError::invalid(
            name.offset,
            format!("{} {fault}", quote(name.text)),
        ))
    }

    /// The column that a bound or a type is given for. A new name here may be a misspelling.
    fn described_column(&mut self, name: Word<'a>) -> Parsed<ColumnId> {
        if !self.column_ids.contains_key(name.text) {
            self.warnings.add(Ambiguity::UnusedColumn, name.offset, || {
                format!(
                    "{} is in no row and not in the objective, and is read as a new column, as in \
                     HiGHS and Gurobi; CPLEX and SoPlex leave it out",
                    quote(name.text)
                )
            });
        }
        self.column(name)
    }

    /// Reads `x free`, or a column with a side before it, after it, or both.
    pub fn bound(&mut self) -> Parsed<()> {
        let left = left_side(&mut self.scanner);
        let name = self.column_name()?;
        let right = self.right_side()?;
        let ends = match left.or(right) {
            Some(_) => self.ends(left, right)?,
            None if self.scanner.keyword("free") => [Some(None), Some(None)],
            None => return Err(self.scanner.expected("`<=`, `>=`, `=` or `free`")),
        };
        // Otherwise `x <= 2 y` would run into the next line.
        let is_bound = |it: &mut Scanner<'a>| {
            left_side(it).is_some() || it.name().is_some() && !it.starts_line
        };
        if !(self.scanner.starts_line || self.scanner.peek(is_bound) || self.sees_heading()) {
            return Err(self.scanner.expected("the end of the line after a bound"));
        }
        let column = self.described_column(name)?;
        let column = &mut self.columns[column];
        let mut is_replaced = false;
        for (end, given) in column.ends.iter_mut().zip(ends).filter(|it| it.1.is_some()) {
            is_replaced |= end.is_some() && *end != given;
            *end = given;
        }
        column.bound_at = name.offset;
        if is_replaced {
            self.warnings.add(Ambiguity::SecondBound, name.offset, || {
                format!(
                    "{} has a bound on this end already, and this one replaces it, as in CPLEX, \
                     Gurobi and HiGHS; QSopt_ex keeps the first",
                    quote(name.text)
                )
            });
        }
        Ok(())
    }

    /// Reads one name in a section that lists the columns of a type.
    pub fn column_type(&mut self, section: Section) -> Parsed<()> {
        let name = self.column_name()?;
        let column = self.described_column(name)?;
        let column = &mut self.columns[column];
        column.is_semi_continuous |= section == Section::SemiContinuous;
        column.is_integer |= section != Section::SemiContinuous;
        column.is_binary |= section == Section::Binaries;
        if section == Section::Integers {
            column.integer_at = Some(name.offset);
        }
        Ok(())
    }

    pub fn finish_columns(&mut self) {
        let columns = std::mem::take(&mut self.columns).into_iter();
        self.program.columns = columns.map(|it| it.finish(&mut self.warnings)).collect();
    }
}
