//! The files that `check` writes.

use std::io::Write;
use std::path::PathBuf;

use modecheck_formats::show_joint_schedule;
use modecheck_harness::tool::Tool;
use modecheck_model::certificate::{CertificateFile, Entry};
use modecheck_output::{Inputs, OutputFile};

use super::{Args, NEEDS_PROOFS};
use crate::cli::input::or_stdin;
use crate::cli::{Exit, Failure, note};
use crate::{JointSchedule, Model};

/// The files to write, checked before any work.
pub(super) struct Outputs {
    pub certificate: Option<OutputFile>,
    pub schedule: Option<OutputFile>,
    trajectory: Option<OutputFile>,
}

/// Refuses a flag that needs the proof of one model, if there will be none.
fn admit(flag: &str, args: &Args, tool: &Tool) -> Result<(), Failure> {
    let objection = match args.files.len() {
        _ if !tool.certifies() => NEEDS_PROOFS,
        2.. => "is for one model at a time",
        _ => return Ok(()),
    };
    Err(Failure::input(format!("{flag} {objection}")))
}

impl Outputs {
    pub fn claim(args: &Args, tool: &Tool) -> Result<Self, Failure> {
        let inputs = Inputs::from_iter(args.files.iter().map(|file| or_stdin(file)));
        let claim = |flag: &str, out: &PathBuf| {
            admit(flag, args, tool)?;
            OutputFile::claim(out, &inputs).map_err(|why| Failure::input(format!("{flag} {why}")))
        };
        let flags = ["--certificate", "--schedule", "--trajectory"];
        let paths = [&args.certificate, &args.schedule, &args.run.trajectory];
        let mut files = [None, None, None::<OutputFile>];
        for (index, flag) in flags.into_iter().enumerate() {
            let Some(path) = paths[index] else { continue };
            let file = claim(flag, path)?;
            let collides = |it: &Option<OutputFile>| it.iter().any(|it| it.collides_with(&file));
            if let Some(other) = files.iter().position(collides) {
                let why = format!("{} and {flag} need a file each", flags[other]);
                return Err(Failure::input(why));
            }
            files[index] = Some(file);
        }
        if args.dwell.is_some() {
            admit("--dwell", args, tool)?;
        }
        let [certificate, schedule, trajectory] = files;
        Ok(Self {
            certificate,
            schedule,
            trajectory,
        })
    }

    /// Writes the schedule and its trajectory, if they were asked for.
    pub fn write_witness(
        &self,
        args: &Args,
        model: &Model,
        schedule: &JointSchedule,
    ) -> Result<Exit, Failure> {
        if let Some(out) = &self.schedule {
            out.write(|out| out.write_all(show_joint_schedule(model, schedule).as_bytes()))?;
        }
        let write = |out| args.run.write(out, model, schedule);
        Ok(self.trajectory.as_ref().map_or(Exit::Success, write))
    }

    /// Says why there is no schedule, and which files are therefore not written.
    pub fn note_no_witness(&self, why: &str) {
        let files = self.schedule.iter().chain(&self.trajectory);
        let names = Vec::from_iter(files.map(|it| it.name().display()));
        note(format_args!(
            "note: {why}{}",
            match &names[..] {
                [] => String::new(),
                [name] => format!(", so {name} is not written"),
                [one, other, ..] => format!(", so {one} and {other} are not written"),
            }
        ));
    }

    /// Fills an empty file with the entries and writes it, if it was asked for.
    pub fn write_certificates(
        &self,
        empty: impl FnOnce() -> CertificateFile,
        entries: Vec<Entry>,
    ) -> Result<(), Failure> {
        let Some(out) = &self.certificate else {
            return Ok(());
        };
        if entries.iter().all(|entry| entry.verdict.is_none()) && out.name().is_file() {
            let name = out.name().display();
            note(format_args!(
                "note: there is no verdict, so {name} is left as it is"
            ));
            return Ok(());
        }
        let mut file = empty();
        file.checks = entries;
        Ok(out.write(|out| file.write(out))?)
    }
}
