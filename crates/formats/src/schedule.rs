//! Schedules as text.

use std::mem::take;

use super::cursor::{Cursor, LineBreaks};
use super::error::{ParseError, Parsed, ReadError};
use super::lexer::{Token, TokenKind};
use super::names::{NameTable, show_name_avoiding};
use modecheck_model::schedule::{Ending, MAX_REPEAT_DEPTH, Schedule, Step};
use modecheck_model::{Model, Rational};

const VERSION: i64 = 1;

/// Deeper blocks are indented no further, which keeps the text linear in the schedule.
const MAX_INDENT: usize = 32;

/// Reads a schedule over the modes of a model. Every step of it takes some time.
pub fn parse_schedule(model: &Model, text: &str) -> Result<Schedule, ReadError> {
    let mut parser = ScheduleParser {
        cursor: Cursor::new(text, LineBreaks::Strict),
        modes: NameTable::of("mode", model.modes.iter().map(|mode| &mode.name)),
    };
    parser.schedule().map_err(|error| error.locate(text))
}

/// A schedule as the text that [`parse_schedule`] reads.
pub fn show_schedule(model: &Model, schedule: &Schedule) -> String {
    let mut text = format!("schedule {VERSION}\n");
    show_steps(model, &schedule.prefix, 0, &mut text);
    match &schedule.ending {
        Ending::Continues => text.push_str("continues\n"),
        Ending::Loop(steps) => {
            text.push_str("loop {\n");
            show_steps(model, steps, 1, &mut text);
            text.push_str("}\n");
        }
    }
    text
}

fn show_steps(model: &Model, steps: &[Step], depth: usize, text: &mut String) {
    let indent = "  ".repeat(depth.min(MAX_INDENT));
    let is_keyword =
        |word: &str| ["schedule", "repeat", "loop", "continues", "for"].contains(&word);
    for step in steps {
        match step {
            Step::Run(mode, duration) => {
                let mode = show_name_avoiding(&model.modes[*mode].name, is_keyword);
                text.push_str(&format!("{indent}{mode} for {duration}\n"));
            }
            Step::Repeat(count, body) => {
                text.push_str(&format!("{indent}repeat {count} {{\n"));
                show_steps(model, body, depth + 1, text);
                text.extend([&indent, "}\n"]);
            }
        }
    }
}

/// A `repeat` whose `}` has not come yet.
struct OpenRepeat<'a> {
    keyword: Token<'a>,
    count: Rational,
    /// The earlier steps of the enclosing block.
    before: Vec<Step>,
}

struct ScheduleParser<'a> {
    cursor: Cursor<'a>,
    modes: NameTable<'a>,
}

impl ScheduleParser<'_> {
    fn schedule(&mut self) -> Parsed<Schedule> {
        self.version()?;
        let prefix = self.steps()?;
        let token = self.cursor.token;
        let ending = if self.cursor.eat_word("continues") {
            Ending::Continues
        } else if self.cursor.eat_word("loop") {
            self.open()?;
            let steps = self.steps()?;
            self.close(token)?;
            if steps.is_empty() {
                let cause = "the loop is empty, so time would stop (Zeno); give it a step";
                return Err(token.error(cause));
            }
            Ending::Loop(steps)
        } else if self.cursor.at(TokenKind::End) {
            let cause = "the schedule has no ending; finish it with `loop { … }` or `continues`";
            return Err(token.error(cause));
        } else {
            return Err(token.error("this `}` closes nothing"));
        };
        self.cursor.eat(TokenKind::Newline);
        self.cursor
            .expect(TokenKind::End, "nothing after the schedule's ending")?;
        Ok(Schedule { prefix, ending })
    }

    fn version(&mut self) -> Parsed<()> {
        self.cursor
            .expect_word("schedule", "the line `schedule 1`")?;
        let token = self.cursor.token;
        match self.cursor.number("the version, `1`,")?.to_i64() {
            Some(VERSION) => self.cursor.end_line("the end of the line"),
            Some(newer @ 2..) => {
                let cause = format!(
                    "schedule version {newer} needs a newer modecheck; this one reads {VERSION}"
                );
                Err(ParseError::refused(token.offset, cause))
            }
            _ => Err(token.error("unknown version; write `schedule 1`")),
        }
    }

    /// A mode may be called `loop`, so it is the `for` that marks a step.
    fn at_keyword(&self, keyword: &str) -> bool {
        self.cursor.token.is_word(keyword) && !self.cursor.peek().is_word("for")
    }

    /// The steps up to an ending, a `}` that they did not open, or the end of the text.
    fn steps(&mut self) -> Parsed<Vec<Step>> {
        let (mut outer, mut steps) = (Vec::new(), Vec::new());
        loop {
            let keyword = self.cursor.token;
            if self.at_keyword("repeat") {
                outer.push(OpenRepeat {
                    keyword,
                    count: self.count()?,
                    before: take(&mut steps),
                });
                if outer.len() > MAX_REPEAT_DEPTH {
                    let cause = format!("`repeat` is nested past the limit of {MAX_REPEAT_DEPTH}");
                    return Err(ParseError::past_limit(keyword.offset, cause));
                }
            } else if self.cursor.at(TokenKind::CloseBrace)
                || self.cursor.at(TokenKind::End)
                || self.at_keyword("loop")
                || self.at_keyword("continues")
            {
                let Some(repeat) = outer.pop() else {
                    return Ok(steps);
                };
                self.close(repeat.keyword)?;
                let body = std::mem::replace(&mut steps, repeat.before);
                if body.is_empty() {
                    return Err(repeat
                        .keyword
                        .error("the `repeat` is empty; give it a step"));
                }
                steps.push(Step::Repeat(repeat.count, body));
            } else {
                steps.push(self.run()?);
            }
        }
    }

    fn count(&mut self) -> Parsed<Rational> {
        self.cursor.advance();
        let offset = self.cursor.token.offset;
        let count = self.cursor.fraction("a number of repetitions")?;
        if !count.is_integer() || !count.is_positive() {
            let cause = "the count of a `repeat` must be a whole number from 1";
            return Err(ParseError::invalid(offset, cause));
        }
        self.open().map(|()| count)
    }

    fn open(&mut self) -> Parsed<()> {
        self.cursor.eat(TokenKind::Newline);
        self.cursor.expect(TokenKind::OpenBrace, "`{`")?;
        self.cursor.eat(TokenKind::Newline);
        Ok(())
    }

    fn close(&mut self, keyword: Token<'_>) -> Parsed<()> {
        if !self.cursor.eat(TokenKind::CloseBrace) {
            return Err(keyword.error("this block is not closed; end it with `}`"));
        }
        self.cursor.eat(TokenKind::Newline);
        Ok(())
    }

    fn run(&mut self) -> Parsed<Step> {
        let name = self
            .cursor
            .name("a mode, `repeat`, `loop` or `continues`")?;
        self.cursor
            .expect_word("for", "`for`, as in `heat for 1/2`,")?;
        let mode = self.modes.find(&name)?;
        let offset = self.cursor.token.offset;
        let duration = self.cursor.fraction("a duration")?;
        if !self.cursor.at(TokenKind::CloseBrace) {
            self.cursor.end_line("the end of the line")?;
        }
        if !duration.is_positive() {
            let cause = match duration.is_zero() {
                true => "a duration must be positive, or time may stop (Zeno); leave the step out",
                false => "a duration must be positive, and this one is negative",
            };
            return Err(ParseError::invalid(offset, cause));
        }
        Ok(Step::Run(mode, duration))
    }
}
