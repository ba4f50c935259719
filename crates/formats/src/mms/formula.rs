//! Formulas. The parser keeps its own stack, so no input can exhaust the thread's.

use std::mem::take;

use super::Parser;
use super::linear::continues_constraint;
use super::spellings::{Infix, mode_in_formula};
use crate::error::{Fault, Parsed, quote};
use crate::lexer::Kind;
use crate::names::Name;
use modecheck_model::{Formula, Window};

/// No formula that is read is a deeper tree than this, so code may recurse on one.
///
/// `F (a & F (b & …))` takes two levels for each `F`.
pub const MAX_FORMULA_DEPTH: usize = 2_500;

/// A formula with the depth of its tree.
struct Node(Formula, usize);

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

/// What stands to the left of the current operand within one pair of parentheses.
#[derive(Default)]
struct Group {
    prefixes: Vec<Prefix>,
    kept: Vec<(Node, Option<Window>)>,
    conjuncts: Vec<Node>,
    disjuncts: Vec<Node>,
    premises: Vec<Node>,
}

fn within_limit(depth: usize, offset: usize) -> Parsed<usize> {
    if depth > MAX_FORMULA_DEPTH {
        let cause = format!("the formula is nested past the limit of {MAX_FORMULA_DEPTH} levels");
        return Err(Fault::past_limit(offset, cause));
    }
    Ok(depth)
}

fn join(parts: &mut Vec<Node>, last: Node, many: fn(Vec<Formula>) -> Formula) -> Node {
    if parts.is_empty() {
        return last;
    }
    parts.push(last);
    let depth = parts.iter().map(|part| part.1).max().unwrap_or(0) + 1;
    Node(many(parts.drain(..).map(|part| part.0).collect()), depth)
}

impl Group {
    /// How many levels the waiting operators are sure to add.
    fn pending_depth(&self) -> usize {
        self.prefixes.len() + self.kept.len() + self.premises.len()
    }

    fn unary(&mut self, operand: Node) -> Node {
        let prefixes = self.prefixes.drain(..).rev();
        prefixes.fold(operand, |node, prefix| {
            Node(prefix.apply(node.0), node.1 + 1)
        })
    }

    fn until(&mut self, operand: Node) -> Node {
        let last = self.unary(operand);
        self.kept
            .drain(..)
            .rev()
            .fold(last, |target, (kept, window)| {
                let until = match window {
                    None => kept.0.until(target.0),
                    Some(window) => kept.0.until_within(window, target.0),
                };
                Node(until, kept.1.max(target.1) + 1)
            })
    }

    fn conjunction(&mut self, operand: Node) -> Node {
        let last = self.until(operand);
        join(&mut self.conjuncts, last, Formula::And)
    }

    fn disjunction(&mut self, operand: Node) -> Node {
        let last = self.conjunction(operand);
        join(&mut self.disjuncts, last, Formula::Or)
    }

    fn implication(&mut self, operand: Node) -> Node {
        let last = self.disjunction(operand);
        self.premises.drain(..).rev().fold(last, |then, premise| {
            let depth = (premise.1 + 1).max(then.1) + 1;
            Node(Formula::Or(vec![premise.0.negated(), then.0]), depth)
        })
    }
}

impl Parser<'_> {
    pub(super) fn formula(&mut self) -> Parsed<Formula> {
        let (mut outer, mut group) = (Vec::new(), Group::default());
        loop {
            self.prefixes(&mut group)?;
            if self.cursor.at(Kind::Open) {
                outer.push(take(&mut group));
                within_limit(outer.len(), self.cursor.advance().offset)?;
                continue;
            }
            let mut operand = self.atom(!outer.is_empty())?;
            while let Some(last) = self.infix(&mut group, operand)? {
                operand = group.implication(last);
                within_limit(operand.1, self.cursor.token.offset)?;
                let Some(enclosing) = outer.pop() else {
                    return Ok(operand.0);
                };
                group = enclosing;
                self.cursor.expect(Kind::Close, "an operator or `)`")?;
            }
        }
    }

    fn prefixes(&mut self, group: &mut Group) -> Parsed<()> {
        loop {
            let token = self.cursor.token;
            let letters = self.prefix_letters();
            within_limit(group.pending_depth() + letters.len(), token.offset)?;
            if letters.is_empty() {
                return Ok(());
            }
            self.cursor.pass_operator();
            let mut letters = letters.chars();
            let last = letters.next_back().unwrap_or('!');
            let window = if last == '!' {
                None
            } else {
                self.window(last)?
            };
            group
                .prefixes
                .extend(letters.map(|letter| Prefix(letter, None)));
            group.prefixes.push(Prefix(last, window));
        }
    }

    /// Files the operand under the operator that follows it, or gives it back if none does.
    fn infix(&mut self, group: &mut Group, operand: Node) -> Parsed<Option<Node>> {
        if self.eat_infix(Infix::Until) {
            let kept = group.unary(operand);
            group.kept.push((kept, self.window('U')?));
        } else if self.eat_infix(Infix::And) {
            let conjunct = group.until(operand);
            group.conjuncts.push(conjunct);
        } else if self.eat_infix(Infix::Or) {
            let disjunct = group.conjunction(operand);
            group.disjuncts.push(disjunct);
        } else if self.eat_infix(Infix::Implies) {
            let premise = group.disjunction(operand);
            group.premises.push(premise);
        } else {
            return self.refuse_foreign_infix().map(|()| Some(operand));
        }
        Ok(None)
    }

    fn atom(&mut self, in_parentheses: bool) -> Parsed<Node> {
        if let Some(constant) = self.eat_constant() {
            return Ok(Node(constant, 1));
        }
        let (token, next) = (self.cursor.token, self.cursor.peek());
        self.refuse_foreign_operand(next)?;
        let starts_constraint = matches!(token.kind, Kind::Number | Kind::Plus | Kind::Minus)
            || self.cursor.at_name() && continues_constraint(next.kind);
        if !starts_constraint {
            let name = self.name("a formula")?;
            return Ok(Node(Formula::Zone(self.zone(&name)?), 1));
        }
        let node = self.comparisons()?;
        if !in_parentheses {
            let cause = "a constraint in a formula needs parentheses, as in `F (x >= 1)`";
            return Err(Fault::invalid(token.offset, cause));
        }
        Ok(node)
    }

    fn comparisons(&mut self) -> Parsed<Node> {
        let (mut links, mut strict) = (Vec::new(), false);
        self.chain(|link| {
            let closed = Formula::Constraint(link.constraint);
            links.push(if link.negated {
                closed.negated()
            } else {
                closed
            });
            strict |= link.negated;
            Ok(())
        })?;
        let depth = 1 + usize::from(strict) + usize::from(links.len() > 1);
        Ok(Node(Formula::all(links), depth))
    }

    pub(super) fn zone(&self, name: &Name<'_>) -> Parsed<usize> {
        if let Some(zone) = self.zones.get(&name.text) {
            return Ok(zone);
        }
        if self.vars.get(&name.text).is_some() {
            return Err(name.fault("is a variable; compare it with `<=`, `>=` or `=`"));
        }
        if self.is_only_a_mode(name) {
            return Err(mode_in_formula(name));
        }
        let letters = name.text.bytes().take_while(|b| b"FG".contains(b)).count();
        let mut splits = (1..=letters.min(8)).map(|length| name.text.split_at(length));
        match splits.find(|(_, zone)| self.zones.get(zone).is_some()) {
            Some((operators, zone)) => {
                let meant = quote(&format!("{operators} {zone}"));
                Err(name.fault(&format!("is an unknown zone; did you mean {meant}?")))
            }
            None => Err(self.zones.unknown(name)),
        }
    }
}
