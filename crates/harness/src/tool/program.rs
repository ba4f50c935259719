//! Finding the program and the script of a command on disk.

use std::path::{self, Path, PathBuf};

use super::pitfalls::{has_script_ending, is_interpreter};

/// The words of a command, made to work from any folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Located {
    pub path: PathBuf,
    /// The program as it was written if it is on the `PATH`, and else its path.
    pub shown: String,
    pub arguments: Vec<String>,
}

impl Located {
    /// Looks from the current folder, and then from each of `folders`.
    pub fn find(program: &str, arguments: &[String], folders: &[PathBuf]) -> Option<Self> {
        let on_path = which::which(program)
            .ok()
            .filter(|_| !program.contains('/'));
        let is_on_path = on_path.is_some();
        let path = on_path
            .or_else(|| candidates(program, folders).find_map(|it| which::which(it).ok()))?;
        let mut arguments = arguments.to_vec();
        // A command on the command line has no folder, and keeps its words.
        if !folders.is_empty()
            && is_interpreter(&path)
            && let Some(script) = arguments.iter_mut().find(|it| !it.starts_with('-'))
            && let Some(found) = { candidates(script, folders).find(|it| it.is_file()) }
        {
            *script = found.to_string_lossy().into();
        }
        let shown = match is_on_path {
            true => program.into(),
            false => path.to_string_lossy().into(),
        };
        Some(Self {
            path,
            shown,
            arguments,
        })
    }

    /// The program, and the programs and scripts among its arguments. Any other file may be one
    /// that it writes.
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

    /// Its words, with absolute paths for the scripts among them.
    pub fn words(&self) -> Vec<String> {
        let files = self.files();
        let absolute = |word: &String| {
            let file = files.iter().find(|file| file.as_os_str() == word.as_str());
            let file = file.and_then(|file| path::absolute(file).ok());
            file.map_or_else(|| word.clone(), |it| it.to_string_lossy().into())
        };
        let arguments = self.arguments.iter().map(absolute);
        [self.shown.clone()].into_iter().chain(arguments).collect()
    }
}

fn candidates(word: &str, folders: &[PathBuf]) -> impl Iterator<Item = PathBuf> + use<> {
    // As in a shell, a bare name on the command line is not looked for here.
    let here = (word.contains('/') || !folders.is_empty()).then(|| PathBuf::from(word));
    let paths = Vec::from_iter(
        here.into_iter()
            .chain(folders.iter().map(|it| it.join(word))),
    );
    paths.into_iter().filter_map(|it| path::absolute(it).ok())
}
