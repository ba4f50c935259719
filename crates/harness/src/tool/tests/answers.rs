//! Reading what a described tool says.

use super::{catalog, run};
use crate::record::lp_answer::{Key, LpStatus};
use crate::record::result::RunResult;

const WORDS: &str = "sat = 'feasible|optimal'\nunsat = 'infeasible'\nunbounded = 'unbounded'
    infeasible_or_unbounded = 'infeasible or unbounded'\nunknown = 'gave up'";

/// The result of a tool with these keys that is this shell script.
fn result(keys: &str, script: &str) -> RunResult {
    let text = format!("[tool.t]\ncommand = 'sh {{free-mps}} {{solution}}'\n{keys}");
    run(&catalog(&text).unwrap().0.find("t").unwrap(), script)
}

fn said(keys: &str, script: &str) -> String {
    let result = result(keys, script);
    result
        .lp_answer
        .map_or(result.status.to_string(), |it| format!("{:?}", it.status))
}

#[test]
fn a_status_counts_only_if_nothing_casts_doubt_on_it() {
    for (script, expected) in [
        ("echo optimal", "Optimal"),
        ("echo optimal >&2", "Optimal"),
        ("echo optimal >$1", "Optimal"),
        ("printf '50%%\\rinfeasible\\r\\n'", "Infeasible"),
        ("echo suboptimal; echo not feasible", "unknown"),
        ("echo infeasible or unbounded", "InfeasibleOrUnbounded"),
        ("echo infeasible or unbounded; echo unbounded", "Unbounded"),
        ("echo infeasible; echo optimal", "unknown"),
        ("echo infeasible; echo unbounded", "unknown"),
        ("echo optimal; echo gave up; exit 3", "unknown"),
        ("echo optimal; exit 3", "crash"),
        ("echo infeasible; exit 2", "Infeasible"),
        ("echo infeasible; exit 1", "crash"),
        ("echo infeasible; echo assertion >&2; exit 2", "crash"),
        ("echo optimal; exit 139", "crash"),
        ("echo optimal; kill -SEGV $$", "crash"),
        ("echo gave up; kill -SEGV $$", "crash"),
        ("echo optimal; exit 124", "timeout"),
        ("echo out of memory; exit 1", "memout"),
        ("exit 1", "crash"),
    ] {
        assert_eq!(said(WORDS, script), expected, "{script}");
    }
    let allowed = format!("{WORDS}\nexit_statuses = [0, 3]");
    assert_eq!(said(&allowed, "echo optimal; exit 3"), "Optimal");
    let in_file = format!("{WORDS}\nanswer_in = '{{solution}}'");
    assert_eq!(
        said(&in_file, "echo infeasible; echo optimal >$1"),
        "Optimal"
    );
}

#[test]
fn without_patterns_for_the_verdict_the_transcript_gives_it() {
    let keys = "unbounded = '^no bound'\nobjective = '^value (.*)'";
    for (script, expected) in [
        ("echo sat; exit 3", "Optimal"),
        ("echo unsat", "Infeasible"),
        ("echo no bound", "Unbounded"),
        ("echo sat; echo no bound", "Unbounded"),
        ("echo unsat; echo no bound", "unknown"),
        ("echo no bound; exit 139", "crash"),
        ("echo '(error x)'; echo sat", "crash"),
        ("echo hello", "crash"),
        ("echo sat; echo value -nan", "crash"),
    ] {
        assert_eq!(said(keys, script), expected, "{script}");
    }
    for (keys, script) in [
        (keys, "echo value 1; echo value 2.5; echo sat"),
        ("tolerance = 1e-6", "echo sat optimum 2.5 attained"),
    ] {
        let objective = result(keys, script).lp_answer.unwrap().objective;
        assert_eq!(objective.unwrap().value.to_string(), "5/2");
    }
}

#[test]
fn a_vector_is_read_wholly_or_not_at_all() {
    let primal = |end: &str, text: &str| {
        let keys = format!(
            "sat = '^ok'\nprimal = {{ begin = '^x:', entry = '^(?<index>\\d) (?<value>.*)'{end} }}"
        );
        let answer = result(&keys, &format!("echo ok; printf '{text}' >$1"))
            .lp_answer
            .unwrap();
        assert_eq!(answer.status, LpStatus::Optimal);
        answer
            .primal
            .map(|it| Vec::from_iter(it.into_iter().map(|(key, _)| key)))
    };
    let end = ", end = '^end'";
    assert_eq!(
        primal(end, "x:\n1 5\nend\nx:\n2 5\nend"),
        Some(vec![Key::Position(1)])
    );
    assert_eq!(primal(end, "x:\nend"), Some(vec![]));
    assert_eq!(primal("", "x:\n1 5\n"), Some(vec![Key::Position(0)]));
    for text in [
        "",
        "x:\n1 5\n",
        "x:\n1 nan\nend",
        "x:\n0 5\nend",
        "x:\n?\nend",
        "x:\n1 5\n1 6\nend",
        "x:\n1 5\nend\nx:\n",
    ] {
        assert_eq!(primal(end, text), None, "{text}");
    }
    assert_eq!(primal("", "x:\n1 5\n2 1"), None);
}
