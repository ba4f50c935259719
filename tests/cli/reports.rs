//! `report`, on rows whose tables can be worked out by hand.

use crate::support::{Sandbox, sat};

const RUNS: &str = "\
instance,family,params,backend,rep,verdict,expected,status,wall_s,fragment
f/n=1,f,n=1,a,1,sat,sat,ok,0.5,{F}
f/n=1,f,n=1,a,2,sat,sat,ok,1,{F}
f/n=1,f,n=1,a,3,sat,sat,ok,9,{F}
f/n=2,f,n=2,a,1,sat,sat,ok,4,{F}
f/n=4,f,n=4,a,1,,sat,timeout,10.2,{F}
g/1,g,,a,1,unsat,unsat,ok,2.5,{G}
f/n=1,f,n=1,b,1,sat,sat,ok,2,{F}
f/n=2,f,n=2,b,1,sat,sat,ok,8,{F}
f/n=4,f,n=4,b,1,sat,sat,ok,6,{F}
g/1,g,,b,1,sat,unsat,wrong,0.1,{G}
";

/// Writes a campaign with these rows and a limit of 10 s.
pub fn campaign(sandbox: &Sandbox, folder: &str, runs: impl AsRef<[u8]>) {
    let meta = r#"{"format": 1, "limits": {"timeout_s": 10, "memory_mb": 100}}"#;
    sandbox.write(format!("{folder}/meta.json"), meta);
    sandbox.write(format!("{folder}/runs.csv"), runs);
}

fn reported(runs: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    campaign(&sandbox, "in", runs);
    sandbox.succeeds("report in --out out");
    sandbox
}

/// The lines of one of the report's CSV files, without the header.
fn lines(sandbox: &Sandbox, table: &str) -> Vec<String> {
    sandbox
        .read(&format!("out/{table}.csv"))
        .lines()
        .skip(1)
        .map(Into::into)
        .collect()
}

#[test]
fn timeouts_and_wrong_answers_are_never_times() {
    let sandbox = reported(RUNS);
    let summary = [
        "a,4,3,0,1,0,0,1,2.5,6.875",
        "b,4,3,1,0,0,0,1,6,9",
        "virtual best,4,4,,,,,,3.25,3.375",
    ];
    let released = |line: &String| Vec::from_iter(line.split(',').take(10)).join(",");
    assert_eq!(
        Vec::from_iter(lines(&sandbox, "summary").iter().map(released)),
        summary
    );
    assert_eq!(
        lines(&sandbox, "cactus")[..3],
        ["a,1,1,f/n=1", "a,2,2.5,g/1", "a,3,4,f/n=2"]
    );
    assert_eq!(lines(&sandbox, "speedups")[0], "f,2,2,2,2,0,0,1,");
}

#[test]
fn growth_fragments_and_disagreements_are_tabled() {
    let sandbox = reported(RUNS);
    assert_eq!(lines(&sandbox, "growth")[0], "f,a,n,4,2,4,2");
    assert_eq!(
        lines(&sandbox, "fragments")[..2],
        ["{F},P-complete,a,3,2,2.5,0", "{F},P-complete,b,3,3,6,0"]
    );
    assert_eq!(lines(&sandbox, "matrix"), ["(1) a,,1,0", "(2) b,1,,1"]);
}

#[test]
fn only_a_timeout_lies_on_the_limit_and_what_was_not_run_is_not_unsolved() {
    let mut runs = "instance,family,params,backend,verdict,status,wall_s\n".to_owned();
    for (n, b) in (1..).zip([
        "sat,ok,2",
        "unsat,wrong,1",
        ",timeout,10",
        ",skipped,",
        ",unsupported,",
    ]) {
        runs += &format!("{n},f,n={n},a,sat,ok,1\n{n},f,n={n},b,{b}\n");
    }
    let sandbox = reported(runs);
    assert_eq!(
        sandbox.columns("summary", "solved unsupported other"),
        ["5 0 0", "1 1 0", "5 0 "]
    );
    assert_eq!(sandbox.table("out/summary.csv")[1]["PAR-2 (s)"], "15.5");
    assert_eq!(
        sandbox.columns("common", "instances solved"),
        ["4 4", "4 1", "4 4"]
    );
    assert_eq!(lines(&sandbox, "growth")[1], "f,b,n,3,1,2,");
    for plot in ["growth-f", "scatter-a-vs-b"] {
        let svg = sandbox.read(&format!("out/{plot}.svg"));
        assert_eq!(svg.matches("b: timeout").count(), 1);
        assert!(!svg.contains("b: wrong") && !svg.contains("b: skipped"));
        sandbox.has_text(
            &format!("out/tex/{plot}.tex"),
            "not drawn: 1 wrong, 1 skipped",
        );
    }
}

#[test]
fn a_spreadsheet_may_save_the_rows_again() {
    let expected = reported(RUNS).read("out/tables.md");
    let semicolons = RUNS
        .replace(',', ";")
        .replace('.', ",")
        .replace('\n', "\r\n");
    let reverse = |line: &str| Vec::from_iter(line.rsplit(',')).join("\t") + "\n";
    let moved = String::from_iter(RUNS.lines().map(reverse));
    let utf16 = format!("\u{feff}{moved}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let titled = format!("Runs,,\n\n{RUNS},,,,,,,,,\n");
    for saved in [
        format!("\u{feff}{semicolons}").into(),
        moved.into(),
        utf16,
        Vec::from(titled),
    ] {
        assert_eq!(reported(saved).read("out/tables.md"), expected);
    }
}

#[test]
fn rows_that_cannot_be_read_are_refused_with_the_cause() {
    for (runs, complaint) in [
        (RUNS.replace("wall_s", "time"), "no column `wall_s`"),
        (
            RUNS.replace(",2.5,", ",2.5 s,"),
            "runs.csv:7: `wall_s` is \"2.5 s\"",
        ),
        (RUNS.replace(",2.5,", ",\"2,500\","), "one decimal mark"),
        (RUNS.replace("a,3,", "a,2,"), "repetition 2 already"),
        (RUNS.replace("wrong", "bad"), "runs.csv:11: `status`"),
    ] {
        let sandbox = Sandbox::new();
        campaign(&sandbox, "in", runs);
        sandbox.refuses("report in --out out", complaint);
    }
}

#[test]
fn shards_are_merged_and_missing_ones_are_named() {
    let sandbox = Sandbox::new();
    let (first, second) = RUNS.split_at(RUNS.find("f/n=1,f,n=1,b").unwrap());
    sandbox.write("in/runs-1-of-3.csv", first);
    sandbox.write(
        "in/runs-3-of-3.csv",
        format!("{}\n{second}", RUNS.lines().next().unwrap()),
    );
    sandbox.warns("report in --out out", "runs-2-of-3.csv");
    assert_eq!(sandbox.columns("summary", "solved"), ["3", "3", "4"]);
}

#[test]
fn labelled_folders_go_side_by_side_with_a_trend() {
    let sandbox = Sandbox::new();
    campaign(&sandbox, "one", RUNS);
    campaign(&sandbox, "two", RUNS.replace(",ok,4,", ",ok,8,"));
    sandbox.succeeds("report mon=one tue=two --out out");
    assert_eq!(lines(&sandbox, "campaigns"), ["mon,6.875,9", "tue,7.875,9"]);
    assert!(lines(&sandbox, "summary")[2].starts_with("tue/a,4,3,"));
    sandbox.refuses(
        "report x=one x=two --out out",
        "two campaigns are called \"x\"",
    );
}

#[test]
fn the_page_holds_built_in_and_generated_models() {
    let rows = "instance,family,params,seed,backend,verdict,status,wall_s,nonzeros
        examples/maze.mms:gap,examples,,,a,sat,ok,1,9
        lp/vars=2/1:1,lp,vars=2,1,a,sat,ok,1,9\n";
    let page = reported(rows).read("out/report.html");
    for text in ["zone charger:", "vars x1, x2", "modecheck gen lp --seed 1"] {
        assert!(page.contains(text), "{text}");
    }
}

#[test]
fn a_hostile_name_stays_text_and_the_page_holds_its_model() {
    let sandbox = Sandbox::new();
    sandbox.write("models/=1+1 <b>&_%$#.mms", sat("expect sat # </script>"));
    let liar = sandbox.mock("liar", "echo unsat");
    sandbox.fails(&format!("run models --out in --backend exact {liar}"));
    sandbox.succeeds("report in --out out");
    assert!(lines(&sandbox, "findings")[0].starts_with("'=1+1 <b>&_%$#.mms:1,soundness,liar"));
    sandbox.has_text(
        "out/tables.tex",
        r"=1+1 \textless{}b\textgreater{}\&\_\%\$\#.mms:1",
    );
    sandbox.has_text("out/tables.md", r"=1+1 &lt;b&gt;&amp;\_%\$\#.mms:1");
    let page = sandbox.read("out/report.html");
    assert!(page.contains("=1+1 &lt;b&gt;&amp;_%$#.mms") && !page.contains("<b>"));
    assert!(page.contains(r"expect sat # \u003c/script>") && page.contains("original.mms"));

    let plots = reported(RUNS.replace(",b,", ",<b>&,"));
    plots.has_text("out/cactus.svg", "&lt;b&gt;&amp;");
}
