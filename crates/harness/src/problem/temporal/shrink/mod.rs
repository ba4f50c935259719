//! The greedy search: try each step everywhere, and start over while any of them helps.

mod formula;
mod numbers;
mod parts;
mod size;

use std::collections::HashSet;
use std::ops::{ControlFlow, Range};

use modecheck_model::Model;
use modecheck_output::digest;

pub(super) use self::size::{shape, size};
use crate::problem::Size;

/// A way to remove some of a model's items of one kind.
struct Removal {
    count: fn(&Model) -> usize,
    remove: fn(&mut Model, Range<usize>),
}

/// The simpler models that come of changing the item at an index, or `None` past the last item.
type Simplification = fn(&Model, usize) -> Option<Vec<Model>>;

struct Search<F> {
    best: Model,
    size: Size,
    tried: HashSet<String>,
    shows_fault: F,
}

/// Offers ever smaller models, until `shows_fault` takes none of them or breaks off.
pub(super) fn minimise(
    model: Model,
    shows_fault: impl FnMut(&Model) -> ControlFlow<(), bool>,
) -> ControlFlow<()> {
    let mut search = Search {
        size: size(&model),
        best: model,
        tried: HashSet::new(),
        shows_fault,
    };
    let simplifications = [formula::simplify as Simplification].into_iter();
    let simplifications = Vec::from_iter(simplifications.chain(numbers::SIMPLIFICATIONS));
    'anew: loop {
        let before = search.size;
        for removal in &parts::REMOVALS {
            search.remove(removal)?;
        }
        for simplification in &simplifications {
            search.simplify(*simplification)?;
            // Removals gain more at a lower price, so they come first again.
            if search.size < before {
                continue 'anew;
            }
        }
        break;
    }
    search
        .offer(parts::with_plain_names(&search.best))
        .map_continue(drop)
}

impl<F: FnMut(&Model) -> ControlFlow<(), bool>> Search<F> {
    /// Removes runs of items, from all of them down to single ones.
    fn remove(&mut self, removal: &Removal) -> ControlFlow<()> {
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

    fn simplify(&mut self, simplification: Simplification) -> ControlFlow<()> {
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

    fn offer_if_smaller(&mut self, candidate: Model) -> ControlFlow<(), bool> {
        ControlFlow::Continue(size(&candidate) < self.size && self.offer(candidate)?)
    }

    fn offer(&mut self, candidate: Model) -> ControlFlow<(), bool> {
        let is_new = self.tried.insert(digest::of(candidate.to_string()));
        let is_taken = is_new && (self.shows_fault)(&candidate)?;
        if is_taken {
            (self.size, self.best) = (size(&candidate), candidate);
        }
        ControlFlow::Continue(is_taken)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use modecheck_formats::parse_model;

    fn smallest(text: &str, keeps: impl Fn(&str) -> bool) -> String {
        let mut best = String::new();
        let test = |candidate: &Model| {
            let text = candidate.to_string();
            assert_eq!(
                parse_model(&text).map(|m| m.to_string()).as_ref(),
                Ok(&text)
            );
            ControlFlow::Continue(keeps(&text).then(|| best = text).is_some())
        };
        assert!(minimise(parse_model(text).unwrap(), test).is_continue());
        best.replace("\n\n", "\n")
    }

    const MODEL: &str = "vars a, b, c
        start a = 5/3, c = -7
        mode up: a' = 123456789/1000, b' = 2
        mode down: a' = -4, c' = 1/3
        zone wide: 0 <= a <= 10, b + c <= 99
        zone narrow: wide, 3*a - 7*b = 12
        check G wide & (narrow | !(b >= 4)) U F (c <= 1/2)";

    #[test]
    fn all_goes_that_the_fault_does_not_need() {
        assert_eq!(smallest(MODEL, |_| true), "check true\n");
        assert_eq!(
            smallest(MODEL, |t| t.contains(" U ")),
            "check true U true\n"
        );
        assert_eq!(
            smallest(MODEL, |t| t.contains("' = -") && t.contains("G")),
            "vars x1\nmode m1: x1' = -1\ncheck G true\n"
        );
    }

    #[test]
    fn a_number_that_must_be_long_becomes_round() {
        let is_long = |word: &str| word.parse::<u64>().is_ok_and(|number| number >= 1000);
        assert_eq!(
            smallest(MODEL, |t| t.contains('/')
                || t.split_whitespace().any(is_long))
            .matches('/')
            .count(),
            1
        );
        assert_eq!(
            smallest("vars a\nmode up: a' = 987654321\ncheck true", |t| t
                .split_whitespace()
                .any(is_long)),
            "vars x1\nmode m1: x1' = 1000\ncheck true\n"
        );
    }
}
