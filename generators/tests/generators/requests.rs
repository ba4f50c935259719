//! Requests that name no instance.

use modecheck_generators::{families, generate};

use crate::{instance, model_families, params};

#[test]
fn bad_requests_say_what_to_write() {
    for (family, text, message) in [
        (
            "subsetsum",
            "",
            "no family `subsetsum` (did you mean `subset-sum`?)",
        ),
        ("", "", "the families are subset-sum, cvp"),
        (
            "cvp",
            "gate=3",
            "`cvp` has no key `gate` (did you mean `gates`?)",
        ),
        ("random", "answer=sat", "`random` has no key `answer`"),
        (
            "cvp",
            "gates=3 gates=4",
            "`gates` is given twice, as `3` and as `4`",
        ),
        (
            "cvp",
            "gates=0",
            "it takes a whole number from 1 to 2000000",
        ),
        ("cvp", "gates=-1", "`gates` cannot be `-1`"),
        ("cvp", "gates=", "`gates` cannot be ``"),
        ("cvp", "gates=auto", "`gates` cannot be `auto`"),
        ("cvp", "gates=99999999999999999999999", "a whole number"),
        ("cvp", "gates=3 depth=4", "`depth=4` is more than `gates=3`"),
        ("heating", "heaters=5", "`heaters=5` is more than `rooms=4`"),
        ("three-sat", "vars=301 answer=unsat", "lower `vars`"),
        ("job-shop", "jobs=30 answer=unsat", "lower `jobs`"),
        ("tour", "targets=21 answer=unsat", "lower `targets`"),
        ("lp", "answer=UNSAT", "did you mean `unsat`?"),
        (
            "lp",
            "disguise=rename,permut",
            "`permut` (did you mean `permute`?)",
        ),
        ("lp", "disguise=rename,", "`disguise` cannot be ``"),
        (
            "inhibitor",
            "form=until transitions=3",
            "10 zones make a formula of 29525 atoms",
        ),
        (
            "inhibitor",
            "form=until transitions=20",
            "(3^61 + 1)/2 atoms",
        ),
        (
            "inhibitor",
            "net=mutex transitions=60 answer=unsat",
            "lower `transitions`",
        ),
    ] {
        let error = generate(family, 0, &params(text)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn spelling_out_the_defaults_changes_nothing() {
    for family in model_families() {
        assert!(family.keys().any(|key| key.name == family.size_key));
        let defaults = Vec::from_iter(
            family
                .keys()
                .map(|key| (key.name.into(), key.default.into())),
        );
        assert_eq!(family.validate(&defaults), Ok(()));
        assert_eq!(
            family.generate(3, &defaults),
            Ok(instance(family.name, 3, ""))
        );
    }
}

#[test]
fn the_least_value_of_each_number_is_an_instance() {
    for family in model_families() {
        for key in family.keys() {
            if let modecheck_generators::Values::Number { min, .. } = key.values {
                for seed in 0..10 {
                    let model = instance(family.name, seed, &format!("{}={min}", key.name));
                    assert_eq!(model.checks.len(), 1);
                }
            }
        }
    }
}

#[test]
fn the_manual_lists_every_family_key_and_word() {
    let manual = include_str!("../../../docs/generators.md");
    for family in families() {
        let words = family.keys().flat_map(|key| key.values.words());
        let names = words.copied().chain(family.keys().map(|key| key.name));
        for name in names.chain([family.name]) {
            assert!(manual.contains(&format!("`{name}`")), "{name}");
        }
    }
}
