//! Marking the instant at which a `total` is taken: the latest that a witness picks for an `F` or a `U`.

use super::metric::{Metric, Temporal};
use crate::NodeId;

/// The nodes that mark picked instants, where a countdown names the latest.
pub(super) struct Marks {
    /// The countdown is not below 0.
    pub in_time: NodeId,
    /// It is 0, and the bound holds.
    pub latest: NodeId,
}

impl Metric {
    fn picks(&self) -> bool {
        match self {
            Self::Atom(_) => false,
            Self::Junction { parts, .. } => parts.iter().any(Self::picks),
            Self::Temporal(it) => it.is_until,
        }
    }

    /// The formula, with `mark` at each instant that it picks.
    pub fn marked(&self, mark: NodeId) -> Self {
        match self {
            Self::Junction { all, parts } => Self::Junction {
                all: *all,
                parts: parts.iter().map(|part| part.marked(mark)).collect(),
            },
            Self::Temporal(it) if it.is_until => {
                it.with_target(Self::all([Self::Atom(mark), it.right.marked(mark)]))
            }
            _ => self.clone(),
        }
    }

    /// The formula, with `mark` at the end of its outermost `U` alone.
    pub fn marked_once(&self, mark: NodeId) -> Self {
        match self {
            Self::Temporal(it) if it.is_until => {
                it.with_target(Self::all([Self::Atom(mark), it.right.clone()]))
            }
            _ => self.clone(),
        }
    }

    /// The formula, where the countdown ends at the last of now and the instants that it picks.
    pub fn ending(&self, marks: &Marks) -> Self {
        match self {
            Self::Temporal(it) if it.is_until => it.with_target(it.right.ending(marks)),
            Self::Junction { all, parts } if self.picks() => {
                let with_last = |last: usize| {
                    let parts = parts
                        .iter()
                        .enumerate()
                        .map(|(index, part)| match index == last {
                            true => part.ending(marks),
                            false => part.marked(marks.in_time),
                        });
                    Self::all(Vec::from_iter(parts))
                };
                let picking = (0..parts.len()).filter(|&index| parts[index].picks());
                let parts = match all {
                    true => picking.map(with_last).collect(),
                    false => parts.iter().map(|part| part.ending(marks)).collect(),
                };
                Self::Junction { all: false, parts }
            }
            _ => Self::all([self.clone(), Self::Atom(marks.latest)]),
        }
    }
}

impl Temporal {
    fn with_target(&self, right: Metric) -> Metric {
        Metric::from(Self {
            is_until: true,
            window: self.window.clone(),
            left: self.left.clone(),
            right,
        })
    }
}
