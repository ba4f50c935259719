//! Proofs about linear programs, most of which must be rejected.

use modecheck_checker::verify_program;
use modecheck_formats::parse_mps;
use serde_json::{Value, json};

/// Minimise `x - y` over `x + y >= 2`, `1 <= y - x <= 3`, `x <= 4`, with `y` free. The optimum is
/// -3, as at `(0, 3)`.
const PROGRAM: &str = "NAME p\nROWS\n N cost\n G sum\n L gap\nCOLUMNS\n x cost 1 sum 1\n x gap -1
 y cost -1 sum 1\n y gap 1\nRHS\n rhs sum 2 gap 3\nRANGES\n range gap 2
BOUNDS\n UP b x 4\n FR b y\nENDATA\n";

/// The proof's fault for the program with one edit, or `valid`.
fn judge((old, new): (&str, &str), kind: &str, vectors: &[(&str, &[i64])]) -> String {
    assert!(PROGRAM.contains(old));
    let program = parse_mps(&PROGRAM.replacen(old, new, 1)).unwrap();
    let sparse = |dense: &[i64]| {
        let entries = dense.iter().enumerate().filter(|(_, value)| **value != 0);
        Value::from_iter(entries.map(|(index, value)| json!([index, value.to_string()])))
    };
    let fields = Value::from_iter(vectors.iter().map(|(name, dense)| (*name, sparse(dense))));
    let proof = serde_json::from_value(json!({ kind: fields })).unwrap();
    verify_program(&program, &proof).map_or_else(|why| why.to_string(), |()| "valid".into())
}

const SAME: (&str, &str) = ("", "");
const MAXIMIZED: (&str, &str) = ("ROWS", "OBJSENSE\n MAX\nROWS");

#[test]
fn a_point_must_meet_every_bound() {
    for (point, expected) in [
        (&[0, 2][..], "valid"),
        (&[4, 7], "valid"),
        (&[0, 1], "row sum is 1"),
        (&[0, 4], "row gap is 4"),
        (&[2, 2], "row gap is 0"),
        (&[5, 7], "column x is 5"),
        (&[0, 2, 1], "no column 2"),
    ] {
        let found = judge(SAME, "feasible", &[("point", point)]);
        assert!(found.contains(expected), "{point:?}: {found}");
    }
}

#[test]
fn numbers_need_not_be_in_lowest_terms() {
    let (program, zeros) = (parse_mps(PROGRAM).unwrap(), "0".repeat(60));
    let judge = |last: char| {
        let point = json!([
            [0, format!("3{zeros}1/9{zeros}3")],
            [1, format!("30{}1{last}/9{zeros}3", &zeros[1..])]
        ]);
        let proof =
            json!({ "optimal": { "point": point, "dual": [[1, format!("-7{zeros}/7{zeros}")]] } });
        verify_program(&program, &serde_json::from_value(proof).unwrap())
            .map_err(|why| why.to_string())
    };
    assert_eq!(judge('0'), Ok(()));
    assert!(judge('1').unwrap_err().contains("row gap"));
}

#[test]
fn a_dual_must_close_the_gap() {
    for (edit, point, dual, expected) in [
        (SAME, [0, 3], &[0, -1][..], "valid"),
        (MAXIMIZED, [1, 2], &[0, -1], "valid"),
        (
            SAME,
            [0, 2],
            &[0, -1],
            "the value -2, and the multipliers prove only the bound -3",
        ),
        (MAXIMIZED, [0, 3], &[0, -1], "prove only the bound -1"),
        (SAME, [0, 4], &[0, -1], "row gap is 4"),
        (SAME, [0, 3], &[0, 1], "column y does not have"),
        (SAME, [0, 3], &[-1, 0], "row sum does not have"),
        (SAME, [0, 3], &[0, -1, 1], "no row 2"),
    ] {
        let found = judge(edit, "optimal", &[("point", &point), ("dual", dual)]);
        assert!(found.contains(expected), "{point:?} {dual:?}: {found}");
    }
}

#[test]
fn multipliers_must_add_up_to_a_contradiction() {
    for (edit, farkas, expected) in [
        (("sum 2", "sum 12"), [1, -1], "valid"),
        (("UP b x 4", "LO b x 5\n UP b x 4"), [0, 0], "valid"),
        (("sum 2", "sum 11"), [1, -1], "0 >= 0"),
        (("sum 2", "sum 12"), [-1, 1], "row sum does not have"),
        (("sum 2", "sum 12"), [1, 0], "column y does not have"),
        (SAME, [0, 0], "0 >= 0"),
    ] {
        let found = judge(edit, "infeasible", &[("farkas", &farkas)]);
        assert!(found.contains(expected), "{edit:?} {farkas:?}: {found}");
    }
}

#[test]
fn a_direction_must_keep_the_bounds_and_improve() {
    let open = (" L gap", " G gap");
    let wide = ("RANGES\n range gap 2\n", "");
    let program = |edits: &[(&str, &str)]| {
        edits.iter().fold(PROGRAM.to_owned(), |text, (old, new)| {
            text.replace(old, new)
        })
    };
    let (unbounded, maximized) = (program(&[open, wide]), program(&[open, wide, MAXIMIZED]));
    for (text, point, direction, expected) in [
        (&*unbounded, [0, 3], [0, 1], "valid"),
        (&unbounded, [0, 0], [0, 1], "row sum is 0"),
        (&unbounded, [0, 3], [0, 0], "does not improve"),
        (&unbounded, [0, 3], [1, 2], "column x"),
        (&unbounded, [0, 3], [-1, 1], "column x"),
        (&maximized, [0, 3], [0, 1], "does not improve"),
        (PROGRAM, [0, 3], [0, 1], "row gap"),
    ] {
        let found = judge(
            (PROGRAM, text),
            "unbounded",
            &[("point", &point), ("direction", &direction)],
        );
        assert!(found.contains(expected), "{point:?} {direction:?}: {found}");
    }
}
