//! Components, limits, guards, free starts, and the operators that are abbreviations.

use modecheck_model::Relation::{AtLeast, AtMost, Equal};
use modecheck_model::print::{show_limit, show_mode, show_objective};
use modecheck_model::{Constraint, Measure, Vector};

use crate::{BUILDING, model};

#[test]
fn the_building_is_read() {
    let building = model(BUILDING);
    assert_eq!(building.components[7], "room[8]");
    let off = &building.modes[3];
    assert_eq!((&*off.name, off.component), ("off", Some(1)));
    assert_eq!(show_mode(&building, 3), "room[2].off");
    let heaters = Vector::from_iter((0..8).map(|room| (2 * room, 1.into())));
    assert_eq!(building.limits, [Constraint::new(heaters, AtMost, 3)]);
    assert_eq!(model(&building.to_string()), building);
}

#[test]
fn a_component_is_laid_out_in_any_way() {
    let plain = model("vars x\ncomponent p {\n mode on: x' = 1\n mode off:\n}\ncomponent q {\n}");
    for text in [
        "component p { mode on: x' = 1 mode off: }\ncomponent q {}",
        "component p { mode on: x' = 1; mode off:; }\ncomponent q { }\n",
        "component p\n{ # why\n\n mode on: x' = 1\n\n mode off: }\ncomponent q {}",
        "component p { mode on: x' = 1 }\ncomponent q {}\nmode p.off:",
    ] {
        assert_eq!(model(&format!("vars x\n{text}")), plain);
    }
}

#[test]
fn limits_name_modes_in_every_way() {
    let plant = model(
        "mode idle:\nmode p.on:\ncomponent p { mode on: mode t.take: }\ncomponent \"a-b\" { mode on: }\n\
         component r[2] { mode heat[i in 1..2]: }\n\
         limit idle + \"p.on\" >= p.on, 0 <= p.t.take + \"a-b\".on <= 1\n\
         limit r[2].heat[i] = p.\"on\" for i in 2..2",
    );
    let limits = Vec::from_iter(plant.limits.iter().map(|it| show_limit(&plant, it)));
    let expected = [
        "idle + \"p.on\" - p.on >= 0",
        "p.\"t.take\" + \"a-b\".on >= 0",
        "p.\"t.take\" + \"a-b\".on <= 1",
        "-p.on + r[2].heat[2] = 0",
    ];
    assert_eq!(limits, expected);
    assert_eq!(model(&plant.to_string()), plant);
}

#[test]
fn guards_are_zones() {
    let plant = model("zone z[1..2]: true\nmode m[i in 1..2] in z[3-i]:\nmode free:");
    let guards = Vec::from_iter(plant.modes.iter().map(|mode| mode.guard));
    assert_eq!(guards, [Some(1), Some(0), None]);
}

#[test]
fn a_start_value_is_given_unless_a_constraint_mentions_its_variable() {
    let plant = model("vars x, y, z\nstart x = 1, z = 5\nstart 2 <= y, y <= x");
    assert_eq!(plant.start, Vector::from(vec![(2, 5.into())]));
    let difference = Vector::from(vec![(0, (-1).into()), (1, 1.into())]);
    let expected = [
        Constraint::on(1, AtLeast, 2),
        Constraint::new(difference, AtMost, 0),
        Constraint::on(0, Equal, 1),
    ];
    assert_eq!(plant.free_start, expected);
}

#[test]
fn maximize_is_the_mirror_of_minimize() {
    let text = "vars x\n\ncheck true maximize initial 2*x - 1\n";
    let plant = model(text);
    let objective = plant.checks[0].objective.as_ref().unwrap();
    assert!(objective.is_maximized && objective.measure == Measure::Initial);
    assert_eq!(objective.terms, Vector::from(vec![(0, (-2).into())]));
    assert_eq!(show_objective(&plant, objective), "initial 2*x - 1");
    assert_eq!(plant.to_string(), text);
}

#[test]
fn weak_until_release_and_equivalence_are_abbreviations() {
    for (written, plain) in [
        ("a W b", "(a U b) | G a"),
        ("a R b", "!(!a U !b)"),
        ("a R[1,2] b", "!(!a U[1,2] !b)"),
        ("a<->b", "(a -> b) & (b -> a)"),
        ("!a W\n b U c & a", "((!a) W (b U c)) & a"),
        ("a U b R c", "a U (b R c)"),
        ("a -> b <-> b | c -> a", "(a -> b) <-> ((b | c) -> a)"),
    ] {
        let head = "zone a: true\nzone b: true\nzone c: true\ncheck";
        let [written, plain] = [written, plain].map(|it| model(&format!("{head} {it}")));
        assert_eq!(written, plain);
    }
}
