//! The keys of a `[tool.NAME]` table. `docs/tools.md` says what they mean.

use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::wrong_lp::Contract;

pub(super) const OPTIONS: &str = "{options}";
pub(super) const TARGET: &str = "{target}";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Description {
    pub command: String,
    pub version: Option<String>,
    pub label: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub vary: Vec<Vec<String>>,
    pub preamble: Option<String>,
    pub plain_objective: Option<bool>,
    pub semantics: Option<Semantics>,
    pub reads: Option<Vec<String>>,

    pub tolerance: Option<f64>,
    pub drops: Option<f64>,
    pub infinity: Option<f64>,
    pub scales: Option<bool>,

    pub answer_in: Option<Place>,
    pub sat: Option<Pattern>,
    pub unsat: Option<Pattern>,
    pub unbounded: Option<Pattern>,
    pub infeasible_or_unbounded: Option<Pattern>,
    pub unknown: Option<Pattern>,
    pub exit_statuses: Option<Vec<i32>>,
    pub objective: Option<Pattern>,
    pub digits: Option<u8>,
    pub cutoff: Option<f64>,

    pub model: Option<ModelSource>,
    pub primal: Option<Layout>,
    pub dual: Option<Layout>,
    pub farkas: Option<Layout>,
    pub ray: Option<Layout>,
}

/// `check` lets no NaN in.
impl Eq for Description {}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Semantics {
    Tokens,
    Continuous,
}

/// Where a program writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Place {
    #[serde(rename = "output")]
    Output,
    #[serde(rename = "{solution}")]
    Solution,
    #[serde(rename = "{dual}")]
    Dual,
}

impl Place {
    /// The files that a command can name, each with its word and its name.
    pub const FILES: [(Self, &str, &str); 2] = [
        (Self::Solution, "{solution}", "solution.sol"),
        (Self::Dual, "{dual}", "dual.sol"),
    ];
}

/// How a solver's model for a script is had.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum ModelSource {
    /// The query asks for it, and it is in the output.
    #[serde(rename = "get-model")]
    Asked,
    /// It is in the output without being asked for.
    #[serde(rename = "output")]
    Output,
    #[serde(rename = "{solution}")]
    Solution,
}

/// Whether an option of `vary` is a command for the head of a script, and not for the command line.
pub(super) fn is_script_command(option: &str) -> bool {
    option.starts_with('(')
}

/// Where a vector is, and in which form.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Layout {
    #[serde(rename = "in")]
    pub place: Option<Place>,
    /// Lines that come before it, in this order.
    #[serde(default, deserialize_with = "one_or_more")]
    pub begin: Vec<Pattern>,
    /// Whether the last line of `begin` is the first entry.
    #[serde(default)]
    pub inclusive: bool,
    pub end: Option<Pattern>,
    pub skip: Option<Pattern>,
    pub entry: Pattern,
    /// Whether an entry for each column follows those for the rows.
    #[serde(default)]
    pub then_columns: bool,
    pub digits: Option<u8>,
    pub cutoff: Option<f64>,
}

fn one_or_more<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Vec<Pattern>, D::Error> {
    let list = match toml::Value::deserialize(from)? {
        list @ toml::Value::Array(_) => list,
        one => toml::Value::Array(vec![one]),
    };
    list.try_into().map_err(serde::de::Error::custom)
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(super) struct Pattern(pub Regex);

impl TryFrom<String> for Pattern {
    type Error = regex::Error;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Regex::new(&text).map(Self)
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> Self {
        pattern.0.as_str().into()
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_str() == other.0.as_str()
    }
}

impl Description {
    /// Reads a table that extends no other.
    pub fn of_table(table: toml::Table) -> Result<Self, String> {
        let read = toml::Value::Table(table).try_into();
        let mut description: Self =
            read.map_err(|error| error.to_string().trim().replace("\nin `", ", in `"))?;
        for ending in description.reads.iter_mut().flatten() {
            *ending = ending.trim_start_matches('.').to_lowercase();
        }
        description.check()?;
        Ok(description)
    }

    /// What is left out is as generous to the solver as is usual among solvers.
    pub fn contract(&self) -> Option<Contract> {
        let infinity = self.infinity.unwrap_or(1e20);
        Some(Contract {
            tolerance: self.tolerance?,
            checks_rows: false,
            dropped: self.drops.unwrap_or(1e-9),
            infinite_bound: infinity,
            infinity,
            widest_range: f64::INFINITY,
            scales: self.scales.unwrap_or(true),
        })
    }

    /// Whether patterns give its verdict, and not the rules for a transcript.
    pub fn has_verdict_patterns(&self) -> bool {
        self.sat.is_some() || self.unsat.is_some()
    }

    /// Whether it says more of its answer than a transcript does.
    pub fn reads_answer(&self) -> bool {
        let patterns = [
            &self.unbounded,
            &self.infeasible_or_unbounded,
            &self.unknown,
            &self.objective,
        ];
        self.has_verdict_patterns()
            || patterns.iter().any(|it| it.is_some())
            || self.layouts().next().is_some()
            || self.tolerance.is_some()
            || self.exit_statuses.is_some()
    }

    /// Where a vector is, which by default is the solution file if there is one.
    pub fn place_of(&self, layout: &Layout) -> Place {
        let has_file = self.lacks(Place::Solution).is_none();
        layout.place.unwrap_or(if has_file {
            Place::Solution
        } else {
            Place::Output
        })
    }

    /// The word for this place, if the command should have it and does not.
    fn lacks(&self, place: Place) -> Option<&'static str> {
        let (_, word, _) = Place::FILES.into_iter().find(|it| it.0 == place)?;
        (!self.command.contains(word)).then_some(word)
    }

    fn layouts(&self) -> impl Iterator<Item = (&'static str, &Layout)> {
        let all = [
            ("primal", &self.primal),
            ("dual", &self.dual),
            ("farkas", &self.farkas),
            ("ray", &self.ray),
        ];
        all.into_iter()
            .filter_map(|(key, layout)| Some((key, layout.as_ref()?)))
    }

    fn check(&self) -> Result<(), String> {
        if self.command.trim().is_empty() {
            return Err("it needs `command` or `extends`".into());
        }
        let options = self
            .vary
            .iter()
            .flatten()
            .filter(|it| !is_script_command(it));
        let options = options.map(|text| ("vary", text));
        let version = self.version.iter().map(|text| ("version", text));
        for (key, text) in options.chain(version).chain([("command", &self.command)]) {
            match shell_words::split(text) {
                Ok(words) if words.is_empty() && key == "version" => {
                    return Err("`version` is empty".into());
                }
                Ok(_) => {}
                Err(error) => return Err(format!("`{key}` cannot be split into words: {error}")),
            }
        }
        if self.vary.iter().any(Vec::is_empty) {
            return Err("a group in `vary` is empty".into());
        }
        self.check_contract()?;
        check_printing(self.digits, self.cutoff)?;
        if self
            .objective
            .as_ref()
            .is_some_and(|it| it.0.captures_len() < 2)
        {
            return Err(
                r"`objective` needs a group round the number, as in '^Objective: (\S+)'".into(),
            );
        }
        if let Some(word) = self.answer_in.and_then(|place| self.lacks(place)) {
            return Err(format!("`answer_in` is {word}, which the command lacks"));
        }
        if self.model == Some(ModelSource::Solution)
            && let Some(word) = self.lacks(Place::Solution)
        {
            return Err(format!("`model` is {word}, which the command lacks"));
        }
        self.layouts().try_for_each(|(key, layout)| {
            self.check_layout(key, layout)
                .map_err(|why| format!("in `{key}`, {why}"))
        })
    }

    fn check_contract(&self) -> Result<(), String> {
        if self
            .tolerance
            .is_some_and(|it| !(it > 0.0 && it.is_finite()))
        {
            Err("`tolerance` must be a positive number; leave it out for an exact tool")
        } else if self
            .drops
            .is_some_and(|it| !(0.0..f64::INFINITY).contains(&it))
        {
            Err("`drops` must be 0 or a positive number")
        } else if self
            .infinity
            .is_some_and(|it| !(it > 0.0 && it.is_finite()))
        {
            Err("`infinity` must be a positive number, such as 1e30")
        } else if self.tolerance.is_none()
            && (self.drops.or(self.infinity).is_some() || self.scales.is_some())
        {
            Err("`drops`, `infinity` and `scales` need a `tolerance`")
        } else {
            Ok(())
        }
        .map_err(String::from)
    }

    fn check_layout(&self, key: &str, layout: &Layout) -> Result<(), String> {
        let groups = Vec::from_iter(layout.entry.0.capture_names().flatten());
        if let Some(word) = self.lacks(self.place_of(layout)) {
            Err(format!("`in` is {word}, which the command lacks"))
        } else if !groups.contains(&"value") {
            Err(r"`entry` needs a group `value`, as in '^(?<name>\S+) (?<value>\S+)$'".into())
        } else if let Some(other) = groups
            .iter()
            .find(|it| !["name", "index", "value"].contains(it))
        {
            Err(format!(
                "`entry` has a group `{other}`: use `name`, `index` and `value`"
            ))
        } else if layout.inclusive && layout.begin.is_empty() {
            Err("`inclusive` needs `begin`".into())
        } else if layout.then_columns && (key != "dual" || self.primal.is_none()) {
            Err("`then_columns` is for `dual`, and needs `primal`".into())
        } else {
            check_printing(layout.digits, layout.cutoff)
        }
    }
}

fn check_printing(digits: Option<u8>, cutoff: Option<f64>) -> Result<(), String> {
    if digits == Some(0) {
        Err("`digits` must be at least 1".into())
    } else if cutoff.is_some_and(|it| !(0.0..f64::INFINITY).contains(&it)) {
        Err("`cutoff` must be 0 or a positive number".into())
    } else {
        Ok(())
    }
}

/// The command with more arguments, which go before `{options}` or else at the end.
pub(super) fn with_arguments(command: &str, arguments: &str) -> String {
    match command.contains(OPTIONS) {
        true => command.replace(OPTIONS, &format!("{arguments} {OPTIONS}")),
        false => format!("{command} {arguments}"),
    }
}
