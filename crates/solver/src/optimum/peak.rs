//! `minimize peak`: a bisection for the least rate such that the modes up to it satisfy the formula.

use modecheck_model::certificate::Certificate;
use modecheck_model::schedule::{Schedule, renumber};
use modecheck_model::{ModeId, Optimum, Rational, Verdict};

use super::{Abort, Best, Minimizer, NoOptimum};
use crate::{Answer, Unknown, decide};

impl Minimizer<'_> {
    pub(super) fn peak(&mut self) -> Result<Best, Abort> {
        let rates = self.model.modes.iter().map(|it| self.objective.rate(it));
        let mut levels = Vec::from_iter(rates);
        levels.sort();
        levels.dedup();
        // The least number of levels that makes the formula `sat` is in `counts`, or is its end.
        let mut counts = 0..levels.len() + 1;
        let (mut enough, mut too_few) = (None, None);
        while !counts.is_empty() {
            let count = counts.start.midpoint(counts.end);
            log::info!("trying the lowest {count} of {} rates", levels.len());
            let answer = self.decide_with(levels[..count].last())?;
            match (answer.verdict, levels[..count].last()) {
                (Ok(Verdict::Sat), Some(peak)) => {
                    self.upper =
                        Some((peak.clone(), self.renumbered(answer.schedule.clone(), peak)));
                    (counts.end, enough) = (count, Some(answer));
                }
                (verdict, _) => {
                    self.lower = self
                        .lower
                        .take()
                        .max(verdict.ok().and(levels.get(count).cloned()));
                    (counts.start, too_few) = (count + 1, Some(answer));
                }
            }
        }
        let lower = match too_few.map(|answer| (answer.verdict, answer.certificate)) {
            Some((Err(Unknown::Outside { why, .. }), _)) => {
                return Err(Abort::Without(NoOptimum::Outside(why)));
            }
            Some((_, Some(Certificate::Refutation(proof)))) => Some(proof),
            _ => None,
        };
        let peak = levels.get(..counts.end).and_then(<[_]>::last);
        let (Some(enough), Some(peak)) = (enough, peak) else {
            return Err(Abort::Without(NoOptimum::Unsat));
        };
        let schedule = self.renumbered(enough.schedule, peak);
        let optimum = Optimum::Attained(peak.clone());
        Ok(Best {
            value: schedule.is_some().then(|| peak.clone()),
            schedule,
            proof: (enough.certificate.zip(lower))
                .and_then(|(upper, lower)| self.proof(&optimum, upper, Vec::new(), lower)),
            optimum,
        })
    }

    /// A schedule of the modes up to a rate, as one of the whole model.
    fn renumbered(&self, schedule: Option<Schedule>, peak: &Rational) -> Option<Schedule> {
        let modes = (0..self.model.modes.len()).map(ModeId::new);
        let allowed = Vec::from_iter(modes.filter(|&mode| self.rates.get(mode) <= peak));
        let mut schedule = schedule?;
        renumber(&mut schedule, &mut |mode| allowed[mode].index());
        Some(schedule)
    }

    /// Decides the formula with the modes whose rate is at most `peak`, or with none.
    fn decide_with(&mut self, peak: Option<&Rational>) -> Result<Answer, Abort> {
        let is_allowed = |rate: &Rational| Some(rate) <= peak;
        let fewer = self.objective.restrict(self.model, is_allowed);
        let answer = decide(&fewer, self.formula, self.options)?;
        self.counters.lp_calls += answer.counters.lp_calls;
        self.counters.pivots += answer.counters.pivots;
        self.counters.nodes += answer.counters.nodes;
        match answer.verdict {
            Err(Unknown::Timeout) => Err(Abort::Without(NoOptimum::Timeout)),
            _ => Ok(answer),
        }
    }
}
