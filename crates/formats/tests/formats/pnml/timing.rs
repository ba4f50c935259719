//! A net is timed by what it holds.

use super::{NODES, assert_refused, assert_same, file, labelled, net};

#[test]
fn the_type_does_not_make_a_net_timed() {
    for kind in ["http://www.laas.fr/tina/tpn", "TAPN", "timedNet"] {
        let typed = file(&format!("<net type='{kind}'>{NODES}</net>"));
        assert_eq!(typed.unwrap(), net(NODES).unwrap());
    }
}

#[test]
fn tinas_interval_from_zero_on_is_no_timing() {
    let delayed = |closure, ends| {
        let delay = format!(
            "<delay><interval xmlns='http://www.w3.org/1998/Math/MathML' closure='{closure}'>
             {ends}</interval><graphics/></delay>"
        );
        labelled("", &delay, "")
    };
    let any = "<cn>0</cn><ci>infty</ci>";
    assert_same(&delayed("closed-open", any), &labelled("", "", ""));
    for (closure, ends) in [
        ("open", any),
        ("closed-open", "<cn>1</cn><ci>infty</ci>"),
        ("closed", "<cn>0</cn><cn>3</cn>"),
        ("closed", "<cn>0</cn>"),
    ] {
        assert_refused(&delayed(closure, ends), "timed");
    }
}

#[test]
fn stopwatches_and_arcs_between_transitions_are_refused() {
    for kind in ["stopwatch", "stopwatch-inhibitor"] {
        let arc = format!("<type value='{kind}'/>");
        assert_refused(&labelled("", "", &arc), &format!("`{kind}` arcs"));
    }
    let ordered = format!("{NODES}<transition id='u'/><arc source='t' target='u'/>");
    assert_refused(&ordered, "priorities");
}

#[test]
fn tapaals_untimed_arcs_are_read_with_their_weights() {
    let nodes = format!("{NODES}<place id='q' invariant='&lt; inf' positionX='1' name='q'/>");
    let (takes, gives) = (
        "source='p' target='t' weight='2'",
        "source='t' target='q' weight='2'",
    );
    let (moves, inhibits) = (
        format!("<arc {takes}/><arc {gives}/>"),
        format!("<arc {takes} type='inhibitor'/>"),
    );
    let through = "source='p' transition='t' target='q' weight='2'";
    for (arcs, plain) in [
        (
            format!(
                "<arc {takes} type='timed' inscription='@'/><arc {gives} type='normal' inscription='1'/>"
            ),
            &moves,
        ),
        (
            format!("<inputArc {takes} inscription='@'/><outputArc {gives} inscription='1'/>"),
            &moves,
        ),
        (
            format!(
                "<arc {takes} type='transport' inscription='@:1' transportID='1'/>
                  <arc {gives} type='transport' inscription='@:1' transportID='1'/>"
            ),
            &moves,
        ),
        (format!("<transportArc {through} inscription='@'/>"), &moves),
        (
            format!("<arc {takes} type='tapnInhibitor' inscription='@'/>"),
            &inhibits,
        ),
        (
            format!("<inhibitorArc {takes} inscription='@'/>"),
            &inhibits,
        ),
    ] {
        let with = |interval| format!("{nodes}{}", arcs.replace('@', interval));
        assert_same(&with("[0,inf)"), &format!("{nodes}{plain}"));
        for interval in ["[1,inf)", "(0,inf)", "[0,5]", "[0,k]"] {
            assert_refused(&with(interval), "timed");
        }
    }
}

#[test]
fn tapaals_defaults_on_a_transition_are_no_timing() {
    let parts = "<place id='p'/>
                 <transition id='t' angle='0' distribution='constant' value='1.0' weight='1.0'
                   firingMode='Oldest' infiniteServer='false' player='0' priority='0' urgent='false'/>";
    assert_same(parts, NODES);
    for (from, to, cause) in [
        ("urgent='false'", "urgent='true'", "`urgent`"),
        (
            "'constant' value='1.0'",
            "'uniform' a='1' b='2'",
            "`distribution`",
        ),
        ("value='1.0'", "value='2.0'", "timed"),
        ("id='p'", "id='p' invariant='&lt;= 4'", "`invariant`"),
        ("id='p'", "id='p' invariant='&lt;= maxinf'", "`invariant`"),
    ] {
        assert_refused(&parts.replace(from, to), cause);
    }
}
