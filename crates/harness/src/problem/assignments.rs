//! Values for the constants of a model, as `--set` and a suite's `set` give them.

use std::collections::BTreeMap;

/// The text of each constant's value, by its name.
pub type Assignments = BTreeMap<String, String>;

/// Reads `n=30`, or several as in `n=30, gain=[1, 2]`.
pub fn parse_assignments(text: &str) -> Result<Assignments, &'static str> {
    let mut depth = 0_usize;
    let parts = text.split(|c| {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == ',' && depth == 0
    });
    let assignment = |part: &str| {
        let (name, value) = part.split_once('=')?;
        let (name, value) = (name.trim().trim_matches('"'), value.trim());
        (!name.is_empty() && !value.is_empty()).then(|| (name.into(), value.into()))
    };
    let assignments = parts.map(assignment).collect::<Option<_>>();
    assignments.ok_or("write NAME=VALUE, as in n=30, d=0.5 or 'gain=[1, 2]'")
}
