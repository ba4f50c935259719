//! The terms of a script. Equal subterms are stored once, and `let` and `define-fun` are expanded.

use std::hash::{BuildHasher, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::Op;
use crate::{IndexVec, Rational};

/// The most bits in the numerator or denominator of a term's value. Each `let` can double them.
const MAX_BITS: u32 = 1 << 16;

index_vec::define_index_type! {
    /// A term. Its arguments have lower numbers than it has.
    pub struct TermId = u32;
}

index_vec::define_index_type! {
    /// A declared constant.
    pub struct ConstantId = u32;
}

/// What a term stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "they are SMT-LIB's own names")]
pub enum Sort {
    Bool,
    Real,
}

/// The value of a term. A file stores it as a JSON Boolean, or as a string such as `"-3/2"`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[allow(missing_docs, reason = "there is one for each sort")]
pub enum Value {
    Bool(bool),
    Real(Rational),
}

/// An unknown, from `declare-const` or `declare-fun`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constant {
    /// Its symbol, without the bars that may quote it.
    pub name: String,
    /// Its sort.
    pub sort: Sort,
}

/// The top of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term<'t> {
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(&'t Rational),
    /// A declared constant.
    Constant(ConstantId),
    /// A function and its arguments.
    Apply(Op, &'t [TermId]),
}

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

#[derive(Clone, Debug)]
enum Shape {
    Bool(bool),
    Number,
    Constant(ConstantId),
    Apply(Op, u32, u32),
}

#[derive(Clone, Debug)]
struct Stored {
    shape: Shape,
    sort: Sort,
    /// The position in `numbers` of its value, if it is made of numbers alone.
    number: Option<u32>,
}

/// Terms that are well sorted and linear, and the constants that they speak of.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    stored: IndexVec<TermId, Stored>,
    arguments: Vec<TermId>,
    numbers: Vec<Rational>,
    constants: IndexVec<ConstantId, Constant>,
    /// Each term with its hash.
    table: HashTable<(u32, TermId)>,
}

impl Terms {
    /// No terms yet, and room for about this many.
    pub fn with_capacity(count: usize) -> Self {
        // Room in a list costs nothing until it is used, so those get plenty.
        Self {
            stored: IndexVec::with_capacity(4 * count),
            arguments: Vec::with_capacity(8 * count),
            table: HashTable::with_capacity(count),
            ..Self::default()
        }
    }

    /// How many terms there are.
    pub fn len(&self) -> usize {
        self.stored.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.stored.is_empty()
    }

    /// The constants, in the order of their declarations.
    pub fn constants(&self) -> &IndexVec<ConstantId, Constant> {
        &self.constants
    }

    /// The top of a term.
    #[inline]
    pub fn get(&self, term: TermId) -> Term<'_> {
        match self.stored[term].shape {
            Shape::Bool(value) => Term::Bool(value),
            Shape::Number => Term::Number(self.value(term).expect("a number has a value")),
            Shape::Constant(constant) => Term::Constant(constant),
            Shape::Apply(op, start, end) => {
                Term::Apply(op, &self.arguments[start as usize..end as usize])
            }
        }
    }

    /// The arguments of a term, if it has any.
    #[inline]
    pub fn arguments(&self, term: TermId) -> &[TermId] {
        match self.get(term) {
            Term::Apply(_, arguments) => arguments,
            _ => &[],
        }
    }

    /// The sort of a term.
    #[inline]
    pub fn sort(&self, term: TermId) -> Sort {
        self.stored[term].sort
    }

    /// The value of a term that is made of numbers, `+`, `-`, `*` and `/` alone.
    #[inline]
    pub fn value(&self, term: TermId) -> Option<&Rational> {
        Some(&self.numbers[self.stored[term].number? as usize])
    }

    /// These terms and all their subterms, each once and after its arguments.
    pub fn subterms(&self, roots: &[TermId]) -> Vec<TermId> {
        let mut is_seen = vec![false; self.len()];
        let (mut all, mut open) = (Vec::new(), roots.to_vec());
        while let Some(term) = open.pop() {
            if !std::mem::replace(&mut is_seen[term.index()], true) {
                all.push(term);
                open.extend(self.arguments(term));
            }
        }
        all.sort_unstable();
        all
    }

    /// A new constant, even if an earlier one has this name.
    pub fn declare(&mut self, name: impl Into<String>, sort: Sort) -> TermId {
        let name = name.into();
        let constant = self.constants.push(Constant { name, sort });
        self.push(Shape::Constant(constant), sort, None)
    }

    /// `true` or `false`.
    pub fn boolean(&mut self, value: bool) -> TermId {
        let hash = u32::from(value);
        let known = self.find(hash, |id| self.get(id) == Term::Bool(value));
        known.unwrap_or_else(|| self.insert(hash, Shape::Bool(value), Sort::Bool, None))
    }

    /// A number, which may be negative or a fraction.
    pub fn number(&mut self, value: Rational) -> TermId {
        let hash = FxBuildHasher.hash_one(&value) as u32;
        let known = self.find(hash, |id| self.get(id) == Term::Number(&value));
        known.unwrap_or_else(|| self.insert(hash, Shape::Number, Sort::Real, Some(value)))
    }

    /// The function applied to the arguments.
    ///
    /// Nothing is simplified, except so that a term is the same when it is written and read again:
    /// `(- 3)` and `(/ 1 3)` are numbers, and `(+ x)` and `(* x)`, which cvc5 refuses, are `x`.
    pub fn apply(&mut self, op: Op, arguments: &[TermId]) -> Result<TermId, IllFormed> {
        let hash = hash_of(op, arguments);
        let is_it = |id| matches!(self.get(id), Term::Apply(own, its) if own == op && its.iter().eq(arguments));
        if let Some(known) = self.find(hash, is_it) {
            return Ok(known);
        }
        let (sort, mut value) = (self.sort_of(op, arguments)?, None);
        if sort == Sort::Real {
            if let (Op::Add | Op::Multiply, &[only]) = (op, arguments) {
                return Ok(only);
            }
            if let Some(number) = self.spelled_number(op, arguments) {
                return Ok(self.number(number));
            }
            value = self.fold(op, arguments)?;
        }
        let start = position(self.arguments.len());
        self.arguments.extend_from_slice(arguments);
        let shape = Shape::Apply(op, start, position(self.arguments.len()));
        Ok(self.insert(hash, shape, sort, value))
    }

    /// The negative number, or the fraction in lowest terms, that SMT-LIB spells in this way.
    fn spelled_number(&self, op: Op, arguments: &[TermId]) -> Option<Rational> {
        let number = |term| match self.get(term) {
            Term::Number(value) => Some(value),
            _ => None,
        };
        match (op, arguments) {
            (Op::Subtract, &[size]) => number(size).filter(|it| it.is_positive()).map(|it| -it),
            (Op::Divide, &[above, below]) => {
                let above = number(above).filter(|it| it.is_integer())?;
                let below = number(below).filter(|&it| *it > Rational::ONE)?;
                let value = above / below;
                (Rational::from(value.denominator()) == *below).then_some(value)
            }
            _ => None,
        }
    }

    #[inline]
    fn find(&self, hash: u32, is_it: impl Fn(TermId) -> bool) -> Option<TermId> {
        let found = self
            .table
            .find(widen(hash), |&(own, id)| own == hash && is_it(id));
        Some(found?.1)
    }

    #[inline(always)]
    fn insert(&mut self, hash: u32, shape: Shape, sort: Sort, value: Option<Rational>) -> TermId {
        let id = self.push(shape, sort, value);
        (self.table).insert_unique(widen(hash), (hash, id), |it| widen(it.0));
        id
    }

    #[inline(always)]
    fn push(&mut self, shape: Shape, sort: Sort, value: Option<Rational>) -> TermId {
        let number = value.map(|value| {
            self.numbers.push(value);
            position(self.numbers.len() - 1)
        });
        self.stored.push(Stored {
            shape,
            sort,
            number,
        })
    }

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
    fn fold(&self, op: Op, arguments: &[TermId]) -> Result<Option<Rational>, IllFormed> {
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

fn position(length: usize) -> u32 {
    u32::try_from(length).expect("readers limit a script's size")
}

fn hash_of(op: Op, arguments: &[TermId]) -> u32 {
    let mut hasher = FxBuildHasher.build_hasher();
    hasher.write_u8(op as u8 + 1);
    arguments.iter().for_each(|it| hasher.write_u32(it.raw()));
    hasher.finish() as u32
}

/// The table looks at both ends of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
