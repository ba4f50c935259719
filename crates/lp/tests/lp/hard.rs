use modecheck_budget::CancelToken;
use modecheck_lp::{
    Backend, Bounds, Budget, FloatColumn, FloatLp, FloatRow, Lp, LpError, Optimum, Session,
};
use modecheck_rational::Rational;

use crate::instance::Instance;

fn numbers(text: &str) -> Vec<Rational> {
    Vec::from_iter(text.split_whitespace().map(|it| it.parse().unwrap()))
}

/// Columns are non-negative, and a row is like `1 -2 <= 3`.
fn instance(objective: &str, rows: &[&str]) -> Instance {
    let objective = numbers(objective);
    let mut instance = Instance {
        rows: Vec::new(),
        bounds: vec![Bounds::at_least(0); objective.len()],
        objective,
    };
    for row in rows {
        let (terms, end) = row.split_once('=').unwrap();
        let end = numbers(end).remove(0);
        let row = numbers(terms.trim_end_matches(['<', '>']));
        instance.rows.push(row);
        instance.bounds.push(match terms.chars().last() {
            Some('<') => Bounds::at_most(end),
            Some('>') => Bounds::at_least(end),
            _ => Bounds::exactly(end),
        });
    }
    instance
}

fn assert_optimum(instance: &Instance, expected: Option<&str>) {
    for backend in [Backend::Exact, Backend::Certified] {
        let session = Session::new(backend, &Default::default());
        let mut lp = Lp::new(&session);
        let vars = instance.load(&mut lp);
        assert_eq!(lp.solve().unwrap().is_feasible(), expected.is_some());
        let optimum = instance.maximize(&mut lp, &vars);
        instance.assert_proved(&lp, &vars, &optimum);
        let expected = expected.map(|value| value.parse().ok());
        assert_eq!(crate::random::summary(&optimum), expected);
    }
}

#[test]
fn no_answer_rests_on_a_tolerance() {
    assert_optimum(&instance("0 0", &["1 1 <= -1/1099511627776"]), None);
    let tiny = instance("-1", &["1/1099511627776 >= 1"]);
    assert_optimum(&tiny, Some("-1099511627776"));
    let parallel = ["1000000001 -1000000000 = 0", "1000000000 -999999999 = 1"];
    assert_optimum(&instance("1 0", &parallel), Some("1000000000"));
    assert_optimum(&instance("1 1", &["1e400 1 <= 1e-400"]), Some("1e-400"));
}

#[test]
fn beales_cycling_example_ends() {
    let rows = ["1/4 -8 -1 9 <= 0", "1/2 -12 -1/2 3 <= 0", "0 0 1 0 <= 1"];
    assert_optimum(&instance("3/4 -20 1/2 -6", &rows), Some("5/4"));
}

/// The lightest truss on a grid, under one load. Nearly every vertex of this LP is degenerate.
#[test]
fn a_degenerate_truss_takes_few_pivots() {
    const SIDE: i64 = 7;
    let joint = |at: i64| (at / SIDE, at % SIDE);
    let session = Session::new(Backend::Certified, &Default::default());
    let mut truss = Instance {
        rows: vec![Vec::new(); 2 * (SIDE * SIDE) as usize],
        bounds: Vec::new(),
        objective: Vec::new(),
    };
    for (from, to) in (0..SIDE * SIDE).flat_map(|to| (0..to).map(move |from| (from, to))) {
        let (dx, dy) = (joint(to).0 - joint(from).0, joint(to).1 - joint(from).1);
        for sign in [1, -1] {
            truss.rows.iter_mut().for_each(|row| row.push(0.into()));
            for (end, pull) in [(from, sign), (to, -sign)] {
                for (axis, part) in [(0, dx), (1, dy)] {
                    *truss.rows[2 * end as usize + axis].last_mut().unwrap() = (pull * part).into();
                }
            }
            truss.objective.push((-dx * dx - dy * dy).into());
            truss.bounds.push(Bounds::at_least(0));
        }
    }
    // The first column of joints is a wall, and the last joint bears the load.
    truss.rows.drain(..2 * SIDE as usize);
    truss
        .bounds
        .extend((1..truss.rows.len()).map(|_| Bounds::exactly(0)));
    truss.bounds.push(Bounds::exactly(1));
    let mut lp = Lp::new(&session);
    let vars = truss.load(&mut lp);
    let optimum = truss.maximize(&mut lp, &vars);
    truss.assert_proved(&lp, &vars, &optimum);
    assert!(session.pivots() < 2_000, "{}", session.pivots());
}

#[test]
fn an_audit_keeps_the_lp_that_was_answered_wrongly() {
    let session = Session::new(Backend::Minilp, &Default::default()).audited();
    let mut lp = Lp::new(&session);
    let instance = instance("0 0", &["1 1 <= -1/1099511627776"]);
    instance.load(&mut lp);
    // The audit must not correct the back end.
    assert!(lp.solve().unwrap().is_feasible());
    drop(lp);
    let Optimum::Infeasible(why) = session.into_mistake().unwrap().truth else {
        panic!("the LP is infeasible")
    };
    instance.assert_refuted(&why);
}

#[test]
fn a_spent_budget_is_no_answer() {
    let session = Session::new(Backend::Exact, &Budget::default().within_seconds(0.0));
    assert_eq!(Lp::new(&session).solve(), Err(LpError::Timeout));
}

/// Nothing looks at the budget before a cold solve by HiGHS, so only its callback can stop it.
#[test]
fn cancelling_interrupts_highs() {
    let token = CancelToken::default();
    let session = Session::new(Backend::Highs, &Budget::default().cancelled_by(&token));
    let (cost, bounds) = (-1.0, (0.0, 9.0));
    let terms = |row| Vec::from_iter((0..9).map(|at| (at, (1 + (at + 2) * row % 11) as f64)));
    let rows = (1..9)
        .map(terms)
        .map(|terms| FloatRow { terms, bounds })
        .collect();
    let columns = vec![FloatColumn { cost, bounds }; 9];
    token.cancel();
    let reply = modecheck_lp::solve_cold(&FloatLp { columns, rows }, &session);
    assert!(reply == Err(LpError::Timeout) || !Backend::Highs.is_available());
}
