//! A folder that modecheck shares with its user.
//!
//! A hidden list in it has the SHA-256 of each file that modecheck wrote there. Any other file is
//! the user's, and so is a listed one that has changed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::digest;
use crate::{Cause, Draft, Inputs, OutputError, draft, unlisted};

/// In the format of `sha256sum`.
const LIST: &str = ".modecheck.sha256";

/// Contents, by file name.
pub type Files = BTreeMap<String, Vec<u8>>;

/// Names with their digests. While a file is being replaced, it has two.
type List = BTreeSet<(String, String)>;

/// A folder, with the list of the files in it that modecheck wrote.
pub struct OutputFolder {
    path: PathBuf,
    list: List,
}

impl OutputFolder {
    /// Looks at a folder, which need not exist yet, and changes nothing.
    pub fn open(path: &Path) -> Result<Self, OutputError> {
        check_folder(path)?;
        let list = match fs::read_to_string(path.join(LIST)) {
            Ok(text) => text.lines().filter_map(parse_entry).collect(),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let entry = |name: String| {
                    let digest = digest::of_files(&[&path.join(&name)]).ok()?;
                    Some((name, digest))
                };
                unlisted::ours(path).into_iter().filter_map(entry).collect()
            }
            Err(error) => return Err(OutputError::new(&path.join(LIST), error)),
        };
        let path = path.into();
        Ok(Self { path, list })
    }

    /// Fails if writing a file of one of these names would destroy an input or the user's work.
    pub fn claim(
        &self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        inputs: &Inputs,
    ) -> Result<(), OutputError> {
        names.into_iter().try_for_each(|name| {
            let path = self.path.join(name.as_ref());
            inputs.spare(&path)?;
            let objection = self.objection(name.as_ref());
            objection.map_or(Ok(()), |cause| Err(OutputError::new(&path, cause)))
        })
    }

    /// Takes out of `files` those whose names the user's own files have, and tells which.
    pub fn yield_to_user(&self, files: &mut Files) -> Vec<PathBuf> {
        let taken = files.extract_if(.., |name, _| self.objection(name).is_some());
        taken.map(|(name, _)| self.path.join(name)).collect()
    }

    /// The files that modecheck wrote here earlier, and that are not among these.
    pub fn others(&self, files: &Files) -> BTreeSet<PathBuf> {
        let names = self
            .list
            .iter()
            .filter(|entry| !files.contains_key(&entry.0));
        names
            .map(|entry| self.path.join(&entry.0))
            .filter(|path| path.exists())
            .collect()
    }

    /// Writes all the files, or on a failure none. Then deletes our other files that are `obsolete`.
    pub fn publish(
        mut self,
        files: &Files,
        obsolete: impl Fn(&str) -> bool,
    ) -> Result<(), OutputError> {
        self.claim(files.keys(), &Inputs::default())?;
        fs::create_dir_all(&self.path).map_err(|error| OutputError::new(&self.path, error))?;
        let draft = |(name, contents): (&String, &Vec<u8>)| {
            let path = self.path.join(name);
            match Draft::write(&path, |out| out.write_all(contents)) {
                Ok(draft) => Ok((draft, path)),
                Err(error) => Err(OutputError::new(&path, error)),
            }
        };
        let drafts: Vec<_> = files.iter().map(draft).collect::<Result<_, _>>()?;

        // Listing both versions first keeps each file ours, wherever a kill may strike.
        let entry = |(name, contents): (&String, &Vec<u8>)| (name.clone(), digest::of(contents));
        let written = List::from_iter(files.iter().map(entry));
        self.list.extend(written.iter().cloned());
        self.save_list()?;
        for (draft, path) in drafts {
            draft.commit().map_err(|e| OutputError::new(&path, e))?;
        }
        let listed = self.list.len();
        self.remove(|name| !files.contains_key(name) && obsolete(name))?;
        (self.list).retain(|entry| !files.contains_key(&entry.0) || written.contains(entry));
        match self.list.len() < listed {
            true => self.save_list(),
            false => Ok(()),
        }
    }

    /// Deletes our files, and the folder if that empties it. Returns whether it has gone.
    pub fn discard(mut self) -> Result<bool, OutputError> {
        self.remove(|_| true)?;
        remove_if_there(&self.path.join(LIST))?;
        Ok(fs::remove_dir(&self.path).is_ok())
    }

    /// Why the file of this name may not be replaced, if there is one and it is not ours.
    fn objection(&self, name: &str) -> Option<Cause> {
        let path = self.path.join(name);
        let metadata = match fs::symlink_metadata(&path) {
            Ok(metadata) => metadata,
            Err(error) => return (error.kind() != ErrorKind::NotFound).then(|| error.into()),
        };
        let mut listed = self.list.range((name.to_owned(), String::new())..);
        if !metadata.is_file() || listed.next().is_none_or(|entry| entry.0 != name) {
            return Some(Cause::Foreign);
        }
        match digest::of_files(&[&path]) {
            Ok(digest) => (!self.list.contains(&(name.into(), digest))).then_some(Cause::Edited),
            Err(error) => Some(error.into()),
        }
    }

    fn remove(&mut self, is_doomed: impl Fn(&str) -> bool) -> Result<(), OutputError> {
        for (name, _) in self.list.iter().filter(|entry| is_doomed(&entry.0)) {
            if self.objection(name).is_none() {
                remove_if_there(&self.path.join(name))?;
            }
        }
        self.list.retain(|entry| !is_doomed(&entry.0));
        Ok(())
    }

    fn save_list(&self) -> Result<(), OutputError> {
        let path = self.path.join(LIST);
        let saved = draft::replace(&path, |out| {
            let mut entries = self.list.iter();
            entries.try_for_each(|(name, digest)| writeln!(out, "{digest}  {name}"))
        });
        saved.map_err(|error| OutputError::new(&path, error))
    }
}

/// Fails unless files can be made in the folder, or the folder itself can be made.
pub fn check_folder(path: &Path) -> Result<(), OutputError> {
    let mut ancestors = path.ancestors().chain([Path::new(".")]);
    let nearest = ancestors.find(|it| it.symlink_metadata().is_ok());
    let nearest = nearest.unwrap_or(path);
    match nearest.is_dir() {
        true => draft::probe(nearest).map_err(|error| OutputError::new(path, error)),
        false => Err(OutputError::new(nearest, Cause::IsFile)),
    }
}

/// A list cannot speak for files outside its folder.
fn parse_entry(line: &str) -> Option<(String, String)> {
    let (digest, name) = line.split_once("  ")?;
    (!name.contains('/')).then(|| (name.into(), digest.into()))
}

fn remove_if_there(path: &Path) -> Result<(), OutputError> {
    fs::remove_file(path).or_else(|error: io::Error| match error.kind() {
        ErrorKind::NotFound => Ok(()),
        _ => Err(OutputError::new(path, error)),
    })
}
