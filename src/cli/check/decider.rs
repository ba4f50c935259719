//! Getting an answer for `check` on time, whatever the back end does.

use std::path::Path;

use modecheck_budget::Budget;
use modecheck_harness::problem::{Form, Instance, Problem};
use modecheck_harness::record::result::RunResult;
use modecheck_harness::record::row::Status;
use modecheck_harness::run::Runner;
use modecheck_harness::tool::{Tool, ToolKind};
use modecheck_process::Limits;

use super::Args;
use crate::cli::input::{Input, source};
use crate::cli::{Failure, watchdog};
use crate::{Answer, Between, Certificate, DecideError, JointSchedule, Options};

pub(super) enum Decider<'a> {
    /// Our own exact code runs in this process.
    Here(Options),
    /// Other people's solvers may hang or abort, so they get a process each.
    Apart(&'a Tool, Box<Runner>),
}

#[derive(Default)]
pub(super) struct Decision {
    pub result: RunResult,
    pub certificate: Option<Certificate>,
    pub schedule: Option<JointSchedule>,
    pub between: Option<Between>,
    pub is_internal_error: bool,
}

impl<'a> Decider<'a> {
    pub fn new(tool: &'a Tool, args: &Args) -> Result<Self, Failure> {
        Ok(match tool.backend() {
            Some(backend) if !backend.is_floating() => {
                let mut options = Options::default();
                options.backend = backend;
                options.depth = args.depth;
                options.certificate = args.certificate.is_some();
                options.schedule = args.witness_flag().is_some();
                options.dwell = args.dwell.clone();
                options.horizon = args.run.until.clone().unwrap_or_default();
                options.epsilon = args.epsilon.clone();
                Self::Here(options)
            }
            _ => {
                let limits = Limits {
                    timeout_s: args.timeout.unwrap_or(UNLIMITED_S),
                    memory_mb: u64::MAX,
                };
                Self::Apart(tool, Runner::start(limits, args.depth)?.into())
            }
        })
    }

    /// For a problem whose own `solve` gives a proof, which only this process can keep.
    pub fn prove<P: Send + 'static>(
        &mut self,
        budget: &Budget,
        solve: impl FnOnce(&Options) -> (RunResult, Option<P>) + Send + 'static,
        instance: impl FnOnce() -> Instance,
    ) -> Result<(RunResult, Option<P>), Failure> {
        match self {
            Self::Here(options) => {
                let mut options = options.clone();
                options.timeout = budget.left();
                Ok(watchdog::run(budget, move || solve(&options))
                    .unwrap_or((RunResult::timeout(), None)))
            }
            Self::Apart(tool, runner) => {
                runner.budget = budget.clone();
                Ok((runner.measure(tool, &instance())?, None))
            }
        }
    }

    /// Whether a result of [`Self::prove`] is a failure of our own code.
    pub fn is_at_fault(&self, result: &RunResult) -> bool {
        result.status == Status::Crash && matches!(self, Self::Here(_))
    }

    pub fn decide(
        &mut self,
        input: &Input,
        check: usize,
        args: &Args,
        budget: &Budget,
    ) -> Result<Decision, Failure> {
        match self {
            Self::Here(options) => {
                let mut options = options.clone();
                options.timeout = budget.left();
                let answer = watchdog::answer(budget, &input.model, check, |_| options);
                Ok(answer.map_or_else(|| RunResult::timeout().into(), Decision::from))
            }
            Self::Apart(tool, runner) => {
                let index = input
                    .checks
                    .iter()
                    .position(|&it| it == check)
                    .unwrap_or_default();
                let instance = instance(&input.problem(check), &input.path, index, args, tool);
                runner.budget = budget.clone();
                Ok(runner.measure(tool, &instance)?.into())
            }
        }
    }
}

/// The instance for another process. That gets the problem as text, since the file may be a pipe,
/// unless the tool wants the user's own file.
pub(super) fn instance(
    problem: &dyn Problem,
    path: &Path,
    index: usize,
    args: &Args,
    tool: &Tool,
) -> Instance {
    let wants_file = matches!(&tool.kind, ToolKind::Outside(it) if it.uses_target() || it.forms().any(|form| form == Form::File));
    if !(wants_file && path.is_file()) {
        return Instance::of_problem(problem, None);
    }
    let profile = problem.profile();
    Instance {
        source: source(path, &args.reading),
        index,
        has_siblings: profile.has_siblings,
        kind: profile.kind,
    }
}

/// More than a `Duration` holds, which is how a built-in back end knows that there is no timeout.
const UNLIMITED_S: f64 = 1e30;

impl From<RunResult> for Decision {
    fn from(result: RunResult) -> Self {
        Self {
            result,
            ..Self::default()
        }
    }
}

impl From<Result<Answer, DecideError>> for Decision {
    fn from(answer: Result<Answer, DecideError>) -> Self {
        let result = RunResult::of_answer(&answer);
        let (certificate, schedule, between) = answer
            .map(|a| (a.certificate, a.joint_schedule, a.between))
            .unwrap_or_default();
        Self {
            is_internal_error: result.status == Status::Crash,
            result,
            certificate,
            schedule,
            between,
        }
    }
}
