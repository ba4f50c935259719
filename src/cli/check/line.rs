//! What `check` says of one instance.

use std::time::Instant;

use modecheck_formats::smtlib::show_model;
use modecheck_harness::record::result::RunResult;
use modecheck_harness::record::row::Status;
use modecheck_harness::tool::Tool;
use modecheck_model::OptimalValue;
use modecheck_model::script::Value;
use serde_json::json;

use super::Args;
use crate::Verdict;
use crate::cli::witness::show_value;
use crate::cli::{Exit, Failure, note, print};

pub(super) struct Line<'a> {
    pub instance: String,
    pub expect: Option<Verdict>,
    pub wants_optimum: bool,
    /// A linear program's infinite optimum is printed as it is, since no schedule approaches it.
    pub is_program: bool,
    pub result: &'a RunResult,
    /// The values that satisfy a script, if they were asked for.
    pub model: Option<&'a [(String, Value)]>,
}

pub(in crate::cli) fn show_optimum(optimum: &OptimalValue, is_program: bool) -> String {
    match optimum.value() {
        None if is_program => optimum.number(),
        _ => show_value(optimum),
    }
}

impl<'a> Line<'a> {
    /// The line of an instance that claims no verdict and asks for no optimum.
    pub fn new(instance: String, result: &'a RunResult) -> Self {
        Self {
            instance,
            expect: None,
            wants_optimum: false,
            is_program: false,
            result,
            model: None,
        }
    }

    pub fn print(&self, args: &Args, tool: &Tool, started: Instant) -> Result<(), Failure> {
        if self.result.verdict.is_some() && !self.result.reason.is_empty() {
            note(format_args!(
                "note: {}: {}",
                self.instance, self.result.reason
            ));
        }
        print(match args.json {
            true => self.json(tool, started.elapsed().as_secs_f64()),
            false => self.text() + &self.model.map(show_model).unwrap_or_default(),
        })
    }

    pub fn status(&self, is_internal_error: bool) -> Exit {
        let (name, reason) = (&self.instance, &self.result.reason);
        match (self.result.verdict, self.expect) {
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
        let (result, is_asked) = (self.result, self.wants_optimum);
        let why = result.no_optimum.as_deref();
        (is_asked && result.verdict == Some(Verdict::Sat) && result.optimum.is_none())
            .then(|| why.unwrap_or("the back end gave none"))
    }

    fn text(&self) -> String {
        let (name, result, reason) = (&self.instance, self.result, &self.result.reason);
        match (result.verdict, result.status) {
            (Some(verdict), _) => match (&result.optimum, self.lack_of_optimum()) {
                (Some(optimum), _) => format!(
                    "{verdict} {name} optimum {}\n",
                    show_optimum(optimum, self.is_program)
                ),
                (None, Some(why)) => match &result.between {
                    Some(between) => format!("{verdict} {name} optimum {between}\n"),
                    None => format!("{verdict} {name} no optimum: {why}\n"),
                },
                (None, None) => format!("{verdict} {name}\n"),
            },
            (None, Status::Unknown | Status::Timeout) => format!("unknown {name} {reason}\n"),
            (None, status) => format!("unknown {name} {status}: {reason}\n"),
        }
    }

    fn json(&self, tool: &Tool, wall_s: f64) -> String {
        let result = self.result;
        let mut object = json!({
            "instance": self.instance,
            "backend": tool.name,
            "verdict": result.verdict.map_or("unknown".into(), |verdict| verdict.to_string()),
            "expected": self.expect,
            "reason": match result.verdict {
                None => Some(result.reason.as_str()),
                Some(_) => self.lack_of_optimum(),
            },
            "optimum": result.optimum.as_ref().map(OptimalValue::number),
            "optimum_float": result.optimum.as_ref().map(OptimalValue::to_f64),
            "attained": result.optimum.as_ref().map(OptimalValue::is_attained),
            "wall_s": wall_s,
            "lp_calls": result.lp_calls,
            "pivots": result.pivots,
            "nodes": result.nodes,
        });
        if let Some(between) = &result.between {
            object["between"] = json!(between.ends());
        }
        if let Some(model) = self.model {
            let values = model
                .iter()
                .map(|(name, value)| (name.clone(), json!(value)));
            object["model"] = serde_json::Map::from_iter(values).into();
        }
        format!("{object}\n")
    }
}
