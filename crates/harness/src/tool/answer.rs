//! What a described program has answered, by its patterns. `docs/tools.md` has the rules.

use std::io;
use std::ops::Range;

use modecheck_model::Verdict;
use modecheck_process::{End, Finished};

use super::description::{Description, Layout, Pattern, Place};
use super::number::Printing;
use super::transcript::{self, CUT_OFF, SUCCESSES};
use super::vector;
use super::written::{Written, each_line};
use crate::record::lp_answer::{LpAnswer, LpStatus};
use crate::record::result::{RunResult, one_line};
use crate::record::row::Status;

/// What turns a word into its opposite, so that `feasible` must not match after it.
const NEGATIONS: [&str; 8] = ["in", "un", "non", "non-", "sub", "sub-", "not ", "no "];

/// The exit statuses by which solvers such as lp_solve say that there is no optimum.
const STATUS_CODES: Range<i32> = 2..10;

/// What the patterns have matched.
#[derive(Default)]
struct Matches {
    /// Each status with the last line that gives it, in the order of those lines.
    statuses: Vec<(LpStatus, String)>,
    /// A line in which it gives up.
    surrender: Option<String>,
    objective: Option<String>,
}

/// Judges a run that has ended.
pub(super) fn result_of(
    description: &Description,
    finished: &Finished,
    written: &Written,
) -> RunResult {
    let Finished {
        end,
        stdout,
        stderr,
        ..
    } = finished;
    let failure = || RunResult::of_failure(end, &[stderr, stdout]);
    let End::Exited(code) = *end else {
        return match Matches::find(description, written)
            .ok()
            .and_then(|it| it.statuses.last().cloned())
        {
            Some((_, line)) if matches!(end, End::Signalled(_)) => {
                crash_after(failure(), &end.to_string(), &line)
            }
            _ if description.has_verdict_patterns() => failure(),
            _ => transcript::result_of(finished),
        };
    };
    let mut matches = match Matches::find(description, written) {
        Ok(matches) if stdout.is_copied && stderr.is_copied => matches,
        _ if transcript::death(end).is_some() => return failure(),
        _ => return unknown("its output is too long to read, or cannot be kept".into()),
    };
    let mut result = RunResult::default();
    if !description.has_verdict_patterns() {
        result = transcript::result_of(finished);
        if !matches.add_transcript(&result, finished) {
            return result;
        }
    }
    let is_allowed = match &description.exit_statuses {
        Some(allowed) => allowed.contains(&code),
        None => {
            let has_no_optimum = matches.status().is_ok_and(|it| it != LpStatus::Optimal);
            let is_status = STATUS_CODES.contains(&code) && stderr.text.trim().is_empty();
            SUCCESSES.contains(&code)
                || !description.has_verdict_patterns()
                || has_no_optimum && is_status
        }
    };
    let is_listed = is_allowed && description.exit_statuses.is_some();
    let death = transcript::death(end).filter(|_| !is_listed);
    match (death, &matches.surrender, matches.statuses.last()) {
        (Some(death), _, Some((_, line))) => crash_after(failure(), &death, line),
        (Some(_), _, None) => failure(),
        (None, Some(line), _) => unknown(format!("it gave up: {line}")),
        _ if *end == CUT_OFF && !is_allowed => {
            RunResult::without_verdict(Status::Timeout, "timeout, by its own limit")
        }
        (None, None, Some((_, line))) if !is_allowed => {
            let end = format!("{end}, which `exit_statuses` does not list,");
            crash_after(failure(), &end, line)
        }
        (None, None, None) => match failure() {
            failure if !is_allowed || failure.status == Status::Memout => failure,
            // It may have said something that the description does not foresee.
            _ => unknown(format!(
                "no pattern matches its output{}",
                last_words(finished)
            )),
        },
        (None, None, Some(_)) => match matches.status() {
            Ok(LpStatus::Optimal) if matches.objective.as_deref().is_some_and(is_nan) => {
                RunResult::without_verdict(Status::Crash, "its optimum is not a number")
            }
            Ok(status) => with_answer(result, answer(description, status, &matches, written)),
            Err(doubt) => unknown(doubt),
        },
    }
}

/// The answer in one line. The inner `None` stands for `unknown`.
pub(super) fn verdict_in(description: &Description, line: &str) -> Option<Option<Verdict>> {
    let mut matches = Matches::default();
    if description.answer_in.is_none_or(|it| it == Place::Output) {
        matches.add_line(description, line);
    }
    let gives_up =
        (description.unknown.as_ref()).map_or(line == "unknown", |it| it.0.is_match(line));
    match matches.status() {
        _ if gives_up => Some(None),
        Ok(LpStatus::Optimal) => Some(Some(Verdict::Sat)),
        Ok(LpStatus::Infeasible) => Some(Some(Verdict::Unsat)),
        _ => (!matches.statuses.is_empty()).then_some(None),
    }
}

/// As C, Rust, Python and Java print it.
fn is_nan(text: &str) -> bool {
    text.trim().parse().is_ok_and(f64::is_nan)
}

fn unknown(reason: String) -> RunResult {
    RunResult::without_verdict(Status::Unknown, reason)
}

fn crash_after(failure: RunResult, end: &str, line: &str) -> RunResult {
    match failure.status {
        Status::Memout => failure,
        _ => RunResult::without_verdict(Status::Crash, format!("{end} after it said `{line}`")),
    }
}

fn last_words(finished: &Finished) -> String {
    let lines = finished
        .stderr
        .text
        .lines()
        .chain(finished.stdout.text.lines());
    let last = lines.rev().map(one_line).find(|line| !line.is_empty());
    last.map(|line| format!(", which ends: {line}"))
        .unwrap_or_default()
}

fn with_answer(transcript: RunResult, answer: LpAnswer) -> RunResult {
    let result = match answer.status {
        LpStatus::Optimal | LpStatus::Unbounded => RunResult::with_verdict(Verdict::Sat),
        LpStatus::Infeasible => RunResult::with_verdict(Verdict::Unsat),
        LpStatus::InfeasibleOrUnbounded => unknown("infeasible or unbounded".into()),
    };
    RunResult {
        optimum: transcript.optimum,
        lp_answer: Some(answer.into()),
        ..result
    }
}

/// Only the numbers that this status vouches for. Solvers also print where they happened to stop.
fn answer(
    description: &Description,
    status: LpStatus,
    matches: &Matches,
    written: &Written,
) -> LpAnswer {
    let read = |layout: &Option<Layout>| vector::read(description, layout.as_ref()?, written);
    let mut answer = LpAnswer::of(status);
    match status {
        LpStatus::Optimal => {
            let printing = Printing::of(description, None);
            answer.objective = matches.objective.as_ref().and_then(|it| printing.read(it));
            answer.primal = read(&description.primal);
            answer.dual = read(&description.dual);
            if description.dual.as_ref().is_some_and(|it| it.then_columns) {
                answer.dual = answer.dual.take().and_then(|mut dual| {
                    dual.truncate(dual.len().checked_sub(answer.primal.as_ref()?.len())?);
                    Some(dual)
                });
            }
        }
        LpStatus::Infeasible => answer.farkas = read(&description.farkas),
        LpStatus::Unbounded => answer.ray = read(&description.ray),
        LpStatus::InfeasibleOrUnbounded => {}
    }
    answer
}

impl Matches {
    fn find(description: &Description, written: &Written) -> io::Result<Self> {
        let mut matches = Self::default();
        let with_answer = written.files(description.answer_in);
        for path in written.files(None) {
            let has_answer = with_answer.contains(&path);
            each_line(&path, |line| {
                if (description.unknown.as_ref()).is_some_and(|it| it.0.is_match(line)) {
                    matches.surrender = Some(one_line(line));
                }
                if has_answer {
                    matches.add_line(description, line);
                }
            })?;
        }
        Ok(matches)
    }

    fn add_line(&mut self, description: &Description, line: &str) {
        if let Some(groups) = description
            .objective
            .as_ref()
            .and_then(|it| it.0.captures(line))
        {
            let number = groups
                .name("value")
                .or_else(|| groups.iter().skip(1).flatten().next());
            self.objective = number.map(|it| it.as_str().into());
        }
        let patterns = [
            (LpStatus::Optimal, &description.sat),
            (LpStatus::Infeasible, &description.unsat),
            (LpStatus::Unbounded, &description.unbounded),
            (
                LpStatus::InfeasibleOrUnbounded,
                &description.infeasible_or_unbounded,
            ),
        ];
        let spans =
            patterns.map(|(status, pattern)| Some((status, span(pattern.as_ref()?, line)?)));
        let is_either = spans.last().is_some_and(Option::is_some);
        for (status, own) in spans.iter().flatten() {
            let covers = |other: &Range<usize>| {
                other != own && other.start <= own.start && own.end <= other.end
            };
            // One status's words may be a part of another's.
            let is_part = match status {
                LpStatus::Optimal => spans.iter().flatten().any(|it| covers(&it.1)),
                LpStatus::Infeasible | LpStatus::Unbounded => is_either,
                LpStatus::InfeasibleOrUnbounded => false,
            };
            if !is_part {
                self.add(*status, line);
            }
        }
    }

    fn add(&mut self, status: LpStatus, line: &str) {
        self.statuses.retain(|(old, _)| *old != status);
        self.statuses.push((status, one_line(line)));
    }

    /// Adds the verdict of a transcript, and tells whether there is more to judge.
    fn add_transcript(&mut self, result: &RunResult, finished: &Finished) -> bool {
        let lines = &finished.stdout.kept_lines;
        let optimum = lines
            .iter()
            .filter(|it| it.starts_with("sat") && result.optimum.is_some());
        let optimum = optimum
            .filter_map(|it| it.rsplit_once(" optimum ")?.1.split_whitespace().next())
            .next();
        match result.verdict {
            Some(Verdict::Unsat) => self.add(LpStatus::Infeasible, "unsat"),
            // An unbounded LP is feasible, so `sat` agrees with that.
            Some(Verdict::Sat) if self.statuses.iter().any(|it| it.0 == LpStatus::Unbounded) => {}
            Some(Verdict::Sat) if optimum.is_some_and(|it| it.ends_with("inf")) => {
                self.add(LpStatus::Unbounded, "sat")
            }
            Some(Verdict::Sat) => {
                self.add(LpStatus::Optimal, "sat");
                self.objective = self.objective.take().or(optimum.map(String::from));
            }
            None => {
                let has_matched = !self.statuses.is_empty() || self.surrender.is_some();
                let has_error = lines.iter().any(|line| transcript::is_error(line));
                return has_matched && !has_error && result.status == Status::Crash;
            }
        }
        true
    }

    /// The one status that all lines agree on, or else the doubt.
    fn status(&self) -> Result<LpStatus, String> {
        use LpStatus::{Infeasible, InfeasibleOrUnbounded, Unbounded};
        match Vec::from_iter(self.statuses.iter().map(|it| it.0))[..] {
            [status]
            | [InfeasibleOrUnbounded, status @ (Infeasible | Unbounded)]
            | [Infeasible | Unbounded, status @ InfeasibleOrUnbounded] => Ok(status),
            _ => {
                let mut lines =
                    Vec::from_iter(self.statuses.iter().map(|it| format!("`{}`", it.1)));
                lines.dedup();
                Err(format!(
                    "the patterns of different statuses match {}",
                    lines.join(" and ")
                ))
            }
        }
    }
}

/// Where a pattern matches, other than straight after a negation.
fn span(pattern: &Pattern, line: &str) -> Option<Range<usize>> {
    let is_negated = |span: &Range<usize>| {
        let before = line[..span.start].to_lowercase();
        let mut rests = NEGATIONS.iter().filter_map(|it| before.strip_suffix(it));
        line[span.start..].starts_with(char::is_alphabetic)
            && rests.any(|rest| !rest.ends_with(char::is_alphabetic))
    };
    pattern
        .0
        .find_iter(line)
        .map(|it| it.range())
        .find(|it| !is_negated(it))
}
