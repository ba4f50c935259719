//! The limits and guards that a conflict rests on.

use std::fmt;

use modecheck_budget::Budget;
use modecheck_model::print::{show_limit, show_mode, show_name};
use modecheck_model::{Formula, Model, Verdict};

use super::show::DOUBT;
use crate::decide::decide_within;
use crate::{DecideError, Options, Outcome, share_of_time};

/// Each is tried without, so with more than this many they are all in doubt, and are only counted.
const MAX_RESTRICTIONS: usize = 64;

/// Each as it is written, and whether it is proved to be needed.
pub(super) struct Restrictions(Vec<(String, bool)>);

impl Restrictions {
    /// Drops each limit and each guard without which the formula stays `unsat`.
    pub fn of(
        model: &Model,
        formula: &Formula,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self, DecideError> {
        let guarded = (0..model.modes.len()).filter(|&it| model.modes[it].guard.is_some());
        let (guarded, mut kept) = (Vec::from_iter(guarded), Vec::new());
        let count = model.limits.len() + guarded.len();
        if count == 0 || count > MAX_RESTRICTIONS {
            kept.extend(
                (count > 0).then(|| (format!("any of its {count} limits and guards"), false)),
            );
            return Ok(Self(kept));
        }
        let (mut fewest, mut dropped) = (model.clone(), 0);
        for index in 0..count {
            let mut fewer = fewest.clone();
            let written = match index.checked_sub(model.limits.len()).map(|it| guarded[it]) {
                None => format!(
                    "limit {}",
                    show_limit(model, &fewer.limits.remove(index - dropped))
                ),
                Some(mode) => {
                    let zone = fewer.modes[mode]
                        .guard
                        .take()
                        .map(|it| show_name(&model.zones[it].name));
                    format!(
                        "mode {} in {}",
                        show_mode(model, mode),
                        zone.unwrap_or_default()
                    )
                }
            };
            let time = budget.left().map(|it| share_of_time(&fewer, formula, it));
            match decide_within(&fewer, formula, options, &budget.within(time), None)?.outcome {
                Outcome::Decided(Verdict::Unsat) => (fewest, dropped) = (fewer, dropped + 1),
                outcome => kept.push((written, outcome == Outcome::Decided(Verdict::Sat))),
            }
        }
        Ok(Self(kept))
    }
}

impl fmt::Display for Restrictions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.0.is_empty() {
            writeln!(f, "  it rests on:")?;
        }
        for (written, is_needed) in &self.0 {
            writeln!(f, "    {written}{}", if *is_needed { "" } else { DOUBT })?;
        }
        Ok(())
    }
}
