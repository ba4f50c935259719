//! A script under construction, with a hidden point at which each term's value is known.

use modecheck_model::script::{Logic, Op, Sort, TermId, Value};
use modecheck_model::{Rational, Verdict};

use super::Conjunction;
use crate::rng::Rng;

pub(super) const ORDERS: [Op; 4] = [Op::AtMost, Op::Less, Op::AtLeast, Op::Greater];

/// Which numbers a script has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbers {
    Small,
    Fractions,
    /// Also those at which doubles and machine integers end, and their reciprocals.
    Extreme,
}

pub(crate) struct Draft<'a> {
    pub(super) rng: &'a mut Rng,
    pub(super) script: Conjunction,
    pub(super) reals: Vec<TermId>,
    pub(super) booleans: Vec<TermId>,
    numbers: Numbers,
    /// By term, its value at the hidden point.
    values: Vec<Value>,
}

impl<'a> Draft<'a> {
    /// `answer` is the verdict to plant, if any.
    pub fn new(logic: Logic, numbers: Numbers, answer: Option<Verdict>, rng: &'a mut Rng) -> Self {
        Self {
            rng,
            script: Conjunction {
                logic,
                expect: answer,
                ..Conjunction::default()
            },
            reals: Vec::new(),
            booleans: Vec::new(),
            numbers,
            values: Vec::new(),
        }
    }

    pub fn finish(mut self) -> Conjunction {
        self.rng.shuffle(&mut self.script.assertions);
        self.script.compacted()
    }

    pub(super) fn is_difference_logic(&self) -> bool {
        self.script.logic == Logic::QfRdl
    }

    pub(super) fn declare(&mut self, reals: usize, booleans: usize) {
        for _ in 0..reals {
            let name = format!("x{}", self.reals.len() + 1);
            let (term, value) = (
                self.script.terms.declare(name, Sort::Real),
                self.any_number(),
            );
            self.values.push(Value::Real(value));
            self.reals.push(term);
        }
        for _ in 0..booleans {
            let name = format!("p{}", self.booleans.len() + 1);
            self.booleans
                .push(self.script.terms.declare(name, Sort::Bool));
            self.values.push(Value::Bool(self.rng.chance(1, 2)));
        }
    }

    pub(super) fn holds(&self, term: TermId) -> bool {
        self.values[term.index()] == Value::Bool(true)
    }

    pub(super) fn value(&self, term: TermId) -> &Rational {
        match &self.values[term.index()] {
            Value::Real(value) => value,
            Value::Bool(_) => unreachable!("the term is of sort Real"),
        }
    }

    pub(super) fn positive_number(&mut self) -> Rational {
        let rng = &mut *self.rng;
        match self.numbers {
            Numbers::Fractions if rng.chance(1, 2) => rng.fraction(12),
            Numbers::Extreme if rng.chance(1, 4) => {
                let (base, exponent) = *rng.pick(&[
                    (2, 30),
                    (2, 31),
                    (2, 32),
                    (2, 53),
                    (2, 63),
                    (2, 64),
                    (10, 9),
                    (10, 18),
                    (10, 40),
                ]);
                let huge = Rational::from(base).pow(exponent) + rng.integer(-1..=1);
                if rng.chance(1, 2) { huge } else { huge.recip() }
            }
            _ => rng.integer(1..=5),
        }
    }

    pub(super) fn nonzero_number(&mut self) -> Rational {
        self.positive_number() * self.rng.nonzero(1)
    }

    pub(super) fn any_number(&mut self) -> Rational {
        match self.rng.chance(1, 6) {
            true => Rational::ZERO,
            false => self.nonzero_number(),
        }
    }

    pub(super) fn number(&mut self, value: Rational) -> TermId {
        let term = self.script.terms.number(value.clone());
        self.note(term, |_| Value::Real(value))
    }

    pub(super) fn boolean(&mut self, value: bool) -> TermId {
        let term = self.script.terms.boolean(value);
        self.note(term, |_| Value::Bool(value))
    }

    pub(super) fn apply(&mut self, op: Op, arguments: &[TermId]) -> TermId {
        let term = self.script.terms.apply(op, arguments);
        let term = term.expect("a draft builds only linear terms of the right sorts");
        self.note(term, |draft| draft.evaluate(op, arguments))
    }

    /// `and`, `or` or `+` of at least one argument. Some solvers refuse them with just one.
    pub(super) fn join(&mut self, op: Op, arguments: &[TermId]) -> TermId {
        match arguments {
            [only] => *only,
            _ => self.apply(op, arguments),
        }
    }

    pub(super) fn not(&mut self, term: TermId) -> TermId {
        self.apply(Op::Not, &[term])
    }

    fn note(&mut self, term: TermId, value: impl FnOnce(&Self) -> Value) -> TermId {
        if term.index() == self.values.len() {
            self.values.push(value(self));
        }
        term
    }

    /// The checker has its own evaluator, so that the two check one another.
    fn evaluate(&self, op: Op, arguments: &[TermId]) -> Value {
        let count = || arguments.iter().filter(|&&it| self.holds(it)).count();
        let at = |position: usize| &self.values[arguments[position].index()];
        let chain = |is_ordered: fn(&Rational, &Rational) -> bool| {
            (arguments.windows(2)).all(|it| is_ordered(self.value(it[0]), self.value(it[1])))
        };
        let fold = |step: fn(Rational, &Rational) -> Rational| {
            let rest = arguments[1..].iter().map(|&it| self.value(it));
            Value::Real(rest.fold(self.value(arguments[0]).clone(), step))
        };
        let last = arguments.len() - 1;
        Value::Bool(match op {
            Op::Not => count() == 0,
            Op::And => count() > last,
            Op::Or => count() > 0,
            Op::Xor => count() % 2 == 1,
            Op::Implies => self.holds(arguments[last]) || count() < last,
            Op::Equal => (0..last).all(|i| at(i) == at(last)),
            Op::Distinct => (0..=last).all(|i| (0..i).all(|j| at(i) != at(j))),
            Op::AtMost => chain(|a, b| a <= b),
            Op::Less => chain(|a, b| a < b),
            Op::AtLeast => chain(|a, b| a >= b),
            Op::Greater => chain(|a, b| a > b),
            Op::Ite => return at(if self.holds(arguments[0]) { 1 } else { 2 }).clone(),
            Op::Subtract if last == 0 => return Value::Real(-self.value(arguments[0])),
            Op::Add => return fold(|a, b| a + b),
            Op::Subtract => return fold(|a, b| a - b),
            Op::Multiply => return fold(|a, b| a * b),
            Op::Divide => return fold(|a, b| a / b),
        })
    }

    /// A difference of two constants in QF_RDL, and else a sum of up to three multiples.
    pub(super) fn linear_term(&mut self) -> TermId {
        let is_difference = self.is_difference_logic() || self.rng.chance(1, 5);
        let count = if is_difference {
            2
        } else {
            self.rng.count(1..=3)
        };
        let chosen = self.rng.distinct(count, self.reals.len()).into_iter();
        let mut parts = Vec::from_iter(chosen.map(|index| self.reals[index]));
        if is_difference {
            return self.apply(Op::Subtract, &parts);
        }
        for part in &mut parts {
            if self.rng.chance(2, 3) {
                let factor = self.nonzero_number();
                let factor = self.number(factor);
                *part = self.apply(Op::Multiply, &[factor, *part]);
            }
        }
        self.join(Op::Add, &parts)
    }

    /// A comparison, of which one in this many is `=` or `distinct`.
    pub(super) fn comparison(&mut self, one_in: usize) -> Op {
        match self.rng.chance(1, one_in) {
            true => *self.rng.pick(&[Op::Equal, Op::Equal, Op::Distinct]),
            false => *self.rng.pick(&ORDERS),
        }
    }

    /// Compares a term with a number. A third of those are its very value at the hidden point, so
    /// that many atoms meet there and strictness decides.
    pub(super) fn bound(&mut self, op: Op, term: TermId) -> TermId {
        let bound = match self.rng.below(3) {
            0 => self.value(term).clone(),
            1 => self.any_number() + self.value(term),
            _ => self.any_number(),
        };
        let bound = self.number(bound);
        self.apply(op, &[term, bound])
    }

    pub(super) fn assert(&mut self, term: TermId) {
        self.script.assertions.push(term);
    }
}
