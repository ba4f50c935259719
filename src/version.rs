//! What this binary was built from.

use crate::Backend;

pub(crate) const NUMBER: &str = env!("CARGO_PKG_VERSION");

/// `unknown` outside a git checkout.
pub(crate) const COMMIT: &str = env!("MODECHECK_COMMIT");

/// A dependency's name and its version in the lock file.
macro_rules! locked {
    ($name:literal) => {
        concat!($name, " ", env!(concat!("MODECHECK_VERSION_OF_", $name)))
    };
}

/// The versions of the code that does a back end's arithmetic.
pub(crate) fn of_backend(backend: Backend) -> String {
    match backend {
        _ if !backend.is_available() => "not in this build".into(),
        Backend::Highs => format!("{}, {}", locked!("highs"), locked!("highs-sys")),
        Backend::Minilp => locked!("minilp").into(),
        Backend::Microlp => locked!("microlp").into(),
        _ => format!("modecheck {NUMBER}, {}", locked!("rug")),
    }
}

/// What `--version` prints after the program's name.
pub(crate) fn in_full() -> String {
    let backends = Backend::ALL.map(|backend| format!("\n{backend}: {}", of_backend(backend)));
    let mut text = format!("{NUMBER} (commit {COMMIT}){}", backends.concat());
    for (index, (fault, _)) in modecheck_planted::PLANTED.iter().enumerate() {
        text += if index == 0 {
            "\nplanted faults:\n"
        } else {
            "\n"
        };
        text += fault;
    }
    text
}
