//! A model that is named on the command line.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use modecheck_budget::Budget;
use modecheck_formats::smtlib::is_script_file;
use modecheck_formats::{is_program_file, read_schedule};
use modecheck_harness::problem::linear::{self, Linear};
use modecheck_harness::problem::script::{self, ScriptQuery};
use modecheck_harness::problem::temporal::{self, Selection, Temporal};
use modecheck_harness::problem::{LoadError, Origin, Problem, Source};

use super::flags::ReadingFlags;
use super::{Failure, note, watchdog};
use crate::{Formula, Model, Schedule};

pub(super) const READING: &str = "reading the file";

/// A model with the checks that were asked for.
pub(super) struct Input {
    pub path: PathBuf,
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
        let Some(selection) = load(budget, path, reading, move |it| {
            temporal::read(it).and_then(demand)
        })?
        else {
            return Ok(None);
        };
        for warning in &selection.warnings {
            note(format_args!("warning: {warning}"));
        }
        Ok(Some(Self {
            path: path.into(),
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
            self.path.display(),
            names.join(", ")
        )))
    }
}

/// Whether the file is a linear program, and the flags ask that program's own question.
pub(super) fn is_program(path: &Path, flags: &ReadingFlags) -> bool {
    let reading = flags.reading();
    is_program_file(path) && reading.formula.is_none() && reading.target.is_none()
}

/// Reads a file that [`is_program`], unless the time runs out.
pub(super) fn read_program(
    budget: &Budget,
    path: &Path,
    flags: &ReadingFlags,
) -> Result<Option<Linear>, Failure> {
    let linear = load(budget, path, flags, linear::read)?.flatten();
    for warning in linear.iter().flat_map(|it| &it.warnings) {
        note(format_args!("warning: {warning}"));
    }
    Ok(linear)
}

/// A problem with the name of its instance.
type Named = (String, Box<dyn Problem>);

/// The problems that are asked for, of any kind.
pub(super) fn read_problems(
    budget: &Budget,
    path: &Path,
    flags: &ReadingFlags,
) -> Result<Vec<Named>, Failure> {
    if is_program(path, flags) {
        let linear =
            read_program(budget, path, flags)?.ok_or_else(|| Failure::timeout(path, READING))?;
        return Ok(vec![(instance_name(path, &linear.name), Box::new(linear))]);
    }
    if is_script_file(path) {
        let queries = load(budget, path, flags, script::read)?.flatten();
        let queries = queries.ok_or_else(|| Failure::timeout(path, READING))?;
        let named = |query: ScriptQuery| (instance_name(path, &query.name()), Box::new(query) as _);
        return Ok(queries.into_iter().map(named).collect());
    }
    let input = Input::read_by(budget, path, flags)?;
    let named = |&check: &usize| (input.name(check), Box::new(input.problem(check)) as _);
    Ok(input.checks.iter().map(named).collect())
}

/// The file as the harness's processes can read it.
pub(super) fn source(path: &Path, flags: &ReadingFlags) -> Source {
    Source::new(Origin::File(or_stdin(path).into()), &flags.reading())
}

fn load<T: Send + 'static>(
    budget: &Budget,
    path: &Path,
    flags: &ReadingFlags,
    read: impl FnOnce(&Source) -> Result<T, LoadError> + Send + 'static,
) -> Result<Option<T>, Failure> {
    log::info!("reading {}", path.display());
    let source = source(path, flags);
    watchdog::run(budget, move || read(&source))
        .transpose()
        .map_err(|error| match error {
            LoadError::Read(error) => Failure::input(error),
            error => Failure::in_file(path, error),
        })
}

/// What a file is called whose checks are not known, as the time ran out while it was read.
pub(super) fn unread_name(path: &Path, reading: &ReadingFlags) -> String {
    instance_name(path, reading.check.as_deref().unwrap_or("1"))
}

/// `PATH:NAME`, on one line whatever the file is called.
pub(super) fn instance_name(path: &Path, check: &str) -> String {
    format!("{}:{check}", path.display())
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
