//! Petri nets, from the file to the verdict.

use crate::support::{Ran, Sandbox, project};

fn check(sample: &str, flags: &str) -> Ran {
    let path = project(&format!("tests/data/pnml/{sample}.pnml"));
    Sandbox::new().run(&format!("check {path} {flags}"))
}

#[track_caller]
fn assert_verdict(sample: &str, flags: &str, verdict: &str) {
    check(sample, flags).exits(0).says(verdict);
}

#[test]
fn an_inhibitor_in_an_inscription_is_a_zero_test() {
    let sample = "inhibitor-in-inscription";
    assert_verdict(sample, "--discrete --target 'b >= 1'", "sat");
    check(sample, "--target 'b >= 1'")
        .exits(2)
        .complains(".pnml:25:3: the net has an inhibitor arc");
}

#[test]
fn a_guard_is_refused_by_name() {
    check("guard-false", "--target 'b >= 1'")
        .exits(2)
        .complains("guard-false.pnml:20:4: ")
        .complains("`guard` is `False`");
}

#[test]
fn priorities_in_tool_data_are_refused_by_name() {
    check("priorities-in-tool-data", "")
        .exits(2)
        .complains("priorities-in-tool-data.pnml:6:1: ")
        .complains("different priorities");
}

#[test]
fn a_net_of_tinas_timed_type_with_no_delay_is_read() {
    // With its only token gone, the test arc must stop the transition.
    let sandbox = Sandbox::new();
    let text = include_str!("../data/pnml/untimed-tina.pnml");
    sandbox.write("empty.pnml", text.replace(">1<", ">0<"));
    sandbox
        .succeeds("check empty.pnml --target 'q >= 1'")
        .says("unsat");
    assert_verdict("untimed-tina", "--target 'q >= 1'", "sat");
    assert_verdict("untimed-tina", "--target 'q >= 2, p = 1'", "sat");
}

#[test]
fn a_net_in_a_module_reaches_its_final_marking() {
    assert_verdict("net-in-module", "", "sat");
}

#[test]
fn fractions_are_for_continuous_nets() {
    assert_verdict("fractional-weights", "", "sat");
    check("fractional-weights", "--discrete")
        .exits(2)
        .complains("fractional-weights.pnml:2:")
        .complains("`0.5` is not a whole number of tokens");
}

#[test]
fn a_read_arc_and_an_input_arc_may_use_the_same_token() {
    assert_verdict("read-beside-input", "--discrete --target 'q = 1'", "sat");
    assert_verdict("read-beside-input", "--discrete --target 'q = 2'", "unsat");
}

#[test]
fn an_untimed_net_of_tapaals_keeps_its_weights() {
    assert_verdict("untimed-tapaal", "--target 'done = 3, ready = 0'", "sat");
    assert_verdict("untimed-tapaal", "--target 'done >= 4'", "unsat");
}
