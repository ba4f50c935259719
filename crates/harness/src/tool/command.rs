//! An outside program's command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use modecheck_engine::Backend;

use super::ToolError;
use super::pitfalls::{self, has_script_ending, is_interpreter};
use crate::problem::Form;

/// An outside program, found on disk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ToolCommand {
    pub command: String,
    pub path: PathBuf,
    arguments: Vec<String>,
}

impl ToolCommand {
    pub(super) fn find(name: &str, command: &str) -> Result<Self, ToolError> {
        // The name goes into file names and into lists that spaces separate.
        let is_plain = |c: char| c.is_alphanumeric() || "_.+-".contains(c);
        if name.is_empty() || !name.chars().all(is_plain) || name.parse::<Backend>().is_ok() {
            return Err(ToolError::Name(name.into()));
        }
        let words = shell_words::split(command);
        let words = words.map_err(|error| ToolError::Quoting(name.into(), error))?;
        let (program, arguments) = words
            .split_first()
            .ok_or_else(|| ToolError::Empty(name.into()))?;
        let path = which::which(program).map_err(|_| ToolError::Missing {
            name: name.into(),
            program: program.clone(),
        })?;
        if let Some(why) = pitfalls::fatal(command, &path, arguments) {
            return Err(ToolError::Pitfall(name.into(), why));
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

    /// A mistake in its command or its scripts that may explain a crash.
    pub fn suspected_mistake(&self) -> Option<String> {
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
        let program = ToolCommand::find("x", "sh 'a b' --in={} {smt2},{mps} {other}").unwrap();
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
