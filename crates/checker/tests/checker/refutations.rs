//! Certificates of `unsat`.

use modecheck_checker::verify;
use modecheck_model::certificate::{Certificate, Node, Refutation};
use modecheck_model::{Verdict, WaypointId};
use serde_json::{Value, json};

use crate::{Claim, assert_accepted, assert_rejected, instance};

const UP: &str = "vars x\nmode up: x' = 1";
const LINE: &str = "vars x\nmode up: x' = 1\nmode down: x' = -1";
const PLANE: &str = "vars x, y\nmode east: x' = 1\nmode north: y' = 1";

/// Each mode needs what the other makes. The rows of `net` are 0 and 1.
const DEAD: &str = "vars p, q\nstart p = 0
mode a: p' = -1, q' = 2\nmode b: p' = 2, q' = -1\nzone net: p >= 0, q >= 0";

/// Each mode leaves a remnant, so the net never empties.
const TRAP: &str = "vars p, q\nstart p = 1
mode a: p' = -2, q' = 1\nmode b: p' = 1, q' = -2\nzone net: p >= 0, q >= 0";

fn refutation(model: &str, formula: &str, nodes: Value) -> Claim {
    Claim::new(model, formula, json!({"refutation": nodes}))
}

fn infeasible(slacks: Value, gaps: Value) -> Value {
    json!({"infeasible": {"slacks": slacks, "gaps": gaps}})
}

fn chain(waypoints: Value, goals: Value, steps: Value) -> Value {
    json!({"chain": {"waypoints": waypoints, "goals": goals, "steps": steps}})
}

/// A refutation that is one chain through these waypoints, with no goals.
fn by_chain(model: &str, formula: &str, waypoints: &[usize], steps: Value) -> Claim {
    let leaf = chain(json!(waypoints), json!([]), steps);
    refutation(model, formula, json!([leaf]))
}

fn slacks(terms: Value) -> Value {
    json!({"linear": {"slacks": terms}})
}

fn drifts(terms: Value) -> Value {
    json!({"linear": {"drifts": terms}})
}

fn behind() -> Claim {
    let leaf = |row| infeasible(json!([[1, row, "1"]]), json!([]));
    refutation(
        UP,
        "F ((x <= -1) | (x <= -2))",
        json!([{"choice": 0}, leaf(0), leaf(1)]),
    )
}

/// Whichever target comes first, the other would need a step back.
pub fn crossed() -> Claim {
    let first = infeasible(json!([[1, 0, "1"], [2, 3, "1"]]), json!([[1, 2, 0, "1"]]));
    let second = infeasible(json!([[2, 2, "1"], [1, 1, "1"]]), json!([[2, 1, 1, "1"]]));
    let formula = "F ((x >= 1) & (y <= 0)) & F ((y >= 1) & (x <= 0))";
    refutation(PLANE, formula, json!([{"order": [1, 2]}, first, second]))
}

/// Under `2 ≼ 1` the times are equal. Then the domination alone gives `x₁ ≤ x₂`.
fn dominated() -> Claim {
    let proof = json!({"slacks": [[1, 0, "1"], [2, 2, "1"]], "gaps": [[2, 1, 0, "1"]]});
    let leaf = infeasible(json!([[1, 1, "1"], [2, 3, "1"]]), json!([[1, 2, 0, "1"]]));
    let nodes = json!([{"dominated": {"first": 1, "second": 2, "proof": proof}}, leaf]);
    refutation(
        UP,
        "F ((x <= 1) & (x >= 3)) & F ((x >= 1) & (x <= 2))",
        nodes,
    )
}

pub fn kept() -> Claim {
    let leaf = infeasible(json!([[1, 0, "1"], [1, 1, "1"]]), json!([]));
    refutation(LINE, "(x <= 1) U (x >= 2)", json!([leaf]))
}

/// Row 1 is `x >= 1`, and row 2 its strict opposite.
fn no_margin() -> Claim {
    let leaf = infeasible(json!([[1, 1, "1"], [1, 2, "1"]]), json!([]));
    refutation(LINE, "F ((x <= 5) & (x >= 1) & (x < 1))", json!([leaf]))
}

/// The plan numbers the rows `x <= 0` and `x >= 0`, but puts neither in force.
fn sides() -> Claim {
    let below = infeasible(json!([[1, 0, "1"]]), json!([]));
    let above = infeasible(json!([[1, 1, "1"], [1, 2, "1"]]), json!([]));
    let nodes = json!([{"side": [1, 0]}, below, above]);
    refutation(UP, "F (((x = 0) | true) & (x <= -1))", nodes)
}

pub fn dead() -> Claim {
    let steps = json!([{"forward": 0}, slacks(json!([[1, 2, "1"]]))]);
    by_chain(DEAD, "net U (p >= 1)", &[1], steps)
}

pub fn trap() -> Claim {
    let empty = slacks(json!([[1, 0, "1"], [1, 1, "1"], [1, 2, "1"]]));
    let steps = json!([empty, {"backward": 0}, slacks(json!([[1, 0, "-1"]]))]);
    by_chain(TRAP, "net U (p + q <= 0)", &[1], steps)
}

pub fn strict() -> Claim {
    let steps = json!([slacks(json!([[1, 0, "1"], [1, 2, "1/2"]]))]);
    by_chain(LINE, "G (x <= 1) & F (2*x > 2)", &[1], steps)
}

fn stuck() -> Claim {
    by_chain(DEAD, "G net", &[], json!(["support"]))
}

pub fn zeno() -> Claim {
    by_chain(UP, "G (x <= 1)", &[], json!([drifts(json!([[0, 0, "1"]]))]))
}

/// The mode north cannot diverge, so it cannot lead from one limit point to the next.
pub fn goals() -> Claim {
    let model = "vars x, y\nmode idle:\nmode north: y' = 1";
    let apart = slacks(json!([[5, 0, "1"], [6, 1, "1"]]));
    let steps = json!([drifts(json!([[0, 0, "1"]])), "support", apart]);
    let nodes = json!([chain(json!([]), json!([0, 1]), steps)]);
    refutation(model, "G F (y <= 1) & G F (y >= 2)", nodes)
}

/// No round leg can start from the corner, so no direction is left.
fn rounds() -> Claim {
    let corner = slacks(json!([[1, 0, "1"], [1, 1, "1"]]));
    let steps = json!([{"forward": 0}, corner, {"forward": 1}, "support"]);
    refutation(
        DEAD,
        "G net & G F (p >= 1)",
        json!([chain(json!([]), json!([0]), steps)]),
    )
}

fn walled() -> Claim {
    refutation(PLANE, "G !((x + y >= 1) & (x <= 1))", json!(["escape"]))
}

fn absorbed() -> Claim {
    let model = format!("{PLANE}\nzone far: x + y >= 1, x >= 0");
    refutation(&model, "G F !far", json!(["escape"]))
}

/// With option 1 the target is the same instant as waypoint 1, so the leg between them is 0.
fn instant() -> Claim {
    let apart = slacks(json!([[1, 0, "1"], [2, 2, "1"]]));
    let keep = infeasible(json!([[1, 0, "1"], [1, 1, "1"]]), json!([]));
    let nodes = json!([{"choice": 0}, keep, chain(json!([1, 2]), json!([]), json!([apart]))]);
    refutation(LINE, "F ((x <= 0) & (x >= 1) U (x >= 2))", nodes)
}

pub fn valid() -> Vec<(&'static str, Claim)> {
    vec![
        ("false", refutation(UP, "F false", json!(["false"]))),
        ("a choice", behind()),
        ("both orders", crossed()),
        ("a domination", dominated()),
        ("both sides of a row", sides()),
        ("a sum of 0 with a strict row", no_margin()),
        ("a kept zone at its end", kept()),
        ("forward usability", dead()),
        ("backward usability, and a negative multiplier", trap()),
        ("a strict row", strict()),
        ("no usable direction", stuck()),
        ("no direction inside the zone", zeno()),
        ("limit points", goals()),
        ("round legs", rounds()),
        ("every ray meets the zone", walled()),
        ("every run ends in the zone", absorbed()),
        ("a leg of no length", instant()),
        ("no modes", by_chain("vars x", "true", &[], json!([]))),
    ]
}

#[test]
fn accepts() {
    assert_accepted(Verdict::Unsat, valid());
}

#[test]
fn more_facts_keep_a_refutation_valid() {
    let stronger = valid()
        .into_iter()
        .filter(|it| it.1.model.starts_with("vars p"));
    let stronger =
        stronger.map(|(label, it)| (label, it.about(&format!("({}) & G (p = q)", it.formula))));
    assert_accepted(Verdict::Unsat, stronger.collect());
}

#[test]
fn a_deep_tree_needs_no_stack() {
    let (model, formula) = instance(UP, "false");
    let mut nodes = vec![Node::Order(WaypointId::START, WaypointId::START); 100_000];
    nodes.resize(200_001, Node::False);
    assert_eq!(
        verify(
            &model,
            &formula,
            &Certificate::Refutation(Refutation::Tree(nodes))
        ),
        Ok(Verdict::Unsat)
    );
}

#[test]
#[rustfmt::skip]
fn rejects_wrong_trees() {
    let node = |claim: Claim, number: usize| claim.certificate["refutation"][number].clone();
    let tree = |claim: Claim, nodes| claim.with("/refutation", nodes);
    assert_rejected(vec![
        ("nothing", tree(behind(), json!([])), "node 0: the tree ends"),
        ("a branch left out", tree(behind(), json!([{"choice": 0}, node(behind(), 1)])), "node 2: the tree ends"),
        ("an order left out", tree(crossed(), json!([{"order": [1, 2]}, node(crossed(), 1)])), "the tree ends"),
        ("a domination and no subtree", tree(dominated(), json!([node(dominated(), 0)])), "the tree ends"),
        ("a side left out", tree(sides(), json!([{"side": [1, 0]}, node(sides(), 1)])), "the tree ends"),
        ("the other side's row", sides().with("/refutation/2", node(sides(), 1)), "node 2: row 0 is not known"),
        ("a second side taken as strict", tree(sides(), json!([{"side": [1, 1]}, node(sides(), 2), node(sides(), 1)])), "node 2: the constant of the sum, 0,"),
        ("a side with no opposite", sides().with("/refutation/0/side/1", json!(2)), "no opposite of row 2"),
        ("a side of no waypoint", sides().with("/refutation/0/side/0", json!(2)), "waypoint 2 is not"),
        ("a node left over", refutation(UP, "false", json!(["false", "false"])), "node 1: the tree is complete"),
        ("a sibling's facts", behind().with("/refutation/2", node(behind(), 1)), "node 2: row 0 is not known to hold"),
        ("a sibling's order", crossed().with("/refutation/2", node(crossed(), 1)), "node 2: waypoint 1 is not known"),
        ("no such choice", behind().with("/refutation/0/choice", json!(1)), "choice 1 is not in force"),
        ("a choice of another option", refutation(UP, "(x <= 1) | F ((x <= 2) | (x <= 3))", json!([{"choice": 1}])), "choice 1 is not"),
        ("a waypoint of another option", refutation(UP, "(x <= 1) | F (x <= 2)", json!([{"order": [0, 1]}])), "waypoint 1 is not"),
        ("false without it", tree(behind(), json!(["false"])), "no fact `False`"),
        ("another check's refutation", behind().about("F ((x <= -1) | (x <= 2))"), "constant of the sum, 2,"),
    ]);
}

#[test]
#[rustfmt::skip]
fn rejects_wrong_closed_forms() {
    assert_rejected(vec![
        ("no escape in force", behind().with("/refutation", json!(["escape"])), "no `Escape`"),
        ("a ray that leaves before it enters", walled().about("G !((x + y >= 1) & (x <= 1/2))"), "no `Escape`"),
        ("a ray that never approaches", walled().about("G !(x >= 1)"), "no `Escape`"),
        ("a mode that stands still", walled().edited("north: y' = 1", "north:"), "no `Escape`"),
        ("a mode that leaves in the end", absorbed().edited("x >= 0", "x <= 1"), "no `Escape`"),
        ("a mode that stays outside", absorbed().about("F G !(x >= 1)"), "no `Escape`"),
        ("one form for the other", refutation(UP, "G !(x = 1) | G F !(x = 1)", json!([{"choice": 0}, "escape", "escape"])), "node 2"),
    ]);
}

#[test]
#[rustfmt::skip]
fn rejects_wrong_combinations() {
    let first = |field: &str, value| crossed().with(&format!("/refutation/1/infeasible/{field}"), value);
    let domination = |field: &str, value| dominated().with(&format!("/refutation/0/dominated/{field}"), value);
    let twice = dominated().certificate["refutation"].clone();
    assert_rejected(vec![
        ("a slack's sign", first("slacks/0/2", json!("-1")), "multiplier -1"),
        ("a gap's sign", first("gaps/0/3", json!("-1")), "multiplier -1"),
        ("a zero multiplier", first("gaps/0/3", json!("0")), "multiplier 0"),
        ("a row of another waypoint", first("slacks/0/0", json!(2)), "row 0 is not known to hold at waypoint 2"),
        ("no such row", first("slacks/0/1", json!(99)), "row 99 is not known"),
        ("no such mode", first("gaps/0/2", json!(2)), "no mode 2"),
        ("no such waypoint", first("gaps/0/1", json!(3)), "waypoint 3 is not in force"),
        ("a gap backward", first("gaps/0", json!([2, 1, 0, "1"])), "waypoint 2 is not known to come before"),
        ("a positive coefficient", first("gaps", json!([])), "coefficient 1 for mode 0 in waypoint 1"),
        ("an empty sum", crossed().with("/refutation/1", infeasible(json!([]), json!([]))), "sum, 0,"),
        ("a constant of 0", kept().about("(x <= 1) U (x >= 1)"), "sum, 0,"),
        ("a strict row that the sum lacks", no_margin().about("F ((x < 5) & (x >= 1) & (x <= 1))"), "sum, 0,"),
        ("a strict row with room", no_margin().about("F ((x <= 5) & (x >= 1) & (x < 2))").with("/refutation/0/infeasible/slacks/1/1", json!(3)), "sum, 1,"),
        ("a kept zone after its end", refutation(LINE, "(x <= 1) U ((x <= 9) & F (x >= 2))", json!([infeasible(json!([[2, 0, "1"]]), json!([]))])), "row 0 is not known"),
        ("a lasting zone before its start", refutation(LINE, "F G (x >= 1)", json!([infeasible(json!([[0, 0, "1"]]), json!([]))])), "row 0 is not known"),
        ("a goal at a waypoint", refutation(LINE, "G F (x >= 1)", json!([infeasible(json!([[0, 0, "1"]]), json!([]))])), "row 0 is not known"),
        ("a domination with slack", domination("proof/slacks/0/2", json!("2")), "constant of the sum, 1,"),
        ("a domination of no gap", domination("proof", json!({"slacks": [], "gaps": []})), "node 1: waypoint 1 is not known"),
        ("a domination turned round", dominated().with("/refutation/1/infeasible/gaps/0", json!([2, 1, 0, "1"])), "node 1: waypoint 2 is not"),
        ("a domination of another mode", dominated().edited("up: x' = 1", "up: x' = 1\nmode idle:").with("/refutation/1/infeasible/gaps/0/2", json!(1)), "node 1: waypoint 1 is not"),
        ("a domination outside its subtree", dominated().with("/refutation", json!([{"order": [0, 0]}, twice[0], twice[1], twice[1]])), "node 3: waypoint 1 is not"),
    ]);
}

#[test]
#[rustfmt::skip]
fn rejects_wrong_chains() {
    let with = |claim: Claim, field: &str, value| claim.with(&format!("/refutation/0/chain/{field}"), value);
    let nothing = slacks(json!([]));
    let assumed = slacks(json!([[1, 0, "1"], [1, 0, "-2"]]));
    let unordered = json!([chain(json!([1, 2]), json!([]), json!([]))]);
    assert_rejected(vec![
        ("no steps", with(dead(), "steps", json!([])), "no contradiction"),
        ("waypoints in no known order", crossed().with("/refutation", unordered), "1 is not known to come before waypoint 2"),
        ("a waypoint twice", with(dead(), "waypoints", json!([1, 1])), "listed twice"),
        ("no such waypoint", with(dead(), "waypoints", json!([2])), "waypoint 2 is not in force"),
        ("no such goal", with(dead(), "goals", json!([0])), "goal 0 is not in force"),
        ("a goal twice", with(goals(), "goals", json!([0, 0])), "listed twice"),
        ("no such leg", with(dead(), "steps/0", json!({"forward": 1})), "no leg 1"),
        ("a limit vector as a leg", with(goals(), "steps/0", json!({"backward": 4})), "no leg 4"),
        ("no such point", with(dead(), "steps/1", slacks(json!([[2, 0, "1"]]))), "step 1: there is no point 2"),
        ("no such direction", with(zeno(), "steps/0", drifts(json!([[1, 0, "1"]]))), "no direction 1"),
        ("a row of another point", with(dead(), "steps/1", slacks(json!([[0, 2, "1"]]))), "row 2 is not known to hold at point 0"),
        ("a row of another goal", with(goals(), "steps/0", drifts(json!([[1, 0, "1"]]))), "row 0 is not known to hold at direction 1"),
        ("a time called zero without proof", with(dead(), "steps/0", nothing.clone()), "coefficient 2 for mode 1"),
        ("the wrong way of usability", with(dead(), "steps/0", json!({"backward": 0})), "coefficient"),
        ("a start that enables a mode", dead().edited("p = 0", "p = 1/2"), "coefficient"),
        ("a row called tight without proof", with(trap(), "steps/0", nothing.clone()), "multiplier -1"),
        ("a row called tight by its own step", with(trap(), "steps", json!([assumed])), "multiplier -2"),
        ("a sum with room to spare", trap().about("net U (p + q <= 1/2)"), "sum, 1/2,"),
        ("a strict row with slack", strict().about("G (x <= 1) & F (2*x > 1)"), "sum, 1/2,"),
        ("a row that is not strict", strict().about("G (x <= 1) & ((2*x <= 2) | true) & F (2*x >= 2)"), "no contradiction"),
        ("a direction that is left", zeno().edited("up: x' = 1", "up: x' = 1\nmode idle:"), "no contradiction"),
        ("a direction that adds slack", zeno().edited("up: x' = 1", "up: x' = 1\nmode down: x' = -1"), "mode 1 in direction 0"),
        ("a usable direction", stuck().edited("p = 0", "p = 1"), "no contradiction"),
        ("usability in a zone that comes later", stuck().about("F G net"), "no contradiction"),
        ("supports not compared", with(goals(), "steps/1", nothing), "coefficient 1 for mode 1 in time vector 5"),
        ("the first limit vector held to D", with(goals(), "steps/2", slacks(json!([[2, 0, "1"], [6, 1, "1"]]))), "in time vector 4"),
        ("the entry leg held to S", with(rounds(), "steps", json!([{"forward": 0}, "support"])), "no contradiction"),
        ("a leg of some length", instant().about("F ((x <= 0) & ((x >= 1) | true) & F (x >= 2))").with("/refutation", json!([instant().certificate["refutation"][2]])), "in time vector 1"),
    ]);
}

/// Leaves share the outcome of a usability step only if they ask the same.
#[test]
fn a_sibling_leaf_cannot_borrow_a_usability_step() {
    let leaf = |waypoint, row| {
        let steps = json!([{"forward": 0}, slacks(json!([[1, row, "1"]]))]);
        chain(json!([waypoint]), json!([]), steps)
    };
    let nodes = json!([{"choice": 0}, leaf(1, 2), leaf(2, 2)]);
    let claim = refutation(DEAD, "net U (p >= 1) | net U (p >= 1)", nodes);
    assert_eq!(claim.judge(), Ok(Verdict::Unsat));
    let free = claim.about("net U (p >= 1) | F (p >= 1)");
    assert_rejected(vec![("no zone", free, "node 2, step 1")]);
}
