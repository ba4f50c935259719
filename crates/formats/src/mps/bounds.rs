//! The `BOUNDS` section, and the interval that it leaves to each column.

use super::reader::{Ambiguity, MpsReader};
use super::rows::MpsNumber;
use crate::error::{Parsed, line_at, quote};
use modecheck_model::Rational;
use modecheck_model::linear_program::{Bounds, Column, ColumnId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BoundType {
    Lower,
    Upper,
    Fixed,
    Free,
    NoLower,
    NoUpper,
    Binary,
    IntegerLower,
    IntegerUpper,
    SemiContinuous,
    SemiInteger,
}

const BOUND_TYPES: [(&str, BoundType); 11] = [
    ("LO", BoundType::Lower),
    ("UP", BoundType::Upper),
    ("FX", BoundType::Fixed),
    ("FR", BoundType::Free),
    ("MI", BoundType::NoLower),
    ("PL", BoundType::NoUpper),
    ("BV", BoundType::Binary),
    ("LI", BoundType::IntegerLower),
    ("UI", BoundType::IntegerUpper),
    ("SC", BoundType::SemiContinuous),
    ("SI", BoundType::SemiInteger),
];

impl BoundType {
    pub fn named(word: &str) -> Option<Self> {
        let mut all = BOUND_TYPES.into_iter();
        all.find_map(|(name, kind)| name.eq_ignore_ascii_case(word).then_some(kind))
    }

    pub fn needs_value(self) -> bool {
        use BoundType::*;
        matches!(self, Lower | Upper | Fixed | IntegerLower | IntegerUpper)
    }

    /// Whether the column may be 0 as well as within its bounds.
    pub fn is_semi(self) -> bool {
        matches!(self, Self::SemiContinuous | Self::SemiInteger)
    }

    fn is_integer(self) -> bool {
        use BoundType::*;
        matches!(self, Binary | IntegerLower | IntegerUpper | SemiInteger)
    }

    /// The lower and the upper end that a line sets, or nothing if the value does not suit it.
    fn ends(self, value: Option<MpsNumber>) -> Option<[Option<MpsNumber>; 2]> {
        use BoundType::*;
        use MpsNumber::{Finite, Infinity, MinusInfinity};
        // Writers put 10³⁰ for a bound that is not there.
        let is_huge = value.as_ref().is_some_and(|value| value.has_size_from(30));
        Some(match (self, value) {
            (Free, _) => [Some(MinusInfinity), Some(Infinity)],
            (NoLower, _) => [Some(MinusInfinity), None],
            (NoUpper, _) | (SemiContinuous | SemiInteger, None) => [None, Some(Infinity)],
            (Binary, _) => [Some(Finite(Rational::ZERO)), Some(Finite(Rational::ONE))],
            (Fixed, value @ Some(Finite(_))) => [value.clone(), value],
            (Fixed, _) | (_, None) | (Lower | IntegerLower, Some(Infinity)) => return None,
            (Lower | IntegerLower, Some(Finite(number))) if is_huge && number.is_negative() => {
                [Some(MinusInfinity), None]
            }
            (Lower | IntegerLower, value) => [value, None],
            (_, Some(MinusInfinity)) => return None,
            (_, Some(Finite(number))) if is_huge && !number.is_negative() => [None, Some(Infinity)],
            (_, value) => [None, value],
        })
    }
}

/// One end of a column's interval, and the line that set it.
struct End {
    value: MpsNumber,
    kind: BoundType,
    offset: usize,
}

/// A column, with its bounds as far as the file has given them.
pub(super) struct MpsColumn {
    column: Column,
    /// The lower and the upper end, once the file gives them.
    ends: [Option<End>; 2],
    /// Whether it stands between integer markers.
    is_marked: bool,
}

impl MpsColumn {
    pub fn name(&self) -> &str {
        &self.column.name
    }

    pub fn new(name: &str, is_marked: bool) -> Self {
        let mut column = Column::default();
        (column.name, column.is_integer) = (name.into(), is_marked);
        Self {
            column,
            ends: [None, None],
            is_marked,
        }
    }

    /// The upper end, if it is negative and no lower one is given. Then the lower one is not 0.
    fn lone_negative_upper(&self) -> Option<&End> {
        match &self.ends {
            [None, Some(upper)] if upper.value < MpsNumber::Finite(Rational::ZERO) => Some(upper),
            _ => None,
        }
    }

    pub fn finish(mut self) -> Column {
        let finite = |end: &End| end.value.clone().finite();
        let (lower, upper) = match &self.ends {
            [None, None] if self.is_marked => (Some(Rational::ZERO), Some(Rational::ONE)),
            [None, Some(upper)] if self.lone_negative_upper().is_some() => (None, finite(upper)),
            [None, upper] => (Some(Rational::ZERO), upper.as_ref().and_then(finite)),
            [Some(lower), upper] => (finite(lower), upper.as_ref().and_then(finite)),
        };
        self.column.bounds = Bounds { lower, upper };
        self.column
    }
}

impl<'a> MpsReader<'a> {
    pub fn bound(
        &mut self,
        written: &str,
        set: &'a str,
        name: &'a str,
        field: Option<&str>,
    ) -> Parsed<()> {
        let Some(kind) = BoundType::named(written) else {
            let all = BOUND_TYPES.map(|(name, _)| name).join(", ");
            let cause = format!("unknown bound type {}; write one of {all}", quote(written));
            return Err(self.error(written, cause));
        };
        let value = field.map(|field| self.value(field)).transpose()?;
        if !self.is_first_set(set)? {
            return Ok(());
        }
        let Some(ends) = kind.ends(value) else {
            let predicate = format!("needs a finite value for the bound {written}");
            return Err(self.name(name).error(&predicate));
        };
        if let (Some(field), Some(value)) = (field, ends.iter().flatten().next()) {
            self.warn_if_huge(field, value);
        }
        if kind.is_semi() {
            self.warn_of_semi_bound(name, field.and(ends[1].as_ref()));
        }
        let column = self.bounded_column(name)?;
        let flags = &mut self.columns[column].column;
        flags.is_integer |= kind.is_integer();
        flags.is_semi_continuous |= kind.is_semi();
        self.set_ends(column, name, kind, ends)
    }

    fn bounded_column(&mut self, name: &'a str) -> Parsed<ColumnId> {
        if let Some(column) = self.column_names.get(name) {
            return Ok(column);
        }
        self.warn(Ambiguity::ColumnOnlyInBounds, name, || {
            format!(
                "{} is not in `COLUMNS`, and is read as a new column in no row, as in HiGHS, SCIP \
                 and OR-Tools; GLPK takes it for a mistake",
                quote(name)
            )
        });
        self.add_column(name, false)
    }

    /// A later line replaces an end, except that `BV` only narrows the interval.
    fn set_ends(
        &mut self,
        column: ColumnId,
        name: &'a str,
        kind: BoundType,
        values: [Option<MpsNumber>; 2],
    ) -> Parsed<()> {
        let (text, offset) = (self.text, self.offset(name));
        let ends = &mut self.columns[column].ends;
        let (mut overlap, mut is_changed) = (None, false);
        for (side, (end, value)) in ends.iter_mut().zip(values).enumerate() {
            let Some(value) = value else { continue };
            if let Some(earlier) = end {
                overlap = Some(earlier.offset);
                if earlier.value == value {
                    continue;
                }
                if earlier.kind == kind {
                    let line = line_at(text, earlier.offset);
                    let predicate =
                        format!("is given this bound twice, on line {line} too; keep one");
                    return Err(self.name(name).error(&predicate));
                }
                is_changed = true;
                let is_narrower = (earlier.value > value) == (side == 0);
                if kind == BoundType::Binary && is_narrower {
                    continue;
                }
            }
            is_changed = true;
            *end = Some(End {
                value,
                kind,
                offset,
            });
        }
        if let (Some(earlier), true) = (overlap, is_changed) {
            self.warn(Ambiguity::SecondBound, name, || {
                let reading = match kind {
                    BoundType::Binary => "both hold, as in SCIP",
                    _ => "this one replaces it, as in SCIP and OR-Tools",
                };
                format!(
                    "{} has a bound on line {} already, and {reading}; HiGHS keeps only the first",
                    quote(name),
                    line_at(text, earlier)
                )
            });
        }
        Ok(())
    }

    fn warn_of_semi_bound(&mut self, name: &str, upper: Option<&MpsNumber>) {
        let (kind, reading) = match upper {
            None => (
                Ambiguity::SemiBoundMissing,
                "is given no value, which is read as no upper bound; SCIP reads 0",
            ),
            Some(MpsNumber::Finite(upper)) if upper.is_zero() => (
                Ambiguity::SemiBoundZero,
                "is given the upper bound 0, as in HiGHS, SCIP and OR-Tools; for none, write 1e30",
            ),
            _ => return,
        };
        self.warn(kind, name, || {
            format!("the semi-continuous column {} {reading}", quote(name))
        });
    }

    /// Where a file gives one end of an interval, readers differ on the other.
    pub fn warn_of_default_bounds(&mut self) {
        for column in &self.columns {
            let name = || quote(&column.column.name);
            if let Some(upper) = column.lone_negative_upper() {
                let text = || {
                    format!(
                        "{} has a negative upper bound and no lower one, which is read as minus \
                         infinity; HiGHS, SCIP, GLPK and OR-Tools keep 0, so that the bounds \
                         cross; add an `MI` or `LO` line to say which",
                        name()
                    )
                };
                let kind = Ambiguity::NegativeUpperBound;
                self.warnings.add(kind, upper.offset, text);
            }
            if let [Some(lower), None] = &column.ends
                && column.is_marked
                && lower.kind != BoundType::IntegerLower
            {
                let text = || {
                    format!(
                        "the integer column {} has only a lower bound, and is read with no upper \
                         one, as in HiGHS, SCIP and OR-Tools; GLPK keeps the upper bound 1; add a \
                         `PL` or `UP` line to say which",
                        name()
                    )
                };
                let kind = Ambiguity::IntegerWithoutUpperBound;
                self.warnings.add(kind, lower.offset, text);
            }
        }
    }
}
