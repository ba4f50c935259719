//! Input within the limits is read, and input past them is refused.

use modecheck_formats::ReadErrorKind::PastLimit;
use modecheck_formats::{
    MAX_FORMULA_DEPTH, MAX_TEXT_BYTES, parse_model, parse_schedule, read_text, show_schedule,
};
use modecheck_model::schedule::MAX_REPEAT_DEPTH;

use crate::files::gzip;
use crate::{FREE_MPS, MMS, PNML, SPEC, assert_fails, assert_read_alike, model, read};

fn nested(open: &str, close: &str, levels: usize) -> String {
    format!("check {}true{}", open.repeat(levels), close.repeat(levels))
}

#[test]
fn formulas_nest_a_thousand_levels_and_not_a_hundred_thousand() {
    for (open, close) in [
        ("(", ")"),
        ("!", ""),
        ("GF", ""),
        ("F (true & ", ")"),
        ("true U ", ""),
        ("true -> ", ""),
        ("(", " -> true)"),
        ("(", " U true)"),
    ] {
        let spaced = |levels| nested(open, close, levels).replace("Ftrue", "F true");
        let deep = model(&spaced(1_000));
        assert!(model(&deep.to_string()) == deep);
        assert_fails(parse_model(&spaced(100_000)), PastLimit, "nested");
    }
}

#[test]
fn the_limit_is_on_the_depth_of_the_tree() {
    let deepest = model(&nested("!", "", MAX_FORMULA_DEPTH - 1));
    assert!(model(&deepest.to_string()) == deepest);
    assert_fails(
        parse_model(&nested("!", "", MAX_FORMULA_DEPTH)),
        PastLimit,
        "nested",
    );
    assert_fails(
        parse_model(&nested("(", " U true & true | true)", 1_000)),
        PastLimit,
        "nested",
    );
    assert_eq!(
        model(&nested("true & ", "", 100_000)).checks[0]
            .formula
            .operands()
            .len(),
        100_001
    );
}

#[test]
fn repeats_and_elements_nest_up_to_their_limits() {
    let model = model(MMS);
    let text = |n| {
        format!(
            "schedule 1\n{}fill for 1{}\ncontinues",
            "repeat 2 {".repeat(n),
            "}".repeat(n)
        )
    };
    let deepest = parse_schedule(&model, &text(MAX_REPEAT_DEPTH)).unwrap();
    assert!(parse_schedule(&model, &show_schedule(&model, &deepest)) == Ok(deepest));
    assert_fails(
        parse_schedule(&model, &text(MAX_REPEAT_DEPTH + 1)),
        PastLimit,
        "nested",
    );

    let paged = |n| {
        PNML.replace("<page ", &("<page>".repeat(n) + "<page "))
            .replace("</page>", &"</page>".repeat(n + 1))
    };
    assert_read_alike("n.pnml", paged(490), PNML);
    assert_fails(read("n.pnml", paged(100_000)), PastLimit, "nested");
}

#[test]
fn exponents_are_bounded_but_digits_are_not() {
    for (name, text, number) in [
        ("m.mms", MMS, "2.5"),
        ("n.spec", SPEC, "3"),
        ("p.mps", FREE_MPS, "0.3"),
        ("n.pnml", PNML, " 4 "),
    ] {
        assert_fails(
            read(name, text.replace(number, "1e999999999")),
            PastLimit,
            "exponent",
        );
        let digits = "7".repeat(20_000);
        assert!(
            read(name, text.replace(number, &digits))
                .unwrap()
                .to_string()
                .contains(&digits)
        );
    }
    let sum = format!("zone z: {}0 = 0", "1e10000 + ".repeat(6_000));
    assert_fails(parse_model(&sum), PastLimit, "add up");
    assert_fails(parse_model(&sum.replace('+', "*")), PastLimit, "factors");
}

#[test]
fn a_gzip_bomb_is_refused() {
    let mebibyte = gzip(&[b' '; 1 << 20]);
    assert_fails(
        read("m.mms.gz", mebibyte.repeat(4 * (MAX_TEXT_BYTES >> 20))),
        PastLimit,
        "size",
    );
}

#[test]
fn elements_are_counted_before_they_are_built() {
    let text = format!("<pnml>{}</pnml>", "<a/>".repeat(5_000_000));
    assert_fails(read("n.pnml", text), PastLimit, "5000000 elements");
}

#[test]
fn a_long_file_is_refused_by_its_length() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_TEXT_BYTES as u64 + 1).unwrap();
    assert_fails(read_text(file.path()), PastLimit, "128 MiB");
}
