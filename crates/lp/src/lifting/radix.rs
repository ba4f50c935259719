//! Integers as digits in the base of the prime, least first, each from `−PRIME / 2` to `PRIME / 2`.

use modecheck_rational::Integer;
use rug::Complete;

use super::residue::{PRIME, balanced};

/// Up to this many digits are converted one at a time, and more by halves.
const SHORT: usize = 16;
const DIGIT_BITS: u32 = PRIME.ilog2();

/// The powers of the prime that split a number in halves: `PRIME^(SHORT·2ᵏ)`.
#[derive(Default)]
pub(super) struct Radix {
    powers: Vec<Integer>,
}

/// `PRIME^exponent`.
pub(super) fn power(exponent: usize) -> Integer {
    rug::ops::Pow::pow(Integer::from(PRIME), exponent as u32)
}

/// Enough digits for a number of this size.
pub(super) fn digits_for(value: &Integer) -> usize {
    (value.significant_bits() / DIGIT_BITS) as usize + 1
}

impl Radix {
    /// Where to split more than `SHORT` digits, and the weight of the higher part.
    fn split(&mut self, digits: usize) -> (usize, &Integer) {
        let level = ((digits - 1) / SHORT).ilog2() as usize;
        while self.powers.len() <= level {
            let square = self.powers.last().map(|last| last.square_ref().complete());
            self.powers.push(square.unwrap_or_else(|| power(SHORT)));
        }
        (SHORT << level, &self.powers[level])
    }

    /// The number with these digits, which may be of any size.
    pub fn number<D: Copy>(&mut self, digits: &[D]) -> Integer
    where
        Integer: std::ops::AddAssign<D>,
    {
        if digits.len() <= SHORT {
            let mut value = Integer::with_capacity(64 * (digits.len() + 1));
            for &digit in digits.iter().rev() {
                value *= PRIME;
                value += digit;
            }
            return value;
        }
        let (low, high) = digits.split_at(self.split(digits.len()).0);
        let (mut low, high) = (self.number(low), self.number(high));
        add_product(&mut low, &high, self.split(digits.len()).1);
        low
    }

    /// The digits of a number, without leading zeros.
    pub fn digits(&mut self, value: &Integer) -> Vec<i64> {
        let mut digits = vec![0; digits_for(value) + 1];
        self.fill(value.abs_ref().complete(), &mut digits);
        let (sign, mut carry) = (value.cmp0() as i64, 0);
        for digit in &mut digits {
            let plain = *digit + carry;
            carry = i64::from(balanced(plain) != plain);
            *digit = sign * balanced(plain);
        }
        while digits.pop_if(|digit| *digit == 0).is_some() {}
        digits
    }

    /// With digits from 0 up.
    fn fill(&mut self, mut value: Integer, digits: &mut [i64]) {
        if let Some(word) = value.to_i64().filter(|&word| word < PRIME) {
            digits[0] = word;
        } else if digits.len() <= SHORT {
            let (prime, mut rest) = (Integer::from(PRIME), Integer::new());
            for digit in digits {
                rest.clone_from(&prime);
                value.div_rem_mut(&mut rest);
                *digit = rest.to_i64_wrapping();
            }
        } else {
            let (middle, weight) = self.split(digits.len());
            let (high, low) = value.div_rem_ref(weight).complete();
            self.fill(low, &mut digits[..middle]);
            self.fill(high, &mut digits[middle..]);
        }
    }
}

fn add_product(sum: &mut Integer, a: &Integer, b: &Integer) {
    *sum += a * b;
}
