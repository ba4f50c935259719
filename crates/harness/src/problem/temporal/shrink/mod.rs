//! The steps that make a model smaller.

mod formula;
mod numbers;
mod parts;
mod size;

use std::ops::ControlFlow;

use modecheck_model::Model;

pub(super) use self::size::{shape, size};
use crate::problem::minimise::{self, Steps};

type Removal = minimise::Removal<Model>;
type Simplification = minimise::Simplification<Model>;

/// Offers ever smaller models, until `shows_fault` takes none of them or breaks off.
pub(super) fn minimise(
    model: Model,
    shows_fault: impl FnMut(&Model) -> ControlFlow<(), bool>,
) -> ControlFlow<()> {
    let simplifications = [formula::simplify as Simplification].into_iter();
    let steps = Steps {
        size,
        text: Model::to_string,
        removals: &parts::REMOVALS,
        simplifications: &Vec::from_iter(simplifications.chain(numbers::SIMPLIFICATIONS)),
        with_plain_names: parts::with_plain_names,
    };
    steps.minimise(model, shows_fault)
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
