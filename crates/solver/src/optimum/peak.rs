//! `minimize peak`: the fewest modes, taken from the lowest rate up, that satisfy the formula.

use modecheck_model::certificate::Certificate;
use modecheck_model::schedule::{Ending, Step};
use modecheck_model::{Optimum, Rational, Verdict};

use super::{Best, NoOptimum, Stop, Task};
use crate::{Answer, Unknown, decide};

impl Task<'_> {
    pub(super) fn peak(&mut self) -> Result<Best, Stop> {
        let mut levels = Vec::from_iter(
            self.model
                .modes
                .iter()
                .map(|mode| self.objective.rate(mode)),
        );
        levels.sort();
        levels.dedup();
        // The least number of levels that is `sat` lies in `counts`, or is past all of them.
        let mut counts = 0..levels.len() + 1;
        let (mut enough, mut too_few) = (None, None);
        while !counts.is_empty() {
            let count = counts.start.midpoint(counts.end);
            let answer = self.decide_with(levels[..count].last())?;
            match answer.verdict {
                Ok(Verdict::Sat) => (counts.end, enough) = (count, Some(answer)),
                _ => (counts.start, too_few) = (count + 1, Some(answer)),
            }
        }
        let lower = match too_few.map(|answer| (answer.verdict, answer.certificate)) {
            Some((Err(Unknown::Outside { why, .. }), _)) => {
                return Err(Stop::Without(NoOptimum::Outside(why)));
            }
            Some((_, Some(Certificate::Refutation(nodes)))) => Some(nodes),
            _ => None,
        };
        let (
            Some(Answer {
                certificate,
                mut schedule,
                ..
            }),
            Some(peak),
        ) = (enough, levels.get(..counts.end).and_then(<[_]>::last))
        else {
            return Err(Stop::Without(NoOptimum::Unsat));
        };
        let allowed = Vec::from_iter(
            (0..self.model.modes.len()).filter(|&mode| self.rates.get(mode) <= peak),
        );
        if let Some(schedule) = &mut schedule {
            renumber(&mut schedule.prefix, &allowed);
            if let Ending::Loop(steps) = &mut schedule.ending {
                renumber(steps, &allowed);
            }
        }
        let optimum = Optimum::Attained(peak.clone());
        Ok(Best {
            value: schedule.is_some().then(|| peak.clone()),
            schedule,
            proof: certificate
                .zip(lower)
                .and_then(|(upper, lower)| self.proof(&optimum, upper, Vec::new(), lower)),
            optimum,
        })
    }

    /// Decides the formula with the modes whose rate is at most `peak`, or with none.
    fn decide_with(&mut self, peak: Option<&Rational>) -> Result<Answer, Stop> {
        let fewer = self
            .objective
            .restrict(self.model, |rate| Some(rate) <= peak);
        let answer = decide(&fewer, self.formula, self.options)?;
        self.counters.lp_calls += answer.counters.lp_calls;
        self.counters.pivots += answer.counters.pivots;
        self.counters.nodes += answer.counters.nodes;
        match answer.verdict {
            Err(Unknown::Timeout) => Err(Stop::Without(NoOptimum::Timeout)),
            _ => Ok(answer),
        }
    }
}

fn renumber(steps: &mut [Step], modes: &[usize]) {
    for step in steps {
        match step {
            Step::Run(mode, _) => *mode = modes[*mode],
            Step::Repeat(_, body) => renumber(body, modes),
        }
    }
}
