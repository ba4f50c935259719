//! The lines of a refutation, which move to a temporary file once they are many.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;
use std::sync::Arc;
use std::{fmt, mem};

use serde::ser::{self, SerializeSeq};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// About this many bytes are held in memory.
const CHUNK: usize = 1 << 20;
/// How the message starts if the file fails. A JSON reader passes on nothing else of an error.
pub(super) const NO_ROOM: &str = "cannot keep the proof in";

/// The steps of a refutation, as lines of text. Clones share the file.
#[derive(Clone, Default)]
pub struct Steps {
    /// A file with no name, which is gone when the process ends.
    file: Option<Arc<File>>,
    /// The lengths of the file's chunks, each of which is whole lines.
    chunks: Vec<usize>,
    /// The lines after those.
    tail: Vec<u8>,
}

/// [`Steps`] that are being written.
#[derive(Default)]
pub(super) struct Spool {
    steps: Steps,
    failure: Option<io::Error>,
}

impl Spool {
    /// The text to which the current line is added.
    #[inline]
    pub fn line(&mut self) -> &mut Vec<u8> {
        &mut self.steps.tail
    }

    #[inline]
    pub fn end_line(&mut self) {
        self.steps.tail.push(b'\n');
        if self.steps.tail.len() >= CHUNK {
            if self.failure.is_none() {
                self.failure = self.spill().err();
            }
            self.steps.tail.clear();
        }
    }

    fn spill(&mut self) -> io::Result<()> {
        let Steps { file, chunks, tail } = &mut self.steps;
        let file = match file {
            Some(file) => file,
            None => file.insert(tempfile::tempfile()?.into()),
        };
        chunks.push(tail.len());
        (&**file).write_all(tail)
    }

    pub fn finish(self) -> io::Result<Steps> {
        self.failure.map_or(Ok(self.steps), |cause| {
            let folder = std::env::temp_dir();
            let text = format!("{NO_ROOM} {}: {cause}", folder.display());
            Err(io::Error::new(cause.kind(), text))
        })
    }
}

impl Steps {
    /// A reader of the lines, from the first.
    pub fn lines(&self) -> Lines<'_> {
        Lines {
            steps: self,
            next_chunk: 0,
            offset: 0,
            buffer: Vec::new(),
            position: 0,
        }
    }
}

/// Lends the lines of [`Steps`], one at a time.
pub struct Lines<'s> {
    steps: &'s Steps,
    next_chunk: usize,
    offset: u64,
    buffer: Vec<u8>,
    /// In the buffer, or after the last chunk in the tail.
    position: usize,
}

impl Lines<'_> {
    /// The next line, without its end.
    pub fn next_line(&mut self) -> io::Result<Option<&[u8]>> {
        let Steps { file, chunks, tail } = self.steps;
        if self.next_chunk <= chunks.len() && self.position == self.buffer.len() {
            if let (Some(file), Some(&length)) = (file, chunks.get(self.next_chunk)) {
                self.buffer.resize(length, 0);
                file.read_exact_at(&mut self.buffer, self.offset)?;
                self.offset += length as u64;
            }
            (self.next_chunk, self.position) = (self.next_chunk + 1, 0);
        }
        let text = match self.next_chunk <= chunks.len() {
            true => &self.buffer,
            false => tail,
        };
        Ok(memchr::memchr(b'\n', &text[self.position..]).map(|length| {
            let next = self.position + length + 1;
            &text[mem::replace(&mut self.position, next)..next - 1]
        }))
    }
}

impl fmt::Debug for Steps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.chunks.iter().sum::<usize>() + self.tail.len();
        write!(f, "Steps({bytes} bytes)")
    }
}

impl PartialEq for Steps {
    fn eq(&self, other: &Self) -> bool {
        let (mut own, mut others) = (self.lines(), other.lines());
        loop {
            match (own.next_line(), others.next_line()) {
                (Ok(None), Ok(None)) => return true,
                (Ok(one), Ok(other)) if one == other => {}
                _ => return false,
            }
        }
    }
}

impl Eq for Steps {}

/// A list of strings.
impl Serialize for Steps {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut list, mut lines) = (serializer.serialize_seq(None)?, self.lines());
        while let Some(line) = lines.next_line().map_err(ser::Error::custom)? {
            list.serialize_element(str::from_utf8(line).map_err(ser::Error::custom)?)?;
        }
        list.end()
    }
}

impl<'de> Deserialize<'de> for Steps {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut spool = Spool::default();
        deserializer.deserialize_seq(AllLines(&mut spool))?;
        spool.finish().map_err(de::Error::custom)
    }
}

struct AllLines<'s>(&'s mut Spool);

impl<'de> de::Visitor<'de> for AllLines<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of steps")
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while list.next_element_seed(OneLine(self.0))?.is_some() {}
        Ok(())
    }
}

struct OneLine<'s>(&'s mut Spool);

impl<'de> de::DeserializeSeed<'de> for OneLine<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl de::Visitor<'_> for OneLine<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a step, as a string of one line")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        if text.contains('\n') {
            return Err(E::custom("a step has a line break"));
        }
        self.0.line().extend_from_slice(text.as_bytes());
        self.0.end_line();
        Ok(())
    }
}
