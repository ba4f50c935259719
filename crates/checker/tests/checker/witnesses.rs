//! Certificates of `sat`.

use modecheck_model::Verdict;
use serde_json::{Value, json};

use crate::{Claim, assert_accepted, assert_rejected};

/// A token goes from p to q by mode 0, and on to r by mode 1. Mode 2 idles. The rows of `net` are 0 to 2.
const NET: &str = "vars p, q, r\nstart p = 1
mode a: p' = -1, q' = 1\nmode b: q' = -1, r' = 1\nmode idle:
zone net: p >= 0, q >= 0, r >= 0";

const LINE: &str = "vars x\nmode up: x' = 1\nmode down: x' = -1";

/// Both modes of `LINE`, and one that may run for a finite time only.
const FUEL: &str = "vars x, y\nmode up: x' = 1\nmode down: x' = -1\nmode burn: y' = 1";

fn leg(times: &[(usize, &str)]) -> Value {
    let forward = Vec::from_iter(times.iter().map(|it| it.0));
    let backward = Vec::from_iter(forward.iter().rev());
    json!({"times": times, "forward": forward, "backward": backward})
}

fn stay(mode: usize) -> Value {
    json!({"stay": {"order": [mode], "direction": [[mode, "1"]]}})
}

fn witness(choices: Value, path: Value, tail: Value) -> Value {
    json!({"witness": {"choices": choices, "path": path, "tail": tail}})
}

pub fn reach() -> Claim {
    let path = json!([[1, leg(&[(0, "1"), (1, "1")])]]);
    Claim::new(NET, "G net & F (r >= 1)", witness(json!([]), path, stay(2)))
}

/// Waypoints 1 and 2 in turn, and waypoint 3 is the same instant as waypoint 2.
fn nested() -> Claim {
    let path = json!([[1, leg(&[(0, "1")])], [2, leg(&[(0, "1")])], [3, leg(&[])]]);
    let formula = "F ((x >= 1) & F ((x <= 0) U (x > 1) & (x <= 3)))";
    Claim::new(LINE, formula, witness(json!([[0, 1]]), path, stay(0)))
}

/// The leg to waypoint 1 is also a part of the way to waypoint 2.
fn kept() -> Claim {
    let path = json!([[1, leg(&[(0, "2")])], [2, leg(&[(1, "3")])]]);
    let formula = "F (x >= 2) & (x <= 2) U (x <= -1)";
    Claim::new(LINE, formula, witness(json!([]), path, stay(0)))
}

pub fn periodic() -> Claim {
    let legs = [leg(&[(1, "2")]), leg(&[(0, "2")])];
    let tail = json!({"loop": {"entry": leg(&[(0, "1")]), "legs": legs}});
    let formula = "G (x <= 5) & G F (x >= 1) & G F (x <= -1)";
    Claim::new(LINE, formula, witness(json!([]), json!([]), tail))
}

pub fn spiral() -> Claim {
    let round = |up, down| leg(&[(0, up), (1, down), (2, "1/8")]);
    let both = json!([[0, "1"], [1, "1"]]);
    let tail = json!({"spiral": {
        "entry": leg(&[]),
        "legs": [round("2", "1"), round("1", "3"), round("2", "1")],
        "limits": [[[0, "1"], [2, "1/8"]], [[1, "2"]]],
        "directions": [both, both],
    }});
    let formula = "G (y <= 1) & G F (x >= 1) & G F (x <= -1)";
    Claim::new(FUEL, formula, witness(json!([]), json!([]), tail))
}

pub fn schedule() -> Claim {
    let steps = json!({"prefix": [{"repeat": ["3", [{"run": [0, "1"]}]]}], "ending": {"loop": [{"run": [1, "1"]}]}});
    Claim::new(LINE, "G !(x = 4)", json!({"schedule": steps}))
}

pub fn valid() -> Vec<(&'static str, Claim)> {
    vec![
        ("modes that enable one another", reach()),
        ("nested waypoints, a choice and a strict row", nested()),
        ("a zone that is kept over two legs", kept()),
        ("a plain loop", periodic()),
        ("a spiral", spiral()),
        ("a schedule", schedule()),
    ]
}

#[test]
fn accepts() {
    assert_accepted(Verdict::Sat, valid());
}

#[test]
#[rustfmt::skip]
fn rejects_wrong_choices_and_paths() {
    let choices = |list| nested().with("/witness/choices", list);
    let path = |list| nested().with("/witness/path", list);
    let (up, none) = (leg(&[(0, "1")]), leg(&[]));
    assert_rejected(vec![
        ("no option", choices(json!([])), "choice 0 is left out"),
        ("two options", choices(json!([[0, 1], [0, 0]])), "choice 0 is listed twice"),
        ("an option too far", choices(json!([[0, 2]])), "no option 2"),
        ("a needless choice", choices(json!([[0, 1], [7, 0]])), "choice 7 is not in force"),
        ("a kept zone that fails at the parent", choices(json!([[0, 0]])), "is violated"),
        ("false", reach().about("false"), "False"),
        ("a closed form", reach().about("G !(r >= 5)"), "Escape"),
        ("a weakened formula", reach().about("G !(r >= 5) & G net").with("/witness/path", json!([])), "Weakened"),
        ("a waypoint left out", path(json!([[1, up], [2, up]])), "waypoint 3 is left out"),
        ("a waypoint twice", path(json!([[1, up], [1, none]])), "waypoint 1 is listed twice"),
        ("waypoint 0", path(json!([[0, up]])), "waypoint 0 is"),
        ("no such waypoint", path(json!([[9, up]])), "waypoint 9 is not in force"),
        ("a child first", path(json!([[2, up], [1, none], [3, up]])), "1 is not known to come before"),
        ("a target missed", path(json!([[1, none], [2, up], [3, none]])), "is violated"),
        ("a strict row without slack", path(json!([[1, up], [2, none], [3, none]])), "has no slack"),
        ("time in one instant", path(json!([[1, up], [2, up], [3, up]])), "the same instant"),
        ("a kept zone left on an earlier leg", kept().with("/witness/path/0/1", leg(&[(0, "5/2")])), "waypoint 1: row 1 is violated"),
        ("a start outside the zone", reach().edited("start p = 1", "start p = 1, q = -1"), "waypoint 0: row 1"),
        ("another check's witness", reach().about("G net & F (r >= 2)"), "row 3 is violated"),
    ]);
}

#[test]
#[rustfmt::skip]
fn rejects_wrong_legs() {
    let with = |field: &str, value| reach().with(&format!("/witness/path/0/1/{field}"), value);
    assert_rejected(vec![
        ("a wrong order forward", with("forward", json!([1, 0])), "mode 1 is not usable in its turn, since row 1"),
        ("a wrong order backward", with("backward", json!([0, 1])), "mode 0 is not usable in its turn, since row 1"),
        ("a mode left out", with("forward", json!([0])), "mode 1 is left out"),
        ("a mode twice", with("backward", json!([1, 0, 1])), "mode 1 is listed twice"),
        ("a mode that does not run", with("forward", json!([0, 1, 2])), "mode 2 is outside"),
        ("an end outside the zone", with("times", json!([[0, "2"], [1, "1"]])), "row 0 is violated"),
        ("a negative time", with("times", json!([[0, "1"], [1, "-1"]])), "negative time"),
        ("no such mode", reach().with("/witness/path/0/1", leg(&[(3, "1")])), "no mode 3"),
    ]);
}

#[test]
#[rustfmt::skip]
fn rejects_wrong_tails() {
    let stays = |order, direction| reach().with("/witness/tail/stay", json!({"order": order, "direction": direction}));
    let loops = |field: &str, value| periodic().with(&format!("/witness/tail/loop/{field}"), value);
    let spirals = |field: &str, value| spiral().with(&format!("/witness/tail/spiral/{field}"), value);
    let none = leg(&[]);
    let still = json!({"loop": {"entry": none, "legs": [none]}});
    let no_goals = json!({"spiral": {"entry": none, "legs": [none], "limits": [], "directions": []}});
    assert_rejected(vec![
        ("no direction", stays(json!([2]), json!([])), "Zeno"),
        ("a negative direction", stays(json!([2]), json!([[2, "-1"]])), "negative time"),
        ("a direction not shown usable", stays(json!([]), json!([[2, "1"]])), "mode 2 is outside"),
        ("an unusable mode", stays(json!([0, 2]), json!([[2, "1"]])), "mode 0 is not usable"),
        ("a direction that leaves", kept().about("F (x >= 2) & F G (x <= 9)"), "drifts against row 1"),
        ("staying beside goals", periodic().with("/witness/tail", stay(1)), "cannot meet a goal"),
        ("a zero-time loop", periodic().about("G F (x = 0)").with("/witness/tail", still), "Zeno"),
        ("a loop without goals", reach().with("/witness/tail", json!({"loop": {"entry": none, "legs": []}})), "Zeno"),
        ("a leg too few", loops("legs", json!([leg(&[(1, "2")])])), "1 legs, and the goals call for 2"),
        ("an entry short of the goal", loops("entry", leg(&[(0, "1/2")])), "row 1 is violated"),
        ("a second goal missed", loops("legs/0", leg(&[(1, "1")])), "row 2 is violated"),
        ("a drift out of a goal", loops("legs/1", leg(&[(0, "1")])), "drifts against row 1"),
        ("a drift out of the zone", loops("legs/1", leg(&[(0, "3")])), "drifts against row 0"),
        ("a spiral without goals", reach().with("/witness/tail", no_goals), "Zeno"),
        ("a spiral for other goals", spiral().about("G F (x >= 1)"), "3 legs"),
        ("a limit too few", spirals("limits", json!([[]])), "1 limits"),
        ("a direction too few", spirals("directions", json!([])), "0 directions"),
        ("legs of two supports", spirals("legs/2", leg(&[(0, "2"), (1, "1")])), "mode 2 is left out"),
        ("a visit that misses", spirals("legs/1", leg(&[(0, "1"), (1, "2"), (2, "1/8")])), "row 2 is violated"),
        ("empty directions", spirals("directions", json!([[], []])), "Zeno"),
        ("directions of two supports", spirals("directions/1", json!([[1, "1"]])), "mode 0 is left out"),
        ("a direction outside S", spirals("directions/0", json!([[3, "1"]])), "mode 3 is outside"),
        ("a direction out of its goal", spirals("directions/0", json!([[0, "1"], [1, "2"]])), "drifts against row 1"),
        ("a direction out of the zone", spirals("directions/0", json!([[0, "1"], [2, "1"]])), "drifts against row 0"),
        ("a first limit outside S", spirals("limits/0", json!([[3, "1"]])), "mode 3 is outside"),
        ("a later limit outside D", spirals("limits/1", json!([[1, "2"], [2, "1/8"]])), "mode 2 is outside"),
        ("a negative limit", spirals("limits/1", json!([[0, "-2"]])), "negative time"),
        ("a limit point outside its goal", spirals("limits/1", json!([[1, "1"]])), "row 2 is violated"),
        ("a limit point outside the zone", spirals("limits/0", json!([[0, "1"], [2, "1"]])), "row 0 is violated"),
    ]);
}

#[test]
#[rustfmt::skip]
fn rejects_wrong_schedules() {
    let with = |field: &str, value| schedule().with(&format!("/schedule/{field}"), value);
    assert_rejected(vec![
        ("a false formula", with("prefix/0/repeat/0", json!("5")), "false: at time 4 (x = 4), `x = 4` holds"),
        ("no loop", with("ending", json!("continues")), "no loop"),
        ("an empty loop", with("ending/loop", json!([])), "Zeno"),
        ("a zero-time loop", with("ending/loop/0/run/1", json!("0")), "duration 0"),
        ("a negative duration", with("ending/loop/0/run/1", json!("-1")), "duration -1"),
        ("no such mode", with("ending/loop/0/run/0", json!(2)), "no mode 2"),
        ("half a round", with("prefix/0/repeat/0", json!("1/2")), "count 1/2"),
        ("no rounds", with("prefix/0/repeat/0", json!("0")), "count 0"),
        ("an empty repeat", with("prefix/0/repeat/1", json!([])), "is empty"),
        ("no modes, so no run at all", Claim::new("vars x", "true", json!({"schedule": {"prefix": [], "ending": "continues"}})), "no loop"),
    ]);
}
