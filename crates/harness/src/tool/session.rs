//! Which of a program's answers belongs to one query of a script. `docs/tools.md` has the rules.

use modecheck_model::Verdict;
use modecheck_process::{End, Finished};

use super::answer;
use super::description::Description;
use super::transcript::{self, CUT_OFF, SUCCESSES, denies_request, is_error, is_timeout};
use super::written::{Written, each_line};
use crate::problem::Position;
use crate::record::result::{OTHER_QUESTION, RunResult, one_line};
use crate::record::row::Status;

/// How Z3 and cvc5 say that their verdict is not the file's `:status`.
const STATUS_MISMATCHES: [&str; 2] = ["check annotation that says", "Expected result "];

/// What a program has printed on a script.
#[derive(Default)]
struct Session {
    /// `None` stands for `unknown`.
    answers: Vec<Option<Verdict>>,
    /// The first error that may have changed the question, and how many answers came before it.
    error: Option<(usize, String)>,
    /// How many answers came before the first command that it called `unsupported`.
    unsupported: Option<usize>,
}

impl Session {
    fn read(description: &Description, finished: &Finished, written: &Written) -> Option<Self> {
        let mut session = Self::default();
        let is_grave = |line: &str| {
            is_error(line) && !denies_request(line, None) && !line.contains(STATUS_MISMATCHES[0])
        };
        let [stdout, _] = written.streams();
        let visit = |line: &str| {
            let before = session.answers.len();
            if is_grave(line) {
                session.error.get_or_insert((before, one_line(line)));
            } else if line == "unsupported" {
                session.unsupported.get_or_insert(before);
            } else if !is_error(line) {
                session
                    .answers
                    .extend(match description.has_verdict_patterns() {
                        true => answer::verdict_in(description, line),
                        false => transcript::plain_verdict(line),
                    });
            }
        };
        each_line(&stdout, visit).ok()?;
        // Nothing tells when an error on the other stream came.
        if let Some(line) = finished.stderr.kept_lines.iter().find(|it| is_grave(it)) {
            session.error = Some((0, one_line(line)));
        }
        finished.stdout.is_copied.then_some(session)
    }
}

/// Judges a run that has ended. `alone` is its result by the rules for a file with one question.
pub(super) fn result_of(
    description: &Description,
    finished: &Finished,
    written: &Written,
    Position { index, count }: Position,
    alone: RunResult,
) -> RunResult {
    let (end, stderr) = (&finished.end, &finished.stderr);
    let unknown = |why: String| RunResult::without_verdict(Status::Unknown, why);
    if !matches!(end, End::Exited(_) | End::Signalled(_)) || alone.status == Status::Memout {
        return alone;
    }
    let Some(mut session) = Session::read(description, finished, written) else {
        return unknown("its output is too long to read, or cannot be kept".into());
    };
    if count == 1 {
        session.answers.dedup();
    }
    let given = session.answers.len();
    let death = transcript::death(end);
    let mut lines = finished.stdout.kept_lines.iter().chain(&stderr.kept_lines);
    let is_late = *end == CUT_OFF || lines.any(|line| is_timeout(line));
    let has_failed = !matches!(end, End::Exited(status) if SUCCESSES.contains(status));
    let has_stopped = has_failed || is_late || session.error.is_some();
    let is_last = index + 1 == count;
    match &session.error {
        Some((before, error)) if *before <= index => {
            return unknown(format!("an error comes before its answer: {error}"));
        }
        _ if stderr.text.contains(STATUS_MISMATCHES[1]) && (index >= given || is_last) => {
            return unknown("it aborts, as one of its verdicts is not the `:status`".into());
        }
        _ if count == 1 && (given == 0 || death.is_some()) => return alone,
        _ if given > count || given < count && !has_stopped => {
            return unknown(format!("it gives {given} answers to {count} queries"));
        }
        _ => {}
    }
    let failure = || RunResult::of_failure(end, &[stderr, &finished.stdout]);
    match (session.answers.get(index), death) {
        (None, _) if is_late => {
            RunResult::without_verdict(Status::Timeout, "timeout, by its own limit")
        }
        (None, _) if index == given => failure(),
        (None, _) => unknown(format!("it {end} at query {}", given + 1)),
        (Some(_), Some(death)) if is_last => {
            RunResult::without_verdict(Status::Crash, format!("{death} after its last answer"))
        }
        (Some(None), _) => unknown("it gave no reason".into()),
        (Some(&Some(verdict)), _) => {
            let mut result = RunResult::with_verdict(verdict);
            if session.unsupported.is_some_and(|before| before <= index) {
                result.reason = format!("{OTHER_QUESTION}it calls a command `unsupported`");
            }
            result
        }
    }
}
