//! The lines that start the sections of an MPS file.

use super::fields::{offset_in, words};
use crate::error::{ParseError, Parsed, quote};
use crate::names::nearest;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Section {
    /// Where only a header can come: before the first section, and after `NAME` or a lone value.
    Start,
    /// `MAX` or `MIN`.
    ObjectiveSense,
    ObjectiveName,
    QuadraticObjective,
    /// Quadratic terms of the row that the header names, which may be the objective.
    QuadraticRow,
    Rows,
    /// Rows that may speed a solver up, and that a solution need not meet.
    UserCuts,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    /// A section that no linear program has, such as `SOS`.
    Unsupported,
    End,
}

const SECTIONS: [(&str, Section); 27] = [
    ("NAME", Section::Start),
    ("OBJSENSE", Section::ObjectiveSense),
    ("OBJSENS", Section::ObjectiveSense),
    ("OBJSEN", Section::ObjectiveSense),
    ("OBJNAME", Section::ObjectiveName),
    ("QUADOBJ", Section::QuadraticObjective),
    ("QMATRIX", Section::QuadraticObjective),
    ("QCMATRIX", Section::QuadraticRow),
    ("QSECTION", Section::QuadraticRow),
    ("ROWS", Section::Rows),
    ("LAZYCONS", Section::Rows),
    ("USERCUTS", Section::UserCuts),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::Rhs),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("SOS", Section::Unsupported),
    ("SETS", Section::Unsupported),
    ("CSECTION", Section::Unsupported),
    ("INDICATORS", Section::Unsupported),
    ("GENCONS", Section::Unsupported),
    ("DELAYEDROWS", Section::Unsupported),
    ("MODELCUTS", Section::Unsupported),
    ("PWLOBJ", Section::Unsupported),
    ("PWLNAM", Section::Unsupported),
    ("PWLCON", Section::Unsupported),
    ("ENDATA", Section::End),
];

impl Section {
    /// The section that a line in this one starts, if it is a header. Position alone does not tell:
    /// in the free layout data may be unindented too, and a set may be called `RHS`.
    pub fn after(self, text: &str, line: &str) -> Parsed<Option<Section>> {
        let mut words = words(line);
        let first = words.next().unwrap_or(line);
        let unindented = offset_in(line, first) == 0;
        let in_data = !matches!(
            self,
            Section::Start | Section::ObjectiveSense | Section::ObjectiveName
        );
        // In `CSECTION`, an indented line of one word is a column of a cone, and not a header.
        let has_more = offset_in(line, first) + first.len() < line.len();
        if !unindented && in_data && (has_more || self == Section::Unsupported) {
            return Ok(None);
        }
        let more = words.take(2).count();
        let known = SECTIONS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(first));
        // Only the header of a cone has as many words as a line of data.
        let is_long = more > 1 && !first.eq_ignore_ascii_case("CSECTION");
        match known.map(|(_, section)| *section) {
            Some(section) if more > 0 && in_data && (is_long || section == self) => Ok(None),
            None if self == Section::Unsupported => Ok(None),
            None if self == Section::Start || more == 0 && in_data && unindented => {
                let meant = nearest(first, SECTIONS.iter().map(|(name, _)| *name));
                let advice = meant.map_or("expected one such as `ROWS`".into(), |meant| {
                    format!("did you mean `{meant}`?")
                });
                Err(ParseError::invalid(
                    offset_in(text, first),
                    format!("unknown section {}; {advice}", quote(first)),
                ))
            }
            section => Ok(section),
        }
    }

    /// Whether its lines start with a type, such as `L` or `UP`.
    pub fn is_typed(self) -> bool {
        self.declares_rows() || self == Section::Bounds
    }

    pub fn declares_rows(self) -> bool {
        matches!(self, Section::Rows | Section::UserCuts)
    }
}
