//! Tool-specific data may say anything that leaves the net as it is.

use super::{NODES, assert_refused, assert_same, labelled};

fn data(tool: &str, entries: &str) -> String {
    format!("<toolspecific tool='{tool}' version='1'>{entries}</toolspecific>")
}

/// The ways in which a tool could say that a thing has a value.
fn spellings(name: &str, value: &str) -> Vec<String> {
    let inner = [
        format!("<{name}>{value}</{name}>"),
        format!("<{name} value='{value}'/>"),
        format!("<more><{name}><text>{value}</text></{name}></more>"),
        format!("<more {name}='{value}'/>"),
        format!("<property key='{name}'>{value}</property>"),
        format!("<attribute name='{name}' value='{value}'/>"),
    ];
    let outer = format!("<toolspecific tool='any' {name}='{value}'/>");
    let inner = inner.iter().map(|entry| data("any", entry));
    inner.chain([outer]).collect()
}

fn on(owner: &str, data: &str) -> String {
    match owner {
        "place" => labelled(data, "", ""),
        "transition" => labelled("", data, ""),
        "arc" => labelled("", "", data),
        "label" => labelled("", "", &format!("<inscription>1{data}</inscription>")),
        _ => labelled("", "", "") + data,
    }
}

#[test]
fn data_that_would_change_the_net_is_refused_for_any_tool() {
    for (owner, name, changing, neutral, cause) in [
        ("arc", "type", "inhibitor", "normal", "an arc's kind"),
        ("arc", "arc_kind", "novel", "regular", "an arc's kind"),
        ("arc", "isInhibitor", "true", "false", "an arc's kind"),
        ("arc", "readArc", "1", "0", "an arc's kind"),
        ("arc", "head", "reset", "arrow", "an arc's kind"),
        ("arc", "typeName", "inhibitor", "normal", "an arc's kind"),
        ("label", "kind", "test", "normal", "an arc's kind"),
        ("arc", "multiplicity", "2", "1", "an arc's weight"),
        ("place", "placeCapacity", "3", "0", "a capacity"),
        ("place", "maxTokens", "3", "inf", "a capacity"),
        ("place", "initialMarking", "3", "0", "a marking"),
        ("place", "tokens", "3", "0", "a marking"),
        ("transition", "guard", "x > 1", "true", "a guard"),
        ("transition", "enabled", "false", "true", "a guard"),
        ("transition", "firingDelay", "3", "0", "a timed net"),
        ("transition", "interval", "[1,2]", "[0,inf)", "a timed net"),
        (
            "transition",
            "transitionType",
            "immediate",
            "plain",
            "a timed net",
        ),
        ("net", "priorities", "t > u", "", "priorities"),
        ("net", "inhibitorArcs", "a1", "", "an arc's kind"),
        ("net", "finalMarking", "p", "", "a marking"),
    ] {
        for data in spellings(name, changing) {
            assert_refused(&on(owner, &data), cause);
        }
        for data in spellings(name, neutral) {
            assert_same(&on(owner, &data), &on(owner, ""));
        }
    }
    for (owner, entries, cause) in [
        ("arc", "<inhibitor/>", "`inhibitor`"),
        ("arc", "inhibitor", "an arc's kind"),
        ("transition", r#"{"priority": 2}"#, "priorities"),
        (
            "transition",
            "<priority><over ref='u'/></priority>",
            "priorities",
        ),
        ("place", "<placeCapacity capacity='2'/>", "a capacity"),
        ("net", "<arc source='p' target='t'/>", "`arc`"),
    ] {
        assert_refused(&on(owner, &data("any", entries)), cause);
    }
}

#[test]
fn data_may_repeat_what_the_labels_say() {
    let (place, arc) = (
        "<initialMarking>2</initialMarking>",
        "<type>inhibitor</type>",
    );
    let repeated = |labels: &str| format!("{labels}{}", data("any", labels));
    assert_same(
        &labelled(&repeated(place), "", &repeated(arc)),
        &labelled(place, "", arc),
    );
}

#[test]
fn harmless_data_is_passed_over() {
    for (owner, data) in [
        (
            "transition",
            "<toolspecific tool='ProM' activity='reset guard' localNodeID='1'/>".into(),
        ),
        (
            "transition",
            data(
                "WoPeD",
                "<time>5</time><timeUnit>1</timeUnit><trigger type='202'/>",
            ),
        ),
        (
            "arc",
            data(
                "WoPeD",
                "<probability>0.0</probability><displayProbabilityOn/>",
            ),
        ),
        (
            "net",
            data(
                "nupn",
                "<structure safe='true'><unit><places>guard</places></unit></structure>",
            ),
        ),
        (
            "place",
            data(
                "org.pnml.tool",
                "<tokengraphics><tokenposition x='1'/></tokengraphics>",
            ),
        ),
        (
            "place",
            data(
                "any",
                "<placeCapacity capacity='0'/><avgTokens>2.5</avgTokens>",
            ),
        ),
        (
            "arc",
            data("any", "<line type='dashed' weight='3'/><owner>Ada</owner>"),
        ),
        ("net", data("any", "<saved time='12:00'/><zoom>2</zoom>")),
    ] {
        assert_same(&on(owner, &data), &on(owner, ""));
    }
}

#[test]
fn priorities_must_be_equal_wherever_they_stand() {
    let two = |t: &str, u: &str| {
        format!(
            "<place id='p'/><transition id='t'>{t}</transition><transition id='u'>{u}</transition>"
        )
    };
    for data in spellings("priority", "2") {
        assert_same(&two(&data, "<priority>2.0</priority>"), &two("", ""));
        assert_refused(
            &two(&data, "<priority>1</priority>"),
            "different priorities",
        );
        assert_refused(&two("", &data), "different priorities");
        assert_refused(
            &two(&format!("<priority>1</priority>{data}"), ""),
            "disagree",
        );
    }
}

#[test]
fn a_stochastic_net_is_read_if_any_enabled_transition_can_be_next() {
    let transition = |id: &str, properties: &str| {
        let keys = ["distributionType", "distributionParameters", "weight"];
        let property = |(key, value)| format!("<property key='{key}'>{value}</property>");
        let entries = String::from_iter(keys.into_iter().zip(properties.split(' ')).map(property));
        format!(
            "<transition id='{id}'>{}</transition>",
            data("StochasticPetriNet", &entries)
        )
    };
    let two = |t, u| {
        format!(
            "<place id='p'/>{}{}",
            transition("t", t),
            transition("u", u)
        )
    };
    for (t, u) in [
        ("IMMEDIATE  1", "IMMEDIATE  0.25"),
        ("EXPONENTIAL 2 0", "EXPONENTIAL 0.5 0"),
        ("EXPONENTIAL 2", "NORMAL 5;1"),
        ("UNIFORM 0;1", "UNIFORM 0.0;9"),
    ] {
        assert_same(&two(t, u), &format!("{NODES}<transition id='u'/>"));
    }
    for (t, u, cause) in [
        (
            "IMMEDIATE",
            "EXPONENTIAL 2",
            "immediate transitions go before timed ones",
        ),
        ("IMMEDIATE  1", "IMMEDIATE  0", "never chosen"),
        ("DETERMINISTIC 1", "DETERMINISTIC 5", "`DETERMINISTIC`"),
        ("UNIFORM 0;1", "UNIFORM 5;9", "`UNIFORM`"),
        ("NORMAL 1;0", "NORMAL 5;0", "`NORMAL`"),
    ] {
        assert_refused(&two(t, u), cause);
    }
}
