//! What `check` says of one instance.

use std::time::Instant;

use serde_json::json;

use super::Args;
use crate::campaign::row::Status;
use crate::cli::{Exit, Failure, note, print};
use crate::harness::{Attempt, Contender};
use crate::{Check, Optimum, Verdict};

pub(super) struct Line<'a> {
    pub instance: String,
    pub check: &'a Check,
    pub attempt: &'a Attempt,
}

impl Line<'_> {
    pub fn print(
        &self,
        args: &Args,
        contender: &Contender,
        started: Instant,
    ) -> Result<(), Failure> {
        print(match args.json {
            true => self.json(contender, started.elapsed().as_secs_f64()),
            false => self.text(),
        })
    }

    pub fn status(&self, is_internal_error: bool) -> Exit {
        let (name, reason) = (&self.instance, &self.attempt.reason);
        match (self.attempt.verdict, self.check.expect) {
            _ if is_internal_error => Failure::internal(format!("{name}: {reason}")).report(),
            (None, _) => Exit::Unknown,
            (Some(verdict), Some(expected)) if verdict != expected => {
                note(format_args!(
                    "error: {name}: expected {expected}, but the verdict is {verdict}"
                ));
                Exit::Refuted
            }
            _ => Exit::Success,
        }
    }

    /// Why a `sat` has no optimum, if its check asks for one.
    fn lack_of_optimum(&self) -> Option<&str> {
        let (attempt, is_asked) = (self.attempt, self.check.objective.is_some());
        let why = attempt.no_optimum.as_deref();
        (is_asked && attempt.verdict == Some(Verdict::Sat) && attempt.optimum.is_none())
            .then(|| why.unwrap_or("the back end gave none"))
    }

    fn text(&self) -> String {
        let (name, attempt, reason) = (&self.instance, self.attempt, &self.attempt.reason);
        match (attempt.verdict, attempt.status) {
            (Some(verdict), _) => match (&attempt.optimum, self.lack_of_optimum()) {
                (Some(optimum), _) => format!("{verdict} {name} optimum {optimum}\n"),
                (None, Some(why)) => format!("{verdict} {name} no optimum: {why}\n"),
                (None, None) => format!("{verdict} {name}\n"),
            },
            (None, Status::Unknown | Status::Timeout) => format!("unknown {name} {reason}\n"),
            (None, status) => format!("unknown {name} {status}: {reason}\n"),
        }
    }

    fn json(&self, contender: &Contender, wall_s: f64) -> String {
        let attempt = self.attempt;
        let object = json!({
            "instance": self.instance,
            "backend": contender.name,
            "verdict": attempt.verdict.map_or("unknown".into(), |verdict| verdict.to_string()),
            "expected": self.check.expect,
            "reason": match attempt.verdict {
                None => Some(attempt.reason.as_str()),
                Some(_) => self.lack_of_optimum(),
            },
            "optimum": attempt.optimum.as_ref().map(Optimum::infimum),
            "attained": attempt.optimum.as_ref().map(Optimum::is_attained),
            "wall_s": wall_s,
            "lp_calls": attempt.lp_calls,
            "pivots": attempt.pivots,
            "nodes": attempt.nodes,
        });
        format!("{object}\n")
    }
}
