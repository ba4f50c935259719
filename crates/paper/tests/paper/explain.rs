//! The explanation, as text and as DOT and HOA.

use modecheck_model::{Constraint, Formula, Model, Relation, Vector};
use modecheck_paper::{AutomatonError, explain, explain_within};

use crate::model;

const ZONES: &str = "vars x \n zone a: x = 0 \n zone b: x >= 1 \n zone c: 0 <= x <= 2 \n";

fn text(source: &str) -> String {
    let model = model(source);
    explain(&model, &model.checks[0].formula).to_string()
}

#[test]
fn the_text_shows_every_stage() {
    let model = model(&format!("{ZONES} check G (c & F a) & F b"));
    let explanation = explain(&model, &model.checks[0].formula).with_method("ours");
    let expected = "\
formula: G (c & F a) & F b
fragment: {F, G, &}
complexity: NP-complete with bounded zones; with unbounded ones the paper shows only that it is NP-hard
zones:
  c: bounded
  a: bounded
  b: unbounded
method: ours
paper back end: decides it by semi-bounded linear formulas
flat form: G c & G F a & F b
automaton: states 2, transitions 3
  state 0: G c & G F a & F b
    to 1 on c & b
    to 0 on c
  state 1: G c & G F a
    to 1 on c
  a run starts in state 0, and accepts if it ends in state 1
    and reads a infinitely often
linear formulas:
  c U (c & b & G c & G F a)
";
    assert_eq!(explanation.to_string(), expected);
}

#[test]
fn formulas_with_no_automaton_say_so() {
    let until = text(&format!("{ZONES} check a U b"));
    assert!(until.contains("automaton: not built, since the automaton is defined for {F, G, &}"));
    assert!(until.ends_with("linear formulas:\n  a U (a & b)\n  b\n"));
    let undecidable = text(&format!("{ZONES} check G (a | b)"));
    assert!(undecidable.ends_with("linear formulas: none\n"));
}

#[test]
fn names_stay_text_in_dot_and_hoa() {
    let mut model = model("vars x");
    let odd = model.add_zone(r"\N &lt; */", Vec::new(), Vec::new());
    let goal = Formula::Constraint(Constraint::on(0, Relation::AtLeast, 1));
    let formula = Formula::all([Formula::Zone(odd), goal.eventually().always()]);
    let explanation = explain(&model, &formula);
    let hoa = r#"HOA: v1
name: "\"\\\\N &lt; */\" & G F (x >= 1)"
States: 2
Start: 0
AP: 2 "\"\\\\N &lt; */\"" "(x >= 1)"
acc-name: generalized-Buchi 1
Acceptance: 1 Inf(0)
properties: trans-labels explicit-labels trans-acc
--BODY--
State: 0 "\"\\\\N &lt; */\" & G F (x >= 1)"
[0] 1
State: 1 "G F (x >= 1)"
[t] 1
[1] 1 {0}
--END--
"#;
    assert_eq!(explanation.hoa().unwrap(), hoa);
    let dot = explanation.dot().unwrap();
    assert!(
        dot.contains(r#"  0 -> 1 [label="\"\\\\N &amp;lt; */\""]"#),
        "{dot}"
    );
    assert!(dot.contains(r#"  1 -> 1 [label="(x >= 1) {0}"]"#), "{dot}");
}

#[test]
fn long_lists_are_cut_and_say_so() {
    let model = model("vars x");
    let (few, many) = (crate::visits(0..6), crate::visits(0..41));
    let text = explain(&model, &few).to_string();
    assert!(
        text.contains("states 64, transitions 729") && text.contains("cut after 100 transitions")
    );

    let explanation = explain(&model, &many);
    let text = explanation.to_string();
    assert!(text.contains("the automaton has more than 20000 transitions"));
    assert!(text.ends_with("cut after 20 linear formulas\n"));
    assert_eq!(explanation.dot(), Err(AutomatonError::TooLarge(20_000)));
}

#[test]
fn boundedness_is_exact() {
    let cases = [
        ("0 <= x <= 1, y = 2", "bounded"),
        ("0 <= x <= 1", "unbounded"),
        ("0 <= x <= 1, y >= 0, y >= x", "unbounded"),
        ("x >= 0, y >= 0, x + y <= 1", "bounded"),
        ("x + y = 1, x - y = 0", "bounded"),
        ("0 <= x + y <= 1, 2*x + 2*y >= -7", "unbounded"),
        (
            "y >= 0, y <= x, 1000000000001*y >= 1000000000000*x - 1",
            "unbounded",
        ),
        (
            "y >= 0, y <= x, 1000000000000*y >= 1000000000001*x - 1",
            "bounded",
        ),
        ("x + y >= 1, x + y <= 0", "bounded"),
        ("x + y >= 1", "unbounded"),
        ("true", "unbounded"),
    ];
    for (zone, expected) in cases {
        let text = text(&format!("vars x, y \n zone z: {zone} \n check G z"));
        assert!(text.contains(&format!("  z: {expected}\n")), "{zone}");
    }
}

#[test]
fn zones_in_a_hundred_thousand_dimensions_are_settled() {
    let mut model = Model::default();
    let vars = Vec::from_iter((0..100_000).map(|index| model.add_var(format!("x{index}"))));
    let each = |relation, bound: i64| {
        vars.iter()
            .map(move |&var| Constraint::on(var, relation, bound))
    };
    let orthant = model.add_zone("orthant", Vec::new(), each(Relation::AtLeast, 1).collect());
    model.add_zone("box", vec![orthant], each(Relation::AtMost, 2).collect());
    let total = Vector::from_iter(vars.iter().map(|&var| (var, 1.into())));
    let budget = Constraint::new(total, Relation::AtMost, 200_000);
    model.add_zone("simplex", vec![orthant], vec![budget]);
    let formula = Formula::all((0..3).map(Formula::Zone)).always();
    let text = explain_within(&model, &formula, &Default::default()).to_string();
    assert!(
        text.contains("  orthant: unbounded\n  box: bounded\n  simplex: bounded\n"),
        "{text}"
    );
}
