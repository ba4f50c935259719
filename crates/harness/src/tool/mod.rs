//! Anything that `--backend` can name: a built-in back end or an outside program.

mod answer;
mod catalog;
mod command;
mod description;
mod number;
mod pitfalls;
mod program;
mod session;
#[cfg(test)]
mod tests;
mod transcript;
mod vector;
mod written;

use std::collections::BTreeMap;

use modecheck_engine::{Backend, backend};

pub use self::catalog::Catalog;
use self::command::Provenance;
pub use self::command::{Asked, ToolCommand};
use self::description::{Description, Semantics};
use crate::console::note;
use crate::wrong_lp::Contract;

/// The SMT solvers that are known by name.
const PEERS: [&str; 3] = ["z3", "cvc5", "yices"];

/// A back end that is ready to run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tool {
    pub name: String,
    /// What was given to `--backend`.
    pub spec: String,
    pub kind: ToolKind,
    /// The alternatives of `vary` that it runs with. Each may be several words.
    pub options: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ToolKind {
    BuiltIn(Backend),
    Outside(ToolCommand),
}

#[derive(Debug, thiserror::Error)]
pub enum ToolError {
    #[error("there is no back end `{0}`: use {1} or NAME=COMMAND")]
    Unknown(String, String),
    #[error("{file}: {why}")]
    File { file: String, why: String },
    #[error("{file}: [tool.{name}]: {why}")]
    Description {
        file: String,
        name: String,
        why: String,
    },
    #[error("cannot tell the version of back end `{name}`: `{command}` {why}")]
    Version {
        name: String,
        command: String,
        why: String,
    },
    #[error("`{0}` cannot name a back end: use letters, digits and `_.+-`, and no built-in name")]
    Name(String),
    #[error("back end `{0}` has no command after `=`")]
    Empty(String),
    #[error("the command of back end `{0}` cannot be split into words: {1}")]
    Quoting(String, shell_words::ParseError),
    #[error("back end `{0}` cannot run: {1}")]
    Pitfall(String, String),
    #[error("back end `{name}` is not installed: found no executable `{program}`")]
    Missing { name: String, program: String },
    #[error("back end `{0}` is not installed: this binary was built without that feature")]
    NotCompiled(Backend),
    #[error("two different back ends are called `{0}`")]
    SameName(String),
}

impl Tool {
    pub fn built_in(backend: Backend) -> Self {
        Self {
            name: backend.to_string(),
            spec: backend.to_string(),
            kind: ToolKind::BuiltIn(backend),
            options: Vec::new(),
        }
    }

    pub fn backend(&self) -> Option<Backend> {
        match self.kind {
            ToolKind::BuiltIn(backend) => Some(backend),
            ToolKind::Outside(_) => None,
        }
    }

    pub fn command(&self) -> Option<&ToolCommand> {
        match &self.kind {
            ToolKind::BuiltIn(_) => None,
            ToolKind::Outside(command) => Some(command),
        }
    }

    fn description(&self) -> Option<&Description> {
        Some(&self.command()?.description)
    }

    fn provenance(&self) -> Option<Provenance> {
        Some(self.command()?.provenance)
    }

    /// Whether it comes from a description, built in or not, and not from `NAME=COMMAND`.
    pub fn is_described(&self) -> bool {
        matches!(
            self.provenance(),
            Some(Provenance::BuiltIn | Provenance::File)
        )
    }

    pub fn label(&self) -> Option<&str> {
        self.description()?.label.as_deref()
    }

    /// What it promises, if it is described with a `tolerance`.
    pub fn contract(&self) -> Option<Contract> {
        self.description()?.contract()
    }

    pub fn is_floating(&self) -> bool {
        self.contract().is_some() || self.backend().is_some_and(Backend::is_floating)
    }

    pub fn with_options(&self, options: Vec<String>) -> Self {
        Self {
            options,
            ..self.clone()
        }
    }

    /// Groups of options. A hunt picks at most one of each.
    pub fn variations(&self) -> &[Vec<String>] {
        self.description().map_or(&[], |it| &it.vary)
    }

    /// Whether it must be given a minimisation with no constant.
    pub fn wants_plain_objective(&self) -> bool {
        self.description()
            .is_some_and(|it| it.plain_objective == Some(true))
    }

    /// Whether, given a net's own file, it answers for whole tokens.
    pub fn answers_for_tokens(&self) -> bool {
        self.description()
            .is_some_and(|it| it.semantics != Some(Semantics::Continuous))
    }

    /// The endings that `{file}` may have, in lower case and without the dot.
    pub fn reads(&self) -> Option<&[String]> {
        self.description()?.reads.as_deref()
    }

    /// Whether its description says where its model is, as only that of an SMT solver would.
    pub fn gives_models(&self) -> bool {
        self.description().is_some_and(|it| it.model.is_some())
    }

    /// Whether it is one of the SMT solvers that are known by name.
    pub fn is_peer(&self) -> bool {
        self.provenance() == Some(Provenance::BuiltIn) && PEERS.contains(&self.name.as_str())
    }

    pub fn certifies(&self) -> bool {
        self.backend().is_some_and(Backend::certifies)
    }

    /// Whether it is exact and does without the solver's rewriting, so that it can catch its faults.
    pub fn is_second_opinion(&self) -> bool {
        self.is_peer() || self.backend() == Some(Backend::Paper)
    }

    /// Whether it can prove, or call into doubt, the verdict by which others are judged.
    pub fn is_referee(&self) -> bool {
        self.certifies() || self.is_second_opinion()
    }
}

/// The tools of these names, once each. One that is marked as optional may be missing.
pub fn find_all<'a>(
    catalog: &Catalog,
    specs: impl IntoIterator<Item = (&'a str, bool)>,
) -> Result<Vec<Tool>, ToolError> {
    let mut tools = Vec::<Tool>::new();
    for (spec, is_optional) in specs {
        match catalog.find(spec) {
            Ok(new) if tools.contains(&new) => {}
            Ok(new) if tools.iter().any(|old| old.name == new.name) => {
                return Err(ToolError::SameName(new.name));
            }
            Ok(new) => tools.push(new),
            Err(error @ (ToolError::Missing { .. } | ToolError::NotCompiled(_))) if is_optional => {
                note(format_args!("note: {error}; going on without it"));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(tools)
}

/// The tools of a hunt: these, or else all that are built in. Those that prove their verdicts
/// come first, and `certified` is added if there is none.
pub fn with_referee(mut tools: Vec<Tool>) -> Vec<Tool> {
    if tools.is_empty() {
        let available = backend::ALL.into_iter().filter(|it| it.is_available());
        tools.extend(available.map(Tool::built_in));
    }
    if !tools.iter().any(Tool::certifies) {
        tools.push(Tool::built_in(Backend::Certified));
    }
    tools.sort_by_key(|tool| (!tool.certifies(), !tool.is_referee()));
    tools
}

/// A file for `--tools` that defines these tools as they ran, with their options. There is none if
/// their `--backend` says it all.
pub fn describe_all(tools: &[Tool]) -> Option<String> {
    let needs_it = |tool: &&Tool| {
        tool.provenance() == Some(Provenance::File)
            || tool.is_described() && !tool.options.is_empty()
    };
    let tables = BTreeMap::from_iter(
        tools
            .iter()
            .filter(needs_it)
            .filter_map(|tool| Some((&tool.name, tool.command()?.standalone(&tool.options)))),
    );
    let is_needed = !tables.is_empty();
    is_needed.then(|| {
        toml::to_string(&BTreeMap::from([("tool", tables)])).expect("it was read from TOML")
    })
}
