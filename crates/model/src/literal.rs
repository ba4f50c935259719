//! Boolean variables and their literals.

use std::fmt;
use std::ops::Not;

index_vec::define_index_type! {
    /// A Boolean variable. A certificate writes its number plus 1.
    pub struct BoolVar = u32;
    MAX_INDEX = (i32::MAX - 1) as usize;
}

/// A Boolean variable or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    /// The first variable, which every refutation takes to be true.
    pub const TRUE: Self = Self(0);
    /// Its negation.
    pub const FALSE: Self = Self(1);

    /// The literal that says that the variable has this value.
    #[inline]
    pub fn new(var: BoolVar, value: bool) -> Self {
        Self(var.raw() << 1 | u32::from(!value))
    }

    /// Its variable.
    #[inline]
    pub fn var(self) -> BoolVar {
        BoolVar::from_raw_unchecked(self.0 >> 1)
    }

    /// Whether it is the variable itself.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Its negation if `flip`, and otherwise itself.
    #[inline]
    pub fn negated_if(self, flip: bool) -> Self {
        Self(self.0 ^ u32::from(flip))
    }

    /// Its position in a table that has two entries for each variable.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Its index as one word.
    #[inline]
    pub fn to_word(self) -> u32 {
        self.0
    }

    /// The inverse of [`Self::to_word`].
    #[inline]
    pub fn from_word(word: u32) -> Self {
        Self(word)
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// As in a certificate: the variable's number from 1, with a minus sign for a negation.
impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_positive() { "" } else { "-" };
        write!(f, "{sign}{}", self.var().index() + 1)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
