//! The values of a model's constants.

use rustc_hash::FxHashMap;

use crate::error::{Parsed, quote};
use crate::names::{Name, nearest};
use modecheck_model::Rational;

/// How many names an error lists.
const MOST_LISTED: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Number(Rational),
    List(Vec<Value>),
}

impl Value {
    /// The number at these indices, which count from 1, of the constant that is called `name`.
    pub fn entry(&self, name: &Name<'_>, indices: &[i64]) -> Parsed<&Rational> {
        let error = |taken: usize, predicate: String| {
            let path = indices[..taken].iter().map(|index| format!("[{index}]"));
            let text = format!("{}{}", name.text, String::from_iter(path)).into();
            Name { text, ..*name }.error(&predicate)
        };
        let mut value = self;
        for (taken, &index) in indices.iter().enumerate() {
            let Self::List(entries) = value else {
                return Err(error(taken, "is a number, and takes no index".into()));
            };
            let position = usize::try_from(index).ok().and_then(|it| it.checked_sub(1));
            value = position.and_then(|it| entries.get(it)).ok_or_else(|| {
                let range = match entries.len() {
                    0 => "the list is empty".into(),
                    length => format!("the list has the indices 1 to {length}"),
                };
                error(taken + 1, format!("is out of range; {range}"))
            })?;
        }
        match value {
            Self::Number(number) => Ok(number),
            Self::List(_) => {
                let predicate = "is a list, and a number is needed here; add an index";
                Err(error(indices.len(), predicate.into()))
            }
        }
    }
}

/// The constants of a file, by name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Constants(FxHashMap<String, Value>);

impl Constants {
    pub(super) fn get(&self, name: &str) -> Option<&Value> {
        self.0.get(name)
    }

    pub(super) fn insert(&mut self, name: &str, value: Value) {
        self.0.insert(name.into(), value);
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Why `--set` cannot replace a constant of this name, which is none of these.
    pub(super) fn unknown_to_set(&self, name: &str) -> String {
        let mut names = Vec::from_iter(self.names());
        names.sort_unstable();
        let listed = Vec::from_iter(names.iter().take(MOST_LISTED).map(|it| quote(it)));
        let known = match names.len() {
            0 => "the file declares none with `const`".into(),
            1..=MOST_LISTED => format!("the file declares {}", listed.join(", ")),
            _ => format!("the file declares {} and more", listed.join(", ")),
        };
        let meant = nearest(name, self.names()).filter(|_| names.len() > MOST_LISTED);
        let advice = meant.map_or(String::new(), |it| format!("; did you mean {}?", quote(it)));
        let name = quote(name);
        format!("`--set` names {name}, which is no constant; {known}{advice}")
    }
}
