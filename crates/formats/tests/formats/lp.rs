//! The CPLEX LP format.

use modecheck_formats::ReadErrorKind::{Invalid, PastLimit, Refused};
use modecheck_formats::{ProgramFile, ReadError, is_program_file, read_program, read_unpacked};
use modecheck_model::Vector;
use modecheck_model::linear_program::Bounds;

use crate::{FREE_MPS, LP, assert_fails, read, with_file};

pub fn read_lp(text: &str) -> Result<ProgramFile, ReadError> {
    with_file("p.lp", text, |path| read_program(path))
}

/// The objective, the rows, and the columns that are not plain, on one line.
fn summary(file: &ProgramFile) -> String {
    let (program, objective) = (&file.program, &file.program.objective);
    let sum = |terms: &Vector| {
        let terms = terms.entries().iter();
        String::from_iter(
            terms.map(|(at, factor)| format!(" {factor} {}", program.columns[*at].name)),
        )
    };
    let range = |bounds: &Bounds| {
        let [lower, upper] = [&bounds.lower, &bounds.upper]
            .map(|end| end.as_ref().map_or(String::new(), ToString::to_string));
        format!("{lower}..{upper}")
    };
    let sense = if objective.is_maximized { "max" } else { "min" };
    let mut parts = vec![format!(
        "{sense}{} + {}",
        sum(&objective.terms),
        objective.constant
    )];
    parts.extend(
        program
            .rows
            .iter()
            .map(|row| format!("{}:{} in {}", row.name, sum(&row.terms), range(&row.bounds))),
    );
    for column in &program.columns {
        let kind = ["", " int"][usize::from(column.is_integer)].to_owned()
            + ["", " semi"][usize::from(column.is_semi_continuous)];
        if column.bounds != Bounds::at_least(0) || !kind.is_empty() {
            parts.push(format!("{} {}{kind}", column.name, range(&column.bounds)));
        }
    }
    parts.join("; ")
}

fn with_rows(rest: &str) -> String {
    format!("min\n x + y\nst\n{rest}\nend\n")
}

#[test]
fn the_sample_is_read_as_a_program_and_as_a_model() {
    let file = read_lp(LP).unwrap();
    assert_eq!(
        summary(&file),
        "max 3 x 5/2 y[1,2] -1 z + 7; labour: 1 x 1 y[1,2] 1/10 z in ..4; mix: 1 x -1 y[1,2] in -1..2; \
         c3: 2 x -1 b in -3..; x 0..3; y[1,2] ..8; z ..; b 0..1 int"
    );
    assert!(file.program.objective.is_quadratic && file.warnings.is_empty());
    assert_eq!(
        [&file.program.name, &file.check_name],
        ["blend", "relaxation"]
    );
    assert_eq!(read("p.LP", LP).unwrap(), file.program.into_model().0);
}

#[test]
fn only_programs_are_read_as_programs() {
    assert!(is_program_file("a.LP.gz") && is_program_file("a.mps") && !is_program_file("a.mms"));
    assert!(with_file("p.mps", FREE_MPS, |path| read_program(path)).is_ok());
    assert_fails(
        with_file("p.mms", LP, |path| read_program(path)),
        Invalid,
        ".mps or .lp",
    );
    let bytes = b"\xef\xbb\xbfmin\r\n\xe9";
    assert_eq!(
        with_file("p.lp", bytes, |path| read_unpacked(path)).unwrap(),
        bytes
    );
}

#[test]
fn objectives_are_read() {
    for (text, expected) in [
        ("MAXIMISE\n o: 2x-.5y+1e1z\nEND", "max 2 x -1/2 y 10 z + 0"),
        ("min\nSubject To\nBounds\nEnd", "min + 0"),
        ("min\n obj:\nsuch that\nend", "min + 0"),
        ("min\n obj: 0\ns.t.\nend", "min + 0"),
        ("min 3 - x - -2 y + 1\nsubj to\nend", "min -1 x 2 y + 4"),
        ("min\n obj: bin\nst\nend", "min 1 bin + 0"),
        ("min\n end: 2\n x\nend\u{1a}", "min 2 x + 0"),
        (
            "\\* a *\\\rmin\r o: − 2 e1 \\ b\r + 2e1 f\rend",
            "min -2 e1 20 f + 0",
        ),
        ("max x st x <= 1 end", "max 1 x + 0; c1: 1 x in ..1"),
        ("Subject To\n x >= 1\nEnd", "min + 0; c1: 1 x in 1.."),
    ] {
        let file = read_lp(text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(
            (&*summary(&file), &*file.warnings),
            (expected, &[][..]),
            "{text}"
        );
    }
}

#[test]
fn rows_and_columns_are_read() {
    for (text, expected, warning) in [
        (
            "x < 1\nx => 2\ny =< +3",
            "c1: 1 x in ..1; c2: 1 x in 2..; c3: 1 y in ..3",
            "",
        ),
        (
            "a:\n+1 x\n-2 y\n= - 3\nb : x ≥ 1 c: y>0",
            "a: 1 x -2 y in -3..-3; b: 1 x in 1..; c: 1 y in 0..",
            "",
        ),
        (
            "a: >= 1\nb: 0 x = 0\nc: 0 <= 5",
            "a: in 1..; b: in 0..0; c: in ..5",
            "",
        ),
        (
            "a:: -1 <= 2 x <= 1\n3 >= - y >= -inf",
            "a: 2 x in -1..1; c2: -1 y in ..3",
            "",
        ),
        (
            "x >= -1e+30\nx <= Infinity",
            "c1: 1 x in ..; c2: 1 x in ..",
            "",
        ),
        (
            "1-a: z[-1,a:b] - f('a',_2) + ~r/s = 0",
            "1-a: 1 z[-1,a:b] -1 f('a',_2) 1 ~r/s in 0..0",
            "",
        ),
        ("x >= 1\nc1: y >= 1", "c1_2: 1 x in 1..; c1: 1 y in 1..", ""),
        (
            "bounds: gen + x >= 1\ngen - y >= 0\nbounds\ngen <= 2",
            "bounds: 1 x 1 gen in 1..; c2: -1 y 1 gen in 0..; gen 0..2",
            "",
        ),
        ("Lazy Constraints 2\n 3 x <= 1", "c1: 3 x in ..1", ""),
        ("bounds\n-2 <= x\nx <= -1\ny = 3", "x -2..-1; y 3..3", ""),
        ("bounds\nx Free\n5 >= y >= -1e30", "x ..; y ..5", ""),
        ("bounds\n2 <= x <= 1", "x 2..1", ""),
        (
            "bounds\n2 <= y <= 3\ngenerals x\n y\nsemi-continuous\ny\nbin\nsos",
            "x 0.. int; y 2..3 int semi",
            "",
        ),
        (
            "bounds\n0 <= x <= 1\nbinary\nx y",
            "x 0..1 int; y 0..1 int",
            "",
        ),
        ("bounds\nx <= -1", "x 0..-1", "negative upper bound"),
        ("bounds\nx <= 1\nx <= 2", "x 0..2", "replaces it"),
        ("bounds\n1 <= x <= 5\nbinary\nx", "x 1..1 int", "both hold"),
        ("bounds\nz <= 1", "z 0..1", "new column"),
        ("generals\nbinarys", "binarys 0.. int", "new column"),
        ("integers\nx", "x 0.. int", "CPLEX gives it"),
        ("x + 2 x >= 1", "c1: 3 x in 1..", "added up"),
        ("1 <= x + 2 <= 5", "c1: 1 x in -1..3", "other side"),
        (
            "a: x >= 1\na: x >= 2",
            "a: 1 x in 1..; a_2: 1 x in 2..",
            "an earlier row",
        ),
        (
            "x <= 1e20",
            "c1: 1 x in ..100000000000000000000",
            "infinity",
        ),
        ("1/3 x <= 1", "c1: 1/3 x in ..1", "fraction"),
        ("x <= 2\nuser cuts\nx <= 1", "c1: 1 x in ..2", "left out"),
    ] {
        let file = read_lp(&with_rows(text)).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(
            summary(&file),
            format!("min 1 x 1 y + 0; {expected}"),
            "{text}"
        );
        assert_eq!(
            file.warnings.len(),
            usize::from(!warning.is_empty()),
            "{text}"
        );
        assert!(
            file.warnings.iter().all(|it| it.text().contains(warning)),
            "{text}"
        );
    }
    let file = read_lp("min\n x\n\\* constant term = 5 *\\\nst\nend").unwrap();
    assert_eq!(file.warnings[0].position(), Some((3, 1)));
}

#[test]
fn what_is_not_understood_is_named_with_its_place() {
    for (text, kind, cause, place) in [
        (
            "q: x + [ x ^ 2 ] <= 1",
            Refused,
            "quadratic constraints",
            (4, 8),
        ),
        ("i: x = 1 -> y <= 1", Refused, "indicator", (4, 4)),
        ("i: x = 1 <-> y <= 1", Refused, "indicator", (4, 4)),
        ("SOS\n s: S1:: x:1 y:2", Refused, "SOS", (4, 1)),
        ("s: S2 :: x:1 y:2", Refused, "SOS", (4, 4)),
        (
            "General Constraints\n g: x = ABS ( y )",
            Refused,
            "general constraints",
            (4, 1),
        ),
        ("PWLObj\n x: (0, 1) (1, 2)", Refused, "piecewise", (4, 1)),
        ("Scenario a\n x <= 1", Refused, "scenarios", (4, 1)),
        ("max\n y", Refused, "multiple objectives", (4, 1)),
        ("x >= y", Invalid, "a number on the right", (4, 6)),
        ("x >= 2 y\n + x >= 1", Invalid, "end of the line", (4, 8)),
        ("x y >= 1", Invalid, "expected `+`", (4, 3)),
        ("x + >= 1", Invalid, "a column's name", (4, 5)),
        ("2 * x >= 1", Invalid, "`3 x`", (4, 3)),
        ("2 (x + y) >= 1", Invalid, "does not group", (4, 3)),
        ("2 (x+y) >= 1", Invalid, "does not group", (4, 3)),
        ("1,5 x >= 1", Invalid, "decimal comma", (4, 1)),
        ("x + nan >= 1", Invalid, "neither", (4, 5)),
        ("x >= inf", Invalid, "infinite side", (4, 6)),
        ("2 <= x <= 1", Invalid, "above its upper", (4, 1)),
        ("1 <= x >= 0", Invalid, "both be", (4, 11)),
        ("x >= 1e10001", PastLimit, "exponent", (4, 6)),
        ("st + x >= 1", Invalid, "only follow", (4, 1)),
        ("bounds\nx <= 2 y", Invalid, "end of the line", (5, 8)),
        ("bounds\nx + y <= 2", Invalid, "`free`", (5, 3)),
        (
            "c: bin >= 1\ngenerals\nbin",
            Invalid,
            "rename the column",
            (6, 1),
        ),
        ("end\nx >= 1", Invalid, "nothing after", (5, 1)),
    ] {
        let error = assert_fails(read_lp(&with_rows(text)), kind, cause);
        assert_eq!(error.position(), Some(place), "{error}");
        assert!(error.one_line().contains("p.lp:"));
    }
    for (text, kind, cause) in [
        ("max: 3x + 2y;\nc1: x + y <= 4;", Refused, "lp_solve"),
        ("/* Objective function */\nmin: ;", Refused, "lp_solve"),
        (
            "Minimize multi-objectives\n a: Priority=1\n x\nEnd",
            Refused,
            "multiple objectives",
        ),
        ("min\n [ x ^ 3 ]\nend", Invalid, "`^ 2`"),
        ("min\n x\n c: x >= 1\nend", Invalid, "`Subject To`"),
        (FREE_MPS, Invalid, "`Minimize`"),
    ] {
        assert_fails(read_lp(text), kind, cause);
    }
    assert_fails(
        read_lp(&format!("min x{}\nend", " + x".repeat(10_001))),
        PastLimit,
        "10000",
    );
}

#[test]
fn a_file_that_is_cut_short_is_an_error() {
    for length in 0..LP.trim_end().len() {
        assert!(read_lp(&LP[..length]).is_err(), "{length}");
    }
    assert_fails(read_lp(LP.trim_end_matches("End\n")), Invalid, "cut short");
}
