//! An outside solver is blamed for what it said, and for nothing else.

use crate::support::{Sandbox, sat, unsat};

/// The status and the reason of a script's run on a model whose verdict is `unsat`.
fn judged(script: &str) -> String {
    let sandbox = Sandbox::with_model(&unsat(""));
    let mock = sandbox.mock("mock", script);
    sandbox.run(&format!("run m.mms {mock} --backend exact --out out"));
    sandbox.runs("status reason").remove(0)
}

#[track_caller]
fn assert_judged(table: &[(&str, &str)]) {
    for (script, expected) in table {
        let found = judged(script);
        assert!(found.starts_with(expected), "{script}: {found}");
    }
}

#[test]
#[rustfmt::skip]
fn an_error_voids_the_verdict() {
    assert_judged(&[
        (r#"echo '(error "line 3: no such sort")'; echo sat"#, "crash an error voids its `sat`: (error \"line 3"),
        (r#"echo '(error "x")'; echo unsat"#, "crash an error voids"),
        (r#"echo '(error "x")'; echo unknown"#, "crash an error voids"),
        (r#"echo '(error "model is not available")'; echo unsat"#, "crash an error voids"),
        (r#"echo '(error "x")'; echo bye"#, "crash exited with status 0 with no verdict: (error"),
        (r#"yes | head -n 99999; echo ' (error "x")'; yes | head -n 99999; echo sat"#, "crash an error voids"),
        (r#"echo '(error "out of memory")'; exit 101"#, "memout"),
        (r#"echo sat; echo '(error "an invalid model was generated")'"#, "crash an error follows its `sat`"),
        (r#"echo sat; echo '(error "model is not available")'"#, "crash an error follows"),
        (r#"echo unsat; echo '(error "the model checker could not allocate")'"#, "crash an error follows"),
        (r#"echo unsat; echo '(error "proof does not check")'"#, "crash an error follows"),
        (r#"echo unsat; echo '(error "x")' >&2"#, "crash an error follows"),
        ("echo '(errors 0)'; echo unsat", "ok"),
    ]);
}

#[test]
#[rustfmt::skip]
fn turning_down_a_meaningless_request_is_no_error() {
    for (verdict, status, error) in [
        ("unsat", "ok", "line 9 column 10: model is not available"),
        ("unsat", "ok", "Cannot get value unless after a SAT or UNKNOWN response."),
        ("unsat", "ok", "the context is unsatisfiable"),
        ("sat", "wrong", "line 9 column 15: unsat core is not available"),
        ("sat", "wrong", "Cannot get proof unless in unsat mode."),
        ("sat", "wrong", "not supported: :produce-unsat-assumptions is false"),
        ("unknown", "unknown", "model is not available"),
    ] {
        assert_judged(&[(&format!("echo {verdict}; echo '(error \"{error}\")'; exit 1"), status)]);
    }
}

#[test]
fn z3_is_not_blamed_for_what_it_says_after_an_error() {
    let sandbox = Sandbox::with_model(&unsat(""));
    for (edit, status, code) in [
        ("s/(exit)/(get-model)/", "ok", 0),
        ("s/(assert /(assert (no-such-function) /", "crash", 1),
    ] {
        sandbox.write("z3.sh", format!("sed '{edit}' \"$1\" | z3 -in"));
        let command = "run m.mms --backend 'a=sh z3.sh {smt2}' --backend exact --out out --fresh";
        sandbox.run(command).exits(code);
        assert_eq!(sandbox.runs("status")[0], status);
        assert!(sandbox.disagreements("kind").is_empty());
    }
}

#[test]
#[rustfmt::skip]
fn death_by_a_signal_is_a_crash_and_an_exit_status_is_not() {
    assert_judged(&[
        ("echo sat; kill -SEGV $$", "crash was killed by SIGSEGV after it said `sat`"),
        ("echo unsat; kill -ABRT $$", "crash was killed by SIGABRT"),
        ("sh -c 'echo sat; kill -SEGV $$'; exit $?", "crash exited with status 139, as a wrapper does on SIGSEGV"),
        ("echo sat; exit 143", "crash exited with status 143, as a wrapper does on SIGTERM"),
        ("echo sat; exit 245", "crash exited with status 245, as a wrapper does on SIGSEGV"),
        ("echo unsat; exit 20", "ok"),
        ("echo unsat; exit 1", "ok"),
        ("echo sat; exit 10", "wrong"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_solvers_own_timeout_is_a_timeout() {
    assert_judged(&[
        ("echo timeout", "timeout"),
        ("echo sat solver 2.1; echo TIMEOUT; exit 1", "timeout"),
        ("echo 'cvc5 interrupted by timeout.' >&2; kill -ABRT $$", "timeout"),
        ("exec timeout 0.1 sleep 100", "timeout"),
        ("echo timeout; echo unsat", "ok"),
        ("echo 'timeout: 60'; exit 1", "crash"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_plain_verdict_outranks_a_banner() {
    assert_judged(&[
        ("echo sat solver 2.1; echo unsat", "ok"),
        ("echo 'sat engine, built 12:30'; printf 'unsat\\r\\n'", "ok"),
        ("echo 'sat https://example.org'; echo \"unsat $1:1\"", "ok"),
        ("echo 'sat 2.1'; echo 'unsat my folder/m.mms:stay'", "ok"),
        ("echo unknown option -q; echo unsat", "ok"),
        ("echo sat solver 2.1; echo 'unsat (0.1 s)'", "ok"),
        ("echo sat solver 2.1", "crash"),
        ("echo sat checker 2.1; exit 1", "crash"),
        ("echo 'sat: cannot open the licence'; exit 1", "crash"),
        ("echo sat.cpp:120: warning", "crash"),
        ("echo sat version:2.1; echo unsat", "ok"),
        ("echo unknown option:--foo; echo sat", "wrong"),
        ("echo sat calls: 0; echo unsat in 3 ms", "unknown some lines start with `sat` and some with `unsat`"),
        ("printf 'progress 10%%\\runsat\\n'", "ok"),
        ("echo unsat in 3 ms", "ok"),
        ("echo unsat; echo sat", "ok"),
        ("printf 'saturating\\nsat-solver 2\\nit is sat\\nunknown: why\\n'", "unknown why"),
    ]);
}

#[test]
fn a_slip_in_a_wrapper_or_a_command_is_named() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.write("dos", "#!/bin/sh\r\necho sat\r\n");
    sandbox.write("env", "#!/usr/bin/env sh\r\necho sat\r\n");
    sandbox.write("lost", "#!/no/such/shell\necho sat\n");
    sandbox.write("if.sh", "if true; then\r\necho sat\r\nfi\r\n");
    // A shell makes the copies: running a file that this process wrote can fail with ETXTBSY.
    sandbox
        .shell("for f in dos env lost; do cp $f $f.sh; chmod +x $f.sh; done")
        .exits(0);
    for (command, cause) in [
        ("./dos.sh {}", "CRLF"),
        ("./env.sh {}", "CRLF"),
        ("./lost.sh {}", "/no/such/shell"),
        ("sh typo.sh {}", "no script typo.sh"),
        ("cat < {smt2}", "no shell runs the command, so `<`"),
        ("cat <{smt2}", "no shell"),
    ] {
        sandbox.refuses(
            &format!("run m.mms --backend 'a={command}' --out out"),
            cause,
        );
    }
    for (command, cause) in [("sh if.sh {}", "CRLF"), ("true {} | head -1", "so `|` is")] {
        sandbox
            .gives_up(&format!("check m.mms --backend 'a={command}'"))
            .prints(cause);
    }
    let quoted = r#"check m.mms --backend "a=sh -c 'cat < \$0 > /dev/null; echo sat' {}""#;
    sandbox.succeeds(quoted);
}
