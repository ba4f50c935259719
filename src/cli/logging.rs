//! `-v`: the libraries' log, on stderr.

use std::time::Instant;

use log::{LevelFilter, Log, Metadata, Record};

use super::note;

struct Logger {
    started: Instant,
}

/// Shows `info` for one `-v`, and `debug` for two.
pub(super) fn start(verbosity: u8) {
    let level = match verbosity {
        0 => return,
        1 => LevelFilter::Info,
        _ => LevelFilter::Debug,
    };
    let started = Instant::now();
    if log::set_logger(Box::leak(Box::new(Logger { started }))).is_ok() {
        log::set_max_level(level);
    }
}

impl Log for Logger {
    /// Other people's solvers log too, in their own terms.
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("modecheck")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            let (seconds, text) = (
                self.started.elapsed().as_secs_f64(),
                record.args().to_string(),
            );
            note(format_args!(
                "[{seconds:8.3} s] {}",
                modecheck_model::print::printable(&text)
            ));
        }
    }

    fn flush(&self) {}
}
