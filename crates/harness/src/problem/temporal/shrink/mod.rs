//! The steps that make a model smaller.

mod formula;
mod numbers;
mod parts;
mod plant;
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
    let simplifications = simplifications.chain(plant::SIMPLIFICATIONS);
    let steps = Steps {
        size,
        text: Model::to_string,
        removals: &Vec::from_iter(plant::REMOVALS.into_iter().chain(parts::REMOVALS)),
        simplifications: &Vec::from_iter(simplifications.chain(numbers::SIMPLIFICATIONS)),
        with_plain_names: parts::with_plain_names,
    };
    steps.minimise(model, shows_fault)
}

#[cfg(test)]
mod tests {
    use super::*;
    use modecheck_formats::parse_model;
    use modecheck_model::Mode;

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

    const PLANT: &str = "vars a, b, c
        start a = 2, 1 <= b <= 7/2, b + 3*c >= -4
        zone wide: 0 <= a <= 10
        zone low: b <= 55
        zone high: c >= 77
        component pump {
          mode off in low: a' = -1
          mode on: a' = 3, b' = 1/7
        }
        component fan {
          mode off: c' = 5
          mode on in high: c' = -12
        }
        mode idle:
        mode drip: b' = -2
        limit 3*pump.on + 44*fan.on + drip <= 9/2
        limit pump.off + fan.off >= 1
        check G wide maximize initial b";

    #[test]
    fn a_plant_keeps_only_the_parts_that_the_fault_needs() {
        for (needed, kept) in [
            ("", ""),
            ("component", "component c1 {}\n"),
            ("limit", "limit 0 <= 0\n"),
            (" in ", "zone z1: true\nmode m1 in z1:\n"),
        ] {
            let smallest = smallest(PLANT, |text| text.contains(needed));
            assert_eq!(smallest, format!("{kept}check true\n"));
        }
    }

    #[test]
    fn what_is_left_of_a_plant_refers_to_the_same_parts() {
        let has_all = |text: &str| {
            ["-12", "44", "77", " in "]
                .iter()
                .all(|it| text.contains(it))
        };
        let is_whole = |text: &str| {
            let model = parse_model(text).unwrap();
            let is_fan = |mode: &Mode| mode.rates.total() == (-12).into();
            let fan = model.modes.iter().position(is_fan);
            let weighted = model.limits.iter().flat_map(|it| &it.terms);
            let mut weighted = weighted.filter(|it| it.1 == 44.into()).map(|it| it.0);
            let has_guard = |fan: usize| {
                let mut faces = model.modes[fan]
                    .guard
                    .into_iter()
                    .flat_map(|it| model.constraints(it));
                faces.any(|it| it.bound == 77.into())
            };
            fan.is_some_and(|fan| weighted.next() == Some(fan) && has_guard(fan))
        };
        assert_eq!(
            smallest(PLANT, |text| has_all(text) && is_whole(text)),
            "vars x1\nzone z1: 0 >= 77\nmode m1 in z1: x1' = -12\nlimit 44*m1 <= 0\ncheck true\n"
        );
    }

    #[test]
    fn a_free_start_becomes_a_given_one() {
        let model = "vars a\nstart 5 <= a <= 9\ncheck true";
        let kept = smallest(model, |text| text.contains('5'));
        assert_eq!(kept, "vars x1\nstart x1 = 5\ncheck true\n");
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
