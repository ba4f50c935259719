//! Finding the single LP that a trusted back end gets wrong.

use modecheck_rational::Rational;

use crate::lp::public;
use crate::problem::{Entries, Problem};
use crate::{Backend, Bounds, Lp, LpError, Optimum, Session, Terms, Var};

/// An LP on which a trusted back end was wrong, with the exact answer.
#[derive(Clone, Debug)]
pub struct Mistake {
    /// Each variable by [`Var::index`]: its bounds and, if it is a row, its sum of columns.
    pub vars: Vec<(Bounds, Option<Terms>)>,
    /// What was maximised. Empty if only feasibility was asked.
    pub objective: Terms,
    /// What the back end said.
    pub claimed: Optimum,
    /// The exact answer, with its ray or dual.
    pub truth: Optimum,
    /// The exact solution by [`Var::index`], if there is one.
    pub point: Option<Vec<Rational>>,
}

pub(crate) fn compare(
    session: &Session,
    problem: &Problem<Rational>,
    objective: &Entries<Rational>,
    claimed: &Optimum,
) -> Result<(), LpError> {
    if !session.audited || session.mistake.get().is_some() {
        return Ok(());
    }
    let referee = Session::new(Backend::Certified, session.deadline());
    let mut lp = Lp::with_problem(&referee, problem.clone());
    let objective = public(objective.clone());
    let truth = lp.maximize(&objective)?;
    let agreed = match (claimed, &truth) {
        (Optimum::Attained { value: claimed, .. }, Optimum::Attained { value, .. }) => {
            (claimed - value).abs() <= (value.abs() + Rational::ONE) * Rational::new(1, 1_000_000)
        }
        (Optimum::Unbounded, Optimum::Unbounded)
        | (Optimum::Infeasible(_), Optimum::Infeasible(_)) => true,
        _ => false,
    };
    if !agreed {
        let all = 0..problem.bounds.len();
        let describe = |var: usize| {
            (
                problem.bounds[var].clone(),
                problem.terms(var).map(|terms| public(terms.to_vec())),
            )
        };
        let feasible = !matches!(truth, Optimum::Infeasible(_));
        session.mistake.get_or_init(|| Mistake {
            vars: all.clone().map(describe).collect(),
            point: feasible.then(|| all.map(|var| lp.value(Var(var))).collect()),
            objective,
            claimed: claimed.clone(),
            truth,
        });
    }
    Ok(())
}
