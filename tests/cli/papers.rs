//! What `report` writes for a paper, compiled by pdfLaTeX.

use std::fmt::Write;

use crate::reports::campaign;
use crate::support::{Sandbox, project};

const LNCS: &str = r"\documentclass{llncs}";
const IEEE: &str = r"\documentclass[conference]{IEEEtran}";

/// Compiles a document, and returns how many pages it has. No box may be overfull.
#[track_caller]
fn compile(sandbox: &Sandbox, preamble: &str, body: &str) -> usize {
    let document = format!("{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n");
    sandbox.write("paper.tex", document);
    let ran =
        sandbox.shell("max_print_line=999 pdflatex -halt-on-error -interaction=nonstopmode paper");
    let log = ran.exits(0).stdout;
    for complaint in ["Overfull", "too large", "Missing character", "SCALED"] {
        assert!(!log.contains(complaint), "{complaint}:\n{log}");
    }
    let pages = log
        .split("paper.pdf (")
        .nth(1)
        .and_then(|it| it.split(' ').next());
    pages.unwrap().parse().unwrap()
}

/// Inputs every file of `out/tex` as its first lines advise. Scaling down is a last resort, so it
/// counts as a failure too.
#[track_caller]
fn compile_all(sandbox: &Sandbox, class: &str) {
    let mut body = String::new();
    for entry in sandbox.path("out/tex").read_dir().unwrap() {
        let name = format!("out/tex/{}", entry.unwrap().file_name().display());
        let Some(stem) = name.strip_suffix(".tex") else {
            continue;
        };
        let text = sandbox.read(&name);
        let is_float = |kind: &&str| text.contains(&format!("in a {kind} environment"));
        body += &match ["table", "figure"].into_iter().find(is_float) {
            Some(kind) => format!(
                "\\begin{{{kind}}}\\centering\\input{{{stem}}}\\caption{{A}}\\end{{{kind}}}\\clearpage\n"
            ),
            None => format!("Some text.\n\\input{{{stem}}}\n"),
        };
    }
    let packages = r"\usepackage{booktabs,pgfplots}\def\resizebox#1#2#3{\typeout{SCALED}#3}";
    compile(sandbox, &format!("{class}{packages}"), &body);
    compile(
        sandbox,
        &format!("{class}\\usepackage{{booktabs}}"),
        r"\input{out/tables}",
    );
}

fn published(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let rivals = "--against z3 --against minilp";
    sandbox.succeeds(&format!(
        "report {} {rivals} {flags} --out out",
        project("results/paper")
    ));
    sandbox
}

#[test]
fn the_published_tables_and_plots_fit_an_lncs_page() {
    compile_all(&published("--width 12.2cm"), LNCS);
}

#[test]
fn the_published_tables_and_plots_fit_an_ieee_column() {
    compile_all(&published("--width 8.5cm"), IEEE);
}

/// Two campaigns of many families with awkward names.
fn awkward(families: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    let mut runs = "instance,family,backend,verdict,status,wall_s\n".to_owned();
    let long = "W".repeat(90);
    for (family, backend) in (0..families).flat_map(|it| [(it, "a"), (it, "z3")]) {
        let name = ["[x] 100% \\par_{é}$", "*漢字~^#&", &long][family % 3];
        writeln!(
            runs,
            "{name}{family}/1,{name}{family},{backend},sat,ok,0.0{family}1"
        )
        .unwrap();
    }
    for folder in ["old", "new"] {
        campaign(&sandbox, folder, &runs);
        let findings = format!("instance,kind,wrong,finding\n{long},soundness,a,{long}/{long}\n");
        sandbox.write(format!("{folder}/disagreements.csv"), findings);
    }
    sandbox
}

#[test]
fn awkward_names_stay_text_and_fit_with_no_width_given() {
    let sandbox = awkward(4);
    sandbox.succeeds(r"report old new --label 'a=M_y {S}olver, 100%\' --out out");
    compile_all(&sandbox, IEEE);
}

#[test]
fn a_long_table_breaks_across_pages_and_columns() {
    let sandbox = awkward(400);
    sandbox.succeeds("report new --out out");
    for class in [LNCS, IEEE] {
        let preamble = format!("{class}\\usepackage{{booktabs,pgfplots}}");
        assert!(compile(&sandbox, &preamble, r"Text.\input{out/tex/families}") > 10);
    }
}

#[test]
fn back_ends_are_chosen_ordered_and_named_and_their_macros_keep_their_names() {
    let sandbox = Sandbox::new();
    let rows = "i,f,a,sat,ok,1\ni,f,z3,sat,ok,7\ni,f,c,unsat,wrong,3\nj,f,z3,,timeout,10\n";
    campaign(
        &sandbox,
        "in",
        format!("instance,family,backend,verdict,status,wall_s\n{rows}"),
    );
    sandbox.succeeds("report in --only z3,a --label 'z3=Z3, 4.13' --shift 2 --out out");
    let table = sandbox.table("out/summary.csv");
    let names = Vec::from_iter(table.iter().map(|row| &row["back end"]));
    assert_eq!(names, ["Z3, 4.13", "a", "virtual best"]);
    // The root of (7 + 2)(10 + 2), less 2.
    assert_eq!(table[0]["shifted geomean (s)"], "8.392305");
    sandbox.has_text(
        "out/tex/numbers.tex",
        r"\newcommand{\mcSummaryZThreeShiftedGeomean}{8.39}",
    );
    assert!(!sandbox.read("out/tex/cactus.tex").contains("title="));

    let macros = sandbox.read("out/tex/numbers.tex");
    let again = sandbox.succeeds("report in --only z3,a --label z3=f --shift 2 --out out");
    let commands = |text: &str| {
        Vec::from_iter(
            text.lines()
                .filter(|it| it.starts_with('\\'))
                .map(String::from),
        )
    };
    assert_eq!(
        commands(&sandbox.read("out/tex/numbers.tex")),
        commands(&macros)
    );
    assert_eq!(again.stderr, "");
    sandbox.warns(
        "report in --only a --out out",
        "out/tex/scatter-z3-vs-a.tex",
    );

    sandbox.refuses(
        "report in --only a,b --out out",
        "no back end is called \"b\"",
    );
    sandbox.refuses(
        "report in --label b=B --out out",
        "no back end is called \"b\"",
    );
    sandbox.refuses("report in --width 8.5 --out out", "such as 8.5cm");
    sandbox.write("out/tex/summary.tex", "my own");
    sandbox.refuses("report in --out out", "summary.tex: it has changed");
}
