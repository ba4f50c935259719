//! What a floating-point solver is blamed for.

use std::collections::BTreeMap;

use modecheck::Rational;
use serde_json::Value;

use crate::support::{Sandbox, project};

const INF: f64 = f64::INFINITY;

/// An `lp.mps`, read without modecheck's reader. It minimises.
#[derive(Default)]
struct Lp {
    /// The cost, the lower bound and the upper bound of each.
    columns: Vec<(f64, f64, f64)>,
    rows: Vec<Row>,
}

struct Row {
    terms: Vec<(usize, f64)>,
    lower: f64,
    upper: f64,
}

/// A number of the file, which must be exactly a double.
fn double(word: &str) -> f64 {
    let double = word.parse().unwrap();
    assert_eq!(Rational::from_f64(double), word.parse().ok(), "{word}");
    double
}

impl Lp {
    fn read(text: &str) -> Self {
        let (mut lp, mut section, mut kinds) = (Self::default(), "", BTreeMap::new());
        let index = |name: &str| name[1..].parse::<usize>().unwrap() - 1;
        for line in text.lines() {
            match (section, &Vec::from_iter(line.split_whitespace())[..]) {
                (_, [name, ..]) if !line.starts_with(' ') => section = name,
                ("ROWS", ["N", "obj"]) => {}
                ("ROWS", &[kind, name]) => {
                    kinds.insert(name, kind);
                    let (terms, lower, upper) = (Vec::new(), -INF, INF);
                    lp.rows.push(Row {
                        terms,
                        lower,
                        upper,
                    });
                }
                ("COLUMNS", [_, "obj", cost]) => lp.columns.push((double(cost), 0.0, INF)),
                ("COLUMNS", [column, row, factor]) => {
                    lp.rows[index(row)]
                        .terms
                        .push((index(column), double(factor)));
                }
                ("RHS", [_, name, side]) => {
                    let row = &mut lp.rows[index(name)];
                    row.lower = if kinds[name] == "L" {
                        -INF
                    } else {
                        double(side)
                    };
                    row.upper = if kinds[name] == "G" {
                        INF
                    } else {
                        double(side)
                    };
                }
                ("RANGES", [_, name, range]) => {
                    let (row, range) = (&mut lp.rows[index(name)], range.parse::<f64>().unwrap());
                    match kinds[name] {
                        "G" => row.upper = row.lower + range,
                        _ => row.lower = row.upper - range,
                    }
                }
                ("BOUNDS", ["LO", _, name, end]) => lp.columns[index(name)].1 = double(end),
                ("BOUNDS", ["UP", _, name, end]) => lp.columns[index(name)].2 = double(end),
                ("BOUNDS", ["MI" | "FR", _, name]) => lp.columns[index(name)].1 = -INF,
                _ => panic!("{line}"),
            }
        }
        lp
    }

    /// Whether this point of `lp.json` is moderate, and meets every row and bound exactly.
    fn is_solved_by(&self, point: &Value) -> bool {
        let entry = |column: usize| point[format!("c{}", column + 1)].as_str().unwrap_or("0");
        let value = |column| entry(column).parse::<Rational>().unwrap();
        let within = |value: Rational, lower, upper| {
            Rational::from_f64(lower).is_none_or(|lower| lower <= value)
                && Rational::from_f64(upper).is_none_or(|upper| value <= upper)
        };
        let term =
            |&(column, factor): &(usize, f64)| Rational::from_f64(factor).unwrap() * value(column);
        let mut columns = self.columns.iter().enumerate();
        columns.all(|(c, &(_, lower, upper))| within(value(c), lower.max(-1e9), upper.min(1e9)))
            && (self.rows.iter())
                .all(|row| within(row.terms.iter().map(term).sum(), row.lower, row.upper))
    }
}

/// The LP as a problem of minilp or of microlp, and its variables.
macro_rules! load {
    ($solver:ident, $lp:expr) => {{
        let mut problem = $solver::Problem::new($solver::OptimizationDirection::Minimize);
        let add = |&(cost, lower, upper): &(f64, f64, f64)| problem.add_var(cost, (lower, upper));
        let vars = Vec::from_iter($lp.columns.iter().map(add));
        for row in &$lp.rows {
            let (sense, side) = match (row.lower, row.upper) {
                (lower, INF) => ($solver::ComparisonOp::Ge, lower),
                (lower, upper) if lower == upper => ($solver::ComparisonOp::Eq, upper),
                (_, upper) => ($solver::ComparisonOp::Le, upper),
            };
            let terms = Vec::from_iter(row.terms.iter().map(|&(c, factor)| (vars[c], factor)));
            problem.add_constraint(terms, sense, side);
        }
        (problem, vars)
    }};
}

/// What `shrink` writes of a regression.
struct Finding {
    lp: Lp,
    json: Value,
    report: String,
}

fn finding(name: &str) -> Finding {
    let (sandbox, model) = (
        Sandbox::new(),
        project(&format!("corpora/regressions/{name}.mms")),
    );
    let (solver, _) = name.split_once('-').unwrap();
    sandbox
        .run(&format!("shrink {model} --backend {solver} --out f"))
        .exits(0);
    Finding {
        lp: Lp::read(&sandbox.read("f/lp.mps")),
        json: serde_json::from_str(&sandbox.read("f/lp.json")).unwrap(),
        report: sandbox.read("f/README.md"),
    }
}

/// The LP of a regression whose solver is rightly blamed for missing a solution.
fn missed_solution(name: &str) -> Lp {
    let Finding { lp, json, report } = finding(name);
    assert_eq!([&json["claim"], &json["class"]], ["infeasible", "bug"]);
    assert_eq!(json["reproduced"], true);
    assert!(report.contains("from cold"), "{report}");
    assert!(lp.is_solved_by(&json["truth"]["point"]) && lp.is_solved_by(&json["missed_point"]));
    lp
}

#[test]
fn minilp_misses_a_solution_of_the_file_too() {
    for name in ["minilp-missed-point", "minilp-large-coefficient"] {
        let lp = missed_solution(name);
        let (problem, _) = load!(minilp, lp);
        assert_eq!(problem.solve().err(), Some(minilp::Error::Infeasible));
    }
}

#[cfg(feature = "highs")]
#[test]
fn the_presolve_of_highs_misses_a_solution_of_the_file_too() {
    use highs::HighsModelStatus::{Infeasible, Optimal};

    let lp = missed_solution("highs-small-row");
    for (presolve, status) in [("choose", Infeasible), ("off", Optimal)] {
        let mut problem = highs::RowProblem::default();
        let add = |&(cost, lower, upper): &(f64, f64, f64)| problem.add_column(cost, lower..=upper);
        let columns = Vec::from_iter(lp.columns.iter().map(add));
        for row in &lp.rows {
            let terms = row.terms.iter().map(|&(c, factor)| (columns[c], factor));
            problem.add_row(row.lower..=row.upper, terms);
        }
        let mut model = problem.optimise(highs::Sense::Minimise);
        model.set_option("presolve", presolve);
        assert_eq!(model.solve().status(), status);
    }
}

#[test]
fn minilp_gives_the_same_false_solution_of_the_file() {
    let Finding { lp, json, .. } = finding("minilp-false-solution");
    assert_eq!([&json["claim"], &json["class"]], ["feasible", "bug"]);
    let (problem, vars) = load!(minilp, lp);
    let solution = problem.solve().unwrap();
    let excess = |row: &Row| {
        let sum: f64 = row.terms.iter().map(|&(c, a)| a * solution[vars[c]]).sum();
        (row.lower - sum).max(sum - row.upper)
    };
    let violation = lp.rows.iter().map(excess).fold(0.0, f64::max);
    let reported = json["violation"].as_f64().unwrap();
    assert!(violation > 1.0 && (violation / reported - 1.0).abs() < 1e-6);
}

#[test]
fn the_huge_point_of_microlp_keeps_its_contract() {
    let Finding { lp, json, report } = finding("microlp-huge-point");
    assert_eq!([&json["claim"], &json["class"]], ["feasible", "rounding"]);
    assert!(!report.contains("beyond its tolerance"), "{report}");

    let (problem, vars) = load!(microlp, lp);
    let outcome = problem.solve().unwrap();
    let point = Vec::from_iter(
        vars.iter()
            .map(|&v| outcome.solution().unwrap().var_value(v)),
    );
    assert!(point.iter().any(|value| value.abs() > 1e15), "{point:?}");
    for row in &lp.rows {
        let terms = row.terms.iter().map(|&(c, factor)| factor * point[c]);
        let allowed = (1e-14 * terms.clone().map(f64::abs).sum::<f64>()).max(1e-7);
        assert!((row.lower - allowed..=row.upper + allowed).contains(&terms.sum::<f64>()));
    }
}

#[test]
fn a_solver_that_is_right_for_its_doubles_is_cleared() {
    let Finding { json, report, .. } = finding("minilp-long-numbers");
    assert_eq!(
        [&json["class"], &json["truth"]["status"]],
        ["rounding", "feasible"]
    );
    assert_eq!(json["refuted"], false);
    assert!(report.contains("not at fault"), "{report}");
}
