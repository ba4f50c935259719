//! An LP in doubles, exactly as a trusted solver is given it, and what the solver returns.

/// Minimise the columns' costs. A bound that is absent is infinite.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FloatLp {
    /// In the solver's order.
    pub columns: Vec<FloatColumn>,
    /// In the solver's order.
    pub rows: Vec<FloatRow>,
}

/// A column of a [`FloatLp`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FloatColumn {
    /// Its coefficient in the objective.
    pub cost: f64,
    /// Its least and its greatest value.
    pub bounds: (f64, f64),
}

/// A row of a [`FloatLp`].
#[derive(Clone, Debug, PartialEq)]
pub struct FloatRow {
    /// Distinct columns, each with its coefficient.
    pub terms: Vec<(usize, f64)>,
    /// The least and the greatest value of their sum.
    pub bounds: (f64, f64),
}

/// What a solver says of an LP.
#[derive(Clone, Debug, PartialEq)]
pub enum Reply<T = f64> {
    /// These values are an optimal solution.
    Optimal(Vec<T>),
    /// There is no solution.
    Infeasible,
    /// There are solutions, and no best one.
    Unbounded,
}

/// One solve by a trusted solver, before modecheck rounds or interprets the reply.
#[derive(Clone, Debug)]
pub struct Call {
    /// What it was given.
    pub lp: FloatLp,
    /// The state that it was in.
    pub start: Start,
    /// What it returned, with a value for each column.
    pub reply: Reply,
}

/// What, beside the LP, a solve depended on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// Nothing: the solver was new, and had its default options.
    Cold,
    /// What earlier solves had left in the solver, such as their basis.
    Warm,
    /// Presolve was off, after a first try had ended undecided.
    WithoutPresolve,
}
