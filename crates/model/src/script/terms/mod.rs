//! The terms of a script. Equal subterms are stored once, and `let` and `define-fun` are expanded.

mod rules;

use std::hash::{BuildHasher, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

pub use self::rules::IllFormed;
use super::Op;
use crate::{IndexVec, Rational};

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
