//! Dropping parts in halves, as in QuickXplain.
//!
//! `k` needed parts among `n` cost about `2k·log₂(n/k)` questions. What remains is refuted at every
//! moment, so the search can stop at any.

use std::time::Duration;

use modecheck_budget::Budget;
use modecheck_model::Verdict;

use crate::DecideError;

/// At first one question may take this fraction of the time, or this multiple of the check's own.
const SHARE: u32 = 16;
const MULTIPLE: u32 = 2;

/// The factor by which a question that timed out gets longer in the next round.
pub(super) const MORE_PATIENCE: u32 = 4;

/// The time for one question, so that a hard one leaves time for the others. The whole problem has
/// taken `spent` of the budget.
pub(super) fn first_patience(budget: &Budget, spent: Duration) -> Duration {
    let time = budget.left().map_or(Duration::MAX, |left| left + spent);
    (time / SHARE).max(spent * MULTIPLE)
}

/// A problem that is `unsat`, and whose parts can be dropped.
pub(super) trait Thinning {
    /// Parts that go or stay together.
    type Group;

    /// Whether to ask no more.
    fn gives_up(&mut self) -> bool;

    /// Notes that the problem is `sat` without this group.
    fn mark_needed(&mut self, group: &Self::Group);

    /// The verdict without these groups. They stay dropped if it is `unsat`.
    fn try_without(&mut self, groups: &[Self::Group]) -> Result<Option<Verdict>, DecideError>;

    /// Drops what it can of these groups, and says whether that was all of them.
    /// `is_sat` says that the problem is already known to be `sat` without them.
    fn thin(&mut self, groups: &[Self::Group], is_sat: bool) -> Result<bool, DecideError> {
        let verdict = match groups {
            [] => return Ok(true),
            _ if is_sat => Some(Verdict::Sat),
            _ if self.gives_up() => return Ok(false),
            _ => self.try_without(groups)?,
        };
        let is_sat = verdict == Some(Verdict::Sat);
        match groups {
            _ if verdict == Some(Verdict::Unsat) => return Ok(true),
            [group] if is_sat => self.mark_needed(group),
            [_] => {}
            _ => {
                let (first, second) = groups.split_at(groups.len() / 2);
                let is_first_gone = self.thin(first, false)?;
                let is_second_gone = self.thin(second, is_sat && is_first_gone)?;
                return Ok(is_first_gone && is_second_gone);
            }
        }
        Ok(false)
    }
}
