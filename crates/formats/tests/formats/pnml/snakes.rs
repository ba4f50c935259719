//! SNAKES's nets over black tokens.

use modecheck_formats::ReadErrorKind::Refused;

use super::{NODES, assert_refused, assert_same, file, labelled, net};
use crate::assert_fails;

const DOT: &str = "<value><token/></value>";
const NUMBER: &str = "<value><object type='int'>1</object></value>";
const VARIABLE: &str = "<variable>x</variable>";

fn input(annotation: &str) -> String {
    labelled("", "", &format!("<inscription>{annotation}</inscription>"))
}

fn output(annotation: &str) -> String {
    format!("<arc source='t' target='p'><inscription>{annotation}</inscription></arc>")
}

fn inhibitor(tokens: &str, condition: &str) -> String {
    format!(
        "<inhibitor><annotation>{tokens}</annotation>
         <condition><expression>{condition}</expression></condition></inhibitor>"
    )
}

#[test]
fn plain_test_and_inhibitor_arcs_are_read() {
    let two = format!("<multiarc>{DOT}{VARIABLE}</multiarc>");
    for (tokens, weight) in [(DOT, 1), (VARIABLE, 1), (&two, 2)] {
        for (annotation, kind) in [
            (tokens.into(), "normal"),
            (format!("<test>{tokens}</test>"), "read"),
            (inhibitor(tokens, "True"), "inhibitor"),
        ] {
            let plain = format!("<type>{kind}</type><weight>{weight}</weight>");
            assert_same(&input(&annotation), &labelled("", "", &plain));
        }
    }
}

#[test]
fn an_output_gives_a_black_token_or_a_bound_variable() {
    for token in [VARIABLE, DOT] {
        assert_same(
            &(input(VARIABLE) + &output(token)),
            &(input("1") + &output("1")),
        );
    }
    assert_same(
        &(input("2") + &output(&format!("<test>{DOT}</test>"))),
        &input("2"),
    );
    for unbound in [DOT, &inhibitor(VARIABLE, "True")] {
        assert_refused(&(input(unbound) + &output(VARIABLE)), "variable `x`");
    }
}

#[test]
fn other_annotations_are_refused() {
    for (annotation, cause) in [
        (NUMBER.into(), "coloured"),
        (format!("<test>{NUMBER}</test>"), "coloured"),
        ("<expression>x + 1</expression>".into(), "coloured"),
        ("<flush>x</flush>".into(), "`flush`"),
        (format!("<multiarc><test>{DOT}</test></multiarc>"), "`test`"),
        (format!("<test>{DOT}</test><text>2</text>"), "`text`"),
        (inhibitor(VARIABLE, "x != dot"), "`x != dot`"),
    ] {
        assert_refused(&input(&annotation), cause);
    }
}

#[test]
fn a_place_of_any_type_may_hold_black_tokens() {
    let place = |domain, token| {
        let labels = format!(
            "<type domain='{domain}'/><initialMarking><multiset>
             <item>{token}<multiplicity>2</multiplicity></item></multiset></initialMarking>"
        );
        labelled(&labels, "", "")
    };
    assert_same(
        &place("universal", DOT),
        &labelled("<initialMarking>2</initialMarking>", "", ""),
    );
    assert_refused(&place("universal", NUMBER), "coloured");
    assert_refused(&place("empty", DOT), "coloured");
}

#[test]
fn code_that_could_change_the_firing_is_refused() {
    let with_plugin = |name| {
        file(&format!(
            "<snakes><plugins><object>snakes.plugins.{name}</object></plugins></snakes>
             <net>{NODES}</net>"
        ))
    };
    assert_eq!(with_plugin("gv").unwrap(), net(NODES).unwrap());
    assert_fails(with_plugin("let"), Refused, "`snakes.plugins.let`");
    assert_refused(&format!("{NODES}<declare>dot = 1</declare>"), "`declare`");
}
