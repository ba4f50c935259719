//! The statements of a model.

use super::Parser;
use super::linear::continues_constraint;
use crate::cursor::{Cursor, LineBreaks};
use crate::error::{Parsed, quote};
use crate::lexer::{TokenKind, token_at};
use crate::names::{Name, NameTable, STATEMENTS, nearest, starts_statement};
use modecheck_model::{Check, Constraint, Model, Rational, Verdict};

const MORE: &str = "`,` or the end of the line";
const LINE_STARTS: &str = "a line starts with `vars`, `start`, `mode`, `zone` or `check`, unless \
                           the one before ends in a comma or an operator";

/// Values for variables, each given at most once.
#[derive(Default)]
struct Values {
    entries: Vec<(usize, Rational)>,
    given: Vec<bool>,
}

impl Values {
    /// Returns whether the variable had no value yet.
    fn set(&mut self, var: usize, value: Rational) -> bool {
        self.given.resize(self.given.len().max(var + 1), false);
        self.entries.push((var, value));
        !std::mem::replace(&mut self.given[var], true)
    }

    fn take(&mut self) -> modecheck_model::Vector {
        for (var, _) in &self.entries {
            self.given[*var] = false;
        }
        self.entries.drain(..).collect()
    }
}

struct Statements<'a> {
    parser: Parser<'a>,
    checks: NameTable<'a>,
    start: Values,
    rates: Values,
    model: Model,
}

pub(super) fn model(text: &str) -> Parsed<Model> {
    let cursor = Cursor::new(text, LineBreaks::Statements);
    if cursor.at(TokenKind::End) {
        return Err(cursor.expected("a statement such as `vars x, y`"));
    }
    // The one way to write a model that has nothing in it.
    if cursor.token.is_word("vars")
        && token_at(text, cursor.token.end(), false).kind == TokenKind::End
    {
        return Ok(Model::default());
    }
    let no_names = Model::default();
    let mut statements = Statements {
        parser: Parser::new(cursor, &no_names),
        checks: NameTable::new("check"),
        start: Values::default(),
        rates: Values::default(),
        model: Model::default(),
    };
    while !statements.parser.cursor.at(TokenKind::End) {
        statements.statement()?;
    }
    statements.model.start = statements.start.take();
    Ok(statements.model)
}

impl Statements<'_> {
    fn statement(&mut self) -> Parsed<()> {
        let keyword = self.parser.cursor.advance();
        match keyword.text {
            "vars" => self.vars(),
            "start" => self.parser.values(&mut self.start, false),
            "mode" => self.mode(),
            "zone" => self.zone(),
            "check" => self.check(keyword.offset),
            other => {
                let meant = nearest(other, STATEMENTS.into_iter());
                let advice = meant.map_or(LINE_STARTS.into(), |it| format!("did you mean `{it}`?"));
                let cause = format!("{} starts no statement; {advice}", quote(other));
                Err(keyword.error(cause))
            }
        }
    }

    fn vars(&mut self) -> Parsed<()> {
        let parser = &mut self.parser;
        loop {
            let name = parser.new_name("a variable's name")?;
            if parser.zones.get(&name.text).is_some() {
                return Err(name.error("is a zone already, and a variable cannot share its name"));
            }
            parser.vars.declare(&name)?;
            self.model.add_var(name.text);
            if !parser.cursor.eat(TokenKind::Comma) {
                return parser.cursor.end_line(MORE);
            }
        }
    }

    fn mode(&mut self) -> Parsed<()> {
        let name = self.parser.label("a mode's name")?;
        self.parser.modes.declare(&name)?;
        match self.parser.cursor.at_line_end() {
            true => self.parser.cursor.end_line(MORE)?,
            false => self.parser.values(&mut self.rates, true)?,
        }
        self.model.add_mode(name.text, self.rates.take());
        Ok(())
    }

    fn zone(&mut self) -> Parsed<()> {
        let parser = &mut self.parser;
        let name = parser.label("a zone's name")?;
        if parser.vars.get(&name.text).is_some() {
            return Err(name.error("is a variable already, and a zone cannot share its name"));
        }
        let (includes, constraints) = parser.zone_items()?;
        parser.zones.declare(&name)?;
        self.model.add_zone(name.text, includes, constraints);
        parser.cursor.end_line(MORE)
    }

    fn check(&mut self, offset: usize) -> Parsed<()> {
        let parser = &mut self.parser;
        let named = parser.cursor.peek().kind == TokenKind::Colon;
        let name = named.then(|| parser.label("a check's name")).transpose()?;
        match &name {
            Some(name) => self.checks.declare(name)?,
            None => {
                let text = (self.model.checks.len() + 1).to_string().into();
                let position = Name { text, offset };
                let taken = "is this check's position and an earlier check's name; rename either";
                self.checks
                    .declare(&position)
                    .map_err(|_| position.error(taken))?
            }
        };
        let formula = parser.formula()?;
        let objective = parser.objective()?;
        let expect = parser.expectation()?;
        if expect.is_some() && objective.is_none() && parser.cursor.token.is_word("minimize") {
            let cause = "`minimize` comes before `expect`";
            return Err(parser.cursor.token.error(cause));
        }
        let wanted = match (&objective, expect) {
            (_, Some(_)) => "the end of the line",
            (Some(_), None) => "`+`, `-`, `expect` or the end of the line",
            (None, None) => "an operator, `minimize`, `expect` or the end of the line",
        };
        let mut check = Check::new(formula);
        check.name = name.map(|name| name.text.into_owned());
        (check.objective, check.expect) = (objective, expect);
        self.model.checks.push(check);
        parser.cursor.end_line(wanted)
    }
}

impl<'a> Parser<'a> {
    /// The name that a statement declares.
    fn new_name(&mut self, wanted: &str) -> Parsed<Name<'a>> {
        let token = self.cursor.token;
        let next_statement = starts_statement(token.text) && self.cursor.starts_line();
        if self.at_reserved_word() && !next_statement {
            let (word, quoted) = (quote(token.text), quote(&format!("\"{}\"", token.text)));
            let cause = format!("{word} is reserved; choose another name, or write {quoted}");
            return Err(token.error(cause));
        }
        let name = self.name(wanted)?;
        if self.cursor.at(TokenKind::Minus) && self.cursor.token.offset == token.end() {
            return Err(name.error("is followed by `-`; put such a name in quotes, like `\"p-1\"`"));
        }
        Ok(name)
    }

    fn label(&mut self, wanted: &str) -> Parsed<Name<'a>> {
        let name = self.new_name(wanted)?;
        self.cursor.expect(TokenKind::Colon, "`:`")?;
        Ok(name)
    }

    /// The rest of a line such as `x = 1, y = 2`, or if they are `rates`, `x' = 1, y' = 2`.
    fn values(&mut self, values: &mut Values, rates: bool) -> Parsed<()> {
        loop {
            let name = self.name("a variable")?;
            let var = self.variable(&name, &[])?;
            if rates {
                self.cursor
                    .expect(TokenKind::Prime, "a prime, as in `x' = 1`,")?;
            }
            self.cursor.expect(TokenKind::Equal, "`=`")?;
            let wanted = if rates { "a constant rate" } else { "a number" };
            if !values.set(var, self.cursor.fraction(wanted)?) {
                return Err(name.error(match rates {
                    true => "is given a rate twice in this mode; keep one",
                    false => "is given a start value twice; keep one",
                }));
            }
            if !self.cursor.eat(TokenKind::Comma) {
                return self.cursor.end_line(MORE);
            }
        }
    }

    /// The earlier zones and the constraints that make up a zone.
    fn zone_items(&mut self) -> Parsed<(Vec<usize>, Vec<Constraint>)> {
        let (mut includes, mut constraints) = (Vec::new(), Vec::new());
        loop {
            let starts_constraint = match self.cursor.token.kind {
                TokenKind::Word | TokenKind::Quoted => {
                    let next = self.cursor.peek().kind;
                    continues_constraint(next) || next == TokenKind::Stray
                }
                kind => matches!(
                    kind,
                    TokenKind::Number | TokenKind::Plus | TokenKind::Minus | TokenKind::Open
                ),
            };
            if starts_constraint {
                self.closed_chain(&mut constraints)?;
            } else if !self.cursor.eat_word("true") {
                let name = self.name("a constraint, an earlier zone or `true`")?;
                includes.push(self.zone(&name)?);
            }
            if !self.cursor.eat(TokenKind::Comma) {
                self.refuse_infix_in_zone()?;
                return Ok((includes, constraints));
            }
        }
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
