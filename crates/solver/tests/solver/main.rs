//! The solver against known answers, with every proof checked and every schedule replayed.

mod choices;
mod deadlines;
mod draw;
mod examples;
mod families;
mod flips;
mod optima;
mod plants;
mod reversible;
mod schedules;
mod scripts;

use modecheck_checker::{Replayed, replay, verify};
use modecheck_generators::instance as generated;
use modecheck_lp::Backend;
use modecheck_model::certificate::Certificate;
use modecheck_model::schedule::{Ending, Schedule};
use modecheck_model::{Formula, Model, Verdict};
use modecheck_solver::{Options, decide};

const EXACT: [Backend; 2] = [Backend::Certified, Backend::Exact];

struct Proved {
    verdict: Verdict,
    certificate: Certificate,
    schedule: Option<Schedule>,
}

fn with_proofs(backend: Backend, schedule: bool) -> Options {
    Options {
        backend,
        certificate: true,
        schedule,
        ..Options::default()
    }
}

/// Decides a formula of the decided class, and has the checker confirm all that comes back.
fn prove(model: &Model, formula: &Formula, backend: Backend) -> Proved {
    let answer = decide(model, formula, &with_proofs(backend, true)).unwrap();
    let verdict = answer.verdict.unwrap();
    let certificate = answer.certificate.unwrap();
    assert_eq!(verify(model, formula, &certificate), Ok(verdict), "{model}");
    assert_eq!(answer.schedule.is_some(), verdict == Verdict::Sat);
    if let Some(schedule) = &answer.schedule {
        match (replay(model, formula, schedule).unwrap(), &schedule.ending) {
            (Replayed::True, _) | (Replayed::Unknown(_), Ending::Continues) => {}
            (other, _) => panic!("{other:?} for {schedule:?} in\n{model}"),
        }
    }
    Proved {
        verdict,
        certificate,
        schedule: answer.schedule,
    }
}

/// The verdict alone, which the solver reaches by a shorter way than a schedule.
fn verdict(model: &Model, formula: &Formula, backend: Backend) -> Verdict {
    let answer = decide(model, formula, &with_proofs(backend, false)).unwrap();
    let verdict = answer.verdict.unwrap();
    if backend.is_exact() {
        let proved = verify(model, formula, &answer.certificate.unwrap());
        assert_eq!(proved, Ok(verdict), "{model}");
    }
    verdict
}
