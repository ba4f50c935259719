//! The descriptions that `--backend` can name.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use modecheck_engine::{Backend, backend};
use serde::Deserialize;
use toml::{Table, Value};

use super::command::{Provenance, ToolCommand};
use super::description::{Description, with_arguments};
use super::{Tool, ToolError, ToolKind};

static BUILT_IN: LazyLock<BTreeMap<String, Table>> = LazyLock::new(|| {
    let file: ToolFile<Table> =
        toml::from_str(include_str!("built_in.toml")).expect("a test reads it");
    file.tool
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ToolFile<T> {
    #[serde(default = "BTreeMap::new")]
    tool: BTreeMap<String, T>,
}

/// The built-in descriptions, and those of the user, which replace any of the same name.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    entries: BTreeMap<String, Entry>,
}

#[derive(Clone, Debug)]
struct Entry {
    table: Table,
    file: PathBuf,
    is_from_suite: bool,
}

/// A table with all that it inherits.
#[derive(Default)]
struct Resolved {
    table: Table,
    /// The folders of the files that it comes from, its own first.
    folders: Vec<PathBuf>,
}

impl Catalog {
    /// Adds the descriptions of a file given to `--tools`.
    pub fn read_file(&mut self, path: &Path) -> Result<(), ToolError> {
        let failure = |why: String| ToolError::File {
            file: path.display().to_string(),
            why,
        };
        let text = fs::read_to_string(path).map_err(|error| failure(error.to_string()))?;
        let file = toml::from_str::<ToolFile<Value>>(text.trim_start_matches('\u{feff}'));
        let tables = file
            .map_err(|error| failure(error.to_string().trim().into()))?
            .tool;
        if tables.is_empty() {
            return Err(failure("it has no [tool.NAME] table".into()));
        }
        self.add(tables, path, false)
    }

    /// Adds the `[tool.NAME]` tables of the suite in the file `origin`, except where `--tools` has the name.
    pub fn add_tables(
        &mut self,
        tables: BTreeMap<String, Value>,
        origin: &Path,
    ) -> Result<(), ToolError> {
        self.add(tables, origin, true)
    }

    /// The tool that `--backend` means by `spec`.
    pub fn find(&self, spec: &str) -> Result<Tool, ToolError> {
        let (name, command) = if let Some((name, command)) = spec.split_once('=') {
            if !is_name(name) {
                return Err(ToolError::Name(name.into()));
            }
            let description = Description {
                command: command.into(),
                ..Description::default()
            };
            (
                name,
                ToolCommand::find(name, description, Provenance::Flag, &[])?,
            )
        } else if let Ok(backend) = spec.parse::<Backend>() {
            // Asked first, as reading the built-in descriptions takes longer than a small check.
            return match backend.is_available() {
                true => Ok(Tool::built_in(backend)),
                false => Err(ToolError::NotCompiled(backend)),
            };
        } else if self.entries.contains_key(spec) || BUILT_IN.contains_key(spec) {
            let provenance = match self.entries.contains_key(spec) {
                true => Provenance::File,
                false => Provenance::BuiltIn,
            };
            let (description, folders) = self.describe(spec)?;
            (
                spec,
                ToolCommand::find(spec, description, provenance, &folders)?,
            )
        } else {
            return Err(ToolError::Unknown(spec.into(), self.names()));
        };
        Ok(Tool {
            name: name.into(),
            spec: spec.into(),
            kind: ToolKind::Outside(command),
            options: Vec::new(),
        })
    }

    fn names(&self) -> String {
        let own = self.entries.keys().filter(|it| !BUILT_IN.contains_key(*it));
        let described = BUILT_IN.keys().chain(own).cloned();
        Vec::from_iter(backend::ALL.iter().map(Backend::to_string).chain(described)).join(", ")
    }

    fn add(
        &mut self,
        tables: BTreeMap<String, Value>,
        file: &Path,
        is_from_suite: bool,
    ) -> Result<(), ToolError> {
        let names = Vec::from_iter(tables.keys().cloned());
        for (name, value) in tables {
            let failure = |why: &str| mistake(file, &name, why.into());
            if name.parse::<Backend>().is_ok() {
                return Err(failure(
                    "that is the name of a built-in back end; choose another",
                ));
            } else if !is_name(&name) {
                return Err(failure("a name may have only letters, digits and `_.+-`"));
            }
            let Value::Table(table) = value else {
                return Err(failure("it must be a table, with `command` or `extends`"));
            };
            match self.entries.get(&name) {
                Some(old) if is_from_suite && !old.is_from_suite => continue,
                Some(old) if old.is_from_suite == is_from_suite && old.table != table => {
                    return Err(failure(&format!(
                        "{} describes it differently",
                        old.file.display()
                    )));
                }
                _ => {}
            }
            self.entries.insert(
                name,
                Entry {
                    table,
                    file: file.into(),
                    is_from_suite,
                },
            );
        }
        // Even a tool that this run does not use should show its mistakes.
        names
            .iter()
            .try_for_each(|name| self.describe(name).map(drop))
    }

    fn describe(&self, name: &str) -> Result<(Description, Vec<PathBuf>), ToolError> {
        let Resolved { table, folders } = self.resolve(name, &[])?;
        let file = self
            .entries
            .get(name)
            .map_or(Path::new("built in"), |it| &it.file);
        let description = Description::of_table(table).map_err(|why| mistake(file, name, why))?;
        Ok((description, folders))
    }

    /// `heirs` are the tools that led here, each extending the next.
    fn resolve(&self, name: &str, heirs: &[&str]) -> Result<Resolved, ToolError> {
        let Some(entry) = self.entries.get(name) else {
            return Ok(Resolved::built_in(name));
        };
        let failure = |why: String| mistake(&entry.file, name, why);
        let mut own = entry.table.clone();
        let mut text_of = |key: &str| match own.remove(key) {
            None => Ok(None),
            Some(Value::String(text)) => Ok(Some(text)),
            Some(_) => Err(failure(format!("`{key}` must be a string"))),
        };
        let (base, arguments) = (text_of("extends")?, text_of("args")?);
        let chain = [heirs, &[name]].concat();
        let mut resolved = match base.as_deref() {
            None => Resolved::default(),
            Some(base) if base == name && BUILT_IN.contains_key(base) => Resolved::built_in(base),
            Some(base) if chain.contains(&base) => {
                return Err(failure(format!(
                    "`extends` goes in a circle: {}, {base}",
                    chain.join(", ")
                )));
            }
            Some(base) if self.entries.contains_key(base) || BUILT_IN.contains_key(base) => {
                self.resolve(base, &chain)?
            }
            Some(base) => {
                return Err(failure(format!(
                    "it extends `{base}`, which is not a described tool"
                )));
            }
        };
        // Two tools with one label could not be told apart.
        resolved.table.remove("label");
        if let Some(arguments) = &arguments {
            resolved.stop_varying(arguments);
        }
        resolved.table.extend(own);
        if let (Some(arguments), Some(Value::String(command))) =
            (arguments, resolved.table.get_mut("command"))
        {
            *command = with_arguments(command, &arguments);
        }
        resolved
            .folders
            .splice(..0, entry.file.parent().map(Path::to_owned));
        Ok(resolved)
    }
}

impl Resolved {
    fn built_in(name: &str) -> Self {
        Self {
            table: BUILT_IN[name].clone(),
            folders: Vec::new(),
        }
    }

    /// Drops the groups of `vary` with a flag that these arguments set, since a program may refuse it twice.
    fn stop_varying(&mut self, arguments: &str) {
        let is_set = |option: &Value| {
            let flag = option.as_str().and_then(|it| it.split([' ', '=']).next());
            arguments.split([' ', '=']).any(|word| Some(word) == flag)
        };
        if let Some(Value::Array(groups)) = self.table.get_mut("vary") {
            groups.retain(|group| !group.as_array().is_some_and(|it| it.iter().any(is_set)));
        }
    }
}

/// The name goes into file names and into lists that spaces separate.
fn is_name(name: &str) -> bool {
    let is_plain = |c: char| c.is_alphanumeric() || "_.+-".contains(c);
    !name.is_empty() && name.chars().all(is_plain) && name.parse::<Backend>().is_err()
}

fn mistake(file: &Path, name: &str, why: String) -> ToolError {
    ToolError::Description {
        file: file.display().to_string(),
        name: name.into(),
        why,
    }
}
