//! Finding the single LP that a trusted back end gets wrong.

use modecheck_rational::Rational;

use crate::sparse_lp::SparseLp;
use crate::{Backend, Call, Lp, LpError, Optimum, Session, Terms};

/// An answer of a trusted back end that differs from the exact one. The solver saw the LP rounded
/// to doubles, so this alone does not show a bug in it.
#[derive(Clone, Debug)]
pub struct Mistake {
    /// What the back end said.
    pub claimed: Optimum,
    /// The exact answer, with its ray or dual.
    pub truth: Optimum,
    /// The solves that the answer rests on, in order.
    pub calls: Vec<Call>,
}

pub(crate) fn compare(
    session: &Session,
    problem: &SparseLp<Rational>,
    objective: &Terms,
    claimed: &Optimum,
) -> Result<(), LpError> {
    if !session.is_auditing() {
        return Ok(());
    }
    let referee = Session::new(Backend::Certified, session.budget());
    let mut lp = Lp::with_problem(&referee, problem.clone());
    let truth = lp.maximize(objective)?;
    let agreed = match (claimed, &truth) {
        (Optimum::Attained { value: claimed, .. }, Optimum::Attained { value, .. }) => {
            (claimed - value).abs() <= (value.abs() + Rational::ONE) * Rational::new(1, 1_000_000)
        }
        (Optimum::Unbounded, Optimum::Unbounded)
        | (Optimum::Infeasible(_), Optimum::Infeasible(_)) => true,
        _ => false,
    };
    if !agreed {
        session.mistake.get_or_init(|| Mistake {
            claimed: claimed.clone(),
            truth,
            calls: session.recorded.take(),
        });
    }
    Ok(())
}
