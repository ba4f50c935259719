//! A linear scale over exact numbers of any size.

use std::f64::consts::LOG10_2;

use modecheck_model::Rational;
use modecheck_model::print::show_decimal;

/// Ticks are plain decimals if their step has one of these powers of ten.
const PLAIN: std::ops::RangeInclusive<i32> = -4..=4;
/// A range this many times its own width away from 0 is labelled from its first tick.
const REMOTE: i64 = 10_000;

#[derive(Clone)]
pub(super) struct Scale {
    pub low: Rational,
    pub high: Rational,
}

pub(super) struct Ticks {
    /// The axis's name, with any offset and unit of the labels.
    pub title: String,
    /// How far along the axis each lies, and its label.
    pub marks: Vec<(f64, String)>,
}

impl Scale {
    /// The least range that holds the values. It is a single point if there is only one.
    pub fn around<'a>(values: impl Iterator<Item = &'a Rational> + Clone) -> Self {
        Self {
            low: values.clone().min().cloned().unwrap_or_default(),
            high: values.max().cloned().unwrap_or_default(),
        }
    }

    pub fn span(&self) -> Rational {
        &self.high - &self.low
    }

    pub fn widened(&self, margin: &Rational) -> Self {
        Self {
            low: &self.low - margin,
            high: &self.high + margin,
        }
    }

    /// How far along the scale a value lies, from 0 to 1.
    pub fn fraction(&self, value: &Rational) -> f64 {
        ((value - &self.low) / self.span()).to_f64()
    }

    /// At most `most` steps of 1, 2 or 5 times a power of ten.
    pub fn ticks(&self, name: &str, most: usize) -> Ticks {
        let least = self.span() / Rational::from(most as i64);
        let floor = magnitude(&least);
        let mut steps = [1, 2, 5]
            .map(|digit| Rational::from(digit) * ten_to(floor))
            .into_iter();
        let step = steps.find(|step| *step >= least);
        let (step, power) = step.map_or((ten_to(floor + 1), floor + 1), |step| (step, floor));
        let first = (&self.low / &step).ceil() * &step;

        let mut title = name.to_owned();
        let mut offset = Rational::ZERO;
        if first.abs() > self.span() * Rational::from(REMOTE) {
            offset = first.clone();
            let sign = if offset.is_negative() { '+' } else { '−' };
            title = format!("{title} {sign} {}", show_offset(&offset.abs()));
        }
        let unit = if PLAIN.contains(&power) { 0 } else { power };
        if unit != 0 {
            title = format!("{title} (× {})", power_of_ten(unit));
        }
        let values = std::iter::successors(Some(first), |value| Some(value + &step));
        let marks = values.take_while(|value| *value <= self.high).map(|value| {
            let shown = ((&value - &offset) / ten_to(unit)).to_f64();
            let label = format!("{shown:.*}", (unit - power).max(0) as usize);
            (self.fraction(&value), label.replace('-', "−"))
        });
        Ticks {
            marks: marks.collect(),
            title,
        }
    }
}

fn ten_to(power: i32) -> Rational {
    Rational::from(10).pow(power)
}

/// `⌊log₁₀ number⌋`, for a positive number.
fn magnitude(number: &Rational) -> i32 {
    let (numerator, denominator) = number.bits();
    let mut power = ((f64::from(numerator) - f64::from(denominator)) * LOG10_2) as i32 + 2;
    while ten_to(power) > *number {
        power -= 1;
    }
    power
}

fn power_of_ten(power: i32) -> String {
    let superscript = |digit: u32| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize);
    let raise = |it: char| it.to_digit(10).and_then(superscript).unwrap_or('⁻');
    "10".to_owned() + &String::from_iter(power.to_string().chars().map(raise))
}

/// A positive decimal number, exactly. A long run of zeros at its end becomes a power of ten.
fn show_offset(number: &Rational) -> String {
    let text = show_decimal(number).expect("a tick is a multiple of a power of ten");
    let digits = text.trim_end_matches('0');
    match text.len() - digits.len() {
        zeros @ 6.. => format!("{digits}·{}", power_of_ten(zeros as i32)),
        _ => text,
    }
}

/// The count of a repeat: exact if it is short, and otherwise to two digits.
pub(super) fn show_count(count: &Rational) -> String {
    let power = magnitude(count);
    let leading = count / ten_to(power);
    match power {
        ..7 => count.to_string(),
        _ if leading == Rational::ONE => power_of_ten(power),
        _ => format!("{:.1}·{}", leading.to_f64(), power_of_ten(power)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: &str, high: &str) -> String {
        let scale = Scale {
            low: low.parse().unwrap(),
            high: high.parse().unwrap(),
        };
        let ticks = scale.ticks("x", 4);
        let labels = Vec::from_iter(ticks.marks.into_iter().map(|mark| mark.1));
        format!("{}: {}", ticks.title, labels.join(" "))
    }

    #[test]
    fn ticks_are_round_at_any_size() {
        assert_eq!(labels("-0.7", "1.1"), "x: −0.5 0.0 0.5 1.0");
        assert_eq!(labels("0", "4e400"), "x (× 10⁴⁰⁰): 0 1 2 3 4");
        assert_eq!(labels("5", "5.000000002"), "x − 5 (× 10⁻¹⁰): 0 5 10 15 20");
        assert_eq!(
            labels("-1e30", "-999999999999999999999999999997"),
            "x + 1·10³⁰: 0 1 2 3"
        );
    }
}
