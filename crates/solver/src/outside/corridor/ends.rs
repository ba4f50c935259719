//! Finding a run of a corridor, whose intervals may have to begin or end on a strict row.

use super::{Corridor, End};
use crate::chain::{Effort, Run};
use crate::outside::tableau::Transition;
use crate::outside::work::Worked;
use crate::usability::Way;

impl Corridor<'_> {
    /// A run, once each end is inside its cell if it can be, and otherwise has a mode to get there.
    /// A mix of two runs is one, so an end that has been settled need not be tried again.
    pub fn settle(&mut self) -> Worked<Option<Run>> {
        let is_clock = |var| self.motion.automaton.clock_vars().contains(&var);
        let normals = self
            .recurring_rows()
            .into_iter()
            .map(|row| &self.rows[row].normal);
        let normals = normals.filter(|normal| !normal.support().any(is_clock));
        if self.route.repeats_from.is_some()
            && !self.motion.has_drift(&self.motion.modes, normals)?
        {
            return Ok(None);
        }
        if let Some(run) = self.run(Effort::SmallRun)? {
            return Ok(Some(run));
        }
        let has_strict_rows = |it: &Transition| it.target.cell.literals.iter().any(|it| it.strict);
        let open = (0..self.ends.len()).filter(|&it| has_strict_rows(&self.route.transitions[it]));
        let open = Vec::from_iter(open.flat_map(|it| [(it, Way::Forward), (it, Way::Backward)]));
        open.iter()
            .for_each(|&(interval, way)| *self.end(interval, way) = End::Loose);
        if open.is_empty() || self.run(Effort::Verdict)?.is_none() {
            return Ok(None);
        }
        match self.settle_ends(&open)? {
            true => self.run(Effort::SmallRun),
            false => Ok(None),
        }
    }

    fn end(&mut self, interval: usize, way: Way) -> &mut End {
        &mut self.ends[interval][usize::from(way == Way::Backward)]
    }

    /// Tries these loose ends inside all at once, and otherwise each half of them.
    fn settle_ends(&mut self, open: &[(usize, Way)]) -> Worked<bool> {
        open.iter()
            .for_each(|&(interval, way)| *self.end(interval, way) = End::Inside);
        if self.run(Effort::Verdict)?.is_some() {
            return Ok(true);
        }
        open.iter()
            .for_each(|&(interval, way)| *self.end(interval, way) = End::Loose);
        let &[(interval, way)] = open else {
            let (early, late) = open.split_at(open.len() / 2);
            return Ok(self.settle_ends(early)? && self.settle_ends(late)?);
        };
        let strict = self.route.transitions[interval].target.cell.rows(true);
        for &mode in &self.motion.modes {
            let mut rates = strict
                .iter()
                .map(|&row| self.motion.rate(&self.rows[row].normal, mode));
            if rates.any(|rate| !rate.is_zero() && !way.pushes(&rate)) {
                *self.end(interval, way) = End::By(mode);
                if self.run(Effort::Verdict)?.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
