//! One pass over an LP file, and what its sections share.

use index_vec::IndexVec;
use modecheck_model::Rational;
use modecheck_model::linear_program::{ColumnId, LinearProgram};
use rustc_hash::FxHashMap;

use super::columns::LpColumn;
use super::scanner::{Scanner, Word};
use super::section::Section;
use crate::error::{ParseError, Parsed, quote};
use crate::number::Numbers;
use crate::program_file::ProgramFile;
use crate::warning::Warnings;

/// The kinds of things that other programs read differently.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ambiguity {
    BinaryWithBounds,
    UnusedColumn,
    ConstantInComment,
    ConstantOnLeft,
    Fraction,
    HugeNumber,
    IntegerWithoutUpperBound,
    NegativeUpperBound,
    RepeatedColumn,
    RepeatedRowName,
    SecondBound,
    UserCut,
}

pub(super) struct LpReader<'a> {
    pub scanner: Scanner<'a>,
    pub column_ids: FxHashMap<&'a str, ColumnId>,
    pub columns: IndexVec<ColumnId, LpColumn<'a>>,
    /// The name that the file gives each row.
    pub labels: Vec<Option<Word<'a>>>,
    /// The objective and the rows. The columns and the rows' names are added at the end.
    pub program: LinearProgram,
    pub warnings: Warnings<Ambiguity>,
    numbers: Numbers,
}

/// The linear program with its warnings.
pub(crate) fn parse(text: &str) -> Parsed<ProgramFile> {
    let text = text.trim_end();
    let mut reader = LpReader {
        scanner: Scanner::new(text),
        column_ids: FxHashMap::default(),
        columns: IndexVec::new(),
        labels: Vec::new(),
        program: LinearProgram::default(),
        warnings: Warnings::new(),
        numbers: Numbers::default(),
    };
    reader.program.name = problem_name(&text[..reader.scanner.offset])
        .unwrap_or("")
        .into();
    reader.objective(text)?;
    reader.warn_of_hidden_constant(text);
    reader.sections()?;
    reader.name_rows();
    reader.finish_columns();
    Ok(ProgramFile::new(
        reader.program,
        reader.warnings.locate(text),
    ))
}

/// The name that CPLEX, CLP and SCIP put in the comments at the top.
fn problem_name(comments: &str) -> Option<&str> {
    let line = comments
        .split_once("Problem name")?
        .1
        .split(['\n', '\r'])
        .next()?;
    Some(line.trim_start().strip_prefix(':')?.trim())
}

impl<'a> LpReader<'a> {
    fn objective(&mut self, text: &str) -> Parsed<()> {
        let start = self.scanner;
        let sense = match self.scanner.attempt(Section::scan) {
            Some((sense @ (Section::Minimize | Section::Maximize), _)) => Some(sense),
            Some((Section::Rows, _)) => {
                self.scanner = start;
                return Ok(());
            }
            _ => None,
        };
        let Some(sense) = sense.filter(|_| !self.scanner.sees(":")) else {
            return Err(wrong_start(start, text));
        };
        let mut ahead = self.scanner;
        if ahead.keyword("multi") && ahead.eat("-") && ahead.keyword("objectives") {
            return Err(refusal(self.scanner.offset, "multiple objectives"));
        }
        let name = self.scanner.label().map_or("obj", |label| label.text);
        let sum = self.expression()?;
        let objective = &mut self.program.objective;
        (objective.name, objective.is_maximized) = (name.into(), sense == Section::Maximize);
        (objective.terms, objective.constant) = (sum.terms, sum.constant);
        objective.is_quadratic = sum.quadratic_at.is_some();
        Ok(())
    }

    /// GLPK writes the objective's constant as a comment.
    fn warn_of_hidden_constant(&mut self, text: &str) {
        if let Some(offset) = text[..self.scanner.offset].find("\\* constant term = ") {
            self.warnings.add(Ambiguity::ConstantInComment, offset, || {
                "the constant in this comment is left out, as in GLPK; to count it, add it to the objective".into()
            });
        }
    }

    fn sections(&mut self) -> Parsed<()> {
        let mut section = self
            .heading()?
            .ok_or_else(|| self.scanner.expected("`+`, `-` or `Subject To`"))?;
        while section.0 != Section::End {
            match self.heading()? {
                // A second one would be a column that is taken for a keyword.
                Some((Section::Rows, word)) => {
                    let cause = format!(
                        "{} starts the constraints, and may only follow the objective",
                        quote(word.text)
                    );
                    return Err(ParseError::invalid(word.offset, cause));
                }
                Some(next) => section = next,
                None if self.scanner.is_at_end() => return Err(self.scanner.expected("`End`")),
                None => self.statement(section)?,
            }
        }
        match self.scanner.is_at_end() {
            true => Ok(()),
            false => Err(self.scanner.expected("nothing after `End`")),
        }
    }

    fn statement(&mut self, (section, keyword): (Section, Word<'a>)) -> Parsed<()> {
        match section {
            Section::Minimize | Section::Maximize => {
                Err(refusal(keyword.offset, "multiple objectives"))
            }
            Section::Unsupported(feature) => Err(refusal(keyword.offset, feature)),
            Section::Rows | Section::LazyRows => self.row(),
            Section::UserCuts => self.user_cut(),
            Section::Bounds => self.bound(),
            _ => self.column_type(section),
        }
    }

    /// Whether a section starts here. A keyword is a name where it is used as one, as in `end: x >= 1`.
    pub fn sees_heading(&self) -> bool {
        let mut ahead = self.scanner;
        let Some((_, word)) = Section::scan(&mut ahead) else {
            return false;
        };
        let is_name = ahead.sees(":")
            || ahead.peek(Scanner::relation).is_some()
            || ahead.peek(|it| it.keyword("free"))
            || self.column_ids.contains_key(word.text) && ahead.peek(Scanner::signs).is_some();
        ahead.starts_line || !is_name
    }

    fn heading(&mut self) -> Parsed<Option<(Section, Word<'a>)>> {
        if !self.sees_heading() {
            return Ok(None);
        }
        let after_word = self.scanner.peek(|it| it.name().map(|_| it.offset));
        let heading = Section::scan(&mut self.scanner);
        match heading {
            Some((_, word))
                if after_word == Some(self.scanner.offset)
                    && self.column_ids.contains_key(word.text) =>
            {
                let cause = format!(
                    "{} may be a column or start a section; rename the column",
                    quote(word.text)
                );
                return Err(ParseError::invalid(word.offset, cause));
            }
            // Gurobi may say how lazy the rows are, which does not change their meaning.
            Some((Section::LazyRows, _)) if !self.scanner.starts_line => {
                self.scanner
                    .attempt(|it| it.number().filter(|_| it.starts_line));
            }
            _ => {}
        }
        Ok(heading)
    }

    pub fn number(&mut self, word: Word<'a>, is_negative: bool) -> Parsed<Rational> {
        let size = self.numbers.read(word.text, word.offset)?;
        if word.text.contains('/') {
            self.warnings.add(Ambiguity::Fraction, word.offset, || {
                let found = quote(word.text);
                format!("{found} is read as a fraction, as in QSopt_ex; CLP and Gurobi read something else")
            });
        }
        Ok(if is_negative { -size } else { size })
    }
}

/// The error for a feature, named in the plural, that no linear program has.
pub(super) fn refusal(offset: usize, feature: &str) -> Box<ParseError> {
    ParseError::refused(
        offset,
        format!("{feature} are not supported in a linear program"),
    )
}

/// lp_solve has a format of its own with the same extension, whose statements end in `;`.
fn wrong_start(start: Scanner<'_>, text: &str) -> Box<ParseError> {
    let mut lines = text[start.offset..].split(['\n', '\r']);
    if start.sees("/*") || start.sees("//") || lines.any(|line| line.trim_end().ends_with(';')) {
        let cause = "lp_solve's LP format is not supported, only CPLEX's; \
                     convert the file with `lp_solve -parse FILE -wfmps OUT.mps`";
        return ParseError::refused(start.offset, cause);
    }
    start.expected("`Minimize` or `Maximize`")
}
