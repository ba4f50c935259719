//! Linear programs as other solvers get them.

use modecheck_formats::{parse_mps, portable, show_free_mps, show_lp};
use modecheck_model::linear_program::{Bounds, LinearProgram};
use modecheck_model::{Rational, Vector};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::{collection::vec, option};

use crate::lp::read_lp;
use crate::printing::VARS;
use crate::seeded;

fn number() -> impl Strategy<Value = Rational> {
    prop_oneof![
        6 => (-3_i64..4, 1_i64..4).prop_map(|(above, below)| Rational::new(above, below)),
        1 => (-999_i64..999, -40..12).prop_map(|(digits, power)| Rational::from(digits) * Rational::from(10).pow(power)),
        1 => (-9.0_f64..9.0).prop_map(|double| Rational::from_f64(double).unwrap()),
    ]
}

fn program() -> impl Strategy<Value = LinearProgram> {
    let name = || {
        select(
            &[
                "x", "y", "c1", "r2", "obj", "x_upper", "", "a b", "End", "rhs", "1", "e2", "$",
                "é",
            ][..],
        )
    };
    let vector = || vec((0..VARS, number()), 0..4).prop_map(Vector::from);
    let end =
        || option::of((-3_i64..4, 1_i64..4).prop_map(|(above, below)| Rational::new(above, below)));
    let bounds = move || (end(), end()).prop_map(|(lower, upper)| Bounds { lower, upper });
    let columns = vec((name(), bounds(), any::<bool>()), VARS);
    let rows = vec((name(), vector(), bounds()), 0..4);
    let objective = (name(), vector(), -2_i64..3, any::<bool>());
    (columns, rows, objective).prop_map(|(columns, rows, (name, terms, constant, is_maximized))| {
        let mut program = LinearProgram::default();
        for (name, bounds, is_integer) in columns {
            let column = program.add_column(bounds);
            let column = &mut program.columns[column];
            (column.name, column.is_integer) = (name.into(), is_integer);
        }
        for (name, terms, bounds) in rows.into_iter().filter(|row| !row.2.is_crossed()) {
            program.add_row(terms, bounds);
            program.rows.last_mut().unwrap().name = name.into();
        }
        let objective = &mut program.objective;
        (objective.name, objective.terms) = (name.into(), terms.scaled(&3.into()));
        (objective.constant, objective.is_maximized) = (constant.into(), is_maximized);
        program
    })
}

fn contains(program: &LinearProgram, point: &[Rational]) -> bool {
    let mut columns = program.columns.iter().zip(point);
    columns.all(|(column, value)| column.bounds.contains(value))
        && program
            .rows
            .iter()
            .all(|row| row.bounds.contains(&row.terms.dot_dense(point)))
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn both_exports_read_back_and_keep_the_solutions(program in program()) {
        let plain = portable(&program);
        prop_assert_eq!(&portable(&plain), &plain);
        let (mps, (lp, stated)) = (show_free_mps(&plain), show_lp(&plain));
        prop_assert!(!mps.contains('/') && !lp.contains('/'));
        prop_assert_eq!(&portable(&parse_mps(&mps).unwrap()), &plain);
        // Scaling a row can take its side to 1e30, which is read as infinite.
        let sides = stated.rows.iter().flat_map(|row| row.bounds.lower.iter().chain(&row.bounds.upper));
        if sides.into_iter().all(|side| side.abs().to_f64() < 1e29) {
            prop_assert_eq!(&read_lp(&lp).unwrap().program, &stated);
        }
        for code in 0..27 {
            let point = [code % 3, code / 3 % 3, code / 9].map(|digit| Rational::from(digit - 1));
            prop_assert_eq!(contains(&stated, &point), contains(&program, &point));
        }
    }
}

#[test]
fn only_what_a_reader_would_trip_on_is_changed() {
    let text = "max\n x.1 + c1 + 1e-30 y(1,2)\nst\n f: c1 >= -inf\n c1: 1/3 c1 >= 1\n\
                r: 1 <= y(1,2) <= 2\nbounds\n 0 <= c1 <= -1\n y(1,2) >= 2\nend";
    let (text, _) = show_lp(&portable(&read_lp(text).unwrap().program));
    assert_eq!(
        text,
        "\\Problem name: lp\nMaximize\n obj: 1 c1_2 + 1 c1 + 1e-30 y(1,2)\nSubject To\n r1: 1 c1 >= 3\n \
         r: 1 y(1,2) >= 1\n r3: 1 c1 <= -1\n r_upper: 1 y(1,2) <= 2\nBounds\n 2 <= y(1,2) <= +inf\nEnd\n"
    );
}

#[test]
fn an_empty_program_gets_a_column_and_a_row() {
    let (text, _) = show_lp(&portable(&LinearProgram::default()));
    assert!(
        text.ends_with(" obj: 0 c1\nSubject To\n r1: 0 c1 >= 0\nBounds\n c1 = 0\nEnd\n"),
        "{text}"
    );
}
