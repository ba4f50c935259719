//! The nets that files stand for under token semantics.

use modecheck_formats::ReadErrorKind::Refused;
use modecheck_formats::{ReadError, ReadOptions};
use modecheck_model::net::{Net, Place, Transition, discrete};
use modecheck_model::{Constraint, Model, Relation, Vector};

use crate::{MMS, assert_fails, model, read_with, with_target};

fn read_discrete(name: &str, text: &str) -> Result<Model, ReadError> {
    read_with(name, text, &with_target("p = 3").with_discrete(true))
}

/// The encoding of a net with one token in `p`, and a transition `t1` if its use of `p` is given.
fn encoded(takes_gives_limit: Option<(i32, i32, i32)>) -> Model {
    let amount = |tokens: i32| Vector::unit(0).scaled(&tokens.into());
    let transition = takes_gives_limit.map(|(takes, gives, limit)| Transition {
        name: "t1".into(),
        takes: amount(takes),
        gives: amount(gives),
        limits: vec![(0, limit.into())],
    });
    let net = Net {
        places: vec![Place {
            name: "p".into(),
            initial_min: 1.into(),
            initial_max: Some(1.into()),
        }],
        transitions: Vec::from_iter(transition),
        targets: vec![vec![Constraint::on(0, Relation::Equal, 3)]],
    };
    discrete::encode(&net).unwrap()
}

#[test]
fn a_guard_with_an_upper_end_is_a_limit() {
    for (guard, expected) in [
        ("p = 0", (0, 1, 0)),
        ("p = 2", (2, 3, 2)),
        ("p in [1, 4]", (1, 2, 4)),
    ] {
        let text = format!("vars p rules {guard} -> p' = p + 1; init p = 1 target p >= 9");
        assert_eq!(
            read_discrete("n.spec", &text),
            Ok(encoded(Some(expected))),
            "{guard}"
        );
    }
}

#[test]
fn inhibitor_arcs_and_capacities_are_limits() {
    let gives = |weight| format!(r#"<arc source="t1" target="p" weight="{weight}"/>"#);
    let takes = r#"<arc source="p" target="t1"/>"#;
    let inhibits =
        |weight| format!(r#"<arc source="p" target="t1" type="inhibitor" weight="{weight}"/>"#);
    for (capacity, arcs, expected) in [
        (0, inhibits(1), Some((0, 0, 0))),
        (0, inhibits(3) + takes, Some((1, 0, 2))),
        (5, gives(2), Some((0, 2, 3))),
        (5, gives(2) + takes, Some((1, 2, 4))),
        (5, gives(2) + &inhibits(2), Some((0, 2, 1))),
        (5, gives(6), None),
    ] {
        let place = format!(r#"<place id="p" initialMarking="1" capacity="{capacity}"/>"#);
        let text = format!(r#"<pnml><net>{place}<transition id="t1"/>{arcs}</net></pnml>"#);
        assert_eq!(
            read_discrete("n.pnml", &text),
            Ok(encoded(expected)),
            "{text}"
        );
    }
}

#[test]
fn a_fraction_of_a_token_is_refused() {
    let text = "vars p rules init p = 1/2 target";
    assert_fails(read_discrete("n.spec", text), Refused, "number of tokens");
}

#[test]
fn a_model_is_not_affected() {
    let options = ReadOptions::default().with_discrete(true);
    assert_eq!(read_with("m.mms", MMS, &options), Ok(model(MMS)));
}
