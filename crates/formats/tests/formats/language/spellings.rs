//! Formulas as other logics and tools write them.

use modecheck_formats::ReadErrorKind::Invalid;
use modecheck_formats::{parse_formula, parse_model};

use crate::{assert_fails, model};

const HEAD: &str = "vars x, y\nmode pump: x' = 1\nzone a: x <= 1\nzone b: y >= 1\n";

#[test]
fn other_spellings_are_accepted() {
    for (written, plain) in [
        (r"a /\ b \/ ~a", "a & b | !a"),
        ("a --> b ==> a ⟹ b", "a -> b -> a -> b"),
        ("not a and b or a implies b", "!a & b | a -> b"),
        ("NOT a AND b Or a", "!a & b | a"),
        ("always eventually a until b", "G F a U b"),
        ("Globally (finally[0,2] a)", "G F[0,2] a"),
        ("(x >= 1 and not y < 2)", "(x >= 1) & !(y < 2)"),
        ("TRUE U False | ⊤ & ⊥", "true U false | true & false"),
        ("G[0:1] a U[1;2] F[0..1.5] b", "G[0,1] a U[1,2] F[0,1.5] b"),
        ("a <=> b <--> a ↔ b IFF a", "a <-> b <-> a <-> b <-> a"),
        ("a and\n not\n b", "a & !b"),
        ("(x<-1) & (x<--1)", "(x < -1) & (x < 1)"),
        ("F(0 <= x) U(1 = y)", "F (x >= 0) U (y = 1)"),
    ] {
        let [written, plain] = [written, plain].map(|it| model(&format!("{HEAD}check {it}")));
        assert_eq!(written, plain);
    }
}

#[test]
fn the_words_of_other_spellings_stay_names() {
    let words = "and or not always until W R TRUE next never F_ _ A XF xor";
    for word in words.split(' ') {
        let statements = |name: &str| {
            format!(
                "{HEAD}zone {name}: x >= 0\nzone z: {name}, a\ncheck {name}\n\
                 check {name} & F {name} U {name} expect sat\ncheck ({name}) and {name}"
            )
        };
        let quoted = format!("\"{word}\"");
        assert_eq!(model(&statements(word)), model(&statements(&quoted)));
        model(&format!("vars {word}\ncheck F ({word} - 1 >= -{word})"));
    }
}

#[test]
fn what_the_language_lacks_gets_the_formula_to_write() {
    let (iff, xor) = ("`(a -> b) & (b -> a)`", "`(a & !b) | (!a & b)`");
    let infixes = [
        ("equiv = ==", iff),
        ("xor XOR ⊕ != ^", xor),
        ("w unless", "`(a U b) | G a`"),
        ("r V release", "`!(!a U !b)`"),
        ("M", "`b U (a & b)`"),
        ("=>", "`->`"),
        ("<- ←", "`b -> a`"),
        ("~> leadsto", "`G (a -> F b)`"),
        ("S since", "only of now and later"),
        (", *", "`a & b`"),
        ("+", "`a | b`"),
        ("u", "`a U b`"),
    ];
    let mut cases = Vec::new();
    for (operators, advice) in infixes {
        for operator in operators.split(' ') {
            cases.push((format!("a {operator} b"), advice));
            cases.push((format!("G ((x <= 1) {operator} (y >= 1))"), advice));
        }
    }
    let others = [
        ("next a", "no next"),
        ("GX (a)", "no next"),
        ("never a", "`G !a`"),
        ("AG a", "no path quantifier"),
        ("g a", "`G a`"),
        ("F pump", "`pump` is a mode"),
        ("F (pump = 1)", "`pump` is a mode"),
        ("F (mode = pump)", "`used' = 1`"),
        ("F(0,2] a", "is open"),
        ("F[0,2) a", "is open"),
        ("G (0, 2) a", "`G[0,2]` if they may count"),
        ("a U]1/2,2] b", "`U[1/2,2]` if they may count"),
        ("F[0,2[ a", "is open"),
        ("F<2 a", "is open"),
        ("F(0,inf) a", "is open"),
        ("F[0,inf) a", "write `F`"),
        ("G[2,∞) a", "write `G[2,2] G a`"),
        ("a U>=2 b", "write `a U[2,2] (a U b)`"),
        ("F<=2 a", "written `F[0,2]`"),
        ("F[<=2] a", "written `F[0,2]`"),
        ("F_[0,2] a", "written `F[0,2]`"),
        ("G_{[0,2]} a", "written `G[0,2]`"),
        ("a U_{<=2} b", "written `U[0,2]`"),
        ("◇_[0,2] a", "written `F[0,2]`"),
        ("F{0,2} a", "written `F[0,2]`"),
        ("F[0...2] a", "written `F[0,2]`"),
        ("F[0 2] a", "written `F[0,2]`"),
        ("F[0,1/0] a", "division by zero"),
    ];
    cases.extend(others.map(|(formula, advice)| (formula.to_owned(), advice)));
    for (formula, advice) in cases {
        let in_file = parse_model(&format!("{HEAD}check {formula}"));
        assert_fails(in_file, Invalid, advice);
        assert_fails(parse_formula(&model(HEAD), &formula), Invalid, advice);
    }
}

#[test]
fn a_zone_takes_no_operator() {
    for (items, advice) in [
        ("x >= 1 and y <= 2", "write `,`"),
        ("a & b", "write `,`"),
        ("a or b", "a zone for each side"),
    ] {
        let text = format!("{HEAD}zone z: {items}");
        assert_fails(parse_model(&text), Invalid, advice);
    }
}
