//! A scratch folder to run `modecheck` in, and ways to look at what it wrote.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use modecheck::{Answer, Backend, Formula, Model, Options};

pub const BINARY: &str = env!("CARGO_BIN_EXE_modecheck");

const RISING: &str = "vars x\nmode up: x' = 1\n";

/// A model that is `sat`, with these words after its formula.
pub fn sat(ending: &str) -> String {
    format!("{RISING}check F (x >= 1) {ending}\n")
}

/// A model that is `unsat`, with these words after its formula.
pub fn unsat(ending: &str) -> String {
    format!("{RISING}check F (x <= -1) {ending}\n")
}

/// A path in the project, quoted as one word.
pub fn project(path: &str) -> String {
    shell_words::quote(&format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).into_owned()
}

/// Decides with the library, and asks for a schedule too.
pub fn decide(model: &Model, formula: &Formula, backend: Backend) -> Answer {
    let mut options = Options::default();
    (options.backend, options.schedule) = (backend, true);
    modecheck::decide(model, formula, &options).unwrap()
}

/// A CSV row, by column.
pub type Row = BTreeMap<String, String>;

/// The named columns of each row. Both the names and the cells are separated by spaces.
pub fn cells(rows: &[Row], columns: &str) -> Vec<String> {
    let show = |row: &Row| Vec::from_iter(columns.split(' ').map(|c| row[c].as_str())).join(" ");
    rows.iter().map(show).collect()
}

/// Polls a condition that must come true. The limit only keeps a failing test from hanging.
#[track_caller]
pub fn wait_until(mut has_happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !has_happened() {
        assert!(
            start.elapsed() < Duration::from_secs(60),
            "it did not happen"
        );
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[track_caller]
fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        fs::create_dir(sandbox.path("tmp")).unwrap();
        sandbox
    }

    /// A sandbox that holds this model as `m.mms`.
    pub fn with_model(model: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write("m.mms", model);
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Checks that the file contains this text.
    #[track_caller]
    pub fn has_text(&self, name: &str, text: &str) {
        assert_contains(&self.read(name), text);
    }

    /// Writes a shell script that gets the model as `$1`, and returns the flag that runs it.
    pub fn mock(&self, name: &str, script: &str) -> String {
        self.write(format!("{name}.sh"), script);
        format!("--backend '{name}=sh {name}.sh {{}}'")
    }

    /// A command that runs any program in the sandbox, in a process group of its own.
    pub fn command(&self, program: impl AsRef<Path>, line: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(shell_words::split(line).unwrap());
        command.current_dir(self.0.path()).process_group(0);
        command.env("TMPDIR", self.path("tmp"));
        command
    }

    /// Runs `modecheck` with these arguments, split as a shell would.
    pub fn run(&self, line: &str) -> Ran {
        self.command(BINARY, line).output().unwrap().into()
    }

    /// Runs `modecheck`, which must exit with 0.
    #[track_caller]
    pub fn succeeds(&self, line: &str) -> Ran {
        self.run(line).exits(0)
    }

    /// Runs `modecheck`, which must exit with 0 and have this text in its output.
    #[track_caller]
    pub fn prints(&self, line: &str, text: &str) -> Ran {
        self.succeeds(line).prints(text)
    }

    /// Runs `modecheck`, which must exit with 0 and have exactly this output.
    #[track_caller]
    pub fn prints_only(&self, line: &str, text: &str) {
        assert_eq!(self.succeeds(line).stdout, text);
    }

    /// Runs `modecheck`, which must exit with 0 and have this text on standard error.
    #[track_caller]
    pub fn warns(&self, line: &str, text: &str) -> Ran {
        self.succeeds(line).complains(text)
    }

    /// Runs `modecheck`, which must exit with 1: it has found something false or wrong.
    #[track_caller]
    pub fn fails(&self, line: &str) -> Ran {
        self.run(line).exits(1)
    }

    /// Runs `modecheck`, which must exit with 2 and name this cause on standard error.
    #[track_caller]
    pub fn refuses(&self, line: &str, cause: &str) -> Ran {
        self.run(line).exits(2).complains(cause)
    }

    /// Runs `modecheck`, which must exit with 3: the answer is unknown.
    #[track_caller]
    pub fn gives_up(&self, line: &str) -> Ran {
        self.run(line).exits(3)
    }

    /// Runs `modecheck` with a timeout that has passed before the search starts. On a busy machine
    /// the timeout can strike earlier, while the file is read, so such a run is repeated.
    pub fn run_too_late(&self, line: &str) -> Ran {
        let tries = (0..100).map(|_| self.run(&format!("{line} --timeout 1e-9")));
        let mut read = tries.filter(|ran| !format!("{ran:?}").contains("while reading"));
        read.next().expect("the file is read")
    }

    /// Runs a shell script in which `modecheck` is on the `PATH`.
    pub fn shell(&self, script: &str) -> Ran {
        let folder = Path::new(BINARY).parent().unwrap().display();
        let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
        let mut command = self.command("sh", "-c");
        command
            .arg(script)
            .env("PATH", path)
            .output()
            .unwrap()
            .into()
    }

    pub fn spawn(&self, line: &str) -> Child {
        let mut command = self.command(BINARY, line);
        command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    }

    /// Starts `modecheck`, and kills it once the condition holds. It must still be running then.
    #[track_caller]
    pub fn kill_when(&self, line: &str, condition: impl FnMut() -> bool) {
        let mut child = self.spawn(line);
        wait_until(condition);
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().code(), None);
    }

    pub fn table(&self, name: &str) -> Vec<Row> {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    /// The `cells` of the table `out/TABLE.csv`.
    pub fn columns(&self, table: &str, columns: &str) -> Vec<String> {
        cells(&self.table(&format!("out/{table}.csv")), columns)
    }

    pub fn runs(&self, columns: &str) -> Vec<String> {
        self.columns("runs", columns)
    }

    pub fn disagreements(&self, columns: &str) -> Vec<String> {
        self.columns("disagreements", columns)
    }

    pub fn causes(&self, columns: &str) -> Vec<String> {
        self.columns("causes", columns)
    }

    /// The number of lines in a file, or 0 if it does not exist yet.
    pub fn lines_in(&self, name: &str) -> usize {
        let bytes = fs::read(self.path(name)).unwrap_or_default();
        bytes.into_iter().filter(|&byte| byte == b'\n').count()
    }
}

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Checks that the output starts with this verdict.
    #[track_caller]
    pub fn says(self, verdict: &str) -> Self {
        assert_eq!(self.stdout.split(' ').next(), Some(verdict), "{self:?}");
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert_contains(&self.stdout, text);
        self
    }

    #[track_caller]
    pub fn complains(self, text: &str) -> Self {
        assert_contains(&self.stderr, text);
        self
    }
}
