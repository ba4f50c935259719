//! One pass over an MPS file, and what its sections share.

use index_vec::IndexVec;
use modecheck_model::linear_program::{ColumnId, LinearProgram, LpRowId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::MpsColumn;
use super::fields::{Layout, is_infinity, lines, offset_in, words};
use super::header::Section;
use super::rows::{MpsNumber, MpsRow};
use crate::error::{ParseError, Parsed, quote};
use crate::names::{Name, NameTable};
use crate::number::{Numbers, is_minus};
use crate::warning::Warnings;

/// The kinds of things that other programs read differently.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ambiguity {
    AfterEnd,
    ColumnOnlyInBounds,
    Fraction,
    HugeNumber,
    IntegerWithoutUpperBound,
    NegativeUpperBound,
    RangeOnFreeRow,
    SecondBound,
    SecondSet(Section),
    SemiBoundMissing,
    SemiBoundZero,
    SplitColumn,
    UserCut,
}

pub(super) struct MpsReader<'a> {
    pub text: &'a str,
    pub layout: Layout,
    pub section: Section,
    /// The first word of the section's header.
    header: &'a str,
    pub row_names: NameTable<'a, LpRowId>,
    pub column_names: NameTable<'a, ColumnId>,
    pub rows: IndexVec<LpRowId, MpsRow>,
    pub columns: IndexVec<ColumnId, MpsColumn>,
    /// Where a coefficient has been given. Until some column is split, each row's last term tells enough.
    pub entries: Option<FxHashSet<(LpRowId, usize)>>,
    /// For each section, the name of its first set and that of its latest.
    sets: FxHashMap<Section, (&'a str, &'a str)>,
    pub last_column: Option<ColumnId>,
    /// Whether the last marker was `INTORG`.
    pub in_integers: bool,
    pub has_marker: bool,
    /// Whether a name holds a space, which only the fixed layout allows.
    pub has_spaced_name: bool,
    numbers: Numbers,
    /// The names and the objective's flags. `into_program` adds the rows and columns.
    program: LinearProgram,
    pub warnings: Warnings<Ambiguity>,
}

impl<'a> MpsReader<'a> {
    pub fn read(text: &'a str, layout: Layout) -> Parsed<Self> {
        let mut reader = Self {
            text,
            layout,
            section: Section::Start,
            header: &text[..0],
            row_names: NameTable::new("row"),
            column_names: NameTable::new("column"),
            rows: IndexVec::new(),
            columns: IndexVec::new(),
            entries: None,
            sets: FxHashMap::default(),
            last_column: None,
            in_integers: false,
            has_marker: false,
            has_spaced_name: false,
            numbers: Numbers::default(),
            program: LinearProgram::default(),
            warnings: Warnings::new(),
        };
        let (mut lines, mut fields, mut has_rows) = (lines(text), Vec::new(), false);
        while let Some(line) = lines.next() {
            if reader.is_comment(line) {
                continue;
            }
            match reader.section.after(text, line)? {
                Some(Section::End) if has_rows => return Ok(reader.finish(lines)),
                Some(Section::End) => {
                    return Err(reader.error(line, "the file has no `ROWS` section"));
                }
                Some(section) => reader.enter(section, line)?,
                None => reader.line(line, &mut fields)?,
            }
            has_rows |= reader.section == Section::Rows;
        }
        let cause = "the file ends without `ENDATA`, so it may have been cut short";
        Err(ParseError::invalid(text.trim_end().len(), cause))
    }

    fn enter(&mut self, section: Section, line: &'a str) -> Parsed<()> {
        let mut words = words(line);
        self.header = words.next().unwrap_or(line);
        let rest = line[offset_in(line, self.header) + self.header.len()..].trim_start();
        self.section = match (section, words.next()) {
            (Section::Start, _) => {
                self.program.name = rest.into();
                Section::Start
            }
            (Section::ObjectiveSense, Some(sense)) => self.sense(sense).map(|()| Section::Start)?,
            (Section::ObjectiveName, Some(_)) => {
                self.program.objective.name = rest.into();
                Section::Start
            }
            (Section::QuadraticRow, Some(row)) if self.is_free_row(row) => {
                Section::QuadraticObjective
            }
            (Section::QuadraticRow, _) => Section::Unsupported,
            _ => section,
        };
        Ok(())
    }

    fn is_free_row(&self, name: &str) -> bool {
        let row = self.row_names.get(name);
        row.is_some_and(|row| self.rows[row].relation.is_none())
    }

    /// Reads a line that is not a header.
    fn line(&mut self, line: &'a str, fields: &mut Vec<&'a str>) -> Parsed<()> {
        match self.section {
            Section::ObjectiveSense => self.sense(words(line).next().unwrap_or(line))?,
            Section::ObjectiveName => self.program.objective.name = line.trim_start().into(),
            Section::QuadraticObjective => return self.quadratic_term(line),
            Section::Unsupported => {
                let section = quote(self.header);
                let cause = format!("the section {section} is not supported in a linear program");
                return Err(ParseError::refused(self.offset(self.header), cause));
            }
            _ => {
                self.split(line, fields)?;
                return self.data(line, fields);
            }
        }
        self.section = Section::Start;
        Ok(())
    }

    fn sense(&mut self, word: &str) -> Parsed<()> {
        let start = word.get(..3).map(str::to_ascii_uppercase);
        if let Some(sense @ ("MAX" | "MIN")) = start.as_deref() {
            self.program.objective.is_maximized = sense == "MAX";
            return Ok(());
        }
        let cause = format!("unknown sense {}; write `MAX` or `MIN`", quote(word));
        Err(self.error(word, cause))
    }

    /// The term is not kept. Its shape is checked, so that a misspelt header is not taken for one.
    fn quadratic_term(&mut self, line: &'a str) -> Parsed<()> {
        self.program.objective.is_quadratic = true;
        let terms = words(line).enumerate();
        let before_comment = terms.take_while(|(index, word)| *index < 2 || *word != "$");
        match before_comment.last() {
            Some((2.., value)) => self.value(value).map(drop),
            _ => Err(self.error(line, "expected two columns and a value on this line")),
        }
    }

    fn finish(mut self, mut rest: impl Iterator<Item = &'a str>) -> Self {
        self.warn_of_default_bounds();
        // DOS ends a file with this control character.
        if let Some(line) = rest.find(|line| *line != "\u{1a}" && !self.is_comment(line)) {
            self.warn(Ambiguity::AfterEnd, line, || {
                "the text after `ENDATA` is left out, as in HiGHS, SCIP and GLPK; OR-Tools reads on"
                    .into()
            });
        }
        self
    }

    /// The objective is the `N` row that `OBJNAME` names, or else the first. User cuts are left out.
    pub fn into_program(self) -> LinearProgram {
        let (mut program, mut rows) = (self.program, self.rows);
        rows.retain(|row| !row.is_cut);
        let named = std::mem::take(&mut program.objective.name);
        let free = rows.indices().filter(|&row| rows[row].relation.is_none());
        if let Some(row) = free.min_by_key(|&row| rows[row].name != named) {
            rows.remove(row).into_objective(&mut program.objective);
        }
        program.rows = rows.into_iter().map(MpsRow::into_row).collect();
        program.columns = self.columns.into_iter().map(MpsColumn::finish).collect();
        program
    }

    pub fn offset(&self, part: &str) -> usize {
        offset_in(self.text, part)
    }

    pub fn error(&self, part: &str, cause: impl Into<String>) -> Box<ParseError> {
        ParseError::invalid(self.offset(part), cause)
    }

    pub fn warn(&mut self, kind: Ambiguity, part: &str, text: impl FnOnce() -> String) {
        self.warnings.add(kind, self.offset(part), text);
    }

    pub fn name(&self, field: &'a str) -> Name<'a> {
        Name {
            text: field.into(),
            offset: self.offset(field),
        }
    }

    pub fn value(&mut self, field: &str) -> Parsed<MpsNumber> {
        let size = field
            .strip_prefix(|c| c == '+' || is_minus(c))
            .unwrap_or(field);
        if is_infinity(size) {
            return Ok(match field.starts_with(is_minus) {
                true => MpsNumber::MinusInfinity,
                false => MpsNumber::Infinity,
            });
        }
        let offset = self.offset(field);
        // Fortran writes the exponent of a double with a D.
        let fortran =
            size.starts_with(|c: char| c.is_ascii_digit() || c == '.') && size.contains(['d', 'D']);
        let number = match fortran {
            true => self.numbers.read(&field.replace(['d', 'D'], "E"), offset)?,
            false => self.numbers.read(field, offset)?,
        };
        if field.contains('/') {
            self.warn(Ambiguity::Fraction, field, || {
                let field = quote(field);
                format!("{field} is read as a fraction; HiGHS and SCIP read only up to the `/`")
            });
        }
        Ok(MpsNumber::Finite(number))
    }

    /// Warns of a side, range or bound that is kept although some solvers take it for infinity.
    pub fn warn_if_huge(&mut self, field: &str, value: &MpsNumber) {
        if value.has_size_from(20) {
            self.warn(Ambiguity::HugeNumber, field, || {
                format!(
                    "{} is read as that number, as in GLPK and OR-Tools; HiGHS and SCIP take \
                     1e20 and more for infinity, which is written `inf` here",
                    quote(field)
                )
            });
        }
    }

    /// Whether the set is the first of its section, which is the only one that is read. A blank
    /// name means the set of the line before.
    pub fn is_first_set(&mut self, set: &'a str) -> Parsed<bool> {
        let (first, latest) = self.sets.entry(self.section).or_insert((set, set));
        if !set.is_empty() {
            *latest = set;
        }
        let (first, latest, header) = (*first, *latest, self.header);
        if first == latest {
            return Ok(true);
        }
        if first.is_empty() {
            let cause = "the lines before this one name no set; name it on all of them or on none";
            return Err(self.error(set, cause));
        }
        self.warn(Ambiguity::SecondSet(self.section), set, || {
            let [header, first, latest] = [header, first, latest].map(quote);
            format!(
                "the set {latest} is left out: only the first set of {header}, {first}, is read, \
                 as in SCIP; HiGHS and OR-Tools merge the sets"
            )
        });
        Ok(false)
    }
}
