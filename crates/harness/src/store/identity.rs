//! Describing a campaign, and telling whether it is the one that a folder holds.

use std::fs;
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use modecheck_output::digest;
use modecheck_process::{self as process, Limits, ProcessError, workload};

use crate::error::{At, Result};
use crate::record::meta::{self, BackendInfo, Hardware, Meta};
use crate::settings::{Build, Settings};
use crate::tool::{Tool, ToolKind};

impl Meta {
    /// Describes a campaign that starts now, on this machine.
    pub fn describe(settings: &Settings) -> Result<Self> {
        let program = process::own_program().map_err(ProcessError::Spawn)?;
        let program = Path::new(&program);
        let words = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
        let now = SystemTime::now().duration_since(UNIX_EPOCH);
        Ok(Self {
            format: meta::FORMAT,
            command: shell_words::join(words),
            started: now.unwrap_or_default().as_secs(),
            version: settings.build.version.into(),
            commit: settings.build.commit.into(),
            binary: digest::of_files(&[program]).at(program)?,
            limits: settings.limits,
            depth: settings.depth,
            repeat: settings.repeat,
            warmup: settings.warmup,
            jobs: settings.jobs,
            workload: format!("{}, {}", workload::VERSION, settings.build.compiler),
            shards: settings.shard.map(|shard| shard.count),
            hardware: Hardware::detect(),
            ..Self::of_tools(&settings.tools, settings.build)?
        })
    }

    /// Describes just these tools.
    pub fn of_tools(tools: &[Tool], build: &Build) -> Result<Self> {
        let backends = tools.iter().map(|tool| describe_backend(tool, build));
        Ok(Self {
            backends: backends.collect::<Result<_>>()?,
            ..Self::default()
        })
    }

    /// Whether the rows of an earlier campaign count for this one, and if not, why.
    /// Back ends and repetitions may be added.
    pub(super) fn continues(&self, earlier: &Self) -> Result<(), String> {
        let Limits {
            timeout_s,
            memory_mb,
        } = earlier.limits;
        let changed =
            |old: &BackendInfo| change(old, self.backends.iter().find(|new| new.name == old.name));
        Err(if earlier.binary != self.binary {
            let (version, commit) = (&earlier.version, &earlier.commit);
            format!("another binary ran it (modecheck {version}, commit {commit})")
        } else if earlier.limits != self.limits {
            format!("its limits are --timeout {timeout_s} --memory {memory_mb}")
        } else if earlier.depth != self.depth {
            "its --depth is different".into()
        } else if let Some(why) = earlier.backends.iter().find_map(changed) {
            why
        } else if earlier.repeat > self.repeat {
            format!("it has --repeat {}", earlier.repeat)
        } else if earlier.warmup != self.warmup {
            format!("it has --warmup {}", earlier.warmup)
        } else if earlier.shards != self.shards {
            let split = earlier
                .shards
                .map(|n| format!("it is split into {n} shards"));
            split.unwrap_or("it is not split into shards".into())
        } else {
            return Ok(());
        })
    }
}

fn describe_backend(tool: &Tool, build: &Build) -> Result<BackendInfo> {
    let mut info = BackendInfo {
        name: tool.name.clone(),
        ..BackendInfo::default()
    };
    match &tool.kind {
        ToolKind::BuiltIn(backend) => info.version = (build.version_of)(*backend),
        ToolKind::Outside(program) => {
            info.command = Some(program.command.clone());
            let files = program.files();
            let files = Vec::from_iter(files.iter().map(AsRef::as_ref));
            info.binary = Some(digest::of_files(&files).at(&program.path)?);
            info.version = program.version()??.unwrap_or_default();
            info.label = tool.label().map(String::from);
            info.tolerance = tool.contract().map(|contract| contract.tolerance);
            info.description = program.keys();
        }
    }
    Ok(info)
}

/// How a back end differs from what it was, if it does.
fn change(old: &BackendInfo, new: Option<&BackendInfo>) -> Option<String> {
    let name = &old.name;
    let Some(new) = new else {
        return Some(format!("its back end `{name}` is not in this one"));
    };
    let mut keys = old.description.keys().chain(new.description.keys());
    let key = keys.find(|&key| old.description.get(key) != new.description.get(key));
    let what = if old.version != new.version {
        format!(
            "its version was `{}`, and is `{}`",
            old.version, new.version
        )
    } else if old.command != new.command {
        format!(
            "its command was `{}`",
            old.command.as_deref().unwrap_or_default()
        )
    } else if let Some(key) = key {
        format!("`{key}` in its description is different")
    } else if old != new {
        "its program is different".into()
    } else {
        return None;
    };
    Some(format!("its back end `{name}` has changed: {what}"))
}

impl Hardware {
    /// This machine. What cannot be found out is left empty.
    fn detect() -> Self {
        let system = nix::sys::utsname::uname().ok();
        let host = system.map(|system| system.nodename().to_string_lossy().into_owned());
        let os = system.map(|system| {
            let parts = [system.sysname(), system.release(), system.machine()];
            parts.map(|part| part.to_string_lossy()).join(" ")
        });
        let memory_kb = field_of("/proc/meminfo", "MemTotal")
            .and_then(|amount| amount.strip_suffix(" kB")?.parse::<u64>().ok());
        Self {
            host: host.unwrap_or_default(),
            cpu: field_of("/proc/cpuinfo", "model name").unwrap_or_default(),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            memory_mb: memory_kb.unwrap_or_default() / 1024,
            os: os.unwrap_or_default(),
        }
    }
}

fn field_of(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    let (_, value) = fields.find(|(key, _)| key.trim() == name)?;
    Some(value.trim().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_of_a_back_end_is_named() {
        let old = BackendInfo {
            version: "1".into(),
            ..BackendInfo::default()
        };
        let after = |edit: fn(&mut BackendInfo)| {
            let mut new = old.clone();
            edit(&mut new);
            change(&old, Some(&new)).unwrap_or_default()
        };
        assert_eq!(after(|_| ()), "");
        assert!(after(|it| it.version = "2".into()).ends_with("was `1`, and is `2`"));
        assert!(after(|it| it.binary = Some("f".into())).ends_with("program is different"));
        assert!(after(|it| _ = it.description.insert("sat".into(), "x".into())).contains("`sat`"));
    }
}
