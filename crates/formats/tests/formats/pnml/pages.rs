//! Pages, modules, components, subprocesses and final markings.

use modecheck_formats::ReadErrorKind::{Invalid, Refused};

use super::{NODES, assert_refused, assert_same, file, net};
use crate::{PNML, assert_fails, assert_read_alike, read};

#[test]
fn an_unknown_part_of_a_page_or_a_file_is_refused_by_name() {
    for parts in [
        format!("<novel/><net>{NODES}</net>"),
        format!("<module><novel/><net>{NODES}</net></module>"),
        format!("<net><novel/>{NODES}</net>"),
        format!("<net novel='1'>{NODES}</net>"),
        format!("<net><page><novel/>{NODES}</page></net>"),
    ] {
        assert_fails(file(&parts), Refused, "`novel`");
    }
    assert_refused(
        &format!("{NODES}<resetArc source='p' target='t'/>"),
        "`resetArc`",
    );
    assert_fails(
        file(&format!("<net>{NODES}</net><place id='q'/>")),
        Refused,
        "`place`",
    );
    assert_fails(read("n.pnml", format!("{PNML}<net/>")), Invalid, "outside");
}

#[test]
fn a_net_in_a_module_is_read_with_its_final_markings() {
    let in_module = PNML
        .replace("</net>", "</module>")
        .replace("<net ", "<module><ports><port id='a'/></ports><net ")
        .replace("<finalmarkings>", "</net><finalmarkings>");
    assert_read_alike("n.pnml", in_module, PNML);
    let module = format!("<module><net>{NODES}</net></module>");
    assert_fails(file(&module.repeat(2)), Refused, "several nets");
}

#[test]
fn a_final_marking_holds_only_places_with_amounts() {
    for (from, to, cause) in [
        ("<marking>", "<novel/><marking>", "`novel`"),
        ("<marking>", "<marking novel='1'>", "`novel`"),
        ("</marking>", "<novel/></marking>", "`novel`"),
        ("idref=", "relation='atLeast' idref=", "`relation`"),
        ("</marking>", "start > 1</marking>", "the text `start > 1`"),
        ("</marking>", "</marking><marking/>", "names no place"),
    ] {
        assert_fails(read("n.pnml", PNML.replace(from, to)), Refused, cause);
    }
}

#[test]
fn a_reference_adds_nothing_to_its_node() {
    let place = |labels| format!("{NODES}<referencePlace id='r' ref='p'>{labels}</referencePlace>");
    assert_same(
        &place("<name>r</name><initialMarking>0</initialMarking>"),
        NODES,
    );
    assert_refused(
        &place("<initialMarking>1</initialMarking>"),
        "initial marking",
    );
    assert_refused(&place("<capacity>1</capacity>"), "capacity");
    assert_refused(&place("<novel/>"), "`novel`");
    for (labels, cause) in [
        ("<guard>false</guard>", "guards"),
        ("<priority>2</priority>", "priorities"),
        ("<novel/>", "`novel`"),
    ] {
        let reference =
            format!("<referenceTransition id='r' ref='t'>{labels}</referenceTransition>");
        assert_refused(&format!("{NODES}{reference}"), cause);
    }
}

#[test]
fn a_subprocess_must_fit_its_transition() {
    let parts = "<place id='p' initialMarking='1'/><place id='q'/><transition id='s'/>
                 <arc source='p' target='s'/>
                 <page id='s'><net><place id='p'/><transition id='t'/></net></page>";
    let with = |from, to| parts.replace(from, to);
    assert_same(&with("id='p'/>", "id='p' initialMarking='1'/>"), parts);
    for (from, to, cause) in [
        ("id='p'/>", "id='p' initialMarking='2'/>", "initial marking"),
        ("id='p'/>", "id='p' capacity='2'/>", "capacity"),
        ("id='s'/>", "id='s' guard='false'/>", "guards"),
        (
            "target='s'",
            "target='s' type='inhibitor'",
            "arc of a subprocess",
        ),
        ("target='s'", "target='s' weight='2'", "arc of a subprocess"),
        ("<net>", "<net><place id='q'/>", "disagree on the place `q`"),
        (
            "<page ",
            "<arc source='s' target='q'/><page ",
            "disagree on the place `q`",
        ),
        ("<page id='s'", "<page id='other'", "several nets"),
    ] {
        assert_refused(&with(from, to), cause);
    }
}

#[test]
fn tapaal_components_constants_and_shared_nodes() {
    let text = "<shared-place name='p' initialMarking='2' invariant='&lt; inf'/>
                <shared-transition name='t' urgent='false' player='0'/>
                <constant name='k' value='3'/>
                <net active='true'><place id='p' name='p' initialMarking='2'/><transition id='t'/>
                  <arc source='p' target='t' weight='k'/></net>
                <net active='false'><place id='p'/><transition id='u'/></net>
                <query name='q' capacity='4'/><k-bound bound='3'/>
                <feature isTimed='true' isGame='false' isColored='false' isStochastic='false'/>";
    let plain = "<place id='p' initialMarking='2'/><transition id='t'/>
                 <arc source='p' target='t' weight='3'/>";
    assert_eq!(file(text).unwrap(), net(plain).unwrap());
    for (from, to, cause) in [
        (
            "active='false'",
            "active='true'",
            "several nets or components",
        ),
        ("active='true'", "active='false'", "`active`"),
        ("'2' invariant", "'1' invariant", "initial marking"),
        ("&lt; inf", "&lt;= k", "timed"),
        ("urgent='false'", "urgent='true'", "`urgent`"),
        (
            "isStochastic='false'",
            "isStochastic='true'",
            "`isStochastic`",
        ),
    ] {
        assert_fails(file(&text.replace(from, to)), Refused, cause);
    }
}
