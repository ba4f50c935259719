//! One number changes, the verdict flips, and the old certificate must fail.

use modecheck_checker::verify;
use modecheck_lp::Backend;
use modecheck_model::{Model, Rational, Vector, Verdict};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::{generated, prove, verdict};

/// Adds `change` to a bound, a rate or a start value.
fn with_one_number_changed(model: &Model, place: prop::sample::Index, change: i32) -> Model {
    let (mut model, change) = (model.clone(), Rational::from(change));
    let constraints = model.zones.iter_mut().flat_map(|z| &mut z.constraints);
    let mut bounds = Vec::from_iter(constraints.map(|constraint| &mut constraint.bound));
    let rates = model.modes.iter_mut().map(|mode| &mut mode.rates);
    let mut vectors = Vec::from_iter(rates.chain([&mut model.start]));
    let vars = model.vars.len();
    let place = place.index(bounds.len() + vectors.len() * vars);
    match place.checked_sub(bounds.len()) {
        None => *bounds[place] += change,
        Some(entry) => {
            let vector = &mut *vectors[entry / vars];
            let old = vector.entries().iter().cloned();
            *vector = Vector::from_iter(old.chain([(entry % vars, change)]));
        }
    }
    model
}

#[test]
fn a_certificate_does_not_survive_a_flip() {
    let flips = [(); 2].map(|()| std::cell::Cell::new(0));
    let config = Config {
        cases: 600,
        failure_persistence: None,
        ..Config::default()
    };
    let rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let changes = prop::collection::vec((any::<prop::sample::Index>(), -6..=6), 10);
    let outcome = TestRunner::new_with_rng(config, rng).run(&(any::<u64>(), changes), |case| {
        let model = generated("random", case.0, "vars=2 modes=3");
        let formula = &model.checks[0].formula;
        let old = prove(&model, formula, Backend::Certified);
        for (place, change) in case.1 {
            let changed = with_one_number_changed(&model, place, change);
            if verdict(&changed, formula, Backend::Exact) != old.verdict {
                prop_assert!(verify(&changed, formula, &old.certificate).is_err());
                flips[usize::from(old.verdict == Verdict::Sat)].update(|count| count + 1);
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(flips.iter().all(|count| count.get() >= 30), "{flips:?}");
}
