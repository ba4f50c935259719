//! Averages.

/// The arithmetic mean, if there are any values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let add = |(sum, count), value| (sum + value, count + 1.0);
    let (sum, count) = values.into_iter().fold((0.0, 0.0), add);
    (count > 0.0).then(|| sum / count)
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    mean(values.into_iter().map(f64::ln)).map(f64::exp)
}

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let values = sorted(values);
    let upper = values.get(values.len() / 2)?;
    Some(values[(values.len() - 1) / 2].midpoint(*upper))
}

/// The median where `None` is longer than any time. It exists if more than half are times.
pub fn censored_median(times: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    let times = times.into_iter().map(|time| time.unwrap_or(f64::INFINITY));
    median(times).filter(|time| time.is_finite())
}

/// The slope of the least-squares line through points that differ in `x`.
pub fn slope(points: &[(f64, f64)]) -> Option<f64> {
    let centre = mean(points.iter().map(|point| point.0))?;
    let spread: f64 = points.iter().map(|(x, _)| (x - centre).powi(2)).sum();
    let trend: f64 = points.iter().map(|(x, y)| (x - centre) * y).sum();
    (spread > 0.0).then(|| trend / spread)
}
