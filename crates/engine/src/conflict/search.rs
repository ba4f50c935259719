//! Dropping parts for as long as the rest stays `unsat`.

use std::collections::BTreeMap;
use std::time::Duration;

use modecheck_budget::Budget;
use modecheck_model::{Formula, Verdict};

use super::OnProgress;
use super::halving::{MORE_PATIENCE, Thinning};
use super::parts::{Fate, Parts, Shape};
use super::show::Conflict;
use crate::{DecideError, Outcome};

/// Answers a question within a budget.
pub(super) type Oracle<'o> = dyn FnMut(&Formula, &Budget) -> Result<Outcome, DecideError> + 'o;

pub(super) struct Search<'a, 'o> {
    pub parts: Parts<'a>,
    pub oracle: &'o mut Oracle<'o>,
    pub on_progress: OnProgress<'o>,
    pub budget: &'o Budget,
    /// The time for one question, so that a hard one leaves time for the others.
    pub patience: Duration,
    /// Whether a question of the last round ran out of time.
    pub timed_out: bool,
}

impl Search<'_, '_> {
    pub fn conflict(&self) -> Conflict<'_> {
        let (parts, timed_out) = (&self.parts, self.timed_out);
        Conflict { parts, timed_out }
    }

    pub fn run(&mut self) -> Result<(), DecideError> {
        self.thin_subformulas()?;
        self.parts.open_zones();
        self.thin_constraints()?;
        // What is open now is a constraint with several uses, or was left without a verdict.
        loop {
            let open = self.parts.open();
            self.timed_out = false;
            // One by one, as these may lie inside one another.
            for &part in open.iter().rev() {
                if self.parts.all[part].fate == Fate::Open {
                    self.thin(&[vec![part]], false)?;
                }
            }
            let has_shrunk = self.parts.kept(&open).len() < open.len();
            if self.budget.is_spent() || !(has_shrunk || self.timed_out) {
                return Ok(());
            }
            self.patience = self.patience.saturating_mul(MORE_PATIENCE);
        }
    }

    /// From the outside in, so that nothing is asked about the inside of what can go as a whole.
    fn thin_subformulas(&mut self) -> Result<(), DecideError> {
        let mut level = vec![0];
        while !level.is_empty() {
            let open = level
                .iter()
                .filter(|&&part| self.parts.all[part].fate == Fate::Open);
            self.thin(&Vec::from_iter(open.map(|&part| vec![part])), false)?;
            let kept = self.parts.kept(&level).into_iter();
            level = kept
                .flat_map(|part| self.parts.all[part].children.clone())
                .collect();
        }
        Ok(())
    }

    /// All uses of a constraint go together, so that the set is minimal in the lines of the file.
    fn thin_constraints(&mut self) -> Result<(), DecideError> {
        let mut uses = BTreeMap::<_, Vec<_>>::new();
        for part in self.parts.open() {
            if let Shape::Limit(zone, position) = self.parts.all[part].shape {
                uses.entry((zone, position)).or_default().push(part);
            }
        }
        self.thin(&Vec::from_iter(uses.into_values()), false)
            .map(drop)
    }

    fn set(&mut self, groups: &[Vec<usize>], fate: Fate) {
        for &part in groups.iter().flatten() {
            self.parts.all[part].fate = fate;
        }
    }
}

impl Thinning for Search<'_, '_> {
    type Group = Vec<usize>;

    fn gives_up(&mut self) -> bool {
        let is_spent = self.budget.is_spent();
        self.timed_out |= is_spent;
        is_spent
    }

    fn mark_needed(&mut self, group: &Vec<usize>) {
        if let [part] = group[..] {
            self.parts.mark_needed(part);
        }
    }

    fn try_without(&mut self, groups: &[Vec<usize>]) -> Result<Option<Verdict>, DecideError> {
        (self.on_progress)(&Conflict {
            timed_out: true,
            ..self.conflict()
        });
        self.set(groups, Fate::Dropped);
        let budget = self.budget.within(self.patience);
        let outcome = (self.oracle)(&self.parts.formula(0, true), &budget)?;
        log::info!("without {} more parts: {outcome:?}", groups.len());
        self.timed_out |= matches!(outcome, Outcome::Timeout | Outcome::Cancelled);
        if outcome != Outcome::Decided(Verdict::Unsat) {
            self.set(groups, Fate::Open);
        }
        Ok(match outcome {
            Outcome::Decided(verdict) => Some(verdict),
            _ => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use modecheck_formats::parse_model;
    use modecheck_model::print::show_formula;

    fn search(size: usize, judge: impl FnMut(&dyn Fn(usize) -> bool) -> Outcome) -> String {
        search_for(Duration::from_secs(3600), size, judge)
    }

    /// Searches `F z`, for the zone `x <= 0, x <= 1, …`, with an oracle that sees which bounds remain.
    fn search_for(
        limit: Duration,
        size: usize,
        mut judge: impl FnMut(&dyn Fn(usize) -> bool) -> Outcome,
    ) -> String {
        let bounds = Vec::from_iter((0..size).map(|bound| format!("x <= {bound}"))).join(", ");
        let model = parse_model(&format!("vars x\nmode m:\nzone z: {bounds}\ncheck F z")).unwrap();
        let mut oracle = |formula: &Formula, _: &Budget| {
            let text = show_formula(&model, formula);
            Ok(judge(&|bound| {
                text == "F z" || text.contains(&format!("(x <= {bound})"))
            }))
        };
        let mut search = Search {
            parts: Parts::new(&model, &model.checks[0].formula),
            oracle: &mut oracle,
            on_progress: &|_| {},
            budget: &Budget::default().within(limit),
            patience: Duration::from_secs(1),
            timed_out: false,
        };
        search.run().unwrap();
        search.conflict().to_string()
    }

    fn unsat_if(is_refuted: bool) -> Outcome {
        Outcome::Decided(if is_refuted {
            Verdict::Unsat
        } else {
            Verdict::Sat
        })
    }

    #[test]
    fn questions_grow_with_the_logarithm_of_the_constraints() {
        let mut questions = 0;
        let shown = search(4096, |has| {
            questions += 1;
            unsat_if(has(7) && has(2000) && has(4095))
        });
        assert!(
            shown.ends_with("F ((x <= 7) & (x <= 2000) & (x <= 4095))\n"),
            "{shown}"
        );
        assert!(questions <= 2 * 3 * 12, "{questions}");
    }

    #[test]
    fn a_part_without_a_verdict_is_kept_and_marked() {
        let shown = search(8, |has| match (has(2), has(5)) {
            (true, false) => Outcome::Unknown(String::new()),
            (has_two, _) => unsat_if(has_two),
        });
        assert!(shown.contains("minimality is unproved"), "{shown}");
        assert!(
            shown.contains("z: x <= 2\n    z: x <= 5  [unproved]\n"),
            "{shown}"
        );
    }

    #[test]
    fn a_search_with_no_time_claims_nothing() {
        let shown = search_for(Duration::ZERO, 2, |_| unreachable!());
        assert!(
            shown.contains("the time ran out") && shown.contains("z: x <= 1  [unproved]"),
            "{shown}"
        );
        let shown = search_for(Duration::ZERO, 600, |_| unreachable!());
        assert!(shown.ends_with("too much is left to list\n"), "{shown}");
    }

    #[test]
    fn a_question_that_timed_out_is_asked_again() {
        let mut questions = 0;
        let shown = search(2, |has| {
            questions += 1;
            if questions < 7 {
                Outcome::Timeout
            } else {
                unsat_if(has(1))
            }
        });
        assert!(
            shown.starts_with("conflict: minimal") && shown.ends_with("F (x <= 1)\n"),
            "{shown}"
        );
    }
}
