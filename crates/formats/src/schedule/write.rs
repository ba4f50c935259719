//! Writing a schedule.

use std::borrow::Cow;

use modecheck_model::plant::free_vars;
use modecheck_model::print::{show_decimal, show_mode, show_name};
use modecheck_model::schedule::{Ending, JointSchedule, Step};
use modecheck_model::{Model, Rational};

use super::Version;
use crate::decimal::decimal_if_long;
use crate::names::show_name_avoiding;

/// Deeper blocks are indented no further, which keeps the text linear in the schedule.
const MAX_INDENT: usize = 32;
/// A line is broken at the first comma past this many bytes.
const WIDTH: usize = 80;

/// A decimal of up to this many characters reads better than any fraction.
const SHORT_DECIMAL: usize = 16;

fn is_keyword(word: &str) -> bool {
    ["schedule", "repeat", "loop", "continues", "for"].contains(&word)
}

fn quote_keyword(shown: Cow<'_, str>) -> Cow<'_, str> {
    match is_keyword(&shown) {
        true => format!("\"{shown}\"").into(),
        false => shown,
    }
}

pub(super) struct Writer<'a> {
    model: &'a Model,
    schedule: &'a JointSchedule,
    version: Version,
    has_decimals: bool,
    text: String,
    line_start: usize,
    depth: usize,
    /// The decimal of the long fraction on this line.
    comment: Option<String>,
}

impl<'a> Writer<'a> {
    pub fn new(model: &'a Model, schedule: &'a JointSchedule, version: Version) -> Self {
        Self {
            model,
            schedule,
            version,
            has_decimals: false,
            text: String::new(),
            line_start: 0,
            depth: 0,
            comment: None,
        }
    }

    /// Writes a number as a decimal, if that is exact and short or no longer than the fraction.
    pub fn with_decimals(self) -> Self {
        Self {
            has_decimals: true,
            ..self
        }
    }

    pub fn finish(mut self) -> String {
        self.line(&format!("schedule {}", self.version as u8));
        if self.version == Version::Joint {
            self.start();
        }
        self.steps(&self.schedule.steps.prefix);
        match &self.schedule.steps.ending {
            Ending::Continues => self.line("continues"),
            Ending::Loop(steps) => self.block("loop", steps),
        }
        self.text
    }

    fn start(&mut self) {
        let (model, start, free) = (self.model, &self.schedule.start, free_vars(self.model));
        let is_picked = |&var: &usize| {
            free.binary_search(&var).is_ok() || start.get(var) != model.start.get(var)
        };
        let picked = Vec::from_iter((0..model.vars.len()).filter(is_picked));
        for (index, &var) in picked.iter().enumerate() {
            match index {
                0 => self.put("start "),
                _ => self.comma(),
            }
            self.put(&quote_keyword(show_name(&model.vars[var])));
            self.put(" = ");
            self.number(start.get(var));
        }
        if !picked.is_empty() {
            self.end_line();
        }
    }

    fn steps(&mut self, steps: &[Step]) {
        let mut above = None;
        for step in steps {
            match step {
                Step::Run(joint, duration) => {
                    let joint = &self.schedule.modes[*joint][..];
                    self.modes(joint, above.replace(joint));
                    self.put(" for ");
                    self.number(duration);
                    self.end_line();
                }
                Step::Repeat(count, body) => {
                    self.block(&format!("repeat {count}"), body);
                    above = None;
                }
            }
        }
    }

    fn block(&mut self, head: &str, steps: &[Step]) {
        self.line(&format!("{head} {{"));
        self.depth += 1;
        self.steps(steps);
        self.depth -= 1;
        self.line("}");
    }

    /// The modes that differ from the step above, or all if none does.
    fn modes(&mut self, joint: &[usize], above: Option<&[usize]>) {
        let above = above.filter(|&above| above != joint).unwrap_or_default();
        let changed = (0..joint.len()).filter(|&part| above.get(part) != Some(&joint[part]));
        let model = self.model;
        for (index, mode) in changed.map(|part| joint[part]).enumerate() {
            if index > 0 {
                self.comma();
            }
            self.put(&match self.version {
                Version::Plain => show_name_avoiding(&model.modes[mode].name, is_keyword),
                Version::Joint => quote_keyword(show_mode(model, mode)),
            });
        }
    }

    fn number(&mut self, number: &Rational) {
        let (fraction, decimal) = (
            number.to_string(),
            self.has_decimals.then(|| show_decimal(number)),
        );
        match decimal
            .flatten()
            .filter(|it| it.len() <= fraction.len().max(SHORT_DECIMAL))
        {
            Some(decimal) => self.put(&decimal),
            None => {
                self.put(&fraction);
                self.comment = decimal_if_long(number);
            }
        }
    }

    fn comma(&mut self) {
        self.put(",");
        if self.comment.is_some() || self.text.len() - self.line_start > WIDTH {
            self.end_line();
            self.put("    ");
        } else {
            self.put(" ");
        }
    }

    fn put(&mut self, text: &str) {
        if self.text.len() == self.line_start {
            let indent = std::iter::repeat_n("  ", self.depth.min(MAX_INDENT));
            self.text.extend(indent);
        }
        self.text.push_str(text);
    }

    fn line(&mut self, text: &str) {
        self.put(text);
        self.end_line();
    }

    fn end_line(&mut self) {
        if let Some(comment) = self.comment.take() {
            self.text.extend(["  # ", &comment]);
        }
        self.text.push('\n');
        self.line_start = self.text.len();
    }
}
