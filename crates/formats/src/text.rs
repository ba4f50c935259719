//! From the bytes of a file to its text.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Take};
use std::path::Path;
use std::string::FromUtf8Error;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use super::error::{ReadError, ReadErrorKind};

/// The most bytes that a file may hold once it is unpacked.
pub const MAX_TEXT_BYTES: usize = 128 << 20;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// Why bytes are not text in the encoding that they claim.
pub enum NotUnicode {
    /// They are not valid UTF-8.
    Utf8(FromUtf8Error),
    /// They start as UTF-16, and have an unpaired surrogate.
    Utf16,
}

/// The text of a file, which may be gzipped, in UTF-8 or UTF-16, with or without a byte-order mark.
///
/// Bytes that are not UTF-8 are read as Windows-1252. Line ends are left as they are.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, ReadError> {
    let path = path.as_ref();
    decode(read_unpacked(path)?).map_err(|error| error.in_file(path.display()))
}

/// The bytes of a file, unpacked if it is gzipped, and otherwise as they are.
pub fn read_unpacked(path: impl AsRef<Path>) -> Result<Vec<u8>, ReadError> {
    let path = path.as_ref();
    let read = || {
        let mut file = Unpacked::open(path, MAX_TEXT_BYTES)?;
        let mut bytes = Vec::new();
        file.read_rest(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|error: ReadError| error.in_file(path.display()))
}

/// The bytes of a file that may be gzipped. They end one byte past the limit on their number.
pub(super) struct Unpacked {
    bytes: Take<Box<dyn Read>>,
    limit: usize,
    /// What the file system says of a file that is not gzipped.
    length: Option<usize>,
}

impl Unpacked {
    /// The limit for a gzipped file is always [`MAX_TEXT_BYTES`], as a small one can hold any amount.
    pub fn open(path: &Path, plain_limit: usize) -> Result<Self, ReadError> {
        let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
        let is_packed = file
            .fill_buf()
            .map_err(unreadable)?
            .starts_with(&GZIP_MAGIC);
        let (bytes, limit, length): (Box<dyn Read>, _, _) = if is_packed {
            (Box::new(MultiGzDecoder::new(file)), MAX_TEXT_BYTES, None)
        } else {
            let length = file.get_ref().metadata().map_err(unreadable)?.len();
            if length > plain_limit as u64 {
                return Err(too_large(plain_limit));
            }
            (Box::new(file), plain_limit, Some(length as usize))
        };
        let bytes = bytes.take(limit as u64 + 1);
        Ok(Self {
            bytes,
            limit,
            length,
        })
    }

    /// Lowers the limit to [`MAX_TEXT_BYTES`], of which `read` have been read.
    pub fn limit_to_text(&mut self, read: usize) {
        self.limit = MAX_TEXT_BYTES;
        self.length = self.length.map(|length| length.min(self.limit));
        self.bytes.set_limit((self.limit - read) as u64 + 1);
    }

    /// Appends all that is left.
    pub fn read_rest(&mut self, bytes: &mut Vec<u8>) -> Result<(), ReadError> {
        // Reserved pages cost no memory until they are filled, whereas growing makes copies.
        let _ = bytes.try_reserve_exact(self.length.unwrap_or(self.limit + 1));
        let read = self.bytes.read_to_end(bytes);
        self.check(read.err())
    }

    /// Fails if reading gave this error, or has passed the limit.
    pub fn check(&self, error: Option<impl Display>) -> Result<(), ReadError> {
        match (error, self.length) {
            _ if self.bytes.limit() == 0 => Err(too_large(self.limit)),
            (Some(error), None) => Err(unreadable(format!("its gzip data is damaged ({error})"))),
            (Some(error), Some(_)) => Err(unreadable(error)),
            (None, _) => Ok(()),
        }
    }
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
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

/// Text in UTF-8, or in UTF-16 if its byte-order mark says so. Unlike [`read_text`], it guesses nothing.
pub fn decode_unicode(bytes: Vec<u8>) -> Result<String, NotUnicode> {
    decode_as(UTF_8, bytes)
}

/// A byte-order mark overrides `encoding`, and is dropped. So is an odd last byte of UTF-16.
fn decode_as(encoding: &'static Encoding, mut bytes: Vec<u8>) -> Result<String, NotUnicode> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((encoding, 0));
    bytes.drain(..mark);
    if encoding == UTF_8 {
        return String::from_utf8(bytes).map_err(NotUnicode::Utf8);
    }
    bytes.truncate(bytes.len() / 2 * 2);
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
    text.map(String::from).ok_or(NotUnicode::Utf16)
}

pub(super) fn decode(bytes: Vec<u8>) -> Result<String, ReadError> {
    let encoding = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => UTF_16BE,
        _ if looks_binary(&bytes) => return Err(binary()),
        _ => UTF_8,
    };
    let (units, odd_byte) = bytes.as_chunks();
    if encoding != UTF_8 && (units.contains(&[0, 0]) || !odd_byte.is_empty()) {
        return Err(binary());
    }
    decode_as(encoding, bytes).or_else(|error| match error {
        NotUnicode::Utf8(error) => Ok(mixed(error.as_bytes())),
        NotUnicode::Utf16 => Err(binary()),
    })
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

/// UTF-8 in which each invalid byte is read as Windows-1252, as in a comment from an old editor.
fn mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
