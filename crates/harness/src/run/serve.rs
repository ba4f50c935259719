//! The helper processes themselves.

use std::io;
use std::time::Instant;

use modecheck_engine::on_large_stack;
use modecheck_process::{become_solver, launcher, worker};

use super::request::{Message, Refusal, Subject};
use crate::problem::{self, Loaded, Source};

/// The role of a process that carries out the one request in its argument, and is measured.
pub(super) const MEASURED: &str = "solve";

/// Takes the role that these arguments name, if they name one.
pub fn serve(words: &[&str]) -> Option<io::Result<()>> {
    // It is never freed: in a measured process that would count as solving.
    let last = Box::leak(Box::default());
    Some(match *words {
        [launcher::ROLE] => launcher::serve(),
        [worker::ROLE] => on_large_stack(|| worker::serve(|message| answer(message, last))),
        [MEASURED, message] => on_large_stack(|| {
            become_solver();
            answer(serde_json::from_str(message)?, last)
        }),
        _ => return None,
    })
}

/// `last` keeps the last file, which the next request is likely to be about.
fn answer((instance, request): Message, last: &mut Option<(Source, Loaded)>) -> io::Result<()> {
    let (received, source) = (Instant::now(), instance.source);
    // The old file is freed before the new one is read.
    let loaded = match last.take().filter(|(last, _)| *last == source) {
        Some((_, loaded)) => Ok(loaded),
        None => problem::load(&source).map_err(|error| Refusal::Unreadable(error.reason())),
    };
    request.answer(loaded.and_then(|loaded| {
        let (source, file) = last.insert((source, loaded));
        let gone = || Refusal::Unreadable("the file has changed during the campaign".into());
        Ok(Subject {
            problem: file.problems.get(instance.index).ok_or_else(gone)?.as_ref(),
            file,
            source,
            received,
        })
    }))
}
