//! What is said about mistakes with constants, indices and components, and about their limits.

use modecheck_formats::ReadErrorKind::{Invalid, PastLimit};
use modecheck_formats::{ReadOptions, parse_model, parse_model_with};

use crate::{BUILDING, assert_fails, model};

const HEAD: &str = "const n = 3, gain = [1, 2, 3]\nvars t[1..n], x\nzone a: x >= 0\nmode idle:\nmode gain[1]:\n\
                    component room[i in 1..n] { mode on: t[i]' = 1 }\ncomponent pump { mode run: }\n";

/// Each line has a `^` where the error points.
const MISTAKES: &str = "
    zone z: ^t[i+1] <= 1 for i in 1..n ~ unknown variable `t[4]`; `t` has the indices 1 to 3 (where i = 3)
    zone z: ^t <= 1 ~ `t` has the indices 1 to 3
    zone z: x <= ^gain[i+j] for i in 1..2 for j in 1..2 ~ `gain[4]` is out of range; the list has the indices 1 to 3 (where i = 2, j = 2)
    zone z: x <= ^gain[0] ~ out of range
    zone z: x <= ^gain ~ is a list
    zone z: x <= ^n[1] ~ takes no index
    zone z: t[^i/2] <= 1 for i in 2..3 ~ an index is a whole number, and this is `3/2` (where i = 3)
    zone z: t[^x] <= 1 ~ found the variable `x`
    zone z: t[^i] <= 1 ~ unknown constant `i`
    zone z: t[1^..n] <= 1 ~ only where a name is declared
    zone z: x/^(i - 2) <= 1 for i in 1..n ~ division by zero (where i = 2)
    zone z: (x + 1)*^(t[1] - 1) <= 1 ~ linear
    zone z: 2 ^n <= x ~ `*` between
    zone z: x <= ^gian[1] ~ did you mean `gain`?
    zone z: sum(x^) <= 1 ~ `for i in 1..n`
    zone z: x <= 1 for ^n in 1..2 ~ is a constant already
    zone z: x <= 1 for i in 1..2 for ^i in 1..2 ~ is an index already
    zone z: x <= 1 for i ^= 1..2 ~ expected `in`
    zone z: x <= 1 for i in 1^:2 ~ expected `..`
    vars u[1..^n/2] ~ an end of a range is a whole number
    vars ^t[2..4] ~ `t[2]` is declared twice
    vars ^gain[1..2] ~ is a constant already
    const ^n = 4 ~ declared twice
    const ^t = 4 ~ cannot share
    const m = ^x ~ found the variable `x`
    const ^h = i for i in 1..2 ~ a list is written
    start ^t[1] = 1 for i in 1..2 ~ `t[1]` is given a start value twice; keep one (where i = 2)
    start x ^< 1 ~ closed
    mode m: ^x' = i for i in 1..2 ~ rate twice in this mode; keep one (where i = 2)
    mode m in ^b: ~ unknown zone
    mode m in ^x: ~ guard is a zone
    component ^pump {} ~ declared twice
    component c { mode on: mode ^on: } ~ declared twice
    component c { ^zone z: true } ~ holds only modes
    component c ^{ mode on: ~ has no `}`
    limit idle ^< 1 ~ never strict
    limit ^on <= 1 ~ as in `room[1].on`
    limit ^room[4].on <= 1 ~ `room` has the indices 1 to 3
    limit room[1].^onn <= 1 ~ unknown mode `onn` in `room[1]`; did you mean `on`?
    limit ^pump.rum <= 1 ~ did you mean `run`?
    limit ^pump <= 1 ~ is a component
    limit ^gain[1] <= 1 ~ could be a mode or a constant
    limit ^x <= 1 ~ only of modes
    limit idle*^pump.run <= 1 ~ linear
    check F ^pump.run ~ is a mode
    check F (^room[1].on = 1) ~ is a mode
    check F (x + 1^) ~ expected `<=`
    check F (t[1] >= 1) ^for i in 1..n ~ `all(
    check all(a^) ~ `for i in 1..n`
    check F^[n,1] a ~ ends before it begins
    check F^[0,inf] a ~ finite end
    check a ^W[0,1] a ~ takes no deadline
    check a ^maximise total x ~ written `maximize`
    check a expect sat ^maximize total x ~ comes before `expect`
    ^limits idle <= 1 ~ did you mean `limit`?";

#[test]
fn errors_point_at_their_cause() {
    for case in MISTAKES.lines().skip(1) {
        let (line, cause) = case.trim().split_once(" ~ ").unwrap();
        let text = format!("{HEAD}{}\n", line.replace('^', ""));
        let error = assert_fails(parse_model(&text), Invalid, cause);
        let column = line.find('^').unwrap() + 1;
        assert_eq!(error.position(), Some((8, column)), "{error}");
    }
}

#[test]
fn what_grows_too_large_is_refused() {
    let nested = |open: &str, inside: &str, close: &str, levels: usize| {
        format!("{}{inside}{}", open.repeat(levels), close.repeat(levels))
    };
    let squares = (0..40).map(|n| format!(", c{} = c{n}*c{n}", n + 1));
    let fors = (0..200).map(|n| format!(" for i{n} in 1..1"));
    for (text, cause) in [
        ("vars u[1..1e18]".into(), "steps"),
        ("vars u[-9e18..9e18]".into(), "steps"),
        ("vars u[1..1e30]".into(), "index"),
        ("vars u[1..2000][1..2000]".into(), "steps"),
        ("zone z: a for i in 1..1e9 for j in 1..0".into(), "steps"),
        (
            "zone z[1..1e4]: a for i in 1..1e4 for j in 1..0".into(),
            "steps",
        ),
        ("zone z: sum(x/i for i in 1..1e6) <= 1".into(), "steps"),
        (format!("check {}", nested("a <-> ", "a", "", 60)), "steps"),
        (format!("check {}", nested("(", "a", " W a)", 60)), "steps"),
        (
            format!("const c0 = 3{}", String::from_iter(squares)),
            "digits",
        ),
        (format!("zone z: a{}", String::from_iter(fors)), "nested"),
        (
            format!("const c = {}", nested("(", "1", ")", 9_999)),
            "nested",
        ),
        (
            format!("const c = {}", nested("[", "1", "]", 9_999)),
            "nested",
        ),
        (
            format!("const c = {}", nested("gain[", "1", "]", 9_999)),
            "nested",
        ),
        (
            format!("check ({} <= 1)", nested("(", "x", ")*2", 2_000)),
            "nested",
        ),
        (
            format!("check {}", nested("a <-> ", "a", "", 99_999)),
            "nested",
        ),
    ] {
        assert_fails(parse_model(&format!("{HEAD}{text}")), PastLimit, cause);
    }
}

#[test]
fn the_deepest_formulas_fit_on_the_stack() {
    let sums = (0..45).map(|n| format!(" for i{n} in 1..1)"));
    let sum = format!("{}x{}", "sum(".repeat(45), String::from_iter(sums));
    for (operator, count) in [
        ("a U ", 2_490),
        ("a W ", 1_240),
        ("a R ", 820),
        ("F ", 2_490),
    ] {
        model(&format!(
            "{HEAD}check {}({sum} <= 1)",
            operator.repeat(count)
        ));
    }
}

#[test]
fn fifty_thousand_rooms_are_within_the_limit() {
    let lists = ["gain", "loss", "power"].iter();
    let options = ReadOptions::default().with_set("n", "50000");
    let options = lists.fold(options, |it, name| {
        it.with_set(name, "[1 + i/n for i in 1..n]")
    });
    let building = parse_model_with(BUILDING, &options).unwrap().model;
    assert_eq!(building.modes.len(), 100_000);
}
