//! Truth over time. Position 2i is the i-th instant of a word, and 2i + 1 the open interval after.

use std::ops::{Not, Range};

/// Kleene's three values, so that `min` is "and" and `max` is "or".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Truth {
    False,
    Unknown,
    True,
}

impl From<bool> for Truth {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        [Self::True, Self::Unknown, Self::False][self as usize]
    }
}

/// The first value, and each later point where it changes. `P` is a position or a moment.
#[derive(Clone, Default)]
pub(super) struct Signal<P = usize>(pub Vec<(P, Truth)>);

impl<P: Clone + Ord> Signal<P> {
    /// Sets the value from a point on, which is not before the last change.
    pub fn set(&mut self, from: P, value: Truth) {
        self.0.pop_if(|last| last.0 == from);
        if self.0.last().is_none_or(|last| last.1 != value) {
            self.0.push((from, value));
        }
    }

    /// The change that is in effect at the point, and all after it.
    pub fn since(&self, point: P) -> &[(P, Truth)] {
        &self.0[self.0.partition_point(|change| change.0 <= point) - 1..]
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|it| (it.0.clone(), !it.1)).collect())
    }
}

impl Signal {
    pub fn at(&self, position: usize) -> Truth {
        self.since(position)[0].1
    }

    /// The first position from `from` on that has this value.
    pub fn find(&self, from: usize, value: Truth) -> Option<usize> {
        let change = self.since(from).iter().find(|change| change.1 == value)?;
        Some(change.0.max(from))
    }

    /// A conjunction if `decisive` is false, and a disjunction if it is true.
    pub fn junction<'a>(parts: impl Iterator<Item = &'a Self>, decisive: Truth) -> Self {
        // At each event, the number of parts that have the value changes by the second member.
        let mut events = vec![((0, decisive), 0)];
        for part in parts {
            events.extend(part.0.iter().map(|&change| (change, 1)));
            events.extend(part.0.windows(2).map(|pair| ((pair[1].0, pair[0].1), -1)));
        }
        events.sort_by_key(|&((position, _), _)| position);
        let (mut counts, mut signal) = ([0isize; 3], Self::default());
        for ((position, value), change) in events {
            counts[value as usize] += change;
            let mut strongest_first = [decisive, Truth::Unknown].into_iter();
            let present = strongest_first.find(|&it| counts[it as usize] > 0);
            signal.set(position, present.unwrap_or(!decisive));
        }
        signal
    }

    /// `self U target`, on a word that repeats the positions of `cycle` for ever.
    pub fn until(&self, target: &Self, cycle: &Range<usize>) -> Self {
        let changes = self.0.iter().chain(&target.0).map(|change| change.0);
        let mut starts = Vec::from_iter(changes.chain([cycle.start]));
        starts.sort();
        starts.dedup();
        // `onward` says whether the formula holds for a run that comes from the position before.
        // An open interval has no first instant, so the left side must hold on it too.
        let mut onward = Truth::False;
        let mut step_back = |&start: &usize| {
            let kept = self.at(start);
            let value = target.at(start).max(kept.min(onward));
            let is_instant = start % 2 == 0;
            onward = if is_instant { value } else { value.min(kept) };
            (start, value)
        };
        // A target that is met at all is met within one round, so one lap finds what follows.
        let lap = starts.iter().rev().take_while(|&&at| at >= cycle.start);
        lap.for_each(|start| _ = step_back(start));
        let mut values = Vec::from_iter(starts.iter().rev().map(step_back));
        values.reverse();
        values.dedup_by_key(|change| change.1);
        Self(values)
    }
}
