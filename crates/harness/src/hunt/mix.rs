//! How often each arm is drawn: more often once it has found something.
//!
//! The weights for instance `i` count only the finds among the instances before `i / 2`. Those have
//! long been judged, so the draws depend neither on the number of threads nor on their speed.

use std::collections::BTreeSet;

use super::arms::{ARMS, Arm};

/// This many first instances are drawn with the initial weights.
const WARM_UP: u64 = 512;

/// Each of an arm's first finds, up to this many, adds a quarter to its weight. A bound keeps one
/// common fault from hiding the rare ones.
const REWARDED: usize = 8;

pub(super) struct Mix {
    /// For each arm, its initial weight and the indices of its first finds.
    arms: Vec<(u64, BTreeSet<u64>)>,
    next: u64,
    open: BTreeSet<u64>,
}

impl Mix {
    /// Over the arms that are wanted, and over the user's own files if there are any.
    pub fn new(is_wanted: impl Fn(&Arm) -> bool, has_seeds: bool) -> Self {
        let weights = ARMS
            .iter()
            .map(|arm| arm.weight * u64::from(is_wanted(arm)));
        // The files get as many draws as all the families together.
        let of_seeds = weights.clone().sum::<u64>().max(1) * u64::from(has_seeds);
        let weights = weights.chain([of_seeds]);
        Self {
            arms: weights.map(|weight| (weight, BTreeSet::new())).collect(),
            next: 0,
            open: BTreeSet::new(),
        }
    }

    pub fn drawn(&self) -> u64 {
        self.next
    }

    /// The next index with its weights, unless they wait for an instance that is still open.
    pub fn take(&mut self) -> Option<(u64, Vec<u64>)> {
        let index = self.next;
        let horizon = if index < WARM_UP { 0 } else { index / 2 };
        if self.open.first().is_some_and(|&oldest| oldest < horizon) {
            return None;
        }
        self.next += 1;
        self.open.insert(index);
        let weight = |(initial, finds): &(u64, BTreeSet<u64>)| {
            initial * (4 + finds.range(..horizon).count() as u64)
        };
        Some((index, self.arms.iter().map(weight).collect()))
    }

    /// Records that an instance has been judged, and which arm found something by it.
    pub fn close(&mut self, index: u64, finder: Option<usize>) {
        self.open.remove(&index);
        if let Some((_, finds)) = finder.map(|arm| &mut self.arms[arm]) {
            finds.insert(index);
            if finds.len() > REWARDED {
                finds.pop_last();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_raise_a_weight_later_and_within_a_bound() {
        let mut mix = Mix::new(|_| true, false);
        let mut weights = Vec::new();
        for _ in 0..=WARM_UP {
            let (index, all) = mix.take().unwrap();
            mix.close(index, Some(0));
            weights.push((all[0] / ARMS[0].weight, all[1] / ARMS[1].weight));
        }
        weights.dedup();
        assert_eq!(weights, [(4, 4), (12, 4)]);
    }

    #[test]
    fn a_draw_waits_for_the_instances_that_it_depends_on() {
        let mut mix = Mix::new(|_| true, false);
        assert_eq!(std::iter::from_fn(|| mix.take()).count() as u64, WARM_UP);
        (0..WARM_UP / 2).for_each(|index| mix.close(index, None));
        assert!(mix.take().is_some());
    }
}
