//! Anything that `--backend` can name: a built-in back end or an outside program.

mod command;
mod pitfalls;
pub(crate) mod transcript;

use std::str::FromStr;

use modecheck_engine::{Backend, backend};

pub use self::command::ToolCommand;
use crate::console::note;

/// The SMT solvers that are known by name, with their commands.
const PEERS: [(&str, &str); 3] = [
    ("z3", "z3 -smt2 {smt2}"),
    ("cvc5", "cvc5 --lang=smt2 {smt2}"),
    ("yices", "yices-smt2 {smt2}"),
];

/// A back end that is ready to run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tool {
    pub name: String,
    /// What was given to `--backend`.
    pub spec: String,
    pub kind: ToolKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ToolKind {
    BuiltIn(Backend),
    Outside(ToolCommand),
}

#[derive(Debug, thiserror::Error)]
pub enum ToolError {
    #[error("there is no back end `{0}`: use {names} or NAME=COMMAND", names = known_names())]
    Unknown(String),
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

fn known_names() -> String {
    let built_in = backend::ALL.iter().map(Backend::to_string);
    Vec::from_iter(built_in.chain(PEERS.map(|(name, _)| name.into()))).join(", ")
}

impl FromStr for Tool {
    type Err = ToolError;

    fn from_str(spec: &str) -> Result<Self, Self::Err> {
        let peer = PEERS.into_iter().find(|&(name, _)| name == spec);
        let (name, kind) = match peer.or_else(|| spec.split_once('=')) {
            Some((name, command)) => (name, ToolKind::Outside(ToolCommand::find(name, command)?)),
            None => match spec.parse::<Backend>() {
                Ok(backend) if backend.is_available() => (spec, ToolKind::BuiltIn(backend)),
                Ok(backend) => return Err(ToolError::NotCompiled(backend)),
                Err(_) => return Err(ToolError::Unknown(spec.into())),
            },
        };
        Ok(Self {
            name: name.into(),
            spec: spec.into(),
            kind,
        })
    }
}

impl Tool {
    pub fn built_in(backend: Backend) -> Self {
        Self {
            name: backend.to_string(),
            spec: backend.to_string(),
            kind: ToolKind::BuiltIn(backend),
        }
    }

    pub fn backend(&self) -> Option<Backend> {
        match self.kind {
            ToolKind::BuiltIn(backend) => Some(backend),
            ToolKind::Outside(_) => None,
        }
    }

    /// Whether it is one of the SMT solvers that are known by name.
    pub fn is_peer(&self) -> bool {
        PEERS.iter().any(|&(name, _)| name == self.spec)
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
    specs: impl IntoIterator<Item = (&'a str, bool)>,
) -> Result<Vec<Tool>, ToolError> {
    let mut tools = Vec::<Tool>::new();
    for (spec, is_optional) in specs {
        match spec.parse::<Tool>() {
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

/// The tools of a hunt: those named, or else all that are built in. Those that prove their verdicts
/// come first, and `certified` is added if there is none.
pub fn with_referee(named: &[String]) -> Result<Vec<Tool>, ToolError> {
    let mut tools = find_all(named.iter().map(|spec| (spec.as_str(), false)))?;
    if tools.is_empty() {
        let available = backend::ALL.into_iter().filter(|it| it.is_available());
        tools.extend(available.map(Tool::built_in));
    }
    if !tools.iter().any(Tool::certifies) {
        tools.push(Tool::built_in(Backend::Certified));
    }
    tools.sort_by_key(|tool| (!tool.certifies(), !tool.is_referee()));
    Ok(tools)
}
