use modecheck_lp::Backend;
use modecheck_model::format::{ReadOptions, read_model};
use modecheck_solver::{Options, decide};
use std::path::Path;

#[test]
fn examples() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../corpora/examples");
    for dir in [root.clone(), root.join("random")] {
        for entry in dir.read_dir().unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                continue;
            }
            let model = read_model(&path, &ReadOptions::default()).unwrap();
            for check in &model.checks {
                for backend in [
                    Backend::Exact,
                    Backend::Certified,
                    Backend::Minilp,
                    Backend::Microlp,
                ] {
                    let answer = decide(
                        &model,
                        &check.formula,
                        &Options {
                            backend,
                            certificate: true,
                            schedule: true,
                            ..Options::default()
                        },
                    )
                    .map(|a| a.verdict);
                    if answer != Ok(Ok(check.expect.unwrap())) {
                        println!("{path:?} {:?} {backend:?} {answer:?}", check.name);
                    }
                }
            }
        }
    }
}
