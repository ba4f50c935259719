//! Constants, indices and `for`: each means what one gets by writing it out.

use modecheck_formats::ReadErrorKind::Invalid;
use modecheck_formats::{ReadOptions, parse_model_with};

use crate::{BUILDING, FREE_MPS, PNML, SPEC, assert_fails, model, read_with};

#[test]
fn abbreviations_are_written_out() {
    const HEAD: &str = "const n = 3, g = [2.5, 1/2, -1]\nvars t[1..n], x, y\n";
    const PLAIN: &str = "vars \"t[1]\", \"t[2]\", \"t[3]\", x, y\n";
    for (written, plain) in [
        ("vars u[n+1], v[0..-1], w[-1..0]", "vars u[4], w[-1], w[0]"),
        ("vars u[2*i] for i in 1..2, z", "vars u[2], u[4], z"),
        ("vars u[i in 1..2, 1..i]", "vars u[1,1], u[2,1], u[2,2]"),
        ("vars u[i][1..i] for i in 2..2", "vars \"u[2][1]\", u[2][2]"),
        (
            "start t[i] = g[i]*2 for i in 2..n",
            "start t[2] = 1, t[3] = -2",
        ),
        (
            "mode m: t[i+1]' = -(g[i] - 1)/2 for i in 1..n-1, x' = n",
            "mode m: t[2]' = -3/4, t[3]' = 1/4, x' = 3",
        ),
        (
            "zone z: t[i] - t[j] <= i*j for i in 1..n for j in 1..i-1",
            "zone z: t[2] - t[1] <= 2, t[3] - t[1] <= 3, t[3] - t[2] <= 6",
        ),
        ("zone z: x <= i for i in 1..0", "zone z: true"),
        ("zone z: x <= i\n  for i in 1..2", "zone z: x <= 1, x <= 2"),
        (
            "zone z: 2*(x + 1 - y)/4 <= -(-x)",
            "zone z: -x/2 - y/2 <= -1/2",
        ),
        (
            "zone z: sum(g[i]*t[i] + x + i for i in 1..n) = sum(y for i in 1..0)",
            "zone z: 2.5*t[1] + t[2]/2 - t[3] + 3*x = -6",
        ),
        (
            "zone z[i in 1..2]: t[i] >= 0, z[j] for j in 1..i-1",
            "zone z[1]: t[1] >= 0\nzone z[2]: z[1], t[2] >= 0",
        ),
        (
            "const h = [\n 1 + i/n for i in 1..2,\n 7,\n]\nstart x = h[2], y = h[3]",
            "start x = 5/3, y = 7",
        ),
        (
            "const d = [[i*j for j in 1..3] for i in 1..2], e = []\nstart x = d[2][3], y = d[1,2]",
            "start x = 6, y = 2",
        ),
        ("check F[n/2,2*g[1]] (x >= n)", "check F[3/2,5] (x >= 3)"),
        ("check ((n + 1)/2*x >= 1)", "check (2*x >= 1)"),
        (
            "check F (((x) + y)*2 >= (1) & (y) < 0)",
            "check F (2*x + 2*y >= 1 & y < 0)",
        ),
        ("check (((x + y)) <= 1)", "check (x + y <= 1)"),
        (
            "check all(t[i] > 0 for i in 1..2)",
            "check (t[1] > 0) & (t[2] > 0)",
        ),
        (
            "check G any(F all(t[i] = j for j in 1..i) for i in 1..2)",
            "check G (F (t[1] = 1) | F (t[2] = 1 & t[2] = 2))",
        ),
        (
            "check all(false for i in 1..0) U any(true for i in 1..0)",
            "check true U false",
        ),
        (
            "check c[i in 1..2]: F[0,i] true minimize total i*time",
            "check c[1]: F[0,1] true minimize total time\n\
             check \"c[2]\": F[0,2] true minimize total 2*time",
        ),
    ] {
        let written = model(&format!("{HEAD}{written}\n"));
        assert_eq!(
            written.to_string(),
            model(&format!("{PLAIN}{plain}")).to_string()
        );
    }
}

#[test]
fn only_names_that_read_back_lose_their_quotes() {
    let text =
        "vars t[3], t[-1,2][0], \"t[03]\", \"t[-0]\", \"t[]\", \"F[1]\", \"[1]\", \"t[1] \"\n";
    assert_eq!(model(text).to_string(), text);
}

#[test]
fn set_replaces_a_constant_and_what_follows_from_it() {
    let text = "const n = 2, g = [i for i in 1..n], k = 1/0\nvars t[1..n]\nstart t[n] = k*g[n]";
    let set = |pairs: &[(&str, &str)]| {
        let options = ReadOptions::default().with_set("k", "1");
        let options = pairs.iter().fold(options, |it, (n, v)| it.with_set(n, v));
        parse_model_with(text, &options)
    };
    for (pairs, start) in [
        (&[("n", "3")][..], "t[3] = 3"),
        (&[("k", "n/4"), ("g", "[0, 0.1]")], "t[2] = 1/20"),
    ] {
        let printed = set(pairs).unwrap().model.to_string();
        assert!(printed.ends_with(&format!("start {start}\n")), "{printed}");
    }
    for (name, value, cause) in [
        ("m", "1", "the file declares `g`, `k`, `n`"),
        ("n", "1 +", "expected a number"),
        ("n", "k", "unknown constant `k`"),
        ("n", "2.5", "whole number"),
        ("g", "1", "is a number"),
        ("g", "[1]", "out of range"),
    ] {
        assert_fails(set(&[(name, value)]), Invalid, cause);
    }
    let error = set(&[("n", "1/0")]).unwrap_err().in_file("m.mms");
    assert_eq!(error.one_line(), "m.mms: --set:1:5: division by zero");

    let options = ReadOptions::default().with_set("n", "1");
    for (name, text) in [("n.spec", SPEC), ("n.pnml", PNML), ("p.mps", FREE_MPS)] {
        assert_fails(read_with(name, text, &options), Invalid, "has none");
    }
}

#[test]
fn a_formula_sees_the_constants_of_its_file() {
    let input = parse_model_with(BUILDING, &ReadOptions::default()).unwrap();
    let check = input.parse_check("G ok & all(G F (t[i] >= 21.5) for i in 1..n)");
    assert_eq!(check.unwrap().formula, input.model.checks[1].formula);
    assert_fails(input.parse_check("F room[1].on"), Invalid, "is a mode");
}

#[test]
fn new_words_stay_names() {
    let words = "in all any sum for const component limit initial maximize W R iff X A g not True";
    for word in words.split(' ') {
        let texts = [
            "vars x,\n @\nstart @ = 1\nmode @: @' = 2\nmode m:\nzone z: 2*@ <= @, 0 <= @\n\
             check @: F (@ >= 1) minimize total @\ncheck z maximize initial @",
            "vars x\nzone @: x >= 0\nzone z: @, @\nmode @ in @:\nlimit @ <= 1\ncheck G F @\n\
             check @ U @ & (@) expect sat\ncheck @ R @ W @ maximize peak x",
            "vars @[1..2]\ncheck F (@[1] >= 1) & all(@[i] <= 2 for i in 1..2)",
            "zone @[1..2]: true\ncheck @[1] U F @[2]\ncheck any(@[i] for i in 1..2)",
            "const @ = 2\nvars x[1..@]\nzone z: x[i] <= 2 for i in 1..@\ncheck (@ <= x[@])",
            "component @ { mode @: }\nlimit \"@\".@ <= 1",
        ];
        for text in texts {
            let quoted = text.replace("\"@\"", "@").replace('@', "\"@\"");
            let bare = model(&text.replace('@', word));
            assert_eq!(bare, model(&quoted.replace('@', word)));
            assert_eq!(model(&bare.to_string()), bare);
        }
    }
}
