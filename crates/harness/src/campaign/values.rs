//! The values that a key of a suite stands for: one, a list, or a range.

use std::collections::BTreeSet;

use serde::Deserialize;
use toml::Value;

/// A typo in a range must end in an error, not in a full memory.
pub(super) const MAX_INSTANCES: usize = 1_000_000;

#[derive(Debug, thiserror::Error)]
pub enum ValueError {
    #[error("`{0}` has no values")]
    NoValues(String),
    #[error("`{0}` takes a number, a string, a list of them, or a range")]
    NotAValue(String),
    #[error("`{0}`: write a range as {{ from = 1, to = 9 }}, with a `step` >= 1 or a `times` >= 2")]
    Range(String),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Range {
    from: i64,
    to: i64,
    step: Option<i64>,
    times: Option<i64>,
}

/// How many values a key stands for, with any that are given twice.
pub(super) fn count(value: &Value) -> usize {
    match value {
        Value::Array(items) => items.iter().map(count).fold(0, usize::saturating_add),
        Value::Table(table) => Range::values(table).map_or(0, |values| values.len()),
        _ => 1,
    }
}

/// The distinct values that a key stands for.
pub(super) fn values(key: &str, value: &Value) -> Result<Vec<String>, ValueError> {
    let mut all = match value {
        Value::String(text) => vec![text.clone()],
        Value::Integer(_) | Value::Float(_) | Value::Boolean(_) => vec![value.to_string()],
        Value::Datetime(_) => return Err(ValueError::NotAValue(key.into())),
        Value::Array(items) => {
            let lists = items.iter().map(|item| values(key, item));
            lists.collect::<Result<Vec<_>, _>>()?.concat()
        }
        Value::Table(table) => {
            let range = Range::values(table).ok_or_else(|| ValueError::Range(key.into()))?;
            range.map(|value| value.to_string()).collect()
        }
    };
    let mut seen = BTreeSet::new();
    all.retain(|value| seen.insert(value.clone()));
    match all.is_empty() {
        true => Err(ValueError::NoValues(key.into())),
        false => Ok(all),
    }
}

impl Range {
    /// Those of a table that is a range. Counting them is quick, however many there are.
    fn values(table: &toml::Table) -> Option<Box<dyn ExactSizeIterator<Item = i64>>> {
        let Self {
            from,
            to,
            step,
            times,
        } = table.clone().try_into().ok()?;
        Some(match (times, step.unwrap_or(1)) {
            (None, step @ 1..) => {
                let count = (i128::from(to) - i128::from(from)).div_euclid(step.into()) + 1;
                let count = count.clamp(0, MAX_INSTANCES as i128 + 1) as usize;
                let value = move |index| from.wrapping_add(step.wrapping_mul(index as i64));
                Box::new((0..count).map(value))
            }
            (Some(times @ 2..), _) if step.is_none() && from > 0 => {
                let values = std::iter::successors(Some(from), move |it| it.checked_mul(times));
                Box::new(Vec::from_iter(values.take_while(|&value| value <= to)).into_iter())
            }
            _ => return None,
        })
    }
}
