//! Each known answer, worked out again from the generated model.

use std::collections::HashSet;

use modecheck_model::{Formula, Model, Rational, Relation, Row, Vector, Verdict};

use crate::oracle::{feasible, holds_at, over_times, paper_verdict, reaches, rows, walk};
use crate::{expects_sat, instance};

/// Checks `expect` against `oracle` on instances of both answers.
pub fn agree(family: &str, params: &str, oracle: impl Fn(&Model) -> bool) {
    for seed in 0..8 {
        for answer in ["sat", "unsat"] {
            let model = instance(family, seed, &format!("{params} answer={answer}"));
            assert_eq!(expects_sat(&model), answer == "sat");
            assert_eq!(
                oracle(&model),
                answer == "sat",
                "{family} {params} {seed}\n{model}"
            );
        }
    }
}

fn items_and_target(model: &Model) -> (Vec<Rational>, Rational) {
    let gains = model
        .modes
        .iter()
        .map(|mode| mode.rates.get(model.vars.len() - 1));
    let target = &model.zones.last().unwrap().constraints[0].bound;
    (
        gains.filter(|gain| !gain.is_zero()).cloned().collect(),
        target.clone(),
    )
}

#[test]
fn subset_sum_agrees_with_trying_every_subset() {
    for params in [
        "n=1",
        "n=2 bits=2",
        "n=9",
        "n=10 bits=3",
        "n=6 bits=90",
        "n=5 items=rational",
        "n=11 bits=2 items=rational",
    ] {
        agree("subset-sum", params, |model| {
            let (items, target) = items_and_target(model);
            (0..1 << items.len()).any(|subset: usize| {
                let chosen = (0..items.len()).filter(|item| subset >> item & 1 == 1);
                chosen.map(|item| &items[item]).sum::<Rational>() == target
            })
        });
    }
}

#[test]
fn subset_sum_has_uniform_30_bit_items_and_a_central_target() {
    let mut all = Vec::new();
    for (seed, n) in (0..40).zip([8, 12, 20, 50].into_iter().cycle()) {
        let (items, target) = items_and_target(&instance("subset-sum", seed, &format!("n={n}")));
        let share = target / items.iter().sum::<Rational>();
        assert!(Rational::new(475, 1000) <= share && share <= Rational::new(525, 1000));
        all.extend(items.iter().map(|item| item.to_i64().unwrap()));
    }
    let quarters =
        [0, 1, 2, 3].map(|quarter| all.iter().filter(|&item| item >> 28 == quarter).count());
    assert_eq!(quarters.iter().sum::<usize>(), all.len());
    assert!(quarters.iter().all(|count| count * 5 > all.len()));
}

/// The variables that can become positive.
fn fillable(model: &Model) -> HashSet<usize> {
    let mut positive = HashSet::from_iter(model.start.support());
    for mode in &model.modes {
        let mut rates = mode.rates.into_iter();
        if rates.all(|(var, rate)| rate.is_positive() || positive.contains(var)) {
            positive.extend(mode.rates.support());
        }
    }
    positive
}

#[test]
fn cvp_agrees_with_filling_variables() {
    for params in [
        "gates=1",
        "gates=7 depth=7",
        "gates=9 depth=6",
        "gates=30 depth=1",
        "gates=500 depth=50",
    ] {
        agree("cvp", params, |model| {
            fillable(model).contains(&(model.vars.len() - 1))
        });
    }
}

#[test]
fn half_of_a_circuit_is_true_whatever_its_output() {
    for answer in ["sat", "unsat"] {
        let model = instance("cvp", 1, &format!("gates=1000 depth=100 answer={answer}"));
        assert!((490..530).contains(&fillable(&model).len()));
    }
}

/// Whether some mix of the modes raises no row of the zone.
fn has_safe_mix(model: &Model, zone: usize) -> bool {
    let modes = model.modes.len();
    let level = rows(model, zone).map(|row| Row {
        bound: Rational::ZERO,
        ..over_times(model, &row)
    });
    let takes_time = Row {
        normal: (0..modes).map(|mode| (mode, -Rational::ONE)).collect(),
        bound: -Rational::ONE,
    };
    feasible(level.chain([takes_time]), modes)
}

#[test]
fn programs_agree_with_elimination() {
    let by_vars = [
        "lp",
        "near-parallel",
        "thin",
        "huge-bounds",
        "ranged",
        "degenerate",
        "klee-minty",
    ];
    let by_vars = by_vars
        .into_iter()
        .flat_map(|family| [(family, "vars=1"), (family, "vars=2")]);
    for (family, params) in by_vars.chain([("scaled-chain", "links=2"), ("cycling", "blocks=1")]) {
        agree(family, params, |model| {
            reaches(model, &model.checks[0].formula, false)
        });
        agree(family, &format!("{params} form=until"), |model| {
            feasible(rows(model, 0).chain(rows(model, 1)), model.vars.len())
        });

        // Elimination takes too long in five dimensions.
        if family != "cycling" {
            agree(family, &format!("{params} form=always"), |model| {
                has_safe_mix(model, 0)
            });
        }
    }
}

#[test]
fn heating_is_sat_when_some_mix_of_modes_keeps_the_temperatures() {
    for params in [
        "rooms=1",
        "rooms=2",
        "rooms=2 heaters=2",
        "rooms=3 heaters=1",
    ] {
        agree("heating", params, |model| has_safe_mix(model, 0));
    }
}

#[test]
fn heating_has_linearly_many_modes() {
    let model = instance("heating", 0, "rooms=100 goals=10");
    assert_eq!((model.modes.len(), model.zones.len()), (201, 11));
}

#[test]
fn mazes_agree_with_a_walk_on_half_units() {
    for params in [
        "obstacles=1",
        "obstacles=4",
        "obstacles=20",
        "obstacles=5 form=tour",
    ] {
        agree("maze", params, |model| {
            let (free, targets) = match &model.checks[0].formula {
                Formula::Until(free, target) => (&**free, vec![&**target]),
                tour => {
                    let mut parts = tour.operands().into_iter().map(|part| part.operands()[0]);
                    (parts.next().unwrap(), parts.collect())
                }
            };
            assert!(holds_at(model, free, &model.start));
            let points = walk(model, &Rational::new(1, 2), |_, to| {
                holds_at(model, free, to)
            });
            let met = |target: &&Formula| points.iter().any(|(at, _)| holds_at(model, target, at));
            targets.iter().all(met)
        });
    }
}

#[test]
fn random_zones_are_bounded_when_asked() {
    for seed in 0..100 {
        let model = instance("random", seed, "bounded=yes");
        for (zone, var) in
            (0..model.zones.len()).flat_map(|zone| (0..3).map(move |var| (zone, var)))
        {
            for outwards in [Relation::AtMost, Relation::AtLeast] {
                let mut sides = model
                    .constraints(zone)
                    .filter(|each| each.terms == Vector::unit(var));
                assert!(sides.any(|side| side.relation != outwards), "{model}");
            }
        }
    }
}

const FRAGMENTS: [&str; 9] = [
    "f", "g", "f-g", "f-g-not", "f-or", "g-and", "f-and", "f-and-or", "f-g-and",
];

fn operators(formula: &Formula, found: &mut HashSet<&str>) {
    found.extend(match formula {
        Formula::Eventually(_) => Some("f"),
        Formula::Always(_) => Some("g"),
        Formula::And(_) => Some("and"),
        Formula::Or(_) => Some("or"),
        Formula::Not(_) => Some("not"),
        Formula::Until(..) => Some("until"),
        _ => None,
    });
    formula
        .operands()
        .into_iter()
        .for_each(|operand| operators(operand, found));
}

#[test]
fn random_formulas_use_the_operators_of_their_fragment_and_no_other() {
    for fragment in FRAGMENTS {
        let mut found = HashSet::new();
        for seed in 0..50 {
            let model = instance("random", seed, &format!("fragment={fragment}"));
            assert_eq!((model.modes.len(), model.checks[0].expect), (3, None));
            operators(&model.checks[0].formula, &mut found);
        }
        assert_eq!(found, fragment.split('-').collect());
    }
}

#[test]
fn random_instances_have_both_verdicts_often() {
    for fragment in FRAGMENTS {
        let params = format!("fragment={fragment} vars=2 modes=2 operators=2");
        let verdicts =
            Vec::from_iter((0..100).map(|seed| paper_verdict(&instance("random", seed, &params))));
        for verdict in [Verdict::Sat, Verdict::Unsat] {
            let count = verdicts
                .iter()
                .filter(|&&found| found == Some(verdict))
                .count();
            assert!(count >= 25, "{fragment}: {count} {verdict}");
        }
    }
}
