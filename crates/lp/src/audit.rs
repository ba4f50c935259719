//! Finding the single LP that a trusted back end gets wrong.

use modecheck_rational::Rational;

use crate::sparse_lp::SparseLp;
use crate::{Backend, Lp, LpError, Mistake, Optimum, Session, Terms};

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
