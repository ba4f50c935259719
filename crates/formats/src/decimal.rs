//! Exact numbers as rounded decimals, also where a double would overflow.

use std::f64::consts::LOG10_2;

use modecheck_model::Rational;

/// A fraction with a larger denominator is hard to read.
const LONGEST_DENOMINATOR: i64 = 1_000;

/// The number as a double and a power of ten, which is 0 if a double can hold it.
fn split(number: &Rational) -> (f64, i32) {
    let nearest = number.to_f64();
    if nearest.is_normal() || number.is_zero() {
        return (nearest, 0);
    }
    let (above, below) = number.bits();
    let power = ((f64::from(above) - f64::from(below)) * LOG10_2) as i32;
    ((number / Rational::from(10).pow(power)).to_f64(), power)
}

fn scientific(double: f64, power: i32) -> String {
    let text = format!("{double:e}");
    let (digits, own) = text.split_once('e').expect("it has an exponent");
    let own: i32 = own.parse().expect("an exponent is whole");
    format!("{digits}e{}", own + power)
}

/// A number to about 16 digits. It has a point or an exponent, so other programs read it as a float.
pub fn show_float(number: &Rational) -> String {
    match split(number) {
        (double, 0) => format!("{double:?}"),
        (double, power) => scientific(double, power),
    }
}

/// Six digits of a fraction that is too long to read, such as `0.00367766`.
pub fn decimal_if_long(number: &Rational) -> Option<String> {
    (number.denominator() > LONGEST_DENOMINATOR).then(|| {
        let (double, power) = split(number);
        let rounded: f64 = format!("{double:.5e}").parse().expect("it is a double");
        match power == 0 && (1e-5..1e6).contains(&rounded.abs()) {
            true => rounded.to_string(),
            false => scientific(rounded, power),
        }
    })
}

/// The text that shows a number, and after it the decimal if the number is a long fraction.
pub fn with_decimal(text: impl ToString, number: Option<&Rational>) -> String {
    match number.and_then(decimal_if_long) {
        Some(decimal) => format!("{} (about {decimal})", text.to_string()),
        None => text.to_string(),
    }
}
