//! The file formats, through their public functions.

mod discrete;
mod examples;
mod files;
mod joint_schedules;
mod language;
mod limits;
mod lp;
mod mps;
mod mps_export;
mod mutations;
mod pnml;
mod portable;
mod printing;
mod schedules;
mod smtlib;
mod spec;

use std::path::Path;

use modecheck_formats::{ReadError, ReadErrorKind, ReadOptions, parse_model, read_model};
use modecheck_model::Model;
use proptest::test_runner::{Config, RngSeed};

const MMS: &str = include_str!("samples/tank.mms");
const BUILDING: &str = include_str!("samples/building.mms");
const SCHEDULE: &str = include_str!("samples/tank-1.schedule");
const SPEC: &str = include_str!("samples/lock.spec");
const FIXED_MPS: &str = include_str!("samples/fixed.mps");
const FREE_MPS: &str = include_str!("samples/free.mps");
const LP: &str = include_str!("samples/blend.lp");
const PNML: &str = include_str!("samples/pages.pnml");

const SAMPLES: [(&str, &str); 7] = [
    ("tank.mms", MMS),
    ("building.mms", BUILDING),
    ("lock.spec", SPEC),
    ("fixed.mps", FIXED_MPS),
    ("free.mps", FREE_MPS),
    ("blend.lp", LP),
    ("pages.pnml", PNML),
];

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2023),
        failure_persistence: None,
        ..Config::default()
    }
}

/// What a reader makes of a file with this name and these bytes.
fn with_file<T>(name: &str, bytes: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    read(&path)
}

fn read_with(
    name: &str,
    bytes: impl AsRef<[u8]>,
    options: &ReadOptions,
) -> Result<Model, ReadError> {
    with_file(name, bytes, |path| read_model(path, options))
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Model, ReadError> {
    read_with(name, bytes, &ReadOptions::default())
}

fn with_target(target: &str) -> ReadOptions {
    ReadOptions::default().with_target(Some(target))
}

#[track_caller]
fn model(text: &str) -> Model {
    parse_model(text).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_reads_as(found: Result<Model, ReadError>, expected: &str) {
    let found = found.unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(found.to_string(), model(expected).to_string());
}

/// Both texts are read, and to the same model.
#[track_caller]
fn assert_read_alike(name: &str, text: String, plain: &str) {
    assert_eq!(read(name, text).unwrap(), read(name, plain).unwrap());
}

#[track_caller]
fn assert_fails<T>(result: Result<T, ReadError>, kind: ReadErrorKind, cause: &str) -> ReadError {
    let Err(error) = result else {
        panic!("expected the error {cause:?}");
    };
    assert!(
        error.cause().contains(cause),
        "expected {cause:?} in: {error}"
    );
    assert_eq!(error.kind(), kind, "{error}");
    error
}
