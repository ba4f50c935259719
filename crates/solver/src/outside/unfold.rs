//! The ways in which obligations can be met at an instant, or throughout an open interval.

use std::collections::BTreeSet;

use super::normal::{Id, Normal, Subformula};
use super::polyhedron::Polyhedron;
use super::work::{Stop, Work};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Instant,
    Interval,
}

/// One way to meet some obligations.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Demands {
    /// State formulas, none of them a conjunction, that hold in this phase.
    pub holds: BTreeSet<Id>,
    /// Of an instant: the obligations of the interval after it.
    pub during: BTreeSet<Id>,
    /// The obligations of the next instant. Of an instant, these are the `U`s that it postpones.
    pub next: BTreeSet<Id>,
}

impl Demands {
    fn is_weaker_than(&self, other: &Self) -> bool {
        self.next.is_subset(&other.next)
            && self.during.is_subset(&other.during)
            && self.holds.is_subset(&other.holds)
    }
}

#[derive(Clone)]
struct Branch {
    demands: Demands,
    todo: Vec<Id>,
    /// The obligations that need a choice. They wait until no other is left, outermost first.
    choices: BTreeSet<Id>,
    seen: BTreeSet<Id>,
    /// The literals so far, to notice a contradiction early.
    shape: Polyhedron,
}

impl Branch {
    fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut branch = self.clone();
        change(&mut branch);
        branch
    }

    /// Takes in all that needs no choice. Returns `false` on a contradiction.
    fn saturate(&mut self, normal: &Normal, phase: Phase) -> bool {
        while let Some(id) = self.todo.pop() {
            if !self.seen.insert(id) {
                continue;
            }
            match &normal.nodes[id] {
                Subformula::And(parts) => self.todo.extend(parts),
                Subformula::Or(parts) if parts.is_empty() => return false,
                Subformula::Literal(literal)
                    if !self.shape.cut(&normal.rows[literal.row], literal.strict) =>
                {
                    return false;
                }
                _ if !normal.contents[id].temporal => _ = self.demands.holds.insert(id),
                _ if phase == Phase::Interval && normal.is_recurrence(id) => {
                    self.demands.next.insert(id);
                }
                node => {
                    if let Subformula::Release(_, held) = node {
                        self.todo.push(*held);
                    }
                    self.choices.insert(id);
                }
            }
        }
        true
    }

    fn options(self, id: Id, normal: &Normal, phase: Phase) -> Vec<Self> {
        let now = |formula: Id| self.with(|branch| branch.todo.push(formula));
        let later = |formula: Id| self.with(|branch| _ = branch.demands.during.insert(formula));
        match (&normal.nodes[id], phase) {
            (Subformula::Or(parts), _) if parts.iter().any(|part| self.seen.contains(part)) => {
                vec![self]
            }
            (Subformula::Or(parts), _) => parts.iter().copied().map(now).collect(),
            (Subformula::Until(_, ends) | Subformula::Release(ends, _), _)
                if self.seen.contains(ends) =>
            {
                vec![self]
            }
            (&Subformula::Until(kept, target), _) => {
                let postponed = self.with(|branch| {
                    branch.todo.push(kept);
                    branch.demands.next.insert(id);
                    if phase == Phase::Instant {
                        branch.demands.during.insert(kept);
                    }
                });
                vec![now(target), postponed]
            }
            (&Subformula::Release(ends, _), Phase::Instant) => {
                let can_end = normal.nodes[ends] != Subformula::Or(Vec::new());
                let ending = can_end.then(|| [now(ends), later(ends)]);
                ending.into_iter().flatten().chain([later(id)]).collect()
            }
            (&Subformula::Release(ends, _), Phase::Interval) => {
                let goes_on = self.with(|branch| _ = branch.demands.next.insert(id));
                vec![now(ends), goes_on]
            }
            (Subformula::Literal(_) | Subformula::And(_), _) => {
                unreachable!("these need no choice")
            }
        }
    }
}

/// The weakest ways to meet the obligations, with `next` due at the next instant in any case.
pub(super) fn unfold(
    normal: &Normal,
    phase: Phase,
    obligations: &BTreeSet<Id>,
    next: &BTreeSet<Id>,
    within: &Polyhedron,
    work: &Work,
) -> Result<Vec<Demands>, Stop> {
    let mut branches = vec![Branch {
        demands: Demands {
            next: next.clone(),
            ..Demands::default()
        },
        todo: obligations.iter().copied().collect(),
        choices: BTreeSet::new(),
        seen: BTreeSet::new(),
        shape: within.clone(),
    }];
    let mut ways: Vec<Demands> = Vec::new();
    while let Some(mut branch) = branches.pop() {
        let is_consistent = branch.saturate(normal, phase);
        work.spend(branch.shape.size() + branch.seen.len() + ways.len())?;
        if !is_consistent || ways.iter().any(|way| way.is_weaker_than(&branch.demands)) {
            continue;
        }
        if let Some(id) = branch.choices.pop_last() {
            branches.extend(branch.options(id, normal, phase).into_iter().rev());
        } else {
            ways.retain(|way| !branch.demands.is_weaker_than(way));
            ways.push(branch.demands);
        }
    }
    Ok(ways)
}
