//! The rows of `causes.csv`, and which causes of different hunts are the same.

use std::io::{self, Write};

use serde::Serialize;

use super::cell;
use super::row::ErrorClass;

pub const FILE: &str = "causes.csv";

const COLUMNS: &str = "finding,kind,class,backend,count,found_s,shrunk,description,instance,options,signature,tags,shape,instances";

/// Chance, and a hunt's leaning to what has found something, stay well under this factor.
const MUCH_MORE: f64 = 10.0;

#[derive(Clone, Debug, Default, Serialize)]
pub struct CauseRow {
    /// Its folder, from that of the table.
    #[serde(with = "cell::text")]
    pub finding: String,
    /// The kind of its disagreement, or `crash`.
    pub kind: String,
    pub class: Option<ErrorClass>,
    #[serde(with = "cell::text")]
    pub backend: String,
    pub count: u64,
    #[serde(serialize_with = "cell::decimal")]
    pub found_s: Option<f64>,
    /// `yes`, `partly` or `no`.
    pub shrunk: String,
    #[serde(with = "cell::text")]
    pub description: String,
    #[serde(with = "cell::text")]
    pub instance: String,
    #[serde(with = "cell::text")]
    pub options: String,
    /// Causes with different signatures are different. Older hunts have none.
    #[serde(with = "cell::text")]
    pub signature: String,
    /// For a bug in solving an LP, with spaces between them.
    pub tags: String,
    /// For a wrong verdict, the numbers of its shrunk example's shape.
    pub shape: String,
    /// How many instances its hunt tried.
    pub instances: Option<u64>,
}

impl CauseRow {
    /// Whether a cause of another hunt seems to be this one again.
    pub fn explains(&self, other: &Self) -> bool {
        if self.signature.is_empty() || other.signature.is_empty() {
            return self.description == other.description;
        }
        if self.signature != other.signature {
            return false;
        }
        if !self.tags.is_empty() {
            let mut options = self.options.split_whitespace();
            return self.tags.split(' ').any(|tag| has_word(&other.tags, tag))
                && options.all(|option| has_word(&other.options, option));
        }
        // A fault that needs less than the known one does is another, and a graver one.
        self.shape.is_empty()
            || self.description == other.description && contains(&other.shape, &self.shape)
    }

    /// Whether a cause of another hunt is so much more frequent that more must be behind it.
    pub fn is_dwarfed_by(&self, other: &Self) -> bool {
        self.instances
            .zip(other.instances)
            .is_some_and(|(own, others)| {
                let expected = self.count as f64 * others as f64 / own.max(1) as f64;
                other.count as f64 > MUCH_MORE * (expected + 1.0)
            })
    }
}

fn has_word(text: &str, word: &str) -> bool {
    text.split(' ').any(|it| it == word)
}

fn contains(outer: &str, inner: &str) -> bool {
    let mut pairs = outer.split(' ').zip(inner.split(' '));
    pairs.all(|(outer, inner)| outer.parse::<u64>().ok() >= inner.parse().ok())
}

/// Writes the whole table.
pub fn write(mut to: impl Write, rows: impl IntoIterator<Item = CauseRow>) -> io::Result<()> {
    writeln!(to, "{COLUMNS}")?;
    let mut table = csv::WriterBuilder::new().has_headers(false).from_writer(to);
    rows.into_iter().try_for_each(|row| table.serialize(row))?;
    table.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `SIGNATURE|DESCRIPTION|TAGS|OPTIONS|SHAPE`
    fn cause(text: &str) -> CauseRow {
        let mut cells = text.split('|').map(String::from);
        let [signature, description, tags, options, shape] =
            [(); 5].map(|()| cells.next().unwrap_or_default());
        CauseRow {
            signature,
            description,
            tags,
            options,
            shape,
            ..CauseRow::default()
        }
    }

    #[test]
    fn a_rare_cause_does_not_stand_for_a_frequent_one() {
        let seen = |count, instances| CauseRow {
            count,
            instances: Some(instances),
            ..CauseRow::default()
        };
        assert!(seen(2, 1000).is_dwarfed_by(&seen(900, 1000)));
        assert!(!seen(2, 1000).is_dwarfed_by(&seen(900, 300_000)));
        assert!(!seen(1, 100_000).is_dwarfed_by(&seen(3, 100)));
    }

    #[test]
    fn a_cause_is_known_again_by_what_groups_it_in_one_hunt() {
        for (old, new, is_same) in [
            ("crash|a", "crash|b", true),
            ("crash|a", "other crash|a", false),
            ("|a", "crash|a", true),
            ("|a", "crash|b", false),
            ("bug|a|infeasible bound", "bug|b|unbounded bound|-p1", true),
            ("bug|a|infeasible", "bug|a|unbounded", false),
            ("bug|a|infeasible|-p1", "bug|a|infeasible", false),
            ("wrong|sat|||1 2", "wrong|sat|||10 2", true),
            ("wrong|sat|||1 2", "wrong|sat|||2 1", false),
            ("wrong|sat|||1 2", "wrong|sat|||1 0", false),
            ("wrong|sat|||1 2", "wrong|unsat|||1 2", false),
        ] {
            assert_eq!(cause(old).explains(&cause(new)), is_same, "{old}, {new}");
        }
    }
}
