//! Rational reconstruction: the short fraction that is congruent to a number.

use modecheck_rational::Integer;
use rug::{Assign, Complete};

/// A number that stands for no short fraction passes for one once in about 2^(2·MARGIN) times.
const MARGIN: u32 = 12;
/// Euclid's steps are found on this many leading bits.
const LEADING: u32 = 62;

/// Two successive remainders of Euclid's algorithm, or their cofactors.
type Pair = [Integer; 2];

/// The sizes of `n` and `d` with `n ≡ d·value`, if both are well below the modulus's square root.
pub(super) fn reconstruct(value: Integer, modulus: Integer) -> Option<(Integer, Integer)> {
    let most_bits = (modulus.significant_bits() / 2).saturating_sub(MARGIN);
    let value = value.modulo(&modulus);
    let (mut remainders, mut cofactors) = ([modulus, value], [Integer::new(), Integer::from(1)]);
    let mut spare = Integer::new();
    while remainders[1].significant_bits() > most_bits {
        let is_far = remainders[1].significant_bits() > most_bits + LEADING;
        if let Some(matrix) = is_far.then(|| leading_steps(&remainders)).flatten() {
            apply(matrix, &mut remainders, &mut spare);
            apply(matrix, &mut cofactors, &mut spare);
        } else {
            spare.assign(&remainders[0] / &remainders[1]);
            for pair in [&mut remainders, &mut cofactors] {
                let [older, newer] = pair;
                *older -= &spare * &*newer;
                pair.swap(0, 1);
            }
        }
    }
    let ([_, numerator], [_, denominator]) = (remainders, cofactors);
    (denominator.significant_bits() <= most_bits).then(|| (numerator, denominator.abs()))
}

/// Lehmer's method: the product of those steps that the leading bits alone decide, if there are any.
fn leading_steps(remainders: &Pair) -> Option<[[i64; 2]; 2]> {
    let cut = remainders[0].significant_bits() - LEADING;
    let [mut larger, mut smaller] = remainders
        .each_ref()
        .map(|it| (it >> cut).complete().to_i64_wrapping());
    let [mut upper, mut lower] = [[1, 0], [0, 1]];
    while smaller + lower[0] > 0 && smaller + lower[1] > 0 {
        let times = (larger + upper[0]) / (smaller + lower[0]);
        if times != (larger + upper[1]) / (smaller + lower[1]) {
            break;
        }
        (upper, lower) = (lower, [0, 1].map(|at| upper[at] - times * lower[at]));
        (larger, smaller) = (smaller, larger - times * smaller);
    }
    (upper[1] != 0).then_some([upper, lower])
}

fn apply([upper, lower]: [[i64; 2]; 2], [first, second]: &mut Pair, spare: &mut Integer) {
    spare.assign(&*first * lower[0]);
    *spare += &*second * lower[1];
    *first *= upper[0];
    *first += &*second * upper[1];
    std::mem::swap(second, spare);
}
