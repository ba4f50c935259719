//! What a hunt draws from: the arms that its tools can take, and the user's own files.

use std::fs;

use super::HuntOptions;
use super::arms::{ARMS, Arm, Draw};
use super::mix::Mix;
use crate::console::note;
use crate::problem::{self, Benchmark, Form, Instance, Origin, Problem, ProblemKind};
use crate::tool::{Tool, ToolKind};
use crate::{HarnessError, Result};

/// A suite is made to be timed, and its larger files would only use up a hunt's time and memory.
const LARGEST_SUITE_FILE: u64 = 256 << 10;

pub(super) struct Supply {
    /// The problems of `--seeds`, with the names of their instances.
    seeds: Vec<(String, Box<dyn Problem>)>,
}

/// Whether a tool takes every problem of this kind.
pub(super) fn takes(tool: &Tool, kind: ProblemKind) -> bool {
    let ToolKind::Outside(command) = &tool.kind else {
        return kind != ProblemKind::Script || tool.certifies();
    };
    let is_script = kind == ProblemKind::Script;
    (command.forms().next().is_some() || !is_script)
        && command.forms().all(|form| match form {
            Form::Smt2 => true,
            Form::Mms => !is_script,
            Form::Mps | Form::FreeMps | Form::Lp => kind == ProblemKind::Linear,
            Form::File => match tool.reads() {
                Some(endings) => endings.iter().any(|it| it == kind.ending()),
                None if is_script || tool.gives_models() => is_script && tool.gives_models(),
                // Tools with descriptions are mostly LP solvers, and the others read our models.
                None => tool.is_described() == (kind == ProblemKind::Linear),
            },
        })
}

/// Whether a tool takes the mutations of a user's file. Who names scripts means them for `{file}`.
pub(super) fn takes_seeds(tool: &Tool, kind: ProblemKind) -> bool {
    let takes_any_file = matches!(&tool.kind, ToolKind::Outside(it) if it.forms().eq([Form::File]));
    takes(tool, kind) || kind == ProblemKind::Script && takes_any_file && tool.reads().is_none()
}

/// Whether problems of this kind are what some tool under test is made for.
fn is_called_for(tools: &[Tool], kind: ProblemKind) -> bool {
    let mut tested = tools.iter().filter(|tool| !tool.is_referee()).peekable();
    match kind {
        ProblemKind::Temporal => tested.peek().is_none() || tested.any(|tool| takes(tool, kind)),
        ProblemKind::Linear => tested.any(|tool| {
            takes(tool, kind) && (tool.backend().is_some() || !takes(tool, ProblemKind::Temporal))
        }),
        ProblemKind::Script => {
            tools.iter().all(Tool::certifies)
                || (tools.iter()).any(|tool| tool.backend().is_none() && takes(tool, kind))
        }
    }
}

fn is_small(benchmark: &Benchmark) -> bool {
    match &benchmark.source.origin {
        Origin::File(path) => fs::metadata(path).is_ok_and(|it| it.len() <= LARGEST_SUITE_FILE),
        _ => true,
    }
}

impl Supply {
    /// Reads the user's files, and gives the mix of those and of the families.
    pub fn new(options: &HuntOptions, tools: &[Tool]) -> Result<(Self, Mix)> {
        let mut seeds = Vec::new();
        let of_suite = options
            .suite_files
            .iter()
            .flatten()
            .filter(|it| is_small(it));
        for (index, benchmark) in options.seeds.iter().chain(of_suite).enumerate() {
            let loaded = match problem::load(&benchmark.source) {
                Ok(loaded) => loaded,
                // The suite's campaign reports such a file, and it need not stop the hunt too.
                Err(error) if index >= options.seeds.len() => {
                    note(format_args!("note: not mutated: {}", error.reason()));
                    continue;
                }
                Err(error) => {
                    return Err(HarnessError::Seed(benchmark.name.clone(), error.reason()));
                }
            };
            for problem in loaded.problems {
                let profile = problem.profile();
                let mut tested = tools.iter().filter(|tool| !tool.is_referee()).peekable();
                if tested.peek().is_none()
                    || tested.any(|tool| takes_seeds(tool, profile.kind))
                    || is_called_for(tools, profile.kind) && profile.kind == ProblemKind::Script
                {
                    seeds.push((format!("{}:{}", benchmark.name, profile.name), problem));
                }
            }
        }
        // A suite may have only tools that no family suits, such as those for nets.
        let suits_none = !ARMS.iter().any(|arm| is_called_for(tools, arm.kind()));
        let is_wanted = |arm: &Arm| match options.families.is_empty() {
            true if options.suite_files.is_some() => suits_none || is_called_for(tools, arm.kind()),
            true => options.seeds.is_empty() && is_called_for(tools, arm.kind()),
            false => options.families.iter().any(|family| family == arm.family),
        };
        if seeds.is_empty() && !ARMS.iter().any(is_wanted) {
            return Err(HarnessError::NothingToDraw);
        }
        let mix = Mix::new(is_wanted, !seeds.is_empty());
        Ok((Self { seeds }, mix))
    }

    /// The mutation that a draw stands for, if it stands for one.
    pub fn mutation(&self, draw: &Draw) -> Option<(Benchmark, Box<dyn Problem>)> {
        let count = self.seeds.len() as u64;
        let seed_at = |number: u64| &self.seeds[(number % count) as usize];
        let ((name, seed), rest) = (seed_at(draw.seed), draw.seed / count);
        let problem = seed.mutate(&*seed_at(rest).1, rest)?;
        let benchmark = Benchmark {
            name: format!("seeds/{name}/{}", draw.seed),
            family: "seeds".into(),
            params: String::new(),
            seed: Some(draw.seed),
            source: Instance::of_problem(&*problem, None).source,
        };
        Some((benchmark, problem))
    }
}
