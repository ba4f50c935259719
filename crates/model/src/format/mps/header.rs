//! The lines that start the sections of an MPS file.

use super::fields::{offset_in, words};
use crate::format::error::{Fault, Parsed, quote};
use crate::format::names::nearest;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Section {
    /// Where only a header can come: before the first section, and after `NAME` or a lone value.
    Start,
    /// One value about the objective, which has no bearing on feasibility.
    Objective,
    /// Terms of the objective. A lone word there can only be a header.
    QuadraticObjective,
    Rows,
    Columns,
    Sides,
    Ranges,
    Bounds,
    /// Constraints that no linear program has.
    Unsupported,
    End,
}

const SECTIONS: [(&str, Section); 21] = [
    ("NAME", Section::Start),
    ("OBJSENSE", Section::Objective),
    ("OBJSENS", Section::Objective),
    ("OBJNAME", Section::Objective),
    ("QUADOBJ", Section::QuadraticObjective),
    ("QMATRIX", Section::QuadraticObjective),
    ("ROWS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::Sides),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("SOS", Section::Unsupported),
    ("SETS", Section::Unsupported),
    ("QCMATRIX", Section::Unsupported),
    ("QSECTION", Section::Unsupported),
    ("CSECTION", Section::Unsupported),
    ("INDICATORS", Section::Unsupported),
    ("GENCONS", Section::Unsupported),
    ("LAZYCONS", Section::Unsupported),
    ("USERCUTS", Section::Unsupported),
    ("ENDATA", Section::End),
];

impl Section {
    /// The section that follows this one, if the line is a header. Free data may start in column 1 too, even with `RHS`.
    pub fn after(self, text: &str, line: &str) -> Parsed<Option<Section>> {
        let mut words = words(line);
        let (first, more) = (words.next().unwrap_or(line), words.take(2).count());
        let unindented = line.starts_with(first);
        let in_data = !matches!(self, Section::Start | Section::Objective);
        if more > 0 && !unindented && in_data {
            return Ok(None);
        }
        let known = SECTIONS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(first));
        // Only the header of a cone has as many words as a line of data.
        let is_long = more > 1 && !first.eq_ignore_ascii_case("CSECTION");
        match known.map(|(_, section)| *section) {
            Some(section) if more > 0 && in_data && (is_long || section == self) => Ok(None),
            Some(Section::Objective) if more > 0 => Ok(Some(Section::Start)),
            None if self == Section::Objective => Ok(Some(Section::Start)),
            Some(Section::Unsupported) => {
                let cause = format!(
                    "the section {} is not supported in a linear program",
                    quote(first)
                );
                Err(Fault::refused(offset_in(text, first), cause))
            }
            None if self == Section::Start || more == 0 && in_data && unindented => {
                let meant = nearest(first, SECTIONS.iter().map(|(name, _)| *name));
                let advice = meant.map_or("expected one such as `ROWS`".into(), |meant| {
                    format!("did you mean `{meant}`?")
                });
                Err(Fault::invalid(
                    offset_in(text, first),
                    format!("unknown section {}; {advice}", quote(first)),
                ))
            }
            section => Ok(section),
        }
    }
}
