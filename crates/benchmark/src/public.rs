//! The real files, as `corpora/public.csv` lists them.

use std::path::Path;

use serde::Deserialize;

use crate::Result;
use crate::campaign::in_file;

#[derive(Deserialize)]
pub struct PublicFile {
    /// Its path in the data folder.
    pub file: String,
    pub answer: String,
}

impl PublicFile {
    /// Its name without the folder, as it appears in `runs.csv`.
    pub fn name(&self) -> &str {
        self.file.rsplit('/').next().unwrap_or_default()
    }
}

/// The listed files whose answer is known.
pub fn answered(list: &Path) -> Result<Vec<PublicFile>> {
    let reader = csv::Reader::from_path(list).map_err(|error| in_file(list, error))?;
    let files = reader.into_deserialize();
    let mut files = files.collect::<csv::Result<Vec<PublicFile>>>()?;
    files.retain(|file| matches!(&*file.answer, "sat" | "unsat"));
    Ok(files)
}
