//! Models and their parts as text. Parsing what is printed gives an equal model.
//!
//! It is here and not with the parser, since the checker's messages need it.

mod printable;
mod statements;
pub mod words;

use std::borrow::Cow;
use std::fmt::{self, Write};

pub use self::printable::printable;
pub use self::words::show_name;
use self::words::show_part;
use crate::{Constraint, Formula, Model, Objective, Rational, Relation, Vector};

/// A line is broken at the first comma or operator past this many bytes.
const WIDTH: usize = 88;

/// How tightly a formula binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Until,
    Unary,
}

struct Printer<'a> {
    model: &'a Model,
    text: String,
    line_start: usize,
    width: usize,
    /// Whether the terms of a sum are modes, as in a limit.
    sums_modes: bool,
}

fn print(model: &Model, width: usize, part: impl FnOnce(&mut Printer<'_>)) -> String {
    let mut printer = Printer {
        model,
        text: String::new(),
        line_start: 0,
        width,
        sums_modes: false,
    };
    part(&mut printer);
    printer.text
}

/// A linear expression on one line, such as `2*x - y`.
pub fn show_terms(model: &Model, terms: &Vector) -> String {
    print(model, usize::MAX, |printer| printer.terms(terms))
}

/// A constraint on one line, such as `2*x - y <= 3`.
pub fn show_constraint(model: &Model, constraint: &Constraint) -> String {
    print(model, usize::MAX, |printer| printer.constraint(constraint))
}

/// A limit on one line, such as `room[1].on + room[2].on <= 1`.
pub fn show_limit(model: &Model, limit: &Constraint) -> String {
    print(model, usize::MAX, |printer| {
        printer.sums_modes = true;
        printer.constraint(limit);
    })
}

/// A mode's name as a limit spells it: after that of its component, as in `room[1].on`.
pub fn show_mode(model: &Model, mode: usize) -> Cow<'_, str> {
    let mode = &model.modes[mode];
    match mode.component {
        Some(component) => {
            let component = show_part(&model.components[component]);
            format!("{component}.{}", show_part(&mode.name)).into()
        }
        None if model.components.is_empty() => show_name(&mode.name),
        None => show_part(&mode.name),
    }
}

/// A formula on one line.
pub fn show_formula(model: &Model, formula: &Formula) -> String {
    print(model, usize::MAX, |printer| {
        printer.formula(formula, Binding::Or)
    })
}

/// An objective as it follows `minimize` or `maximize`, such as `total cost + 2*time`.
pub fn show_objective(model: &Model, objective: &Objective) -> String {
    print(model, usize::MAX, |printer| printer.objective(objective))
}

/// The model in the `.mms` language.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print(self, WIDTH, |printer| printer.model()))
    }
}

impl Printer<'_> {
    fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn number(&mut self, number: &Rational) {
        write!(self.text, "{number}").expect("a string takes any text");
    }

    fn name(&mut self, name: &str) {
        self.put(&show_name(name));
    }

    fn end_line(&mut self) {
        self.put("\n");
        self.line_start = self.text.len();
    }

    /// A comma or an operator, after which the line may break.
    fn separator(&mut self, separator: &str) {
        self.put(separator);
        if self.text.len() - self.line_start > self.width {
            self.end_line();
            self.put(" ");
        }
        self.put(" ");
    }

    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut item: impl FnMut(&mut Self, T),
    ) {
        for (position, each) in items.into_iter().enumerate() {
            if position > 0 {
                self.separator(separator);
            }
            item(self, each);
        }
    }

    fn objective(&mut self, objective: &Objective) {
        if objective.is_maximized {
            return self.objective(&objective.mirrored());
        }
        self.put(&format!("{} ", objective.measure));
        let others = [
            ("time".into(), &objective.time),
            ("".into(), &objective.constant),
        ];
        self.sum(&objective.terms, &others);
    }

    fn terms(&mut self, terms: &Vector) {
        self.sum(terms, &[]);
    }

    /// The terms, and then `others` that are not zero. A constant has the empty name.
    fn sum(&mut self, terms: &Vector, others: &[(Cow<'_, str>, &Rational)]) {
        let (model, sums_modes) = (self.model, self.sums_modes);
        let terms = terms.into_iter().map(|(index, factor)| match sums_modes {
            true => (show_mode(model, *index), factor),
            false => (show_name(&model.vars[*index]), factor),
        });
        let others = others.iter().filter(|term| !term.1.is_zero()).cloned();
        let mut first = true;
        for (name, factor) in terms.chain(others) {
            match (std::mem::take(&mut first), factor.is_negative()) {
                (true, negative) => self.put(if negative { "-" } else { "" }),
                (false, negative) => self.separator(if negative { " -" } else { " +" }),
            }
            let size = factor.abs();
            if size != Rational::ONE || name.is_empty() {
                self.number(&size);
                self.put(if name.is_empty() { "" } else { "*" });
            }
            self.put(&name);
        }
        self.put(if first { "0" } else { "" });
    }

    fn constraint(&mut self, constraint: &Constraint) {
        self.comparison(constraint, false);
    }

    fn comparison(&mut self, constraint: &Constraint, negated: bool) {
        self.terms(&constraint.terms);
        self.put(match (constraint.relation, negated) {
            (Relation::AtMost, false) => " <= ",
            (Relation::AtLeast, false) => " >= ",
            (Relation::Equal, false) => " = ",
            (Relation::AtMost, true) => " > ",
            (Relation::AtLeast, true) => " < ",
            (Relation::Equal, true) => " != ",
        });
        self.number(&constraint.bound);
    }

    fn enclosed(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.put(if needed { "(" } else { "" });
        inside(self);
        self.put(if needed { ")" } else { "" });
    }

    /// Prints a formula where one that binds less tightly than `context` needs parentheses.
    fn formula(&mut self, formula: &Formula, context: Binding) {
        match formula {
            Formula::True => self.put("true"),
            Formula::False => self.put("false"),
            Formula::Zone(zone) => self.name(&self.model.zones[*zone].name),
            Formula::Constraint(atom) => self.enclosed(true, |p| p.constraint(atom)),
            Formula::Not(inner) => match &**inner {
                Formula::Constraint(atom) if atom.relation != Relation::Equal => {
                    self.enclosed(true, |p| p.comparison(atom, true));
                }
                _ => self.unary("!", inner),
            },
            Formula::Eventually(inner) => self.unary("F ", inner),
            Formula::Always(inner) => self.unary("G ", inner),
            Formula::EventuallyWithin(window, inner) => self.unary(&format!("F{window} "), inner),
            Formula::AlwaysWithin(window, inner) => self.unary(&format!("G{window} "), inner),
            Formula::And(parts) => self.enclosed(context > Binding::And, |p| {
                p.put(if parts.is_empty() { "true" } else { "" });
                p.list(parts, " &", |p, part| p.formula(part, Binding::Until));
            }),
            Formula::Or(parts) => self.enclosed(context > Binding::Or, |p| {
                p.put(if parts.is_empty() { "false" } else { "" });
                p.list(parts, " |", |p, part| p.formula(part, Binding::And));
            }),
            Formula::Until(kept, target) | Formula::UntilWithin(_, kept, target) => {
                self.enclosed(context > Binding::Until, |p| {
                    p.formula(kept, Binding::Unary);
                    let window = formula.window().map(ToString::to_string);
                    p.separator(&format!(" U{}", window.unwrap_or_default()));
                    p.formula(target, Binding::Until);
                })
            }
        }
    }

    fn unary(&mut self, operator: &str, operand: &Formula) {
        self.put(operator);
        self.formula(operand, Binding::Unary);
    }
}

/// All the decimal digits of a number, as in `-0.125`, unless they never end.
pub fn show_decimal(number: &Rational) -> Option<String> {
    if number.is_integer() {
        return Some(number.to_string());
    }
    // A denominator 2^a·5^b needs max(a, b) places, which is fewer than its bits.
    let places = number.bits().1 as usize;
    let scaled = number.abs() * Rational::from(10).pow(places as i32);
    let digits = scaled.is_integer().then(|| scaled.to_string())?;
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if number.is_negative() { "-" } else { "" };
    Some(format!("{sign}{whole}.{}", fraction.trim_end_matches('0')))
}
