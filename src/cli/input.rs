//! A model that is named on the command line.

use std::path::Path;
use std::sync::Arc;

use modecheck_budget::Budget;
use modecheck_formats::read_schedule;
use modecheck_harness::problem::temporal::{self, Selection, Temporal};
use modecheck_harness::problem::{LoadError, Origin, Source};

use super::flags::ReadingFlags;
use super::{Failure, note, watchdog};
use crate::{Formula, Model, Schedule};

pub(super) const READING: &str = "reading the file";

/// A model with the checks that were asked for.
pub(super) struct Input {
    path: String,
    pub model: Arc<Model>,
    pub checks: Vec<usize>,
    /// For a linear program, the names of its constraints' rows.
    pub row_names: Option<Vec<String>>,
}

impl Input {
    /// Reads a model that has at least one check. `-` is standard input.
    pub fn read(path: &Path, reading: &ReadingFlags) -> Result<Self, Failure> {
        Self::read_by(&Budget::default(), path, reading)
    }

    /// The same, where it is a failure if the time runs out.
    pub fn read_by(budget: &Budget, path: &Path, reading: &ReadingFlags) -> Result<Self, Failure> {
        Self::try_read(budget, path, reading)?.ok_or_else(|| Failure::timeout(path, READING))
    }

    /// The same, with `None` if the time runs out.
    pub fn try_read(
        budget: &Budget,
        path: &Path,
        reading: &ReadingFlags,
    ) -> Result<Option<Self>, Failure> {
        Self::read_with(budget, path, reading, Selection::with_checks)
    }

    /// Reads a model, checks or no checks.
    pub fn read_any(budget: &Budget, path: &Path, reading: &ReadingFlags) -> Result<Self, Failure> {
        Self::read_with(budget, path, reading, Ok)?.ok_or_else(|| Failure::timeout(path, READING))
    }

    fn read_with(
        budget: &Budget,
        path: &Path,
        reading: &ReadingFlags,
        demand: fn(Selection) -> Result<Selection, LoadError>,
    ) -> Result<Option<Self>, Failure> {
        let source = Source::new(Origin::File(or_stdin(path).into()), &reading.reading());
        log::info!("reading {}", path.display());
        let selection =
            match watchdog::run(budget, move || temporal::read(&source).and_then(demand)) {
                Some(Ok(selection)) => selection,
                Some(Err(LoadError::Read(error))) => return Err(Failure::input(error)),
                Some(Err(error)) => return Err(Failure::in_file(path, error)),
                None => return Ok(None),
            };
        for warning in &selection.warnings {
            note(format_args!("warning: {warning}"));
        }
        Ok(Some(Self {
            path: path.display().to_string(),
            model: selection.model,
            checks: selection.checks,
            row_names: selection.row_names,
        }))
    }

    /// Reads a schedule of this model, unless the time runs out.
    pub fn schedule(&self, budget: &Budget, path: &Path) -> Result<Option<Schedule>, Failure> {
        let (model, path) = (Arc::clone(&self.model), or_stdin(path).to_owned());
        let schedule = watchdog::run(budget, move || read_schedule(&model, path));
        schedule.transpose().map_err(Failure::input)
    }

    /// `PATH:NAME`, on one line whatever the file is called.
    pub fn name(&self, check: usize) -> String {
        instance_name(&self.path, &self.model.check_name(check))
    }

    pub fn problem(&self, check: usize) -> Temporal {
        let model = Arc::clone(&self.model);
        Temporal { model, check }
    }

    pub fn formula(&self, check: usize) -> &Formula {
        &self.model.checks[check].formula
    }

    /// The one check, for an option that cannot take several.
    pub fn only_check(&self, option: &str) -> Result<usize, Failure> {
        if let [check] = self.checks[..] {
            return Ok(check);
        }
        let names = Vec::from_iter(self.checks.iter().map(|&c| self.model.check_name(c)));
        Err(Failure::input(format!(
            "{}: {option} is for one check: pass --check with one of {}",
            self.path,
            names.join(", ")
        )))
    }
}

/// What a file is called whose checks are not known, as the time ran out while it was read.
pub(super) fn unread_name(path: &Path, reading: &ReadingFlags) -> String {
    instance_name(
        &path.to_string_lossy(),
        reading.check.as_deref().unwrap_or("1"),
    )
}

fn instance_name(path: &str, check: &str) -> String {
    format!("{path}:{check}")
        .replace('\n', "\\n")
        .replace('\r', "\\r")
}

/// The file that an argument stands for.
pub(super) fn or_stdin(path: &Path) -> &Path {
    if path.as_os_str() == "-" {
        Path::new("/dev/stdin")
    } else {
        path
    }
}
