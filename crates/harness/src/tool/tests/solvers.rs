//! The built-in descriptions, on the real solvers or on what they once wrote.

use std::fs;

use modecheck_model::Rational;
use modecheck_process::End;

use super::{catalog, finish, run};
use crate::record::lp_answer::{Key, LpAnswer, LpStatus, Printed, PrintedVector};
use crate::record::result::RunResult;
use crate::record::row::Status;
use crate::tool::written::Written;
use crate::tool::{Catalog, Tool};

/// One row's and one column's names are longer than some solvers print.
const ROWS: [&str; 3] = ["a_row_whose_name_is_longer_than_a_field", "r2", "r3"];
const COLUMNS: [&str; 3] = ["a_column_whose_name_is_longer_than_a_field", "c2", "c3"];

/// Minimise `costs` over 3x + `slope` y ≤ `bound`, 1/2 ≤ x ≤ 9/2, y = z, y ≥ 0, with z free.
fn program(costs: [&str; 3], slope: i32, bound: i32) -> String {
    let ([r1, ..], [c1, ..], [x, y, z]) = (ROWS, COLUMNS, costs);
    format!(
        "NAME t FREE\nROWS\n N obj\n L {r1}\n G r2\n E r3\nCOLUMNS\n {c1} obj {x}\n {c1} {r1} 3\n {c1} r2 1\n \
         c2 obj {y}\n c2 {r1} {slope}\n c2 r3 1\n c3 obj {z}\n c3 r3 -1\nRHS\n rhs {r1} {bound}\n rhs r2 0.5\n\
         RANGES\n range r2 4\nBOUNDS\n FR bounds c3\nENDATA\n"
    )
}

const COSTS: [&str; 3] = ["-1", "-2", "0.1"];

const DOUBLY_INFEASIBLE: &str = "NAME t FREE\nROWS\n N obj\n G r1\n G r2\nCOLUMNS\n c1 obj -1\n c1 r1 1\n \
    c1 r2 -1\n c2 obj -1\n c2 r1 -1\n c2 r2 1\nRHS\n rhs r1 1\n rhs r2 1\nENDATA\n";

fn answer(result: RunResult) -> LpAnswer {
    *result
        .lp_answer
        .unwrap_or_else(|| panic!("{}\n{}", result.reason, result.log))
}

/// Whether the solver's own number can be within round-off of the true one.
fn is_near(printed: &Printed, truth: &str) -> bool {
    let distance = (&printed.value - truth.parse::<Rational>().unwrap()).abs();
    distance.to_f64() <= printed.error.to_f64() + 1e-11 && printed.error.to_f64() < 1e-4
}

fn holds(vector: &Option<PrintedVector>, names: [&str; 3], truth: [&str; 3]) -> bool {
    let position = |key: &Key| match key {
        Key::Name(name) => names.iter().position(|it| it == name).unwrap(),
        Key::Position(position) => *position,
    };
    vector.as_ref().is_some_and(|entries| {
        entries
            .iter()
            .all(|(key, it)| is_near(it, truth[position(key)]))
            && (0..3).all(|at| truth[at] == "0" || entries.iter().any(|it| position(&it.0) == at))
    })
}

fn assert_optimum(tool: &Tool, answer: &LpAnswer, optimum: &str, dual: [&str; 3]) {
    let has_objective = match &answer.objective {
        Some(objective) => is_near(objective, optimum),
        None => tool.name == "soplex-exact",
    };
    let has_vectors =
        holds(&answer.primal, COLUMNS, ["10/3", "0", "0"]) && holds(&answer.dual, ROWS, dual);
    assert!(
        has_objective && has_vectors,
        "{} {:?}: {answer:?}",
        tool.name,
        tool.options
    );
}

fn try_out(name: &str) {
    use LpStatus::{Infeasible, InfeasibleOrUnbounded, Optimal, Unbounded};
    let plain = Catalog::default()
        .find(name)
        .expect("scripts/setup --tests installs it");
    let varied = plain
        .variations()
        .iter()
        .flatten()
        .map(|it| plain.with_options(vec![it.clone()]));
    for tool in varied.chain([plain.clone()]) {
        let optimal = answer(run(&tool, &program(COSTS, 7, 10)));
        assert_optimum(&tool, &optimal, "-10/3", ["-1/3", "0", "-1/10"]);
        for (input, allowed) in [
            (program(["0"; 3], 7, 10), &[Optimal][..]),
            (program(COSTS, 7, -10), &[Infeasible, InfeasibleOrUnbounded]),
            (program(COSTS, -7, 10), &[Unbounded, InfeasibleOrUnbounded]),
            (
                DOUBLY_INFEASIBLE.into(),
                &[Infeasible, InfeasibleOrUnbounded, Unbounded],
            ),
        ] {
            // QSopt_ex tries each precision up to thousands of bits before it says `unbounded`.
            if name == "qsopt" && !tool.options.is_empty() && allowed[0] == Unbounded {
                continue;
            }
            let status = answer(run(&tool, &input)).status;
            assert!(
                allowed.contains(&status),
                "{name} {:?}: {status:?}\n{input}",
                tool.options
            );
        }
        if !tool.wants_plain_objective() {
            let input = program(["1", "2", "-0.1"], 7, 10)
                .replace("ROWS", "OBJSENSE\n    MAX\nROWS")
                .replace("RHS\n", "RHS\n rhs obj -10\n");
            assert_optimum(
                &tool,
                &answer(run(&tool, &input)),
                "40/3",
                ["1/3", "0", "1/10"],
            );
        }
    }
}

#[test]
fn glpk_is_read() {
    try_out("glpk");
}

#[test]
fn clp_is_read() {
    try_out("clp");
}

#[test]
fn lp_solve_is_read() {
    try_out("lp_solve");
}

#[test]
fn qsopt_is_read() {
    try_out("qsopt");
}

#[test]
#[ignore = "needs soplex, which Debian lacks"]
fn soplex_is_read() {
    try_out("soplex");
    try_out("soplex-exact");
}

#[test]
#[ignore = "needs highs, which Debian lacks"]
fn highs_is_read() {
    try_out("highs-cli");
}

/// A sample has the output, the solution file and the dual file, with `====` between them.
fn stored(name: &str, sample: &str) -> (Tool, LpAnswer) {
    let text = format!(
        "[tool.{name}]\nextends = '{name}'\ncommand = 'sh {{solution}} {{dual}}'\nversion = 'sh'"
    );
    let (catalog, folder) = catalog(&text).unwrap();
    let (tool, written) = (
        catalog.find(name).unwrap(),
        Written::cleared(folder.path()).unwrap(),
    );
    let parts = Vec::from_iter(sample.split("====\n"));
    for (file, text) in ["solution.sol", "dual.sol"].iter().zip(&parts[1..]) {
        fs::write(written.path(file), text).unwrap();
    }
    let finished = finish(End::Exited(0), [parts[0].as_bytes(), b""], &written);
    let answer = answer(tool.command().unwrap().result_of(
        crate::tool::Asked::Other(None),
        &finished,
        &written,
    ));
    (tool, answer)
}

#[test]
fn stored_answers_of_soplex_and_highs_are_read() {
    for (name, sample) in [
        ("soplex", include_str!("samples/soplex-optimal.txt")),
        (
            "soplex-exact",
            include_str!("samples/soplex-exact-optimal.txt"),
        ),
        ("highs-cli", include_str!("samples/highs-optimal.txt")),
    ] {
        let (tool, answer) = stored(name, sample);
        assert_optimum(&tool, &answer, "-10/3", ["-1/3", "0", "-1/10"]);
    }
    let (_, infeasible) = stored(
        "soplex-exact",
        include_str!("samples/soplex-exact-infeasible.txt"),
    );
    assert!(infeasible.farkas.is_some_and(|it| !it.is_empty()));
    let (_, unbounded) = stored(
        "soplex-exact",
        include_str!("samples/soplex-exact-unbounded.txt"),
    );
    assert!(holds(&unbounded.ray, COLUMNS, ["0", "10/19", "10/19"]));
    let (_, unbounded) = stored("highs-cli", include_str!("samples/highs-unbounded.txt"));
    assert_eq!(unbounded, LpAnswer::of(LpStatus::Unbounded));
}

#[test]
fn a_file_that_a_solver_refuses_is_no_crash() {
    let crossed =
        program(COSTS, 7, 10).replace("ENDATA", " LO bounds c2 3\n UP bounds c2 2\nENDATA");
    for name in ["glpk", "clp", "lp_solve", "qsopt"] {
        let result = run(&Catalog::default().find(name).unwrap(), &crossed);
        assert_ne!(result.status, Status::Crash, "{name}: {}", result.log);
    }
}
