//! Scales and their ticks.

use crate::table::three_digits;

/// A range of values with round ends, and the ticks along it.
pub(super) struct Axis {
    pub low: f64,
    pub high: f64,
    pub is_log: bool,
    pub ticks: Vec<(f64, String)>,
}

/// How the values of an axis are laid out.
#[derive(Clone)]
pub(crate) enum AxisKind {
    /// Whole numbers.
    Linear,
    Log,
    /// Seconds, logarithmic.
    Time,
    /// The value `i` is the `i`-th of these names.
    Named(Vec<String>),
}

const MOST_TICKS: usize = 9;

impl Axis {
    pub fn new(scale: &AxisKind, values: impl IntoIterator<Item = f64>) -> Self {
        let widen = |(low, high): (f64, f64), value| (low.min(value), high.max(value));
        let (low, high) = match values.into_iter().fold((f64::MAX, f64::MIN), widen) {
            (low, high) if low <= high => (low, high),
            _ => (1.0, 1.0),
        };
        match scale {
            AxisKind::Linear => Self::linear(low, high),
            AxisKind::Log => Self::logarithmic(low, high, plain),
            AxisKind::Time => Self::logarithmic(low, high, duration),
            AxisKind::Named(names) => {
                // From the last, so that the latest campaign is always named.
                let step = names.len().div_ceil(4).max(1);
                let shown = (0..names.len()).rev().step_by(step);
                Self {
                    low: -0.3,
                    high: names.len() as f64 - 0.7,
                    is_log: false,
                    ticks: shown.map(|at| (at as f64, names[at].clone())).collect(),
                }
            }
        }
    }

    fn linear(low: f64, high: f64) -> Self {
        let least = ((high - low) / MOST_TICKS as f64).max(1.0);
        let decade = 10f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * decade);
        let step = steps.find(|&step| step >= least).unwrap_or(10.0 * decade);
        let first = (low / step).floor() * step;
        let count = ((high - first) / step).ceil().max(1.0);
        let ticks = (0..=count as usize).map(|index| first + index as f64 * step);
        Self {
            low: first,
            high: first + count * step,
            is_log: false,
            ticks: ticks.map(|value| (value, plain(value))).collect(),
        }
    }

    fn logarithmic(low: f64, high: f64, label: fn(f64) -> String) -> Self {
        let (low, high) = (low / 1.25, high * 1.25);
        let (first, last) = (low.log10().floor() as i32, high.log10().ceil() as i32);
        let digits: &[f64] = match (high / low).log10() {
            decades if decades < 0.7 => &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0],
            decades if decades < 2.5 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let powers = (first..=last).step_by(((last - first) as usize).div_ceil(MOST_TICKS).max(1));
        let ticks =
            powers.flat_map(|power| digits.iter().map(move |digit| digit * 10f64.powi(power)));
        let ticks = ticks.filter(|value| (low..=high).contains(value));
        Self {
            low,
            high,
            is_log: true,
            ticks: ticks.map(|value| (value, label(value))).collect(),
        }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        if self.is_log {
            (value / self.low).ln() / (self.high / self.low).ln()
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }
}

/// To three significant digits, without trailing zeros.
fn plain(value: f64) -> String {
    let text = three_digits(value);
    match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text,
    }
}

/// Seconds, in the unit that suits them.
pub(crate) fn duration(seconds: f64) -> String {
    match seconds {
        ..0.9995 => format!("{} ms", plain(seconds * 1e3)),
        _ => format!("{} s", plain(seconds)),
    }
}
