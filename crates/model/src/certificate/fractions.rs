//! The vectors of a linear program's proof, whose numbers can have many thousands of digits.

use std::fmt;
use std::ops::Neg;

use modecheck_rational::{FractionReader, FractionWriter};
use serde::de::{self, DeserializeSeed, SeqAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Fraction, Rational, Vector};

/// A [`Vector`] whose numbers need not be in lowest terms. In a file the two look the same.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FractionVector(Vec<(usize, Fraction)>);

impl FractionVector {
    /// The non-zero entries, by increasing index.
    pub fn entries(&self) -> &[(usize, Fraction)] {
        &self.0
    }

    /// The same vector in lowest terms.
    pub fn reduced(&self) -> Vector {
        self.0.iter().map(|(at, it)| (*at, it.reduced())).collect()
    }

    /// The inner product.
    pub fn dot(&self, other: &Vector) -> Fraction {
        Fraction::dot(self.0.iter().map(|(at, value)| (other.get(*at), value)))
    }
}

/// Adds up repeated indices.
impl FromIterator<(usize, Fraction)> for FractionVector {
    fn from_iter<T: IntoIterator<Item = (usize, Fraction)>>(entries: T) -> Self {
        let mut entries = Vec::from_iter(entries);
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, earlier| {
            let repeated = later.0 == earlier.0;
            if repeated {
                earlier.1 =
                    Fraction::dot([(&Rational::ONE, &earlier.1), (&Rational::ONE, &later.1)]);
            }
            repeated
        });
        entries.retain(|entry| !entry.1.is_zero());
        Self(entries)
    }
}

impl From<Vector> for FractionVector {
    fn from(vector: Vector) -> Self {
        Self(Vec::from_iter(
            vector
                .into_entries()
                .into_iter()
                .map(|(at, it)| (at, it.into())),
        ))
    }
}

impl Neg for FractionVector {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.into_iter().map(|(at, it)| (at, -it)).collect())
    }
}

impl Serialize for FractionVector {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut list, mut writer) = (
            serializer.serialize_seq(Some(self.0.len()))?,
            FractionWriter::default(),
        );
        for (at, value) in &self.0 {
            list.serialize_element(&(at, writer.text(value)))?;
        }
        list.end()
    }
}

impl<'de> Deserialize<'de> for FractionVector {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(List)
    }
}

struct List;

impl<'de> Visitor<'de> for List {
    type Value = FractionVector;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<FractionVector, A::Error> {
        let mut reader = FractionReader::default();
        std::iter::from_fn(|| list.next_element_seed(Pair(&mut reader)).transpose()).collect()
    }
}

/// An index and a number.
struct Pair<'a>(&'a mut FractionReader);

impl<'de> DeserializeSeed<'de> for Pair<'_> {
    type Value = (usize, Fraction);

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_tuple(2, self)
    }
}

impl<'de> Visitor<'de> for Pair<'_> {
    type Value = (usize, Fraction);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a tuple of size 2")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut pair: A) -> Result<Self::Value, A::Error> {
        let missing = |length| de::Error::invalid_length(length, &"a tuple of size 2");
        let at = pair.next_element()?.ok_or_else(|| missing(0))?;
        Ok((
            at,
            pair.next_element_seed(self.0)?.ok_or_else(|| missing(1))?,
        ))
    }
}
