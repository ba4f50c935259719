//! A model that is named on the command line.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use modecheck_budget::Budget;
use modecheck_formats::{Contents, is_program_file, read_contents, read_joint_schedule};
use modecheck_harness::problem::linear::{self, Linear};
use modecheck_harness::problem::script::{self, ScriptQuery};
use modecheck_harness::problem::temporal::{self, Selection, Temporal};
use modecheck_harness::problem::{LoadError, Origin, Problem, Source};

use super::flags::ReadingFlags;
use super::{Failure, note, watchdog};
use crate::{Formula, JointSchedule, Model};

pub(super) const READING: &str = "reading the file";

/// A model with the checks that were asked for.
pub(super) struct Input {
    pub path: PathBuf,
    pub model: Arc<Model>,
    pub checks: Vec<usize>,
    /// For a linear program, the names of its constraints' rows.
    pub row_names: Option<Vec<String>>,
}

/// A file with something to decide.
pub(super) enum Questions {
    Model(Input),
    /// There is at least one.
    Script(Vec<ScriptQuery>),
}

impl Questions {
    /// Reads a file, or for `-` standard input. It is a failure if the time runs out.
    pub fn read_by(budget: &Budget, path: &Path, flags: &ReadingFlags) -> Result<Self, Failure> {
        Self::try_read(budget, path, flags)?.ok_or_else(|| Failure::timeout(path, READING))
    }

    /// The same, with `None` if the time runs out.
    pub fn try_read(
        budget: &Budget,
        path: &Path,
        flags: &ReadingFlags,
    ) -> Result<Option<Self>, Failure> {
        let (name, file) = (path.to_owned(), or_stdin(path).to_owned());
        let read = move |Source { reading, .. }: &Source| {
            Ok(match read_contents(file, &reading.options())? {
                Contents::Script(script) => Self::Script(script::select(script, reading)?),
                Contents::Model(model) => {
                    let selection = temporal::select(model, reading)?.with_checks()?;
                    Self::Model(Input::new(&name, selection))
                }
            })
        };
        let questions = load(budget, path, flags, read)?;
        if flags.optimize && matches!(questions, Some(Self::Script(_))) {
            let why = "--optimize is for linear programs, and this is an SMT-LIB script";
            return Err(Failure::in_file(path, why));
        }
        Ok(questions)
    }
}

impl Input {
    /// Reads a model that has at least one check, unless the time runs out.
    pub fn try_read(
        budget: &Budget,
        path: &Path,
        reading: &ReadingFlags,
    ) -> Result<Option<Self>, Failure> {
        let selection = load(budget, path, reading, |it| {
            temporal::read(it)?.with_checks()
        })?;
        Ok(selection.map(|selection| Self::new(path, selection)))
    }

    /// Reads a model, checks or no checks.
    pub fn read_any(budget: &Budget, path: &Path, reading: &ReadingFlags) -> Result<Self, Failure> {
        let selection = load(budget, path, reading, temporal::read)?;
        let input = selection.map(|selection| Self::new(path, selection));
        input.ok_or_else(|| Failure::timeout(path, READING))
    }

    fn new(path: &Path, selection: Selection) -> Self {
        for warning in &selection.warnings {
            note(format_args!("warning: {warning}"));
        }
        Self {
            path: path.into(),
            model: selection.model,
            checks: selection.checks,
            row_names: selection.row_names,
        }
    }

    /// Reads a schedule of this model, unless the time runs out.
    pub fn schedule(&self, budget: &Budget, path: &Path) -> Result<Option<JointSchedule>, Failure> {
        let (model, path) = (Arc::clone(&self.model), or_stdin(path).to_owned());
        let schedule = watchdog::run(budget, move || read_joint_schedule(&model, path));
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
    let is_changed = reading.formula.is_some() || reading.target.is_some();
    is_program_file(path) && !is_changed && reading.set.is_empty()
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
    Ok(match Questions::read_by(budget, path, flags)? {
        Questions::Model(input) => {
            let named = |&check: &usize| (input.name(check), Box::new(input.problem(check)) as _);
            input.checks.iter().map(named).collect()
        }
        Questions::Script(queries) => {
            let named =
                |query: ScriptQuery| (instance_name(path, &query.name()), Box::new(query) as _);
            queries.into_iter().map(named).collect()
        }
    })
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
