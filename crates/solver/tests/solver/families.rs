//! Generated instances, whose answers come by routes that share nothing with the solver.

use modecheck_generators::families;
use modecheck_generators::transform::Transform;
use modecheck_lp::Backend;
use modecheck_model::Verdict;
use modecheck_model::plan::Plan;
use modecheck_model::plant::is_plain;

use crate::{EXACT, generated, prove, verdict};

#[test]
fn small_instances_of_every_family_get_their_known_answers() {
    let mut answered = 0;
    for family in families().iter().filter(|it| !it.makes_scripts()) {
        for seed in 0..25 {
            let model = family.generate(seed, &family.small_params(seed)).unwrap();
            let check = &model.checks[0];
            if check.expect.is_some()
                && is_plain(&model)
                && Plan::new(&model, &check.formula).weakening().is_none()
            {
                for backend in EXACT {
                    let proved = prove(&model, &check.formula, backend);
                    assert_eq!(Some(proved.verdict), check.expect, "{model}");
                }
                answered += 1;
            }
        }
    }
    assert!(answered >= 250, "{answered}");
}

#[test]
fn instances_that_need_probing_or_long_cascades_get_theirs() {
    for (family, params) in [
        ("subset-sum", "n=7"),
        ("subset-sum", "n=11"),
        ("three-sat", "vars=150"),
        ("subset-sum", "n=6 bits=70 items=rational"),
        ("subset-sum", "n=6 disguise=permute,rescale,coordinates"),
        ("cvp", "gates=3000 depth=300"),
        ("heating", "rooms=12 goals=4"),
        ("lp", "vars=30"),
    ] {
        for answer in [Verdict::Sat, Verdict::Unsat] {
            let model = generated(family, 1, &format!("{params} answer={answer}"));
            for backend in EXACT {
                let found = verdict(&model, &model.checks[0].formula, backend);
                assert_eq!(found, answer, "{family} {params} {backend:?}");
            }
        }
    }
}

/// Certificates rest on the rewriting, but the replay of each witness does not.
#[test]
fn random_formulas_get_proofs_of_both_kinds() {
    let mut sat = 0;
    for seed in 0..600 {
        let model = generated("random", seed, &format!("operators={}", 2 + seed % 8));
        let formula = &model.checks[0].formula;
        let proved = prove(&model, formula, EXACT[seed as usize % 2]).verdict;
        assert_eq!(verdict(&model, formula, Backend::Certified), proved);
        sat += usize::from(proved == Verdict::Sat);
    }
    assert!((150..=450).contains(&sat), "{sat}");
}

/// A rewriting that demands too much would refute these.
#[test]
fn a_formula_that_a_planted_schedule_satisfies_is_sat() {
    for seed in 0..600 {
        let model = generated("random", seed, &format!("operators={}", 2 + seed % 8));
        let model = Transform::Plant.apply(&model, seed).unwrap();
        let formula = &model.checks[0].formula;
        if Plan::new(&model, formula).weakening().is_none() {
            let found = verdict(&model, formula, Backend::Certified);
            assert_eq!(found, Verdict::Sat, "{model}");
        }
    }
}
