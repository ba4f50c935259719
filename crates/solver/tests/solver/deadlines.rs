//! Deadlines. Z3 and replay work from the formula as parsed, so they check the rewriting.

use modecheck_checker::{Replayed, replay, verify};
use modecheck_formats::{parse_formula, parse_model};
use modecheck_model::Verdict::{Sat, Unsat};
use modecheck_model::plan::{Plan, Weakening};
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_solver::{Options, decide};

use crate::draw::{Draw, cases, z3};
use crate::{EXACT, prove};

const LINE: &str = "vars x\nmode up: x' = 1\nmode down: x' = -2";

#[test]
fn known_verdicts() {
    let model = parse_model(LINE).unwrap();
    for (text, expected) in [
        ("F[0,3] (x >= 3)", Sat),
        ("F[0,3] (x > 3)", Unsat),
        ("F ((x >= 4) & F[0,2] (x <= 0))", Sat),
        ("F ((x > 4) & F[0,2] (x <= 0))", Unsat),
        (
            "F[1,9] ((x >= 4) & F[0,1] ((x <= 2) & F[0,1] (x >= 3)))",
            Sat,
        ),
        (
            "F[1,9] ((x >= 4) & F[0,1] ((x <= 2) & F[0,1] (x > 3)))",
            Unsat,
        ),
        ("(x >= 1) U[0,1] (x = 0)", Sat),
        ("(x >= 1) U[1/2,1] (x = 0)", Unsat),
        ("F[1,2] ((x >= 5) U[0,1] (x = 1))", Sat),
        ("F[1,2] ((x >= 5) U[1/9,1] (x = 1))", Unsat),
        ("false U[1,2] true", Unsat),
        ("!(false U[1,2] true)", Sat),
        ("G[0,1] (x = 0)", Unsat),
        ("G[1,1] (x = 0)", Sat),
        ("F G[0,1] (x = 7)", Unsat),
        ("G[2,5] (2 <= x <= 3)", Sat),
        ("!G[0,1] (x <= 1)", Unsat),
        ("!G[0,2] (x <= 1)", Sat),
        ("G[1,2] G[1,2] (x >= 2) & F[0,4] (x <= -1/1000)", Unsat),
        ("G[1,2] G[1,2] (x >= 2) & F[4,4] (x <= 2)", Sat),
        ("G[0,5] F (x = 1) & F[5,5] G (x >= 2)", Unsat),
        ("G[3,5] G (x >= 3)", Sat),
        ("G G[2,5] (x >= 3)", Unsat),
        ("G[0,3] F[0,3] (x <= 0) & G[0,3] F[0,3] (x >= 2)", Sat),
        ("G[0,3] F[0,3] (x <= 0) & F[0,3] (x > 2)", Unsat),
        ("G[0,7] F[0,2] (x = 0) & G[0,6] F[0,2] (x >= 4/3)", Sat),
        ("G[0,7] F[0,2] (x = 0) & F[5,6] (x > 4/3)", Unsat),
        (
            "G[0,7] F[0,2] (x = 0) & F[7,7] (x = 4/3) & F[9,9] (x >= 1)",
            Sat,
        ),
        ("G[0,3] F[1,1] (x >= 1)", Sat),
        ("F F[0,1] (x = 9) & G F (x = 0) & G F (x = 1)", Sat),
        ("G !(x = 0) | F ((x = 1) & F[0,1] (x = 9))", Unsat),
        ("G !(x = 1) | F ((x = 1) & F[0,1] (x = 9))", Sat),
    ] {
        let formula = parse_formula(&model, text).unwrap();
        for backend in EXACT {
            assert_eq!(prove(&model, &formula, backend).verdict, expected, "{text}");
        }
        assert_eq!(z3(&model, &formula), Some(expected), "{text}");
    }
}

#[test]
fn set_up_modes_are_no_way_to_stand_still() {
    let late = "F ((x = 1) & F[0,1] (x = 9))";
    for (modes, text) in [
        ("mode up: x' = 1", format!("G !(x = 1) | {late}")),
        ("mode up: x' = 1", format!("G (x <= 1) | {late}")),
        ("mode up: x' = 1", "F F[0,1] G (x <= 1)".into()),
        ("", "F F[0,0] (x = 0)".into()),
    ] {
        let model = parse_model(&format!("vars x\n{modes}")).unwrap();
        let formula = parse_formula(&model, &text).unwrap();
        assert_eq!(prove(&model, &formula, EXACT[0]).verdict, Unsat, "{text}");
    }
}

#[test]
fn what_is_not_decided_is_weakened_and_stays_small() {
    let model = parse_model(LINE).unwrap();
    for (text, why) in [
        ("G F[0,1] (x = 0)".into(), Weakening::Deadline),
        ("G F[0,1] ".repeat(20) + "(x = 0)", Weakening::Deadline),
        ("G[0,1e4] F[0,1] (x = 0)".into(), Weakening::TooManyInstants),
        (
            "G[0,2] F[0,1] (x > 0)".into(),
            Weakening::NegationUnderAlways,
        ),
        ("!((x = 0) U[1,2] (x = 0))".into(), Weakening::NegatedUntil),
    ] {
        let plan = Plan::new(&model, &parse_formula(&model, &text).unwrap());
        assert_eq!(plan.weakening(), Some(why), "{text}");
        assert!(plan.parents.len() < 2_000, "{text}");
    }
}

impl Draw {
    fn window(&mut self) -> String {
        let opens = self.pick(&[0, 0, 1, 2]);
        format!("[{opens},{}]", opens + self.between(0, 3))
    }

    /// A formula of the decided class, unless `anything` goes.
    pub fn timed(&mut self, depth: usize, anything: bool) -> String {
        let (zone, kept) = (
            self.pick(&["a", "b", "c"]),
            self.pick(&["safe", "safe", "a"]),
        );
        if depth == 0 {
            return format!("{}{zone}", self.pick(&["", "", "", "!"]));
        }
        let (window, inner) = (self.window(), self.timed(depth - 1, anything));
        match self.between(0, if anything { 16 } else { 11 }) {
            0 | 1 => format!("F{window} ({inner})"),
            2 => format!("F{window} ({zone} & {inner})"),
            3 => format!("F ({zone} & {inner})"),
            4 => format!("({kept} U{window} ({inner}))"),
            5 => format!("({kept} U ({inner}))"),
            6 => format!("(G{window} {kept} & {inner})"),
            7 => format!("(F{window} {zone} & {inner})"),
            8 => format!("({inner} | !G{window} {kept})"),
            9 => format!("({inner} & {})", self.pick(&["G safe", "G F b", "F G a"])),
            10 => format!(
                "(G{window} (safe & {} {zone}) & {inner})",
                self.pick(&["F", "G", "G[1,2]"])
            ),
            11 if depth == 1 => format!(
                "G{window} F{} {zone}",
                self.pick(&["[0,2]", "[1,4]", "[1,1]"])
            ),
            11 => format!("F ({inner})"),
            12 => format!("G{window} ({inner})"),
            13 => format!("G ({inner})"),
            14 => format!("!({inner})"),
            15 => format!("(({inner}) U{window} {zone})"),
            _ => format!("!({kept} U{window} ({inner}))"),
        }
    }

    fn steps(&mut self, modes: usize) -> Vec<Step> {
        let count = self.between(1, 3);
        let step = |_| {
            Step::Run(
                self.between(1, modes as i64) as usize - 1,
                self.between(1, 3).into(),
            )
        };
        (0..count).map(step).collect()
    }
}

#[test]
fn random_deadlines_agree_with_z3_and_replay() {
    let mut sat = 0;
    for seed in 0..cases() {
        let mut draw = Draw::new(seed);
        let depth = draw.pick(&[1, 2, 2, 3]);
        let text = format!(
            "{}check F{} ({})",
            draw.system(),
            draw.window(),
            draw.timed(depth, false)
        );
        let model = parse_model(&text).unwrap();
        let formula = &model.checks[0].formula;
        let verdict = prove(&model, formula, draw.pick(&EXACT)).verdict;
        assert_eq!(z3(&model, formula), Some(verdict), "{text}");
        sat += u64::from(verdict == Sat);
    }
    println!("{sat} of {} are sat", cases());
    assert!((cases() / 5..cases() * 4 / 5).contains(&sat), "{sat}");
}

#[test]
fn no_weakening_refutes_what_a_schedule_satisfies() {
    let mut weakened = 0;
    for seed in 0..4 * cases() {
        let mut draw = Draw::new(seed);
        let model = parse_model(&draw.system()).unwrap();
        let [prefix, round] = [(); 2].map(|()| draw.steps(model.modes.len()));
        let schedule = Schedule {
            prefix,
            ending: Ending::Loop(round),
        };
        let mut formula = parse_formula(&model, &draw.timed(2, true)).unwrap();
        if replay(&model, &formula, &schedule) != Ok(Replayed::True) {
            formula = formula.negated();
        }
        assert_eq!(replay(&model, &formula, &schedule), Ok(Replayed::True));
        let options = Options {
            certificate: true,
            depth: Some(1),
            ..Options::default()
        };
        let answer = decide(&model, &formula, &options).unwrap();
        weakened += u64::from(Plan::new(&model, &formula).weakening().is_some());
        let proved = answer.certificate.map(|it| verify(&model, &formula, &it));
        assert_ne!(answer.verdict, Ok(Unsat), "{formula:?} in\n{model}");
        assert!(
            proved.is_none_or(|it| it == Ok(Sat)),
            "{formula:?} in\n{model}"
        );
    }
    assert!(weakened > cases() / 2, "{weakened}");
}
