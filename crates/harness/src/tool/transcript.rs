//! What an outside program's output and its way of ending amount to. `docs/commands.md` has the rules.

use modecheck_model::{OptimalValue, Verdict};
use modecheck_process::{End, Finished};
use nix::sys::signal::Signal;

use crate::record::result::{RunResult, one_line};
use crate::record::row::Status;

/// How the lines that matter start, in any case.
pub(super) const OPENINGS: [&str; 6] = [
    "sat",
    "unsat",
    "unknown",
    "(error",
    "timeout",
    "cvc5 interrupted by timeout",
];

/// The statuses with which solvers report success: 0, and those of the SAT competition.
pub(super) const SUCCESSES: [i32; 3] = [0, 10, 20];

/// The status of the `timeout` command when it has ended its child.
pub(super) const CUT_OFF: End = End::Exited(124);

/// How Z3, cvc5 and Yices name what only `sat` has, what only `unsat` has, and what neither has.
const OF_SAT: [&str; 5] = ["model", "get value", "assignment", "objectives", "is unsat"];
const OF_UNSAT: [&str; 4] = ["core", "proof", "assumptions", "is sat"];
const OF_UNKNOWN: [&str; 1] = ["reason unknown"];
/// How they say that there is no such thing.
const DENIALS: [&str; 10] = [
    "not available",
    "unavailable",
    "cannot get",
    "can't get",
    "not enabled",
    "not supported",
    "context is",
    "no model",
    "no unsat",
    "no proof",
];

/// A line that starts with a verdict.
#[derive(Clone, Copy)]
struct VerdictLine<'a> {
    /// `None` for `unknown`.
    verdict: Option<Verdict>,
    word: &'a str,
    rest: &'a str,
}

/// Judges a run that has ended.
pub(super) fn result_of(finished: &Finished) -> RunResult {
    let Finished {
        end,
        stdout,
        stderr,
        ..
    } = finished;
    let without_verdict = || RunResult::of_failure(end, &[stderr, stdout]);
    if !matches!(end, End::Exited(_) | End::Signalled(_)) {
        return without_verdict();
    }
    let lines = &stdout.kept_lines;
    let candidates = candidates(lines, end);
    let plain = candidates.iter().find(|(_, line)| line.is_plain());
    let said = plain.or(candidates.first()).copied();
    let (before, after) = lines.split_at(said.map_or(lines.len(), |(index, _)| index));
    let said = said.map(|(_, line)| line);

    if let Some(error) = before.iter().find(|line| is_error(line)) {
        let failure = without_verdict();
        return match (failure.status, said) {
            (Status::Crash, None) => crash(format!("{end} with no verdict"), error),
            (Status::Crash, Some(line)) => {
                crash(format!("an error voids its `{}`", line.word), error)
            }
            _ => failure,
        };
    }
    let is_decided = said.is_some_and(|line| line.verdict.is_some() && line.is_plain());
    let mut all_lines = lines.iter().chain(&stderr.kept_lines);
    if !is_decided && (*end == CUT_OFF || all_lines.any(|line| is_timeout(line))) {
        return RunResult::without_verdict(Status::Timeout, "timeout, by its own limit");
    }
    let Some(said) = said else {
        return without_verdict();
    };
    let word = said.word;
    if let Some(death) = death(end) {
        return RunResult::without_verdict(
            Status::Crash,
            format!("{death} after it said `{word}`"),
        );
    }
    let mut errors = after
        .iter()
        .chain(&stderr.kept_lines)
        .filter(|it| is_error(it));
    let is_said = |verdict| candidates.iter().any(|it| it.1.verdict == Some(verdict));
    match errors.find(|error| !denies_request(error, said.verdict)) {
        Some(error) => crash(format!("an error follows its `{word}`"), error),
        None if plain.is_none() && [Verdict::Sat, Verdict::Unsat].into_iter().all(is_said) => {
            let reason = "some lines start with `sat` and some with `unsat`; print the verdict alone on a line";
            RunResult::without_verdict(Status::Unknown, reason)
        }
        None => said.result(),
    }
}

fn crash(what: String, error: &str) -> RunResult {
    RunResult::without_verdict(Status::Crash, format!("{what}: {}", one_line(error)))
}

/// The lines that may give the verdict, with their positions.
fn candidates<'a>(lines: &'a [String], end: &End) -> Vec<(usize, VerdictLine<'a>)> {
    let has_succeeded = matches!(end, End::Exited(status) if SUCCESSES.contains(status));
    let parse = |(index, line): (usize, &'a String)| Some((index, VerdictLine::parse(line)?));
    let lines = lines.iter().enumerate().filter_map(parse);
    lines
        .filter(|(_, line)| line.is_plain() || !line.is_noise(has_succeeded))
        .collect()
}

/// The answer in a line that holds nothing else. The inner `None` stands for `unknown`.
pub(super) fn plain_verdict(line: &str) -> Option<Option<Verdict>> {
    Some(
        VerdictLine::parse(line)
            .filter(VerdictLine::is_plain)?
            .verdict,
    )
}

impl<'a> VerdictLine<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let ends_word = |c: char| !c.is_alphanumeric() && !matches!(c, '_' | '-');
        let (word, rest) = line.split_at(line.find(ends_word).unwrap_or(line.len()));
        let verdict = match word {
            "sat" => Some(Verdict::Sat),
            "unsat" => Some(Verdict::Unsat),
            "unknown" => None,
            _ => return None,
        };
        Some(Self {
            verdict,
            word,
            rest,
        })
    }

    /// Whether it is the verdict alone, or as `check` prints it: with `PATH:NAME` or an optimum.
    fn is_plain(&self) -> bool {
        let is_instance = |word: &str| {
            word.split_once(':').is_some_and(|(path, name)| {
                let is_path =
                    path == "-" || path.contains('/') || modecheck_formats::is_problem_file(path);
                is_path && !name.is_empty()
            })
        };
        self.rest.is_empty()
            || self.rest.starts_with(" optimum ")
            || self.rest.starts_with(' ') && self.rest.split_whitespace().any(is_instance)
    }

    /// `sat solver 2.1` and `sat.cpp:12` are never verdicts, nor is prose from a program that failed.
    fn is_noise(&self, has_succeeded: bool) -> bool {
        let is_file_name =
            (self.rest.strip_prefix('.')).is_some_and(|it| it.starts_with(char::is_alphabetic));
        is_file_name
            || self.rest.trim_start().to_lowercase().starts_with("solver")
            || self.verdict.is_some() && !has_succeeded
    }

    fn result(&self) -> RunResult {
        let Some(verdict) = self.verdict else {
            return match self.rest.trim_start_matches([' ', '\t', ':', ',']) {
                "" => RunResult::without_verdict(Status::Unknown, "it gave no reason"),
                why => RunResult::without_verdict(Status::Unknown, one_line(why)),
            };
        };
        let claim = self.rest.rsplit_once(" optimum ");
        let claim = claim.filter(|_| verdict == Verdict::Sat);
        match claim.map(|(_, claim)| OptimalValue::parse(claim.trim()).ok_or(claim)) {
            Some(Err(claim)) => {
                let advice = "write `optimum Q attained` or `optimum Q approached`";
                let reason = format!("`{}` is no optimum: {advice}", one_line(claim));
                RunResult::without_verdict(Status::Crash, reason)
            }
            optimum => RunResult {
                optimum: optimum.and_then(Result::ok),
                ..RunResult::with_verdict(verdict)
            },
        }
    }
}

pub(super) fn is_error(line: &str) -> bool {
    let rest = line.trim_start().strip_prefix("(error");
    rest.is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '-'))
}

/// `timeout: 60` and `timeout = 60` are settings, not events.
pub(super) fn is_timeout(line: &str) -> bool {
    let line = line.trim().to_lowercase();
    let line = line.trim_start_matches("cvc5 interrupted by ");
    line.strip_prefix("timeout").is_some_and(|rest| {
        let events = [" after", " reached", " exceeded", " expired"];
        ["", ".", "!"].contains(&rest) || events.iter().any(|event| rest.starts_with(event))
    })
}

/// Whether an error only turns down a `get-…` that this verdict makes meaningless.
pub(super) fn denies_request(error: &str, verdict: Option<Verdict>) -> bool {
    let error = error.to_lowercase().replace('-', " ");
    let mentions = |phrases: &[&str]| phrases.iter().any(|phrase| error.contains(phrase));
    let is_meaningless = match verdict {
        Some(Verdict::Sat) => mentions(&OF_UNSAT) || mentions(&OF_UNKNOWN),
        Some(Verdict::Unsat) => mentions(&OF_SAT) || mentions(&OF_UNKNOWN),
        None => mentions(&OF_SAT) || mentions(&OF_UNSAT),
    };
    is_meaningless && mentions(&DENIALS)
}

/// How the program died, if a signal killed it or the child of its wrapper.
pub(super) fn death(end: &End) -> Option<String> {
    match *end {
        End::Signalled(_) => Some(end.to_string()),
        End::Exited(status) => {
            // A shell exits with 128 plus its child's signal, and Python with 256 less it.
            let number = match status {
                129..160 => status - 128,
                241..254 => 256 - status,
                _ => return None,
            };
            // `solver | head -1` is no fault of the solver's.
            let signal = Signal::try_from(number)
                .ok()
                .filter(|it| *it != Signal::SIGPIPE)?;
            Some(format!("{end}, as a wrapper does on {signal},"))
        }
        _ => None,
    }
}
