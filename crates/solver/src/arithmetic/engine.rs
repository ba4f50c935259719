//! Who solves the linear constraints: the tableau, or an LP of the session's back end.

use modecheck_lp::{
    Bounds, Feasibility, Infeasibility, Limit, Lp, LpError, Side, Tableau, Terms, Var,
};

/// Both kinds number their variables alike.
pub(super) enum Engine<'s> {
    Tableau(Box<Tableau<'s>>),
    /// It takes a strict bound for a closed one, so it solves a relaxation.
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
