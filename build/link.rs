//! Linking the program so that it starts quickly. Each step is left out where it does not work.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Set it to link with the system's shared libraries, as a distribution's package would.
const DYNAMIC: &str = "MODECHECK_LINK_DYNAMICALLY";

/// Names a file for the linker's map, which `scripts/list-hot-code` reads.
const MAP: &str = "MODECHECK_LINK_MAP";

/// Patterns for the functions that small checks run. One that matches nothing does no harm.
const HOT_CODE: &str = include_str!("hot-code.txt");

/// Keeps HiGHS's constructors from running before `main`. `modecheck-lp` runs them when it needs HiGHS.
const DEFER_HIGHS: &str = "\
SECTIONS {
  highs_constructors : { KEEP(*(highs_constructors)) KEEP(*libhighs_sys-*.rlib:*(.init_array)) }
} INSERT AFTER .data;
";

/// The libraries that rustc asks for as shared ones, and the archives that stand in for them.
const ARCHIVES: [(&str, &str); 4] = [
    ("c", "-l:libc.a -l:libgcc.a -l:libgcc_eh.a"),
    ("m", "-l:libm.a"),
    ("gcc_s", "-l:libgcc.a -l:libgcc_eh.a"),
    ("stdc++", "-l:libstdc++.a"),
];

/// It ends well only if threads and unwinding work.
const TRIAL: &str = "fn main() { assert!(std::thread::spawn(|| panic!()).join().is_err()) }";

pub fn for_quick_start() {
    println!("cargo::rerun-if-env-changed={DYNAMIC}");
    println!("cargo::rerun-if-env-changed={MAP}");
    let var = |name| env::var(name).unwrap_or_default();
    // A trial must run here, and a sanitizer needs the dynamic loader.
    if !var("TARGET").ends_with("-linux-gnu")
        || var("TARGET") != var("HOST")
        || var("CARGO_ENCODED_RUSTFLAGS").contains("sanitizer")
    {
        return;
    }
    let folder = PathBuf::from(var("OUT_DIR"));
    let mut steps = vec![deferring_highs(&folder)];
    if var("OPT_LEVEL") == "3" {
        steps.push(gathering_hot_code(&folder));
    }
    if env::var_os(DYNAMIC).is_none() {
        steps.push(linking_statically(&folder));
    }
    let mut arguments = Vec::new();
    for step in steps {
        let extended = [arguments.clone(), step].concat();
        match works(&folder, &extended) {
            true => arguments = extended,
            false => println!(
                "cargo::warning=the linker refuses {extended:?}, so modecheck will start a little more slowly"
            ),
        }
    }
    arguments.extend(env::var(MAP).map(|map| format!("-Wl,--no-demangle,-Map={map}")));
    for argument in arguments {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

fn deferring_highs(folder: &Path) -> Vec<String> {
    let script = write(folder, "defer-highs.ld", DEFER_HIGHS);
    vec!["-T".into(), script.display().to_string()]
}

/// Scattered over 20 MB, these functions would cost about 45 more page faults.
fn gathering_hot_code(folder: &Path) -> Vec<String> {
    let text = format!("SECTIONS {{\n.text.hot : {{\n{HOT_CODE}}}\n}} INSERT BEFORE .text;\n");
    let script = write(folder, "hot-code.ld", &text);
    vec!["-T".into(), script.display().to_string()]
}

/// A static program at a fixed address loads no library and relocates nothing.
///
/// `-C target-feature=+crt-static` would do, but a package cannot set it for `cargo install`. So
/// each shared library is hidden behind a linker script of its name.
fn linking_statically(folder: &Path) -> Vec<String> {
    for (library, archives) in ARCHIVES {
        write(
            folder,
            &format!("lib{library}.so"),
            &format!("GROUP({archives})\n"),
        );
    }
    vec![
        format!("-L{}", folder.display()),
        "-static".into(),
        "-no-pie".into(),
    ]
}

/// Whether a small program links with these arguments, and then runs.
fn works(folder: &Path, arguments: &[String]) -> bool {
    let (source, program) = (write(folder, "trial.rs", TRIAL), folder.join("trial"));
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or_default());
    rustc
        .arg(source)
        .arg("-o")
        .arg(&program)
        .arg("-Cstrip=debuginfo");
    rustc.args(env::var_os("CARGO_FEATURE_HIGHS").map(|_| "-lstdc++"));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    rustc.args(flags.split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.args(
        arguments
            .iter()
            .map(|argument| format!("-Clink-arg={argument}")),
    );
    let succeeds = |command: &mut Command| command.output().is_ok_and(|it| it.status.success());
    succeeds(&mut rustc) && succeeds(&mut Command::new(program))
}

fn write(folder: &Path, name: &str, text: &str) -> PathBuf {
    let path = folder.join(name);
    fs::write(&path, text).expect("Cargo's OUT_DIR can be written to");
    path
}
