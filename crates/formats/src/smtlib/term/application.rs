//! Applying a function of the logic, or one that the script defines, within the limits on size.

use modecheck_model::script::{IllFormed, Op, TermId};

use super::{Awaited, Caller, Frame, TermReader};
use crate::error::{ParseError, Parsed, line_at, quote};
use crate::smtlib::symbols::FunctionId;

/// The most bytes of functions' bodies that the calls in one script may expand to.
const MAX_EXPANDED_BYTES: usize = 32 << 20;

/// The most bytes in the values of all terms that are computed from numbers alone.
const MAX_COMPUTED_BYTES: usize = 32 << 20;

impl TermReader<'_> {
    #[inline]
    pub(super) fn apply(&mut self, op: Op, frame: Frame) -> Parsed<TermId> {
        let (arguments, count) = (&self.operands[frame.base..], self.terms.len());
        let term = match self.checks_sorts_only {
            true => (self.terms.sort_of(op, arguments)).map(|sort| self.placeholder(sort)),
            false => self.terms.apply(op, arguments),
        };
        let term = term.map_err(|why| self.ill_formed(&why, frame.offset))?;
        if term.index() >= count
            && let Some(value) = self.terms.value(term)
        {
            let (above, below) = value.bits();
            // A value that fits in a word costs no more than its text.
            self.computed_bytes += ((above as usize + below as usize) / 8).saturating_sub(16);
            if self.computed_bytes > MAX_COMPUTED_BYTES {
                return Err(past_limit(frame, "computed numbers", MAX_COMPUTED_BYTES));
            }
        }
        Ok(term)
    }

    #[cold]
    fn ill_formed(&self, why: &IllFormed, offset: usize) -> Box<ParseError> {
        let call = self.frames.iter().find_map(|frame| match frame.awaited {
            Awaited::FunctionBody(id) => Some((quote(self.functions[id].name), frame.offset)),
            _ => None,
        });
        let cause = match call {
            Some((name, at)) => {
                let line = line_at(self.lexer.text, at);
                format!("{why}, with the arguments that {name} gets on line {line}")
            }
            None => why.to_string(),
        };
        match why {
            IllFormed::Arity(..) | IllFormed::Sort(..) => ParseError::invalid(offset, cause),
            IllFormed::NonLinear(_) | IllFormed::DivisionByZero => {
                ParseError::refused(offset, cause)
            }
            IllFormed::TooLarge => ParseError::past_limit(offset, cause),
        }
    }

    /// The call's term if it is known. Otherwise reading goes on in the function's body.
    pub(super) fn call(&mut self, id: FunctionId, frame: Frame) -> Parsed<Option<TermId>> {
        let (function, arguments) = (&self.functions[id], &self.operands[frame.base..]);
        function.check_arguments(&self.terms, arguments, frame.offset)?;
        if self.checks_sorts_only {
            return Ok(Some(self.placeholder(function.sort)));
        }
        if let Some(&known) = self.calls.get(&(id, arguments.to_vec())) {
            return Ok(Some(known));
        }
        self.expanded_bytes += function.body.len();
        if self.expanded_bytes > MAX_EXPANDED_BYTES {
            return Err(past_limit(frame, "expanded functions", MAX_EXPANDED_BYTES));
        }
        let group = self.symbols.binding_count();
        self.callers.push(Caller {
            position: std::mem::replace(&mut self.lexer.position, function.body.start),
            line: self.lexer.line,
            first_visible: std::mem::replace(&mut self.symbols.first_visible, group),
        });
        for (&(name, _), &argument) in function.parameters.iter().zip(arguments) {
            self.symbols.bind(name, argument, group)?;
        }
        let awaited = Awaited::FunctionBody(id);
        self.frames.push(Frame { awaited, ..frame });
        Ok(None)
    }
}

fn past_limit(frame: Frame, what: &str, bytes: usize) -> Box<ParseError> {
    let cause = format!(
        "the script's {what} are past the limit of {} MiB",
        bytes >> 20
    );
    ParseError::past_limit(frame.offset, cause)
}
