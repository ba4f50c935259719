//! The table, from the rows of a stand-in for `modecheck`.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use clap::Parser;
use modecheck_benchmark::{Args, measure};

/// Gives each campaign the rows that have been laid out under its name.
const MODECHECK: &str = r#"#!/bin/sh
cd "${0%/*}"
echo "$*" >> calls
echo instance,params,backend,status,wall_s,peak_mb,verdict,cpu_s,nonzeros > "$4/runs.csv"
sed 's/$/,,,/' "${4##*/}.rows" >> "$4/runs.csv"
"#;

const ROWS: [(&str, &str); 3] = [
    (
        "nets",
        "easy.spec:1,,certified,ok,9,1\neasy.spec:1,,yices,ok,0.1,1\neasy.spec:1,,z3,timeout,20,1
a.spec:1,,certified,ok,1,1\na.spec:1,,yices,ok,4,1\na.spec:1,,z3,timeout,20,1
b.spec:1,,certified,ok,0.2,1\nb.spec:1,,yices,crash,0.1,1\nb.spec:1,,z3,timeout,20,1\n",
    ),
    (
        "real",
        "a.spec:1,,certified,ok,1,1\nb.spec:1,,certified,ok,6,1\nc.mps:1,,certified,ok,9,1\n",
    ),
    (
        "subset-sum",
        "s:1,\"answer=sat,n=8\",certified,ok,0.1,1\ns:1,\"answer=sat,n=8\",yices,ok,3,1
s:1,\"answer=sat,n=8\",z3,ok,2,1
u:1,\"answer=unsat,n=8\",certified,ok,4,1\nu:1,\"answer=unsat,n=8\",z3,timeout,20,1\n",
    ),
];

#[test]
fn each_figure_is_set_against_its_target_and_a_failed_row_stops_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("modecheck"), MODECHECK).unwrap();
    fs::set_permissions(path("modecheck"), fs::Permissions::from_mode(0o755)).unwrap();
    for (name, rows) in ROWS {
        fs::write(path(&format!("{name}.rows")), rows).unwrap();
    }
    fs::create_dir(path("nets")).unwrap();
    fs::write(path("nets/a.spec"), "").unwrap();
    let list = "file,answer\nnets/a.spec,sat\nnets/absent.spec,refused\n";
    fs::write(path("list.csv"), list).unwrap();
    let arguments = "benchmark --modecheck @/modecheck --esolver-wrapper none @ --out @/out \
        --public-list @/list.csv --fresh --sizes 8 --rows nets,subset-sum,heating,memory";
    let in_folder = |word: &str| word.replace('@', folder.path().to_str().unwrap());
    let args = Args::parse_from(arguments.split(' ').map(in_folder));
    let (mut table, mut errors) = (Vec::new(), Vec::new());
    let status = measure(&args, &mut table, &mut errors).unwrap();

    let table = String::from_utf8(table).unwrap();
    for cells in [
        "≥ 20.0× (2 of 3 nets) | at least 10× | met",
        "4.00× (a.spec) | at least 1× | met",
        "6.00 s (b.spec) | at most 5 s | missed",
        "20.0× (0.100 s against 2.00 s) | at least 10× | met",
        "≥ 5.00× (4.000 s against 20.00 s) | at least 10× | open",
    ] {
        assert!(table.contains(cells), "no {cells} in:\n{table}");
    }
    assert_eq!(status, 2);
    assert!(String::from_utf8_lossy(&errors).contains("error: heating"));
    let calls = fs::read_to_string(path("calls")).unwrap();
    let shared = calls.lines().filter(|call| call.contains("real/"));
    let is_fresh = Vec::from_iter(shared.map(|call| call.ends_with("--fresh")));
    assert_eq!(is_fresh, [true, false]);
}
