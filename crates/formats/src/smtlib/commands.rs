//! The commands of a script, and its stack of assertions.

use modecheck_model::Verdict;
use modecheck_model::script::{Assertion, AssertionStack, Logic, Script, Sort};

use super::lexer::{Lexer, Token, TokenKind};
use super::term::TermReader;
use crate::error::{ParseError, Parsed, quote};

/// What `pop` goes back to. One stands for all the levels of one `push`.
struct Level {
    count: u64,
    assertions: AssertionStack,
    declarations: usize,
}

/// All that `reset` forgets, besides the declarations.
#[derive(Default)]
struct Session {
    logic: Option<Logic>,
    assertions: AssertionStack,
    levels: Vec<Level>,
    has_global_declarations: bool,
    status: Option<Verdict>,
}

struct Reader<'a> {
    input: TermReader<'a>,
    /// Its terms are with `input` until the end.
    script: Script,
    session: Session,
}

pub(super) fn read(text: &str) -> Parsed<Script> {
    let mut reader = Reader {
        input: TermReader::new(Lexer::new(text)),
        script: Script::default(),
        session: Session::default(),
    };
    loop {
        let start = reader.input.lexer.token()?;
        match start.kind {
            TokenKind::Open => {}
            TokenKind::End => break,
            _ => return Err(start.unexpected("`(` and a command")),
        }
        let goes_on = reader
            .command()
            .map_err(|error| match error.offset == text.len() {
                true => ParseError::invalid(start.offset, "this `(` is never closed"),
                false => error,
            })?;
        if !goes_on {
            break;
        }
    }
    reader.script.terms = reader.input.terms;
    Ok(reader.script)
}

impl<'a> Reader<'a> {
    /// Runs the command whose `(` has been read, and says whether the script goes on.
    fn command(&mut self) -> Parsed<bool> {
        let line = self.input.lexer.line;
        let name = self.input.lexer.expect(TokenKind::Symbol, "a command")?;
        match name.text {
            "assert" => self.session.assertions = self.assert(self.session.assertions, line)?,
            "declare-fun" => self.input.declare(true)?,
            "declare-const" => self.input.declare(false)?,
            "define-fun" => self.input.define(true)?,
            "define-const" => self.input.define(false)?,
            "define-sort" => self.input.define_sort()?,
            "check-sat" => self.check(self.session.assertions),
            "check-sat-assuming" => self.check_assuming()?,
            "push" => self.push()?,
            "pop" => self.pop(name)?,
            "reset-assertions" => {
                self.session.levels.clear();
                self.go_back(AssertionStack::default(), 0);
            }
            "reset" => {
                self.session = Session::default();
                self.go_back(AssertionStack::default(), 0);
            }
            "set-logic" => self.set_logic()?,
            "set-info" | "set-option" => self.set(name.text)?,
            "echo" | "get-info" | "get-option" | "get-value" => {
                self.input.lexer.skip_one("an argument")?;
            }
            "get-assertions"
            | "get-assignment"
            | "get-model"
            | "get-proof"
            | "get-unsat-assumptions"
            | "get-unsat-core"
            | "exit" => {}
            _ => return Err(unknown_command(name)),
        }
        self.input.lexer.close()?;
        Ok(name.text != "exit")
    }

    fn assert(&mut self, below: AssertionStack, line: usize) -> Parsed<AssertionStack> {
        let term = self.input.term_of(Sort::Bool)?;
        let name = self.input.name.map(String::from);
        Ok(self.script.assert(below, Assertion { term, name, line }))
    }

    fn check(&mut self, assertions: AssertionStack) {
        // After a `reset` the logic may be another.
        let logic = self.session.logic.unwrap_or_default();
        if self.script.query_count() == 0 || logic == Logic::QfLra {
            self.script.logic = logic;
        }
        self.script
            .add_query(assertions, self.session.status.take());
    }

    /// The standard has literals here, and benchmarks any terms.
    fn check_assuming(&mut self) -> Parsed<()> {
        (self.input.lexer).expect(TokenKind::Open, "a list of assumptions")?;
        let mut assertions = self.session.assertions;
        loop {
            if self.input.lexer.peek()?.kind == TokenKind::Close {
                self.check(assertions);
                return self.input.lexer.close();
            }
            assertions = self.assert(assertions, self.input.lexer.next_line()?)?;
        }
    }

    fn level_count(&mut self) -> Parsed<u64> {
        if self.input.lexer.peek()?.kind == TokenKind::Close {
            return Ok(1);
        }
        let wanted = "a number of levels";
        let count = self.input.lexer.expect(TokenKind::Number, wanted)?;
        count.text.parse().map_err(|_| count.unexpected(wanted))
    }

    fn push(&mut self) -> Parsed<()> {
        let level = Level {
            count: self.level_count()?,
            assertions: self.session.assertions,
            declarations: self.input.symbols.declaration_count(),
        };
        self.session
            .levels
            .extend((level.count > 0).then_some(level));
        Ok(())
    }

    fn pop(&mut self, command: Token<'a>) -> Parsed<()> {
        let mut left = self.level_count()?;
        while left > 0 {
            let Some(mut level) = self.session.levels.pop() else {
                let cause = "this pops more levels than were pushed";
                return Err(ParseError::invalid(command.offset, cause));
            };
            let popped = left.min(level.count);
            left -= popped;
            level.count -= popped;
            self.go_back(level.assertions, level.declarations);
            self.session
                .levels
                .extend((level.count > 0).then_some(level));
        }
        Ok(())
    }

    fn go_back(&mut self, assertions: AssertionStack, declarations: usize) {
        self.session.assertions = assertions;
        if !self.session.has_global_declarations {
            self.input.symbols.keep_declarations(declarations);
        }
    }

    fn set_logic(&mut self) -> Parsed<()> {
        let name = self.input.lexer.symbol("the name of a logic")?;
        let logic = match name.text {
            "QF_LRA" | "ALL" => Logic::QfLra,
            "QF_RDL" => Logic::QfRdl,
            other => {
                let other = quote(other);
                let cause =
                    format!("the logic {other} is not supported: only QF_LRA and QF_RDL are");
                return Err(ParseError::refused(name.offset, cause));
            }
        };
        match self.session.logic.replace(logic) {
            Some(_) => Err(ParseError::invalid(name.offset, "the logic is already set")),
            None => Ok(()),
        }
    }

    fn set(&mut self, command: &str) -> Parsed<()> {
        let lexer = &mut self.input.lexer;
        let key = lexer.expect(TokenKind::Keyword, "a keyword, such as `:status`")?;
        match (command, key.text) {
            ("set-info", ":status") => {
                let value = lexer.read()?;
                self.session.status = match value.text {
                    "sat" => Some(Verdict::Sat),
                    "unsat" => Some(Verdict::Unsat),
                    "unknown" => None,
                    _ => return Err(value.unexpected("`sat`, `unsat` or `unknown`")),
                };
            }
            // The second is Z3's older name.
            ("set-option", ":global-declarations" | ":global-decls") => {
                let value = lexer.read()?;
                let is_on =
                    (value.text.parse()).map_err(|_| value.unexpected("`true` or `false`"))?;
                let is_changed = is_on != self.session.has_global_declarations;
                if is_changed && self.input.symbols.declaration_count() > 0 {
                    let cause = format!("set {} before the first declaration", quote(key.text));
                    return Err(ParseError::invalid(key.offset, cause));
                }
                self.session.has_global_declarations = is_on;
            }
            _ => lexer.skip_value()?,
        }
        Ok(())
    }
}

fn unknown_command(name: Token<'_>) -> Box<ParseError> {
    let found = quote(name.text);
    let cause = match name.text {
        "declare-sort" | "declare-datatype" | "declare-datatypes" => {
            format!("{found} is not in QF_LRA, whose sorts are Bool and Real")
        }
        "define-fun-rec" | "define-funs-rec" => format!("{found}: recursion is not supported"),
        "benchmark" => "this is SMT-LIB 1, and only version 2 is read".into(),
        "minimize" | "maximize" | "assert-soft" | "check-sat-using" | "simplify" | "eval" => {
            format!("{found} is some solvers' own command, and is not supported")
        }
        _ => return ParseError::invalid(name.offset, format!("{found} is no command of SMT-LIB")),
    };
    ParseError::refused(name.offset, cause)
}
