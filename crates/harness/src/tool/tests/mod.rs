//! A test binary cannot be a launcher, so these tests start the programs themselves.

mod answers;
mod descriptions;
mod solvers;

use std::fs;
use std::process::Command;

use modecheck_process::{Captured, End, Finished};
use tempfile::{TempDir, tempdir};

use super::written::Written;
use super::{Catalog, Tool, ToolError};
use crate::record::result::RunResult;

/// The catalog with this file, and the folder that holds the file.
fn catalog(text: &str) -> Result<(Catalog, TempDir), ToolError> {
    let (mut catalog, folder) = (Catalog::default(), tempdir().unwrap());
    let file = folder.path().join("tools.toml");
    fs::write(&file, text).unwrap();
    catalog.read_file(&file)?;
    Ok((catalog, folder))
}

/// Runs a tool on a file with this text.
fn run(tool: &Tool, input: &str) -> RunResult {
    let folder = tempdir().unwrap();
    let (command, written) = (
        tool.command().unwrap(),
        Written::cleared(folder.path()).unwrap(),
    );
    let file = written.path("program.mps");
    fs::write(&file, input).unwrap();
    let words = command.words(&tool.options, &|_| file.clone(), None, &written);
    let output = Command::new(&words[0])
        .args(&words[1..])
        .current_dir(&folder)
        .output()
        .unwrap();
    let finished = finish(
        output.status.into(),
        [&output.stdout, &output.stderr],
        &written,
    );
    command.result_of(crate::tool::Asked::Other(None), &finished, &written)
}

/// What a launcher makes of a run.
fn finish(end: End, streams: [&[u8]; 2], written: &Written) -> Finished {
    for (path, bytes) in written.streams().iter().zip(streams) {
        fs::write(path, bytes).unwrap();
    }
    let [stdout, stderr] = streams.map(|bytes| {
        let text = String::from_utf8_lossy(bytes).into_owned();
        Captured {
            kept_lines: text.lines().map(String::from).collect(),
            text,
            is_copied: true,
        }
    });
    Finished {
        instructions: None,
        end,
        cpu_s: 0.0,
        wall_s: 0.0,
        peak_mb: 0.0,
        stdout,
        stderr,
    }
}
