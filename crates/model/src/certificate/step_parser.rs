//! Reading a line of words as a [`Step`].

use super::{Atom, ChainEvidence, Claim, ClauseId, Deduction, Evidence, Gap, RowTerm, Rule, Step};
use crate::{BoolVar, Lit, Rational};

/// What a line should have had at the first word that is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {expected} at character {}", .position + 1)]
pub struct Malformed {
    expected: &'static str,
    position: usize,
}

type Parsed<T> = Result<T, Malformed>;

/// Reads steps, and holds the lists of the latest.
#[derive(Default)]
pub struct StepParser {
    clause: Vec<Lit>,
    numbers: Vec<ClauseId>,
    multipliers: Vec<Rational>,
}

impl StepParser {
    /// The step that the whole line spells.
    pub fn parse(&mut self, line: &[u8]) -> Parsed<Step<'_>> {
        let mut words = Words { line, position: 0 };
        self.clause.clear();
        self.numbers.clear();
        self.multipliers.clear();
        let step = if words.has_number() {
            self.addition(&mut words)?
        } else if words.take("d") {
            Step::Delete(words.numbers(&mut self.numbers)?)
        } else if !words.take("atom") {
            return Err(words.expected("a clause's number, `atom` or `d`"));
        } else if words.take("order") {
            Step::Atom(Atom::Order(words.index()?, words.index()?))
        } else if words.take("time") {
            let (at, mode, is_strict) = (words.index()?, words.index()?, words.take("<"));
            let time = if is_strict {
                words.rational()?
            } else {
                words.after("<=", Words::rational)?
            };
            Step::Atom(Atom::Time {
                at,
                mode,
                time,
                is_strict,
            })
        } else {
            Step::Atom(Atom::Claim(words.claim()?))
        };
        match words.position > line.len() {
            true => Ok(step),
            false => Err(words.expected("the end of the step")),
        }
    }

    fn addition(&mut self, words: &mut Words) -> Parsed<Step<'_>> {
        let id = words.natural()?;
        let letter = ["r", "f", "p"].into_iter().find(|it| words.take(it));
        let letter = letter.ok_or(words.expected("`r`, `f` or `p`"))?;
        while words.peek() != Some(b'0') || !words.take("0") {
            self.clause.push(words.literal()?);
        }
        let rule = match letter {
            "r" => Rule::Propagation(words.numbers(&mut self.numbers)?),
            "f" => {
                for _ in &self.clause {
                    self.multipliers.push(words.rational()?);
                }
                Rule::Farkas(&self.multipliers)
            }
            _ if words.take("false") => Rule::Plan(Evidence::False),
            _ if words.take("escape") => Rule::Plan(Evidence::Escape),
            _ if words.take("chain") => Rule::Plan(Evidence::Chain(words.chain()?)),
            _ => Rule::Plan(Evidence::Holds(words.claim()?)),
        };
        Ok(Step::Add(id, &self.clause, rule))
    }
}

/// Words with one space between them.
struct Words<'l> {
    line: &'l [u8],
    /// That of the next word. After the last word it is one more than the line's length.
    position: usize,
}

impl<'l> Words<'l> {
    fn expected(&self, expected: &'static str) -> Malformed {
        let position = self.position.min(self.line.len());
        Malformed { expected, position }
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.line.get(self.position).copied()
    }

    #[inline]
    fn has_number(&self) -> bool {
        self.peek().is_some_and(|byte| byte.is_ascii_digit())
    }

    fn word(&self) -> &'l [u8] {
        let rest = self.line.get(self.position..).unwrap_or_default();
        rest.split(|&byte| byte == b' ').next().unwrap_or_default()
    }

    fn take(&mut self, word: &str) -> bool {
        let is_next = self.word() == word.as_bytes();
        if is_next {
            self.position += word.len() + 1;
        }
        is_next
    }

    /// Takes a word of 1 to 18 digits that starts `skipped` bytes from here.
    #[inline]
    fn digits(&mut self, skipped: usize) -> Option<u64> {
        let start = self.position + skipped;
        let (mut number, mut length) = (0u64, 0usize);
        for &byte in self.line.get(start..)? {
            let digit = byte.wrapping_sub(b'0');
            if digit > 9 {
                if byte != b' ' {
                    return None;
                }
                break;
            }
            number = number.wrapping_mul(10).wrapping_add(digit.into());
            length = length.wrapping_add(1);
        }
        (1..=18).contains(&length).then(|| {
            self.position = start + length + 1;
            number
        })
    }

    #[inline]
    fn natural(&mut self) -> Parsed<u64> {
        self.digits(0).ok_or_else(|| self.expected("a number"))
    }

    fn index<I: From<usize>>(&mut self) -> Parsed<I> {
        let number = usize::try_from(self.natural()?);
        Ok(number
            .map_err(|_| self.expected("a smaller number"))?
            .into())
    }

    fn indices<I: From<usize>>(&mut self) -> Parsed<Vec<I>> {
        std::iter::from_fn(|| self.has_number().then(|| self.index())).collect()
    }

    fn numbers<'n>(&mut self, numbers: &'n mut Vec<u64>) -> Parsed<&'n [u64]> {
        while self.has_number() {
            numbers.push(self.natural()?);
        }
        Ok(numbers)
    }

    #[inline]
    fn literal(&mut self) -> Parsed<Lit> {
        let (error, is_negative) = (self.expected("a literal or 0"), self.peek() == Some(b'-'));
        let number = self.digits(is_negative.into());
        let number = number.filter(|it| (1..i32::MAX as u64).contains(it));
        let var = BoolVar::from_raw(number.ok_or(error)? as u32 - 1);
        Ok(Lit::new(var, !is_negative))
    }

    #[inline]
    fn rational(&mut self) -> Parsed<Rational> {
        if let Some(small) = self.digits(0) {
            return Ok(small.into());
        }
        // No exponent is allowed, so that a number's size is bounded by its text.
        let word = self.word();
        let is_plain = word.iter().all(|byte| b"0123456789-/".contains(byte));
        let number = str::from_utf8(word).ok().filter(|_| is_plain);
        let number = number.and_then(|text| text.parse().ok());
        let number = number.ok_or(self.expected("an integer or a fraction"))?;
        self.position += word.len() + 1;
        Ok(number)
    }

    fn claim(&mut self) -> Parsed<Claim> {
        if self.take("slack") {
            Ok(Claim::Slack(self.index()?, self.index()?))
        } else if self.take("strict") {
            Ok(Claim::Strict(self.index()?, self.index()?))
        } else if self.take("gap") {
            let (from, to, mode) = (self.index()?, self.index()?, self.index()?);
            Ok(Claim::Gap(Gap { from, to, mode }))
        } else {
            Err(self.expected("`slack`, `strict` or `gap`"))
        }
    }

    /// The list after a key that must come next.
    fn after<T>(&mut self, key: &'static str, list: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        match self.take(key) {
            true => list(self),
            false => Err(self.expected(key)),
        }
    }

    fn row_terms(&mut self) -> Parsed<Vec<RowTerm<usize>>> {
        let mut terms = Vec::new();
        while self.has_number() {
            let (at, row, factor) = (self.index()?, self.index()?, self.rational()?);
            terms.push(RowTerm { at, row, factor });
        }
        Ok(terms)
    }

    fn chain(&mut self) -> Parsed<ChainEvidence> {
        let mut chain = ChainEvidence {
            waypoints: self.indices()?,
            goals: self.after("goals", Self::indices)?,
            ..ChainEvidence::default()
        };
        while self.take("given") {
            chain.given.push((self.literal()?, self.claim()?));
        }
        loop {
            chain.steps.push(if self.take("forward") {
                Deduction::Forward(self.index()?)
            } else if self.take("backward") {
                Deduction::Backward(self.index()?)
            } else if self.take("support") {
                Deduction::Support
            } else if self.take("slacks") {
                let (slacks, drifts) = (self.row_terms()?, self.after("drifts", Self::row_terms)?);
                Deduction::Linear { slacks, drifts }
            } else {
                return Ok(chain);
            });
        }
    }
}
