//! The greedy search: try each step everywhere, and start over while any of them helps.

use std::collections::HashSet;
use std::ops::{ControlFlow, Range};

use modecheck_output::digest;

use super::Size;

/// The ways to make one kind of problem smaller, in the order in which they are tried.
pub(super) struct Steps<'a, T> {
    pub size: fn(&T) -> Size,
    /// Tells problems apart, so that none is offered twice.
    pub text: fn(&T) -> String,
    pub removals: &'a [Removal<T>],
    pub simplifications: &'a [Simplification<T>],
    pub with_plain_names: fn(&T) -> T,
}

/// A way to remove some of a problem's items of one kind.
pub(super) struct Removal<T> {
    pub count: fn(&T) -> usize,
    pub remove: fn(&mut T, Range<usize>),
}

/// The simpler problems that come of changing the item at an index, or `None` past the last item.
pub(super) type Simplification<T> = fn(&T, usize) -> Option<Vec<T>>;

/// A copy with a change.
pub(super) fn changed<T: Clone>(problem: &T, change: impl FnOnce(&mut T)) -> T {
    let mut problem = problem.clone();
    change(&mut problem);
    problem
}

struct Search<'a, T, F> {
    steps: &'a Steps<'a, T>,
    best: T,
    size: Size,
    tried: HashSet<String>,
    shows_fault: F,
}

impl<T: Clone> Steps<'_, T> {
    /// Offers ever smaller problems, until `shows_fault` takes none of them or breaks off.
    pub fn minimise(
        &self,
        problem: T,
        shows_fault: impl FnMut(&T) -> ControlFlow<(), bool>,
    ) -> ControlFlow<()> {
        let mut search = Search {
            steps: self,
            size: (self.size)(&problem),
            best: problem,
            tried: HashSet::new(),
            shows_fault,
        };
        'anew: loop {
            let before = search.size;
            for removal in self.removals {
                search.remove(removal)?;
            }
            for simplification in self.simplifications {
                search.simplify(*simplification)?;
                // Removals gain more at a lower price, so they come first again.
                if search.size < before {
                    continue 'anew;
                }
            }
            break;
        }
        search
            .offer((self.with_plain_names)(&search.best))
            .map_continue(drop)
    }
}

impl<T: Clone, F: FnMut(&T) -> ControlFlow<(), bool>> Search<'_, T, F> {
    /// Removes runs of items, from all of them down to single ones.
    fn remove(&mut self, removal: &Removal<T>) -> ControlFlow<()> {
        let mut length = (removal.count)(&self.best).next_power_of_two();
        while length > 0 {
            let mut end = (removal.count)(&self.best);
            while end > 0 {
                let start = end.saturating_sub(length);
                let mut candidate = self.best.clone();
                (removal.remove)(&mut candidate, start..end);
                self.offer_if_smaller(candidate)?;
                end = start.min((removal.count)(&self.best));
            }
            length /= 2;
        }
        ControlFlow::Continue(())
    }

    fn simplify(&mut self, simplification: Simplification<T>) -> ControlFlow<()> {
        let mut index = 0;
        'item: while let Some(candidates) = simplification(&self.best, index) {
            for candidate in candidates {
                if self.offer_if_smaller(candidate)? {
                    continue 'item;
                }
            }
            index += 1;
        }
        ControlFlow::Continue(())
    }

    fn offer_if_smaller(&mut self, candidate: T) -> ControlFlow<(), bool> {
        ControlFlow::Continue((self.steps.size)(&candidate) < self.size && self.offer(candidate)?)
    }

    fn offer(&mut self, candidate: T) -> ControlFlow<(), bool> {
        let is_new = self.tried.insert(digest::of((self.steps.text)(&candidate)));
        let is_taken = is_new && (self.shows_fault)(&candidate)?;
        if is_taken {
            (self.size, self.best) = ((self.steps.size)(&candidate), candidate);
        }
        ControlFlow::Continue(is_taken)
    }
}
