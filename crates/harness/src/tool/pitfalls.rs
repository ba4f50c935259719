//! Slips in a back end's command or wrapper, which must not pass for faults of its solver.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// How much of a script is looked at.
const HEAD: u64 = 4096;

const INTERPRETERS: [&str; 8] = [
    "sh", "bash", "dash", "zsh", "python", "perl", "ruby", "node",
];
const SCRIPTS: [&str; 8] = ["sh", "bash", "py", "pl", "rb", "js", "jar", "jl"];

pub(super) fn is_interpreter(program: &Path) -> bool {
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    INTERPRETERS.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'))
}

pub(super) fn has_script_ending(path: &Path) -> bool {
    path.extension()
        .is_some_and(|it| SCRIPTS.iter().any(|ending| it == *ending))
}

/// Why the command cannot work, whatever the solver does.
pub(super) fn fatal(command: &str, program: &Path, arguments: &[String]) -> Option<String> {
    if let Some(word) =
        shell_syntax(command).find(|word| word.starts_with('<') || word.contains("<{"))
    {
        return Some(no_shell(&word));
    }
    if let Some(script) = arguments
        .first()
        .filter(|it| !it.starts_with('-'))
        .map(Path::new)
        && is_interpreter(program)
        && has_script_ending(script)
        && !script.exists()
        && which::which(script).is_err()
    {
        return Some(format!("there is no script {}", script.display()));
    }
    let head = head(program)?;
    let first_line = head.strip_prefix("#!")?.split('\n').next()?;
    let interpreter = first_line.split([' ', '\t']).find(|it| !it.is_empty())?;
    // An interpreter such as Perl may forgive a CR after its options, but none after its name.
    let names_env = interpreter.ends_with("/env") && !first_line.contains(" -");
    if interpreter.ends_with('\r') || names_env && first_line.ends_with('\r') {
        return Some(crlf(program));
    }
    (!Path::new(interpreter).exists()).then(|| {
        let script = program.display();
        format!("{script} starts with `#!{interpreter}`, and there is no such program")
    })
}

/// What may explain a crash. `files` are the program and its scripts.
pub(super) fn suspected(command: &str, files: &[impl AsRef<Path>]) -> Option<String> {
    // Python and its like read CRLF as they should.
    let is_shell_script = |path: &Path, head: &str| match head.lines().next() {
        Some(first) if first.starts_with("#!") => first.contains("sh"),
        _ => path.extension().is_none_or(|it| it == "sh" || it == "bash"),
    };
    let has_crlf = |path: &&Path| {
        head(path).is_some_and(|head| head.contains("\r\n") && is_shell_script(path, &head))
    };
    let script = files.iter().map(AsRef::as_ref).find(has_crlf);
    (script.map(crlf)).or_else(|| shell_syntax(command).next().map(|word| no_shell(&word)))
}

fn no_shell(word: &str) -> String {
    format!(
        "no shell runs the command, so `{word}` is only an argument; \
         write it as in `sh -c 'solver < \"$0\"' {{smt2}}`"
    )
}

fn crlf(script: &Path) -> String {
    let script = script.display();
    format!("{script} has Windows line ends (CRLF); save it with LF, as `dos2unix` does")
}

/// The words, less their quoted parts, that a shell would take for a redirection, a pipe or a list.
fn shell_syntax(command: &str) -> impl Iterator<Item = String> {
    let (mut bare, mut quote) = (String::new(), None);
    let mut chars = command.chars();
    while let Some(c) = chars.next() {
        match (quote, c) {
            (None | Some('"'), '\\') => _ = chars.next(),
            (None, '\'' | '"') => quote = Some(c),
            (None, _) => bare.push(c),
            (Some(open), _) if open == c => quote = None,
            _ => {}
        }
    }
    let words = Vec::from_iter(bare.split_whitespace().map(String::from));
    (words.into_iter()).filter(|word| word.contains(['<', '>', '|', '&', ';']))
}

/// The start of a text file.
fn head(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .ok()?
        .take(HEAD)
        .read_to_end(&mut bytes)
        .ok()?;
    (!bytes.contains(&0)).then(|| String::from_utf8_lossy(&bytes).into_owned())
}
