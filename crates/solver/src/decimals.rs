//! Short decimals, for the durations of a schedule that a person will read or type.

use modecheck_lp::{Bounds, Lp, LpError, Optimum, Var};
use modecheck_model::Rational;
use modecheck_model::print::show_decimal;

fn ten_to(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

/// The exponent of the greatest power of ten that is not above a positive number, and else 0.
fn magnitude(value: &Rational) -> i32 {
    if !value.is_positive() {
        return 0;
    }
    let (numerator, denominator) = value.bits();
    let estimate =
        (f64::from(numerator) - f64::from(denominator) + 1.0) * std::f64::consts::LOG10_2;
    let mut exponents = (i32::MIN..=estimate.ceil() as i32).rev();
    exponents
        .find(|&it| ten_to(it) <= *value)
        .unwrap_or_default()
}

/// The greatest of 1, 2 and 5 times a power of ten that is not above a positive number.
pub(crate) fn round_below(value: &Rational) -> Rational {
    let power = ten_to(magnitude(value));
    let mut multiples = [5, 2].into_iter().map(|it| &power * Rational::from(it));
    multiples.find(|it| it <= value).unwrap_or(power)
}

/// The least of 1, 2, 4, 5 and 8 times a power of ten that is not below a count. It divides a decimal into decimals.
pub(crate) fn round_count(count: &Rational) -> Rational {
    let power = ten_to(magnitude(count));
    let mut multiples = [1, 2, 4, 5, 8]
        .into_iter()
        .map(|it| &power * Rational::from(it));
    multiples
        .find(|it| it >= count)
        .unwrap_or_else(|| &power * Rational::from(10))
}

/// The least number with this many decimal places that is not below the value.
pub(crate) fn round_up(value: &Rational, places: i32) -> Rational {
    (value * ten_to(places)).ceil() / ten_to(places)
}

/// The least number with the fewest decimal places from `low` to `high`.
pub(crate) fn shortest_between(low: &Rational, high: &Rational) -> Rational {
    if low >= high {
        return low.clone();
    }
    // With fewer places than the width has, at most one number lies in between.
    let enough = (-magnitude(&(high - low))).max(0);
    let mut candidates = [0, (enough - 1).max(0)]
        .into_iter()
        .map(|places| round_up(low, places));
    candidates
        .find(|it| it <= high)
        .unwrap_or_else(|| round_up(low, enough))
}

/// How hard it is to read: its decimal places, and more if it has no end.
pub(crate) fn length(value: &Rational) -> usize {
    match show_decimal(value) {
        Some(digits) => digits.split_once('.').map_or(0, |it| it.1.len()),
        None => 3 + value.bits().1 as usize / 3,
    }
}

/// Fixes each column in turn to a short decimal well inside the range that the LP allows it, and solves
/// the LP. So a row that can have slack keeps some. Returns whether there is a solution.
pub(crate) fn fix_in_turn(
    lp: &mut Lp,
    columns: impl IntoIterator<Item = Var>,
) -> Result<bool, LpError> {
    for column in columns {
        let value = match (extreme(lp, column, -1)?, extreme(lp, column, 1)?) {
            (Some(least), Some(most)) => {
                let margin = (&most - &least) / Rational::from(8);
                shortest_between(&(least + &margin), &(most - &margin))
            }
            (Some(least), None) => least.floor() + Rational::ONE,
            (None, Some(most)) => most.ceil() - Rational::ONE,
            (None, None) => Rational::ZERO,
        };
        lp.set_bounds(column, Bounds::exactly(value));
    }
    Ok(lp.solve()?.is_feasible())
}

/// The column's greatest value, or for the sign −1 its least.
fn extreme(lp: &mut Lp, column: Var, sign: i32) -> Result<Option<Rational>, LpError> {
    let optimum = lp.maximize(&[(column, sign.into())])?;
    Ok(matches!(optimum, Optimum::Attained { .. }).then(|| lp.value(column)))
}

/// Raises a margin, which is at most 1, and fixes it at about half its greatest value. Returns whether that is positive.
pub(crate) fn fix_margin(lp: &mut Lp, margin: Var) -> Result<bool, LpError> {
    let most = extreme(lp, margin, 1)?.filter(Rational::is_positive);
    let half = most.map(|it| round_below(&(it / Rational::from(2))));
    lp.set_bounds(margin, Bounds::exactly(half.clone().unwrap_or_default()));
    Ok(half.is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_number_in_the_range_has_fewer_places() {
        for (from, to) in (-30..90).flat_map(|from| (from + 1..120).map(move |to| (from, to))) {
            let (low, high) = (Rational::new(from * 7, 370), Rational::new(to * 7, 370));
            let expected = (0..)
                .map(|places| round_up(&low, places))
                .find(|it| *it <= high);
            assert_eq!(Some(shortest_between(&low, &high)), expected);
        }
    }

    #[test]
    fn a_number_with_no_magnitude_ends_the_search() {
        assert_eq!([0, -3].map(|it| magnitude(&it.into())), [0, 0]);
    }

    #[test]
    fn roundings_go_the_safe_way() {
        let number = |text: &str| text.parse::<Rational>().unwrap();
        for (value, below) in [
            ("1", "1"),
            ("0.999", "0.5"),
            ("1/30", "0.02"),
            ("1e40", "1e40"),
            ("499", "200"),
        ] {
            assert_eq!(round_below(&number(value)), number(below));
        }
        for (count, above) in [
            ("1", "1"),
            ("3", "4"),
            ("9", "10"),
            ("41", "50"),
            ("801", "1000"),
        ] {
            assert_eq!(round_count(&number(count)), number(above));
        }
    }
}
