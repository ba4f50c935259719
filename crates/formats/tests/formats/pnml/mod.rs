//! Nets in PNML.

mod labels;
mod pages;
mod snakes;
mod timing;
mod tool_data;

use modecheck_formats::ReadError;
use modecheck_formats::ReadErrorKind::{Invalid, Refused};
use modecheck_model::Model;

use crate::{PNML, assert_fails, assert_read_alike, assert_reads_as, read, read_with, with_target};

const NODES: &str = r#"<place id="p"/><transition id="t"/>"#;

fn file(parts: &str) -> Result<Model, ReadError> {
    read_with(
        "n.pnml",
        format!("<pnml>{parts}</pnml>"),
        &with_target("p = 1"),
    )
}

fn net(parts: &str) -> Result<Model, ReadError> {
    file(&format!("<net>{parts}</net>"))
}

fn discrete_net(parts: &str) -> Result<Model, ReadError> {
    let text = format!("<pnml><net>{parts}</net></pnml>");
    read_with("n.pnml", text, &with_target("p = 1").with_discrete(true))
}

/// The place `p` and the transition `t` with an arc between them, each with these children.
fn labelled(place: &str, transition: &str, arc: &str) -> String {
    format!(
        r#"<place id="p">{place}</place><transition id="t">{transition}</transition>
           <arc source="p" target="t">{arc}</arc>"#
    )
}

/// The parts are the same net as these plainer ones.
#[track_caller]
fn assert_same(parts: &str, plain: &str) {
    let found = discrete_net(parts).unwrap_or_else(|error| panic!("{parts}\n{error}"));
    assert!(found == discrete_net(plain).unwrap(), "{parts}");
}

#[track_caller]
fn assert_refused(parts: &str, cause: &str) {
    let result = discrete_net(parts);
    assert!(result.is_err(), "{parts}");
    let error = assert_fails(result, Refused, cause);
    assert!(error.position().is_some(), "{error}");
}

#[test]
fn pages_references_and_the_final_marking_are_read() {
    assert_reads_as(
        read("pages.pnml", PNML),
        r#"vars "start", "p-2"
           start "start" = 4
           mode move: "start"' = -2, "p-2"' = 1
           zone nonneg: "start" >= 0, "p-2" >= 0
           zone target1: "start" = 0, "p-2" = 2
           check nonneg U target1"#,
    );
}

#[test]
fn a_target_names_a_place_by_its_id_or_its_displayed_name() {
    let target = |text| read_with("n.pnml", PNML, &with_target(text));
    assert_eq!(
        target("start = 1").unwrap(),
        target("\"in & out\" = 1").unwrap()
    );
    assert_fails(target("p-2 >= 1"), Invalid, "did you mean `\"p-2\"`?");
}

#[test]
fn a_net_with_no_final_marking_asks_for_a_target() {
    let empty = PNML.replace(r#"<place idref="p-2"><text>2</text></place>"#, "");
    for text in [empty, PNML.replace("finalmarkings", "notes")] {
        assert_fails(read("n.pnml", text), Refused, "--target");
    }
}

#[test]
fn editors_spell_weights_in_several_ways() {
    for arcs in [
        r#"<arc source="p" target="t"><inscription><value>Default,2,Red,0</value></inscription></arc>"#,
        r#"<arc source="p" target="t" type="normal" weight="2"/>"#,
        r#"<arc source="p" target="t"><arctype><text>normal</text></arctype></arc><arc source="p" target="t"/>"#,
        r#"<arc source="p" target="t"><inscription><text><![CDATA[2]]></text></inscription></arc>"#,
    ] {
        let text = net(&format!("{NODES}{arcs}")).unwrap().to_string();
        assert!(text.contains("mode t: p' = -2\n"), "{text}");
    }
    let text = net(&format!(
        r#"{NODES}<arc source="p" target="t" type="read"/>"#
    ))
    .unwrap()
    .to_string();
    assert!(
        text.contains("mode t.take: p' = -1, t.busy' = 1\nmode t.give: p' = 1, t.busy' = -1\n")
    );
}

#[test]
fn a_subprocess_takes_the_place_of_its_transition() {
    assert_reads_as(
        net(r#"<page id="t"><net><place id="p"/><transition id="inner"/>
                 <arc source="inner" target="p"/></net></page>
               <place id="p"/><transition id="t"/><arc source="t" target="p"/>"#),
        "vars p\nmode inner: p' = 1\nzone nonneg: p >= 0\nzone target1: p = 1\ncheck nonneg U target1",
    );
}

#[test]
fn other_kinds_of_net_are_refused_by_name() {
    for (part, cause) in [
        (
            r#"<arc source="p" target="t" type="inhibitor"/>"#,
            "`--discrete`",
        ),
        (
            r#"<place id="q"><capacity><value>1</value></capacity></place>"#,
            "capacity",
        ),
        (
            r#"<arc source="p" target="t"><type value="reset"/></arc>"#,
            "`reset` arcs",
        ),
        (r#"<place id="q"><hlinitialMarking/></place>"#, "coloured"),
        (
            r#"<place id="q" initialMarking="Red,1,Blue,1"/>"#,
            "coloured",
        ),
        (r#"<transition id="u"><delay/></transition>"#, "timed"),
        (
            r#"<transition id="u"><timed><value>true</value></timed></transition>"#,
            "timed",
        ),
        (
            r#"<inputArc source="p" target="t" inscription="[1,2]"/>"#,
            "timed",
        ),
        (
            r#"<transition id="u"><priority><value>2</value></priority></transition>"#,
            "priorities",
        ),
        ("</net><net>", "several nets"),
    ] {
        assert_fails(net(&format!("{NODES}{part}")), Refused, cause);
    }
    assert_fails(
        read("n.pnml", PNML.replace("ptnet", "symmetricnet")),
        Refused,
        "coloured",
    );
}

#[test]
fn a_continuous_net_takes_fractions_and_a_discrete_one_does_not() {
    assert_reads_as(
        net(&labelled(
            "<initialMarking>0.5</initialMarking>",
            "",
            "<weight>1/3</weight>",
        )),
        "vars p\nstart p = 1/2\nmode t: p' = -1/3\nzone nonneg: p >= 0\nzone target1: p = 1
         check nonneg U target1",
    );
    for parts in [
        labelled("<initialMarking>0.5</initialMarking>", "", ""),
        labelled("<finalMarking>0.5</finalMarking>", "", ""),
        labelled("<capacity>0.5</capacity>", "", ""),
        labelled("", "", "<inscription>0.5</inscription>"),
        labelled(
            "",
            "",
            "<type>inhibitor</type><inscription>0.5</inscription>",
        ),
    ] {
        assert_refused(&parts, "`0.5` is not a whole number of tokens");
    }
}

#[test]
fn a_read_arc_beside_an_input_arc_needs_the_larger_weight() {
    let arc = |from, to, kind, weight: i32| {
        format!(r#"<arc source="{from}" target="{to}" type="{kind}" weight="{weight}"/>"#)
    };
    for (reads, takes, needs) in [(3, 1, 3), (2, 2, 2), (1, 2, 2)] {
        let (read, input) = (arc("p", "t", "read", reads), arc("p", "t", "normal", takes));
        let plain = arc("p", "t", "normal", needs) + &arc("t", "p", "normal", needs - takes);
        for arcs in [format!("{read}{input}"), format!("{input}{read}")] {
            assert_same(&format!("{NODES}{arcs}"), &format!("{NODES}{plain}"));
        }
    }
}

#[test]
fn defaults_of_attributes_are_refused() {
    let declared = r#"<!DOCTYPE pnml [<!ATTLIST arc type CDATA "inhibitor">]><pnml "#;
    assert_fails(
        read("n.pnml", PNML.replace("<pnml ", declared)),
        Refused,
        "attributes",
    );
}

#[test]
fn entities_are_never_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let outside = folder.path().join("tokens.txt");
    std::fs::write(&outside, "4").unwrap();
    let (outside, using) = (outside.display(), PNML.replace(" 4 ", "&tokens;"));
    let declared = format!("<!DOCTYPE pnml [<!ENTITY tokens SYSTEM \"{outside}\">]>\n<pnml ");
    assert_fails(
        read("n.pnml", using.replace("<pnml ", &declared)),
        Refused,
        "entities",
    );
    assert_fails(read("n.pnml", using), Invalid, "unknown entity `tokens`");
    let typed = PNML.replace(
        "<pnml ",
        &format!("<!DOCTYPE pnml SYSTEM \"{outside}\">\n<pnml "),
    );
    assert_read_alike("n.pnml", typed, PNML);
}

#[test]
fn errors_are_named() {
    for (part, cause) in [
        (r#"<place id="p"/>"#, "used twice"),
        ("<place/>", "no `id`"),
        (r#"<place id="q" initialMarking="-1"/>"#, "a number from 0"),
        (r#"<place id="q" initialMarking="1,5"/>"#, "a number from 0"),
        (
            r#"<place id="q" initialMarking="2" capacity="1"/>"#,
            "above its capacity",
        ),
        (
            r#"<place id="q"><initialMarking/><initialMarking/></place>"#,
            "twice",
        ),
        (
            r#"<arc source="p" target="p"/>"#,
            "a place and a transition",
        ),
        (r#"<arc source="p" target="tt"/>"#, "did you mean `t`?"),
        (
            r#"<arc source="t" target="p" type="inhibitor"/>"#,
            "must leave a place",
        ),
        (
            r#"<referencePlace id="a" ref="b"/><referencePlace id="b" ref="a"/>"#,
            "cycle",
        ),
        (r#"<referencePlace id="a" ref="t"/>"#, "other kind"),
        (r#"<place id="q">"#, "not well formed"),
    ] {
        assert_fails(net(&format!("{NODES}{part}")), Invalid, cause);
    }
    assert_fails(
        read("n.pnml", PNML.replace("</pnml>", "")),
        Invalid,
        "ends before",
    );
    assert_fails(read("n.pnml", "<svg/>"), Invalid, "not PNML");
    assert_fails(read("q.xml", "<property-set/>"), Invalid, "queries");
}
