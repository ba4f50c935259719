//! Averages and extremes.

/// The arithmetic mean, if there are any values.
pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let add = |(sum, count), value| (sum + value, count + 1.0);
    let (sum, count) = values.into_iter().fold((0.0, 0.0), add);
    (count > 0.0).then(|| sum / count)
}

pub(crate) fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    mean(values.into_iter().map(f64::ln)).map(f64::exp)
}

pub(crate) fn least(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    values.into_iter().min_by(f64::total_cmp)
}

pub(crate) fn greatest(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    values.into_iter().max_by(f64::total_cmp)
}

pub(crate) fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let values = sorted(values);
    let upper = values.get(values.len() / 2)?;
    Some(values[(values.len() - 1) / 2].midpoint(*upper))
}

/// The time taken on each of some instances, or `None` where one was not solved.
#[derive(Default)]
pub(crate) struct Scores(pub Vec<Option<f64>>);

impl Scores {
    pub fn instances(&self) -> usize {
        self.0.len()
    }

    pub fn solved(&self) -> usize {
        self.0.iter().flatten().count()
    }

    /// The median over the solved instances.
    pub fn median(&self) -> Option<f64> {
        median(self.0.iter().flatten().copied())
    }

    /// The median with the unsolved instances as the slowest. It exists if most are solved.
    pub fn censored_median(&self) -> Option<f64> {
        let times = self.0.iter().map(|time| time.unwrap_or(f64::INFINITY));
        median(times).filter(|time| time.is_finite())
    }

    /// The mean time, where an unsolved instance costs twice the limit.
    pub fn par2(&self, timeout: Option<f64>) -> Option<f64> {
        mean(self.charged(timeout.map(|limit| 2.0 * limit))?)
    }

    /// The geometric mean of the times plus `shift`, less that. An unsolved instance costs the limit.
    pub fn shifted_mean(&self, shift: f64, timeout: Option<f64>) -> Option<f64> {
        let shifted = self.charged(timeout)?.into_iter().map(|time| time + shift);
        Some(geometric_mean(shifted)? - shift)
    }

    fn charged(&self, penalty: Option<f64>) -> Option<Vec<f64>> {
        self.0.iter().map(|time| time.or(penalty)).collect()
    }
}

/// The slope of the least-squares line through points that differ in `x`.
pub(crate) fn slope(points: &[(f64, f64)]) -> Option<f64> {
    let centre = mean(points.iter().map(|point| point.0))?;
    let spread: f64 = points.iter().map(|(x, _)| (x - centre).powi(2)).sum();
    let trend: f64 = points.iter().map(|(x, y)| (x - centre) * y).sum();
    (spread > 0.0).then(|| trend / spread)
}
