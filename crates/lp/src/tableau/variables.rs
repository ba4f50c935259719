//! The variables of a tableau, with their bounds and values.

use modecheck_rational::Rational;

use super::value::{Limit, Value};

/// One of a variable's two bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Side {
    Lower,
    Upper,
}

#[derive(Debug, Default)]
pub(super) struct Variable {
    /// By [`Side`].
    pub bounds: [Option<Limit>; 2],
    pub value: Value,
    /// The sum of columns that it equals. A column's is the column itself.
    pub terms: Box<[(u32, Rational)]>,
    pub is_column: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct State {
    pub is_basic: bool,
    /// Whether it is a basic sum, one of whose columns has moved since it got its value.
    is_stale: bool,
    pub is_bounded: bool,
    /// Whether its bounds are equal, and will never be relaxed.
    pub is_fixed: bool,
    is_suspect: bool,
}

#[derive(Debug, Default)]
pub(super) struct Variables {
    pub all: Vec<Variable>,
    pub states: Vec<State>,
    /// By column, the sums that have it.
    users: Vec<Vec<u32>>,
    /// Includes each basic variable that breaks a bound.
    pub suspects: Vec<u32>,
}

impl Variable {
    /// The bound that its value breaks.
    #[inline]
    pub fn broken(&self) -> Option<(Side, &Limit)> {
        match &self.bounds {
            [Some(lower), _] if self.value.compare(lower).is_lt() => Some((Side::Lower, lower)),
            [_, Some(upper)] if self.value.compare(upper).is_gt() => Some((Side::Upper, upper)),
            _ => None,
        }
    }

    #[inline]
    pub fn is_at(&self, side: Side) -> bool {
        (self.bounds[side as usize].as_ref()).is_some_and(|it| self.value.compare(it).is_eq())
    }
}

impl Variables {
    /// Adds a sum of columns, which is basic, or else a column.
    pub fn add(&mut self, sum: Option<Box<[(u32, Rational)]>>) -> u32 {
        let (var, is_sum) = (self.all.len() as u32, sum.is_some());
        for &(column, _) in sum.iter().flatten() {
            assert!(
                self.all[column as usize].is_column,
                "a row is a sum of columns"
            );
            self.users[column as usize].push(var);
        }
        self.users.push(Vec::new());
        self.states.push(State {
            is_basic: is_sum,
            is_stale: is_sum,
            ..State::default()
        });
        self.all.push(Variable {
            terms: sum.unwrap_or_else(|| [(var, Rational::ONE)].into()),
            is_column: !is_sum,
            ..Variable::default()
        });
        var
    }

    /// The variable, with its value up to date.
    #[inline]
    pub fn fresh(&mut self, var: u32) -> &mut Variable {
        if std::mem::take(&mut self.states[var as usize].is_stale) {
            let mut value = Value::default();
            for (column, factor) in &self.all[var as usize].terms {
                value.add_multiple(factor, &self.all[*column as usize].value);
            }
            self.all[var as usize].value = value;
        }
        &mut self.all[var as usize]
    }

    /// Gives a variable a new value. The sums of a column are worked out only when they are needed.
    #[inline]
    pub fn set(&mut self, var: u32, value: Value) {
        self.all[var as usize].value = value;
        let Self {
            states,
            users,
            suspects,
            ..
        } = self;
        states[var as usize].suspect(var, suspects);
        for &user in &users[var as usize] {
            let state = &mut states[user as usize];
            state.is_stale = state.is_basic;
            state.suspect(user, suspects);
        }
    }

    #[inline]
    pub fn suspect(&mut self, var: u32) {
        self.states[var as usize].suspect(var, &mut self.suspects);
    }

    /// Keeps only the suspects that break a bound.
    pub fn clear_suspects(&mut self) {
        let mut suspects = std::mem::take(&mut self.suspects);
        suspects.retain(|&var| {
            let State {
                is_basic,
                is_bounded,
                ..
            } = self.states[var as usize];
            let is_broken = is_basic && is_bounded && self.fresh(var).broken().is_some();
            self.states[var as usize].is_suspect = is_broken;
            is_broken
        });
        self.suspects = suspects;
    }
}

impl State {
    #[inline]
    fn suspect(&mut self, var: u32, suspects: &mut Vec<u32>) {
        if self.is_basic && self.is_bounded && !self.is_suspect {
            self.is_suspect = true;
            suspects.push(var);
        }
    }
}
