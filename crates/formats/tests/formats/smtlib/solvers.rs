//! Other solvers must give a script and its written queries the same verdicts.

use std::process::Command;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{assert_keeps_its_shape, script, written};
use crate::with_file;

pub const SOLVERS: [&str; 3] = ["z3", "cvc5", "yices-smt2"];

/// All that a solver prints.
pub fn answers(solver: &str, text: &str) -> String {
    let output = with_file("a.smt2", text, |path| {
        Command::new(solver).arg(path).output()
    });
    let output = output.unwrap_or_else(|error| panic!("install {solver}: {error}"));
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

/// There are so few names that they hide one another all the time.
const NAMES: [&str; 3] = ["a", "b", "|c|"];

/// Draws scripts whose verdicts depend on what each name stands for.
struct Author {
    rng: ChaCha8Rng,
    /// The constants, and the functions of two arguments, with the level of each.
    globals: Vec<(String, bool, usize)>,
    level: usize,
}

impl Author {
    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words.choose(&mut self.rng).unwrap()
    }

    fn real(&mut self, depth: usize) -> String {
        let (global, is_function, _) = self.globals.choose(&mut self.rng).unwrap().clone();
        if depth == 0 {
            return match self.rng.random_range(0..6) {
                0 => self.pick(&["1", "0.5", "(- 2)", "(/ 1 3)"]).into(),
                1 if !is_function => global,
                _ => self.pick(&NAMES).into(),
            };
        }
        let (one, other) = (self.real(depth - 1), self.real(depth - 1));
        match self.rng.random_range(0..7) {
            0..3 if is_function => format!("({global} {one} {other})"),
            0 | 1 => format!("({} {one} (* 2 {other}))", self.pick(&["+", "-"])),
            2 => format!("(ite {} {one} {other})", self.boolean(depth - 1)),
            3 => format!("(let (({} {one})) {other})", self.pick(&NAMES)),
            _ => {
                let first = self.rng.random_range(0..3);
                let (left, right) = (NAMES[first], NAMES[(first + 1) % 3]);
                format!(
                    "(let (({left} {one}) ({right} {other})) {})",
                    self.real(depth - 1)
                )
            }
        }
    }

    fn boolean(&mut self, depth: usize) -> String {
        let count = self.rng.random_range(2..4);
        let (op, arguments) = match depth > 0 && self.rng.random_bool(0.3) {
            true => (
                &["=>", "xor", "=", "or"],
                Vec::from_iter((0..count).map(|_| self.boolean(depth - 1))),
            ),
            false => (
                &["<", ">=", "<=", "distinct"],
                Vec::from_iter((0..count).map(|_| self.real(depth))),
            ),
        };
        format!("({} {})", self.pick(op), arguments.join(" "))
    }

    fn command(&mut self) -> String {
        // A name that `pop` has freed is taken again.
        let name = format!("g{}", self.globals.len());
        let (body, kind) = (self.real(2), self.rng.random_range(0..8));
        if kind < 3 {
            let text = match kind {
                0 => format!("(define-fun {name} () Real {body})"),
                1 => format!("(assert (< (! (+ a {}) :named {name}) 100))", self.real(0)),
                _ => format!(
                    "(define-fun {name} (({} Real) (c Real)) Real {body})",
                    self.pick(&["a", "b"])
                ),
            };
            self.globals.push((name, kind == 2, self.level));
            return text;
        }
        match kind {
            3 => {
                let count = self.rng.random_range(0..3);
                self.level += count;
                format!("(push {count}) (assert (or (> a 0) {}))", self.boolean(1))
            }
            4 => {
                let count = self.rng.random_range(0..=self.level);
                self.level -= count;
                self.globals.retain(|it| it.2 <= self.level);
                format!("(pop {count})")
            }
            _ => format!("(push 1) (assert {}) (check-sat) (pop 1)", self.boolean(2)),
        }
    }
}

fn random_script(seed: u64) -> String {
    let mut author = Author {
        rng: ChaCha8Rng::seed_from_u64(seed),
        globals: vec![("a".into(), false, 0)],
        level: 0,
    };
    let head =
        "(set-logic QF_LRA) (declare-const a Real) (declare-const b Real) (declare-const c Real)
        (assert (and (= a 3) (= b (- 5)) (= c 0.75)))\n";
    let commands = Vec::from_iter((0..30).map(|_| author.command()));
    format!("{head}{}\n(check-sat)\n", commands.join("\n"))
}

#[test]
fn z3_reads_scopes_as_we_do() {
    let mut verdicts = String::new();
    for seed in 0..12 {
        let text = random_script(seed);
        let (script, expected) = (script(&text), answers("z3", &text));
        let queries = Vec::from_iter((0..script.query_count()).map(|index| {
            assert_keeps_its_shape(&script, index);
            written(&script, index)
        }));
        let found = String::from_iter(queries.iter().map(|query| answers("yices-smt2", query)));
        assert_eq!(found, expected, "{text}");
        for solver in ["z3", "cvc5"] {
            assert_eq!(
                answers(solver, &queries[0]).lines().next(),
                expected.lines().next()
            );
        }
        verdicts += &expected;
    }
    for verdict in ["sat", "unsat"] {
        assert!(verdicts.lines().filter(|&line| line == verdict).count() > 30);
    }
}
