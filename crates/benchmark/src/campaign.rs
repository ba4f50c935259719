//! Running the campaigns that the table's figures come from.

use std::cell::RefCell;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use serde_json::{Value, json};

use crate::runs::{self, Instance};
use crate::{Args, Result, public};

/// The back end that the targets are about.
pub const OURS: &str = "certified";

/// The time limit where no peer runs.
pub const LIMIT_S: f64 = 60.0;

pub struct Bench<'a> {
    pub args: &'a Args,
    /// The folders of the campaigns that have run. Several rows may use one campaign, and `--fresh`
    /// must discard it only the first time.
    started: RefCell<Vec<PathBuf>>,
}

pub struct Campaign<'a> {
    /// The name of its folder.
    pub name: &'a str,
    pub backends: &'a [&'a str],
    pub timeout: f64,
    pub repeat: u32,
    /// The lines of the suite file that name its instances.
    pub instances: String,
}

impl<'a> Campaign<'a> {
    /// One run of our own back end on each instance.
    pub fn alone(name: &'a str, instances: String) -> Self {
        Self {
            name,
            backends: &[OURS],
            timeout: LIMIT_S,
            repeat: 1,
            instances,
        }
    }
}

/// The lines of a suite file that name generated instances, with seeds from 1.
pub fn generated(family: &str, params: &str, seeds: u32) -> String {
    let seeds = format!("{{ from = 1, to = {seeds} }}");
    format!("[[generate]]\nfamily = '{family}'\nparams = {{ {params} }}\nseeds = {seeds}\n")
}

impl<'a> Bench<'a> {
    pub fn new(args: &'a Args) -> Self {
        let started = RefCell::default();
        Self { args, started }
    }

    /// The real files with a known answer whose paths start with `prefix`.
    pub fn files(&self, prefix: &str) -> Result<Vec<PathBuf>> {
        let data = self.args.data.as_ref();
        let data = data.ok_or("name the folder that scripts/fetch-public has filled")?;
        let data = std::path::absolute(data)?;
        let listed = public::answered(&self.args.public_list)?.into_iter();
        let wanted = listed.filter(|file| file.file.starts_with(prefix));
        let paths = Vec::from_iter(wanted.map(|file| data.join(file.file)));
        match paths.iter().find(|path| !path.is_file()) {
            Some(path) => Err(in_file(path, "it is missing: run scripts/fetch-public").into()),
            None => Ok(paths),
        }
    }

    /// The line of a suite file that names the files that `files` finds.
    pub fn real(&self, prefix: &str) -> Result<String> {
        // A JSON list of strings is TOML too.
        let paths = serde_json::to_string(&self.files(prefix)?)?;
        Ok(format!("paths = {paths}\n"))
    }

    /// Runs our own back end and the SMT solvers, one after the other on each instance.
    pub fn race(&self, name: &str, instances: String) -> Result<Vec<Instance>> {
        let peers = self.args.peers.iter().map(String::as_str);
        self.run(&Campaign {
            backends: &Vec::from_iter([OURS].into_iter().chain(peers)),
            timeout: self.args.peer_timeout,
            ..Campaign::alone(name, instances)
        })
    }

    /// Runs our own back end once on each instance.
    pub fn run_alone(&self, name: &str, instances: String) -> Result<Vec<Instance>> {
        self.run(&Campaign::alone(name, instances))
    }

    pub fn run(&self, campaign: &Campaign) -> Result<Vec<Instance>> {
        let status = self.command(campaign, false)?.status()?;
        self.rows(campaign, status)
    }

    /// The command that runs or resumes a campaign.
    pub fn command(&self, campaign: &Campaign, fresh: bool) -> Result<Command> {
        let folder = self.folder(campaign);
        fs::create_dir_all(&folder).map_err(|error| in_file(&folder, error))?;
        let suite = folder.join("suite.toml");
        let text = format!(
            "suite = 1\nbackends = {}\ntimeout = {:?}\nrepeat = {}\n{}",
            json!(campaign.backends),
            campaign.timeout,
            campaign.repeat,
            campaign.instances
        );
        fs::write(&suite, text).map_err(|error| in_file(&suite, error))?;
        let mut command = self.modecheck("run");
        command.arg(suite).arg("--out").arg(&folder);
        let is_first = !self.started.borrow().contains(&folder);
        if fresh || is_first && self.args.fresh {
            command.arg("--fresh");
        }
        self.started.borrow_mut().push(folder);
        Ok(command)
    }

    /// The rows of a campaign that has ended with this status.
    pub fn rows(&self, campaign: &Campaign, status: ExitStatus) -> Result<Vec<Instance>> {
        let folder = self.folder(campaign);
        if !status.success() {
            return Err(in_file(&folder, format!("the campaign ended with {status}")).into());
        }
        let files = public::answered(&self.args.public_list)?;
        runs::read(
            File::open(folder.join("runs.csv"))?,
            self.args.clock,
            &files,
        )
    }

    pub fn folder(&self, campaign: &Campaign) -> PathBuf {
        self.args.out.join(campaign.name)
    }

    pub fn modecheck(&self, subcommand: &str) -> Command {
        let mut command = Command::new(&self.args.modecheck);
        command.arg(subcommand).stdout(Stdio::null());
        command
    }

    /// The commit, the clock and the hardware, if a campaign has run.
    pub fn setting(&self) -> Option<String> {
        let meta = fs::read(self.started.borrow().last()?.join("meta.json")).ok()?;
        let meta: Value = serde_json::from_slice(&meta).ok()?;
        let hardware = &meta["hardware"];
        Some(format!(
            "Commit {}, on {} with {} cores and {} MB. Clock: {}. Races end after {} s.",
            meta["commit"].as_str()?,
            hardware["cpu"].as_str()?,
            hardware["cores"],
            hardware["memory_mb"],
            format!("{:?}", self.args.clock).to_lowercase(),
            self.args.peer_timeout,
        ))
    }
}

pub fn in_file(path: &Path, why: impl std::fmt::Display) -> String {
    format!("{}: {why}", path.display())
}
