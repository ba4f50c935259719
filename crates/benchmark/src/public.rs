//! The real files, as `corpora/public.csv` lists them.

use serde::Deserialize;

use crate::Result;

#[derive(Deserialize)]
pub struct PublicFile {
    /// Its path in the data folder.
    pub file: String,
    pub answer: String,
}

impl PublicFile {
    /// What a campaign calls it.
    pub fn name(&self) -> &str {
        self.file.rsplit('/').next().unwrap_or_default()
    }
}

/// Those whose answer is known.
pub fn answered() -> Result<Vec<PublicFile>> {
    let list = include_bytes!("../../../corpora/public.csv");
    let files = csv::Reader::from_reader(&list[..]).into_deserialize();
    let mut files = files.collect::<csv::Result<Vec<PublicFile>>>()?;
    files.retain(|file| matches!(&*file.answer, "sat" | "unsat"));
    Ok(files)
}
