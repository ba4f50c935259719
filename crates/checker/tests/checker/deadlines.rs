//! Replay of deadlines: against a grid on which all events fall, and on runs too long to unroll.

use modecheck_checker::{Replayed, replay};
use modecheck_formats::{parse_model, parse_schedule};
use modecheck_model::plan::{Plan, Weakening};
use modecheck_model::schedule::Step;
use modecheck_model::{Constraint, Formula, Rational, Relation, Window};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use crate::naive::unroll;
use crate::random_replays::Tally;
use crate::{instance, seeded};

const LINE: &str = "vars x\nmode up: x' = 1\nmode down: x' = -1\nmode idle:\nzone low: x <= 1";
const RATES: [i64; 3] = [1, -1, 0];

/// Twice `x` at every half unit of time. Durations, bounds and windows are whole numbers, so each
/// open unit interval is like its middle.
struct Grid {
    values: Vec<i64>,
    /// The samples from here on repeat for ever, as far as any atom can tell.
    cycle: usize,
}

impl Grid {
    fn new(prefix: &[Step], cycle: &[Step]) -> Self {
        let follow = |values: &mut Vec<i64>, steps| {
            let mut runs = Vec::new();
            unroll(steps, &mut runs);
            for (mode, time) in runs {
                (0..2 * time.to_i64().unwrap())
                    .for_each(|_| values.push(values[values.len() - 1] + RATES[mode]));
            }
        };
        let (mut values, mut round) = (vec![0], vec![0]);
        follow(&mut values, prefix);
        follow(&mut round, cycle);
        let reach = |values: &[i64]| values.iter().map(|it| it.abs()).max().unwrap() / 2;
        (0..reach(&values) + reach(&round) + 6).for_each(|_| follow(&mut values, cycle));
        values.pop();
        Self {
            cycle: values.len() + 1 - round.len(),
            values,
        }
    }

    fn truth(&self, formula: &Formula) -> Vec<bool> {
        let end = self.values.len();
        let operands = Vec::from_iter(formula.operands().into_iter().map(|it| self.truth(it)));
        let holds = |operand: usize, at: usize| match at.checked_sub(self.cycle) {
            Some(past) => operands[operand][self.cycle + past % (end - self.cycle)],
            None => operands[operand][at],
        };
        let steps = |delay: &Rational| 2 * delay.to_i64().unwrap() as usize;
        let at = |i: usize| {
            let mut window = match formula.window() {
                Some(window) => i + steps(window.opens())..=i + steps(window.closes()),
                None => i..=2 * end - self.cycle,
            };
            match formula {
                Formula::Constraint(it) => it
                    .rows()
                    .all(|row| !row.slack(&[Rational::new(self.values[i], 2)]).is_negative()),
                Formula::Not(_) => !holds(0, i),
                Formula::True | Formula::And(_) => operands.iter().all(|it| it[i]),
                Formula::False | Formula::Or(_) => operands.iter().any(|it| it[i]),
                Formula::Eventually(_) | Formula::EventuallyWithin(..) => {
                    window.any(|j| holds(0, j))
                }
                Formula::Always(_) | Formula::AlwaysWithin(..) => window.all(|j| holds(0, j)),
                Formula::Until(..) | Formula::UntilWithin(..) => {
                    let broken = (i..=*window.end())
                        .find(|&j| !holds(0, j))
                        .unwrap_or(usize::MAX);
                    let is_kept = |&j: &usize| j == i || j < broken || (j == broken && j % 2 == 0);
                    window.take_while(is_kept).any(|j| holds(1, j))
                }
                Formula::Zone(_) => unreachable!("no zone is drawn"),
            }
        };
        (0..end).map(at).collect()
    }
}

fn any_formula() -> impl Strategy<Value = Formula> {
    let relations = select(vec![Relation::AtMost, Relation::AtLeast, Relation::Equal]);
    let atom = (relations, -2..4)
        .prop_map(|(relation, bound)| Formula::Constraint(Constraint::on(0, relation, bound)));
    let opens = prop_oneof![Just(0), 0..4, 0..60];
    let window = (opens, prop_oneof![3 => 0..5, 1 => 0..40])
        .prop_map(|(a, width)| Window::new(a, a + width).unwrap());
    let formula = atom.prop_recursive(4, 10, 2, move |part| {
        let timed = || (part.clone(), window.clone());
        prop_oneof![
            part.clone().prop_map(Formula::negated),
            part.clone().prop_map(Formula::eventually),
            part.clone().prop_map(Formula::always),
            vec(part.clone(), 2).prop_map(Formula::And),
            vec(part.clone(), 2).prop_map(Formula::Or),
            (part.clone(), part.clone()).prop_map(|(kept, target)| kept.until(target)),
            timed().prop_map(|(inner, window)| inner.eventually_within(window)),
            timed().prop_map(|(inner, window)| inner.always_within(window)),
            (part.clone(), timed())
                .prop_map(|(kept, (target, window))| kept.until_within(window, target)),
        ]
    });
    formula.prop_filter("it has a deadline", Formula::has_deadline)
}

fn any_steps(least: usize) -> impl Strategy<Value = Vec<Step>> {
    let run = (0..3usize, 1..3i64).prop_map(|(mode, time)| Step::Run(mode, time.into()));
    let step = run.prop_recursive(2, 3, 1, |step| {
        (1..9i64, vec(step, 0..2), 0..2usize).prop_map(|(count, mut body, mode)| {
            body.insert(0, Step::Run(mode, Rational::ONE));
            body.push(Step::Run(1 - mode, Rational::ONE));
            Step::Repeat(count.into(), body)
        })
    });
    vec(step, least..3)
}

#[test]
fn replay_agrees_with_the_grid() {
    let (model, tally) = (parse_model(LINE).unwrap(), Tally::default());
    let cases = (any_formula(), any_steps(0), any_steps(1));
    let outcome = TestRunner::new(seeded(1_500)).run(&cases, |(formula, prefix, cycle)| {
        let grid = Grid::new(&prefix, &cycle);
        prop_assume!(grid.values.len() < 1_500);
        let expected = grid.truth(&formula)[0];
        tally.agree(&model, &formula, [prefix, cycle], expected)?;
        Ok(())
    });
    outcome.unwrap();
    assert!(tally.least() > 100, "{tally:?}");
}

fn replayed(formula: &str, steps: &str) -> Replayed {
    let (model, formula) = instance(LINE, formula);
    let schedule = parse_schedule(&model, &format!("schedule 1\n{steps}")).unwrap();
    replay(&model, &formula, &schedule).unwrap()
}

#[test]
fn deadlines_fall_inside_huge_repeats_and_drifting_loops() {
    let swings = "repeat 1e30 {\nup for 1\ndown for 1\n}\nloop {\nup for 1\n}";
    let climbs = "loop {\nup for 2\ndown for 1\n}";
    let beats = "up for 1\nloop {\nup for 1\ndown for 1\n}";
    for (steps, formula, expected) in [
        (swings, "G[0,2e30] low", true),
        (swings, "G[0,3e30] low", false),
        (swings, "F[1e30,1e30] (x = 0)", true),
        (swings, "F[1e30,1e30] F[1/2,1] (x = 1)", true),
        (swings, "F[1e30,1e30] F[0,1/2] (x = 1)", false),
        (swings, "low U[1e20,1e21] (x = 1)", true),
        (
            swings,
            "F[0,1] ((x = 1) & ((x <= 1/2) | (x >= 1/2)) U (x = 5))",
            true,
        ),
        (climbs, "F[0,3e20] (x >= 1e20 + 1)", true),
        (climbs, "F[0,3e20] (x >= 1e20 + 2)", false),
        (climbs, "G[3e20,4e20] (x >= 1e20)", true),
        (beats, "G F[0,2] (x = 2)", true),
        (beats, "G F[0,3/2] (x = 2)", false),
        (beats, "G[1,1e40] ((x = 1) -> F[1,1] (x = 2))", true),
    ] {
        let answer = replayed(formula, steps);
        assert!(!matches!(answer, Replayed::Unknown(_)), "{formula}");
        assert_eq!(answer == Replayed::True, expected, "{formula}");
    }
}

#[test]
fn a_failure_says_when_and_what() {
    let failure = |formula| match replayed(formula, "loop {\nup for 1\n}") {
        Replayed::False(failure) => failure.to_string(),
        other => panic!("{formula} is {other:?}"),
    };
    let left = "just after time 1 (x = 1), `x <= 1` of zone low is broken";
    assert_eq!(failure("G[1,5] low"), left);
    let late = "at time 3 (x = 3), `low` is due by time 4, and never comes";
    assert_eq!(failure("G[3,5] F[0,1] low"), late);
    for (formula, said) in [
        (
            "G ((x = 1) -> F[0,2] (x >= 7))",
            "`x >= 7` is due by time 3, and comes at time 7",
        ),
        (
            "F[1,2] (x > 5)",
            "is due from time 1 to 2, and comes just after time 5",
        ),
        (
            "(x <= 9) U[3,3] low",
            "`low` is due at time 3, and never comes after that",
        ),
        (
            "(x <= 2) U[0,3] (x >= 7)",
            "just after time 2 (x = 2), `x <= 2` is broken",
        ),
    ] {
        assert!(failure(formula).ends_with(said), "{}", failure(formula));
    }
    let met = "at time 1/2 (x = 1/2), `low` holds, and must not";
    assert_eq!(failure("!F[1/2,2] low"), met);
}

#[test]
fn the_plan_of_nested_deadlines_is_bounded() {
    let wide = Vec::from_iter((0..300).map(|k| format!("F[0,1] F[0,1] (x >= {k})"))).join(" & ");
    for formula in [
        format!("{} low", "G[0,200] F[0,1] ".repeat(60)),
        format!("G[0,398] F[0,1] ({wide})"),
    ] {
        let model = parse_model(&format!("{LINE}\ncheck {formula}")).unwrap();
        let plan = Plan::new(&model, &model.checks[0].formula);
        assert!(plan.blocks.iter().map(Vec::len).sum::<usize>() < 250_000);
        assert_eq!(plan.weakening(), Some(Weakening::TooManyInstants));
    }
}
