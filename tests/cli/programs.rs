//! Linear programs, from the file to the verdict.

use std::fmt::Write;

use modecheck::{Backend, Verdict};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Ran, Sandbox, decide, project};

fn sample(name: &str) -> String {
    project(&format!("tests/data/mps/{name}.mps"))
}

#[test]
fn files_get_the_verdicts_that_other_solvers_give() {
    for (name, verdict, check) in [
        ("marker-without-bounds", "unsat", "relaxation"),
        ("column-only-in-bounds", "unsat", "1"),
        ("fixed-then-binary", "unsat", "relaxation"),
        ("semi-integer", "unsat", "relaxation"),
        ("lazy-constraints", "unsat", "1"),
        ("comment-in-fixed-layout", "sat", "1"),
        ("negative-upper-bound", "sat", "1"),
        ("conflict-with-bounds", "unsat", "1"),
        ("glpk-presolve", "unsat", "1"),
    ] {
        let ran = Sandbox::new().succeeds(&format!("check {}", sample(name)));
        ran.says(verdict).prints(&format!("{name}.mps:{check}"));
    }
}

fn explain(program: &str) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.write("p.mps", program);
    sandbox.succeeds("explain p.mps --to conflict --timeout 600")
}

#[test]
fn a_conflict_names_its_rows_and_holds_its_bounds() {
    let (sandbox, file) = (Sandbox::new(), sample("conflict-with-bounds"));
    let formula = "F ((x + y <= 5) & (x >= 4) & (y >= 3))";
    sandbox
        .run(&format!("explain {file} --to conflict --timeout 600"))
        .prints("conflict: minimal")
        .prints("  rows:\n    budget_row: x + y <= 5\n  bounds:\n    x >= 4\n    y >= 3\n")
        .prints(&format!("  as one formula: {formula}\n"));
    sandbox.prints(&format!("check {file} --formula '{formula}'"), "unsat");
}

#[test]
fn default_bounds_ranges_and_empty_rows_take_part() {
    for (sections, parts) in [
        (
            " x r-1 1\nRHS\n s r-1 -1",
            "  rows:\n    \"r-1\": x <= -1\n  bounds:\n    x >= 0\n",
        ),
        (
            " x r-1 1\nRHS\n s r-1 9\nRANGES\n s r-1 2\nBOUNDS\n FX b x 3",
            "  rows:\n    \"r-1\": x >= 7\n  bounds:\n    x = 3\n",
        ),
        (
            " x r-1 0\nRHS\n s r-1 -1",
            "  rows:\n    \"r-1\": 0 <= -1\n",
        ),
        (
            " x r-1 -1\nBOUNDS\n LO b x 2\n UP b x 1",
            "  bounds:\n    x >= 2\n    x <= 1\n",
        ),
    ] {
        explain(&format!("ROWS\n L r-1\nCOLUMNS\n{sections}\nENDATA"))
            .prints(&format!("of its parts\n{parts}  as one formula"));
    }
}

const COLUMNS: usize = 6;

fn random_program(seed: u64) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut pick = |low: i32, high: i32| rng.random_range(low..=high);
    let [mut rows, mut columns, mut sides, mut ranges, mut bounds] = [const { String::new() }; 5];
    for row in 0..6 {
        _ = writeln!(rows, " {} r{row}", ["L", "G", "E"][pick(0, 2) as usize]);
        _ = writeln!(sides, " s r{row} {}", pick(-6, 6));
        if pick(0, 3) == 0 {
            _ = writeln!(ranges, " s r{row} {}", pick(-3, 3));
        }
    }
    for column in 0..COLUMNS {
        for row in 0..6 {
            _ = writeln!(columns, " x{column} r{row} {}", pick(-3, 3) * pick(0, 1));
        }
        let kinds: &[&str] = [
            &[][..],
            &["LO"],
            &["LO", "UP"],
            &["FX"],
            &["FR"],
            &["MI", "UP"],
        ][pick(0, 5) as usize];
        for (index, kind) in kinds.iter().enumerate() {
            _ = writeln!(
                bounds,
                " {kind} b x{column} {}",
                pick(-3, 1) + 3 * index as i32
            );
        }
    }
    format!("ROWS\n{rows}COLUMNS\n{columns}RHS\n{sides}RANGES\n{ranges}BOUNDS\n{bounds}ENDATA")
}

/// Whether the constraints have a solution, in a model whose variables can go anywhere.
fn is_feasible(constraints: &[&str]) -> bool {
    let free = (0..COLUMNS).map(|index| {
        format!("vars x{index}\nmode u{index}: x{index}' = 1\nmode d{index}: x{index}' = -1\n")
    });
    let items = String::from_iter(constraints.iter().map(|it| format!(", {it}")));
    let text = format!("{}zone z: true{items}\ncheck F z", String::from_iter(free));
    let model = modecheck::parse_model(&text).unwrap();
    let formula = &model.checks[0].formula;
    let certificate = decide(&model, formula, Backend::Exact).certificate.unwrap();
    modecheck::verify(&model, formula, &certificate).unwrap() == Verdict::Sat
}

#[test]
fn random_conflicts_are_irreducible_infeasible_subsystems() {
    let mut conflicts = 0;
    for seed in 0..150 {
        let ran = explain(&random_program(seed));
        if ran.stdout.contains("verdict: sat") {
            continue;
        }
        conflicts += 1;
        let ran = ran.prints("conflict: minimal");
        let listed = ran
            .stdout
            .lines()
            .filter_map(|line| line.strip_prefix("    "));
        let parts = Vec::from_iter(listed.filter_map(|line| line.rsplit(": ").next()));
        assert!(!is_feasible(&parts), "seed {seed}");
        for dropped in 0..parts.len() {
            let rest = [&parts[..dropped], &parts[dropped + 1..]].concat();
            assert!(is_feasible(&rest), "seed {seed}: {}", parts[dropped]);
        }
        let formula = parts.join(") & (");
        assert!(ran.stdout.contains(&format!("({formula})")), "seed {seed}");
    }
    assert!(conflicts >= 50, "{conflicts}");
}
