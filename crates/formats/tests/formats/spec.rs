//! MIST's nets, and the continuous encoding.

use modecheck_formats::ReadError;
use modecheck_formats::ReadErrorKind::{Invalid, Refused};
use modecheck_model::Model;

use crate::{MMS, SPEC, assert_fails, assert_reads_as, read, read_with, with_target};

fn with_rules(rules: &str) -> Result<Model, ReadError> {
    read(
        "n.spec",
        format!("vars x y rules {rules} init x = 0, y = 0 target x >= 1"),
    )
}

#[test]
fn the_sample_is_encoded() {
    assert_reads_as(
        read("lock.spec", SPEC),
        "vars idle, lock, busy, t2.busy, busy.spare
         start idle = 1, lock = 1, busy.spare = 2
         mode t1: idle' = -1, lock' = -1, busy' = 1
         mode t2.take: busy' = -2, t2.busy' = 1
         mode t2.give: busy' = 1, lock' = 1, t2.busy' = -1
         mode init.idle: idle' = 1
         mode init.busy: busy' = 1, busy.spare' = -1
         zone nonneg: idle >= 0, lock >= 0, busy >= 0, t2.busy >= 0, busy.spare >= 0
         zone settled: t2.busy = 0
         zone target1: busy >= 3, lock = 0
         zone target2: 4 <= idle <= 5
         check nonneg U (settled & (target1 | target2))",
    );
}

#[test]
fn a_rule_takes_the_larger_of_its_guard_and_what_it_removes() {
    for (rule, modes) in [
        ("x >= 1 -> x' = x - 3;", &["mode t1: x' = -3"][..]),
        (
            "true -> x' = x - 1, y' = 2 + y;",
            &["mode t1: x' = -1, y' = 2"],
        ),
        ("x >= 0 -> x' = x + 1, y' = y + 0;", &["mode t1: x' = 1"]),
        ("x >= 0 -> ;", &["mode t1:"]),
        ("x >= 2, x >= 1 -> x' = x - 2;", &["mode t1: x' = -2"]),
        (
            "x >= 1 -> y' = y + 1;",
            &[
                "mode t1.take: x' = -1, t1.busy' = 1",
                "mode t1.give: x' = 1, y' = 1, t1.busy' = -1",
            ],
        ),
        ("", &["mode idle:"]),
    ] {
        let text = with_rules(rule).unwrap().to_string();
        assert_eq!(
            Vec::from_iter(text.lines().filter(|line| line.starts_with("mode"))),
            modes
        );
    }
}

#[test]
fn a_place_that_init_leaves_out_is_free_and_added_names_avoid_the_nets() {
    assert_reads_as(
        read(
            "n.spec",
            "vars nonneg nonneg_2 F rules init nonneg = 0, nonneg_2 = 0 target F = 2",
        ),
        r#"vars nonneg, nonneg_2, "F"
           mode init.F: "F"' = 1
           zone nonneg_3: nonneg >= 0, nonneg_2 >= 0, "F" >= 0
           zone target1: "F" = 2
           check nonneg_3 U target1"#,
    );
}

#[test]
fn with_crossed_initial_bounds_not_even_the_start_meets_a_target() {
    assert_reads_as(
        read("n.spec", "vars x rules init x in [2, 1] target x >= 0"),
        "vars x, x.spare
         start x = 2, x.spare = -1
         mode init.x: x' = 1, x.spare' = -1
         zone nonneg: x >= 0, x.spare >= 0
         zone settled: x.spare >= 0
         zone target1: x >= 0
         check nonneg U (settled & target1)",
    );
}

#[test]
fn what_has_no_rate_is_refused_by_name() {
    for (rule, cause) in [
        ("true -> x' = 0;", "a reset of `x`"),
        ("true -> x' = x + y + 0, y' = 0;", "a transfer to `x`"),
        ("true -> x' = y;", "a transfer to `x`"),
        ("true -> x' = x + x;", "a transfer to `x`"),
        ("y = 0 -> x' = x + 1;", "a zero test on `y`"),
        ("y in [1, 2] -> x' = x + 1;", "`--discrete`"),
    ] {
        assert_fails(with_rules(rule), Refused, cause);
    }
}

#[test]
fn errors_are_named() {
    for (from, to, cause) in [
        ("idle lock busy", "idle lock idle", "declared twice"),
        ("rules", "", "`rules`"),
        ("busy >= 2", "bussy >= 2", "did you mean `busy`?"),
        ("busy >= 2", "busy > 2", "`>=`"),
        ("busy >= 2", "busy >= -2", "not negative"),
        ("busy + 1;", "busy + 1", "`;`"),
        ("lock + 1;", "lock + 1, lock' = lock;", "updated twice"),
        ("lock = 1, busy in", "idle = 1, busy in", "twice"),
        ("lock = 1, busy in", "lock = 1,5, busy in", "write `1.5`"),
        ("init", "inti", "did you mean `init`?"),
        ("lock = 1, busy = 1", "lock = 1,", "unfinished"),
    ] {
        assert_fails(read("n.spec", SPEC.replacen(from, to, 1)), Invalid, cause);
    }
}

#[test]
fn a_target_replaces_the_files() {
    let model = read_with(
        "n.spec",
        SPEC,
        &with_target("idle + lock >= 2, busy = 0 | lock ≤ 1"),
    )
    .unwrap();
    assert!(
        model
            .to_string()
            .contains("target1: idle + lock >= 2, busy = 0\nzone target2: lock <= 1\n\n")
    );

    let error = assert_fails(
        read_with("n.spec", SPEC, &with_target("lok = 1")),
        Invalid,
        "`lock`?",
    );
    assert!(
        error
            .one_line()
            .contains("n.spec: --target:1:1: unknown place"),
        "{error}"
    );
    assert_fails(
        read_with("n.spec", SPEC, &with_target("")),
        Invalid,
        "empty",
    );
    assert_fails(
        read_with("m.mms", MMS, &with_target("level = 1")),
        Invalid,
        "for Petri nets",
    );
}
