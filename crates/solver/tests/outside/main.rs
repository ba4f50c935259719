//! Formulas outside the decided class, against oracles that share nothing with the search.

mod deadlines;
mod invariants;
mod limits;
mod mazes;
mod nets;
mod optima;
mod planted;
mod semantics;

use modecheck_checker::{Replayed, replay, verify};
use modecheck_generators::instance;
use modecheck_model::{Formula, Model, Verdict};
use modecheck_solver::{Options, Unknown, decide};

/// `PLANTED_CASES` asks for a longer run.
fn cases() -> u64 {
    std::env::var("PLANTED_CASES").map_or(400, |count| count.parse().unwrap())
}

/// The verdict, once the checker has confirmed what came with it.
fn solve_with(model: &Model, formula: &Formula, options: Options) -> Result<Verdict, Unknown> {
    let options = Options {
        certificate: true,
        schedule: true,
        ..options
    };
    let answer = decide(model, formula, &options).unwrap();
    if let Some(certificate) = &answer.certificate {
        let proved = verify(model, formula, certificate);
        assert_eq!(
            proved.as_ref().ok(),
            answer.verdict.as_ref().ok(),
            "{proved:?}\n{model}"
        );
    }
    let is_proved = answer.verdict.is_ok() && options.backend.is_exact();
    assert_eq!(answer.certificate.is_some(), is_proved, "{model}");
    if answer.verdict == Ok(Verdict::Sat) && is_proved {
        let replayed = replay(model, formula, &answer.schedule.unwrap()).unwrap();
        assert!(!matches!(replayed, Replayed::False(_)), "{model}");
    }
    answer.verdict
}

/// The verdict of the model's first check.
fn solve(model: &Model, depth: Option<usize>) -> Result<Verdict, Unknown> {
    let options = Options {
        depth,
        ..Options::default()
    };
    solve_with(model, &model.checks[0].formula, options)
}
