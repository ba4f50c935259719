//! A suite's `set`: the values that it gives the constants of its models.

use std::collections::BTreeMap;

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use toml::Value;

use super::values::{self, MAX_INSTANCES};
use crate::problem::{Assignments, parse_assignments};

const FORMS: &str = "write `set` as { n = [8, 16], k = 3 }, as \"n=8\", or as a list of either";

/// Every combination of these values, by the name of their constant.
type Grid = BTreeMap<String, Vec<String>>;

/// The combinations of several grids, one grid after the other.
#[derive(Debug)]
pub(super) struct Sweep(Vec<Grid>);

impl Default for Sweep {
    /// One combination, which sets nothing.
    fn default() -> Self {
        Self(vec![Grid::new()])
    }
}

impl<'de> Deserialize<'de> for Sweep {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Self::new(&Value::deserialize(from)?).map_err(D::Error::custom)
    }
}

/// A value as a model writes it.
fn literal(name: &str, value: &Value) -> Result<String, String> {
    match value {
        Value::String(text) => Ok(text.trim().into()),
        Value::Integer(_) | Value::Float(_) => Ok(value.to_string()),
        Value::Array(entries) => {
            let entries = entries.iter().map(|entry| literal(name, entry));
            let entries = entries.collect::<Result<Vec<_>, _>>()?;
            Ok(format!("[{}]", entries.join(",")))
        }
        _ => Err(values::ValueError::NotAValue(name.into()).to_string()),
    }
}

/// The values of one constant. A list within the list is one value, since constants can be lists.
fn values_of(name: &str, value: &Value) -> Result<Vec<String>, String> {
    let one = |item: &Value| match item {
        Value::Table(_) => Ok(item.clone()),
        _ => literal(name, item).map(Value::String),
    };
    let value = match value {
        Value::Array(items) => Value::Array(items.iter().map(one).collect::<Result<_, _>>()?),
        _ => one(value)?,
    };
    values::values(name, &value).map_err(|error| error.to_string())
}

fn grid(value: &Value) -> Result<Grid, String> {
    match value {
        Value::String(text) => {
            let assignments = parse_assignments(text)?.into_iter();
            Ok(assignments.map(|(name, it)| (name, vec![it])).collect())
        }
        Value::Table(table) => (table.iter())
            .map(|(name, value)| Ok((name.clone(), values_of(name, value)?)))
            .collect(),
        _ => Err(FORMS.into()),
    }
}

/// At most how many combinations [`grid`] gives, without listing any.
fn count(value: &Value) -> usize {
    let of_constant = |value: &Value| match value {
        Value::Array(items) => (items.iter())
            .map(|item| {
                if item.is_array() {
                    1
                } else {
                    values::count(item)
                }
            })
            .fold(0, usize::saturating_add),
        _ => values::count(value),
    };
    let counts = value.as_table().into_iter().flat_map(|it| it.values());
    counts.fold(1, |all, it| of_constant(it).max(1).saturating_mul(all))
}

impl Sweep {
    fn new(value: &Value) -> Result<Self, String> {
        let items = match value {
            Value::Array(items) => items.as_slice(),
            _ => std::slice::from_ref(value),
        };
        if items.iter().map(count).fold(0, usize::saturating_add) > MAX_INSTANCES {
            let cause = format!("`set` has more than {MAX_INSTANCES} combinations, the limit");
            return Err(cause);
        }
        let grids = items.iter().map(grid).collect::<Result<Vec<_>, _>>()?;
        if grids.iter().any(|grid| grid.len() > 1) {
            return Ok(Self(grids));
        }
        // `["n=8", "n=16", "k=3"]` is one grid.
        let mut merged = Grid::new();
        for (name, values) in grids.into_iter().flatten() {
            merged.entry(name).or_default().extend(values);
        }
        Ok(Self(vec![merged]))
    }

    /// At most how many combinations it has.
    pub fn count(&self) -> usize {
        let of_grid = |grid: &Grid| grid.values().map(Vec::len).fold(1, usize::saturating_mul);
        self.0.iter().map(of_grid).fold(0, usize::saturating_add)
    }

    /// Each combination, on top of which the constants of `fixed` keep their values.
    pub fn complete(&self, fixed: &Assignments) -> Vec<Assignments> {
        let of_grid = |grid: &Grid| {
            let open = grid.iter().filter(|(name, _)| !fixed.contains_key(*name));
            open.fold(vec![fixed.clone()], |combinations, (name, values)| {
                let with = |combination: &Assignments, value: &String| {
                    let mut combination = combination.clone();
                    combination.insert(name.clone(), value.clone());
                    combination
                };
                (combinations.iter())
                    .flat_map(|it| values.iter().map(|value| with(it, value)))
                    .collect()
            })
        };
        self.0.iter().flat_map(of_grid).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn combinations(set: &str) -> Result<String, String> {
        let table: toml::Table = format!("set = {set}").parse().unwrap();
        let all = Sweep::new(&table["set"])?.complete(&Assignments::new());
        let show = |it: &Assignments| Vec::from_iter(it.iter().map(|(n, v)| format!("{n}={v}")));
        Ok(Vec::from_iter(all.iter().map(|it| show(it).join(","))).join(" "))
    }

    #[test]
    fn every_form_is_read() {
        for (set, expected) in [
            ("{}", ""),
            ("[]", ""),
            ("{ n = [8, 16], k = 3 }", "k=3,n=8 k=3,n=16"),
            ("{ n = { from = 2, to = 8, times = 2 } }", "n=2 n=4 n=8"),
            ("{ d = [0.1, '1/3'] }", "d=0.1 d=1/3"),
            ("{ g = [[1, 2], [3, 4.5]] }", "g=[1,2] g=[3,4.5]"),
            ("'n = 30'", "n=30"),
            ("'g=[1,2], k=3'", "g=[1,2],k=3"),
            ("['n=8', 'n=16', 'k=3']", "k=3,n=8 k=3,n=16"),
            ("[{ n = 8, k = 3 }, 'n=16,k=6']", "k=3,n=8 k=6,n=16"),
        ] {
            assert_eq!(combinations(set).as_deref(), Ok(expected), "{set}");
        }
    }

    #[test]
    fn mistakes_are_named() {
        for (set, message) in [
            ("3", "write `set` as"),
            ("'n'", "NAME=VALUE"),
            ("{ n = [] }", "`n` has no values"),
            ("{ n = true }", "`n` takes a number"),
            ("{ n = { from = 1 } }", "write a range"),
            ("{ n = { from = 1, to = 9000000 } }", "more than"),
        ] {
            assert!(combinations(set).unwrap_err().contains(message), "{set}");
        }
    }
}
