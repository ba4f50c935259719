//! Optima: known values, bounds that Z3 confirms from both sides, and proofs that must be rejected.

use modecheck_checker::{Replayed, Undecided, replay, verify_optimum};
use modecheck_formats::{parse_check, parse_formula, parse_model};
use modecheck_lp::Backend;
use modecheck_model::Verdict::{Sat, Unsat};
use modecheck_model::certificate::{Certificate, OptimumProof};
use modecheck_model::schedule::Ending;
use modecheck_model::{Check, Measure, ModeVector, Model, Optimum, Rational};
use modecheck_solver::{Best, NoOptimum, minimize_plain};

use crate::draw::{Draw, cases, z3};
use crate::{EXACT, with_proofs};

const TRIP: &str = "vars x, cost\nmode fast: x' = 2, cost' = 5\nmode slow: x' = 1, cost' = 1";
/// The pump runs only on a little pressure, which costs much to build and leaks away in `rest`.
const PUMP: &str = "vars x, p, cost
mode prime: p' = 1, cost' = 10\nmode pump: x' = 1, p' = -1, cost' = 1\nmode cycle: p' = 1, x' = -1/2, cost' = 1
mode rest: cost' = 2\nmode sell: x' = -1, cost' = -1\nzone safe: x >= 0, p >= 0";
const LINE: &str =
    "vars x, cost\nmode up: x' = 1, cost' = 3\nmode down: x' = -1, cost' = 1\nmode idle:";

fn epsilon() -> Rational {
    Rational::new(1, 100)
}

fn solve(model: &Model, check: &Check, backend: Backend) -> Result<Best, NoOptimum> {
    let options = with_proofs(backend, true);
    let objective = check.objective.as_ref().unwrap();
    minimize_plain(model, &check.formula, objective, &epsilon(), &options)
        .unwrap()
        .best
}

fn judge(model: &Model, check: &Check, proof: &OptimumProof) -> Result<Optimum, String> {
    let objective = check.objective.as_ref().unwrap();
    verify_optimum(model, &check.formula, objective, proof).map_err(|why| why.to_string())
}

/// Has the checker confirm the proof and the schedule, which must be as good as promised.
fn proved(model: &Model, check: &Check, backend: Backend) -> Result<Best, NoOptimum> {
    let best = solve(model, check, backend)?;
    let place = format!("{check:?} in\n{model}");
    assert_eq!(
        judge(model, check, best.proof.as_ref().unwrap()).as_ref(),
        Ok(&best.optimum),
        "{place}"
    );
    let schedule = best.schedule.as_ref().unwrap();
    let replayed = replay(model, &check.formula, schedule).unwrap();
    let Some(value) = &best.value else {
        assert!(
            schedule.ending == Ending::Continues && !matches!(replayed, Replayed::False(_)),
            "{place}"
        );
        return Ok(best);
    };
    assert!(
        replayed == Replayed::True || schedule.ending == Ending::Continues,
        "{place}"
    );
    let is_average = check.objective.as_ref().unwrap().measure == Measure::Average;
    let is_good = match &best.optimum {
        Optimum::Attained(least) if !is_average => value == least,
        Optimum::Attained(least) | Optimum::Approached(least) => {
            least <= value && value - least <= epsilon()
        }
        Optimum::Unbounded => *value <= -epsilon().recip(),
    };
    assert!(is_good, "{value} for {place}");
    Ok(best)
}

fn instance(model: &str, check: &str) -> (Model, Check) {
    let model = parse_model(model).unwrap();
    let check = parse_check(&model, check).unwrap();
    (model, check)
}

#[test]
fn known_optima() {
    for (model, text, expected) in [
        (TRIP, "F (x >= 6) minimize total cost", "6 attained"),
        (TRIP, "F (x >= 6) minimize total time", "3 attained"),
        (TRIP, "F[0,4] (x >= 6) minimize total cost", "12 attained"),
        (TRIP, "F[0,2] (x >= 6) minimize total cost", "no schedule"),
        (TRIP, "F (x > 6) minimize total cost/2 + 1", "4 approached"),
        (TRIP, "F (x >= 6) minimize total -x", "-inf approached"),
        (TRIP, "F true minimize total -x", "-inf approached"),
        (TRIP, "true | F[0,1] true minimize total -x", "-2 attained"),
        (
            TRIP,
            "(x = 0) | F (x >= 6) minimize total cost",
            "0 attained",
        ),
        (
            TRIP,
            "G[0,9] (x >= 0) & F (x >= 6) minimize total time",
            "3 attained",
        ),
        (
            TRIP,
            "F ((x = 2) & F[0,1] (x = 4)) minimize total cost",
            "7 attained",
        ),
        (TRIP, "F[0,4] (x >= 6) minimize peak cost", "5 attained"),
        (
            TRIP,
            "F[0,6] (x >= 6) minimize peak cost - time",
            "0 attained",
        ),
        (TRIP, "G !(x = -1) minimize peak x", "1 attained"),
        (
            PUMP,
            "safe U (safe & (x >= 1)) minimize total cost",
            "4 approached",
        ),
        (
            PUMP,
            "F ((x >= 1) & safe) minimize total cost",
            "4 attained",
        ),
        (PUMP, "G safe minimize average cost", "3/5 attained"),
        (
            LINE,
            "F (x = 1) & F (x = -2) minimize total cost",
            "6 attained",
        ),
        (
            LINE,
            "F (x = 1) & F (x = -2) minimize total x",
            "-2 attained",
        ),
        (
            LINE,
            "F (x = 1) & F (x = -2) minimize total -x",
            "-1 attained",
        ),
        (LINE, "F G (x >= 2) minimize total cost", "6 attained"),
        (
            LINE,
            "G F (x = 0) & G F (x = 1) minimize average cost",
            "0 attained",
        ),
        (LINE, "G F (x <= 0) minimize average -x", "0 attained"),
        (
            LINE,
            "G F (x <= 0) & G F (x >= 1) minimize average x + time",
            "1 attained",
        ),
        (
            LINE,
            "G (x <= 0) | G (x >= 0) minimize average x",
            "-1 attained",
        ),
        (
            LINE,
            "G (x >= 0) minimize total cost",
            "no meaning without an F",
        ),
        (LINE, "G F (x >= 1) minimize total cost", "again and again"),
        (
            LINE,
            "!G[0,1] (x <= 0) minimize average cost",
            "no meaning without a G",
        ),
    ] {
        let (model, check) = instance(model, text);
        let show = |best: Result<Best, NoOptimum>| {
            best.map_or_else(|why| why.to_string(), |it| it.optimum.to_string())
        };
        let exact = EXACT.map(|backend| proved(&model, &check, backend));
        for best in exact
            .into_iter()
            .chain([solve(&model, &check, Backend::Minilp)])
        {
            let (is_number, shown) = (best.is_ok(), show(best));
            assert!(
                shown == expected || !is_number && shown.contains(expected),
                "{text}: {shown}"
            );
        }
    }
}

#[test]
fn proofs_of_other_optima_are_rejected() {
    let number = |text: &str| Optimum::parse(text).unwrap();
    let total = (TRIP, "F[0,4] (x >= 6) minimize total cost");
    let approached = (PUMP, "safe U (safe & (x >= 1)) minimize total cost");
    let falling = (TRIP, "F (x >= 6) minimize total -x");
    let average = (LINE, "G F (x = 0) & G F (x = 1) minimize average cost");
    let peak = (TRIP, "F[0,4] (x >= 6) minimize peak cost");
    let proof_of = |(model, text)| {
        let (model, check) = instance(model, text);
        proved(&model, &check, EXACT[0]).unwrap().proof.unwrap()
    };
    let rejects = |(model, text), proof: &OptimumProof, reason: &str| {
        let (model, check) = instance(model, text);
        let why = judge(&model, &check, proof).expect_err(text);
        assert!(why.contains(reason), "{text}: {why}");
    };
    for (question, claim, reason) in [
        (total, "11 attained", "is 12"),
        (total, "13 attained", "is 12"),
        (total, "12 approached", "has 0 vectors"),
        (total, "-inf approached", "has 0 vectors"),
        (approached, "4 attained", "calls for 0"),
        (approached, "2 approached", "is 4"),
        (approached, "-inf approached", "the optimum"),
        (falling, "-7 approached", "the limit"),
        (average, "-1 attained", "is 0"),
        (average, "0 approached", "another kind"),
        (peak, "1 attained", "violated"),
        (peak, "6 attained", "step"),
    ] {
        rejects(
            question,
            &OptimumProof {
                value: number(claim),
                ..proof_of(question)
            },
            reason,
        );
    }
    for question in [total, approached, average, peak] {
        rejects(
            question,
            &OptimumProof {
                lower: Default::default(),
                ..proof_of(question)
            },
            "tree ends",
        );
    }

    // A witness that is not the best has no lower bound to go with it.
    let dear = proof_of((TRIP, "F[0,3] (x >= 6) minimize total cost"));
    rejects(total, &dear, "step");
    rejects(
        (TRIP, "F (x >= 6) minimize total x"),
        &proof_of(falling),
        "does not lower",
    );
    rejects(
        (TRIP, "F (x >= 6) & G F (x >= 1) minimize total -x"),
        &proof_of(falling),
        "no meaning",
    );
    rejects(
        (TRIP, "F[0,9] (x >= 6) minimize total -x"),
        &proof_of(falling),
        "violated",
    );

    // An attained optimum is its own limit, but is not merely approached.
    let mut proof = proof_of(total);
    let Certificate::Witness(mut witness) = proof.upper.clone() else {
        panic!("{proof:?}")
    };
    proof.limit = witness
        .times_mut()
        .into_iter()
        .map(|times| times.clone())
        .collect();
    proof.value = number("12 approached");
    rejects(total, &proof, "step");

    let mut proof = proof_of(approached);
    proof.limit[0] = proof.limit[0].plus(&ModeVector::unit(7.into()));
    rejects(approached, &proof, "mode 7 is outside");
    let mut proof = proof_of(average);
    proof.limit[0] = ModeVector::default();
    rejects(average, &proof, "Zeno");
}

/// Formulas, each with one that asks for `@` at the latest instant.
const TOTALS: [(&str, &str); 12] = [
    ("G safe & F (x + y > 1)", "G safe & F (x + y > 1 & @)"),
    ("F (!a & F[0,2] (x > 1))", "F (!a & F[0,2] (x > 1 & @))"),
    ("F a", "F (a & @)"),
    ("safe U (a & safe)", "safe U (a & safe & @)"),
    ("safe U !b & F[0,0] !a", "safe U (!b & @) & !a"),
    ("G safe & F (a & F b)", "G safe & F (a & F (b & @))"),
    ("F a & F b", "F (a & F (b & @)) | F (b & F (a & @))"),
    (
        "G safe & F a & F (b | c)",
        "G safe & (F (a & F ((b | c) & @)) | F ((b | c) & F (a & @)))",
    ),
    (
        "F (a & F[1,2] b) | safe U[0,3] c",
        "F (a & F[1,2] (b & @)) | safe U[0,3] (c & @)",
    ),
    ("G[0,2] safe & F[0,4] G a", "G[0,2] safe & F[0,4] (@ & G a)"),
    ("F (a & safe U b)", "F (a & safe U (b & @))"),
    (
        "a | F[0,3] (b & G[0,1] safe)",
        "a & @ | F[0,3] (b & @ & G[0,1] safe)",
    ),
];
const AVERAGES: [&str; 6] = [
    "G safe",
    "G safe & G F a",
    "G F a & G F b",
    "G safe & G F a & G F (b | c)",
    "F[0,3] (a & F[0,1] G safe) | F G b",
    "safe U (c & G (F a & F b))",
];

#[test]
fn random_optima_agree_with_z3() {
    let mut kinds = [0; 5];
    for seed in 0..cases() * 8 {
        if kinds.iter().sum::<u64>() == cases() {
            break;
        }
        let mut draw = Draw::new(seed);
        let system = draw.system();
        let measure = draw.pick(&[
            "total", "total", "total", "total", "average", "average", "peak",
        ]);
        let (text, marked) = match measure {
            "total" => draw.pick(&TOTALS),
            "peak" if draw.pick(&[true, false]) => draw.pick(&TOTALS),
            _ => (draw.pick(&AVERAGES), ""),
        };
        let (cost, explicit) = draw.pick(&[
            ("cost", "cost"),
            ("time", "t"),
            ("cost + 2*x - y", "cost + 2*x - y"),
        ]);
        let (model, check) = instance(&system, &format!("{text} minimize {measure} {cost}"));
        let place = format!("{system}check {text} minimize {measure} {cost}");
        let expect = |model: &Model, text: &str, verdict| {
            let formula = parse_formula(model, text).unwrap();
            assert_eq!(z3(model, &formula), Some(verdict), "{text} for\n{place}");
        };
        let optimum = match proved(&model, &check, draw.pick(&EXACT)) {
            Ok(best) => {
                let as_promised = best.value.map(|value| match measure {
                    "total" => marked.replace('@', &format!("({explicit} = {value})")),
                    "average" => format!("F G (-1e-9*t <= {explicit} - {value}*t <= 1e-9*t)"),
                    _ => format!("G ({explicit} - {value}*t <= 2)"),
                });
                let as_promised =
                    parse_formula(&model, as_promised.as_deref().unwrap_or("true")).unwrap();
                let replayed = replay(&model, &as_promised, &best.schedule.unwrap());
                assert!(
                    matches!(
                        replayed,
                        Ok(Replayed::True | Replayed::Unknown(Undecided::Continues))
                    ),
                    "{place}"
                );
                best.optimum
            }
            Err(why) => {
                assert_eq!(why, NoOptimum::Unsat, "{place}");
                expect(&model, text, Unsat);
                continue;
            }
        };
        let total = |bound: String, verdict| {
            expect(
                &model,
                &marked.replace('@', &format!("({explicit} {bound})")),
                verdict,
            )
        };
        let kind = match (measure, &optimum) {
            ("total", Optimum::Attained(least)) => {
                total(format!("< {least}"), Unsat);
                total(format!("<= {least}"), Sat);
                0
            }
            (_, Optimum::Approached(least)) => {
                total(format!("<= {least}"), Unsat);
                total(format!("<= {least} + 1e-12"), Sat);
                1
            }
            (_, Optimum::Unbounded) => {
                total("<= -1e12".into(), Sat);
                2
            }
            ("average", Optimum::Attained(least)) => {
                for (sign, verdict) in [("+", Sat), ("-", Unsat)] {
                    let lasting = format!("F G ({explicit} <= {least}*t {sign} 1e-9*t)");
                    expect(&model, &format!("({text}) & {lasting}"), verdict);
                }
                3
            }
            (_, Optimum::Attained(least)) => {
                let objective = check.objective.as_ref().unwrap();
                expect(&objective.restrict(&model, |rate| rate <= least), text, Sat);
                expect(
                    &objective.restrict(&model, |rate| rate < least),
                    text,
                    Unsat,
                );
                4
            }
        };
        kinds[kind] += 1;
    }
    println!("attained, approached, -inf, average, peak: {kinds:?}");
    assert!(
        kinds.iter().all(|&count| count > 0) && kinds.iter().sum::<u64>() == cases(),
        "{kinds:?}"
    );
}

#[test]
fn optima_of_any_shape_are_proved() {
    let mut found = 0;
    for seed in 0..2 * cases() {
        let mut draw = Draw::new(seed);
        let (system, formula) = (draw.system(), draw.timed(2, false));
        let objective = draw.pick(&[
            "total cost",
            "total x - time",
            "average cost - y",
            "peak cost",
        ]);
        let (model, check) = instance(&system, &format!("{formula} minimize {objective}"));
        match proved(&model, &check, EXACT[0]) {
            Ok(_) => found += 1,
            Err(why) => assert!(
                matches!(why, NoOptimum::Unsat | NoOptimum::Meaningless(_)),
                "{formula}: {why}"
            ),
        }
    }
    assert!(found > cases() / 2, "{found}");
}
