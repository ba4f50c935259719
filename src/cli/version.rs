//! What this binary was built from.

use include_dir::include_dir;
use modecheck_engine::{Backend, backend};
use modecheck_harness::settings::Build;
use modecheck_planted::PLANTED;

const NUMBER: &str = env!("CARGO_PKG_VERSION");

pub(super) static BUILD: Build = Build {
    version: NUMBER,
    commit: env!("MODECHECK_COMMIT"),
    compiler: env!("MODECHECK_COMPILER"),
    version_of: of_backend,
    corpora: include_dir!("$CARGO_MANIFEST_DIR/corpora"),
};

/// A dependency's name and its version in the lock file.
macro_rules! locked {
    ($name:literal) => {
        concat!($name, " ", env!(concat!("MODECHECK_VERSION_OF_", $name)))
    };
}

fn of_backend(backend: Backend) -> String {
    match backend {
        _ if !backend.is_available() => "not in this build".into(),
        Backend::Highs => format!("{}, {}", locked!("highs"), locked!("highs-sys")),
        Backend::Minilp => locked!("minilp").into(),
        Backend::Microlp => locked!("microlp").into(),
        _ => format!("modecheck {NUMBER}, {}", locked!("rug")),
    }
}

/// What `--version` prints after the program's name.
pub(super) fn in_full() -> String {
    let backends = backend::ALL.map(|backend| format!("\n{backend}: {}", of_backend(backend)));
    let faults = String::from_iter(PLANTED.iter().map(|(name, _)| format!("\n{name}")));
    let heading = if faults.is_empty() {
        ""
    } else {
        "\nplanted faults:"
    };
    format!(
        "{NUMBER} (commit {}){}{heading}{faults}",
        BUILD.commit,
        backends.concat()
    )
}
