//! The live count: redrawn on a terminal, and a line now and then in a log.

use std::fmt::Display;

use indicatif::ProgressBar;

use crate::cli::note;

pub(super) struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Self {
        Self(ProgressBar::new_spinner())
    }

    pub fn show(&self, count: String, is_for_log: bool) {
        if !self.0.is_hidden() {
            self.0.set_message(count);
        } else if is_for_log {
            note(count);
        }
    }

    pub fn say(&self, message: impl Display) {
        self.0.suspend(|| note(message));
    }
}
