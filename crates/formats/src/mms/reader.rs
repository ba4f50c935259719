//! Reading a file: each statement, or each item of a long one, is parsed and then elaborated.

use super::constants::Value;
use super::elaborate::Elaborator;
use super::parse::Parser;
use super::scope::Scope;
use crate::cursor::{Cursor, LineBreaks};
use crate::error::{ParseError, Parsed, ReadError, ReadErrorKind, quote};
use crate::input::Input;
use crate::lexer::{Token, TokenKind, token_at};
use crate::names::{STATEMENTS, nearest};

/// The words that start a statement and are not reserved.
const UNRESERVED_STATEMENTS: [&str; 3] = ["const", "component", "limit"];

const LINE_STARTS: &str = "a line starts with `const`, `vars`, `start`, `mode`, `component`, \
    `limit`, `zone` or `check`, unless the one before ends in a comma or an operator";

struct Reader<'a> {
    text: &'a str,
    cursor: Cursor<'a>,
    elaborator: Elaborator<'a>,
    /// The name and the text of each value that replaces a constant's.
    set: &'a [(String, String)],
}

pub(super) fn read(text: &str, set: &[(String, String)]) -> Result<Input, ReadError> {
    let mut reader = Reader {
        text,
        cursor: Cursor::new(text, LineBreaks::Statements),
        elaborator: Elaborator::new(Scope::new()),
        set,
    };
    reader.statements()?;
    let (model, constants) = reader.elaborator.finish();
    if let Some((name, _)) = set.iter().find(|(name, _)| constants.get(name).is_none()) {
        let cause = constants.unknown_to_set(name);
        return Err(ReadError::new(ReadErrorKind::Invalid, cause));
    }
    Ok(Input {
        constants,
        ..model.into()
    })
}

fn no_statement(keyword: Token<'_>) -> Box<ParseError> {
    let statements = STATEMENTS.into_iter().chain(UNRESERVED_STATEMENTS);
    let meant = nearest(keyword.text, statements);
    let advice = meant.map_or(LINE_STARTS.into(), |it| format!("did you mean `{it}`?"));
    let found = quote(keyword.text);
    keyword.error(format!("{found} starts no statement; {advice}"))
}

impl<'a> Reader<'a> {
    fn parser(&mut self) -> Parser<'_, 'a> {
        Parser::new(&mut self.cursor, &self.elaborator.scope)
    }

    fn located<T>(&self, parsed: Parsed<T>) -> Result<T, ReadError> {
        parsed.map_err(|error| self.elaborator.locate(*error, self.text))
    }

    fn statements(&mut self) -> Result<(), ReadError> {
        let first = self.cursor.token;
        if first.kind == TokenKind::End {
            return self.located(Err(self.cursor.expected("a statement such as `vars x, y`")));
        }
        // The one way to write a model that has nothing in it.
        if first.is_word("vars") && token_at(self.text, first.end(), false).kind == TokenKind::End {
            return Ok(());
        }
        while !self.cursor.at(TokenKind::End) {
            self.elaborator.begin_statement();
            let keyword = self.cursor.advance();
            if keyword.is_word("const") {
                self.constants()?;
            } else {
                let statement = self.statement(keyword);
                self.located(statement)?;
            }
        }
        Ok(())
    }

    fn statement(&mut self, keyword: Token<'a>) -> Parsed<()> {
        match keyword.text {
            "vars" => self.items(|it| it.variables(), Elaborator::variables),
            "start" => self.items(|it| it.start_item(), Elaborator::start),
            "limit" => self.items(|it| it.limit_item(), Elaborator::limit),
            "zone" => self.zone(),
            "mode" => {
                let mode = self.parser().mode_statement()?;
                self.elaborator.modes(&mode, None)
            }
            "component" => {
                let component = self.parser().component()?;
                self.elaborator.components(&component)
            }
            "check" => {
                let check = self.parser().check(keyword.offset)?;
                self.elaborator.checks(&check)
            }
            _ => Err(no_statement(keyword)),
        }
    }

    /// Reads the rest of a statement that is a list.
    fn items<T>(
        &mut self,
        parse: impl Fn(&mut Parser<'_, 'a>) -> Parsed<T>,
        mut elaborate: impl FnMut(&mut Elaborator<'a>, T) -> Parsed<()>,
    ) -> Parsed<()> {
        loop {
            let item = parse(&mut self.parser())?;
            elaborate(&mut self.elaborator, item)?;
            if !self.parser().has_more_items()? {
                return Ok(());
            }
        }
    }

    fn zone(&mut self) -> Parsed<()> {
        let head = self.parser().zone_head()?;
        if !head.fors.is_empty() {
            let mut items = Vec::new();
            let keep = |_: &mut Elaborator<'a>, item| {
                items.push(item);
                Ok(())
            };
            self.items(|it| it.zone_item(), keep)?;
            return self.elaborator.zones(&head, &items);
        }
        // One zone may be a whole linear program, so its items are not kept.
        let mut zone = self.elaborator.begin_zone(&head.item)?;
        self.items(
            |it| it.zone_item(),
            |elaborator, item| elaborator.zone_item(&mut zone, &item),
        )?;
        self.elaborator.end_zone(zone)
    }

    fn constants(&mut self) -> Result<(), ReadError> {
        loop {
            let constant = self.parser().constant();
            let (name, literal) = self.located(constant)?;
            let value = match self.set.iter().rfind(|(set, _)| *set == name.text) {
                Some((_, text)) => Ok(self.replacement(&name.text, text)?),
                None => self.elaborator.value(&literal),
            };
            let has_more = value
                .and_then(|value| self.elaborator.declare_constant(&name, value))
                .and_then(|()| self.parser().has_more_items());
            if !self.located(has_more)? {
                return Ok(());
            }
        }
    }

    /// The value that `--set` gives a constant. It may use the constants before that one.
    fn replacement(&mut self, name: &str, value: &str) -> Result<Value, ReadError> {
        let text = format!("{name}={value}");
        let mut cursor = Cursor::from_offset(&text, name.len() + 1, LineBreaks::Ignored);
        let literal = Parser::new(&mut cursor, &self.elaborator.scope).literal();
        let value = literal.and_then(|literal| {
            cursor.expect(TokenKind::End, "an operator or the end of the value")?;
            self.elaborator.value(&literal)
        });
        value.map_err(|error| self.elaborator.locate(*error, &text).in_option("--set"))
    }
}
