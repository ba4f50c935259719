//! The dual ratio test, with Harris's tolerance and with bound flipping.
//!
//! Each candidate's reduced cost reaches 0 after some length of the dual step. A candidate with two
//! bounds can flip to the other one there, and the step goes on while that still lessens the violation.

use crate::Range;
use crate::matrix::Sparse;
use crate::simplex::{FALL, RISE, Tolerance};

/// Smaller entries of the pivot's row are taken for rounding errors.
const LEAST_PIVOT: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
struct Breakpoint {
    var: u32,
    /// Its entry in the pivot's row.
    rate: f64,
    /// The step after which its reduced cost is 0, and after which that is past the tolerance.
    length: f64,
    relaxed: f64,
    /// How much of the violation its flip takes away.
    relief: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RatioTest {
    candidates: Sparse,
    breakpoints: Vec<Breakpoint>,
    /// The variables that the last choice makes flip.
    pub flips: Vec<u32>,
}

/// The non-basic variables.
pub(crate) struct Columns<'a> {
    pub freedoms: &'a [u8],
    pub reduced_costs: &'a [f64],
    pub ranges: &'a [Range],
}

impl RatioTest {
    /// The entering variable and its entry in the `row`, for a leaving one that is `excess` above its
    /// upper bound, or if that is negative, below its lower.
    pub fn choose(
        &mut self,
        row: &[(u32, f64)],
        excess: f64,
        columns: Columns,
        tolerance: Tolerance,
    ) -> Option<(usize, f64)> {
        self.flips.clear();
        self.list_breakpoints(row, excess.signum(), columns, tolerance.dual);
        let last = self.find_last(excess.abs() - tolerance.primal)?;

        // Harris: any breakpoint will do that leaves the later ones within the tolerance.
        let points = &self.breakpoints;
        let longest = (points[last..].iter().map(|it| it.relaxed)).fold(f64::INFINITY, f64::min);
        let reachable =
            &points[..=last + points[last + 1..].partition_point(|it| it.length <= longest)];
        let largest = (reachable.iter().map(|it| it.rate.abs())).fold(0.0, f64::max);
        let enough = (0.1 * largest).min(1.0);
        let stop = reachable.iter().rposition(|it| it.rate.abs() >= enough)?;
        let ties = reachable[..=stop]
            .iter()
            .filter(|it| it.relaxed >= reachable[stop.min(last)].length);
        let chosen = ties.max_by(|a, b| a.rate.abs().total_cmp(&b.rate.abs()))?;

        let passed = points[..last]
            .iter()
            .filter(|it| it.relaxed < chosen.length);
        self.flips.extend(passed.map(|it| it.var));
        Some((chosen.var as usize, chosen.rate))
    }

    /// Leaves out those that lie behind a variable that cannot flip.
    fn list_breakpoints(
        &mut self,
        row: &[(u32, f64)],
        sign: f64,
        columns: Columns,
        tolerance: f64,
    ) {
        let is_helpful = |var: u32, rate: f64| {
            let way = if sign * rate > 0.0 { RISE } else { FALL };
            (columns.freedoms[var as usize] & way != 0) & (rate.abs() > LEAST_PIVOT)
        };
        let marked = row
            .iter()
            .map(|&entry| (entry, is_helpful(entry.0, entry.1)));
        self.candidates.select(row.len(), marked);
        self.breakpoints.clear();
        let mut longest = f64::INFINITY;
        for &(var, rate) in self.candidates.entries() {
            let room = columns.reduced_costs[var as usize] * sign * rate.signum();
            if room <= longest * rate.abs() {
                let inverse = 1.0 / rate.abs();
                let (length, relaxed) = (
                    room * inverse,
                    (room.max(-0.5 * tolerance) + tolerance) * inverse,
                );
                let relief = columns.ranges[var as usize].width() * rate.abs();
                if relief == f64::INFINITY && relaxed < longest {
                    longest = relaxed;
                }
                self.breakpoints.push(Breakpoint {
                    var,
                    rate,
                    length,
                    relaxed,
                    relief,
                });
            }
        }
        self.breakpoints.retain(|it| it.length <= longest);
    }

    /// The place of the breakpoint at which the `violation` is gone. It drops breakpoints that are far
    /// behind that one, and sorts the rest.
    fn find_last(&mut self, violation: f64) -> Option<usize> {
        let by_length = |a: &Breakpoint, b: &Breakpoint| a.length.total_cmp(&b.length);
        let (mut sorted, mut left) = (0, violation);
        while sorted < self.breakpoints.len() {
            let rest = &mut self.breakpoints[sorted..];
            let batch = rest.len().min(8 + 3 * sorted);
            if batch < rest.len() {
                rest.select_nth_unstable_by(batch, by_length);
            }
            rest[..batch].sort_unstable_by(by_length);
            let last = rest[..batch].iter().position(|it| {
                left -= it.relief;
                left <= 0.0
            });
            if let Some(last) = last {
                let longest = rest[last].relaxed;
                self.breakpoints.retain(|it| it.length <= longest);
                self.breakpoints[sorted + last + 1..].sort_unstable_by(by_length);
                return Some(sorted + last);
            }
            sorted += batch;
        }
        None
    }
}
