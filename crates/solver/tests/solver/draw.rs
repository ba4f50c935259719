//! Small random systems in text, and Z3's verdict on them.

use std::io::Write;
use std::process::{Command, Stdio};

use modecheck_model::{Formula, Model, Verdict};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// How many random instances a test draws. `MODECHECK_CASES=500` asks for more.
pub fn cases() -> u64 {
    std::env::var("MODECHECK_CASES").map_or(60, |text| text.parse().unwrap())
}

pub struct Draw(TestRng);

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self(TestRng::from_seed(
            RngAlgorithm::ChaCha,
            &seed.to_le_bytes().repeat(4),
        ))
    }

    pub fn between(&mut self, least: i64, most: i64) -> i64 {
        least + i64::from(self.0.next_u32()) % (most - least + 1)
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.between(1, items.len() as i64) as usize - 1]
    }

    /// Modes in the plane with a `cost` and a clock `t`, a zone `safe` around the start and often
    /// touching it, and zones `a`, `b` and `c` nearby.
    pub fn system(&mut self) -> String {
        let mut text = format!("vars x, y, cost, t\nstart cost = {}\n", self.between(0, 2));
        for mode in 0..self.between(3, 5) {
            let [x, y, cost] =
                [(-2, 2), (-2, 2), (-1, 6)].map(|(least, most)| self.between(least, most));
            text += &format!("mode m{mode}: x' = {x}, y' = {y}, cost' = {cost}, t' = 1\n");
        }
        let [left, below] = [(); 2].map(|()| self.pick(&[0, -2, -3, -4]));
        let top = self.pick(&["", ", x <= 4", ", x <= 4, y <= 3", ", x + y <= 4"]);
        text += &format!("zone safe: x >= {left}, y >= {below}{top}\n");
        for name in ["a", "b", "c"] {
            let [x, y, side] =
                [(-2, 3), (-2, 2), (0, 3)].map(|(least, most)| self.between(least, most));
            let rows = match self.between(0, 4) {
                0 => format!("x >= {x}"),
                1 => format!("y <= {y}"),
                2 => format!("x - y = {x}"),
                _ => format!("{x} <= x <= {x} + {side}, {y} <= y <= {y} + 2"),
            };
            text += &format!("zone {name}: {rows}\n");
        }
        text
    }
}

/// Z3's verdict on the export, if there is an export.
pub fn z3(model: &Model, formula: &Formula) -> Option<Verdict> {
    let script = modecheck_smt::export(model, formula, None).ok()?.text;
    let mut z3 = Command::new("z3");
    let z3 = z3
        .arg("-in")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn();
    let mut z3 = z3.expect("these tests need `z3` on PATH");
    z3.stdin
        .take()
        .unwrap()
        .write_all(script.as_bytes())
        .unwrap();
    match String::from_utf8(z3.wait_with_output().unwrap().stdout)
        .unwrap()
        .trim()
    {
        "sat" => Some(Verdict::Sat),
        "unsat" => Some(Verdict::Unsat),
        other => panic!("z3 said {other}"),
    }
}
