//! Components, limits, guards and free starts, on cases whose answers are worked out beside them.

use modecheck_checker::{Replayed, least_dwell, replay_joint, value_of, verify, verify_optimum};
use modecheck_formats::parse_model;
use modecheck_lp::Backend;
use modecheck_model::certificate::{Certificate, Refutation, Relaxed};
use modecheck_model::plant::JointModes;
use modecheck_model::schedule::{Ending, JointSchedule};
use modecheck_model::{Model, Rational, Verdict};
use modecheck_solver::{decide, minimize, with_dwell};

use crate::with_proofs;

/// Rooms of three kinds, which need the heat for 1/3, 1/2 and 1/4 of the time.
fn building(rooms: usize, rest: &str) -> Model {
    let text = format!(
        "const n = {rooms}
         vars a[1..n], b[1..n], c[1..n], energy
         component ra[i in 1..n] {{
           mode on: a[i]' = 2, energy' = 6
           mode off: a[i]' = -1
         }}
         component rb[i in 1..n] {{
           mode on: b[i]' = 1.5, energy' = 4
           mode off: b[i]' = -1.5
         }}
         component rc[i in 1..n] {{
           mode on: c[i]' = 3, energy' = 4
           mode off: c[i]' = -1
         }}
         zone ok: -1 <= a[i] <= 1 for i in 1..n, -1 <= b[i] <= 1 for i in 1..n, -1 <= c[i] <= 1 for i in 1..n
         {}",
        rest.replace("HEATERS", "sum(ra[i].on + rb[i].on + rc[i].on for i in 1..n)")
    );
    parse_model(&text).unwrap()
}

fn unlisted(rest: &str) -> Model {
    let model = building(12, rest);
    assert!(JointModes::of(&model).list().is_err());
    model
}

fn assert_is_witness(model: &Model, schedule: &JointSchedule) {
    let replayed = replay_joint(model, &model.checks[0].formula, schedule).unwrap();
    let is_open = schedule.steps.ending == Ending::Continues;
    assert!(
        replayed == Replayed::True || is_open && matches!(replayed, Replayed::Unknown(_)),
        "{replayed:?}\n{model}"
    );
}

/// The verdict of the first check, with its certificate verified and its schedule replayed.
fn proved(model: &Model) -> (Verdict, Certificate, Option<JointSchedule>) {
    let formula = &model.checks[0].formula;
    let mut answer = decide(model, formula, &with_proofs(Backend::Certified, true)).unwrap();
    let verdict = answer
        .verdict
        .unwrap_or_else(|why| panic!("{why}\n{model}"));
    let certificate = answer.certificate.take().unwrap();
    assert_eq!(verify(model, formula, &certificate), Ok(verdict), "{model}");
    let schedule = answer.into_joint_schedule(model);
    assert_eq!(schedule.is_some(), verdict == Verdict::Sat);
    schedule.iter().for_each(|it| assert_is_witness(model, it));
    (verdict, certificate, schedule)
}

/// The optimum of the first check as it is printed, with its proof verified and its schedule replayed.
fn optimum(model: &Model) -> String {
    let (check, epsilon) = (&model.checks[0], Rational::new(1, 1000));
    let (formula, objective) = (&check.formula, check.objective.as_ref().unwrap());
    let options = with_proofs(Backend::Certified, true);
    let best = minimize(model, formula, objective, &epsilon, &options)
        .unwrap()
        .best;
    let best = best.unwrap_or_else(|why| panic!("{why}\n{model}"));
    let verified = verify_optimum(model, formula, objective, &best.proof.unwrap());
    assert_eq!(verified.as_ref(), Ok(&best.optimum), "{model}");
    let schedule = best.schedule.unwrap();
    assert_is_witness(model, &schedule);
    let value = value_of(
        &schedule.realized(model),
        formula,
        objective,
        &schedule.steps,
        &options.budget,
    );
    if let (Some(value), Some(least)) = (
        value.as_ref().and_then(|it| it.value()),
        best.optimum.value(),
    ) {
        assert!(
            least <= value && *value <= least + epsilon,
            "{value}\n{model}"
        );
    }
    objective.as_written(best.optimum).to_string()
}

#[test]
fn the_shares_decide_a_building_whose_joint_modes_cannot_be_listed() {
    // The shares add up to 13, so with 13 heaters all of them are always on.
    for (rest, verdict) in [
        ("limit HEATERS <= 13\ncheck G ok", Verdict::Sat),
        ("limit HEATERS <= 12.9\ncheck G ok", Verdict::Unsat),
        ("limit HEATERS = 13\ncheck G ok", Verdict::Sat),
        ("limit HEATERS >= 14\ncheck G ok", Verdict::Unsat),
        (
            "limit HEATERS <= 14\ncheck G ok & G F (a[1] = 1) & G F (a[1] = -1)",
            Verdict::Sat,
        ),
        // With 12 heaters, the sum of a/3 + b/3 + c/4 falls at the rate 1, from 0 to no less than -11.
        ("limit HEATERS <= 12\ncheck G[0,10.9] ok", Verdict::Sat),
        ("limit HEATERS <= 12\ncheck G[0,11.1] ok", Verdict::Unsat),
        (
            "limit HEATERS <= 14, sum(ra[i].on for i in 1..n) <= 4\ncheck G ok",
            Verdict::Sat,
        ),
        (
            "limit HEATERS <= 14, sum(ra[i].on for i in 1..n) <= 3\ncheck G ok",
            Verdict::Unsat,
        ),
        (
            "limit HEATERS <= 14, ra[i].on + rb[i].on <= 1 for i in 1..n\ncheck G ok",
            Verdict::Sat,
        ),
    ] {
        assert_eq!(proved(&unlisted(rest)).0, verdict, "{rest}");
    }
}

#[test]
fn rooms_that_start_at_their_least_must_all_be_heated_at_once() {
    let cold = |heaters| {
        format!(
            "start a[i] = -1 for i in 1..n, b[i] = -1 for i in 1..3\nlimit HEATERS <= {heaters}\ncheck G ok"
        )
    };
    assert_eq!(proved(&unlisted(&cold(15))).0, Verdict::Sat);
    let relaxed = Relaxed::Stuck;
    assert_eq!(
        proved(&unlisted(&cold(14))).1,
        Certificate::Refutation(Refutation::Relaxed { relaxed })
    );
}

#[test]
fn a_weighted_limit_is_refuted_by_cuts() {
    // No two of these three fit, and their shares add up to 13/12. Their mean load is only 4.42.
    let limit = |most| format!("limit 5*ra[1].on + 4*rb[1].on + 3*rc[1].on <= {most}\ncheck G ok");
    let (verdict, proof, _) = proved(&unlisted(&limit(6)));
    assert_eq!(verdict, Verdict::Unsat);
    assert!(
        matches!(proof, Certificate::Refutation(Refutation::Relaxed { relaxed: Relaxed::Plan { cuts, .. } }) if !cuts.is_empty())
    );
    assert_eq!(proved(&unlisted(&limit(7))).0, Verdict::Sat);
}

#[test]
fn optima_of_a_building_whose_joint_modes_cannot_be_listed() {
    for (check, expected) in [
        ("G ok minimize average energy", "60 attained"),
        ("G ok maximize average energy - time", "59 attained"),
        // The mean is 60: 4 rooms at 6, and 9 at 4.
        ("G ok minimize peak energy", "60 attained"),
        ("ok U (a[1] >= 1) minimize total time", "1/2 attained"),
        ("ok U (a[1] >= 1) minimize total energy", "3 attained"),
        ("ok U (a[1] > 1/2) minimize total energy", "3/2 approached"),
        ("F (a[1] >= 1) maximize total energy", "inf approached"),
    ] {
        assert_eq!(
            optimum(&unlisted(&format!("limit HEATERS <= 14\ncheck {check}"))),
            expected,
            "{check}"
        );
    }
}

#[test]
fn a_mix_that_keeps_to_a_face_is_no_schedule() {
    let text = |limit| {
        format!(
            "vars x, y
         component p {{ mode go: x' = 1\n mode rest: }}
         component q {{ mode go: y' = 1\n mode rest: }}
         limit p.go + q.go <= {limit}
         check (x = y) U (x >= 1)"
        )
    };
    assert_eq!(proved(&parse_model(&text(1)).unwrap()).0, Verdict::Unsat);
    assert_eq!(proved(&parse_model(&text(2)).unwrap()).0, Verdict::Sat);
}

#[test]
fn guards_hold_at_both_ends_of_a_step() {
    let model = |check: &str| {
        let modes = "vars x, y\nzone low: x <= 1\nzone far: x >= 1\nmode up in low: x' = 1\nmode on in far: y' = 1";
        parse_model(&format!("{modes}\ncheck {check}")).unwrap()
    };
    for (check, verdict) in [
        ("F (x = 1)", Verdict::Sat),
        ("F (x > 1)", Verdict::Unsat),
        ("F (y > 0 & x < 1)", Verdict::Unsat),
        ("G (y = 0)", Verdict::Unsat),
        ("F[0,3] (y >= 2)", Verdict::Sat),
        ("F[0,2.9] (y >= 2)", Verdict::Unsat),
    ] {
        assert_eq!(proved(&model(check)).0, verdict, "{check}");
    }
    assert_eq!(
        optimum(&model("F (y > 2) minimize total time")),
        "3 approached"
    );
    assert_eq!(
        optimum(&model("F (y >= 2) minimize peak x + 2*y")),
        "2 attained"
    );
}

#[test]
fn guards_of_a_building_whose_joint_modes_cannot_be_listed() {
    let guarded = |check: &str| {
        let mut model = unlisted(&format!(
            "zone cool: a[1] <= 0.5\nlimit HEATERS <= 14\ncheck {check}"
        ));
        model.modes[0].guard = Some(1);
        model
    };
    assert_eq!(proved(&guarded("G ok & G F (a[1] >= 0.5)")).0, Verdict::Sat);
    assert_eq!(proved(&guarded("G ok & F (a[1] > 0.5)")).0, Verdict::Unsat);
    assert_eq!(
        optimum(&guarded("G ok minimize average energy")),
        "60 attained"
    );
}

#[test]
fn a_guard_is_no_invariant_if_another_mode_or_the_start_can_break_it() {
    let model = |start: &str, push: &str| {
        let text = format!(
            "vars x\nstart {start}\nzone low: x <= 1
             component p {{ mode up in low: x' = 1; mode rest: }}
             component q {{ mode push: x' = {push}; mode rest: }}
             check F (x >= 2)"
        );
        proved(&parse_model(&text).unwrap()).0
    };
    assert_eq!(model("x = 0", "-1"), Verdict::Unsat);
    for (start, push) in [("x = 0", "1"), ("x = 2", "-1"), ("0 <= x <= 2", "-1")] {
        assert_eq!(model(start, push), Verdict::Sat, "{start} {push}");
    }
}

#[test]
fn an_average_is_refuted_only_as_far_as_its_multipliers_show() {
    let model = unlisted("limit HEATERS <= 14\ncheck G ok minimize average energy");
    let (formula, objective) = (
        &model.checks[0].formula,
        model.checks[0].objective.as_ref().unwrap(),
    );
    let options = with_proofs(Backend::Certified, false);
    let best = minimize(&model, formula, objective, &Rational::ONE, &options)
        .unwrap()
        .best;
    let proof = best.unwrap().proof.unwrap();
    for factor in [Rational::new(1, 2), -Rational::ONE] {
        let mut forged = proof.clone();
        let Refutation::Relaxed {
            relaxed: Relaxed::Shares { multipliers, .. },
        } = &mut forged.lower
        else {
            panic!("{:?}", forged.lower);
        };
        *multipliers = multipliers.scaled(&factor);
        assert!(verify_optimum(&model, formula, objective, &forged).is_err());
    }
    let lower = Certificate::Refutation(proof.lower);
    assert!(verify(&model, formula, &lower).is_err());
}

#[test]
fn a_free_start_is_a_parameter() {
    let model = |check: &str| {
        let modes = "vars x, r\nstart 0 <= x <= r, r >= 0\nmode up: x' = 1\nmode down: x' = -2";
        parse_model(&format!("{modes}\ncheck {check}")).unwrap()
    };
    for (check, expected) in [
        ("G (x <= r) & G F (x >= 3) minimize initial r", "3 attained"),
        ("G (x <= r) & F (x > 3) minimize initial r", "3 approached"),
        ("G (0 <= x <= r) minimize initial r + 1", "1 approached"),
        ("F[0,1] (x <= 0) maximize initial x", "2 attained"),
        ("G F (x <= 0) maximize initial x - r", "0 attained"),
        ("true maximize initial r", "inf approached"),
        ("(r <= 1) & F (x >= 3) minimize total time", "2 attained"),
        ("G (x <= r) & G F (x >= 0) maximize average x", "0 attained"),
        ("(r <= 1) & F (x >= 3) minimize peak x", "1 attained"),
    ] {
        assert_eq!(optimum(&model(check)), expected, "{check}");
    }
    assert_eq!(proved(&model("(x > r)")).0, Verdict::Unsat);
}

fn dwells(model: &Model, dwell: &str) -> bool {
    let (check, dwell) = (&model.checks[0], dwell.parse::<Rational>().unwrap());
    let (known, question) = (
        proved(model).2.unwrap(),
        (&check.formula, check.objective.as_ref()),
    );
    let mut options = with_proofs(Backend::Certified, true);
    options.depth = Some(8).filter(|_| model.components.len() < 4).or(Some(0));
    let found = with_dwell(model, question, &known, &dwell, &options).unwrap();
    if let Some(schedule) = &found {
        assert_is_witness(model, schedule);
        assert!(least_dwell(schedule).is_none_or(|it| it >= dwell));
    }
    found.is_some()
}

#[test]
fn a_dwell_is_found_where_the_band_has_room() {
    for (rest, dwell, is_found) in [
        ("limit HEATERS <= 13\ncheck G ok", "1/4", true),
        (
            "start a[i] = 0.7 for i in 1..n\nlimit HEATERS <= 14\ncheck G ok",
            "1/4",
            true,
        ),
        (
            "limit HEATERS <= 14\ncheck G ok & G F (a[1] >= 0.9) & F (b[2] <= -0.9)",
            "1/4",
            true,
        ),
        (
            "limit sum(6*ra[i].on + 4*rb[i].on + 5*rc[i].on for i in 1..n) <= 68\ncheck G ok",
            "1/4",
            true,
        ),
        // A room `c` crosses its whole band in 2/3.
        ("limit HEATERS <= 14\ncheck G ok", "0.7", false),
    ] {
        assert_eq!(dwells(&unlisted(rest), dwell), is_found, "{rest}");
    }
    let shuttle = parse_model("vars x\nmode up: x' = 1\nmode down: x' = -2\ncheck G (0 <= x <= 3) & G (x >= 2 -> F[0,3] (x <= 1))").unwrap();
    assert!(dwells(&shuttle, "1.5") && !dwells(&shuttle, "1.51"));
}
