//! Formulas. The parser keeps its own stack, so no input can exhaust the thread's.

use std::mem::take;

use super::Parser;
use super::linear::continues_constraint;
use super::spellings::{Infix, mode_in_formula};
use crate::error::{ParseError, Parsed, quote};
use crate::lexer::TokenKind;
use crate::names::Name;
use modecheck_model::{Formula, Window};

/// The greatest depth of a formula that is read. Code may therefore recurse on formulas.
///
/// `F (a & F (b & …))` takes two levels for each `F`.
pub const MAX_FORMULA_DEPTH: usize = 2_500;

/// A formula with the depth of its tree.
struct Subtree(Formula, usize);

/// `!`, `F` or `G`, and its deadline.
struct Prefix(char, Option<Window>);

impl Prefix {
    fn apply(self, operand: Formula) -> Formula {
        match self {
            Self('F', None) => operand.eventually(),
            Self('F', Some(window)) => operand.eventually_within(window),
            Self('G', None) => operand.always(),
            Self('G', Some(window)) => operand.always_within(window),
            _ => operand.negated(),
        }
    }
}

/// The operators that still wait for their right operand, within one pair of parentheses.
#[derive(Default)]
struct Pending {
    prefixes: Vec<Prefix>,
    /// The left operand and the deadline of each `U`.
    kept: Vec<(Subtree, Option<Window>)>,
    conjuncts: Vec<Subtree>,
    disjuncts: Vec<Subtree>,
    premises: Vec<Subtree>,
}

fn within_limit(depth: usize, offset: usize) -> Parsed<usize> {
    if depth > MAX_FORMULA_DEPTH {
        let cause = format!("the formula is nested past the limit of {MAX_FORMULA_DEPTH} levels");
        return Err(ParseError::past_limit(offset, cause));
    }
    Ok(depth)
}

fn join(parts: &mut Vec<Subtree>, last: Subtree, many: fn(Vec<Formula>) -> Formula) -> Subtree {
    if parts.is_empty() {
        return last;
    }
    parts.push(last);
    let depth = parts.iter().map(|part| part.1).max().unwrap_or(0) + 1;
    Subtree(many(parts.drain(..).map(|part| part.0).collect()), depth)
}

impl Pending {
    /// How many levels the waiting operators are sure to add.
    fn pending_depth(&self) -> usize {
        self.prefixes.len() + self.kept.len() + self.premises.len()
    }

    fn unary(&mut self, operand: Subtree) -> Subtree {
        let prefixes = self.prefixes.drain(..).rev();
        prefixes.fold(operand, |node, prefix| {
            Subtree(prefix.apply(node.0), node.1 + 1)
        })
    }

    fn until(&mut self, operand: Subtree) -> Subtree {
        let last = self.unary(operand);
        let operators = self.kept.drain(..).rev();
        operators.fold(last, |target, (kept, window)| {
            let until = match window {
                None => kept.0.until(target.0),
                Some(window) => kept.0.until_within(window, target.0),
            };
            Subtree(until, kept.1.max(target.1) + 1)
        })
    }

    fn conjunction(&mut self, operand: Subtree) -> Subtree {
        let last = self.until(operand);
        join(&mut self.conjuncts, last, Formula::And)
    }

    fn disjunction(&mut self, operand: Subtree) -> Subtree {
        let last = self.conjunction(operand);
        join(&mut self.disjuncts, last, Formula::Or)
    }

    fn implication(&mut self, operand: Subtree) -> Subtree {
        let last = self.disjunction(operand);
        self.premises.drain(..).rev().fold(last, |then, premise| {
            let depth = (premise.1 + 1).max(then.1) + 1;
            Subtree(Formula::Or(vec![premise.0.negated(), then.0]), depth)
        })
    }
}

impl Parser<'_> {
    pub(super) fn formula(&mut self) -> Parsed<Formula> {
        let (mut outer, mut pending) = (Vec::new(), Pending::default());
        loop {
            self.prefixes(&mut pending)?;
            if self.cursor.at(TokenKind::Open) {
                outer.push(take(&mut pending));
                within_limit(outer.len(), self.cursor.advance().offset)?;
                continue;
            }
            let mut operand = self.atom(!outer.is_empty())?;
            while let Some(last) = self.infix(&mut pending, operand)? {
                operand = pending.implication(last);
                within_limit(operand.1, self.cursor.token.offset)?;
                let Some(enclosing) = outer.pop() else {
                    return Ok(operand.0);
                };
                pending = enclosing;
                self.cursor.expect(TokenKind::Close, "an operator or `)`")?;
            }
        }
    }

    fn prefixes(&mut self, pending: &mut Pending) -> Parsed<()> {
        loop {
            let token = self.cursor.token;
            let letters = self.prefix_letters();
            within_limit(pending.pending_depth() + letters.len(), token.offset)?;
            if letters.is_empty() {
                return Ok(());
            }
            self.cursor.pass_operator();
            let mut letters = letters.chars();
            let last = letters.next_back().unwrap_or('!');
            let window = match last {
                '!' => None,
                _ => self.window(last)?,
            };
            let plain = letters.map(|letter| Prefix(letter, None));
            pending.prefixes.extend(plain.chain([Prefix(last, window)]));
        }
    }

    /// Reads a binary operator and stores `operand` as its left side. With none, returns `operand`.
    fn infix(&mut self, pending: &mut Pending, operand: Subtree) -> Parsed<Option<Subtree>> {
        if self.eat_infix(Infix::Until) {
            let kept = pending.unary(operand);
            pending.kept.push((kept, self.window('U')?));
        } else if self.eat_infix(Infix::And) {
            let conjunct = pending.until(operand);
            pending.conjuncts.push(conjunct);
        } else if self.eat_infix(Infix::Or) {
            let disjunct = pending.conjunction(operand);
            pending.disjuncts.push(disjunct);
        } else if self.eat_infix(Infix::Implies) {
            let premise = pending.disjunction(operand);
            pending.premises.push(premise);
        } else {
            return self.refuse_foreign_infix().map(|()| Some(operand));
        }
        Ok(None)
    }

    fn atom(&mut self, in_parentheses: bool) -> Parsed<Subtree> {
        if let Some(constant) = self.eat_constant() {
            return Ok(Subtree(constant, 1));
        }
        let (token, next) = (self.cursor.token, self.cursor.peek());
        self.refuse_foreign_operand(next)?;
        let starts_constraint = matches!(
            token.kind,
            TokenKind::Number | TokenKind::Plus | TokenKind::Minus
        ) || self.cursor.at_name() && continues_constraint(next.kind);
        if !starts_constraint {
            let name = self.name("a formula")?;
            return Ok(Subtree(Formula::Zone(self.zone(&name)?), 1));
        }
        let node = self.comparisons()?;
        if !in_parentheses {
            let cause = "a constraint in a formula needs parentheses, as in `F (x >= 1)`";
            return Err(token.error(cause));
        }
        Ok(node)
    }

    fn comparisons(&mut self) -> Parsed<Subtree> {
        let (mut links, mut strict) = (Vec::new(), false);
        self.chain(|link| {
            let atom = Formula::Constraint(link.constraint);
            links.push(if link.negated { atom.negated() } else { atom });
            strict |= link.negated;
            Ok(())
        })?;
        let depth = 1 + usize::from(strict) + usize::from(links.len() > 1);
        Ok(Subtree(Formula::all(links), depth))
    }

    pub(super) fn zone(&self, name: &Name<'_>) -> Parsed<usize> {
        if let Some(zone) = self.zones.get(&name.text) {
            return Ok(zone);
        }
        if self.vars.get(&name.text).is_some() {
            return Err(name.error("is a variable; compare it with `<=`, `>=` or `=`"));
        }
        if self.is_only_a_mode(name) {
            return Err(mode_in_formula(name));
        }
        let letters = name.text.bytes().take_while(|b| b"FG".contains(b)).count();
        let mut splits = (1..=letters.min(8)).map(|length| name.text.split_at(length));
        match splits.find(|(_, zone)| self.zones.get(zone).is_some()) {
            Some((operators, zone)) => {
                let meant = quote(&format!("{operators} {zone}"));
                Err(name.error(&format!("is an unknown zone; did you mean {meant}?")))
            }
            None => Err(self.zones.unknown(name)),
        }
    }
}
