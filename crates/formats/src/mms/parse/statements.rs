//! What follows the keyword of each statement.

use super::Parser;
use super::chain::{Closed, continues_constraint};
use crate::error::{Parsed, quote};
use crate::lexer::TokenKind;
use crate::mms::syntax::{
    Chain, CheckSyntax, ComponentSyntax, Each, Head, Literal, ModeSyntax, Rate, ZoneItem,
};
use crate::names::Name;
use modecheck_model::Verdict;

const MORE: &str = "`,` or the end of the line";

impl<'a> Parser<'_, 'a> {
    /// Passes the comma or the end of the line after an item, and says whether it was a comma.
    pub fn has_more_items(&mut self) -> Parsed<bool> {
        if self.cursor.eat(TokenKind::Comma) {
            return Ok(true);
        }
        self.cursor.end_line(MORE).map(|()| false)
    }

    pub fn constant(&mut self) -> Parsed<(Name<'a>, Literal<'a>)> {
        const LIST: &str = "a list is written as in `const a = [2*i for i in 1..n]`";
        let name = self.new_name("a constant's name")?;
        if self.cursor.at(TokenKind::OpenBracket) {
            return Err(name.error(&format!("takes no index here; {LIST}")));
        }
        self.cursor.expect(TokenKind::Equal, "`=`")?;
        let value = self.literal()?;
        if self.at_for() {
            return Err(name.error(&format!("has a `for` outside brackets; {LIST}")));
        }
        Ok((name, value))
    }

    /// Reads one item of a `vars`.
    pub fn variables(&mut self) -> Parsed<Head<'a>> {
        let Each { item, fors } = self.head("a variable's name", false)?;
        let mut each = self.each(item)?;
        each.fors.extend(fors);
        Ok(each)
    }

    pub fn start_item(&mut self) -> Parsed<Each<'a, Chain<'a>>> {
        self.closed_item(Closed::Start)
    }

    pub fn limit_item(&mut self) -> Parsed<Each<'a, Chain<'a>>> {
        self.closed_item(Closed::Limit)
    }

    pub fn zone_head(&mut self) -> Parsed<Head<'a>> {
        self.label("a zone's name")
    }

    fn label(&mut self, wanted: &str) -> Parsed<Head<'a>> {
        let head = self.head(wanted, false)?;
        self.cursor.expect(TokenKind::Colon, "`:`")?;
        Ok(head)
    }

    pub fn zone_item(&mut self) -> Parsed<Each<'a, ZoneItem<'a>>> {
        let item = if self.cursor.eat_word("true") {
            ZoneItem::True
        } else {
            let first = self.expression_of("a constraint, an earlier zone or `true`")?;
            let next = self.cursor.token.kind;
            let first = match continues_constraint(next) || next == TokenKind::Stray {
                true => Err(first),
                false => first.into_name(),
            };
            match first {
                Ok(zone) => ZoneItem::Zone(zone),
                Err(first) => ZoneItem::Chain(self.chain_from(first, Some(Closed::Zone))?),
            }
        };
        self.refuse_infix_in_zone()?;
        self.each(item)
    }

    /// Reads a mode outside any braces, to the end of its line.
    pub fn mode_statement(&mut self) -> Parsed<ModeSyntax<'a>> {
        let mode = self.mode(false)?;
        self.cursor.end_line(MORE).map(|()| mode)
    }

    fn mode(&mut self, is_in_braces: bool) -> Parsed<ModeSyntax<'a>> {
        let head = self.head("a mode's name", !is_in_braces)?;
        let is_guarded = self.cursor.eat_word("in");
        let guard = is_guarded.then(|| self.reference("a zone")).transpose()?;
        self.cursor.expect(TokenKind::Colon, "`:`")?;
        let mut rates = Vec::new();
        let mut has_more = !(self.cursor.at_line_end() || is_in_braces && self.at_mode_end());
        while has_more {
            let variable = self.reference("a variable")?;
            let prime = "a prime, as in `x' = 1`,";
            self.cursor.expect(TokenKind::Prime, prime)?;
            self.cursor.expect(TokenKind::Equal, "`=`")?;
            let value = self.expression_of("a constant rate")?;
            rates.push(self.each(Rate { variable, value })?);
            has_more = self.cursor.eat(TokenKind::Comma);
        }
        Ok(ModeSyntax { head, guard, rates })
    }

    /// Whether a mode in braces ends here, within a line.
    fn at_mode_end(&self) -> bool {
        let token = self.cursor.token;
        matches!(token.kind, TokenKind::CloseBrace | TokenKind::Semicolon) || token.is_word("mode")
    }

    pub fn component(&mut self) -> Parsed<ComponentSyntax<'a>> {
        let head = self.head("a component's name", false)?;
        if self.cursor.at(TokenKind::Newline) && self.cursor.peek().kind == TokenKind::OpenBrace {
            self.cursor.advance();
        }
        let opening = self.cursor.token;
        self.cursor.expect(TokenKind::OpenBrace, "`{`")?;
        let mut modes = Vec::new();
        while self.cursor.eat_word("mode") {
            modes.push(self.mode(true)?);
            if !self.cursor.eat(TokenKind::Semicolon) && !self.at_mode_end() {
                self.cursor.end_line("`,`, `}` or the end of the line")?;
            }
        }
        let token = self.cursor.token;
        match token.kind {
            TokenKind::CloseBrace => {}
            TokenKind::End => return Err(opening.error("this `{` has no `}`")),
            _ => {
                let found = quote(token.text);
                return Err(token.error(format!(
                    "expected `mode` or `}}`, found {found}; a component holds only modes"
                )));
            }
        }
        self.cursor.pass_as(TokenKind::Number);
        self.cursor.end_line("the end of the line")?;
        Ok(ComponentSyntax { head, modes })
    }

    /// Whether a name, perhaps with indices, and a colon come next.
    fn at_label(&self) -> bool {
        let next = self.cursor.peek().kind;
        if next != TokenKind::OpenBracket || !self.cursor.at_name() {
            return next == TokenKind::Colon;
        }
        let mut depth = 0_usize;
        let mut tokens = self.cursor.ahead().skip(1);
        let after = tokens.find(|token| {
            match token.kind {
                TokenKind::End => return true,
                TokenKind::OpenBracket => depth += 1,
                _ if depth == 0 => return true,
                TokenKind::CloseBracket => depth -= 1,
                _ => {}
            }
            false
        });
        after.is_some_and(|token| token.kind == TokenKind::Colon)
    }

    /// Reads the check whose keyword is at `offset`.
    pub fn check(&mut self, offset: usize) -> Parsed<CheckSyntax<'a>> {
        let is_named = self.at_label();
        let head = is_named.then(|| self.label("a check's name")).transpose()?;
        let formula = self.formula()?;
        let goal = self.goal()?;
        let expect = self.expectation()?;
        let token = self.cursor.token;
        if goal.is_none() && matches!(token.text, "minimize" | "maximize") {
            return Err(token.error(format!("`{}` comes before `expect`", token.text)));
        }
        if token.is_word("for") {
            let cause = "a check takes no `for`; write `all(… for i in 1..n)` or `any(…)`, or for \
                         one check each, `check NAME[i in 1..n]: …`";
            return Err(token.error(cause));
        }
        self.cursor.end_line(match (&goal, expect) {
            (_, Some(_)) => "the end of the line",
            (Some(_), None) => "`+`, `-`, `expect` or the end of the line",
            (None, None) => "an operator, `minimize`, `expect` or the end of the line",
        })?;
        Ok(CheckSyntax {
            offset,
            head,
            formula,
            goal,
            expect,
        })
    }

    fn expectation(&mut self) -> Parsed<Option<Verdict>> {
        if !self.cursor.eat_word("expect") {
            Ok(None)
        } else if self.cursor.eat_word("sat") {
            Ok(Some(Verdict::Sat))
        } else if self.cursor.eat_word("unsat") {
            Ok(Some(Verdict::Unsat))
        } else {
            Err(self.cursor.expected("`sat` or `unsat`"))
        }
    }
}
