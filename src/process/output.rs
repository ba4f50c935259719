//! A program's output, in bounded memory however much it prints.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// How many bytes are kept from each end.
const KEPT: usize = 16 << 10;

/// How much of a line is looked at for a verdict and its reason.
const LINE: usize = 4000;

/// What is kept of one stream.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Output {
    /// Its beginning and its end.
    pub text: String,
    /// The first line that starts with the word `sat`, `unsat` or `unknown`, wherever it stood.
    pub verdict_line: Option<String>,
}

/// A stream that is being read.
pub(super) struct Capture(Receiver<Output>);

impl Capture {
    pub fn start(mut stream: impl Read + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let mut digest = Digest::default();
            // What came before a read error is still worth having.
            let _ = io::copy(&mut stream, &mut digest);
            sender.send(digest.finish())
        });
        Self(receiver)
    }

    /// Call this once the writers are dead. The wait is bounded in case one could not be killed.
    pub fn finish(self) -> Output {
        let output = self.0.recv_timeout(Duration::from_secs(10));
        output.unwrap_or_default()
    }
}

#[derive(Default)]
struct Digest {
    head: Vec<u8>,
    tail: VecDeque<u8>,
    left_out: usize,
    line: Vec<u8>,
    verdict_line: Option<String>,
}

impl Digest {
    fn end_line(&mut self) {
        let line = String::from_utf8_lossy(&self.line);
        let ends_word = |c: char| !c.is_alphanumeric() && !matches!(c, '_' | '-');
        if let Some("sat" | "unsat" | "unknown") = line.split(ends_word).next() {
            self.verdict_line = Some(line.trim_end().to_owned());
        }
        self.line.clear();
    }

    fn finish(mut self) -> Output {
        self.end_line();
        if self.left_out > 0 {
            let gap = format!("\n[{} bytes left out]\n", self.left_out);
            self.head.extend(gap.bytes());
        }
        self.head.extend(self.tail);
        Output {
            text: String::from_utf8_lossy(&self.head).into_owned(),
            verdict_line: self.verdict_line,
        }
    }
}

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            if self.verdict_line.is_some() {
                break;
            }
            self.line.extend(piece.iter().take(LINE - self.line.len()));
            if piece.ends_with(b"\n") {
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

    fn digest(text: &str, chunk: usize) -> Output {
        let mut digest = Digest::default();
        for piece in text.as_bytes().chunks(chunk) {
            digest.write_all(piece).unwrap();
        }
        digest.finish()
    }

    #[test]
    fn the_verdict_is_the_first_line_that_starts_with_one() {
        for (text, line) in [
            ("sat", Some("sat")),
            ("banner\r\nunsat\r\nsat\r\n", Some("unsat")),
            (
                "saturating\nsat-solver 2\nunknown: why\n",
                Some("unknown: why"),
            ),
            ("it is sat\nunsat_core\n", None),
        ] {
            for chunk in [1, 3, 100] {
                assert_eq!(digest(text, chunk).verdict_line.as_deref(), line);
            }
        }
    }

    #[test]
    fn a_verdict_amid_a_flood_is_found_and_the_flood_is_not_kept() {
        let flood = "noise\n".repeat(50_000);
        let output = digest(&format!("first\n{flood}unsat\n{flood}last\n"), 8192);
        assert_eq!(output.verdict_line.as_deref(), Some("unsat"));
        assert!(output.text.starts_with("first\n") && output.text.ends_with("last\n"));
        assert!(output.text.len() < 3 * KEPT);
    }
}
