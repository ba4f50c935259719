//! Damaged files are read or rejected, and never cause a panic.

use modecheck_formats::{ReadOptions, parse_model, parse_schedule, show_schedule};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::{MMS, PNML, SAMPLES, SCHEDULE, SPEC, model, read, read_with, seeded, with_target};

#[derive(Clone, Debug)]
pub enum Edit {
    Insert(Vec<u8>),
    Delete(usize),
    Copy(Index, usize),
    Cut,
}

pub fn edits() -> impl Strategy<Value = Vec<(Index, Edit)>> {
    let signs = r#"[-+*/,.:;'"\\#&|!<>=(){}\[\] \t\r\n0-9eFGUX$^−’“é温\u{a0}]{1,3}"#;
    let words = select(
        &[
            "1e9", "/0", " in ", "check ", " true ", "inf", "\\u{", "&#0;", "RHS\n", "\nend\n",
            " free", "->",
        ][..],
    );
    let edit = prop_oneof![
        4 => signs.prop_map(|text| Edit::Insert(text.into())),
        2 => words.prop_map(|word| Edit::Insert(word.into())),
        1 => vec(any::<u8>(), 1..3).prop_map(Edit::Insert),
        4 => (1..12_usize).prop_map(Edit::Delete),
        4 => (any::<Index>(), 1..60_usize).prop_map(|(from, length)| Edit::Copy(from, length)),
        1 => Just(Edit::Cut),
    ];
    vec((any::<Index>(), edit), 1..4)
}

pub fn damage(text: &str, edits: &[(Index, Edit)]) -> Vec<u8> {
    let mut bytes = Vec::from(text);
    for (at, edit) in edits {
        let (at, end) = (at.index(bytes.len() + 1), bytes.len());
        let (until, inserted) = match edit {
            Edit::Insert(inserted) => (at, inserted.clone()),
            Edit::Delete(length) => (end.min(at + length), Vec::new()),
            Edit::Copy(from, length) => (
                at,
                text.bytes()
                    .skip(from.index(text.len()))
                    .take(*length)
                    .collect(),
            ),
            Edit::Cut => (end, Vec::new()),
        };
        bytes.splice(at..until, inserted);
    }
    bytes
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_damaged_file_gives_a_sound_model_or_an_error(edits in edits()) {
        for (name, text) in SAMPLES {
            match read(name, damage(text, &edits)) {
                Ok(model) => prop_assert_eq!(parse_model(&model.to_string()), Ok(model)),
                Err(error) => {
                    prop_assert!(error.to_string().contains(name));
                    prop_assert!(!error.one_line().contains(char::is_control));
                }
            }
        }
    }

    #[test]
    fn a_damaged_net_gives_a_sound_token_model_or_an_error(edits in edits()) {
        let options = ReadOptions::default().with_discrete(true);
        for (name, text) in [("n.spec", SPEC), ("n.pnml", PNML)] {
            if let Ok(model) = read_with(name, damage(text, &edits), &options) {
                prop_assert_eq!(parse_model(&model.to_string()), Ok(model));
            }
        }
    }

    #[test]
    fn a_damaged_target_gives_a_sound_model_or_an_error(edits in edits()) {
        let target = damage(r#"start >= 2, "p-2" = 0 | 1 <= 2*start - "in & out"/3 <= 4.5"#, &edits);
        match read_with("n.pnml", PNML, &with_target(&String::from_utf8_lossy(&target))) {
            Ok(model) => prop_assert_eq!(parse_model(&model.to_string()), Ok(model)),
            Err(error) => prop_assert!(error.to_string().contains("--target")),
        }
    }

    #[test]
    fn a_damaged_schedule_gives_a_sound_one_or_an_error(edits in edits()) {
        let model = model(MMS);
        match parse_schedule(&model, &String::from_utf8_lossy(&damage(SCHEDULE, &edits))) {
            Ok(schedule) => prop_assert_eq!(parse_schedule(&model, &show_schedule(&model, &schedule)), Ok(schedule)),
            Err(error) => prop_assert!(error.position().is_some()),
        }
    }
}
