//! Other people's LP solvers and net tools: real ones, and wrappers with planted faults.

use crate::linear::{BEST, with_programs};
use crate::support::{Sandbox, project};

const PATTERNS: &str = r"
sat = '^Status: optimal'
unsat = '^Status: infeasible'
unbounded = '^Status: unbounded'
objective = '^Objective: (\S+)'
";

/// Describes the tool `mine`, which runs this script on this file, and returns its flags.
fn describe(sandbox: &Sandbox, script: &str, word: &str, keys: &str) -> &'static str {
    sandbox.write("mine.sh", script);
    sandbox.write(
        "t.toml",
        format!("[tool.mine]\ncommand = 'sh mine.sh {word}'\n{keys}"),
    );
    "--tools t.toml --backend mine"
}

#[test]
fn real_solvers_agree_with_the_certificates() {
    let sandbox = with_programs();
    let generated = "[[generate]]\nfamily = 'linear-program'\nparams = { rows = 5, columns = 5 }\nseeds = { from = 1, to = 12 }";
    sandbox.write("s.toml", format!("suite = 1\npaths = ['lps']\n{generated}"));
    let tools =
        ["certified", "glpk", "clp", "lp_solve", "qsopt"].map(|it| format!("--backend {it}"));
    sandbox.succeeds(&format!(
        "run s.toml --optimize {} --out out",
        tools.join(" ")
    ));
    for row in sandbox.table("out/runs.csv") {
        let is_vague = row["reason"].contains("unbounded");
        assert!(
            row["status"] == "ok" || row["status"] == "unknown" && is_vague,
            "{row:?}"
        );
        assert!(!row["tool_version"].is_empty(), "{row:?}");
        if row["instance"] == "lps/best.mps:1" {
            assert_eq!(row["optimum_float"], "20.5", "{row:?}");
        }
    }
    sandbox.prints_only(
        "check lps/best.mps --optimize --backend glpk",
        "sat lps/best.mps:1 optimum 41/2 attained\n",
    );
}

/// GLPK 5.0's presolver loses `y >= 0.001`, and so does this tool, which gives no point.
#[test]
fn an_error_of_a_thousandth_is_a_bug_even_beside_a_coefficient_of_a_thousand() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.lp",
        "Minimize\n 0 x\nSubject To\n a: 1000 y >= 1\n b: x + y = 0\nEnd\n",
    );
    let flags = describe(
        &sandbox,
        "echo Status: optimal",
        "{free-mps}",
        &format!("tolerance = 1e-7{PATTERNS}"),
    );
    sandbox.fails(&format!("run a.lp {flags} --backend exact --out out"));
    assert_eq!(sandbox.runs("status class"), ["wrong bug", "ok "]);
}

#[test]
fn a_solver_that_refuses_objsense_is_given_a_minimisation() {
    let sandbox = with_programs();
    let keys = "tolerance = 1e-7\nsat = '^OPTIMAL'\nobjective = '^Objective: .* = (\\S+)'";
    let flags = describe(
        &sandbox,
        "glpsol --freemps $1 -o report && cat report",
        "{free-mps}",
        keys,
    );
    sandbox.prints(
        &format!("check lps/best.mps --optimize {flags}"),
        "optimum 41/2 attained",
    );
}

#[test]
fn an_error_has_a_class_and_only_a_bug_fails_the_campaign() {
    for (tolerance, said, expected, status) in [
        ("tolerance = 1e-7", "333.3333333333339", "ok ", 0),
        ("tolerance = 1e-7", "333.333", "ok ", 0),
        ("tolerance = 1e-1", "333.32", "wrong tolerance", 0),
        ("tolerance = 1e-7", "340", "wrong bug", 1),
        ("", "1000/3", "ok ", 0),
        ("", "333.3333333333339", "wrong bug", 1),
    ] {
        let sandbox = with_programs();
        let script = format!("echo Status: optimal; echo Objective: {said}");
        let flags = describe(
            &sandbox,
            &script,
            "{free-mps}",
            &format!("{tolerance}{PATTERNS}"),
        );
        sandbox
            .run(&format!(
                "run lps/third.lp --optimize {flags} --backend exact --out out"
            ))
            .exits(status);
        assert_eq!(
            sandbox.runs("status class")[0],
            expected,
            "{tolerance} {said}"
        );
    }
}

#[test]
fn unbounded_is_not_held_against_a_solver_where_the_dual_is_infeasible_too() {
    let sandbox = with_programs();
    sandbox.write(
        "lps/both.lp",
        "Minimize\n - z\nSubject To\n a: x >= 3\n b: x <= 2\n c: z >= 0\nEnd\n",
    );
    let flags = describe(
        &sandbox,
        "echo Status: unbounded",
        "{lp}",
        &format!("tolerance = 1e-7{PATTERNS}"),
    );
    sandbox.fails(&format!(
        "run lps/both.lp lps/third.lp --optimize {flags} --backend exact --out out"
    ));
    assert_eq!(sandbox.runs("status"), ["unknown", "ok", "wrong", "ok"]);
}

#[test]
fn the_users_own_file_arrives_unpacked_and_unchanged() {
    let sandbox = Sandbox::new();
    sandbox.write("a.mps", BEST.replace('\n', "\r\n"));
    sandbox.shell("gzip -k a.mps");
    let flags = describe(&sandbox, "cp $1 got; echo sat", "{file}", "");
    sandbox.succeeds(&format!("run a.mps.gz {flags} --out out"));
    assert_eq!(sandbox.read("got"), sandbox.read("a.mps"));
}

#[test]
fn a_tool_for_tokens_is_judged_only_on_the_question_for_tokens() {
    let sandbox = Sandbox::new();
    // Half a firing puts one token on `b`, and a whole one two.
    let net =
        "vars a b\nrules\na >= 2 -> a' = a - 2, b' = b + 2;\ninit a = 2, b = 0\ntarget b = 1\n";
    sandbox.write("n.spec", net);
    sandbox.write(
        "s.toml",
        "suite = 1\npaths = ['n.spec', { path = 'n.spec', discrete = true }]",
    );
    // On the question for tokens its `sat` is a finding.
    for (said, expected, status) in [("unsat", ["unknown", "ok"], 0), ("sat", ["ok", "wrong"], 1)] {
        let flags = describe(&sandbox, &format!("echo {said}"), "{file}", "");
        let run = format!("run s.toml {flags} --backend certified --out {said}");
        // The second start judges the rows of the first again.
        for _ in 0..2 {
            sandbox.run(&run).exits(status);
            let rows = sandbox.table(&format!("{said}/runs.csv"));
            assert_eq!([&rows[0]["status"], &rows[2]["status"]], expected);
            assert_eq!(rows[2]["instance"], "n.spec[discrete]:1");
        }
    }
}

#[test]
fn a_constant_does_not_use_up_the_digits_that_a_solver_prints() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.lp",
        "Minimize\n x - 333333\nSubject To\n a: 3 x >= 1000000\nEnd\n",
    );
    sandbox.succeeds("run a.lp --optimize --backend clp --backend exact --out out");
    assert_eq!(sandbox.runs("status"), ["ok", "ok"]);
}

#[test]
fn a_resumed_campaign_blames_no_more_than_a_whole_one() {
    let fewer_digits = format!("tolerance = 1e-7\ndigits = 4{PATTERNS}");
    for (file, script, word, keys, class) in [
        (
            "third.lp",
            "echo Status: optimal; echo Objective: 333.3",
            "{lp}",
            &*fewer_digits,
            "rounding",
        ),
        // CLP ignores OBJSENSE, so its dual is that of the minimum.
        (
            "max.lp",
            "clp $1 -solve -printingOptions all -solution $2",
            "{free-mps} {solution}",
            "extends = 'clp'\nplain_objective = false",
            "unconfirmed",
        ),
    ] {
        let sandbox = with_programs();
        sandbox.write(
            "lps/max.lp",
            "Maximize\n 3 x + 2 y\nSubject To\n a: x + y <= 4\nEnd\n",
        );
        sandbox.write(
            "last.sh",
            "test -e go || { touch waits; sleep 60; }; echo sat",
        );
        let flags = describe(&sandbox, script, word, keys);
        let last = "--backend 'last=sh last.sh {}'";
        let run = format!("run lps/{file} --optimize --backend exact {flags} {last} --out out");
        sandbox.kill_when(&run, || sandbox.path("waits").exists());
        sandbox.write("go", "");
        sandbox.succeeds(&run);
        assert_eq!(sandbox.runs("class")[1], class);
    }
}

#[test]
fn an_objective_that_is_never_read_gets_one_warning() {
    let sandbox = with_programs();
    let flags = describe(
        &sandbox,
        "echo Status: optimal; echo Value: 1",
        "{lp}",
        PATTERNS,
    );
    let ran = sandbox.run(&format!(
        "run lps/third.lp lps/best.mps --optimize {flags} --out out"
    ));
    assert_eq!(
        ran.stderr.matches("only its status is judged").count(),
        1,
        "{ran:?}"
    );
}

/// The tool gives no vector, so on many LPs a huge point or step could excuse it.
#[test]
fn a_bug_is_one_cause_though_some_lps_excuse_it_and_a_slight_error_is_another() {
    let script = r#"glpsol --nopresol --freemps $1 -w $2 > /dev/null
        free=$(grep -c '^ FR ' $1)
        awk -v free=$free '$1 == "s" {
            if ($5 == "n") print "Status: infeasible"
            else if ($5 == "f" && ($6 == "n" || free)) print "Status: unbounded"
            else if ($5 == "f") printf "Status: optimal\nObjective: %.15g\n", $7 - ERROR
        }' $2"#;
    for (error, tolerance, classes) in [
        ("0", 1e-7, &["bug"][..]),
        ("1e-5 * ($7 == 0)", 1e-3, &["bug", "tolerance"]),
    ] {
        let sandbox = Sandbox::new();
        let keys = format!("tolerance = {tolerance:e}\nplain_objective = true{PATTERNS}");
        let flags = describe(
            &sandbox,
            &script.replace("ERROR", error),
            "{free-mps} {solution}",
            &keys,
        );
        sandbox.fails(&format!(
            "hunt --instances 100 --jobs 1 --timeout 60 {flags} --out out"
        ));
        let causes = sandbox.table("out/causes.csv");
        let mut found = Vec::from_iter(causes.iter().map(|it| &*it["class"]));
        found.sort_unstable();
        assert_eq!(found, classes, "{causes:#?}");
    }
}

/// Hunts GLPK behind a wrapper, which gets the LP as `$1` and the solution's file as `$2`.
fn is_one_small_cause(wrapper: &str, description: &str) {
    let sandbox = Sandbox::new();
    let script = format!("solve() {{ glpsol --nopresol --freemps \"$@\"; }}\n{wrapper}");
    let flags = describe(
        &sandbox,
        &script,
        "{free-mps} {solution}",
        "extends = 'glpk'\nvary = []",
    );
    sandbox.fails(&format!(
        "hunt --instances 150 --jobs 1 --timeout 60 {flags} --out out"
    ));
    let causes = sandbox.table("out/causes.csv");
    assert_eq!(causes.len(), 1, "{causes:#?}");
    assert!(
        causes[0]["description"].contains(description),
        "{causes:#?}"
    );
    assert!(!sandbox.runs("status").contains(&"unsupported".into()));

    let finding = format!("out/{}", causes[0]["finding"]);
    sandbox.succeeds(&format!(
        "run {finding}/input.mps --backend exact --out size"
    ));
    let size = &sandbox.table("size/runs.csv")[0];
    assert!(
        ["vars", "constraints"]
            .iter()
            .all(|it| size[*it].parse::<u32>().unwrap() <= 3),
        "{size:?}"
    );
    for text in ["Version: GLPSOL", "Expected: ", "Got: "] {
        sandbox.has_text(&format!("{finding}/README.md"), text);
    }
    let alone = sandbox.shell(&format!(
        "cd /; sh {}/alone.sh",
        sandbox.path(&finding).display()
    ));
    assert!(alone.stdout.contains("GLPK Simplex Optimizer"), "{alone:?}");
    sandbox
        .shell(&format!("sh {finding}/reproduce.sh"))
        .exits(1);
}

#[test]
fn a_dropped_bound_is_found() {
    is_one_small_cause(
        "awk '!(/^ UP / && !n++)' $1 | solve /dev/stdin -w $2",
        "mine",
    );
}

#[test]
fn a_dropped_range_is_found() {
    is_one_small_cause(
        "sed '/^RANGES/,/^BOUNDS/{/^BOUNDS/!d;}' $1 | solve /dev/stdin -w $2",
        "mine",
    );
}

#[test]
fn a_flipped_sense_is_found() {
    is_one_small_cause("solve $1 --max -w $2", "mine");
}

#[test]
fn a_false_unbounded_is_found() {
    let wrapper = "if grep -q '^ FR ' $1; then echo GLPK Simplex Optimizer; echo LP HAS UNBOUNDED PRIMAL SOLUTION
        else solve $1 -w $2; fi";
    is_one_small_cause(wrapper, "mine");
}

#[test]
fn a_wrong_dual_is_found() {
    let wrapper =
        "solve $1 -w $2.raw; awk '$1 == \"i\" { $5 = 2 * $5 } 1' CONVFMT=%.15g $2.raw > $2";
    is_one_small_cause(wrapper, "dual");
}

#[test]
fn a_crash_after_the_answer_is_found() {
    is_one_small_cause(
        "solve $1 -w $2; if grep -q '^RANGES' $1; then kill -SEGV $$; fi",
        "SIGSEGV",
    );
}

#[test]
fn a_hunt_mutates_the_users_files_and_keeps_the_options_that_a_fault_needs() {
    let sandbox = with_programs();
    let wrapper =
        "case \"$*\" in *--odd*) sense=--max; esac; glpsol --nopresol --freemps $1 $sense -w $2";
    let keys = "extends = 'glpk'\nvary = [['--odd'], ['--a', '--b'], ['--c']]";
    let flags = describe(&sandbox, wrapper, "{free-mps} {solution}", keys);
    sandbox.fails(&format!(
        "hunt --seeds lps --instances 60 --jobs 1 --timeout 60 {flags} --out out"
    ));
    assert!(
        sandbox
            .runs("instance")
            .iter()
            .all(|it| it.starts_with("seeds/"))
    );
    let causes = sandbox.table("out/causes.csv");
    let bug = causes.iter().find(|it| it["class"] == "bug").unwrap();
    assert_eq!(bug["options"], "'--odd");
    sandbox.has_text(&format!("out/{}/alone.sh", bug["finding"]), "--odd");
}

#[test]
fn the_manual_has_the_right_answer_to_each_solvers_fault() {
    let sandbox = Sandbox::new();
    sandbox.shell(&format!(
        "cp -R {} faults",
        project("corpora/solver-faults")
    ));
    let rows = include_str!("../../docs/solver-faults.md").lines();
    let rows = rows.map(|row| Vec::from_iter(row.split('|').map(|it| it.trim_matches([' ', '`']))));
    let is_of_fault = |cells: &Vec<&str>| {
        cells.len() > 6
            && sandbox
                .path(format!("faults/{}/alone.sh", cells[1]))
                .exists()
    };
    let rows = Vec::from_iter(rows.filter(is_of_fault));
    assert_eq!(
        rows.len(),
        sandbox.path("faults").read_dir().unwrap().count()
    );
    for cells in rows {
        let [.., options, _, right, _, _] = cells[..] else {
            unreachable!("the row is long enough");
        };
        let folder = format!("faults/{}", cells[1]);
        let alone = sandbox.read(&format!("{folder}/alone.sh"));
        assert!(alone.replace('\'', "").contains(options), "{alone}");
        let check = match alone.contains("input.smt2") {
            true => format!("check {folder}/input.smt2 --backend exact"),
            false => format!("check {folder}/input.mps --optimize --backend exact"),
        };
        let line = sandbox.succeeds(&check).stdout;
        let words = Vec::from_iter(line.split_whitespace());
        assert_eq!(*words.get(3).unwrap_or(&words[0]), right, "{line}");
    }
}
