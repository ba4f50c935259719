//! The data lines of an MPS file: rows, coefficients, right-hand sides and ranges.

use super::bounds::MpsColumn;
use super::header::Section;
use super::reader::{Ambiguity, MpsReader};
use super::rows::{MpsNumber, MpsRow};
use crate::error::{ParseError, Parsed, quote};
use modecheck_model::Relation;
use modecheck_model::linear_program::{ColumnId, LpRowId};

impl<'a> MpsReader<'a> {
    pub fn data(&mut self, line: &str, fields: &[&'a str]) -> Parsed<()> {
        let shape = match (self.section, fields) {
            // The line is only a comment.
            (_, []) => return Ok(()),
            (Section::Rows | Section::UserCuts, &[kind, name]) => return self.row(kind, name),
            (Section::Rows | Section::UserCuts, _) => "a row's type and name",
            (Section::Columns, &[_, marker, .., kind] | &[_, _, marker, .., kind])
                if self.is_marker(marker) =>
            {
                return self.marker(kind);
            }
            (Section::Columns, [column, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                return self.coefficients(column, pairs);
            }
            (Section::Columns, _) => "a column's name, and once or twice a row and a value",
            (Section::Rhs | Section::Ranges, [set, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                return self.sides(set, pairs);
            }
            (Section::Rhs | Section::Ranges, _) => {
                "a set's name, and once or twice a row and a value"
            }
            (Section::Bounds, &[kind, set, column, ref value @ ..])
                if value.len() < 2 && !column.is_empty() =>
            {
                return self.bound(kind, set, column, value.first().copied());
            }
            (Section::Bounds, _) => "a bound's type, a set's name, a column and a value",
            _ => "a section such as `ROWS`",
        };
        Err(self.error(line, format!("expected {shape} on this line")))
    }

    fn row(&mut self, kind: &str, name: &'a str) -> Parsed<()> {
        let mut relation = match kind {
            "N" | "n" => None,
            "L" | "l" => Some(Relation::AtMost),
            "G" | "g" => Some(Relation::AtLeast),
            "E" | "e" => Some(Relation::Equal),
            _ => {
                let cause = format!("unknown row type {}; write N, L, G or E", quote(kind));
                return Err(self.error(kind, cause));
            }
        };
        self.row_names.declare(&self.name(name))?;
        let is_cut = self.section == Section::UserCuts && relation.take().is_some();
        if is_cut {
            self.warn(Ambiguity::UserCut, name, || {
                format!(
                    "the user cut {} is left out, as in SCIP, where a solution need not meet it; \
                     to make it a constraint, move it to `ROWS`",
                    quote(name)
                )
            });
        }
        self.rows.push(MpsRow {
            name: name.into(),
            relation,
            is_cut,
            terms: Vec::new(),
            side: None,
            range: None,
        });
        Ok(())
    }

    fn is_marker(&self, field: &str) -> bool {
        field.trim_matches(|c: char| !c.is_ascii_alphanumeric()) == "MARKER"
            && self.row_names.get(field).is_none()
    }

    fn marker(&mut self, kind: &str) -> Parsed<()> {
        self.in_integers = kind.contains("INTORG");
        if !self.in_integers && !kind.contains("INTEND") {
            let cause = format!(
                "the marker {} is not supported in a linear program",
                quote(kind)
            );
            return Err(ParseError::refused(self.offset(kind), cause));
        }
        self.has_marker = true;
        Ok(())
    }

    pub fn add_column(&mut self, name: &'a str, is_marked: bool) -> Parsed<ColumnId> {
        self.columns.push(MpsColumn::new(name, is_marked));
        self.column_names.declare(&self.name(name))
    }

    fn coefficients(&mut self, name: &'a str, pairs: &[&'a str]) -> Parsed<()> {
        let same = self
            .last_column
            .filter(|&last| self.columns[last].name() == name);
        let column = match same.or_else(|| self.column_names.get(name)) {
            Some(column) if same.is_some() => column,
            Some(column) => {
                self.entries.get_or_insert_with(|| {
                    let rows = self.rows.iter_enumerated();
                    rows.flat_map(|(at, row)| row.terms.iter().map(move |term| (at, term.0)))
                        .collect()
                });
                self.warn(Ambiguity::SplitColumn, name, || {
                    format!(
                        "{} comes again after another column, and is read as the same one, as in \
                         OR-Tools; HiGHS makes it a second column",
                        quote(name)
                    )
                });
                column
            }
            None if name.is_empty() => self
                .last_column
                .ok_or_else(|| self.error(name, "the column has no name"))?,
            None => self.add_column(name, self.in_integers)?,
        };
        self.last_column = Some(column);
        for &[name, field] in pairs.as_chunks().0 {
            let name = self.name(name);
            let row = self.row_names.find(&name)?;
            let is_repeated = match &mut self.entries {
                Some(entries) => !entries.insert((row, column.index())),
                None => self.rows[row]
                    .terms
                    .last()
                    .is_some_and(|term| term.0 == column.index()),
            };
            if is_repeated {
                return Err(name.error(
                    "is given a coefficient twice in this column; write one, since HiGHS keeps \
                     the first and SCIP adds them up",
                ));
            }
            let value = self.value(field)?.finite();
            let value = value.ok_or_else(|| self.error(field, "a coefficient must be finite"))?;
            self.rows[row].terms.push((column.index(), value));
        }
        Ok(())
    }

    /// A line of `RHS` or of `RANGES`.
    fn sides(&mut self, set: &'a str, pairs: &[&'a str]) -> Parsed<()> {
        let is_read = self.is_first_set(set)?;
        for &[name, field] in pairs.as_chunks().0 {
            let (index, value) = (self.row_names.find(&self.name(name))?, self.value(field)?);
            if !is_read {
                continue;
            }
            let row = &self.rows[index];
            if row.relation.is_some() {
                self.warn_if_huge(field, &value);
            } else if self.section == Section::Ranges && !row.is_cut {
                self.warn(Ambiguity::RangeOnFreeRow, name, || {
                    format!(
                        "the range of the `N` row {} is left out, as in HiGHS, SCIP and GLPK; \
                         OR-Tools makes a constraint of it",
                        quote(name)
                    )
                });
            }
            self.set_side(index, value)
                .map_err(|predicate| self.name(name).error(predicate))?;
        }
        Ok(())
    }

    /// Gives a row its right-hand side or its range, or says what is wrong with the row.
    fn set_side(&mut self, row: LpRowId, value: MpsNumber) -> Result<(), &'static str> {
        let row = &mut self.rows[row];
        let slot = match (self.section, row.relation, &value) {
            (Section::Ranges, ..) => &mut row.range,
            (_, None, _)
            | (.., MpsNumber::Finite(_))
            | (_, Some(Relation::AtMost), MpsNumber::Infinity)
            | (_, Some(Relation::AtLeast), MpsNumber::MinusInfinity) => &mut row.side,
            _ => return Err("cannot reach an infinite right-hand side; check its sign"),
        };
        if slot.as_ref().is_some_and(|earlier| *earlier != value) {
            return Err("is given a value twice in this section; keep one");
        }
        *slot = Some(value);
        Ok(())
    }
}
