//! Which applications are terms: those that are well sorted and linear.

use super::{Op, Sort, TermId, Terms};
use crate::Rational;

/// The most bits in the numerator or denominator of a term's value. Each `let` can double them.
const MAX_BITS: u32 = 1 << 16;

/// Why a function cannot take some arguments.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum IllFormed {
    /// The function takes this many arguments.
    #[error("`{}` takes {}", .0.symbol(), .1)]
    Arity(Op, &'static str),
    /// The argument at this position, from 0, must have this sort.
    #[error("argument {} of `{}` must be of sort {:?}", .1 + 1, .0.symbol(), .2)]
    Sort(Op, usize, Sort),
    /// Two factors, or a divisor, depend on a constant or an `ite`.
    #[error("this `{}` is not linear", .0.symbol())]
    NonLinear(Op),
    /// SMT-LIB leaves its value open, which takes an uninterpreted function.
    #[error("division by zero")]
    DivisionByZero,
    /// A term of numbers alone has too long a value.
    #[error("the value of this term has more than {MAX_BITS} bits")]
    TooLarge,
}

impl Terms {
    /// The sort of the function applied to terms of the same sorts as these.
    #[inline]
    pub fn sort_of(&self, op: Op, arguments: &[TermId]) -> Result<Sort, IllFormed> {
        use Op::*;
        // Benchmarks have `and`, `or`, `+` and `*` with one argument, and every solver takes them.
        let (counts, in_words) = match op {
            Not => (1..=1, "one argument"),
            Ite => (3..=3, "three arguments"),
            And | Or | Add | Subtract | Multiply => (1..=usize::MAX, "at least one argument"),
            _ => (2..=usize::MAX, "at least two arguments"),
        };
        if !counts.contains(&arguments.len()) {
            return Err(IllFormed::Arity(op, in_words));
        }
        // All arguments have one sort, except the condition of an `ite`.
        let (wanted, first) = match op {
            Not | Implies | And | Or | Xor => (Sort::Bool, 0),
            Equal | Distinct => (self.sort(arguments[0]), 1),
            Ite if self.sort(arguments[0]) == Sort::Bool => (self.sort(arguments[1]), 2),
            Ite => (Sort::Bool, 0),
            _ => (Sort::Real, 0),
        };
        if let Some(wrong) = arguments[first..]
            .iter()
            .position(|&it| self.sort(it) != wanted)
        {
            return Err(IllFormed::Sort(op, first + wrong, wanted));
        }
        Ok(match op {
            Ite => wanted,
            Add | Subtract | Multiply | Divide => Sort::Real,
            _ => Sort::Bool,
        })
    }

    /// Checks that the term is linear, and gives its value if all its arguments have one.
    pub(super) fn fold(&self, op: Op, arguments: &[TermId]) -> Result<Option<Rational>, IllFormed> {
        let unknowns =
            |among: &[TermId]| among.iter().filter(|&&it| self.value(it).is_none()).count();
        let is_zero = |&term: &TermId| self.value(term).is_some_and(Rational::is_zero);
        match op {
            Op::Multiply if unknowns(arguments) > 1 => return Err(IllFormed::NonLinear(op)),
            Op::Divide if unknowns(&arguments[1..]) > 0 => return Err(IllFormed::NonLinear(op)),
            Op::Divide if arguments[1..].iter().any(is_zero) => {
                return Err(IllFormed::DivisionByZero);
            }
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide if unknowns(arguments) == 0 => {}
            _ => return Ok(None),
        }
        let mut values = arguments.iter().filter_map(|&it| self.value(it));
        let mut result = values.next().cloned().unwrap_or_default();
        if op == Op::Subtract && arguments.len() == 1 {
            return Ok(Some(-result));
        }
        for value in values {
            match op {
                Op::Add => result += value,
                Op::Subtract => result -= value,
                Op::Multiply => result *= value,
                _ => result /= value,
            }
            let (numerator, denominator) = result.bits();
            if numerator.max(denominator) > MAX_BITS {
                return Err(IllFormed::TooLarge);
            }
        }
        Ok(Some(result))
    }
}
