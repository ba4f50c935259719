//! JSON with no spaces, in which each step of a refutation starts a line.

use std::io::{self, Write};

use serde_json::ser::Formatter;

#[derive(Default)]
pub(super) struct StepPerLine {
    is_in_key: bool,
    is_in_steps: bool,
}

impl Formatter for StepPerLine {
    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.is_in_key = true;
        out.write_all(if first { b"" } else { b"," })
    }

    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if std::mem::take(&mut self.is_in_key) {
            self.is_in_steps = text == "steps";
        }
        out.write_all(text.as_bytes())
    }

    fn begin_string<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        let is_step = self.is_in_steps && !self.is_in_key;
        out.write_all(if is_step { b"\n\"" } else { b"\"" })
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.is_in_steps = false;
        out.write_all(b"]")
    }
}
