//! Damaged scripts are read or rejected, and never cause a panic.

use modecheck_formats::smtlib::parse_script;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::{SAMPLE, assert_keeps_its_shape};
use crate::mutations::{damage, edits};
use crate::seeded;

fn assert_sound(text: &str) {
    match parse_script(text) {
        Ok(script) => (0..script.query_count()).for_each(|it| assert_keeps_its_shape(&script, it)),
        Err(error) => {
            assert!(error.position().is_some() || text.trim().is_empty());
            assert!(!error.one_line().contains(char::is_control));
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn damaged_bytes(edits in edits()) {
        assert_sound(&String::from_utf8_lossy(&damage(SAMPLE, &edits)));
    }

    #[test]
    fn damaged_tokens(edits in vec(any::<(Index, Index, u8)>(), 1..3)) {
        let spaced = SAMPLE.replace('(', " ( ").replace(')', " ) ");
        let mut tokens = Vec::from_iter(spaced.split(' ').filter(|it| !it.is_empty()));
        for (at, from, kind) in edits {
            let (at, from) = (at.index(tokens.len()), from.index(tokens.len()));
            match kind % 4 {
                0 => tokens[at] = tokens[from],
                1 => tokens.insert(at, tokens[from]),
                2 => tokens.swap(at, from),
                _ => _ = tokens.remove(at),
            }
        }
        assert_sound(&tokens.join(" "));
    }
}
