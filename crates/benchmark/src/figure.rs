//! A measured value beside its target.

use std::fmt;

/// A line of the table.
pub struct Figure {
    pub what: String,
    pub measured: String,
    pub target: String,
    /// `None` if the figure has no target.
    pub status: Option<TargetStatus>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetStatus {
    Met,
    Missed,
    /// Only a lower bound is known, and it is below the target. The true value may still meet it.
    Open,
}

/// A measured value. It is only a lower bound if a run was stopped at its limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub is_lower_bound: bool,
}

impl From<f64> for Estimate {
    fn from(value: f64) -> Self {
        Self {
            value,
            is_lower_bound: false,
        }
    }
}

impl Estimate {
    /// This time divided by `ours`, which is infinite if our run did not finish.
    pub fn speedup_of(self, ours: f64) -> Self {
        Self {
            value: self.value / ours,
            is_lower_bound: self.is_lower_bound && ours.is_finite(),
        }
    }

    /// The estimate with the smallest value.
    pub fn least(all: impl IntoIterator<Item = Self>) -> Option<Self> {
        all.into_iter().min_by(|a, b| a.value.total_cmp(&b.value))
    }

    pub fn geometric_mean(all: &[Self]) -> Self {
        let value = geometric_mean(all.iter().map(|estimate| estimate.value));
        Self {
            value,
            is_lower_bound: value > 0.0 && all.iter().any(|estimate| estimate.is_lower_bound),
        }
    }

    /// The median. It is a lower bound if any value up to the middle is one.
    pub fn median(mut all: Vec<Self>) -> Option<Self> {
        all.sort_by(|a, b| a.value.total_cmp(&b.value));
        let lower_half = all.get(..=all.len() / 2)?;
        Some(Self {
            value: lower_half.last()?.value,
            is_lower_bound: lower_half.iter().any(|estimate| estimate.is_lower_bound),
        })
    }
}

/// With no values it is NaN, which meets no target.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let logarithms = Vec::from_iter(values.into_iter().map(f64::ln));
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

impl Figure {
    pub fn at_least(what: impl Into<String>, measured: Estimate, target: f64, unit: &str) -> Self {
        let sign = if measured.is_lower_bound { "≥ " } else { "" };
        Self {
            what: what.into(),
            measured: format!("{sign}{}", show(measured.value, unit)),
            target: format!("at least {target}{unit}"),
            status: Some(match measured.value >= target {
                true => TargetStatus::Met,
                false if measured.is_lower_bound => TargetStatus::Open,
                false => TargetStatus::Missed,
            }),
        }
    }

    pub fn at_most(what: impl Into<String>, measured: f64, target: f64, unit: &str) -> Self {
        Self {
            target: format!("at most {target}{unit}"),
            status: Some(match measured <= target {
                true => TargetStatus::Met,
                false => TargetStatus::Missed,
            }),
            ..Self::plain(what, measured, unit)
        }
    }

    pub fn plain(what: impl Into<String>, measured: f64, unit: &str) -> Self {
        Self {
            what: what.into(),
            measured: show(measured, unit),
            target: String::new(),
            status: None,
        }
    }

    /// Appends a detail in brackets, such as the instance that gave the value.
    pub fn on(mut self, detail: impl fmt::Display) -> Self {
        self.measured += &format!(" ({detail})");
        self
    }
}

/// Three significant digits.
fn show(value: f64, unit: &str) -> String {
    match value {
        0.0 => format!("0{unit}"),
        f64::INFINITY => "unsolved".into(),
        _ if value.is_nan() => "nothing to measure".into(),
        _ => {
            let decimals = (2.0 - value.log10().floor()).max(0.0) as usize;
            format!("{value:.decimals$}{unit}")
        }
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let status = self.status.map_or("", |status| match status {
            TargetStatus::Met => "met",
            TargetStatus::Missed => "missed",
            TargetStatus::Open => "open: raise --peer-timeout",
        });
        let cells = [&self.what, &self.measured, &self.target, status];
        write!(f, "| {} |", cells.join(" | "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stopped(value: f64) -> Estimate {
        Estimate {
            value,
            is_lower_bound: true,
        }
    }

    #[test]
    fn a_lower_bound_can_meet_a_target_but_never_miss_it() {
        for (peer, ours, line) in [
            (stopped(5.0), 0.25, "≥ 20.0× | at least 10× | met"),
            (stopped(5.0), 1.0, "≥ 5.00× | at least 10× | open"),
            (5.0.into(), 1.0, "5.00× | at least 10× | missed"),
            (stopped(5.0), f64::INFINITY, "0× | at least 10× | missed"),
        ] {
            let shown = Figure::at_least("x", peer.speedup_of(ours), 10.0, "×").to_string();
            assert!(shown.starts_with(&format!("| x | {line}")), "{shown}");
        }
    }

    #[test]
    fn what_is_unsolved_or_absent_meets_no_target() {
        for value in [f64::INFINITY, geometric_mean([])] {
            let figure = Figure::at_most("x", value, 2.0, " s");
            assert_eq!(figure.status, Some(TargetStatus::Missed));
        }
    }

    #[test]
    fn averages_are_bounds_only_where_a_stopped_run_could_change_them() {
        let median = |all: [Estimate; 3]| Estimate::median(all.into()).unwrap();
        assert_eq!(median([stopped(9.0), 1.0.into(), 2.0.into()]), 2.0.into());
        assert_eq!(
            median([stopped(9.0), 1.0.into(), stopped(9.0)]),
            stopped(9.0)
        );
        let mean = Estimate::geometric_mean(&[2.0.into(), stopped(8.0)]);
        assert!(mean.is_lower_bound && (mean.value - 4.0).abs() < 1e-9);
    }
}
