//! A seed means one instance for ever, and different seeds mean different ones.

use std::collections::HashSet;

use modecheck_generators::transform::Transform;
use modecheck_generators::{family, params};
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::plant::is_plain;
use modecheck_model::{Bounds, Constraint, Formula, Model, Vector, Verdict};

use crate::{
    assert_survives_printing, instance, model_families, programs, scripts, small_instance,
};

fn vector(vector: &Vector) -> String {
    vector
        .into_iter()
        .map(|(index, value)| format!("{index}:{value} "))
        .collect()
}

fn constraint(constraint: &Constraint) -> String {
    constraint
        .rows()
        .map(|row| format!("{}<={};", vector(&row.normal), row.bound))
        .collect()
}

fn formula(whole: &Formula) -> String {
    let head = match whole {
        Formula::True => "true".into(),
        Formula::False => "false".into(),
        Formula::Zone(zone) => zone.to_string(),
        Formula::Constraint(atom) => constraint(atom),
        Formula::Not(_) => "!".into(),
        Formula::And(_) => "&".into(),
        Formula::Or(_) => "|".into(),
        Formula::Eventually(_) => "F".into(),
        Formula::Always(_) => "G".into(),
        Formula::Until(..) => "U".into(),
        Formula::EventuallyWithin(window, _) => format!("F{window}"),
        Formula::AlwaysWithin(window, _) => format!("G{window}"),
        Formula::UntilWithin(window, ..) => format!("U{window}"),
    };
    format!(
        "{head}({})",
        String::from_iter(whole.operands().into_iter().map(formula))
    )
}

/// FNV-1a of the models' content, spelt out here so that the printer's layout is free to change.
fn digest(models: impl Iterator<Item = Model>) -> u32 {
    let mut text = String::new();
    for model in models {
        text += &(model.vars.join(",") + &vector(&model.start));
        text.extend(
            model
                .modes
                .iter()
                .map(|mode| mode.name.clone() + &vector(&mode.rates)),
        );
        for (index, zone) in model.zones.iter().enumerate() {
            text += &zone.name;
            text.extend(model.constraints(index).map(constraint));
        }
        text += &formula(&model.checks[0].formula);
        text.extend(model.checks[0].expect.map(|verdict| verdict.to_string()));
        if !is_plain(&model) {
            text += &plant_parts(&model);
        }
    }
    fnv(&text)
}

fn plant_parts(model: &Model) -> String {
    let mut text = model.components.join(",");
    let places = model.modes.iter().map(|it| (it.component, it.guard));
    text.extend(places.map(|place| format!("{place:?}")));
    text.extend(model.limits.iter().chain(&model.free_start).map(constraint));
    if let Some(it) = &model.checks[0].objective {
        let terms = vector(&it.terms);
        text += &format!("{} {} {terms}{}", it.is_maximized, it.measure, it.time);
    }
    text
}

/// The same of linear programs.
fn program_digest(programs: impl Iterator<Item = LinearProgram>) -> u32 {
    let bounds = |it: &Bounds| format!("{:?}..{:?};", it.lower, it.upper);
    let mut text = String::new();
    for program in programs {
        text += &format!(
            "{} {}",
            program.objective.is_maximized,
            vector(&program.objective.terms)
        );
        text.extend(
            program
                .columns
                .iter()
                .map(|it| it.name.clone() + &bounds(&it.bounds)),
        );
        for row in &program.rows {
            text.extend([row.name.clone(), vector(&row.terms), bounds(&row.bounds)]);
        }
    }
    fnv(&text)
}

fn fnv(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |hash, byte| {
        (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    })
}

/// A change here renames every stored result. Add a key or a family instead.
#[test]
fn seeds_keep_their_meaning() {
    let mut lines = String::new();
    for family in model_families().filter(|it| !it.makes_programs()) {
        let small = (0..30).map(|seed| small_instance(family, seed));
        let default = (0..4).map(|seed| instance(family.name, seed, ""));
        lines += &format!(
            "{} {:08x} {:08x}\n",
            family.name,
            digest(default),
            digest(small)
        );
    }
    let variants = [
        ("random", "fragment=outside"),
        ("random", "fragment=recurring"),
        ("random", "fragment=escape"),
        ("random", "deadlines=60"),
        ("maze", "form=tour"),
        ("inhibitor", "form=bounded reads=yes"),
        ("inhibitor", "form=g-or encoding=as-printed"),
        ("inhibitor", "form=until transitions=1"),
        ("plant", "guards=3 start=free planted=50"),
        ("plant", "guards=3 disguise=joint-modes"),
    ];
    let disguises = Vec::from_iter(
        Transform::FOR_PLAIN_MODELS
            .iter()
            .map(|it| format!("disguise={}", it.name())),
    );
    let disguised = disguises.iter().map(|params| ("random", params.as_str()));
    for (family, params) in variants.into_iter().chain(disguised) {
        let models = (0..10).map(|seed| instance(family, seed, params));
        lines += &format!("{family} {params} {:08x}\n", digest(models));
    }
    for params in ["numbers=small", "numbers=decimal", "numbers=wide"] {
        let default = program_digest((0..30).map(|seed| programs::generated(seed, params)));
        let small = program_digest((0..100).map(|seed| programs::small(seed, params)));
        lines += &format!("linear-program {params} {default:08x} {small:08x}\n");
    }
    for shape in scripts::SHAPES {
        let texts = (0..40).map(|seed| scripts::spelt_out(&scripts::small(seed, shape)));
        lines += &format!(
            "script shape={shape} {:08x}\n",
            fnv(&String::from_iter(texts))
        );
    }
    for name in ["three-sat", "job-shop", "tour"] {
        let (family, params) = (family(name).unwrap(), params("form=query"));
        let query = |seed| scripts::spelt_out(&family.script(seed, &params).unwrap().unwrap());
        let texts = String::from_iter((0..4).map(query));
        lines += &format!("{name} form=query {:08x}\n", fnv(&texts));
    }
    assert!(
        lines == include_str!("digests.txt"),
        "the digests are now\n{lines}"
    );
}

#[test]
fn small_instances_are_varied_and_survive_printing() {
    for family in model_families() {
        let models = Vec::from_iter((0..100).map(|seed| small_instance(family, seed)));
        models.iter().for_each(assert_survives_printing);
        let different = HashSet::<String>::from_iter(models.iter().map(Model::to_string));
        assert!(different.len() > 80, "{}: {}", family.name, different.len());
        for verdict in [Verdict::Sat, Verdict::Unsat] {
            let count = models
                .iter()
                .filter(|model| model.checks[0].expect == Some(verdict))
                .count();
            let has_no_expect =
                matches!(family.name, "random" | "metric" | "plant") || family.makes_programs();
            assert!(count >= 25 || has_no_expect, "{}", family.name);
        }
    }
}

#[test]
fn the_largest_formula_of_until_alone_survives_printing() {
    assert_survives_printing(&instance("inhibitor", 0, "form=until transitions=2"));
}
