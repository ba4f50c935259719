//! SHA-256, in hexadecimal.

use std::fs::File;
use std::io;
use std::path::Path;

use sha2::{Digest, Sha256};

/// Of the files' contents, one after the other.
pub fn of_files(paths: &[&Path]) -> io::Result<String> {
    let mut hasher = Sha256::new();
    for path in paths {
        io::copy(&mut File::open(path)?, &mut hasher)?;
    }
    Ok(format!("{:x}", hasher.finalize()))
}

/// Of text or bytes.
pub fn of(contents: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(contents))
}
