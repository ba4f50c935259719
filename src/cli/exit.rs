//! Exit statuses, and the failures that lead to them.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use modecheck_harness::HarnessError;
use modecheck_output::OutputError;

use super::note;

/// How a command ends. Where several apply, the greatest is returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Success,
    Unknown,
    /// Something that was checked does not hold.
    Refuted,
    BadInput,
    Internal,
}

impl Exit {
    /// Skips the exit handlers of the allocator and of HiGHS, which only free memory.
    pub fn end_process(self) -> ! {
        let _ = std::io::stdout().flush();
        signal_hook::low_level::exit(match self {
            Self::Success => 0,
            Self::Refuted => 1,
            Self::BadInput => 2,
            Self::Unknown => 3,
            Self::Internal => 4,
        })
    }
}

/// An error on its way to the user.
#[derive(Debug)]
pub(super) struct Failure {
    exit: Exit,
    message: String,
}

impl Failure {
    /// Bad input or usage.
    pub fn input(why: impl Display) -> Self {
        Self {
            exit: Exit::BadInput,
            message: why.to_string(),
        }
    }

    /// A file that cannot be used.
    pub fn in_file(path: &Path, why: impl Display) -> Self {
        Self::input(format!("{}: {why}", path.display()))
    }

    /// A `--timeout` that has passed, where there is no line on which to say `unknown`.
    pub fn timeout(path: &Path, doing: &str) -> Self {
        Self {
            exit: Exit::Unknown,
            message: format!(
                "{}: timeout while {doing}; --timeout gives more",
                path.display()
            ),
        }
    }

    /// A fault of our own.
    pub fn internal(why: impl Display) -> Self {
        Self {
            exit: Exit::Internal,
            message: why.to_string(),
        }
    }

    /// A panic, whose message has been printed.
    pub fn panic() -> Self {
        Self::internal("internal error: please report it, with the input and `modecheck --version`")
    }

    /// Prints the message, and gives the status.
    pub fn report(self) -> Exit {
        note(format_args!("error: {}", self.message));
        self.exit
    }
}

impl From<HarnessError> for Failure {
    fn from(error: HarnessError) -> Self {
        match error {
            HarnessError::Process(error) if !error.is_environment() => Self::internal(error),
            _ => Self::input(error),
        }
    }
}

impl From<OutputError> for Failure {
    fn from(error: OutputError) -> Self {
        Self::input(error)
    }
}
