//! Small cases that turn on a single point.

use modecheck_formats::parse_model;
use modecheck_lp::Backend;
use modecheck_solver::Options;

use crate::solve_with;

fn assert_as_expected(text: &str) {
    let model = parse_model(text).unwrap();
    for (index, check) in model.checks.iter().enumerate() {
        for backend in [Backend::Certified, Backend::Exact, Backend::Microlp] {
            let options = Options {
                backend,
                ..Options::default()
            };
            let verdict = solve_with(&model, &check.formula, options);
            let name = model.check_name(index);
            assert_eq!(verdict, Ok(check.expect.unwrap()), "{name} on {backend:?}");
        }
    }
}

#[test]
fn instants_and_open_intervals_alternate() {
    assert_as_expected(
        "vars x
         mode up: x' = 1
         check !(1 <= x <= 2) U (1 <= x <= 3) expect sat
         check !(1 <= x <= 2) U (1 < x <= 3) expect unsat
         check !(1 <= x <= 2) U (3/2 <= x) expect unsat
         check ((x <= 0) | (x >= 5)) U (x > 0) expect unsat
         check ((x <= 0) | (x > 0)) U (x = 1) expect sat
         check ((x < 1) | (x > 1)) U (x = 2) expect unsat
         check ((x <= 1) | (x >= 1)) U (x = 2) expect sat
         check (x > 0) U (x = 1) expect unsat
         check (x > 1) U (x = 0) expect sat
         check !((x <= 0) U (x > 0)) expect sat
         check !((x < 1) U (x >= 1)) expect unsat
         check G ((x <= 0) | ((x > 0) U (x >= 1))) expect sat
         check G ((x <= 1) -> ((x <= 1) U (x > 1))) expect unsat
         check ((x <= 1) U (x >= 1)) U (x = 2) expect sat
         check ((x <= 1) U (x = 1)) U (x = 2) expect unsat",
    );
}

#[test]
fn time_must_diverge() {
    assert_as_expected(
        "vars x, y
         mode up: x' = 1, y' = 1
         mode down: x' = 1, y' = -1
         check G (x < 1) & F (y > 0) expect unsat
         check G (((x <= 1) & (y >= 0)) | ((x <= 2) & (y <= 0))) expect unsat
         check G ((y > -1) & (y < 1)) expect sat
         check G ((y > 0) | (x <= 0)) & G (y < 1/1000) expect sat",
    );
}

#[test]
fn a_system_without_modes_satisfies_nothing() {
    assert_as_expected(
        "vars x
         check (x < 1) U (x = 0) expect unsat
         check G ((x <= 0) | (x >= 1)) expect unsat",
    );
}

/// Neither `tilt` nor `lean` can be the last mode on the way into the corner of `quadrant`.
#[test]
fn a_polyhedron_that_holds_too_much_proves_nothing() {
    assert_as_expected(
        "vars x, y, z
         start x = 1, y = 1
         mode tilt: x' = -2, y' = 1
         mode lean: x' = 1, y' = -2
         mode rise: z' = 1
         zone quadrant: x >= 0, y >= 0, z <= 1
         zone roof: z >= 1, z <= 2
         zone corner: x = 0, y = 0, z = 0
         zone above: x = 0, y = 0, z <= 2
         zone beside: x <= -5, z = 0
         check (quadrant | beside) U corner expect unsat
         check (quadrant | roof) U above expect sat
         check (quadrant & !beside) U corner expect unsat",
    );
}

#[test]
fn a_target_may_lie_on_the_edge_of_what_a_mode_sweeps() {
    assert_as_expected(
        "vars x, y, z
         mode east: x' = 1, z' = 1
         mode north: y' = 1, z' = 1
         mode up: z' = 1
         mode slide: x' = 1, y' = 1
         zone funnel: x + y <= z, z <= 1
         zone deck: z = 1
         check (funnel | deck) U ((x = 6) & (y = 5)) expect sat
         check (funnel | deck) U (x - y > 1) expect unsat",
    );
}

#[test]
fn loops_may_pass_through_several_cells() {
    assert_as_expected(
        "vars x, y
         mode east: x' = 1
         mode west: x' = -1
         mode north: y' = 1
         mode south: y' = -1
         zone room: 0 <= x <= 6, 0 <= y <= 4
         zone wall: 2 <= x <= 3, y <= 3
         zone lid: 2 <= x <= 3, y >= 3
         zone a: x <= 1, y <= 1
         zone b: x >= 5, y <= 1
         check G (room & !wall) & G F a & G F b expect sat
         check G (room & !wall & !lid) & G F a & G F b expect unsat
         check G (room & !wall) & G (a -> F b) & G (b -> F a) expect sat
         check G (room & !wall & !lid) & G (a -> F b) expect unsat
         check G room & G (!b U a) & G F b expect unsat
         check (a | room & !wall) U (G room & G F a & G F b) expect sat",
    );
}

#[test]
fn a_loop_needs_no_way_back_in_a_variable_that_no_zone_bounds() {
    assert_as_expected(
        "vars phase, load, t
         mode arm: phase' = 1, t' = 1
         mode fill: load' = 1, t' = 1
         mode disarm: phase' = -1, t' = 1
         mode drain: load' = -1, t' = 1
         zone low: load = 0, 0 <= phase <= 1
         zone armed: phase = 1, 0 <= load <= 1
         zone high: load = 1, 0 <= phase <= 1
         zone safe: phase = 0, 0 <= load <= 1
         check G (low | armed | high | safe) & G F (low & armed) & G F (high & safe) expect sat
         check G (low | armed) & G F (high & safe) expect unsat",
    );
}

#[test]
fn the_examples_get_their_answers() {
    for name in ["inhibitor", "inhibitor-as-printed", "maze", "patrol"] {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../corpora/examples");
        let model = parse_model(&std::fs::read_to_string(format!("{folder}/{name}.mms")).unwrap());
        let model = model.unwrap();
        for check in &model.checks {
            let verdict = solve_with(&model, &check.formula, Options::default());
            assert_eq!(verdict.ok(), check.expect, "{name} {:?}", check.name);
        }
    }
}
