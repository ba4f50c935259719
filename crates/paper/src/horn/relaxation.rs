//! The linear program over the rows that some earlier solution violated.

use std::collections::{BTreeMap, HashMap};

use modecheck_lp::{Bounds, Lp, LpError, Optimum, Session, Terms, Var};
use modecheck_model::{Rational, Vector};

use super::HornError;
use super::polyhedron::SlackId;
use super::substitution::Affine;

/// The objective counts each slack only up to `1 / CAP`. Any cap would be correct. A low one keeps
/// the solution close to the last one, so that it violates few new rows.
const CAP: i64 = 1024;

pub(super) struct Relaxation<'a> {
    lp: Lp<'a>,
    is_non_negative: &'a [bool],
    /// The variables that some row mentions. The others are 0.
    columns: BTreeMap<usize, Var>,
    /// For each row whose slack was ever wanted, a capped variable below that slack.
    rewards: HashMap<SlackId, Var>,
}

impl From<LpError> for HornError {
    fn from(error: LpError) -> Self {
        match error {
            LpError::Timeout => Self::Timeout,
            other => Self::Lp(other.to_string()),
        }
    }
}

impl<'a> Relaxation<'a> {
    pub fn new(is_non_negative: &'a [bool], session: &'a Session) -> Self {
        Self {
            lp: Lp::new(session),
            is_non_negative,
            columns: BTreeMap::new(),
            rewards: HashMap::new(),
        }
    }

    /// Adds `slack = 0` or `slack ≥ 0`, which the last point violates.
    pub fn add(&mut self, slack: &Affine, is_equation: bool) {
        let terms = self.terms(&slack.terms);
        let least = -&slack.constant;
        match &terms[..] {
            _ if is_equation => drop(self.lp.add_row(terms, Bounds::exactly(least))),
            [(column, factor)] => {
                let mut bounds = self.lp.bounds(*column).clone();
                let limit = least / factor;
                if factor.is_positive() {
                    bounds.lower = bounds.lower.max(Some(limit));
                } else {
                    bounds.upper = bounds.upper.into_iter().chain([limit]).min();
                }
                self.lp.set_bounds(*column, bounds);
            }
            _ => drop(self.lp.add_row(terms, Bounds::at_least(least))),
        }
    }

    /// A point at which one of the numbered slacks is positive, or any point if none is given.
    pub fn solve(&mut self, wanted: &[(SlackId, &Affine)]) -> Result<Option<Vector>, HornError> {
        let found = if wanted.is_empty() {
            self.lp.solve()?.is_feasible()
        } else {
            let rewards = wanted.iter().map(|&(row, slack)| self.reward(row, slack));
            let objective = Terms::from_iter(rewards.map(|reward| (reward, Rational::ONE)));
            match self.lp.maximize(&objective)? {
                Optimum::Attained { value, .. } => value.is_positive(),
                Optimum::Infeasible(_) => false,
                Optimum::Unbounded => {
                    return Err(HornError::Lp("a capped sum came out unbounded".to_owned()));
                }
            }
        };
        let columns = self.columns.iter();
        let values = columns.map(|(&var, &column)| (var, self.lp.value(column)));
        Ok(found.then(|| values.collect()))
    }

    fn reward(&mut self, row: SlackId, slack: &Affine) -> Var {
        if let Some(&reward) = self.rewards.get(&row) {
            return reward;
        }
        let reward = self.lp.add_var(Bounds::between(0, Rational::new(1, CAP)));
        let mut terms = self.terms(&slack.terms);
        terms.push((reward, -Rational::ONE));
        self.lp.add_row(terms, Bounds::at_least(-&slack.constant));
        self.rewards.insert(row, reward);
        reward
    }

    fn terms(&mut self, terms: &Vector) -> Terms {
        let mut column = |var: usize| {
            *self.columns.entry(var).or_insert_with(|| {
                let lower = self.is_non_negative[var].then_some(Rational::ZERO);
                self.lp.add_var(Bounds { lower, upper: None })
            })
        };
        let terms = terms.into_iter();
        terms
            .map(|(var, value)| (column(*var), value.clone()))
            .collect()
    }
}
