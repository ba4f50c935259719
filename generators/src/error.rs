//! Why an instance could not be generated.

use modecheck_model::net::discrete::EncodeError;
use thiserror::Error;

use crate::Values;

/// A request that names no instance.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// No family has this name.
    #[error("there is no family `{name}`{}; the families are {}", hint(name, known), known.join(", "))]
    UnknownFamily {
        /// The name given.
        name: String,
        /// The names that exist.
        known: Vec<&'static str>,
    },
    /// The family has no such key.
    #[error("`{family}` has no key `{key}`{}; its keys are {}", hint(key, known), known.join(", "))]
    UnknownKey {
        /// The family.
        family: &'static str,
        /// The key given.
        key: String,
        /// The family's keys.
        known: Vec<&'static str>,
    },
    /// A key was given more than once.
    #[error("`{key}` is given twice, as `{first}` and as `{second}`; keep one")]
    RepeatedKey {
        /// The key.
        key: &'static str,
        /// Its first value.
        first: String,
        /// Its second value.
        second: String,
    },
    /// A value is not among those that its key allows.
    #[error("`{key}` cannot be `{value}`{}; it takes {allowed}", hint(value, allowed.words()))]
    BadValue {
        /// The key.
        key: &'static str,
        /// The value given.
        value: String,
        /// What the key allows.
        allowed: Values,
    },
    /// A value is above another key's, which bounds it.
    #[error("`{key}={value}` is more than `{limit_key}={limit}`; lower the one or raise the other")]
    Exceeds {
        /// The key.
        key: &'static str,
        /// Its value.
        value: usize,
        /// The key that bounds it.
        limit_key: &'static str,
        /// That key's value.
        limit: usize,
    },
    /// No net of this shape was found whose markings can all be listed.
    #[error(
        "`answer=unsat` needs a net with fewer than {limit} reachable markings; lower `transitions`, or leave `answer` out"
    )]
    TooManyMarkings {
        /// The number of markings at which the search stops.
        limit: usize,
    },
    /// The family's own search cannot show that an instance of this size has no solution.
    #[error(
        "`answer=unsat` needs an instance that is small enough to search; lower `{key}`, or leave `answer` out"
    )]
    TooLargeToRefute {
        /// The key that measures the size.
        key: &'static str,
    },
    /// A model was asked of the family of SMT-LIB scripts.
    #[error("this family makes SMT-LIB scripts, which are no models")]
    NoModel,
    /// Both `disguise` and `form=query` were given.
    #[error("`disguise` is for models, and `form=query` makes none; leave one of them out")]
    DisguisedQuery,
    /// The net has no encoding in the form asked for.
    #[error(transparent)]
    Encode(#[from] EncodeError),
}

/// Names the known word that `given` is most likely a slip for, if there is one.
fn hint(given: &str, known: &[&str]) -> String {
    let given = given.to_lowercase();
    let likeness = |word: &str| strsim::jaro_winkler(&given, word);
    let close = known.iter().filter(|word| likeness(word) > 0.8);
    close
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .map_or_else(String::new, |word| format!(" (did you mean `{word}`?)"))
}
