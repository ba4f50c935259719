//! Who solves the linear constraints: the tableau, or an LP of the session's back end.

use modecheck_lp::{
    Bounds, Feasibility, Infeasibility, Limit, Lp, LpError, Optimum, Side, Tableau, Terms, Var,
};
use modecheck_model::{Rational, SparseVector};

/// Both kinds number their variables alike.
pub(super) enum Engine<'s> {
    Tableau(Box<Tableau<'s>>),
    /// It may take a strict bound for a closed one, so it solves a relaxation.
    Lp(Box<Lp<'s>>, Solution),
}

/// What is known of an LP's last solution.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Solution {
    /// It meets the bounds, as far as floating point tells.
    Estimated,
    Exact,
    /// There is none, or a bound has changed that it may break.
    Stale,
}

impl Engine<'_> {
    pub fn add_var(&mut self, definition: Option<&Terms>) -> Var {
        match (self, definition.map(|terms| terms.iter().cloned())) {
            (Self::Tableau(tableau), None) => tableau.add_var(),
            (Self::Tableau(tableau), Some(terms)) => tableau.add_row(terms),
            (Self::Lp(lp, solution), terms) => {
                *solution = Solution::Stale;
                match terms {
                    None => lp.add_var(Bounds::FREE),
                    Some(terms) => lp.add_row(terms, Bounds::FREE),
                }
            }
        }
    }

    #[inline]
    pub fn tighten(&mut self, var: Var, side: Side, limit: &Limit) {
        if matches!(self, Self::Lp(..)) && self.meets(var, side, limit) != Some(true) {
            self.forget_solution();
        }
        match self {
            Self::Tableau(tableau) => tableau.tighten(var, side, limit.clone()),
            Self::Lp(lp, _) => set_bound(lp, var, side, Some(limit)),
        }
    }

    #[inline]
    pub fn relax(&mut self, var: Var, side: Side, limit: Option<&Limit>) {
        match self {
            Self::Tableau(tableau) => tableau.relax(var, side, limit.cloned()),
            Self::Lp(lp, _) => set_bound(lp, var, side, limit),
        }
    }

    /// Whether the last solution meets a bound, if there is a solution.
    #[inline]
    pub fn meets(&mut self, var: Var, side: Side, limit: &Limit) -> Option<bool> {
        let order = match self {
            Self::Tableau(tableau) => tableau.compare(var, limit),
            Self::Lp(_, Solution::Stale) => return None,
            Self::Lp(lp, _) => lp.value(var).cmp(&limit.real),
        };
        Some(if side == Side::Upper {
            order.is_le()
        } else {
            order.is_ge()
        })
    }

    fn forget_solution(&mut self) {
        if let Self::Lp(_, solution) = self {
            *solution = Solution::Stale;
        }
    }
}

fn set_bound(lp: &mut Lp, var: Var, side: Side, limit: Option<&Limit>) {
    let (mut bounds, value) = (lp.bounds(var).clone(), limit.map(|it| it.real.clone()));
    match side {
        Side::Lower => bounds.lower = value,
        Side::Upper => bounds.upper = value,
    }
    lp.set_bounds(var, bounds);
}

/// Solves the LP, roughly unless `exactly`, and says why if it is infeasible.
pub(super) fn solve(
    lp: &mut Lp,
    solution: &mut Solution,
    exactly: bool,
) -> Result<Option<Infeasibility>, LpError> {
    let (feasibility, known) = match (*solution, exactly) {
        (Solution::Exact, _) | (Solution::Estimated, false) => return Ok(None),
        (_, true) => (lp.solve()?, Solution::Exact),
        (_, false) => (lp.estimate()?, Solution::Estimated),
    };
    let why;
    (*solution, why) = match feasibility {
        Feasibility::Feasible => (known, None),
        Feasibility::Infeasible(why) => (Solution::Stale, Some(why)),
    };
    Ok(why)
}

/// Of the strict bounds of a feasible LP, takes those that its solution only touches. Says why, if
/// they cannot gain any slack.
pub(super) fn refute_strict<'l>(
    lp: &mut Lp,
    solution: &mut Solution,
    bounds: impl Iterator<Item = (Var, &'l Limit)>,
) -> Result<Option<Infeasibility>, LpError> {
    let touched = bounds.filter(|(var, limit)| limit.nudge != 0 && lp.value(*var) == limit.real);
    let (mut slack, mut none) = (Terms::new(), Rational::ZERO);
    for (var, limit) in touched {
        let sign = Rational::from(i32::from(limit.nudge));
        none += &sign * &limit.real;
        slack.push((var, sign));
    }
    if slack.is_empty() {
        return Ok(None);
    }
    let why = match lp.maximize(&slack)? {
        Optimum::Infeasible(why) => Some(why),
        Optimum::Attained { value, dual } if value <= none => {
            Some(dual.map_or(Infeasibility::Claimed, |dual| {
                let own = slack.into_iter().map(|(var, sign)| (var, -sign));
                let ray = SparseVector::from_iter(dual.into_iter().chain(own));
                Infeasibility::Ray(ray.entries().to_vec())
            }))
        }
        _ => None,
    };
    *solution = if why.is_some() {
        Solution::Stale
    } else {
        Solution::Exact
    };
    Ok(why)
}
