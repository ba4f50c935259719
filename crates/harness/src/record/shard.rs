//! Splitting a campaign among machines.

use std::str::FromStr;

use sha2::{Digest, Sha256};

/// The `index`-th of `count` parts, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    /// What the names of its files end in: `-I-of-N`.
    pub fn suffix(self) -> String {
        format!("-{}-of-{}", self.index, self.count)
    }

    pub fn of_suffix(suffix: &str) -> Option<Self> {
        let (index, count) = suffix.strip_prefix('-')?.split_once("-of-")?;
        format!("{index}/{count}").parse().ok()
    }

    /// Whether this name falls to it. The answer is the same on every machine and in every version.
    pub fn holds(self, name: &str) -> bool {
        let leading = Sha256::digest(name).into_iter().take(8);
        let hash = leading.fold(0, |hash, byte| hash << 8 | u64::from(byte));
        hash % u64::from(self.count) + 1 == u64::from(self.index)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/');
        match parts.map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count))) if (1..=count).contains(&index) => {
                Ok(Self { index, count })
            }
            _ => Err("write I/N with 1 <= I <= N, such as 2/8"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_keeps_its_shard() {
        // SHA-256("abc") starts with 0xba7816bf8f01cfea, which is 74 modulo 100.
        let holders = (1..=100).filter(|&index| Shard { index, count: 100 }.holds("abc"));
        assert_eq!(Vec::from_iter(holders), [75]);
    }
}
