//! SMT-LIB terms. Whatever is constant is worked out here, and never reaches the script.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::ops::Not;
use std::rc::Rc;

use modecheck_model::Rational;

/// A Boolean term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Prop {
    True,
    False,
    Text(Rc<str>),
}

impl Prop {
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join("and", Self::True, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join("or", Self::False, parts)
    }

    fn join(operator: &str, neutral: Self, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut operands = Vec::new();
        for part in parts {
            match part {
                Self::Text(text) => operands.push(text),
                constant if constant == neutral => {}
                absorbing => return absorbing,
            }
        }
        if operands.len() > 1 {
            Self::Text(format!("({operator} {})", operands.join(" ")).into())
        } else {
            operands.pop().map_or(neutral, Self::Text)
        }
    }

    pub fn and(&self, other: &Self) -> Self {
        Self::all([self.clone(), other.clone()])
    }

    pub fn implies(&self, conclusion: Self) -> Self {
        Self::any([!self, conclusion])
    }
}

impl From<bool> for Prop {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl Not for &Prop {
    type Output = Prop;

    fn not(self) -> Prop {
        match self {
            Prop::True => Prop::False,
            Prop::False => Prop::True,
            Prop::Text(text) => Prop::Text(match text.strip_prefix("(not ") {
                Some(rest) => rest[..rest.len() - 1].into(),
                None => format!("(not {text})").into(),
            }),
        }
    }
}

impl Display for Prop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::True => "true",
            Self::False => "false",
            Self::Text(text) => text,
        })
    }
}

/// A constant plus multiples of real symbols.
#[derive(Clone, Debug, Default)]
pub struct Linear {
    terms: BTreeMap<Rc<str>, Rational>,
    constant: Rational,
}

impl Linear {
    pub const ZERO: Self = Self {
        terms: BTreeMap::new(),
        constant: Rational::ZERO,
    };

    pub fn symbol(name: String) -> Self {
        Self {
            terms: BTreeMap::from([(name.into(), Rational::ONE)]),
            constant: Rational::ZERO,
        }
    }

    pub fn sum<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let add = |sum: Self, part| sum.plus(&Rational::ONE, part);
        parts.into_iter().fold(Self::ZERO, add)
    }

    /// `self + factor · other`.
    pub fn plus(mut self, factor: &Rational, other: &Self) -> Self {
        self.constant += factor * &other.constant;
        for (symbol, coefficient) in &other.terms {
            let sum = self.terms.entry(symbol.clone()).or_default();
            *sum += factor * coefficient;
            if sum.is_zero() {
                self.terms.remove(symbol);
            }
        }
        self
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.clone().plus(&-Rational::ONE, other)
    }

    /// Whether it holds several symbols, so that a name for it keeps later terms sparse.
    pub fn is_compound(&self) -> bool {
        self.terms.len() > 1
    }

    pub fn at_most(&self, other: &Self) -> Prop {
        self.compare("<=", other, Ordering::is_le)
    }

    pub fn below(&self, other: &Self) -> Prop {
        self.compare("<", other, Ordering::is_lt)
    }

    pub fn equals(&self, other: &Self) -> Prop {
        self.compare("=", other, Ordering::is_eq)
    }

    pub fn is_positive(&self) -> Prop {
        Self::ZERO.below(self)
    }

    fn compare(&self, operator: &str, other: &Self, holds: fn(Ordering) -> bool) -> Prop {
        if self.terms == other.terms {
            holds(self.constant.cmp(&other.constant)).into()
        } else {
            Prop::Text(format!("({operator} {self} {other})").into())
        }
    }
}

impl From<Rational> for Linear {
    fn from(constant: Rational) -> Self {
        Self {
            constant,
            ..Self::ZERO
        }
    }
}

impl Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let product = |(symbol, coefficient): (&Rc<str>, &Rational)| {
            if *coefficient == Rational::ONE {
                symbol.to_string()
            } else {
                format!("(* {} {symbol})", numeral(coefficient))
            }
        };
        let mut summands: Vec<String> = self.terms.iter().map(product).collect();
        if summands.is_empty() || !self.constant.is_zero() {
            summands.push(numeral(&self.constant));
        }
        match summands.as_slice() {
            [only] => f.write_str(only),
            several => write!(f, "(+ {})", several.join(" ")),
        }
    }
}

/// SMT-LIB has no literals for fractions or negative numbers.
fn numeral(number: &Rational) -> String {
    if number.is_negative() {
        format!("(- {})", numeral(&-number))
    } else if number.is_integer() {
        number.to_string()
    } else {
        format!("(/ {} {})", number.numerator(), number.denominator())
    }
}
