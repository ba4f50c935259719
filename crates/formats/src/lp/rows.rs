//! The constraints of an LP file, and the sides that they share with bounds.

use modecheck_model::linear_program::{Bounds, RangedRow};
use modecheck_model::{FreshNames, Rational, Relation};
use rustc_hash::FxHashSet;

use super::reader::{Ambiguity, LpReader, refusal};
use super::scanner::{Scanner, Signed, Word};
use crate::error::{ParseError, Parsed, quote};

/// The lower and the upper end, each where a statement gives it. `Some(None)` is an infinite one.
pub(super) type Ends = [Option<Option<Rational>>; 2];

/// A relation and the number after it, as in `<= 5`.
pub(super) type Side<'a> = (Relation, Signed<'a>);

impl<'a> LpReader<'a> {
    pub fn row(&mut self) -> Parsed<()> {
        let (label, row) = self.labelled_row()?;
        self.labels.push(label);
        self.program.rows.push(row);
        Ok(())
    }

    pub fn user_cut(&mut self) -> Parsed<()> {
        self.warnings
            .add(Ambiguity::UserCut, self.scanner.offset, || {
                "this user cut is left out, as in CPLEX; Gurobi and CLP make a constraint of it"
                    .into()
            });
        self.labelled_row().map(drop)
    }

    fn labelled_row(&mut self) -> Parsed<(Option<Word<'a>>, RangedRow)> {
        let label = self.scanner.label();
        // MOSEK marks a range with a second colon.
        let is_marked = label.is_some() && self.scanner.eat(":");
        let set_type = if is_marked {
            label
        } else {
            self.scanner.peek(Scanner::label)
        };
        let (start, left) = (self.scanner.offset, self.range_start());
        if let (Some(word), None) = (set_type.filter(|it| it.is("s1") || it.is("s2")), left) {
            return Err(refusal(word.offset, "special ordered sets (SOS)"));
        }
        let sum = self.expression()?;
        if let Some(offset) = sum.quadratic_at {
            return Err(refusal(offset, "quadratic constraints"));
        }
        let right = self
            .right_side()?
            .ok_or_else(|| self.scanner.expected("`+`, `-`, `<=`, `>=` or `=`"))?;
        if ["->", "<-"].iter().any(|arrow| self.scanner.sees(arrow)) {
            return Err(refusal(start, "indicator constraints"));
        }
        // Otherwise the `y` of `x >= 2 y` would start the next row.
        if !ends_row(self.scanner) && !self.sees_heading() {
            return Err(self
                .scanner
                .expected("the end of the line after the right-hand side"));
        }
        if !sum.constant.is_zero() {
            self.warnings.add(Ambiguity::ConstantOnLeft, start, || {
                "the constant among this row's terms is moved to the other side; with HiGHS and Gurobi it has no effect".into()
            });
        }
        let ends = self.ends(left, Some(right))?;
        let [lower, upper] = ends.map(|end| end.flatten().map(|end| end - &sum.constant));
        let bounds = Bounds { lower, upper };
        if bounds.is_crossed() {
            return Err(ParseError::invalid(
                start,
                "the lower end of this range is above its upper end",
            ));
        }
        Ok((
            label,
            RangedRow {
                name: String::new(),
                terms: sum.terms,
                bounds,
            },
        ))
    }

    /// The `1 <=` of `1 <= x + y <= 2`, but not of `1 <= 2`, which is a row with no column.
    fn range_start(&mut self) -> Option<Side<'a>> {
        let mut ahead = self.scanner;
        let side = left_side(&mut ahead)?;
        let mut after = ahead;
        if after.signed().is_some() && ends_row(after) {
            return None;
        }
        self.scanner = ahead;
        Some(side)
    }

    pub fn right_side(&mut self) -> Parsed<Option<Side<'a>>> {
        let Some(relation) = self.scanner.relation() else {
            return Ok(None);
        };
        let value = self
            .scanner
            .signed()
            .ok_or_else(|| self.scanner.expected("a number on the right-hand side"))?;
        Ok(Some((relation, value)))
    }

    /// The ends that one or two sides give.
    pub fn ends(&mut self, left: Option<Side<'a>>, right: Option<Side<'a>>) -> Parsed<Ends> {
        let mut ends = Ends::default();
        for (relation, value) in left.into_iter().chain(right) {
            let number = self.side_value(relation, value)?;
            for (end, other) in ends.iter_mut().zip([Relation::AtMost, Relation::AtLeast]) {
                if relation != other && end.replace(number.clone()).is_some() {
                    let cause = "the two relations must both be `<=`, or both be `>=`";
                    return Err(ParseError::invalid(value.size.offset, cause));
                }
            }
        }
        Ok(ends)
    }

    /// `None` for a side that constrains nothing.
    fn side_value(&mut self, relation: Relation, value: Signed<'a>) -> Parsed<Option<Rational>> {
        let Signed { is_negative, size } = value;
        let is_outward = relation
            == if is_negative {
                Relation::AtLeast
            } else {
                Relation::AtMost
            };
        if size.is_infinity() {
            let cause = "no value meets this infinite side; check its sign and its relation";
            return is_outward
                .then_some(None)
                .ok_or_else(|| ParseError::invalid(size.offset, cause));
        }
        let number = self.number(size, is_negative)?;
        let has_size_from = |exponent| number.abs() >= Rational::from(10_i128.pow(exponent));
        // Writers put 10³⁰ for a side that is not there.
        if is_outward && has_size_from(30) {
            return Ok(None);
        }
        if has_size_from(20) {
            self.warnings.add(Ambiguity::HugeNumber, size.offset, || {
                format!(
                    "{} is read as that number, as in GLPK; HiGHS, CPLEX and Gurobi take 1e20 and \
                     more for infinity, which is written `inf` here",
                    quote(size.text)
                )
            });
        }
        Ok(Some(number))
    }

    /// A row with no name is called `c1`, `c2`, … by its position. A name's second use gets a suffix.
    pub fn name_rows(&mut self) {
        let written = Vec::from_iter(self.labels.iter().flatten().map(|it| it.text.to_owned()));
        let (mut fresh, mut seen) = (FreshNames::avoiding(&written), FxHashSet::default());
        for (index, (row, label)) in self.program.rows.iter_mut().zip(&self.labels).enumerate() {
            row.name = match label {
                None => fresh.claim(format!("c{}", index + 1)),
                Some(label) if seen.insert(label.text) => label.text.into(),
                Some(label) => {
                    let name = fresh.claim(label.text);
                    self.warnings.add(Ambiguity::RepeatedRowName, label.offset, || {
                        let (old, new) = (quote(label.text), quote(&name));
                        format!("an earlier row is called {old} too, so this one is called {new}; GLPK takes it for a mistake")
                    });
                    name
                }
            };
        }
        let objective = &mut self.program.objective.name;
        if !objective.is_empty() {
            *objective = fresh.claim(objective.as_str());
        }
    }
}

fn ends_row(mut scanner: Scanner<'_>) -> bool {
    scanner.starts_line || scanner.is_at_end() || scanner.label().is_some()
}

/// Takes a number and a relation, and turns them round: `1 <=` gives `>= 1`.
pub(super) fn left_side<'a>(scanner: &mut Scanner<'a>) -> Option<Side<'a>> {
    scanner.attempt(|ahead| {
        let value = ahead.signed()?;
        let relation = match ahead.relation()? {
            Relation::AtMost => Relation::AtLeast,
            Relation::AtLeast => Relation::AtMost,
            Relation::Equal => Relation::Equal,
        };
        Some((relation, value))
    })
}
