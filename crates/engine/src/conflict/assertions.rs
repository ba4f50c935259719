//! A script's conflict: an irreducible set of its assertions that is `unsat`.

use std::fmt;
use std::time::{Duration, Instant};

use modecheck_budget::Budget;
use modecheck_model::Verdict;
use modecheck_model::script::{Assertion, TermId, Terms};

use super::OnProgress;
use super::halving::{MORE_PATIENCE, Thinning, first_patience};
use super::parts::Fate;
use super::show::{DOUBT, MOST_DOUBTS, TIME_RAN_OUT, write_doubts};
use crate::script::solve_script;
use crate::{DecideError, Options, Outcome};

/// Puts an assertion into words, on one line.
pub type ShowAssertion<'a> = &'a dyn Fn(&Assertion) -> String;

/// Decides the query, and if it is `unsat` looks for its conflict, all within the budget.
pub fn find_in_script(
    terms: &Terms,
    assertions: &[Assertion],
    show: ShowAssertion,
    budget: &Budget,
    on_progress: OnProgress,
) -> Result<(Outcome, Option<String>), DecideError> {
    let started = Instant::now();
    let mut core = Core {
        terms,
        assertions,
        fates: vec![Fate::Open; assertions.len()],
        show,
        budget,
        on_progress,
        patience: None,
        timed_out: false,
    };
    let outcome = core.decide()?;
    if outcome != Outcome::Decided(Verdict::Unsat) {
        return Ok((outcome, None));
    }
    log::info!("the verdict is unsat; looking for a minimal conflict");
    let mut patience = first_patience(budget, started.elapsed());
    loop {
        core.patience = Some(patience);
        core.timed_out = false;
        core.thin(&core.with(Fate::Open), false)?;
        if budget.is_spent() || !core.timed_out {
            return Ok((outcome, Some(core.to_string())));
        }
        patience = patience.saturating_mul(MORE_PATIENCE);
    }
}

struct Core<'a> {
    terms: &'a Terms,
    assertions: &'a [Assertion],
    fates: Vec<Fate>,
    show: ShowAssertion<'a>,
    budget: &'a Budget,
    on_progress: OnProgress<'a>,
    /// The time for one question.
    patience: Option<Duration>,
    /// Whether a question of this round ran out of time.
    timed_out: bool,
}

impl Core<'_> {
    fn with(&self, fate: Fate) -> Vec<usize> {
        (0..self.fates.len())
            .filter(|&at| self.fates[at] == fate)
            .collect()
    }

    fn kept(&self) -> impl Iterator<Item = (&Assertion, Fate)> {
        let all = self.assertions.iter().zip(self.fates.iter().copied());
        all.filter(|&(_, fate)| fate != Fate::Dropped)
    }

    fn decide(&self) -> Result<Outcome, DecideError> {
        let options = Options {
            certificate: false,
            timeout: self.budget.within(self.patience).left(),
            ..Options::default()
        };
        let roots: Vec<TermId> = self.kept().map(|(it, _)| it.term).collect();
        Ok(solve_script(self.terms, &roots, &options)?.outcome)
    }

    fn set(&mut self, positions: &[usize], fate: Fate) {
        positions.iter().for_each(|&at| self.fates[at] = fate);
    }
}

impl Thinning for Core<'_> {
    type Group = usize;

    fn gives_up(&mut self) -> bool {
        self.budget.is_spent()
    }

    fn mark_needed(&mut self, &position: &usize) {
        self.fates[position] = Fate::Needed;
    }

    fn try_without(&mut self, positions: &[usize]) -> Result<Option<Verdict>, DecideError> {
        (self.on_progress)(self);
        self.set(positions, Fate::Dropped);
        let outcome = self.decide()?;
        log::info!("without {} more assertions: {outcome:?}", positions.len());
        self.timed_out |= outcome == Outcome::Timeout;
        if outcome != Outcome::Decided(Verdict::Unsat) {
            self.set(positions, Fate::Open);
        }
        Ok(match outcome {
            Outcome::Decided(verdict) => Some(verdict),
            _ => None,
        })
    }
}

impl fmt::Display for Core<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.with(Fate::Open).len() {
            0 => writeln!(
                f,
                "conflict: minimal, since a model exists without any one of its parts"
            )?,
            doubts => write_doubts(f, doubts, TIME_RAN_OUT)?,
        }
        if self.with(Fate::Open).len() > MOST_DOUBTS {
            return writeln!(f, "  too much is left to list");
        }
        writeln!(f, "  assertions:")?;
        for (assertion, fate) in self.kept() {
            let doubt = if fate == Fate::Open { DOUBT } else { "" };
            writeln!(f, "    {}{doubt}", (self.show)(assertion))?;
        }
        Ok(())
    }
}
