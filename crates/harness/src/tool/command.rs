//! An outside program's command line, and running it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use modecheck_process::{End, Finished, Launcher, Limits, ProcessError};

use super::description::{Description, ModelSource, OPTIONS, Place, TARGET};
use super::description::{is_script_command, with_arguments};
use super::program::Located;
use super::written::Written;
use super::{ToolError, answer, pitfalls, session, transcript};
use crate::problem::{Form, Position};
use crate::record::result::{RunResult, one_line};
use crate::record::row::Status;

const VERSION_LIMITS: Limits = Limits {
    timeout_s: 30.0,
    memory_mb: 4096,
};

/// Where a tool's description comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Provenance {
    /// `NAME=COMMAND`.
    Flag,
    BuiltIn,
    File,
}

/// What a run is about, beyond its files.
#[derive(Clone, Copy)]
pub enum Asked<'a> {
    /// A script's query, with its position if the program gets the user's own file.
    Query(Option<Position>),
    /// Any other problem, with its target if it has one.
    Other(Option<&'a str>),
}

/// An outside program, found on disk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ToolCommand {
    pub command: String,
    pub path: PathBuf,
    pub(super) description: Arc<Description>,
    pub(super) provenance: Provenance,
    name: String,
    program: Box<Located>,
    version: Option<Box<Located>>,
}

impl ToolCommand {
    pub(super) fn find(
        name: &str,
        description: Description,
        provenance: Provenance,
        folders: &[PathBuf],
    ) -> Result<Self, ToolError> {
        let locate = |command: &str| {
            let words = shell_words::split(command);
            let words = words.map_err(|error| ToolError::Quoting(name.into(), error))?;
            let (program, arguments) = words
                .split_first()
                .ok_or_else(|| ToolError::Empty(name.into()))?;
            let located = Located::find(program, arguments, folders).map(Box::new);
            located.ok_or_else(|| ToolError::Missing {
                name: name.into(),
                program: program.clone(),
            })
        };
        let command = description.command.clone();
        let program = locate(&command)?;
        if let Some(why) = pitfalls::fatal(&command, &program.path, &program.arguments) {
            return Err(ToolError::Pitfall(name.into(), why));
        }
        Ok(Self {
            command,
            path: program.path.clone(),
            version: description.version.as_deref().map(locate).transpose()?,
            description: description.into(),
            provenance,
            name: name.into(),
            program,
        })
    }

    /// The files that decide what it does.
    pub fn files(&self) -> Vec<PathBuf> {
        self.program.files()
    }

    /// The forms of an instance that its arguments ask for.
    pub fn forms(&self) -> impl Iterator<Item = Form> {
        Form::ALL
            .into_iter()
            .filter(|form| self.uses(form.placeholder()))
    }

    pub fn uses_target(&self) -> bool {
        self.uses(TARGET)
    }

    fn uses(&self, word: &str) -> bool {
        self.program.arguments.iter().any(|it| it.contains(word))
    }

    /// The commands that go before a query, with those among these options.
    pub fn preamble(&self, options: &[String]) -> String {
        let varied = options.iter().filter(|it| is_script_command(it));
        let commands = self.description.preamble.iter().chain(varied);
        commands.map(|it| format!("{}\n", it.trim_end())).collect()
    }

    pub fn asks_for_model(&self) -> bool {
        self.description.model == Some(ModelSource::Asked)
    }

    /// Where in the scratch folder its last run on a script has left any model.
    pub fn model_file(&self, scratch: &Path) -> Option<PathBuf> {
        let place = match self.description.model? {
            ModelSource::Asked | ModelSource::Output => Place::Output,
            ModelSource::Solution => Place::Solution,
        };
        Written::at(scratch).files(Some(place)).into_iter().next()
    }

    /// Runs it on these files, and reads its answer.
    pub fn run(
        &self,
        options: &[String],
        inputs: &dyn Fn(Form) -> PathBuf,
        asked: Asked,
        launcher: &mut Launcher,
        limits: Limits,
    ) -> Result<RunResult, ProcessError> {
        let written = Written::cleared(launcher.scratch()).map_err(ProcessError::Scratch)?;
        let (target, is_copied) = match asked {
            Asked::Query(_) => (None, true),
            Asked::Other(target) => (target, self.description.reads_answer()),
        };
        let words = self.words(options, inputs, target, &written);
        let copies = is_copied.then(|| written.streams());
        let finished = launcher.run_copying(words, limits, &transcript::OPENINGS, copies)?;
        Ok(self.result_of(asked, &finished, &written))
    }

    pub(super) fn words(
        &self,
        options: &[String],
        inputs: &dyn Fn(Form) -> PathBuf,
        target: Option<&str>,
        written: &Written,
    ) -> Vec<OsString> {
        let mut values =
            Vec::from_iter(self.forms().map(|it| (it.placeholder(), inputs(it).into())));
        values.extend(Place::FILES.map(|(_, word, name)| (word, written.path(name).into())));
        values.push((TARGET, target.unwrap_or_default().into()));
        let mut words = vec![self.path.clone().into()];
        words.extend(fill(&self.program.arguments, options, &values));
        words
    }

    pub(super) fn result_of(
        &self,
        asked: Asked,
        finished: &Finished,
        written: &Written,
    ) -> RunResult {
        let mut result = match self.description.reads_answer() {
            true => answer::result_of(&self.description, finished, written),
            false => transcript::result_of(finished),
        };
        // Patterns alone would overlook an `(error …)`.
        let only = Position { index: 0, count: 1 };
        let has_patterns = self.description.has_verdict_patterns();
        if let Asked::Query(position) = asked
            && let Some(position) = position.or(has_patterns.then_some(only))
        {
            result = session::result_of(&self.description, finished, written, position, result);
        }
        result.has_died = transcript::death(&finished.end).is_some();
        if result.status == Status::Crash
            && let Some(mistake) = pitfalls::suspected(&self.command, &self.files())
        {
            result.reason += &format!(" ({mistake})");
        }
        let mut result = result.measured(finished);
        result.log += &written.excerpts();
        result
    }

    /// Shell commands that run it on these files of the current folder, print any solution files,
    /// and end with its status.
    pub fn alone(
        &self,
        options: &[String],
        inputs: &dyn Fn(Form) -> String,
        target: Option<&str>,
    ) -> String {
        let mut values =
            Vec::from_iter(self.forms().map(|it| (it.placeholder(), inputs(it).into())));
        values.extend(Place::FILES.map(|(_, word, name)| (word, name.into())));
        values.push((TARGET, target.unwrap_or_default().into()));
        let words = fill(&self.program.words(), options, &values);
        let command = shell_words::join(words.iter().map(|word| word.to_string_lossy()));
        let files = Place::FILES.iter().filter(|(_, word, _)| self.uses(word));
        match Vec::from_iter(files.map(|(_, _, name)| *name)).join(" ") {
            files if files.is_empty() => command,
            files => format!(
                "rm -f {files}\n{command}\nstatus=$?\ncat {files} 2>/dev/null\nrm -f {files}\n(exit $status)"
            ),
        }
    }

    /// The first line that its `version` command prints, if it has one. The inner error is the command's.
    pub fn version(&self) -> Result<Result<Option<String>, ToolError>, ProcessError> {
        let Some(version) = &self.version else {
            return Ok(Ok(None));
        };
        let mut words = vec![version.path.clone().into()];
        words.extend(version.arguments.iter().map(OsString::from));
        let finished = Launcher::start()?.run(words, VERSION_LIMITS, &[])?;
        let first_line = |text: &str| text.lines().map(one_line).find(|it| !it.is_empty());
        let (stdout, stderr) = (
            first_line(&finished.stdout.text),
            first_line(&finished.stderr.text),
        );
        let why = match (&finished.end, stdout.as_ref().or(stderr.as_ref())) {
            (End::Exited(0), Some(line)) => return Ok(Ok(Some(line.clone()))),
            (End::Exited(0), None) => "printed nothing".into(),
            (end, None) => end.to_string(),
            (end, Some(line)) => format!("{end}: {}", stderr.as_ref().unwrap_or(line)),
        };
        let command = self.description.version.clone().unwrap_or_default();
        Ok(Err(ToolError::Version {
            name: self.name.clone(),
            command,
            why,
        }))
    }

    /// The keys of its description, if it has one.
    pub fn keys(&self) -> serde_json::Map<String, serde_json::Value> {
        // By way of TOML, which leaves out the keys that are not set.
        let table = toml::Table::try_from(&*self.description).ok();
        let table = table.filter(|_| self.provenance != Provenance::Flag);
        match table.map(serde_json::to_value) {
            Some(Ok(serde_json::Value::Object(keys))) => keys,
            _ => serde_json::Map::new(),
        }
    }

    /// Its description with these options built in, which works from any folder.
    pub(super) fn standalone(&self, options: &[String]) -> Description {
        let show = |located: &Located| shell_words::join(located.words());
        let command = show(&self.program);
        let arguments = options.iter().filter(|it| !is_script_command(it));
        Description {
            command: match Vec::from_iter(arguments.cloned()).join(" ").as_str() {
                "" => command,
                arguments => with_arguments(&command, arguments),
            },
            preamble: Some(self.preamble(options)).filter(|it| !it.is_empty()),
            version: self.version.as_deref().map(show),
            vary: Vec::new(),
            ..Description::clone(&self.description)
        }
    }
}

/// The words with the options, and with each placeholder replaced by its value.
fn fill(words: &[String], options: &[String], values: &[(&str, OsString)]) -> Vec<OsString> {
    // Descriptions are checked, so their options can be split.
    let split = |option: &String| shell_words::split(option).unwrap_or_default();
    let options = options.iter().filter(|it| !is_script_command(it));
    let options = Vec::from_iter(options.flat_map(split));
    let mut all = Vec::from_iter(words.iter().flat_map(|word| match word == OPTIONS {
        true => options.clone(),
        false => vec![word.replace(OPTIONS, &shell_words::join(&options))],
    }));
    if !words.iter().any(|word| word.contains(OPTIONS)) {
        all.extend(options);
    }
    let fill_word = |word: &String| {
        let mut filled = OsString::new();
        for piece in word.split_inclusive('}') {
            let mut values = values.iter();
            match values.find_map(|(key, value)| Some((piece.strip_suffix(key)?, value))) {
                Some((before, value)) => filled.extend([before.as_ref(), value.as_os_str()]),
                None => filled.push(piece),
            }
        }
        filled
    };
    all.iter().map(fill_word).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(command: &str, options: &[&str]) -> Vec<OsString> {
        let values = [("{}", "/my {}/a".into()), ("{mps}", "b".into())];
        let options = Vec::from_iter(options.iter().map(|&it| it.into()));
        fill(&shell_words::split(command).unwrap(), &options, &values)
    }

    #[test]
    fn placeholders_are_filled_once_and_words_stay_whole() {
        let words = filled("'a b' --in={} {},{mps} {other}", &[]);
        assert_eq!(words, ["a b", "--in=/my {}/a", "/my {}/a,b", "{other}"]);
    }

    #[test]
    fn options_go_to_their_place_or_else_to_the_end() {
        assert_eq!(filled("{options} {mps}", &[]), ["b"]);
        assert_eq!(
            filled("{options} {mps}", &["-p 1", "-q"]),
            ["-p", "1", "-q", "b"]
        );
        assert_eq!(filled("{mps}", &["-p 1"]), ["b", "-p", "1"]);
        assert_eq!(filled("-c 'x {options}'", &["-p 1"]), ["-c", "x -p 1"]);
    }
}
