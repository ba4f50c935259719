//! Suite files: which instances to run, on which back ends, under which limits.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use toml::Value;

use super::sweep::Sweep;
use super::values::{MAX_INSTANCES, ValueError, count, values};
use crate::problem::{Params, Reading};
use crate::settings::MAX_DEPTH;

/// The version of the suite format.
const FORMAT: i64 = 1;

/// Parsed TOML takes up to forty times the memory of its text.
const MAX_BYTES: usize = 4 << 20;

/// A suite, as written.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Suite {
    /// The format's version, which [`Suite::parse`] has checked.
    #[serde(rename = "suite")]
    _format: i64,
    pub backends: Vec<String>,
    /// Back ends that are left out where they are not installed.
    pub optional_backends: Vec<String>,
    pub timeout: Option<f64>,
    pub memory: Option<u64>,
    pub repeat: Option<u32>,
    pub warmup: Option<u32>,
    pub depth: Option<usize>,
    /// Files and folders, from the suite's own folder.
    pub paths: Vec<PathEntry>,
    /// As the flags of the same names, for all its instances.
    optimize: Option<bool>,
    discrete: Option<bool>,
    target: Option<String>,
    set: Sweep,
    /// Descriptions of tools, by name.
    pub tool: BTreeMap<String, Value>,
    /// The file that it was read from.
    #[serde(skip)]
    pub origin: PathBuf,
    /// Files and folders within `paths` to leave out.
    pub exclude: Vec<PathBuf>,
    pub generate: Vec<Group>,
}

/// A file or a folder, written as a string, or as a table that also says how to read it.
#[derive(Debug, Default, Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub(super) struct PathEntry {
    pub path: PathBuf,
    optimize: Option<bool>,
    discrete: Option<bool>,
    target: Option<String>,
    #[serde(default)]
    set: Sweep,
}

impl<'de> Deserialize<'de> for PathEntry {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        match Value::deserialize(from)? {
            Value::String(path) => Ok(Self {
                path: path.into(),
                ..Self::default()
            }),
            table @ Value::Table(_) => {
                Self::deserialize(table).map_err(|e| D::Error::custom(e.message()))
            }
            _ => Err(D::Error::custom(
                "write a path as a string, or as { path = \"…\", optimize = true }",
            )),
        }
    }
}

/// Instances of one family: every combination of the parameters' values, with every seed.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Group {
    pub family: String,
    #[serde(default)]
    params: BTreeMap<String, Value>,
    seeds: Option<Value>,
    /// The parameter whose larger values a back end skips once it has timed out.
    pub skip_after_timeout: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum SuiteError {
    #[error(transparent)]
    Toml(#[from] toml::de::Error),
    #[error("a suite starts with the version of its format: `suite = {FORMAT}`")]
    NoFormat,
    #[error("this is a suite of format {0}, and this modecheck reads format {FORMAT}")]
    Format(String),
    #[error(
        "it names no instances: add `paths` or a `[[generate]]` table, or name files beside it"
    )]
    Empty,
    #[error("`{0}` must be positive")]
    NotPositive(&'static str),
    #[error("`depth` is past the limit of {MAX_DEPTH}")]
    TooDeep,
    #[error("its tables have more than {MAX_INSTANCES} instances in all, which is the limit")]
    TooMany,
    #[error("it is past the size limit of {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("`{0}` in `exclude` is not among the suite's files")]
    IdleExclusion(String),
    #[error("family `{family}`: {source}")]
    Group { family: String, source: GroupError },
}

#[derive(Debug, thiserror::Error)]
pub enum GroupError {
    #[error(transparent)]
    Value(#[from] ValueError),
    #[error("the seed {0} is not a whole number from 0")]
    Seed(String),
    #[error("`skip_after_timeout` must name one of its `params` whose values are numbers")]
    SizeKey,
    #[error(transparent)]
    Generator(#[from] modecheck_generators::GenerateError),
}

impl Suite {
    pub fn parse(text: &str) -> Result<Self, SuiteError> {
        if text.len() > MAX_BYTES {
            return Err(SuiteError::TooLarge);
        }
        // The version comes first, since a later format may have other keys.
        match text.parse::<toml::Table>()?.get("suite") {
            Some(Value::Integer(FORMAT)) => {}
            Some(other) => return Err(SuiteError::Format(other.to_string())),
            None => return Err(SuiteError::NoFormat),
        }
        let suite: Self = toml::from_str(text)?;
        let amounts = [
            ("timeout", suite.timeout),
            ("memory", suite.memory.map(|mb| mb as f64)),
            ("repeat", suite.repeat.map(f64::from)),
        ];
        for (key, amount) in amounts {
            if amount.is_some_and(|amount| !amount.is_finite() || amount <= 0.0) {
                return Err(SuiteError::NotPositive(key));
            }
        }
        if suite.depth.is_some_and(|depth| depth > MAX_DEPTH) {
            return Err(SuiteError::TooDeep);
        }
        let counts = suite.generate.iter().map(Group::count);
        let sweeps =
            (suite.paths.iter()).map(|it| it.set.count().saturating_mul(suite.set.count()));
        let counts = counts.chain(sweeps).chain([suite.set.count() - 1]);
        if counts.fold(0, usize::saturating_add) > MAX_INSTANCES {
            return Err(SuiteError::TooMany);
        }
        Ok(suite)
    }

    /// Whether it names no instances.
    pub fn is_bare(&self) -> bool {
        self.paths.is_empty() && self.generate.is_empty()
    }

    /// How to read one of its paths, or a generated instance: as the flags say, else as that path's
    /// table does, else as the suite does.
    pub fn reading(&self, flags: &Reading, entry: Option<&PathEntry>) -> Reading {
        let choose = |flag: bool, own: Option<bool>, suite: Option<bool>| {
            flag || own.or(suite) == Some(true)
        };
        let target = entry.and_then(|it| it.target.as_ref().or(self.target.as_ref()));
        Reading {
            optimize: choose(
                flags.optimize,
                entry.and_then(|it| it.optimize),
                self.optimize,
            ),
            discrete: choose(
                flags.discrete,
                entry.and_then(|it| it.discrete),
                self.discrete,
            ),
            target: flags.target.as_ref().or(target).cloned(),
            ..flags.clone()
        }
    }

    /// The same for files, once for each combination of the values that their constants are set to.
    pub fn readings(&self, flags: &Reading, entry: Option<&PathEntry>) -> Vec<Reading> {
        let reading = self.reading(flags, entry);
        let own = entry.map_or_else(|| vec![flags.set.clone()], |it| it.set.complete(&flags.set));
        let sets = own.iter().flat_map(|own| self.set.complete(own));
        let with_set = |set| Reading {
            set,
            ..reading.clone()
        };
        sets.map(with_set).collect()
    }
}

impl Group {
    /// Each combination of parameters with each seed, provided that the family takes them all.
    pub fn valid_instances(&self) -> Result<Vec<(Params, u64)>, GroupError> {
        let family = modecheck_generators::family(&self.family)?;
        let instances = self.instances()?;
        instances
            .iter()
            .try_for_each(|(params, _)| family.validate(params))?;
        Ok(instances)
    }

    /// At most how many instances it has, without listing any. A key with no values counts as one.
    fn count(&self) -> usize {
        let keys = self.params.values().chain(&self.seeds);
        keys.map(|value| count(value).max(1))
            .fold(1, usize::saturating_mul)
    }

    fn instances(&self) -> Result<Vec<(Params, u64)>, GroupError> {
        let seeds = values("seeds", self.seeds.as_ref().unwrap_or(&Value::Integer(1)))?;
        let parse = |seed: String| seed.parse().map_err(|_| GroupError::Seed(seed));
        let seeds: Vec<u64> = seeds.into_iter().map(parse).collect::<Result<_, _>>()?;
        let mut combinations = vec![Params::new()];
        for (key, value) in &self.params {
            let values = values(key, value)?;
            let extend = |params: &Params, value: &String| {
                [params.as_slice(), &[(key.clone(), value.clone())]].concat()
            };
            combinations = (combinations.iter())
                .flat_map(|params| values.iter().map(|value| extend(params, value)))
                .collect();
        }
        if self.skip_after_timeout.is_some() {
            if combinations
                .iter()
                .any(|params| self.size(params).is_none())
            {
                return Err(GroupError::SizeKey);
            }
            let size = |params: &Params| self.size(params).unwrap_or_default();
            combinations.sort_by(|a, b| size(a).total_cmp(&size(b)));
        }
        let with_seeds = |params: Params| seeds.iter().map(move |&seed| (params.clone(), seed));
        Ok(combinations.into_iter().flat_map(with_seeds).collect())
    }

    /// The value of the parameter that `skip_after_timeout` names.
    pub fn size(&self, params: &Params) -> Option<f64> {
        let size_key = self.skip_after_timeout.as_ref()?;
        let (_, value) = params.iter().find(|(key, _)| key == size_key)?;
        value.parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn instances(table: &str) -> Result<Vec<String>, String> {
        let text = format!("suite = 1\n[[generate]]\nfamily = 'f'\n{table}");
        let suite = Suite::parse(&text).map_err(|error| error.to_string())?;
        let instances = suite.generate[0].instances().map_err(|e| e.to_string())?;
        let show = |(params, seed): (Params, u64)| {
            let values = Vec::from_iter(params.into_iter().map(|(_, value)| value));
            format!("{}/{seed}", values.join(","))
        };
        Ok(instances.into_iter().map(show).collect())
    }

    #[test]
    fn lists_and_ranges_multiply_out() {
        for (table, expected) in [
            ("", "/1"),
            ("seeds = { from = 3, to = 7, step = 2 }", "/3 /5 /7"),
            (
                "params.n = [{ from = 1, to = 9, times = 3 }, 3, 4]",
                "1/1 3/1 9/1 4/1",
            ),
            (
                "params = { b = 'x', a = [1, 2] }\nseeds = [0, 5]",
                "1,x/0 1,x/5 2,x/0 2,x/5",
            ),
            ("params.n = [10, 9]\nskip_after_timeout = 'n'", "9/1 10/1"),
        ] {
            assert_eq!(instances(table).unwrap().join(" "), expected);
        }
    }

    #[test]
    fn mistakes_are_named() {
        for (table, message) in [
            ("seed = 1", "unknown field `seed`"),
            ("seeds = -1", "the seed -1"),
            ("params.n = []", "`n` has no values"),
            ("params.n = { from = 2, to = 1 }", "`n` has no values"),
            ("params.n = { from = 1, to = 9, step = 0 }", "write a range"),
            (
                "params.n = { from = 0, to = 9, times = 2 }",
                "write a range",
            ),
            (
                "params.n = { from = 1, to = 2000 }\nseeds = { from = 1, to = 2000 }",
                "more than",
            ),
            ("params.n = 1\nskip_after_timeout = 'm'", "must name"),
        ] {
            assert!(instances(table).unwrap_err().contains(message), "{table}");
        }
    }
}
