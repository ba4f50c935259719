//! Reading linear programs.

mod dialects;

use modecheck_formats::ReadError;
use modecheck_formats::ReadErrorKind::{Invalid, Refused};
use modecheck_model::Model;

use crate::{FIXED_MPS, FREE_MPS, assert_fails, assert_reads_as, read};

fn program(row: &str, sections: &str) -> Result<Model, ReadError> {
    read(
        "p.mps",
        format!("ROWS\n {row} r\nCOLUMNS\n x r 2\n{sections}\nENDATA"),
    )
}

#[test]
fn the_fixed_layout_has_spaces_and_blanks() {
    assert_reads_as(
        read("fixed.mps", FIXED_MPS),
        r#"vars "GRAIN A", "GRAIN B"
           mode "GRAIN A.up": "GRAIN A"' = 1
           mode "GRAIN B.up": "GRAIN B"' = 1
           mode "GRAIN B.down": "GRAIN B"' = -1
           zone feasible: "GRAIN A"/10 + 10*"GRAIN B" <= 4, -3 <= -5/2*"GRAIN A" <= 0,
               0 <= "GRAIN A" <= 8
           check F feasible"#,
    );
}

#[test]
fn the_free_layout_uses_the_first_set_and_no_objective() {
    let expected =
        "vars x, y\nstart x = -2\nmode x.up: x' = 1\nmode y.up: y' = 1\nmode y.down: y' = -1
                    zone feasible: x/10 - 3/10*y >= 3/10, x >= -2\ncheck F feasible";
    let unindented = FREE_MPS.replace("\n ", "\n").replace("first", "RHS");
    let unnamed = FREE_MPS
        .replace("first ", "")
        .replace("bounds ", "")
        .replace(" second demand 99\n", "");
    let commented = FREE_MPS.replace("0.3\n", "0.3 $ at least\n");
    for text in [
        FREE_MPS,
        &unindented,
        &unnamed,
        &commented,
        &FREE_MPS.to_lowercase(),
    ] {
        assert_reads_as(read("free.mps", text), expected);
    }
}

#[test]
fn a_range_gives_a_row_its_other_end() {
    for (row, range, constraints) in [
        ("L", "3", "2 <= 2*x <= 5,"),
        ("L", "-3", "2 <= 2*x <= 5,"),
        ("G", "3", "5 <= 2*x <= 8,"),
        ("G", "-3", "5 <= 2*x <= 8,"),
        ("E", "3", "5 <= 2*x <= 8,"),
        ("E", "-3", "2 <= 2*x <= 5,"),
        ("G", "0", "2*x = 5,"),
        ("E", "-inf", "2*x <= 5,"),
        ("N", "3", ""),
    ] {
        assert_reads_as(
            program(row, &format!("RHS\n s r 5\nRANGES\n s r {range}")),
            &format!(
                "vars x\nmode x.up: x' = 1\nzone feasible: {constraints} x >= 0\ncheck F feasible"
            ),
        );
    }
}

#[test]
fn a_variable_starts_at_a_bound_and_moves_away_from_it() {
    let (up, down, idle) = (
        "mode x.up: x' = 1\n",
        "mode x.down: x' = -1\n",
        "mode idle:\n",
    );
    let both = &*format!("{up}{down}");
    for (bounds, start, modes, zone, name) in [
        ("UP b x 4", 0, up, "0 <= x <= 4", ""),
        ("LO b x -1", -1, up, "x >= -1", ""),
        ("FX b x 3", 3, idle, "x = 3", ""),
        ("UP b x 0", 0, idle, "x = 0", ""),
        ("FR b x", 0, both, "true", ""),
        ("MI b x", 0, both, "true", ""),
        ("PL b x", 0, up, "x >= 0", ""),
        ("MI b x\n UP b x 4", 4, down, "x <= 4", ""),
        ("UP b x -4", -4, down, "x <= -4", ""),
        ("UP b x -4\n LO b x 0", 0, up, "0 <= x <= -4", ""),
        ("LO b x -1e30\n UP b x Infinity", 0, both, "true", ""),
        ("UP b x 1e30", 0, up, "x >= 0", ""),
        ("UP b x 4\n LO other x 1", 0, up, "0 <= x <= 4", ""),
        ("UP b x 4\n LO x 1", 1, up, "1 <= x <= 4", ""),
        ("UP b x 4\n UP other x 9\n LO x 5", 0, up, "0 <= x <= 4", ""),
        ("BV b x", 0, up, "0 <= x <= 1", "relaxation:"),
        ("LI b x 2\n UI b x 3", 2, up, "2 <= x <= 3", "relaxation:"),
        ("LO b x 2\n SC b x 3", 0, up, "0 <= x <= 3", "relaxation:"),
    ] {
        assert_reads_as(
            program("N", &format!("BOUNDS\n {bounds}")),
            &format!(
                "vars x\nstart x = {start}\n{modes}zone feasible: {zone}\ncheck {name} F feasible"
            ),
        );
    }
}

#[test]
fn integer_markers_make_the_check_a_relaxation() {
    let marked = program("N", " m 'MARKER' 'INTORG'\n y r 1\n m 'MARKER' 'INTEND'").unwrap();
    assert_eq!(marked.vars, ["x", "y"]);
    assert_eq!(marked.check_name(0), "relaxation");
}

#[test]
fn rows_count_without_columns() {
    assert_reads_as(
        read("p.mps", "ROWS\n G r\nCOLUMNS\nRHS\n s r 1\nENDATA"),
        "mode idle:\nzone feasible: 0 >= 1\ncheck F feasible",
    );
}

#[test]
fn errors_are_named() {
    for (sections, cause) in [
        (" x r 3", "twice"),
        (" y rr 3", "did you mean `r`?"),
        (" y r 1,5", "write `1.5`"),
        (" y r nan", "not a number"),
        (" y r inf", "finite"),
        (" y r", "a row and a value"),
        ("ROWS\n L r", "declared twice"),
        ("ROWS\n Q s", "row type"),
        ("RHS\n s r 1 r 2", "twice"),
        ("RHS\n s r -inf", "infinite"),
        ("BOUND\n UP b x 1", "did you mean `BOUNDS`?"),
        (
            "QUADOBJ\n x x 1\nBOUND\n UP b x 1",
            "did you mean `BOUNDS`?",
        ),
        ("OBJSENSE\n MAX\nBOUND\n FR b x", "did you mean `BOUNDS`?"),
        ("OBJSENSE MAX\nBOUND\n FR b x", "did you mean `BOUNDS`?"),
        ("OBJNAME\n r\n FR b x", "unknown section"),
        ("BOUNDS\n UP x 1\n LO b x 2", "name no set"),
        ("OBJSENSE\n UP", "write `MAX` or `MIN`"),
        ("OBJSENSE BEST", "write `MAX` or `MIN`"),
        ("QUADOBJ\n x x 1\nCONES k", "two columns and a value"),
        ("BOUNDS\n XX b x 1", "bound type"),
        ("BOUNDS\n UP b x", "finite value"),
        ("BOUNDS\n UP b x 1\n UP b x 2", "twice, on line 6 too"),
    ] {
        assert_fails(program("L", sections), Invalid, cause);
    }
    for sample in [FIXED_MPS, FREE_MPS] {
        assert_fails(
            read("p.mps", sample.replace("ENDATA", "")),
            Invalid,
            "without `ENDATA`",
        );
    }
    assert_fails(
        read("p.mps", FIXED_MPS.replace(" 8.", "8.x")),
        Invalid,
        "`8.x`: not a number",
    );
    assert_fails(read("p.mps", "NAME n\nENDATA"), Invalid, "no `ROWS`");
    for section in [
        "SOS\n S1 s\n x 1",
        "INDICATORS\n IF r x 1",
        "QCMATRIX r\n x x 1",
        "QSECTION r\nx x 1",
        "PWLCON\n x 1 2",
        "CSECTION k 0 QUAD\n BOUNDS",
        " S1 s 'MARKER' 'SOSORG'",
        "QUADOBJ\n x x 1\nCSECTION k 0 QUAD\n x",
    ] {
        assert_fails(program("L", section), Refused, "not supported");
    }
}
