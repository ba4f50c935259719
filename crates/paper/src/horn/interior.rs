//! A point that gives slack to as many of the wanted rows as any point does.

use index_vec::{IndexVec, index_vec};
use modecheck_model::{Rational, Vector};

use super::HornError;
use super::polyhedron::{Polyhedron, Sample, SlackId};
use crate::horn::usage::Usage;

/// The average of some samples, with some variables then raised a little, one after another.
pub(super) struct Interior {
    samples: Vec<Vector>,
    raised: Vec<usize>,
    has_slack: IndexVec<SlackId, bool>,
    /// Whether slack in the row is useful: it is wanted, or the row keeps a variable from rising.
    matters: IndexVec<SlackId, bool>,
    /// For each variable, how many rows with no slack forbid raising it.
    blockers: Vec<usize>,
}

impl Interior {
    /// `None` if the polyhedron is empty.
    pub fn find(
        polyhedron: &mut Polyhedron<'_>,
        wanted: &[SlackId],
    ) -> Result<Option<Self>, HornError> {
        let mut interior = Self::new(polyhedron, wanted);
        let mut missing = Vec::new();
        while let Some(sample) = polyhedron.sample(&missing)? {
            interior.absorb(polyhedron, sample);
            missing = Vec::from_iter(wanted.iter().copied());
            missing.retain(|&row| !interior.has_slack[row]);
            if missing.is_empty() {
                break;
            }
        }
        Ok((!interior.samples.is_empty()).then_some(interior))
    }

    fn new(polyhedron: &Polyhedron<'_>, wanted: &[SlackId]) -> Self {
        let rows = &polyhedron.rows;
        let mut matters = index_vec![false; rows.len()];
        let mut blockers = vec![0; polyhedron.columns.len()];
        for (number, row) in rows.iter_enumerated() {
            for (var, value) in &row.slack.terms {
                if row.is_equation || value.is_negative() {
                    matters[number] = true;
                    blockers[*var] += 1;
                }
            }
        }
        for &row in wanted {
            matters[row] = true;
        }
        Self {
            samples: Vec::new(),
            raised: Vec::new(),
            has_slack: index_vec![false; rows.len()],
            matters,
            blockers,
        }
    }

    pub fn has_slack(&self, row: SlackId) -> bool {
        self.has_slack[row]
    }

    /// Averages in a sample. Then it raises each variable that nothing blocks, which needs no LP.
    fn absorb(&mut self, polyhedron: &Polyhedron<'_>, sample: Sample) {
        let mut unblocked = Vec::new();
        if self.samples.is_empty() {
            unblocked.extend((0..self.blockers.len()).filter(|&var| self.blockers[var] == 0));
        }
        self.samples.push(sample.point);
        for (row, slack) in sample.slacks.iter_enumerated() {
            if slack.is_positive() {
                self.loosen(polyhedron, row, &mut unblocked);
            }
        }
        while let Some(var) = unblocked.pop() {
            let rows = polyhedron.columns[var].iter().map(|(row, _)| *row);
            if (rows.clone()).any(|row| self.matters[row] && !self.has_slack[row]) {
                self.raised.push(var);
                rows.for_each(|row| self.loosen(polyhedron, row, &mut unblocked));
            }
        }
    }

    fn loosen(&mut self, polyhedron: &Polyhedron<'_>, row: SlackId, unblocked: &mut Vec<usize>) {
        if std::mem::replace(&mut self.has_slack[row], true) {
            return;
        }
        for (var, value) in &polyhedron.rows[row].slack.terms {
            if value.is_negative() {
                self.blockers[*var] -= 1;
                if self.blockers[*var] == 0 {
                    unblocked.push(*var);
                }
            }
        }
    }

    /// The point itself. Each variable is raised by a power of two that is small enough to leave
    /// some slack in every row.
    pub fn point(
        &self,
        polyhedron: &Polyhedron<'_>,
        usage: &Usage,
    ) -> Result<Vec<Rational>, HornError> {
        let total = Vector::from_iter(self.samples.iter().flatten().cloned());
        let average = total.scaled(&Rational::from(self.samples.len()).recip());
        let mut slacks = polyhedron.slacks(&average);
        let mut point = average.to_dense(polyhedron.columns.len());
        let half = Rational::new(1, 2);
        for &var in &self.raised {
            usage.check_time()?;
            let column = &polyhedron.columns[var];
            let mut step = Rational::ONE;
            for (row, value) in column.iter().filter(|(_, value)| value.is_negative()) {
                if !slacks[*row].is_positive() {
                    return Err(HornError::WrongSolution);
                }
                while -(value * &step) >= slacks[*row] {
                    step *= &half;
                }
            }
            for (row, value) in column {
                slacks[*row] += value * &step;
            }
            point[var] += step;
        }
        Ok(point)
    }
}
