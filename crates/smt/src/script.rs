//! The script under construction: its symbols, assertions and comments.

use crate::term::{Linear, Prop};

/// Every symbol is a prefix and a serial number, so no name of the user's ever becomes one.
#[derive(Default)]
pub struct Script {
    body: String,
    serial: usize,
}

impl Script {
    /// A name that has not been used yet.
    pub fn fresh(&mut self, prefix: &str) -> String {
        self.serial += 1;
        format!("{prefix}{}", self.serial)
    }

    pub fn boolean(&mut self, prefix: &str) -> Prop {
        let name = self.fresh(prefix);
        self.line(&format!("(declare-fun {name} () Bool)"));
        Prop::Text(name.into())
    }

    /// Declares a real. Its name starts with one from [`Self::fresh`].
    pub fn real(&mut self, name: String) -> Linear {
        self.line(&format!("(declare-fun {name} () Real)"));
        Linear::symbol(name)
    }

    /// Declares a vector of reals that are at least 0.
    pub fn non_negative(&mut self, prefix: &str, length: usize) -> Vec<Linear> {
        let name = self.fresh(prefix);
        let entry = |index| {
            let entry = self.real(format!("{name}_{index}"));
            self.assert(Linear::ZERO.at_most(&entry));
            entry
        };
        (0..length).map(entry).collect()
    }

    /// One guard for each of `count` alternatives. Under `guard`, at least one of them holds.
    pub fn choice(&mut self, guard: &Prop, count: usize) -> Vec<Prop> {
        if count == 1 {
            return vec![guard.clone()];
        }
        let chosen: Vec<Prop> = (0..count).map(|_| self.boolean("choice")).collect();
        self.require(guard, Prop::any(chosen.clone()));
        chosen
    }

    pub fn assert(&mut self, fact: Prop) {
        if fact != Prop::True {
            self.line(&format!("(assert {fact})"));
        }
    }

    /// Asserts that `guard` implies `fact`.
    pub fn require(&mut self, guard: &Prop, fact: Prop) {
        self.assert(guard.implies(fact));
    }

    /// Writes printable ASCII only, since solvers differ on what ends a line.
    pub fn comment(&mut self, text: &str) {
        self.line(&format!("; {}", text.escape_default()));
    }

    fn line(&mut self, line: &str) {
        self.body.push_str(line);
        self.body.push('\n');
    }

    pub fn finish(self, preamble: &[String]) -> String {
        let mut whole = Self::default();
        preamble.iter().for_each(|line| whole.comment(line));
        whole.line("(set-logic QF_LRA)");
        whole.body + &self.body + "(check-sat)\n(exit)\n"
    }
}
