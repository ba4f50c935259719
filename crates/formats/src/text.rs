//! From the bytes of a file to its text.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::{ReadError, ReadErrorKind};

/// The most bytes that a file may hold once it is unpacked.
pub const MAX_TEXT_BYTES: usize = 128 << 20;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// The bytes from 0x80 to 0x9f in Windows-1252, which elsewhere agrees with Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text of a file, which may be gzipped, in UTF-8 or UTF-16, with or without a byte-order mark.
///
/// Bytes that are not UTF-8 are read as Windows-1252. Line ends are left as they are.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, ReadError> {
    read_text_up_to(path.as_ref(), MAX_TEXT_BYTES)
}

/// [`read_text`] with another limit for a file that is not packed, and so cannot be a bomb.
pub(super) fn read_text_up_to(path: &Path, plain_limit: usize) -> Result<String, ReadError> {
    unpacked(path, plain_limit)
        .and_then(decode)
        .map_err(|error| error.in_file(path.display()))
}

/// Reads at most one byte past the limit.
fn unpacked(path: &Path, plain_limit: usize) -> Result<Vec<u8>, ReadError> {
    let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
    let mut bytes = Vec::new();
    let limit = if file
        .fill_buf()
        .map_err(unreadable)?
        .starts_with(&GZIP_MAGIC)
    {
        // Only the pages that get filled count, whereas growing would hold several copies.
        let _ = bytes.try_reserve_exact(MAX_TEXT_BYTES + 1);
        MultiGzDecoder::new(file)
            .take(MAX_TEXT_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| unreadable(format!("its gzip data is damaged ({error})")))?;
        MAX_TEXT_BYTES
    } else {
        let length = file.get_ref().metadata().map_err(unreadable)?.len();
        if length > plain_limit as u64 {
            return Err(too_large(plain_limit));
        }
        bytes.reserve(length as usize);
        file.take(plain_limit as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        plain_limit
    };
    match bytes.len() > limit {
        true => Err(too_large(limit)),
        false => Ok(bytes),
    }
}

fn unreadable(error: impl Display) -> ReadError {
    let cause = format!("cannot read the file: {error}");
    ReadError::new(ReadErrorKind::Unreadable, cause)
}

fn too_large(limit: usize) -> ReadError {
    let cause = format!("the text is past the size limit of {} MiB", limit >> 20);
    ReadError::new(ReadErrorKind::PastLimit, cause)
}

fn decode(bytes: Vec<u8>) -> Result<String, ReadError> {
    let mut text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ if looks_binary(&bytes) => return Err(binary()),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| mixed(error.as_bytes())),
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    Ok(text)
}

fn binary() -> ReadError {
    let cause = "this is a binary file, with NUL or control bytes; save it as text in UTF-8";
    ReadError::new(ReadErrorKind::Invalid, cause)
}

fn looks_binary(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(1024)];
    let controls = head
        .iter()
        .filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    bytes.contains(&0) || controls.count() * 16 > head.len()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, ReadError> {
    let (pairs, []) = bytes.as_chunks() else {
        return Err(binary());
    };
    if pairs.contains(&[0, 0]) {
        return Err(binary());
    }
    let chars = char::decode_utf16(pairs.iter().copied().map(unit));
    chars.collect::<Result<_, _>>().map_err(|_| binary())
}

/// An editor that adds a Latin-1 comment leaves the rest of the file in UTF-8.
fn mixed(bytes: &[u8]) -> String {
    let specials = Vec::from_iter(WINDOWS_1252.chars());
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            0x80..=0x9f => specials[usize::from(byte - 0x80)],
            _ => char::from(byte),
        }));
    }
    text
}
