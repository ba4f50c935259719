//! Anything that `--backend` can name: a built-in back end or an outside program.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::pitfalls::{self, has_script_ending, is_interpreter};
use super::task::Form;
use crate::Backend;

/// The SMT solvers that are known by name, with their commands.
const PEERS: [(&str, &str); 3] = [
    ("z3", "z3 -smt2 {smt2}"),
    ("cvc5", "cvc5 --lang=smt2 {smt2}"),
    ("yices", "yices-smt2 {smt2}"),
];

/// A back end that is ready to run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Contender {
    pub name: String,
    /// What was given to `--backend`.
    pub spec: String,
    pub engine: Engine,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Engine {
    BuiltIn(Backend),
    Outside(Program),
}

/// An outside program, found on disk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Program {
    pub command: String,
    pub path: PathBuf,
    arguments: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ContenderError {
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
}

impl ContenderError {
    /// Whether the back end is well named, and only absent from this machine.
    pub fn is_absence(&self) -> bool {
        matches!(self, Self::Missing { .. } | Self::NotCompiled(_))
    }
}

fn known_names() -> String {
    let built_in = Backend::ALL.iter().map(|backend| backend.name());
    Vec::from_iter(built_in.chain(PEERS.map(|(name, _)| name))).join(", ")
}

impl FromStr for Contender {
    type Err = ContenderError;

    fn from_str(spec: &str) -> Result<Self, Self::Err> {
        let peer = PEERS.into_iter().find(|&(name, _)| name == spec);
        let (name, engine) = match peer.or_else(|| spec.split_once('=')) {
            Some((name, command)) => (name, Engine::Outside(Program::find(name, command)?)),
            None => match spec.parse::<Backend>() {
                Ok(backend) if backend.is_available() => (spec, Engine::BuiltIn(backend)),
                Ok(backend) => return Err(ContenderError::NotCompiled(backend)),
                Err(_) => return Err(ContenderError::Unknown(spec.into())),
            },
        };
        Ok(Self {
            name: name.into(),
            spec: spec.into(),
            engine,
        })
    }
}

impl Contender {
    /// Whether it is one of the SMT solvers that are known by name.
    pub fn is_peer(&self) -> bool {
        PEERS.iter().any(|&(name, _)| name == self.spec)
    }
}

impl Program {
    fn find(name: &str, command: &str) -> Result<Self, ContenderError> {
        // The name goes into file names and into lists that spaces separate.
        let is_plain = |c: char| c.is_alphanumeric() || "_.+-".contains(c);
        if name.is_empty() || !name.chars().all(is_plain) || name.parse::<Backend>().is_ok() {
            return Err(ContenderError::Name(name.into()));
        }
        let words = shell_words::split(command);
        let words = words.map_err(|error| ContenderError::Quoting(name.into(), error))?;
        let (program, arguments) = words
            .split_first()
            .ok_or_else(|| ContenderError::Empty(name.into()))?;
        let path = which::which(program).map_err(|_| ContenderError::Missing {
            name: name.into(),
            program: program.clone(),
        })?;
        if let Some(why) = pitfalls::fatal(command, &path, arguments) {
            return Err(ContenderError::Pitfall(name.into(), why));
        }
        Ok(Self {
            command: command.into(),
            path,
            arguments: arguments.to_vec(),
        })
    }

    /// The files that decide what it does: the program, and the programs and scripts among its
    /// arguments. Any other file may be one that it writes.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = vec![self.path.clone()];
        let mut awaits_script = is_interpreter(&self.path);
        for word in self.arguments.iter().filter(|word| !word.starts_with('-')) {
            let path = Path::new(word);
            let is_script = path.is_file() && (awaits_script || has_script_ending(path));
            files.extend((is_script.then(|| path.into())).or_else(|| which::which(word).ok()));
            awaits_script = is_interpreter(path);
        }
        files
    }

    /// A slip in its command or its scripts that may explain a crash.
    pub fn suspected_slip(&self) -> Option<String> {
        pitfalls::suspected(&self.command, &self.files())
    }

    /// The forms of an instance that its arguments ask for.
    pub fn forms(&self) -> impl Iterator<Item = Form> {
        let is_wanted = |form: &Form| {
            self.arguments
                .iter()
                .any(|a| a.contains(form.placeholder()))
        };
        Form::ALL.into_iter().filter(is_wanted)
    }

    /// Its words, with each placeholder replaced by the path of that form.
    pub fn words(&self, path_of: impl Fn(Form) -> PathBuf) -> Vec<OsString> {
        let fill = |argument: &String| {
            let mut word = OsString::new();
            for piece in argument.split_inclusive('}') {
                let split = |form: Form| Some((piece.strip_suffix(form.placeholder())?, form));
                match Form::ALL.into_iter().find_map(split) {
                    Some((before, form)) => {
                        word.extend([before.into(), path_of(form).into_os_string()])
                    }
                    None => word.push(piece),
                }
            }
            word
        };
        let program = self.path.clone().into_os_string();
        [program]
            .into_iter()
            .chain(self.arguments.iter().map(fill))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn placeholders_are_filled_once_and_words_stay_whole() {
        let program = Program::find("x", "sh 'a b' --in={} {smt2},{mps} {other}").unwrap();
        let words = program.words(|form| format!("/my {{}}/{form:?}").into());
        let expected = [
            "a b",
            "--in=/my {}/Mms",
            "/my {}/Smt2,/my {}/Mps",
            "{other}",
        ];
        assert_eq!(words[1..], expected);
    }
}
