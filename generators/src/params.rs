//! A family's parameters, once they are known to be legal.

use modecheck_model::Verdict;

use crate::key::AUTO;
use crate::rng::Rng;
use crate::{GenerateError, Key};

/// The key of every family that can be asked for either verdict.
pub(crate) const ANSWER: Key = Key::word(
    "answer",
    &["any", "sat", "unsat"],
    "the verdict; `any` leaves it to the seed",
)
.small(1..=2);

/// The values that were given, each allowed by its key.
pub(crate) struct Params<'a>(&'a [(String, String)]);

impl<'a> Params<'a> {
    pub fn new(
        family: &'static str,
        keys: &[&'static Key],
        given: &'a [(String, String)],
    ) -> Result<Self, GenerateError> {
        for (position, (name, value)) in given.iter().enumerate() {
            let key = keys.iter().find(|key| key.name == name);
            let key = key.ok_or_else(|| GenerateError::UnknownKey {
                family,
                key: name.clone(),
                known: keys.iter().map(|key| key.name).collect(),
            })?;
            key.validate(value)?;
            if let Some((_, first)) = given[..position].iter().find(|(other, _)| other == name) {
                return Err(GenerateError::RepeatedKey {
                    key: key.name,
                    first: first.clone(),
                    second: value.clone(),
                });
            }
        }
        Ok(Self(given))
    }

    pub fn word(&self, key: &Key) -> &'a str {
        let given = self.0.iter().find(|(name, _)| name == key.name);
        given.map_or(key.default, |(_, value)| value)
    }

    /// The position of the key's value among its words.
    pub fn choice(&self, key: &Key) -> usize {
        let mut words = key.values.words().iter();
        let position = words.position(|word| *word == self.word(key));
        position.expect("the value was validated")
    }

    pub fn number(&self, key: &Key) -> usize {
        self.word(key).parse().expect("the value was validated")
    }

    /// The key's number, or `auto` where it is left to the family.
    pub fn number_or(&self, key: &Key, auto: usize) -> usize {
        match self.word(key) {
            AUTO => auto,
            _ => self.number(key),
        }
    }

    /// Like [`Self::number_or`], for a key that may not exceed `limit_key`.
    pub fn number_up_to(
        &self,
        key: &Key,
        limit_key: &Key,
        auto: usize,
    ) -> Result<usize, GenerateError> {
        let limit = self.number(limit_key);
        let value = self.number_or(key, auto.clamp(1, limit));
        if value > limit {
            return Err(GenerateError::Exceeds {
                key: key.name,
                value,
                limit_key: limit_key.name,
                limit,
            });
        }
        Ok(value)
    }

    /// The verdict to aim for. It draws a coin even if `answer` is given, so that `answer=any` and
    /// the answer that the coin picks give the same instance.
    pub fn answer(&self, rng: &mut Rng) -> Verdict {
        match (self.word(&ANSWER), rng.chance(1, 2)) {
            ("sat", _) | ("any", true) => Verdict::Sat,
            _ => Verdict::Unsat,
        }
    }

    /// The `expect` of an instance that aims for `unsat` and is too large by `size` to be proved so.
    pub fn unproved(&self, size: &Key) -> Result<Option<Verdict>, GenerateError> {
        match self.word(&ANSWER) {
            "unsat" => Err(GenerateError::TooLargeToRefute { key: size.name }),
            _ => Ok(None),
        }
    }
}
