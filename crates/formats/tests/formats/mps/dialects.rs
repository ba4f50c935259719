//! What other programs write, and where their readers disagree.

use modecheck_formats::{Input, ReadOptions, read_input};
use modecheck_model::print::show_constraint;

use crate::{FIXED_MPS, FREE_MPS, with_file};

#[track_caller]
fn input(text: &str) -> Input {
    let read = with_file("p.mps", text, |path| {
        read_input(path, &ReadOptions::default())
    });
    read.unwrap_or_else(|error| panic!("{error}"))
}

/// Asserts the constraints of a file, and a part of its one warning. An empty part means none.
#[track_caller]
fn assert_reading(text: &str, constraints: &str, warning: &str) {
    let Input {
        model, warnings, ..
    } = input(text);
    let found = model.constraints(0).map(|it| show_constraint(&model, it));
    assert_eq!(Vec::from_iter(found).join(", "), constraints, "{text}");
    match &warnings[..] {
        [] => assert_eq!(warning, "", "{text}"),
        [one] if !warning.is_empty() => assert!(one.text().contains(warning), "{one}"),
        _ => panic!("{text}\n{warnings:?}"),
    }
}

/// A program whose only constraints are these bounds on `x`, such as `LO 1; UP 2`.
fn with_bounds(columns: &str, bounds: &str) -> String {
    let lines = bounds.split_terminator("; ").map(|bound| {
        let (kind, value) = bound.split_at(2);
        format!(" {kind} b x{value}\n")
    });
    let lines = String::from_iter(lines);
    format!("ROWS\n N cost\nCOLUMNS\n{columns}\nBOUNDS\n{lines}ENDATA")
}

#[test]
fn a_marked_column_is_binary_until_it_gets_a_bound() {
    let marked = " m 'MARKER' 'INTORG'\n x cost 1\n m 'MARKER' 'INTEND'";
    for (bounds, constraints, warning) in [
        ("", "x >= 0, x <= 1", ""),
        ("UP 5", "x >= 0, x <= 5", ""),
        ("PL", "x >= 0", ""),
        ("LI 0", "x >= 0", ""),
        ("LO 2; PL", "x >= 2", ""),
        ("FR", "", ""),
        ("LO 0", "x >= 0", "GLPK keeps the upper bound 1"),
        ("MI", "", "GLPK keeps the upper bound 1"),
    ] {
        assert_reading(&with_bounds(marked, bounds), constraints, warning);
    }
    let around = format!(" w cost 1\n{marked}\n y cost 1");
    let constraints = "w >= 0, x >= 0, x <= 1, y >= 0";
    assert_reading(&with_bounds(&around, ""), constraints, "");
}

#[test]
fn bounds_that_readers_disagree_on_get_a_warning() {
    for (bounds, constraints, warning) in [
        ("UP 0", "x = 0", ""),
        ("MI", "", ""),
        ("UP -1; LO -5", "x >= -5, x <= -1", ""),
        ("MI; UP -1", "x <= -1", ""),
        ("UP -1", "x <= -1", "read as minus infinity"),
        ("UI -1", "x <= -1", "read as minus infinity"),
        ("FX 1; BV", "x = 1", "on line 6 already, and both hold"),
        ("UP 0; BV", "x = 0", "both hold"),
        ("FX 3; BV", "x >= 3, x <= 1", "both hold"),
        ("FR; BV", "x >= 0, x <= 1", "both hold"),
        ("BV; FX 1", "x = 1", "this one replaces it"),
        ("FR; UP 4", "x <= 4", "this one replaces it"),
        ("UP 4; PL", "x >= 0", "this one replaces it"),
        ("BV; UP 1", "x >= 0, x <= 1", ""),
        ("UP 4; UP 4", "x >= 0, x <= 4", ""),
        ("LO 2; SI 4", "x >= 0, x <= 4", ""),
        ("LO 2; SC 1e30", "x >= 0", ""),
        ("SC 0", "x = 0", "for none, write 1e30"),
        ("SC", "x >= 0", "read as no upper bound"),
        ("LO -1e30; UP 1e30", "", ""),
        ("UP 1e20", "x >= 0, x <= 100000000000000000000", "infinity"),
        ("UP 1/3", "x >= 0, x <= 1/3", "read as a fraction"),
    ] {
        assert_reading(&with_bounds(" x cost 1", bounds), constraints, warning);
    }
}

#[test]
fn sections_are_read_as_their_writers_mean_them() {
    let plain = "2*x <= 5, x >= 0";
    for (rows, tail, constraints, warning) in [
        ("LAZYCONS\n L r", "", plain, ""),
        ("USERCUTS\n L r", "RANGES\n s r 1", "x >= 0", "user cut `r`"),
        (" L r", " s cost 7\n s r 5", plain, ""),
        (" L r", " t r 9", plain, "the set `t` is left out"),
        (" L r", "RANGES\n s cost 1", plain, "`N` row `cost`"),
        (" L r", "RANGES\n s r inf", plain, ""),
        (" L r", "SOS\nINDICATORS\nQCMATRIX r", plain, ""),
        (" L r", "QSECTION cost\n x x 2", plain, ""),
        (" L r", "OBJSENSE\nMAXIMIZE\nOBJSEN min", plain, ""),
        (" L r", "ENDATA\n* fine\nBOUNDS", plain, "after `ENDATA`"),
        (" L r", "  $ a note\n  * another", plain, ""),
        (" L r", "BOUNDS\n PL b x\n UP c y 1", plain, "the set `c`"),
        (
            " L r",
            "RANGES\n s r 1e20",
            "2*x >= -99999999999999999995, 2*x <= 5, x >= 0",
            "`1e20` is read as that number",
        ),
        (
            " L r",
            "BOUNDS\n FX b y 3",
            "2*x <= 5, x >= 0, y = 3",
            "`y` is not in `COLUMNS`",
        ),
        (
            " L r",
            "BOUNDS\n FX b $y 3 $ a note",
            "2*x <= 5, x >= 0, \"$y\" = 3",
            "`$y` is not in `COLUMNS`",
        ),
        (
            " L r",
            "COLUMNS\n * r 1\n x cost 1",
            "2*x + \"*\" <= 5, x >= 0, \"*\" >= 0",
            "`x` comes again",
        ),
    ] {
        let text = format!("ROWS\n N cost\n{rows}\nCOLUMNS\n x r 2\nRHS\n s r 5\n{tail}\nENDATA");
        assert_reading(&text, constraints, warning);
    }
}

#[test]
fn the_fixed_layout_takes_comments_sequence_numbers_and_long_numbers() {
    let numbered = FIXED_MPS.lines().map(|line| format!("{line:72}00000010\n"));
    for text in [
        String::from_iter(numbered),
        FIXED_MPS.replace("-2.5\n", "-2.5   $ in field 5\n"),
        FIXED_MPS.replace(" .1\n", " .1  $ after field 6\n"),
        FIXED_MPS.replace(
            "MILL 2\nC",
            "MILL 2    $ in field 3\n              $alone\nC",
        ),
        FIXED_MPS.replace("GRAIN B\nE", "GRAIN B   $ no value\nE"),
        FIXED_MPS.replace(" 8.\n", " 8.0000000000000000\n"),
        FIXED_MPS.replace("MILL 1", "$ILL 1"),
        FIXED_MPS.replace("MILL 2", "MI $ 2"),
        FIXED_MPS.to_owned() + "\u{1a}",
    ] {
        let found = input(&text);
        assert_eq!(found.model, input(FIXED_MPS).model, "{text}");
        assert_eq!(found.warnings, [], "{text}");
    }
}

#[test]
fn free_fields_that_fit_the_fixed_columns_stay_free() {
    let head = "ROWS\n N  cost\n L  r\nCOLUMNS\n";
    let two_pairs = format!("{head}    x r 2     cost      1\nENDATA");
    assert_reading(&two_pairs, "2*x <= 0, x >= 0", "");
    let valued = format!("{head}    x         r         2\nBOUNDS\n BV b x       1\nENDATA");
    assert_reading(&valued, "2*x <= 0, x >= 0, x <= 1", "");
}

#[test]
fn a_dollar_sign_may_be_a_name_and_start_a_comment() {
    let text = "ROWS\n L $ $ a row\nCOLUMNS\n x $ 2 $ a column\n $ $ 0 $ empty column\nENDATA";
    assert_reading(text, "2*x <= 0, x >= 0, \"$\" >= 0", "");
}

#[test]
fn a_warning_has_its_place_and_counts_the_other_cases() {
    let bounds = String::from_iter((0..1000).map(|index| format!(" UP b c{index} -1\n")));
    let warnings = input(&format!("ROWS\n N cost\nBOUNDS\n{bounds}ENDATA")).warnings;
    assert_eq!(warnings.len(), 2);
    for warning in warnings.iter().map(ToString::to_string) {
        assert!(warning.contains("p.mps:4:7: `c0` "), "{warning}");
        assert!(warning.ends_with("(and 999 more such cases)"), "{warning}");
    }
    assert_eq!(input(FREE_MPS).warnings[0].position(), Some((13, 2)));
}

#[test]
fn each_constraint_of_a_row_has_its_name() {
    let names = input(FIXED_MPS).row_names.unwrap();
    assert_eq!(names, ["MILL 1", "MILL 2", "MILL 2"]);
}
