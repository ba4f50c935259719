//! Deciding a query of an SMT-LIB script.

use modecheck_budget::{Budget, Counters};
use modecheck_cdcl::{Branching, Solver, Status};
use modecheck_lp::{Backend, LpError, Session};
use modecheck_model::Lit;
use modecheck_model::certificate::{StepWriter, Steps};
use modecheck_model::script::{Cnf, ConstantId, TermId, Terms, Value};

use crate::arithmetic::{Arithmetic, add_atoms};
use crate::{CONFLICTS_PER_REPORT, SolveError, Solved, finish};

/// What [`decide_script`] found.
#[derive(Debug)]
pub enum ScriptResult {
    /// A value for each constant that the assertions mention, in the order of their declarations.
    Sat(Vec<(ConstantId, Value)>),
    /// With the refutation, if it was asked for.
    Unsat(Option<Steps>),
    /// The budget ran out.
    Timeout,
}

/// Do the assertions have a model?
pub fn decide_script(
    terms: &Terms,
    assertions: &[TermId],
    budget: &Budget,
    keeps_proof: bool,
) -> Result<(ScriptResult, Counters), SolveError> {
    let Some(cnf) = Cnf::in_time(terms, assertions, &|| budget.is_spent()) else {
        return Ok((ScriptResult::Timeout, Counters::default()));
    };
    let session = Session::new(Backend::Exact, budget);
    let (clauses, atoms) = (cnf.clauses().len(), cnf.inequalities.atoms().len());
    log::info!("the query has {clauses} clauses and {atoms} inequalities");
    let proof = keeps_proof.then(|| StepWriter::new(clauses));
    let mut solver = Solver::new(Arithmetic::exact(&session), proof);
    (0..cnf.variables).for_each(|_| _ = solver.add_var());
    for (clause, id) in cnf.clauses().zip(1..) {
        solver.add_clause(clause, id);
        (clause.iter()).for_each(|lit| solver.branch_on(lit.var(), Branching::Always));
    }
    add_atoms(&mut solver, &cnf.inequalities);
    let result = match search(&cnf, &mut solver, &session) {
        Err(SolveError::Lp(LpError::Timeout)) => ScriptResult::Timeout,
        other => other?,
    };
    let mut counters = Counters::default();
    (counters.lp_calls, counters.pivots) = (session.calls(), session.pivots());
    counters.nodes = solver.conflicts();
    Ok((result, counters))
}

fn search(cnf: &Cnf, solver: &mut Solver<Arithmetic>, session: &Session) -> Solved<ScriptResult> {
    loop {
        match solver.search(solver.conflicts() + CONFLICTS_PER_REPORT)? {
            Status::Paused => session.log_search(format_args!("{} conflicts", solver.conflicts())),
            Status::Assigned => return model(cnf, solver).map(ScriptResult::Sat),
            Status::Refuted => return finish(solver.proof.take()).map(ScriptResult::Unsat),
        }
    }
}

fn model(cnf: &Cnf, solver: &mut Solver<Arithmetic>) -> Solved<Vec<(ConstantId, Value)>> {
    let reals = Vec::from_iter(
        cnf.reals
            .iter()
            .map(|it| (it.0, solver.theory.column(it.1))),
    );
    let point = solver.theory.point(true)?.ok_or(SolveError::Inconsistent)?;
    let reals =
        (reals.into_iter()).map(|(constant, var)| (constant, Value::Real(point[var].clone())));
    let is_true = |var| solver.value(Lit::new(var, true)) == Some(true);
    let booleans = cnf
        .booleans
        .iter()
        .map(|it| (it.0, Value::Bool(is_true(it.1))));
    let mut model = Vec::from_iter(reals.chain(booleans));
    model.sort_by_key(|it| it.0);
    Ok(model)
}
