//! What `.mms` text means, and what is said about text that means nothing.

mod indices;
mod mistakes;
mod plants;
mod spellings;

use modecheck_formats::ReadErrorKind::Invalid;
use modecheck_formats::{parse_formula, parse_model};
use modecheck_model::Relation::{AtLeast, AtMost, Equal};
use modecheck_model::{Constraint, Formula, Rational, Vector, Verdict};

use crate::{MMS, assert_fails, model};

const HEAD: &str = "vars x, y\nzone a: x >= 1\nzone b: a\nzone c: true\n";

fn vector(entries: &[(usize, i64, i64)]) -> Vector {
    entries
        .iter()
        .map(|&(index, above, below)| (index, Rational::new(above, below)))
        .collect()
}

fn formula(text: &str) -> Formula {
    parse_formula(&model(HEAD), text).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn the_sample_is_read_exactly() {
    let model = model(MMS);
    assert_eq!(model.vars, ["level", "in-flow"]);
    assert_eq!(model.start, vector(&[(0, 5, 2)]));
    let rates = Vec::from_iter(model.modes.iter().map(|mode| mode.rates.clone()));
    assert_eq!(
        rates,
        [
            vector(&[(0, 3, 2), (1, 1, 1)]),
            vector(&[(0, -1, 10)]),
            vector(&[])
        ]
    );
    assert_eq!(
        model.zones[0].constraints,
        [Constraint::on(0, AtLeast, 0), Constraint::on(0, AtMost, 10)]
    );
    assert_eq!(model.zones[1].includes, [0]);
    assert_eq!(
        model.zones[1].constraints,
        [Constraint::new(
            vector(&[(0, 1, 1), (1, -1, 2)]),
            AtLeast,
            9
        )]
    );
    assert_eq!([0, 1].map(|check| model.check_name(check)), ["reach", "2"]);
    assert_eq!(
        [0, 1].map(|check| model.checks[check].expect),
        [Some(Verdict::Sat), None]
    );
}

#[test]
fn terms_move_to_the_left() {
    for (text, terms, relation, bound) in [
        (
            "x + 1 <= 2*y - 3",
            vector(&[(0, 1, 1), (1, -2, 1)]),
            AtMost,
            -4,
        ),
        ("3 <= x + 1", vector(&[(0, 1, 1)]), AtLeast, 2),
        (
            "x*3/2 - -y/-4 + x == 0",
            vector(&[(0, 5, 2), (1, -1, 4)]),
            Equal,
            0,
        ),
        (".5*x ≥ 1e1", vector(&[(0, 1, 2)]), AtLeast, 10),
        ("x - x >= 1", vector(&[]), AtLeast, 1),
    ] {
        let expected = Formula::Constraint(Constraint::new(terms, relation, bound));
        assert_eq!(formula(&format!("({text})")), expected, "{text}");
    }
}

#[test]
fn operators_build_their_trees() {
    let [a, b, c] = [0, 1, 2].map(Formula::Zone);
    let until = a.clone().negated().until(b.clone().eventually().always());
    assert_eq!(
        formula("!a U GF b & c | false"),
        Formula::any([Formula::all([until, c]), Formula::False])
    );
    assert_eq!(formula("a -> b"), Formula::any([a.negated(), b]));
}

#[test]
fn spellings_agree() {
    for (text, plain) in [
        ("a U b U c", "a U (b U c)"),
        ("a -> b -> c", "a -> (b -> c)"),
        ("a | b -> b & c", "(a | b) -> (b & c)"),
        ("F a U b", "(F a) U b"),
        ("[]<>a && b || ¬c ∧ a ∨ b", "G F a & b | !c & a | b"),
        ("FGF(a)", "F G F a"),
        (
            "(x < 1) & (x > y) & (x != 2)",
            "!(x >= 1) & !(x <= y) & !(x = 2)",
        ),
        ("(0 < x ≤ 1)", "!(x <= 0) & (x <= 1)"),
        ("(x<-1 | y>-1)", "(x < -1) | (y > -1)"),
    ] {
        assert_eq!(formula(text), formula(plain), "{text}");
    }
}

#[test]
fn a_line_goes_on_after_a_comma_or_an_operator() {
    let broken =
        "vars x, # why\n\n y\nzone a: x +\n y <=\n 1,\n y = 0\ncheck G\n a &\n a U\n (a\n | a)\n";
    assert_eq!(
        model(broken),
        model("vars x, y\nzone a: x + y <= 1, y = 0\ncheck G a & a U (a | a)")
    );
}

#[test]
fn names_are_whole_words_in_any_script() {
    let model = model(
        "vars F1, 温度, time\nzone GFa: F1 >= 温度\nzone X: true\ncheck X U GFa & F X expect sat",
    );
    assert_eq!(model.vars, ["F1", "温度", "time"]);
    let [first, second] = [0, 1].map(Formula::Zone);
    assert_eq!(
        model.checks[0].formula,
        Formula::all([second.clone().until(first), second.eventually()])
    );
}

#[test]
fn errors_are_named_on_their_line() {
    for (line, cause) in [
        ("zone z: 2x <= 1", "write `2*x`"),
        ("zone z: 2 x <= 1", "`*` between"),
        ("zone z: x < 1", "write `<=`"),
        ("zone z: x > 1", "write `>=`"),
        ("zone z: x =< 1", "write `<=`"),
        ("zone z: x*y <= 1", "linear"),
        ("zone z: 1/x <= 1", "a number to divide by"),
        ("zone z: x/0 <= 1", "division by zero"),
        ("zone z: x <= 1.2.3", "not a number"),
        ("zone z: x <= 20,5", "write `20.5`"),
        ("zone z: 0,5 <= x", "write `0.5`"),
        ("zone z: 0 <= 1,5*x <= 3", "write `1.5`"),
        ("start x = 20,5, y = 1", "write `20.5`"),
        ("zone z: x >=", "unfinished statement"),
        ("zone z: x >= 1,\ncheck a", "unfinished statement"),
        ("zone z:", "unfinished statement"),
        ("vars", "unfinished statement"),
        ("vars z,\nmode m:", "unfinished statement"),
        ("check a &\n\ncheck b", "unfinished statement"),
        ("check (a\ncheck b", "`)`"),
        ("check a)", "found `)`"),
        ("zone z: z", "unknown zone `z`"),
        ("zone z: x", "is a variable"),
        ("zone z: a >= 1", "is a zone"),
        ("zone z: xx >= 1", "did you mean `x`?"),
        ("zone x: true", "cannot share"),
        ("vars a", "cannot share"),
        ("vars x", "declared twice"),
        ("zone a: true", "declared twice"),
        ("vars FG", "is reserved"),
        ("mode U:", "is reserved"),
        ("vars zone", "is reserved"),
        ("vars p-1", "in quotes"),
        ("vars \"p", "not closed"),
        (r#"vars "a\b""#, "unknown escape"),
        ("start x = 0, x = 0", "twice"),
        ("mode m: x' = 1, y' = 1, x' = 1", "twice"),
        ("mode m: x = 1", "a prime"),
        ("mode m: x' = y", "a constant rate"),
        ("check X a", "no next"),
        ("check GFa", "did you mean `GF a`?"),
        ("check F x >= 1", "needs parentheses"),
        ("check a expect yes", "`sat` or `unsat`"),
        ("check a \u{2603}", "U+2603"),
        ("\u{1b}[32mcheck a", "colour codes"),
        ("chek a", "did you mean `check`?"),
    ] {
        let error = assert_fails(parse_model(&format!("{HEAD}{line}\n")), Invalid, cause);
        assert_eq!(error.position().unwrap().0, 5, "{error}");
    }
}

#[test]
fn repeats_across_statements_are_errors() {
    for (lines, cause) in [
        ("start x = 1\nstart x = 2", "twice"),
        ("mode m:\nmode m:", "declared twice"),
        ("check n: a\ncheck n: b", "declared twice"),
        ("check \"2\": a\ncheck b", "position"),
        ("check a\ncheck \"1\": b", "declared twice"),
    ] {
        assert_fails(parse_model(&format!("{HEAD}{lines}")), Invalid, cause);
    }
    assert_fails(parse_model("# nothing\n"), Invalid, "empty");
}

#[test]
fn deadlines_and_objectives_are_printed_as_read() {
    for (written, printed) in [
        ("F[0,1] a", "F[0,1] a"),
        ("a U [0.5, 3/2] b U a", "a U[1/2,3/2] b U a"),
        ("GF [1,2] a", "G F[1,2] a"),
        ("[][2,2] !<>[0,1e1] a", "G[2,2] !F[0,10] a"),
        ("F a minimize total x", "F a minimize total x"),
        (
            "G a minimize average 1 - time/2 + 2*x - time",
            "G a minimize average 2*x - 3/2*time + 1",
        ),
        (
            "a minimize peak x - x expect sat",
            "a minimize peak 0 expect sat",
        ),
    ] {
        let text = model(&format!("{HEAD}check {written}")).to_string();
        assert!(text.ends_with(&format!("check {printed}\n")), "{text}");
    }
}

#[test]
fn faulty_deadlines_and_objectives_are_explained() {
    for (line, cause) in [
        ("F[2,1] a", "ends before it begins"),
        ("F[-1,1] a", "cannot be negative"),
        ("F[1] a", "expected `,`"),
        ("F[0,x] a", "expected a number"),
        ("![0,1] a", "expected a formula"),
        ("F a minimize x", "`total`, `average` or `peak`"),
        ("F a minimize total x*time", "linear"),
        ("F a expect sat minimize total x", "comes before `expect`"),
        ("F (time <= 1)", "unknown variable"),
        (
            "a\nvars time\ncheck a minimize total time",
            "for the variable",
        ),
    ] {
        assert_fails(parse_model(&format!("{HEAD}check {line}")), Invalid, cause);
    }
}

#[test]
fn an_error_shows_its_line_with_a_caret() {
    let error = parse_model("vars 温\r\nzone z:\t温 < 1\r\n")
        .unwrap_err()
        .in_file("m.mms");
    assert!(error.one_line().starts_with("m.mms:2:11: zones are closed"));
    let excerpt = "\n 2 | zone z: 温 < 1\n   |            ^";
    assert_eq!(error.to_string(), error.one_line() + excerpt);

    let long = format!("vars x\nzone z: {0}x ? {0}", "x + ".repeat(10_000));
    assert!(parse_model(&long).unwrap_err().to_string().len() < 400);
}
