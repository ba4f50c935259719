//! Operators as other logics and tools write them.
//!
//! Another spelling of an operator is accepted. An operator that the language lacks gets an error
//! with what to write. None of these words is reserved: each counts only where it cannot be a name.

use super::Parser;
use super::chain::continues_constraint;
use crate::error::{ParseError, Parsed, quote};
use crate::lexer::{Token, TokenKind};
use crate::mms::scope::WATCH_A_MODE;
use crate::mms::syntax::{Infix, Junction};
use crate::names::is_operator_word;

const IFF: &str = "write `a <-> b`, which is `(a -> b) & (b -> a)`";
const XOR: &str = "there is no exclusive or; write `(a & !b) | (!a & b)`";
const LEADS_TO: &str = "for \"leads to\", write `G (a -> F b)`";
const NEXT: &str = "time is continuous, so no instant is the next one; use `F` or `U`";
const PAST: &str = "a formula speaks only of now and later; state the order with `U`, as in \
                    `!b U a` for \"no `b` before `a`\"";

/// What `a OPERATOR b` is written as, for each operator that the language lacks.
const FOREIGN_INFIXES: [(&[&str], &str); 12] = [
    (&["equiv", "xnor"], IFF),
    (&["xor", "⊕", "⊻"], XOR),
    (
        &["w", "WU", "weak", "weak_until", "weakuntil", "unless"],
        "write `a W b`, which is `(a U b) | G a`",
    ),
    (
        &["r", "V", "release", "releases"],
        "write `a R b`, which is `!(!a U !b)`",
    ),
    (&["M"], "there is no strong release; write `b U (a & b)`"),
    (&["S", "since"], PAST),
    (&["nand"], "write `!(a & b)`"),
    (&["nor"], "write `!(a | b)`"),
    (&["u", "𝒰", "∪"], "until is written `a U b`"),
    (&["←", "⇐"], "write `b -> a`"),
    (&["leadsto", "⇝", "↝"], LEADS_TO),
    (
        &["^"],
        "write `a & b` for a conjunction, or `(a & !b) | (!a & b)` for an exclusive or",
    ),
];

/// The same for `OPERATOR a`.
const FOREIGN_PREFIXES: [(&[&str], &str); 6] = [
    (&["never"], "write `G !a`"),
    (&["f", "future", "sometime", "sometimes"], "write `F a`"),
    (&["g", "henceforth"], "write `G a`"),
    (&["if"], "write `a -> b`"),
    (&["O", "H", "Y", "once", "historically", "previously"], PAST),
    (
        &["A", "E", "AF", "AG", "AX", "EF", "EG", "EX"],
        "there is no path quantifier, as a check asks whether some schedule satisfies it; write \
         `F a` or `G a`, and for every schedule, check that the negation is `unsat`",
    ),
];

fn is_any(token: Token<'_>, spellings: &[&str]) -> bool {
    let mut spellings = spellings.iter();
    spellings.any(|spelling| spelling.eq_ignore_ascii_case(token.text))
}

fn advice(token: Token<'_>, table: &[(&[&str], &'static str)]) -> Option<&'static str> {
    let found = table.iter().find(|(spellings, _)| is_any(token, spellings));
    found.map(|(_, advice)| *advice)
}

fn junction(token: Token<'_>) -> Option<Junction> {
    Some(match token.kind {
        TokenKind::And => Junction::And,
        TokenKind::Or => Junction::Or,
        TokenKind::Word if is_any(token, &["and"]) => Junction::And,
        TokenKind::Word if is_any(token, &["or"]) => Junction::Or,
        _ => return None,
    })
}

fn infix(token: Token<'_>) -> Option<Infix> {
    Some(match (token.kind, token.text) {
        (TokenKind::Implies, _) => Infix::Implies,
        (TokenKind::Iff, _) => Infix::Iff,
        (TokenKind::Word, "U") => Infix::Until,
        (TokenKind::Word, "W") => Infix::WeakUntil,
        (TokenKind::Word, "R") => Infix::Release,
        (TokenKind::Word, _) if is_any(token, &["until"]) => Infix::Until,
        (TokenKind::Word, _) if is_any(token, &["implies"]) => Infix::Implies,
        (TokenKind::Word, _) if is_any(token, &["iff"]) => Infix::Iff,
        _ => return None,
    })
}

fn is_binary_operator(token: Token<'_>) -> bool {
    junction(token).is_some() || infix(token).is_some()
}

/// What to write for a comparison or for arithmetic between two formulas.
fn advice_for_arithmetic(operator: Token<'_>, next: Token<'_>) -> Option<&'static str> {
    Some(match (operator.kind, next.kind) {
        (TokenKind::Equal, _) => IFF,
        (TokenKind::Unequal, _) => XOR,
        (TokenKind::Below, TokenKind::Minus) => "for `a <- b`, write `b -> a`",
        (TokenKind::Minus, TokenKind::Above) => "write `a -> b`, with no space in the arrow",
        (TokenKind::Plus, _) => "write `a | b`",
        (TokenKind::Times, _) => "write `a & b`",
        _ => return None,
    })
}

fn between_formulas(operator: Token<'_>, advice: &str) -> Box<ParseError> {
    let written = quote(operator.text);
    let cause = format!("{written} cannot join two formulas `a` and `b`: {advice}");
    operator.error(cause)
}

impl<'a> Parser<'_, 'a> {
    /// Whether the token is one of these words, and no name.
    fn at_free_word(&self, words: &[&str]) -> bool {
        let token = self.cursor.token;
        is_any(token, words) && self.scope.noun(token.text).is_none() && !self.at_indexed_name()
    }

    fn at_indexed_name(&self) -> bool {
        self.scope.is_declared(self.cursor.token.text)
            && self.cursor.peek().kind == TokenKind::OpenBracket
    }

    pub(super) fn at_binary_operator(&self) -> bool {
        is_binary_operator(self.cursor.token)
    }

    pub(super) fn starts_operand(&self, token: Token<'_>) -> bool {
        use TokenKind::*;
        let follows_formula = ["expect", "minimize", "maximize", "for"];
        match token.kind {
            Word if is_binary_operator(token) || follows_formula.contains(&token.text) => false,
            Word => self.scope.is_declared(token.text) || advice(token, &FOREIGN_INFIXES).is_none(),
            kind => matches!(
                kind,
                Quoted | Open | OpenBracket | Not | Eventually | Always
            ),
        }
    }

    /// The operators `!`, `F` and `G` that the token stands for, if any.
    pub(super) fn prefix_letters(&self) -> &'a str {
        let token = self.cursor.token;
        match token.kind {
            TokenKind::Not => "!",
            TokenKind::Eventually => "F",
            TokenKind::Always => "G",
            TokenKind::Word if token.text != "U" && is_operator_word(token.text) => token.text,
            _ if self.at_free_word(&["not"]) => "!",
            _ if self.at_free_word(&["eventually", "finally"]) => "F",
            _ if self.at_free_word(&["always", "globally"]) => "G",
            _ => "",
        }
    }

    pub(super) fn eat_junction(&mut self, wanted: Junction) -> bool {
        let found = junction(self.cursor.token) == Some(wanted);
        if found {
            self.cursor.pass_operator();
        }
        found
    }

    pub(super) fn eat_infix(&mut self) -> Option<Infix> {
        infix(self.cursor.token).inspect(|_| self.cursor.pass_operator())
    }

    pub(super) fn eat_constant(&mut self) -> Option<bool> {
        let token = self.cursor.token;
        let constant = if token.is_word("true") || self.at_free_word(&["true", "⊤"]) {
            true
        } else if token.is_word("false") || self.at_free_word(&["false", "⊥"]) {
            false
        } else {
            return None;
        };
        self.cursor.advance();
        Some(constant)
    }

    /// Fails at an operator that the language lacks, just after an operand.
    pub(super) fn refuse_foreign_infix(&self) -> Parsed<()> {
        let token = self.cursor.token;
        let found = match token.kind {
            TokenKind::Close | TokenKind::Newline | TokenKind::End => None,
            TokenKind::Comma if !self.cursor.at_tight_comma() => Some("write `a & b`"),
            TokenKind::Not if self.cursor.peek().kind == TokenKind::Above => Some(LEADS_TO),
            // More likely an operator is missing before this name.
            TokenKind::Word
                if self.scope.is_declared(token.text)
                    && !self.starts_operand(self.cursor.peek()) =>
            {
                None
            }
            TokenKind::Word | TokenKind::Stray => advice(token, &FOREIGN_INFIXES),
            _ => advice_for_arithmetic(token, self.cursor.peek()),
        };
        match found {
            Some(advice) => Err(between_formulas(token, advice)),
            None => self.refuse_subscript(),
        }
    }

    /// Gives a specific error for what would otherwise be called an unknown name or a bad constraint.
    pub(super) fn refuse_foreign_operand(&self, next: Token<'_>) -> Parsed<()> {
        let token = self.cursor.token;
        let error = |cause: String| Err(token.error(cause));
        if self.scope.zones.get(token.text).is_some() && continues_constraint(next.kind) {
            let third = self.cursor.ahead().nth(2).unwrap_or(next);
            let is_sum =
                third.kind == TokenKind::Number || self.scope.vars.get(third.text).is_some();
            return match advice_for_arithmetic(next, third) {
                Some(advice) if !is_sum => Err(between_formulas(next, advice)),
                _ => Ok(()),
            };
        }
        if token.is_word("mode") && matches!(next.kind, TokenKind::Equal | TokenKind::Unequal) {
            return error(WATCH_A_MODE.into());
        }
        self.refuse_subscript()?;
        if !self.starts_operand(next) || self.at_indexed_name() {
            return Ok(());
        }
        let word = quote(token.text);
        let has_next = token.text.contains('X') && token.text.bytes().all(|b| b"FGX".contains(&b));
        if token.is_word("X")
            || has_next && !self.scope.is_declared(token.text)
            || self.at_free_word(&["next", "○", "◯"])
        {
            return error(format!("there is no next operator {word}: {NEXT}"));
        }
        match advice(token, &FOREIGN_PREFIXES) {
            Some(advice) if !self.scope.is_declared(token.text) => {
                error(format!("{word} is no operator: {advice}"))
            }
            _ => Ok(()),
        }
    }

    /// Fails at `F_[0,2]` or `U_{<=2}`.
    fn refuse_subscript(&self) -> Parsed<()> {
        let token = self.cursor.token;
        let operator = token.text.strip_suffix('_').unwrap_or_default();
        if operator.is_empty() || !is_operator_word(operator) || self.scope.is_declared(token.text)
        {
            return Ok(());
        }
        let letter = operator.chars().next_back().unwrap_or('F');
        let error = super::deadline::misspelt(letter, token.offset, self.cursor.ahead().skip(1));
        error.map_or(Ok(()), Err)
    }

    /// Fails at an operator after an item of a zone.
    pub(super) fn refuse_infix_in_zone(&self) -> Parsed<()> {
        let token = self.cursor.token;
        let advice = match junction(token) {
            _ if !is_binary_operator(token) => return Ok(()),
            Some(Junction::And) => "write `,` between its items",
            _ => "declare a zone for each side, and join them in the check",
        };
        let cause = format!("{} cannot stand in a zone; {advice}", quote(token.text));
        Err(token.error(cause))
    }
}
