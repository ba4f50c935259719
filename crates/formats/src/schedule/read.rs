//! Reading a schedule: its version, its blocks and its ending.

use std::mem::take;

use modecheck_model::plant::needs_joint_schedule;
use modecheck_model::schedule::{Ending, JointSchedule, MAX_REPEAT_DEPTH, Schedule, Step};
use modecheck_model::{Model, Rational};

use super::joint_modes::JointModes;
use super::{Version, start};
use crate::cursor::{Cursor, LineBreaks};
use crate::error::{ParseError, Parsed};
use crate::lexer::{Token, TokenKind};

pub(super) fn schedule(model: &Model, text: &str) -> Parsed<JointSchedule> {
    let mut cursor = Cursor::new(text, LineBreaks::Strict);
    let version = version(model, &mut cursor)?;
    let start = match version {
        Version::Plain => model.start.clone(),
        Version::Joint => start::read(model, &mut cursor)?,
    };
    let modes = JointModes::new(model, version);
    let mut parser = ScheduleParser { cursor, modes };
    let steps = parser.schedule()?;
    let modes = parser.modes.into_list();
    // They are distinct and in order already, and `JointSchedule::new` would copy them.
    let nothing = Schedule {
        prefix: Vec::new(),
        ending: Ending::Continues,
    };
    let mut schedule = JointSchedule::new(start, &[], nothing);
    (schedule.modes, schedule.steps) = (modes, steps);
    Ok(schedule)
}

fn version(model: &Model, cursor: &mut Cursor<'_>) -> Parsed<Version> {
    let usual = 1 + u8::from(needs_joint_schedule(model));
    cursor.expect_word("schedule", &format!("the line `schedule {usual}`"))?;
    let token = cursor.token;
    let version = match cursor.number(&format!("the version, `{usual}`,"))?.to_i64() {
        Some(1) if needs_joint_schedule(model) => {
            let cause = "the model has components or a free start, which version 1 cannot speak of; write `schedule 2`";
            return Err(token.error(cause));
        }
        Some(1) => Version::Plain,
        Some(2) => Version::Joint,
        Some(newer @ 3..) => {
            let cause =
                format!("schedule version {newer} needs a newer modecheck; this one reads 1 and 2");
            return Err(ParseError::refused(token.offset, cause));
        }
        _ => return Err(token.error(format!("unknown version; write `schedule {usual}`"))),
    };
    cursor.end_line("the end of the line").map(|()| version)
}

/// A mode or a component may be called `loop`, so it is what follows that marks a step.
pub(super) fn at_keyword(cursor: &Cursor<'_>, keyword: &str) -> bool {
    use TokenKind::{Comma, Dot, OpenBracket};
    let starts_step =
        |it: Token<'_>| it.is_word("for") || matches!(it.kind, Comma | Dot | OpenBracket);
    cursor.token.is_word(keyword) && !starts_step(cursor.peek())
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
    modes: JointModes<'a>,
}

impl ScheduleParser<'_> {
    fn schedule(&mut self) -> Parsed<Schedule> {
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

    /// The steps up to an ending, a `}` that they did not open, or the end of the text.
    fn steps(&mut self) -> Parsed<Vec<Step>> {
        let (mut outer, mut steps) = (Vec::new(), Vec::new());
        loop {
            let keyword = self.cursor.token;
            if at_keyword(&self.cursor, "repeat") {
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
                || at_keyword(&self.cursor, "loop")
                || at_keyword(&self.cursor, "continues")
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
        if at_keyword(&self.cursor, "start") {
            let cause = "a schedule has one `start`, on the line after `schedule 2`";
            return Err(self.cursor.token.error(cause));
        }
        let mode = self.modes.read(&mut self.cursor)?;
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
