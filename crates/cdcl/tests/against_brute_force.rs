//! The solver on clauses and a small theory, against trying every assignment.

use std::convert::Infallible;

use modecheck_cdcl::{Branching, Conflict, Solver, Status, Theory};
use modecheck_model::certificate::StepWriter;
use modecheck_model::{BoolVar, Lit};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// At most this many variables are true.
struct AtMost(usize, Vec<Lit>);

impl Theory for AtMost {
    type Error = Infallible;

    fn check(
        &mut self,
        trail: &[Lit],
        _: bool,
        _: Option<&mut StepWriter>,
    ) -> Result<Option<Conflict<'_>>, Infallible> {
        let positive = trail.iter().filter(|lit| lit.is_positive());
        self.1 = positive.take(self.0 + 1).map(|&lit| !lit).collect();
        Ok((self.1.len() > self.0).then_some(Conflict {
            clause: &self.1,
            id: 0,
        }))
    }

    fn backtrack(&mut self, _: usize) {}

    fn phase(&mut self, _: BoolVar) -> Option<bool> {
        None
    }
}

fn solver(variables: usize, most: usize) -> Solver<AtMost> {
    let mut solver = Solver::new(AtMost(most, Vec::new()), None);
    for _ in 0..variables {
        let var = solver.add_var();
        solver.branch_on(var, Branching::Always);
    }
    solver
}

fn lit(var: usize, value: bool) -> Lit {
    Lit::new(BoolVar::new(var), value)
}

const VARIABLES: usize = 10;

fn clause() -> impl Strategy<Value = Vec<Lit>> {
    let length = prop_oneof![1 => 1..3usize, 12 => 3..5usize];
    let values = length.prop_flat_map(|length| btree_map(0..VARIABLES, any::<bool>(), length));
    values.prop_map(|it| it.into_iter().map(|(var, value)| lit(var, value)).collect())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// Each batch comes while the last search's decisions still stand.
    #[test]
    fn clauses_may_come_at_any_time(
        batches in vec((vec(clause(), 1..6), clause()), 1..25),
        most in 3..=VARIABLES,
    ) {
        let mut solver = solver(VARIABLES, most);
        let mut models = Vec::from_iter((0..1u32 << VARIABLES).filter(|it| it.count_ones() as usize <= most));
        let holds = |model: u32, lit: &Lit| (model >> lit.var().index() & 1 == 1) == lit.is_positive();
        for (clauses, assumed) in batches {
            for clause in &clauses {
                solver.add_clause(clause, 0);
                models.retain(|&model| clause.iter().any(|lit| holds(model, lit)));
            }
            if assumed.len() < 3 && solver.probe(&assumed) == Ok(false) {
                prop_assert!(!models.iter().any(|&model| assumed.iter().all(|lit| holds(model, lit))));
            }
            if solver.search(u64::MAX) == Ok(Status::Refuted) {
                prop_assert!(models.is_empty());
            } else {
                let bits = (0..VARIABLES).map(|var| u32::from(solver.value(lit(var, true)).unwrap()) << var);
                prop_assert!(models.contains(&bits.sum()));
            }
        }
    }
}

/// It takes enough conflicts for restarts and deletions.
#[test]
fn nine_pigeons_need_nine_holes() {
    for (holes, expected) in [(8, Status::Refuted), (9, Status::Assigned)] {
        let mut solver = solver(9 * holes, 9 * holes);
        let sits = |pigeon: usize, hole: usize| lit(pigeon * holes + hole, true);
        for pigeon in 0..9 {
            solver.add_clause(
                &Vec::from_iter((0..holes).map(|hole| sits(pigeon, hole))),
                0,
            );
            for (other, hole) in
                (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole)))
            {
                solver.add_clause(&[!sits(pigeon, hole), !sits(other, hole)], 0);
            }
        }
        assert_eq!(solver.search(0), Ok(Status::Paused));
        assert_eq!(solver.search(u64::MAX), Ok(expected));
        assert_eq!(solver.conflicts() > 5000, expected == Status::Refuted);
    }
}
