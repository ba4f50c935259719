//! What a program that embeds the library relies on: it can cancel, and bad input is an error.

use std::cell::RefCell;

use modecheck::*;

const MODEL: &str = "vars x, y
    mode up: x' = 1
    mode across: x' = -1, y' = 1
    zone low: x <= 5
    check G low & F (y >= 9) minimize total time";

thread_local! {
    static TOKEN: RefCell<CancelToken> = RefCell::default();
}

/// Cancels the thread's token at the solver's first message, so that the work is under way by then.
struct Logger;

impl log::Log for Logger {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, _: &log::Record) {
        TOKEN.with_borrow(CancelToken::cancel);
    }

    fn flush(&self) {}
}

#[test]
fn work_that_is_under_way_can_be_cancelled() {
    log::set_logger(&Logger).unwrap();
    log::set_max_level(log::LevelFilter::Info);
    let model = parse_model(MODEL).unwrap();
    let outside = parse_formula(&model, "G (x <= 0 | y >= 1) & !low U (y >= 9)").unwrap();
    for backend in [Backend::Certified, Backend::Exact] {
        for formula in [&model.checks[0].formula, &outside] {
            let mut options = Options::default();
            options.backend = backend;
            TOKEN.set(options.cancel.clone());
            let answer = decide(&model, formula, &options).unwrap();
            assert_eq!(answer.outcome, Outcome::Cancelled, "{backend}");
        }
    }
}

#[test]
fn a_bad_index_is_an_error_that_names_its_place() {
    let good = parse_model(MODEL).unwrap();
    let (formula, objective) = (
        &good.checks[0].formula,
        good.checks[0].objective.as_ref().unwrap(),
    );
    let mut options = Options::default();
    options.schedule = true;
    let answer = minimize(&good, formula, objective, &options).unwrap();
    let (certificate, schedule) = (answer.certificate.unwrap(), answer.schedule.unwrap());

    type Damage = fn(&mut Model);
    let cases: [(Damage, &str); 7] = [
        (
            |it| it.start = Vector::unit(2),
            "the start refers to variable 2",
        ),
        (
            |it| it.modes[1].rates = Vector::unit(7),
            "mode `across` refers to variable 7",
        ),
        (
            |it| it.zones[0].includes.push(1),
            "zone `low` refers to zone 1",
        ),
        (
            |it| it.zones[0].constraints[0].terms = Vector::unit(2),
            "zone `low` refers to variable 2",
        ),
        (
            |it| it.checks[0].formula = Formula::Zone(1).always(),
            "the formula refers to zone 1",
        ),
        (
            |it| it.checks[0].formula = Formula::Constraint(Constraint::on(2, Relation::AtMost, 0)),
            "the formula refers to variable 2",
        ),
        (
            |it| it.checks[0].objective.as_mut().unwrap().terms = Vector::unit(2),
            "the objective refers to variable 2",
        ),
    ];
    for (damage, message) in cases {
        let mut model = good.clone();
        damage(&mut model);
        let (formula, objective) = (
            &model.checks[0].formula,
            model.checks[0].objective.as_ref().unwrap(),
        );
        let mut errors = vec![
            minimize(&model, formula, objective, &options)
                .unwrap_err()
                .to_string(),
            verify_optimum(&model, formula, objective, &certificate)
                .unwrap_err()
                .to_string(),
            certificate
                .write(&model, "1", Vec::new())
                .unwrap_err()
                .to_string(),
        ];
        if !message.contains("objective") {
            errors.push(decide(&model, formula, &options).unwrap_err().to_string());
            errors.push(
                verify(&model, formula, &certificate)
                    .unwrap_err()
                    .to_string(),
            );
            errors.push(replay(&model, formula, &schedule).unwrap_err().to_string());
        }
        assert!(errors.iter().all(|it| it.contains(message)), "{errors:?}");
    }

    options.epsilon = Rational::ZERO;
    let refused = minimize(&good, formula, objective, &options);
    assert_eq!(refused.unwrap_err(), DecideError::BadEpsilon);
}
