//! The family of scripts and their mutation, against Z3.

use std::collections::HashSet;
use std::io::Write;
use std::process::{Command, Stdio};

use modecheck_formats::smtlib::{WriteOptions, parse_script, write_query};
use modecheck_generators::{Conjunction, GenerateError, family, generate, mutate_script, params};
use modecheck_model::script::{Assertion, Term};

pub const SHAPES: [&str; 6] = [
    "terms",
    "ite",
    "clauses",
    "disjunctions",
    "jobs",
    "diamonds",
];

pub fn small(seed: u64, shape: &str) -> Conjunction {
    let family = family("script").unwrap();
    let mut params = family.small_params(seed);
    params.retain(|(key, _)| key != "shape");
    params.push(("shape".into(), shape.into()));
    family.script(seed, &params).unwrap().unwrap()
}

/// Its content, so that the writer's layout is free to change.
pub fn spelt_out(script: &Conjunction) -> String {
    let term = |term| match script.terms.get(term) {
        Term::Bool(value) => format!("{value};"),
        Term::Number(value) => format!("{value};"),
        Term::Constant(id) => format!("{};", script.terms.constants()[id].name),
        Term::Apply(op, arguments) => format!("{}{arguments:?};", op.symbol()),
    };
    let terms = String::from_iter(script.subterms().into_iter().map(term));
    let expect = script.expect.map(|it| it.to_string()).unwrap_or_default();
    format!(
        "{}{terms}{:?}{expect}",
        script.logic.symbol(),
        script.assertions
    )
}

fn text(script: &Conjunction) -> String {
    let assertions = Vec::from_iter(script.assertions.iter().map(|&it| Assertion::from(it)));
    write_query(
        &script.terms,
        script.logic,
        &assertions,
        &WriteOptions::default(),
    )
}

/// Every line that Z3 prints on these scripts, errors too.
pub fn z3(scripts: &[Conjunction]) -> Vec<String> {
    let mut command = Command::new("z3");
    command
        .arg("-in")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().expect("z3 is installed");
    let input = String::from_iter(scripts.iter().map(|it| text(it) + "(reset)\n"));
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    output.lines().map(String::from).collect()
}

#[test]
fn planted_answers_are_right_and_the_logic_is_the_one_asked_for() {
    for shape in SHAPES {
        let scripts = Vec::from_iter((0..40).map(|seed| small(seed, shape)));
        let verdicts = z3(&scripts);
        assert_eq!(
            HashSet::from_iter(&verdicts),
            HashSet::from([&"sat".into(), &"unsat".into()])
        );
        for (script, verdict) in scripts.iter().zip(verdicts) {
            let text = text(script);
            assert!(
                script.expect.is_none_or(|it| it.to_string() == verdict),
                "{text}"
            );
            assert_eq!(parse_script(&text).unwrap().logic, script.logic, "{text}");
        }
    }
}

#[test]
fn every_operator_occurs_with_more_than_two_arguments() {
    let mut wide = HashSet::new();
    for script in (0..300).map(|seed| small(seed, "terms")) {
        for term in script.subterms() {
            if let Term::Apply(op, [_, _, _, ..]) = script.terms.get(term) {
                wide.insert(op.symbol());
            }
        }
    }
    // All but `not`.
    assert_eq!(wide.len(), 15, "{wide:?}");
}

#[test]
fn mutants_differ_and_are_scripts_that_a_solver_takes() {
    let parent = |seed: u64| small(seed % 12, SHAPES[seed as usize % 4]);
    let mutant = |seed| mutate_script(&parent(seed), &parent(seed / 12), seed);
    let mutants = Vec::from_iter((0..200).map(mutant));
    let different = HashSet::<_>::from_iter(mutants.iter().map(text));
    assert!(different.len() > 170, "{}", different.len());
    assert!(different.iter().all(|it| parse_script(it).is_ok()));
    let verdicts = z3(&mutants);
    let count = |word| verdicts.iter().filter(|it| *it == word).count();
    assert_eq!((count("sat") + count("unsat"), verdicts.len()), (200, 200));
    assert!(count("unsat") > 10 && count("sat") > 10);
    assert_eq!(text(&mutant(7)), text(&mutants[7]));
}

#[test]
fn a_script_with_no_assertion_has_mutants_too() {
    let empty = Conjunction::default();
    for seed in 0..50 {
        parse_script(&text(&mutate_script(&empty, &small(1, "terms"), seed))).unwrap();
        parse_script(&text(&mutate_script(&small(1, "terms"), &empty, seed))).unwrap();
    }
}

#[test]
fn the_least_size_is_an_instance_and_a_script_is_no_model() {
    for (seed, shape) in (0..60).zip(SHAPES.into_iter().cycle()) {
        let params = params(&format!("size=2 shape={shape}"));
        let script = family("script").unwrap().script(seed, &params);
        assert!(!script.unwrap().unwrap().assertions.is_empty());
    }
    assert_eq!(generate("script", 1, &[]), Err(GenerateError::NoModel));
}
