//! Why a campaign's folder cannot be read.

use std::io;
use std::path::PathBuf;

use modecheck_harness::record::meta::FORMAT;

use super::MAX_BACKENDS;
use super::size::MAX_LINE_MB;

/// A cause with its file, and its line where it has one.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map(|line| format!(":{line}")).unwrap_or_default())]
pub struct ResultsError {
    pub path: PathBuf,
    pub line: Option<u64>,
    pub cause: Cause,
}

#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Csv(#[from] csv::Error),
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    #[error("there is no runs.csv or runs-I-of-N.csv here, so this is not a campaign's folder")]
    NoRuns,
    #[error("it is not a regular file")]
    NotAFile,
    #[error("the tables are past the size limit of {0} MB; --max-input raises it")]
    TooLarge(u64),
    #[error("it has a line past the limit of {MAX_LINE_MB} MB, so it is no table of runs")]
    LongLine,
    #[error("it is past the size limit of {MAX_LINE_MB} MB")]
    LargeJson,
    #[error("it is past the limit of {MAX_BACKENDS} back ends in a campaign")]
    ManyBackends,
    #[error("the campaign has no rows")]
    NoRows,
    #[error("its format is {0}, and this modecheck reads formats up to {FORMAT}")]
    NewerFormat(u32),
    #[error("{0} and {1} belong to different campaigns; move one of them away")]
    MixedShards(String, String),
    #[error("this is neither UTF-8 nor UTF-16; save it again as \"CSV UTF-8\"")]
    Encoding,
    #[error("no line is a header with the column `instance`")]
    NoHeader,
    #[error("the header has no column `{0}`")]
    MissingColumn(&'static str),
    #[error("the header has the column `{0}` twice")]
    RepeatedColumn(&'static str),
    #[error("the row has {found} cells, and the header has {expected}")]
    Width { found: usize, expected: usize },
    #[error("`{0}` is empty")]
    EmptyCell(&'static str),
    #[error("`{column}` is {value:?}, which is not {expected}")]
    BadCell {
        column: &'static str,
        value: String,
        expected: String,
    },
    #[error(
        "`{column}` is {value:?}, but an earlier number has `{mark}` as its decimal mark; \
         save the file with one decimal mark and no thousands separators"
    )]
    MixedMarks {
        column: &'static str,
        value: String,
        mark: char,
    },
    #[error("{instance:?} on {backend:?} has a row for repetition {rep} already")]
    RepeatedRun {
        instance: String,
        backend: String,
        rep: u32,
    },
}

impl Cause {
    pub fn at(self, path: impl Into<PathBuf>, line: Option<u64>) -> ResultsError {
        ResultsError {
            path: path.into(),
            line,
            cause: self,
        }
    }
}
