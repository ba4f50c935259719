//! A label is understood, known to be cosmetic, or refused.

use super::{NODES, assert_refused, assert_same, labelled};

#[test]
fn an_unknown_child_or_attribute_is_refused_by_name() {
    let plain = labelled("", "", "");
    for owner in ["place", "transition", "arc"] {
        let cause = format!("`novel` in this `{owner}`");
        let (start, end) = (format!("<{owner} "), format!("</{owner}>"));
        assert_refused(
            &plain.replace(&start, &format!("{start}novel='1' ")),
            &cause,
        );
        assert_refused(&plain.replace(&end, &format!("<novel/>{end}")), &cause);
        assert_refused(&plain.replace(&end, &format!("2{end}")), "the text `2`");
    }
}

#[test]
fn an_unknown_part_of_a_label_is_refused_by_name() {
    for inside in [
        "<novel/>",
        "<text>1</text><novel/>",
        "<text>1<novel/></text>",
        "<text novel='2'>1</text>",
    ] {
        let label = |name| format!("<{name}>{inside}</{name}>");
        for name in ["initialMarking", "finalMarking", "capacity", "name"] {
            assert_refused(&labelled(&label(name), "", ""), "`novel`");
        }
        for name in ["guard", "condition", "priority", "timed", "rate", "delay"] {
            assert_refused(&labelled("", &label(name), ""), "`novel`");
        }
        for name in ["inscription", "weight", "type", "arctype"] {
            assert_refused(&labelled("", "", &label(name)), "`novel`");
        }
    }
}

#[test]
fn labels_that_say_one_thing_must_agree() {
    for arc in [
        "<type value='normal'/><arctype><text>inhibitor</text></arctype>",
        "<inscription><text>1</text></inscription><weight>2</weight>",
        "<inscription><text>1</text><value>2</value></inscription>",
        "<inscription value='2'>1</inscription>",
    ] {
        assert_refused(&labelled("", "", arc), "disagree");
    }
    for part in [
        "<arc source='p' target='t' type='read'><type value='normal'/></arc>",
        "<arc source='p' target='t' weight='2'><inscription>1</inscription></arc>",
        "<arc source='p' target='t' weight='2' inscription='3'/>",
        "<inhibitorArc source='p' target='t' type='normal'/>",
        "<place id='q' initialMarking='1'><initialMarking>2</initialMarking></place>",
    ] {
        assert_refused(&format!("{NODES}{part}"), "disagree");
    }
    assert_same(
        &labelled(
            "",
            "",
            "<type>test</type><arctype>read</arctype><inscription>2</inscription><weight>2.0</weight>",
        ),
        &labelled("", "", "<type>read</type><weight>2</weight>"),
    );
}

#[test]
fn a_label_may_be_in_any_case() {
    assert_same(
        &labelled(
            "<initialmarking>2</initialmarking>",
            "",
            "<arcType>Inhibitor</arcType>",
        ),
        &labelled(
            "<initialMarking>2</initialMarking>",
            "",
            "<type>inhibitor</type>",
        ),
    );
}

#[test]
fn what_cannot_change_the_firing_is_passed_over() {
    let cosmetic = "<name><text>n</text><graphics/></name><description>d</description>
                    <color>red</color><graphics><anything/></graphics>";
    for parts in [
        labelled(cosmetic, cosmetic, cosmetic),
        labelled(
            "<label><text>a</text></label><capacity>inf</capacity>",
            "<label>b</label>",
            "",
        ),
        labelled(
            "<capacity><value>0</value></capacity>",
            "<orientation><value>90</value></orientation><rate><value>0.5</value></rate>
             <timed><value>false</value></timed><infiniteServer><value>true</value></infiniteServer>
             <priority><value>1</value></priority>",
            "<tagged><value>false</value></tagged><arcpath x='1' y='2'/><type value='normal'/>",
        ) + "<token id='Default' enabled='true'/><labels><text>a note</text></labels>",
        labelled(
            "",
            "<writeVariable>x</writeVariable><readVariable>x</readVariable>",
            "",
        ) + "<variables><variable type='int'><name>x</name></variable></variables>",
    ] {
        assert_same(&parts, &labelled("", "", ""));
    }
}

#[test]
fn only_the_guard_true_is_read() {
    let forms = [
        "<guard>@</guard>",
        "<guard><expression>@</expression></guard>",
        "<condition><text>@</text></condition>",
        "<condition><structure><booleanconstant value='@'/></structure></condition>",
    ];
    for form in forms {
        let guarded = |guard| labelled("", &form.replace('@', guard), "");
        assert_same(&guarded("True"), &labelled("", "", ""));
        assert_refused(&guarded("false"), "guards on data");
    }
    assert_refused(
        "<place id='p'/><transition id='t' guard='x > 1'/>",
        "`x > 1`",
    );
}

#[test]
fn what_else_can_stop_a_transition_is_refused() {
    for (transition, cause) in [
        ("<rate><value>0</value></rate>", "`rate` `0`"),
        ("<rate><value>#(p)</value></rate>", "`rate` `#(p)`"),
        ("<player>1</player>", "games"),
        ("<receive idref='a'/><receive idref='b'/>", "open nets"),
        ("<type><text>XOR</text></type>", "`type`"),
    ] {
        assert_refused(&labelled("", transition, ""), cause);
    }
    assert_refused(&labelled("", "", "<tagged>true</tagged>"), "`tagged`");
    assert_refused(
        &format!("{NODES}<token id='Default' enabled='false'/>"),
        "`enabled`",
    );
}

#[test]
fn high_level_labels_are_read_where_they_count_plain_tokens() {
    let tokens = |count: u32, token: &str| {
        format!(
            "<text>a comment</text><structure><add><subterm><numberof>
               <subterm><numberconstant value='{count}'><positive/></numberconstant></subterm>
               <subterm>{token}</subterm>
             </numberof></subterm></add></structure>"
        )
    };
    let parts = |sort: &str, token: &str| {
        let place = format!(
            "<type><text>s</text><structure><usersort declaration='{sort}'/></structure></type>
             <hlinitialMarking>{}</hlinitialMarking>",
            tokens(3, token)
        );
        labelled(
            &place,
            "",
            &format!("<hlinscription>{}</hlinscription>", tokens(2, token)),
        )
    };
    let declared = |sort| {
        format!(
            "<declaration><structure><declarations><namedsort id='dot'>{sort}</namedsort>
             </declarations></structure></declaration>"
        )
    };
    for token in ["<dotconstant/>", "<useroperator declaration='dot'/>"] {
        assert_same(
            &(declared("<dot/>") + &parts("dot", token)),
            &labelled(
                "<initialMarking>3</initialMarking>",
                "",
                "<weight>2</weight>",
            ),
        );
    }
    let plain = parts("dot", "<dotconstant/>");
    assert_refused(&(declared("<bool/>") + &plain), "coloured");
    assert_refused(&parts("person", "<dotconstant/>"), "coloured");
    assert_refused(&parts("dot", "<variable refvariable='x'/>"), "coloured");
    assert_refused(&plain.replace("<arc ", "<arc weight='1' "), "disagree");
}
