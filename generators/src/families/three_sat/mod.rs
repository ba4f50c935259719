//! Uniform random 3-SAT at the threshold, where half of the formulas are satisfiable.
//!
//! Each variable has a mode that raises it from 0. It is true at 1 or more, and false at 0.

mod dpll;

use modecheck_model::script::Op;
use modecheck_model::{Constraint, Formula, Model, Relation, Verdict};

use crate::build::{ask, with_rising_vars};
use crate::family::Build;
use crate::params::{ANSWER, Params};
use crate::query::{FORM, Query};
use crate::rng::Rng;
use crate::{Conjunction, Family, GenerateError, Key};

const VARS: Key = Key::number("vars", "50", 3..=100_000, "the number of variables").small(5..=20);

pub(super) const FAMILY: Family = Family {
    name: "three-sat",
    summary: "Is a random formula with 4.26 clauses of three literals for each variable satisfiable? Asked with F, & and |",
    size_key: VARS.name,
    own_keys: &[VARS, FORM, ANSWER],
    build: Build::ModelOrQuery(
        |params, rng| Ok(Cnf::draw(params, rng)?.model()),
        |params, rng| Ok(Cnf::draw(params, rng)?.query()),
    ),
};

const CLAUSES_PER_100_VARS: usize = 426;
const MOST_VARS_TO_SEARCH: usize = 300;

/// A variable, and the value that makes the literal true.
type Literal = (usize, bool);
type Clause = [Literal; 3];

struct Cnf {
    vars: usize,
    clauses: Vec<Clause>,
    expect: Option<Verdict>,
}

fn draw_clause(vars: usize, rng: &mut Rng) -> Clause {
    let chosen = rng.distinct(3, vars);
    [0, 1, 2].map(|position| (chosen[position], rng.chance(1, 2)))
}

impl Cnf {
    fn draw(params: &Params, rng: &mut Rng) -> Result<Self, GenerateError> {
        let vars = params.number(&VARS);
        let count = (vars * CLAUSES_PER_100_VARS).div_ceil(100);
        let answer = params.answer(rng);
        let uniform = |rng: &mut Rng| Vec::from_iter((0..count).map(|_| draw_clause(vars, rng)));
        let (clauses, expect) = if vars <= MOST_VARS_TO_SEARCH {
            loop {
                let clauses = uniform(rng);
                if dpll::is_satisfiable(vars, &clauses) == (answer == Verdict::Sat) {
                    break (clauses, Some(answer));
                }
            }
        } else if answer == Verdict::Sat {
            (planted(vars, count, rng), Some(answer))
        } else {
            (uniform(rng), params.unproved(&VARS)?)
        };
        Ok(Self {
            vars,
            clauses,
            expect,
        })
    }

    fn model(&self) -> Model {
        let literal = |(var, value): Literal| {
            Formula::Constraint(match value {
                true => Constraint::on(var, Relation::AtLeast, 1),
                false => Constraint::on(var, Relation::AtMost, 0),
            })
        };
        let clauses = self.clauses.iter().map(|it| Formula::any(it.map(literal)));
        let model = with_rising_vars((0..self.vars).map(name));
        ask(model, Formula::all(clauses).eventually(), self.expect)
    }

    fn query(&self) -> Conjunction {
        let mut query = Query::new((0..self.vars).map(name), self.expect);
        for clause in &self.clauses {
            let literals = clause.map(|(var, value)| match value {
                true => query.compare(var, Op::AtLeast, 1),
                false => query.compare(var, Op::AtMost, 0),
            });
            query.assert(&literals);
        }
        (0..self.vars).for_each(|var| query.assert_bound(var, Op::AtLeast, 0));
        query.finish()
    }
}

fn name(var: usize) -> String {
    format!("x{}", var + 1)
}

/// Clauses that an assignment and its opposite both satisfy, so that the signs point to neither.
fn planted(vars: usize, count: usize, rng: &mut Rng) -> Vec<Clause> {
    let hidden = Vec::from_iter((0..vars).map(|_| rng.chance(1, 2)));
    let is_mixed = |clause: &Clause| {
        let truths = clause.map(|(var, value)| hidden[var] == value);
        truths.contains(&true) && truths.contains(&false)
    };
    let drawn = std::iter::repeat_with(|| draw_clause(vars, rng));
    drawn.filter(is_mixed).take(count).collect()
}
