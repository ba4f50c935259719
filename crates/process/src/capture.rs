//! A program's output, in bounded memory however much it prints.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// How many bytes are kept from each end.
const KEPT: usize = 16 << 10;

/// How much of a line is kept, and how many lines from each end.
const LINE: usize = 4000;
const LINES: usize = 200;

/// How many bytes of a stream are copied to a file.
pub const COPIED: u64 = 256 << 20;

/// What is kept of one stream.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Captured {
    /// Its beginning and its end.
    pub text: String,
    /// The lines with one of the openings that were asked for, after any spaces and in any case.
    pub kept_lines: Vec<String>,
    /// Whether all of it is in the file that was asked for.
    pub is_copied: bool,
}

/// A stream that is being read.
pub(crate) struct Capture(Receiver<Captured>);

impl Capture {
    pub fn start(
        mut stream: impl Read + Send + 'static,
        openings: &[String],
        copy: Option<PathBuf>,
    ) -> Self {
        let mut excerpt = Excerpt::keeping(openings);
        excerpt.copy = copy.and_then(|path| File::create(path).ok());
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            // What came before a read error is still worth having.
            let _ = io::copy(&mut stream, &mut excerpt);
            sender.send(excerpt.finish())
        });
        Self(receiver)
    }

    /// Call this once the writers are dead. The wait is bounded in case one could not be killed.
    pub fn finish(self) -> Captured {
        let output = self.0.recv_timeout(Duration::from_secs(10));
        output.unwrap_or_default()
    }
}

#[derive(Default)]
struct Excerpt {
    head: Vec<u8>,
    tail: VecDeque<u8>,
    left_out: usize,
    line: Vec<u8>,
    openings: Vec<String>,
    kept_lines: Vec<String>,
    /// Dropped once it lacks anything.
    copy: Option<File>,
    length: u64,
}

impl Excerpt {
    fn keeping(openings: &[String]) -> Self {
        Self {
            openings: openings.to_vec(),
            ..Self::default()
        }
    }

    fn end_line(&mut self) {
        let text = self.line.trim_ascii();
        let opens = |opening: &String| {
            let start = text.get(..opening.len());
            start.is_some_and(|start| start.eq_ignore_ascii_case(opening.as_bytes()))
        };
        if self.openings.iter().any(opens) {
            if self.kept_lines.len() == 2 * LINES {
                self.kept_lines.remove(LINES);
            }
            let line = String::from_utf8_lossy(&self.line);
            self.kept_lines.push(line.trim_end().to_owned());
        }
        self.line.clear();
    }

    fn finish(mut self) -> Captured {
        self.end_line();
        if self.left_out > 0 {
            let gap = format!("\n[{} bytes left out]\n", self.left_out);
            self.head.extend(gap.bytes());
        }
        self.head.extend(self.tail);
        Captured {
            text: String::from_utf8_lossy(&self.head).into_owned(),
            kept_lines: self.kept_lines,
            is_copied: self.copy.is_some(),
        }
    }
}

impl Write for Excerpt {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.length += bytes.len() as u64;
        let is_too_long = self.length > COPIED;
        (self.copy).take_if(|file| is_too_long || file.write_all(bytes).is_err());
        // A progress line ends in a lone CR.
        let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
        for piece in bytes.split_inclusive(ends_line) {
            self.line.extend(piece.iter().take(LINE - self.line.len()));
            if piece.last().is_some_and(ends_line) {
                self.end_line();
            }
        }
        let (early, late) = bytes.split_at(bytes.len().min(KEPT - self.head.len()));
        self.head.extend(early);
        self.tail.extend(late);
        let excess = self.tail.len().saturating_sub(KEPT);
        self.tail.drain(..excess);
        self.left_out += excess;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn excerpt(text: &str, chunk: usize) -> Captured {
        let mut excerpt = Excerpt::keeping(&["unsat".into()]);
        for piece in text.as_bytes().chunks(chunk) {
            excerpt.write_all(piece).unwrap();
        }
        excerpt.finish()
    }

    #[test]
    fn lines_are_kept_however_the_stream_is_cut() {
        for chunk in [1, 3, 100] {
            let output = excerpt("banner\r\nunsat\r\nit is unsat\n  UNSAT too", chunk);
            assert_eq!(output.kept_lines, ["unsat", "  UNSAT too"]);
        }
    }

    #[test]
    fn of_a_flood_of_such_lines_the_first_and_the_last_are_kept() {
        let text = String::from_iter((0..10 * LINES).map(|number| format!("unsat {number}\n")));
        let kept = excerpt(&text, 8192).kept_lines;
        assert_eq!((kept.len(), &*kept[0]), (2 * LINES, "unsat 0"));
        assert_eq!(kept.last().map(String::as_str), text.lines().last());
    }

    #[test]
    fn a_verdict_amid_a_flood_is_found_and_the_flood_is_not_kept() {
        let flood = "noise\n".repeat(50_000);
        let output = excerpt(&format!("first\n{flood}unsat\n{flood}last\n"), 8192);
        assert_eq!(output.kept_lines, ["unsat"]);
        assert!(output.text.starts_with("first\n") && output.text.ends_with("last\n"));
        assert!(output.text.len() < 3 * KEPT);
    }

    #[test]
    fn a_copy_holds_what_the_excerpt_leaves_out() {
        let (file, flood) = (
            tempfile::NamedTempFile::new().unwrap(),
            "noise\n".repeat(50_000),
        );
        let capture = Capture::start(
            io::Cursor::new(flood.clone()),
            &[],
            Some(file.path().into()),
        );
        assert!(capture.finish().is_copied);
        assert_eq!(std::fs::read_to_string(file).unwrap(), flood);
    }
}
