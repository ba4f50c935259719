//! Reading which modes run together in each step.

use modecheck_model::Model;
use rustc_hash::FxHashMap;

use super::Version;
use super::names::ModeNames;
use crate::cursor::Cursor;
use crate::error::{ParseError, Parsed};
use crate::lexer::TokenKind;

/// A step of a few bytes stands for a mode of every component. The distinct steps of a text may
/// stand for this many, and for [`MODES_PER_BYTE`] more with each byte that has been read.
const FREE_MODES: usize = 10_000_000;
const MODES_PER_BYTE: usize = 8;

pub(super) struct JointModes<'a> {
    names: ModeNames<'a>,
    version: Version,
    /// The mode of each part in the step above.
    current: Vec<usize>,
    /// For each part, the offset of the last step that named it.
    named_by: Vec<Option<usize>>,
    positions: FxHashMap<Vec<usize>, usize>,
}

impl<'a> JointModes<'a> {
    pub fn new(model: &'a Model, version: Version) -> Self {
        let names = ModeNames::of(model);
        Self {
            version,
            current: vec![0; names.part_count()],
            named_by: vec![None; names.part_count()],
            positions: FxHashMap::default(),
            names,
        }
    }

    /// Reads a step up to its duration, and gives the position of its joint mode.
    pub fn read(&mut self, cursor: &mut Cursor<'_>) -> Parsed<usize> {
        let (step, mut wanted) = (
            cursor.token.offset,
            "a mode, `repeat`, `loop` or `continues`",
        );
        loop {
            let token = cursor.token;
            let (part, mode) = self.names.read(cursor, wanted)?;
            if self.named_by[part].replace(step) == Some(step) {
                let part = self.names.describe(part);
                return Err(token.error(format!("{part} is given a mode twice in this step")));
            }
            self.current[part] = mode;
            if self.version == Version::Plain || !cursor.eat(TokenKind::Comma) {
                break;
            }
            cursor.eat(TokenKind::Newline);
            wanted = "a mode after the comma";
        }
        cursor.expect_word("for", "`for`, as in `heat for 1/2`,")?;
        if self.positions.is_empty() {
            self.check_first(step)?;
        }
        self.position(step)
    }

    fn check_first(&self, step: usize) -> Parsed<()> {
        let Some(part) = self.named_by.iter().position(Option::is_none) else {
            return Ok(());
        };
        let (part, example) = (self.names.describe(part), self.names.example(part));
        let cause = format!("the first step gives no mode to {part}; name one{example}");
        Err(ParseError::invalid(step, cause))
    }

    fn position(&mut self, step: usize) -> Parsed<usize> {
        if let Some(&known) = self.positions.get(&self.current) {
            return Ok(known);
        }
        let (count, parts) = (self.positions.len(), self.current.len());
        if count * parts > FREE_MODES + MODES_PER_BYTE * step {
            let cause = format!(
                "the steps differ in more ways than the limit of {count} for {parts} components"
            );
            return Err(ParseError::past_limit(step, cause));
        }
        self.positions.insert(self.current.clone(), count);
        Ok(count)
    }

    /// The joint modes, in the order of their first use.
    pub fn into_list(self) -> Vec<Vec<usize>> {
        let mut list = vec![Vec::new(); self.positions.len()];
        for (joint, position) in self.positions {
            list[position] = joint;
        }
        list
    }
}
