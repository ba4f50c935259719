//! Schedules as text.

use modecheck_formats::ReadErrorKind::{Invalid, Refused};
use modecheck_formats::{parse_schedule, read_schedule, show_schedule};
use modecheck_model::Rational;
use modecheck_model::schedule::{Ending, Schedule, Step};

use crate::{MMS, SCHEDULE, assert_fails, model};

#[test]
fn version_1_is_read_and_printed() {
    let model = model(MMS);
    let inner = Step::Repeat(Rational::from(10).pow(20), vec![Step::Run(2, 3.into())]);
    let outer = Step::Repeat(8.into(), vec![Step::Run(1, Rational::new(1, 16)), inner]);
    let schedule = Schedule {
        prefix: vec![Step::Run(0, Rational::new(1, 2)), outer],
        ending: Ending::Loop(vec![Step::Run(0, 1.into()), Step::Run(1, 15.into())]),
    };
    assert_eq!(show_schedule(&model, &schedule), SCHEDULE);
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/formats/samples/tank-1.schedule"
    );
    assert_eq!(read_schedule(&model, path), Ok(schedule));
}

#[test]
fn a_mode_may_have_any_name() {
    let model =
        model("mode loop:\nmode repeat:\nmode continues:\nmode for:\nmode \"F\":\nmode \"a b\":");
    let schedule = Schedule {
        prefix: (0..6).map(|mode| Step::Run(mode, Rational::ONE)).collect(),
        ending: Ending::Continues,
    };
    let bare = "schedule 1\nloop for 1\nrepeat for 1\ncontinues for 1\nfor for 1\nF for 1\n\"a b\" for 1\ncontinues";
    for text in [bare, &show_schedule(&model, &schedule)] {
        assert_eq!(parse_schedule(&model, text).as_ref(), Ok(&schedule));
    }
}

#[test]
fn errors_are_named() {
    let model = model(MMS);
    for (body, cause) in [
        ("fil for 1\ncontinues", "did you mean `fill`?"),
        ("fill 1\ncontinues", "`for`"),
        ("fill for -1\ncontinues", "negative"),
        ("fill for 0,5\ncontinues", "write `0.5`"),
        ("loop { fill for 0 }", "Zeno"),
        ("loop {\n}", "Zeno"),
        ("repeat 0 { fill for 1 }\ncontinues", "whole number"),
        ("repeat 3/2 { fill for 1 }\ncontinues", "whole number"),
        ("loop { repeat 2 { } }", "empty"),
        ("fill for 1", "no ending"),
        ("loop {\nfill for 1", "not closed"),
        ("repeat 2 {\nloop { fill for 1 }\n}", "not closed"),
        ("}\ncontinues", "closes nothing"),
        ("continues\nfill for 1", "nothing after"),
    ] {
        assert_fails(
            parse_schedule(&model, &format!("schedule 1\n{body}\n")),
            Invalid,
            cause,
        );
    }
    assert_fails(parse_schedule(&model, "continues"), Invalid, "`schedule 1`");
    assert_fails(
        parse_schedule(&model, "schedule 3\ncontinues"),
        Refused,
        "newer",
    );
}
