//! A printed number, and how much printing may have changed it.

use modecheck_model::Rational;

use super::description::{Description, Layout};
use crate::record::lp_answer::Printed;

/// The significant digits of C's `%g`, and the decimals of its `%f`.
const USUAL_DIGITS: i32 = 6;

/// How a program prints numbers.
pub(super) struct Printing {
    is_exact: bool,
    digits: Option<u8>,
    cutoff: Rational,
}

impl Printing {
    pub fn of(description: &Description, layout: Option<&Layout>) -> Self {
        let cutoff = layout.and_then(|it| it.cutoff).or(description.cutoff);
        Self {
            is_exact: description.tolerance.is_none(),
            digits: layout.and_then(|it| it.digits).or(description.digits),
            cutoff: cutoff
                .and_then(Rational::from_f64)
                .unwrap_or(Rational::ZERO),
        }
    }

    pub fn read(&self, text: &str) -> Option<Printed> {
        let text = text.trim();
        let value: Rational = text.parse().ok()?;
        let is_integer = !text.contains(['.', 'e', 'E']);
        let error = match text.contains('/') || is_integer && self.is_exact {
            true => Rational::ZERO,
            false => self.rounding(text)? + &self.cutoff,
        };
        Some(Printed { value, error })
    }

    /// Half a unit in the last place that the program would have printed.
    fn rounding(&self, text: &str) -> Option<Rational> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let decimals = mantissa.split_once('.').map_or("", |(_, it)| it);
        let last_shown = exponent.parse::<i32>().ok()? - i32::try_from(decimals.len()).ok()?;
        let significant = mantissa
            .chars()
            .filter(char::is_ascii_digit)
            .skip_while(|&it| it == '0');
        let shown = i32::try_from(significant.count()).ok()?;
        // `%f` prints 1.2e-5 as 0.000012, which has fewer significant digits than it seems.
        let may_be_fixed = self.digits.is_none()
            && mantissa == text
            && (last_shown <= -USUAL_DIGITS || decimals.len() > 1 && decimals.ends_with('0'));
        let last = match (may_be_fixed, shown) {
            (true, _) => last_shown,
            (false, 0) => return Some(Rational::ZERO),
            (false, _) => last_shown - (self.digits.map_or(USUAL_DIGITS, i32::from) - shown).max(0),
        };
        Some(Rational::from(10).pow(last) * Rational::new(1, 2))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_is_half_a_unit_in_the_last_place() {
        for (text, is_exact, digits, error) in [
            ("-10/3", false, None, "0"),
            ("12", true, None, "0"),
            ("12", false, None, "5e-5"),
            ("0.5", true, None, "5e-7"),
            ("-3.33333333", false, None, "5e-9"),
            ("1e+15", false, Some(8), "5e7"),
            ("1.25E-3", false, Some(15), "5e-18"),
            ("0.000012", false, None, "5e-7"),
            ("0.000012", false, Some(6), "5e-11"),
            ("0.000000", false, None, "5e-7"),
            ("2.50", false, None, "5e-3"),
            ("-0", false, None, "0"),
        ] {
            let printing = Printing {
                is_exact,
                digits,
                cutoff: Rational::ZERO,
            };
            assert_eq!(
                printing.read(text).unwrap().error,
                error.parse::<Rational>().unwrap(),
                "{text}"
            );
            assert_eq!(printing.read("nan").or(printing.read("-inf")), None);
        }
    }
}
