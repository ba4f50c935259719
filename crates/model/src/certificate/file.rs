//! The JSON file that holds the certificates of one model.

use std::io::{self, BufReader, BufWriter, Read, Write};

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::layout::StepPerLine;
use super::spool::NO_ROOM;
use super::{Certificate, OptimumProof, ProgramProof, ScriptProof};
use crate::linear_program::LinearProgram;
use crate::plant::is_plain;
use crate::script::{Sort, Terms};
use crate::{Constraint, Model, Rational, Relation, Vector, Verdict};

const FORMAT: &str = "modecheck-certificate";
const VERSION: u64 = 2;
/// A file up to this size is read at once, which is quicker.
const SMALL_FILE: u64 = 8 << 20;

/// The verdicts and certificates for the checks of one model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CertificateFile {
    /// A digest of the model that the file was written for. It may cause a warning, no more.
    pub fingerprint: String,
    /// An entry for each check that was run.
    pub checks: Vec<Entry>,
}

/// What was found for one check.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    /// The check's name, or its position from 1 if it has none.
    pub name: String,
    /// The verdict, or none for `unknown`.
    pub verdict: Option<Verdict>,
    /// The proof of the verdict, if there is one.
    pub certificate: Option<Certificate>,
    /// The proof of the optimum, if the check has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub optimum: Option<OptimumProof>,
    /// In place of those two, the proof for a linear program as its file states it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program: Option<ProgramProof>,
    /// In place of those, the proof for a query of an SMT-LIB script.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub script: Option<ScriptProof>,
}

/// Why some bytes are not a certificate file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The JSON is broken, cut short or of the wrong shape. The cause gives the line and column.
    #[error("damaged certificate file: {0}")]
    Damaged(serde_json::Error),
    /// Its bytes could not be read, or its steps could not be kept in a temporary file.
    #[error(transparent)]
    Unreadable(#[from] io::Error),
    /// It is JSON of some other kind.
    #[error("not a certificate file: its \"format\" is not \"{FORMAT}\"")]
    OtherFormat,
    /// A later release wrote it.
    #[error("certificate format {0} is newer than format {VERSION}, which this modecheck reads")]
    NewerVersion(u64),
    /// No release wrote it.
    #[error("there is no certificate format 0")]
    VersionZero,
    /// Two entries have this name.
    #[error("the certificate file has two entries for check {0:?}")]
    RepeatedCheck(String),
    /// An entry's verdict is not the one that its certificate is for.
    #[error("check {0:?} has a certificate for `{1}`, but does not have that verdict")]
    VerdictMismatch(String, Verdict),
}

/// The fields that every version has.
#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: String,
    version: u64,
    fingerprint: String,
    checks: Vec<Entry>,
}

impl Header {
    fn check(self) -> Result<(), FileError> {
        match self.version {
            _ if self.format.as_deref() != Some(FORMAT) => Err(FileError::OtherFormat),
            Some(0) => Err(FileError::VersionZero),
            Some(version) if version > VERSION => Err(FileError::NewerVersion(version)),
            _ => Ok(()),
        }
    }
}

impl CertificateFile {
    /// A file for this model, with no entries yet.
    pub fn new(model: &Model) -> Self {
        Self {
            fingerprint: fingerprint(model),
            checks: Vec::new(),
        }
    }

    /// A file with the proof for a linear program, whose one check has this name.
    pub fn of_program(program: &LinearProgram, name: &str, proof: ProgramProof) -> Self {
        let entry = Entry {
            name: name.into(),
            verdict: Some(proof.verdict()),
            program: Some(proof),
            ..Entry::default()
        };
        Self {
            fingerprint: program_fingerprint(program),
            checks: vec![entry],
        }
    }

    /// A file for the script with these terms, with no entries yet.
    pub fn for_script(terms: &Terms) -> Self {
        Self {
            fingerprint: script_fingerprint(terms),
            checks: Vec::new(),
        }
    }

    /// Whether the file was written for a script that declares these constants.
    pub fn is_for_script(&self, terms: &Terms) -> bool {
        self.fingerprint == script_fingerprint(terms)
    }

    /// Whether the file was written for a program with these rows and bounds.
    pub fn is_for_program(&self, program: &LinearProgram) -> bool {
        self.fingerprint == program_fingerprint(program)
    }

    /// Whether the file was written for a model with this start, these modes and these zones.
    pub fn is_for(&self, model: &Model) -> bool {
        self.fingerprint == fingerprint(model)
    }

    /// The entry for the check of this name.
    pub fn entry(&self, name: &str) -> Option<&Entry> {
        self.checks.iter().find(|entry| entry.name == name)
    }

    /// Reads the bytes of a file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FileError> {
        let bytes = without_byte_order_mark(bytes);
        Self::checked(serde_json::from_slice(bytes), bytes)
    }

    /// Reads a file of any size. The steps of its refutations are not held in memory.
    pub fn read(mut input: impl Read) -> Result<Self, FileError> {
        let mut head = Vec::new();
        if (&mut input).take(SMALL_FILE).read_to_end(&mut head)? < SMALL_FILE as usize {
            return Self::parse(&head);
        }
        let head = without_byte_order_mark(&head);
        let first_line = head.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let stored = serde_json::from_reader(BufReader::with_capacity(1 << 16, head.chain(input)));
        Self::checked(stored, &[first_line, b"]}"].concat())
    }

    /// `header` is JSON from which to take the format and version if the file did not parse.
    fn checked(stored: serde_json::Result<Stored>, header: &[u8]) -> Result<Self, FileError> {
        let stored = stored.or_else(|cause| {
            // Another format or version has another shape, and is no damage.
            serde_json::from_slice(header).map_or(Ok(()), Header::check)?;
            Err(
                match cause.is_io() || cause.to_string().starts_with(NO_ROOM) {
                    true => FileError::Unreadable(cause.into()),
                    false => FileError::Damaged(cause),
                },
            )
        })?;
        let (format, version) = (Some(stored.format), Some(stored.version));
        Header { format, version }.check()?;

        let mut names = FxHashSet::default();
        for entry in &stored.checks {
            if !names.insert(&entry.name) {
                return Err(FileError::RepeatedCheck(entry.name.clone()));
            }
            let of_model = entry.certificate.iter().map(Certificate::verdict);
            let of_program = entry.program.iter().map(ProgramProof::verdict);
            let of_script = entry.script.iter().map(ScriptProof::verdict);
            let mut claimed = of_model.chain(of_program).chain(of_script);
            if let Some(proved) = claimed.find(|&proved| entry.verdict != Some(proved)) {
                return Err(FileError::VerdictMismatch(entry.name.clone(), proved));
            }
        }
        Ok(Self {
            fingerprint: stored.fingerprint,
            checks: stored.checks,
        })
    }

    /// Writes the file, a line for each check and each step, through a buffer of its own.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        write!(
            out,
            r#"{{"format":"{FORMAT}","version":{VERSION},"fingerprint":"#
        )?;
        serde_json::to_writer(&mut out, &self.fingerprint)?;
        out.write_all(br#","checks":["#)?;
        for (position, entry) in self.checks.iter().enumerate() {
            out.write_all(if position == 0 { b"\n" } else { b",\n" })?;
            let layout = StepPerLine::default();
            entry.serialize(&mut serde_json::Serializer::with_formatter(
                &mut out, layout,
            ))?;
        }
        out.write_all(b"\n]}\n")?;
        out.flush()
    }
}

/// Leaves out names and checks, so that renaming, `--check` and `--formula` do not change it.
fn fingerprint(model: &Model) -> String {
    fn listed(constraints: &[Constraint]) -> Vec<(&Vector, &str, &Rational)> {
        let symbol = |relation| match relation {
            Relation::AtMost => "<=",
            Relation::AtLeast => ">=",
            Relation::Equal => "=",
        };
        Vec::from_iter((constraints.iter()).map(|it| (&it.terms, symbol(it.relation), &it.bound)))
    }
    let modes: Vec<&Vector> = model.modes.iter().map(|mode| &mode.rates).collect();
    let zones = (model.zones.iter()).map(|zone| (&zone.includes, listed(&zone.constraints)));
    let plain = (&model.start, modes, Vec::from_iter(zones));
    if is_plain(model) {
        return digest(&plain);
    }
    let places = Vec::from_iter(model.modes.iter().map(|it| (it.component, it.guard)));
    let (start, limits) = (listed(&model.free_start), listed(&model.limits));
    digest(&(plain, model.components.len(), places, start, limits))
}

/// Leaves out names and the objective, so that `--optimize` does not change it.
fn program_fingerprint(program: &LinearProgram) -> String {
    let rows = program
        .rows
        .iter()
        .map(|it| (&it.terms, &it.bounds.lower, &it.bounds.upper));
    let columns = program
        .columns
        .iter()
        .map(|it| (&it.bounds.lower, &it.bounds.upper));
    digest(&(Vec::from_iter(rows), Vec::from_iter(columns)))
}

fn script_fingerprint(terms: &Terms) -> String {
    let constants = terms.constants().iter();
    digest(&Vec::from_iter(
        constants.map(|it| (&it.name, it.sort == Sort::Real)),
    ))
}

fn without_byte_order_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

fn digest(content: &impl Serialize) -> String {
    let json = serde_json::to_vec(content).expect("lists of numbers and strings are JSON");
    format!("sha256:{:x}", Sha256::digest(json))
}
