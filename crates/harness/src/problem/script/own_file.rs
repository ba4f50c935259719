//! How the user's own script differs from one of its queries.

use std::sync::LazyLock;

use regex::bytes::Regex;

use super::ScriptQuery;
use crate::problem::{Caveats, Position};

/// Z3 prints the string of an `echo` without its quotes.
static ECHOED_VERDICT: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"(?m-u)\becho\s*"(?:[^"]*\n)?\s*(?:sat|unsat|unknown)\s*(?:"|$)"#;
    Regex::new(pattern).expect("a test uses it")
});

impl ScriptQuery {
    /// Those of a tool's answer to the whole script, which has these bytes.
    pub(in crate::problem) fn caveats_of_file(&self, bytes: &[u8]) -> Caveats {
        let echoes = ECHOED_VERDICT.is_match(bytes);
        Caveats {
            position: Some(Position {
                index: self.index,
                count: self.script.query_count(),
            }),
            other_question: echoes.then(|| "its file echoes a verdict".into()),
            ..Caveats::default()
        }
    }
}
