//! Records the commit, and the versions of the compiler and the solvers, for `--version` and `meta.json`.

mod link;

use std::path::Path;
use std::process::Command;
use std::{env, fs};

fn main() {
    link::for_quick_start();
    watch("corpora");
    watch("Cargo.lock");
    let commit = commit().unwrap_or_else(|| "unknown".into());
    println!("cargo::rustc-env=MODECHECK_COMMIT={commit}");

    let compiler = output(&env::var("RUSTC").unwrap_or_default(), &["--version"]);
    let (compiler, level) = (
        compiler.unwrap_or_default(),
        env::var("OPT_LEVEL").unwrap_or_default(),
    );
    println!("cargo::rustc-env=MODECHECK_COMPILER={compiler}, opt-level {level}");

    let lock = fs::read_to_string("Cargo.lock").unwrap_or_default();
    for package in ["highs", "highs-sys", "microlp", "minilp", "rug"] {
        let version = locked_version(&lock, package).unwrap_or("unknown");
        println!("cargo::rustc-env=MODECHECK_VERSION_OF_{package}={version}");
    }
}

/// Cargo rebuilds every time for a watched path that does not exist.
fn watch(path: &str) {
    if Path::new(path).exists() {
        println!("cargo::rerun-if-changed={path}");
    }
}

fn commit() -> Option<String> {
    // Without this, git would find a repository that the sources merely lie in.
    if !Path::new(".git").exists() {
        return None;
    }
    let branch = git(&["symbolic-ref", "--quiet", "HEAD"]);
    for file in ["HEAD", "logs/HEAD"].into_iter().chain(branch.as_deref()) {
        watch(&git(&["rev-parse", "--git-path", file])?);
    }
    git(&["rev-parse", "--short=12", "HEAD"])
}

fn git(arguments: &[&str]) -> Option<String> {
    output("git", arguments)
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    output.status.success().then(|| text.trim().into())
}

fn locked_version<'a>(lock: &'a str, package: &str) -> Option<&'a str> {
    let name = format!("name = \"{package}\"");
    let line = lock.lines().skip_while(|line| *line != name).nth(1)?;
    line.split('"').nth(1)
}
